//! `cargo xtask deps|build|test|check|ci`, for the SCAM of this workspace. Nobody has to install `scam`.

#![allow(clippy::print_stdout, clippy::print_stderr)]

use std::{env, error::Error, path::Path, process::ExitCode};

use scam::{Options, RunOptions, Tree};

type Result = std::result::Result<(), Box<dyn Error>>;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn run() -> Result {
    let mut options = Options::from_env();
    options.trust_macros = true;
    options.build_dir = Some("target/scam".into());
    let mut tree = Tree::open(Path::new(&env::var("CARGO_MANIFEST_DIR")?).join(".."), options)?;

    match env::args().nth(1).as_deref() {
        Some("deps") => deps(&tree),
        Some("build") => build(&tree),
        Some("test") => test(&tree),
        Some("check") => check(&mut tree),
        Some("ci") => {
            deps(&tree)?;
            check(&mut tree)?;
            test(&tree)?;
            build(&tree)
        }
        _ => Err("usage: cargo xtask deps|build|test|check|ci".into()),
    }
}

fn deps(tree: &Tree) -> Result {
    for module in &tree.scan().modules {
        for dependency in &module.dependencies {
            println!("{} -> {}", module.path.display(), dependency.name);
        }
    }
    Ok(tree.scan().ensure_sound()?)
}

fn build(tree: &Tree) -> Result {
    for program in tree.programs()? {
        tree.build(&program, &RunOptions::default())?;
        println!("built {}", program.output().display());
    }
    Ok(())
}

fn test(tree: &Tree) -> Result {
    for path in tree.tests() {
        if tree.test(path, &RunOptions::default())?.status != 0 {
            return Err(format!("{} failed", path.display()).into());
        }
        println!("passed {}", path.display());
    }
    Ok(())
}

fn check(tree: &mut Tree) -> Result {
    let diagnostics = tree.check()?;
    for diagnostic in &diagnostics {
        eprintln!("{diagnostic}");
    }
    if diagnostics.is_empty() { Ok(()) } else { Err("the check found problems".into()) }
}
