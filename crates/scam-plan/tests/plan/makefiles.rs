//! The corners that random rule sets do not reach, from `makefiles.txt`.
//!
//! `==== NAME` starts a makefile, and `(4.4)` after the name says that older Makes differ on it.
//! Comments give the files beside it and Make's arguments.

use crate::{MAKE, Project};

#[test]
fn the_commands_are_those_of_make() {
    let mut failures = Vec::new();
    for case in include_str!("makefiles.txt").split("==== ").skip(1) {
        let (name, makefile) = case.split_once('\n').unwrap();
        if name.ends_with("(4.4)") && !MAKE.is_4_4 {
            continue;
        }
        let list = |key| {
            let line = makefile.lines().find_map(|line| line.strip_prefix(key));
            shlex::split(line.unwrap_or_default()).unwrap()
        };
        let project = Project {
            makefile: makefile.into(),
            files: list("# files:"),
            arguments: list("# arguments:"),
        };
        failures.extend(project.disagreement().map(|it| format!("==== {name}\n{it}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
