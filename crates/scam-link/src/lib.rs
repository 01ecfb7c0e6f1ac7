//! Makes one makefile of a program's modules and the parts of the library that they reach: an
//! [executable](Linker::executable), a [library](Linker::library), or a
//! [fragment](Linker::fragment) for a program that is running.
//!
//! All three are made from the same code, by filling in its gaps. This crate reads no file and
//! knows nothing of the cache: it asks its [`Inputs`].

mod assumptions;
mod executable;
mod fragment;
mod host;
pub mod launcher;
mod library;
mod names;
mod order;
mod outline;
mod reach;
mod write;

use std::{cell::OnceCell, path::PathBuf, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Db, Module, Settings};
use scam_gen::{Code, Condition, Item, Version};
use scam_ir::{Global, Interface, Name, Route};
use scam_modules::{Dependency, bundled, find_module, post_order};
use scam_syntax::Edition;

pub use crate::{
    executable::{Executable, Start},
    fragment::Fragment,
    host::is_open,
    library::{Library, LibraryOptions, Needs, SharedRuntime, is_special_to_make, tracer_for},
    names::Owners,
    outline::Outline,
};

/// What the linker needs to know of a program that has no errors.
pub trait Inputs<'a> {
    fn db(&self) -> &'a dyn Db;

    fn entry(&self) -> Module;

    fn settings(&self) -> &'a Settings;

    fn code(&self, module: Module) -> &'a Arc<Code>;

    /// A hash of [`Inputs::code`].
    fn digest(&self, module: Module) -> &'a [u8; 32];

    fn outline(&self, module: Module) -> &'a Outline;

    /// The modules that `module` requires and uses.
    fn imports(&self, module: Module) -> &'a [Dependency];

    /// A bundled module and all that it requires, directly or not. Each comes after those that it
    /// requires.
    fn library_closure(&self, module: Module) -> &'a [Module];

    fn runtime_modules(&self) -> Vec<Module>;

    /// The path of `module` as the program shows it.
    fn spelling(&self, module: Module) -> PathBuf;

    /// What `module` exports.
    fn exports(&self, module: Module) -> &'a Interface;

    /// The names that are in scope at the end of the entry module, encoded as one word for the
    /// `eval` module.
    fn encoded_names(&self) -> String;
}

pub struct Linker<'a> {
    inputs: Box<dyn Inputs<'a> + 'a>,
    db: &'a dyn Db,
    edition: Edition,
    /// The modules being linked. First come those that the entry module may load, each after those
    /// that it requires, up to the entry module itself. Then come the other bundled modules that
    /// definitions are taken from.
    parts: Vec<Part<'a>>,
    /// The index of the entry module in `parts`.
    entry: usize,
    indexes: FxHashMap<Module, usize>,
    /// The variables whose text the program may read; `None` for all.
    read: Option<FxHashSet<&'a Name>>,
    /// The functions that the program uses as values.
    function_values: FxHashSet<&'a Name>,
    /// Whether code that is not known yet may join the program, and do anything that the program's
    /// own code could.
    is_open: bool,
    /// Whether the program obeys `SCAM_TRACE`.
    is_traceable: bool,
    /// See [`Start::is_watched`].
    is_watched: bool,
    /// The names of the library that a fragment is to join.
    joined_library: Option<Arc<names::LibraryNames>>,
}

/// One module of what is being linked.
struct Part<'a> {
    module: Module,
    code: &'a Arc<Code>,
    is_bundled: bool,
    /// For each of the module's [`Code::routes`], the index of the part that it leads to.
    required: Vec<Option<usize>>,
    /// Which version of the module's functions is right for the whole program, given
    /// [`Code::assumptions`]: the fast, the checked or the general one.
    version: Version,
    /// The name by which it was first required.
    label: Option<&'a Name>,
    /// What [`Linker::file_name`] gives, once it has been asked.
    file_name: OnceCell<&'a str>,
}

impl<'a> Linker<'a> {
    pub fn new(inputs: impl Inputs<'a> + 'a) -> Linker<'a> {
        let (db, mut routes) = (inputs.db(), FxHashMap::default());
        let modules = post_order([inputs.entry()], |module| {
            let (code, is_bundled) = (inputs.code(module), bundled::is_bundled(db, module));
            let own_routes = code.routes.iter().filter(|_| !is_bundled);
            let found: Vec<_> = own_routes.map(|route| follow(&inputs, module, route)).collect();
            routes.insert(module, (code, is_bundled, found.clone()));
            found.into_iter().flatten()
        });
        let indexes: FxHashMap<Module, usize> = modules.iter().copied().zip(0..).collect();
        let part = |&module: &Module| {
            let (code, is_bundled, found) = &routes[&module];
            let required = found.iter().map(|it| it.map(|module| indexes[&module])).collect();
            Part {
                module,
                code,
                is_bundled: *is_bundled,
                required,
                version: Version::General,
                label: None,
                file_name: OnceCell::new(),
            }
        };
        let mut parts: Vec<Part<'a>> = modules.iter().map(part).collect();
        for index in 0..parts.len() {
            let code = parts[index].code;
            for (position, route) in code.routes.iter().enumerate() {
                if let Some(&Some(required)) = parts[index].required.get(position) {
                    parts[required].label = route.last();
                }
            }
        }

        let is_open = is_open(&inputs, &modules);
        if !is_open {
            assumptions::check(&mut parts, None);
        }
        let observed = || parts.iter().map(|part| &part.code.observations);
        let read = (!is_open && observed().all(|it| !it.reads_any))
            .then(|| observed().flat_map(|it| &it.reads).collect());
        let function_values = observed().flat_map(|it| &it.function_values).collect();
        let (edition, entry) = (inputs.entry().edition(db), parts.len() - 1);
        Linker {
            inputs: Box::new(inputs),
            db,
            edition,
            parts,
            entry,
            indexes,
            read,
            function_values,
            is_open,
            is_traceable: false,
            is_watched: false,
            joined_library: None,
        }
    }

    /// The program's own modules, with their indexes.
    fn own_parts(&self) -> impl Iterator<Item = (usize, &Part<'a>)> {
        self.parts.iter().enumerate().filter(|(_, part)| !part.is_bundled)
    }

    /// The index of a bundled module, which is added if no `require` leads to it.
    fn part_for(&mut self, module: Module) -> usize {
        *self.indexes.entry(module).or_insert_with(|| {
            let (code, required) = (self.inputs.code(module), Vec::new());
            self.parts.push(Part {
                module,
                code,
                is_bundled: true,
                required,
                version: Version::General,
                label: None,
                file_name: OnceCell::new(),
            });
            self.parts.len() - 1
        })
    }

    /// Whether a statement of one of the program's own modules belongs in this program.
    fn includes(&self, part: &Part<'_>, item: &Item, needs_tags: bool) -> bool {
        match item.condition {
            Condition::Always => true,
            Condition::Used(_) => needs_tags,
            Condition::Version { version, .. } => Some(version) == self.version(part, item),
        }
    }

    /// Whether `item` must take the place of a fast version while `SCAM_TRACE` is set.
    fn is_for_tracer(&self, part: &Part<'_>, item: &Item) -> bool {
        let Condition::Version { version, all } = item.condition else { return false };
        let wanted = match self.version(part, item) {
            Some(Version::Checked) if all.has(Version::Relay) => Version::Relay,
            Some(Version::Checked | Version::Fast) if all.has(Version::Traced) => Version::Traced,
            Some(Version::Fast) => Version::Relay,
            _ => return false,
        };
        self.is_traceable && version == wanted
    }

    /// The version to link of the function that `item` is a version of.
    fn version(&self, part: &Part<'_>, item: &Item) -> Option<Version> {
        let Condition::Version { all, .. } = item.condition else { return None };
        Some(match () {
            _ if all.has(Version::Plain) && self.may_read(part, item) => Version::Plain,
            _ if all.has(part.version) => part.version,
            _ => Version::Fast,
        })
    }

    /// Whether the program may read the text of the function that `item` defines.
    fn may_read(&self, part: &Part<'_>, item: &Item) -> bool {
        self.read.as_ref().is_none_or(|names| part.defines_one_of(names, item))
    }

    /// Whether the program may copy that function's text into another makefile. The language says what
    /// such text holds, so nothing may be added to it.
    fn may_export(&self, part: &Part<'_>, item: &Item) -> bool {
        let stands_alone = item.uses.is_empty() && item.hidden.is_empty();
        stands_alone
            && (self.may_read(part, item) || part.defines_one_of(&self.function_values, item))
    }
}

impl Part<'_> {
    fn defines_one_of(&self, make_names: &FxHashSet<&Name>, item: &Item) -> bool {
        let global = self.code.defined_by(item).filter(|_| !make_names.is_empty());
        global.is_some_and(|it| {
            make_names.contains(&Global::new(it.space, it.name.clone()).make_name())
        })
    }
}

fn follow<'a>(inputs: &impl Inputs<'a>, from: Module, route: &Route) -> Option<Module> {
    route.iter().try_fold(from, |from, name| {
        let known = inputs.imports(from).iter().take(64).find(|import| import.name == *name);
        known.map_or_else(|| find_module(inputs.db(), from, name), |import| import.module)
    })
}
