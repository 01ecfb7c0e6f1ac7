//! The words in which a session lists its names.

use scam_ir::Binding;
use scam_syntax::{Edition, Form, FormKind, Prefix, TextRange};

pub(crate) fn kind(binding: &Binding) -> &'static str {
    match binding {
        Binding::Variable { .. } => "variable",
        Binding::Function { .. } => "function",
        Binding::SymbolMacro(_) => "symbol macro",
        Binding::Macro(_) => "compound macro",
        Binding::Constructor(_) => "constructor",
        Binding::ExecutableMacro { .. } => "executable macro",
    }
}

/// The parameters and body of the macro that the form at `range` defines.
pub(super) fn macro_text(forms: &[Form], range: TextRange, edition: Edition) -> Option<String> {
    let [_, defined, rest @ ..] = forms.iter().find(|form| form.range == range)?.list()? else {
        return None;
    };
    let FormKind::Prefixed(Prefix::Quasiquote, defined) = &defined.kind else { return None };
    let show = |forms: &[Form]| {
        forms.iter().map(|it| source_text(it, edition)).collect::<Vec<_>>().join(" ")
    };
    let flags =
        rest.iter().take_while(|it| it.symbol().is_some_and(|name| name.starts_with('&'))).count();
    let body = show(&rest[flags..]);
    Some(match defined.list() {
        Some([_, parameters @ ..]) => format!(": ({}) -> {body}", show(parameters)),
        _ => format!(": {body}"),
    })
}

/// Edition 1 reads `[x]` as `(vector x)`, and shows it so.
fn source_text(form: &Form, edition: Edition) -> String {
    let all = |items: &[Form]| items.iter().map(|it| source_text(it, edition)).collect::<Vec<_>>();
    match &form.kind {
        FormKind::Vector(items) if edition == Edition::One => {
            format!("({})", [vec!["vector".into()], all(items)].concat().join(" "))
        }
        FormKind::List(items) => format!("({})", all(items).join(" ")),
        FormKind::Prefixed(prefix, inner) => {
            format!("{}{}", prefix.as_str(), source_text(inner, edition))
        }
        _ => form.to_string(),
    }
}
