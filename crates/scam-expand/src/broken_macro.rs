//! Edition 1 lets a macro have errors in its body, as long as it is never used.
//!
//! Bodies are expanded where they are defined, so such errors become warnings there. The body is
//! replaced by a stub, which is stored in interfaces and objects like any other body.

use scam_db::Code;
use scam_ir::{Builtin, Expr, Template};
use scam_syntax::TextRange;

use crate::expander::Expander;

/// The stub of a broken macro is `(error MESSAGE)`, with a message that starts with this text.
const PREFIX: &str = "this macro cannot be used, because its body has an error: ";

impl Expander<'_> {
    /// The macro that `expand` makes. In edition 1, if `expand` reports an error, the macro's body
    /// is the stub instead.
    pub(crate) fn deferring_errors(
        &mut self,
        expand: impl FnOnce(&mut Self) -> Template,
    ) -> Template {
        let known = self.diagnostics.len();
        let mut template = expand(self);
        if self.dialect.checks_unused_macros || self.bundled_prefix.is_some() {
            return template;
        }
        for error in self.diagnostics[known..].iter_mut().rev().filter(|it| can_wait(it.code)) {
            error.code = Code::BrokenMacro;
            let message = format!("{PREFIX}{}", error.message.trim_start_matches(PREFIX));
            template.body = Expr::builtin(Builtin::Error, [Expr::literal(message)]);
        }
        template
    }

    /// Reports the use at `range` if the macro's body is the stub, and says whether it is.
    pub(crate) fn refuse_broken_macro(&mut self, template: &Template, range: TextRange) -> bool {
        let Expr::Builtin(Builtin::Error, operands) = &template.body else { return false };
        let message = operands.first().and_then(Expr::as_literal);
        let Some(message) = message.filter(|it| it.starts_with(PREFIX.as_bytes())) else {
            return false;
        };
        self.error(Code::MacroFailed, range, String::from_utf8_lossy(message));
        true
    }
}

/// Whether an error with this code can wait until the macro is used. Errors about the text itself,
/// modules or limits cannot, since they concern the whole file.
fn can_wait(code: Code) -> bool {
    use Code::*;
    matches!(
        code,
        UndefinedName | NotAValue | NotAGlobal | ArgumentCount | MalformedForm | MacroFailed
    )
}
