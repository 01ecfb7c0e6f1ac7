//! Forms that bind names for the length of a body, and assignment.

use scam_db::Code;
use scam_ir::{Arity, Expr};
use scam_syntax::{Form, TextRange};

use crate::{
    LocalKind,
    call::Call,
    expander::Expander,
    target::{Binder, Parameters, Target},
    unwinding,
};

pub(crate) fn lambda(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let [list, body @ ..] = call.arguments else {
        return ex.malformed(call, call.range, "needs a list of parameters");
    };
    let Some(parameters) = list.list() else {
        return ex.malformed(call, list.range, "needs a list of parameters");
    };
    let parameters = ex.parameters(parameters);
    function(ex, Binder { form: call.range, after: list.range }, &parameters, body)
}

pub(super) fn function(
    ex: &mut Expander<'_>,
    binder: Binder,
    parameters: &Parameters,
    body: &[Form],
) -> Expr {
    ex.function(parameters.arity, |ex, locals| {
        let values = parameters.targets.iter().zip(locals).collect();
        ex.with_values(binder, LocalKind::Parameter, values, |ex| ex.block(binder.form, body))
    })
}

pub(crate) fn let_values(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(Bindings { list, pairs, body }) = bindings(ex, call) else { return Expr::nil() };
    let values: Vec<_> = pairs.iter().map(|(_, value)| (ex.fresh(), ex.expr(value))).collect();
    let targets = pairs.iter().zip(&values).map(|((target, _), (local, _))| (target, *local));
    let binder = Binder { form: call.range, after: list };
    let body = ex.with_values(binder, LocalKind::Variable, targets.collect(), |ex| {
        ex.block(call.range, body)
    });
    Expr::bind(values, body, false)
}

pub(crate) fn let_macros(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(Bindings { pairs, body, .. }) = bindings(ex, call) else { return Expr::nil() };
    ex.scoped(call.range, |ex| {
        for (target, value) in &pairs {
            let template = ex.template(Arity::default(), |ex, _| ex.expr(value));
            let binder = Binder { form: call.range, after: value.range };
            ex.define_lazily(binder, target, template.body, false);
        }
        ex.block(call.range, body)
    })
}

pub(crate) fn let_global(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(Bindings { pairs, body, .. }) = bindings(ex, call) else { return Expr::nil() };
    // Each step is for one pair: the local that holds a value to be destructured, and the
    // assignments to make.
    let mut steps = Vec::new();
    for (target, value) in &pairs {
        let (held, value) = hold_for(ex, target, value);
        let mut swaps = Vec::new();
        for (symbol, part) in ex.project(target, value) {
            let Some(place) = ex.place_named(&symbol.name, symbol.range) else { continue };
            match place.make_name() {
                Some(name) => swaps.push((place, name, part)),
                None => {
                    let problem = "is not a global variable";
                    ex.error_about(Code::NotAGlobal, &symbol.name, symbol.range, problem);
                }
            }
        }
        steps.push((held, swaps));
    }
    let depth = steps.iter().map(|(_, swaps)| 2 * swaps.len() + 1).sum();
    ex.deeper(depth, call.range, |ex| {
        steps.into_iter().rfold(ex.block(call.range, body), |body, (held, swaps)| {
            let body = swaps.into_iter().rfold(body, |body, (place, name, value)| {
                unwinding::rebind(&place, name, value, body)
            });
            Expr::bind(held, body, true)
        })
    })
}

pub(crate) fn set(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if !ex.check_count(call, Arity { required: 2, optional: 1, rest: false }) {
        return Expr::nil();
    }
    let name = &call.arguments[0];
    let Some(symbol) = name.symbol() else {
        return ex.malformed(call, name.range, "needs the name of a global");
    };
    let place = ex.place_named(symbol, name.range);
    let value = ex.expr(&call.arguments[1]);
    let result = call.arguments.get(2).map_or_else(Expr::nil, |it| ex.expr(it));
    match (place, ex.choice(symbol, None, name.range)) {
        (Some(place), Some(choice)) => choice.assign(ex, &place, value, result),
        (Some(place), None) => place.assign(value, result),
        (None, _) => Expr::nil(),
    }
}

/// Arranges for `value` to be evaluated once however many parts `target` takes of it.
pub(super) fn hold(
    ex: &mut Expander<'_>,
    target: &Target,
    value: Expr,
) -> (Vec<(scam_ir::Local, Expr)>, Expr) {
    if let Target::Name(_) = target {
        return (Vec::new(), value);
    }
    let local = ex.fresh();
    (vec![(local, value)], Expr::Local(local))
}

fn hold_for(
    ex: &mut Expander<'_>,
    target: &Target,
    value: &Form,
) -> (Vec<(scam_ir::Local, Expr)>, Expr) {
    let value = ex.expr(value);
    hold(ex, target, value)
}

/// The parts of a `let` of any kind.
pub(super) struct Bindings<'f> {
    pub(super) list: TextRange,
    pub(super) pairs: Vec<(Target, &'f Form)>,
    pub(super) body: &'f [Form],
}

pub(super) fn bindings<'f>(ex: &mut Expander<'_>, call: Call<'f>) -> Option<Bindings<'f>> {
    let items = call.arguments.first().and_then(Form::list);
    let Some(items) = items.filter(|it| !it.is_empty() || ex.dialect.allows_empty_forms) else {
        ex.malformed(call, call.range, "needs a list of bindings");
        return None;
    };
    let mut pairs = Vec::with_capacity(items.len());
    for item in items {
        let Some([target, value]) = item.list() else {
            ex.malformed(call, item.range, "has a binding that is not `(NAME VALUE)`");
            return None;
        };
        pairs.push((ex.target(target), value));
    }
    Some(Bindings { list: call.arguments[0].range, pairs, body: &call.arguments[1..] })
}
