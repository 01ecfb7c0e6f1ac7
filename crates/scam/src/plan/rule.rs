//! Shows the targets of the `rule` module as their author wrote them.
//!
//! To Make, such a target has a recipe that keeps a record, and a prerequisite that forces it to
//! run. This rests only on the names and layouts that every release shares; see docs/formats.md.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use scam_engine::syntax::without_dot_slash;
use scam_ir::word::{promote, split_pair, words};
use scam_plan::{Cause, Error, Explanation, Plan, Planner, RuleSource, Target};

const JOB_PREFIX: &[u8] = b"^rule.job.";
/// How the recipes start that are never expanded, since a released library would run its job.
const RECIPES: &[&[u8]] =
    &[b"$(call ^rule.plain-recipe", b"$(call ^rule.recipe,", b"$(call ^rule.further-recipe,"];
/// The variable that has the other recipes give [`JOB_LINE`] in place of their shell text.
const PLANNING: &[u8] = b"^rule.planning";
const JOB_LINE: &[u8] = b"^rule.job";
/// What the recipe of a `keep-times` job's stamp gives. The stamp is no target of the author's.
const STAMP_LINE: &[u8] = b"^rule.stamp";
/// The phony prerequisite by which a target is put out of date.
const ALWAYS: &[u8] = b"^rule.always";
/// The phony prerequisite of a target whose recipe decides whether it is out of date.
const ASK: &[u8] = b"^rule.ask";

/// What one call of `rule` asked for.
#[derive(Default)]
struct Job {
    /// Each with its `@`.
    commands: Vec<Vec<u8>>,
    targets: Vec<Vec<u8>>,
    depfile: Option<Vec<u8>>,
    record: Option<Vec<u8>>,
    is_sub_make: bool,
    is_untracked: bool,
    keeps_times: bool,
}

struct Jobs {
    all: Vec<Job>,
    by_target: HashMap<Vec<u8>, usize>,
    /// The records that the option `record` names.
    named_records: HashSet<Vec<u8>>,
}

/// Has the recipes of the module work out their commands, and do nothing else.
pub(super) fn skip_bookkeeping(planner: &mut Planner) {
    planner.leave_unexpanded(RECIPES);
    planner.engine().set(PLANNING, b"all");
}

pub(crate) fn plan(planner: &mut Planner) -> Result<Plan, Error> {
    skip_bookkeeping(planner);
    let mut plan = planner.plan()?;
    let jobs = Jobs::new(planner);
    if jobs.all.is_empty() {
        return Ok(plan);
    }
    let mut shown: Vec<Target> = Vec::new();
    // Where each job is in `shown`.
    let mut places = HashMap::new();
    let mut hidden = HashSet::from([ALWAYS.to_vec(), ASK.to_vec()]);
    for mut target in plan.targets {
        target.rules.retain(|rule| !jobs.is_from_record(rule));
        target.rules.dedup_by(|next, first| {
            first.has_recipe |= next.has_recipe && next.place == first.place;
            next.place == first.place
        });
        let line = target.commands.first().map(|it| &*it.text).unwrap_or_default();
        let runs_job = line == JOB_LINE || RECIPES.iter().any(|start| line.starts_with(start));
        if line == STAMP_LINE {
            hidden.insert(target.name.clone());
        }
        match jobs.by_target.get(&target.name).filter(|_| runs_job) {
            Some(index) if let Some(&place) = places.get(index) => {
                absorb(&mut shown[place], target)
            }
            Some(&index) => {
                places.insert(index, shown.len());
                shown.push(jobs.all[index].shown(target));
            }
            None if hidden.contains(&target.name) => {}
            None if target.rules.is_empty() && !target.is_phony => {}
            None => shown.push(target),
        }
    }
    for target in &mut shown {
        let own: HashSet<_> =
            target.also_makes.iter().chain([&target.name]).map(|it| &**it).collect();
        for names in [&mut target.prerequisites, &mut target.order_only] {
            names.retain(|name| !hidden.contains(name) && !own.contains(&**name));
        }
    }
    plan.targets = shown;
    Ok(plan)
}

pub(crate) fn why(planner: &mut Planner, name: &[u8]) -> Result<Explanation, Error> {
    planner.engine().set(PLANNING, b"stale");
    planner.let_recipes_decide(ASK);
    let mut explanation = planner.why(name)?;
    explanation.similar.retain(|name| !name.starts_with(b"^"));
    let Some(target) = &mut explanation.target else { return Ok(explanation) };
    let jobs = Jobs::new(planner);
    let job_of = |name: &[u8]| jobs.by_target.get(name).copied();
    target.rules.retain(|rule| !jobs.is_from_record(rule));
    if job_of(&target.name).is_some() {
        // `rule` writes several of Make's rules, all at the line that called it.
        let recipe =
            target.rules.iter().find(|rule| rule.has_recipe).map(|rule| rule.place.clone());
        target.rules.retain(|rule| rule.has_recipe || Some(&rule.place) != recipe.as_ref());
    }
    target.reasons.retain(|reason| reason.target != ALWAYS && reason.target != ASK);
    // A further target waits for the one before it, whose cause is its own too.
    target.reasons.dedup_by(|next, first| {
        let is_same_job =
            job_of(&next.target).is_some() && job_of(&next.target) == job_of(&first.target);
        if is_same_job {
            let is_missing = next.cause == Cause::Missing;
            first.cause = if is_missing {
                Cause::OtherMissing(next.target.clone())
            } else {
                next.cause.clone()
            };
        }
        is_same_job
    });
    if let Some(reason) = target.reasons.last_mut()
        && let Some(job) = job_of(&reason.target).map(|index| &jobs.all[index])
    {
        let directory = planner.directory();
        match &reason.cause {
            Cause::Remade(name) if name == ALWAYS || name == ASK => {
                reason.cause = job.change(directory).unwrap_or_else(|| job.why_forced(directory));
            }
            // Such a target may well be older than its prerequisites, and up to date all the same.
            Cause::Newer(_) if job.keeps_times => {
                reason.cause = job.change(directory).unwrap_or(reason.cause.clone());
            }
            _ => {}
        }
    }
    Ok(explanation)
}

impl Jobs {
    fn new(planner: &mut Planner) -> Jobs {
        let engine = planner.engine();
        let names = engine.variable_names().into_iter().filter(|name| name.starts_with(JOB_PREFIX));
        let all: Vec<_> =
            names.filter_map(|name| engine.value(&name)).map(|it| Job::parse(&it)).collect();
        let targets = all
            .iter()
            .enumerate()
            .flat_map(|(index, job)| job.targets.iter().map(move |it| (it.clone(), index)));
        let records = all.iter().filter_map(|job| job.record.as_deref());
        let named_records = records.map(|name| without_dot_slash(name).to_vec()).collect();
        Jobs { by_target: targets.collect(), named_records, all }
    }

    fn is_from_record(&self, rule: &RuleSource) -> bool {
        let Some(place) = &rule.place else { return false };
        let name = place.file.rsplit_str("/").next().unwrap_or_default();
        name.starts_with(b".") && name.ends_with(b".rule")
            || self.named_records.contains(without_dot_slash(&place.file))
    }
}

impl Job {
    /// Parses a job, or the signature that a record keeps of one.
    fn parse(text: &[u8]) -> Job {
        let mut job = Job::default();
        for word in words(text) {
            match split_pair(word) {
                None => job.commands.extend(Some(promote(word)).filter(|it| !it.is_empty())),
                Some((_, value)) if value.is_empty() => {}
                Some((key, value)) => match &*key {
                    b"target" => job.targets.push(without_dot_slash(&value).to_vec()),
                    b"depfile" => job.depfile = Some(value),
                    b"record" => job.record = Some(value),
                    b"sub-make" => job.is_sub_make = true,
                    b"untracked" => job.is_untracked = true,
                    b"keep-times" => job.keeps_times = true,
                    _ => {}
                },
            }
        }
        job
    }

    /// The target that runs the job, with the job's commands in place of its recipe.
    fn shown(&self, mut target: Target) -> Target {
        let recipe = target.commands.swap_remove(0);
        let command = |text: &Vec<u8>| {
            let mut command = recipe.clone();
            command.text = text.strip_prefix(b"@").unwrap_or(text).to_vec();
            command.is_silent |= text.starts_with(b"@");
            command.is_recursive = self.is_sub_make;
            command
        };
        target.commands = self.commands.iter().map(command).collect();
        target.also_makes =
            self.targets.iter().filter(|name| **name != target.name).cloned().collect();
        target
    }

    /// How the job differs from its record, if it does.
    fn change(&self, directory: &Path) -> Option<Cause> {
        if self.is_untracked {
            return None;
        }
        let record = std::fs::read(self.record_path(directory)).unwrap_or_default();
        let Some(signature) =
            record.lines().next().and_then(|it| it.strip_prefix(b"^rule.recorded := "))
        else {
            return Some(Cause::NotRecorded);
        };
        let parts = signature.split_str("$$").map(|part| part.replace("$(^rule.hash)", "#"));
        let recorded = Job::parse(&bstr::join("$", parts));
        let has_same_files = recorded.targets == self.targets && recorded.depfile == self.depfile;
        (recorded.commands != self.commands || !has_same_files).then(|| Cause::CommandChanged {
            old: recorded.lines(has_same_files),
            new: self.lines(has_same_files),
        })
    }

    fn record_path(&self, directory: &Path) -> PathBuf {
        if let Some(record) = &self.record {
            return directory.join(OsStr::from_bytes(record));
        }
        let first = directory.join(OsStr::from_bytes(&self.targets[0]));
        let name = [b".", first.file_name().unwrap_or_default().as_bytes(), b".rule"].concat();
        first.with_file_name(OsStr::from_bytes(&name))
    }

    /// Why the job is forced to run, though it matches its record.
    fn why_forced(&self, directory: &Path) -> Cause {
        match self.targets.iter().find(|name| !directory.join(OsStr::from_bytes(name)).exists()) {
            Some(missing) => Cause::OtherMissing(missing.clone()),
            // The depfile lists a name that Make cannot express.
            None => Cause::Remade(self.depfile.clone().unwrap_or_default()),
        }
    }

    /// The commands, and unless they are `alone`, what else the signature holds.
    fn lines(&self, alone: bool) -> Vec<Vec<u8>> {
        let targets = [b"# makes ", &*bstr::join(" ", &self.targets)].concat();
        let depfile = self.depfile.iter().map(|name| [b"# with the depfile ", &**name].concat());
        let files = std::iter::once(targets).chain(depfile).filter(|_| !alone);
        self.commands.iter().cloned().chain(files).collect()
    }
}

/// Adds what a further target of a job needs to the target that runs the job.
fn absorb(first: &mut Target, further: Target) {
    for (names, more) in [
        (&mut first.prerequisites, further.prerequisites),
        (&mut first.order_only, further.order_only),
    ] {
        let known: HashSet<_> = names.iter().cloned().collect();
        names.extend(more.into_iter().filter(|name| !known.contains(name)));
    }
}
