//! The rules of `.gitignore` files.
//!
//! The `ignore` crate does this too, but it brings a regular expression engine into the build.

use std::{
    fs,
    path::{Path, PathBuf},
};

use glob::{MatchOptions, Pattern};

/// The files of a folder that hold rules. A later one overrides those before it.
const FILES: [&str; 3] = [".git/info/exclude", ".gitignore", ".ignore"];

/// The rules of a folder and of the folders around it, outermost first.
pub(super) struct Rules(Vec<(PathBuf, Vec<Rule>)>);

struct Rule {
    /// The pattern for paths that start from the rule's folder.
    pattern: Pattern,
    only_folders: bool,
    is_exception: bool,
}

impl Rules {
    /// The rules of the folders that lead to `folder` from the top of its repository, if it has one.
    pub(super) fn above(folder: &Path) -> Rules {
        let height = folder.ancestors().position(|it| it.join(".git").exists()).unwrap_or(0);
        let above: Vec<&Path> = folder.ancestors().skip(1).take(height).collect();
        let mut rules = Rules(Vec::new());
        above.iter().rev().for_each(|folder| rules.enter(folder));
        rules
    }

    /// Adds the rules of `folder`, and forgets those of the folders that the walk has left.
    pub(super) fn enter(&mut self, folder: &Path) {
        self.0.retain(|(outer, _)| folder.starts_with(outer));
        let mut rules = Vec::new();
        for bytes in FILES.iter().filter_map(|name| fs::read(folder.join(name)).ok()) {
            let text = String::from_utf8_lossy(&bytes);
            rules.extend(text.trim_start_matches('\u{feff}').lines().filter_map(Rule::parse));
        }
        self.0.push((folder.to_owned(), rules));
    }

    /// Whether `path` is ignored. The last rule that matches decides.
    pub(super) fn exclude(&self, path: &Path, is_folder: bool) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let deciding = self.0.iter().rev().find_map(|(folder, rules)| {
            let inner = path.strip_prefix(folder).ok()?.to_string_lossy();
            let mut applicable = rules.iter().filter(|rule| is_folder || !rule.only_folders);
            applicable.rfind(|rule| rule.pattern.matches_with(&inner, options))
        });
        deciding.is_some_and(|rule| !rule.is_exception)
    }
}

impl Rule {
    /// Reads one line. A blank line, a comment and a malformed pattern give no rule.
    fn parse(line: &str) -> Option<Rule> {
        let trimmed = line.trim_end_matches(' ');
        let line = if trimmed.ends_with('\\') { line.get(..=trimmed.len())? } else { trimmed };
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        let (is_exception, line) = line.strip_prefix('!').map_or((false, line), |it| (true, it));
        let (only_folders, line) = line.strip_suffix('/').map_or((false, line), |it| (true, it));
        // A pattern without a slash matches at any depth.
        let start = if line.contains('/') { "" } else { "**/" };
        let parts: Vec<String> = line.trim_start_matches('/').split('/').map(translate).collect();
        let pattern = Pattern::new(&format!("{start}{}", parts.join("/"))).ok()?;
        Some(Rule { pattern, only_folders, is_exception })
    }
}

/// Spells one component of a pattern as `glob` does, which has no backslash, no `[^...]`, and `**`
/// only as a whole component.
fn translate(part: &str) -> String {
    let (mut chars, mut glob) = (part.chars(), String::new());
    while let Some(c) = chars.next() {
        match c {
            '\\' => glob += &Pattern::escape(&String::from_iter(chars.next())),
            '^' if glob.ends_with('[') => glob.push('!'),
            '*' if glob.ends_with('*') && part != "**" => {}
            _ => glob.push(c),
        }
    }
    glob
}
