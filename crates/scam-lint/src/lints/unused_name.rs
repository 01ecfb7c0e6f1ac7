//! `unused-name` and `unused-parameter`: something is bound, and nothing can get at it.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix};
use scam_expand::{Definition, LocalKind, Meaning, Origin};
use scam_ir::{Binding, Global, Space, runtime};
use scam_modules::bundled;
use scam_syntax::{Edition, FormKind, TextRange, TextSize};

use super::make_reference::reference_to;
use crate::{
    forms::{Call, reads_frame},
    linted::Linted,
    world::Mention,
};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let uses = Uses::of(linted);
    for (id, definition) in (0..).zip(&linted.expansion.index.definitions) {
        let is_placeholder =
            definition.name.starts_with('_') || ["...", "else"].contains(&&*definition.name);
        if is_placeholder || uses.definitions.contains(&id) || linted.may_use_later(definition) {
            continue;
        }
        let Some((name, form)) = linted.written(definition) else { continue };
        let binder = linted.form_at(form).and_then(Call::of);
        let (code, what) = match &definition.meaning {
            Meaning::Local(_, LocalKind::Parameter | LocalKind::MacroParameter)
                if let Some(binder) = binder.filter(|it| !it.is("let") && !it.is("let&")) =>
            {
                if is_imposed(linted, &uses, binder) {
                    continue;
                }
                (Code::UnusedParameter, "parameter")
            }
            Meaning::Local(..) if binder.is_some_and(|it| is_native_loop(linted, it)) => continue,
            Meaning::Local(..) => (Code::UnusedName, "variable"),
            Meaning::Item(binding) if is_reachable(linted, &uses, definition, binding) => continue,
            Meaning::Item(Binding::Variable { .. }) => (Code::UnusedName, "variable"),
            Meaning::Item(Binding::Function { .. }) => (Code::UnusedName, "function"),
            Meaning::Item(Binding::Constructor(_)) => (Code::UnusedName, "constructor"),
            Meaning::Item(_) => (Code::UnusedName, "macro"),
        };
        let message = format!("the {what} `{}` is never used", definition.name);
        let mut warning = linted.warning(code, name, message);
        if let Some(reference) = reference_to(linted, definition) {
            warning = reference;
        } else if let Some(fix) = binder.and_then(|it| export(linted, definition, it)) {
            warning.help(format!(
                "for a Makefile or another module to call it, mark it `&public`; if it is meant to be unused, call it `_{}`",
                definition.name
            )).fix(fix).fixes.extend(mark_as_unused(linted, definition, name));
        } else {
            warning.help(format!("if that is meant, call it `_{}`", definition.name));
            warning.fixes.extend(mark_as_unused(linted, definition, name));
        }
        warnings.push(warning);
    }
}

/// A fix that marks a top-level function `&public`, unless its module is a program.
fn export(linted: &Linted<'_>, definition: &Definition, define: Call<'_>) -> Option<Fix> {
    let is_function = matches!(definition.binding(), Some(Binding::Function { .. }));
    let is_program = || linted.expansion.index.top_level().any(|it| it.name == "main");
    let [heading, next, ..] = define.arguments else { return None };
    let edit = (TextRange::empty(heading.range.end()), linted.space_before(next.range) + "&public");
    (is_function && definition.top_level && linted.edition() == Edition::Three && !is_program())
        .then(|| Fix::guess("Export it with `&public`", [edit]))
}

/// Whether the functions that the body of `binder` calls can see its variable.
fn is_native_loop(linted: &Linted<'_>, binder: Call<'_>) -> bool {
    let flag = binder.arguments.get(1).and_then(|it| it.symbol());
    binder.is("foreach")
        && (linted.module.edition(linted.world.db) == Edition::One
            || flag.is_some_and(|it| it == "&native"))
}

/// A fix that puts `_` before the name. It is safe only for a local: the name of a global shows in
/// Make, and its own body may use it.
fn mark_as_unused(linted: &Linted<'_>, definition: &Definition, symbol: TextRange) -> Option<Fix> {
    let new = format!("_{}", definition.name);
    let start = symbol.end().checked_sub(TextSize::of(definition.name.as_str()))?;
    let is_free = linted.expansion.index.definitions.iter().all(|it| {
        it.name != new || it.scope.intersect(definition.scope).is_none_or(TextRange::is_empty)
    });
    let fix = Fix::guess(format!("Rename it to `{new}`"), [(TextRange::empty(start), "_")]);
    let is_safe = matches!(definition.meaning, Meaning::Local(..));
    (is_free && linted.text.is_char_boundary(start.into())).then_some(Fix { is_safe, ..fix })
}

#[derive(Default)]
struct Uses<'a> {
    definitions: FxHashSet<u32>,
    /// The globals that are used. A global is one variable, however many forms declare or define
    /// it.
    globals: FxHashSet<&'a Global>,
    /// The functions and macros that are used other than by calling them.
    values: FxHashSet<&'a str>,
}

impl<'a> Uses<'a> {
    fn of(linted: &Linted<'a>) -> Uses<'a> {
        let (index, mut uses) = (&linted.expansion.index, Uses::default());
        let mut heads = FxHashSet::<TextRange>::default();
        linted.for_each_call(|call| _ = heads.insert(call.head.range));
        for reference in &index.references {
            let definition = index.get(reference.definition);
            if matches!(definition.meaning, Meaning::Item(_)) && !heads.contains(&reference.range) {
                uses.values.insert(&definition.name);
            }
            if let Some(global) = definition.global() {
                // A function that only calls itself is not used.
                if matches!(definition.origin, Origin::Here { form, .. } if form.contains_range(reference.range))
                {
                    continue;
                }
                uses.globals.insert(global);
            }
            uses.definitions.insert(reference.definition.0);
        }
        let exported = index.definitions.iter().filter(|it| it.exported && it.top_level);
        uses.globals.extend(exported.filter_map(Definition::global));
        uses
    }
}

/// Whether the parameters of a function are its caller's choice, or are read without their names.
fn is_imposed(linted: &Linted<'_>, uses: &Uses<'_>, binder: Call<'_>) -> bool {
    let heading = binder.arguments.first().map(|form| match &form.kind {
        FormKind::Prefixed(_, heading) => heading,
        _ => form,
    });
    let name = heading.and_then(Call::of).and_then(|it| it.head.symbol());
    let is_computed = |name: &str| {
        let mut namesakes = linted.expansion.index.definitions.iter().filter(|it| it.name == name);
        namesakes
            .any(|it| it.global().is_some_and(|it| linted.world.may_compute(linted.module, it)))
    };
    let is_callback = |name: &str| {
        name == "main" || linted.quotes(name) || uses.values.contains(name) || is_computed(name)
    };
    !binder.is("define") || reads_frame(binder.arguments) || name.is_some_and(|it| is_callback(it))
}

/// Whether something other than this module's references may lead to a definition.
fn is_reachable(
    linted: &Linted<'_>,
    uses: &Uses<'_>,
    definition: &Definition,
    binding: &Binding,
) -> bool {
    let (world, module) = (linted.world, linted.module);
    if definition.top_level
        && (definition.exported || world.is_used_privately(module, &definition.name))
    {
        return true;
    }
    let Some(global) = binding.global() else { return false };
    let is_declaration =
        Mention::of(world.db, module, definition).is_some_and(|it| it.is_declaration);
    let is_shared =
        || world.mentions(module, global).any(|it| it.module != module && it.is_declaration);
    // Make's own code uses native names, and compiled code those of the runtime.
    let is_for_make = global.space() == Space::Make && !global.is_bundled()
        || bundled::name_prefix(world.db, module).is_some_and(|prefix| prefix == "^");
    // The compiler and stored objects call some functions of the library by their Make names.
    let is_for_compiler = global.is_bundled() && definition.top_level && binding.arity().is_some();
    let is_for_debugger = global.is_bundled() && global.name().ends_with(runtime::RELAY_NOTE);
    uses.globals.contains(global)
        || is_for_compiler
        || is_for_debugger
        || definition.name == "main"
        || linted.quotes(&definition.name)
        || linted.quotes(global.name())
        || world.may_compute(module, global)
        || !is_declaration && (is_for_make || is_shared())
}
