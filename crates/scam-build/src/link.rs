//! Makes one makefile of a program's modules and the parts of the library that they reach.
//!
//! A module's code is the value of a variable, and `require` is `eval` of that value. Its first line
//! empties the variable, so it runs once. Hidden functions and bundled definitions do nothing when
//! they are read, so they all stand in front.

mod fragment;
mod host;
pub(crate) mod launcher;
mod library;
mod pack;
mod reach;

use std::{ops::Range, os::unix::ffi::OsStrExt, path::Path};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Module, Optimization};
use scam_gen::{Condition, Item, Mark, fill_marks, quote};
use scam_ir::{Name, Route};
use scam_modules::{bundled, find_module, post_order};
use scam_syntax::Edition;

pub use self::fragment::Fragment;
use self::reach::Reach;
use crate::{
    BuildDb, Object, Program,
    queries::{imports, object},
};

pub struct Linker<'a> {
    db: &'a dyn BuildDb,
    program: &'a Program,
    edition: Edition,
    /// The modules that the entry may load, each after those that it requires; the entry is last.
    modules: Vec<Module>,
    /// What each of their routes leads to.
    required: FxHashMap<Module, Vec<Option<Module>>>,
    /// The variables of modules.
    names: FxHashMap<Module, String>,
    taken: FxHashSet<String>,
    /// The variables whose text the program may read; `None` for all.
    read: Option<FxHashSet<&'a Name>>,
    /// Something can see which record types exist.
    needs_tags: bool,
    /// Code that is not known yet may join the program, and do anything that its own code could.
    is_open: bool,
}

/// How an executable starts.
#[derive(Debug, Clone, Copy)]
pub struct Start<'a> {
    /// The Make name of `main`, unless only the top level is to run.
    pub main: Option<&'a str>,
    /// Obey `SCAM_TRACE`.
    pub traceable: bool,
    /// The value of `SCAM_TMP`, for a program that the compiler runs itself.
    pub scratch: Option<&'a Path>,
}

/// One file that is both a bash script and a makefile.
pub struct Executable {
    pub text: Vec<u8>,
    pub edition: Edition,
    pub owners: Owners,
    /// The part that the engine reads: all that happens before rules are built.
    body: Range<usize>,
}

/// Tells whose a hidden function is.
#[derive(Default, Clone)]
pub struct Owners(FxHashMap<String, Module>);

impl Executable {
    pub fn body(&self) -> &[u8] {
        &self.text[self.body.clone()]
    }
}

impl Owners {
    /// If `name` is a hidden function's: its module, and the Make name of the function that it is a
    /// part of, which is empty for top-level code.
    pub fn of<'db>(&self, db: &'db dyn BuildDb, name: &str) -> Option<(Module, &'db Name)> {
        let (module, index) = name.rsplit_once('.')?;
        let module = *self.0.get(module)?;
        Some((module, object(db, module).code.owners.get(index.parse::<usize>().ok()?)?))
    }

    /// Whether `name` is the hidden function that runs once for each call of a function that loops.
    pub fn is_round(&self, db: &dyn BuildDb, name: &str) -> bool {
        let found = name
            .rsplit_once('.')
            .and_then(|(module, index)| Some((*self.0.get(module)?, index.parse().ok()?)));
        found.is_some_and(|(module, index)| object(db, module).code.is_round(index))
    }

    pub fn extend(&mut self, other: Owners) {
        self.0.extend(other.0);
    }
}

impl<'a> Linker<'a> {
    /// `program` must have no errors.
    pub fn new(db: &'a dyn BuildDb, program: &'a Program) -> Linker<'a> {
        let (mut required, mut labels) = (FxHashMap::default(), FxHashMap::default());
        let modules = post_order([program.entry()], |module| {
            let routes = if bundled::is_bundled(db, module) {
                &[][..]
            } else {
                &object(db, module).code.routes
            };
            let found: Vec<_> = routes.iter().map(|route| follow(db, module, route)).collect();
            for (route, module) in routes.iter().zip(&found) {
                labels.entry(*module).or_insert(route.last());
            }
            required.insert(module, found.clone());
            found.into_iter().flatten()
        });
        let observed = || modules.iter().map(|&module| &object(db, module).code.observations);
        let is_open = host::is_open(db, &modules);
        let read = (!is_open && observed().all(|it| !it.reads_any))
            .then(|| observed().flat_map(|it| &it.reads).collect());
        let edition = program.entry().edition(db);
        let (names, taken) = Default::default();
        let mut linker = Linker {
            db,
            program,
            edition,
            modules: Vec::new(),
            required,
            names,
            taken,
            read,
            needs_tags: true,
            is_open,
        };
        for &module in &modules {
            linker.choose_name(module, labels.get(&Some(module)).copied().flatten());
        }
        Linker { modules, ..linker }
    }

    /// Whether the program may replace a library function that its code has had inlined.
    pub fn replaces_inlined_function(db: &dyn BuildDb, program: &Program) -> bool {
        let own = program.modules().iter();
        let imported = own.clone().flat_map(|&it| imports(db, it)).filter_map(|it| it.module);
        let all: FxHashSet<Module> = imported.chain([program.entry()]).collect();
        if host::is_open(db, &Vec::from_iter(all)) {
            return true;
        }
        let mut replaced =
            own.flat_map(|&it| &object(db, it).code.observations.replaces).peekable();
        replaced.peek().is_some() && {
            let reach = Reach::new(&Linker::new(db, program));
            replaced.any(|name| reach.is_inlinable(name))
        }
    }

    pub fn executable(mut self, start: Start<'_>) -> Executable {
        let size: usize = self
            .objects()
            .flat_map(|it| &it.code.items)
            .map(|it| it.lines.len() + it.hidden.len())
            .sum();
        let mut text = Vec::with_capacity(size + size / 4 + (16 << 10));
        text.extend_from_slice(launcher::start(self.edition).as_bytes());
        let body_start = text.len();
        text.extend_from_slice(launcher::SHELL.as_bytes());
        quote::CHARACTERS.iter().for_each(|(_, it)| text.extend_from_slice(it.as_bytes()));
        if let Some(folder) = start.scratch {
            launcher::assign("SCAM_TMP", folder.join("").as_os_str().as_bytes(), &mut text);
        }

        self.write_settings(&mut text);

        let (main, roots) = launcher::main(self.edition, start);
        let items = self.library_items(&roots);
        self.write_library(&items, &mut text);
        self.write_modules(&mut text);
        text.extend_from_slice(&main);
        let body = body_start..text.len();
        text.extend_from_slice(launcher::end(self.edition).as_bytes());
        Executable { text, edition: self.edition, owners: self.owners(), body }
    }

    /// The entry module alone.
    pub fn listing(mut self) -> Vec<u8> {
        let (mut text, entry) = (Vec::new(), self.program.entry());
        self.library_items(&[]);
        if bundled::is_bundled(self.db, entry) {
            let items = &object(self.db, entry).code.items;
            items.iter().for_each(|item| self.write_bundled(entry, item, &mut text));
        } else {
            self.write_hidden(entry, &mut text);
            self.items(entry).for_each(|item| self.fill(entry, &item.lines, &mut text));
        }
        text
    }

    fn objects(&self) -> impl Iterator<Item = &'a Object> {
        self.own_modules().map(|module| &**object(self.db, module))
    }

    fn own_modules(&self) -> impl Iterator<Item = Module> {
        self.modules.iter().copied().filter(|&module| !bundled::is_bundled(self.db, module))
    }

    /// The definitions of the library that the program and `roots` lead to, in order.
    fn library_items(&mut self, roots: &[&'a str]) -> Vec<(Module, &'a Item)> {
        let (items, needs_tags) = Reach::new(self).items(self, roots);
        for (module, _) in &items {
            self.choose_name(*module, None);
        }
        self.needs_tags = needs_tags;
        items
    }

    /// The statements of one of the program's own modules that belong in this program.
    fn items(&self, module: Module) -> impl Iterator<Item = &'a Item> {
        let is_own = !bundled::is_bundled(self.db, module);
        object(self.db, module).code.items.iter().filter(move |item| {
            is_own
                && match &item.condition {
                    Condition::Always => true,
                    Condition::Used(_) => self.needs_tags,
                    Condition::TextRead(name, wanted) => {
                        self.read.as_ref().is_none_or(|it| it.contains(name)) == *wanted
                    }
                }
        })
    }

    /// The runtime comes first, and is abbreviated unless the optimiser is off.
    fn write_library(&self, items: &[(Module, &Item)], out: &mut Vec<u8>) {
        let folder = Path::new(bundled::ROOT).join("runtime");
        let count =
            items.iter().take_while(|(it, _)| it.path(self.db).starts_with(&folder)).count();
        let (runtime, rest) = items.split_at(count);
        let mut text = Vec::new();
        runtime.iter().for_each(|&(module, item)| self.write_bundled(module, item, &mut text));
        match self.db.options().optimization(self.db) {
            Optimization::None => out.append(&mut text),
            _ => pack::pack(&text, out),
        }
        rest.iter().for_each(|&(module, item)| self.write_bundled(module, item, out));
    }

    /// Defines every module but the entry, then runs that.
    fn write_modules(&self, out: &mut Vec<u8>) {
        let entry = self.program.entry();
        self.modules.iter().filter(|&&it| it != entry).for_each(|&it| self.write_module(it, out));
        self.write_hidden(entry, out);
        self.write_lines(entry, out);
    }

    fn write_module(&self, module: Module, out: &mut Vec<u8>) {
        // Edition 1 can see even a bundled module load, by its hooks.
        if self.edition == Edition::One || !bundled::is_bundled(self.db, module) {
            self.write_hidden(module, out);
            let name = self.names[&module].as_bytes();
            [b"define ", name, b"\n", name, b" :=\n"]
                .iter()
                .for_each(|it| out.extend_from_slice(it));
            self.write_lines(module, out);
            out.extend_from_slice(b"endef\n");
        }
    }

    fn write_hidden(&self, module: Module, out: &mut Vec<u8>) {
        if object(self.db, module).code.needs_file {
            let path = self.program.spelling(self.db, module);
            launcher::assign(
                &format!("{}.file", self.names[&module]),
                path.as_os_str().as_bytes(),
                out,
            );
        }
        self.items(module).for_each(|item| self.fill(module, &item.hidden, out));
    }

    fn write_lines(&self, module: Module, out: &mut Vec<u8>) {
        let announces = self.edition == Edition::One && module.context(self.db).is_none();
        if announces {
            let spelling = self.program.spelling(self.db, module);
            launcher::enter(spelling.file_name().unwrap_or_default().as_bytes(), out);
        }
        self.items(module).for_each(|item| self.fill(module, &item.lines, out));
        if announces {
            launcher::leave(out);
        }
    }

    fn write_bundled(&self, module: Module, item: &Item, out: &mut Vec<u8>) {
        self.fill(module, &item.hidden, out);
        self.fill(module, &item.lines, out);
    }

    fn fill(&self, module: Module, text: &[u8], out: &mut Vec<u8>) {
        let name = |mark| {
            let module = match mark {
                Mark::Own => Some(module),
                Mark::Required(index) => {
                    self.required.get(&module).and_then(|it| *it.get(index)?)
                }
            };
            module.and_then(|it| self.names.get(&it)).map_or("^", String::as_str)
        };
        fill_marks(text, name, out);
    }

    /// The name comes from the code, and not from the path or the order of linking. So it is the same
    /// in any folder, and separately linked pieces of one running program agree on it.
    fn choose_name(&mut self, module: Module, required_as: Option<&Name>) {
        const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
        if self.names.contains_key(&module) {
            return;
        }
        let hash = self.identity(module, required_as);
        let digits =
            hash.as_bytes()[..6].iter().map(|&byte| char::from(DIGITS[usize::from(byte) % 62]));
        let stem: String = std::iter::once('^').chain(digits).collect();
        let mut name = stem.clone();
        if !self.taken.insert(stem.clone()) {
            name = format!("{stem}~{}", self.names.len());
        }
        self.names.insert(module, name);
    }

    fn identity(&self, module: Module, required_as: Option<&Name>) -> blake3::Hash {
        let (db, path) = (self.db, module.path(self.db));
        let (code, source) = (&object(db, module).digest[..], module.file(db).text(db).as_bytes());
        let file_name = path.file_name().unwrap_or_default().as_bytes();
        let mut hasher = blake3::Hasher::new();
        let (contents, label) = if bundled::is_bundled(db, module) {
            (code, path.as_os_str().as_bytes())
        } else if module.context(db).is_some() {
            (code, file_name)
        } else if self.is_open && !source.is_empty() {
            // It must not run again when it is required in another way, or optimised differently.
            let required = imports(db, module).iter().filter_map(|it| self.names.get(&it.module?));
            required.for_each(|name| _ = hasher.update(name.as_bytes()));
            (source, file_name)
        } else {
            (code, required_as.map_or(&[][..], |name| name.as_bytes()))
        };
        hasher.update(contents).update(label).finalize()
    }

    fn owners(&self) -> Owners {
        Owners(self.names.iter().map(|(module, name)| (name.clone(), *module)).collect())
    }
}

fn follow(db: &dyn BuildDb, from: Module, route: &Route) -> Option<Module> {
    route.iter().try_fold(from, |from, name| {
        let known = imports(db, from).iter().take(64).find(|import| import.name == *name);
        known.map_or_else(|| find_module(db, from, name), |import| import.module)
    })
}
