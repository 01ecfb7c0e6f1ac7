//! Makes Make report a failed recipe at the file and line where it was written.
//!
//! Make takes that place from the file that it is reading, and has no directive to set it. So each
//! source file gets a *stand-in*, whose line N evaluates the rules of the source's line N. Make shows
//! an included file by the name that was asked for, even if it finds that in a folder given by `-I`.
//! A stand-in is asked for by the source's name after a space, so that the source itself is not found.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;

use bstr::ByteSlice;

use super::{Makefile, data, file_name};
use crate::reader::Location;
use crate::text::paths;
use crate::value::Value;
use crate::world::{Directory, path};

#[derive(Default)]
pub(super) struct Places {
    /// The lines that each stand-in needs.
    lines: BTreeMap<Vec<u8>, BTreeSet<usize>>,
    /// The rules that have not been written yet.
    run: Option<Run>,
    runs: usize,
}

/// Rules that follow one another in one file, and so need one reading of its stand-in.
struct Run {
    file: Value,
    lines: BTreeMap<usize, Vec<u8>>,
}

impl Places {
    /// Arranges for Make to read `text` as if it stood at `place`. Text without a place only keeps
    /// its position among the rest.
    pub(super) fn add(&mut self, text: &[u8], place: Option<&Location>, out: &mut Makefile) {
        if let Some(Location { file, line }) = place {
            let goes_on =
                |run: &Run| run.file == *file && run.lines.keys().next_back() <= Some(line);
            if !self.run.as_ref().is_some_and(goes_on) {
                self.flush(out);
            }
            let run = self.run.get_or_insert(Run { file: file.clone(), lines: BTreeMap::new() });
            run.lines.entry(*line).or_default();
        }
        let last = self.run.as_mut().and_then(|run| run.lines.values_mut().next_back());
        last.unwrap_or(&mut out.text).extend_from_slice(text);
    }

    pub(super) fn flush(&mut self, out: &mut Makefile) {
        let Some(Run { file, lines }) = self.run.take() else { return };
        self.runs += 1;
        for (line, text) in &lines {
            out.line(&[format!(".quote.{}.{line} := ", self.runs).as_bytes(), &data(text)]);
        }
        let name = stand_in_name(&file);
        out.line(&[format!(".quote.run := {}\ninclude ", self.runs).as_bytes(), &file_name(&name)]);
        self.lines.entry(name).or_default().extend(lines.keys());
    }

    /// The stand-ins, as they are to be written in `folder`.
    pub(super) fn finish(mut self, folder: &[u8], out: &mut Makefile) -> Vec<(PathBuf, Vec<u8>)> {
        self.flush(out);
        let stand_in = |(name, lines): (Vec<u8>, BTreeSet<usize>)| {
            let name = [folder, b"/", &name].concat();
            // An explicit rule keeps the program's own pattern rules from remaking the stand-in.
            out.line(&[&file_name(&name), b": ;"]);
            let (mut text, mut at) = (String::new(), 1);
            for line in lines {
                text += &"\n".repeat(line - std::mem::replace(&mut at, line));
                let _ = write!(text, "$(eval $(value .quote.$(.quote.run).{line}))");
            }
            (path(&name).to_owned(), (text + "\n").into_bytes())
        };
        self.lines.into_iter().map(stand_in).collect()
    }
}

/// The name of the stand-in for `file`. It stays inside the folder of stand-ins, and holds nothing
/// that Make could take for syntax.
fn stand_in_name(file: &[u8]) -> Vec<u8> {
    let climbs = file.split_str("/").skip(1).any(|part| part == b"..");
    let name =
        if climbs { paths::absolute(file, &Directory::default().name()) } else { file.to_vec() };
    let is_plain =
        |byte: u8| byte.is_ascii_alphanumeric() || b" +,-./@_".contains(&byte) || byte > 127;
    [b' ']
        .into_iter()
        .chain(name.into_iter().map(|it| if is_plain(it) { it } else { b'_' }))
        .collect()
}
