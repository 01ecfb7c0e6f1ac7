//! Prints errors and warnings on standard error.

mod excerpt;

use std::{
    fmt::Write as _,
    io::{self, IsTerminal, Write},
};

use miette::{GraphicalReportHandler, GraphicalTheme, ThemeCharacters, ThemeStyles};
use scam::{Diagnostic, Error, Frame, RuntimeError, RuntimeErrorKind};

use self::excerpt::Report;

/// The status of a process that a closed pipe has ended.
const BROKEN_PIPE: u8 = 141;

/// A backtrace with more lines than this shows only its two ends.
const MAX_FRAMES: usize = 20;

/// Reports `error`, and gives the exit status for it.
pub(crate) fn failure(error: &anyhow::Error) -> u8 {
    match error.downcast_ref() {
        Some(Error::Compile(all)) => diagnostics(all),
        Some(Error::Runtime(error)) => return runtime_error("", error),
        Some(failed @ Error::TestFailed { cause: Some(cause), .. }) => {
            if runtime_error(&format!("{failed}: "), cause) == BROKEN_PIPE {
                return BROKEN_PIPE;
            }
        }
        Some(error) => write(&format!("error: {error}\n")),
        None if error
            .downcast_ref()
            .is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::BrokenPipe) =>
        {
            return BROKEN_PIPE;
        }
        None => write(&format!("error: {error:#}\n")),
    }
    1
}

pub(crate) fn diagnostics(diagnostics: &[Diagnostic]) {
    render(diagnostics.iter().map(Report::new));
}

pub(crate) fn template_error(error: &scam_template::Error) {
    render([Report::of_template(error)]);
}

fn render<'a>(reports: impl IntoIterator<Item = Report<'a>>) {
    let theme = match uses_colour() {
        true => {
            GraphicalTheme { characters: ThemeCharacters::unicode(), styles: ThemeStyles::ansi() }
        }
        false => GraphicalTheme::none(),
    };
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_links(false)
        .with_wrap_lines(false)
        .with_show_related_as_nested(true);
    let mut text = String::new();
    for report in reports {
        if handler.render_report(&mut text, &report).is_err() {
            _ = writeln!(text, "{}: {report}", report.heading().unwrap_or_default());
        }
        text.push('\n');
    }
    write(&text);
}

/// Reports `error`, with `context` before its message, and gives the exit status. That is the
/// status that Make gives for a fatal error.
fn runtime_error(context: &str, error: &RuntimeError) -> u8 {
    let advice = match error.kind {
        RuntimeErrorKind::BrokenPipe => return BROKEN_PIPE,
        RuntimeErrorKind::Interrupted if crate::signals::status().is_some() => return 2,
        RuntimeErrorKind::Depth => "help: if the recursion does end, raise --max-depth\n",
        RuntimeErrorKind::Memory => "help: if the program needs that much, raise --max-memory\n",
        _ => "",
    };
    write(&format!("error: {context}{}\n{}{advice}", error.message, backtrace(&error.backtrace)));
    2
}

fn backtrace(frames: &[Frame]) -> String {
    let line = |run: &[Frame]| match run.len() {
        1 => format!("  in {}\n", run[0]),
        _ => format!("  in {}, recursively\n", run[0]),
    };
    let mut lines: Vec<String> = frames.chunk_by(Frame::eq).map(line).collect();
    if lines.len() > MAX_FRAMES {
        lines.splice(MAX_FRAMES / 2..lines.len() - MAX_FRAMES / 2, ["  ...\n".to_owned()]);
    }
    lines.concat()
}

fn uses_colour() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|it| !it.is_empty());
    io::stderr().is_terminal()
        && !is_set("NO_COLOR")
        && std::env::var_os("TERM").is_none_or(|it| it != "dumb")
}

/// Writes to standard error. A failure is ignored, since there is nowhere to report it.
fn write(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}
