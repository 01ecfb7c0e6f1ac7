//! The evaluator.
//!
//! Running a node writes its result to [`Machine::out`].
//!
//! An error leaves the machine as it was at that moment, for the backtrace and the hooks to see.
//! Whoever stops the error goes back to a [`Checkpoint`].

mod arithmetic;
mod builtins;
mod call;
mod defaults;
mod eval;
mod extension;
mod lazy;
mod limits;
mod lookup;
mod observe;
mod startup;
mod targets;

pub use extension::{Extension, OwnerFunction};
pub(crate) use lookup::{Binding, CurrentCall, Scope};
pub(crate) use observe::Observer;
pub use targets::TargetScope;

use crate::code::Cache;
use crate::config::Config;
use crate::output::Output;
use crate::reader::{Location, Rules};
use crate::tracker::Tracker;
use crate::variables::{Activity, SlotId};
use crate::world::{Console, Directory, Listings, Recorder};

pub(crate) struct Machine {
    pub(crate) scope: Scope,
    pub(crate) out: Output,
    pub(crate) config: Config,
    pub(crate) console: Console,
    pub(crate) directory: Directory,
    pub(crate) listings: Listings,
    pub(crate) recorder: Recorder,
    pub(crate) rules: Rules,
    pub(crate) targets: targets::TargetVariables,
    pub(crate) tracker: Option<Box<Tracker>>,
    pub(crate) observer: Option<Box<Observer>>,
    /// The line being read, if it is in a file.
    pub(crate) location: Option<Location>,
    pub(crate) export_all: bool,
    /// Whether this is a Make without `-Rr`.
    pub(crate) has_built_ins: bool,
    /// Whether the environment of a child is being expanded.
    pub(crate) exporting: bool,
    /// The functions being called, with a few of those that have left by a tail call.
    pub(crate) trail: Vec<SlotId>,
    extensions: Vec<(SlotId, Extension)>,
    meter: limits::Meter,
    cache: Cache,
    native_result: Vec<u8>,
}

/// The heights of the machine's stacks, and the other state to go back to after an error.
pub(crate) struct Checkpoint {
    out: usize,
    arguments: usize,
    current_call: CurrentCall,
    bindings: usize,
    trail: usize,
    observed_calls: usize,
    tracked: usize,
    depth_left: usize,
    location: Option<Location>,
    exporting: bool,
}

impl Machine {
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            out: self.out.len(),
            arguments: self.scope.arguments.len(),
            current_call: self.scope.current_call,
            bindings: self.scope.variables.bindings(),
            trail: self.trail.len(),
            observed_calls: self.observer.as_ref().map_or(0, |observer| observer.calls.len()),
            tracked: self.tracker.as_ref().map_or(0, |tracker| tracker.activities.len()),
            depth_left: self.meter.depth_left,
            location: self.location.clone(),
            exporting: self.exporting,
        }
    }

    pub(crate) fn roll_back(&mut self, to: Checkpoint) {
        self.out.truncate(to.out);
        self.out.take_ending();
        self.scope.arguments.truncate(to.arguments);
        self.scope.current_call = to.current_call;
        self.scope.variables.unbind(to.bindings);
        for id in self.trail.drain(to.trail..) {
            self.scope.variables[id].activity = Activity::Idle;
        }
        if let Some(observer) = &mut self.observer {
            observer.calls.truncate(to.observed_calls);
        }
        if let Some(tracker) = &mut self.tracker {
            tracker.activities.truncate(to.tracked);
        }
        self.meter.depth_left = to.depth_left;
        self.location = to.location;
        self.exporting = to.exporting;
    }

    /// The names of the functions being called, innermost first.
    pub(crate) fn backtrace(&self) -> Vec<Vec<u8>> {
        const INNER: usize = 80;
        const OUTER: usize = 20;
        let (outer, rest) = self.trail.split_at(self.trail.len().min(OUTER));
        let ids = rest.iter().rev().take(INNER).chain(outer.iter().rev());
        ids.map(|&id| self.scope.variables[id].name.to_vec()).collect()
    }
}
