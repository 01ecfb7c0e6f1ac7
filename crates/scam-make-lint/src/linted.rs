//! The makefile that is being checked, and what every lint asks about it.

use std::rc::Rc;

use scam_db::{Code, Diagnostic, File, Site, Span};
use scam_make_index::{Family, Index, Library, SourceName, Standing, World, index, parse};
use scam_make_syntax::{
    SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};

pub(crate) struct Linted<'a, 'db> {
    pub(crate) world: &'a World<'db>,
    pub(crate) family: Rc<Family<'db>>,
    pub(crate) file: File,
    pub(crate) text: &'db str,
    pub(crate) index: &'db Index,
}

/// A `$(call ...)` of a function that a library exports.
pub(crate) struct ExportCall<'a, 'db> {
    pub(crate) name: &'db str,
    pub(crate) range: TextRange,
    pub(crate) library: &'a Library<'db>,
    /// It is `None` if the source of the library cannot be found.
    pub(crate) source: Option<&'a SourceName<'db>>,
    /// Each with the comma before it.
    pub(crate) arguments: Vec<(SyntaxToken, ast::Text)>,
}

impl<'a, 'db> Linted<'a, 'db> {
    pub(crate) fn new(world: &'a World<'db>, file: File) -> Linted<'a, 'db> {
        let (text, index) = (file.text(world.db), index(world.db, file));
        Linted { world, family: world.family(file), file, text, index }
    }

    pub(crate) fn tree(&self) -> SyntaxNode {
        parse(self.world.db, self.file).syntax()
    }

    /// The innermost node of some type around `range`.
    pub(crate) fn node<N>(&self, range: TextRange) -> Option<N>
    where
        N: AstNode<Language = scam_make_syntax::MakeLanguage>,
    {
        self.tree().covering_element(range).ancestors().find_map(N::cast)
    }

    pub(crate) fn warning(&self, code: Code, range: TextRange, message: String) -> Diagnostic {
        Diagnostic::new(code, Span { file: self.file, range }, message)
    }

    /// What ends the lines of the file.
    pub(crate) fn newline(&self) -> &'static str {
        let is_crlf = self.text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        if is_crlf { "\r\n" } else { "\n" }
    }

    /// The start of the line that has `offset`, and the text from there to `offset`.
    pub(crate) fn line_before(&self, offset: TextSize) -> (TextSize, &'db str) {
        let before = &self.text[..offset.into()];
        let line = before.rsplit('\n').next().unwrap_or(before).trim_start_matches('\u{feff}');
        (offset - TextSize::of(line), line)
    }

    pub(crate) fn export_calls(&self) -> impl Iterator<Item = ExportCall<'_, 'db>> {
        let calls = self.index.uses.iter().filter(|it| it.kind == scam_make_index::UseKind::Call);
        calls.filter_map(|called| {
            let (library, source) = self.export(&called.name)?;
            let call = self.node::<ast::Call>(called.range).filter(ast::Call::is_closed)?;
            let arguments = call.commas().zip(call.arguments().skip(1)).collect();
            Some(ExportCall { name: &called.name, range: called.range, library, source, arguments })
        })
    }

    /// The library that exports the function `name`, unless a makefile defines one of its own.
    pub(crate) fn export(&self, name: &str) -> Option<(&Library<'db>, Option<&SourceName<'db>>)> {
        if let Some((library, source)) = self.family.offered(name) {
            let is_function = source.definition.binding()?.arity().is_some();
            let is_export = source.standing == Standing::Export || is_function;
            return is_export.then_some((library, Some(source)));
        }
        let mut without_source = self.family.libraries.iter().filter(|it| it.entry.is_none());
        let defines = |library: &Library<'_>| {
            library.definition(name).is_some_and(|it| it.has_plain_name() && !it.is_immediate())
        };
        let library = without_source.find(|library| defines(library))?;
        (!self.family.defines(name)).then_some((library, None))
    }

    /// Points `warning` at the definition of `source`.
    pub(crate) fn label_source(&self, warning: &mut Diagnostic, source: Option<&SourceName<'_>>) {
        if let Some(span) = source.and_then(|source| source.span(self.world.db)) {
            warning.label(Site::Span(span), "defined here");
        }
    }
}
