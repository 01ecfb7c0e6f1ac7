//! Random text must print the same on the engine as on GNU Make.
//!
//! `SCAM_TEST_ROUNDS` runs more batches than the usual one.

use bstr::ByteSlice;
use scam_engine::{Config, Engine, ErrorKind, Limits};

use crate::generate::{Generator, PRELUDE};
use crate::make::{Make, makes_since};

#[test]
fn expressions() {
    compare(Generator::program);
}

#[test]
fn makefile_lines() {
    compare(Generator::fragment);
}

const BATCH: u64 = 1000;
/// The most failing cases of a batch to compare, since each needs a run of Make to itself.
const FAILURES_PER_BATCH: usize = 40;
const END: &str = "\n--end of case--\n";

struct Case {
    seed: u64,
    text: String,
    printed: Vec<u8>,
    error: Option<Vec<u8>>,
}

fn compare(generate: fn(&mut Generator) -> String) {
    // Make 3.81 differs from the engine in too many ways.
    for make in &makes_since((4, 3)) {
        for round in 0..crate::rounds() {
            let cases = (round * BATCH..(round + 1) * BATCH).filter_map(|seed| {
                let text = generate(&mut Generator::new(seed, make.version >= (4, 4)));
                run_on_engine(seed, PRELUDE.to_owned() + &text.replace("@@", &format!("v{seed}")))
            });
            let (failing, passing): (Vec<_>, Vec<_>) = cases.partition(|case| case.error.is_some());
            assert!(passing.len() > BATCH as usize / 2);
            check_on_make(make, &passing);
            failing.chunks(1).take(FAILURES_PER_BATCH).for_each(|case| check_on_make(make, case));
        }
    }
}

/// Runs a case on the engine. Gives nothing for one that would keep Make busy, or crash it.
fn run_on_engine(seed: u64, text: String) -> Option<Case> {
    let limits = Limits { steps: Some(100_000), ..Limits::default() };
    let mut engine = Engine::new(Config { limits, ..crate::config() });
    let error = match engine.read(text.as_bytes()) {
        Ok(()) => None,
        Err(error) if !matches!(error.kind, ErrorKind::Fatal | ErrorKind::Raised) => return None,
        Err(error) => Some(error.message),
    };
    Some(Case { seed, text, printed: engine.take_output(), error })
}

fn check_on_make(make: &Make, cases: &[Case]) {
    let directory = tempfile::tempdir().unwrap();
    let mut makefile = String::new();
    for case in cases {
        makefile += &case.text;
        if case.error.is_none() {
            makefile += &format!("$(info )$(info {})\n", END.trim());
        }
    }
    let output = make.run(directory.path(), makefile.as_bytes(), &crate::config().environment);
    let mut printed = output.stdout.split_str(END);
    let stderr = output.stderr.as_bstr();
    for case in cases {
        let context = format!(
            "seed {}, Make {:?}:\n{}",
            case.seed,
            make.version,
            &case.text[PRELUDE.len()..]
        );
        let last_words = (output.status, stderr.lines().next_back().map(<[u8]>::as_bstr));
        assert_eq!(
            case.printed.as_bstr(),
            printed.next().unwrap_or_default().as_bstr(),
            "{context}{last_words:?}"
        );
        if let Some(message) = &case.error {
            // Make's messages have changed between versions, so only 4.4 must have the same words.
            let wanted = if make.version >= (4, 4) { message } else { &b"***"[..] };
            let is_same = stderr.contains_str(wanted) && !stderr.contains_str("No targets");
            assert!(is_same, "{context}{} is not in {stderr}", message.as_bstr());
        }
    }
}
