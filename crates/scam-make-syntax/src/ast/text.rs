//! The parts of a text: literals, references and calls.

use super::{Call, Reference, Text, children, nth_text, required_token, token, tokens};
use crate::{Builtin, SyntaxElement, SyntaxKind, SyntaxToken, TextRange, logical_text};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    Literal(Literal),
    Reference(Reference),
    Call(Call),
}

/// A run of text between references.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Literal {
    /// What it expands to, so `$$` is `$`.
    pub value: String,
    pub range: TextRange,
}

/// Parts with no literal white space between them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Word {
    pub parts: Vec<Part>,
    pub range: TextRange,
}

impl Part {
    pub fn range(&self) -> TextRange {
        match self {
            Part::Literal(literal) => literal.range,
            Part::Reference(reference) => reference.range(),
            Part::Call(call) => call.range(),
        }
    }
}

impl Word {
    /// The word, if it has no references or calls.
    pub fn literal(&self) -> Option<&str> {
        match &self.parts[..] {
            [Part::Literal(literal)] => Some(&literal.value),
            _ => None,
        }
    }
}

impl Text {
    /// The text as Make sees it before expanding it; see [`logical_text`].
    pub fn logical(&self) -> String {
        logical_text(&self.0)
    }

    /// What the text expands to, if it has no references or calls.
    pub fn literal(&self) -> Option<String> {
        let mut value = String::new();
        for element in self.0.children_with_tokens() {
            value.push_str(expansion(element.as_token()?));
        }
        Some(value)
    }

    pub fn is_empty(&self) -> bool {
        self.range().is_empty()
    }

    /// No literal is followed by another.
    pub fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        for element in self.0.children_with_tokens() {
            push_part(&mut parts, element);
        }
        parts
    }

    pub fn words(&self) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        for element in self.0.children_with_tokens().filter(|it| !it.kind().is_space()) {
            let range = element.text_range();
            match words.last_mut() {
                Some(word) if word.range.end() == range.start() => {
                    word.range = word.range.cover(range);
                    push_part(&mut word.parts, element);
                }
                _ => {
                    let mut parts = Vec::new();
                    push_part(&mut parts, element);
                    words.push(Word { parts, range });
                }
            }
        }
        words
    }
}

fn expansion(token: &SyntaxToken) -> &str {
    match token.kind() {
        SyntaxKind::EscapedDollar => "$",
        kind => kind.replacement().unwrap_or(token.text()),
    }
}

fn push_part(parts: &mut Vec<Part>, element: SyntaxElement) {
    let range = element.text_range();
    match (element, parts.last_mut()) {
        (SyntaxElement::Token(token), Some(Part::Literal(literal))) => {
            literal.value.push_str(expansion(&token));
            literal.range = literal.range.cover(range);
        }
        (SyntaxElement::Token(token), _) => {
            parts.push(Part::Literal(Literal { value: expansion(&token).to_owned(), range }));
        }
        (SyntaxElement::Node(node), _) if node.kind() == SyntaxKind::Call => {
            parts.push(Part::Call(Call(node)));
        }
        (SyntaxElement::Node(node), _) => parts.push(Part::Reference(Reference(node))),
    }
}

impl Reference {
    /// If it is not [`Text::literal`], the name is computed. It may have blanks, as in `$(f a)`.
    pub fn name(&self) -> Text {
        nth_text(&self.0, 0)
    }

    /// FROM and TO of `$(NAME:FROM=TO)`.
    pub fn substitution(&self) -> Option<(Text, Text)> {
        let mut texts = children(&self.0).skip(1);
        texts.next().zip(texts.next())
    }

    /// Whether it has no brackets, as `$x` and `$@` do not.
    pub fn is_short(&self) -> bool {
        required_token(&self.0, SyntaxKind::Open).text() == "$"
    }

    pub fn is_closed(&self) -> bool {
        self.is_short() || token(&self.0, SyntaxKind::Close).is_some()
    }
}

impl Call {
    pub fn name_token(&self) -> SyntaxToken {
        required_token(&self.0, SyntaxKind::FunctionName)
    }

    pub fn builtin(&self) -> &'static Builtin {
        Builtin::named(self.name_token().text()).expect("only a builtin makes a call")
    }

    pub fn name(&self) -> &'static str {
        self.builtin().name
    }

    /// There is at least one. Each has its blanks, except those before the first. For `call`, the
    /// first is the name of the function.
    pub fn arguments(&self) -> impl Iterator<Item = Text> + use<> {
        children(&self.0)
    }

    /// The commas that separate the arguments.
    pub fn commas(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0, SyntaxKind::Comma)
    }

    pub fn is_closed(&self) -> bool {
        token(&self.0, SyntaxKind::Close).is_some()
    }
}
