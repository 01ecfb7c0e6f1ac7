//! Top-level statements, which become makefile lines.

use scam_ir::{Assign, Expr, Flavor, Lambda, runtime};

use crate::{
    Condition,
    generator::Generator,
    quote::{self, Commas},
};

impl Generator {
    pub(crate) fn statement(&mut self, statement: &Expr) {
        match statement {
            Expr::Literal(_) => {}
            Expr::Block(items) => items.iter().for_each(|item| self.statement(item)),
            // The linker puts bundled code in place before the program starts.
            Expr::Require(route) if self.is_bundled => _ = self.route(route),
            Expr::Assign(it) if it.result.is_nil() => self.definition(it, statement),
            _ => {
                self.line(statement);
                self.commit(match statement {
                    Expr::Call(global, _) if global.name() == runtime::ADD_TAGS => {
                        Condition::Used(runtime::TAGS.into())
                    }
                    _ => Condition::Always,
                });
            }
        }
    }

    fn definition(&mut self, assign: &Assign, statement: &Expr) {
        let name = assign.global.name();
        let mut condition = match self.is_bundled && assign.global.is_bundled() {
            true => Condition::Used(name.clone()),
            false => Condition::Always,
        };
        match (assign.flavor, &assign.value) {
            (Flavor::Function, Expr::Lambda(lambda)) => {
                self.owner = name.clone();
                if !self.is_bundled && self.plain_form(lambda) {
                    condition = Condition::TextRead(name.clone(), false);
                }
                let text = self.function_text(lambda);
                quote::function_definition(name.as_bytes(), &text, &mut self.item.lines);
                self.owner = Default::default();
            }
            (Flavor::Function, _) => self.line(statement),
            (Flavor::Data, value) => {
                let text = self.text(value);
                self.note_use(name);
                quote::simple_assignment(name.as_bytes(), &text, &mut self.item.lines);
                self.item.lines.push(b'\n');
            }
        }
        self.commit(condition);
    }

    /// If a function that loops would need no runtime were it to recurse instead, adds it in that
    /// form.
    fn plain_form(&mut self, lambda: &Lambda) -> bool {
        let Expr::Loop(it) = &lambda.body else { return false };
        let mut body = it.body.clone();
        body.rewrite(&mut |expr| {
            if let Expr::Continue(slots) = expr {
                *expr = Expr::Call(it.function.clone(), std::mem::take(slots));
            }
        });
        let text = self.function_text(&Lambda { slots: lambda.slots.clone(), body });
        let is_plain = self.item.uses.is_empty() && self.item.hidden.is_empty();
        if is_plain {
            quote::function_definition(self.owner.as_bytes(), &text, &mut self.item.lines);
        }
        // An item without lines is dropped.
        self.commit(Condition::TextRead(self.owner.clone(), true));
        is_plain
    }

    /// A line that is only an expansion must come to nothing.
    fn line(&mut self, statement: &Expr) {
        let mut text = Vec::new();
        self.for_effect(std::slice::from_ref(statement), Commas::AreText, &mut text);
        quote::one_line(&text, &mut self.item.lines);
        self.item.lines.push(b'\n');
    }
}
