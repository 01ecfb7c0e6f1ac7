//! Random rule sets. `SCAM_TEST_SEEDS=N` tries more of them.

use bstr::ByteSlice;

use crate::generate::project;
use crate::{MAKE, Project};

#[test]
fn the_commands_are_those_of_make() {
    assert_for_all(300, |project| project.disagreement());
}

#[test]
fn what_is_out_of_date_is_what_make_would_remake() {
    assert_for_all(100, |project| {
        let folder = project.create();
        let commands = project.made(&folder, "-n").ok()?;
        let plan = project.planner(&folder).plan().ok()?;
        // Only a generated recipe says which target it is for.
        let is_telling = |target: &&scam_plan::Target| {
            let is_plain = target.also_makes.is_empty() && !target.is_intermediate;
            is_plain && target.commands.first().is_some_and(|it| it.text.starts_with(b"r"))
        };
        let name = &plan.targets.iter().find(is_telling)?.name;
        let is_remade = commands.contains(&format!(" {} <", name.as_bstr()));
        let explanation = project.planner(&folder).why(name).unwrap();
        let target = explanation.target.as_ref().unwrap();
        let is_skipped = !is_remade && !folder.path().join(name.to_path_lossy()).exists();
        (target.is_up_to_date() == is_remade && !is_skipped)
            .then(|| format!("{project}-- why --\n{explanation}-- make --\n{commands}"))
    });
}

/// A generator that mostly made errors would compare little.
#[test]
fn most_rule_sets_have_commands() {
    let has_commands = |&seed: &u64| {
        let project = project(seed, MAKE.is_4_4);
        project.planned(&project.create()).is_ok_and(|commands| commands.lines().count() > 1)
    };
    assert!((0..40).filter(has_commands).count() > 20);
}

/// Fails with the shortest few of the complaints that `check` has about random projects.
fn assert_for_all(count: u64, check: fn(&Project) -> Option<String>) {
    const SHOWN: usize = 12;
    let count = std::env::var("SCAM_TEST_SEEDS").map_or(count, |count| count.parse().unwrap());
    let complaint = |seed| {
        let project = project(seed, MAKE.is_4_4);
        let complaint = check(&project).filter(|_| !has_tangled_cycle(&project))?;
        Some(format!("# seed {seed}\n{complaint}"))
    };
    let mut complaints: Vec<_> = (0..count).filter_map(complaint).collect();
    complaints.sort_by_key(String::len);
    let shortest = complaints[..complaints.len().min(SHOWN)].join("\n");
    assert!(complaints.is_empty(), "{} differ; the shortest:\n{shortest}", complaints.len());
}

/// When a cycle runs through targets that are made together, or that a search path has merged, Make
/// drops an edge from the wrong target's list. The planner drops the one that closes the cycle.
fn has_tangled_cycle(project: &Project) -> bool {
    let is_group = |line: &str| {
        line.split_once(':').is_some_and(|(it, _)| it.matches('%').count() > 1 || it.ends_with('&'))
    };
    let has_search_path = project.makefile.to_lowercase().contains("vpath");
    (has_search_path || project.makefile.lines().any(is_group))
        && project.make(&project.create(), "-nB").stderr.contains_str("Circular")
}
