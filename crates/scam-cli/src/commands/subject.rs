//! What `scam debug` and `scam profile` are to watch: a program, or a makefile; and how they
//! show text that comes from it.

use std::{ffi::OsString, path::PathBuf};

use anyhow::ensure;
use bstr::ByteSlice;
use clap::{Args, ValueEnum};
use scam::plan::Invocation;

use super::makefile::MakeOptions;
use crate::args::Common;

#[derive(Args)]
pub(crate) struct SubjectArgs {
    /// A program or a makefile [default: the makefile that Make would read]
    file: Option<PathBuf>,
    /// The program's arguments, or Make's goals and assignments
    #[arg(value_name = "ARG")]
    arguments: Vec<OsString>,
    /// Read FILE as a makefile, whatever its name
    #[arg(long)]
    makefile: bool,
    /// For a makefile: text or JSON, on standard output
    #[arg(long, default_value = "text")]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) common: Common,
    #[command(flatten)]
    make_options: MakeOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

pub(super) enum Subject<'a> {
    Program(&'a PathBuf, &'a [OsString]),
    Makefile(Invocation),
}

impl SubjectArgs {
    pub(super) fn subject(&self) -> anyhow::Result<Subject<'_>> {
        let mut invocation = self.make_options.invocation(&self.arguments);
        match &self.file {
            None => {}
            Some(file) if self.makefile || scam::has_makefile_name(file) => {
                invocation.makefiles.insert(0, file.clone());
            }
            Some(file) if self.make_options.is_empty() => {
                ensure!(self.format == Format::Text, "--format json is only for a makefile");
                return Ok(Subject::Program(file, &self.arguments));
            }
            Some(argument) => {
                ensure!(
                    self.make_options.names_a_makefile(),
                    "{} is not a makefile; put `--` before a program's own options",
                    argument.display()
                );
                invocation.arguments.insert(0, argument.into());
            }
        }
        ensure!(
            !self.common.make,
            "a makefile can be debugged or profiled only on the embedded engine"
        );
        invocation.max_depth = self.common.max_depth.unwrap_or(invocation.max_depth);
        invocation.max_memory = self.common.max_memory.unwrap_or(invocation.max_memory);
        invocation.interrupt = Some(crate::signals::interrupt());
        Ok(Subject::Makefile(invocation))
    }
}

/// A name or a command on one line, without the characters that a terminal obeys or XML forbids.
pub(super) fn printable(text: &[u8]) -> String {
    let mut result = String::new();
    for character in text.chars() {
        match character {
            '\u{fdd0}'..='\u{fdef}' | '\u{fffe}' | '\u{ffff}' => {
                result.extend(character.escape_unicode())
            }
            _ if character.is_control() => result.extend(character.escape_default()),
            _ => result.push(character),
        }
    }
    result
}

/// The first `width` characters of `text`, and dots if there are more.
pub(super) fn shortened(mut text: String, width: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(width) {
        text.replace_range(end.., "...");
    }
    text
}
