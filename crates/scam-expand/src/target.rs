//! Targets and parameter lists: what stands where a name is bound.

use scam_db::Code;
use scam_ir::{Arity, Binding, Expr, Local, Name, Template, runtime};
use scam_syntax::{Form, FormKind, TextRange, original_bytes};

use crate::{Definition, LocalKind, Meaning, Origin, executable::unmarked, expander::Expander};

pub(crate) enum Target {
    Name(Symbol),
    /// Each inner target takes a part of the value.
    Parts(Vec<(Part, Target)>),
}

#[derive(Clone)]
pub(crate) struct Symbol {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
}

/// The part of a value that an inner target takes. Positions count from 1.
pub(crate) enum Part {
    Item(usize),
    WordsFrom(usize),
    Field(Expr),
    Key(usize),
    Value(usize),
}

pub(crate) struct Parameters {
    pub(crate) arity: Arity,
    pub(crate) targets: Vec<Target>,
}

/// The form that binds some names, and the part of it after which they are visible.
#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub(crate) form: TextRange,
    pub(crate) after: TextRange,
}

impl Expander<'_> {
    pub(crate) fn target(&mut self, form: &Form) -> Target {
        let patterns = self.dialect.has_patterns;
        let problem = match &form.kind {
            FormKind::Symbol(name) if patterns && (is_optional(name) || is_rest(name)) => {
                format!("`{}` is not allowed here", unmarked(name))
            }
            FormKind::Symbol(name) => return name_target(name, form),
            FormKind::Vector(items) if patterns => return self.vector_target(items),
            FormKind::Dictionary(pairs) if patterns => return self.dictionary_target(pairs),
            FormKind::Error => return Target::Parts(Vec::new()),
            _ if patterns => "expected a name, or a `[...]` or `{...}` pattern".to_owned(),
            _ => "expected a name".to_owned(),
        };
        self.error(Code::MalformedForm, form.range, problem);
        Target::Parts(Vec::new())
    }

    pub(crate) fn parameters(&mut self, forms: &[Form]) -> Parameters {
        let (mut arity, mut targets) = (Arity::default(), Vec::with_capacity(forms.len()));
        for form in forms {
            if arity.rest {
                self.error(Code::MalformedForm, form.range, "a `...` parameter must be the last");
                break;
            }
            // A marked name may be `?optional` or `...rest` in any edition, since the macros of the
            // library write edition 3 whoever calls them.
            let can_be_special =
                |name: &&Name| self.dialect.has_patterns || unmarked(name) != *name;
            targets.push(match form.symbol().filter(can_be_special) {
                Some(name) if is_rest(name) => {
                    arity.rest = true;
                    rest_target(name, form)
                }
                Some(name) if is_optional(name) => {
                    arity.optional += 1;
                    name_target(&name[1..], form)
                }
                _ => {
                    if arity.optional > 0 {
                        let message = "a required parameter cannot follow an optional one";
                        self.error(Code::MalformedForm, form.range, message);
                    }
                    arity.required += 1;
                    self.target(form)
                }
            });
        }
        Parameters { arity, targets }
    }

    /// Each name of `target` with the expression that gives its part of `value`. The last comes
    /// first, so that binding them in this order lets the first of two equal names win.
    pub(crate) fn project(&mut self, target: &Target, value: Expr) -> Vec<(Symbol, Expr)> {
        let mut projections = Vec::new();
        let mut pending = vec![(target, value)];
        while let Some((target, value)) = pending.pop() {
            match target {
                Target::Name(symbol) => {
                    if self.charge(value.size(), symbol.range) || projections.is_empty() {
                        projections.push((symbol.clone(), value));
                    } else {
                        break;
                    }
                }
                Target::Parts(parts) => {
                    pending.extend(parts.iter().map(|(part, it)| (it, part.of(value.clone()))));
                }
            }
        }
        projections
    }

    /// Expands `body` with each target bound to the parts of a value that a local already holds.
    pub(crate) fn with_values(
        &mut self,
        binder: Binder,
        kind: LocalKind,
        values: Vec<(&Target, Local)>,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.scoped(binder.form, |this| {
            let mut parts = Vec::new();
            for (target, local) in values.into_iter().rev() {
                if let Target::Name(symbol) = target {
                    this.define(symbol, Meaning::Local(local, kind), binder);
                    continue;
                }
                for (symbol, part) in this.project(target, Expr::Local(local)) {
                    let local = this.fresh();
                    this.define(&symbol, Meaning::Local(local, kind), binder);
                    parts.push((local, part));
                }
            }
            Expr::bind(parts, body(this), true)
        })
    }

    /// Binds the names of `target` as symbol macros, each of which evaluates `value` anew.
    pub(crate) fn define_lazily(
        &mut self,
        binder: Binder,
        target: &Target,
        value: Expr,
        exported: bool,
    ) {
        for (symbol, body) in self.project(target, value) {
            let template = Template { arity: Arity::default(), parameters: Vec::new(), body };
            let meaning = Meaning::Item(Binding::SymbolMacro(template.into()));
            self.define(&symbol, meaning, binder).exported = exported;
        }
    }

    pub(crate) fn define(
        &mut self,
        symbol: &Symbol,
        meaning: Meaning,
        binder: Binder,
    ) -> &mut Definition {
        let origin = Origin::Here { name: symbol.range, form: binder.form };
        self.scope.define(symbol.name.clone(), meaning, origin, binder.after.end())
    }

    fn vector_target(&mut self, items: &[Form]) -> Target {
        let parts = (1..).zip(items).map(|(index, item)| match item.symbol() {
            Some(name) if is_rest(name) && index == items.len() => {
                (Part::WordsFrom(index), rest_target(name, item))
            }
            _ => (Part::Item(index), self.target(item)),
        });
        Target::Parts(parts.collect())
    }

    fn dictionary_target(&mut self, pairs: &[(Form, Form)]) -> Target {
        fn key_name(key: &Form) -> Option<&str> {
            key.symbol()?.strip_prefix('=').filter(|name| !unmarked(name).is_empty())
        }
        let is_others = |key: &Form| key.symbol().is_some_and(|name| unmarked(name) == "...");
        let by_position =
            pairs.first().is_some_and(|(key, _)| key_name(key).is_some() || is_others(key));
        let mut parts = Vec::new();
        for (index, (key, value)) in (1..).zip(pairs) {
            let part = match (&key.kind, key_name(key), by_position) {
                (_, Some(name), true) => {
                    parts.push((Part::Key(index), name_target(name, key)));
                    Part::Value(index)
                }
                (_, _, true) if is_others(key) && index == pairs.len() => Part::WordsFrom(index),
                (FormKind::Symbol(name), None, false) => {
                    Part::Field(Expr::literal(original_bytes(unmarked(name))))
                }
                (FormKind::Literal(text), _, false) => Part::Field(Expr::Literal(text.clone())),
                _ => {
                    self.error(Code::MalformedForm, key.range, "this key does not fit the pattern")
                        .help(
                            "write either `{key: T, ...}` with constant keys, or `{=k: T, ...: T}`",
                        );
                    Part::Item(index)
                }
            };
            parts.push((part, self.target(value)));
        }
        Target::Parts(parts)
    }
}

impl Part {
    fn of(&self, value: Expr) -> Expr {
        match *self {
            Part::Item(index) => Expr::nth(index, value),
            Part::WordsFrom(index) => Expr::words_from(index, value),
            Part::Field(ref key) => {
                Expr::call_runtime(runtime::FIELD, [Expr::key(key.clone()), value])
            }
            Part::Key(index) => Expr::call_runtime(runtime::PAIR_KEY, [Expr::word(index, value)]),
            Part::Value(index) => {
                Expr::call_runtime(runtime::PAIR_VALUE, [Expr::word(index, value)])
            }
        }
    }
}

fn is_optional(name: &str) -> bool {
    unmarked(name).len() > 1 && name.starts_with('?')
}

fn is_rest(name: &str) -> bool {
    name.starts_with("...")
}

fn name_target(name: &str, form: &Form) -> Target {
    Target::Name(Symbol { name: name.into(), range: form.range })
}

/// The target of a `...name` parameter. A bare `...` binds the name `...`.
fn rest_target(name: &str, form: &Form) -> Target {
    name_target(if unmarked(name) == "..." { name } else { &name[3..] }, form)
}
