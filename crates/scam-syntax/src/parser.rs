//! Builds the tree. The parser keeps its own stack, so no input can overflow the thread's.

use rowan::{GreenNode, Language, NodeOrToken, WalkEvent};

use crate::{
    Edition, Escape, Form, ScamLanguage, Syntax, SyntaxError, SyntaxErrorKind, SyntaxKind,
    SyntaxNode, TextRange, TextSize, Token, builder::Builder, escapes, form, tokenize,
};

/// How deep forms may nest. Every later pass recurses over them.
pub const MAX_NESTING: usize = 2000;

/// A tree that holds every byte of a text, and what is wrong with that text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    syntax: Syntax,
    errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn tree(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// A line for each node and token, indented by its depth.
    pub fn outline(&self) -> String {
        const MAX_INDENT: usize = 100;
        let (mut outline, mut depth) = (String::new(), 0);
        for event in self.tree().preorder_with_tokens() {
            match event {
                WalkEvent::Enter(element) => {
                    let indent = " ".repeat(MAX_INDENT.min(2 * depth));
                    outline += &match element {
                        NodeOrToken::Node(node) => format!("{indent}{node:?}\n"),
                        NodeOrToken::Token(token) => format!("{indent}{token:?}\n"),
                    };
                    depth += 1;
                }
                WalkEvent::Leave(_) => depth -= 1,
            }
        }
        outline
    }

    /// The top-level forms.
    pub fn forms(&self) -> Vec<Form> {
        form::lower(&self.green, self.syntax)
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

pub fn parse(text: &str, syntax: Syntax) -> Parse {
    let (parse, unclosed) = Parser::new(text, syntax, None).run();
    match unclosed {
        None => parse,
        // One missing bracket would swallow the rest of the file. So parse again, and trust the
        // layout after the start of the unclosed form.
        Some(_) => Parser::new(text, syntax, unclosed).run().0,
    }
}

/// Whether `text` ends with a bracket, a string or a comment open. In edition 1, a string
/// that is in no bracket does not ask for another line.
pub fn is_incomplete(text: &str, syntax: Syntax) -> bool {
    let (parse, unclosed) = Parser::new(text, syntax, None).run();
    let goes_on = |kind: SyntaxErrorKind| match kind {
        SyntaxErrorKind::UnclosedString => syntax.edition != Edition::One,
        _ => kind.runs_to_the_end(),
    };
    unclosed.is_some() || parse.errors.iter().any(|it| goes_on(it.kind))
}

struct Parser<'a> {
    text: &'a str,
    syntax: Syntax,
    /// After this offset, a `(` in the first column starts a top-level form whatever is open.
    trust_layout_after: Option<TextSize>,
    builder: Builder,
    open: Vec<Open>,
    errors: Vec<SyntaxError>,
}

/// A node whose end has not been reached.
struct Open {
    /// The kind of the token that started the node.
    kind: SyntaxKind,
    range: TextRange,
    /// In a dictionary, how far the current pair has got.
    pair: Pair,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pair {
    Start,
    Key,
    Colon,
    Complete,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, syntax: Syntax, trust_layout_after: Option<TextSize>) -> Parser<'a> {
        let builder = Builder::new();
        Parser { text, syntax, trust_layout_after, builder, open: Vec::new(), errors: Vec::new() }
    }

    /// Parses the text. Also returns the start of the top-level form that was still open at the
    /// end, if any.
    fn run(mut self) -> (Parse, Option<TextSize>) {
        self.start_node(SyntaxKind::Root);
        let mut tokens = tokenize(self.text, self.syntax);
        while let Some(token) = tokens.next() {
            if self.open.len() > MAX_NESTING {
                self.give_up(token, &mut tokens);
            } else {
                self.token(token);
            }
        }
        self.detach_quotes();
        let unclosed = self.open.first().map(|open| open.range.start());
        if self.errors.last().is_some_and(|it| it.kind.runs_to_the_end()) {
            // The string or comment took the closing brackets with it, and is the only error.
            self.open.drain(..).for_each(|_| self.builder.finish_node());
        }
        self.abandon(0);
        self.builder.finish_node();
        self.errors.sort_by_key(|error| error.range.start());
        (Parse { green: self.builder.finish(), syntax: self.syntax, errors: self.errors }, unclosed)
    }

    fn token(&mut self, token: Token<'_>) {
        let pair = self.open.last().filter(|it| it.kind == SyntaxKind::OpenBrace).map(|it| it.pair);
        match token.kind {
            kind if kind.is_trivia() => {
                self.detach_quotes();
                if kind == SyntaxKind::Comment
                    && let Some(error) = self.syntax.reader.comment_error(token.text)
                {
                    self.error(TextRange::at(token.start, 2.into()), error);
                }
                self.push(token);
            }
            kind if kind.is_closing() => self.close(token),
            SyntaxKind::OpenParen => {
                if self.starts_top_level_form(token) {
                    self.abandon(0);
                }
                self.start(SyntaxKind::List, token);
            }
            SyntaxKind::OpenBracket => self.start(SyntaxKind::Vector, token),
            SyntaxKind::OpenBrace => self.start(SyntaxKind::Dictionary, token),
            SyntaxKind::Colon if pair == Some(Pair::Key) => self.separate(token, Pair::Colon),
            SyntaxKind::Colon => self.stray(token, SyntaxErrorKind::BadCharacter(':')),
            SyntaxKind::Comma if pair == Some(Pair::Complete) => self.separate(token, Pair::Start),
            SyntaxKind::Comma if pair == Some(Pair::Key) => {
                self.error(token.range(), SyntaxErrorKind::BadPair);
                self.separate(token, Pair::Start);
            }
            SyntaxKind::Quote | SyntaxKind::Backquote | SyntaxKind::Comma | SyntaxKind::CommaAt => {
                self.start(SyntaxKind::Prefixed, token);
            }
            _ => {
                self.check_atom(token);
                self.push(token);
                self.form_ended(token.range());
            }
        }
    }

    fn starts_top_level_form(&self, token: Token<'_>) -> bool {
        self.trust_layout_after.is_some_and(|after| token.start > after)
            && self.text[..token.start.into()].ends_with('\n')
    }

    fn check_atom(&mut self, token: Token<'_>) {
        let part = |start: usize, end: usize| {
            TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)) + token.start
        };
        match token.kind {
            SyntaxKind::UnclosedString => self.error(part(0, 1), SyntaxErrorKind::UnclosedString),
            SyntaxKind::BadAtom => {
                let bad = ['\0', '$', '%'].into_iter().find(|&c| token.text.contains(c));
                self.error(token.range(), SyntaxErrorKind::BadCharacter(bad.unwrap_or_default()));
            }
            SyntaxKind::String => {
                if let Some(at) = token.text.find('\0') {
                    self.error(part(at, at + 1), SyntaxErrorKind::BadCharacter('\0'));
                }
                for (range, escape) in escapes(token.text) {
                    if escape == Escape::Unknown && self.syntax.edition == Edition::Three {
                        self.error(part(range.start, range.end), SyntaxErrorKind::UnknownEscape);
                    }
                }
            }
            _ => {}
        }
    }

    fn close(&mut self, token: Token<'_>) {
        self.detach_quotes();
        let opening = match token.kind {
            SyntaxKind::CloseParen => SyntaxKind::OpenParen,
            SyntaxKind::CloseBracket => SyntaxKind::OpenBracket,
            _ => SyntaxKind::OpenBrace,
        };
        let Some(depth) = self.open.iter().rposition(|open| open.kind == opening) else {
            return self.stray(token, SyntaxErrorKind::UnmatchedBracket(self.char_at(token.start)));
        };
        self.abandon(depth + 1);
        if self.open.pop().is_some_and(|open| matches!(open.pair, Pair::Key | Pair::Colon)) {
            self.error(token.range(), SyntaxErrorKind::BadPair);
        }
        self.push(token);
        self.builder.finish_node();
        self.form_ended(token.range());
    }

    /// Ends the quoted forms that were waiting for this form, and moves an open dictionary on to
    /// the next part of its pair.
    fn form_ended(&mut self, last_token: TextRange) {
        while self.open.pop_if(|open| !open.kind.is_opening()).is_some() {
            self.builder.finish_node();
        }
        let Some(open) = self.open.last_mut().filter(|it| it.kind == SyntaxKind::OpenBrace) else {
            return;
        };
        match open.pair {
            Pair::Start | Pair::Complete => open.pair = Pair::Key,
            Pair::Colon => open.pair = Pair::Complete,
            Pair::Key => {
                open.pair = Pair::Complete;
                self.error(last_token, SyntaxErrorKind::BadPair);
            }
        }
    }

    #[inline(always)]
    fn detach_quotes(&mut self) {
        if let Some(&Open { range, .. }) = self.open.last().filter(|it| !it.kind.is_opening()) {
            self.error(range, SyntaxErrorKind::DetachedQuote);
            self.form_ended(range);
        }
    }

    /// Ends all but the `depth` outermost nodes, although their closing brackets are missing.
    fn abandon(&mut self, depth: usize) {
        if depth >= self.open.len() {
            return;
        }
        let abandoned = self.open.split_off(depth);
        abandoned.iter().for_each(|_| self.builder.finish_node());
        // Report the outermost and the innermost bracket: the author may have forgotten to close
        // either.
        let mut brackets = abandoned.iter().filter(|open| open.kind.is_opening());
        for open in [brackets.next(), brackets.next_back()].into_iter().flatten() {
            let bracket = self.char_at(open.range.start());
            self.error(open.range, SyntaxErrorKind::UnclosedBracket(bracket));
        }
    }

    /// Keeps the rest of a text that nests too deep, without structure.
    fn give_up<'t>(&mut self, first: Token<'t>, rest: impl Iterator<Item = Token<'t>>) {
        self.error(first.range(), SyntaxErrorKind::TooDeep);
        self.start_node(SyntaxKind::Error);
        std::iter::once(first).chain(rest).for_each(|token| self.push(token));
        self.builder.finish_node();
        self.open.drain(..).for_each(|_| self.builder.finish_node());
    }

    fn start(&mut self, node: SyntaxKind, token: Token<'_>) {
        self.start_node(node);
        self.push(token);
        self.open.push(Open { kind: token.kind, range: token.range(), pair: Pair::Start });
    }

    fn separate(&mut self, token: Token<'_>, next: Pair) {
        self.push(token);
        if let Some(open) = self.open.last_mut() {
            open.pair = next;
        }
    }

    fn stray(&mut self, token: Token<'_>, error: SyntaxErrorKind) {
        self.error(token.range(), error);
        self.start_node(SyntaxKind::Error);
        self.push(token);
        self.builder.finish_node();
    }

    fn start_node(&mut self, kind: SyntaxKind) {
        self.builder.start_node(ScamLanguage::kind_to_raw(kind));
    }

    #[inline(always)]
    fn push(&mut self, token: Token<'_>) {
        self.builder.token(ScamLanguage::kind_to_raw(token.kind), token.text);
    }

    fn error(&mut self, range: TextRange, kind: SyntaxErrorKind) {
        self.errors.push(SyntaxError { range, kind });
    }

    fn char_at(&self, offset: TextSize) -> char {
        char::from(self.text.as_bytes()[usize::from(offset)])
    }
}
