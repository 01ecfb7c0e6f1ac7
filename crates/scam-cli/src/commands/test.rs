//! `scam test`.

mod junit;
mod worker;

use std::{
    collections::BTreeMap,
    io,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::{Context, bail, ensure};

use self::worker::{Case, Suite};
use super::print;
use crate::{args::Common, output::write_beside_sources, signals, sources};

#[derive(clap::Args)]
pub(crate) struct Test {
    /// Tests, modules that have one, or folders to search [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests that have TEXT in their name, or in their file's path
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// Also write the results to FILE, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run this many files at a time [default: one for each core]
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

pub(super) fn run(args: Test) -> anyhow::Result<u8> {
    if let Some(file) = &args.worker {
        return worker::run_here(file, args.filter_for(file).is_some(), args.common.clone());
    }
    let paths = args.paths.iter().map(|path| test_for(path)).collect::<Result<Vec<_>, _>>()?;
    let files = sources::find(&paths, sources::TEST_SUFFIX)?;
    signals::catch_termination();
    let suites = args.run_all(&files)?;
    if let Some(status) = signals::status() {
        return Ok(status);
    }
    if let Some(path) = &args.junit {
        write_beside_sources(path, junit::report(&suites).as_bytes())?;
    }

    let cases = || suites.iter().flat_map(|suite| suite.cases.iter().map(move |it| (suite, it)));
    if let Some(filter) = args.filter.filter(|_| cases().next().is_none()) {
        bail!("no test has `{filter}` in its name or its path");
    }
    let failures = cases().filter(|(_, case)| case.failure.is_some());
    let failures: Vec<_> = failures.map(|(suite, it)| format!("  {}\n", suite.title(it))).collect();
    if !failures.is_empty() {
        print(format!("Failures:\n{}", failures.concat()))?;
    }
    print(format!("{} passed, {} failed\n", cases().count() - failures.len(), failures.len()))?;
    Ok(u8::from(!failures.is_empty()))
}

impl Test {
    /// The text that the name of a test in `file` must hold for it to run, or `None` if all are to
    /// run.
    fn filter_for(&self, file: &Path) -> Option<&str> {
        self.filter.as_deref().filter(|text| !file.to_string_lossy().contains(text))
    }

    /// Runs the files in parallel. It reports them in the given order, each as soon as those before
    /// it have ended.
    fn run_all(&self, files: &[PathBuf]) -> anyhow::Result<Vec<Suite>> {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok());
        let next = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, jobs.map_or(1, usize::from).min(files.len()))
            {
                scope.spawn(move || {
                    while let index = next.fetch_add(1, Ordering::Relaxed)
                        && let Some(file) = files.get(index)
                        && signals::status().is_none()
                        && sender.send((index, Suite::run(file, self.filter_for(file)))).is_ok()
                    {
                    }
                });
            }
            let (mut waiting, mut suites) = (BTreeMap::new(), Vec::new());
            for (index, result) in results.into_iter().take_while(|_| signals::status().is_none()) {
                waiting.insert(index, result);
                while let Some(result) = waiting.remove(&suites.len()) {
                    let file = &files[suites.len()];
                    let suite = result.with_context(|| format!("cannot run {}", file.display()))?;
                    suite.cases.iter().try_for_each(|case| self.report(&suite, case))?;
                    suites.push(suite);
                }
            }
            Ok(suites)
        })
    }

    fn report(&self, suite: &Suite, case: &Case) -> io::Result<()> {
        match &case.failure {
            Some(reason) => print(format!("FAILED {} ({reason})\n", suite.title(case)))?,
            None if self.common.quiet => {}
            None => print(format!("ok     {}\n", suite.title(case)))?,
        }
        if !case.output.is_empty() && (self.show_output || case.failure.is_some()) {
            print(&case.output)?;
            print(if case.output.ends_with(b"\n") { "\n" } else { "\n\n" })?;
        }
        Ok(())
    }
}

/// The test file that `path` means. A module stands for the test beside it.
fn test_for(path: &Path) -> anyhow::Result<PathBuf> {
    let name = path.display();
    ensure!(
        path.exists() || path.extension().is_some(),
        "cannot read {name}: there is no such file or folder\n\
         help: to choose tests by name, write `--filter '{name}'`"
    );
    if !path.is_file() || sources::is_test(path) {
        return Ok(path.to_owned());
    }
    let mut test = path.with_extension("").into_os_string();
    test.push(sources::TEST_SUFFIX);
    if !Path::new(&test).is_file() {
        ensure!(!scam::has_makefile_name(path), "{name} is a makefile, not SCAM source");
        bail!("{name} has no test {}", test.display());
    }
    Ok(test.into())
}
