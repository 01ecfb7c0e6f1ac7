//! Ways to look at forms that need no knowledge of what their names mean.

use scam_syntax::{Form, FormKind, TextRange};

/// The edits that put `opening` before `range`, and `closing` after it.
pub(crate) fn wrap<T>(range: TextRange, opening: T, closing: T) -> [(TextRange, T); 2] {
    [(TextRange::empty(range.start()), opening), (TextRange::empty(range.end()), closing)]
}

/// A list that is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Call<'f> {
    pub(crate) range: TextRange,
    pub(crate) head: &'f Form,
    pub(crate) arguments: &'f [Form],
}

impl<'f> Call<'f> {
    pub(crate) fn of(form: &'f Form) -> Option<Call<'f>> {
        let (head, arguments) = form.list()?.split_first()?;
        Some(Call { range: form.range, head, arguments })
    }

    pub(crate) fn is(self, name: &str) -> bool {
        self.head.symbol().is_some_and(|it| it == name)
    }
}

/// The form at `range`, among `forms` or inside one.
pub(crate) fn form_at(forms: &[Form], range: TextRange) -> Option<&Form> {
    let form = forms.get(forms.partition_point(|it| it.range.end() <= range.start()))?;
    match &form.kind {
        _ if form.range == range => Some(form),
        FormKind::List(items) | FormKind::Vector(items) => form_at(items, range),
        _ => children(form).into_iter().find_map(|it| form_at(std::slice::from_ref(it), range)),
    }
}

/// Visits `forms` and all the forms inside them, whether they are code or data.
pub(crate) fn for_each_form<'f>(forms: &'f [Form], visit: &mut impl FnMut(&'f Form)) {
    let mut pending: Vec<&Form> = forms.iter().collect();
    while let Some(form) = pending.pop() {
        visit(form);
        pending.extend(children(form));
    }
}

/// Whether code may read the arguments of its function by other means than their names.
pub(crate) fn reads_frame(body: &[Form]) -> bool {
    let mut found = false;
    for_each_form(body, &mut |form| {
        found |= form.symbol().is_some_and(|name| {
            ["*args*", "eval", "native-eval", "native-var"].contains(&name.as_str())
        });
        found |= Call::of(form).is_some_and(|call| {
            // Called by name, `if` expands its arguments once more, in this frame.
            if call.is("call") || call.is("native-call") {
                return call.arguments.first().and_then(Form::literal) == Some(b"if");
            }
            let is_slot =
                |it: &Form| it.literal().is_none_or(|it| it.iter().all(u8::is_ascii_digit));
            (call.is("value") || call.is("native-value")) && call.arguments.iter().all(is_slot)
        });
    });
    found
}

pub(crate) fn children(form: &Form) -> Vec<&Form> {
    match &form.kind {
        FormKind::List(items) | FormKind::Vector(items) => items.iter().collect(),
        FormKind::Dictionary(pairs) => pairs.iter().flat_map(|(key, value)| [key, value]).collect(),
        FormKind::Prefixed(_, inner) => vec![inner],
        FormKind::Symbol(_) | FormKind::Literal(_) | FormKind::Error => Vec::new(),
    }
}
