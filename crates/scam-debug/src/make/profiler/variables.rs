//! Adds up the work of each variable and function.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_engine::Place;

use crate::{
    Route, VariableProfile,
    make::{names, stack::Kind},
};

#[derive(Default)]
pub(super) struct Variables {
    tallies: Vec<Tally>,
    /// The index of the tally of each owner, by its key.
    indexes: FxHashMap<Vec<u8>, usize>,
    /// For each Make name: the tally of its owner, and whether it is only a part of that.
    owners: FxHashMap<Vec<u8>, Option<(usize, bool)>>,
    /// One for each frame of the stack.
    open: Vec<OpenFrame>,
    /// All the work so far.
    clock: u64,
}

#[derive(Default)]
struct Tally {
    profile: VariableProfile,
    /// How many frames it has.
    active: usize,
    /// The work of the frame that `profile.place` is from.
    heaviest: u64,
}

struct OpenFrame {
    kind: Kind,
    /// The tally that it has opened.
    own: Option<usize>,
    /// The tally that its work goes to, which for an `eval` or the runtime is the caller's.
    charged: Option<usize>,
    since: u64,
    /// Only the outermost frame of a variable has it.
    place: Option<Place>,
}

impl Variables {
    /// Opens a frame. If it is a variable's, this gives the name to show.
    pub(super) fn enter(
        &mut self,
        kind: Kind,
        name: &[u8],
        place: impl FnOnce() -> Option<Place>,
    ) -> Option<&[u8]> {
        let caller = self.open.last().and_then(|frame| frame.charged);
        let (owner, inherited) = match kind {
            // The bundled library keeps state in variables, which is a part of its functions' work.
            Kind::Assignment if name.starts_with(b"^") => (None, caller),
            Kind::Call | Kind::Variable | Kind::Assignment => (self.owner(name), caller),
            Kind::Eval | Kind::Environment => (None, caller),
            Kind::File | Kind::Recipe => (None, None),
        };
        let own = owner.map(|(index, _)| index);
        let mut frame =
            OpenFrame { kind, own, charged: own.or(inherited), since: self.clock, place: None };
        if let Some((index, is_part)) = owner {
            let tally = &mut self.tallies[index];
            tally.profile.count += u64::from(!is_part);
            tally.active += 1;
            frame.place = (tally.active == 1).then(place).flatten();
        }
        self.open.push(frame);
        Some(&self.tallies[own?].profile.name)
    }

    pub(super) fn leave(&mut self) {
        let Some(OpenFrame { own: Some(index), since, place, .. }) = self.open.pop() else {
            return;
        };
        let (tally, work) = (&mut self.tallies[index], self.clock - since);
        tally.active -= 1;
        if tally.active == 0 {
            tally.profile.total_work += work;
            if work > tally.heaviest {
                (tally.heaviest, tally.profile.place) = (work, place);
            }
        }
    }

    pub(super) fn charge(&mut self, work: u64) {
        self.clock += work;
        if let Some(index) = self.open.last().and_then(|frame| frame.charged) {
            self.tallies[index].profile.work += work;
        }
    }

    /// The way from the line `from` to the innermost frame.
    pub(super) fn route(&self, from: Option<Place>) -> Route {
        let is_source = |frame: &OpenFrame| matches!(frame.kind, Kind::File | Kind::Recipe);
        let frames = &self.open[self.open.iter().rposition(is_source).unwrap_or(0)..];
        let name = |index: usize| self.tallies[index].profile.name.clone();
        let mut seen = FxHashSet::default();
        let through = frames.iter().filter_map(|frame| frame.own).filter(|it| seen.insert(*it));
        let export = frames.windows(2).rfind(|pair| pair[0].kind == Kind::Environment);
        Route {
            count: 1,
            from,
            through: through.map(name).collect(),
            exported: export.and_then(|pair| pair[1].own).map(name),
        }
    }

    pub(super) fn into_profiles(self) -> Vec<VariableProfile> {
        let mut profiles: Vec<_> = self.tallies.into_iter().map(|tally| tally.profile).collect();
        profiles.sort_by_key(|variable| Reverse(variable.work));
        profiles
    }

    fn owner(&mut self, variable: &[u8]) -> Option<(usize, bool)> {
        if let Some(&known) = self.owners.get(variable) {
            return known;
        }
        let found = names::owner(variable).map(|names::Owner { key, name, is_part }| {
            let index = *self.indexes.entry(key).or_insert_with(|| {
                let profile = VariableProfile { name, ..VariableProfile::default() };
                self.tallies.push(Tally { profile, ..Tally::default() });
                self.tallies.len() - 1
            });
            (index, is_part)
        });
        self.owners.insert(variable.to_vec(), found);
        found
    }
}
