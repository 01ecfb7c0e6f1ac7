//! What the generator hands to the linker.

use std::ops::Range;

use bstr::BString;
use scam_ir::{Name, Route, Space};
use serde::{Deserialize, Serialize};

use crate::Observations;

/// The makefile text of one module. It does not depend on where the module lies, on what else is in
/// the program, or on whether that is a library: wherever those matter, it has a [`Gap`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code {
    /// The text of all the items, in one allocation.
    pub(crate) text: BString,
    pub items: Vec<Item>,
    /// The globals that it assigns, and those of the program that it mentions.
    pub globals: Vec<GlobalUse>,
    /// What each of its hidden functions is for.
    pub hidden: Vec<Role>,
    /// The modules that it requires.
    pub routes: Vec<Route>,
    /// The indexes of the routes that it follows anywhere but in a [`Kind::Require`].
    pub late_routes: Vec<usize>,
    /// It reads its own path from the variable `MODULE.file`.
    pub needs_file: bool,
    pub observations: Observations,
    /// The names of its edition 3 globals that its fast versions count on no other module assigning,
    /// each with whether they also count on no other calling it.
    pub assumptions: Vec<(Name, bool)>,
}

/// One top-level statement.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub kind: Kind,
    pub condition: Condition,
    pub(crate) lines: Range<usize>,
    /// The definitions of its hidden functions follow the lines, up to here.
    pub(crate) end: usize,
    /// Its part of [`Code::hidden`].
    pub hidden: Range<usize>,
    /// The globals of the runtime and the bundled library that it mentions, sorted.
    pub uses: Vec<Name>,
    /// Because of it, some function may read an argument that it was not given.
    pub may_lack_arguments: bool,
}

/// What an item does. The definitions hold an index into [`Code::globals`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Function(usize),
    /// It defines a variable by text in which Make has nothing to expand.
    Constant(usize),
    /// It defines a variable by running code.
    Variable(usize),
    /// It runs the module at this index of [`Code::routes`].
    Require(usize),
    #[default]
    Effect,
}

/// When a program needs an item.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Condition {
    #[default]
    Always,
    /// If anything else that it needs uses this global.
    Used(Name),
    /// It is one of the versions of a function, of which the linker takes one.
    Version {
        version: Version,
        has_plain: bool,
        has_general: bool,
        /// The fast version has had calls inlined, so a tracer needs the general one.
        hides_calls: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    /// It needs no runtime, for a program that may copy its text into another makefile.
    Plain,
    /// It does not rest on [`Code::assumptions`].
    General,
    Fast,
}

/// A global, and what one module does with it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct GlobalUse {
    pub space: Space,
    pub name: Name,
    /// The module defines it as data.
    pub is_variable: bool,
    /// If the module assigns it a function: how many slots that may read.
    pub slots: Option<u8>,
    pub is_assigned: bool,
    /// The module has its Make name as a value.
    pub is_named: bool,
}

/// Why a hidden function exists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Let,
    Lambda,
    /// It runs once for each call of a function that loops.
    Round,
    /// It has the text of a function that loops, to tell whether that has been replaced.
    Loop,
    /// It is the code for values that need encoding.
    General,
}

/// Text that the linker supplies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// The name of this module's variable.
    Module,
    /// The name of the variable of the module at this index of [`Code::routes`].
    Required(usize),
    /// What goes before the name at this index of [`Code::globals`], which follows.
    Prefix(usize),
    /// What goes before the name of any of the program's globals.
    Namespace,
    /// The name of the function at this index of [`Code::hidden`].
    Hidden(usize),
    /// The name of the round of the function at this index of [`Code::globals`].
    RoundOf(usize),
    /// The name of its [`Role::Loop`].
    LoopOf(usize),
    /// What goes before the message of an error in the function at this index of [`Code::globals`].
    Culprit(usize),
    /// The end of a line whose last byte is a blank that matters.
    AfterBlank,
}

/// The byte on each side of a gap: NUL, which no value holds.
pub(crate) const GAP_EDGE: u8 = 0;

impl Code {
    /// The makefile lines of `item`, which are also safe as the body of a `define`.
    pub fn lines(&self, item: &Item) -> &[u8] {
        &self.text[item.lines.clone()]
    }

    /// The definitions of the hidden functions of `item`, which can stand anywhere before it runs.
    pub fn hidden_lines(&self, item: &Item) -> &[u8] {
        &self.text[item.lines.end..item.end]
    }

    /// The global that `item` defines.
    pub fn defined_by(&self, item: &Item) -> Option<&GlobalUse> {
        match item.kind {
            Kind::Function(index) | Kind::Constant(index) | Kind::Variable(index) => {
                self.globals.get(index)
            }
            Kind::Require(_) | Kind::Effect => None,
        }
    }

    /// The length of all its text.
    pub fn size(&self) -> usize {
        self.text.len()
    }
}

impl Role {
    /// The word for it in the name of a library's hidden function.
    pub fn name(self) -> &'static str {
        match self {
            Role::Let => "let",
            Role::Lambda => "lambda",
            Role::Round => "round",
            Role::Loop => "loop",
            Role::General => "general",
        }
    }
}

impl Gap {
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        let (letter, index) = match self {
            Gap::Module => (b'm', 0),
            Gap::Required(index) => (b'r', index),
            Gap::Prefix(index) => (b'p', index),
            Gap::Namespace => (b'n', 0),
            Gap::Hidden(index) => (b'h', index),
            Gap::RoundOf(index) => (b'o', index),
            Gap::LoopOf(index) => (b'l', index),
            Gap::Culprit(index) => (b'c', index),
            Gap::AfterBlank => (b'b', 0),
        };
        out.extend([GAP_EDGE, letter]);
        crate::quote::number(index, out);
        out.push(GAP_EDGE);
    }

    /// `text` is what stands between the NULs.
    fn read(text: &[u8]) -> Gap {
        let digits = text.iter().skip(1);
        let index = digits.fold(0, |number, digit| number * 10 + usize::from(digit & 15));
        match text.first() {
            Some(b'm') => Gap::Module,
            Some(b'r') => Gap::Required(index),
            Some(b'p') => Gap::Prefix(index),
            Some(b'n') => Gap::Namespace,
            Some(b'h') => Gap::Hidden(index),
            Some(b'o') => Gap::RoundOf(index),
            Some(b'l') => Gap::LoopOf(index),
            Some(b'c') => Gap::Culprit(index),
            _ => Gap::AfterBlank,
        }
    }
}

/// The gaps in `text`, each with its place.
pub fn gaps(text: &[u8]) -> impl Iterator<Item = (Range<usize>, Gap)> {
    let mut ends = memchr::memchr_iter(GAP_EDGE, text);
    std::iter::from_fn(move || {
        let (start, end) = (ends.next()?, ends.next()?);
        Some((start..end + 1, Gap::read(&text[start + 1..end])))
    })
}

/// Appends `text` to `out`, and has `fill` append something in the place of each gap.
pub fn fill_gaps(text: &[u8], mut fill: impl FnMut(Gap, &mut Vec<u8>), out: &mut Vec<u8>) {
    let mut copied = 0;
    for (place, gap) in gaps(text) {
        out.extend_from_slice(&text[copied..place.start]);
        fill(gap, out);
        copied = place.end;
    }
    out.extend_from_slice(&text[copied..]);
}
