//! Holds the planner to GNU Make: a plan's commands are those that `make -nB` prints, in its order.

mod differential;
mod generate;
mod makefiles;

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use bstr::ByteSlice;
use scam_plan::{Invocation, Planner};
use tempfile::TempDir;

/// The Make to compare with.
struct Make {
    command: PathBuf,
    /// The planner follows 4.4.1. With an older Make, the tests keep to what all versions agree on.
    is_4_4: bool,
}

static MAKE: LazyLock<Make> = LazyLock::new(|| {
    let further = std::env::var_os("SCAM_TEST_MAKES").unwrap_or_default();
    let mut commands = std::env::split_paths(&further).chain(["make".into()]);
    let found = commands.find(|command| {
        let version = Command::new(command).arg("--version").output();
        version.is_ok_and(|output| output.stdout.starts_with(b"GNU Make 4.4"))
    });
    Make { is_4_4: found.is_some(), command: found.unwrap_or("make".into()) }
});

/// A makefile, the files beside it, and Make's arguments.
#[derive(Debug, Default)]
struct Project {
    makefile: String,
    /// Oldest first.
    files: Vec<String>,
    arguments: Vec<String>,
}

/// The commands, or else Make's message.
type Outcome = Result<String, String>;

impl Project {
    fn create(&self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("Makefile"), &self.makefile).unwrap();
        for (index, name) in self.files.iter().enumerate() {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000 + index as u64);
            File::create(path).unwrap().set_modified(time).unwrap();
        }
        folder
    }

    fn planner(&self, folder: &TempDir) -> Planner {
        let mut invocation = Invocation::default();
        invocation.directory = Some(folder.path().into());
        invocation.arguments = self.arguments.iter().map(OsString::from).collect();
        invocation.environment = environment();
        invocation.make = Some(MAKE.command.clone());
        invocation.capture_output = true;
        let mut planner = Planner::new(invocation).unwrap();
        planner.engine().discard_warnings();
        planner
    }

    fn planned(&self, folder: &TempDir) -> Outcome {
        let plan = self.planner(folder).plan().map_err(|error| error.message().to_owned())?;
        let commands = plan.targets.iter().flat_map(|target| &target.commands);
        Ok(commands.map(|command| format!("{}\n", command.text.as_bstr())).collect())
    }

    fn make(&self, folder: &TempDir, options: &str) -> Output {
        let mut make = Command::new(&MAKE.command);
        // Without `-o`, Make would really run any recipe that can remake the makefile.
        make.args([options, "-o", "Makefile"])
            .args(&self.arguments)
            .current_dir(folder)
            .env_clear()
            .envs(environment());
        make.output().unwrap()
    }

    fn made(&self, folder: &TempDir, options: &str) -> Outcome {
        let output = self.make(folder, options);
        if !output.status.success() {
            let errors = output.stderr.to_str_lossy().replace('`', "'");
            let message = errors.rsplit("*** ").next().unwrap_or_default();
            return Err(message.split(".  Stop.").next().unwrap_or_default().to_owned());
        }
        // Make also prints how it would delete intermediate files, which no recipe says.
        let printed = output.stdout.to_str_lossy();
        let is_command = |line: &&str| {
            !line.starts_with("make: ") && (!line.starts_with("rm ") || line.starts_with("rm -"))
        };
        Ok(printed.lines().filter(is_command).map(|line| format!("{line}\n")).collect())
    }

    /// Describes how the plan differs from what Make prints, if it does.
    fn disagreement(&self) -> Option<String> {
        let folder = self.create();
        let (planned, made) = (self.planned(&folder), self.made(&folder, "-nB"));
        let shown = |outcome: &Outcome| outcome.clone().unwrap_or_else(|it| format!("*** {it}\n"));
        (planned != made)
            .then(|| format!("{self}-- plan --\n{}-- make --\n{}", shown(&planned), shown(&made)))
    }
}

impl std::fmt::Display for Project {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (files, arguments) = (self.files.join(" "), self.arguments.join(" "));
        write!(f, "# files: {files}\n# arguments: {arguments}\n{}", self.makefile)
    }
}

fn environment() -> Vec<(OsString, OsString)> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    vec![("PATH".into(), path), ("LC_ALL".into(), "C".into()), ("INHERITED".into(), "env".into())]
}
