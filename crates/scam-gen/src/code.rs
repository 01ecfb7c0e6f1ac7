//! What the generator hands to the linker.

use std::ops::Range;

use bstr::BString;
use scam_ir::{Assumptions, Name, Route, Space};
use serde::{Deserialize, Serialize};

use crate::Observations;

/// The makefile text of one module. The text does not depend on where the module lies, on what else
/// is in the program, or on whether the output is a library: wherever those matter, it has a
/// [`Gap`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code {
    /// The text of all the items, in one allocation.
    pub(crate) text: BString,
    pub items: Vec<Item>,
    /// The globals that the module assigns, and those of the program that it mentions.
    pub globals: Vec<GlobalUse>,
    /// What each of the module's hidden functions is for.
    pub hidden: Vec<Role>,
    /// The routes to the modules that this module requires.
    pub routes: Vec<Route>,
    /// The indexes of the routes that the module requires anywhere but in a top-level
    /// [`Kind::Require`].
    pub late_routes: Vec<usize>,
    /// Whether the module reads its own path from the variable `MODULE.file`.
    pub needs_file: bool,
    pub observations: Observations,
    pub assumptions: Assumptions<Name>,
}

/// One top-level statement.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub kind: Kind,
    pub condition: Condition,
    pub(crate) lines: Range<usize>,
    /// The offset at which the item's text ends. The definitions of its hidden functions lie
    /// between the end of `lines` and here.
    pub(crate) end: usize,
    /// The item's part of [`Code::hidden`].
    pub hidden: Range<usize>,
    /// The globals of the runtime and the bundled library that the item mentions, sorted.
    pub uses: Vec<Name>,
    /// Whether the item may cause some function to read an argument that it was not given.
    pub may_lack_arguments: bool,
}

/// What an item does. The definitions hold an index into [`Code::globals`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Function(usize),
    /// The item defines a variable by text in which Make has nothing to expand.
    Constant(usize),
    /// The item defines a variable by running code.
    Variable(usize),
    /// The item runs the module at this index of [`Code::routes`].
    Require(usize),
    #[default]
    Effect,
}

/// When a program needs an item.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Condition {
    #[default]
    Always,
    /// The item is needed if anything else that the program needs uses this global.
    Used(Name),
    /// The item is one of the versions of a function, of which the linker takes one.
    Version { version: Version, all: VersionSet },
}

/// See [`scam_ir::Versions`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    Plain,
    Checked,
    Fast,
    Traced,
    /// A version for a tracer that only expands the [`Role::Fallback`] of the version that is linked.
    Relay,
    General,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct VersionSet(u8);

impl VersionSet {
    pub fn has(self, version: Version) -> bool {
        self.0 & (1 << version as u8) != 0
    }
}

impl FromIterator<Version> for VersionSet {
    fn from_iter<I: IntoIterator<Item = Version>>(versions: I) -> VersionSet {
        VersionSet(versions.into_iter().fold(0, |set, version| set | (1 << version as u8)))
    }
}

/// A global, and what one module does with it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct GlobalUse {
    pub space: Space,
    pub name: Name,
    /// Whether the module defines the global as data.
    pub is_variable: bool,
    /// If the module assigns a function to the global, how many slots that function may read.
    pub slots: Option<u8>,
    pub is_assigned: bool,
    /// Whether the module uses the global's Make name as a value.
    pub is_named: bool,
}

/// Why a hidden function exists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Let,
    Lambda,
    /// The function is one round of a function that loops: it runs once in the place of each call.
    Round,
    /// The function holds the original text of a function that loops, to tell whether that has been
    /// replaced.
    Loop,
    /// The function is the general version of guarded code, for values that need encoding.
    General,
    /// The same for all of a function, with none of its calls inlined.
    Fallback,
}

/// Text that the linker supplies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// The name of this module's variable.
    Module,
    /// The name of the variable of the module at this index of [`Code::routes`].
    Required(usize),
    /// The prefix of the name at this index of [`Code::globals`]. The name itself follows the gap.
    Prefix(usize),
    /// The prefix of the name of any of the program's globals.
    Namespace,
    /// The name of the function at this index of [`Code::hidden`].
    Hidden(usize),
    /// The name of the hidden function with this role, in the version that is linked of the function at this
    /// index of [`Code::globals`].
    HiddenOf(Role, usize),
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

    /// The length of all the module's text.
    pub fn size(&self) -> usize {
        self.text.len()
    }
}

impl Role {
    const ALL: [Role; 6] =
        [Role::Let, Role::Lambda, Role::Round, Role::Loop, Role::General, Role::Fallback];

    /// The word for this role in the name of a library's hidden function.
    pub fn name(self) -> &'static str {
        match self {
            Role::Let => "let",
            Role::Lambda => "lambda",
            Role::Round => "round",
            Role::Loop => "loop",
            Role::General => "general",
            Role::Fallback => "fallback",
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
            Gap::HiddenOf(role, index) => (b'0' + role as u8, index),
            Gap::Culprit(index) => (b'c', index),
            Gap::AfterBlank => (b'b', 0),
        };
        out.extend([GAP_EDGE, letter]);
        crate::quote::number(index, out);
        out.push(GAP_EDGE);
    }

    /// Decodes a gap from the `text` that stands between its two NULs.
    fn read(text: &[u8]) -> Gap {
        let digits = text.iter().skip(1);
        let index = digits.fold(0, |number, digit| number * 10 + usize::from(digit & 15));
        match text.first() {
            Some(b'm') => Gap::Module,
            Some(b'r') => Gap::Required(index),
            Some(b'p') => Gap::Prefix(index),
            Some(b'n') => Gap::Namespace,
            Some(b'h') => Gap::Hidden(index),
            Some(digit @ b'0'..=b'9') => Gap::HiddenOf(Role::ALL[usize::from(digit & 15)], index),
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
