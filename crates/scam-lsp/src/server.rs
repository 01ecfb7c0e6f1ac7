//! The main loop: it applies edits, and starts the threads that answer questions.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    thread::{self, Scope},
    time::Duration,
};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    InitializeParams, NumberOrString, Uri,
    notification::{self, Notification as _},
    request::{self, Request as _},
};
use scam::{Cancelled, Options, Project};
use serde_json::json;

use crate::{
    Error,
    diagnostics::{self, Published},
    documents::{Document, Documents, file_path},
    library::{Library, is_bundled},
    pending::Pending,
    requests,
    view::View,
};

/// Diagnostics wait for a pause of this length, so that a burst of edits costs one round.
const PAUSE: Duration = Duration::from_millis(15);

pub(crate) fn run(connection: &Connection, options: Options, cache: PathBuf) -> Result<(), Error> {
    let (id, params) = connection.initialize_start()?;
    let params: InitializeParams = serde_json::from_value(params)?;
    let folders = workspace_folders(&params);
    let library = match &options.library_source {
        Some(folder) => Library::Source(folder.canonicalize()?),
        None => Library::Copies(std::path::absolute(cache)?),
    };
    let root = folders.iter().find(|it| it.is_dir()).map_or(Path::new("."), PathBuf::as_path);
    let project = Project::open(root, options)?;
    let documents =
        Documents { root: project.root().to_owned(), folders, library, open: Default::default() };
    let info = json!({ "name": "scam", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(
        id,
        json!({ "capabilities": requests::capabilities(), "serverInfo": info }),
    )?;

    let watching = params.capabilities.workspace.and_then(|it| it.did_change_watched_files);
    let (pending, published) = (Pending::new(connection), Mutex::default());
    thread::scope(|scope| {
        let mut server = Server {
            connection,
            scope,
            pending: &pending,
            published: &published,
            project,
            documents: Arc::new(documents),
            editor_watches: watching.is_some_and(|it| it.dynamic_registration == Some(true)),
            round: 0,
            is_stale: false,
        };
        server.start();
        let result = server.main_loop();
        // So that the scope has no long work to wait for.
        server.project.cancel_snapshots();
        result
    })
}

struct Server<'scope, 'env> {
    connection: &'env Connection,
    scope: &'scope Scope<'scope, 'env>,
    pending: &'env Pending<'env>,
    published: &'env Mutex<Published>,
    project: Project,
    documents: Arc<Documents>,
    /// It tells of changes on the disk.
    editor_watches: bool,
    round: u64,
    /// Something has happened since the last round of diagnostics was started.
    is_stale: bool,
}

impl Server<'_, '_> {
    fn start(&mut self) {
        self.include_folders();
        if self.editor_watches {
            let globs = ["**/*.scm", "**/*.min", "**/scam.toml"];
            let registration = json!({
                "id": "sources",
                "method": notification::DidChangeWatchedFiles::METHOD,
                "registerOptions": { "watchers": globs.map(|it| json!({ "globPattern": it })) },
            });
            let (method, params) =
                (request::RegisterCapability::METHOD, json!({ "registrations": [registration] }));
            self.send(Request::new(0.into(), method.into(), params));
        }
    }

    fn main_loop(&mut self) -> Result<(), Error> {
        let mut is_shut_down = false;
        while let Some(message) = self.next_message() {
            match message {
                Message::Request(it) if is_shut_down => {
                    self.send(failure(it.id, ErrorCode::InvalidRequest, "the server is shut down"));
                }
                Message::Request(it) if it.method == request::Shutdown::METHOD => {
                    is_shut_down = true;
                    self.send(Response::new_ok(it.id, ()));
                }
                Message::Request(it) => self.answer(it),
                Message::Notification(it) if it.method == notification::Exit::METHOD => break,
                Message::Notification(it) => {
                    let method = it.method.clone();
                    if let Err(error) = self.notice(it) {
                        let message = format!("a malformed `{method}` was ignored: {error}");
                        let params = json!({ "type": 1, "message": message });
                        self.send(Notification::new(
                            notification::LogMessage::METHOD.into(),
                            params,
                        ));
                    }
                }
                Message::Response(_) => {}
            }
        }
        if is_shut_down { Ok(()) } else { Err(Error::NoShutdown) }
    }

    /// Nothing, when the input has ended.
    fn next_message(&mut self) -> Option<Message> {
        if self.is_stale {
            match self.connection.receiver.recv_timeout(PAUSE) {
                Err(error) if error.is_timeout() => self.diagnose(),
                received => return received.ok(),
            }
        }
        self.connection.receiver.recv().ok()
    }

    fn answer(&self, request: Request) {
        let (snapshot, documents) = (self.project.snapshot(), self.documents.clone());
        let (id, pending) = (request.id.clone(), self.pending);
        pending.start(id.clone(), snapshot.canceller());
        self.scope.spawn(move || {
            let work = || snapshot.ask(|it| requests::answer(&View::new(it, &documents), request));
            pending.finish(match catch_unwind(AssertUnwindSafe(work)) {
                Ok(Ok(response)) => response,
                Ok(Err(Cancelled { .. })) => {
                    failure(id, ErrorCode::ContentModified, "a file has changed")
                }
                Err(_) => failure(id, ErrorCode::InternalError, "a bug in scam: see its log"),
            });
        });
    }

    fn diagnose(&mut self) {
        self.is_stale = false;
        self.round += 1;
        let (snapshot, documents) = (self.project.snapshot(), self.documents.clone());
        let Server { connection, published, round, .. } = *self;
        self.scope.spawn(move || {
            let work = || snapshot.ask(|it| diagnostics::compute(&View::new(it, &documents)));
            // An edit brings another round, and a panic has been written to standard error.
            let Ok(Ok(report)) = catch_unwind(AssertUnwindSafe(work)) else { return };
            let mut published = published.lock().unwrap_or_else(PoisonError::into_inner);
            for params in published.update(round, report) {
                let method = notification::PublishDiagnostics::METHOD.into();
                _ = connection.sender.send(Notification::new(method, params).into());
            }
        });
    }

    fn notice(&mut self, notification: Notification) -> serde_json::Result<()> {
        use notification::*;
        fn read<N: Notification>(params: serde_json::Value) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        let params = notification.params;
        match notification.method.as_str() {
            Cancel::METHOD => {
                self.pending.cancel(match read::<Cancel>(params)?.id {
                    NumberOrString::Number(id) => id.into(),
                    NumberOrString::String(id) => id.into(),
                });
                return Ok(());
            }
            DidOpenTextDocument::METHOD => {
                let it = read::<DidOpenTextDocument>(params)?.text_document;
                let path = self.documents.path(&it.uri);
                self.store(
                    &path,
                    Document { uri: it.uri, version: it.version, text: it.text.into() },
                );
                self.include(&path);
                self.look_at_disk();
            }
            DidChangeTextDocument::METHOD => {
                let it = read::<DidChangeTextDocument>(params)?;
                let path = self.documents.path(&it.text_document.uri);
                if let Some(mut document) = self.documents.open.get(&path).cloned() {
                    document.version = it.text_document.version;
                    it.content_changes.into_iter().for_each(|change| document.apply(change));
                    self.store(&path, document);
                }
            }
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                let path = self.documents.path(&uri);
                Arc::make_mut(&mut self.documents).open.remove(&path);
                self.project.revert_file(path);
            }
            DidSaveTextDocument::METHOD => self.look_at_disk(),
            DidChangeWatchedFiles::METHOD => {
                self.project.refresh();
                for change in read::<DidChangeWatchedFiles>(params)?.changes {
                    let path = self.documents.path(&change.uri);
                    if path.is_dir() || path.extension().is_some_and(|it| it == "scm") {
                        self.include(&path);
                    }
                }
            }
            DidChangeWorkspaceFolders::METHOD => {
                let event = read::<DidChangeWorkspaceFolders>(params)?.event;
                let added = event.added.iter().filter_map(|folder| file_path(&folder.uri));
                Arc::make_mut(&mut self.documents).folders.extend(added);
                self.include_folders();
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn store(&mut self, path: &Path, document: Document) {
        // A copy of a bundled module is only for reading: programs get the real one.
        if !is_bundled(path) || matches!(self.documents.library, Library::Source(_)) {
            self.project.set_file(path, document.text.as_str());
        }
        Arc::make_mut(&mut self.documents).open.insert(path.to_owned(), document);
    }

    /// Even an editor that watches does so only inside the workspace.
    fn look_at_disk(&mut self) {
        self.project.refresh();
        if !self.editor_watches {
            self.include_folders();
        }
    }

    fn include_folders(&mut self) {
        for folder in self.documents.folders.clone() {
            self.include(&folder.canonicalize().unwrap_or(folder));
        }
    }

    /// What no longer exists has nothing to add.
    fn include(&mut self, path: &Path) {
        _ = self.project.include(path);
    }

    /// If the editor has gone, the input is about to end.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }
}

fn failure(id: RequestId, code: ErrorCode, message: &str) -> Response {
    Response::new_err(id, code as i32, message.into())
}

fn workspace_folders(params: &InitializeParams) -> Vec<PathBuf> {
    #[expect(deprecated, reason = "some editors send nothing else")]
    let uris: Vec<&Uri> = match &params.workspace_folders {
        Some(folders) if !folders.is_empty() => folders.iter().map(|it| &it.uri).collect(),
        _ => params.root_uri.iter().collect(),
    };
    uris.into_iter().filter_map(file_path).collect()
}
