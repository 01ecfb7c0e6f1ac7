//! Replaces calls by the bodies of their functions. A call costs Make as much as three builtins, and
//! hides the shapes of its values.
//!
//! ```text
//! (select-vec (lambda (x) (filter p x)) v)  →  (strip (foreach (w v) (if (filter p (promote w)) w)))
//! ```
//!
//! This file inlines the library and `lambda`s, which assumes nothing of the program. The program's own
//! functions are in [`program`].

mod formats;
mod frames;
mod higher_order;
pub(crate) mod program;
mod tables;
mod walks;

use scam_ir::{Builtin, Item, Local, SLOTS, runtime};

use crate::{
    ir::{Function, Kind, Locals, Node},
    library::Library,
    simplify,
};

/// The most nodes that a function of the library may have to be inlined. Longer text has a cost, since
/// Make reads the text of a branch even when it does not take it.
const MAX_LIBRARY_SIZE: usize = 30;
/// A function of at most this many nodes is inlined anywhere, even if an argument must be kept in a
/// variable.
const TINY: usize = 10;
/// A literal that is longer than this is not copied into callers.
const MAX_LITERAL_BYTES: usize = 200;

/// Brings `code` to normal form: simple, and with the library inlined.
pub(crate) fn normalize(code: &mut Node, library: &Library<'_>, locals: &mut Locals) {
    // A function that is bound to a name has to reach its use first.
    let binds_function = |node: &Node| {
        matches!(node.kind, Kind::Let { .. })
            && matches!(node.operands[0].kind, Kind::Lambda(_) | Kind::Function(_))
    };
    if code.any(&binds_function) {
        simplify::run(code, locals);
    }
    Inliner { library, locals }.run(code, false);
}

/// Whether the function of the library that `function` defines is worth offering to callers.
pub(crate) fn is_worth_offering(function: &Function) -> bool {
    let needs_hidden_function = |node: &Node| matches!(node.kind, Kind::Let { .. } | Kind::Scan(_));
    let body = &function.body;
    body.has_at_most(MAX_LIBRARY_SIZE)
        && !body.observes_frame()
        && !body.any(&|node| cannot_move(node) || needs_hidden_function(node))
        && !body.any(&|node| node.calls(&function.global))
}

/// Whether `node` keeps its function from being copied elsewhere.
fn cannot_move(node: &Node) -> bool {
    match &node.kind {
        // Equal closures must have equal text, and each copy would get a name of its own.
        Kind::Lambda(_) => true,
        Kind::Require(_) | Kind::Placeholder(_) => true,
        // Beside a process, a call costs nothing.
        Kind::Builtin(Builtin::Shell) => true,
        Kind::Literal(text) => text.len() > MAX_LITERAL_BYTES,
        _ => false,
    }
}

pub(crate) struct Inliner<'i, 'a> {
    pub(crate) library: &'i Library<'a>,
    pub(crate) locals: &'i mut Locals,
}

impl Inliner<'_, '_> {
    /// `is_hot` says whether `node` stands in a loop, where longer text is worth less work.
    pub(crate) fn run(&mut self, node: &mut Node, is_hot: bool) {
        for index in 0..node.operands.len() {
            let is_hot = is_hot || (node.repeats(index) && !node.is_lambda());
            self.run(&mut node.operands[index], is_hot);
        }
        self.step(node, is_hot);
    }

    /// The body of the library's function in the place of `call`, if that is cheaper. On success, the
    /// arguments are moved out of the call.
    pub(crate) fn expand(&mut self, call: &mut Node, is_hot: bool) -> Option<Node> {
        let function = self.library.inlinable(call.callee()?)?;
        if call.operands.len() > function.slots.len() {
            return None;
        }
        // What costs nothing to move goes in first, as it may leave less of the body.
        let Function { slots, mut body, .. } = function.copy(self.locals);
        let (nil, mut kept, mut has_function) = (Node::nil(), Vec::new(), false);
        for (index, slot) in slots.into_iter().enumerate() {
            let argument = call.operands.get(index).unwrap_or(&nil);
            let is_function = matches!(argument.kind, Kind::Lambda(_) | Kind::Function(_))
                && is_only_called(slot, &body);
            has_function |= is_function;
            match is_function || argument.is_trivial() {
                true => simplify::substitute(&mut body, slot, argument, self.locals),
                false => kept.push((slot, index)),
            }
        }
        let bindings = kept.iter().map(|&(slot, index)| (slot, &call.operands[index]));
        let pays = match simplify::bindings_left(bindings, &body) {
            _ if has_function => true,
            0 => true,
            1 => is_hot || body.has_at_most(TINY),
            _ => false,
        };
        if !pays {
            return None;
        }
        self.run(&mut body, is_hot);
        let (slots, values) =
            kept.into_iter().map(|(slot, index)| (slot, call.operands[index].take())).unzip();
        Some(self.bind(slots, values, body))
    }

    /// Inlines at `node`, whose operands are in normal form.
    fn step(&mut self, node: &mut Node, is_hot: bool) {
        let replacement = match &node.kind {
            Kind::Apply => self.apply(node, is_hot),
            // These wait for `specialize`.
            Kind::Library(routine) if routine.says_more_than_its_body() => {
                self.known_call(node, is_hot)
            }
            Kind::Library(_) | Kind::Call(_) => self.expand(node, is_hot),
            _ => None,
        };
        if let Some(replacement) = replacement {
            *node = replacement;
        }
        simplify::step(node, self.locals);
    }

    /// Makes a direct call of a function value that is in view.
    fn apply(&mut self, node: &mut Node, is_hot: bool) -> Option<Node> {
        let (function, slots) = node.operands.split_last_mut()?;
        match &function.kind {
            // The value of `and` tells how many arguments it has from the name that it is called by.
            Kind::Function(global) if global.name() != runtime::AND => {
                let mut call =
                    self.library.call(global.clone(), slots.iter_mut().map(Node::take).collect());
                self.step(&mut call, is_hot);
                Some(call)
            }
            Kind::Lambda(parameters) if slots.len() <= parameters.len() => {
                let parameters = parameters.to_vec();
                frames::detach(&mut function.operands[0], &parameters, None).then_some(())?;
                let body = function.operands.pop()?;
                Some(self.bind(parameters, slots.iter_mut().map(Node::take).collect(), body))
            }
            _ => None,
        }
    }

    fn known_call(&mut self, call: &mut Node, is_hot: bool) -> Option<Node> {
        match call.item()? {
            Item::Append if call.operands.len() < SLOTS => {
                Some(Node::strip(Node::spaced(call.take_operands())))
            }
            Item::Sprintf => self.format(call),
            Item::Printf => self.format(call).map(|text| Node::builtin(Builtin::Info, [text])),
            item @ (Item::Foldl | Item::Foldr) => self.fold(call, item == Item::Foldr, is_hot),
            item @ (Item::Any | Item::All) => self.search(call, item == Item::All),
            _ => None,
        }
    }

    /// `body`, which is in normal form, with `slots` bound to `values` or else to nil.
    fn bind(&mut self, slots: Vec<Local>, mut values: Vec<Node>, body: Node) -> Node {
        values.resize_with(slots.len(), Node::nil);
        let mut bound = body;
        for (slot, value) in slots.into_iter().zip(values).rev() {
            bound = simplify::stepped(Node::bind(slot, value, bound), self.locals);
        }
        bound
    }
}

/// Whether `local` stands in one place in `body`, as the function of a call.
fn is_only_called(local: Local, body: &Node) -> bool {
    let is_call = |node: &Node| {
        node.kind == Kind::Apply && node.operands.last().is_some_and(|it| it.is_local(local))
    };
    body.count(|node| node.is_local(local)) == 1 && body.any(&is_call)
}
