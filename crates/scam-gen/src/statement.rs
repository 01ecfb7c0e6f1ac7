//! Top-level statements, which become makefile lines.

use scam_ir::{Assign, Expr, Flavor, Lambda, Versions, runtime};

use crate::{
    Condition, Kind, Role, Version,
    expr::require,
    frame::in_this_frame,
    generator::Generator,
    quote::{self, Commas},
};

impl Generator<'_> {
    pub(crate) fn versions(&mut self, versions: &Versions) {
        let Versions { fast, general, checked, traced, has_fallback, plain } = versions;
        if [general, checked, traced, plain].iter().all(|it| it.is_none()) {
            return self.statement(fast);
        }
        let has_plain =
            plain.as_ref().is_some_and(|it| self.version(it, false) && !self.needs_support());
        // The linker finds a version for tracers right after the fast one.
        let others = [
            (Version::Checked, checked.as_ref()),
            (Version::Fast, Some(fast)),
            (Version::Traced, traced.as_ref()),
            (Version::Relay, has_fallback.then_some(fast)),
            (Version::General, general.as_ref()),
        ];
        let others = others.into_iter().filter_map(|(version, code)| Some((version, code?)));
        let all = others
            .clone()
            .map(|(version, _)| version)
            .chain(has_plain.then_some(Version::Plain))
            .collect();
        match has_plain {
            true => self.commit(Condition::Version { version: Version::Plain, all }),
            false => self.discard(),
        }
        for (version, statement) in others {
            let is_function = match version {
                Version::Relay => self.relay(statement),
                Version::Checked => self.version(statement, *has_fallback),
                Version::Fast => self.version(statement, *has_fallback && traced.is_none()),
                _ => self.version(statement, false),
            };
            if is_function {
                self.commit(Condition::Version { version, all });
            }
        }
    }

    /// Generates one version of a function. Only functions have versions, so this gives false for
    /// any other statement.
    fn version(&mut self, statement: &Expr, has_fallback: bool) -> bool {
        let Some((assign, lambda)) = statement.as_function() else { return false };
        let Some([test, fallback, fast]) = statement.fallback().filter(|_| has_fallback) else {
            self.function(assign, lambda, |this| this.text(&lambda.body));
            return true;
        };
        self.function(assign, lambda, |this| {
            let mut text = b"$(if ".to_vec();
            this.condition(test, &mut text);
            text.push(b',');
            this.aside(Role::Fallback, fallback, &Generator::expr, &mut text);
            text.push(b',');
            this.expr(fast, Commas::AreText, &mut text);
            text.push(b')');
            text
        });
        true
    }

    /// Generates the [`Version::Relay`] of a function.
    fn relay(&mut self, statement: &Expr) -> bool {
        let Some((assign, lambda)) = statement.as_function() else { return false };
        let text = in_this_frame(&self.hidden_of(Role::Fallback, &assign.global));
        self.function(assign, lambda, |_| text);
        true
    }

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
        let condition = match self.source.is_bundled && global.is_bundled() {
            true => Condition::Used(global.name().clone()),
            false => Condition::Always,
        };
        match (assign.flavor, &assign.value) {
            (Flavor::Function, Expr::Lambda(lambda)) => {
                self.function(assign, lambda, |this| this.text(&lambda.body))
            }
            (Flavor::Function, _) => {
                self.item.kind = Kind::Variable(index);
                self.line(statement);
            }
            (Flavor::Data, value) => {
                self.note_assignment(assign);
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

    fn function(
        &mut self,
        assign: &Assign,
        lambda: &Lambda,
        body: impl FnOnce(&mut Self) -> Vec<u8>,
    ) {
        self.item.kind = Kind::Function(self.index(&assign.global));
        self.note_assignment(assign);
        let (name, text) = (self.name(&assign.global), self.function_text(lambda, body));
        quote::function_definition(&name, &text, &mut self.lines);
    }

    /// Writes `statement` on a line of its own, and discards its value: a makefile line that is
    /// only an expansion must expand to nothing.
    fn line(&mut self, statement: &Expr) {
        let mut text = Vec::new();
        self.for_effect(std::slice::from_ref(statement), Commas::AreText, &mut text);
        quote::one_line(&text, &mut self.lines);
        self.lines.push(b'\n');
    }
}
