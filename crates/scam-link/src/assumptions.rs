//! Checks what the optimiser has assumed of each module's globals against the whole program.
//!
//! A global can be reached by its symbol, which leaves a trace in a module's table of globals, or by
//! its Make name. That has to come from `native-name`, from a literal with a quote in it, or from the
//! list of all variables.

use rustc_hash::FxHashMap;
use scam_ir::{Space, runtime};

use crate::Part;

pub(crate) fn check(parts: &mut [Part<'_>]) {
    let codes: Vec<_> = parts.iter().map(|part| (!part.is_bundled).then_some(part.code)).collect();
    let own = || codes.iter().enumerate().filter_map(|(index, code)| Some((index, (*code)?)));
    let mut assumed: FxHashMap<&str, Vec<(usize, bool)>> = FxHashMap::default();
    for (index, code) in own() {
        code.assumptions
            .iter()
            .for_each(|(name, sealed)| assumed.entry(name).or_default().push((index, *sealed)));
    }
    if assumed.is_empty() || own().any(|(_, code)| code.observations.lists_variables) {
        return;
    }
    let computes_names = own().any(|(_, code)| code.observations.computes_names);
    let (mut broken, mut stems) = (Vec::new(), Vec::new());
    for (index, code) in own() {
        let spelled = code.observations.spelled.iter().filter(|_| computes_names);
        stems.extend(spelled.map(|it| it.as_str()));
        for global in &code.globals {
            if runtime::TRACERS.contains(&&*global.name) {
                return;
            }
            let owners = assumed.get(&*global.name).filter(|_| global.space == Space::Quoted);
            let others = owners.into_iter().flatten().filter(|(owner, _)| *owner != index);
            broken.extend(
                others.filter(|(_, sealed)| *sealed || global.is_assigned).map(|(it, _)| *it),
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
    parts.iter_mut().for_each(|part| part.keeps_assumptions = true);
    broken.into_iter().for_each(|index| parts[index].keeps_assumptions = false);
}
