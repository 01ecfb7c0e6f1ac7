//! Target-specific variables.
//!
//! An assignment for a target sees the target's earlier ones in place of the globals. Each of those
//! is put in place only when it is read, so an assignment costs the same however many came before.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::Declaration;
use super::rule::target_names;
use super::syntax::{Action, Definition, Modifiers, Operator, Statement};
use crate::error::Flow;
use crate::machine::Machine;
use crate::text::pattern::Pattern;
use crate::value::Value;
use crate::variables::{Flavor, Origin, SlotId};

pub(crate) struct TargetVariable {
    pub(crate) target: Value,
    pub(crate) modifiers: Modifiers,
    pub(crate) name: SlotId,
    /// `=`, `:=`, `+=` or `?=`.
    pub(crate) operator: Operator,
    pub(crate) value: Value,
    /// `Simple` if `value` has been expanded.
    pub(crate) flavor: Flavor,
}

/// The values that targets have of their own. A target's later assignments see them in place of the
/// globals.
#[derive(Default)]
pub(super) struct Shadows {
    by_target: FxHashMap<(Value, SlotId), Shadow>,
    /// The target whose assignment is being expanded.
    active: Option<Active>,
}

struct Shadow {
    value: Value,
    flavor: Flavor,
    /// Whether the value is appended to that of the global, as by `+=`.
    appends: bool,
}

struct Active {
    target: Value,
    displaced: FxHashMap<SlotId, Global>,
}

struct Global {
    value: Value,
    flavor: Flavor,
    origin: Origin,
    changed: bool,
}

impl Machine {
    pub(super) fn target_variables(&mut self, targets: &[u8], assignment: &[u8]) -> Flow {
        let Some(Statement { modifiers, action: Action::Assign(definition) }) =
            Statement::parse(assignment, false)
        else {
            return Ok(());
        };
        for target in target_names(targets) {
            self.spend(1)?;
            let variable = self
                .within_target(&target, |it| it.target_variable(&target, modifiers, &definition))?;
            let Some(variable) = variable else { continue };
            if !Pattern::new(&target).has_wildcard() {
                self.scope.variables.mark_shadowed(variable.name);
                self.rules.shadows.update(&variable);
            }
            self.rules.record(Declaration::Variable(variable));
        }
        Ok(())
    }

    /// Puts the active target's own value of a variable in place of the global, if it has one.
    #[cold]
    pub(crate) fn reveal_shadow(&mut self, id: SlotId) {
        let Shadows { by_target, active: Some(active) } = &mut self.rules.shadows else { return };
        let Some(shadow) = by_target.get(&(active.target.clone(), id)) else { return };
        if active.displaced.contains_key(&id) {
            return;
        }
        let slot = &mut self.scope.variables[id];
        slot.consulted |= shadow.appends && !slot.changed;
        let value = match slot.flavor {
            _ if !shadow.appends || slot.value.is_empty() => shadow.value.clone(),
            Flavor::Simple => {
                Value::from_vec([&slot.value.replace("$", "$$"), &b" "[..], &shadow.value].concat())
            }
            _ => Value::from_vec([&slot.value, &b" "[..], &shadow.value].concat()),
        };
        let (flavor, origin, changed) = (slot.flavor, slot.origin, slot.changed);
        active.displaced.insert(id, Global { value: slot.value.clone(), flavor, origin, changed });
        self.scope.variables.replace(id, value, shadow.flavor, Origin::File);
    }

    fn target_variable(
        &mut self,
        target: &Value,
        modifiers: Modifiers,
        definition: &Definition<'_>,
    ) -> Flow<Option<TargetVariable>> {
        let name = self.expand(&Value::new(definition.name))?;
        let name = self.assignable(&name)?;
        let text = Value::new(definition.value);
        let earlier = self.rules.shadows.by_target.get(&(target.clone(), name));
        let is_simple = earlier.is_some_and(|shadow| shadow.flavor == Flavor::Simple);
        let (operator, (value, flavor)) = match definition.operator {
            Operator::Append if is_simple => {
                (Operator::Append, (self.expand(&text)?, Flavor::Simple))
            }
            Operator::Conditional if !Pattern::new(target).has_wildcard() => {
                if self.lookup(name).flavor != Flavor::Undefined {
                    return Ok(None);
                }
                (Operator::Recursive, (text, Flavor::Recursive))
            }
            operator @ (Operator::Escaped | Operator::Shell) => {
                (Operator::Recursive, self.right_side(operator, &text)?)
            }
            operator => (operator, self.right_side(operator, &text)?),
        };
        Ok(Some(TargetVariable {
            target: target.clone(),
            modifiers,
            name,
            operator,
            value,
            flavor,
        }))
    }

    fn within_target<T>(&mut self, target: &Value, work: impl FnOnce(&mut Machine) -> T) -> T {
        let active = Active { target: target.clone(), displaced: FxHashMap::default() };
        let outer = self.rules.shadows.active.replace(active);
        let result = work(self);
        let active = std::mem::replace(&mut self.rules.shadows.active, outer);
        for (id, global) in active.into_iter().flat_map(|it| it.displaced) {
            self.scope.variables.replace(id, global.value, global.flavor, global.origin);
            self.scope.variables[id].changed = global.changed;
        }
        result
    }
}

impl Shadows {
    fn update(&mut self, variable: &TargetVariable) {
        let (key, value) = ((variable.target.clone(), variable.name), variable.value.clone());
        let appends = variable.operator == Operator::Append;
        match self.by_target.get_mut(&key).filter(|_| appends) {
            None => {
                self.by_target.insert(key, Shadow { value, flavor: variable.flavor, appends });
            }
            Some(old) if old.value.is_empty() => old.value = value,
            Some(_) if value.is_empty() => {}
            Some(old) => old.value.append(&[b" ", &value]),
        }
    }
}
