//! What building a library takes besides linking: its checks, its header and its tracer.

use std::{
    fs,
    path::{Component, Path, PathBuf},
};

use scam_build::{Program, check_library, with_large_stack};
use scam_link::{Library, LibraryOptions, tracer_for};
use scam_report::{Error, Severity, io_error};
use scam_store::{FileKind, write_if_changed};
use scam_syntax::Edition;

use crate::{Driver, Event, Scratch, Target};

impl Driver {
    /// Writes the makefile that traces the library at `path` as `SCAM_TRACE` says, and gives its
    /// path. A library includes that when the variable is set.
    pub fn write_tracer(&self, path: &Path) -> Result<PathBuf, Error> {
        let library = fs::read(self.workspace.root().join(path))
            .map_err(|it| io_error(format_args!("read {}", path.display()), it))?;
        let text = with_large_stack(|| {
            let module = self.workspace.snippet_module(
                path,
                b"",
                Edition::Three.into(),
                Some(Default::default()),
            );
            let program = scam_build::analyze(self.db(), vec![(module, path.to_owned())]);
            tracer_for(program.linker(self.db()), &library)
        });
        let folder = match self.scratch() {
            Some(Scratch::Kept(folder)) => folder,
            Some(Scratch::Temporary(folder)) => folder.keep(),
            None => return Err(Error::Invalid("there is no folder to put the tracer in".into())),
        };
        let tracer = folder.join(format!("tracer-{:.16}.mk", blake3::hash(&text).to_hex()));
        write_if_changed(&tracer, &text, FileKind::Generated)
            .map_err(|it| io_error(format_args!("write {}", tracer.display()), it))?;
        Ok(tracer)
    }

    /// `runtime` is the path of the shared runtime from the library's folder, if there is one.
    pub(super) fn library(
        &self,
        program: &Program,
        target: &Target,
        runtime: Option<&str>,
    ) -> Result<Library, Error> {
        let (locator, found) =
            (self.workspace.locator(Some(program)), check_library(self.db(), program));
        let mut diagnostics: Vec<_> = found.iter().map(|it| locator.diagnostic(it)).collect();
        diagnostics.retain(|it| it.severity == Severity::Error || !self.workspace.allows(it));
        if diagnostics.iter().any(|it| it.severity == Severity::Error) {
            return Err(Error::Compile(diagnostics));
        }
        diagnostics.iter().for_each(|warning| (self.observer)(Event::Warning(warning)));

        let output = self.workspace.absolute(&target.output);
        let from_output = |path: &Path| {
            shell_word(&way(output.parent().unwrap_or(&output), &self.workspace.absolute(path)))
        };
        let mut words = vec!["scam".to_owned()];
        words.extend(self.workspace.options().edition.map(|it| format!("--edition {it}")));
        words.extend((!self.workspace.options().optimize).then(|| "-O0".into()));
        words.extend((!self.workspace.options().traceable).then(|| "--no-trace".into()));
        let source = from_output(&target.source);
        words.extend(["--lib -o".into(), from_output(&target.output), source.clone()]);
        words.extend(target.other_sources.iter().map(|it| from_output(it)));
        let (command, traceable) = (&words.join(" "), self.workspace.options().traceable);
        Ok(program.linker(self.db()).library(LibraryOptions {
            source: &source,
            command,
            traceable,
            runtime,
        }))
    }
}

/// The path of `file` from `folder`. Both are absolute.
pub(super) fn relative_path(folder: &Path, file: &Path) -> PathBuf {
    let common = common_depth(folder, file);
    let up = folder.iter().skip(common).map(|_| Component::ParentDir.as_os_str());
    up.chain(file.iter().skip(common)).collect()
}

/// [`relative_path`] for a header. If the two have only the root in common, it would tell of one
/// machine and not of the project, so it is just the file's name.
fn way(folder: &Path, file: &Path) -> PathBuf {
    match common_depth(folder, file) > 1 || folder.parent().is_none() {
        true => relative_path(folder, file),
        false => file.file_name().unwrap_or_default().into(),
    }
}

fn common_depth(a: &Path, b: &Path) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy().replace(char::is_control, "?");
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    match text.chars().all(|c| c.is_alphanumeric() || "._-/+@".contains(c)) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
