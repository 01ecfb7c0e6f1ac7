//! What the generator hands to the linker.

use bstr::BString;
use scam_ir::{Name, Route};
use serde::{Deserialize, Serialize};

use crate::Observations;

/// The makefile text of one module. It does not depend on where the module lies or what else is in
/// the program: wherever it must name a module, it has a [`Mark`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code {
    pub items: Vec<Item>,
    /// The modules that it requires.
    pub routes: Vec<Route>,
    /// For each hidden function, the global function that it is a part of, or nothing.
    pub owners: Vec<Name>,
    /// It reads its own path from the variable `MODULE.file`.
    pub needs_file: bool,
    pub observations: Observations,
}

/// A run of top-level statements.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub condition: Condition,
    /// Makefile lines, which are also safe as the body of a `define`.
    pub lines: BString,
    /// The definitions of its hidden functions, `MODULE.0` and so on, which can stand anywhere
    /// before it.
    pub hidden: BString,
    /// The globals of the runtime and the bundled library that it mentions, sorted.
    pub uses: Vec<Name>,
}

/// When a program needs an item.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Condition {
    #[default]
    Always,
    /// If anything else that it needs uses this global.
    Used(Name),
    /// A function whose text could be copied into a makefile without the runtime comes in two
    /// forms: plain if the program may read that text, and otherwise as a loop.
    TextRead(Name, bool),
}

/// A module, whose variable's name the linker chooses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Own,
    /// An index into [`Code::routes`].
    Required(usize),
}

/// Marks are set off by NULs, which no value holds.
pub(crate) const MARK: u8 = 0;

impl Mark {
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.push(MARK);
        if let Mark::Required(index) = self {
            crate::quote::number(index, out);
        }
        out.push(MARK);
    }
}

/// Appends `text` to `out`, with each mark replaced by the name that `module` gives.
pub fn fill_marks<'a>(text: &[u8], module: impl Fn(Mark) -> &'a str, out: &mut Vec<u8>) {
    let (mut ends, mut copied) = (memchr::memchr_iter(MARK, text), 0);
    while let (Some(start), Some(end)) = (ends.next(), ends.next()) {
        let index = str::from_utf8(&text[start + 1..end]).ok().and_then(|it| it.parse().ok());
        out.extend_from_slice(&text[copied..start]);
        out.extend_from_slice(module(index.map_or(Mark::Own, Mark::Required)).as_bytes());
        copied = end + 1;
    }
    out.extend_from_slice(&text[copied..]);
}
