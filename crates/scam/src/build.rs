//! From a program to an executable or a library.

use std::path::{Path, PathBuf};

use scam_build::{
    Executable, Linker, Program, Start, analyze, optimized, tests_of, with_large_stack,
    write_if_changed, write_objects,
};
use scam_db::{Db, Optimization, from_root, parse};
use scam_ir::{Global, Space};
use scam_modules::bundled;
use scam_resolve::{library_namespace, make_name};

use crate::{Edition, Error, Event, Project, RunOptions, project::Root};

/// A file to be built.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// What sort of file.
    pub kind: TargetKind,
    /// The entry module.
    pub source: PathBuf,
    /// Further files to compile, which run only if they are required. Edition 3 allows none.
    pub other_sources: Vec<PathBuf>,
    /// Where it goes.
    pub output: PathBuf,
}

/// What sort of file a program becomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetKind {
    /// One file that needs only bash and GNU Make to run.
    Executable,
    /// A file that a makefile can `include`, to call the entry module's exported functions.
    Library,
}

/// What [`Project::build`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Built {
    /// Whether the output had to be written.
    pub changed: bool,
    /// The files that it and its tests were made from.
    pub inputs: Vec<PathBuf>,
}

/// A stage of compiling one module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The lossless syntax tree, which even broken code has.
    Tree,
    /// The intermediate language that Make text is generated from.
    Ir,
    /// That text, without the modules that it requires and the runtime.
    Make,
}

impl Target {
    /// The target that makes `output` from `source`.
    pub fn new(kind: TargetKind, source: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Target {
        Target { kind, source: source.into(), other_sources: Vec::new(), output: output.into() }
    }
}

impl Project {
    /// The text of the executable or library that `path` compiles to. No test is run.
    ///
    /// ```
    /// # use scam::{Options, Project, TargetKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("lib.scm", "(define (objects sources) &public &native (patsubst \"%.c\" \"%.o\" sources))");
    /// let text = project.compile("lib.scm", TargetKind::Library)?;
    /// assert!(String::from_utf8_lossy(&text).contains("objects = $(patsubst %.c,%.o,$1)"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn compile(&mut self, path: impl AsRef<Path>, kind: TargetKind) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let root = self.root_at(path.as_ref())?;
            let program = self.prepare(&root, &[], kind)?;
            self.link(&program, kind)
        })
    }

    /// Compiles a target, runs those of its qualification tests that have not passed yet, and then
    /// writes it. On any failure the old output stays as it was.
    pub fn build(&mut self, target: &Target, tests: &RunOptions) -> Result<Built, Error> {
        with_large_stack(|| {
            let root = self.root_at(&target.source)?;
            let edition = root.choice.syntax.edition;
            if edition == Edition::Three && !target.other_sources.is_empty() {
                return Err(Error::Invalid("an edition 3 program is built from one file".into()));
            }
            let program = self.prepare(&root, &target.other_sources, target.kind)?;
            let text = self.link(&program, target.kind)?;
            if target.kind == TargetKind::Library {
                self.use_own_settings();
            }
            let mut inputs = self.qualify(&program, tests)?;
            inputs.extend(program.modules().iter().map(|module| module.path(&self.db).to_owned()));
            let manifest = root
                .module
                .path(&self.db)
                .parent()
                .and_then(|it| scam_modules::find_manifest(&self.db, it));
            inputs.extend(manifest.map(|file| file.path(&self.db).to_owned()));

            let output = self.root().join(&target.output);
            if output.canonicalize().is_ok_and(|output| inputs.contains(&output)) {
                return Err(Error::Invalid(format!(
                    "{} is one of the program's own sources",
                    target.output.display()
                )));
            }
            let cannot_write =
                |error| Error::io(format_args!("write {}", target.output.display()), error);
            let is_executable = target.kind == TargetKind::Executable;
            let changed = write_if_changed(&output, &text, is_executable).map_err(cannot_write)?;
            if let Some(folder) = output
                .parent()
                .filter(|_| is_executable && edition == Edition::One && output.is_file())
            {
                write_objects(&self.db, &program, folder).map_err(|it| {
                    Error::io(format_args!("write objects in {}", folder.display()), it)
                })?;
            }

            inputs.retain(|path| !bundled::contains(path));
            inputs.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
            inputs.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
            let inputs = inputs.iter().map(|path| from_root(&self.db, path).to_owned());
            Ok(Built { changed, inputs: inputs.collect() })
        })
    }

    /// One stage of compiling the module at `path`, as text.
    pub fn emit(&self, path: impl AsRef<Path>, stage: Stage) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let (db, root) = (&self.db, self.root_at(path.as_ref())?);
            if stage == Stage::Tree {
                return Ok(parse(db, root.module).outline().into_bytes());
            }
            let program = self.compile_root(&root, &[])?;
            Ok(match stage {
                Stage::Ir => optimized(db, root.module).0.to_string().into_bytes(),
                _ => Linker::new(db, &program).listing(),
            })
        })
    }

    /// Compiles a program with the settings that it needs, which then stay.
    pub(crate) fn prepare(
        &mut self,
        root: &Root,
        others: &[PathBuf],
        kind: TargetKind,
    ) -> Result<Program, Error> {
        self.use_own_settings();
        if kind == TargetKind::Library {
            let program = analyze(&self.db, vec![(root.module, root.spelling.clone())]);
            let key = blake3::hash(root.module.file(&self.db).text(&self.db).as_bytes()).to_hex();
            self.db.set_namespace(library_namespace(&self.db, program.modules(), &key[..8]));
        }
        let program = self.compile_root(root, others)?;
        if !self.options.optimize || !Linker::replaces_inlined_function(&self.db, &program) {
            return Ok(program);
        }
        self.db.set_optimization(Optimization::NoInlining);
        let observer = std::mem::replace(&mut self.observer, std::sync::Arc::new(|_| {}));
        let program = self.compile_root(root, others);
        self.observer = observer;
        program
    }

    pub(crate) fn executable(
        &self,
        program: &Program,
        runs_main: bool,
        scratch: Option<&Path>,
    ) -> Executable {
        let space = match program.entry().edition(&self.db) {
            Edition::One => Space::Program,
            Edition::Three => Space::Quoted,
        };
        let main = make_name(self.db.options().namespace(&self.db), &Global::new(space, "main"));
        let start =
            Start { main: runs_main.then_some(&main), traceable: self.options.traceable, scratch };
        Linker::new(&self.db, program).executable(start)
    }

    fn link(&self, program: &Program, kind: TargetKind) -> Result<Vec<u8>, Error> {
        match kind {
            TargetKind::Executable => Ok(self.executable(program, true, None).text),
            TargetKind::Library => {
                let (linker, locator) =
                    (Linker::new(&self.db, program), self.locator(Some(program)));
                if let Some(warning) = linker.check_for_exports().map(|it| locator.diagnostic(&it))
                    && !self.allows(&warning)
                {
                    (self.observer)(Event::Warning(&warning));
                }
                linker.library().map_err(|clashes| locator.error(&clashes))
            }
        }
    }

    /// Runs the tests that have not passed yet. Gives the files of all the tests.
    pub(crate) fn qualify(
        &self,
        program: &Program,
        options: &RunOptions,
    ) -> Result<Vec<PathBuf>, Error> {
        let (db, mut files) = (&self.db, Vec::new());
        for test in tests_of(db, program, &self.progress()) {
            let program = &test.program;
            if program.has_errors() {
                return Err(self.locator(Some(program)).error(&program.diagnostics));
            }
            files.extend(program.modules().iter().map(|module| module.path(db).to_owned()));
            if !test.has_passed(db, options.on_make) {
                let path = program.spelling(db, program.entry());
                (self.observer)(Event::Testing(&path));
                match self.run_test(program, options) {
                    Ok(outcome) if outcome.status == 0 => test.record_pass(db, options.on_make),
                    Ok(_) => return Err(Error::TestFailed { path, cause: None }),
                    Err(Error::Runtime(error)) => {
                        return Err(Error::TestFailed { path, cause: Some(error.into()) });
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        db.cache().inspect(|cache| cache.trim());
        Ok(files)
    }
}
