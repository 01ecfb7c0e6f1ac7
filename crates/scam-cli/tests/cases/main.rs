//! Runs every `.cases` file under `test-data`: one test for each case in each way that it can run.
//! `test-data/README.md` describes the format.

#[path = "../support/mod.rs"]
mod support;

use std::{collections::BTreeMap, fs, path::Path, sync::Arc};

use bstr::ByteSlice;
use libtest_mimic::{Arguments, Failed, Trial};

use crate::support::{Backend, Output, Sandbox, repository, run};

const DIRECTIVES: [&str; 8] =
    ["args", "stdin", "env", "sh", "stdout", "status", "stderr-has", "rejected"];

fn main() -> std::process::ExitCode {
    let root = repository().join("test-data");
    let mut trials = Vec::new();
    for entry in walkdir::WalkDir::new(&root).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|it| it == "cases") {
            let file = path.strip_prefix(&root).unwrap().with_extension("");
            trials.extend(read_cases(&path).into_iter().flat_map(|case| case.trials(&file)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

struct Case {
    name: String,
    sections: BTreeMap<String, Vec<u8>>,
}

fn read_cases(path: &Path) -> Vec<Case> {
    let (mut cases, mut section) = (Vec::<Case>::new(), None);
    for line in fs::read(path).unwrap().lines_with_terminator() {
        let between = |start, end| {
            line.to_str().ok()?.strip_prefix(start)?.strip_suffix(end).map(String::from)
        };
        if let Some(name) = between("==== ", "\n").filter(|name| !name.contains(' ')) {
            cases.push(Case { name, sections: BTreeMap::new() });
            section = None;
        } else if let Some(case) = cases.last_mut() {
            let marker = between("-- ", " --\n");
            let text = if marker.is_some() { &[] } else { line };
            section = marker.or(section);
            section.iter().for_each(|it| case.sections.entry(it.clone()).or_default().extend(text));
        }
    }
    cases
}

impl Case {
    fn trials(self, file: &Path) -> Vec<Trial> {
        let has = |section| self.sections.contains_key(section);
        let ways: Vec<(Backend, &[&str])> = if has("rejected") {
            vec![(Backend::Make, &[])]
        } else if has("sh") {
            // The script says itself what runs where.
            Backend::makes().into_iter().map(|it| (it, &[][..])).collect()
        } else {
            let plain = Backend::all().into_iter().map(|it| (it, &[][..]));
            plain.chain([Backend::Engine, Backend::Make].map(|it| (it, &["-O0"][..]))).collect()
        };
        let case = Arc::new(self);
        let trial = |(index, (backend, flags)): (usize, (Backend, &'static [&'static str]))| {
            let way = match backend {
                Backend::Engine => "engine".to_owned(),
                Backend::Make => "make".to_owned(),
                Backend::OtherMake(_) => format!("other-make-{index}"),
            };
            let (name, case) = (
                format!("{}::{}::{way}{}", file.display(), case.name, flags.concat()),
                case.clone(),
            );
            Trial::test(name, move || case.check(&backend, flags))
        };
        ways.into_iter().enumerate().map(trial).collect()
    }

    fn check(&self, backend: &Backend, flags: &[&str]) -> Result<(), Failed> {
        let sandbox = Sandbox::on(backend);
        for (name, contents) in
            self.sections.iter().filter(|(name, _)| !DIRECTIVES.contains(&name.as_str()))
        {
            sandbox.write(name, contents);
        }
        if self.sections.contains_key("rejected") {
            let output = sandbox.scam(&["-o", "out/prog", "main.scm"]);
            if !matches!(output.status, 1 | 2) || sandbox.path("out/prog").exists() {
                return Err(format!("not rejected cleanly: {output}").into());
            }
            return self.mentions("rejected", &output);
        }

        let mut command = if self.sections.contains_key("sh") {
            let mut bash = sandbox.command("bash");
            bash.args(["-c", self.text("sh")]);
            bash
        } else {
            let mut program =
                sandbox.prepare("main.scm", flags).map_err(|it| format!("build failed: {it}"))?;
            program.args(shlex::split(self.text("args")).ok_or("bad args")?);
            program
        };
        command.envs(self.text("env").lines().filter_map(|line| line.split_once('=')));
        let output = run(&mut command, self.bytes("stdin"));

        let status_is_right = match self.text("status").trim() {
            "" => output.status == 0,
            "failure" => (1..=100).contains(&output.status),
            number => number == output.status.to_string(),
        };
        if output.stdout != self.bytes("stdout") || !status_is_right {
            let wanted = self.bytes("stdout").as_bstr();
            return Err(format!(
                "{output}-- wanted status {} --\n{wanted}",
                self.text("status").trim()
            )
            .into());
        }
        self.mentions("stderr-has", &output)
    }

    fn mentions(&self, section: &str, output: &Output) -> Result<(), Failed> {
        match self.text(section).lines().find(|fragment| !output.stderr.contains(fragment)) {
            Some(fragment) => Err(format!("no {fragment:?} on standard error: {output}").into()),
            None => Ok(()),
        }
    }

    fn bytes(&self, section: &str) -> &[u8] {
        self.sections.get(section).map_or(&[], Vec::as_slice)
    }

    fn text(&self, section: &str) -> &str {
        self.bytes(section).to_str().unwrap()
    }
}
