//! `unused-require`: a module is loaded, but nothing that it defines or does is needed.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix, Module};
use scam_expand::{Origin, expand};
use scam_ir::{Expr, Space, runtime};
use scam_modules::{RequestKind, bundled, post_order, qualification_test};

use crate::{forms::Call, linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let (db, index) = (linted.world.db, &linted.expansion.index);
    let passed_on = index.definitions.iter().filter(|it| {
        it.exported
            || linted.may_use_later(it)
            || linted.world.is_used_privately(linted.module, &it.name)
    });
    let used = index.references.iter().map(|it| index.get(it.definition)).chain(passed_on);
    let (mut needed, mut names) = (FxHashSet::default(), FxHashSet::default());
    for definition in used {
        if let Origin::Import { module, name } = &definition.origin {
            needed.insert(*module);
            names.insert(name);
        }
    }

    for import in &linted.expansion.imports {
        // A later `require` with `&private` may bind the same names once more.
        let is_needed = needed.contains(&import.module)
            || db.interface(import.module).exports.iter().any(|it| names.contains(&it.name))
            || !linted.text[import.range].starts_with('"')
            || qualification_test(db, import.module) == Some(linted.module)
            || matters_otherwise(linted, import.module, import.kind);
        if !is_needed {
            let message = format!("nothing from \"{}\" is used", import.name);
            let form = linted.forms.iter().find(|it| it.range.contains_range(import.range));
            let form =
                form.filter(|it| Call::of(it).is_some_and(|it| it.is("require") || it.is("use")));
            let fix = form.map(|form| Fix {
                is_safe: is_inert(linted, import.module),
                ..Fix::guess("Remove it", [(linted.with_its_line(form.range), "")])
            });
            let warning = linted.warning(Code::UnusedRequire, import.range, message);
            warnings.push_mut(warning).fixes.extend(fix);
        }
    }
}

/// Whether loading `module` does more than bind names, as telling `format` of a record type does, or
/// assigns globals that are reached by other means than those names.
fn matters_otherwise(linted: &Linted<'_>, module: Module, kind: RequestKind) -> bool {
    let (world, db) = (linted.world, linted.world.db);
    let exports = &db.interface(module).exports;
    if exports.is_empty() && kind != RequestKind::RequirePrivate
        || exports.iter().any(|it| it.binding.global().is_some() && linted.quotes(&it.name))
    {
        return true;
    }
    if bundled::is_bundled(db, module) {
        // A bundled module requires all the files in its folder, even those that only the compiler
        // uses.
        return module.path(db).starts_with(linted.module.path(db).with_extension(""));
    }
    let is_awaited = |mention: Mention<'_>| {
        let mut others = world.mentions(mention.module, mention.global);
        mention.name == "main"
            || world.may_compute(linted.module, mention.global)
            || mention.global.space() == Space::Make
            || others.any(|it| it.module != mention.module)
    };
    own_modules(linted, module).into_iter().any(|module| {
        let statements = &expand(db, module).unit.statements;
        let own: FxHashSet<_> =
            Mention::all(db, module).filter(|it| !it.is_declaration).map(|it| it.global).collect();
        let defines = |statement: &Expr| match statement {
            Expr::Assign(it) => own.contains(&it.global) && !world.effects.of_expr(&it.value),
            other => matches!(other, Expr::Literal(_) | Expr::Require(_)),
        };
        !statements.iter().all(defines)
            || Mention::all(db, module).filter(|it| !it.is_declaration).any(is_awaited)
    })
}

/// Whether it is sure that the program does the same if `module` is loaded later, or never. It is not
/// if that runs code or a test, or if the program can look any name up.
fn is_inert(linted: &Linted<'_>, module: Module) -> bool {
    let (world, db) = (linted.world, linted.world.db);
    let only_defines = |statement: &Expr| match statement {
        Expr::Assign(it) => !world.is_reassigned(&it.global) && is_constant(&it.value),
        _ => true,
    };
    own_modules(linted, module).into_iter().all(|module| {
        qualification_test(db, module).is_none()
            && !world.may_compute_any(linted.module)
            && expand(db, module).unit.statements.iter().all(only_defines)
    })
}

/// Whether `value` is the same whenever it is evaluated, and evaluating it does nothing else.
fn is_constant(value: &Expr) -> bool {
    let is_encoding =
        matches!(value, Expr::Call(function, _) if function.name() == runtime::DEMOTE);
    matches!(value, Expr::Lambda(_))
        || (value.is_pure_node() || is_encoding) && !value.any_child(|it| !is_constant(it))
}

/// `module` and all that it loads, apart from bundled modules, which have no effects.
fn own_modules(linted: &Linted<'_>, module: Module) -> Vec<Module> {
    let db = linted.world.db;
    let imports = |module| expand(db, module).imports.iter().map(|it| it.module);
    let is_own = |module: &Module| !bundled::is_bundled(db, *module);
    post_order(Some(module).filter(is_own), |module| imports(module).filter(is_own))
}
