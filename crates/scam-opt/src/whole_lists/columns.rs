//! Loops whose value has several parts that come from the word, or a piece of it. Each part is worked out
//! for the whole list, as a *column*, and `join` puts the columns side by side.
//!
//! ```text
//! (foreach (w v) (.. (dir w) ":" w))  →  (join (addsuffix ":" (dir v)) v)
//! ```

use scam_ir::{Builtin, Local};

use super::{Mapper, Spacing, select::selection};
use crate::{
    ir::{Kind, Locals, Node},
    shape::Bytes,
    simplify,
    specialize::is_affix,
};

/// The most nodes that the body of the loop may have, once its `let`s are written out.
const MAX_SIZE: usize = 60;
/// A pass costs about as much as a builtin does in a round, whatever the length of the list. So with more
/// than this many for each of those, a short list would lose too much.
const MAX_PASSES_FOR_A_BUILTIN: usize = 3;

/// The values of one part for all the words.
struct Column {
    list: Node,
    /// Whether each has a [mark](super::marks), since it may be nil.
    is_marked: bool,
}

impl Mapper<'_, '_> {
    /// Code for the values of `body` for all the words in `list`.
    pub(super) fn by_columns(
        &mut self,
        body: &Node,
        list: Local,
        spacing: Spacing,
        locals: &mut Locals,
    ) -> Option<Node> {
        let body = without_lets(body, locals)?;
        let whole = match body.kind {
            Kind::If if spacing == Spacing::Ignored => {
                let (builtin, test, value) = selection(&body.operands)?;
                let (words, kept) = (self.kept(builtin, test, list)?, locals.fresh());
                self.shapes.bind(kept, self.shapes.local(list).words());
                simplify::stepped(Node::bind(kept, words, self.row(value, kept, spacing)?), locals)
            }
            _ => self.row(&body, list, spacing)?,
        };
        // A round costs about two builtins itself.
        let work = |code: &Node| code.count(|it| !it.is_leaf() && it.kind != Kind::Concat);
        (work(&whole) <= MAX_PASSES_FOR_A_BUILTIN * (work(&body) + 2)).then_some(whole)
    }

    /// The values of `body`, in the form that the loop would give them.
    fn row(&mut self, body: &Node, list: Local, spacing: Spacing) -> Option<Node> {
        let shape = self.shapes.of(body);
        let Column { list: values, is_marked } = self.column(body, list)?;
        let is_normal = !values.is_local(list) || self.shapes.local(list).is_normal();
        let values = if is_marked { Node::subst("!", "", values) } else { values };
        let may_be_nil = is_marked && !shape.is(Bytes::NOT_EMPTY);
        Some(match !is_normal || (may_be_nil && spacing == Spacing::Ignored) {
            true => Node::strip(values),
            false => values,
        })
    }

    fn column(&mut self, body: &Node, list: Local) -> Option<Column> {
        let solid = |list| Column { list, is_marked: false };
        if let Some(values) = self.solid(body, list) {
            return Some(solid(values));
        }
        match (&body.kind, &body.operands[..]) {
            (Kind::Concat, parts) => {
                let column = self.side_by_side(parts, list)?;
                // The marks are found by their `!`.
                (!column.is_marked || self.shapes.of(body).is(Bytes::NO_BANG)).then_some(column)
            }
            (Kind::Pair, [key, value]) => {
                let mut word = Node::encode(key.clone());
                if !self.shapes.of(key).is(Bytes::NO_PERCENT) {
                    word = Node::subst("%", "!8", word);
                }
                self.side_by_side(&[word, Node::literal("!="), Node::encode(value.clone())], list)
            }
            (Kind::Encode, [value]) => self.or_default(value, b"!.", list).map(solid),
            (Kind::Or, [value, default]) => {
                let default = default.as_literal().filter(|it| !it.is_empty() && is_affix(it))?;
                self.or_default(value, default, list).map(solid)
            }
            (Kind::Builtin(Builtin::Subst), [from, to, text]) if text.kind == Kind::Encode => {
                let fits = self.is_fixed(from, Bytes::WORD) && self.is_fixed(to, Bytes::WORD);
                let words = self.column(text, list).filter(|_| fits)?.list;
                Some(solid(Node::builtin(Builtin::Subst, [from.clone(), to.clone(), words])))
            }
            _ => Some(Column { list: self.marked(body, list)?, is_marked: true }),
        }
    }

    fn side_by_side(&mut self, parts: &[Node], list: Local) -> Option<Column> {
        let first = parts.iter().position(|part| !self.is_invariant(part))?;
        let mut row = self.column(&parts[first], list)?;
        let word = self.word;
        let are_fixed = |a: &Node, b: &Node| !a.uses(word) && !b.uses(word);
        for run in parts[first + 1..].chunk_by(are_fixed) {
            let part = Node::concat(run.iter().cloned());
            row.list = if self.is_fixed(&part, Bytes::NO_WHITESPACE) {
                Node::builtin(Builtin::Addsuffix, [part, row.list])
            } else {
                let next = self.column(&part, list)?;
                row.is_marked |= next.is_marked;
                Node::builtin(Builtin::Join, [row.list, next.list])
            };
        }
        if first > 0 {
            let prefix = Node::concat(parts[..first].iter().cloned());
            self.is_fixed(&prefix, Bytes::NO_WHITESPACE).then_some(())?;
            row.list = Node::builtin(Builtin::Addprefix, [prefix, row.list]);
        }
        Some(row)
    }
}

/// `body`, which is pure, with the value of each `let` in the place of its local.
fn without_lets(body: &Node, locals: &mut Locals) -> Option<Node> {
    let mut body = Some(body).filter(|it| it.has_at_most(MAX_SIZE))?.clone();
    let mut fits = true;
    body.rewrite(&mut |node| {
        if let (&Kind::Let { local, .. }, [value, inner], true) =
            (&node.kind, &mut node.operands[..], fits)
        {
            simplify::substitute(inner, local, value, locals);
            *node = inner.take();
            fits = node.has_at_most(MAX_SIZE);
        }
    });
    fits.then_some(body)
}
