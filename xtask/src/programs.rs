//! `cargo xtask build`: builds and tests every program under a folder.

use std::path::{self, Path};

use anyhow::ensure;
use scam::{Event, Options, RunOptions, Tree};

pub(crate) fn run(folder: &Path, out: &Path) -> anyhow::Result<()> {
    let out = path::absolute(out)?;
    let mut options = Options::from_env();
    options.trust_macros = true;
    options.build_dir = Some(out.join(".scam"));
    let mut tree = Tree::open(folder, options)?;
    tree.observe(|event| match event {
        Event::Testing(path) => println!("testing {}", path.display()),
        Event::Warning(warning) => eprintln!("{warning}"),
        _ => {}
    });

    let programs = tree.programs()?;
    let (count, mut failures) = (programs.len(), 0);
    ensure!(count > 0, "there are no programs under {}", tree.root().display());
    for program in programs {
        let program = program.under(&out);
        match tree.build(&program, &RunOptions::default()) {
            Ok(_) => println!("built {}", program.output().display()),
            Err(error) => {
                let error = anyhow::Error::new(error);
                eprintln!("cannot build {}:\n{error:#}", program.source().display());
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of {count} programs failed");
    Ok(())
}
