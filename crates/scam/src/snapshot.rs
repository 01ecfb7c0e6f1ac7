//! Asking questions on other threads, and giving up on them.

use crate::{Cancelled, Canceller, Project};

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

impl Project {
    /// A view for another thread. It is cheap to make.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(Project { driver: self.driver.clone() })
    }

    /// Cancels the work of every snapshot as an edit would, and waits until they are dropped.
    pub fn cancel_snapshots(&mut self) {
        self.driver.workspace_mut().cancel_clones();
    }
}

impl Snapshot {
    /// A way to stop [`Snapshot::ask`], before it starts or while it runs.
    pub fn canceller(&self) -> Canceller {
        self.0.workspace().canceller()
    }

    /// Runs `questions`. Cancellation leaves it by unwinding.
    pub fn ask<T>(self, questions: impl FnOnce(&Project) -> T) -> Result<T, Cancelled> {
        self.0.workspace().until_cancelled(|| questions(&self.0))
    }
}
