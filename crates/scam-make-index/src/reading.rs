//! Follows the includes of a makefile, as far as their names are known without running anything.

mod variables;

use std::path::{Path, PathBuf};

use globset::GlobBuilder;
use rustc_hash::FxHashSet;
use scam_db::{Db, File, Span, locate};
use scam_make_syntax::{TextRange, TextSize};
use scam_modules::normalize;

use self::variables::Variables;
use crate::{
    ANY, Include, Makefiles, Piece,
    file_names::{is_default, is_dependency_file},
    generated::listed_source,
    index, is_generated,
};

/// Includes that nest deeper than this are not followed.
const MAX_DEPTH: usize = 200;

/// What Make reads when it is started on one file. Every branch of a conditional counts.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    /// That file, and then those that it leads to.
    pub(crate) files: Vec<File>,
    /// The generated libraries. One that `scam.toml` lists need not have been built yet.
    pub(crate) libraries: Vec<File>,
    /// Each word of an `include`, with a file that it stands for.
    pub(crate) includes: Vec<(Span, File)>,
    /// Patterns for the names of the files that could not be found.
    pub(crate) unread: Vec<String>,
    /// Whether an `include` has a wildcard, which may also match files that the project ignores.
    pub(crate) has_wildcard: bool,
    /// An `include` that always leads back to itself.
    pub(crate) cycle: Option<Span>,
}

/// `start` may be a symbolic link. Make's current folder is taken to be the one that holds it.
#[salsa::tracked]
pub(crate) fn reading(db: &dyn Db, project: Makefiles, start: File) -> Reading {
    let Some(file) = locate(db, start.path(db)) else { return Reading::default() };
    let folder = start.path(db).parent().unwrap_or(Path::new("/"));
    // A file that has to be named with `-f` is often run from a folder above its own.
    let root = db.options().root(db);
    let above = folder.ancestors().skip(1).take_while(|it| it.starts_with(root));
    let above = above.filter(|_| !is_default(start.path(db)));
    let mut reader = Reader {
        db,
        project,
        folders: [folder].into_iter().chain(above).collect(),
        variables: Variables::new(folder, start.path(db)),
        open: Vec::new(),
        seen: FxHashSet::from_iter([file]),
        reading: Reading::default(),
    };
    reader.read(file, true);
    reader.reading
}

struct Reader<'db> {
    db: &'db dyn Db,
    project: Makefiles,
    /// Where a relative name is looked for.
    folders: Vec<&'db Path>,
    variables: Variables<'db>,
    /// The files that are being read, each with whether its includer always includes it.
    open: Vec<(File, bool)>,
    seen: FxHashSet<File>,
    reading: Reading,
}

impl<'db> Reader<'db> {
    fn read(&mut self, file: File, is_certain: bool) {
        self.reading.files.push(file);
        let index = index(self.db, file);
        if index.foreign.is_some() {
            return self.reading.unread.push(file.path(self.db).to_string_lossy().into());
        }
        self.open.push((file, is_certain));
        let mut branches = Vec::new();
        let mut definitions = index.definitions.iter().peekable();
        // What the first file assigns after its last include decides no name.
        let ends = index.includes.iter().map(Some).chain((self.open.len() > 1).then_some(None));
        for include in ends {
            let end = include.map_or(TextSize::new(u32::MAX), |it| it.range.start());
            while let Some(definition) = definitions.next_if(|it| it.range.start() < end) {
                self.move_to(&mut branches, definition.range.start(), definition.branch);
                self.variables.assign(definition);
            }
            self.move_to(&mut branches, end, include.and_then(|it| it.branch));
            include.inspect(|include| self.include(file, include));
        }
        self.open.pop();
    }

    /// Leaves the branches that end before `offset`, and enters `branch`. Each of `branches` comes
    /// with the number of assignments before it.
    fn move_to(
        &mut self,
        branches: &mut Vec<(TextRange, usize)>,
        offset: TextSize,
        branch: Option<TextRange>,
    ) {
        while let Some((_, count)) = branches.pop_if(|(range, _)| !range.contains(offset)) {
            self.variables.forget_after(count);
        }
        if let Some(branch) = branch.filter(|&it| branches.last().is_none_or(|last| last.0 != it)) {
            branches.push((branch, self.variables.assignment_count()));
        }
    }

    fn include(&mut self, from: File, include: &'db Include) {
        let span = Span { file: from, range: include.range };
        let names = self.variables.expand(&include.files);
        for name in names.split_ascii_whitespace().filter(|name| !is_dependency_file(name)) {
            let files = self.find(name);
            if files.is_empty() {
                self.reading.unread.push(name.replace(['*', '?', ']'], &ANY.to_string()));
            }
            for file in files {
                self.reading.includes.push((span, file));
                self.enter(file, span, include.branch.is_none());
            }
        }
    }

    fn enter(&mut self, file: File, span: Span, is_certain: bool) {
        let db = self.db;
        if let Some(position) = self.open.iter().position(|(open, _)| *open == file) {
            if is_certain && self.open[position + 1..].iter().all(|(_, is_certain)| *is_certain) {
                self.reading.cycle.get_or_insert(span);
            }
        } else if !self.seen.insert(file) {
            // Its computed names may stand for other files this time.
            let is_literal = |piece: &Piece| matches!(piece, Piece::Literal(_));
            let includes = index(db, file).includes.iter().map(|include| &include.files);
            let computed = includes.filter(|files| !files.pieces.iter().all(is_literal));
            let patterns = computed.map(|files| files.pattern());
            self.reading.unread.extend(patterns.filter(|name| !is_dependency_file(name)));
        } else if is_generated(db, file) || locate(db, file.path(db)).is_none() {
            self.variables.note_file(file.path(db));
            self.reading.libraries.push(file);
        } else if self.open.len() < MAX_DEPTH {
            self.variables.note_file(file.path(db));
            self.read(file, is_certain);
        } else {
            self.reading.unread.push(file.path(db).to_string_lossy().into());
        }
    }

    /// The files that one word of an `include` stands for.
    fn find(&mut self, name: &str) -> Vec<File> {
        if name.contains(ANY) {
            return Vec::new();
        }
        let db = self.db;
        let paths = self.folders.iter().map(|folder| normalize(&folder.join(name)));
        let unbuilt = |path: &Path| listed_source(db, path).map(|_| db.file(path));
        let files = paths.filter_map(|path| locate(db, &path).or_else(|| unbuilt(&path)));
        match files.min_by_key(|file| self.open.iter().any(|(open, _)| open == file)) {
            Some(file) => vec![file],
            None if name.contains(['*', '?', '[']) => self.glob(name),
            None => Vec::new(),
        }
    }

    fn glob(&mut self, name: &str) -> Vec<File> {
        self.reading.has_wildcard = true;
        let folder = PathBuf::from(globset::escape(&self.folders[0].to_string_lossy()));
        let pattern = normalize(&folder.join(name));
        let glob = GlobBuilder::new(&pattern.to_string_lossy()).literal_separator(true).build();
        let Ok(matcher) = glob.map(|glob| glob.compile_matcher()) else { return Vec::new() };
        let paths = self.project.paths(self.db).iter();
        let matching = paths.filter(|path| matcher.is_match(path));
        let files = matching.filter_map(|path| locate(self.db, path));
        // Such a list is often filtered by something that is not understood here.
        files.filter(|file| self.open.iter().all(|(open, _)| open != file)).collect()
    }
}
