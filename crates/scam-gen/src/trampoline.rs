//! Loops in bounded stack, for a language that has only recursion and `foreach`.
//!
//! A *round* is one run of the function's body. To go on, a round leaves the next arguments in the
//! variables `^1`, `^2`, ... and gives nothing. To stop, it leaves the result in `^1` and gives
//! something. Those assignments are the last thing that a round does, so loops inside it may use
//! the same variables. The runtime's `loop` repeats rounds until one stops.

use scam_ir::{Builtin, Expr, Global, Loop, Replacer, Rounds, runtime};

use crate::{
    Role,
    frame::{Place, slot, under_name},
    generator::Generator,
    hold,
    in_place::Changing,
    quote::{self, Commas},
};

/// What the code that ends a round needs to know of the current loop.
#[derive(Default)]
pub(crate) struct Looping {
    width: u8,
    /// If the loop runs in place, the parameters that some round changes.
    pub(crate) in_place: Option<Vec<Changing>>,
    /// Whether some round leads to the round of another function, so that each has to say which is
    /// next.
    is_mutual: bool,
}

impl Generator<'_> {
    pub(crate) fn trampoline(&mut self, it: &Loop, out: &mut Vec<u8>) {
        if it.rounds != Rounds::Called {
            return self.loop_in_place(it, out);
        }
        let is_mutual =
            it.body.any(&|expr| matches!(expr, Expr::Continue(next, _) if *next != it.function));
        self.looping = Looping { width: it.width, in_place: None, is_mutual };
        let round = self.reserve_hidden(Role::Round);
        // The first round gets as many arguments as the widest does.
        self.item.may_lack_arguments |= usize::from(it.width) > self.placement.parameters().len();

        let mut text = [b"$(if $(or $(call ", &round.name()[..]].concat();
        for index in 1..=usize::from(it.width) {
            text.push(b',');
            slot(index, &mut text);
        }
        text.extend_from_slice(b"),$(call ");
        self.mention(&self.of_width(runtime::LOOP), &mut text);
        text.push(b',');
        match is_mutual {
            true => self.mention(&self.of_width(runtime::DISPATCH), &mut text),
            false => text.extend(round.name()),
        }
        text.extend_from_slice(b",)),$(^1))");

        let mut body = Vec::new();
        self.round(&it.body, &mut body);
        if !self.source.is_bundled {
            if it.body.observes_frame() {
                body = under_name(&self.name(&it.function), &body);
            }
            let own_text =
                (it.replacer == Replacer::Anything).then(|| self.hide(Role::Loop, &text));
            if !is_mutual {
                body.splice(..0, *b"$(or ");
                body.push(b',');
                self.unless_replaced(&it.function, self.next_slots(), own_text, b"", &mut body);
                body.push(b')');
            }
        }
        self.define_hidden(round, &body);
        out.extend(text);
    }

    /// Writes an expression in tail position, as code that either stops the loop or goes on.
    pub(crate) fn round(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        if !expr.any(&|it| matches!(it, Expr::Continue(..))) {
            return self.stop(expr, out);
        }
        match expr {
            Expr::Continue(_, slots) if let Some(changing) = self.looping.in_place.clone() => {
                self.go_on_in_place(&changing, slots, out)
            }
            Expr::Continue(function, slots) => self.go_on(function, slots, out),
            Expr::Let(it) => {
                self.bind(it, &|this, body, _, out| this.round(body, out), Commas::AreText, out)
            }
            Expr::Each(it) => self.each(it, Generator::round, out),
            Expr::Block(items) if let [effects @ .., last] = &items[..] => {
                self.for_effect(effects, Commas::Separate, out);
                self.round(last, out);
            }
            Expr::Builtin(Builtin::If, operands)
                if let [test, then, otherwise @ ..] = &operands[..] =>
            {
                self.branch(
                    test,
                    [then, otherwise.first().unwrap_or(&Expr::nil())],
                    Generator::round,
                    out,
                );
            }
            Expr::Builtin(Builtin::And, operands) if let [tests @ .., last] = &operands[..] => {
                let test = Expr::builtin(Builtin::And, [tests, &[Expr::literal("1")]].concat());
                self.branch(&test, [last, &Expr::nil()], Generator::round, out);
            }
            Expr::Builtin(Builtin::Or, operands) if let [first @ .., last] = &operands[..] => {
                let value = match first {
                    [] => Expr::nil(),
                    [only] => only.clone(),
                    _ => Expr::builtin(Builtin::Or, first),
                };
                self.store(&state(1), &value, out);
                out.extend_from_slice(b"$(if $(^1),.,");
                self.round(last, out);
                out.push(b')');
            }
            // This arm is never reached: a `Continue` stands only in the forms above.
            _ => quote::literal(b".", Commas::AreText, false, out),
        }
    }

    fn stop(&mut self, result: &Expr, out: &mut Vec<u8>) {
        self.store(&state(1), result, out);
        out.push(b'.');
    }

    fn go_on(&mut self, function: &Global, slots: &[Expr], out: &mut Vec<u8>) {
        match self.order_of_stores(slots) {
            Some(order) => {
                for index in order {
                    self.store(&state(index + 1), slots.get(index).unwrap_or(&Expr::nil()), out);
                }
            }
            None => {
                let unused =
                    std::iter::repeat_n(Expr::nil(), usize::from(self.looping.width) - slots.len());
                let slots = slots.iter().cloned().chain(unused).collect();
                self.expr(&Expr::Call(self.of_width(runtime::NEXT), slots), Commas::AreText, out);
            }
        }
        if self.looping.is_mutual {
            let [round, own_text] =
                [Role::Round, Role::Loop].map(|role| self.hidden_of(role, function));
            let choose =
                [b"$(eval ", runtime::NEXT_ROUND.as_bytes(), b" := ", &round, b")"].concat();
            self.unless_replaced(function, self.next_slots(), Some(own_text), &choose, out);
        }
    }

    /// An order in which the next round's arguments can be assigned one by one, if there is one. A
    /// call could run a loop of its own, which would overwrite them, so at most one argument may
    /// hold a call, and that argument goes first.
    fn order_of_stores(&self, slots: &[Expr]) -> Option<Vec<usize>> {
        let mut calling = (0..slots.len()).filter(|&it| hold::runs_other_code(&slots[it], None));
        let (first, second) = (calling.next().unwrap_or(0), calling.next());
        let is_held = |it: &Expr| matches!(it, Expr::Local(local) if matches!(self.placement.places.get(local), Some(Place::Global(_))));
        let can_wait = |it: &Expr| it.is_pure() && !it.any(&is_held);
        let others = (0..usize::from(self.looping.width)).filter(|&it| it != first);
        (second.is_none()
            && slots[..first].iter().all(can_wait)
            && !slots.iter().any(hold::has_eval))
        .then(|| std::iter::once(first).chain(others).collect())
    }

    /// Writes code that stops the loop with an ordinary call of `function` on `slots` if that has
    /// been replaced meanwhile, so that the call reaches the new definition. If not, the code expands
    /// `otherwise`. The hidden function `own_text` has the text that `function` was defined with. Without
    /// one, the code looks only for a tracer.
    pub(crate) fn unless_replaced(
        &mut self,
        function: &Global,
        slots: Vec<Expr>,
        own_text: Option<Vec<u8>>,
        otherwise: &[u8],
        out: &mut Vec<u8>,
    ) {
        let text = [b"$(value ", &self.name(function)[..], b")"].concat();
        let mut call = Vec::new();
        self.stop(&Expr::Call(function.clone(), slots), &mut call);
        out.extend(match own_text {
            Some(own) => {
                [b"$(if $(subst <$(value ", &own[..], b")>,,<", &text, b">),", &call].concat()
            }
            // The text of a loop ends with its result, which that of a tracer does not have.
            None => [b"$(if $(findstring (^1),", &text[..], b"),,", &call].concat(),
        });
        out.extend((!otherwise.is_empty()).then_some(b','));
        out.extend_from_slice(otherwise);
        out.push(b')');
    }

    /// The arguments that a round has left for the next.
    fn next_slots(&self) -> Vec<Expr> {
        (1..=usize::from(self.looping.width)).map(|index| Expr::Variable(state(index))).collect()
    }

    fn of_width(&self, name: &str) -> Global {
        runtime::global(&format!("{name}/{}", self.looping.width))
    }
}

fn state(index: usize) -> Global {
    runtime::global(&format!("^{index}"))
}
