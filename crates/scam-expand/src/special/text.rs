//! Forms that build strings.

use scam_db::Code;
use scam_ir::{Builtin, Expr};

use crate::{call::Call, expander::Expander};

pub(crate) fn concat(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::concat(ex.exprs(call.arguments))
}

pub(crate) fn spaced(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::spaced(ex.exprs(call.arguments))
}

pub(crate) fn vector(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::vector(ex.exprs(call.arguments))
}

pub(crate) fn print(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    Expr::builtin(Builtin::Info, [concat(ex, call)])
}

pub(crate) fn subst(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let (pairs @ [_, ..], [text]) = call.arguments.as_chunks::<2>() else {
        let problem = format_args!(
            "takes 3, 5, 7 or more arguments in pairs, but is given {}",
            call.arguments.len()
        );
        ex.error_about(Code::ArgumentCount, call.name, call.range, problem)
            .help(format!("write `{}`", call.usage));
        ex.exprs(call.arguments);
        return Expr::nil();
    };
    ex.deeper(pairs.len(), call.range, |ex| {
        pairs.iter().fold(ex.expr(text), |text, [from, to]| {
            Expr::builtin(Builtin::Subst, [ex.expr(from), ex.expr(to), text])
        })
    })
}
