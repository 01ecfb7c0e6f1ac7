//! `$(file)`, `$(wildcard)`, `$(realpath)` and `$(abspath)`.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;

use super::{FILE_STEPS, describe, path, read_file};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::machine::Machine;
use crate::text::{paths, words};
use crate::value::Value;

impl Machine {
    pub(crate) fn file(&mut self, operation: &[u8], text: Option<&Value>) -> Flow<Value> {
        self.touched_world = true;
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
            (b"<", None) => match read_file(name)? {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Value::EMPTY),
                contents => contents.map(|contents| Value::new(without_final_newline(&contents))),
            },
            _ if self.config.sandboxed => {
                return fail(
                    ErrorKind::Denied,
                    format!("writing to '{}' is not allowed here", name.as_bstr()),
                );
            }
            _ => write_file(name, operator == b">>", text).map(|()| Value::EMPTY),
        };
        let contents = result
            .or_else(|error| fatal(format!("open: {}: {}", name.as_bstr(), describe(&error))))?;
        self.spend_bytes(contents.len()).map(|()| contents)
    }

    pub(crate) fn wildcard(&mut self, patterns: &[u8]) -> Flow {
        self.touched_world = true;
        let mark = self.out.len();
        for pattern in paths::split_names(patterns) {
            let pattern = self.expand_tilde(&pattern)?;
            self.glob(&pattern)?.iter().try_for_each(|name| self.out.push_word(name))?;
        }
        self.out.end_list(mark);
        Ok(())
    }

    pub(crate) fn realpath(&mut self, names: &[u8]) -> Flow {
        self.touched_world = true;
        let mark = self.out.len();
        for name in words::split(names) {
            self.spend(FILE_STEPS)?;
            if let Ok(real) = fs::canonicalize(path(name)) {
                self.out.push_word(real.as_os_str().as_bytes())?;
            }
        }
        self.out.end_list(mark);
        Ok(())
    }

    pub(crate) fn abspath(&mut self, names: &[u8]) -> Flow {
        self.touched_world = true;
        let directory = std::env::current_dir().unwrap_or_default();
        let mark = self.out.len();
        for name in words::split(names) {
            self.out.push_word(&paths::absolute(name, directory.as_os_str().as_bytes()))?;
        }
        self.out.end_list(mark);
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

fn without_final_newline(text: &[u8]) -> &[u8] {
    let text = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
    &text[..text.find_byte(0).unwrap_or(text.len())]
}

fn write_file(name: &[u8], append: bool, text: Option<&Value>) -> io::Result<()> {
    let mut file = OpenOptions::new()
        .write(true)
        .create(true)
        .append(append)
        .truncate(!append)
        .open(path(name))?;
    let Some(text) = text else { return Ok(()) };
    file.write_all(text)?;
    if text.ends_with(b"\n") { Ok(()) } else { file.write_all(b"\n") }
}
