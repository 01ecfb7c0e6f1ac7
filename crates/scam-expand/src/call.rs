//! What a name means as a value, and at the head of a list.

use scam_db::Code;
use scam_ir::{Arity, Binding, Builtin, Expr, Lambda, Local, SLOTS, Structure, Template, runtime};
use scam_modules::bundled;
use scam_syntax::{Form, TextRange};

use crate::{
    Meaning, Origin,
    dialect::{Dialect, Keyword},
    expander::Expander,
};

/// A list whose head is a name.
#[derive(Clone, Copy)]
pub(crate) struct Call<'f> {
    pub(crate) form: &'f Form,
    pub(crate) range: TextRange,
    pub(crate) name: &'f str,
    pub(crate) arguments: &'f [Form],
    /// For a special form, the shape that it should have.
    pub(crate) usage: &'static str,
}

pub(crate) enum Resolved {
    Defined(Meaning),
    Keyword(Keyword),
}

impl Expander<'_> {
    /// What the name at `range` means, or nothing after reporting that it is undefined.
    pub(crate) fn resolve(&mut self, name: &str, range: TextRange) -> Option<Resolved> {
        if let Some(id) = self.scope.refer(name, range) {
            return Some(Resolved::Defined(self.scope.index.get(id).meaning.clone()));
        }
        let keyword = self.dialect.keywords.get(name).copied().map(Resolved::Keyword);
        let resolved = keyword.or_else(|| self.resolve_marked(name));
        if resolved.is_none() {
            self.undefined_name(name, range);
        }
        resolved
    }

    pub(crate) fn value(&mut self, name: &str, range: TextRange) -> Expr {
        let Some(resolved) = self.resolve(name, range) else { return Expr::nil() };
        let value = self.value_of(resolved, name, range);
        self.or_member(name, range, value)
    }

    pub(crate) fn list(&mut self, form: &Form, items: &[Form]) -> Expr {
        let Some((head, arguments)) = items.split_first() else {
            self.error(Code::MalformedForm, form.range, "`()` calls nothing")
                .help("the empty vector is `[]`, or `nil`");
            return Expr::nil();
        };
        let Some(name) = head.symbol() else {
            return Expr::call(self.expr(head), self.exprs(arguments));
        };
        let call = Call { form, range: form.range, name, arguments, usage: "" };
        let callee = match self.resolve(name, head.range) {
            Some(Resolved::Keyword(Keyword::Special(usage, handler))) => {
                return handler(self, Call { usage, ..call });
            }
            Some(Resolved::Keyword(Keyword::Builtin(builtin, arity))) => {
                let operands = self.checked_arguments(call, arity);
                return operands.map_or_else(Expr::nil, |it| call_builtin(builtin, it));
            }
            Some(Resolved::Defined(Meaning::Item(
                Binding::Macro(template) | Binding::Function { inline: Some(template), .. },
            ))) => return self.call_macro(call, &template),
            Some(Resolved::Defined(Meaning::Item(Binding::Function { global, arity, .. }))) => {
                if self.dialect.checks_calls {
                    self.check_count(call, arity);
                }
                if let Some(choice) = self.choice(name, Some(&global), head.range) {
                    let values = self.exprs(arguments);
                    return choice.call(self, Expr::Function(global), values);
                }
                if let Some(expr) = self.specialised(call, &global) {
                    return expr;
                }
                Expr::Function(global)
            }
            Some(Resolved::Defined(Meaning::Item(Binding::Constructor(constructor)))) => {
                let arity = Arity::exactly(constructor.members.len() as u32);
                let members = self.checked_arguments(call, arity);
                return members.map_or_else(Expr::nil, |it| {
                    Expr::structure(Structure::Record(constructor), it)
                });
            }
            Some(Resolved::Defined(Meaning::Item(Binding::ExecutableMacro { global, route }))) => {
                return self.call_executable(call, &global, &route);
            }
            Some(other) => {
                let value = self.value_of(other, name, head.range);
                self.or_member(name, head.range, value)
            }
            None if crate::habits::binds_names(name) => return Expr::nil(),
            None => Expr::nil(),
        };
        Expr::call(callee, self.exprs(arguments))
    }

    /// Makes a function whose parameters fit `arity`. `body` gets one local for each parameter.
    pub(crate) fn function(
        &mut self,
        arity: Arity,
        body: impl FnOnce(&mut Self, Vec<Local>) -> Expr,
    ) -> Expr {
        let slots: Vec<_> = (0..arity.named().min(SLOTS)).map(|_| self.fresh()).collect();
        let direct = arity.named().min(SLOTS - 1);
        let packed = arity.named() - direct;
        let unpacked = (1..=packed).map(|index| Expr::nth(index, Expr::Local(slots[SLOTS - 1])));
        let rest = arity.rest.then(|| match packed {
            0 => Expr::Arguments(direct as u8 + 1),
            _ => Expr::words_from(packed + 1, Expr::Arguments(SLOTS as u8)),
        });
        let derived: Vec<_> = unpacked.chain(rest).map(|value| (self.fresh(), value)).collect();
        let locals = slots[..direct].iter().copied().chain(derived.iter().map(|(local, _)| *local));
        let body = body(self, locals.collect());
        Expr::Lambda(Box::new(Lambda::new(slots, Expr::bind(derived, body, true))))
    }

    /// The function that does what a macro does, with its arguments evaluated once.
    pub(crate) fn macro_as_function(&mut self, template: &Template, range: TextRange) -> Expr {
        self.function_of(template.arity, |this, it| this.instantiate(template, &it, range))
    }

    pub(crate) fn builtin_of_arity(&mut self, builtin: Builtin, arity: Arity) -> Expr {
        self.function_of(arity, |_, operands| call_builtin(builtin, operands))
    }

    fn builtin_as_function(&mut self, builtin: Builtin, arity: Arity) -> Expr {
        let arity = match builtin {
            Builtin::And => return Expr::Function(runtime::global(runtime::AND)),
            Builtin::Or => return Expr::Function(runtime::global(runtime::OR)),
            // The parameters are the name of the callee, and as many arguments as Make passes one
            // by one.
            Builtin::Call => Arity::exactly(SLOTS as u32),
            _ => arity,
        };
        self.builtin_of_arity(builtin, arity)
    }

    fn function_of(
        &mut self,
        arity: Arity,
        body: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        self.function(arity, |this, locals| {
            body(this, locals.into_iter().map(Expr::Local).collect())
        })
    }

    fn value_of(&mut self, resolved: Resolved, name: &str, range: TextRange) -> Expr {
        let allowed = self.dialect.macros_are_values;
        let what = match resolved {
            Resolved::Defined(Meaning::Local(local, _)) => return Expr::Local(local),
            Resolved::Defined(Meaning::Item(binding)) => match binding {
                Binding::Variable { global, declared: false } => return Expr::Variable(global),
                Binding::Variable { global, declared: true } => return Expr::Declared(global),
                Binding::Function { global, .. } => return Expr::Function(global),
                Binding::SymbolMacro(template) => {
                    let expr = self.instantiate(&template, &[], range);
                    self.note_expansion(range, &expr);
                    return expr;
                }
                Binding::Constructor(it) => {
                    let arity = Arity::exactly(it.members.len() as u32);
                    return self.function_of(arity, |_, members| {
                        Expr::structure(Structure::Record(it), members)
                    });
                }
                Binding::Macro(it) if allowed || self.is_from_module_of_values(name) => {
                    return self.macro_as_function(&it, range);
                }
                Binding::Macro(_) => "a macro",
                Binding::ExecutableMacro { .. } => "an executable macro",
            },
            Resolved::Keyword(Keyword::AllArguments) => return Expr::Arguments(1),
            Resolved::Keyword(Keyword::Builtin(builtin, arity)) if allowed => {
                return self.builtin_as_function(builtin, arity);
            }
            Resolved::Keyword(Keyword::Builtin(..)) => "a builtin",
            Resolved::Keyword(Keyword::Special(..)) => "a special form",
        };
        self.error_about(
            Code::NotAValue,
            name,
            range,
            format_args!("is {what}, which has no value"),
        )
        .help("to pass it on, call it from a `lambda`");
        Expr::nil()
    }

    /// Whether `name` comes from a bundled module whose own edition lets a macro be a value. Such a
    /// module may offer a macro as a function, as `scheme` does `+`.
    fn is_from_module_of_values(&self, name: &str) -> bool {
        let origin = self.scope.find(name).map(|id| &self.scope.index.get(id).origin);
        let Some(&Origin::Import { module, .. }) = origin else { return false };
        bundled::is_bundled(self.db, module)
            && Dialect::of(module.edition(self.db)).macros_are_values
    }

    fn call_macro(&mut self, call: Call<'_>, template: &Template) -> Expr {
        let outer = self.outermost_call;
        if self.dialect.arguments_take_line_of_call {
            self.outermost_call = outer.or(Some(call.range.start()));
        }
        let arguments = self.checked_arguments(call, template.arity);
        self.outermost_call = outer;
        let Some(mut arguments) = arguments else { return Expr::nil() };
        let named = template.arity.named();
        let rest = arguments.split_off(named.min(arguments.len()));
        arguments.resize_with(named, Expr::nil);
        arguments.extend(template.arity.rest.then(|| Expr::vector(rest)));
        let mut held = Vec::new();
        if !self.dialect.has_patterns && template.body.any(&has_own_frame) {
            arguments.iter_mut().for_each(|it| self.hold_all_arguments(it, &mut held));
        }
        let expr = self.instantiate(template, &arguments, call.range);
        self.note_expansion(call.range, &expr);
        Expr::bind(held, expr, true)
    }

    /// Replaces each `*args*` of the current function by a local, which can go into another frame.
    fn hold_all_arguments(&mut self, expr: &mut Expr, held: &mut Vec<(Local, Expr)>) {
        match expr {
            Expr::Arguments(_) => {
                let local = self.fresh();
                held.push((local, std::mem::replace(expr, Expr::Local(local))));
            }
            Expr::Lambda(_) => {}
            _ => expr.for_each_child_mut(|child| self.hold_all_arguments(child, held)),
        }
    }

    fn checked_arguments(&mut self, call: Call<'_>, arity: Arity) -> Option<Vec<Expr>> {
        let is_right = self.check_count(call, arity);
        Some(self.exprs(call.arguments)).filter(|_| is_right)
    }

    pub(crate) fn check_count(&mut self, call: Call<'_>, arity: Arity) -> bool {
        let count = call.arguments.len();
        if !arity.accepts(count) {
            let problem = format_args!("takes {arity}, but is given {count}");
            let help = crate::habits::for_many_operands(call.name, count, arity);
            self.error_about(Code::ArgumentCount, call.name, call.range, problem).help = help;
        }
        arity.accepts(count)
    }
}

fn has_own_frame(expr: &Expr) -> bool {
    matches!(expr, Expr::Lambda(_)) || matches!(expr, Expr::Let(it) if !it.keeps_frame)
}

fn call_builtin(builtin: Builtin, operands: Vec<Expr>) -> Expr {
    if operands.is_empty() { Expr::nil() } else { Expr::Builtin(builtin, operands) }
}
