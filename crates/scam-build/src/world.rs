//! What macros and tests have learned from outside, as inputs of the database.
//!
//! The engine's record of one evaluation is an [`Observation`]. A query that has run a macro, or has
//! found a stored module whose macros ran, depends on it as it would on a file.

use std::{
    path::{self, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::FxHashMap;
use salsa::Setter;
use scam_db::{Contents, Presence};
use scam_engine::Inputs;
use scam_modules::normalize;

use crate::{BuildDb, Database, database::Shared};

#[salsa::input]
struct Observation {
    holds: bool,
}

/// The records that held when they were last checked.
#[derive(Default)]
pub(crate) struct Observations(Mutex<FxHashMap<Inputs, Observation>>);

/// All that a database had read at one moment. It can be compared with the disk from any thread.
pub struct Stamp {
    pub(crate) shared: Arc<Shared>,
    pub(crate) files: Vec<(PathBuf, (Presence, Contents))>,
    pub(crate) records: Vec<Inputs>,
}

/// Makes `inputs` count for [`Database::refresh`], and for the running query if there is one.
pub(crate) fn depend_on(db: &dyn BuildDb, inputs: &Inputs) {
    let mut known = db.shared().observations.known();
    let observation = *known.entry(inputs.clone()).or_insert_with(|| Observation::new(db, true));
    drop(known);
    observation.holds(db);
}

/// Withdraws the observations that no longer hold, and says whether there were any.
pub(crate) fn refresh(db: &mut Database) -> bool {
    let (runner, mut stale) = (db.shared().runner(), db.shared().observations.records());
    stale.retain(|inputs| !runner.inputs_hold(inputs));
    for inputs in &stale {
        db.cancel_clones();
        let observation = db.shared().observations.known().remove(inputs);
        observation.inspect(|it| _ = it.set_holds(db).to(false));
    }
    !stale.is_empty()
}

/// The files and folders that `inputs` is about, as absolute paths. Some may not exist.
pub(crate) fn paths(inputs: &Inputs) -> impl Iterator<Item = PathBuf> {
    // The engine starts relative paths from the current folder, which it may spell as nothing.
    let named = inputs.files().into_iter().chain(inputs.folders());
    named.filter_map(|it| Some(normalize(&path::absolute(path::Path::new(".").join(it)).ok()?)))
}

impl Observations {
    pub(crate) fn records(&self) -> Vec<Inputs> {
        self.known().keys().cloned().collect()
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<Inputs, Observation>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Stamp {
    pub fn has_changed(&self) -> bool {
        let (files, runner) = (&self.shared.files, self.shared.runner());
        files.forget_folders();
        self.files.iter().any(|(path, then)| files.load(path) != *then)
            || !self.records.iter().all(|inputs| runner.inputs_hold(inputs))
    }
}
