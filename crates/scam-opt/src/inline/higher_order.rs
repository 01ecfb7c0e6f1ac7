//! Turns a fold or a search with a known function into a [`Scan`], so that no function value is made or
//! called.
//!
//! ```text
//! (foldl f z v)  →  (Scan w in v, a = z: (Advance (f a (promote w))), then a)
//! (any? f v)     →  (Scan w in v: (if (f (promote w)) (Stop 1) (Advance)), then nil)
//! ```

use scam_ir::Item;

use super::Inliner;
use crate::{
    ir::{Kind, Node, Scan},
    simplify::stepped,
};

impl Inliner<'_, '_> {
    pub(super) fn fold(&mut self, call: &mut Node, from_right: bool, is_hot: bool) -> Option<Node> {
        let [function, initial, vector] = &mut call.operands[..] else { return None };
        let (accumulator, word) = (self.locals.fresh(), self.locals.fresh());
        let mut arguments = [Node::local(accumulator), Node::decode(Node::local(word))];
        arguments.rotate_left(usize::from(from_right));
        let step = Node::advance([self.apply_known(function, arguments.into())?]);
        let step = stepped(step, self.locals);

        let mut list = vector.take();
        if from_right {
            list = self.library.call_item(Item::Reverse, [list]);
            self.step(&mut list, is_hot);
        }
        // A scan evaluates its list first, but the call evaluated its initial value first.
        let first = self.locals.fresh();
        let fold = Node::fold(accumulator, word, [list, Node::local(first), step]);
        let fold = stepped(fold, self.locals);
        Some(Node::bind(first, initial.take(), fold))
    }

    /// Code for `any?`, or for `all?`, which looks for an element that fails.
    pub(super) fn search(&mut self, call: &mut Node, is_all: bool) -> Option<Node> {
        let [function, vector] = &mut call.operands[..] else { return None };
        let word = self.locals.fresh();
        let test = self.apply_known(function, vec![Node::decode(Node::local(word))])?;
        let mut ways = [Node::new(Kind::Stop, [Node::literal("1")]), Node::advance([])];
        ways.rotate_left(usize::from(is_all));
        let [then, otherwise] = ways;
        let step = stepped(Node::branch(test, then, otherwise), self.locals);

        let scan = Scan { word, next: None, state: Vec::new(), output: None };
        let search = Node::new(Kind::Scan(Box::new(scan)), [vector.take(), step, Node::nil()]);
        let search = stepped(search, self.locals);
        Some(if is_all { Node::not(search) } else { search })
    }

    /// The call of `function` in a loop, if that can be made directly. If not, `function` is unchanged.
    fn apply_known(&mut self, function: &mut Node, mut arguments: Vec<Node>) -> Option<Node> {
        arguments.push(function.take());
        let mut call = Node::new(Kind::Apply, arguments);
        let Some(mut direct) = self.apply(&mut call, true) else {
            *function = call.operands.pop()?;
            return None;
        };
        self.run(&mut direct, true);
        Some(direct)
    }
}
