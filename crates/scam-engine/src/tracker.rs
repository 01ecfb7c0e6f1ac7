//! Where things happen in a makefile, for the tools that explain one.
//!
//! Only an engine from [`Engine::like_make`](crate::Engine::like_make) has a tracker, so a program
//! pays for none of this.

use std::fmt;
use std::path::PathBuf;

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Flow;
use crate::machine::{Binding, Machine};
use crate::reader::{Location, Operator};
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, SlotId};
use crate::{FlagsReader, Variable};

/// A line of a makefile.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The file, as Make would name it.
    pub file: Vec<u8>,
    /// The line, counting from 1.
    pub line: usize,
}

/// What was under way at some moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The line that was being read, or the line of the recipe that was being expanded.
    pub place: Option<Place>,
    /// Innermost first. A long list loses its middle.
    pub frames: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    pub kind: FrameKind,
    /// The function, the variable or the included file. It is empty for an `eval`.
    pub name: Vec<u8>,
    /// Where the function or variable was defined, or the file included.
    pub place: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    Call,
    /// A reference to a recursive variable.
    Variable,
    Eval,
    Include,
}

/// One assignment to the variable that is being watched; see [`Engine::watch`](crate::Engine::watch).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// `=`, `+=` and so on, or `undefine`.
    pub operator: &'static str,
    /// The right side, as it was read.
    pub text: Vec<u8>,
    pub origin: Origin,
    /// The target or pattern that it was for.
    pub target: Option<Vec<u8>>,
    pub effect: Effect,
    pub trace: Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    Made,
    /// A `?=` found a value of this origin.
    AlreadyDefined(Origin),
    /// A value of this origin takes precedence.
    Overridden(Origin),
    /// The conditional that starts at this line of the same file passed over it. The line is
    /// unknown in an `eval`.
    Skipped(Option<usize>),
}

#[derive(Default)]
pub(crate) struct Tracker {
    /// What is under way apart from calls, each with the number of calls around it.
    pub(crate) activities: Vec<(usize, Activity)>,
    pub(crate) definitions: FxHashMap<SlotId, Location>,
    /// The globals that an `export` or `unexport` has named.
    pub(crate) exported: FxHashSet<SlotId>,
    pub(crate) history: Vec<Assignment>,
    pub(crate) failure: Trace,
    pub(crate) flags_reader: Option<FlagsReader>,
    pub(crate) hides_exports_from_shell: bool,
    /// The contents to read in place of what is on the disk, by real path.
    pub(crate) replaced_files: FxHashMap<PathBuf, Vec<u8>>,
}

pub(crate) enum Activity {
    Variable(SlotId),
    Eval,
    Include { name: Value, from: Option<Location> },
}

impl Machine {
    /// Does `work`, which traces show as `activity`. An error leaves it under way, like a call.
    #[inline(always)]
    pub(crate) fn tracked(
        &mut self,
        activity: impl FnOnce() -> Activity,
        work: impl FnOnce(&mut Machine) -> Flow,
    ) -> Flow {
        if let Some(tracker) = &mut self.tracker {
            tracker.activities.push((self.trail.len(), activity()));
        }
        if self.reports_events() { self.reported_activity(work) } else { work(self) }?;
        if let Some(tracker) = &mut self.tracker {
            tracker.activities.pop();
        }
        Ok(())
    }

    pub(crate) fn trace(&self) -> Trace {
        const INNER: usize = 80;
        const OUTER: usize = 20;
        let place = self.location.as_ref().map(Place::from);
        let Some(tracker) = &self.tracker else { return Trace { place, frames: Vec::new() } };
        let count = self.trail.len() + tracker.activities.len();
        let (mut calls, mut activities) =
            (self.trail.len(), tracker.activities.iter().rev().peekable());
        let mut frames = Vec::new();
        for index in 0..count {
            let activity = activities.next_if(|(calls_around, _)| *calls_around >= calls);
            calls -= usize::from(activity.is_none());
            if index >= INNER && index + OUTER < count {
                continue;
            }
            frames.push(match activity {
                None => self.frame(FrameKind::Call, self.trail[calls]),
                Some((_, Activity::Variable(id))) => self.frame(FrameKind::Variable, *id),
                Some((_, Activity::Eval)) => {
                    Frame { kind: FrameKind::Eval, name: Vec::new(), place: None }
                }
                Some((_, Activity::Include { name, from })) => {
                    let place = from.as_ref().map(Place::from);
                    Frame { kind: FrameKind::Include, name: name.to_vec(), place }
                }
            });
        }
        Trace { place, frames }
    }

    pub(crate) fn definition(&self, id: SlotId) -> Option<Place> {
        self.tracker.as_ref()?.definitions.get(&id).map(Place::from)
    }

    pub(crate) fn set_export(&mut self, id: SlotId, export: Export) {
        self.scope.variables[id].export = export;
        if let Some(tracker) = &mut self.tracker {
            tracker.exported.insert(id);
        }
    }

    pub(crate) fn is_watched(&self, id: SlotId) -> bool {
        self.scope.variables.watched == Some(id)
    }

    /// Notes an assignment to a global that is about to be made.
    #[cold]
    pub(crate) fn track_assignment(
        &mut self,
        id: SlotId,
        operator: Operator,
        text: &[u8],
        origin: Origin,
    ) {
        let existing = self.global_binding(id);
        let effect = Effect::of(operator, origin, &existing);
        let defines = operator != Operator::Append || existing.flavor == Flavor::Undefined;
        if let (Some(tracker), Some(location)) = (&mut self.tracker, &self.location)
            && effect == Effect::Made
            && defines
        {
            tracker.definitions.insert(id, location.clone());
        }
        if self.is_watched(id) {
            self.note_assignment(operator.spelling(), text, origin, None, effect);
        }
    }

    /// Adds to the history of the variable that is being watched.
    pub(crate) fn note_assignment(
        &mut self,
        operator: &'static str,
        text: &[u8],
        origin: Origin,
        target: Option<&[u8]>,
        effect: Effect,
    ) {
        let (text, target, trace) = (text.to_vec(), target.map(<[u8]>::to_vec), self.trace());
        if let Some(tracker) = &mut self.tracker {
            tracker.history.push(Assignment { operator, text, origin, target, effect, trace });
        }
    }

    fn frame(&self, kind: FrameKind, id: SlotId) -> Frame {
        Frame { kind, name: self.scope.variables[id].name.to_vec(), place: self.definition(id) }
    }
}

impl Assignment {
    /// What stands for a value that a variable had before anything was read.
    pub fn initial(variable: Variable) -> Assignment {
        let operator = if variable.flavor == Flavor::Simple { ":=" } else { "=" };
        let Variable { text, origin, .. } = variable;
        Assignment {
            operator,
            text,
            origin,
            target: None,
            effect: Effect::Made,
            trace: Trace::default(),
        }
    }
}

impl Effect {
    pub(crate) fn of(operator: Operator, origin: Origin, existing: &Binding) -> Effect {
        match operator {
            _ if existing.flavor == Flavor::Undefined => Effect::Made,
            Operator::Conditional => Effect::AlreadyDefined(existing.origin),
            _ if existing.origin > origin => Effect::Overridden(existing.origin),
            _ => Effect::Made,
        }
    }

    /// The effect for a target, whose own value hides even a global that has `override`.
    pub(crate) fn unless_overridden(self) -> Effect {
        if matches!(self, Effect::Overridden(_)) { Effect::Made } else { self }
    }
}

impl From<&Location> for Place {
    fn from(location: &Location) -> Place {
        Place { file: location.file.to_vec(), line: location.line }
    }
}

impl From<&Place> for Location {
    fn from(place: &Place) -> Location {
        Location { file: Value::new(&place.file), line: place.line }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.as_bstr(), self.line)
    }
}
