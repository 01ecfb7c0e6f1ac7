//! A makefile without the definitions that have moved to the library.

use std::ops::Range;

use scam_make_syntax::{TextSize, ast};

use crate::{Makefile, Translation};

const FORGET_LIBRARY: [&str; 2] = [
    "# This file's name is taken from the end of the list, below.",
    "MAKEFILE_LIST := $(filter-out $(lastword $(MAKEFILE_LIST)),$(MAKEFILE_LIST))",
];

pub struct Rewritten {
    /// The index of the makefile.
    pub file: usize,
    pub text: String,
}

impl Translation {
    /// The new text of each makefile that has lost a function. An `include` stands where its first one
    /// was, and all other lines are as they were.
    ///
    /// `library` gives the text to include, for a makefile and the line of that `include`.
    pub fn rewrite(
        &self,
        makefiles: &[Makefile],
        library: impl Fn(usize, u32) -> String,
    ) -> Vec<Rewritten> {
        let by_file = self.translated.chunk_by(|one, other| one.file == other.file);
        let rewrite = |functions: &[crate::Translated]| {
            let (file, first_line) = (functions[0].file, functions[0].line);
            let old = makefiles[file].text.as_str();
            let (mut text, mut at) = (String::new(), 0);
            for (index, function) in functions.iter().enumerate() {
                let lines = whole_lines(old, function.range.into());
                text.push_str(&old[at..lines.start.max(at)]);
                at = lines.end;
                if index == 0 {
                    let line_end = if old[..at].ends_with("\r\n") { "\r\n" } else { "\n" };
                    text.extend(["include ", &library(file, first_line), line_end]);
                    if asks_own_name(&makefiles[file], function.range.start()) {
                        text.extend(FORGET_LIBRARY.iter().flat_map(|line| [line, line_end]));
                    }
                } else if let Some(blank_line) = last_line_if_blank(&text) {
                    // Two blank lines would meet, or one would end the file.
                    if at == old.len() || old[at..].starts_with(blank_line) {
                        text.truncate(text.len() - blank_line.len());
                    }
                }
            }
            Rewritten { file, text: text + &old[at..] }
        };
        by_file.map(rewrite).collect()
    }
}

/// Whether the makefile takes the last word of `MAKEFILE_LIST` after `offset`, and before it includes another.
fn asks_own_name(makefile: &Makefile, offset: TextSize) -> bool {
    let root = makefile.parse.syntax();
    let mut includes = ast::descendants::<ast::Include>(&root).map(|it| it.range());
    let end = includes.find(|it| it.start() > offset).unwrap_or(root.text_range()).end();
    ast::descendants::<ast::Call>(&root).any(|call| {
        matches!(call.name(), "lastword" | "word")
            && (offset..end).contains(&call.range().start())
            && call.arguments().any(|it| it.logical().contains("MAKEFILE_LIST"))
    })
}

/// `range`, with the blanks before it and the line end after it.
fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let start = text[..range.start].trim_end_matches([' ', '\t']).len();
    start..text[range.end..].find('\n').map_or(text.len(), |found| range.end + found + 1)
}

fn last_line_if_blank(text: &str) -> Option<&'static str> {
    ["\n", "\r\n"]
        .into_iter()
        .find(|end| text.strip_suffix(end).is_some_and(|it| it.ends_with('\n')))
}
