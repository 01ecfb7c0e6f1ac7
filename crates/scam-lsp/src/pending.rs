//! The requests that have yet to be answered. Each gets one answer, from whoever is first.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use lsp_server::{Connection, ErrorCode, RequestId, Response};
use scam::Canceller;

pub(crate) struct Pending<'a> {
    connection: &'a Connection,
    running: Mutex<HashMap<RequestId, Canceller>>,
}

impl Pending<'_> {
    pub(crate) fn new(connection: &Connection) -> Pending<'_> {
        Pending { connection, running: Mutex::default() }
    }

    pub(crate) fn start(&self, id: RequestId, canceller: Canceller) {
        self.running().insert(id, canceller);
    }

    pub(crate) fn finish(&self, response: Response) {
        let canceller = self.running().remove(&response.id);
        if let Some(canceller) = canceller {
            canceller.cancel();
            // If the editor has gone, the main loop is about to notice.
            _ = self.connection.sender.send(response.into());
        }
    }

    /// Answers at once, without waiting for the work to stop.
    pub(crate) fn cancel(&self, id: RequestId) {
        self.finish(Response::new_err(id, ErrorCode::RequestCanceled as i32, "cancelled".into()));
    }

    fn running(&self) -> MutexGuard<'_, HashMap<RequestId, Canceller>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
