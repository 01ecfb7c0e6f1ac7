//! Constructors that keep expressions in their simplest shape, so that constant data is one
//! literal whether or not the optimiser runs.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::{
    Assign, Builtin, Each, Expr, Flavor, Global, Lambda, Let, Local, SLOTS, runtime, word,
};

/// An index past the end of any list, and within what every Make can read.
pub const LAST_INDEX: usize = 99_999_999;

impl Expr {
    pub fn nil() -> Expr {
        Expr::Literal(Arc::default())
    }

    pub fn literal(value: impl AsRef<[u8]>) -> Expr {
        Expr::Literal(value.as_ref().into())
    }

    pub fn as_literal(&self) -> Option<&[u8]> {
        match self {
            Expr::Literal(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_nil(&self) -> bool {
        self.as_literal().is_some_and(<[u8]>::is_empty)
    }

    pub fn builtin(builtin: Builtin, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::Builtin(builtin, operands.into())
    }

    pub fn concat(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let parts = parts.into_iter();
        let mut joined = Joined::default();
        joined.parts.reserve(parts.size_hint().0);
        parts.for_each(|part| joined.push(part));
        joined.finish()
    }

    /// Concatenates `parts` with a space between neighbours.
    pub fn spaced(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut joined = Joined::default();
        for (index, part) in parts.into_iter().enumerate() {
            joined.text.extend((index > 0).then_some(b' '));
            joined.push(part);
        }
        joined.finish()
    }

    pub fn block(mut items: Vec<Expr>) -> Expr {
        if items.len() > 1 { Expr::Block(items) } else { items.pop().unwrap_or_else(Expr::nil) }
    }

    pub fn branch(test: Expr, then: Expr, otherwise: Expr) -> Expr {
        Expr::builtin(Builtin::If, [test, then, otherwise])
    }

    pub fn subst(from: &str, to: &str, text: Expr) -> Expr {
        use bstr::ByteSlice;
        match text.as_literal() {
            Some(text) => Expr::literal(text.replace(from, to)),
            None => Expr::builtin(Builtin::Subst, [Expr::literal(from), Expr::literal(to), text]),
        }
    }

    pub fn demote(value: Expr) -> Expr {
        match value.as_literal() {
            Some(text) if !text.is_empty() && word::is_plain(text) => value,
            Some(text) => Expr::literal(word::demote(text)),
            None => Expr::builtin(Builtin::Demote, [value]),
        }
    }

    pub fn promote(value: Expr) -> Expr {
        Expr::builtin(Builtin::Promote, [value])
    }

    /// Encodes `key` in the form in which a dictionary holds it.
    pub fn key(key: Expr) -> Expr {
        Expr::subst("%", "!8", Expr::demote(key))
    }

    /// Word `index` of `list`, counting from 1.
    pub fn word(index: usize, list: Expr) -> Expr {
        Expr::builtin(Builtin::Word, [Expr::literal(index.to_string()), list])
    }

    pub fn nth(index: usize, vector: Expr) -> Expr {
        Expr::promote(Expr::word(index, vector))
    }

    pub fn words_from(index: usize, list: Expr) -> Expr {
        let (from, to) = (Expr::literal(index.to_string()), Expr::literal(LAST_INDEX.to_string()));
        Expr::builtin(Builtin::Wordlist, [from, to, list])
    }

    /// Calls `callee` on any number of arguments.
    pub fn call(callee: Expr, mut arguments: Vec<Expr>) -> Expr {
        if arguments.len() >= SLOTS {
            let others = Expr::vector(arguments.drain(SLOTS - 1..));
            arguments.push(others);
        }
        Expr::apply(callee, arguments)
    }

    pub fn call_runtime(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::call(Expr::Function(runtime::global(name)), arguments.into())
    }

    /// Calls `callee` on arguments that are already laid out in slots.
    pub fn apply(callee: Expr, slots: Vec<Expr>) -> Expr {
        let Expr::Function(global) = callee else { return Expr::Apply(Box::new(callee), slots) };
        match (global.is_bundled(), global.name().as_str(), slots.len()) {
            (true, runtime::DEMOTE, 1) => Expr::Builtin(Builtin::Demote, slots),
            (true, runtime::PROMOTE, 1) => Expr::Builtin(Builtin::Promote, slots),
            _ => Expr::Call(global, slots),
        }
    }

    pub fn bind(bindings: Vec<(Local, Expr)>, body: Expr, keeps_frame: bool) -> Expr {
        if bindings.is_empty() {
            return body;
        }
        Expr::Let(Box::new(Let { bindings, body, keeps_frame }))
    }

    /// Marks `expr` to be kept out of line, in a hidden function. Make reads all the text of a
    /// branch even if it does not take that branch, and so does a person.
    pub fn aside(expr: Expr) -> Expr {
        Expr::Let(Box::new(Let { bindings: Vec::new(), body: expr, keeps_frame: true }))
    }

    pub fn as_aside(&self) -> Option<&Expr> {
        match self {
            Expr::Let(it) if it.bindings.is_empty() => Some(&it.body),
            _ => None,
        }
    }

    /// The assignment and its value, if this assigns a `lambda`.
    pub fn as_function(&self) -> Option<(&Assign, &Lambda)> {
        let Expr::Assign(assign) = self else { return None };
        if let Expr::Lambda(lambda) = &assign.value { Some((assign, lambda)) } else { None }
    }

    /// If this defines a function that is one test with code aside for when that is true: the test, that code,
    /// and the other branch.
    pub fn fallback(&self) -> Option<[&Expr; 3]> {
        let (_, lambda) = self.as_function()?;
        let Expr::Builtin(Builtin::If, operands) = &lambda.body else { return None };
        let [test, aside, otherwise] = &operands[..] else { return None };
        Some([test, aside.as_aside()?, otherwise])
    }

    pub fn each(word: Local, list: Expr, body: Expr) -> Expr {
        Expr::Each(Box::new(Each { word, visible_as: None, list, body }))
    }

    pub fn assign(global: Global, flavor: Flavor, value: Expr, result: Expr) -> Expr {
        Expr::Assign(Box::new(Assign { global, flavor, value, result }))
    }
}

/// The parts of a concatenation, with neighbouring literals merged.
#[derive(Default)]
struct Joined {
    parts: Vec<Expr>,
    /// The literal that is being built. It is mostly short.
    text: SmallVec<[u8; 64]>,
}

impl Joined {
    fn push(&mut self, part: Expr) {
        match part {
            Expr::Literal(text) => self.text.extend_from_slice(&text),
            Expr::Concat(parts) => parts.into_iter().for_each(|part| self.push(part)),
            part => {
                self.end_text();
                self.parts.push(part);
            }
        }
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            self.parts.push(Expr::literal(&self.text));
            self.text.clear();
        }
    }

    fn finish(mut self) -> Expr {
        self.end_text();
        match self.parts.len() {
            0 | 1 => self.parts.pop().unwrap_or_else(Expr::nil),
            _ => Expr::Concat(self.parts),
        }
    }
}
