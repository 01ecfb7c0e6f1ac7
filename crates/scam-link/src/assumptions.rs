//! Checks what the optimiser has assumed of each module's globals against the whole program.
//!
//! A global can be reached by its symbol, which leaves a trace in a module's table of globals, or by
//! its Make name. That has to come from `native-name`, from a literal with a quote in it, or from the
//! list of all variables.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_gen::{Code, Version};
use scam_ir::{Binding, Interface, Space, runtime};

use crate::Part;

/// Chooses the version of each of the `parts`, of which the entry module is the last. A library comes with
/// its `exports`, which a makefile may replace.
pub(crate) fn check(parts: &mut [Part<'_>], exports: Option<&Interface>) {
    let own = parts.iter().enumerate().filter(|(_, part)| !part.is_bundled);
    let own: Vec<(usize, &Code)> = own.map(|(index, part)| (index, &**part.code)).collect();
    let Some(mut broken) = broken(&own, exports.is_some()) else { return };

    // The optimiser allows only for a module's own public functions being exports.
    let entry = parts.len() - 1;
    let functions = exports.iter().flat_map(|it| &it.exports).filter_map(|it| match &it.binding {
        Binding::Function { global, .. } => Some(global.name()),
        _ => None,
    });
    let exported: FxHashSet<_> = functions.collect();
    let defines_export =
        |code: &Code| code.assumptions.unassigned.iter().any(|it| exported.contains(it));
    broken.extend(
        own.iter()
            .filter(|(index, code)| *index != entry && defines_export(code))
            .map(|(it, _)| *it),
    );

    let all_hold = broken.is_empty();
    let holds: Vec<_> = own
        .iter()
        .map(|(index, code)| {
            (*index, !broken.contains(index) && (all_hold || !code.assumptions.rests_on_others))
        })
        .collect();
    for (index, holds) in holds {
        parts[index].version = match holds {
            true if index == entry && exports.is_some() => Version::Checked,
            true => Version::Fast,
            false => Version::General,
        };
    }
}

/// The modules of whose globals the program may replace one, or `None` if it may replace any. In a
/// library, the program's globals have names that no literal spells.
fn broken(own: &[(usize, &Code)], is_library: bool) -> Option<FxHashSet<usize>> {
    let mut assumed: FxHashMap<&str, Vec<(usize, bool)>> = FxHashMap::default();
    for (index, code) in own {
        let uncalled = code.assumptions.uncalled.iter().map(|name| (name, true));
        for (name, is_uncalled) in
            code.assumptions.unassigned.iter().map(|name| (name, false)).chain(uncalled)
        {
            assumed.entry(name).or_default().push((*index, is_uncalled));
        }
    }
    if own.iter().any(|(_, code)| code.observations.lists_variables) {
        return None;
    }
    let spells_names = !is_library && own.iter().any(|(_, code)| code.observations.computes_names);
    let (mut broken, mut stems) = (FxHashSet::default(), Vec::new());
    for (index, code) in own {
        stems.extend(
            code.observations.spelled.iter().filter(|_| spells_names).map(|it| it.as_str()),
        );
        for global in &code.globals {
            if runtime::TRACERS.contains(&&*global.name) {
                return None;
            }
            let owners = assumed.get(&*global.name).filter(|_| global.space == Space::Quoted);
            let others = owners.into_iter().flatten().filter(|(owner, _)| owner != index);
            broken.extend(
                others
                    .filter(|(_, is_uncalled)| *is_uncalled || global.is_assigned)
                    .map(|(it, _)| *it),
            );
            stems.extend(
                (global.is_named && global.space == Space::Quoted).then_some(&*global.name),
            );
        }
    }
    stems.sort_unstable();
    stems.dedup();
    for (name, owners) in &assumed {
        // In a literal, Make syntax may follow a name directly, as in `'f=1`.
        let is_related = |stem: &&str| {
            name.starts_with(stem)
                || stem.strip_prefix(name).is_some_and(|it| it.starts_with(['=', '+', '?']))
        };
        if stems.iter().any(is_related) {
            broken.extend(owners.iter().map(|(it, _)| *it));
        }
    }
    Some(broken)
}
