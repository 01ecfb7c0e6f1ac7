//! Puts the arguments of a call into a definition. It is one pass, so a `%1` in an argument stays.

use memchr::memchr_iter;

use crate::{
    budget::{Budget, OVERHEAD},
    error::Result,
    expand::{Argument, Definition},
    text::{Place, Run, Text},
};

/// A definition with its parameters replaced.
pub(crate) struct Body {
    bytes: Vec<u8>,
    runs: Vec<Run>,
}

enum Parameter {
    /// `%1`, with its index from 0.
    One(usize),
    /// `%#`
    Count,
    /// `%*`
    All,
    /// `%@`
    AllInBraces,
}

impl Body {
    pub(crate) fn new(
        definition: &Definition,
        arguments: &[Argument<'_>],
        budget: &mut Budget,
    ) -> Result<Body> {
        let source = &definition.bytes[..];
        let origin = |offset| definition.origin.map(|place| place.plus(offset));
        let mut body = Body { bytes: Vec::with_capacity(source.len()), runs: Vec::new() };
        let mut copied = 0;
        for percent in memchr_iter(b'%', source) {
            if let Some((parameter, length)) = parameter(&source[percent + 1..], arguments.len()) {
                body.push(&source[copied..percent], origin(copied), budget)?;
                body.push_parameter(parameter, arguments, budget)?;
                copied = percent + 1 + length;
            }
        }
        body.push(&source[copied..], origin(copied), budget)?;
        Ok(body)
    }

    pub(crate) fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes, runs: &self.runs }
    }

    fn push_parameter(
        &mut self,
        parameter: Parameter,
        arguments: &[Argument<'_>],
        budget: &mut Budget,
    ) -> Result {
        let (open, close): (&[u8], &[u8]) = match parameter {
            Parameter::One(index) => {
                return self.push(&arguments[index].bytes, arguments[index].origin, budget);
            }
            Parameter::Count => {
                return self.push(arguments.len().to_string().as_bytes(), None, budget);
            }
            Parameter::All => (b"", b""),
            Parameter::AllInBraces => (b"{", b"}"),
        };
        self.push(b"", None, budget)?;
        budget.work(arguments.len() * OVERHEAD / 4)?;
        for (index, argument) in arguments.iter().enumerate() {
            let space: &[u8] = if index == 0 { b"" } else { b" " };
            for part in [space, open, &argument.bytes, close] {
                budget.append(&mut self.bytes, part)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, bytes: &[u8], origin: Option<Place>, budget: &mut Budget) -> Result {
        budget.hold(OVERHEAD / 2)?;
        self.runs.push(Run { start: self.bytes.len(), origin });
        budget.append(&mut self.bytes, bytes)
    }
}

/// Reads what follows a `%`, and gives its length too. A number takes as many digits as still name
/// an argument, so `%10` is the first and a `0` unless there are ten.
fn parameter(text: &[u8], count: usize) -> Option<(Parameter, usize)> {
    match text.first()? {
        b'#' => Some((Parameter::Count, 1)),
        b'*' => Some((Parameter::All, 1)),
        b'@' => Some((Parameter::AllInBraces, 1)),
        _ => {
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
            let numbers = digits.scan(0, |number, digit| {
                *number = *number * 10 + usize::from(digit - b'0');
                (1..=count).contains(number).then_some(*number)
            });
            numbers.zip(1..).last().map(|(number, length)| (Parameter::One(number - 1), length))
        }
    }
}
