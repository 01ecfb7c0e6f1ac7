//! The REPL.

mod editor;

use std::{
    io::{self, IsTerminal, Read},
    os::fd::AsFd,
    sync::atomic::Ordering,
};

use bstr::ByteSlice;
use scam::{Error, RuntimeErrorKind, Session, SessionName};

use self::editor::Editor;
use super::{doc, open, print};
use crate::{
    args::{self, Common},
    report, signals,
};

const HELP: &str = "\
Enter expressions to evaluate them. *1 and *2 are the last two values printed.
  :q, exit    leave
  :           discard the unfinished entry
  :e          list the definitions entered so far; :E lists imported names too
  :doc NAME   show the documentation of a name or a bundled module
  :edition N  read edition 1 or 3, with a fresh set of names
  ?, help     show this
";

pub(super) fn run(common: &Common) -> anyhow::Result<u8> {
    let mut session = open(common, None)?.into_session(None, &common.run_options())?;
    let mut input = Input::open()?;
    if let Input::Terminal(_) = input {
        signals::catch_ctrl_c();
    }
    print(format!(
        "SCAM {}, edition {}. Enter ? for help.\n",
        env!("CARGO_PKG_VERSION"),
        session.edition()
    ))?;

    let mut snippet = Vec::new();
    loop {
        let prompt = if snippet.is_empty() { "> " } else { "+ " };
        let line = match input.read(prompt, || session.completions())? {
            Line::Text(line) => line,
            Line::Discard => b":".to_vec(),
            Line::End => break,
        };
        let typed = line.trim_ascii().to_str().unwrap_or_default();
        match if snippet.is_empty() { short_form(&session, typed) } else { typed } {
            ":q" => break,
            ":" => snippet.clear(),
            "?" if snippet.is_empty() => print(HELP)?,
            ":e" => list(session.definitions())?,
            ":E" => list(&[&session.imports(), session.definitions()].concat())?,
            command if let Some(name) = command.strip_prefix(":doc") => {
                if let Err(error) = doc::in_session(&mut session, name.trim()) {
                    report::failure(&error);
                }
            }
            command if let Some(number) = command.strip_prefix(":edition") => {
                match args::edition(number.trim()) {
                    Ok(edition) => session.set_edition(edition),
                    Err(message) => _ = report::failure(&anyhow::anyhow!(message)),
                }
            }
            "" if snippet.is_empty() && line.trim_ascii().is_empty() => {}
            _ => {
                snippet.extend(line);
                snippet.push(b'\n');
                if !session.is_incomplete(&snippet) {
                    input.remember(&snippet);
                    evaluate(&mut session, &std::mem::take(&mut snippet))?;
                }
            }
        }
    }
    if !snippet.is_empty() && matches!(input, Input::Stream(_)) {
        evaluate(&mut session, &snippet)?;
    }
    print("\n")?;
    signals::interrupt().store(false, Ordering::Relaxed);
    Ok(session.finish()?.status)
}

/// Turns a word known from other REPLs, such as `exit`, into our command, unless the session has
/// that name. Any other line is returned as it is.
fn short_form<'a>(session: &Session, line: &'a str) -> &'a str {
    let word = line.trim_start_matches([':', '(']).trim_end_matches(['(', ')']);
    let command = match word {
        "exit" | "quit" => ":q",
        "help" => "?",
        _ => return line,
    };
    let is_complete = line.contains('(') == line.contains(')');
    let is_free = line.starts_with(':') || !session.completions().iter().any(|it| it == word);
    if is_complete && is_free { command } else { line }
}

/// Evaluates a snippet and prints its value, or reports its error. Fails only if the REPL cannot go
/// on.
fn evaluate(session: &mut Session, snippet: &[u8]) -> anyhow::Result<()> {
    signals::interrupt().store(false, Ordering::Relaxed);
    session.project().refresh();
    let shown = session.eval(snippet).and_then(|value| {
        if value.is_empty() {
            return Ok(value);
        }
        session.remember(&value);
        Ok([session.format(&value)?, b"\n".to_vec()].concat())
    });
    match shown {
        Ok(text) => print(text)?,
        Err(Error::Runtime(error)) if error.kind == RuntimeErrorKind::BrokenPipe => {
            return Err(Error::Runtime(error).into());
        }
        Err(error) => _ = report::failure(&error.into()),
    }
    Ok(())
}

fn list(names: &[SessionName]) -> io::Result<()> {
    print(
        names.iter().map(|it| format!("  {} : {}\n", it.name, it.description)).collect::<String>(),
    )
}

pub(super) enum Input {
    Terminal(Box<Editor>),
    /// Standard input without a buffer, so that a snippet which reads it gets the lines after
    /// itself.
    Stream(std::fs::File),
}

pub(super) enum Line {
    Text(Vec<u8>),
    /// The user has pressed Ctrl-C.
    Discard,
    End,
}

impl Input {
    pub(super) fn open() -> anyhow::Result<Input> {
        Ok(match io::stdin().is_terminal() && io::stdout().is_terminal() {
            true => Input::Terminal(Box::new(Editor::new()?)),
            false => Input::Stream(io::stdin().as_fd().try_clone_to_owned()?.into()),
        })
    }

    /// Reads one line. `names` gives the names that Tab can complete.
    pub(super) fn read(
        &mut self,
        prompt: &str,
        names: impl FnOnce() -> Vec<String>,
    ) -> anyhow::Result<Line> {
        let stream = match self {
            Input::Terminal(editor) => return editor.read(prompt, names()),
            Input::Stream(stream) => stream,
        };
        print(prompt)?;
        let (mut line, mut byte) = (Vec::new(), [0]);
        loop {
            match (stream.read(&mut byte)?, byte) {
                (0, _) if line.is_empty() => return Ok(Line::End),
                (0, _) | (_, [b'\n']) => return Ok(Line::Text(line)),
                _ => line.extend(byte),
            }
        }
    }

    pub(super) fn remember(&mut self, snippet: &[u8]) {
        if let Input::Terminal(editor) = self {
            editor.remember(snippet.to_str_lossy().trim_end());
        }
    }
}
