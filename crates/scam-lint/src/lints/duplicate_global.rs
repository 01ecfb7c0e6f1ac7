//! `duplicate-global`: two modules of one program define what is a single variable in Make.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Site};
use scam_modules::qualification_test;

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
                .help("both modules share one variable, even if it is private; rename one, or set `private-globals = true` in scam.toml");
        }
    }
}
