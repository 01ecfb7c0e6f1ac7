//! What the passes have to say about a program.

use scam_ir::Name;
use scam_syntax::{SyntaxError, SyntaxErrorKind, TextRange};

use crate::{File, Module};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub span: Span,
    pub labels: Vec<Label>,
    pub help: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub file: File,
    pub range: TextRange,
}

/// Another place that explains a diagnostic.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub site: Site,
    pub message: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Site {
    Span(Span),
    /// The definition of a module's top-level name. It is found only when the diagnostic is shown,
    /// because no query may depend on positions in another module.
    Export(Module, Name),
}

macro_rules! codes {
    (errors { $($error:ident $error_name:literal,)* } warnings { $($warning:ident $warning_name:literal,)* }) => {
        /// The kind of a diagnostic. Users put its name in `scam.toml`, so names never change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Code {
            $($error,)*
            $($warning,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$error,)* $(Code::$warning,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$error => $error_name,)*
                    $(Code::$warning => $warning_name,)*
                }
            }

            pub fn is_error(self) -> bool {
                matches!(self, $(Code::$error)|*)
            }
        }
    };
}

codes! {
    errors {
        UnclosedBracket "unclosed-bracket",
        UnmatchedBracket "unmatched-bracket",
        UnclosedString "unclosed-string",
        UnknownEscape "unknown-escape",
        DetachedQuote "detached-quote",
        BadCharacter "bad-character",
        BadPair "bad-pair",
        UnclosedComment "unclosed-comment",
        BadDirective "bad-directive",
        UnreadableFile "unreadable-file",
        BadManifest "bad-manifest",
        ModuleNotFound "module-not-found",
        RequireCycle "require-cycle",
        UndefinedName "undefined-name",
        NotAValue "not-a-value",
        NotAGlobal "not-a-global",
        EscapingVariable "escaping-variable",
        ArgumentCount "argument-count",
        MalformedForm "malformed-form",
        BadName "bad-name",
        StrayUnquote "stray-unquote",
        MacroFailed "macro-failed",
        NameClash "name-clash",
        Limit "limit",
    }
    warnings {
        NotUtf8 "not-utf8",
        MacroNotRun "macro-not-run",
        BrokenMacro "broken-macro",
        UnusedName "unused-name",
        UnusedParameter "unused-parameter",
        UnusedRequire "unused-require",
        UnreachableClause "unreachable-clause",
        DeclareMismatch "declare-mismatch",
        DuplicateGlobal "duplicate-global",
        RepeatedEffect "repeated-effect",
        CallCount "call-count",
        EmptyLibrary "empty-library",
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, message: message.into(), span, labels: Vec::new(), help: None }
    }

    pub fn from_syntax(file: File, error: &SyntaxError) -> Diagnostic {
        let code = match error.kind {
            SyntaxErrorKind::UnclosedBracket(_) => Code::UnclosedBracket,
            SyntaxErrorKind::UnmatchedBracket(_) => Code::UnmatchedBracket,
            SyntaxErrorKind::UnclosedString => Code::UnclosedString,
            SyntaxErrorKind::UnknownEscape => Code::UnknownEscape,
            SyntaxErrorKind::DetachedQuote => Code::DetachedQuote,
            SyntaxErrorKind::BadCharacter(_) => Code::BadCharacter,
            SyntaxErrorKind::BadPair => Code::BadPair,
            SyntaxErrorKind::UnclosedComment(_) => Code::UnclosedComment,
            SyntaxErrorKind::BadDirective => Code::BadDirective,
            SyntaxErrorKind::TooDeep => Code::Limit,
        };
        Diagnostic::new(code, Span { file, range: error.range }, error.kind.to_string())
    }

    pub fn label(&mut self, site: Site, message: impl Into<String>) -> &mut Diagnostic {
        self.labels.push(Label { site, message: message.into() });
        self
    }

    pub fn help(&mut self, help: impl Into<String>) -> &mut Diagnostic {
        self.help = Some(help.into());
        self
    }
}
