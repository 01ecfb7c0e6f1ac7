//! Assignments for a target or a pattern, as in `debug: CFLAGS += -g`.

use super::Declaration;
use super::rule::target_names;
use super::syntax::{Action, Definition, Modifiers, Operator, Statement};
use crate::error::Flow;
use crate::events::{Event, Task};
use crate::machine::Machine;
use crate::text::pattern::Pattern;
use crate::tracker::Effect;
use crate::value::Value;
use crate::variables::{Flavor, Origin, SlotId};

#[derive(Clone)]
pub(crate) struct TargetVariable {
    pub(crate) target: Value,
    pub(crate) modifiers: Modifiers,
    pub(crate) origin: Origin,
    pub(crate) name: SlotId,
    /// `=`, `:=`, `+=` or `?=`.
    pub(crate) operator: Operator,
    pub(crate) value: Value,
    /// `Simple` if `value` has been expanded.
    pub(crate) flavor: Flavor,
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
            let is_pattern = Pattern::new(&target).has_wildcard();
            let read = |machine: &mut Machine| {
                machine.target_variable(&target, is_pattern, modifiers, &definition)
            };
            let variable = if is_pattern {
                read(self)?
            } else {
                let scope = self.targets.own_scope(&target);
                self.within_target(scope, read)?
            };
            let Some(variable) = variable else { continue };
            if !is_pattern {
                self.scope.variables.mark_shadowed(variable.name);
            }
            self.targets.assign(&variable);
            self.rules.record(Declaration::Variable(variable));
        }
        Ok(())
    }

    /// Expands as much of an assignment as Make does while it reads. There is no result if the
    /// assignment does nothing.
    fn target_variable(
        &mut self,
        target: &Value,
        is_pattern: bool,
        modifiers: Modifiers,
        definition: &Definition<'_>,
    ) -> Flow<Option<TargetVariable>> {
        let name = self.expand(&Value::new(definition.name))?;
        let name = self.assignable(&name)?;
        let text = Value::new(definition.value);
        let mut origin = modifiers.origin();
        let forced = self.forced_binding(name).filter(|_| !modifiers.overriding);
        let earlier = self.targets.own(target, name).cloned();
        if self.is_watched(name) {
            let existing = self.lookup(name);
            let effect = match forced.as_ref().or(earlier.as_ref()) {
                Some(other) if other.origin > origin => Effect::Overridden(other.origin),
                _ if is_pattern => Effect::Made,
                _ => Effect::of(definition.operator, origin, &existing).unless_overridden(),
            };
            self.note_assignment(
                definition.operator.spelling(),
                &text,
                origin,
                Some(target),
                effect,
            );
        }
        let spelling = self.scope.variables[name].name.clone();
        if definition.operator.may_defer() {
            self.report(Event::Definition { name: &spelling, text: &text, lines: &[] })?;
        }
        let is_simple = earlier.is_some_and(|binding| binding.flavor == Flavor::Simple);
        let (mut operator, (mut value, mut flavor)) = match definition.operator {
            Operator::Append if is_simple => {
                (Operator::Append, (self.expand(&text)?, Flavor::Simple))
            }
            Operator::Conditional if !is_pattern => {
                if self.lookup(name).flavor != Flavor::Undefined {
                    self.modify_existing(name, modifiers);
                    return Ok(None);
                }
                (Operator::Recursive, (text, Flavor::Recursive))
            }
            operator @ (Operator::Escaped | Operator::Shell) => {
                (Operator::Recursive, self.right_side(operator, &text)?)
            }
            operator => {
                let task = (!operator.may_defer()).then_some(Task::Assignment(&spelling));
                (operator, self.as_task(task, |machine| machine.right_side(operator, &text))?)
            }
        };
        if let Some(forced) = forced {
            (value, origin) = (forced.value, forced.origin);
            // A pattern keeps its operator, so its `+=` gives the forced value twice, as in Make.
            if !is_pattern {
                (operator, flavor) = (Operator::Recursive, forced.flavor);
            }
        }
        let target = target.clone();
        Ok(Some(TargetVariable { target, modifiers, origin, name, operator, value, flavor }))
    }
}
