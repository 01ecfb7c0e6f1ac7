//! The third pass: gives every global the name that Make will know it by.
//!
//! Only this pass depends on the namespace, so changing it expands nothing again.

use std::{collections::BTreeSet, sync::Arc};

use scam_db::{Module, Namespace};
use scam_expand::{ExpandDb, expand};
use scam_ir::{Binding, Expr, Global, Interface, Name, Placeholder, Space, Unit};

/// The code of `module`, with all its globals in [`Space::Make`].
#[salsa::tracked]
pub fn resolve_namespaces(db: &dyn ExpandDb, module: Module) -> Arc<Unit> {
    let mut resolver = Resolver::new(db.options().namespace(db));
    let mut unit = Unit::clone(&expand(db, module).unit);
    unit.statements.iter_mut().for_each(|statement| resolver.expr(statement));
    Arc::new(unit)
}

/// `interface` for code that was compiled in `namespace`, wherever that code goes.
pub fn resolve_interface(namespace: &Namespace, interface: &Interface) -> Interface {
    let mut resolver = Resolver::new(namespace);
    let mut interface = interface.clone();
    for export in &mut interface.exports {
        if let Binding::Variable { global, .. }
        | Binding::Function { global, .. }
        | Binding::ExecutableMacro { global, .. } = &mut export.binding
        {
            resolver.global(global);
        }
        export.binding.template_mut().into_iter().for_each(|it| resolver.expr(&mut it.body));
    }
    interface
}

pub fn make_name(namespace: &Namespace, global: &Global) -> Name {
    let name = global.name();
    let prefix = match (global.space(), namespace) {
        (Space::Make, _) => "",
        (Space::Quoted, Namespace::Program(_)) => "'",
        (Space::Quoted, Namespace::Library { prefix, .. }) => prefix,
        (Space::Program, Namespace::Library { prefix, defined }) if defined.contains(name) => {
            prefix
        }
        (Space::Program, Namespace::Program(prefix)) if !prefix.is_empty() => prefix,
        (Space::Program, _) if clashes_with_runtime(name) => "'",
        (Space::Program, _) => "",
    };
    [prefix, name].into_iter().collect()
}

/// The namespace for a library that is made of `modules`. `key` must differ between libraries.
pub fn library_namespace(db: &dyn ExpandDb, modules: &[Module], key: &str) -> Namespace {
    let mut defined = BTreeSet::new();
    for &module in modules {
        for definition in &expand(db, module).index.definitions {
            if let scam_expand::Meaning::Item(Binding::Variable { global, declared: false }) =
                &definition.meaning
            {
                defined.insert(global.name().clone());
            }
        }
        // `define` and `set` of a function look alike here. A variable that is only `set` is one
        // that the library means to change in its host.
        for statement in &expand(db, module).unit.statements {
            statement.walk(&mut |expr| match expr {
                Expr::Assign(it) if it.flavor == scam_ir::Flavor::Function => {
                    defined.insert(it.global.name().clone());
                }
                _ => {}
            });
        }
    }
    Namespace::Library { prefix: format!("'{key}.").into(), defined }
}

/// The runtime owns the names that start with `^`, and `$&` is its comma.
fn clashes_with_runtime(name: &str) -> bool {
    name == "&" || (name.starts_with('^') && name != "^")
}

struct Resolver<'a> {
    namespace: &'a Namespace,
    /// So that all uses of a global go on sharing its name.
    known: rustc_hash::FxHashMap<Global, Global>,
}

impl Resolver<'_> {
    fn new(namespace: &Namespace) -> Resolver<'_> {
        Resolver { namespace, known: Default::default() }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.rewrite(&mut |expr| {
            if let Expr::Placeholder(Placeholder::Namespace) = expr {
                let (Namespace::Program(prefix) | Namespace::Library { prefix, .. }) =
                    self.namespace;
                *expr = Expr::literal(prefix.as_str());
            } else if let Some(global) = expr.global_mut() {
                self.global(global);
            }
        });
    }

    fn global(&mut self, global: &mut Global) {
        if global.space() != Space::Make {
            let resolve = |it: &Global| Global::new(Space::Make, make_name(self.namespace, it));
            *global = self.known.entry(global.clone()).or_insert_with_key(resolve).clone();
        }
    }
}
