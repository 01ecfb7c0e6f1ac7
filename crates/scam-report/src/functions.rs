//! Which function of the source each Make name stands for.

use rustc_hash::FxHashMap;
use scam_build::Database;
use scam_db::{Module, Span};
use scam_expand::{Definition, Meaning, Origin, expand};
use scam_ir::{Binding, Name};
use scam_resolve::make_name;
use scam_syntax::TextRange;

/// The global functions that some modules define or declare.
pub struct FunctionTable {
    /// In the order in which their names first appear.
    functions: Vec<DefinedFunction>,
    indexes: FxHashMap<Name, usize>,
}

/// The last definition of a function, or else its first declaration.
pub struct DefinedFunction {
    pub make_name: Name,
    /// Its name in the source.
    pub name: Name,
    pub module: Module,
    /// Where the definition has that name.
    pub span: Span,
    /// The whole definition.
    pub form: TextRange,
}

impl FunctionTable {
    pub fn new(db: &Database, modules: &[Module]) -> FunctionTable {
        let (mut functions, mut indexes) = (Vec::new(), FxHashMap::default());
        for &module in modules {
            for definition in &expand(db, module).index.definitions {
                let (&Origin::Here { name, form }, Some(make_name)) =
                    (&definition.origin, make_name_of(db, definition))
                else {
                    continue;
                };
                let index = *indexes.entry(make_name.clone()).or_insert(functions.len());
                let (name, span) =
                    (definition.name.clone(), Span { file: module.file(db), range: name });
                let function = DefinedFunction { make_name, name, module, span, form };
                match functions.get_mut(index) {
                    None => functions.push(function),
                    Some(_) if definition.is_declaration => {}
                    Some(earlier) => *earlier = function,
                }
            }
        }
        FunctionTable { functions, indexes }
    }

    pub fn get(&self, make_name: &str) -> Option<&DefinedFunction> {
        Some(&self.functions[*self.indexes.get(make_name)?])
    }

    pub fn all(&self) -> &[DefinedFunction] {
        &self.functions
    }
}

/// The Make name of what `definition` binds, if that is a global function.
pub(crate) fn make_name_of(db: &Database, definition: &Definition) -> Option<Name> {
    match &definition.meaning {
        Meaning::Item(Binding::Function { global, .. }) => {
            Some(make_name(&db.settings().namespace, global))
        }
        _ => None,
    }
}
