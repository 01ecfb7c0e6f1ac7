//! Where each name of a module is bound and used. Editor tools and lints are built on this.

use rustc_hash::{FxBuildHasher, FxHashSet};
use scam_db::Module;
use scam_ir::{Binding, Copier, Export, Expr, Global, Interface, Local, Name};
use scam_syntax::TextRange;

#[derive(Debug, Default)]
pub struct Index {
    /// The definitions in the order in which they were made, so a later one hides an earlier one.
    pub definitions: Vec<Definition>,
    pub references: Vec<Reference>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub u32);

#[derive(Debug, Clone)]
pub struct Definition {
    pub name: Name,
    pub meaning: Meaning,
    pub origin: Origin,
    /// The text in which the name is in scope, unless it is hidden.
    pub scope: TextRange,
    pub top_level: bool,
    pub exported: bool,
    /// The definition comes from `declare`, which assigns nothing.
    pub is_declaration: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Meaning {
    Local(Local, LocalKind),
    Item(Binding),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Parameter,
    /// A parameter of a macro, which stands for an expression and not for a value.
    MacroParameter,
    Variable,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    Here {
        /// The symbol, with any `?`, `...` or `=` in front of the name. For a definition that an
        /// executable macro made, it may be the whole call.
        name: TextRange,
        /// The form that binds the name.
        form: TextRange,
    },
    /// The top-level `name` of another module, which may be the prelude.
    Import { module: Module, name: Name },
    /// The name comes from the module's context, such as an earlier snippet in the REPL.
    Context,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub definition: DefinitionId,
}

impl Index {
    pub fn get(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0 as usize]
    }

    /// The definitions that are visible at the end of the module, newest first.
    pub fn top_level(&self) -> impl Iterator<Item = &Definition> {
        let mut seen = FxHashSet::with_capacity_and_hasher(self.definitions.len(), FxBuildHasher);
        self.definitions.iter().rev().filter(move |it| it.top_level && seen.insert(&it.name))
    }
}

impl Definition {
    /// What the name stands for, unless it is a local.
    pub fn binding(&self) -> Option<&Binding> {
        match &self.meaning {
            Meaning::Item(binding) => Some(binding),
            Meaning::Local(..) => None,
        }
    }

    pub fn global(&self) -> Option<&Global> {
        self.binding()?.global()
    }

    /// The prefix (`?`, `...`, `=` or nothing) that `symbol` has before this definition's name. It
    /// is `None` if `symbol` does not spell the name.
    pub fn prefix_in<'a>(&self, symbol: &'a str) -> Option<&'a str> {
        symbol.strip_suffix(self.name.as_str()).filter(|it| ["", "?", "...", "="].contains(it))
    }
}

/// The interface that offers `definitions`, apart from those that depend on a local.
pub(crate) fn interface_of<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Interface {
    let export = |it: &Definition| {
        Some(Export { name: it.name.clone(), binding: standalone(it.binding()?)? })
    };
    let mut exports: Vec<Export> = definitions.filter_map(export).collect();
    exports.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    Interface { exports }
}

/// A copy of `binding` for an interface, or `None` for a macro that uses a local from outside
/// itself. A macro's locals are numbered from 0, so that edits elsewhere in its module leave the
/// copy equal.
fn standalone(binding: &Binding) -> Option<Binding> {
    let mut binding = binding.clone();
    if let Some(template) = binding.template_mut() {
        if !template.body.free_locals().iter().all(|local| template.parameters.contains(local)) {
            return None;
        }
        let mut copier = Copier::new(0, usize::MAX);
        let parameters: Vec<Local> = template.parameters.iter().map(|_| copier.fresh()).collect();
        let arguments: Vec<Expr> = parameters.iter().copied().map(Expr::Local).collect();
        // A body too deep to copy is exported as it is, and reported where it is used.
        if let Ok(body) = copier.instantiate(&template.body, &template.parameters, &arguments, None)
        {
            (template.parameters, template.body) = (parameters, body);
        }
    }
    Some(binding)
}
