//! Loops in bounded stack, for a language that has only recursion and `foreach`.
//!
//! A *round* is the body of the function. To go on, it leaves the next arguments in the variables
//! `^1`, `^2`, ... and gives nothing. To stop, it leaves the result in `^1` and gives something. That
//! is the last thing that it does, so loops inside it may use the same variables.
//!
//! So `$(or ROUND,ROUND,...)` runs rounds until one stops. A tree of such `or`s, and then a taller
//! one, gives any number of rounds at logarithmic depth.

use scam_ir::{Builtin, Expr, Loop};

use crate::{
    Role,
    frame::{slot, under_name},
    generator::{Generator, Hidden},
    quote::{self, Commas},
};

/// Both the rounds that a node of the tree runs, and its children.
const FAN_OUT: usize = 8;

/// The hidden functions that end a round of the current loop.
pub(crate) struct Rounds {
    next: Vec<u8>,
    stop: Vec<u8>,
}

impl Generator<'_> {
    pub(crate) fn trampoline(&mut self, it: &Loop, out: &mut Vec<u8>) {
        let slots = 1..=usize::from(it.width);
        let saved: String = slots.clone().map(|index| format!(",$(^{index})")).collect();
        let save: String =
            slots.clone().map(|index| format!("$(eval ^{index} := $${index})")).collect();
        let (next, stop) =
            (self.hide(Role::Loop, save.as_bytes()), self.hide(Role::Loop, b"$(eval ^1 := $$1)."));
        let [round, tree, forest] =
            [Role::Round, Role::Loop, Role::Loop].map(|it| self.reserve_hidden(it));

        let again = call(&round.name(), saved.as_bytes());
        let subtrees = subtrees(tree);
        self.define_hidden(tree, &any([vec![again.clone(); FAN_OUT], vec![subtrees]].concat()));
        self.define_hidden(
            forest,
            &any([call(&tree.name(), b",$1"), call(&forest.name(), b",.$1")]),
        );

        let mut given = Vec::new();
        for index in slots {
            given.push(b',');
            slot(index, &mut given);
        }
        let rounds = any([call(&round.name(), &given), again, call(&forest.name(), b",")]);
        let text = [b"$(if ", &rounds[..], b",$(^1))"].concat();

        self.rounds = Some(Rounds { next, stop: stop.clone() });
        let mut body = self.round_text(&it.body);
        if !self.source.is_bundled {
            let name = self.name(&it.function);
            if it.body.observes_frame() {
                body = under_name(&name, &body);
            }
            // If the function has been replaced meanwhile, a call of it must reach the new one.
            let own = self.hide(Role::Loop, &text);
            let replaced =
                [b"$(subst <$(value ", &own[..], b")>,,<$(value ", &name, b")>)"].concat();
            let slots: Vec<_> = (1..=it.width).map(|index| Expr::Variable(state(index))).collect();
            let result = self.text(&Expr::Call(it.function.clone(), slots));
            let leave = call(&stop, &[b",", &result[..]].concat());
            body = any([body, [b"$(if ", &replaced[..], b",", &leave, b")"].concat()]);
        }
        self.define_hidden(round, &body);
        out.extend(text);
    }

    fn round_text(&mut self, expr: &Expr) -> Vec<u8> {
        let mut text = Vec::new();
        self.round(expr, &mut text);
        text
    }

    /// An expression in tail position.
    fn round(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        if !expr.any(&|it| matches!(it, Expr::Continue(_))) {
            return self.end_round(|it| &it.stop, std::slice::from_ref(expr), out);
        }
        match expr {
            Expr::Continue(slots) => self.end_round(|it| &it.next, slots, out),
            Expr::Let(it) => self.lifted_let(it, Generator::round_text, out),
            Expr::Each(it) => self.each(it, Generator::round, out),
            Expr::Block(items) if let [effects @ .., last] = &items[..] => {
                self.for_effect(effects, Commas::Separate, out);
                self.round(last, out);
            }
            Expr::Builtin(Builtin::If, operands)
                if let [test, then, otherwise @ ..] = &operands[..] =>
            {
                self.branch(test, then, otherwise.first().unwrap_or(&Expr::nil()), out);
            }
            Expr::Builtin(Builtin::And, operands) if let [tests @ .., last] = &operands[..] => {
                let test = Expr::builtin(Builtin::And, [tests, &[Expr::literal("1")]].concat());
                self.branch(&test, last, &Expr::nil(), out);
            }
            Expr::Builtin(Builtin::Or, operands) if let [first @ .., last] = &operands[..] => {
                out.extend_from_slice(b"$(or ");
                if !first.is_empty() {
                    let stop_if_true = self.hide(Role::Loop, b"$(if $1,$(eval ^1 := $$1).)");
                    out.extend([b"$(call ", &stop_if_true[..]].concat());
                    self.argument(&Expr::builtin(Builtin::Or, first), out);
                    out.push(b')');
                }
                out.push(b',');
                self.round(last, out);
                out.push(b')');
            }
            // `Continue` stands nowhere else.
            _ => quote::literal(b".", Commas::AreText, false, out),
        }
    }

    fn branch(&mut self, test: &Expr, then: &Expr, otherwise: &Expr, out: &mut Vec<u8>) {
        out.extend_from_slice(b"$(if ");
        self.condition(test, out);
        for branch in [then, otherwise] {
            out.push(b',');
            self.round(branch, out);
        }
        out.push(b')');
    }

    fn end_round(
        &mut self,
        function: fn(&Rounds) -> &Vec<u8>,
        arguments: &[Expr],
        out: &mut Vec<u8>,
    ) {
        out.extend_from_slice(b"$(call ");
        out.extend(self.rounds.iter().flat_map(function));
        arguments.iter().for_each(|argument| self.argument(argument, out));
        out.push(b')');
    }
}

fn subtrees(tree: Hidden) -> Vec<u8> {
    let subtree = call(&tree.name(), b",$(1:.%=%)");
    [b"$(if $1,", &any(vec![subtree; FAN_OUT])[..], b")"].concat()
}

fn state(index: u8) -> scam_ir::Global {
    scam_ir::runtime::global(&format!("^{index}"))
}

/// Each argument in `arguments` has a comma before it.
fn call(function: &[u8], arguments: &[u8]) -> Vec<u8> {
    [b"$(call ", function, arguments, b")"].concat()
}

fn any(operands: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    [b"$(or ", &bstr::join(",", operands)[..], b")"].concat()
}
