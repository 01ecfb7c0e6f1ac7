//! Expands the names of included files, with [`ANY`] for all that cannot be known from the text.
//!
//! `$(OBJECTS:.o=.d)` gives `ANY.d` even if nothing is known of `OBJECTS`, which is enough to tell
//! that those files define no variables.

use std::path::Path;

use rustc_hash::FxHashMap;
use scam_make_syntax::ast::Operator;
use scam_modules::normalize;

use crate::{ANY, Definition, Piece, Text};

/// How many references and calls one expansion may take.
const MAX_STEPS: usize = 1000;

/// A longer value is not kept.
const MAX_LENGTH: usize = 16 << 10;

pub(super) struct Variables<'db> {
    folder: &'db Path,
    /// The first and the last word of `MAKEFILE_LIST`.
    files: (&'db Path, &'db Path),
    values: FxHashMap<&'db str, Value<'db>>,
    /// The names that have been assigned, oldest first.
    assigned: Vec<&'db str>,
}

/// The text of an assignment, and of each `+=` after it.
enum Value<'db> {
    Recursive(Vec<&'db Text>),
    Simple(String),
    Unknown,
}

impl<'db> Variables<'db> {
    pub(super) fn new(folder: &'db Path, first: &'db Path) -> Variables<'db> {
        Variables { folder, files: (first, first), values: FxHashMap::default(), assigned: vec![] }
    }

    pub(super) fn note_file(&mut self, path: &'db Path) {
        self.files.1 = path;
    }

    pub(super) fn assign(&mut self, definition: &'db Definition) {
        let Definition { name, value: text, .. } = definition;
        let old = self.values.get(name.as_str());
        let value = match (definition.operator, old) {
            _ if definition.is_target_specific => return,
            (Operator::Conditional, Some(_)) | (Operator::Append, Some(Value::Unknown)) => return,
            (Operator::Append, Some(Value::Simple(old))) if old.len() < MAX_LENGTH => {
                Value::Simple(format!("{old} {}", self.expand(text)))
            }
            (Operator::Append, Some(Value::Recursive(old))) if old.len() < MAX_STEPS => {
                Value::Recursive([old, &[text][..]].concat())
            }
            (Operator::Append, Some(_)) | (Operator::Shell, _) => Value::Unknown,
            (Operator::Simple | Operator::Escaped, _) => Value::Simple(self.expand(text)),
            (Operator::Recursive | Operator::Conditional | Operator::Append, _) => {
                Value::Recursive(vec![text])
            }
        };
        self.values.insert(name, value);
        self.assigned.push(name);
    }

    pub(super) fn assignment_count(&self) -> usize {
        self.assigned.len()
    }

    /// Makes all but the first `count` assignments unknown, since they may not have happened.
    pub(super) fn forget_after(&mut self, count: usize) {
        for name in self.assigned.drain(count..) {
            self.values.insert(name, Value::Unknown);
        }
    }

    pub(super) fn expand(&self, text: &Text) -> String {
        Expansion { variables: self, locals: Vec::new(), steps: 0 }.text(text)
    }
}

struct Expansion<'a, 'db> {
    variables: &'a Variables<'db>,
    /// The variables of the enclosing loops.
    locals: Vec<(String, String)>,
    steps: usize,
}

impl Expansion<'_, '_> {
    fn text(&mut self, text: &Text) -> String {
        let mut value = String::new();
        for piece in &text.pieces {
            self.steps += 1;
            match piece {
                Piece::Literal(literal) => value.push_str(literal),
                _ if self.steps > MAX_STEPS => value.push(ANY),
                Piece::Reference { name, substitution } => {
                    value += &self.reference(name, substitution.as_deref());
                }
                Piece::Call { builtin, arguments } => {
                    value += &self.call(builtin, arguments).unwrap_or_else(|| ANY.into());
                }
                Piece::Unknown => value.push(ANY),
            }
        }
        if value.len() > MAX_LENGTH { ANY.into() } else { value }
    }

    fn reference(&mut self, name: &Text, substitution: Option<&(Text, Text)>) -> String {
        let name = self.text(name);
        let value = self.variable(&name);
        let Some((from, to)) = substitution else { return value };
        let (from, to) = (self.text(from), self.text(to));
        match from.contains('%') {
            true => patsubst(&from, &to, &value),
            false => patsubst(&format!("%{from}"), &format!("%{to}"), &value),
        }
    }

    fn variable(&mut self, name: &str) -> String {
        let Variables { folder, files: (first, last), values, .. } = self.variables;
        if let Some((_, value)) = self.locals.iter().rfind(|(local, _)| local == name) {
            return value.clone();
        }
        let shown = |path: &Path| path.strip_prefix(folder).unwrap_or(path).display().to_string();
        match (name, values.get(name)) {
            _ if name.contains(ANY) => ANY.into(),
            (_, Some(Value::Simple(value))) => value.clone(),
            (_, Some(Value::Recursive(texts))) => {
                texts.iter().map(|text| self.text(text)).collect::<Vec<_>>().join(" ")
            }
            ("CURDIR", None) => folder.display().to_string(),
            ("MAKEFILE_LIST", None) if first == last => shown(first),
            ("MAKEFILE_LIST", None) => format!("{} {ANY} {}", shown(first), shown(last)),
            _ => ANY.into(),
        }
    }

    fn call(&mut self, builtin: &str, arguments: &[Text]) -> Option<String> {
        let folder = self.variables.folder;
        Some(match (builtin, arguments) {
            // A file that `wildcard` would drop is not found when it is included, either.
            ("strip" | "sort" | "wildcard", [list]) => each(&self.text(list), str::to_owned),
            ("firstword", [list]) => self.known_words(list).into_iter().next()??,
            ("lastword", [list]) => self.known_words(list).pop()??,
            ("addprefix", [prefix, list]) => {
                let prefix = self.text(prefix);
                each(&self.text(list), |word| format!("{prefix}{word}"))
            }
            ("addsuffix", [suffix, list]) => {
                let suffix = self.text(suffix);
                each(&self.text(list), |word| format!("{word}{suffix}"))
            }
            ("patsubst", [from, to, list]) => {
                patsubst(&self.text(from), &self.text(to), &self.text(list))
            }
            ("dir", [list]) => each(&self.text(list), |word| match word.rfind(['/', ANY]) {
                Some(end) => word[..=end].to_owned(),
                None => "./".to_owned(),
            }),
            ("abspath" | "realpath", [list]) => each(&self.text(list), |word| {
                let path =
                    if word.contains(ANY) { word.into() } else { normalize(&folder.join(word)) };
                path.display().to_string()
            }),
            ("foreach", [name, list, body]) => {
                let name = self.text(name).trim().to_owned();
                each(&self.text(list), |word| {
                    self.locals.push((name.clone(), word.to_owned()));
                    let value = self.text(body);
                    self.locals.pop();
                    value
                })
            }
            _ => return None,
        })
    }

    fn known_words(&mut self, list: &Text) -> Vec<Option<String>> {
        let known = |word: &str| (!word.contains(ANY)).then(|| word.to_owned());
        self.text(list).split_ascii_whitespace().map(known).collect()
    }
}

/// Maps the words of `list`. If that gives too much text, the result is unknown.
fn each(list: &str, mut change: impl FnMut(&str) -> String) -> String {
    let mut result = String::new();
    for word in list.split_ascii_whitespace() {
        if result.len() > MAX_LENGTH {
            return ANY.into();
        }
        result += if result.is_empty() { "" } else { " " };
        result += &change(word);
    }
    result
}

/// A word whose end is unknown is taken to match.
fn patsubst(from: &str, to: &str, list: &str) -> String {
    let Some((start, end)) = from.split_once('%') else { return ANY.into() };
    each(list, |word| match word.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)) {
        Some(stem) => to.replacen('%', stem, 1),
        None if word.contains(ANY) || from.contains(ANY) => to.replacen('%', &ANY.to_string(), 1),
        None => word.to_owned(),
    })
}
