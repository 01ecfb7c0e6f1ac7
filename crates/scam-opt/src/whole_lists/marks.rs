//! Values that may be nil, for all the words of a list at once. Each has a `!` in front, which keeps its
//! place in the list. The words themselves must have none.
//!
//! ```text
//! (nth 2 (split "=" w))     a=1 b c=2=3  →  !a _1 !b !c _2 _3  →  !1 ! !2 _3  →  !1 ! !2
//! ```
//!
//! While a word is in pieces, the first has the mark and the others have a `_`.

use scam_ir::{Builtin, LAST_INDEX, Local};

use super::{Mapped, Mapper};
use crate::{
    ir::{Kind, Node},
    shape::{Bytes, leaves_text},
};

/// Skipping a piece takes two passes over the list, so only so many are skipped.
const MAX_SKIPPED: usize = 4;

impl Mapper<'_, '_> {
    /// The values of `body` for the words of `list`, each after a mark.
    pub(super) fn marked(&mut self, body: &Node, list: Local) -> Option<Node> {
        self.shapes.of(body).is(Bytes::PLAIN).then_some(())?;
        Some(match (&body.kind, &body.operands[..]) {
            (Kind::Shaped(_), [value]) => self.marked(value, list)?,
            (Kind::Unpad, [word]) => self.piece(word, list)?,
            (Kind::JoinPieces, [glue, pieces]) if self.is_invariant(glue) => {
                let pieces = self.pieces(Slice::of(pieces)?, list)?;
                Node::builtin(Builtin::Subst, [Node::literal(" _"), glue.clone(), pieces])
            }
            (Kind::Builtin(Builtin::Basename), [path]) => {
                Node::builtin(Builtin::Basename, [self.marked(path, list)?])
            }
            (Kind::Builtin(Builtin::Notdir), [path]) => {
                Node::builtin(Builtin::Notdir, [Node::subst("/", "/!", self.marked(path, list)?)])
            }
            (Kind::Builtin(Builtin::Suffix), [path]) => {
                Node::patsubst("!.!%", "!", Node::addprefix("!", self.suffixes(path, list)?))
            }
            (Kind::Builtin(Builtin::Subst), [from, to, text])
                if self.is_delimiter(from) && self.is_invariant(to) =>
            {
                Node::builtin(Builtin::Subst, [from.clone(), to.clone(), self.marked(text, list)?])
            }
            // A pattern that has more than a `%` does not match a lone mark.
            (Kind::Builtin(Builtin::Patsubst), [from, to, text])
                if leaves_text(from) && self.is_delimiter(from) && self.is_invariant(to) =>
            {
                let [from, to] = [from, to].map(|it| Node::between("!", it.clone(), ""));
                Node::builtin(Builtin::Patsubst, [from, to, self.marked(text, list)?])
            }
            _ => Node::addprefix("!", self.solid(body, list)?),
        })
    }

    /// The values of `body` for the words of `list`, if each is sure to be one word.
    pub(super) fn solid(&mut self, body: &Node, list: Local) -> Option<Node> {
        let mut mapper = Mapper { shapes: self.shapes, word: self.word, proviso: None };
        let words = Mapped::of(list, mapper.shapes);
        let values = mapper.words(body, words)?;
        mapper.proviso.is_none().then_some(values.list)
    }

    /// The values of `body` for the words of `list`, with `default` in the place of nil.
    pub(super) fn or_default(&mut self, body: &Node, default: &[u8], list: Local) -> Option<Node> {
        if let Some([path]) = body.as_builtin(Builtin::Suffix) {
            return Some(Node::patsubst(".!%", default, self.suffixes(path, list)?));
        }
        let filled = Node::patsubst("!", [b"!", default].concat(), self.marked(body, list)?);
        Some(Node::patsubst("!%", "%", filled))
    }

    /// The suffix of each path, or a word that starts with `.!` if it has none.
    fn suffixes(&mut self, path: &Node, list: Local) -> Option<Node> {
        self.shapes.of(path).is(Bytes::PLAIN).then_some(())?;
        let paths = Node::addprefix(".!", Node::subst("/", "/.!", self.solid(path, list)?));
        Some(Node::builtin(Builtin::Suffix, [paths]))
    }

    /// The marked piece that `word` picks.
    fn piece(&mut self, word: &Node, list: Local) -> Option<Node> {
        let slice = match (&word.kind, &word.operands[..]) {
            (Kind::Builtin(Builtin::Firstword), [pieces]) => Slice::of(pieces)?,
            (Kind::Builtin(Builtin::Word), [position, pieces]) => {
                Slice::of(pieces)?.from(position)?
            }
            (Kind::Builtin(Builtin::Lastword), [Node { kind: Kind::Cut, operands }]) => {
                let texts = self.marked(&operands[1], list)?;
                return Some(Node::patsubst("!%!", "", self.cut(&operands[0], "! !", texts)?));
            }
            _ => return None,
        };
        Some(Node::patsubst("_%", "", self.pieces(slice, list)?))
    }

    /// The pieces in `slice` of each word. A word that is left with none has an empty one, which looks the
    /// same to all that is done with it here.
    fn pieces(&mut self, slice: Slice<'_>, list: Local) -> Option<Node> {
        let mut texts = self.marked(slice.text, list)?;
        if slice.drops_last {
            texts = match texts.as_builtin(Builtin::Addprefix) {
                Some(_) => Node::patsubst("%", "!%!", texts.operands.pop()?),
                None => Node::addsuffix("!", texts),
            };
        }
        let mut pieces = self.cut(slice.delimiter, " _", texts)?;
        if slice.drops_last {
            pieces = Node::patsubst("_%!", "", pieces);
        }
        if slice.drops_last && slice.skipped == 0 {
            pieces = Node::patsubst("!%!", "!", pieces);
        }
        for _ in 0..slice.skipped {
            pieces = Node::subst("! _", "!", Node::patsubst("!%", "!", pieces));
        }
        Some(pieces)
    }

    fn cut(&mut self, delimiter: &Node, gap: &str, texts: Node) -> Option<Node> {
        let operands = [delimiter.clone(), Node::literal(gap), texts];
        self.is_delimiter(delimiter).then(|| Node::builtin(Builtin::Subst, operands))
    }

    /// Whether `text` can be looked for in marked values.
    fn is_delimiter(&mut self, text: &Node) -> bool {
        self.is_fixed(text, Bytes::WORD | Bytes::NO_BANG)
    }
}

/// A run of the pieces of a text.
struct Slice<'n> {
    delimiter: &'n Node,
    text: &'n Node,
    skipped: usize,
    drops_last: bool,
}

impl<'n> Slice<'n> {
    fn of(pieces: &'n Node) -> Option<Slice<'n>> {
        match (&pieces.kind, &pieces.operands[..]) {
            (Kind::Cut, [delimiter, text]) => {
                Some(Slice { delimiter, text, skipped: 0, drops_last: false })
            }
            (Kind::Butlast, [all]) => {
                let all = Slice::of(all).filter(|it| !it.drops_last)?;
                Some(Slice { drops_last: true, ..all })
            }
            (Kind::Builtin(Builtin::Wordlist), [position, last, all])
                if last.as_index() == Some(LAST_INDEX) =>
            {
                Slice::of(all)?.from(position)
            }
            _ => None,
        }
    }

    /// The pieces from `position` on.
    fn from(self, position: &Node) -> Option<Slice<'n>> {
        let skipped = self.skipped + position.as_index()?.checked_sub(1)?;
        (skipped <= MAX_SKIPPED).then_some(Slice { skipped, ..self })
    }
}
