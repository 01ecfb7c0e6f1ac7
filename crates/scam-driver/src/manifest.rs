//! What a `scam.toml` lists to be built.

use std::path::{Path, PathBuf};

use scam_modules::{Evaluator, MANIFEST, find_manifest, normalize, read_manifest};
use scam_report::Error;

use crate::{Driver, RunOptions, Target, TargetKind};

/// The targets of a `scam.toml`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Manifest {
    /// The absolute path of the folder that it is in.
    pub folder: PathBuf,
    /// Its `[[program]]` tables, then its `[[library]]` tables. Their paths start from `folder`.
    pub targets: Vec<Target>,
    /// The file that holds the runtime for its libraries, from `folder`, unless each holds its own.
    pub runtime: Option<PathBuf>,
}

impl Driver {
    /// The nearest `scam.toml` at or above `folder`, if there is one.
    pub fn manifest(&self, folder: &Path) -> Result<Option<Manifest>, Error> {
        let Some((folder, listed)) = self.read_manifest(folder)? else { return Ok(None) };
        let programs = listed.programs.iter().map(|it| (TargetKind::Executable, it));
        let libraries = listed.libraries.iter().map(|it| (TargetKind::Library, it));
        let mut targets: Vec<Target> = Vec::new();
        for (kind, target) in programs.chain(libraries) {
            if targets.iter().any(|it| normalize(&it.output) == normalize(&target.output)) {
                let output = target.output.display();
                return Err(Error::Invalid(format!("{MANIFEST} lists the output {output} twice")));
            }
            targets.push(Target::new(kind, &target.source, &target.output));
        }
        Ok(Some(Manifest { folder, targets, runtime: listed.runtime.clone() }))
    }

    /// The folder and the contents of the nearest `scam.toml` at or above `folder`.
    pub(crate) fn read_manifest(
        &self,
        folder: &Path,
    ) -> Result<Option<(PathBuf, &scam_modules::Manifest)>, Error> {
        let Some(file) = find_manifest(self.db(), &self.workspace.absolute(folder)) else {
            return Ok(None);
        };
        let listed = read_manifest(self.db(), file)
            .as_ref()
            .map_err(|error| self.workspace.locator(None).error([error]))?;
        Ok(Some((file.path(self.db()).with_file_name(""), listed)))
    }

    /// `options`, on Make if `SCAM_RUN` or else the `scam.toml` of `file` asks for that.
    pub(crate) fn run_options(
        &self,
        file: &Path,
        options: &RunOptions,
    ) -> Result<RunOptions, Error> {
        let variable =
            self.workspace.options().environment.iter().rfind(|(name, _)| name == "SCAM_RUN");
        let evaluator = match variable.map(|(_, value)| value).filter(|it| !it.is_empty()) {
            Some(name) if name == "engine" => Some(Evaluator::Engine),
            Some(name) if name == "make" => Some(Evaluator::Make),
            Some(name) => {
                let message =
                    format!("SCAM_RUN is `{}`, but must be `make` or `engine`", name.display());
                return Err(Error::Invalid(message));
            }
            // Whoever compiles the file reports a manifest that cannot be read.
            None => find_manifest(self.db(), &self.workspace.absolute(&file.with_file_name("")))
                .and_then(|manifest| read_manifest(self.db(), manifest).as_ref().ok()?.run),
        };
        let on_make = options.on_make || evaluator == Some(Evaluator::Make);
        Ok(RunOptions { on_make, ..options.clone() })
    }
}
