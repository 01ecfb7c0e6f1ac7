//! Loops that run in place: in the frame of their function, with no call for a round.
//!
//! A parameter that no round changes stays in its slot, and the others move to the variables `^a1`,
//! `^a2`, ... All such loops share those variables. That is safe because the optimiser asks for this
//! kind of loop only if its rounds run none of the program's other code. For the same reason, the
//! function cannot be replaced while the loop runs, so one check of that is enough.

use scam_ir::{Builtin, Expr, Global, Local, Loop, Replacer, Rounds, runtime};

use crate::{
    Role,
    frame::Place,
    generator::{Generator, Hidden},
};

/// A parameter that some round changes.
#[derive(Clone, Copy)]
pub(crate) struct Changing {
    /// The position of the parameter, counting from 0.
    index: usize,
    local: Local,
}

impl Changing {
    fn variable(self) -> Global {
        runtime::global(&format!("^a{}", self.index + 1))
    }

    /// The variable for the parameter's next value, while other values still need its old one.
    fn spare(self) -> Global {
        runtime::global(&format!("^b{}", self.index + 1))
    }
}

impl Generator<'_> {
    pub(crate) fn loop_in_place(&mut self, it: &Loop, out: &mut Vec<u8>) {
        let parameters = self.placement.parameters();
        let mut text = Vec::new();
        let changing = changing(&parameters, &it.body);
        for parameter in &changing {
            self.store(&parameter.variable(), &Expr::Local(parameter.local), &mut text);
            self.placement.places.insert(parameter.local, Place::Global(parameter.variable()));
        }
        self.looping.in_place = Some(changing);

        let own_text = (it.replacer == Replacer::Anything).then(|| self.reserve_hidden(Role::Loop));
        let slots = parameters.into_iter().map(Expr::Local).collect();
        text.extend(format!("$(if $(foreach {},", runtime::ROUND).bytes());
        self.name_of_round(it, &mut text);
        text.extend(format!(",$(or $($({})),", runtime::ROUND).bytes());
        self.unless_replaced(&it.function, slots, own_text.map(Hidden::name), b"", &mut text);
        self.argument(&Expr::Variable(runtime::global(runtime::REPEAT)), &mut text);
        text.extend_from_slice(b")),$(^1))");
        if let Some(own_text) = own_text {
            self.define_hidden(own_text, &text);
        }
        out.extend(text);
    }

    /// Defines the loop's round, and writes its name. A guard that holds throughout the loop chooses
    /// between two rounds.
    fn name_of_round(&mut self, it: &Loop, out: &mut Vec<u8>) {
        let define = |this: &mut Self, body: &Expr, out: &mut Vec<u8>| {
            let (role, body) =
                body.as_aside().map_or((Role::Round, body), |it| (Role::General, it));
            let mut text = Vec::new();
            this.round(body, &mut text);
            out.extend(this.hide(role, &text));
        };
        match &it.body {
            Expr::Builtin(Builtin::If, operands)
                if let (Rounds::InPlaceWithOneTest, [test, general, fast]) =
                    (it.rounds, &operands[..]) =>
            {
                self.branch(test, [general, fast], define, out);
            }
            body => define(self, body, out),
        }
    }

    /// Writes code that makes `slots` the values of the parameters.
    pub(crate) fn go_on_in_place(
        &mut self,
        changing: &[Changing],
        slots: &[Expr],
        out: &mut Vec<u8>,
    ) {
        let nil = Expr::nil();
        let with_value = |it: &Changing| (*it, slots.get(it.index).unwrap_or(&nil));
        let mut pending: Vec<_> = changing.iter().map(with_value).collect();
        pending.retain(|(it, value)| **value != Expr::Local(it.local));
        let may_reorder = pending.iter().all(|(_, value)| can_move(value));
        let mut waiting = Vec::new();
        while !pending.is_empty() {
            let is_free = |&at: &usize| {
                let is_use = |expr: &Expr| *expr == Expr::Local(pending[at].0.local);
                pending.iter().enumerate().all(|(other, (_, it))| other == at || !it.any(&is_use))
            };
            let free = (0..if may_reorder { pending.len() } else { 1 }).find(is_free);
            let (parameter, value) = pending.remove(free.unwrap_or(0));
            let target = if free.is_some() { parameter.variable() } else { parameter.spare() };
            self.store(&target, value, out);
            waiting.extend(free.is_none().then_some(parameter));
        }
        for parameter in waiting {
            self.store(&parameter.variable(), &Expr::Variable(parameter.spare()), out);
        }
    }
}

fn changing(parameters: &[Local], body: &Expr) -> Vec<Changing> {
    let changes = |&Changing { index, local }: &Changing| {
        let keeps = |slots: &[Expr]| slots.get(index) == Some(&Expr::Local(local));
        body.any(&|it| matches!(it, Expr::Continue(_, slots) if !keeps(slots)))
    };
    let all = parameters.iter().enumerate().map(|(index, &local)| Changing { index, local });
    all.filter(changes).collect()
}

/// Whether it makes no difference if `value` is evaluated before or after another such value.
fn can_move(value: &Expr) -> bool {
    !value.any(&|it| match it {
        // Such a loop calls only library functions that run none of the program's code.
        Expr::Call(..) | Expr::Variable(_) => false,
        // A fold may overwrite the variables that hold the locals of a `let`.
        _ => matches!(it, Expr::Fold(_)) || !it.is_pure_node(),
    })
}
