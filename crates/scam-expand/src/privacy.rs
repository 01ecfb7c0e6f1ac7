//! Decides which globals belong to this module alone, when `private-globals` is on.
//!
//! This is decided here and not when namespaces are resolved, because an exported macro takes the
//! globals that it uses into other modules, where nothing else would say whose they are.

use rustc_hash::FxHashSet;
use scam_ir::{Global, Name};
use scam_modules::private_owner;
use scam_syntax::{Form, FormKind};

use crate::{Origin, executable::unmarked, expander::Expander, special};

pub(crate) struct Privacy {
    owner: Name,
    /// The names that the module defines. A name that it only declares belongs to another module.
    defined: FxHashSet<Name>,
    /// The names that have an exported `define` or `declare`. Every other definition of such a name
    /// means the shared variable too.
    exported: FxHashSet<Name>,
}

impl Privacy {
    /// Collects the defined and exported names of `forms` before they are expanded, since a
    /// `declare` has to agree with a `define` further down.
    pub(crate) fn of(ex: &Expander<'_>, forms: &[Form]) -> Option<Privacy> {
        let owner = private_owner(ex.db, ex.module).clone()?;
        let mut privacy =
            Privacy { owner, defined: FxHashSet::default(), exported: FxHashSet::default() };
        // The runtime calls `main`, whichever module defines it.
        privacy.exported.insert("main".into());
        let mut pending: Vec<&Form> = forms.iter().collect();
        while let Some(form) = pending.pop() {
            let items = form.list().unwrap_or_default();
            pending.extend(items);
            if let [head, defined, rest @ ..] = items
                && let Some(keyword @ ("declare" | "define")) = head.symbol().map(Name::as_str)
            {
                let mut names = Vec::new();
                add_names(defined.list().and_then(<[Form]>::first).unwrap_or(defined), &mut names);
                if special::flags(ex, rest).0.exported {
                    privacy.exported.extend(names);
                } else if keyword == "define" {
                    privacy.defined.extend(names);
                }
            }
        }
        Some(privacy)
    }
}

impl Expander<'_> {
    /// The variable for a definition or a declaration of `name` that is neither exported nor native.
    pub(crate) fn private_global(&self, name: &Name, is_declaration: bool) -> Global {
        let shared = self.global(name, false);
        let Some(privacy) =
            self.privacy.as_ref().filter(|it| !it.exported.contains(unmarked(name)))
        else {
            return shared;
        };
        // A visible definition of the name keeps its variable. A test may replace what it has
        // required with `&private`. And a macro may have written one half of a `declare` and its
        // `define`, which `Privacy::of` has not seen.
        let visible = self.scope.find(name).map(|id| self.scope.index.get(id));
        let earlier = visible.and_then(|it| {
            let global = it.global().filter(|it| it.space() == shared.space())?;
            let is_private = global.is_private_version_of(&shared);
            (is_private || matches!(it.origin, Origin::Here { .. })).then_some(global)
        });
        match earlier {
            Some(global) => global.clone(),
            None if is_declaration && !privacy.defined.contains(unmarked(name)) => shared,
            None => shared.private_to(&privacy.owner),
        }
    }
}

/// Adds the names that `target` binds to `names`.
fn add_names(target: &Form, names: &mut Vec<Name>) {
    match &target.kind {
        FormKind::Symbol(name) => names.push(name.strip_prefix("...").unwrap_or(name).into()),
        FormKind::Vector(items) => items.iter().for_each(|item| add_names(item, names)),
        FormKind::Dictionary(pairs) => {
            for (key, value) in pairs {
                names.extend(key.symbol().and_then(|it| it.strip_prefix('=')).map(Name::from));
                add_names(value, names);
            }
        }
        _ => {}
    }
}
