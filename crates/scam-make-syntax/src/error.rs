//! What can be wrong with a makefile, whatever its variables hold.

use std::fmt;

use crate::{MAX_NESTING, TextRange};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub kind: SyntaxErrorKind,
}

/// Make finds each of these only if it reads the line, so not in a branch that it skips.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    /// A line that is no rule, assignment or directive, and has no reference that could make it one.
    MissingSeparator,
    /// The same, where the line starts with spaces and follows a rule.
    SpacesForTab,
    /// `ifeq(a,b)`.
    ConditionWithoutBlank,
    RecipeWithoutRule,
    EmptyName,
    MissingEndef,
    MissingEndif,
    /// An `else`, `endif` or `endef` that nothing opened.
    Unmatched(&'static str),
    SecondElse,
    BadCondition,
    /// Text after a directive. Make warns, and goes on.
    ExtraText,
    /// A reference or a call that lacks this bracket. Make finds it only if it expands the text.
    Unclosed(char),
    TooDeep,
}

impl fmt::Display for SyntaxErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingSeparator => {
                f.write_str("missing separator: this is not a rule, an assignment or a directive")
            }
            Self::SpacesForTab => {
                f.write_str("missing separator: a line of a recipe starts with a tab, not spaces")
            }
            Self::ConditionWithoutBlank => {
                f.write_str("missing separator: `ifeq` and `ifneq` need a blank before the `(`")
            }
            Self::RecipeWithoutRule => f.write_str("this line of a recipe follows no rule"),
            Self::EmptyName => f.write_str("this variable has no name"),
            Self::MissingEndef => f.write_str("this `define` is never closed by an `endef`"),
            Self::MissingEndif => f.write_str("this conditional is never closed by an `endif`"),
            Self::Unmatched(keyword) => write!(f, "this `{keyword}` belongs to nothing"),
            Self::SecondElse => f.write_str("this conditional has had its last `else`"),
            Self::BadCondition => f.write_str(r#"a comparison is written `(A,B)` or `"A" "B"`"#),
            Self::ExtraText => f.write_str("Make ignores this text after the directive"),
            Self::Unclosed(bracket) => write!(f, "this reference is never closed by a `{bracket}`"),
            Self::TooDeep => write!(f, "this is nested deeper than the limit of {MAX_NESTING}"),
        }
    }
}
