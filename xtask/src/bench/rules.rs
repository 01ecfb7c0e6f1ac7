//! What the `rule` module costs for many objects, against a static pattern rule.

use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command};

use anyhow::ensure;

use super::{
    Bench, data,
    measure::{best_of_each, children, cpu_seconds, instructions},
    table::{Table, Unit},
};
use crate::process;

const OBJECTS: usize = 1000;
const MANY_OBJECTS: usize = 20_000;
/// Enough to count programs by, since strace is slow.
const FEW_OBJECTS: usize = 10;
/// The headers that each source reads. They cost a rule no more than they do by hand.
const HEADERS: usize = 2;
const MORE_HEADERS: usize = 8;

/// The label of each way to define the rules, its `WAY` in the Makefile, and the most times the
/// instructions of the first that it should take with nothing to do.
const WAYS: [(&str, &str, f64); 5] = [
    ("a static pattern rule", "by-hand", 1.0),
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
        "with 8 headers",
        "more by",
        "with built-in rules",
        "more by",
    ];
    let mut table = Table::new("Rules for 1,000 objects", &headings);
    let few = Project::new(bench, FEW_OBJECTS, HEADERS)?;
    let project = Project::new(bench, OBJECTS, HEADERS)?;
    let wider = Project::new(bench, OBJECTS, MORE_HEADERS)?;
    let seconds = best_of_each(2, &mut WAYS.map(|(_, way, _)| way), |way| {
        project.clean()?;
        cpu_seconds(&project.make(way, "-sr"))
    })?;
    let mut by_hand = None;
    for ((label, way, limit), cpu) in WAYS.into_iter().zip(seconds) {
        few.clean()?;
        let programs = children(&few.make(way, "-sr"))?.len() as f64 / FEW_OBJECTS as f64;
        project.fill(way)?;
        wider.fill(way)?;
        let counts = [
            project.nothing_to_do(way, "-sr")?,
            wider.nothing_to_do(way, "-sr")?,
            project.nothing_to_do(way, "-s")?,
        ];
        let mut cells =
            vec![Unit::Count.at_most(programs, 3.0), Unit::Times.at_most(cpu / seconds[0], 3.0)];
        for (count, base) in counts.into_iter().zip(*by_hand.get_or_insert(counts)) {
            cells.extend([Unit::Millions.show(count), Unit::Times.at_most(count / base, limit)]);
        }
        table.row(label, cells);
    }
    Ok(table.followed_by(growth(bench)?))
}

/// The instructions with nothing to do and with built-in rules, for many objects and a tenth of them.
fn growth(bench: &Bench) -> anyhow::Result<Table> {
    let mut table = Table::new("Many rules", &["rules by", "2,000", "20,000", "more by"]);
    let projects = [
        Project::new(bench, MANY_OBJECTS / 10, HEADERS)?,
        Project::new(bench, MANY_OBJECTS, HEADERS)?,
    ];
    for (label, way) in [("`rule`", "by-rule"), ("`late-rule`", "by-late-rule")] {
        for project in &projects {
            project.fill(way)?;
        }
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

impl Project<'_> {
    fn new(bench: &Bench, objects: usize, headers: usize) -> anyhow::Result<Project<'_>> {
        let folder = bench.path(format!("rules-{objects}-{headers}"));
        fs::create_dir_all(folder.join("src"))?;
        fs::create_dir_all(folder.join("inc"))?;
        for name in ["Makefile", "rules.scm", "compiler"] {
            fs::copy(data("rules").join(name), folder.join(name))?;
        }
        fs::set_permissions(folder.join("compiler"), fs::Permissions::from_mode(0o755))?;
        let sources = (0..objects).map(|number| format!("src/file{number}.c"));
        for name in sources.chain((0..headers).map(|number| format!("inc/{number}.h"))) {
            fs::write(folder.join(name), "")?;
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

    /// Leaves what a build would, by building one object and copying its files for the others.
    fn fill(&self, way: &str) -> anyhow::Result<()> {
        self.clean()?;
        process::output(self.make(way, "-sr").arg("out/file0.o"))?;
        let out = self.folder.join("out");
        for entry in fs::read_dir(&out)?.collect::<Result<Vec<_>, _>>()? {
            let name = entry.file_name();
            let text = fs::read_to_string(out.join(&name))?;
            for number in 1..self.objects {
                let renamed = |text: &str| text.replace("file0", &format!("file{number}"));
                fs::write(out.join(renamed(&name.to_string_lossy())), renamed(&text))?;
            }
        }
        Ok(())
    }

    fn nothing_to_do(&self, way: &str, flags: &str) -> anyhow::Result<f64> {
        let (count, output) = instructions(&self.make(way, flags))?;
        ensure!(output.is_empty(), "{way} had something to do");
        Ok(count)
    }
}
