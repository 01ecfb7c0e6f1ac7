//! Make's walk from its goals, with no recipe run.

mod automatic;
mod commands;
mod deciding;
mod disk;
mod implicit;
mod locate;
mod recipe;
mod second_expansion;
mod update;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustc_hash::FxHashMap;
use scam_engine::{Engine, TargetScope};

use self::disk::Disk;
use self::implicit::Search;
pub(crate) use self::locate::search_folders;
pub(crate) use self::update::Staleness;
use crate::error::{Error, Result, Warning, on_engine};
use crate::plan::Target;
use crate::rules::{FileId, Rules, parse_names};
use crate::start::{Startup, missing_include};

/// Which targets count as out of date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// All of them, as with `make -B`. Their recipes are expanded.
    Everything(Recipes),
    /// Those that the times of the files say. Only the recipes that decide for themselves are
    /// expanded: those of the targets that have this prerequisite.
    ByTime { deciding: Option<&'static [u8]> },
}

impl Mode {
    fn is_by_time(self) -> bool {
        matches!(self, Mode::ByTime { .. })
    }
}

/// How recipes are expanded.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Recipes {
    pub(crate) with_environments: bool,
    /// A line that starts with one of these stays as it is written.
    pub(crate) unexpanded: &'static [&'static [u8]],
}

pub(crate) struct Resolver<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) rules: Rules,
    startup: &'a Startup,
    warnings: &'a mut Vec<Warning>,
    mode: Mode,
    disk: Disk,
    /// The folders of `VPATH`, and those of `GPATH`.
    general_path: Vec<Vec<u8>>,
    final_path: Vec<Vec<u8>>,
    search: Search,
    /// The files that are under way, from the goal inward, each with the variables that it sees.
    stack: Vec<(FileId, TargetScope)>,
    /// For an intermediate file, the target on whose behalf it was last looked through.
    looked_through: FxHashMap<FileId, FileId>,
    /// Under [`Mode::ByTime`], the target that first needed each file, and why each would be remade.
    pub(crate) needed_by: FxHashMap<FileId, Option<FileId>>,
    pub(crate) stale: FxHashMap<FileId, Staleness>,
    targets: Vec<Target>,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(
        engine: &'a mut Engine,
        startup: &'a Startup,
        warnings: &'a mut Vec<Warning>,
        mode: Mode,
    ) -> Result<Resolver<'a>> {
        let rules = Rules::new(engine, startup, warnings)?;
        let mut folders =
            |name| on_engine(engine, |it| it.expand_variable(name)).map(|it| search_folders(&it));
        let mut resolver = Resolver {
            general_path: folders(b"VPATH")?,
            final_path: folders(b"GPATH")?,
            engine,
            search: Search::new(&rules),
            rules,
            startup,
            warnings,
            mode,
            disk: Disk::new(startup.directory.clone()),
            stack: Vec::new(),
            looked_through: FxHashMap::default(),
            needed_by: FxHashMap::default(),
            stale: FxHashMap::default(),
            targets: Vec::new(),
        };
        resolver.warn_of_optional_includes()?;
        Ok(resolver)
    }

    /// The goals of the command line, or else the default goal.
    pub(crate) fn goals(&mut self) -> Result<Vec<Vec<u8>>> {
        if !self.startup.goals.is_empty() {
            return Ok(self.startup.goals.clone());
        }
        let goal = on_engine(self.engine, |engine| engine.expand_variable(b".DEFAULT_GOAL"))?;
        if self.rules.files.find(&goal).is_some() {
            return Ok(vec![goal]);
        }
        match parse_names(&goal, self.engine)? {
            goals if goals.is_empty() => Err(Error::new("No targets")),
            goals if goals.len() > 1 => {
                Err(Error::new(".DEFAULT_GOAL contains more than one target"))
            }
            goals => Ok(goals),
        }
    }

    pub(crate) fn update_goal(&mut self, name: &[u8]) -> Result {
        let id = self.rules.files.enter(name);
        self.update(id)
    }

    pub(crate) fn into_targets(self) -> Vec<Target> {
        self.targets
    }

    /// Warns of the files that `-include` missed, and that Make would have made before it went on.
    fn warn_of_optional_includes(&mut self) -> Result {
        let mut makeable = Vec::new();
        for file in self.engine.makefiles().into_iter().filter(|it| !it.is_required && !it.is_found)
        {
            let id = self.rules.files.enter(&file.name);
            let scope = on_engine(self.engine, |engine| engine.target_scope(&file.name, None))?;
            self.try_pattern_rules(id, scope)?;
            let has_commands = |line: &scam_engine::RecipeLine| !line.text.trim_ascii().is_empty();
            if self.rules.files[id].recipe.iter().flat_map(|recipe| &recipe.lines).any(has_commands)
            {
                makeable.push(file);
            }
        }
        if let [first, others @ ..] = &makeable[..] {
            self.warnings.push(missing_include(&first.name, others.len(), first.place.as_ref()));
        }
        Ok(())
    }

    /// Does `work`, in which the engine expands text on behalf of a target.
    fn on_behalf<T>(
        &mut self,
        scope: TargetScope,
        automatic: &[(u8, Vec<u8>)],
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.engine.enter_target(scope, automatic);
        let result = work(self);
        self.engine.leave_target();
        self.engine.set_place(None);
        result
    }
}

pub(crate) fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// A name's folder, with its slash, and the rest. A slash at the very end belongs to the rest.
fn split_folder(name: &[u8]) -> (&[u8], &[u8]) {
    let slash = name[..name.len().saturating_sub(1)].iter().rposition(|&byte| byte == b'/');
    name.split_at(slash.map_or(0, |slash| slash + 1))
}
