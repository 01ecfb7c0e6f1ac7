//! Forms that bind names for the rest of their block.

use std::sync::Arc;

use scam_db::Code;
use scam_ir::{Arity, Attributes, Binding, Expr, Flavor, Global, Template};
use scam_modules::bundled;
use scam_syntax::{Form, FormKind, Prefix};

use super::{attributes, function, hold};
use crate::{
    LocalKind, Meaning,
    call::Call,
    dialect::Flag,
    executable::unmarked,
    expander::Expander,
    target::{Binder, Parameters, Symbol, Target},
};

pub(crate) fn define(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(definition) = Definition::read(ex, call) else { return Expr::nil() };
    let Definition { defined, is_macro, flags, body, .. } = &definition;
    if flags.inline && (*is_macro || matches!(defined, Defined::Value(_))) {
        ex.malformed(call, call.range, "is not of a function, so it cannot be `&inline`");
    }
    match (defined, body) {
        (_, []) => _ = ex.malformed(call, call.range, "has no body"),
        (Defined::Value(_), [_, second, ..]) if !ex.dialect.values_are_blocks => {
            ex.malformed(call, second.range, "has more than one value");
        }
        _ => {}
    }
    match (defined, is_macro) {
        (Defined::Value(target), false) => definition.variables(ex, target),
        (Defined::Function(name, parameters), false) => definition.function(ex, name, parameters),
        (Defined::Value(target), true) => {
            let template = ex.deferring_errors(|ex| {
                ex.template(Arity::default(), |ex, _| ex.block(call.range, body))
            });
            ex.define_lazily(definition.after_form(), target, template.body, flags.exported);
            Expr::nil()
        }
        (Defined::Function(name, parameters), true) => {
            let template = Arc::new(ex.deferring_errors(|ex| definition.template(ex, parameters)));
            definition.bind(ex, name, Binding::Macro(template), definition.after_form());
            Expr::nil()
        }
    }
}

pub(crate) fn declare(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(definition) = Definition::read(ex, call) else { return Expr::nil() };
    if let Some(extra) = definition.body.first() {
        ex.malformed(call, extra.range, "cannot have a value");
    }
    if definition.is_macro || definition.flags.inline {
        ex.malformed(call, call.range, "cannot be of a macro or an inline function");
    }
    let known = ex.scope.index.definitions.len();
    match &definition.defined {
        Defined::Value(target) => {
            for (name, _) in ex.project(target, Expr::nil()) {
                let binding =
                    Binding::Variable { global: definition.global(ex, &name), declared: true };
                definition.bind(ex, &name, binding, definition.after_form());
            }
        }
        Defined::Function(name, parameters) => {
            let (global, arity) = (definition.global(ex, name), parameters.arity);
            definition.bind(
                ex,
                name,
                Binding::Function { global, arity, inline: None },
                definition.after_form(),
            );
        }
    }
    ex.scope.index.definitions[known..].iter_mut().for_each(|it| it.is_declaration = true);
    Expr::nil()
}

pub(crate) fn defmacro(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let Some(mut definition) = Definition::read(ex, call) else { return Expr::nil() };
    definition.flags.exported |= !ex.dialect.exports_by_default;
    let (Defined::Function(name, parameters), false, [_, ..]) =
        (&definition.defined, definition.is_macro, definition.body)
    else {
        return ex.malformed(call, call.range, "needs a name, parameters and a body");
    };
    let global = definition.global(ex, name);
    let value = function(ex, definition.after_defined, parameters, definition.body);
    let binding = Binding::ExecutableMacro { global: global.clone(), route: Vec::new() };
    definition.bind(ex, name, binding, definition.after_form());
    Expr::assign(global, Flavor::Function, value, Expr::nil())
}

#[derive(Clone, Copy)]
pub(crate) struct Flags {
    pub(crate) exported: bool,
    native: bool,
    inline: bool,
}

/// The flags that `forms` starts with, and what follows them.
pub(crate) fn flags<'f>(ex: &Expander<'_>, mut forms: &'f [Form]) -> (Flags, &'f [Form]) {
    let mut flags = Flags { exported: ex.dialect.exports_by_default, native: false, inline: false };
    while let [first, rest @ ..] = forms
        && let Some(name) = first.symbol()
        && let Some(flag) = flag(ex, unmarked(name))
    {
        match flag {
            Flag::Public => flags.exported = true,
            Flag::Private => flags.exported = false,
            Flag::Native => flags.native = true,
            Flag::Inline => flags.inline = true,
            Flag::Ignored => {}
        }
        forms = rest;
    }
    (flags, forms)
}

fn flag(ex: &Expander<'_>, name: &str) -> Option<Flag> {
    if name == bundled::ADDED && ex.bundled_prefix.is_some() {
        return Some(Flag::Public);
    }
    ex.dialect.flags.iter().find(|(it, _)| *it == name).map(|&(_, flag)| flag)
}

/// The parts that `define`, `declare` and `defmacro` have in common.
struct Definition<'f> {
    defined: Defined,
    is_macro: bool,
    flags: Flags,
    attributes: Attributes,
    body: &'f [Form],
    after_defined: Binder,
}

enum Defined {
    Value(Target),
    Function(Symbol, Parameters),
}

impl<'f> Definition<'f> {
    fn read(ex: &mut Expander<'_>, call: Call<'f>) -> Option<Definition<'f>> {
        let Some((first, rest)) = call.arguments.split_first() else {
            ex.malformed(call, call.range, "needs a name");
            return None;
        };
        let (defined, is_macro) = match &first.kind {
            FormKind::Prefixed(Prefix::Quasiquote, inner) => (&**inner, true),
            _ => (first, false),
        };
        let defined = match defined.list() {
            None => Defined::Value(ex.target(defined)),
            Some([Form { kind: FormKind::Symbol(name), range }, parameters @ ..]) => {
                let name = Symbol { name: name.clone(), range: *range };
                Defined::Function(name, ex.parameters(parameters))
            }
            Some(_) => {
                ex.malformed(call, defined.range, "needs a name before the parameters");
                return None;
            }
        };
        let (flags, rest) = flags(ex, rest);
        let (attributes, body) = attributes::read(ex, call, rest);
        let after_defined = Binder { form: call.range, after: first.range };
        if let Defined::Value(Target::Name(name)) | Defined::Function(name, _) = &defined
            && is_macro
        {
            check_name(ex, name);
        }
        Some(Definition { defined, is_macro, flags, attributes, body, after_defined })
    }

    fn variables(&self, ex: &mut Expander<'_>, target: &Target) -> Expr {
        let value = ex.block(self.after_defined.form, self.body);
        let (held, value) = hold(ex, target, value);
        let assignments = ex.project(target, value).into_iter().map(|(name, part)| {
            let global = self.global(ex, &name);
            let binding = Binding::Variable { global: global.clone(), declared: false };
            self.bind(ex, &name, binding, self.after_form());
            Expr::assign(global, Flavor::Data, part, Expr::nil())
        });
        Expr::bind(held, Expr::block(assignments.collect()), true)
    }

    fn function(&self, ex: &mut Expander<'_>, name: &Symbol, parameters: &Parameters) -> Expr {
        let (global, arity) = (self.global(ex, name), parameters.arity);
        let binding = |inline| Binding::Function { global: global.clone(), arity, inline };
        if self.attributes != Attributes::default() {
            ex.attributes.insert(global.clone(), self.attributes.clone());
        }
        let id = ex.scope.index.definitions.len();
        self.bind(ex, name, binding(None), self.after_defined);
        let value = if self.flags.inline {
            // While its own body is expanded it is an ordinary function, so it can recurse.
            let template = Arc::new(self.template(ex, parameters));
            ex.scope.index.definitions[id].meaning = Meaning::Item(binding(Some(template.clone())));
            ex.macro_as_function(&template, name.range)
        } else {
            function(ex, self.after_defined, parameters, self.body)
        };
        Expr::assign(global, Flavor::Function, value, Expr::nil())
    }

    fn template(&self, ex: &mut Expander<'_>, parameters: &Parameters) -> Template {
        let binder = self.after_defined;
        ex.template(parameters.arity, |ex, locals| {
            ex.scoped(binder.form, |ex| {
                for (target, &local) in parameters.targets.iter().zip(locals).rev() {
                    match target {
                        Target::Name(name) => {
                            ex.define(
                                name,
                                Meaning::Local(local, LocalKind::MacroParameter),
                                binder,
                            );
                        }
                        Target::Parts(_) => {
                            ex.define_lazily(binder, target, Expr::Local(local), false)
                        }
                    }
                }
                ex.block(binder.form, self.body)
            })
        })
    }

    fn global(&self, ex: &mut Expander<'_>, name: &Symbol) -> Global {
        check_name(ex, name);
        match self.flags.native || self.flags.exported {
            true => ex.global(&name.name, self.flags.native),
            false => ex.private_global(&name.name, self.body.is_empty()),
        }
    }

    fn bind(&self, ex: &mut Expander<'_>, name: &Symbol, binding: Binding, binder: Binder) {
        ex.define(name, Meaning::Item(binding), binder).exported = self.flags.exported;
    }

    fn after_form(&self) -> Binder {
        Binder { after: self.after_defined.form, ..self.after_defined }
    }
}

/// Reports a name that is empty or holds a delimiter. Only an executable macro can make such a
/// symbol.
fn check_name(ex: &mut Expander<'_>, symbol: &Symbol) {
    let name = unmarked(&symbol.name);
    let problem = match name
        .chars()
        .find(|&c| ":%$(),\0\x0b".contains(c) || c.is_ascii_whitespace())
    {
        Some(c) => format!("`{name}` cannot be defined, because it holds `{}`", c.escape_debug()),
        None if name.is_empty() => "an empty name cannot be defined".to_owned(),
        None => return,
    };
    ex.error(Code::BadName, symbol.range, problem);
}
