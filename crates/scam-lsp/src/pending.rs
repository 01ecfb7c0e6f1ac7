//! The requests that have yet to be answered, oldest first. Each is answered once.

use std::path::{Path, PathBuf};

use lsp_server::{Request, RequestId};
use scam::Canceller;

#[derive(Default)]
pub(crate) struct Pending(Vec<Job>);

struct Job {
    request: Request,
    /// The file that the request's positions refer to.
    document: Option<PathBuf>,
    /// Stops the work on the request. It is `None` while the request waits for a thread.
    running: Option<Canceller>,
}

impl Pending {
    pub(crate) fn add(&mut self, request: Request, document: Option<PathBuf>) {
        self.0.push(Job { request, document, running: None });
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.0.iter().any(|job| job.running.is_none())
    }

    /// Gives the request that has waited longest, whose work `canceller` can now stop.
    pub(crate) fn start(&mut self, canceller: Canceller) -> Option<Request> {
        let job = self.0.iter_mut().find(|job| job.running.is_none())?;
        job.running = Some(canceller);
        Some(job.request.clone())
    }

    /// Lets a request whose work was cut short wait for another turn.
    pub(crate) fn retry(&mut self, id: &RequestId) {
        self.0.iter_mut().filter(|job| job.request.id == *id).for_each(|job| job.running = None);
    }

    /// Forgets a request, and says whether it still needed an answer.
    pub(crate) fn finish(&mut self, id: &RequestId) -> bool {
        !self.remove(|job| job.request.id == *id).is_empty()
    }

    /// Forgets the requests about the file at `path`.
    pub(crate) fn finish_about(&mut self, path: &Path) -> Vec<RequestId> {
        self.remove(|job| job.document.as_deref() == Some(path))
    }

    pub(crate) fn finish_all(&mut self) -> Vec<RequestId> {
        self.remove(|_| true)
    }

    fn remove(&mut self, is_chosen: impl FnMut(&mut Job) -> bool) -> Vec<RequestId> {
        let stop = |job: Job| {
            job.running.iter().for_each(Canceller::cancel);
            job.request.id
        };
        self.0.extract_if(.., is_chosen).map(stop).collect()
    }
}
