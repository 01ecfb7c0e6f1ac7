//! All that Make does before it looks at a goal: its command line, its variables, and the reading.

mod built_ins;
mod flags;

use std::ffi::OsString;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bstr::ByteSlice;
use scam_engine::syntax::without_dot_slash;
use scam_engine::{Config, Engine, Flavor, Limits, Origin};

pub(crate) use self::built_ins::BuiltIns;
use self::flags::Flags;
use crate::error::{Error, Result, Warning, on_engine};

/// A command line of Make's, with its environment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invocation {
    /// `-C`. The process's own directory does not change.
    pub directory: Option<PathBuf>,
    /// `-f`. With none, it is the first of `GNUmakefile`, `makefile` and `Makefile`.
    pub makefiles: Vec<PathBuf>,
    /// `-I`.
    pub include_directories: Vec<PathBuf>,
    /// Goals and assignments.
    pub arguments: Vec<OsString>,
    /// `-r`.
    pub no_built_in_rules: bool,
    /// `-R`.
    pub no_built_in_variables: bool,
    /// `-e`.
    pub environment_overrides: bool,
    /// `-k`: a file that is missing and has no rule is only a warning.
    pub keep_going: bool,
    /// By default, that of this process.
    pub environment: Vec<(OsString, OsString)>,
    /// The command that starts the user's Make. It is the value of `$(MAKE)`, and is asked for its
    /// built-in rules and variables. By default it is `make`.
    pub make: Option<PathBuf>,
    /// Keeps what `$(info)` prints on the engine. Otherwise it goes to standard error.
    pub capture_output: bool,
    /// How deeply calls and references may nest. A chain of prerequisites may be five times as long.
    pub max_depth: usize,
    /// The bytes that the engine may use.
    pub max_memory: usize,
    /// A flag that stops the work soon after it is set.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Invocation {
    fn default() -> Invocation {
        Invocation {
            directory: None,
            makefiles: Vec::new(),
            include_directories: Vec::new(),
            arguments: Vec::new(),
            no_built_in_rules: false,
            no_built_in_variables: false,
            environment_overrides: false,
            keep_going: false,
            environment: std::env::vars_os().collect(),
            make: None,
            capture_output: false,
            // With the usual stack of 8 MiB, Make crashes long before this.
            max_depth: 50_000,
            max_memory: Limits::default().memory,
            interrupt: None,
        }
    }
}

impl Invocation {
    fn make(&self) -> &Path {
        self.make.as_deref().unwrap_or(Path::new("make"))
    }
}

/// What the start leaves for the resolving of rules.
pub(crate) struct Startup {
    pub(crate) invocation: Invocation,
    /// Absolute, with links resolved.
    pub(crate) directory: PathBuf,
    pub(crate) built_ins: BuiltIns,
    pub(crate) goals: Vec<Vec<u8>>,
    /// Whether `.SUFFIXES` was empty when the reading began.
    pub(crate) began_without_rules: bool,
    flags: Flags,
    is_read: bool,
}

impl Startup {
    pub(crate) fn new(invocation: Invocation) -> Result<(Startup, Engine)> {
        let named = invocation.directory.as_deref().unwrap_or(Path::new("."));
        let directory =
            named.join(".").canonicalize().map_err(|error| file_error(named, &error))?;
        let built_ins = BuiltIns::of(&invocation)?;
        let config = Config {
            environment: invocation.environment.clone(),
            capture_output: invocation.capture_output,
            limits: Limits {
                depth: invocation.max_depth,
                memory: invocation.max_memory,
                steps: None,
            },
            interrupt: invocation.interrupt.clone(),
            ..Config::default()
        };
        let mut engine = Engine::like_make(config, Some(directory.clone()));
        let flags = Flags::new(&invocation);
        let began_without_rules = flags.has(b'r');
        let goals = Vec::new();
        let startup = Startup {
            invocation,
            directory,
            built_ins,
            goals,
            began_without_rules,
            flags,
            is_read: false,
        };
        startup.define_defaults(&mut engine);
        Ok((startup, engine))
    }

    pub(crate) fn has_built_in_rules(&self) -> bool {
        !self.flags.has(b'r')
    }

    pub(crate) fn keeps_going(&self) -> bool {
        self.invocation.keep_going
    }

    pub(crate) fn read(&mut self, engine: &mut Engine, warnings: &mut Vec<Warning>) -> Result {
        if std::mem::replace(&mut self.is_read, true) {
            return Ok(());
        }
        self.read_arguments(engine)?;
        let result = self.read_makefiles(engine);
        for file in engine.makefiles().iter().filter(|it| it.is_required && !it.is_found) {
            warnings.push(missing_include(&file.name, 0, file.place.as_ref()));
        }
        result?;
        // A `-r` or `-R` that the makefile adds to `MAKEFLAGS` takes effect only now.
        let had_variables = !self.flags.has(b'R');
        self.flags.add(&on_engine(engine, |engine| engine.expand_variable(b"MAKEFLAGS"))?);
        self.flags.define(engine, &self.directory);
        if had_variables && self.flags.has(b'R') {
            self.built_ins.undefine_variables(engine);
        }
        if self.flags.has(b'r') {
            engine.define(b"SUFFIXES", b"", Flavor::Simple, Origin::Default);
        }
        Ok(())
    }

    /// Defines the variables that are there before the command line is read.
    fn define_defaults(&self, engine: &mut Engine) {
        let Startup { invocation, flags, .. } = self;
        self.built_ins.define_variables(engine, !flags.has(b'R'), !flags.has(b'r'));
        let make = invocation.make().as_os_str().as_bytes();
        engine.define(b"MAKE_COMMAND", make, Flavor::Simple, Origin::Default);
        if flags.has(b'e') {
            let is_makes_own =
                |name: &OsString| ["SHELL", "MAKEFLAGS", "MFLAGS"].iter().any(|it| name == it);
            for (name, value) in
                invocation.environment.iter().filter(|(name, _)| !is_makes_own(name))
            {
                let origin = Origin::EnvironmentOverride;
                engine.define(name.as_bytes(), value.as_bytes(), Flavor::Recursive, origin);
            }
        }
    }

    fn read_arguments(&mut self, engine: &mut Engine) -> Result {
        let Startup { invocation, flags, .. } = self;
        let inherited = std::mem::take(&mut flags.assignments);
        let given = invocation.arguments.iter().map(|argument| (argument.as_bytes(), true));
        let mut assigned = Vec::new();
        for (argument, may_be_goal) in inherited.iter().map(|it| (&**it, false)).chain(given) {
            match on_engine(engine, |engine| engine.assign_argument(argument, Origin::CommandLine))?
            {
                Some(name) if !assigned.contains(&name) => assigned.push(name),
                None if may_be_goal && !argument.is_empty() => {
                    self.goals.push(without_dot_slash(argument).to_vec());
                }
                _ => {}
            }
        }
        flags.set_overrides(engine, &assigned);
        flags.standard_directories = engine.value(b".INCLUDE_DIRS").unwrap_or_default();
        flags.define(engine, &self.directory);
        if !self.goals.is_empty() {
            engine.define(
                b"MAKECMDGOALS",
                &bstr::join(" ", &self.goals),
                Flavor::Simple,
                Origin::Default,
            );
        }
        Ok(())
    }

    fn read_makefiles(&self, engine: &mut Engine) -> Result {
        let early = on_engine(engine, |engine| engine.expand_variable(b"MAKEFILES"))?;
        for name in early.fields_with(|it| it.is_ascii_whitespace()) {
            on_engine(engine, |engine| engine.include(name, false))?;
            engine.define(b".DEFAULT_GOAL", b"", Flavor::Simple, Origin::File);
        }
        let mut makefiles = self.invocation.makefiles.clone();
        if makefiles.is_empty() {
            makefiles.extend(self.default_makefile());
        }
        if makefiles.is_empty() && self.goals.is_empty() {
            return Err(Error::new("No targets specified and no makefile found"));
        }
        for makefile in &makefiles {
            let makefile = if makefile == "-" { Path::new("/dev/stdin") } else { makefile };
            // A pipe can be opened only once.
            let found = self.directory.join(makefile);
            let opened = found
                .metadata()
                .and_then(|it| it.is_file().then(|| File::open(&found)).transpose());
            opened.map_err(|error| file_error(makefile, &error))?;
            on_engine(engine, |engine| engine.include(makefile.as_os_str().as_bytes(), true))?;
        }
        Ok(())
    }

    /// Goes by the folder's list, since a file system may take `makefile` for `Makefile`.
    fn default_makefile(&self) -> Option<PathBuf> {
        let entries = self.directory.read_dir().ok()?.flatten();
        let names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
        let mut candidates = ["GNUmakefile", "makefile", "Makefile"].into_iter();
        candidates.find(|candidate| names.iter().any(|name| name == candidate)).map(PathBuf::from)
    }
}

/// The warning for an included file that is missing, along with `others` more.
pub(crate) fn missing_include(name: &[u8], others: usize, place: Option<&crate::Place>) -> Warning {
    let name = name.as_bstr();
    let what = match others {
        0 => format!("the included file '{name}' is"),
        _ => format!("the included file '{name}' and {others} more are"),
    };
    Warning::new(place, format!("{what} missing, so this may be incomplete; run `make` first"))
}

fn file_error(path: &Path, error: &std::io::Error) -> Error {
    Error::new(format!("{}: {error}", path.display()))
}
