//! `ifdef`, `ifndef`, `ifeq`, `ifneq`, `else` and `endif`.

use bstr::ByteSlice;

use crate::error::{Flow, fatal};
use crate::machine::Machine;
use crate::text::words;
use crate::value::Value;

/// The conditionals that are open, innermost last.
#[derive(Default)]
pub(super) struct Conditionals {
    open: Vec<Conditional>,
}

struct Conditional {
    state: State,
    seen_else: bool,
    line: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Reading,
    /// No branch has been taken yet.
    Waiting,
    /// A branch has been taken, or the whole conditional is being skipped.
    Finished,
}

impl Conditionals {
    pub(super) fn skipping(&self) -> bool {
        self.open.last().is_some_and(|conditional| conditional.state != State::Reading)
    }

    /// Whether the condition of an `else` would be tested.
    pub(super) fn is_waiting(&self) -> bool {
        self.open.last().is_some_and(|conditional| conditional.state == State::Waiting)
    }

    /// The line of the conditional that decided to skip the present one.
    pub(super) fn skipped_from(&self) -> Option<usize> {
        let skipping = self.open.iter().find(|conditional| conditional.state != State::Reading);
        skipping.map(|conditional| conditional.line)
    }

    pub(super) fn finish(&self) -> Flow {
        if self.open.is_empty() { Ok(()) } else { fatal("missing 'endif'") }
    }

    /// Handles a line, or returns false if it is not a conditional.
    pub(super) fn line(
        &mut self,
        machine: &mut Machine,
        keyword: &[u8],
        rest: &Value,
    ) -> Flow<bool> {
        match keyword {
            b"endif" => {
                if !rest.is_empty() {
                    extraneous_text(machine, keyword)?;
                }
                if self.open.pop().is_none() {
                    return fatal("extraneous 'endif'");
                }
            }
            b"else" => self.otherwise(machine, rest)?,
            _ if is_test(keyword) => {
                let state = if self.skipping() {
                    Some(State::Finished)
                } else {
                    test(machine, keyword, rest)?
                };
                let Some(state) = state else { return fatal("invalid syntax in conditional") };
                let line = machine.location.as_ref().map_or(0, |location| location.line);
                self.open.push(Conditional { state, seen_else: false, line });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn otherwise(&mut self, machine: &mut Machine, rest: &Value) -> Flow {
        let Some(conditional) = self.open.last_mut() else { return fatal("extraneous 'else'") };
        if conditional.seen_else {
            return fatal("only one 'else' per conditional");
        }
        conditional.state =
            if conditional.state == State::Waiting { State::Reading } else { State::Finished };
        match words::split_first(rest) {
            ([], _) => conditional.seen_else = true,
            (keyword, _) if !is_test(keyword) => extraneous_text(machine, b"else")?,
            (keyword, condition) if conditional.state == State::Reading => {
                match test(machine, keyword, &rest.part(condition))? {
                    Some(state) => conditional.state = state,
                    None => extraneous_text(machine, b"else")?,
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn is_test(keyword: &[u8]) -> bool {
    matches!(keyword, b"ifdef" | b"ifndef" | b"ifeq" | b"ifneq")
}

/// Evaluates a condition, unless its syntax is wrong.
fn test(machine: &mut Machine, keyword: &[u8], text: &Value) -> Flow<Option<State>> {
    let holds = if keyword.ends_with(b"def") {
        let expanded = machine.expand(text)?;
        let name = words::trim_end(&expanded);
        if name.iter().any(|&byte| words::is_space(byte)) {
            return Ok(None);
        }
        !machine.lookup_name(name).value.is_empty()
    } else {
        let Some((left, right, rest)) = operands(text) else { return Ok(None) };
        let left = machine.expand(&text.part(left))?;
        if !words::trim(rest).is_empty() {
            extraneous_text(machine, keyword)?;
        }
        left == machine.expand(&text.part(right))?
    };
    Ok(Some(if holds != keyword.starts_with(b"ifn") { State::Reading } else { State::Waiting }))
}

/// The two sides of `(a,b)` or `"a" 'b'`, and what follows them.
fn operands(text: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    if let Some(inside) = text.strip_prefix(b"(") {
        let (left, rest) = until_outside_parentheses(inside, b',')?;
        let (right, rest) = until_outside_parentheses(words::trim_start(rest), b')')?;
        return Some((words::trim_end_blanks(left), right, rest));
    }
    let (left, rest) = quoted(text)?;
    let (right, rest) = quoted(words::trim_start(rest))?;
    Some((left, right, rest))
}

fn until_outside_parentheses(text: &[u8], stop: u8) -> Option<(&[u8], &[u8])> {
    let mut depth = 0_isize;
    let at = text.iter().position(|&byte| {
        let found = byte == stop && depth <= 0;
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        found
    })?;
    Some((&text[..at], &text[at + 1..]))
}

fn quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let [quote @ (b'"' | b'\''), rest @ ..] = text else { return None };
    let at = rest.find_byte(*quote)?;
    Some((&rest[..at], &rest[at + 1..]))
}

fn extraneous_text(machine: &mut Machine, keyword: &[u8]) -> Flow {
    machine.warn(&[b"extraneous text after '", keyword, b"' directive"].concat())
}
