//! The questions that an editor asks about a place in a file.

use std::path::Path;

use crate::{
    CallSite, Completions, Edit, Error, Highlight, Location, MacroExpansion, ModuleCompletions,
    Project, Reference, Symbol,
};

impl Project {
    /// The text of a source file. Every offset counts bytes of this.
    pub fn text(&self, path: impl AsRef<Path>) -> Result<&str, Error> {
        self.analysis().text(path.as_ref())
    }

    /// The offset of a line and a column, which count as in a [`Location`]. A column past the end of
    /// its line stands for that end.
    pub fn offset(&self, path: impl AsRef<Path>, line: u32, column: u32) -> Result<usize, Error> {
        self.analysis().offset(path.as_ref(), line, column)
    }

    /// The name at or just before `offset`, and what it means there. [`Symbol::location`] is its
    /// definition.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("lib.scm", "(define (twice s) &public (.. s s))");
    /// project.set_file("main.scm", "(require \"lib.scm\")\n(twice 1)");
    ///
    /// let offset = project.offset("main.scm", 2, 2)?;
    /// let (_, symbol) = project.symbol_at("main.scm", offset)?.unwrap();
    /// assert_eq!(symbol.location.unwrap().to_string(), "lib.scm:1:10");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn symbol_at(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<(Location, Symbol)>, Error> {
        self.analysis().symbol_at(path.as_ref(), offset)
    }

    /// Where the name at `offset` is defined; or, on the string of a `require`, the start of that
    /// module.
    pub fn definition(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<Location>, Error> {
        self.analysis().definition(path.as_ref(), offset)
    }

    /// Every place that means what the name at `offset` means, sorted. It looks in the file, in the
    /// [project's files](Project::include), and in all that these require.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("lib.scm", "(define size &public 1)");
    /// project.set_file("main.scm", "(require \"lib.scm\")\n(let ((size size)) size)");
    /// project.include(".")?;
    ///
    /// let found = project.references("lib.scm", 8)?;
    /// let places: Vec<_> = found.iter().map(|it| it.location.to_string()).collect();
    /// assert_eq!(places, ["lib.scm:1:9", "main.scm:2:13"]);
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn references(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Error> {
        self.analysis().references(path.as_ref(), offset)
    }

    /// The edits, sorted, that rename what the name at `offset` means wherever
    /// [`Project::references`] finds it. They are not applied.
    ///
    /// [`Error::Invalid`] says why it cannot be done: the new name would hide or be hidden by another,
    /// an executable macro makes the old one, or the definition is not in the project's source.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(lambda (x ?y) (.. x y))");
    /// let edits = project.rename("a.scm", 12, "z")?;
    /// assert_eq!(edits.iter().map(|it| it.location.column).collect::<Vec<_>>(), [13, 22]);
    /// assert!(project.rename("a.scm", 12, "x").is_err());
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn rename(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
        new_name: &str,
    ) -> Result<Vec<Edit>, Error> {
        self.analysis().rename(path.as_ref(), offset, new_name)
    }

    /// The names that could stand at `offset`, unless that is in a comment or a string.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(print (reverse");
    /// let completions = project.completions("a.scm", 15)?.unwrap();
    /// let (symbol, edit) = &completions.importable[0];
    /// assert_eq!((&*symbol.name, &*edit.text), ("reverse", "(require \"core\")\n\n"));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn completions(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<Completions>, Error> {
        self.analysis().completions(path.as_ref(), offset)
    }

    /// The modules that could be named at `offset`, if that is in the string of a `require`.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(require \"co");
    /// assert!(project.module_completions("a.scm", 12)?.unwrap().names.contains(&"core".into()));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn module_completions(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<ModuleCompletions>, Error> {
        self.analysis().module_completions(path.as_ref(), offset)
    }

    /// The innermost call around `offset` of something that has a signature.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(word 1 ");
    /// let call = project.call_at("a.scm", 8)?.unwrap();
    /// assert_eq!((&*call.callee.signature, call.parameter), ("(word N LIST)", Some(1)));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn call_at(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<CallSite>, Error> {
        self.analysis().call_at(path.as_ref(), offset)
    }

    /// The symbols of a file whose meaning is known, in the order of the text, for an editor to
    /// colour. A makefile has none.
    ///
    /// ```
    /// # use scam::{HighlightKind, Options, Project, SymbolKind};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", "(lambda (x) x)");
    /// let last = project.highlights("a.scm")?.pop().unwrap();
    /// assert_eq!((last.range, last.kind), (12..13, HighlightKind::Name(SymbolKind::Parameter)));
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn highlights(&self, path: impl AsRef<Path>) -> Result<Vec<Highlight>, Error> {
        self.analysis().highlights(path.as_ref())
    }

    /// Expands the innermost macro call around `offset`.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("m.scm", "(defmacro (twice [form]) `(begin ,form ,form))");
    /// project.set_file("a.scm", "(require \"m.scm\")\n(twice (print 1))");
    /// let expansion = project.expand_macro_at("a.scm", project.offset("a.scm", 2, 2)?)?;
    /// assert_eq!(expansion.unwrap().text, "(begin (print 1) (print 1))");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn expand_macro_at(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<MacroExpansion>, Error> {
        self.analysis().expand_macro_at(path.as_ref(), offset)
    }

    /// The Make for the global whose name is at `offset`: the top-level assignments to it in the
    /// module that defines it, after the hidden functions that they use. Those get other names in a
    /// linked program. There is none while the definition has an error.
    ///
    /// ```
    /// # use scam::{Options, Project};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("a.scm", r#"(define (objects files) (patsubst "%.c" "%.o" (sort files)))"#);
    /// let make = project.generated_make("a.scm", 9)?.unwrap();
    /// assert_eq!(make, b"objects = $(patsubst %.c,%.o,$(sort $1))\n");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn generated_make(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<Vec<u8>>, Error> {
        self.analysis().generated_make(path.as_ref(), offset)
    }
}
