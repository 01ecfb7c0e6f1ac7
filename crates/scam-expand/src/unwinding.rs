//! Code that reports rebound and exported variables to `try`, which cannot find them out after a
//! failure.
//!
//! Each report is behind a test of a variable that only `try` sets, so other code pays little.

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Template};
use scam_syntax::TextRange;

use crate::{expander::Expander, place::Place};

/// The runtime's log of rebound variables and its two functions, defined in `runtime/undo.scm`.
const UNDO_LOG: &str = "^undo-log";
const SAVE: &str = "^save-variable";
const FORGET: &str = "^forget-variable";
/// A function that only the child Make of `try` has. It notes the exports in a text, and returns
/// the text.
const ON_EVAL: &str = "^on-eval";

/// Gives `place`, whose Make variable is `name`, this `value` while `body` runs, or until it fails.
pub(crate) fn rebind(place: &Place, name: Expr, value: Expr, body: Expr) -> Expr {
    let if_trying = |report| Expr::branch(is_set(UNDO_LOG), report, Expr::nil());
    let saved = Expr::concat([if_trying(Expr::call_runtime(SAVE, [name])), place.read()]);
    let body = Expr::concat([body, if_trying(Expr::call_runtime(FORGET, []))]);
    // The inner assignment gives the old value, which the outer restores after the body.
    place.assign(place.assign(value, saved), body)
}

impl Expander<'_> {
    /// Makes each `eval` that may export a variable show its text to `try`, since `make -p` does
    /// not list exports. Most modules never have the word `export`, and are left as they are.
    pub(crate) fn report_exports(&mut self, statements: &mut [Expr]) {
        if self.bundled_prefix.is_some() || !self.source.text.contains("export") {
            return;
        }
        let spelled: usize = statements.iter().map(count_exports).sum();
        let mut evaluated = 0;
        for statement in &*statements {
            statement.walk(&mut |expr| {
                if let Expr::Builtin(Builtin::Eval, _) = expr {
                    evaluated += count_exports(expr);
                }
            });
        }
        // An `export` in a literal outside any `eval` could reach each `eval` whose text is
        // computed.
        let is_loose = spelled > evaluated;
        for statement in statements {
            statement.rewrite(&mut |expr| {
                if let Expr::Builtin(Builtin::Eval, operands) = expr
                    && let [text] = &mut operands[..]
                    && (count_exports(text) > 0 || (is_loose && text.as_literal().is_none()))
                {
                    let (arity, parameters) = Default::default();
                    let template = Template { arity, parameters, body: text.take() };
                    let copy = self.instantiate(&template, &[], TextRange::default());
                    let shown = Expr::call_runtime(ON_EVAL, [copy]);
                    *text = Expr::branch(is_set(ON_EVAL), shown, template.body);
                }
            });
        }
    }
}

/// The number of literals in `expr` that have a line which starts with `export` or `unexport`.
fn count_exports(expr: &Expr) -> usize {
    let is_export = |line: &[u8]| {
        let mut words = line.fields_with(|it| it.is_ascii_whitespace());
        matches!(words.find(|&it| it != b"override"), Some(b"export" | b"unexport"))
    };
    let mut count = 0;
    expr.walk(&mut |it| {
        count += usize::from(it.as_literal().is_some_and(|it| it.lines().any(is_export)))
    });
    count
}

fn is_set(variable: &str) -> Expr {
    Expr::builtin(Builtin::Value, [Expr::literal(variable)])
}
