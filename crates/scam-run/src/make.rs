//! Finds GNU Make and bash, and runs a makefile as the launcher of an executable would.

use std::{
    ffi::{OsStr, OsString},
    fs,
    io::{self, Read, Seek},
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
    sync::atomic::Ordering,
};

use scam_link::launcher;
use scam_syntax::Edition;
use tempfile::TempDir;

use crate::{Runner, wait_or_terminate};

/// What Make calls the generated makefile in its messages. A path would name a file that is gone by
/// the time that the user looks for it, so Make is left to find this name through `-I`.
const PROGRAM: &str = "<program>";

/// A temporary folder of makefiles, from which Make can be run.
pub(crate) struct Workshop<'a> {
    runner: &'a Runner,
    edition: Edition,
    folder: TempDir,
}

impl Runner {
    /// The Make that would run: the one that `SCAM_MAKE` names, else `make`, or `gmake` if `make` is
    /// not GNU's. The launcher of an executable chooses in the same way.
    pub fn make(&self) -> io::Result<PathBuf> {
        if let Some(name) = self.variable("SCAM_MAKE") {
            return self.find(name).ok_or_else(|| {
                missing(format!("SCAM_MAKE names `{}`, which was not found", name.display()))
            });
        }
        let is_same = |a: &Path, b: &Path| a.canonicalize().ok() == b.canonicalize().ok();
        match ["make", "gmake"].map(|name| self.find(name.as_ref())) {
            [Some(make), Some(gmake)] if !is_same(&make, &gmake) && !self.is_gnu(&make) => {
                Ok(gmake)
            }
            [Some(make), _] | [None, Some(make)] => Ok(make),
            [None, None] => Err(missing(
                "neither `make` nor `gmake` is on the PATH; install it, or name it in SCAM_MAKE"
                    .into(),
            )),
        }
    }

    /// `/bin/bash`, or else the `bash` on the path.
    pub(crate) fn bash(&self) -> Option<PathBuf> {
        ["/bin/bash", "bash"].into_iter().find_map(|name| self.find(name.as_ref()))
    }

    /// A variable of the program's environment, unless it is empty.
    pub(crate) fn variable(&self, name: &str) -> Option<&OsStr> {
        let (_, value) = self.environment.iter().rfind(|(it, _)| it == name)?;
        (!value.is_empty()).then_some(value.as_os_str())
    }

    fn find(&self, program: &OsStr) -> Option<PathBuf> {
        let is_executable = |path: &PathBuf| {
            path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
        };
        if program.as_encoded_bytes().contains(&b'/') {
            return Some(PathBuf::from(program)).filter(is_executable);
        }
        let folders = self.variable("PATH").unwrap_or("/usr/local/bin:/usr/bin:/bin".as_ref());
        std::env::split_paths(folders).map(|folder| folder.join(program)).find(is_executable)
    }

    fn is_gnu(&self, make: &Path) -> bool {
        let banner = self.command(make).arg("--version").stdin(Stdio::null()).output();
        banner.is_ok_and(|it| it.stdout.starts_with(b"GNU"))
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.environment.iter().cloned());
        command
    }

    fn wait(&self, mut child: Child) -> io::Result<ExitStatus> {
        let Some(interrupt) = &self.interrupt else { return child.wait() };
        wait_or_terminate(child, || interrupt.load(Ordering::Relaxed))
    }
}

impl<'a> Workshop<'a> {
    pub(crate) fn new(runner: &'a Runner, edition: Edition) -> io::Result<Workshop<'a>> {
        runner.before_make.iter().for_each(|notify| notify());
        let mut builder = tempfile::Builder::new();
        builder.prefix("scam-");
        // Make 3.81 expands the path of each makefile that it reads.
        let mut parents = runner.scratch.iter().cloned().chain([std::env::temp_dir()]);
        let preferred = parents.find_map(|parent| {
            let has_dollar = parent.as_os_str().as_encoded_bytes().contains(&b'$');
            if has_dollar { None } else { builder.tempdir_in(parent).ok() }
        });
        let folder = preferred.map_or_else(|| builder.tempdir_in("/tmp"), Ok)?;
        Ok(Workshop { runner, edition, folder })
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(crate) fn write(&self, path: &Path, text: &[u8]) -> io::Result<()> {
        path.parent().into_iter().try_for_each(fs::create_dir_all)?;
        fs::write(path, text)
    }

    /// Runs `body` and `end`, and gives the status. `options` are for Make, and `arguments` for the
    /// program. Standard output is added to `output`, if it is to be captured.
    pub(crate) fn run(
        &self,
        [body, end]: [&[u8]; 2],
        options: &[OsString],
        arguments: &[OsString],
        output: &mut Vec<u8>,
    ) -> io::Result<u8> {
        let (runner, folder) = (self.runner, self.folder());
        let bash = runner.bash().ok_or_else(|| missing("`bash` is not on the PATH".into()))?;
        let main = folder.join("main");
        fs::write(&main, format!("MAKEFILE_LIST :=\ninclude {PROGRAM}\n"))?;
        // A program may pass this to a shell, which would take the brackets in the other name for syntax.
        let list = format!("MAKEFILE_LIST := $(subst {PROGRAM},main,$(^self))\n");
        fs::write(
            folder.join(PROGRAM),
            [launcher::PROLOGUE.as_bytes(), list.as_bytes(), body, end].concat(),
        )?;

        let mut make: Vec<OsString> = vec![runner.make()?.into()];
        make.extend(launcher::flags(self.edition).split(' ').map(Into::into));
        for (flag, path) in [("-I", folder), ("-o", &main), ("-f", &main)] {
            make.extend([flag.into(), path.into()]);
        }
        make.extend_from_slice(options);

        let mut command = runner.command(&bash);
        command.args(["-c", &launcher::script(make.len()), "scam"]).args(make).args(arguments);
        let mut captured = runner.capture_output.then(tempfile::tempfile).transpose()?;
        if let Some(file) = &captured {
            command.stdout(file.try_clone()?);
        }
        let status = runner.wait(command.spawn()?)?;
        if let Some(file) = &mut captured {
            file.rewind()?;
            file.read_to_end(output)?;
        }
        Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
    }
}

fn missing(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, message)
}
