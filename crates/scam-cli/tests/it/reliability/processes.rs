//! Pipes, signals and parent Makes.

use std::{
    io::{BufRead, BufReader, Read},
    os::unix::process::CommandExt,
    process::Stdio,
    sync::mpsc,
    thread,
    time::Duration,
};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::support::{Backend, Sandbox};

const WAYS: [&str; 3] = ["./prog", "scam --quiet main.scm", "scam --quiet --make main.scm"];

fn built(backend: &Backend, source: &str) -> Sandbox {
    let sandbox = Sandbox::on(backend);
    sandbox.write("main.scm", source).scam(&["-o", "prog", "main.scm"]).success();
    sandbox
}

#[test]
fn a_closed_pipe_ends_everything_quietly() {
    for backend in Backend::makes() {
        let sandbox = built(&backend, "(define (spin) (print \"y\") (spin)) (spin)");
        sandbox.write("big.scm", "(print 1)\n".repeat(20_000));
        let others = [
            "scam --emit tree big.scm",
            "scam -e '(while identity (lambda (x) (print x) x) 1)'",
            "yes 1 2>&- | scam",
        ];
        for way in WAYS.iter().chain(&others) {
            let output = sandbox.sh(&format!("{way} | head -n 1 >/dev/null"));
            assert_eq!((output.status, &*output.stderr), (0, ""), "{way} on {backend:?}");
        }
    }
}

/// Every process of a program holds its standard output open, so the output ends only when they all
/// have.
#[test]
fn a_signal_leaves_no_make_running() {
    let spin = "(define (spin) (spin)) (define (work) (print \"ready\") (spin))";
    for source in [format!("{spin} (work)"), format!("{spin} (eval \"all: ; $(call work)\")")] {
        let sandbox = built(&Backend::Make, &source);
        for (way, whole_group) in WAYS.into_iter().flat_map(|way| [(way, true), (way, false)]) {
            let mut command = sandbox.command("bash");
            command.args(["-c", &format!("exec {way}")]).process_group(0);
            let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let (pid, mut output) =
                (Pid::from_child(&child), BufReader::new(child.stdout.take().unwrap()));
            let (sender, events) = mpsc::channel();
            thread::spawn(move || {
                _ = sender.send(output.read_line(&mut String::new()).is_ok());
                _ = sender.send(output.read_to_end(&mut Vec::new()).is_ok());
            });
            let next = || events.recv_timeout(Duration::from_secs(30));

            let ready = next();
            // On a busy machine Make can get this far before bash has noted it as a job to pass signals to.
            thread::sleep(Duration::from_millis(250));
            // Ctrl-C goes to the whole group, and `kill` to one process.
            let sent = if whole_group {
                kill_process_group(pid, Signal::INT)
            } else {
                kill_process(pid, Signal::TERM)
            };
            let ended = next();
            _ = kill_process_group(pid, Signal::KILL);
            assert!(!child.wait().unwrap().success());
            assert_eq!(
                (ready, sent, ended),
                (Ok(true), Ok(()), Ok(true)),
                "{way}, {whole_group}: {source}"
            );
        }
        assert_eq!(sandbox.sh("ls -A ~/.scam/tmp").success(), "");
    }
}

#[test]
fn a_parent_make_changes_nothing() {
    let source = "(define x \"own\") (declare MAKELEVEL)
        (define (main argv) (print x \" \" MAKELEVEL \" \" argv) (eval \"all: ; @echo built\") nil)";
    for backend in Backend::makes() {
        let sandbox = built(&backend, source);
        for way in WAYS {
            sandbox.write("Makefile", format!("plain: ; @{way} a\nforced: ; +@{way} a\n"));
            for flags in [
                "-j4 plain",
                "-j4 forced",
                "-n forced",
                "-e x=theirs plain",
                "-k -B -i x=theirs forced",
            ] {
                let output = sandbox
                    .sh(&format!("make -s {flags} | grep -v ' a$' ; make -s {flags} | grep own"));
                assert_eq!(
                    (&*output.success(), &*output.stderr),
                    ("built\nown 0 a\n", ""),
                    "{way} under {flags}"
                );
            }
        }
    }
}

#[test]
fn a_program_may_run_another_with_fewer_arguments() {
    let source = "(define (main argv) (print argv) (if (rest argv) (print (shell \"./prog z; echo $?\"))) 3)";
    let output = built(&Backend::Make, source).sh("./prog a b c");
    assert_eq!((output.status, &output.stdout[..]), (3, &b"a b c\nz 3\n"[..]));
}
