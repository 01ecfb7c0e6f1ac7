//! The state in which `make -Rr` starts to read.

use std::os::unix::ffi::OsStrExt;

use super::defaults::BUILT_IN_VARIABLES;
use super::{CurrentCall, Machine, Scope, limits};
use crate::code::Cache;
use crate::config::Config;
use crate::output::Output;
use crate::reader::Rules;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, Role, SlotId, Variables};
use crate::world::{Console, Directory, Listings, Recorder};

impl Machine {
    pub(crate) fn new(mut config: Config) -> Machine {
        // The order of `.VARIABLES` must not depend on that of the environment, which is not recorded.
        config.environment.sort_by(|(a, _), (b, _)| a.cmp(b));
        Machine {
            scope: Scope {
                variables: initial_variables(&config),
                arguments: Vec::new(),
                current_call: CurrentCall::default(),
            },
            out: Output::default(),
            console: Console::new(config.capture_output),
            directory: Directory::default(),
            listings: Listings::default(),
            recorder: Recorder::new(config.records_inputs),
            rules: Rules::default(),
            targets: Default::default(),
            tracker: None,
            observer: None,
            location: None,
            export_all: false,
            has_built_ins: false,
            exporting: false,
            trail: Vec::new(),
            extensions: Vec::new(),
            meter: limits::Meter::new(&config.limits),
            cache: Cache::default(),
            native_result: Vec::new(),
            config,
        }
    }

    /// See [`Engine::like_make`](crate::Engine::like_make).
    pub(crate) fn start_like_make(&mut self, directory: Directory) {
        preset(
            &mut self.scope.variables,
            b"CURDIR",
            &directory.name(),
            Flavor::Simple,
            Origin::File,
        );
        self.directory = directory;
        self.tracker = Some(Box::default());
        self.meter.max_tail_calls = self.config.limits.depth;
        self.console.leave_stdout_alone();
    }

    /// Changes the defaults that `.POSIX` changes.
    pub(crate) fn define_posix_defaults(&mut self) {
        for (name, value) in POSIX_DEFAULTS {
            let id = self.scope.variables.intern(name.as_bytes());
            let value = Value::new(value.as_bytes());
            self.scope.variables.define(id, value, Flavor::Simple, Origin::Default);
        }
    }

    /// Gives Make's built-in variables the values that they have without `-Rr`, unless they have
    /// been assigned already.
    pub(crate) fn define_built_ins(&mut self) {
        self.has_built_ins = true;
        let all = &mut self.scope.variables;
        for (name, value) in BUILT_IN_VARIABLES.lines().filter_map(|line| line.split_once(" =")) {
            let id = all.intern(name.as_bytes());
            if all[id].origin == Origin::Default && !all[id].changed {
                let value = value.trim_start().as_bytes();
                preset(all, name.as_bytes(), value, Flavor::Recursive, Origin::Default);
            }
        }
        for name in [&b"MAKEFLAGS"[..], b"MFLAGS"] {
            let id = all.intern(name);
            if !all[id].changed {
                let origin = all[id].origin;
                preset(all, name, b"", Flavor::Recursive, origin);
            }
        }
    }
}

const FEATURES: &str = "target-specific order-only second-expansion else-if shortest-stem undefine \
    oneshell nocomment grouped-target extra-prereqs notintermediate shell-export archives";

/// Variables that Make starts with, and that the environment overrides.
const DEFAULTS: [(&str, &str); 12] = [
    (".FEATURES", FEATURES),
    (".INCLUDE_DIRS", "/usr/local/include /usr/include"),
    (".LOADED", ""),
    (".RECIPEPREFIX", ""),
    (".SHELLFLAGS", "-c"),
    (".VARIABLES", ""),
    ("MAKEFILES", ""),
    ("MAKE_COMMAND", "make"),
    ("MAKE_HOST", std::env::consts::OS),
    ("MAKE_VERSION", "4.4.1"),
    ("SHELL", "/bin/sh"),
    ("SUFFIXES", ""),
];

const POSIX_DEFAULTS: [(&str, &str); 7] = [
    (".SHELLFLAGS", "-ec"),
    ("ARFLAGS", "-rv"),
    ("CC", "c99"),
    ("CFLAGS", "-O1"),
    ("FC", "fort77"),
    ("FFLAGS", "-O1"),
    ("SCCSGETFLAGS", "-s"),
];

fn initial_variables(config: &Config) -> Variables {
    use Flavor::{Recursive, Simple};
    let mut variables = Variables::new();
    for (name, role) in [(".VARIABLES", Role::Names), ("CURDIR", Role::Worldly)] {
        let id = variables.intern(name.as_bytes());
        variables[id].role = role;
    }
    let all = &mut variables;
    for (name, value) in DEFAULTS {
        preset(all, name.as_bytes(), value.as_bytes(), Simple, Origin::Default);
    }
    if config.strict {
        preset(all, b"MAKE_VERSION", b"3.81", Simple, Origin::Default);
    }
    preset(all, b"MAKE", b"$(MAKE_COMMAND)", Recursive, Origin::Default);
    for automatic in *b"@%*<?^+" {
        let (dir, file) = (
            [b"$(patsubst %/,%,$(dir $", &[automatic][..], b"))"],
            [b"$(notdir $", &[automatic][..], b")"],
        );
        preset(all, &[automatic, b'D'], &dir.concat(), Recursive, Origin::Automatic);
        preset(all, &[automatic, b'F'], &file.concat(), Recursive, Origin::Automatic);
    }
    let mut level = &b"0"[..];
    for (name, value) in &config.environment {
        match name.as_bytes() {
            b"" | b".RECIPEPREFIX" => {}
            b"MAKELEVEL" => level = value.as_bytes(),
            // Make ignores the user's choice of shell, but passes it on.
            b"SHELL" => {
                let id = preset(all, b"SHELL", b"/bin/sh", Recursive, Origin::File);
                all[id].export = Export::No;
            }
            name => {
                let id = preset(all, name, value.as_bytes(), Recursive, Origin::Environment);
                all[id].export = Export::Yes;
            }
        }
    }
    preset(all, b"MAKELEVEL", level, Simple, Origin::Environment);
    for (name, value, origin) in
        [("MAKEFLAGS", "rR", Origin::File), ("MFLAGS", "-rR", Origin::Environment)]
    {
        let id = preset(all, name.as_bytes(), value.as_bytes(), Recursive, origin);
        all[id].export = Export::Yes;
    }
    preset(all, b"CURDIR", &Directory::default().name(), Simple, Origin::File);
    preset(all, b"MAKEFILE_LIST", b"", Simple, Origin::File);
    preset(all, b".DEFAULT_GOAL", b"", Simple, Origin::File);
    variables
}

fn preset(
    variables: &mut Variables,
    name: &[u8],
    value: &[u8],
    flavor: Flavor,
    origin: Origin,
) -> SlotId {
    let id = variables.intern(name);
    variables.replace(id, Value::new(value), flavor, origin);
    variables[id].changed = false;
    id
}
