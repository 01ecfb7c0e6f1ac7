//! Top-level statements, which become makefile lines.

use scam_ir::{Assign, Expr, Flavor, Lambda, runtime};

use crate::{
    Condition, Kind,
    expr::require,
    generator::Generator,
    quote::{self, Commas},
};

impl Generator<'_> {
    pub(crate) fn statement(&mut self, statement: &Expr) {
        match statement {
            Expr::Literal(_) => {}
            Expr::Block(items) => items.iter().for_each(|item| self.statement(item)),
            // The linker puts bundled code in place before the program starts.
            Expr::Require(route) if self.source.is_bundled => _ = self.route(route),
            Expr::Require(route) => {
                let index = self.route(route);
                self.item.kind = Kind::Require(index);
                require(index, &mut self.lines);
                self.lines.push(b'\n');
                self.commit(Condition::Always);
            }
            Expr::Assign(it) if it.result.is_nil() => self.definition(it, statement),
            _ => {
                self.line(statement);
                self.commit(match statement {
                    Expr::Call(it, _) if it.is_bundled() && it.name() == runtime::ADD_TAGS => {
                        Condition::Used(runtime::TAGS.into())
                    }
                    _ => Condition::Always,
                });
            }
        }
    }

    fn definition(&mut self, assign: &Assign, statement: &Expr) {
        let (global, index) = (&assign.global, self.index(&assign.global));
        let mut condition = match self.source.is_bundled && global.is_bundled() {
            true => Condition::Used(global.name().clone()),
            false => Condition::Always,
        };
        match (assign.flavor, &assign.value) {
            (Flavor::Function, Expr::Lambda(lambda)) => {
                if !self.source.is_bundled && self.plain_form(assign, lambda) {
                    condition = Condition::TextRead(global.make_name(), false);
                }
                self.function(assign, lambda);
            }
            (Flavor::Function, _) => {
                self.item.kind = Kind::Variable(index);
                self.line(statement);
            }
            (Flavor::Data, value) => {
                let (name, text) = (self.name(global), self.text(value));
                quote::simple_assignment(&name, &text, &mut self.lines);
                self.lines.push(b'\n');
                let is_constant = !self.lines.contains(&b'$');
                self.item.kind =
                    if is_constant { Kind::Constant(index) } else { Kind::Variable(index) };
            }
        }
        self.commit(condition);
    }

    fn function(&mut self, assign: &Assign, lambda: &Lambda) {
        self.item.kind = Kind::Function(self.index(&assign.global));
        self.note_assignment(assign);
        let (name, text) = (self.name(&assign.global), self.function_text(lambda));
        quote::function_definition(&name, &text, &mut self.lines);
    }

    /// If a function that loops would need no runtime were it to recurse instead, adds it in that
    /// form.
    fn plain_form(&mut self, assign: &Assign, lambda: &Lambda) -> bool {
        let Expr::Loop(it) = &lambda.body else { return false };
        let mut body = it.body.clone();
        body.rewrite(&mut |expr| {
            if let Expr::Continue(slots) = expr {
                *expr = Expr::Call(it.function.clone(), std::mem::take(slots));
            }
        });
        self.function(assign, &Lambda { slots: lambda.slots.clone(), body });
        let is_plain = !self.needs_support();
        match is_plain {
            true => self.commit(Condition::TextRead(assign.global.make_name(), true)),
            false => self.discard(),
        }
        is_plain
    }

    /// A line that is only an expansion must come to nothing.
    fn line(&mut self, statement: &Expr) {
        let mut text = Vec::new();
        self.for_effect(std::slice::from_ref(statement), Commas::AreText, &mut text);
        quote::one_line(&text, &mut self.lines);
        self.lines.push(b'\n');
    }
}
