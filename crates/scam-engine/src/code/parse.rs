//! Finds the references and function calls in text.

use std::ops::Range;

use bstr::ByteSlice;
use smallvec::SmallVec;

use super::{Builtin, Code, Guess, Node, Step, Steps};
use crate::error::{Error, ErrorKind, Flow};
use crate::memory::{self, Charge};
use crate::output::Output;
use crate::text::block::{Block, Offsets};
use crate::text::pattern::Rewrite;
use crate::text::{search, words};
use crate::value::Value;
use crate::variables::{Variables, argument_number};

/// Parses `source` into a tree.
pub(crate) fn parse(
    source: &Value,
    variables: &mut Variables,
    out: &mut Output,
    steps: Steps,
) -> Flow<Code> {
    let mut charge = Charge::new(size_of::<Code>());
    let root = Parser::new(source, variables, out, &mut charge, steps, 0).text(0..source.len())?;
    Ok(Code { root, charge })
}

/// Splits `NAME:FROM=TO` into the name and the rewrite of FROM to TO.
pub(crate) fn split_substitution(reference: &Value) -> Option<(Value, Rewrite)> {
    let colon = search::find(reference, b":")?;
    let equals = colon + search::find(&reference[colon..], b"=")?;
    let (from, to) =
        (reference.slice(colon + 1..equals), reference.slice(equals + 1..reference.len()));
    Some((reference.slice(0..colon), Rewrite::for_reference(&from, &to)))
}

pub(super) type Parts = SmallVec<[Node; 2]>;

pub(super) struct Parser<'a> {
    pub(super) source: &'a Value,
    pub(super) variables: &'a mut Variables,
    pub(super) steps: Steps,
    bytes: &'a [u8],
    /// The buffer in which constant text is gathered.
    out: &'a mut Output,
    charge: &'a mut Charge,
    depth: usize,
    /// The offset of each opening bracket with that of its closing one, in order. Only deeply
    /// nested text needs the table.
    partners: Option<Vec<(u32, u32)>>,
}

/// The deepest nesting that is parsed at once. Text that is nested deeper is parsed when it is
/// reached. So the height of a tree is bounded, and walking or dropping one needs no checks of the
/// stack.
const MAX_DEPTH: usize = 128;

/// The deepest nesting that is allowed at all. Each part whose parsing is put off is scanned again,
/// so the total cost is quadratic in the depth.
const MAX_NESTING: isize = 30_000;

impl<'a> Parser<'a> {
    fn new(
        source: &'a Value,
        variables: &'a mut Variables,
        out: &'a mut Output,
        charge: &'a mut Charge,
        steps: Steps,
        depth: usize,
    ) -> Parser<'a> {
        Parser { source, variables, steps, bytes: source, out, charge, depth, partners: None }
    }

    /// Parses other text, to be a part of the same tree.
    pub(super) fn nested(&mut self, source: &Value) -> Flow<Node> {
        Parser::new(source, self.variables, self.out, self.charge, self.steps, self.depth)
            .text(0..source.len())
    }

    pub(super) fn text(&mut self, range: Range<usize>) -> Flow<Node> {
        self.charge.add(2 * size_of::<Node>());
        if search::find(&self.bytes[range.clone()], b"$").is_none() {
            return Ok(Node::Text(self.source.slice(range)));
        }
        if self.depth == MAX_DEPTH {
            return Ok(deferred(self.source.slice(range)));
        }
        self.depth += 1;
        let parts = self.parts(range)?;
        self.depth -= 1;
        Ok(super::specialize::concat(parts))
    }

    pub(super) fn guess(&self, node: Node, source: Range<usize>) -> Node {
        let source = self.source.slice(source);
        Node::Guess(Box::new(Guess { epoch: self.variables.epoch(), node, source }))
    }

    fn step(&self, node: Node, source: Range<usize>) -> Node {
        Node::Step(Box::new(Step { offset: source.start, source: self.source.slice(source), node }))
    }

    fn parts(&mut self, range: Range<usize>) -> Flow<Parts> {
        let bytes = &self.bytes[..range.end];
        let mut parts = Parts::new();
        let mut literal = Literal { start: range.start, out_start: self.out.len(), guessed: false };
        let mut at = range.start;
        while at < bytes.len() {
            let dollar = at + next_dollar(&bytes[at..]);
            self.out.push_start(&self.bytes[at..], dollar - at)?;
            at = (dollar + 2).min(bytes.len());
            let node = match bytes[dollar..] {
                [] => break,
                [_] | [_, b'$', ..] => {
                    self.out.push_byte(b'$')?;
                    continue;
                }
                [_, b'(' | b'{', ..] => {
                    let (node, end) = self.bracketed(dollar, bytes.len())?;
                    at = end;
                    node
                }
                [_, name, ..] => {
                    let slot = self.variables.intern(&[name]);
                    if let Some(value) = self.variables.guess(slot) {
                        self.out.push_value(value)?;
                        literal.guessed = true;
                        continue;
                    }
                    self.variable(&[name])
                }
            };
            let node = if self.steps == Steps::All { self.step(node, dollar..at) } else { node };
            if let Some(text) = super::specialize::constant(&node, &mut literal.guessed) {
                self.out.push_value(text)?;
                continue;
            }
            self.finish(&literal, dollar, &mut parts)?;
            literal = Literal { start: at, guessed: false, ..literal };
            parts.push(node);
            self.charge.add(4 * size_of::<Node>());
            memory::require(0)?;
        }
        self.finish(&literal, bytes.len(), &mut parts)?;
        Ok(parts)
    }

    fn finish(&mut self, literal: &Literal, end: usize, parts: &mut Parts) -> Flow {
        let text = self.out.take(literal.out_start)?;
        if literal.guessed {
            parts.push(self.guess(Node::Text(text), literal.start..end));
        } else if !text.is_empty() {
            parts.push(Node::Text(text));
        }
        Ok(())
    }

    /// Parses `$(...)` or `${...}`, and says where it ends.
    fn bracketed(&mut self, dollar: usize, end: usize) -> Flow<(Node, usize)> {
        let (open, start) = (dollar + 1, dollar + 2);
        let closer = closer(self.bytes[open]);
        let inside = &self.bytes[start..end];
        let name_len =
            inside.iter().take_while(|&&byte| byte.is_ascii_lowercase() || byte == b'-').count();
        if inside.get(name_len).is_none_or(|&byte| words::is_space(byte))
            && let Some(builtin) = Builtin::named(&inside[..name_len])
        {
            let Some(close) = self.partner(open, end) else {
                let (name, closer) = (builtin.name().as_bstr(), char::from(closer));
                return Ok((
                    failure(
                        ErrorKind::Fatal,
                        format!("unterminated call to function '{name}': missing '{closer}'"),
                    ),
                    end,
                ));
            };
            let first = words::skip_spaces(&self.bytes[..close], start + name_len);
            let arguments = self.arguments(first..close, self.bytes[open], builtin.max_arguments());
            let mut node = self.function(builtin, &arguments, dollar..close + 1)?;
            if self.steps == Steps::Builtins {
                node = self.step(node, dollar..close + 1);
            }
            return Ok((node, close + 1));
        }
        // Brackets are counted only if a `$` comes before the first closing one.
        let Some(first_close) = search::find(inside, &[closer]).map(|found| start + found) else {
            return Ok((
                failure(ErrorKind::Fatal, "unterminated variable reference".to_owned()),
                end,
            ));
        };
        if !self.bytes[start..first_close].contains(&b'$') {
            return Ok((self.reference(&self.source.slice(start..first_close)), first_close + 1));
        }
        let Some(close) = self.partner(open, end) else {
            return Ok((self.reference(&self.source.slice(start..first_close)), end));
        };
        let node = match self.text(start..close)? {
            Node::Text(name) => self.reference(&name),
            name => Node::Computed(Box::new(name)),
        };
        Ok((node, close + 1))
    }

    fn reference(&mut self, reference: &Value) -> Node {
        match split_substitution(reference) {
            Some((name, rewrite)) => Node::Patsubst(Box::new((rewrite, self.variable(&name)))),
            None => self.variable(reference),
        }
    }

    fn variable(&mut self, name: &[u8]) -> Node {
        if name.is_empty() {
            return Node::EMPTY;
        }
        let slot = self.variables.intern(name);
        match argument_number(name) {
            Some(number) => Node::Argument(number.wrapping_sub(1), slot),
            None => Node::Variable(slot),
        }
    }

    /// Splits a call's arguments at commas, into at most `max`. Only the kind of bracket that
    /// opened the call hides commas.
    fn arguments(
        &mut self,
        range: Range<usize>,
        opener: u8,
        max: usize,
    ) -> SmallVec<[Range<usize>; 4]> {
        let mut arguments = SmallVec::new();
        let (mut start, mut at) = (range.start, range.start);
        while arguments.len() + 1 < max
            && let Some(found) = memchr::memchr2(b',', opener, &self.bytes[at..range.end])
        {
            at += found;
            if self.bytes[at] == b',' {
                arguments.push(start..at);
                start = at + 1;
            } else {
                at = self.partner(at, range.end).unwrap_or(range.end - 1);
            }
            at += 1;
        }
        arguments.push(start..range.end);
        arguments
    }

    /// The bracket before `end` that closes the one at `open`.
    fn partner(&mut self, open: usize, end: usize) -> Option<usize> {
        if self.depth >= 8 {
            let partners = self.partners.get_or_insert_with(|| pair_brackets(self.bytes));
            let index = partners.binary_search_by_key(&open, |&(open, _)| open as usize).ok()?;
            return Some(partners[index].1 as usize).filter(|&close| close < end);
        }
        let opener = self.bytes[open];
        let mut depth = 0;
        memchr::memchr2_iter(opener, closer(opener), &self.bytes[open..end])
            .map(|found| open + found)
            .find(|&at| {
                depth += if self.bytes[at] == opener { 1 } else { -1 };
                depth == 0
            })
    }
}

/// A run of constant text that is being gathered.
struct Literal {
    /// Where the run starts in the source.
    start: usize,
    /// Where its text starts in the output buffer.
    out_start: usize,
    guessed: bool,
}

/// The offset of the first `$`, or the length of `text` if it has none.
#[inline(always)]
fn next_dollar(text: &[u8]) -> usize {
    let near = Offsets(Block::load(text).equal(b'$').bits()).next();
    near.or_else(|| search::find(text, b"$")).unwrap_or(text.len())
}

fn deferred(text: Value) -> Node {
    let mut depth = 0;
    let is_too_deep = text.iter().any(|byte| {
        depth +=
            isize::from(matches!(byte, b'(' | b'{')) - isize::from(matches!(byte, b')' | b'}'));
        depth > MAX_NESTING
    });
    if is_too_deep {
        let message = format!("text is nested too deeply: the limit is {MAX_NESTING} levels");
        return failure(ErrorKind::Depth, message);
    }
    Node::Run(Box::new(Node::Text(text)))
}

fn failure(kind: ErrorKind, message: String) -> Node {
    Node::Fail(Box::new(Error { kind, message: message.into(), backtrace: Vec::new() }))
}

fn closer(opener: u8) -> u8 {
    if opener == b'(' { b')' } else { b'}' }
}

fn pair_brackets(bytes: &[u8]) -> Vec<(u32, u32)> {
    let mut pairs = Vec::new();
    let mut unclosed = [Vec::new(), Vec::new()];
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'(' | b'{' => {
                unclosed[usize::from(byte == b'{')].push(pairs.len() as u32);
                pairs.push((at as u32, u32::MAX));
            }
            b')' | b'}' => {
                if let Some(index) = unclosed[usize::from(byte == b'}')].pop() {
                    pairs[index as usize].1 = at as u32;
                }
            }
            _ => {}
        }
    }
    pairs
}
