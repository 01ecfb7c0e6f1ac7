//! How the command describes itself, and when it uses colour.

use crate::support::{Sandbox, terminal::Terminal};

#[test]
fn the_help_is_one_text_that_fits_a_screen() {
    let sandbox = Sandbox::new();
    let help = sandbox.scam(&["--help"]).success();
    assert_eq!(help, sandbox.scam(&["-h"]).success());
    assert!(help.lines().count() <= 40, "{help}");
    assert!(help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.find("scam -o ").unwrap() < help.find("Usage:").unwrap(), "{help}");
    assert!(help.contains("--max-depth"), "{help}");
}

#[test]
fn bash_completes_subcommands_and_options() {
    let sandbox = Sandbox::new();
    let complete = |words: &str| {
        let script = format!(
            "eval \"$(scam --completions bash)\"; COMP_WORDS=({words}); last=$((${{#COMP_WORDS[@]}} - 1))
             COMP_CWORD=$last; _scam scam ${{COMP_WORDS[last]}} ${{COMP_WORDS[last - 1]}}; echo $COMPREPLY"
        );
        sandbox.sh(&script).success()
    };
    assert_eq!(complete("scam expl"), "explain\n");
    assert_eq!(complete("scam check --deny"), "--deny-warnings\n");
    for shell in ["fish", "zsh"] {
        assert!(sandbox.scam(&["--completions", shell]).success().contains("deny-warnings"));
    }
}

#[test]
fn the_man_page_has_every_option_and_subcommand() {
    let page = Sandbox::new().scam(&["--man"]).success();
    for part in [".TH scam 1", ".SH EXAMPLES", r"max\-depth", "SCAM CHECK", r"deny\-warnings"] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "oops");
    for (argument, plain) in [("--help", "\nUsage: scam"), ("check", "  x `oops` is not defined")] {
        let scam = |no_color| {
            let mut command = sandbox.command("scam");
            command.arg(argument).env("TERM", "xterm").env("NO_COLOR", no_color);
            command
        };
        Terminal::spawn(scam("")).wait_for("\x1b[");
        Terminal::spawn(scam("1")).wait_for(plain);
        let piped = scam("").output().unwrap();
        assert!(![piped.stdout, piped.stderr].concat().contains(&b'\x1b'));
    }
}
