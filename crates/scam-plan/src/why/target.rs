//! A target's rules, the goal that needs it, and why it is out of date.

use super::{Cause, Reason, TargetExplanation};
use crate::error::{Result, on_engine};
use crate::resolve::{Resolver, Staleness};
use crate::rules::FileId;

/// Walks from the goals by the times of the files, and explains `name` if a rule has to do with it.
pub(super) fn explain(
    resolver: &mut Resolver<'_>,
    name: &[u8],
) -> Result<Option<TargetExplanation>> {
    let declared = resolver.rules.files.find(name);
    // A makefile without a goal may still have a rule for the name.
    for goal in resolver.goals().unwrap_or_default() {
        resolver.update_goal(&goal)?;
    }
    let known = declared.or(resolver.rules.files.find(name));
    let entered = known.unwrap_or_else(|| resolver.rules.files.enter(name));
    let (id, _) = resolver.locate(entered)?;
    let parent = |id: &FileId| resolver.needed_by.get(id).copied().flatten();
    let mut chain: Vec<_> = std::iter::successors(Some(id), parent).collect();
    if !resolver.needed_by.contains_key(&id) {
        chain.clear();
    }
    if known.is_none() && id == entered {
        let scope = on_engine(resolver.engine, |engine| engine.target_scope(name, None))?;
        resolver.choose_recipe(id, scope)?;
        if resolver.rules.files[id].recipe.is_none() {
            return Ok(None);
        }
    }
    resolver.update(id)?;
    let files = &resolver.rules.files;
    Ok(Some(TargetExplanation {
        name: files[id].name.to_vec(),
        rules: files.rules_of(id).into_iter().flat_map(|rule| files[rule].rule_sources()).collect(),
        chain: chain.into_iter().rev().map(|id| files[id].name.to_vec()).collect(),
        reasons: reasons(resolver, id),
    }))
}

fn reasons(resolver: &Resolver<'_>, id: FileId) -> Vec<Reason> {
    let files = &resolver.rules.files;
    let name = |id: FileId| files[id].name.to_vec();
    let (mut reasons, mut next) = (Vec::new(), Some(id));
    while let Some(id) = next.take()
        && let Some(staleness) = files.rules_of(id).iter().find_map(|rule| resolver.stale.get(rule))
    {
        let cause = match *staleness {
            Staleness::Missing(file) if files[file].name == files[id].name => Cause::Missing,
            Staleness::Missing(other) => Cause::OtherMissing(name(other)),
            Staleness::Phony => Cause::Phony,
            Staleness::DoubleColon => Cause::DoubleColon,
            Staleness::Newer(prerequisite) => Cause::Newer(name(prerequisite)),
            Staleness::Remade(prerequisite) => {
                // Targets that are made together share a cause, which may be one of themselves.
                next = Some(prerequisite).filter(|it| resolver.stale.get(it) != Some(staleness));
                Cause::Remade(name(prerequisite))
            }
        };
        reasons.push(Reason { target: name(id), cause });
        next.take_if(|_| reasons.len() > resolver.stale.len());
    }
    reasons
}
