//! The REPL on a terminal. The conformance cases feed it through pipes.

use crate::support::{Sandbox, terminal::Terminal};

fn start(sandbox: &Sandbox) -> Terminal {
    let mut terminal = Terminal::spawn(sandbox.command("scam"));
    terminal.wait_for("> ");
    terminal
}

#[test]
fn a_snippet_may_span_lines_and_an_error_does_not_end_the_session() {
    let sandbox = Sandbox::new();
    let mut repl = start(&sandbox);
    repl.press("(define (twice x)\r").wait_for("\r\n").wait_for("+ ");
    repl.press("(* 2 x))\r").wait_for("\r\n").wait_for("> ");
    repl.press("(twcie 1)\r").wait_for("did you mean `twice`?").wait_for("> ");
    repl.press("(error (twice 111))\r").wait_for("error: 222").wait_for("> ");
    repl.press("(twice 321)\r").wait_for("642\r\n").wait_for("> ");
    assert_eq!(repl.press("\x04").status(), Some(0));
}

#[test]
fn history_lasts_from_one_run_to_the_next() {
    let sandbox = Sandbox::new();
    let mut first = start(&sandbox);
    first
        .press("(* 111\r")
        .wait_for("\r\n")
        .wait_for("+ ")
        .press("7)\r")
        .wait_for("777\r\n")
        .wait_for("> ");
    assert_eq!(first.press(":q\r").status(), Some(0));
    start(&sandbox).press("\x1b[A").wait_for("111").press("\r").wait_for("777\r\n");
}

#[test]
fn tab_completes_names_that_snippets_have_defined() {
    let sandbox = Sandbox::new();
    let mut repl = start(&sandbox);
    repl.press("(define (quadruple x) (* 4 x))\r").wait_for("\r\n").wait_for("> ");
    repl.press("(quadr\t").wait_for("uple").press(" 111)\r").wait_for("444\r\n");
}

#[test]
fn the_matching_bracket_is_highlighted() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("scam");
    command.env_remove("NO_COLOR");
    Terminal::spawn(command).wait_for("> ").press("(words nil)").wait_for("\x1b[1;34m(");
}

#[test]
fn ctrl_c_stops_an_evaluation_or_drops_a_snippet() {
    let sandbox = Sandbox::new();
    let mut repl = start(&sandbox);
    repl.press("(define kept 555) (define (spin) (spin))\r").wait_for("\r\n").wait_for("> ");
    repl.press("(print (* 111 9)) (spin)\r")
        .wait_for("999\r\n")
        .interrupt()
        .wait_for("interrupted")
        .wait_for("> ");
    repl.press("(print\r").wait_for("\r\n").wait_for("+ ").press("\x03").wait_for("> ");
    repl.press("(+ kept 1)\r").wait_for("556\r\n");
}
