//! What a worker sees: the project and the documents of one moment, and conversions between them.

use std::{
    cell::RefCell,
    collections::HashMap,
    io, ops,
    path::{Path, PathBuf},
    rc::Rc,
};

use lsp_types::{Range, TextDocumentPositionParams, TextEdit, Uri};
use scam::{Edit, Location, Project};

use crate::{client::Client, documents::Documents, lines::Lines};

pub(crate) struct View<'a> {
    pub(crate) project: &'a Project,
    pub(crate) documents: &'a Documents,
    pub(crate) client: Client,
    /// The real path and the lines of each file, keyed by the path that locations show.
    files: RefCell<HashMap<PathBuf, Rc<(PathBuf, Lines)>>>,
}

impl<'a> View<'a> {
    pub(crate) fn new(project: &'a Project, documents: &'a Documents, client: Client) -> View<'a> {
        View { project, documents, client, files: RefCell::default() }
    }

    /// The file and the offset that the editor means.
    pub(crate) fn place(
        &self,
        place: &TextDocumentPositionParams,
    ) -> Result<(PathBuf, usize), scam::Error> {
        let path = self.documents.path(&place.text_document.uri);
        let text = self.project.text(&path)?;
        let offset = self.file(&path, text).1.offset(text, place.position);
        Ok((path, offset))
    }

    pub(crate) fn path(&self, location: &Location) -> PathBuf {
        self.file(&location.path, location.file_text()).0.clone()
    }

    pub(crate) fn uri(&self, location: &Location) -> io::Result<Uri> {
        self.documents.uri(&self.path(location), location.file_text())
    }

    pub(crate) fn range(&self, location: &Location) -> Range {
        self.range_in(&location.path, location.file_text(), &location.range)
    }

    pub(crate) fn range_in(&self, path: &Path, text: &str, bytes: &ops::Range<usize>) -> Range {
        self.file(path, text).1.range(text, bytes)
    }

    pub(crate) fn location(&self, location: &Location) -> io::Result<lsp_types::Location> {
        Ok(lsp_types::Location::new(self.uri(location)?, self.range(location)))
    }

    pub(crate) fn edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(&edit.location), edit.text.clone())
    }

    fn file(&self, shown: &Path, text: &str) -> Rc<(PathBuf, Lines)> {
        let mut files = self.files.borrow_mut();
        let file = files.entry(shown.to_owned()).or_insert_with(|| {
            let path = self.documents.resolve(shown);
            let is_open = self.documents.open.contains_key(&path);
            Rc::new((path, if is_open { Lines::new(text) } else { Lines::on_disk(text) }))
        });
        file.clone()
    }
}
