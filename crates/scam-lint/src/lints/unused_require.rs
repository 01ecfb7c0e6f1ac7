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
            let fix = form.map(|it| Fix::safe("Remove it", [(linted.with_its_line(it.range), "")]));
            let warning = linted.warning(Code::UnusedRequire, import.range, message);
            warnings.push_mut(warning).fixes.extend(fix);
        }
    }
}

/// Whether loading `module` does more than bind names, or assigns globals that are reached by other
/// means than those names.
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
            || others.any(|it| it.is_declaration && it.module != mention.module)
    };
    let own_imports = |module| {
        let imports = expand(db, module).imports.iter().map(|it| it.module);
        imports.filter(|&it| !bundled::is_bundled(db, it))
    };
    post_order([module], own_imports).into_iter().any(|module| {
        let statements = &expand(db, module).unit.statements;
        let own: FxHashSet<_> =
            Mention::all(db, module).filter(|it| !it.is_declaration).map(|it| it.global).collect();
        let defines = |statement: &Expr| match statement {
            Expr::Assign(it) => own.contains(&it.global) && !world.effects.of_expr(&it.value),
            Expr::Call(function, _) => function.name() == runtime::ADD_TAGS,
            other => matches!(other, Expr::Literal(_) | Expr::Require(_)),
        };
        !statements.iter().all(defines)
            || Mention::all(db, module).filter(|it| !it.is_declaration).any(is_awaited)
    })
}
