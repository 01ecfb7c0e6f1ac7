//! Line editing for the REPL on a terminal: history, completion and bracket matching.

use std::{borrow::Cow, path::PathBuf};

use rustyline::{
    CompletionType, Config, Context, Helper,
    completion::Completer,
    error::ReadlineError,
    highlight::{CmdKind, Highlighter, MatchingBracketHighlighter},
    hint::Hinter,
    history::FileHistory,
    validate::Validator,
};

use super::Line;

pub(crate) struct Editor {
    editor: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub(super) fn new() -> anyhow::Result<Editor> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(1000)?;
        let mut editor = rustyline::Editor::with_config(config.build())?;
        editor.set_helper(Some(Assistant::default()));
        let history = std::env::home_dir().map(|home| home.join(".scam_history"));
        // Errors are ignored: a first run has no history, and a read-only home keeps none.
        history.iter().for_each(|path| _ = editor.load_history(path));
        Ok(Editor { editor, history })
    }

    /// Reads one line. `names` are the names that Tab can complete.
    pub(super) fn read(&mut self, prompt: &str, names: Vec<String>) -> anyhow::Result<Line> {
        if let Some(assistant) = self.editor.helper_mut() {
            assistant.names = names;
        }
        match self.editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(line.into_bytes())),
            Err(ReadlineError::Interrupted) => Ok(Line::Discard),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(error.into()),
        }
    }

    /// Adds a snippet to the history, as one item even if it has several lines.
    pub(super) fn remember(&mut self, snippet: &str) {
        _ = self.editor.add_history_entry(snippet);
        self.history.iter().for_each(|path| _ = self.editor.append_history(path));
    }
}

#[derive(Default)]
struct Assistant {
    names: Vec<String>,
    brackets: MatchingBracketHighlighter,
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..cursor].rfind(|c: char| c.is_ascii_whitespace() || "()[]{}\"'`,;:".contains(c));
        let start = start.map_or(0, |delimiter| delimiter + 1);
        Ok((
            start,
            self.names
                .iter()
                .filter(|name| name.starts_with(&line[start..cursor]))
                .cloned()
                .collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        self.brackets.highlight(line, cursor)
    }

    fn highlight_char(&self, line: &str, cursor: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(line, cursor, kind)
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}
