//! `let` and folds, which keep their values in global variables where they can.

use scam_ir::{Builtin, Expr, Fold, Global, Let, Local, runtime};

use crate::{
    Role,
    frame::{Place, in_this_frame},
    generator::Generator,
    hold::{self, Leaves},
    quote::{self, Commas},
};

/// The most nodes that a value may have if it is to be held in a global variable. The value is
/// assigned by `eval`, which reads its text several times.
const MAX_HELD: usize = 40;

/// With more locals than this, one call binds them about as fast as their assignments.
const MAX_HELD_LOCALS: usize = 4;

/// A function that writes the body of a `let`: as a value, as the end of a loop's round, or as the
/// next value of a fold's accumulator.
pub(crate) type Body<'b, 'a> = &'b dyn Fn(&mut Generator<'a>, &Expr, Commas, &mut Vec<u8>);

impl<'a> Generator<'a> {
    pub(crate) fn bind(&mut self, it: &Let, body: Body<'_, 'a>, commas: Commas, out: &mut Vec<u8>) {
        if it.bindings.is_empty() {
            return self.aside(Role::General, &it.body, body, out);
        }
        if !self.can_hold(it) {
            return self.lifted_let(it, body, out);
        }
        for (local, value) in &it.bindings {
            let register = self.register(self.placement.held + 1);
            self.store(&register, value, out);
            self.placement.held += 1;
            self.placement.places.insert(*local, Place::Global(register));
        }
        body(self, &it.body, commas, out);
        self.placement.held -= it.bindings.len();
    }

    pub(crate) fn fold(&mut self, it: &Fold, out: &mut Vec<u8>) {
        let register = self.register(0);
        let list = |this: &mut Self, out: &mut Vec<u8>| {
            this.argument(&it.list, out);
            this.store(&register, &it.initial, out);
        };
        let step = |this: &mut Self, out: &mut Vec<u8>| {
            let accumulate: Body<'_, 'a> =
                &|this, body, _, out| this.accumulate(it.accumulator, body, out);
            if hold::survive(&[it.accumulator], [&it.body], this.leaves()) {
                this.placement.places.insert(it.accumulator, Place::Global(register.clone()));
                return accumulate(this, &it.body, Commas::AreText, out);
            }
            let bindings = vec![(it.accumulator, Expr::Variable(register.clone()))];
            this.lifted_let(
                &Let { bindings, body: it.body.clone(), keeps_frame: true },
                accumulate,
                out,
            );
        };
        out.extend_from_slice(b"$(if ");
        self.bind_word(it.word, None, list, step, out);
        out.extend_from_slice(b",)");
        self.expr(&Expr::Variable(register), Commas::AreText, out);
    }

    /// Writes code that makes `expr` the value of the accumulator, and expands to nothing.
    fn accumulate(&mut self, accumulator: Local, expr: &Expr, out: &mut Vec<u8>) {
        let register = self.register(0);
        let is_in_place =
            self.placement.places.get(&accumulator) == Some(&Place::Global(register.clone()));
        match expr {
            Expr::Local(local) if *local == accumulator && is_in_place => {}
            Expr::Builtin(Builtin::If, operands) if let [test, then, otherwise] = &operands[..] => {
                let branch = |this: &mut Self, expr: &Expr, out: &mut Vec<u8>| {
                    this.accumulate(accumulator, expr, out)
                };
                self.branch(test, [then, otherwise], branch, out);
            }
            Expr::Let(it) => {
                self.bind(
                    it,
                    &|this, body, _, out| this.accumulate(accumulator, body, out),
                    Commas::AreText,
                    out,
                );
            }
            _ => self.store(&register, expr, out),
        }
    }

    /// Writes an `if`, with `write` writing each branch. A branch must have no bare comma.
    pub(crate) fn branch(
        &mut self,
        test: &Expr,
        branches: [&Expr; 2],
        write: impl Fn(&mut Self, &Expr, &mut Vec<u8>),
        out: &mut Vec<u8>,
    ) {
        out.extend_from_slice(b"$(if ");
        self.condition(test, out);
        for branch in branches {
            out.push(b',');
            write(self, branch, out);
        }
        out.push(b')');
    }

    /// Moves `expr` to a hidden function, and writes code that expands that in the current frame.
    /// Make refuses a plain reference to a variable that it is expanding already, so code that
    /// could come back here is expanded through `$(call if,...)` instead.
    pub(crate) fn aside(&mut self, role: Role, expr: &Expr, body: Body<'_, 'a>, out: &mut Vec<u8>) {
        let mut text = Vec::new();
        body(self, expr, Commas::AreText, &mut text);
        let name = self.hide(role, &text);
        match hold::runs_other_code(expr, self.leaves()) {
            true => out.extend(in_this_frame(&name)),
            false => out.extend([b"$(", &name[..], b")"].concat()),
        }
    }

    fn can_hold(&self, it: &Let) -> bool {
        let fits = |value: &Expr| value.has_at_most(MAX_HELD) && !hold::has_eval(value);
        let locals: Vec<Local> = it.bindings.iter().map(|(local, _)| *local).collect();
        let later = it.bindings.iter().skip(1).map(|(_, value)| value);
        self.source.is_optimized
            && !self.placement.is_in_eval
            && it.bindings.len() <= MAX_HELD_LOCALS
            && it.bindings.iter().all(|(_, value)| fits(value))
            // Make text in the body of a `let` that is in the source may count on finding the
            // values in `$1` and so on.
            && (it.keeps_frame || !self.rarities.spells_arguments || !it.body.any(&Expr::spells_argument))
            && hold::survive(&locals, later.chain([&it.body]), self.leaves())
    }

    /// The global variable with this index, for holding a local or an accumulator. The library has
    /// a separate set of them, so most calls of the library leave the program's alone.
    fn register(&self, index: usize) -> Global {
        let mut name = vec![b'^', if self.source.is_bundled { b'w' } else { b'v' }];
        quote::number(index, &mut name);
        runtime::global(&String::from_utf8_lossy(&name))
    }

    fn leaves(&self) -> Leaves<'a> {
        Some(self.leaves).filter(|_| !self.source.is_bundled)
    }
}
