//! What the `rule` module costs for many objects, against a static pattern rule.

use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{best_of_each, children, cpu_seconds, instructions},
    table::{Cell, Table, Unit},
};
use crate::process;

const OBJECTS: usize = 1000;
const MANY_OBJECTS: usize = 20_000;

/// The label of each way to define the rules, its function in `rules.scm`, and the most times the
/// instructions of a static pattern rule that it should take with nothing to do.
const WAYS: [(&str, &str, f64); 4] = [
    ("`pattern-rule`", "by-pattern", 2.0),
    ("`rule`", "by-rule", 2.0),
    ("`rule` and `command`", "by-command", 2.0),
    ("`late-rule`", "by-late-rule", 3.0),
];

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let headings = [
        "rules by",
        "programs",
        "CPU",
        "nothing to do, `-r`",
        "more by",
        "with built-in rules",
        "more by",
    ];
    let mut table = Table::new("Rules for 1,000 objects", &headings);
    let project = Project::new(bench, OBJECTS)?;
    let base = project.costs("by-hand")?;
    let count = |figure| Unit::Millions.show(figure);
    table.row(
        "a static pattern rule",
        [Unit::Count.show(base.programs), Cell::default(), count(base.bare)]
            .into_iter()
            .chain([Cell::default(), count(base.with_built_ins)]),
    );
    for (label, way, limit) in WAYS {
        let costs = project.costs(way)?;
        let [by_hand, ours] = best_of_each(3, &mut ["by-hand", way], |way| {
            project.clean()?;
            cpu_seconds(&project.make(way, "-sr"))
        })?;
        table.row(
            label,
            [
                Unit::Count.at_most(costs.programs, 3.0),
                Unit::Times.at_most(ours / by_hand, 3.0),
                count(costs.bare),
                Unit::Times.at_most(costs.bare / base.bare, limit),
                count(costs.with_built_ins),
                Unit::Times.at_most(costs.with_built_ins / base.with_built_ins, limit),
            ],
        );
    }
    Ok(table.followed_by(growth(bench)?))
}

/// The instructions with nothing to do and with built-in rules, for many objects and a tenth of them.
fn growth(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new("Many rules", &["rules by", "2,000", "20,000", "more by"]);
    let projects = [Project::new(bench, MANY_OBJECTS / 10)?, Project::new(bench, MANY_OBJECTS)?];
    for project in &projects {
        process::output(project.make("by-pattern", "-sr").arg("-j2"))?;
    }
    for (label, way) in [("`rule`", "by-rule"), ("`late-rule`", "by-late-rule")] {
        let few = projects[0].nothing_to_do(way, "-s")?;
        let many = projects[1].nothing_to_do(way, "-s")?;
        let ratio = Unit::Times.at_most(many / few, 12.0);
        table.row(label, [Unit::Millions.show(few), Unit::Millions.show(many), ratio]);
    }
    Ok(table)
}

/// A copy of `test-data/bench/rules`, with sources.
struct Project<'a> {
    bench: &'a Bench,
    folder: PathBuf,
    objects: usize,
}

struct Costs {
    /// For each object of a clean build.
    programs: f64,
    /// Instructions with nothing to do.
    bare: f64,
    with_built_ins: f64,
}

impl Project<'_> {
    fn new(bench: &Bench, objects: usize) -> anyhow::Result<Project<'_>> {
        let folder = bench.path(format!("rules-{objects}"));
        fs::create_dir_all(folder.join("src"))?;
        for name in ["Makefile", "rules.scm", "compiler"] {
            fs::copy(data("rules").join(name), folder.join(name))?;
        }
        fs::set_permissions(folder.join("compiler"), fs::Permissions::from_mode(0o755))?;
        let sources = (0..objects).map(|number| format!("file{number}.c"));
        for name in sources.chain(["a.h".into(), "b.h".into()]) {
            fs::write(folder.join("src").join(name), "")?;
        }
        let mut scam = bench.scam();
        process::output(scam.current_dir(&folder).args(["--lib", "-o", "rules.mk", "rules.scm"]))?;
        Ok(Project { bench, folder, objects })
    }

    fn make(&self, way: &str, flags: &str) -> Command {
        let mut make = self.bench.command("make");
        make.current_dir(&self.folder).arg(flags).arg(format!("WAY={way}"));
        make
    }

    /// Leaves an empty folder for the objects, which the static pattern rule does not make.
    fn clean(&self) -> anyhow::Result<()> {
        let out = self.folder.join("out");
        if out.exists() {
            fs::remove_dir_all(&out)?;
        }
        Ok(fs::create_dir(out)?)
    }

    fn costs(&self, way: &str) -> anyhow::Result<Costs> {
        self.clean()?;
        Ok(Costs {
            programs: children(&self.make(way, "-sr"))?.len() as f64 / self.objects as f64,
            bare: self.nothing_to_do(way, "-sr")?,
            with_built_ins: self.nothing_to_do(way, "-s")?,
        })
    }

    fn nothing_to_do(&self, way: &str, flags: &str) -> anyhow::Result<f64> {
        let (count, output) = instructions(&self.make(way, flags))?;
        ensure!(output.is_empty(), "{way} had something to do");
        Ok(count)
    }
}
