//! A generated library, as the makefiles that include it see it.
//!
//! Where its source can be found, that decides what the library offers, so the answers are right
//! before it is built again. The names in the file itself count as defined, too.

use rustc_hash::FxHashMap;
use scam_build::{Database, analyze, choose_edition};
use scam_db::{File, Module, Span};
use scam_expand::{Origin, expand};
use scam_ir::{Binding, Builtin, Expr, Space, runtime};
use scam_modules::bundled;
use scam_syntax::Edition;

use crate::{Definition, Piece, Text, generated::source_of, index};

/// The functions that assign the variable which their first argument names.
const SETTERS: [&str; 2] = [runtime::SET, runtime::SET_FUNCTION];

pub struct Library<'db> {
    /// The generated file, which need not exist.
    pub file: File,
    /// The module that it is built from.
    pub entry: Option<Module>,
    /// That module and all that it requires, apart from the bundled library.
    pub modules: Vec<Module>,
    /// What the generated file assigns.
    pub definitions: &'db [Definition],
    /// What its code may have Make evaluate.
    pub(crate) evaluated: Vec<Text>,
    names: FxHashMap<&'db str, SourceName<'db>>,
}

/// A top-level name in the source of a library.
pub struct SourceName<'db> {
    pub module: Module,
    pub definition: &'db scam_expand::Definition,
    pub standing: Standing,
}

/// Whether a makefile can use a name, and if not, why.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Export,
    /// A global that has its bare name in Make.
    Native,
    Private,
    Constant,
    /// A macro or a constructor.
    Macro,
    /// A function that only a required module exports.
    Required,
    /// A name of the bundled library.
    Bundled,
}

impl Standing {
    pub fn is_offered(self) -> bool {
        matches!(self, Standing::Export | Standing::Native)
    }
}

impl SourceName<'_> {
    /// The name in its definition.
    pub fn span(&self, db: &Database) -> Option<Span> {
        let Origin::Here { name: range, .. } = self.definition.origin else { return None };
        Some(Span { file: self.module.file(db), range })
    }
}

impl<'db> Library<'db> {
    pub(crate) fn new(db: &'db Database, file: File, requested: Option<Edition>) -> Library<'db> {
        let entry = source_of(db, file).and_then(|(source, edition)| {
            let choice = choose_edition(db, source, requested.or(edition), None).ok()?;
            Some(Module::new(db, source, choice.syntax))
        });
        let mut library = Library {
            file,
            entry,
            modules: Vec::new(),
            definitions: &index(db, file).definitions,
            evaluated: Vec::new(),
            names: FxHashMap::default(),
        };
        match entry {
            Some(entry) => library.read_source(db, entry),
            None => library.evaluated = library.evaluated_in_file(),
        }
        library
    }

    pub fn source_name(&self, name: &str) -> Option<&SourceName<'db>> {
        self.names.get(name)
    }

    /// The names that a makefile can use, sorted.
    pub fn offered_names(&self) -> Vec<&'db str> {
        let in_source = self.names.iter().filter(|(_, it)| it.standing.is_offered());
        let in_file =
            self.definitions.iter().filter(|it| self.entry.is_none() && it.has_plain_name());
        let mut names: Vec<&str> =
            in_source.map(|(name, _)| *name).chain(in_file.map(|it| it.name.as_str())).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Where the generated file assigns `name`.
    pub fn definition(&self, name: &str) -> Option<&'db Definition> {
        self.definitions.iter().find(|definition| definition.name == name)
    }

    pub(crate) fn may_define(&self, name: &str) -> bool {
        self.definition(name).is_some()
            || self.source_name(name).is_some_and(|it| it.standing.is_offered())
    }

    /// What the library's own code, and not its runtime, has Make evaluate.
    fn evaluated_in_file(&self) -> Vec<Text> {
        let own = self.definitions.iter().filter(|it| !runtime::is_reserved(&it.name));
        let evaluated = |piece: &Piece| match piece {
            Piece::Call { builtin: "eval", arguments } => arguments.first().cloned(),
            Piece::Call { arguments, .. } if SETTERS.contains(&&*piece.variable()?) => {
                Some(assignment(arguments.get(1)?.pieces.clone()))
            }
            _ => None,
        };
        own.flat_map(|it| it.value.all_pieces()).filter_map(evaluated).collect()
    }

    fn read_source(&mut self, db: &'db Database, entry: Module) {
        let program = analyze(db, vec![(entry, entry.path(db).to_owned())]);
        // An error may have hidden any definition.
        if program.has_errors() {
            self.evaluated.push(Text::unknown());
        }
        if program.is_too_deep() {
            return;
        }
        let required = program.modules().iter().filter(|&&it| it != entry);
        self.modules = [&entry].into_iter().chain(required).copied().collect();
        self.modules.retain(|&module| !bundled::is_bundled(db, module));

        for &module in &self.modules {
            let expansion = expand(db, module);
            for definition in expansion.index.top_level() {
                let Some(standing) = standing(db, module, module == entry, definition) else {
                    continue;
                };
                let old = self.names.get(definition.name.as_str()).map(|it| it.standing);
                if old.is_none_or(|old| standing.is_offered() && !old.is_offered()) {
                    let name = &definition.name;
                    let (module, definition) = origin(db, module, definition);
                    self.names.insert(name, SourceName { module, definition, standing });
                }
            }
            for statement in &expansion.unit.statements {
                statement.walk(&mut |expr| self.evaluated.extend(evaluated(expr)));
            }
        }
    }
}

/// The definition that an import stands for, unless that is in the bundled library.
fn origin<'db>(
    db: &'db Database,
    mut module: Module,
    mut definition: &'db scam_expand::Definition,
) -> (Module, &'db scam_expand::Definition) {
    while let Origin::Import { module: from, name } = &definition.origin
        && !bundled::is_bundled(db, *from)
        && let Some(found) = expand(db, *from).index.top_level().find(|it| it.name == *name)
    {
        (module, definition) = (*from, found);
    }
    (module, definition)
}

fn standing(
    db: &Database,
    module: Module,
    is_entry: bool,
    definition: &scam_expand::Definition,
) -> Option<Standing> {
    let binding = definition.binding()?;
    let is_public = expand(db, module).interface.get(&definition.name).is_some();
    let is_function = matches!(binding, Binding::Function { .. });
    Some(match (&definition.origin, binding.global()) {
        (Origin::Import { .. }, _) if is_entry && definition.exported && is_function => {
            Standing::Export
        }
        (Origin::Import { module, .. }, _) if is_entry && bundled::is_bundled(db, *module) => {
            Standing::Bundled
        }
        (Origin::Import { .. } | Origin::Context, _) => return None,
        // It is defined elsewhere, perhaps by the makefile.
        _ if definition.is_declaration => return None,
        _ if is_entry && is_public && is_function => Standing::Export,
        (_, Some(global)) if global.space() == Space::Make => Standing::Native,
        _ if is_function && is_public => Standing::Required,
        _ if is_function => Standing::Private,
        _ if matches!(binding, Binding::Variable { .. }) => Standing::Constant,
        _ => Standing::Macro,
    })
}

/// What `expr` itself has Make evaluate, as far as it matters to the names that are defined.
fn evaluated(expr: &Expr) -> Option<Text> {
    Some(match expr {
        Expr::Builtin(Builtin::Eval, operands) => Text { pieces: pieces(operands.first()?) },
        Expr::Call(callee, operands) if SETTERS.contains(&callee.name().as_str()) => {
            assignment(pieces(operands.first()?))
        }
        Expr::Assign(assign) if assign.global.space() == Space::Make => {
            assignment(vec![Piece::Literal(assign.global.name().to_string())])
        }
        _ => return None,
    })
}

fn assignment(mut name: Vec<Piece>) -> Text {
    name.push(Piece::Literal(" =".into()));
    Text { pieces: name }
}

fn pieces(expr: &Expr) -> Vec<Piece> {
    match expr {
        Expr::Literal(text) => vec![Piece::Literal(String::from_utf8_lossy(text).into_owned())],
        Expr::Name(global) => vec![Piece::Literal(global.make_name().into())],
        Expr::Concat(parts) => parts.iter().flat_map(pieces).collect(),
        _ => vec![Piece::Unknown],
    }
}
