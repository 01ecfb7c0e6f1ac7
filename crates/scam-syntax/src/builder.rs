//! Assembles a green tree.
//!
//! rowan's own builder looks up every token and node in hash tables, to share equal ones, and that is
//! half the cost of parsing. Remembering one recent token for each slot of a small table shares
//! nearly as much.

use rowan::{GreenNode, GreenToken, NodeOrToken, SyntaxKind};

const SLOTS: usize = 256;

pub(crate) struct Builder {
    /// Each open node, with where its children start.
    parents: Vec<(SyntaxKind, usize)>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    recent: Vec<Option<GreenToken>>,
}

impl Builder {
    pub(crate) fn new() -> Builder {
        Builder { parents: Vec::new(), children: Vec::new(), recent: vec![None; SLOTS] }
    }

    #[inline]
    pub(crate) fn token(&mut self, kind: SyntaxKind, text: &str) {
        let slot = &mut self.recent[slot(text.as_bytes())];
        // Most tokens are one byte, for which a call of `memcmp` costs more than the rest of this.
        let has_text = |other: &str| match (other.as_bytes(), text.as_bytes()) {
            ([a], [b]) => a == b,
            (a, b) => a == b,
        };
        slot.take_if(|token| token.kind() != kind || !has_text(token.text()));
        self.children.push(slot.get_or_insert_with(|| GreenToken::new(kind, text)).clone().into());
    }

    pub(crate) fn start_node(&mut self, kind: SyntaxKind) {
        self.parents.push((kind, self.children.len()));
    }

    pub(crate) fn finish_node(&mut self) {
        let (kind, start) = self.parents.pop().expect("a node is open");
        let node = GreenNode::new(kind, self.children.drain(start..));
        self.children.push(node.into());
    }

    pub(crate) fn finish(mut self) -> GreenNode {
        self.children.pop().and_then(NodeOrToken::into_node).expect("the root is finished")
    }
}

fn slot(text: &[u8]) -> usize {
    let byte = |it: Option<&u8>| it.copied().map_or(0, usize::from);
    (byte(text.first()) * 31 + byte(text.last()) * 7 + text.len() * 13) % SLOTS
}
