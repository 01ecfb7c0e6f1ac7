//! The main loop: it reads messages, and starts the threads that answer questions.

mod notifications;

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
    sync::Arc,
    thread::{self, Scope},
    time::Duration,
};

use crossbeam_channel::{Sender, after, never, select_biased, unbounded};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    notification::{self, Notification as _},
    request::{self, Request as _},
};
use scam::{Cancelled, Options, Project, Snapshot};
use serde_json::{Value, json};

use crate::{
    Error,
    channel::Channel,
    client::{Client, workspace_folders},
    diagnostics::{self, Published, Report},
    documents::Documents,
    library::Library,
    pending::Pending,
    requests,
    view::View,
};

/// Diagnostics wait for a pause of this length, so that a burst of edits costs one round.
const PAUSE: Duration = Duration::from_millis(15);

/// How many requests are worked on at once. Diagnostics have one more thread.
const MAX_WORKERS: usize = 4;

pub(crate) fn run(connection: &Connection, options: Options, cache: PathBuf) -> Result<(), Error> {
    let mut channel = Channel::new(connection);
    let (id, mut params) = connection.initialize_start()?;
    channel.mend(&mut params);
    let client = Client::new(&params);
    let (project, documents) = match open(&params, options, cache) {
        Ok(opened) => opened,
        Err(error) => {
            channel.send(failure(id, ErrorCode::RequestFailed, &error.to_string()));
            // The editor shows that error, and then says to exit or closes the input.
            for message in channel.incoming() {
                if let Message::Request(Request { id, .. }) = message {
                    channel.send(failure(id, ErrorCode::ServerNotInitialized, &error.to_string()));
                }
            }
            return Err(error);
        }
    };
    let info = json!({ "name": "scam", "version": env!("CARGO_PKG_VERSION") });
    let result = json!({ "capabilities": requests::capabilities(client), "serverInfo": info });
    channel.send(Response::new_ok(id, result));

    let (finished, results) = unbounded();
    thread::scope(|scope| {
        let mut server = Server {
            channel,
            scope,
            finished,
            client,
            project,
            documents: Arc::new(documents),
            pending: Pending::default(),
            workers: 0,
            published: Published::default(),
            is_stale: false,
            is_diagnosing: false,
            is_shut_down: false,
        };
        server.survey_workspace();
        loop {
            let is_due = server.is_stale && !server.is_diagnosing;
            let pause = if is_due { after(PAUSE) } else { never() };
            select_biased! {
                recv(results) -> done => done.into_iter().for_each(|it| server.collect(it)),
                recv(server.channel.incoming()) -> message => match message {
                    Ok(Message::Request(it)) => server.accept(it),
                    Ok(Message::Notification(it)) if it.method == notification::Exit::METHOD => break,
                    Ok(Message::Notification(it)) => server.notice(it),
                    Ok(Message::Response(_)) => {}
                    Err(_) => break,
                },
                recv(pause) -> _ => server.diagnose(),
            }
            server.start_workers();
        }
        server.stop()
    })
}

fn open(params: &Value, options: Options, cache: PathBuf) -> Result<(Project, Documents), Error> {
    let folders = workspace_folders(params);
    let library = match &options.library_source {
        Some(folder) => Library::Source(folder.canonicalize()?),
        None => Library::Copies(std::path::absolute(cache)?),
    };
    let root = folders.iter().find(|it| it.is_dir()).map_or(Path::new("."), PathBuf::as_path);
    let project = Project::open(root, options)?;
    let root = project.root().to_owned();
    Ok((project, Documents { root, folders, library, open: Default::default() }))
}

struct Server<'scope, 'env> {
    channel: Channel<'env>,
    scope: &'scope Scope<'scope, 'env>,
    finished: Sender<Done>,
    client: Client,
    project: Project,
    documents: Arc<Documents>,
    pending: Pending,
    /// How many threads are working on requests, even on ones that no longer need an answer.
    workers: usize,
    published: Published,
    /// Something has happened since the last round of diagnostics was started.
    is_stale: bool,
    is_diagnosing: bool,
    is_shut_down: bool,
}

/// What a thread reports when it ends.
enum Done {
    Request(RequestId, Outcome<Response>),
    Diagnostics(Outcome<Report>),
}

/// The result of a thread's work. The outer error is a panic, which has been written to standard
/// error.
type Outcome<T> = thread::Result<Result<T, Cancelled>>;

impl Server<'_, '_> {
    fn accept(&mut self, mut request: Request) {
        if self.is_shut_down {
            self.fail(request.id, ErrorCode::InvalidRequest, "the server is shut down");
        } else if request.method == request::Shutdown::METHOD {
            self.is_shut_down = true;
            self.channel.send(Response::new_ok(request.id, ()));
        } else {
            self.channel.mend(&mut request.params);
            let uri = request.params["textDocument"]["uri"].as_str().and_then(|it| it.parse().ok());
            self.pending.add(request, uri.map(|uri| self.documents.path(&uri)));
        }
    }

    fn start_workers(&mut self) {
        while self.workers < MAX_WORKERS && self.pending.is_waiting() {
            let snapshot = self.project.snapshot();
            let Some(request) = self.pending.start(snapshot.canceller()) else { break };
            let id = request.id.clone();
            self.workers += 1;
            self.spawn(
                snapshot,
                |view| requests::answer(view, request),
                |it| Done::Request(id, it),
            );
        }
    }

    fn diagnose(&mut self) {
        (self.is_stale, self.is_diagnosing) = (false, true);
        self.spawn(self.project.snapshot(), diagnostics::compute, Done::Diagnostics);
    }

    fn spawn<T>(
        &self,
        snapshot: Snapshot,
        work: impl FnOnce(&View<'_>) -> T + Send + 'static,
        report: impl FnOnce(Outcome<T>) -> Done + Send + 'static,
    ) {
        let (documents, client, finished) =
            (self.documents.clone(), self.client, self.finished.clone());
        self.scope.spawn(move || {
            let ask = || snapshot.ask(|project| work(&View::new(project, &documents, client)));
            _ = finished.send(report(catch_unwind(AssertUnwindSafe(ask))));
        });
    }

    fn collect(&mut self, done: Done) {
        match done {
            Done::Request(id, outcome) => {
                self.workers -= 1;
                match outcome {
                    // The request can run again: had its own file changed, it would have been
                    // answered already.
                    Ok(Err(Cancelled { .. })) => self.pending.retry(&id),
                    _ if !self.pending.finish(&id) => {}
                    Ok(Ok(response)) => self.channel.send(response),
                    Err(_) => self.fail(id, ErrorCode::InternalError, "a bug in scam: see its log"),
                }
            }
            Done::Diagnostics(outcome) => {
                self.is_diagnosing = false;
                match outcome {
                    Ok(Ok(report)) => {
                        for params in self.published.update(report) {
                            let method = notification::PublishDiagnostics::METHOD.into();
                            self.channel.send(Notification::new(method, params));
                        }
                    }
                    Ok(Err(Cancelled { .. })) => self.is_stale = true,
                    Err(_) => {}
                }
            }
        }
    }

    fn stop(mut self) -> Result<(), Error> {
        for id in self.pending.finish_all() {
            self.fail(id, ErrorCode::RequestCanceled, "the server is ending");
        }
        // Cancel the workers, so that the thread scope does not have to wait long for them.
        self.project.cancel_snapshots();
        if self.is_shut_down { Ok(()) } else { Err(Error::NoShutdown) }
    }

    fn fail(&self, id: RequestId, code: ErrorCode, message: &str) {
        self.channel.send(failure(id, code, message));
    }
}

fn failure(id: RequestId, code: ErrorCode, message: &str) -> Response {
    Response::new_err(id, code as i32, message.into())
}
