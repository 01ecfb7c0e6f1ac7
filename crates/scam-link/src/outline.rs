//! What the comments in a linked file say about a module's definitions.

use std::ops::Range;

use scam_ir::Name;
use serde::{Deserialize, Serialize};

/// The signatures and doc comments of a module's definitions. They are kept apart from the module's
/// code, so that an edit to a comment does not generate the code again.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outline {
    text: String,
    headings: Vec<Heading>,
}

/// The name, signature and doc comment of one definition. The ranges are in [`Outline::text`].
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Heading {
    name: Name,
    signature: Range<usize>,
    doc: Range<usize>,
}

impl Outline {
    /// Adds the next top-level definition. `name` is that of its global, without any prefix.
    pub fn push(&mut self, name: Name, signature: &str, doc: &str) {
        let mut add = |text: &str| {
            self.text.push_str(text);
            self.text.len() - text.len()..self.text.len()
        };
        let (signature, doc) = (add(signature), add(doc));
        self.headings.push(Heading { name, signature, doc });
    }

    /// The signature and the doc comment of `name`. The search starts at `cursor` and moves it on,
    /// so that asking in the order of the source is quick, and right for a name that is defined twice.
    pub(crate) fn find(&self, name: &str, cursor: &mut usize) -> Option<(&str, &str)> {
        let mut indexes = (*cursor..self.headings.len()).chain(0..*cursor);
        let index = indexes.find(|&index| self.headings[index].name == name)?;
        let Heading { signature, doc, .. } = &self.headings[index];
        *cursor = index + 1;
        Some((self.text.get(signature.clone())?, self.text.get(doc.clone())?))
    }
}
