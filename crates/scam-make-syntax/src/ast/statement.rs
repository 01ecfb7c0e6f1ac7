//! Statements: conditionals, directives and rules.

use std::iter::successors;

use super::{
    Assignment, AstNode, Branch, Condition, Conditional, Define, Expansion, Export, Include, Load,
    Makefile, RecipeLine, Rule, TargetAssignment, Text, Undefine, Vpath, children, descendants,
    nth_text, required_token, token,
};
use crate::{MakeLanguage, SyntaxKind, SyntaxNode, SyntaxToken};

macro_rules! statements {
    ($($name:ident),*) => {
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub enum Statement {
            $($name($name),)*
        }

        impl AstNode for Statement {
            type Language = MakeLanguage;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $(SyntaxKind::$name)|*)
            }

            fn cast(node: SyntaxNode) -> Option<Statement> {
                match node.kind() {
                    $(SyntaxKind::$name => Some(Statement::$name($name(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Statement::$name(it) => it.syntax(),)*
                }
            }
        }
    };
}

statements! {
    Assignment, Define, Undefine, Conditional, Include, Export, Vpath, Load, Rule, TargetAssignment,
    RecipeLine, Expansion
}

impl Statement {
    /// Whether it is in a branch of a conditional.
    pub fn is_conditional(&self) -> bool {
        self.syntax().ancestors().any(|node| node.kind() == SyntaxKind::Branch)
    }

    /// The comments on the lines just above, first to last. A blank line ends them.
    pub fn comments_above(&self) -> Vec<SyntaxToken> {
        let mut comments = Vec::new();
        let mut line_ends = 0;
        let previous = self.syntax().prev_sibling_or_token();
        for element in successors(previous, |it| it.prev_sibling_or_token()) {
            match element.kind() {
                SyntaxKind::Whitespace => {}
                SyntaxKind::Newline if line_ends == 0 => line_ends += 1,
                SyntaxKind::Comment => {
                    line_ends = 0;
                    comments.extend(element.into_token());
                }
                // That comment was at the end of a line such as `else`.
                kind if line_ends == 0 && kind != SyntaxKind::ByteOrderMark => {
                    comments.pop();
                    break;
                }
                _ => break,
            }
        }
        comments.reverse();
        comments
    }
}

impl Makefile {
    /// The statements that are in no conditional.
    pub fn statements(&self) -> impl Iterator<Item = Statement> + use<> {
        children(&self.0)
    }
}

impl Conditional {
    pub fn branches(&self) -> impl Iterator<Item = Branch> + use<> {
        children(&self.0)
    }
}

impl Branch {
    /// A plain `else` has none.
    pub fn condition(&self) -> Option<Condition> {
        self.0.first_child().and_then(Condition::cast)
    }

    pub fn statements(&self) -> impl Iterator<Item = Statement> + use<> {
        children(&self.0)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    /// `ifdef` or `ifndef`, with the name.
    Defined(Text),
    /// `ifeq` or `ifneq`.
    Equal(Text, Text),
}

impl Condition {
    pub fn keyword(&self) -> SyntaxToken {
        required_token(&self.0, SyntaxKind::Keyword)
    }

    /// Whether it is `ifndef` or `ifneq`.
    pub fn is_negated(&self) -> bool {
        self.keyword().text().starts_with("ifn")
    }

    /// A comparison that is badly written has none.
    pub fn test(&self) -> Option<Test> {
        let mut texts = children(&self.0);
        let first = texts.next()?;
        Some(match texts.next() {
            Some(second) => Test::Equal(first, second),
            None => Test::Defined(first),
        })
    }
}

impl Include {
    pub fn files(&self) -> Text {
        nth_text(&self.0, 0)
    }

    /// Whether it is `-include` or `sinclude`.
    pub fn is_optional(&self) -> bool {
        required_token(&self.0, SyntaxKind::Keyword).text() != "include"
    }
}

impl Export {
    /// If it is empty, the directive is for all variables.
    pub fn names(&self) -> Text {
        nth_text(&self.0, 0)
    }

    pub fn is_unexport(&self) -> bool {
        required_token(&self.0, SyntaxKind::Keyword).text() == "unexport"
    }
}

impl Vpath {
    /// The pattern and the folders.
    pub fn arguments(&self) -> Text {
        nth_text(&self.0, 0)
    }
}

impl Load {
    pub fn objects(&self) -> Text {
        nth_text(&self.0, 0)
    }
}

impl Expansion {
    pub fn text(&self) -> Text {
        nth_text(&self.0, 0)
    }
}

impl Rule {
    pub fn targets(&self) -> Text {
        nth_text(&self.0, 0)
    }

    pub fn separator(&self) -> SyntaxToken {
        required_token(&self.0, SyntaxKind::Separator)
    }

    pub fn is_double_colon(&self) -> bool {
        self.separator().text().ends_with("::")
    }

    /// Whether it has `&:`.
    pub fn is_grouped(&self) -> bool {
        self.separator().text().starts_with('&')
    }

    /// The middle part of a static pattern rule.
    pub fn target_pattern(&self) -> Option<Text> {
        token(&self.0, SyntaxKind::Colon).map(|_| nth_text(&self.0, 1))
    }

    /// Those before any `|`.
    pub fn prerequisites(&self) -> Text {
        nth_text(&self.0, 1 + usize::from(self.target_pattern().is_some()))
    }

    pub fn order_only(&self) -> Option<Text> {
        token(&self.0, SyntaxKind::Pipe).and_then(|_| children(&self.0).last())
    }

    /// The lines of its recipe, in all branches of the conditionals among them. It ends at the first
    /// statement that could end it.
    pub fn recipe(&self) -> Vec<RecipeLine> {
        let mut lines: Vec<RecipeLine> = children(&self.0).collect();
        // A rule in a branch stays open after the `endif`.
        let enclosing = self.0.ancestors().filter(|node| Statement::can_cast(node.kind()));
        let following =
            enclosing.flat_map(|node| successors(node.next_sibling(), |it| it.next_sibling()));
        for statement in following.flat_map(|node| descendants::<Statement>(&node)) {
            match statement {
                Statement::RecipeLine(line) => lines.push(line),
                Statement::Conditional(_) => {}
                _ => break,
            }
        }
        lines
    }
}

impl RecipeLine {
    /// It has any `@`, `-` or `+` at its start.
    pub fn text(&self) -> Text {
        nth_text(&self.0, 0)
    }
}
