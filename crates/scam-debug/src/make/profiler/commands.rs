//! Counts and times the commands that a makefile runs.

use std::{cmp::Reverse, time::Duration};

use rustc_hash::FxHashMap;
use scam_engine::Place;

use crate::{CommandProfile, Route};

#[derive(Default)]
pub(super) struct Commands {
    all: Vec<CommandProfile>,
    indexes: FxHashMap<(Vec<u8>, Option<Place>), usize>,
}

impl Commands {
    pub(super) fn add(&mut self, text: &[u8], time: Duration, place: Option<Place>, route: Route) {
        let command = text.trim_ascii().to_vec();
        let index = *self.indexes.entry((command.clone(), place.clone())).or_insert_with(|| {
            self.all.push(CommandProfile { command, place, ..CommandProfile::default() });
            self.all.len() - 1
        });
        let profile = &mut self.all[index];
        profile.count += 1;
        profile.time += time;
        let is_same = |known: &&mut Route| {
            (&known.from, &known.through, &known.exported)
                == (&route.from, &route.through, &route.exported)
        };
        match profile.routes.iter_mut().rfind(is_same) {
            Some(known) => known.count += 1,
            None => profile.routes.push(route),
        }
    }

    pub(super) fn into_profiles(mut self) -> Vec<CommandProfile> {
        for command in &mut self.all {
            command.routes.sort_by_key(|route| Reverse(route.count));
        }
        self.all.sort_by_key(|command| Reverse(command.time));
        self.all
    }
}
