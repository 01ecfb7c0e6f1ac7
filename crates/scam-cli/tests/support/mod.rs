//! Runs the `scam` binary, and what it builds, in a folder of their own.

// Each test binary uses only a part of this module.
#![allow(dead_code)]

pub(crate) mod cases;
pub(crate) mod terminal;

use std::{
    env,
    ffi::OsStr,
    fmt, fs,
    io::{Read, Seek, Write},
    os::unix::{
        fs::symlink,
        process::{CommandExt, ExitStatusExt},
    },
    path::{Path, PathBuf},
    process::Command,
    sync::mpsc,
    thread,
    time::Duration,
};

use proptest::test_runner::{Config, RngSeed, TestRunner};
use rustix::process::{Pid, Signal, kill_process_group};

/// How long to wait for a command. Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Where a program runs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Backend {
    Engine,
    /// The `make` on the path.
    Make,
    /// One of the Makes that `SCAM_TEST_MAKES` lists.
    OtherMake(PathBuf),
}

impl Backend {
    pub(crate) fn all() -> Vec<Backend> {
        [vec![Backend::Engine], Backend::makes()].concat()
    }

    pub(crate) fn makes() -> Vec<Backend> {
        let others = env::var_os("SCAM_TEST_MAKES").unwrap_or_default();
        let others = env::split_paths(&others).filter(|path| !path.as_os_str().is_empty());
        std::iter::once(Backend::Make).chain(others.map(Backend::OtherMake)).collect()
    }
}

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// A proptest runner that generates the same values in every run.
pub(crate) fn seeded(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })
}

/// What the program `source` prints on `backend`, where it must succeed.
#[track_caller]
pub(crate) fn run_source(backend: &Backend, source: impl AsRef<[u8]>) -> String {
    Sandbox::on(backend).write("main.scm", source).program("main.scm", &[], &[]).success()
}

/// An empty working folder, a home, and a path with `scam` and the chosen `make` on it.
pub(crate) struct Sandbox {
    root: tempfile::TempDir,
    backend: Backend,
}

pub(crate) struct Output {
    /// The exit status, as a shell would report it.
    pub(crate) status: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        Sandbox::on(&Backend::Engine)
    }

    pub(crate) fn on(backend: &Backend) -> Sandbox {
        let_children_see_signals();
        let root = tempfile::tempdir().unwrap();
        for folder in ["work", "bin", "home"] {
            fs::create_dir(root.path().join(folder)).unwrap();
        }
        symlink(env!("CARGO_BIN_EXE_scam"), root.path().join("bin/scam")).unwrap();
        if let Backend::OtherMake(make) = backend {
            symlink(make.canonicalize().unwrap(), root.path().join("bin/make")).unwrap();
        }
        Sandbox { root, backend: backend.clone() }
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Copies in the contents of a folder of the repository.
    pub(crate) fn copy(&self, folder: impl AsRef<Path>) -> &Sandbox {
        self.copy_to(folder, "")
    }

    pub(crate) fn copy_to(&self, folder: impl AsRef<Path>, to: impl AsRef<Path>) -> &Sandbox {
        let folder = repository().join(folder);
        // The files that a user has built by trying an example out are not copied.
        let built = ["build", ".scam", "rules.mk", "sdk.mk", "matrix.mk"];
        let is_built = |name: &OsStr| built.iter().any(|it| name == *it);
        let entries = walkdir::WalkDir::new(&folder).into_iter();
        for entry in entries.filter_entry(|it| !is_built(it.file_name())).map(Result::unwrap) {
            if entry.file_type().is_file() {
                let name = to.as_ref().join(entry.path().strip_prefix(&folder).unwrap());
                self.write(name, fs::read(entry.path()).unwrap());
            }
        }
        self
    }

    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut path = self.root.path().join("bin").into_os_string();
        path.push(":");
        path.push(env::var_os("PATH").unwrap());
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_clear().env("PATH", path).env("NO_COLOR", "1");
        command.env("HOME", self.root.path().join("home"));
        command.envs(env::var_os("SCAM_STD_PATH").map(|folder| ("SCAM_STD_PATH", folder)));
        command
    }

    pub(crate) fn scam(&self, arguments: &[&str]) -> Output {
        run(self.command("scam").args(arguments), b"")
    }

    pub(crate) fn sh(&self, script: &str) -> Output {
        run(self.command("bash").args(["-c", script]), b"")
    }

    /// The major version of this sandbox's `make`.
    pub(crate) fn make_version(&self) -> u32 {
        let banner = self.sh("make --version").success();
        let (major, _) = banner.trim_start_matches("GNU Make ").split_once('.').unwrap();
        major.parse().unwrap()
    }

    /// The command that runs `file` on this sandbox's back end, after building it with `flags` if
    /// that is a Make. A build that fails gives its output instead.
    pub(crate) fn prepare(&self, file: &str, flags: &[&str]) -> Result<Command, Output> {
        if self.backend == Backend::Engine {
            let mut command = self.command("scam");
            command.args(flags).args(["--quiet", "--", file]);
            return Ok(command);
        }
        let built = self.scam(&[flags, &["--quiet", "-o", "out/prog", file]].concat());
        if built.status == 0 { Ok(self.command(self.path("out/prog"))) } else { Err(built) }
    }

    pub(crate) fn program(&self, file: &str, flags: &[&str], arguments: &[&str]) -> Output {
        self.prepare(file, flags).map_or_else(|built| built, |mut it| run(it.args(arguments), b""))
    }
}

/// Lets child processes receive signals. A test run in the background ignores some, and its
/// children would inherit that. They do not inherit a handler, so this installs one that does what
/// the signal would have done.
fn let_children_see_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let always = std::sync::Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal, always).unwrap();
        }
    });
}

/// Runs a command to its end, with `stdin` on a pipe.
pub(crate) fn run(command: &mut Command, stdin: &[u8]) -> Output {
    let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
    command.stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    let mut child = command.stdin(std::process::Stdio::piped()).process_group(0).spawn().unwrap();
    let (group, mut pipe) = (Pid::from_child(&child), child.stdin.take().unwrap());
    let (finished, wait) = mpsc::channel::<()>();
    let status = thread::scope(|scope| {
        scope.spawn(move || _ = pipe.write_all(stdin));
        scope.spawn(move || {
            if wait.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                _ = kill_process_group(group, Signal::KILL);
            }
        });
        let status = child.wait().unwrap();
        drop(finished);
        status
    });
    let [stdout, stderr] = [stdout, stderr].map(|mut file| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
        bytes
    });
    let status = status.code().unwrap_or_else(|| 128 + status.signal().unwrap());
    Output { status, stdout, stderr: String::from_utf8_lossy(&stderr).into_owned() }
}

impl Output {
    /// Asserts that the command has succeeded, and gives its standard output.
    #[track_caller]
    pub(crate) fn success(&self) -> String {
        assert_eq!(self.status, 0, "{self}");
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// Asserts that the command has failed with status 1 or 2, and gives its standard error.
    #[track_caller]
    pub(crate) fn failure(&self) -> &str {
        assert!(matches!(self.status, 1 | 2), "{self}");
        &self.stderr
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stdout = String::from_utf8_lossy(&self.stdout);
        write!(
            f,
            "status {}\n-- stdout --\n{stdout:.4000}-- stderr --\n{:.4000}",
            self.status, self.stderr
        )
    }
}
