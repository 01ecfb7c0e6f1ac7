//! The typed view of the tree.
//!
//! A [`Makefile`] is a sequence of [`Statement`]s, and only a [`Conditional`] holds further ones. The
//! lines of a recipe are statements too, beside their rule, since conditionals may start or end
//! between them. Wherever Make expands something there is a [`Text`], even if it is empty.
//!
//! A statement's node starts at its first word, and takes in the comment at the end of its line, but
//! not the line end. To find all nodes of a kind, use [`descendants`].

mod statement;
mod text;
mod variable;

pub use rowan::ast::AstNode;

pub use self::{
    statement::{Statement, Test},
    text::{Literal, Part, Word},
    variable::{Definition, Modifiers, Operator},
};
use crate::{MakeLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl $name {
            pub fn range(&self) -> TextRange {
                self.0.text_range()
            }
        }

        impl AstNode for $name {
            type Language = MakeLanguage;

            fn can_cast(kind: SyntaxKind) -> bool {
                kind == SyntaxKind::$name
            }

            fn cast(node: SyntaxNode) -> Option<$name> {
                Self::can_cast(node.kind()).then_some($name(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

nodes! {
    Makefile,
    /// `NAME = VALUE`, with any operator and modifiers. It may be part of a [`TargetAssignment`].
    Assignment,
    /// From `define` to `endef`.
    Define,
    Undefine,
    /// From `ifdef` or its like to `endif`.
    Conditional,
    /// The first line of a conditional, or an `else`, and the statements after it.
    Branch,
    /// `ifdef NAME`, `ifeq (A,B)` and their like.
    Condition,
    /// `include`, `-include` or `sinclude`.
    Include,
    /// `export` or `unexport`, with no assignment.
    Export,
    Vpath,
    /// `load` or `-load`.
    Load,
    /// The line that has a rule's targets.
    Rule,
    /// `TARGETS: NAME = VALUE`.
    TargetAssignment,
    /// A line of a recipe, or what follows the `;` of a rule.
    RecipeLine,
    /// A line with references and no `:`, such as `$(eval ...)`. It may expand to a rule.
    Expansion,
    /// Text that Make expands.
    Text,
    /// `$x`, `$(NAME)`, `${NAME}` or `$(NAME:FROM=TO)`.
    Reference,
    /// A call of a builtin, of which `call` is one.
    Call,
}

/// The nodes of one type at or under `node`, in the order of the text.
pub fn descendants<N: AstNode<Language = MakeLanguage>>(
    node: &SyntaxNode,
) -> impl Iterator<Item = N> + use<N> {
    node.descendants().filter_map(N::cast)
}

fn children<N: AstNode<Language = MakeLanguage>>(
    node: &SyntaxNode,
) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

fn tokens(node: &SyntaxNode, kind: SyntaxKind) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node.children_with_tokens().filter_map(SyntaxElement::into_token);
    tokens.filter(move |token| token.kind() == kind)
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    tokens(node, kind).next()
}

/// A token that the parser gives every node of this kind.
fn required_token(node: &SyntaxNode, kind: SyntaxKind) -> SyntaxToken {
    token(node, kind).expect("the parser adds this token")
}

/// A text that the parser gives every node of this kind.
fn nth_text(node: &SyntaxNode, index: usize) -> Text {
    children(node).nth(index).expect("the parser adds this text")
}
