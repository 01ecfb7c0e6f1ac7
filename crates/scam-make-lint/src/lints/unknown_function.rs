//! `unknown-function`: a `call` or an `ifdef` of a name that is not what its author takes it for.

use scam_db::{Code, Diagnostic, Fix};
use scam_make_index::{SourceName, Standing, Use, UseKind};
use scam_make_syntax::{Builtin, ast};
use scam_modules::closest;

use crate::linted::Linted;

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for used in &linted.index.uses {
        let is_ifdef =
            || used.kind == UseKind::Test && linted.node::<ast::Call>(used.range).is_none();
        let find = match used.kind {
            UseKind::Call if Builtin::named(&used.name).is_none() => in_call,
            UseKind::EscapedCall if Builtin::named(&used.name).is_none() => in_library_call,
            _ if !linted.family.libraries.is_empty() && is_ifdef() => in_ifdef,
            _ => continue,
        };
        if !linted.world.may_supply(&linted.family, &used.name) {
            warnings.extend(find(linted, used));
        }
    }
}

fn in_call(linted: &Linted<'_, '_>, used: &Use) -> Option<Diagnostic> {
    in_library_call(linted, used).or_else(|| in_other_call(linted, used))
}

/// A call that is plainly meant for a library. It is all that is sure of a `$$(call ...)`, whose
/// text may be written out for another Make.
fn in_library_call(linted: &Linted<'_, '_>, used: &Use) -> Option<Diagnostic> {
    let is_meant =
        |source: &&SourceName<'_>| source.standing != Standing::Bundled || linted.family.is_whole();
    match source_name(linted, &used.name).filter(is_meant) {
        Some(source) => Some(not_exported(linted, used, source)),
        None => closest(&used.name, exports(linted)).map(|export| slip(linted, used, export)),
    }
}

fn in_other_call(linted: &Linted<'_, '_>, used: &Use) -> Option<Diagnostic> {
    let (family, name) = (&linted.family, used.name.as_str());
    // A makefile that asks whether a function is there expects its user to supply it.
    let is_hook = family.uses(name).any(|(_, it)| it.kind != UseKind::Call);
    if is_hook || !family.is_whole() || name.parse::<u8>().is_ok() {
        return None;
    }
    let definitions = family.indexes().flat_map(|(_, index)| &index.definitions);
    match closest(name, definitions.filter(|it| it.is_function()).map(|it| it.name.as_str())) {
        Some(function) => Some(slip(linted, used, function)),
        None if is_setting(name) => None,
        None => Some(undefined(linted, used)),
    }
}

/// Most names in an `ifdef` are meant to come from outside, so only one that is very near counts.
fn in_ifdef(linted: &Linted<'_, '_>, used: &Use) -> Option<Diagnostic> {
    let name = used.name.as_str();
    if let Some(source) = source_name(linted, name) {
        let is_meant = source.standing != Standing::Bundled
            && (source.definition.exported || !is_setting(name));
        return is_meant.then(|| not_exported(linted, used, source));
    }
    let is_read = linted.family.has_use(name, UseKind::Reference);
    let is_near = |export: &&str| strsim::osa_distance(name, export) <= 1 + name.len() / 10;
    let export = closest(name, exports(linted)).filter(is_near)?;
    (!is_read && !is_setting(name)).then(|| slip(linted, used, export))
}

/// Whether a name is spelled like those that the command line and the environment give.
fn is_setting(name: &str) -> bool {
    !name.contains(char::is_lowercase)
}

fn source_name<'a, 'db>(linted: &'a Linted<'_, 'db>, name: &str) -> Option<&'a SourceName<'db>> {
    linted.family.libraries.iter().find_map(|library| library.source_name(name))
}

fn exports<'db>(linted: &Linted<'_, 'db>) -> impl Iterator<Item = &'db str> {
    linted.family.libraries.iter().flat_map(|library| library.offered_names())
}

fn undefined(linted: &Linted<'_, '_>, used: &Use) -> Diagnostic {
    let message = format!("nothing defines `{}`", used.name);
    let mut warning = linted.warning(Code::UnknownFunction, used.range, message);
    if used.kind == UseKind::Call {
        warning.help("Make expands the call to nothing, and does not say so");
    }
    warning
}

fn slip(linted: &Linted<'_, '_>, used: &Use, meant: &str) -> Diagnostic {
    let mut warning = undefined(linted, used);
    warning
        .help(format!("did you mean `{meant}`?"))
        .fix(Fix::guess(format!("Change it to `{meant}`"), [(used.range, meant)]));
    warning
}

fn not_exported(linted: &Linted<'_, '_>, used: &Use, source: &SourceName<'_>) -> Diagnostic {
    let wrap = "export a function that calls it from the library's entry module";
    let hand_on = "hand it on from the library's entry module, with `(require \"...\" &export)`";
    let (reason, help) = match source.standing {
        Standing::Constant => ("is a constant", "export a function that gives its value"),
        Standing::Macro => ("is a macro", wrap),
        Standing::Required => ("is public only in a module that the library requires", hand_on),
        Standing::Bundled => ("belongs to the bundled library", wrap),
        _ => ("is private", "make it public, in the library's entry module"),
    };
    let message = format!("`{}` {reason}, so a makefile cannot use it", used.name);
    let mut warning = linted.warning(Code::UnknownFunction, used.range, message);
    linted.label_source(warning.help(help), Some(source));
    warning
}
