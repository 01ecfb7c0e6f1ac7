//! Runs every `.cases` file under `test-data`: one test for each case in each way that it can run.
//! `test-data/README.md` describes the format.

#[path = "../support/mod.rs"]
mod support;

use std::sync::Arc;

use bstr::ByteSlice;
use libtest_mimic::{Arguments, Failed, Trial};

use crate::support::{
    Backend, Output, Sandbox,
    cases::{self, Case},
    run,
};

fn main() -> std::process::ExitCode {
    let trials = cases::all().into_iter().flat_map(Case::trials).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

impl Case {
    fn trials(self) -> Vec<Trial> {
        let has = |section| self.sections.contains_key(section);
        let ways: Vec<(Backend, &[&str])> = if has("rejected") {
            vec![(Backend::Make, &[])]
        } else if has("sh") {
            // A shell script chooses for itself what runs on the engine and what on Make.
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
            let (name, case) = (case.trial_name(&(way + &flags.concat())), case.clone());
            Trial::test(name, move || case.check(&backend, flags, None))
        };
        let mut trials: Vec<_> = ways.into_iter().enumerate().map(trial).collect();
        // The strict engine stands in for Make 3.81, which is seldom at hand.
        if !case.sections.contains_key("rejected") {
            let name = case.trial_name("strict");
            let strict = Some(("SCAM_STRICT_ENGINE", "1"));
            trials.push(Trial::test(name, move || case.check(&Backend::Engine, &[], strict)));
        }
        trials
    }

    fn trial_name(&self, way: &str) -> String {
        format!("{}::{}::{way}", self.file.display(), self.name)
    }

    fn check(
        &self,
        backend: &Backend,
        flags: &[&str],
        variable: Option<(&str, &str)>,
    ) -> Result<(), Failed> {
        let sandbox = Sandbox::on(backend);
        if self.sections.contains_key("needs-make")
            && sandbox.make_version() < self.text("needs-make").trim().parse()?
        {
            return Ok(());
        }
        for (name, contents) in self.files() {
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
        let output = run(command.envs(variable), self.bytes("stdin"));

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
