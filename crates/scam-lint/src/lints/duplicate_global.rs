//! `duplicate-global`: two modules of one program define what is a single variable in Make.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Site};
use scam_ir::Space;
use scam_modules::{private_owner, qualification_test};

use crate::{linted::Linted, world::Mention};

pub(super) fn check(linted: &Linted<'_>, warnings: &mut Vec<Diagnostic>) {
    let (world, db, module) = (linted.world, linted.world.db, linted.module);
    let mut seen = FxHashSet::default();
    for own in Mention::all(db, module).filter(|it| !it.is_declaration && seen.insert(it.global)) {
        // A test may replace a part of the module that it tests.
        let earlier = world.mentions(module, own.global).find(|it| {
            !it.is_declaration
                && world.loads_before(it.module, module)
                && qualification_test(db, it.module) != Some(module)
        });
        if let Some(earlier) = earlier {
            let file = earlier.module.path(db).file_name().unwrap_or_default().display();
            let message = format!("`{}` is also defined in {file}", own.name);
            warnings
                .push_mut(linted.warning(Code::DuplicateGlobal, own.span.range, message))
                .label(Site::Span(earlier.span), "the other definition")
                .help(advice(linted, &own, earlier));
        }
    }
}

fn advice(linted: &Linted<'_>, own: &Mention<'_>, other: &Mention<'_>) -> &'static str {
    let db = linted.world.db;
    let is_exported = |it: &Mention<'_>| db.interface(it.module).get(it.name).is_some();
    let is_shared_anyway =
        [own, other].iter().all(|it| is_exported(it) || private_owner(db, it.module).is_some());
    if own.global.space() == Space::Make {
        "a native name is one variable for all modules; rename one"
    } else if is_shared_anyway {
        "an exported name is one variable for all modules; rename one, or do not export it"
    } else {
        "both modules share one variable, even if it is private; rename one, or set `private-globals = true` in scam.toml"
    }
}
