//! The third pass: decides the name that Make will know each global by.
//!
//! Only this pass depends on the namespace, so changing it expands nothing again. It leaves one
//! choice to the linker: a program's own globals keep their [`Space`], so that a library can put its
//! prefix before them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::Compilation;
use scam_expand::{ExpandDb, Origin, expand, expand_with_steps};
use scam_ir::{
    Attributes, Binding, Expr, Global, Interface, Name, Placeholder, Space, Unit, runtime, word,
};
use scam_syntax::Edition;
use serde::{Deserialize, Serialize};

/// The code of a module, and what its definitions say of its globals. It shares the code with the
/// expansion, since a second copy would be a quarter of all the memory that a build takes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resolved {
    unit: Arc<Unit>,
    namespace: Name,
    /// Whether any name in the code has to change.
    renames: bool,
    /// Whether the code reads a variable that [`is_native`].
    reads_natives: bool,
    /// The data variables that the module defines, as opposed to those that it only assigns.
    pub variables: FxHashSet<Global>,
    /// The module's functions that may be called with fewer arguments than they have parameters.
    pub variadic: FxHashSet<Global>,
    /// The module's globals that other modules, or the runtime, are meant to call.
    pub entry_points: FxHashSet<Global>,
    /// What a bundled module says of its functions.
    pub attributes: FxHashMap<Global, Attributes>,
    /// Whether the module's literals hold bytes that a text file cannot.
    pub has_binary_literals: bool,
}

#[salsa::tracked]
pub fn resolve_namespaces<'db>(db: &'db dyn ExpandDb, compilation: Compilation<'db>) -> Resolved {
    let (module, settings) = (compilation.module(db), compilation.settings(db));
    let expansion = if settings.debug { expand_with_steps(db, module) } else { expand(db, module) };
    let (unit, namespace) = (expansion.unit.clone(), settings.namespace.clone());

    let mut renames = !namespace.is_empty();
    let (mut reads_natives, mut has_binary_literals) = (false, false);
    for statement in &unit.statements {
        statement.walk(&mut |expr| match expr {
            Expr::Literal(text) => has_binary_literals |= !word::is_text(text),
            Expr::Variable(global) if is_native(global) => reads_natives = true,
            _ => renames |= expr.global().is_some_and(clashes_with_runtime),
        });
    }
    let (mut variables, mut variadic) = (FxHashSet::default(), FxHashSet::default());
    let definitions = expansion.index.definitions.iter();
    for definition in definitions.filter(|it| matches!(it.origin, Origin::Here { .. })) {
        match definition.binding() {
            Some(Binding::Variable { global, declared: false }) => {
                variables.insert(resolve(&namespace, global));
            }
            // Any function of edition 1 is variadic, since that edition does not count arguments.
            Some(Binding::Function { global, arity, .. })
                if arity.optional > 0 || arity.rest || module.edition(db) == Edition::One =>
            {
                variadic.insert(resolve(&namespace, global));
            }
            _ => {}
        }
    }
    let exported = expansion.interface.exports.iter().filter_map(|it| it.binding.global().cloned());
    let entry_points = exported.chain([Global::new(Space::Quoted, "main")]).collect();
    Resolved {
        unit,
        namespace,
        renames,
        reads_natives,
        variables,
        variadic,
        entry_points,
        attributes: expansion.attributes.clone(),
        has_binary_literals,
    }
}

impl Resolved {
    /// The code, in which [`Global::make_name`] is right for every global.
    pub fn to_unit(&self) -> Unit {
        let mut unit = Unit::clone(&self.unit);
        if self.reads_natives {
            unit.statements.iter_mut().for_each(declare_natives);
        }
        if self.renames {
            let resolve = |global: &Global| resolve(&self.namespace, global);
            let prefix = Some(&self.namespace).filter(|it| !it.is_empty());
            unit.statements.iter_mut().for_each(|it| rename(it, &resolve, prefix));
        }
        unit
    }
}

/// The name that Make knows `global` by, in a program with this namespace.
pub fn make_name(namespace: &str, global: &Global) -> Name {
    resolve(namespace, global).make_name()
}

/// A copy of `interface` with fixed Make names, for code that is not linked together with the
/// interface's module. `make_name` gives the name of each global, and `prefix` is the namespace
/// that the module had.
pub fn resolve_interface(
    interface: &Interface,
    prefix: &Name,
    make_name: impl Fn(&Global) -> Name,
) -> Interface {
    let resolve = |global: &Global| Global::new(Space::Make, make_name(global));
    let mut interface = interface.clone();
    for export in &mut interface.exports {
        if let Binding::Variable { global, .. }
        | Binding::Function { global, .. }
        | Binding::ExecutableMacro { global, .. } = &mut export.binding
        {
            *global = resolve(global);
        }
        if let Some(template) = export.binding.template_mut() {
            rename(&mut template.body, &resolve, Some(prefix));
        }
    }
    interface
}

fn resolve(namespace: &str, global: &Global) -> Global {
    match global.space() {
        Space::Program if !namespace.is_empty() => {
            Global::new(Space::Make, Name::from_iter([namespace, global.name()]))
        }
        _ if clashes_with_runtime(global) => Global::new(Space::Quoted, global.name().clone()),
        _ => global.clone(),
    }
}

/// Whether the name of a program's `global` is one that the runtime uses. The runtime owns the
/// names that start with `^`, and `$&` is its comma.
fn clashes_with_runtime(global: &Global) -> bool {
    global.space() == Space::Program
        && (global.name() == "&" || runtime::is_reserved(global.name()))
}

/// Whether the source gives `global` a name that a makefile is meant to use.
fn is_native(global: &Global) -> bool {
    global.space() == Space::Make && !global.is_bundled()
}

/// A makefile may give a native variable any text, whatever the program has assigned to it. So later
/// passes must treat it as they do one that is only declared.
fn declare_natives(statement: &mut Expr) {
    statement.rewrite(&mut |expr| {
        if let Expr::Variable(global) = expr
            && is_native(global)
        {
            *expr = Expr::Declared(global.clone());
        }
    });
}

fn rename(expr: &mut Expr, resolve: &impl Fn(&Global) -> Global, prefix: Option<&Name>) {
    expr.rewrite(&mut |expr| {
        if let (Expr::Placeholder(Placeholder::Namespace), Some(prefix)) = (&*expr, prefix) {
            *expr = Expr::literal(prefix.as_str());
        } else if let Some(global) = expr.global_mut().filter(|it| it.space() != Space::Make) {
            *global = resolve(global);
        }
    });
}
