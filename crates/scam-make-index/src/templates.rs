//! Which variables an `eval` may define.
//!
//! In `$(eval $(call program,app))`, the text comes from the variable `program`. Its line
//! `$1_OBJECTS := ...` may define any name that ends in `_OBJECTS`. Text whose source is not known
//! may define anything.

use rustc_hash::FxHashSet;

use crate::{ANY, Family, Piece, Text};

const CONDITIONALS: [&str; 6] = ["ifeq", "ifneq", "ifdef", "ifndef", "else", "endif"];

/// A variable that evaluated text may assign.
pub(crate) struct Assigned {
    pub(crate) pattern: String,
    pub(crate) is_immediate: bool,
}

/// What the `evaluated` texts may assign, where they take their templates from `family`.
pub(crate) fn assigned<'a>(family: &'a Family<'_>, evaluated: Vec<&'a Text>) -> Vec<Assigned> {
    let mut search =
        Search { family, pending: evaluated, followed: FxHashSet::default(), found: Vec::new() };
    while let Some(text) = search.pending.pop() {
        search.text(text);
    }
    search.found
}

/// The name that a line assigns.
pub(crate) fn assigned_name(line: &str) -> Option<&str> {
    let (before, _) = line.split_once('=')?;
    before.trim_end_matches([':', '+', '?', '!']).split_whitespace().next_back()
}

struct Search<'a, 'db> {
    family: &'a Family<'db>,
    pending: Vec<&'a Text>,
    followed: FxHashSet<String>,
    found: Vec<Assigned>,
}

impl<'a> Search<'a, '_> {
    fn text(&mut self, text: &'a Text) {
        let mut computed = text.pieces.iter().filter(|it| !matches!(it, Piece::Literal(_)));
        let mut is_in_rule = false;
        for line in text.pattern().lines() {
            let pieces: Vec<_> = computed.by_ref().take(line.matches(ANY).count()).collect();
            let code = line.split('#').next().unwrap_or_default();
            let words: Vec<_> = code.split_whitespace().collect();
            match words[..] {
                _ if code.contains("$(eval") || code.contains("${eval") => self.anything(),
                _ if is_in_rule && line.starts_with('\t') => {}
                [first, ..] if CONDITIONALS.contains(&first) => {}
                ["include" | "-include" | "sinclude" | "load", ..] => self.anything(),
                ["define", name, ..] | [_, "define", name, ..] => self.add(name, code),
                ["export" | "unexport" | "vpath", ..] if !code.contains('=') => {}
                [] => {}
                _ => {
                    is_in_rule = code.contains(':') && !code.contains('=');
                    match assigned_name(code) {
                        Some(name) => self.add(name, code),
                        None if is_in_rule => {}
                        None => pieces.into_iter().for_each(|piece| self.statements(piece)),
                    }
                }
            }
        }
    }

    /// A piece that stands for whole lines.
    fn statements(&mut self, piece: &'a Piece) {
        match piece {
            Piece::Call { builtin: "error" | "eval" | "info" | "warning", .. } => {}
            Piece::Call { builtin: "if", arguments } => {
                self.pending.extend(arguments.iter().skip(1))
            }
            Piece::Call { builtin: "foreach", arguments } => self.pending.extend(arguments.get(2)),
            Piece::Call { builtin: "and" | "or" | "strip", arguments } => {
                self.pending.extend(arguments);
            }
            _ => match piece.variable() {
                Some(name) => self.template(name),
                None => self.anything(),
            },
        }
    }

    fn template(&mut self, name: String) {
        let values: Vec<_> = self.family.definitions(&name).map(|(_, it)| &it.value).collect();
        if values.is_empty() {
            self.anything();
        } else if self.followed.insert(name) {
            self.pending.extend(values);
        }
    }

    fn add(&mut self, name: &str, line: &str) {
        // A `$` that was escaped starts a reference when the text is evaluated.
        let pattern = if name.contains(['$', ')', '}']) { ANY.into() } else { name.to_owned() };
        self.found.push(Assigned { pattern, is_immediate: line.contains(":=") });
    }

    fn anything(&mut self) {
        self.found.push(Assigned { pattern: ANY.into(), is_immediate: false });
    }
}
