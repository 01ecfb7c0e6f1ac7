//! Swaps the definitions for an `include` of the library, if the plan stays the same.
//!
//! The new plan is made from edits that only the engine sees. So a makefile is written only once it is
//! known to work, and after the library that it needs.

use std::{env, path::Path};

use scam_import::Translation;

use super::{
    Error, Outputs,
    changes::{Changes, failure},
    makefiles::{Makefiles, plan_of},
};
use crate::{
    Options, Project, RunOptions, Target, TargetKind,
    plan::{self, Difference, Plan, Warning},
};

/// Gives the differences, if there are any, and then edits nothing.
pub(super) fn swap(
    translation: &Translation,
    makefiles: &Makefiles,
    outputs: &Outputs,
    changes: &mut Changes,
) -> Result<Vec<Difference>, Error> {
    changes.create(&outputs.library, b"")?;
    // A build directory would be one more thing to take back.
    let scratch = tempfile::tempdir().map_err(failure("write", &env::temp_dir()))?;
    let mut options = Options::default();
    options.build_dir = Some(scratch.path().to_owned());
    options.environment = makefiles.invocation.environment.clone();
    let target = Target::new(TargetKind::Library, &outputs.source, &outputs.library);
    Project::open(".", options)?.build(&target, &RunOptions::captured())?;
    let library = outputs.library.canonicalize().map_err(failure("read", &outputs.library))?;

    let rewritten = translation
        .rewrite(&makefiles.texts, |file, line| include_path(makefiles, file, line, &library));
    let edits: Vec<_> = rewritten
        .iter()
        .map(|it| (it.file, makefiles.files[it.file].source.encode(&it.text)))
        .collect();
    let after = plan::ask(makefiles.invocation.clone(), |planner| {
        for (file, contents) in &edits {
            planner.engine().replace_file(makefiles.files[*file].path.clone(), contents.clone());
        }
        plan_of(planner)
    });
    let after = after.result.map_err(|error| {
        Error::Refused(format!(
            "with the library, the makefile would fail, so nothing was changed\n{error}"
        ))
    })?;
    let differences =
        after.map(|plan| differences(makefiles, &plan)).transpose()?.unwrap_or_default();
    if differences.is_empty() {
        for (index, contents) in &edits {
            let (file, name) = (&makefiles.files[*index], &makefiles.texts[*index].name);
            changes.edit(&file.path, name, file.source.encode(&file.source.text), contents)?;
        }
    }
    Ok(differences)
}

fn differences(makefiles: &Makefiles, other: &Plan) -> Result<Vec<Difference>, plan::Error> {
    other.differences(&makefiles.plan.as_ref().map(Plan::to_text).unwrap_or_default())
}

/// A warning, if the makefile as it is gives another plan each time.
pub(super) fn unsteadiness(makefiles: &Makefiles) -> Option<Warning> {
    let again = plan::plan(makefiles.invocation.clone()).result.ok()?;
    let first = differences(makefiles, &again).ok()?.into_iter().next()?;
    let name = String::from_utf8_lossy(&first.name);
    let message = format!(
        "even without the library, the plan for {name} changes from run to run; \
        give what varies a fixed value, as in `-- DATE=today`"
    );
    Some(Warning::new(None, message))
}

/// How the `include` at `line` of a makefile should name the library. A file that others include from
/// elsewhere finds it from its own name.
fn include_path(makefiles: &Makefiles, index: usize, line: u32, library: &Path) -> String {
    let file = &makefiles.files[index];
    let as_named = makefiles.directory.join(&makefiles.texts[index].name);
    let folder = as_named.parent().and_then(|it| it.canonicalize().ok()).unwrap_or_default();
    let prefix = if folder == makefiles.directory && !file.is_used_from_elsewhere {
        String::new()
    } else if file.includes.iter().all(|include| *include.lines.start() > line) {
        "$(dir $(lastword $(MAKEFILE_LIST)))".to_owned()
    } else {
        let name = quoted(Path::new(as_named.file_name().unwrap_or_default()));
        format!("$(dir $(lastword $(filter {name} %/{name},$(MAKEFILE_LIST))))")
    };
    prefix + &quoted(&pathdiff::diff_paths(library, folder).unwrap_or_else(|| library.to_owned()))
}

fn quoted(path: &Path) -> String {
    path.to_string_lossy().replace('$', "$$").replace('#', "\\#").replace(' ', "\\ ")
}
