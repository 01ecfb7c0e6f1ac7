//! Finds and reads the makefiles, and decides which of them to take functions from.
//!
//! The others count too, since they may override a function or read its loop's variable.

use std::{
    ffi::OsStr,
    fmt::Display,
    fs,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;
use scam_import::{Include, Makefile, Role};
use scam_make_index::DEFAULT_NAMES;
use scam_make_syntax::Source;
use scam_plan::Planner;

use super::{
    Error, Request,
    neighbours::{Inclusion, Neighbours},
};
use crate::plan::{self, Invocation, Plan, Warning};

/// The lists `texts` and `files` run side by side.
pub(super) struct Makefiles {
    pub(super) texts: Vec<Makefile>,
    pub(super) files: Vec<File>,
    /// Make's folder, with links resolved.
    pub(super) directory: PathBuf,
    pub(super) invocation: Invocation,
    /// The plan, if the makefiles were read as Make would read them, and have targets.
    pub(super) plan: Option<Plan>,
    /// The only files to take functions from, if any were named.
    from: Vec<PathBuf>,
    index: FxHashMap<PathBuf, usize>,
    neighbours: Neighbours,
}

pub(super) struct File {
    /// With links resolved.
    pub(super) path: PathBuf,
    pub(super) source: Source,
    pub(super) includes: Vec<Include>,
    /// Whether a makefile in another folder includes it.
    pub(super) is_used_from_elsewhere: bool,
    reading: Reading,
}

/// When Make reads a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Named,
    Included,
    SometimesIncluded,
    /// Only when it is started on another makefile, or with other settings.
    Otherwise,
}

/// The plan, or none for a file of helpers that has no targets.
pub(super) fn plan_of(planner: &mut Planner) -> Result<Option<Plan>, plan::Error> {
    match plan::rule::plan(planner) {
        Err(error) if error.message() == "No targets" => Ok(None),
        result => result.map(Some),
    }
}

impl Makefiles {
    pub(super) fn read(request: &Request, warnings: &mut Vec<Warning>) -> Result<Self, Error> {
        let mut invocation = request.invocation.clone();
        invocation.capture_output = true;
        let directory =
            resolved(Path::new(""), invocation.directory.as_deref().unwrap_or(".".as_ref()))?;
        let default =
            DEFAULT_NAMES.iter().map(PathBuf::from).find(|it| directory.join(it).exists());
        let mut named = invocation.makefiles.clone();
        named.extend(default.clone().filter(|_| named.is_empty()));
        if named.is_empty() && request.from.is_empty() {
            return Err(plan::Error::new("no makefile found; name one with -f").into());
        }
        let from = request.from.iter().map(|name| regular_file(Path::new(""), name));
        let from: Vec<PathBuf> = from.collect::<Result<_, _>>()?;
        let starts = named.iter().map(|name| regular_file(&directory, name));
        let starts: Vec<PathBuf> = starts.collect::<Result<_, _>>()?;
        let neighbours = Neighbours::of(&directory, &[&starts[..], &from].concat())?;
        let (texts, files, index) = Default::default();
        let mut makefiles =
            Makefiles { texts, files, directory, invocation, plan: None, from, index, neighbours };

        if request.record || request.in_place {
            makefiles.add_those_that_make_reads(warnings)?;
            // A file of helpers has no plan of its own, but the folder's makefile may include it.
            let default = default.and_then(|name| resolved(&makefiles.directory, &name).ok());
            let inclusions = makefiles.neighbours.inclusions(default.as_slice());
            let is_included = |start: &PathBuf| inclusions.iter().any(|it| it.to == *start);
            if makefiles.plan.is_none() && !starts.is_empty() && starts.iter().all(is_included) {
                let mut whole = request.clone();
                whole.invocation.makefiles.clear();
                whole.from = if makefiles.from.is_empty() { starts } else { makefiles.from };
                return Makefiles::read(&whole, warnings);
            }
        } else {
            makefiles.add_from_text(&named, &starts)?;
        }
        makefiles.add_relatives();
        Ok(makefiles)
    }

    /// The files that functions are taken from, in a few words.
    pub(super) fn describe(&self) -> String {
        let mut sources = self.texts.iter().filter(|it| it.role != Role::Context);
        match (sources.next(), sources.next()) {
            (Some(only), None) => only.name.clone(),
            _ => "the makefiles".to_owned(),
        }
    }

    /// The name of a handwritten makefile that has functions, and that none are taken from.
    pub(super) fn other_with_functions(&self) -> Option<&str> {
        let (text, _) = self.texts.iter().zip(&self.files).find(|(text, file)| {
            text.role == Role::Context
                && !self.neighbours.is_generated(&file.path)
                && text.has_functions()
        })?;
        Some(&text.name)
    }

    /// Follows each `include` whose name is known without running anything.
    fn add_from_text(&mut self, named: &[PathBuf], starts: &[PathBuf]) -> Result<(), Error> {
        let chosen: Vec<PathBuf> = self.from.iter().map(|path| self.name_of(path)).collect();
        for name in named.iter().chain(&chosen) {
            let index = self.add(name, Reading::Named)?;
            if let Some((line, message)) = self.texts[index].fatal_error() {
                return Err(
                    plan::Error::new(format!("{}:{line}: {message}", name.display())).into()
                );
            }
        }
        let mut by_file = FxHashMap::<PathBuf, Vec<Inclusion>>::default();
        for inclusion in self.neighbours.inclusions(starts) {
            by_file.entry(inclusion.from.clone()).or_default().push(inclusion);
        }
        let mut next = 0;
        while let Some(file) = self.files.get(next) {
            let inclusions = by_file.remove(&file.path).unwrap_or_default().into_iter();
            let mut found: Vec<(u32, PathBuf)> = inclusions
                .map(|it| (self.texts[next].line(it.offset), self.name_of(&it.to)))
                .collect();
            found.extend(self.in_include_directories(file));
            for (line, name) in found {
                self.add(&name, self.files[next].reading_of_include(line))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// The files that `file` includes through `-I`, with the lines that do.
    fn in_include_directories(&self, file: &File) -> Vec<(u32, PathBuf)> {
        let mut found = Vec::new();
        let exists = |path: &Path| self.directory.join(path).is_file();
        for include in &file.includes {
            for name in include.names.iter().filter(|name| !exists(Path::new(name))) {
                let mut paths = self.invocation.include_directories.iter().map(|it| it.join(name));
                found
                    .extend(paths.find(|path| exists(path)).map(|it| (*include.lines.start(), it)));
            }
        }
        found
    }

    /// Plans the goals, and takes the files that were read on the way.
    fn add_those_that_make_reads(&mut self, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        let answer = plan::ask(self.invocation.clone(), |planner| {
            Ok((plan_of(planner)?, planner.engine().makefiles()))
        });
        *warnings = answer.warnings;
        let (plan, read) = answer.result?;
        self.plan = plan;
        let mut by_name = FxHashMap::<Vec<u8>, usize>::default();
        for makefile in read {
            let name = Path::new(OsStr::from_bytes(&makefile.name));
            if !self.directory.join(name).is_file() {
                continue;
            }
            let reading = makefile.place.map_or(Reading::Named, |place| {
                let includer = by_name.get(&place.file).map(|&index| &self.files[index]);
                includer.map_or(Reading::SometimesIncluded, |it| {
                    it.reading_of_include(place.line as u32)
                })
            });
            // The name goes into the library's source, which must not depend on this machine.
            let relative = if name.is_absolute() { &self.name_of(name) } else { name };
            let index = self.add(relative, reading)?;
            by_name.insert(makefile.name, index);
        }
        match self.from.iter().find(|path| !self.index.contains_key(*path)) {
            Some(path) => {
                let name = self.name_of(path);
                Err(Error::Refused(format!("the makefile does not include {}", name.display())))
            }
            None => Ok(()),
        }
    }

    /// Adds all that Make may read together with the files that functions are taken from.
    fn add_relatives(&mut self) {
        let has_functions = |index: &usize| {
            self.texts[*index].role == Role::Source && self.texts[*index].has_functions()
        };
        let sources = (0..self.files.len()).filter(has_functions);
        let sources: Vec<PathBuf> = sources.map(|index| self.files[index].path.clone()).collect();
        for Inclusion { from, to, .. } in self.neighbours.inclusions(&sources) {
            // Make would not get far with a file that cannot be read.
            _ = self.add(&self.name_of(&from), Reading::Otherwise);
            if let Ok(index) = self.add(&self.name_of(&to), Reading::Otherwise) {
                self.files[index].is_used_from_elsewhere |= from.parent() != to.parent();
            }
        }
    }

    fn name_of(&self, path: &Path) -> PathBuf {
        pathdiff::diff_paths(path, &self.directory).unwrap_or_else(|| path.to_owned())
    }

    /// Reads a file, unless that has been done, and gives its index.
    fn add(&mut self, name: &Path, reading: Reading) -> Result<usize, Error> {
        let path = regular_file(&self.directory, name)?;
        if let Some(&index) = self.index.get(&path) {
            return Ok(index);
        }
        let source = Source::decode(fs::read(&path).map_err(|error| unreadable(name, error))?);
        let role = match reading {
            _ if self.neighbours.is_generated(&path) => Role::Context,
            _ if self.from.contains(&path) => Role::Source,
            _ if !self.from.is_empty() => Role::Context,
            Reading::Named => Role::Source,
            _ if !path.starts_with(&self.directory) => Role::Context,
            Reading::Included => Role::Source,
            Reading::SometimesIncluded => Role::Conditional,
            Reading::Otherwise => Role::Context,
        };
        let makefile = Makefile::new(name.to_string_lossy(), source.text.as_str(), role);
        let includes = makefile.includes();
        self.index.insert(path.clone(), self.files.len());
        self.files.push(File { path, source, includes, is_used_from_elsewhere: false, reading });
        self.texts.push(makefile);
        Ok(self.files.len() - 1)
    }
}

impl File {
    /// If there is no `include` at `line`, there is an `eval`.
    fn reading_of_include(&self, line: u32) -> Reading {
        let is_certain = self.includes.iter().any(|it| it.is_certain && it.lines.contains(&line));
        match self.reading {
            Reading::Named | Reading::Included if is_certain => Reading::Included,
            _ => Reading::SometimesIncluded,
        }
    }
}

fn resolved(directory: &Path, name: &Path) -> Result<PathBuf, Error> {
    directory.join(name).canonicalize().map_err(|error| unreadable(name, error))
}

fn regular_file(directory: &Path, name: &Path) -> Result<PathBuf, Error> {
    let path = resolved(directory, name)?;
    if path.is_file() { Ok(path) } else { Err(unreadable(name, "not a regular file")) }
}

fn unreadable(path: &Path, error: impl Display) -> Error {
    plan::Error::new(format!("{}: {error}", path.display())).into()
}
