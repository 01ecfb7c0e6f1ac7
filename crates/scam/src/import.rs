//! Moving the functions of a makefile into a SCAM library.
//!
//! ```no_run
//! let mut request = scam::import::Request::new("paths.scm");
//! request.record = true;
//! for function in scam::import::import(&request)?.left {
//!     println!("{} stays in Make: {}", function.name, function.reason);
//! }
//! # Ok::<(), scam::import::Error>(())
//! ```

mod changes;
mod in_place;
mod makefiles;
mod neighbours;

use std::path::{Path, PathBuf};

use scam_import::{Recorder, Translation, UnknownName};
use scam_modules::{TEST_SUFFIX, is_test};
use serde::Serialize;

use self::{
    changes::Changes,
    makefiles::{Makefiles, plan_of},
};
use crate::plan::{self, Difference, Invocation, Warning};

const NO_PLAN: &str = "the makefile has no targets, so there is no plan to compare; to have one \
    compared, give -f the makefile that has the goals, and --from the file that has the functions";

/// What to import, and how far to go.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The `.scm` file to write. It must not exist.
    pub output: PathBuf,
    /// The functions to translate, with those that they call. With none, it is all.
    pub names: Vec<String>,
    /// The files to take functions from. With none, it is the makefiles, and those that they include
    /// from Make's folder or below it.
    pub from: Vec<PathBuf>,
    /// Also plan the goals, and write tests from the calls that are made.
    pub record: bool,
    /// Also build the library, and have the makefiles include it in place of the definitions.
    pub in_place: bool,
    /// Make's command line. Without `record` and `in_place`, nothing of the makefile runs.
    pub invocation: Invocation,
}

impl Request {
    /// A request to translate all the functions of the makefile in the current folder.
    pub fn new(output: impl Into<PathBuf>) -> Request {
        Request {
            output: output.into(),
            names: Vec::new(),
            from: Vec::new(),
            record: false,
            in_place: false,
            invocation: Invocation::default(),
        }
    }
}

/// What [`import`] did.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The functions of the library.
    pub translated: Vec<Translated>,
    /// The functions that stay in Make.
    pub left: Vec<Left>,
    /// How many tests were recorded.
    pub tests: usize,
    /// The files that were created.
    pub written: Vec<String>,
    /// The makefiles that now include the library.
    pub edited: Vec<String>,
    /// Whether the plans before and after were compared, and are the same.
    pub compared: bool,
    /// How the plan would have changed. If there is any, no file was created or changed.
    pub differences: Vec<Difference>,
    /// What was said while the makefile was read.
    pub warnings: Vec<Warning>,
}

/// A function of the library.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Translated {
    /// Its name, in Make and in SCAM.
    pub name: String,
    /// The makefile that defined it, as Make would name it.
    pub file: String,
    /// The line of that definition, from 1.
    pub line: u32,
}

/// A function that stays in Make.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Left {
    /// Its name.
    pub name: String,
    /// The makefile that defines it, as Make would name it.
    pub file: String,
    /// The line of that definition before any edit, from 1.
    pub line: u32,
    /// Why it stays.
    pub reason: String,
    /// Whether that is because it is a template of rules.
    pub template: bool,
}

/// Why nothing was imported. No file has been created or changed, unless the message says so.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The makefile, as it is, cannot be read or planned.
    #[error(transparent)]
    Unreadable(#[from] plan::Error),
    /// What was asked cannot be done, or not safely.
    #[error("{0}")]
    Refused(String),
    /// The library could not be built, or a file could not be written.
    #[error(transparent)]
    Failed(#[from] crate::Error),
}

/// Translates functions of a makefile into a library that does exactly what they did.
pub fn import(request: &Request) -> Result<Report, Error> {
    let outputs = Outputs::new(request)?;
    let mut report = Report::default();
    let makefiles = Makefiles::read(request, &mut report.warnings)?;
    let translation =
        scam_import::translate(&makefiles.texts, &request.names).map_err(|UnknownName(name)| {
            Error::Refused(format!("`{name}` is not defined in {}", makefiles.describe()))
        })?;
    report.list(&translation, &makefiles);
    if request.in_place && translation.translated.is_empty() {
        return Ok(report);
    }

    if request.in_place && makefiles.plan.is_none() {
        report.warnings.push(Warning::new(None, NO_PLAN));
    }

    let tests = request.record.then(|| record(&translation, &makefiles, &outputs)).transpose()?;
    let mut changes = Changes::default();
    changes.create(&outputs.source, translation.source.as_bytes())?;
    if let Some((text, _)) = &tests {
        changes.create(&outputs.test, text.as_bytes())?;
    }
    if request.in_place {
        report.differences = in_place::swap(&translation, &makefiles, &outputs, &mut changes)?;
    }
    if report.differences.is_empty() {
        report.compared = request.in_place && makefiles.plan.is_some();
        report.tests = tests.map_or(0, |(_, count)| count);
        (report.written, report.edited) = changes.keep();
    } else {
        drop(changes);
        report.warnings.extend(in_place::unsteadiness(&makefiles));
    }
    Ok(report)
}

impl Report {
    fn list(&mut self, translation: &Translation, makefiles: &Makefiles) {
        let file = |index: usize| makefiles.texts[index].name.clone();
        for function in &translation.translated {
            let (name, line) = (function.name.clone(), function.line);
            self.translated.push(Translated { name, file: file(function.file), line });
        }
        if translation.translated.is_empty()
            && translation.left.is_empty()
            && let Some(name) = makefiles.other_with_functions()
        {
            let message = format!("{name} has functions; to take them, choose it with --from");
            self.warnings.push(Warning::new(None, message));
        }
        if let Some((index, line)) = translation.count_left {
            let message = format!(
                "{}:{line} asks whether an argument was passed, and the library may define 1 to 9 \
                as empty variables",
                file(index)
            );
            self.warnings.push(Warning::new(None, message));
        }
        for function in &translation.left {
            self.left.push(Left {
                name: function.name.clone(),
                file: file(function.file),
                line: function.line,
                reason: function.reason.clone(),
                template: function.is_template,
            });
        }
    }
}

struct Outputs {
    source: PathBuf,
    test: PathBuf,
    library: PathBuf,
}

impl Outputs {
    fn new(request: &Request) -> Result<Outputs, Error> {
        let source = request.output.clone();
        let name = source.file_name().and_then(|it| it.to_str()).unwrap_or_default();
        let stem =
            name.strip_suffix(".scm").filter(|it| !it.is_empty() && !is_test(Path::new(name)));
        let stem = stem.ok_or_else(|| {
            let name = source.display();
            Error::Refused(format!("the output must be NAME.scm, and not a test; {name} is not"))
        })?;
        let test = source.with_file_name(format!("{stem}{TEST_SUFFIX}"));
        let library = source.with_extension("mk");
        let to_write = [(&source, true), (&test, request.record), (&library, request.in_place)];
        match to_write.iter().find(|(path, is_written)| *is_written && exists(path)) {
            Some((path, _)) => Err(changes::already_exists(path)),
            None => Ok(Outputs { source, test, library }),
        }
    }
}

/// A link that leads nowhere counts.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The text of the test, and how many tests it has.
fn record(
    translation: &Translation,
    makefiles: &Makefiles,
    outputs: &Outputs,
) -> Result<(String, usize), Error> {
    let recorder = Recorder::new(translation);
    let answer = plan::ask(makefiles.invocation.clone(), |planner| {
        planner.engine().set_hooks(Some(Box::new(recorder.clone())));
        plan_of(planner)
    });
    answer.result?;
    Ok(recorder.tests(&outputs.source.file_name().unwrap_or_default().to_string_lossy()))
}
