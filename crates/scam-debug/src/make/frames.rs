//! What a [`Pause`](crate::Pause) answers for a frame whose code is Make's.

use bstr::ByteSlice;
use scam_engine::Inspector;
use scam_report::{Error, Location};

use super::{
    Makefile,
    stack::{Kind, current_line},
};
use crate::{Activation, Function, stack::MakeCall};

/// What a frame of a makefile is doing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum MakeActivity {
    /// It reads a file, or expands what has been read, as in a second expansion.
    TopLevel,
    /// It expands a line of a recipe.
    Recipe {
        /// The target that the recipe is for.
        target: Vec<u8>,
    },
    /// It reads the text of an `eval`.
    Eval {
        /// The line that it has come to.
        line: Vec<u8>,
    },
    /// It expands [`Activation::function`] for a `call`.
    Call,
    /// It expands [`Activation::function`] for a plain reference.
    Reference,
    /// It expands the exported variables, for a command.
    Exports,
}

impl Makefile {
    pub(crate) fn activation(&self, inspector: &Inspector<'_>, call: MakeCall) -> Activation {
        let frame = call.index.map(|index| &self.stack.frames()[index]);
        let activity = frame.map_or(MakeActivity::TopLevel, |frame| match frame.kind {
            Kind::File | Kind::Assignment => MakeActivity::TopLevel,
            Kind::Recipe => MakeActivity::Recipe { target: frame.name.clone() },
            Kind::Eval => MakeActivity::Eval { line: frame.text.clone() },
            Kind::Call => MakeActivity::Call,
            Kind::Variable => MakeActivity::Reference,
            Kind::Environment => MakeActivity::Exports,
        });
        let variable = frame.filter(|frame| matches!(frame.kind, Kind::Call | Kind::Variable));
        let function = variable.map(|frame| {
            let definition = self.stack.definition(inspector, &frame.name);
            let location = definition.and_then(|place| self.sources.location(&place));
            Function { name: frame.name.to_str_lossy().into_owned(), library: None, location }
        });
        Activation {
            function,
            is_lambda: false,
            arguments: match activity {
                MakeActivity::Call => arguments(inspector, call),
                _ => Vec::new(),
            },
            location: self.location(inspector, call),
            make: Some(activity),
        }
    }

    pub(crate) fn location(&self, inspector: &Inspector<'_>, call: MakeCall) -> Option<Location> {
        let place = match call.index {
            Some(index) => self.stack.place(inspector, index),
            None => current_line(inspector),
        };
        self.sources.location(&place?)
    }
}

impl MakeCall {
    /// The arguments, loop variables and automatic variables that the frame sees, each under the
    /// reference that gives it.
    pub(crate) fn locals(self, inspector: &mut Inspector<'_>) -> Vec<(String, Vec<u8>)> {
        let numbered = (1..).map(|number: usize| number.to_string().into_bytes());
        let mut locals: Vec<_> = numbered.zip(arguments(inspector, self)).collect();
        let is_shown = |(name, value): &(Vec<u8>, Vec<u8>)| match name[..] {
            // These are the loop variables of generated code.
            [b';', ..] | [b'^', _, ..] => false,
            [byte] if byte.is_ascii_punctuation() => !value.is_empty(),
            _ => true,
        };
        let bindings = inspector.bindings(self.engine_frame(inspector));
        locals.extend(bindings.into_iter().filter(is_shown));
        let reference = |name: Vec<u8>| match name.len() {
            1 => format!("${}", name.as_bstr()),
            _ => format!("$({})", name.as_bstr()),
        };
        locals.into_iter().map(|(name, value)| (reference(name), value)).collect()
    }

    pub(crate) fn expand(
        self,
        inspector: &mut Inspector<'_>,
        text: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let frame = self.engine_frame(inspector);
        inspector.expand(frame, text).map_err(|error| Error::Invalid(error.to_string()))
    }

    /// The engine's number for the innermost call that this frame is, or is a part of.
    fn engine_frame(self, inspector: &Inspector<'_>) -> usize {
        inspector.depth().saturating_sub(self.depth)
    }
}

fn arguments(inspector: &Inspector<'_>, call: MakeCall) -> Vec<Vec<u8>> {
    let active = inspector.frame(call.engine_frame(inspector));
    active.into_iter().flat_map(|active| active.arguments()).map(<[u8]>::to_vec).collect()
}
