//! The kinds of token and node, what Make sees of each, and rowan's types specialised to them.

pub type SyntaxNode = rowan::SyntaxNode<MakeLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<MakeLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<MakeLanguage>;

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
    ByteOrderMark,
    Whitespace,
    /// LF, or CR and LF.
    Newline,
    /// One or more backslash-newlines with the blanks around them, which Make reads as one space. In
    /// a recipe, outside references, the shell gets the backslash and a `Newline` instead.
    Continuation,
    /// The backslashes that Make drops before a `#`, or before a `;` in a rule.
    Escape,
    /// From `#` to the end of the line, and of the lines that continue it.
    Comment,
    /// The tab, or the `.RECIPEPREFIX`, at the start of a line of a recipe.
    RecipePrefix,
    /// Literal text with no white space.
    Word,
    /// A word such as `ifdef`, `define` or `override`, where it is a directive.
    Keyword,
    /// `=`, `:=` or another operator of an assignment.
    Operator,
    /// `:`, `::`, `&:` or `&::`, after the targets of a rule.
    Separator,
    /// The `:` after a target pattern, or in a substitution reference.
    Colon,
    /// The `=` in a substitution reference.
    Equals,
    Pipe,
    Semicolon,
    /// A comma between arguments, or between the sides of a comparison.
    Comma,
    /// `$$`.
    EscapedDollar,
    /// `$(`, `${` or the `$` of `$x`; or the bracket or quote that opens a comparison.
    Open,
    Close,
    FunctionName,

    Makefile,
    Assignment,
    Define,
    Undefine,
    Conditional,
    Branch,
    Condition,
    Include,
    Export,
    Vpath,
    Load,
    Rule,
    TargetAssignment,
    RecipeLine,
    Expansion,
    Text,
    Reference,
    Call,
    /// Tokens that belong to no statement.
    Error,
}

impl SyntaxKind {
    /// What Make sees in place of a token of this kind, if that is not the token's own text.
    pub fn replacement(self) -> Option<&'static str> {
        match self {
            Self::Continuation => Some(" "),
            Self::Newline => Some("\n"),
            Self::ByteOrderMark | Self::Escape | Self::Comment | Self::RecipePrefix => Some(""),
            _ => None,
        }
    }

    /// Whether a token of this kind separates words.
    pub fn is_space(self) -> bool {
        matches!(self, Self::Whitespace | Self::Continuation | Self::Newline)
    }
}

/// The text of a node as Make sees it before expanding it: continuations are joined, comments are
/// gone, and `\#` is `#`. For the value of a recursive variable, it is what `$(value)` gives.
pub fn logical_text(node: &SyntaxNode) -> String {
    let mut text = String::new();
    for token in node.descendants_with_tokens().filter_map(SyntaxElement::into_token) {
        text.push_str(token.kind().replacement().unwrap_or(token.text()));
    }
    text
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MakeLanguage {}

impl rowan::Language for MakeLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}
