//! Runs one file of tests, and finds out how each of them ended.
//!
//! A file runs in a `scam` process of its own. Nothing less keeps apart what tests, and the
//! commands that they start, write to standard error. The `test` module writes a separator in that
//! output where each named test starts and ends; its `test/run.scm` describes the variables that
//! steer it.

use std::{
    env,
    ffi::OsString,
    io::{self, Read, Seek},
    path::{Path, PathBuf},
    process::{self, Command, ExitStatus, Stdio},
    time::{Duration, Instant},
};

use bstr::ByteSlice;
use scam_run::wait_or_terminate;

use crate::{args::Common, commands::open, signals, sources};

/// The results of one file.
pub(super) struct Suite {
    pub(super) file: PathBuf,
    pub(super) cases: Vec<Case>,
    pub(super) time: Duration,
}

pub(super) struct Case {
    /// The name of the test, or `None` for the file as a whole: it has no named tests, or it failed
    /// outside them.
    pub(super) name: Option<String>,
    /// The file and the line of a named test.
    place: Option<String>,
    /// Why the test failed, if it did.
    pub(super) failure: Option<String>,
    /// The test's standard output and standard error, in the order in which they were written.
    pub(super) output: Vec<u8>,
    pub(super) time: Duration,
}

/// What a worker has printed, and when.
struct Log {
    output: Vec<u8>,
    /// How long the output was at each of some times, counted from the worker's start.
    lengths: Vec<(u64, Duration)>,
    time: Duration,
}

impl Log {
    /// When the byte at `offset` was first seen.
    fn time_at(&self, offset: usize) -> Duration {
        let seen = self.lengths.partition_point(|&(length, _)| length <= offset as u64);
        self.lengths.get(seen).map_or(self.time, |&(_, time)| time)
    }
}

impl Suite {
    /// Runs the tests of `file`, or with a `filter` only the named ones that match it.
    pub(super) fn run(file: &Path, filter: Option<&str>) -> io::Result<Suite> {
        let (started, separator) = (Instant::now(), format!("scam-test-{}:", process::id()));
        let mut cases: Vec<Case> = Vec::new();
        loop {
            let (status, log) = run_apart(file, &separator, filter, cases.len() + 1)?;
            let mut last = read_cases(&log, &separator, &mut cases);
            last.failure = (!status.success()).then(|| status.to_string());
            if last.name.is_some() {
                // Make cannot go on after a fatal error, so the remaining tests need a new process.
                last.failure.get_or_insert_with(|| "it ended the program".to_owned());
                if let Some(place) = &last.place {
                    last.output.extend(format!("  in the test at {place}\n").bytes());
                }
                cases.push(last);
                if signals::status().is_none() {
                    continue;
                }
            } else if last.failure.is_some() || cases.is_empty() && filter.is_none() {
                cases.push(last);
            } else if let Some(case) = cases.last_mut() {
                case.output.extend(last.output);
            }
            return Ok(Suite { file: file.to_owned(), cases, time: started.elapsed() });
        }
    }

    pub(super) fn title(&self, case: &Case) -> String {
        let name = case.name.as_ref().map(|name| format!(": {name}"));
        format!("{}{}", self.file.display(), name.unwrap_or_default())
    }
}

/// Runs `file` in this process, which is its worker. If only named tests are wanted, a file that
/// can have none is not run.
pub(super) fn run_here(file: &Path, only_named: bool, mut common: Common) -> anyhow::Result<u8> {
    common.quiet = true;
    let mut project = open(&common, None)?;
    project.fetch_packages(file.with_file_name(""))?;
    if !project.has_own_edition(file)? {
        sources::include(&mut project, &[file.to_owned()])?;
    }
    if only_named {
        let modules = project.dependency_graph(file)?.modules;
        if !modules.iter().any(|it| it.is_bundled && it.path.ends_with("test.scm")) {
            return Ok(0);
        }
    }
    Ok(project.test(file, &common.run_options())?.status)
}

/// Adds the tests that have ended to `cases`, each with what was printed since the one before. Gives
/// the rest of `log`, which has a name if a test had started in it.
fn read_cases(log: &Log, separator: &str, cases: &mut Vec<Case>) -> Case {
    let mut parts = log.output.split_str(separator);
    let unnamed = |output: &[u8]| Case {
        name: None,
        place: None,
        failure: None,
        output: output.to_vec(),
        time: Duration::ZERO,
    };
    let mut case = unnamed(parts.next().unwrap_or_default());
    let mut started = Duration::ZERO;
    for (offset, part) in log.output.find_iter(separator).zip(parts) {
        let now = log.time_at(offset);
        let (event, printed) = part.split_once_str("\n").unwrap_or((part, b""));
        if let Some(name) = event.strip_prefix(b" start ") {
            case.name = Some(name.to_str_lossy().into_owned());
            case.output.extend(printed);
            started = now;
        } else if let Some(place) = event.strip_prefix(b" at ") {
            case.place = Some(place.to_str_lossy().into_owned());
            case.output.extend(printed);
        } else if event == b" pass" || event == b" fail" {
            case.failure = (event == b" fail").then(|| "a check failed".to_owned());
            (case.time, started) = (now - started, now);
            cases.push(std::mem::replace(&mut case, unnamed(printed)));
        } else {
            // The test has printed the separator itself, as a listing of its environment does.
            case.output.extend([separator.as_bytes(), part].concat());
        }
    }
    Case { time: log.time - started, ..case }
}

fn run_apart(
    file: &Path,
    separator: &str,
    filter: Option<&str>,
    first: usize,
) -> io::Result<(ExitStatus, Log)> {
    let mut worker = OsString::from("--worker=");
    worker.push(file);
    let mut log = tempfile::tempfile()?;
    let mut command = Command::new(env::current_exe()?);
    // The options of this process, which follow `scam test`, are the worker's too.
    command.arg("test").arg(worker).args(env::args_os().skip(2));
    command.env("SCAM_TEST_MARK", separator).env("SCAM_TEST_FROM", first.to_string());
    command.env("SCAM_TEST_FILTER", filter.unwrap_or_default());
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let (started, mut lengths) = (Instant::now(), Vec::new());
    let status = wait_or_terminate(command.spawn()?, || {
        lengths.extend(log.metadata().map(|it| (it.len(), started.elapsed())));
        signals::status().is_some()
    })?;
    let mut output = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut output)?;
    Ok((status, Log { output, lengths, time: started.elapsed() }))
}
