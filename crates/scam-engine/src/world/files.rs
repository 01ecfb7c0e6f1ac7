//! `$(file)`, `$(wildcard)`, `$(realpath)` and `$(abspath)`.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use bstr::ByteSlice;

use super::{Directory, FILE_STEPS, Recorder, describe, read_all};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::events::Event;
use crate::inputs::{Question, answer, matches_answer};
use crate::machine::Machine;
use crate::text::{paths, words};
use crate::value::Value;

/// The file system, as a [`FileNative`](crate::FileNative) sees it.
pub struct Files<'a> {
    directory: &'a Directory,
    recorder: &'a mut Recorder,
}

impl<'a> Files<'a> {
    pub(crate) fn new(directory: &'a Directory, recorder: &'a mut Recorder) -> Files<'a> {
        Files { directory, recorder }
    }

    /// Whether `name` is a regular file, or a link to one.
    pub fn is_file(&mut self, name: &[u8]) -> bool {
        let is_file = self.directory.path(name).is_file();
        self.recorder.note(|| (Question::IsFile(name.to_vec()), is_file.then(Default::default)));
        is_file
    }

    /// The contents of a regular file. A stream is left unread, and gives the error `Unsupported`.
    pub fn read(&mut self, name: &[u8]) -> io::Result<Vec<u8>> {
        if self.directory.path(name).metadata().is_ok_and(|it| !it.is_file()) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        read(name, self.directory, self.recorder)
            .unwrap_or_else(|_| Err(io::ErrorKind::OutOfMemory.into()))
    }
}

impl Machine {
    /// Reads a file. The outer error ends the evaluation; the inner one is for the caller to judge.
    pub(crate) fn contents(&mut self, name: &[u8]) -> Flow<io::Result<Vec<u8>>> {
        if let Some(tracker) = self.tracker.as_ref().filter(|it| !it.replaced_files.is_empty())
            && let Ok(path) = self.directory.path(name).canonicalize()
            && let Some(contents) = tracker.replaced_files.get(&path)
        {
            return Ok(Ok(contents.clone()));
        }
        read(name, &self.directory, &mut self.recorder)
    }

    /// Notes that the evaluation cannot be repeated, and forgets the listings of folders. Call it
    /// before anything that may change the file system.
    pub(super) fn affect_world(&mut self) {
        self.recorder.note_unrepeatable();
        self.listings.forget();
    }

    /// The existing files that match, in byte order.
    pub(crate) fn glob(&mut self, pattern: &[u8]) -> Flow<Vec<Vec<u8>>> {
        let (mut listings, mut searched) = (std::mem::take(&mut self.listings), Vec::new());
        let names = listings.glob(&self.directory.clone(), pattern, |folder, names_seen| {
            searched.push(folder.to_vec());
            self.report(Event::Searched { folder, entries: names_seen })?;
            self.spend(FILE_STEPS + names_seen)
        })?;
        self.listings = listings;
        searched.iter().for_each(|folder| self.recorder.note_searched(folder));
        self.recorder
            .note(|| (Question::Matches(pattern.to_vec()), matches_answer(&names, &searched)));
        Ok(names)
    }

    pub(crate) fn file(&mut self, operation: &[u8], text: Option<&Value>) -> Flow<Value> {
        self.spend(FILE_STEPS + text.map_or(0, |text| text.len() / 16))?;
        let (operator, name) = match operation {
            [b'>', b'>', ..] => operation.split_at(2),
            [b'>' | b'<', ..] => operation.split_at(1),
            _ => return fatal(format!("file: invalid file operation: {}", operation.as_bstr())),
        };
        let name = words::trim_start(name);
        if name.is_empty() {
            return fatal("file: missing filename");
        }
        // The file may be standard output, or standard input with someone waiting for a prompt.
        self.console.flush()?;
        let result = match (operator, text) {
            (b"<", Some(_)) => return fatal("file: too many arguments"),
            (b"<", None) => match self.contents(name)? {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Value::EMPTY),
                contents => contents.map(|contents| Value::new(without_final_newline(&contents))),
            },
            _ if self.config.sandboxed => {
                return fail(
                    ErrorKind::Denied,
                    format!("writing to '{}' is not allowed here", name.as_bstr()),
                );
            }
            _ => {
                self.affect_world();
                write_file(&self.directory.path(name), operator == b">>", text)
                    .map(|()| Value::EMPTY)
            }
        };
        let contents = result
            .or_else(|error| fatal(format!("open: {}: {}", name.as_bstr(), describe(&error))))?;
        self.spend_bytes(contents.len()).map(|()| contents)
    }

    pub(crate) fn wildcard(&mut self, patterns: &[u8]) -> Flow {
        let start = self.out.len();
        for pattern in paths::split_names(patterns) {
            let pattern = self.expand_tilde(&pattern)?;
            self.glob(&pattern)?.iter().try_for_each(|name| self.out.push_word(name))?;
        }
        self.out.end_list(start);
        Ok(())
    }

    pub(crate) fn realpath(&mut self, names: &[u8]) -> Flow {
        let start = self.out.len();
        for name in words::split(names) {
            self.spend(FILE_STEPS)?;
            let real = self.directory.real_path(name);
            self.recorder
                .note(|| (Question::RealPath(name.to_vec()), real.as_deref().and_then(answer)));
            real.iter().try_for_each(|real| self.out.push_word(real))?;
        }
        self.out.end_list(start);
        Ok(())
    }

    pub(crate) fn abspath(&mut self, names: &[u8]) -> Flow {
        let directory = self.directory.name();
        let start = self.out.len();
        for name in words::split(names) {
            if !name.starts_with(b"/") {
                self.recorder.note(|| (Question::CurrentDirectory, answer(&directory)));
            }
            self.out.push_word(&paths::absolute(name, &directory))?;
        }
        self.out.end_list(start);
        Ok(())
    }

    /// Replaces a leading `~` that stands for the user's own home.
    pub(crate) fn expand_tilde(&mut self, name: &[u8]) -> Flow<Vec<u8>> {
        if let [b'~', rest @ ..] = name
            && matches!(rest, [] | [b'/', ..])
        {
            let home = self.expand_variable(b"HOME")?;
            if !home.is_empty() {
                return Ok([&home, rest].concat());
            }
        }
        Ok(name.to_vec())
    }
}

fn read(name: &[u8], directory: &Directory, recorder: &mut Recorder) -> Flow<io::Result<Vec<u8>>> {
    let contents = match File::open(directory.path(name)) {
        Ok(file) => {
            if !file.metadata().is_ok_and(|it| it.is_file()) {
                recorder.note_unrepeatable();
            }
            read_all(file)?
        }
        Err(error) => Err(error),
    };
    recorder
        .note(|| (Question::Contents(name.to_vec()), contents.as_deref().ok().and_then(answer)));
    Ok(contents)
}

fn without_final_newline(text: &[u8]) -> &[u8] {
    let text = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
    &text[..text.find_byte(0).unwrap_or(text.len())]
}

fn write_file(path: &Path, append: bool, text: Option<&Value>) -> io::Result<()> {
    let mut file =
        OpenOptions::new().write(true).create(true).append(append).truncate(!append).open(path)?;
    let Some(text) = text else { return Ok(()) };
    file.write_all(text)?;
    if text.ends_with(b"\n") { Ok(()) } else { file.write_all(b"\n") }
}
