//! `missing-key`: a key is looked up in a dictionary whose keys are known, and is not among them.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix};
use scam_ir::Takes;
use scam_modules::closest;
use scam_syntax::{Form, FormKind};

use crate::{forms::Call, linted::Linted, values::Values};

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    let mut tested = FxHashSet::default();
    linted.for_each_call(|call| match (linted.keyword(call), call.arguments) {
        (Some("and" | "if" | "or" | "unless" | "when"), [test, ..]) => {
            _ = tested.insert(test.range)
        }
        (Some("cond"), clauses) => {
            tested.extend(clauses.iter().filter_map(|it| Some(Call::of(it)?.head.range)))
        }
        (Some("let" | "let&"), [bindings, ..]) => {
            for binding in bindings.list().unwrap_or_default() {
                let Some([Form { kind: FormKind::Dictionary(pairs), .. }, dictionary]) =
                    binding.list()
                else {
                    continue;
                };
                for (key, _) in pairs {
                    let name = key
                        .symbol()
                        .filter(|it| !it.starts_with(['=', '.']))
                        .map(|it| it.as_bytes());
                    let name = name.or(key.literal());
                    warnings.extend(
                        name.and_then(|name| missing(linted, values, key, name, dictionary)),
                    );
                }
            }
        }
        // A third operand is a default.
        (None, [_, _]) if linted.library_name(call.head).is_some() => {
            let [(key, Takes::Key), (dictionary, Takes::Dictionary)] = values.needs(call)[..]
            else {
                return;
            };
            let name = values.of(key).constant;
            let warning = name.and_then(|name| missing(linted, values, key, &name, dictionary));
            // A test may ask for a setting that somebody is to add, unless that is a misspelling.
            warnings
                .extend(warning.filter(|it| !tested.contains(&call.range) || !it.fixes.is_empty()));
        }
        _ => {}
    });
}

fn missing(
    linted: &Linted<'_>,
    values: &Values<'_>,
    key: &Form,
    name: &[u8],
    dictionary: &Form,
) -> Option<Diagnostic> {
    let keys = values
        .of(dictionary)
        .keys
        .filter(|keys| !keys.is_empty() && keys.iter().all(|it| it != name))?;
    let keys: Vec<_> = keys.iter().map(|it| String::from_utf8_lossy(it)).collect();
    let name = String::from_utf8_lossy(name);
    let message = format!("the dictionary has no key `{name}`, so this gives nil");
    let mut warning = linted.warning(Code::MissingKey, key.range, message);
    match closest(&name, keys.iter().map(|it| &**it)) {
        Some(other) => {
            let text = if key.symbol().is_some() && linted.definition(key).is_none() {
                other.to_owned()
            } else {
                format!("{other:?}")
            };
            warning
                .help(format!("did you mean `{other}`?"))
                .fix(Fix::guess(format!("Write `{other}`"), [(key.range, text)]))
        }
        None => warning.help(format!("its keys are `{}`", keys.join("`, `"))),
    };
    Some(warning)
}
