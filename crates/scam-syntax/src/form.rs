//! The typed view of the tree: forms without their trivia.
//!
//! A [`Form`] owns its data instead of pointing into the tree, because executable macros make
//! forms that no text ever held.

use std::{fmt, sync::Arc};

use rowan::{GreenNodeData, GreenTokenData, Language, NodeOrToken};
use smol_str::SmolStr;

use crate::{ScamLanguage, Syntax, SyntaxKind, TextRange, TextSize, string_value};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Form {
    pub range: TextRange,
    pub kind: FormKind,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FormKind {
    Symbol(SmolStr),
    /// A string or a number.
    Literal(Arc<[u8]>),
    List(Vec<Form>),
    Vector(Vec<Form>),
    Dictionary(Vec<(Form, Form)>),
    Prefixed(Prefix, Box<Form>),
    /// Text that does not parse, and has been reported.
    Error,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Quote,
    Quasiquote,
    Unquote,
    Splice,
}

impl Form {
    pub fn symbol(&self) -> Option<&SmolStr> {
        match &self.kind {
            FormKind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<&[u8]> {
        match &self.kind {
            FormKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Form]> {
        match &self.kind {
            FormKind::List(items) => Some(items),
            _ => None,
        }
    }
}

impl Prefix {
    pub fn as_str(self) -> &'static str {
        match self {
            Prefix::Quote => "'",
            Prefix::Quasiquote => "`",
            Prefix::Unquote => ",",
            Prefix::Splice => ",@",
        }
    }
}

/// Shows a form as source text, on one line.
impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spaced =
            |items: &[Form]| items.iter().map(Form::to_string).collect::<Vec<_>>().join(" ");
        match &self.kind {
            FormKind::Symbol(name) => f.write_str(name),
            FormKind::Literal(value) => write_literal(f, &String::from_utf8_lossy(value)),
            FormKind::List(items) => write!(f, "({})", spaced(items)),
            FormKind::Vector(items) => write!(f, "[{}]", spaced(items)),
            FormKind::Dictionary(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| format!("{key}: {value}"));
                write!(f, "{{{}}}", pairs.collect::<Vec<_>>().join(", "))
            }
            FormKind::Prefixed(prefix, form) => write!(f, "{}{form}", prefix.as_str()),
            FormKind::Error => f.write_str("<error>"),
        }
    }
}

fn write_literal(f: &mut fmt::Formatter<'_>, value: &str) -> fmt::Result {
    let first = crate::tokenize(value, crate::Edition::One.into()).next();
    if first.is_some_and(|token| token.kind == SyntaxKind::Number && token.text == value) {
        return f.write_str(value);
    }
    let escaped =
        value.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t");
    write!(f, "\"{escaped}\"")
}

/// The forms of a tree. This walks the green tree directly, which is several times faster than
/// rowan's cursors.
pub(crate) fn lower(root: &GreenNodeData, syntax: Syntax) -> Vec<Form> {
    children(root, TextSize::new(0), syntax)
}

fn children(parent: &GreenNodeData, mut offset: TextSize, syntax: Syntax) -> Vec<Form> {
    let mut forms = Vec::with_capacity(parent.children().len() / 2);
    for child in parent.children() {
        let range = TextRange::at(offset, child.text_len());
        offset = range.end();
        let kind = match child {
            NodeOrToken::Node(it) => Some(node(it, range.start(), syntax)),
            NodeOrToken::Token(it) => token(it, syntax),
        };
        if let Some(kind) = kind {
            forms.push(Form { range, kind });
        }
    }
    forms
}

fn node(node: &GreenNodeData, start: TextSize, syntax: Syntax) -> FormKind {
    let items = || children(node, start, syntax);
    match ScamLanguage::kind_from_raw(node.kind()) {
        SyntaxKind::List => FormKind::List(items()),
        SyntaxKind::Vector => FormKind::Vector(items()),
        SyntaxKind::Dictionary => {
            let mut items = items().into_iter();
            FormKind::Dictionary(std::iter::from_fn(|| items.next().zip(items.next())).collect())
        }
        SyntaxKind::Prefixed => {
            let first = node.children().next().map(|it| ScamLanguage::kind_from_raw(it.kind()));
            let prefix = match first {
                Some(SyntaxKind::Quote) => Prefix::Quote,
                Some(SyntaxKind::Backquote) => Prefix::Quasiquote,
                Some(SyntaxKind::Comma) => Prefix::Unquote,
                _ => Prefix::Splice,
            };
            items().pop().map_or(FormKind::Error, |form| FormKind::Prefixed(prefix, Box::new(form)))
        }
        _ => FormKind::Error,
    }
}

fn token(token: &GreenTokenData, syntax: Syntax) -> Option<FormKind> {
    Some(match ScamLanguage::kind_from_raw(token.kind()) {
        SyntaxKind::Symbol => FormKind::Symbol(syntax.reader.symbol(token.text())),
        SyntaxKind::Number => FormKind::Literal(token.text().as_bytes().into()),
        SyntaxKind::String => FormKind::Literal(string_value(token.text(), syntax.edition).into()),
        SyntaxKind::BadAtom | SyntaxKind::UnclosedString => FormKind::Error,
        _ => return None,
    })
}
