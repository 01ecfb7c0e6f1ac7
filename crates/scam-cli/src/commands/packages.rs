//! `scam add` and `scam update`.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::anyhow;
use clap::{ArgGroup, Args};
use scam::{GitReference, Options, PackageSource, PinChange, Project};

use crate::{args::Fetching, progress};

#[derive(Args)]
#[command(group = ArgGroup::new("source").required(true))]
pub(crate) struct Add {
    /// The name that `require` will know the package by
    name: String,
    /// The package is this folder
    #[arg(long, value_name = "DIR", group = "source", conflicts_with = "reference")]
    path: Option<PathBuf>,
    /// The package is this repository
    #[arg(long, value_name = "URL", group = "source")]
    git: Option<String>,
    /// With --git: take this tag
    #[arg(long, group = "reference")]
    tag: Option<String>,
    /// With --git: take this commit
    #[arg(long, group = "reference")]
    rev: Option<String>,
    /// With --git: follow this branch, and not the default one
    #[arg(long, group = "reference")]
    branch: Option<String>,
    #[command(flatten)]
    session: Session,
}

#[derive(Args)]
pub(crate) struct Update {
    /// [default: all the git packages]
    name: Option<String>,
    #[command(flatten)]
    session: Session,
}

/// The options of both commands.
#[derive(Args)]
struct Session {
    #[command(flatten)]
    fetching: Fetching,
    /// Do not report progress
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn add(Add { name, path, git, tag, rev, branch, session }: Add) -> anyhow::Result<u8> {
    let mut project = session.open()?;
    let source = match (path, git) {
        (Some(path), _) => PackageSource::Path(from_manifest(&project, &path)?),
        (None, url) => {
            let mut url = url.unwrap_or_default();
            if !url.starts_with('-') && Path::new(&url).is_dir() {
                url = from_manifest(&project, url.as_ref())?.to_string_lossy().into_owned();
            }
            let reference = GitReference::from_keys(branch, tag, rev).map_err(|it| anyhow!(it))?;
            PackageSource::Git { url, reference }
        }
    };
    project.add_package(".", &name, &source)?;
    session.say(&format!("added {name} to scam.toml"));
    Ok(0)
}

pub(super) fn update(Update { name, session }: Update) -> anyhow::Result<u8> {
    for PinChange { name, old, new, .. } in session.open()?.update_packages(".", name.as_deref())? {
        session.say(&match old {
            Some(old) => format!("moved {name} from {old:.10} to {new:.10}"),
            None => format!("pinned {name} at {new:.10}"),
        });
    }
    Ok(0)
}

impl Session {
    fn open(&self) -> anyhow::Result<Project> {
        let mut options = Options::from_env();
        self.fetching.apply(&mut options);
        let mut project = Project::open(".", options)?;
        project.observe(progress::observer(self.quiet));
        Ok(project)
    }

    fn say(&self, line: &str) {
        if !self.quiet {
            _ = writeln!(io::stderr(), "{line}");
        }
    }
}

/// A `path` from the command line, as the nearest manifest must have it.
fn from_manifest(project: &Project, path: &Path) -> anyhow::Result<PathBuf> {
    let folder = project.manifest(".")?.map(|manifest| manifest.folder);
    let Some(folder) = folder.filter(|folder| path.is_relative() && folder != project.root())
    else {
        return Ok(path.to_owned());
    };
    let full = project.root().join(path);
    let full = full.canonicalize().unwrap_or(full);
    Ok(pathdiff::diff_paths(&full, folder).unwrap_or(full))
}
