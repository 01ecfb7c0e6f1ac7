//! From a program to an executable or a library.

mod library;
mod qualify;
mod runtime;

use std::path::{Path, PathBuf};

use scam_build::{Program, optimized, with_large_stack, write_objects};
use scam_db::{Settings, from_root, parse};
use scam_ir::{Global, Space};
use scam_link::{Executable, Library, Needs, Start};
use scam_modules::bundled;
use scam_report::{Error, io_error};
use scam_resolve::make_name;
use scam_store::{FileKind, is_current, is_source, write_if_changed};
use scam_syntax::Edition;
use scam_workspace::Root;

use self::runtime::RuntimeFile;
use crate::{Driver, RunOptions, packages::Locking};

/// A file to be built.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// What sort of file it is.
    pub kind: TargetKind,
    /// The file of the entry module.
    pub source: PathBuf,
    /// Further files to compile, which run only if they are required. Edition 3 allows none.
    pub other_sources: Vec<PathBuf>,
    /// Where the file is written.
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

/// What `Project::build` did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Built {
    /// Whether the output, or the runtime that it shares, had to be written.
    pub changed: bool,
    /// The files that it and its tests were made from, with those that macros and tests have read,
    /// and the folders in which they have looked for files.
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

/// What an executable is linked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// GNU Make will run it, so its comments and errors say which function is which.
    Make,
    /// The engine will run it.
    Engine,
    /// The engine will run it under a debugger or a profiler.
    Watching,
}

/// A target that is ready to be written.
struct Linked {
    root: Root,
    program: Program,
    text: Vec<u8>,
    /// What it leaves to a shared runtime.
    needs: Needs,
}

impl TargetKind {
    fn of_file(self) -> FileKind {
        match self {
            TargetKind::Executable => FileKind::Executable,
            TargetKind::Library => FileKind::Generated,
        }
    }
}

impl Target {
    /// The target that makes `output` from `source`.
    pub fn new(kind: TargetKind, source: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Target {
        Target { kind, source: source.into(), other_sources: Vec::new(), output: output.into() }
    }
}

impl Driver {
    /// The text of the executable or library that `path` compiles to. No test is run. A library holds
    /// its own runtime.
    pub fn compile(&mut self, path: &Path, kind: TargetKind) -> Result<Vec<u8>, Error> {
        self.fetch_packages_of(path)?;
        let target = Target::new(kind, path, path.with_extension("mk"));
        with_large_stack(|| Ok(self.link(&target, None)?.text))
    }

    /// Whether the output of `target` is there, and is what `Project::build` would write. It runs
    /// no test, and touches neither the output nor `scam.lock`. The version of scam that the header of a
    /// library names does not count.
    pub fn is_up_to_date(&mut self, target: &Target) -> Result<bool, Error> {
        self.prepare_packages_of(&target.source, Locking::Frozen)?;
        let runtime = self.runtime_file(target)?;
        let Linked { text, needs, .. } = with_large_stack(|| self.link(target, runtime.as_ref()))?;
        let output = self.workspace.root().join(&target.output);
        let text = match target.kind {
            TargetKind::Executable => text,
            TargetKind::Library => library::with_version_of(&output, text),
        };
        Ok(is_current(&output, &text, target.kind.of_file())
            && runtime.map_or(Ok(true), |it| it.is_current(&needs))?)
    }

    /// Compiles a target, runs those of its qualification tests that have not passed yet, and then
    /// writes it. On any failure the old output stays as it was.
    pub fn build(&mut self, target: &Target, tests: &RunOptions) -> Result<Built, Error> {
        self.fetch_packages_of(&target.source)?;
        let tests = &self.run_options(&target.source, tests)?;
        let runtime = self.runtime_file(target)?;
        with_large_stack(|| {
            let Linked { root, program, text, needs } = self.link(target, runtime.as_ref())?;
            let edition = root.choice.syntax.edition;
            let mut inputs = self.qualify(&program, tests)?;
            inputs.extend(program.inputs(self.db()));
            inputs.extend(self.package_inputs(root.module));
            let manifest = root
                .module
                .path(self.db())
                .parent()
                .and_then(|it| scam_modules::find_manifest(self.db(), it));
            inputs.extend(manifest.map(|file| file.path(self.db()).to_owned()));

            let output = self.workspace.root().join(&target.output);
            if output.canonicalize().is_ok_and(|output| inputs.contains(&output)) {
                return Err(Error::Invalid(format!(
                    "{} is one of the program's own sources",
                    target.output.display()
                )));
            }
            if is_source(&output) {
                let shown = target.output.display();
                return Err(Error::Invalid(format!(
                    "{shown} is a source file, so it is not replaced"
                )));
            }
            let cannot_write =
                |error| io_error(format_args!("write {}", target.output.display()), error);
            let is_executable = target.kind == TargetKind::Executable;
            let write =
                || write_if_changed(&output, &text, target.kind.of_file()).map_err(cannot_write);
            let changed = match &runtime {
                Some(runtime) => runtime.write(&needs, write)?,
                None => write()?,
            };
            // If that file is lost or replaced, building again mends it.
            inputs.extend(runtime.map(|it| it.path));
            if let Some(folder) = output
                .parent()
                .filter(|_| is_executable && edition == Edition::One && output.is_file())
            {
                write_objects(self.db(), &program, folder).map_err(|it| {
                    io_error(format_args!("write objects in {}", folder.display()), it)
                })?;
            }

            Ok(Built { changed, inputs: self.prerequisites(inputs) })
        })
    }

    /// One stage of compiling the module at `path`, as text.
    pub fn emit(&self, path: &Path, stage: Stage) -> Result<Vec<u8>, Error> {
        with_large_stack(|| {
            let (db, root) = (self.db(), self.workspace.root_at(path)?);
            if stage == Stage::Tree {
                return Ok(parse(db, root.module).outline().into_bytes());
            }
            let program = self.compile_root(&root, &[], db.settings())?;
            Ok(match stage {
                Stage::Ir => {
                    optimized(db, program.compilation(db, root.module)).to_string().into_bytes()
                }
                _ => program.linker(db).listing(),
            })
        })
    }

    /// What another build tool should depend on, to notice a change to one of `paths`.
    fn prerequisites(&self, paths: Vec<PathBuf>) -> Vec<PathBuf> {
        let is_scratch = |path: &Path| {
            self.workspace
                .options()
                .build_dir
                .as_ref()
                .is_some_and(|it| path.starts_with(it.join("tmp")))
        };
        let stand_in = |path: PathBuf| {
            // What is missing can appear only by a change to the folder above it.
            let there =
                path.ancestors().find(|&it| it.exists() || self.workspace.file(it).is_ok())?;
            let shown = from_root(self.db(), there);
            Some(if shown == "" { ".".into() } else { shown.to_owned() })
        };
        let wanted = paths.into_iter().filter(|it| !bundled::contains(it) && !is_scratch(it));
        let mut paths: Vec<PathBuf> = wanted.filter_map(stand_in).collect();
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        paths.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
        paths
    }

    /// Links `program`. `scratch` is the folder for `SCAM_TMP`, if the compiler runs it itself.
    pub fn executable(
        &self,
        program: &Program,
        runs_main: bool,
        purpose: Purpose,
        scratch: Option<&Path>,
    ) -> Executable {
        let space = match program.entry().edition(self.db()) {
            Edition::One => Space::Program,
            Edition::Three => Space::Quoted,
        };
        let main = make_name(&program.settings.namespace, &Global::new(space, "main"));
        let (main, traceable) = (runs_main.then_some(&*main), self.workspace.options().traceable);
        let (is_for_make, is_watched) = (purpose == Purpose::Make, purpose == Purpose::Watching);
        program.linker(self.db()).executable(Start {
            main,
            traceable,
            is_for_make,
            is_watched,
            scratch,
        })
    }

    /// Compiles a target, and gives the text of its output.
    fn link(&self, target: &Target, runtime: Option<&RuntimeFile>) -> Result<Linked, Error> {
        let root = self.workspace.root_at(&target.source)?;
        if root.choice.syntax.edition == Edition::Three && !target.other_sources.is_empty() {
            return Err(Error::Invalid("an edition 3 program is built from one file".into()));
        }
        let settings = match target.kind {
            TargetKind::Executable => self.db().settings().clone(),
            // A library has a prefix of its own.
            TargetKind::Library => {
                Settings { namespace: "".into(), ..self.db().settings().clone() }
            }
        };
        let program = self.compile_root(&root, &target.other_sources, &settings)?;
        let (text, needs) = match target.kind {
            TargetKind::Executable => {
                (self.executable(&program, true, Purpose::Make, None).text, Needs::default())
            }
            TargetKind::Library => {
                let runtime = runtime.map(|it| it.from_library.as_str());
                let Library { text, needs } = self.library(&program, target, runtime)?;
                (text, needs)
            }
        };
        Ok(Linked { root, program, text, needs })
    }
}
