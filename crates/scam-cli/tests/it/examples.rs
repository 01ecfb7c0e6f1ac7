//! The programs in `examples/` work on every back end. `docs.rs` runs the commands in their README.

mod c_project;

use std::{
    fs::File,
    time::{Duration, SystemTime},
};

use crate::support::{Backend, Output, Sandbox, run};

#[test]
fn calc() {
    for sandbox in copies("calc", Backend::all()) {
        let calc = Program::build(&sandbox);
        assert_eq!(
            calc.run(&["--digits", "6", "x = 2 + 1", "(1 - x)^3 / -x", "2^-1", "sqrt(x)"])
                .success(),
            "(1 - x)^3 / -x = 2.66667\n2^-1 = 0.5\nsqrt(x) = 1.73205\n"
        );
        assert_eq!(calc.run(&["1 +"]).failure(), "calc: cannot read `1 +`\n");
        assert_eq!(calc.run(&["2 * y"]).failure(), "calc: unknown name `y`\n");
        assert_eq!(calc.run(&["--digits"]).failure(), "calc: --digits needs a value\n");
    }
}

#[test]
fn interpolate() {
    for sandbox in copies("interpolate", Backend::all()) {
        assert_eq!(
            Program::build(&sandbox).run(&[]).success(),
            "3 apples at 0.4 cost 1.20\n2 loaves at 2.35 cost 4.70\n"
        );
    }
}

#[test]
fn interpolate_reports_a_bad_template_at_the_call() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/interpolate");
    for (template, message) in [("{a", "never closed"), ("{a b}", "one expression"), ("{a}", "`a`")]
    {
        sandbox
            .write("bad.scm", format!("(require \"interpolate.scm\")\n(interpolate {template:?})"));
        let output = sandbox.scam(&["--quiet", "bad.scm"]);
        assert!(
            output.failure().contains("bad.scm:2") && output.stderr.contains(message),
            "{output}"
        );
    }
}

#[test]
fn line_count() {
    for sandbox in copies("line-count", Backend::all()) {
        sandbox.write("a b.c", "// why\n\nint a;\nint b;\n").write("Makefile", "# what\nall:\n");
        let line_count = Program::build(&sandbox);
        assert_eq!(
            line_count.run(&["a b.c", "Makefile"]).success(),
            concat!(
                "    code comment   blank\n",
                "       2       1       1  a b.c\n",
                "       1       1       0  Makefile\n",
                "       3       2       1  total\n",
            )
        );
        assert_eq!(line_count.run(&["gone"]).failure(), "line-count: cannot find gone\n");
    }
}

#[test]
fn build_matrix() {
    for sandbox in copies("build-matrix", Backend::makes()) {
        assert_eq!(make(&sandbox, "-s").lines().count(), 4);
        assert_eq!(
            make(&sandbox, "macos-arm64-release SDKS='1.9.12 1.9.4 2.0 1.8'"),
            "sdk-1.9.12/cc --target=arm64-macos -O2 -o macos-arm64-release/app app.c\n"
        );
    }
}

#[test]
fn config_header_is_made_again_when_an_included_file_changes() {
    for sandbox in copies("config-header", Backend::makes()) {
        let header = || String::from_utf8(sandbox.read("build/config.h")).unwrap();
        assert!(make(&sandbox, "").contains("scam template"));
        assert!(header().contains("#define VERSION \"1.4.0\"\n"), "{}", header());
        assert!(header().contains("/* #undef HAVE_TLS */\n"), "{}", header());
        assert_eq!(make(&sandbox, "").matches("scam template").count(), 0);

        sandbox.write("version.in", "%[define version 2.0]");
        make_newest(&sandbox, "version.in");
        make(&sandbox, "FEATURES=TLS");
        assert!(header().contains("#define VERSION \"2.0\"\n"), "{}", header());
        assert!(header().contains("#define HAVE_TLS 1\n"), "{}", header());
    }
}

fn copies(example: &str, backends: Vec<Backend>) -> impl Iterator<Item = Sandbox> {
    backends.into_iter().map(move |backend| {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy(format!("examples/{example}"));
        sandbox
    })
}

/// An example's `main.scm`, to be run more than once.
struct Program<'a> {
    sandbox: &'a Sandbox,
    command: std::process::Command,
}

impl Program<'_> {
    fn build(sandbox: &Sandbox) -> Program<'_> {
        let command = sandbox.prepare("main.scm", &[]).unwrap_or_else(|built| panic!("{built}"));
        Program { sandbox, command }
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let mut command = self.sandbox.command(self.command.get_program());
        run(command.args(self.command.get_args()).args(arguments), b"")
    }
}

/// What a run of Make prints. It must succeed with no warning.
#[track_caller]
fn make(sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.sh(&format!("make --warn-undefined-variables {arguments}"));
    assert_eq!(output.stderr, "");
    output.success()
}

/// Touches `name` by making the other files older, which works however coarse the clock is.
fn make_newest(sandbox: &Sandbox, name: &str) {
    let past = SystemTime::now() - Duration::from_secs(60);
    for entry in walkdir::WalkDir::new(sandbox.path("")).into_iter().map(Result::unwrap) {
        let age = Duration::from_secs(if entry.path() == sandbox.path(name) { 0 } else { 60 });
        File::open(entry.path()).unwrap().set_modified(past - age).unwrap();
    }
}
