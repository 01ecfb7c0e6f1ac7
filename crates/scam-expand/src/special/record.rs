//! `data` and `case`.

use std::sync::Arc;

use scam_db::Code;
use scam_ir::{Arity, Binding, Constructor, Expr, Local, Member, Structure, runtime, word};
use scam_syntax::{Form, FormKind, original_bytes};

use super::{first_match, flags};
use crate::{
    LocalKind, Meaning,
    call::{Call, Resolved},
    executable::unmarked,
    expander::Expander,
    target::{Binder, Symbol},
};

pub(crate) fn data(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(type_name) = call.arguments.first().and_then(Form::symbol) else {
        return ex.malformed(call, call.range, "needs the name of a type");
    };
    let (flags, constructors) = flags(ex, &call.arguments[1..]);
    // Two packages may each have a type of one name.
    let type_name = match ex.module.package(ex.db) {
        Some(package) => format!("{}/{}", package.label(ex.db), unmarked(type_name)),
        None => unmarked(type_name).to_owned(),
    };
    let mut tags = Vec::with_capacity(constructors.len());
    for (position, form) in constructors.iter().enumerate() {
        let Some([Form { kind: FormKind::Symbol(name), range }, rest @ ..]) = form.list() else {
            ex.malformed(call, form.range, "has a constructor that is not a name and members");
            continue;
        };
        let (tag, members) = match rest {
            [Form { kind: FormKind::Literal(tag), range }, members @ ..] => {
                if word::words(tag).ne([&tag[..]]) {
                    ex.malformed(call, *range, "has a tag that is not one word");
                }
                (tag.clone(), members)
            }
            _ => (original_bytes(&format!("!:{type_name}{position}")).into(), rest),
        };
        let members = read_members(ex, call, members);
        let letters = members.iter().map(|member| match member {
            Member::Demoted => "S",
            Member::Word => "W",
            Member::List => "L",
        });
        let description = word::vector(std::iter::once(unmarked(name)).chain(letters));
        tags.push(Expr::pair(Expr::Literal(tag.clone()), Expr::literal(description)));

        let meaning = Meaning::Item(Binding::Constructor(Arc::new(Constructor { tag, members })));
        let symbol = Symbol { name: name.clone(), range: *range };
        ex.define(&symbol, meaning, Binder { form: form.range, after: call.range }).exported =
            flags.exported;
    }
    Expr::call_runtime(runtime::ADD_TAGS, [Expr::spaced(tags)])
}

pub(crate) fn case(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some((value, forms)) = call.arguments.split_first() else {
        return ex.malformed(call, call.range, "needs a value");
    };
    let (value, scrutinee) = (ex.expr(value), Scrutinee { record: ex.fresh(), tag: ex.fresh() });
    let body = ex.deeper(forms.len(), call.range, |ex| {
        first_match(forms.iter().filter_map(|form| scrutinee.clause(ex, call, form)).collect())
    });
    let tag = Expr::Structure(Structure::Tag, vec![Expr::Local(scrutinee.record)]);
    Expr::bind(
        vec![(scrutinee.record, value)],
        Expr::bind(vec![(scrutinee.tag, tag)], body, true),
        true,
    )
}

fn read_members(ex: &mut Expander<'_>, call: Call<'_>, forms: &[Form]) -> Vec<Member> {
    let mut members = Vec::new();
    let mut flag = None;
    for (count, form) in (1..).zip(forms) {
        let is_last = count == forms.len();
        let problem = match (form.symbol().map(|name| unmarked(name)), flag.take()) {
            (None, _) => "has a member that is not a name",
            (Some("&word" | "&list"), Some(_)) => "has two flags on one member",
            (Some("&word" | "&list"), _) if is_last => "has a flag with no member after it",
            (Some(name @ ("&word" | "&list")), _) => {
                flag = Some(name);
                continue;
            }
            (Some(name), _) if name.starts_with('&') => "has a flag other than `&word` and `&list`",
            (Some(_), flag) => {
                members.push(match flag {
                    Some("&word") => Member::Word,
                    Some("&list") if is_last => Member::List,
                    _ => Member::Demoted,
                });
                continue;
            }
        };
        ex.malformed(call, form.range, problem);
    }
    members
}

/// The locals that hold the value which a `case` matches, and the tag of that value.
struct Scrutinee {
    record: Local,
    tag: Local,
}

impl Scrutinee {
    /// Expands one clause to its test and its body. A clause that always matches has no test.
    fn clause(
        &self,
        ex: &mut Expander<'_>,
        call: Call<'_>,
        form: &Form,
    ) -> Option<(Option<Expr>, Expr)> {
        let Some([pattern, body @ ..]) = form.list().filter(|items| items.len() > 1) else {
            ex.malformed(call, form.range, "has a clause that is not a pattern and a body");
            return None;
        };
        if pattern.literal().is_some() {
            let message = "a `case` matches records, and cannot compare with a string or a number";
            ex.error(Code::MalformedForm, pattern.range, message)
                .help(format!("write `(cond ((eq? VALUE {pattern}) BODY...) ...)`"));
            return None;
        }
        let binder = Binder { form: form.range, after: pattern.range };
        let body = |ex: &mut Expander<'_>| ex.block(form.range, body);
        let Some(items) = pattern.list() else {
            let target = ex.target(pattern);
            return Some((
                None,
                ex.with_values(binder, LocalKind::Variable, vec![(&target, self.record)], body),
            ));
        };
        let constructor = pattern_constructor(ex, call, pattern, items)?;
        let targets: Vec<_> = items[1..].iter().map(|item| ex.target(item)).collect();
        let members = (2..).zip(&constructor.members).map(|(index, member)| {
            let record = Expr::Local(self.record);
            let value = match member {
                Member::Demoted => Expr::nth(index, record),
                Member::Word => Expr::word(index, record),
                Member::List => Expr::words_from(index, record),
            };
            (ex.fresh(), value)
        });
        let members: Vec<_> = members.collect();
        let values = targets.iter().zip(members.iter().map(|(local, _)| *local)).collect();
        let body = ex.with_values(binder, LocalKind::Variable, values, body);
        let test = Expr::Structure(Structure::HasTag(constructor), vec![Expr::Local(self.tag)]);
        Some((Some(test), Expr::bind(members, body, true)))
    }
}

fn pattern_constructor(
    ex: &mut Expander<'_>,
    call: Call<'_>,
    pattern: &Form,
    items: &[Form],
) -> Option<Arc<Constructor>> {
    let [Form { kind: FormKind::Symbol(name), range }, arguments @ ..] = items else {
        ex.malformed(call, pattern.range, "has a pattern that does not start with a constructor");
        return None;
    };
    let Resolved::Defined(Meaning::Item(Binding::Constructor(constructor))) =
        ex.resolve(name, *range)?
    else {
        ex.error_about(
            Code::MalformedForm,
            name,
            *range,
            "is not a constructor, so it cannot start a pattern",
        );
        return None;
    };
    let pattern = Call { form: pattern, range: pattern.range, name, arguments, usage: "" };
    ex.check_count(pattern, Arity::exactly(constructor.members.len() as u32)).then_some(constructor)
}
