//! Handles the editor's notifications, which keep the project up to date.

use std::{path::Path, sync::Arc};

use lsp_server::{ErrorCode, Request, RequestId};
use lsp_types::{
    FileChangeType, FileEvent, NumberOrString,
    notification::*,
    request::{RegisterCapability, Request as _},
};
use serde_json::{Value, json};

use super::Server;
use crate::{
    documents::{Document, Documents, file_path},
    library::{Library, is_bundled},
};

/// The files whose changes the editor is asked to report.
const WATCHED: [&str; 8] = [
    "**/*.scm",
    "**/*.min",
    "**/scam.{toml,lock}",
    "**/.gitignore",
    "**/.ignore",
    "**/*.{mk,mak,make,gmk}",
    "**/{Makefile,makefile,GNUmakefile,Kbuild}",
    "**/Makefile.*",
];

/// What editors call the language of makefiles.
const MAKE_LANGUAGES: [&str; 2] = ["make", "makefile"];

impl Server<'_, '_> {
    pub(super) fn notice(&mut self, mut notification: lsp_server::Notification) {
        self.channel.mend(&mut notification.params);
        let lsp_server::Notification { method, params } = notification;
        if let Err(error) = self.apply(&method, params) {
            let message = format!("a malformed `{method}` was ignored: {error}");
            let params = json!({ "type": 1, "message": message });
            self.channel.send(lsp_server::Notification::new(LogMessage::METHOD.into(), params));
        }
    }

    /// Makes the project's files those of the workspace folders, and the open ones.
    pub(super) fn survey_workspace(&mut self) {
        let folders = self.documents.folders.iter().filter_map(|it| it.canonicalize().ok());
        self.project.include_only(folders.chain(self.documents.open.keys().cloned()));
        for path in self.documents.open.keys() {
            if self.project.is_makefile(path) {
                _ = self.project.include_makefiles(path);
            }
        }
    }

    fn apply(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            Initialized::METHOD => self.ask_to_watch(),
            Cancel::METHOD => self.cancel(match read::<Cancel>(params)?.id {
                NumberOrString::Number(id) => id.into(),
                NumberOrString::String(id) => id.into(),
            }),
            DidOpenTextDocument::METHOD => {
                let it = read::<DidOpenTextDocument>(params)?.text_document;
                let path = self.documents.path(&it.uri);
                let is_makefile = MAKE_LANGUAGES.contains(&it.language_id.as_str())
                    || self.project.is_makefile(&path);
                let document = Document { uri: it.uri, version: it.version, text: it.text.into() };
                self.store(&path, document);
                _ = match is_makefile {
                    true => self.project.include_makefiles(&path),
                    false => self.project.include(&path),
                };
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
                self.documents_to_change().open.remove(&path);
                self.project.revert_file(path);
                self.survey_workspace();
            }
            DidSaveTextDocument::METHOD => self.look_at_disk(),
            DidChangeWatchedFiles::METHOD => {
                self.refresh();
                let is_edit = |event: &FileEvent| {
                    let name = event.uri.as_str();
                    event.typ == FileChangeType::CHANGED
                        && (name.ends_with(".scm") || self.project.is_makefile(name))
                };
                if !read::<DidChangeWatchedFiles>(params)?.changes.iter().all(is_edit) {
                    self.survey_workspace();
                }
            }
            DidChangeWorkspaceFolders::METHOD => {
                let event = read::<DidChangeWorkspaceFolders>(params)?.event;
                let [added, removed] = [event.added, event.removed].map(|folders| {
                    folders.iter().filter_map(|it| file_path(&it.uri)).collect::<Vec<_>>()
                });
                let folders = &mut self.documents_to_change().folders;
                folders.retain(|folder| !removed.contains(folder));
                folders.extend(added);
                self.survey_workspace();
            }
            _ => {}
        }
        Ok(())
    }

    fn ask_to_watch(&self) {
        if self.client.watches_files {
            let registration = json!({
                "id": "sources",
                "method": DidChangeWatchedFiles::METHOD,
                "registerOptions": { "watchers": WATCHED.map(|it| json!({ "globPattern": it })) },
            });
            let params = json!({ "registrations": [registration] });
            self.channel.send(Request::new(0.into(), RegisterCapability::METHOD.into(), params));
        }
    }

    /// Answers a cancelled request at once, without waiting for its work to stop.
    fn cancel(&mut self, id: RequestId) {
        if self.pending.finish(&id) {
            self.fail(id, ErrorCode::RequestCanceled, "cancelled");
        }
    }

    fn store(&mut self, path: &Path, document: Document) {
        // The positions in a request about the old text may mean something else in the new.
        if !self.project.text(path).is_ok_and(|old| old == *document.text) {
            for id in self.pending.finish_about(path) {
                self.fail(id, ErrorCode::ContentModified, "the file has changed");
            }
        }
        // A copy of a bundled module is only for reading: programs get the real one.
        if !is_bundled(path) || matches!(self.documents.library, Library::Source(_)) {
            self.project.set_file(path, document.text.as_str());
        }
        self.documents_to_change().open.insert(path.to_owned(), document);
    }

    /// Looks for files that have changed on the disk. This is needed even if the editor watches
    /// files, since it does so only inside the workspace.
    fn look_at_disk(&mut self) {
        self.refresh();
        if !self.client.watches_files {
            self.survey_workspace();
        }
    }

    fn refresh(&mut self) {
        self.is_stale = true;
        self.project.refresh();
    }

    fn documents_to_change(&mut self) -> &mut Documents {
        self.is_stale = true;
        Arc::make_mut(&mut self.documents)
    }
}

fn read<N: Notification>(params: Value) -> serde_json::Result<N::Params> {
    serde_json::from_value(params)
}
