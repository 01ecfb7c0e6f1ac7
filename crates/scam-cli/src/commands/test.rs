//! `scam test`.
//!
//! Each test runs in a `scam` process of its own. Nothing less keeps apart what tests, and the
//! commands that they start, write to standard error.

use std::{
    collections::BTreeMap,
    env,
    ffi::OsString,
    io::{self, Read, Seek},
    num::NonZeroUsize,
    path::{Path, PathBuf},
    process::{Command, ExitStatus, Stdio},
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::{Context, ensure};
use scam_build::wait_or_terminate;

use super::{open, print};
use crate::{args::Common, signals, sources};

const SUFFIX: &str = "-q.scm";

#[derive(clap::Args)]
pub(crate) struct Test {
    /// Tests, modules that have one, or folders to search [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run this many at a time [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Also show what the tests that pass print
    #[arg(long)]
    show_output: bool,
    /// Be the process of this one test
    #[arg(long, hide = true)]
    worker: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

struct Finished {
    status: ExitStatus,
    /// Both streams, in the order in which they were written.
    output: Vec<u8>,
}

pub(super) fn run(args: Test) -> anyhow::Result<u8> {
    if let Some(test) = args.worker {
        return run_here(&test, args.common);
    }
    let paths = args.paths.iter().map(|path| test_for(path)).collect::<Result<Vec<_>, _>>()?;
    let tests = sources::find(&paths, SUFFIX)?;
    let jobs = args.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    signals::catch_termination();

    let mut failures = Vec::new();
    run_all(&tests, jobs, |test, Finished { status, mut output }| {
        if !status.success() {
            failures.push(format!("  {}\n", test.display()));
            print(format!("FAILED {} ({status})\n", test.display()))?;
        } else if !args.common.quiet {
            print(format!("ok     {}\n", test.display()))?;
        }
        if !output.is_empty() && (args.show_output || !status.success()) {
            output.extend(if output.ends_with(b"\n") { "\n" } else { "\n\n" }.bytes());
            print(output)?;
        }
        Ok(())
    })?;
    if let Some(status) = signals::status() {
        return Ok(status);
    }
    if !failures.is_empty() {
        print(format!("Failures:\n{}", failures.concat()))?;
    }
    print(format!("{} passed, {} failed\n", tests.len() - failures.len(), failures.len()))?;
    Ok(u8::from(!failures.is_empty()))
}

/// A module stands for the test beside it.
fn test_for(path: &Path) -> anyhow::Result<PathBuf> {
    if !path.is_file() || path.as_os_str().as_encoded_bytes().ends_with(SUFFIX.as_bytes()) {
        return Ok(path.to_owned());
    }
    let mut test = path.with_extension("").into_os_string();
    test.push(SUFFIX);
    ensure!(Path::new(&test).is_file(), "{} has no test {}", path.display(), test.display());
    Ok(test.into())
}

fn run_here(test: &Path, mut common: Common) -> anyhow::Result<u8> {
    common.quiet = true;
    let mut project = open(&common, None)?;
    if !project.has_own_edition(test)? {
        sources::include(&mut project, &[test.to_owned()])?;
    }
    Ok(project.test(test, &common.run_options())?.status)
}

/// Reports the tests in their own order, each as soon as those before it have ended.
fn run_all(
    tests: &[PathBuf],
    jobs: usize,
    mut report: impl FnMut(&Path, Finished) -> io::Result<()>,
) -> anyhow::Result<()> {
    let next = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, jobs.min(tests.len())) {
            scope.spawn(move || {
                while let index = next.fetch_add(1, Ordering::Relaxed)
                    && let Some(test) = tests.get(index)
                    && signals::status().is_none()
                    && sender.send((index, run_apart(test))).is_ok()
                {}
            });
        }
        let (mut waiting, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results.into_iter().take_while(|_| signals::status().is_none()) {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                let test = &tests[due];
                report(test, result.with_context(|| format!("cannot run {}", test.display()))?)?;
                due += 1;
            }
        }
        Ok(())
    })
}

fn run_apart(test: &Path) -> io::Result<Finished> {
    let mut worker = OsString::from("--worker=");
    worker.push(test);
    let mut log = tempfile::tempfile()?;
    let mut command = Command::new(env::current_exe()?);
    // The options of this process, which follow `scam test`, are the worker's too.
    command.arg("test").arg(worker).args(env::args_os().skip(2));
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let status = wait_or_terminate(command.spawn()?, || signals::status().is_some())?;
    let mut output = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut output)?;
    Ok(Finished { status, output })
}
