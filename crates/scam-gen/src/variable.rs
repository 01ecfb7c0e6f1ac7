//! References to variables whose names are computed.

use scam_ir::{Builtin, Each, Expr, Global, SLOTS, Space, word::is_whitespace};

use crate::{
    Role,
    frame::{Place, slot, under_name},
    generator::Generator,
    quote::{self, Commas},
};

impl Generator<'_> {
    pub(crate) fn variable(&mut self, name: &Expr, out: &mut Vec<u8>) {
        if let Some(&[digit @ b'0'..=b'9']) = name.as_literal() {
            return out.extend([b'$', digit]);
        }
        out.extend_from_slice(b"$(");
        let start = out.len();
        self.operand(name, Commas::AreText, out);
        // Make could take a name with a blank in it for a function call, and a parenthesis could
        // end the reference early.
        let mut as_written = out[start..].iter().take_while(|&&byte| byte != b'$');
        if as_written.any(|&byte| is_whitespace(byte) || byte == b'(') {
            quote::shield(start, out);
        }
        out.push(b')');
    }

    /// Writes an [`Expr::VariableIn`]. Text without a `$` cannot tell where it is expanded, so the
    /// frame is made only for other text.
    pub(crate) fn variable_in(
        &mut self,
        function: Option<&Global>,
        slots: &[Expr],
        name: &Expr,
        out: &mut Vec<u8>,
    ) {
        if !(can_repeat(name) && slots.iter().all(can_skip)) {
            return self.expand_in_frame(function, slots, name, out);
        }
        let text = Expr::builtin(Builtin::Value, [name.clone()]);
        let mut needs_frame = Expr::builtin(Builtin::Findstring, [Expr::literal("$"), text]);
        if name.may_be_argument_name() {
            let digits = Expr::literal("0123456789");
            let is_argument = Expr::builtin(Builtin::Findstring, [name.clone(), digits]);
            needs_frame = Expr::Concat(vec![needs_frame, is_argument]);
        }
        out.extend_from_slice(b"$(if ");
        self.condition(&needs_frame, out);
        out.push(b',');
        self.expand_in_frame(function, slots, name, out);
        out.push(b',');
        self.variable(name, out);
        out.push(b')');
    }

    /// Writes `each` with its word in `$1`, and gives true, if that is all the frame that the variables in
    /// its body need. They then cost no more than they would in a function that was not inlined.
    pub(crate) fn each_as_frame(
        &mut self,
        each: &Each,
        write_body: fn(&mut Self, &Expr, &mut Vec<u8>),
        out: &mut Vec<u8>,
    ) -> bool {
        let Some(function) = function_of_word(each) else { return false };
        let mut slots = self.placement.places.iter().filter(|(_, it)| matches!(it, Place::Slot(_)));
        let hides_nothing = match (slots.next(), slots.next()) {
            (Some((&only, Place::Slot(1))), None) => !each.body.any(&|it| *it == Expr::Local(only)),
            _ => false,
        };
        if !hides_nothing || (function.is_some() && each.list.observes_frame()) {
            return false;
        }
        let mut each = Each { visible_as: Some("1".into()), ..each.clone() };
        each.body.rewrite(&mut |expr| {
            if let Expr::VariableIn(_, operands) = expr {
                *expr = Expr::Builtin(Builtin::Variable, operands.split_off(1));
            }
        });
        let mut text = Vec::new();
        self.each(&each, write_body, &mut text);
        match function {
            Some(function) => out.extend(under_name(&self.name(function), &text)),
            None => out.extend(text),
        }
        true
    }

    /// Writes a call that has `slots` as its arguments, and `name` after all that a function can have.
    fn expand_in_frame(
        &mut self,
        function: Option<&Global>,
        slots: &[Expr],
        name: &Expr,
        out: &mut Vec<u8>,
    ) {
        let mut text = b"$(".to_vec();
        slot(SLOTS + 1, &mut text);
        text.push(b')');
        if let Some(function) = function {
            text = under_name(&self.name(function), &text);
        }
        out.extend_from_slice(b"$(call ");
        out.extend(self.hide(Role::General, &text));
        slots.iter().for_each(|it| self.argument(it, out));
        out.extend(std::iter::repeat_n(b',', SLOTS - slots.len()));
        self.argument(name, out);
        out.push(b')');
    }
}

/// If each variable in the body of `each` belongs to one function whose only argument is the loop's word,
/// the name of that function. Nothing else in the body may read `$1` or bind it.
fn function_of_word(each: &Each) -> Option<Option<&Global>> {
    let mut owner = None;
    let mut fits = each.visible_as.is_none();
    each.body.walk(&mut |expr| match expr {
        Expr::VariableIn(function, operands) => {
            fits &= matches!(&operands[..], [word, _] if *word == Expr::Local(each.word));
            fits &= *owner.get_or_insert(function.as_ref()) == function.as_ref();
        }
        Expr::Let(_) | Expr::Lambda(_) | Expr::Apply(..) | Expr::Each(_) | Expr::Fold(_) => {
            fits = false
        }
        Expr::Continue(..) => fits = false,
        Expr::Call(_, slots) => fits &= !slots.is_empty(),
        _ => {}
    });
    owner.filter(|_| fits && !each.body.observes_frame())
}

/// Whether `name` is cheap to evaluate again, and is no substitution reference, whose text `value`
/// would not find.
fn can_repeat(name: &Expr) -> bool {
    !name.any(&|part| match part {
        Expr::Literal(text) => text.contains(&b':'),
        _ => !matches!(part, Expr::Concat(_) | Expr::Local(_)),
    })
}

/// Whether nothing can tell if `value` is evaluated.
fn can_skip(value: &Expr) -> bool {
    !value.any(&|part| match part {
        Expr::Variable(global) => global.space() != Space::Quoted && !global.is_bundled(),
        _ => !part.is_pure_node(),
    })
}
