//! Hooks and profiles as the library gives them, and the debugger on a terminal. The commands are in
//! `test-data/cases/debugging.cases`.

use std::{cell::RefCell, rc::Rc, time::Duration};

use bstr::ByteSlice;
use scam::{Control, Hooks, Options, Pause, Project, RunOptions, RuntimeError};

use crate::support::{Sandbox, terminal::Terminal};

#[derive(Default)]
struct Log(Vec<String>);

impl Hooks for Log {
    fn call(&mut self, pause: &mut Pause) -> Control {
        let frame = pause.frame(0).unwrap();
        let arguments = bstr::join(",", &frame.arguments);
        self.0.push(format!("call {} {}", frame.name().unwrap(), arguments.as_bstr()));
        if arguments == b"abort" { Control::Abort } else { Control::Continue }
    }

    fn returned(&mut self, _: &mut Pause, value: &[u8]) -> Control {
        self.0.push(format!("return {}", value.as_bstr()));
        Control::Continue
    }

    fn step(&mut self, pause: &mut Pause) -> Control {
        self.0.push(format!("step {}", pause.location().unwrap()));
        Control::Continue
    }

    fn error(&mut self, _: &mut Pause, error: &RuntimeError) {
        self.0.push(format!("error {error} in {}", error.backtrace[0]));
    }

    fn exit(&mut self, status: Option<u8>) {
        self.0.push(format!("exit {status:?}"));
    }
}

fn project(source: &str) -> Project {
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("a.scm", source);
    project
}

fn events(source: &str) -> String {
    let log = Rc::new(RefCell::new(Log::default()));
    _ = project(source).run_with_hooks("a.scm", &[], &RunOptions::captured(), log.clone());
    log.take().0.join("; ")
}

#[test]
fn hooks_see_calls_steps_and_the_end() {
    assert_eq!(
        events("(define (f x) (if x (f nil) 7))\n(f 1)"),
        "step a.scm:2:1; call f 1; step a.scm:1:15; step a.scm:1:21; \
         call f ; step a.scm:1:15; return 7; exit Some(0)"
    );
    assert_eq!(
        events("(define (f a b c d e g h i j k) (error k))\n(f 1 2 3 4 5 6 7 8 9 \"x y\")"),
        "step a.scm:2:1; call f 1,2,3,4,5,6,7,8,9,x y; step a.scm:1:33; \
         error x y in f at a.scm:1; exit None"
    );
    assert_eq!(
        events("(define (f x) x)\n(f \"abort\")"),
        "step a.scm:2:1; call f abort; exit None"
    );
}

#[test]
fn hooks_leave_no_trace_in_later_builds() {
    let mut project = project("(define (f x) (print x))\n(f 1)");
    let before = project.emit("a.scm", scam::Stage::Make).unwrap();
    let log = Rc::new(RefCell::new(Log::default()));
    project.run_with_hooks("a.scm", &[], &RunOptions::captured(), log).unwrap();
    assert_eq!(project.emit("a.scm", scam::Stage::Make).unwrap(), before);
}

/// The clock is read once for each event, so these sums are exact however long anything takes.
#[test]
fn the_times_of_a_profile_add_up_and_recursion_counts_once() {
    let source = r#"(define (leaf) (words "a b"))
                    (define (tree n) (if n (.. (tree (rest n)) (leaf) (tree (rest n)))))
                    (tree "1 2 3")"#;
    let profile = project(source).profile("a.scm", &[], &RunOptions::captured()).unwrap();
    let entry = |name| {
        let mut entries = profile.entries.iter();
        entries.find(|it| it.function.as_ref().map(|it| &*it.name) == name).unwrap()
    };
    let (top, tree, leaf) = (entry(None), entry(Some("tree")), entry(Some("leaf")));
    assert_eq!(tree.total_time, tree.self_time + leaf.self_time);
    assert_eq!(top.total_time, top.self_time + tree.total_time);
    assert_eq!(top.total_time, profile.stacks.iter().map(|it| it.time).sum::<Duration>());
    assert_eq!(profile.stacks.iter().map(|it| it.entries.len()).collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn the_debugger_takes_commands_and_ctrl_c_from_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "(define (spin x) (spin x))\n(print \"go\" \"ing\")\n(spin 555)");
    let mut command = sandbox.command("scam");
    command.args(["debug", "a.scm"]);
    let mut terminal = Terminal::spawn(command);
    terminal.wait_for("(debug) ").press("b spin\r").wait_for("on spin").wait_for("(debug) ");
    terminal.press("c\r").wait_for("(spin 555)").wait_for("(debug) ");
    terminal.press("(+ x 1)\r").wait_for("556\r\n").wait_for("(debug) ");
    assert_eq!(terminal.press("\x04").status(), Some(0));

    let mut command = sandbox.command("scam");
    command.args(["debug", "a.scm"]);
    let mut terminal = Terminal::spawn(command);
    terminal.wait_for("(debug) ").press("c\r").wait_for("going").interrupt();
    assert_eq!(
        terminal.wait_for("Interrupted").wait_for("(debug) ").press("q\r").status(),
        Some(0)
    );
}

#[test]
fn the_debugger_says_what_is_not_defined_yet() {
    let sandbox = Sandbox::new();
    sandbox
        .write("scam.toml", "edition = 3")
        .write("a.scm", "(print 1)\n(define (f) 42)\n(print (f))");
    let output = sandbox.sh("printf '%s\\n' '(f)' 'break 3' continue '(f)' | scam debug a.scm");
    assert_eq!(output.stderr.matches("`f` is not defined yet").count(), 1, "{output}");
    assert!(output.success().contains("42"), "{output}");
}
