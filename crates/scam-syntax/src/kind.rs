//! The kinds of token and node, and rowan's types specialised to them.

pub type SyntaxNode = rowan::SyntaxNode<ScamLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<ScamLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<ScamLanguage>;

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
        }
    };
}

syntax_kinds! {
    /// Blanks, line ends, form feeds and a byte order mark.
    Whitespace,
    Comment,
    /// A first line that starts with `#`.
    Shebang,
    Symbol,
    Number,
    String,
    /// A string that runs to the end of the text.
    UnclosedString,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Colon,
    Quote,
    Backquote,
    Comma,
    CommaAt,
    /// An atom that holds a character which no atom may.
    BadAtom,

    Root,
    List,
    Vector,
    Dictionary,
    /// A quote, a backquote, `,` or `,@`, and the form after it.
    Prefixed,
    /// Tokens that belong to no form.
    Error,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment | SyntaxKind::Shebang)
    }

    pub fn is_opening(self) -> bool {
        matches!(self, SyntaxKind::OpenParen | SyntaxKind::OpenBracket | SyntaxKind::OpenBrace)
    }

    pub fn is_closing(self) -> bool {
        matches!(self, SyntaxKind::CloseParen | SyntaxKind::CloseBracket | SyntaxKind::CloseBrace)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ScamLanguage {}

impl rowan::Language for ScamLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}
