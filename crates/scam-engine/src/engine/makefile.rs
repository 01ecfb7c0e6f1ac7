//! The engine as the reader of somebody's makefile: Make's way of starting, and what was read.

use std::path::PathBuf;

use super::{Engine, import};
use crate::config::Config;
use crate::error::Error;
use crate::reader;
use crate::text::paths;
use crate::tracker::{Assignment, Place, Trace};
use crate::value::Value;
use crate::variables::{Flavor, Origin};
use crate::world::Directory;

/// A variable, as a reference would find it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The unexpanded value.
    pub text: Vec<u8>,
    pub flavor: Flavor,
    pub origin: Origin,
    pub is_exported: bool,
}

/// A line that matters only for building targets, with the expansions that reading makes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    Rule(Rule),
    /// The arguments of `vpath`.
    Vpath(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// A list of names. Like `prerequisites`, it keeps its backslashes.
    pub targets: Vec<u8>,
    pub is_double_colon: bool,
    pub is_grouped: bool,
    /// In a static pattern rule, these start with the target pattern and a colon.
    pub prerequisites: Vec<u8>,
    pub recipe: Vec<RecipeLine>,
    pub place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecipeLine {
    /// The unexpanded text. After a backslash-newline, the recipe prefix is a tab.
    pub text: Vec<u8>,
    /// Its number in the rule's file.
    pub line: usize,
}

/// A makefile that was read, or asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Makefile {
    pub name: Vec<u8>,
    /// False for `-include`.
    pub is_required: bool,
    pub is_found: bool,
    /// The line that asked for it.
    pub place: Option<Place>,
}

/// Takes the expanded value of `MAKEFLAGS`, and gives the new text of each variable that depends on
/// Make's options.
pub type FlagsReader = Box<dyn FnMut(&[u8]) -> Vec<(&'static str, Vec<u8>)>>;

impl Engine {
    /// An engine for somebody's makefile, which works in `directory` if one is given. That must be
    /// an absolute path.
    ///
    /// It keeps the places of things, and gives them apart from the text of an error. A tail call
    /// counts against the depth limit, as it does in Make. Output that is not captured goes to
    /// standard error, since the tool that reads the makefile has its own to print.
    pub fn like_make(config: Config, directory: Option<PathBuf>) -> Engine {
        let mut engine = Engine::new(config);
        engine.charged(|machine| machine.start_like_make(Directory(directory)));
        engine
    }

    /// Assigns a global without expanding `text`, unless its present origin takes precedence.
    pub fn define(&mut self, name: &[u8], text: &[u8], flavor: Flavor, origin: Origin) {
        self.charged(|machine| {
            let id = machine.scope.variables.intern(name);
            machine.scope.variables.define(id, Value::new(text), flavor, origin);
        });
    }

    /// Removes a global, unless its origin takes precedence over `origin`.
    pub fn undefine(&mut self, name: &[u8], origin: Origin) {
        self.charged(|machine| {
            let id = machine.scope.variables.intern(name);
            machine.scope.variables.undefine(id, origin);
        });
    }

    /// If an argument of Make's is an assignment, makes it, and gives the variable's name.
    pub fn assign_argument(
        &mut self,
        text: &[u8],
        origin: Origin,
    ) -> Result<Option<Vec<u8>>, Error> {
        self.evaluate(|machine| {
            let id = machine.assign_argument(&import(text)?, origin)?;
            Ok(id.map(|id| machine.scope.variables[id].name.to_vec()))
        })
    }

    /// Has an engine from [`Engine::like_make`] read `contents` for the existing file whose real path is
    /// `path`. Commands still see what is on the disk.
    pub fn replace_file(&mut self, path: PathBuf, contents: Vec<u8>) {
        if let Some(tracker) = &mut self.machine.tracker {
            tracker.replaced_files.insert(path, contents);
        }
    }

    /// Reads the file `name`, as `include` does, but takes the name as it is.
    pub fn include(&mut self, name: &[u8], required: bool) -> Result<(), Error> {
        self.evaluate(|machine| machine.include_file(paths::without_dot_slash(name), required))
    }

    /// Has `reader` called after each line that assigns `MAKEFLAGS`, which Make then rewrites.
    pub fn set_flags_reader(&mut self, reader: FlagsReader) {
        if let Some(tracker) = &mut self.machine.tracker {
            tracker.flags_reader = Some(reader);
        }
    }

    /// Has `export` with no names take effect, as `.EXPORT_ALL_VARIABLES` does.
    pub fn export_all(&mut self) {
        self.machine.export_all = true;
    }

    /// Has `$(shell)` run in the environment that the engine was given, as it does before Make 4.4.
    pub fn hide_exports_from_shell(&mut self) {
        if let Some(tracker) = &mut self.machine.tracker {
            tracker.hides_exports_from_shell = true;
        }
    }

    /// A variable that is defined, as the present target sees it.
    pub fn variable(&mut self, name: &[u8]) -> Option<Variable> {
        self.charged(|machine| {
            let id = machine.scope.variables.existing(name)?;
            let binding = machine.lookup(id);
            (binding.flavor != Flavor::Undefined).then(|| Variable {
                text: binding.value.to_vec(),
                flavor: binding.flavor,
                origin: binding.origin,
                is_exported: machine.is_exported(id),
            })
        })
    }

    /// `$(NAME)`, for any name.
    pub fn expand_variable(&mut self, name: &[u8]) -> Result<Vec<u8>, Error> {
        self.evaluate(|machine| Ok(machine.expand_variable(name)?.to_vec()))
    }

    /// The names of the variables that are defined, globally or for some target.
    pub fn variable_names(&self) -> Vec<Vec<u8>> {
        let slots = self.machine.scope.variables.iter();
        let defined = slots.filter(|slot| slot.flavor != Flavor::Undefined || slot.shadowed);
        defined.map(|slot| slot.name.to_vec()).collect()
    }

    /// Where a global was last given a whole value.
    pub fn definition(&self, name: &[u8]) -> Option<Place> {
        self.machine.definition(self.machine.scope.variables.existing(name)?)
    }

    /// Starts to keep the [history](Engine::take_history) of one variable.
    pub fn watch(&mut self, name: &[u8]) {
        self.charged(|machine| {
            let variables = &mut machine.scope.variables;
            variables.watched = Some(variables.intern(name));
            variables.end_epoch();
        });
    }

    /// The assignments to the variable that is watched, in order.
    pub fn take_history(&mut self) -> Vec<Assignment> {
        self.machine.tracker.as_mut().map(|it| std::mem::take(&mut it.history)).unwrap_or_default()
    }

    /// What was under way when the last error happened.
    pub fn trace_of_failure(&self) -> Trace {
        self.machine.tracker.as_ref().map(|it| it.failure.clone()).unwrap_or_default()
    }

    /// The makefiles that were read or asked for, in order.
    pub fn makefiles(&self) -> Vec<Makefile> {
        let makefile = |file: &reader::Included| Makefile {
            name: file.name.to_vec(),
            is_required: file.required,
            is_found: file.found,
            place: file.place.as_ref().map(Place::from),
        };
        self.machine.rules.makefiles.iter().map(makefile).collect()
    }

    /// Ends the reading, and gives up what it declared. From now on a rule is an error, as it is in
    /// a recipe.
    pub fn take_declarations(&mut self) -> Vec<Declaration> {
        self.charged(|machine| {
            machine.rules.close().into_iter().filter_map(Declaration::new).collect()
        })
    }

    /// The targets that an assignment has named, sorted, even if it did nothing. After the reading,
    /// each that [`Engine::target_scope`] is asked about counts too.
    pub fn targets_with_variables(&self) -> Vec<Vec<u8>> {
        let mut names: Vec<_> = self.machine.targets.names().map(|name| name.to_vec()).collect();
        names.sort_unstable();
        names
    }
}

impl Declaration {
    fn new(declaration: reader::Declaration) -> Option<Declaration> {
        Some(match declaration {
            reader::Declaration::Vpath(arguments) => Declaration::Vpath(arguments.to_vec()),
            reader::Declaration::Variable(_) => return None,
            reader::Declaration::Rule(rule) => {
                let lines = rule.recipe.iter();
                let lines =
                    lines.map(|(text, line)| RecipeLine { text: text.to_vec(), line: *line });
                Declaration::Rule(Rule {
                    targets: rule.targets.to_vec(),
                    is_double_colon: rule.separator.ends_with(b"::"),
                    is_grouped: rule.separator.starts_with(b"&"),
                    prerequisites: rule.prerequisites.to_vec(),
                    recipe: lines.collect(),
                    place: rule.place.as_ref().map(Place::from),
                })
            }
        })
    }
}
