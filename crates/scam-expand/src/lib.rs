//! The second pass: forms to the intermediate language, and the module's interface.
//!
//! Scopes, special forms and both kinds of macro live here. The editions differ only by a table
//! (see `dialect`). Expanding a module reads nothing of the modules that it requires but their
//! interfaces, and always carries on past an error. It knows nothing of Make's syntax.

mod broken_macro;
mod call;
mod dialect;
mod executable;
mod expander;
mod forms;
mod habits;
mod index;
mod make_habits;
mod place;
mod privacy;
mod report;
mod scope;
mod special;
mod steps;
mod suggest;
mod target;
mod unwinding;

use std::{path::Path, sync::Arc};

use rustc_hash::FxHashMap;
use scam_db::{Code, Contents, Db, Diagnostic, Module, Span};
use scam_ir::{Attributes, Global, Interface, Name, Unit};
use scam_modules::RequestKind;
use scam_syntax::{TextRange, TextSize};

use crate::expander::Expander;
pub use crate::{
    dialect::{Intrinsic, intrinsics},
    index::{Definition, DefinitionId, Index, LocalKind, Meaning, Origin, Reference},
    steps::Step,
};

/// What expansion needs from the rest of the compiler.
#[salsa::db]
pub trait ExpandDb: Db {
    /// What `module` exports. It comes from [`expand`] unless it was stored by an earlier build.
    fn interface(&self, module: Module) -> Arc<Interface>;

    /// Every name that is visible at the end of `module`.
    fn private_interface(&self, module: Module) -> Arc<Interface>;

    /// What the bundled library says of its function `global`.
    fn attributes(&self, global: &Global) -> Option<&Attributes>;

    /// The names that programs can give to `require` to get a bundled module.
    fn bundled_names(&self) -> Vec<Name>;

    /// The file names of the sources in `folder`, to suggest one that was meant.
    fn sources_in(&self, folder: &Path) -> Vec<String>;

    /// Encodes `names` as one word, which stands for them in a running program.
    fn encode_environment(&self, names: &Interface) -> String;

    /// A new runner, with no state, for the executable macros that one module calls.
    fn macro_runner(&self) -> Box<dyn MacroRunner + '_>;
}

pub trait MacroRunner {
    /// Runs the top level of `module`, unless it has run.
    fn load(&mut self, module: Module) -> Result<(), MacroError>;

    fn call(&mut self, function: &Global, arguments: &[&[u8]]) -> Result<Vec<u8>, MacroError>;

    /// What the macros have read from outside the source, in the runner's own encoding. This is
    /// called once, at the end of the expansion.
    fn observed(&self) -> Vec<u8>;
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum MacroError {
    /// The module does not compile, as its own diagnostics say.
    BrokenModule,
    /// The macro did not finish within a limit, which the message names.
    Limit(String),
    /// The macro tried to run a command or write a file, and macros are not trusted to.
    Denied,
    Failed(String),
}

#[derive(Debug, Default)]
pub struct Expansion {
    pub unit: Arc<Unit>,
    pub interface: Arc<Interface>,
    pub imports: Vec<Import>,
    /// What a bundled module says of its functions.
    pub attributes: FxHashMap<Global, Attributes>,
    pub index: Index,
    /// In a debug build, the forms that have a probe. Each probe passes its index in this list.
    pub steps: Vec<Step>,
    pub diagnostics: Vec<Diagnostic>,
    /// See [`MacroRunner::observed`]. It is empty if no executable macro ran.
    pub observed: Vec<u8>,
}

/// A `require` or `use` that found its module.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Import {
    pub name: Name,
    pub kind: RequestKind,
    pub module: Module,
    pub range: TextRange,
}

#[salsa::tracked(no_eq, cycle_result = cycle_made_by_macro)]
pub fn expand(db: &dyn ExpandDb, module: Module) -> Expansion {
    let file = module.file(db);
    match file.contents(db) {
        Contents::Source(source) => Expander::new(db, module, source, None).run().0,
        Contents::Object(object) => special::expand_object(db, module, object),
        Contents::Unreadable(reason) => failed(db, module, Code::UnreadableFile, reason),
    }
}

/// Like [`expand`], with the probes of a debug build.
#[salsa::tracked(no_eq, cycle_result = cycle_made_by_macro)]
pub fn expand_with_steps(db: &dyn ExpandDb, module: Module) -> Expansion {
    match module.file(db).contents(db) {
        Contents::Source(source) => {
            let mut expander = Expander::new(db, module, source, None);
            expander.steps = module.context(db).is_none().then(Vec::new);
            expander.run().0
        }
        Contents::Object(object) => special::expand_object(db, module, object),
        Contents::Unreadable(reason) => failed(db, module, Code::UnreadableFile, reason),
    }
}

/// Every name that is visible at the end of `module`.
pub fn top_level_names(db: &dyn ExpandDb, module: Module) -> Arc<Interface> {
    match module.file(db).contents(db) {
        Contents::Object(object) => object.private_interface.clone(),
        _ => Arc::new(index::interface_of(expand(db, module).index.top_level())),
    }
}

/// The innermost macro call around `offset`, and what it expands to: source text for an executable
/// macro, and otherwise the intermediate language.
pub fn expand_macro_at(
    db: &dyn ExpandDb,
    module: Module,
    offset: TextSize,
) -> Option<(TextRange, String)> {
    let Contents::Source(source) = module.file(db).contents(db) else { return None };
    Expander::new(db, module, source, Some(offset)).run().1
}

/// The result of an expansion that depends on itself. Only a macro can cause that: a cycle of
/// `require` forms in the text is reported before it gets this far.
fn cycle_made_by_macro(db: &dyn ExpandDb, _: salsa::Id, module: Module) -> Expansion {
    failed(db, module, Code::RequireCycle, "this module requires itself, by way of a macro")
}

fn failed(db: &dyn ExpandDb, module: Module, code: Code, message: &str) -> Expansion {
    let span = Span { file: module.file(db), range: TextRange::default() };
    Expansion { diagnostics: vec![Diagnostic::new(code, span, message)], ..Expansion::default() }
}
