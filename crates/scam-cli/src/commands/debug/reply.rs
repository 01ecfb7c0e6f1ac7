//! What the debugger says: text for a person, or a line of JSON for a program.

use std::io;

use bstr::ByteSlice;
use scam::{Activation, MakeActivity, Pause};
use serde_json::{Value, json};

use crate::commands::{inspect::print_json, print, subject::Format};

/// A list of more frames than this has only the innermost.
const MAX_FRAMES: usize = 1000;

pub(super) struct Reply {
    text: String,
    /// What the JSON has besides the text.
    fields: Value,
}

impl Reply {
    pub(super) fn new(text: impl Into<String>) -> Reply {
        Reply { text: text.into(), fields: json!({}) }
    }

    pub(super) fn with(mut self, field: &str, value: impl Into<Value>) -> Reply {
        self.fields[field] = value.into();
        self
    }

    pub(super) fn print(mut self, format: Format) -> io::Result<()> {
        match format {
            Format::Text => print(self.text),
            Format::Json => {
                self.fields["text"] = self.text.into();
                print_json(self.fields)
            }
        }
    }
}

/// The frames, innermost first.
pub(super) fn frames(pause: &Pause) -> Value {
    (0..MAX_FRAMES).map_while(|index| pause.frame(index)).map(frame).collect()
}

fn frame(frame: Activation) -> Value {
    let (kind, name) = match &frame.make {
        None => ("scam", frame.name()),
        Some(MakeActivity::Call) => ("call", frame.name()),
        Some(MakeActivity::Reference) => ("variable", frame.name()),
        Some(MakeActivity::Recipe { target }) => ("recipe", Some(target.to_str_lossy().into())),
        Some(MakeActivity::Eval { .. }) => ("eval", None),
        Some(MakeActivity::Exports) => ("exports", None),
        Some(_) => ("top level", None),
    };
    json!({
        "kind": kind,
        "name": name,
        "arguments": frame.arguments.iter().map(|it| it.to_str_lossy()).collect::<Value>(),
        "location": frame.location.map(|it| format!("{}:{}", it.path.display(), it.line)),
    })
}
