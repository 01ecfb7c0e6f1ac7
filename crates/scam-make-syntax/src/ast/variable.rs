//! Statements that change a variable.

use super::{
    Assignment, AstNode, Define, TargetAssignment, Text, Undefine, children, nth_text,
    required_token, token, tokens,
};
use crate::{MakeLanguage, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `=`
    Recursive,
    /// `:=` and `::=`
    Simple,
    /// `:::=`
    Escaped,
    /// `+=`
    Append,
    /// `?=`
    Conditional,
    /// `!=`
    Shell,
}

/// The keywords before an assignment, a `define` or an `undefine`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Modifiers {
    pub export: bool,
    pub unexport: bool,
    pub overriding: bool,
    pub private: bool,
}

impl Operator {
    fn of(token: &SyntaxToken) -> Operator {
        match token.text() {
            "=" => Operator::Recursive,
            ":::=" => Operator::Escaped,
            "+=" => Operator::Append,
            "?=" => Operator::Conditional,
            "!=" => Operator::Shell,
            _ => Operator::Simple,
        }
    }
}

impl Modifiers {
    fn of(node: &SyntaxNode) -> Modifiers {
        let mut modifiers = Modifiers::default();
        for keyword in tokens(node, SyntaxKind::Keyword) {
            match keyword.text() {
                "export" => (modifiers.export, modifiers.unexport) = (true, false),
                "unexport" => (modifiers.export, modifiers.unexport) = (false, true),
                "override" => modifiers.overriding = true,
                "private" => modifiers.private = true,
                _ => break,
            }
        }
        modifiers
    }
}

/// An [`Assignment`] or a [`Define`], for code to which they are alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Definition(SyntaxNode);

impl AstNode for Definition {
    type Language = MakeLanguage;

    fn can_cast(kind: SyntaxKind) -> bool {
        matches!(kind, SyntaxKind::Assignment | SyntaxKind::Define)
    }

    fn cast(node: SyntaxNode) -> Option<Definition> {
        Self::can_cast(node.kind()).then_some(Definition(node))
    }

    fn syntax(&self) -> &SyntaxNode {
        &self.0
    }
}

macro_rules! definition_methods {
    ($($node:ident),*) => {$(
        impl $node {
            pub fn modifiers(&self) -> Modifiers {
                Modifiers::of(&self.0)
            }

            pub fn name(&self) -> Text {
                nth_text(&self.0, 0)
            }

            /// A `define` may have none.
            pub fn operator_token(&self) -> Option<SyntaxToken> {
                token(&self.0, SyntaxKind::Operator)
            }

            pub fn operator(&self) -> Operator {
                self.operator_token().as_ref().map_or(Operator::Recursive, Operator::of)
            }

            /// It has the blanks at its end, also those before a comment.
            pub fn value(&self) -> Text {
                nth_text(&self.0, 1)
            }

            /// The comment at the end of the line; for a `define`, of its first or last.
            pub fn comment(&self) -> Option<SyntaxToken> {
                token(&self.0, SyntaxKind::Comment)
            }

            /// The targets that it is for, if it is not global.
            pub fn target(&self) -> Option<TargetAssignment> {
                self.0.parent().and_then(TargetAssignment::cast)
            }
        }
    )*};
}

definition_methods!(Assignment, Define, Definition);

impl Definition {
    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}

impl Undefine {
    pub fn modifiers(&self) -> Modifiers {
        Modifiers::of(&self.0)
    }

    pub fn name(&self) -> Text {
        nth_text(&self.0, 0)
    }
}

impl TargetAssignment {
    pub fn targets(&self) -> Text {
        nth_text(&self.0, 0)
    }

    pub fn separator(&self) -> SyntaxToken {
        required_token(&self.0, SyntaxKind::Separator)
    }

    pub fn assignment(&self) -> Assignment {
        children(&self.0).next().expect("the parser adds the assignment")
    }
}
