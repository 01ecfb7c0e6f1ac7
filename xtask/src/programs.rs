//! `cargo xtask build`: builds and tests every program under a folder.
//!
//! Where a `scam.toml` lists targets, those are the programs of its folder. Elsewhere a program is
//! a file that is not a test, and that nothing requires but its own test.

use std::{
    collections::HashSet,
    env,
    path::{self, Path, PathBuf},
};

use anyhow::ensure;
use scam::{Event, Options, Project, RunOptions, Target, TargetKind};
use scam_modules::MANIFEST;

use crate::tree::{self, Need, Source, Tree};

pub(crate) fn run(folder: &Path, out: &Path) -> anyhow::Result<()> {
    let tree = Tree::scan(folder)?;
    // The files of a cycle all require each other, so none would be taken for a program.
    ensure!(tree.problems.is_empty(), "the graph is unsound:\n{}", tree.problems.join("\n"));
    let (folder, out) = (folder.canonicalize()?, path::absolute(out)?);
    let programs = find(&folder, &tree, &out)?;
    ensure!(!programs.is_empty(), "there are no programs under {}", folder.display());

    let mut failures = 0;
    for Program { home, target } in &programs {
        match build(&folder.join(home), target, &out) {
            Ok(()) => println!("built {}", target.output.display()),
            Err(error) => {
                eprintln!("cannot build {}:\n{error:#}", home.join(&target.source).display());
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of {} programs failed", programs.len());
    Ok(())
}

struct Program {
    /// The folder in which the program is built and tested, relative to the root of the tree.
    home: PathBuf,
    target: Target,
}

fn find(folder: &Path, tree: &Tree, out: &Path) -> anyhow::Result<Vec<Program>> {
    let (project, mut programs) = (Project::open(folder, Options::default())?, Vec::new());
    for manifest in tree::files(folder)?.iter().filter(|path| path.ends_with(MANIFEST)) {
        let home = manifest.with_file_name("");
        for mut target in project.manifest(&home)?.into_iter().flat_map(|it| it.targets) {
            // A target's output goes under `out` even if the manifest puts it outside the tree.
            let steps = target.output.components();
            let inner: PathBuf =
                steps.filter(|it| matches!(it, path::Component::Normal(_))).collect();
            target.output = out.join(&home).join(inner);
            programs.push(Program { home: home.clone(), target });
        }
    }

    let listing: HashSet<PathBuf> = programs.iter().map(|it| it.home.clone()).collect();
    let required: HashSet<&PathBuf> = tree.sources.iter().flat_map(required_by).collect();
    for source in tree.sources.iter().filter(|source| !source.is_test()) {
        let (path, home) = (&source.path, source.path.with_file_name(""));
        if required.contains(path) || path.ancestors().any(|it| listing.contains(it)) {
            continue;
        }
        let output = out.join(path.with_extension(""));
        let target = Target::new(TargetKind::Executable, path.strip_prefix(&home)?, output);
        programs.push(Program { home, target });
    }
    Ok(programs)
}

/// The files that `source` requires, apart from the one that it is the test of.
fn required_by(source: &Source) -> impl Iterator<Item = &PathBuf> {
    let tested = source.path.to_str().and_then(|it| it.strip_suffix("-q.scm"));
    source.needs.iter().filter_map(move |need| match need {
        Need::File(path) if path.with_extension("").to_str() != tested => Some(path),
        _ => None,
    })
}

fn build(home: &Path, target: &Target, out: &Path) -> anyhow::Result<()> {
    env::set_current_dir(home)?;
    let mut options = Options::from_env();
    options.trust_macros = true;
    options.build_dir = Some(out.join(".scam"));
    let mut project = Project::open(home, options)?;
    project.observe(|event| match event {
        Event::Testing(path) => println!("testing {}", path.display()),
        Event::Warning(warning) => eprintln!("{warning}"),
        _ => {}
    });
    project.build(target, &RunOptions::default())?;
    Ok(())
}
