//! The third pass: gives every global the name that Make will know it by.
//!
//! Only this pass depends on the namespace, so changing it expands nothing again.

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use scam_db::{Module, Namespace};
use scam_expand::{ExpandDb, expand};
use scam_ir::{Binding, Expr, Global, Interface, Name, Placeholder, Space, Unit, runtime};

/// The code of a module, and the Make name of each of its globals. It shares the code with the
/// expansion, since a second copy would be a quarter of all the memory that a build takes.
#[derive(Debug, PartialEq, Eq)]
pub struct Resolved {
    unit: Arc<Unit>,
    names: Names,
}

#[salsa::tracked]
pub fn resolve_namespaces(db: &dyn ExpandDb, module: Module) -> Resolved {
    let (namespace, unit) = (db.options().namespace(db), expand(db, module).unit.clone());
    let mut names = Names::new(namespace);
    unit.statements.iter().for_each(|statement| names.learn_all(namespace, statement));
    Resolved { unit, names }
}

impl Resolved {
    /// The code, with all its globals in [`Space::Make`].
    pub fn to_unit(&self) -> Unit {
        let mut unit = Unit::clone(&self.unit);
        unit.statements.iter_mut().for_each(|statement| self.names.apply(statement));
        unit
    }
}

/// `interface` for code that was compiled in `namespace`, wherever that code goes.
pub fn resolve_interface(namespace: &Namespace, interface: &Interface) -> Interface {
    let mut names = Names::new(namespace);
    let mut interface = interface.clone();
    for export in &mut interface.exports {
        if let Binding::Variable { global, .. }
        | Binding::Function { global, .. }
        | Binding::ExecutableMacro { global, .. } = &mut export.binding
        {
            *global = Global::new(Space::Make, make_name(namespace, global));
        }
        if let Some(template) = export.binding.template_mut() {
            names.learn_all(namespace, &template.body);
            names.apply(&mut template.body);
        }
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
            if let Some(Binding::Variable { global, declared: false }) = definition.binding() {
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
    name == "&" || runtime::is_reserved(name)
}

#[derive(Debug, PartialEq, Eq)]
struct Names {
    prefix: Name,
    /// Of those that are not in [`Space::Make`] already.
    globals: FxHashMap<Global, Global>,
}

impl Names {
    fn new(namespace: &Namespace) -> Names {
        let (Namespace::Program(prefix) | Namespace::Library { prefix, .. }) = namespace;
        Names { prefix: prefix.clone(), globals: FxHashMap::default() }
    }

    fn learn_all(&mut self, namespace: &Namespace, expr: &Expr) {
        expr.walk(&mut |expr| {
            if let Some(global) = expr.global().filter(|it| it.space() != Space::Make) {
                let resolve = |it: &Global| Global::new(Space::Make, make_name(namespace, it));
                self.globals.entry(global.clone()).or_insert_with_key(resolve);
            }
        });
    }

    fn apply(&self, expr: &mut Expr) {
        expr.rewrite(&mut |expr| {
            if let Expr::Placeholder(Placeholder::Namespace) = expr {
                *expr = Expr::literal(self.prefix.as_str());
            } else if let Some(global) = expr.global_mut().filter(|it| it.space() != Space::Make) {
                *global = self.globals[global].clone();
            }
        });
    }
}
