//! What the passes have to say about a program.

use scam_ir::Name;
use scam_syntax::TextRange;

use crate::{File, Module};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub span: Span,
    pub labels: Vec<Label>,
    pub help: Option<String>,
    /// Alternative ways to mend it, the likeliest first.
    pub fixes: Vec<Fix>,
}

/// A change to the file of a diagnostic that would mend it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// What replaces each range. The ranges do not overlap.
    pub edits: Vec<(TextRange, String)>,
    /// Whether the fix keeps what the program does, or is the one thing that broken code can have meant.
    pub is_safe: bool,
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
        BadPackage "bad-package",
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
        NotAMakefile "not-a-makefile",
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
        CallSyntax "call-syntax",
        IncompleteCase "incomplete-case",
        NotANumber "not-a-number",
        ZeroIndex "zero-index",
        FormatCount "format-count",
        AlwaysTrue "always-true",
        QuotedList "quoted-list",
        EncodedNewline "encoded-newline",
        MainResult "main-result",
        DuplicateFunction "duplicate-function",
        UndefinedFunction "undefined-function",
        OverwrittenDefine "overwritten-define",
        OverwrittenGlobal "overwritten-global",
        LeakedEncoding "leaked-encoding",
        VectorOfNothing "vector-of-nothing",
        SwappedOperands "swapped-operands",
        UncalledFunction "uncalled-function",
        NotAFunction "not-a-function",
        DroppedValue "dropped-value",
        UnexpandedReference "unexpanded-reference",
        DoubledDollar "doubled-dollar",
        WrongWildcard "wrong-wildcard",
        MissingKey "missing-key",
        DecodedPair "decoded-pair",
        EmptyLibrary "empty-library",
        NotInALibrary "not-in-a-library",
        UnknownFunction "unknown-function",
        BlankInArgument "blank-in-argument",
        MissingCall "missing-call",
        RepeatedShell "repeated-shell",
        OneLetterVariable "one-letter-variable",
        BlankBeforeComment "blank-before-comment",
        NeedsNewerMake "needs-newer-make",
        BrokenMakefile "broken-makefile",
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let (labels, fixes) = (Vec::new(), Vec::new());
        Diagnostic { code, message: message.into(), span, labels, help: None, fixes }
    }

    pub fn label(&mut self, site: Site, message: impl Into<String>) -> &mut Diagnostic {
        self.labels.push(Label { site, message: message.into() });
        self
    }

    pub fn help(&mut self, help: impl Into<String>) -> &mut Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn fix(&mut self, fix: Fix) -> &mut Diagnostic {
        self.fixes.push(fix);
        self
    }
}

impl Fix {
    /// A fix that may be applied without being read.
    pub fn safe<T: Into<String>>(
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (TextRange, T)>,
    ) -> Fix {
        Fix { is_safe: true, ..Fix::guess(title, edits) }
    }

    /// A fix that a person has to judge.
    pub fn guess<T: Into<String>>(
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (TextRange, T)>,
    ) -> Fix {
        let edits = edits.into_iter().map(|(range, text)| (range, text.into())).collect();
        Fix { title: title.into(), edits, is_safe: false }
    }
}
