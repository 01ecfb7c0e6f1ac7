//! The variables that targets and patterns have of their own.
//!
//! On behalf of a target, Make looks for a name among that target's variables, then among those of
//! the patterns that it matches, then in the same way for the target that needs it, and last among
//! the globals. Only a slot that is marked `shadowed` takes that search.

use rustc_hash::FxHashMap;

use super::Machine;
use super::lookup::Binding;
use crate::error::Flow;
use crate::reader::{Modifiers, Operator, TargetVariable};
use crate::text::pattern::Pattern;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, SlotId};

/// The variables that one target sees; see [`Engine::target_scope`](crate::Engine::target_scope).
#[derive(Clone, Copy, Debug)]
pub struct TargetScope {
    own: SetId,
    patterns: Option<SetId>,
    inherited: Option<LinkId>,
    /// What the target's prerequisites inherit.
    passed_on: Option<LinkId>,
}

#[derive(Default)]
pub(crate) struct TargetVariables {
    sets: Vec<FxHashMap<SlotId, Specific>>,
    by_target: FxHashMap<Value, SetId>,
    /// Shorter patterns come first, so that the most specific one has the last word.
    for_patterns: Vec<(Pattern, TargetVariable)>,
    links: Vec<Link>,
    /// The target on whose behalf text is being expanded.
    pub(crate) active: Option<TargetScope>,
}

/// A target's own value of a variable.
#[derive(Clone)]
pub(crate) struct Specific {
    pub(crate) binding: Binding,
    pub(crate) export: Export,
    private: bool,
}

#[derive(Clone, Copy, Debug)]
struct SetId(u32);

#[derive(Clone, Copy, Debug)]
struct LinkId(u32);

/// One set in a chain of inheritance. Empty sets are left out, so a chain is seldom long.
struct Link {
    set: SetId,
    outer: Option<LinkId>,
}

impl Specific {
    fn modify(&mut self, modifiers: Modifiers) {
        self.private = modifiers.private;
        if modifiers.export != Export::Unspecified {
            self.export = modifiers.export;
        }
    }
}

impl TargetVariables {
    /// The scope in which an assignment for `target` is read.
    pub(crate) fn own_scope(&mut self, target: &Value) -> TargetScope {
        let own = self.by_target.get(target).copied().unwrap_or_else(|| {
            let own = self.new_set();
            self.by_target.insert(target.clone(), own);
            own
        });
        TargetScope { own, patterns: None, inherited: None, passed_on: None }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Value> {
        self.by_target.keys()
    }

    /// The value that `target` itself was given.
    pub(crate) fn own(&self, target: &[u8], id: SlotId) -> Option<&Binding> {
        Some(&self.set(*self.by_target.get(target)?).get(&id)?.binding)
    }

    pub(crate) fn assign(&mut self, variable: &TargetVariable) {
        let pattern = Pattern::new(&variable.target);
        if pattern.has_wildcard() {
            let len = variable.target.len();
            let at = self.for_patterns.partition_point(|(_, other)| other.target.len() <= len);
            self.for_patterns.insert(at, (pattern, variable.clone()));
        } else {
            let set = self.own_scope(&variable.target).own;
            self.assign_in(set, variable);
        }
    }

    /// The values of a variable that the active target can see, innermost first.
    pub(crate) fn visible(&self, id: SlotId) -> impl Iterator<Item = &Specific> {
        self.visible_sets().filter_map(move |(set, is_inherited)| {
            self.set(set).get(&id).filter(|specific| !(is_inherited && specific.private))
        })
    }

    /// The variables that the active target has, or may inherit, a value of. Some may repeat.
    pub(crate) fn specific_names(&self) -> impl Iterator<Item = SlotId> {
        self.visible_sets().flat_map(|(set, _)| self.set(set).keys().copied())
    }

    fn visible_sets(&self) -> impl Iterator<Item = (SetId, bool)> {
        let local = self.active.into_iter().flat_map(|scope| [Some(scope.own), scope.patterns]);
        let link = |id: Option<LinkId>| id.map(|id| &self.links[id.0 as usize]);
        let first = link(self.active.and_then(|scope| scope.inherited));
        let inherited = std::iter::successors(first, move |inner| link(inner.outer));
        local.flatten().map(|set| (set, false)).chain(inherited.map(|link| (link.set, true)))
    }

    fn assign_in(&mut self, set: SetId, variable: &TargetVariable) {
        let TargetVariable { value, flavor, origin, modifiers, .. } = variable.clone();
        let appends = variable.operator == Operator::Append;
        let binding = Binding { value, flavor, origin, appends };
        let set = &mut self.sets[set.0 as usize];
        let Some(old) = set.get_mut(&variable.name) else {
            let (export, private) = (modifiers.export, modifiers.private);
            set.insert(variable.name, Specific { binding, export, private });
            return;
        };
        old.modify(modifiers);
        if origin < old.binding.origin {
            old.binding.appends &= appends;
        } else if !appends {
            old.binding = binding;
        } else if !binding.value.is_empty() {
            let space: &[u8] = if old.binding.value.is_empty() { b"" } else { b" " };
            old.binding.value.append(&[space, &binding.value]);
            old.binding.origin = origin;
        }
    }

    fn set(&self, id: SetId) -> &FxHashMap<SlotId, Specific> {
        &self.sets[id.0 as usize]
    }

    fn new_set(&mut self) -> SetId {
        self.sets.push(FxHashMap::default());
        SetId(self.sets.len() as u32 - 1)
    }

    fn link(&mut self, set: Option<SetId>, outer: Option<LinkId>) -> Option<LinkId> {
        let Some(set) = set.filter(|&set| !self.set(set).is_empty()) else { return outer };
        self.links.push(Link { set, outer });
        Some(LinkId(self.links.len() as u32 - 1))
    }
}

impl Machine {
    pub(crate) fn target_scope(
        &mut self,
        target: &Value,
        parent: Option<TargetScope>,
    ) -> Flow<TargetScope> {
        let patterns = self.pattern_variables(target)?;
        let targets = &mut self.targets;
        let own = targets.own_scope(target).own;
        let inherited = parent.and_then(|parent| parent.passed_on);
        let outer = targets.link(patterns, inherited);
        Ok(TargetScope { own, patterns, inherited, passed_on: targets.link(Some(own), outer) })
    }

    /// Lets `target` see what was assigned for `alias`, which has turned out to be the same file.
    pub(crate) fn merge_target_variables(&mut self, alias: &[u8], target: &Value) {
        let Some(&from) = self.targets.by_target.get(alias) else { return };
        let (moved, to) = (self.targets.set(from).clone(), self.targets.own_scope(target).own);
        for (id, specific) in moved {
            self.targets.sets[to.0 as usize].entry(id).or_insert(specific);
        }
    }

    /// When a target's `?=` finds a value, Make gives its `export` and `private` to that variable,
    /// even if it is the global.
    pub(crate) fn modify_existing(&mut self, id: SlotId, modifiers: Modifiers) {
        let own = self.targets.active.map(|scope| &mut self.targets.sets[scope.own.0 as usize]);
        if let Some(specific) = own.and_then(|own| own.get_mut(&id)) {
            return specific.modify(modifiers);
        }
        self.scope.variables[id].private = modifiers.private;
        if modifiers.private {
            self.scope.variables.mark_shadowed(id);
        }
        if modifiers.export != Export::Unspecified {
            self.set_export(id, modifiers.export);
        }
    }

    pub(crate) fn within_target<T>(
        &mut self,
        scope: TargetScope,
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let outer = self.targets.active.replace(scope);
        let result = work(self);
        self.targets.active = outer;
        result
    }

    /// What a name means for the active target, if that is not the global.
    #[cold]
    pub(super) fn specific_binding(&self, id: SlotId) -> Option<Binding> {
        self.targets.active?;
        let specific = self.targets.visible(id).next().map(|specific| specific.binding.clone());
        specific.or_else(|| self.scope.variables[id].private.then_some(Binding::UNDEFINED))
    }

    /// Writes the value of a variable that the active target appends to.
    #[cold]
    pub(super) fn appended_value(&mut self, id: SlotId) -> Flow {
        let global = self.global_binding(id);
        let global = (global.flavor != Flavor::Undefined && !self.scope.variables[id].private)
            .then_some(global);
        let mut parts = Vec::new();
        for binding in self.targets.visible(id).map(|it| it.binding.clone()).chain(global) {
            let appends = binding.appends;
            parts.push(binding);
            if !appends {
                break;
            }
        }
        let start = self.out.len();
        for Binding { value, flavor, .. } in parts.into_iter().rev() {
            if self.out.len() > start {
                self.out.push_byte(b' ')?;
            }
            let value = if flavor == Flavor::Simple { value } else { self.expand(&value)? };
            self.out.push_value(&value)?;
        }
        Ok(())
    }

    /// Makes the assignments of all the patterns that `target` matches.
    fn pattern_variables(&mut self, target: &[u8]) -> Flow<Option<SetId>> {
        let matching = self.targets.for_patterns.iter().filter(|(pattern, variable)| {
            variable.target.len() <= target.len() && pattern.matches(target)
        });
        let variables: Vec<_> = matching.map(|(_, variable)| variable.clone()).collect();
        if variables.is_empty() {
            return Ok(None);
        }
        let set = self.targets.new_set();
        let scope = TargetScope { own: set, patterns: None, inherited: None, passed_on: None };
        self.within_target(scope, |machine| {
            for mut variable in variables {
                machine.scope.variables.mark_shadowed(variable.name);
                let earlier = machine.targets.set(set).get(&variable.name);
                let is_simple = earlier.is_some_and(|it| it.binding.flavor == Flavor::Simple);
                // Even a private global counts here.
                let is_defined = earlier.is_some()
                    || machine.global_binding(variable.name).flavor != Flavor::Undefined;
                match variable.operator {
                    Operator::Conditional if is_defined => {
                        machine.modify_existing(variable.name, variable.modifiers);
                        continue;
                    }
                    Operator::Append if is_simple => {
                        variable.value = machine.expand(&variable.value)?;
                    }
                    _ => {}
                }
                machine.targets.assign_in(set, &variable);
            }
            Ok(Some(set))
        })
    }

    /// The value that the command line, or the environment under `-e`, forces on every target.
    pub(crate) fn forced_binding(&mut self, id: SlotId) -> Option<Binding> {
        let origin = self.scope.variables[id].origin;
        matches!(origin, Origin::CommandLine | Origin::EnvironmentOverride)
            .then(|| self.global_binding(id))
    }
}
