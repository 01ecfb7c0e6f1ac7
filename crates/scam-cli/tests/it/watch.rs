//! `scam watch`.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Sandbox;

/// How long to wait for output. Only a missed change takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

const MAIN: &str = r#"(require "lib/word.scm") (define (main args) (print "said " word args))"#;

fn word(text: &str) -> String {
    format!("(define word &public \"{text}\")")
}

#[test]
fn it_runs_the_program_again_however_a_file_is_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", MAIN).write("lib/word.scm", word("first"));
    let watch = Watch::start(&sandbox, &["main.scm", "!"]);
    watch.round("said first!");

    sandbox.write("lib/word.scm", word("in place"));
    watch.round("said in place!");

    for text in ["renamed", "renamed again"] {
        sandbox.write("lib/.word.swp", word(text));
        fs::rename(sandbox.path("lib/.word.swp"), sandbox.path("lib/word.scm")).unwrap();
        watch.round(&format!("said {text}!"));
    }

    fs::rename(sandbox.path("lib"), sandbox.path("old")).unwrap();
    sandbox.write("lib/word.scm", word("new folder"));
    watch.round("said new folder!");
    sandbox.write("lib/word.scm", word("still watched"));
    watch.round("said still watched!");
}

#[test]
fn it_outlives_errors_and_finds_files_that_appear() {
    let sandbox = Sandbox::new();
    let watch = Watch::start(&sandbox, &["main.scm"]);
    watch.round("cannot read main.scm");
    sandbox.write("main.scm", MAIN);
    watch.round("there is no module \"lib/word.scm\"");
    sandbox.write("lib/word.scm", "(define word &public (error \"at run time\"))");
    watch.round("error: at run time");
    sandbox.write("lib/word.scm", word("mended"));
    watch.round("said mended");
    sandbox.write("lib/word-q.scm", "(define (main _) 1)");
    watch.round("the test lib/word-q.scm failed");
    fs::remove_file(sandbox.path("lib/word-q.scm")).unwrap();
    watch.round("said mended");
}

#[test]
fn without_a_file_it_builds_the_project_and_runs_its_program() {
    let sandbox = Sandbox::new();
    sandbox.scam(&["new", "."]).success();
    let watch = Watch::start(&sandbox, &[]);
    watch.round("build/hello.o");
    sandbox.write("main.scm", "(print \"changed\")");
    watch.round("changed");
    assert_eq!(sandbox.sh("test -f lib.mk && bin/main").success(), "changed\n");
}

#[test]
fn it_follows_a_path_package_from_before_that_exists() {
    let sandbox = Sandbox::new();
    sandbox.write("app/scam.toml", "edition = 3\n[dependencies]\nwords = { path = '../words' }");
    sandbox.write("app/main.scm", r#"(require "words") (print "said " word)"#);
    let watch = Watch::start(&sandbox, &["app/main.scm"]);
    watch.round("the package `words` is missing");
    sandbox.write("new/scam.toml", "edition = 3").write("new/lib.scm", word("first"));
    fs::rename(sandbox.path("new"), sandbox.path("words")).unwrap();
    watch.round("said first");
    sandbox.write("words/lib.scm", word("second"));
    watch.round("said second");
}

#[test]
fn with_an_output_it_builds() {
    let sandbox = Sandbox::new();
    sandbox.write("main.scm", MAIN).write("lib/word.scm", word("first"));
    let watch = Watch::start(&sandbox, &["main.scm", "-o", "main", "--depfile", "main.d"]);
    watch.round("compiling main.scm");
    assert_eq!(sandbox.sh("./main").success(), "said first\n");
    assert!(sandbox.read("main.d").starts_with(b"main: \\\n  lib/word.scm"));

    sandbox.write("new", word("second"));
    fs::rename(sandbox.path("new"), sandbox.path("lib/word.scm")).unwrap();
    assert_eq!([watch.line(), watch.line()], ["compiling lib/word.scm", "watching for changes"]);
    assert_eq!(sandbox.sh("./main").success(), "said second\n");
}

#[test]
fn saving_stops_a_program_that_is_still_running() {
    const ENDLESS: &str =
        r#"(define (spin) (spin)) (define (main _) (shell "echo spinning >&9") (spin))"#;
    for flags in [&[][..], &["--make"]] {
        let sandbox = Sandbox::new();
        sandbox.write("main.scm", ENDLESS);
        let mut watch = Watch::start(&sandbox, &[flags, &["main.scm"]].concat());
        watch.expect("spinning");
        sandbox.write("main.scm", r#"(define (main _) (print "ended") 3)"#);
        watch.round("the program ended with status 3");

        kill_process(Pid::from_child(&watch.child), Signal::TERM).unwrap();
        assert!(!watch.child.wait().unwrap().success());
    }
}

#[test]
fn it_follows_the_files_of_macros_and_tests() {
    let sandbox = Sandbox::new();
    let look = r#"(require "parse") (require "io")
        (defmacro (look forms) (PString 0 (.. (read-file "data/word") (wildcard "parts/*"))))"#;
    sandbox.write("look.scm", look).write("data/word", "first").write("data/status", "0");
    sandbox.write("main.scm", r#"(require "look.scm") (print "said " (look))"#);
    sandbox.write("main-q.scm", r#"(require "io") (define (main _) (read-file "data/status"))"#);
    let watch = Watch::start(&sandbox, &["main.scm"]);
    watch.round("said first");
    let changes = [
        ("data/word", "second ", "said second"),
        ("parts/a", "", "said second parts/a"),
        ("data/status", "1", "the test main-q.scm failed"),
        ("data/status", "0", "said second"),
    ];
    for (file, text, printed) in changes {
        sandbox.write(file, text);
        watch.round(printed);
    }
}

#[test]
fn it_watches_a_folder_that_was_empty_when_it_appeared() {
    let sandbox = Sandbox::new();
    let look = r#"(require "parse") (defmacro (look forms) (PString 0 (wildcard "parts/*/*.c")))"#;
    sandbox.write("look.scm", look);
    sandbox
        .write("main.scm", r#"(require "look.scm") (require "lib/word.scm") (print word (look))"#);
    let watch = Watch::start(&sandbox, &["main.scm"]);
    watch.round("there is no module");
    let changes = [
        ("lib", "lib/word.scm", "said "),
        ("parts/a", "parts/a/1.c", "said parts/a/1.c"),
        ("parts/b", "parts/b/2.c", "said parts/a/1.c parts/b/2.c"),
    ];
    for (folder, file, printed) in changes {
        fs::create_dir_all(sandbox.path(folder)).unwrap();
        // The pause lets `scam` see the folder while that is empty. The test passes without it too.
        thread::sleep(Duration::from_millis(300));
        sandbox.write(file, word("said "));
        watch.round(printed);
    }
}

#[test]
fn only_a_real_change_stops_the_program() {
    let sandbox = Sandbox::new();
    let meddle = "touch . .. main.scm; chmod u+x .; echo >notes.txt; sleep 0.3";
    sandbox.write("main.scm", format!("(shell \"{meddle}\") (print \"undisturbed\")"));
    let watch = Watch::start(&sandbox, &["main.scm"]);
    watch.round("undisturbed");
    if let Ok(descriptors) = fs::read_dir(format!("/proc/{}/fdinfo", watch.child.id())) {
        let lines = descriptors.flatten().flat_map(|it| fs::read_to_string(it.path()));
        assert!(lines.collect::<String>().matches("inotify wd:").count() <= 1);
    }
}

struct Watch {
    child: Child,
    /// The lines of standard output and standard error together.
    lines: Receiver<String>,
}

impl Watch {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Watch {
        let (reader, writer) = std::io::pipe().unwrap();
        let child = (sandbox.command("scam").arg("watch").args(arguments))
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Watch { child, lines }
    }

    #[track_caller]
    fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).expect("no more output")
    }

    #[track_caller]
    fn expect(&self, text: &str) {
        while !self.line().contains(text) {}
    }

    /// Waits for a build or run that prints `text`, and for its end.
    #[track_caller]
    fn round(&self, text: &str) {
        self.expect(text);
        self.expect("watching for changes");
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        // Unlike `Child::kill`, SIGTERM lets `scam` stop a Make that it has started.
        if let Ok(None) = self.child.try_wait() {
            _ = kill_process(Pid::from_child(&self.child), Signal::TERM);
            _ = self.child.wait();
        }
    }
}
