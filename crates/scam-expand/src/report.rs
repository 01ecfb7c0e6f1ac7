//! The wording of the errors that many forms share.

use std::fmt::Display;

use scam_db::{Code, Diagnostic, Site, Span, syntax_diagnostics};
use scam_ir::{Exhausted, Expr, MAX_DEPTH};
use scam_syntax::{
    Prefix, SyntaxError, SyntaxErrorKind, SyntaxKind, TextRange, original_bytes, tokenize,
};

use crate::{
    Origin,
    call::Call,
    executable::unmarked,
    expander::{Expander, MAX_EXPANSION},
    habits::explain_punctuation,
    make_habits,
};

/// Looking for a better spelling reads every name in scope, so only the first errors get one.
const MAX_SUGGESTIONS: usize = 50;

impl Expander<'_> {
    pub(crate) fn error(
        &mut self,
        code: Code,
        range: TextRange,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        let span = self.span(range);
        self.diagnostics.push_mut(Diagnostic::new(code, span, message))
    }

    /// Reports that `name` has a `problem`, and shows where it is defined.
    pub(crate) fn error_about(
        &mut self,
        code: Code,
        name: &str,
        range: TextRange,
        problem: impl Display,
    ) -> &mut Diagnostic {
        let site = self.definition_site(name);
        let name = unmarked(name);
        let error = self.error(code, range, format!("`{name}` {problem}"));
        match site {
            Some(site) => error.label(site, format!("`{name}` is defined here")),
            None => error,
        }
    }

    pub(crate) fn definition_site(&self, name: &str) -> Option<Site> {
        match &self.scope.index.get(self.scope.find(name)?).origin {
            Origin::Here { name, .. } => Some(Site::Span(self.span(*name))),
            Origin::Import { module, name } => Some(Site::Export(*module, name.clone())),
            Origin::Context => None,
        }
    }

    /// Reports that a special form has the wrong shape at `range`.
    pub(crate) fn malformed(&mut self, call: Call<'_>, range: TextRange, problem: &str) -> Expr {
        self.error(Code::MalformedForm, range, format!("this `{}` {problem}", unmarked(call.name)))
            .help(format!("write `{}`", call.usage));
        Expr::nil()
    }

    pub(crate) fn stray_unquote(&mut self, prefix: Prefix, range: TextRange) -> Expr {
        let place = if prefix == Prefix::Splice { "a backquoted list" } else { "a backquote" };
        let message = format!("`{}` is only allowed inside {place}", prefix.as_str());
        self.error(Code::StrayUnquote, range, message);
        Expr::nil()
    }

    pub(crate) fn exhaust(&mut self, what: Exhausted, range: TextRange) -> Expr {
        if !std::mem::replace(&mut self.exhausted, true) {
            let message = match what {
                Exhausted::Size => {
                    format!("expansion exceeds the size limit of {MAX_EXPANSION} nodes")
                }
                Exhausted::Depth => {
                    format!("expansion exceeds the nesting limit of {MAX_DEPTH} levels")
                }
            };
            self.error(Code::Limit, range, message);
        }
        Expr::nil()
    }

    pub(crate) fn undefined_name(&mut self, name: &str, range: TextRange) {
        let name = unmarked(name);
        if let Some((c, what, meant)) = name.chars().find_map(look_alike) {
            let message = format!("`{name}` holds {what} (U+{:04X})", u32::from(c));
            self.error(Code::BadCharacter, range, message).help(format!("replace it with {meant}"));
        } else if !self.exhausted {
            let message = format!("`{name}` is not defined");
            let mut error = Diagnostic::new(Code::UndefinedName, self.span(range), message);
            if self.diagnostics.len() < MAX_SUGGESTIONS {
                self.suggest(name, &mut error);
            }
            self.diagnostics.push(error);
        }
    }

    /// Drops the diagnostics from index `known` on, apart from bad characters, if `form` has a
    /// syntax error. Wrong brackets give a form the wrong shape in many ways that are not worth
    /// reporting.
    pub(crate) fn drop_follow_on_errors(
        &mut self,
        known: usize,
        form: TextRange,
        errors: &[SyntaxError],
    ) {
        let from = errors.partition_point(|error| error.range.start() < form.start());
        let mut inside = errors[from..].iter().take_while(|it| it.range.start() < form.end());
        if inside.any(|error| error.kind != SyntaxErrorKind::UnknownEscape) {
            let later = self.diagnostics.split_off(known).into_iter();
            self.diagnostics.extend(later.filter(|it| it.code == Code::BadCharacter));
        }
    }

    /// Adds the errors of syntax and encoding, and sorts all the diagnostics by position.
    pub(crate) fn report_text(&mut self, errors: &[SyntaxError]) {
        self.diagnostics.extend(syntax_diagnostics(self.db, self.module, errors));
        self.blame_look_alikes();
        if let Some(range) = self.source.first_invalid {
            let message = format!(
                "this file is not UTF-8; it looks like {}",
                likely_encoding(&self.source.text)
            );
            self.error(Code::NotUtf8, range, message).help("strings keep its bytes as they are");
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.range.start());
        let (text, edition) = (&self.source.text, self.module.edition(self.db));
        make_habits::explain_syntax(text, edition, &self.scope.index, &mut self.diagnostics);
        explain_punctuation(text, &mut self.diagnostics);
    }

    /// Adds advice to the errors that may come from a character that only looks like syntax, since
    /// that too can give a form the wrong shape.
    fn blame_look_alikes(&mut self) {
        let (text, syntax) = (&self.source.text, self.module.syntax(self.db));
        for error in self.diagnostics.iter_mut().take(MAX_SUGGESTIONS) {
            let found = match error.code {
                Code::UnclosedString => {
                    let line = text[error.span.range.start().into()..].lines().next();
                    line.and_then(|line| {
                        line.chars().filter(|c| !c.is_whitespace()).find_map(look_alike)
                    })
                }
                Code::MalformedForm | Code::ArgumentCount => {
                    tokenize(&text[error.span.range], syntax)
                        .filter(|token| token.kind == SyntaxKind::Symbol)
                        .find_map(|token| token.text.chars().find_map(look_alike))
                }
                _ => None,
            };
            if let Some((c, what, meant)) = found {
                error.help(format!(
                    "it holds {what} (U+{:04X}); replace that with {meant}",
                    u32::from(c)
                ));
            }
        }
    }

    fn span(&self, range: TextRange) -> Span {
        Span { file: self.module.file(self.db), range }
    }
}

/// If `c` is a character that word processors and web pages put in place of syntax, gives `c`, what
/// it is called, and what was meant.
fn look_alike(c: char) -> Option<(char, &'static str, &'static str)> {
    let (what, meant) = match c {
        '\u{201c}' => ("a typographic left double quotation mark", "`\"`"),
        '\u{201d}' => ("a typographic right double quotation mark", "`\"`"),
        '\u{201e}' => ("a typographic low double quotation mark", "`\"`"),
        '\u{ab}' | '\u{bb}' => ("a typographic angle quotation mark", "`\"`"),
        '\u{2018}' => ("a typographic left single quotation mark", "`'`"),
        '\u{2019}' => ("a typographic right single quotation mark", "`'`"),
        '\u{2013}' | '\u{2014}' | '\u{2212}' => ("a typographic dash", "`-`"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", "an ordinary space"),
        '\u{200b}' | '\u{feff}' => ("a zero-width space", "nothing"),
        _ if c.is_whitespace() && !c.is_ascii() => ("a Unicode space", "an ordinary space"),
        _ => return None,
    };
    Some((c, what, meant))
}

/// Guesses the encoding of a text that is not UTF-8. Western text has its non-ASCII bytes one or
/// two at a time; other scripts have runs of them.
fn likely_encoding(text: &str) -> &'static str {
    let bytes = original_bytes(text);
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    if bytes.contains(&0) {
        "UTF-16 without a byte order mark"
    } else if runs().map(<[u8]>::len).sum::<usize>() > 3 * runs().count() {
        "a legacy encoding such as Shift JIS, GBK or Windows-1251"
    } else {
        "Windows-1252 or Latin-1 (ISO-8859-1)"
    }
}
