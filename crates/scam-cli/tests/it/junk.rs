//! Every function of the library comes to an end, whatever it is given. On Make, one that does not
//! hangs the user's build or crashes it.

use scam::{Edition, ManualPage, Options, Project, Symbol, SymbolKind, TargetKind};
use scam_engine::{ErrorKind, Limits};
use scam_run::Runner;

/// The limit on the engine's steps. A right answer for arguments this small takes a fraction of it.
const STEPS: u64 = 3_000_000;

/// How many random lists of arguments each function gets, besides those that repeat one value.
const ROUNDS: usize = 200;

const JUNK: &[&str] = &[
    "", " ", "\n", "x", "0", "00", "1", "3", "9", "-", "-1", "-9", "1.5", "1e", "3-beta", "a99",
    "1 2", "a b c", "!", "!.", "!=", "%", "\\", "(", ")", "[a", "\"", "*", "/", "..", ",", "é",
    "-0", ".5", "0.0", "1e-3", "1 -1", "a!=1 b", "!:x", "$", "\t",
];

/// The functions that loop until a function that they are given says to stop, which junk never
/// does. They show that the test can detect an endless loop.
const LOOPS: &[&str] = &["while"];

#[test]
fn every_function_ends_on_junk() {
    let mut project = Project::in_memory(Options::from_env()).unwrap();
    let (mut tried, mut faults) = (0, Vec::new());
    for edition in [Edition::Three, Edition::One] {
        let pages = project.manual(edition).unwrap();
        for page in pages.iter().filter(|page| page.module.edition == edition) {
            let functions: Vec<_> = page.module.exports.iter().filter(|it| is_tried(it)).collect();
            let program = callers(&mut project, page, &functions);
            for (number, function) in functions.iter().enumerate() {
                let found = endless_arguments(&program, number, function);
                if found.is_some() != LOOPS.contains(&function.name.as_str()) {
                    let module = &page.title;
                    faults.push(format!(
                        "{} of {module}, edition {edition}: {found:?}",
                        function.name
                    ));
                }
            }
            tried += functions.len();
        }
    }
    assert!(tried > 300, "only {tried} functions were found");
    assert!(faults.is_empty(), "the arguments on which these do not end:\n{}", faults.join("\n"));
}

fn is_tried(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Function | SymbolKind::Macro)
}

/// How many arguments to call `function` with. A rest parameter gets two.
fn argument_count(function: &Symbol) -> usize {
    function.arity.map_or(0, |arity| arity.max.unwrap_or(arity.min + 2)).min(8)
}

/// A program in which the Make function `junk-N` passes its arguments to the Nth of `functions`.
fn callers(project: &mut Project, page: &ManualPage, functions: &[&Symbol]) -> Vec<u8> {
    let edition = page.module.edition;
    let flag = if edition == Edition::One { "&global" } else { "&native" };
    let mut source = String::new();
    if page.title != "prelude" {
        source += &format!("(require \"{}\")\n", page.title);
    }
    for (number, function) in functions.iter().enumerate() {
        let arguments: String = (0..argument_count(function)).map(|n| format!(" a{n}")).collect();
        source +=
            &format!("(define (junk-{number}{arguments}) {flag} ({}{arguments}))\n", function.name);
    }
    project.set_file("scam.toml", format!("edition = {edition}"));
    project.set_file("main.scm", source);
    let program = project.compile("main.scm", TargetKind::Executable);
    program.unwrap_or_else(|error| panic!("{}: {error}", page.title))
}

/// The first list of arguments that takes a function past a limit. Any other error counts as coming
/// to an end.
fn endless_arguments(
    program: &[u8],
    number: usize,
    function: &Symbol,
) -> Option<Vec<&'static str>> {
    // The engine can start no command and write no file, and runs the text that Make would run.
    let runner = Runner {
        sandboxed: true,
        capture_output: true,
        no_natives: true,
        limits: Limits { steps: Some(STEPS), depth: 10_000, memory: 64 << 20 },
        ..Runner::default()
    };
    let mut engine = runner.engine();
    engine.discard_warnings();
    engine.read(program).unwrap();

    let count = argument_count(function);
    // Seeding by name keeps a function's arguments the same when others are added.
    let mut random = fastrand::Rng::with_seed(function.name.bytes().map(u64::from).sum());
    let mut pick = || (0..count).map(|_| JUNK[random.usize(..JUNK.len())]).collect::<Vec<_>>();
    let mixed = std::iter::repeat_with(&mut pick).take(ROUNDS * count.saturating_sub(1));
    JUNK.iter().map(|&value| vec![value; count]).chain(mixed).find(|arguments| {
        let arguments: Vec<&[u8]> = arguments.iter().map(|it| it.as_bytes()).collect();
        let result = engine.call(format!("junk-{number}").as_bytes(), &arguments);
        engine.take_output();
        result.is_err_and(|it| {
            matches!(it.kind, ErrorKind::Steps | ErrorKind::Depth | ErrorKind::Memory)
        })
    })
}
