//! Giving up on work that a clone of the workspace is doing on another thread.

use std::panic::AssertUnwindSafe;

use salsa::Database as _;

use crate::Workspace;

/// Stops the work of one `Snapshot`, from any thread.
#[derive(Clone)]
pub struct Canceller(salsa::CancellationToken);

/// The project was edited, or a [`Canceller`] was used, before the answer was ready.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
#[non_exhaustive]
pub struct Cancelled;

impl Workspace {
    /// Stops the work of every clone, and waits until they are dropped.
    pub fn cancel_clones(&mut self) {
        self.db.cancel_clones();
    }

    /// A way to stop [`Workspace::until_cancelled`] on this clone.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.db.cancellation_token())
    }

    /// Runs `work`, which salsa leaves by unwinding if it is cancelled.
    pub fn until_cancelled<T>(&self, work: impl FnOnce() -> T) -> Result<T, Cancelled> {
        let work = AssertUnwindSafe(|| {
            self.db.unwind_if_revision_cancelled();
            work()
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
