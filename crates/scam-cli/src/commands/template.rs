//! `scam template`.

use std::{
    ffi::{OsStr, OsString},
    fs::{self, File, Metadata},
    io::{self, Read, Seek, Write},
    os::{
        fd::AsFd,
        unix::{ffi::OsStrExt, fs::MetadataExt},
    },
    path::{self, Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, ensure};
use bstr::ByteSlice;
use clap::builder::{OsStringValueParser, TypedValueParser};
use scam_store::{FileKind, write_atomically};
use scam_template::Outside;

use super::print;
use crate::{depfile, report};

/// The file that standard input stands for. It is in the current folder, so that `include` looks
/// there.
const STDIN: &str = "[stdin]";

#[derive(clap::Args)]
pub(crate) struct Template {
    /// The template, or - for standard input [default: -]
    file: Option<PathBuf>,
    /// Write this file, and not standard output
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    #[arg(value_parser = OsStringValueParser::new().try_map(definition))]
    definitions: Vec<(Vec<u8>, Vec<u8>)>,
    /// Let `pipe-to-shell` run commands
    #[arg(long)]
    allow_shell: bool,
    /// With -o: list the sources of OUT in this file, for Make or Ninja
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,
}

pub(super) fn run(args: Template) -> anyhow::Result<u8> {
    let file = args.file.filter(|path| path != Path::new("-"));
    let name = file.as_deref().unwrap_or(Path::new(STDIN));
    let (text, metadata) = read_template(file.as_deref())
        .with_context(|| format!("cannot read {}", name.display()))?;
    let mut template = scam_template::Template::new(name, text);
    for (name, value) in args.definitions {
        template.define(name, value);
    }
    let mut system = System { allow_shell: args.allow_shell, inputs: vec![metadata] };
    let expansion = match template.expand(&mut system) {
        Ok(expansion) => expansion,
        Err(error) => {
            report::template_error(&error);
            return Ok(1);
        }
    };

    let Some(output) = args.output else {
        print(expansion.text)?;
        return Ok(0);
    };
    for path in args.depfile.iter().chain([&output]) {
        ensure!(!system.has_read(path), "{} is an input, so it is not replaced", path.display());
    }
    // The depfile is written first, since an output that is newer than its depfile could miss a
    // change.
    if let Some(path) = args.depfile {
        ensure!(path::absolute(&path)? != path::absolute(&output)?, "the depfile is the output");
        let inputs: Vec<PathBuf> = file.into_iter().chain(expansion.includes).collect();
        depfile::write(&path, &output, &inputs)?;
    }
    write_atomically(&output, &expansion.text, FileKind::Generated)
        .with_context(|| format!("cannot write {}", output.display()))?;
    Ok(0)
}

struct System {
    allow_shell: bool,
    inputs: Vec<Metadata>,
}

impl System {
    /// Whether the file at `path` is one of the inputs, under this name or any other.
    fn has_read(&self, path: &Path) -> bool {
        let identity = |file: &Metadata| (file.dev(), file.ino());
        fs::metadata(path).is_ok_and(|file| {
            file.is_file() && self.inputs.iter().any(|input| identity(input) == identity(&file))
        })
    }
}

impl Outside for System {
    fn read(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        self.inputs.push(file.metadata()?);
        read_past(file, limit)
    }

    /// Resolves the symbolic links in the folders of `path`. A link to a file is not followed,
    /// because its own includes are looked for beside the link.
    fn resolve(&mut self, path: &Path) -> PathBuf {
        let real = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        real().unwrap_or_else(|| path.to_owned())
    }

    fn pipe(&mut self, command: &[u8], input: &[u8], limit: usize) -> Option<io::Result<Vec<u8>>> {
        self.allow_shell.then(|| pipe(OsStr::from_bytes(command), input, limit))
    }
}

fn definition(text: OsString) -> Result<(Vec<u8>, Vec<u8>), &'static str> {
    let parts = text.as_bytes().split_once_str("=").filter(|(name, _)| !name.is_empty());
    parts.map(|(name, value)| (name.to_vec(), value.to_vec())).ok_or("write it as NAME=VALUE")
}

fn read_template(path: Option<&Path>) -> io::Result<(Vec<u8>, Metadata)> {
    let mut file = match path {
        Some(path) => File::open(path)?,
        None => io::stdin().as_fd().try_clone_to_owned()?.into(),
    };
    let mut text = Vec::new();
    file.read_to_end(&mut text)?;
    Ok((text, file.metadata()?))
}

/// Reads to the end, or until there is more than `limit`.
fn read_past(source: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn pipe(command: &OsStr, input: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    // The input goes through a file. With a pipe at both ends, each side could be left waiting for
    // the other.
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input)?;
    stdin.rewind()?;
    let mut shell = Command::new("/bin/sh");
    let mut child = shell.arg("-c").arg(command).stdin(stdin).stdout(Stdio::piped()).spawn()?;
    let output = child.stdout.take().map_or(Ok(Vec::new()), |it| read_past(it, limit))?;
    if output.len() > limit {
        child.kill()?;
    }
    let status = child.wait()?;
    // A low status may be an answer, as that of `grep` is. From 126 on, the shell is saying that the
    // command did not start or was killed.
    if output.len() <= limit && status.code().is_none_or(|code| code >= 126) {
        return Err(io::Error::other(status.to_string()));
    }
    Ok(output)
}
