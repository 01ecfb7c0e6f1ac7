//! `overwritten-define`: a `define` inside a function assigns a global, so a recursive call
//! overwrites the value that its caller still needs.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Code, Diagnostic, Fix};
use scam_expand::Definition;
use scam_ir::{Builtin, Expr, Global};
use scam_syntax::{Form, TextRange, TextSize};

use crate::{forms::Call, linted::Linted, world::Mention};

type Globals<'a> = FxHashSet<&'a Global>;

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let definitions = linted.expansion.index.definitions.iter().filter(|it| !it.top_level);
    let inner: Vec<_> = definitions
        .filter_map(|it| Some((Mention::of(linted.world.db, linted.module, it)?, it)))
        .filter(|(mention, _)| !mention.is_declaration)
        .collect();
    if inner.is_empty() {
        return;
    }
    let bodies = functions(&linted.expansion.unit.statements);
    for form in linted.forms.iter().filter(|it| it.list().is_some()) {
        let own =
            || inner.iter().filter(|(mention, _)| form.range.contains_range(mention.span.range));
        let Some((function, body)) = own().next().and_then(|_| defined_by(linted, form, &bodies))
        else {
            continue;
        };
        let watched = own().map(|(mention, _)| mention.global).collect();
        let mut walk =
            Walk { watched, reentering: callers(function, &bodies), misread: Globals::default() };
        walk.visit(body, &mut State::default());
        for (mention, definition) in own().filter(|(it, _)| walk.misread.remove(it.global)) {
            let message =
                format!("`{}` is used after a recursive call has overwritten it", mention.name);
            warnings
                .push_mut(linted.warning(Code::OverwrittenDefine, mention.span.range, message))
                .help(
                    "a `define` assigns a global, even inside a function; bind a local with `let`",
                )
                .fixes
                .extend(as_let(linted, definition));
        }
    }
}

/// The bodies of the top-level functions.
fn functions(statements: &[Expr]) -> FxHashMap<&Global, &Expr> {
    let functions = statements.iter().filter_map(|statement| match statement {
        Expr::Assign(it) if let Expr::Lambda(function) = &it.value => {
            Some((&it.global, &function.body))
        }
        _ => None,
    });
    functions.collect()
}

fn defined_by<'a>(
    linted: &Linted<'_>,
    form: &Form,
    bodies: &FxHashMap<&'a Global, &'a Expr>,
) -> Option<(&'a Global, &'a Expr)> {
    let is_it = |it: &&Definition| linted.written(it).is_some_and(|(_, range)| range == form.range);
    let name = Call::of(Call::of(form)?.arguments.first()?)?.head.symbol()?;
    let mut namesakes = linted.expansion.index.definitions.iter().filter(|it| it.name == *name);
    bodies.get_key_value(namesakes.find(is_it)?.global()?).map(|(&global, &body)| (global, body))
}

/// `function`, and all the functions that call it, directly or through others.
fn callers<'a>(function: &'a Global, bodies: &FxHashMap<&'a Global, &'a Expr>) -> Globals<'a> {
    let mut found = Globals::from_iter([function]);
    loop {
        let calls_one = |body: &Expr| {
            body.any(&|it| matches!(it, Expr::Call(callee, _) if found.contains(callee)))
        };
        let new =
            bodies.iter().filter(|(global, body)| !found.contains(**global) && calls_one(body));
        let new: Vec<_> = new.map(|(&global, _)| global).collect();
        if new.is_empty() {
            return found;
        }
        found.extend(new);
    }
}

/// Goes through the body of one function in the order of evaluation.
struct Walk<'a> {
    watched: Globals<'a>,
    reentering: Globals<'a>,
    misread: Globals<'a>,
}

#[derive(Clone, Default)]
struct State<'a> {
    /// The watched globals that hold a value which depends on this call.
    assigned: Globals<'a>,
    overwritten: Globals<'a>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, expr: &'a Expr, state: &mut State<'a>) {
        match expr {
            Expr::Lambda(_) => {}
            Expr::Builtin(Builtin::If, operands) if let [test, branches @ ..] = &operands[..] => {
                self.visit(test, state);
                let before = state.clone();
                for branch in branches {
                    let mut after = before.clone();
                    self.visit(branch, &mut after);
                    state.overwritten.extend(after.overwritten);
                }
            }
            Expr::Each(it) => {
                self.visit(&it.list, state);
                let known = state.overwritten.len();
                self.visit(&it.body, state);
                // The next pass through the loop sees what this pass has overwritten.
                if state.overwritten.len() > known {
                    self.visit(&it.body, state);
                }
            }
            _ => expr.for_each_child(|child| self.visit(child, state)),
        }
        match expr {
            Expr::Assign(it) if self.watched.contains(&it.global) => {
                state.overwritten.remove(&it.global);
                let reads_assigned =
                    |it: &Expr| matches!(it, Expr::Variable(it) if state.assigned.contains(it));
                if !it.value.free_locals().is_empty()
                    || !matches!(it.value, Expr::Lambda(_)) && it.value.any(&reads_assigned)
                {
                    state.assigned.insert(&it.global);
                }
            }
            Expr::Call(global, _) | Expr::Function(global) | Expr::Variable(global) => {
                self.misread.extend(state.overwritten.get(global));
                if matches!(expr, Expr::Call(..)) && self.reentering.contains(global) {
                    state.overwritten.extend(&state.assigned);
                }
            }
            _ => {}
        }
    }
}

/// A fix that turns `(define NAME VALUE)` into a `let` around the rest of its block.
pub(super) fn as_let(linted: &Linted<'_>, definition: &Definition) -> Option<Fix> {
    let (_, form) = linted.written(definition)?;
    let [name, _] = Call::of(linted.form_at(form)?)?.arguments else { return None };
    name.symbol()?;
    let last = |range: TextRange| TextRange::new(range.end() - TextSize::of(')'), range.end());
    let edits = [
        (TextRange::new(form.start(), name.range.start()), "(let (("),
        (last(form), "))"),
        (TextRange::empty(last(definition.scope).start()), ")"),
    ];
    (form.end() < definition.scope.end()).then(|| Fix::guess("Bind it with `let`", edits))
}
