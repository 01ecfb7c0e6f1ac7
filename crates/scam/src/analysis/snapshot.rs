//! Asking questions on other threads, and giving up on them.

use std::panic::AssertUnwindSafe;

use salsa::Database as _;

use crate::Project;

/// A project as it was at one moment, for another thread to ask questions of. It shares all that has
/// been computed with the project.
///
/// An edit of the project cancels the snapshot's work and waits until the snapshot is dropped, so the
/// thread that edits must not keep one.
///
/// ```
/// # use scam::{Options, Project};
/// let mut project = Project::in_memory(Options::default())?;
/// project.set_file("a.scm", "(print oops)");
///
/// let snapshot = project.snapshot();
/// let worker = std::thread::spawn(|| snapshot.ask(|project| project.diagnostics("a.scm").len()));
/// assert_eq!(worker.join().unwrap(), Ok(1));
///
/// let snapshot = project.snapshot();
/// snapshot.canceller().cancel();
/// assert!(snapshot.ask(|project| project.diagnostics("a.scm")).is_err());
/// # Ok::<(), scam::Error>(())
/// ```
pub struct Snapshot(Project);

/// Stops the work of one [`Snapshot`], from any thread.
#[derive(Clone)]
pub struct Canceller(salsa::CancellationToken);

/// The project was edited, or a [`Canceller`] was used, before the answer was ready.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
#[non_exhaustive]
pub struct Cancelled;

impl Project {
    /// A view for another thread. It is cheap to make.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.twin())
    }

    /// No setting or file can change until this is dropped.
    pub(crate) fn twin(&self) -> Project {
        Project {
            db: self.db.clone(),
            options: self.options.clone(),
            observer: self.observer.clone(),
            sources: self.sources,
        }
    }

    /// Cancels the work of every snapshot as an edit would, and waits until they are dropped.
    pub fn cancel_snapshots(&mut self) {
        self.db.cancel_clones();
    }
}

impl Snapshot {
    /// A way to stop [`Snapshot::ask`], before it starts or while it runs.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.0.db.cancellation_token())
    }

    /// Runs `questions`. Cancellation leaves it by unwinding.
    pub fn ask<T>(self, questions: impl FnOnce(&Project) -> T) -> Result<T, Cancelled> {
        let work = AssertUnwindSafe(|| {
            self.0.db.unwind_if_revision_cancelled();
            questions(&self.0)
        });
        salsa::Cancelled::catch(work).map_err(|_| Cancelled)
    }
}

impl Canceller {
    /// Asks the work to stop at its next step. Work that is nearly done may still finish.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}
