//! One file for each thing that the command can do. Each gives the exit status.

pub(crate) mod build;
pub(crate) mod check;
mod classic;
pub(crate) mod clean;
pub(crate) mod debug;
pub(crate) mod deps;
mod describe;
pub(crate) mod doc;
pub(crate) mod env;
pub(crate) mod explain;
pub(crate) mod fmt;
pub(crate) mod import;
mod inspect;
pub(crate) mod lsp;
pub(crate) mod makefile;
pub(crate) mod new;
pub(crate) mod packages;
pub(crate) mod plan;
pub(crate) mod profile;
mod repl;
pub(crate) mod run;
mod service;
mod subject;
pub(crate) mod template;
pub(crate) mod test;
pub(crate) mod watch;
pub(crate) mod why;

use std::{
    io::{self, Write},
    path::PathBuf,
};

use scam::Project;

use crate::{
    args::{Cli, Command, Common},
    progress,
};

pub(crate) fn dispatch(cli: Cli) -> anyhow::Result<u8> {
    match cli.command {
        None => classic::run(cli.classic),
        Some(Command::New(it)) => new::new(it),
        Some(Command::Init(it)) => new::init(it),
        Some(Command::Add(it)) => packages::add(it),
        Some(Command::Update(it)) => packages::update(it),
        Some(Command::Run(it)) => run::run(it),
        Some(Command::Clean(it)) => clean::run(it),
        Some(Command::Build(it)) => build::run(it),
        Some(Command::Watch(it)) => watch::run(it),
        Some(Command::Check(it)) => check::run(it),
        Some(Command::Plan(it)) => plan::run(it),
        Some(Command::Why(it)) => why::run(it),
        Some(Command::Import(it)) => import::run(it),
        Some(Command::Test(it)) => test::run(it),
        Some(Command::Debug(it)) => debug::run(it),
        Some(Command::Profile(it)) => profile::run(it),
        Some(Command::Fmt(it)) => fmt::run(it),
        Some(Command::Template(it)) => template::run(it),
        Some(Command::Deps(it)) => deps::run(it),
        Some(Command::Env(it)) => env::run(it),
        Some(Command::Lsp(it)) => lsp::run(it),
        Some(Command::Doc(it)) => doc::run(it),
        Some(Command::Explain(it)) => explain::run(it),
    }
}

/// Opens the project of the current directory, for a command that builds.
fn open(common: &Common, default_build_dir: Option<PathBuf>) -> anyhow::Result<Project> {
    let mut project = Project::open(".", common.options(default_build_dir))?;
    project.observe(progress::observer(common.quiet));
    Ok(project)
}

/// Like [`open`], for a command that must write nothing.
fn open_without_cache(common: &Common) -> anyhow::Result<Project> {
    let mut options = common.options(None);
    options.build_dir = None;
    let mut project = Project::open(".", options)?;
    project.observe(progress::observer(true));
    Ok(project)
}

/// Writes to standard output. Unlike `print!`, it does not panic when the pipe is closed.
fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref())?;
    stdout.flush()
}
