//! How the debugger shows frames, source and values.

use std::ops::RangeInclusive;

use bstr::ByteSlice;
use scam::{Activation, Location, MakeActivity, Pause};

use crate::commands::subject::{printable, shortened};

/// A backtrace with more frames than this shows only its two ends.
const MAX_FRAMES: usize = 40;

/// How many characters of an argument a backtrace shows.
const MAX_ARGUMENT: usize = 40;

/// How many it shows of the line that an `eval` has come to.
const MAX_EVAL: usize = 100;

pub(super) fn backtrace(pause: &mut Pause) -> String {
    let depth = pause.depth();
    let hidden = MAX_FRAMES / 2..depth.saturating_sub(MAX_FRAMES / 2);
    let line = |index| match hidden.contains(&index) {
        false => describe(pause, index),
        true if index == hidden.start => "...\n".to_owned(),
        true => String::new(),
    };
    (0..depth).map(line).collect()
}

/// Describes the frame at `index` in one line, such as `#0 (gcd 12 18) at a.scm:4`.
pub(super) fn describe(pause: &mut Pause, index: usize) -> String {
    let Some(frame) = pause.frame(index) else { return String::new() };
    let call = match &frame.make {
        Some(activity) => in_make(&frame, activity),
        None => in_scam(pause, index, &frame),
    };
    let place = frame.location.map(|it| format!(" at {}:{}", it.path.display(), it.line));
    format!("#{index} {call}{}\n", place.unwrap_or_default())
}

pub(super) fn listing(source: &Location, lines: RangeInclusive<u32>, here: Option<u32>) -> String {
    let numbered = (1..).zip(source.file_text().lines()).filter(|(it, _)| lines.contains(it));
    let line = |(number, text): (u32, &str)| {
        let pointer = if Some(number) == here { '>' } else { ' ' };
        format!("{pointer} {number:>3}  {text}").trim_end().to_owned() + "\n"
    };
    numbered.map(line).collect()
}

/// Formats a value in the language of a frame. For SCAM it falls back on a quoted string, since after
/// an error of depth or memory there may be no room to run `format`.
pub(super) fn show(pause: &mut Pause, frame: usize, value: &[u8]) -> String {
    if pause.frame(frame).is_some_and(|frame| frame.make.is_some()) {
        return value.to_str_lossy().into_owned();
    }
    if let Some(name) = pause.function_value(value) {
        return format!("<{name}>");
    }
    match pause.format(value) {
        Ok(text) => text.to_str_lossy().into_owned(),
        Err(_) => format!("{:?}", value.as_bstr()),
    }
}

fn in_scam(pause: &mut Pause, index: usize, frame: &Activation) -> String {
    let mut arguments = String::new();
    for argument in &frame.arguments {
        arguments += &format!(" {}", shortened(show(pause, index, argument), MAX_ARGUMENT));
    }
    match (&frame.function, frame.is_lambda) {
        (Some(function), false) => format!("({function}{arguments})"),
        (Some(function), true) => format!("(lambda{arguments}) in {function}"),
        (None, true) => format!("(lambda{arguments})"),
        (None, false) => "the top level".to_owned(),
    }
}

fn in_make(frame: &Activation, activity: &MakeActivity) -> String {
    let name = printable(frame.name().unwrap_or_default().as_bytes());
    match activity {
        MakeActivity::Call => {
            let shown = |argument| format!(",{}", shortened(printable(argument), MAX_ARGUMENT));
            let arguments: String = frame.arguments.iter().map(|it| shown(it)).collect();
            format!("$(call {name}{arguments})")
        }
        MakeActivity::Reference => format!("$({name})"),
        MakeActivity::Eval { line } => {
            format!("$(eval {})", shortened(printable(line.trim_ascii()), MAX_EVAL))
        }
        MakeActivity::Recipe { target } => format!("the recipe of {}", printable(target)),
        MakeActivity::Exports => "the exported variables".to_owned(),
        _ => "the top level".to_owned(),
    }
}
