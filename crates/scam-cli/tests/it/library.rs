//! The bundled library's own tests, and the benchmark programs.

use std::fs;

use crate::support::{Backend, Sandbox, repository, run};

#[test]
fn every_module_passes_its_own_test() {
    let source = repository().join("crates/scam-std/scm");
    let files = walkdir::WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path());
    let tests: Vec<_> = files.filter(|path| path.to_string_lossy().ends_with("-q.scm")).collect();
    for edition in ["edition1", "edition3"] {
        for module in fs::read_dir(source.join(edition)).unwrap().map(|entry| entry.unwrap().path())
        {
            let name = module.to_string_lossy();
            if let Some(stem) = name.strip_suffix(".scm").filter(|it| !it.ends_with("-q")) {
                assert!(tests.contains(&format!("{stem}-q.scm").into()), "{name} has no test");
            }
        }
    }
    for backend in Backend::all() {
        for test in &tests {
            let sandbox = Sandbox::on(&backend);
            let mut command = sandbox.command("scam");
            command.env("SCAM_STD_PATH", &source).arg("--quiet").arg(test);
            let output = run(command.args((backend != Backend::Engine).then_some("--make")), b"");
            assert_eq!(output.status, 0, "{} on {backend:?}: {output}", test.display());
        }
    }
}

#[test]
fn benchmark_jobs_give_what_hand_written_make_gives() {
    let sandbox = Sandbox::new();
    sandbox.copy("test-data/bench");
    for folder in ["idioms", "reworded", "more-idioms", "larger"] {
        for job in fs::read_dir(sandbox.path(folder)).unwrap() {
            let job = format!("{folder}/{}", job.unwrap().file_name().display());
            let source = format!("{job}/lib.scm");
            let job = job.replace("reworded/", "idioms/");
            sandbox.scam(&["--edition=3", "--lib", "-o", "lib.mk", &source]).success();
            let [ours, by_hand] = ["lib.mk", &format!("{job}/by-hand.mk")].map(|library| {
                sandbox
                    .sh(&format!("make -Rrn -f numbers.mk -f {library} -f {job}/use.mk"))
                    .success()
            });
            assert_eq!(ours, by_hand, "{source}");
        }
    }
}

#[test]
fn benchmark_programs_print_what_they_should() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy("test-data/bench/programs");
        let names = fs::read_dir(sandbox.path("")).unwrap().map(|entry| entry.unwrap().file_name());
        let programs: Vec<_> =
            names.filter_map(|it| Some(it.to_str()?.strip_suffix(".scm")?.to_owned())).collect();
        assert!(!programs.is_empty());
        for name in programs {
            let printed = sandbox.program(&format!("{name}.scm"), &[], &[]).success();
            assert_eq!(
                printed.as_bytes(),
                sandbox.read(format!("{name}.out")),
                "{name} on {backend:?}"
            );
        }
    }
}
