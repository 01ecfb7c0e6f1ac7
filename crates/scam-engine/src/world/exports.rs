//! The variables that Make puts in the environment of a command.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use crate::error::Flow;
use crate::events::Task;
use crate::machine::Machine;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, SlotId};

impl Machine {
    /// The environment of a command: of a recipe, or of a `$(shell)` while `exporting` is set.
    pub(crate) fn environment(&mut self) -> Flow<Vec<(Value, Value)>> {
        self.as_task(Some(Task::Environment), Machine::exported_values)
    }

    /// The environment of a `$(shell)`.
    pub(super) fn shell_environment(&mut self) -> Flow<Vec<(Value, Value)>> {
        if self.tracker.as_ref().is_some_and(|tracker| tracker.hides_exports_from_shell) {
            let value = |text: &OsString| Value::new(text.as_bytes());
            let inherited = self.config.environment.iter();
            return Ok(inherited.map(|(name, text)| (value(name), value(text))).collect());
        }
        let was_exporting = std::mem::replace(&mut self.exporting, true);
        let environment = self.environment()?;
        self.exporting = was_exporting;
        Ok(environment)
    }

    fn exported_values(&mut self) -> Flow<Vec<(Value, Value)>> {
        let mut environment = Vec::new();
        for id in self.scope.variables.ids() {
            let slot = &self.scope.variables[id];
            let name = slot.name.clone();
            let value = match &*name {
                // These keep their inherited values, since to the user a Make that a program's
                // command starts is not a sub-make.
                b"MAKEFLAGS" | b"MFLAGS" | b"MAKELEVEL" if self.tracker.is_none() => {
                    self.inherited(&name).map(Value::new)
                }
                b"MAKELEVEL" => {
                    let level = self.inherited(&name).and_then(|it| Value::new(it).integer());
                    Some(Value::from_integer(level.unwrap_or(0).saturating_add(1)))
                }
                b"SHELL" if slot.export != Export::Yes => self.inherited(&name).map(Value::new),
                _ if self.is_exported(id) => Some(self.exported_value(id)?),
                _ => None,
            };
            environment.extend(value.map(|value| (name, value)));
        }
        Ok(environment)
    }

    pub(crate) fn is_exported(&self, id: SlotId) -> bool {
        let slot = &self.scope.variables[id];
        let (mut export, mut origin) = (Export::Unspecified, None);
        if slot.shadowed {
            for specific in self.targets.visible(id) {
                origin = origin.or(Some(specific.binding.origin));
                if export == Export::Unspecified {
                    export = specific.export;
                }
            }
        }
        if slot.flavor != Flavor::Undefined && !(slot.private && self.targets.active.is_some()) {
            origin = origin.or(Some(slot.origin));
            if export == Export::Unspecified {
                export = slot.export;
            }
        }
        match (export, origin) {
            (Export::No, _) | (_, None) => false,
            (Export::Yes, _) => true,
            _ if slot.local.is_some() => false,
            (_, Some(Origin::CommandLine)) => is_identifier(&slot.name),
            (_, Some(Origin::File | Origin::Override)) => {
                self.export_all && is_identifier(&slot.name)
            }
            _ => false,
        }
    }

    /// What came from the environment goes back to it unexpanded.
    pub(crate) fn exported_value(&mut self, id: SlotId) -> Flow<Value> {
        let binding = self.lookup(id);
        let name = self.scope.variables[id].name.clone();
        let is_inherited =
            matches!(binding.origin, Origin::Environment | Origin::EnvironmentOverride);
        if is_inherited && !binding.appends {
            Ok(binding.value)
        } else {
            self.expand_variable(&name)
        }
    }
}

fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
