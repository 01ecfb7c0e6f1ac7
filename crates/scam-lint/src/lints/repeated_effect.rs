//! `repeated-effect`: a macro evaluates an argument twice, and that argument changes something.

use scam_db::{Code, Diagnostic, Site};
use scam_expand::Origin;
use scam_ir::{Binding, Builtin, Expr, Local};

use crate::linted::Linted;

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let Some(definition) = linted.definition(call.head) else { return };
        let Some(Binding::Macro(template) | Binding::Function { inline: Some(template), .. }) =
            linted.binding(call.head)
        else {
            return;
        };
        // Further arguments all go to the rest parameter.
        let parameters = template.parameters.iter();
        let parameters = parameters.chain(template.parameters.last().into_iter().cycle());
        for (argument, &parameter) in call.arguments.iter().zip(parameters) {
            let count = evaluations(&template.body, parameter);
            if count < 2 || !linted.has_effect(argument) {
                continue;
            }
            let times = if count == 2 { "twice".into() } else { format!("{count} times") };
            let message =
                format!("this argument has an effect, and `{}` may evaluate it {times}", call.head);
            let warning = linted.warning(Code::RepeatedEffect, argument.range, message);
            let warning =
                warnings.push_mut(warning).help("bind its value with `let`, and pass that");
            match &definition.origin {
                Origin::Here { name, .. } => {
                    warning.label(Site::Span(linted.span(*name)), "defined here");
                }
                Origin::Import { module, name } => {
                    warning.label(Site::Export(*module, name.clone()), "defined here");
                }
                Origin::Context => {}
            }
        }
    });
}

/// How often `parameter` is evaluated on the worst path through `expr`. The body of a loop counts
/// once, since its repetition is intended.
fn evaluations(expr: &Expr, parameter: Local) -> usize {
    match expr {
        Expr::Local(local) => usize::from(*local == parameter),
        Expr::Builtin(Builtin::If, operands) if let [test, branches @ ..] = &operands[..] => {
            let worst = branches.iter().map(|it| evaluations(it, parameter)).max();
            evaluations(test, parameter) + worst.unwrap_or(0)
        }
        _ => {
            let mut count = 0;
            expr.for_each_child(|child| count += evaluations(child, parameter));
            count
        }
    }
}
