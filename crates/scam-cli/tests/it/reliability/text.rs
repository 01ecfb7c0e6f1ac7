//! Text stays text: nothing that comes from outside a program is run.

use scam::{Options, Project};

use crate::support::{Backend, Sandbox, run};

const HOSTILE: &str = "$(shell touch ran) `touch ran` $(touch ran) '; touch ran; ' \"; touch ran; \" ${shell touch ran}\\";

#[test]
fn arguments_variables_and_files_are_never_run() {
    let source = r#"
(require "io")
(define kept (native-value "HOSTILE"))
(define (report) &native (print kept) (print (read-file kept)) (print (native-value kept)))
(define (main [argument])
  (print argument)
  (write-file argument argument)
  (cp-file argument "copy")
  (print (read-file "copy"))
  (print (first (shell-lines "printf %%s %A" argument)))
  (set-native argument argument)
  (native-eval "all: ; @$(call report)printf '%s\\n' \"$$HOSTILE\""))
"#;
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        let mut program = sandbox.write("main.scm", source).prepare("main.scm", &[]).ok().unwrap();
        let output = run(program.arg(HOSTILE).env("HOSTILE", HOSTILE), b"");
        assert_eq!(output.success(), format!("{HOSTILE}\n").repeat(7), "{backend:?}");
        assert!(!sandbox.path("ran").exists(), "{backend:?}");
    }
}

#[test]
fn a_depfile_never_runs_a_file_name() {
    for name in ["$(shell touch ran)", "`touch ran`", "a; touch ran"] {
        let sandbox = Sandbox::new();
        sandbox
            .write(format!("{name}.scm"), "")
            .write("main.scm", format!("(require \"{name}.scm\")"));
        sandbox.scam(&["-o", "prog", "--depfile", "prog.d", "main.scm"]).success();
        sandbox.sh("make -B -f prog.d");
        assert!(!sandbox.path("ran").exists(), "{name}");
    }
}

#[test]
fn looking_at_code_runs_no_command_and_writes_no_file() {
    for effect in [
        "(shell \"touch ran\")",
        "(native-eval \"$(file >ran,x)\")",
        "(native-eval \"x != touch ran\")",
    ] {
        for macros in [format!("{effect} (defmacro (m) '1)"), format!("(defmacro (m) {effect} '1)")]
        {
            let sandbox = Sandbox::new();
            sandbox
                .write("main.scm", "(require \"macros.scm\") (print (m))")
                .write("macros.scm", &macros);
            for command in ["check main.scm", "env main.scm:1:30", "doc main.scm", "deps main.scm"]
            {
                sandbox.sh(&format!("scam {command}")).success();
            }
            let project = Project::open(sandbox.path(""), Options::from_env()).unwrap();
            assert_eq!(
                project.diagnostics("main.scm").iter().map(|it| it.code).collect::<Vec<_>>(),
                ["macro-not-run"]
            );
            assert!(!sandbox.path("ran").exists(), "{macros}");

            sandbox.scam(&["check", "--trust-macros", "main.scm"]).success();
            assert!(sandbox.path("ran").exists(), "{macros}");
        }
    }
}
