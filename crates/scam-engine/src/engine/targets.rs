//! Expanding text on behalf of a target, for whoever resolves the rules that the engine has read.

use rustc_hash::FxHashSet;

use super::{Engine, import};
use crate::error::Error;
use crate::machine::{Machine, TargetScope};
use crate::reader::Location;
use crate::tracker::Place;
use crate::value::Value;
use crate::variables::{Export, Origin, SlotId};

impl Engine {
    /// The variables that `target` sees, when it is needed by the target whose scope is `parent`.
    pub fn target_scope(
        &mut self,
        target: &[u8],
        parent: Option<TargetScope>,
    ) -> Result<TargetScope, Error> {
        self.charged(|machine| {
            let scope = machine.start(|machine| machine.target_scope(&Value::new(target), parent));
            scope.map_err(|stop| stop.into_error())
        })
    }

    /// Has all text see the variables of `scope`, and the `automatic` ones such as `@`, until
    /// [`Engine::leave_target`].
    pub fn enter_target(&mut self, scope: TargetScope, automatic: &[(u8, Vec<u8>)]) {
        self.charged(|machine| {
            machine.targets.active = Some(scope);
            let variables = &mut machine.scope.variables;
            variables.unbind(0);
            for (name, value) in automatic {
                let id = variables.intern(&[*name]);
                variables.bind(id, Value::new(value));
            }
        });
    }

    pub fn leave_target(&mut self) {
        self.charged(|machine| {
            machine.targets.active = None;
            machine.scope.variables.unbind(0);
        });
    }

    /// Lets `target` see what was assigned for `alias`, which has turned out to be the same file.
    pub fn merge_targets(&mut self, alias: &[u8], target: &[u8]) {
        self.charged(|machine| machine.merge_target_variables(alias, &Value::new(target)));
    }

    /// The unexpanded value that `target` itself was given for a variable.
    pub fn target_value(&self, target: &[u8], name: &[u8]) -> Option<Vec<u8>> {
        let id = self.machine.scope.variables.existing(name)?;
        Some(self.machine.targets.own(target, id)?.value.to_vec())
    }

    /// Sets the line that errors, warnings and traces name, until it is set again.
    pub fn set_place(&mut self, place: Option<&Place>) {
        self.charged(|machine| machine.location = place.map(Location::from));
    }

    /// Like [`Engine::expand`], but hooks are told that `text` is a line of the recipe of `target`.
    pub fn expand_recipe_line(&mut self, target: &[u8], text: &[u8]) -> Result<Vec<u8>, Error> {
        self.evaluate(|machine| Ok(machine.recipe_line(target, &import(text)?)?.to_vec()))
    }

    /// The files that match a pattern, in order, as `$(wildcard)` finds them.
    pub fn glob(&mut self, pattern: &[u8]) -> Result<Vec<Vec<u8>>, Error> {
        self.evaluate(|machine| machine.glob(&import(pattern)?))
    }

    /// Expands the whole environment of a command of the present target, for its cost and its
    /// effects. Make does so once for each recipe that it runs.
    pub fn expand_environment(&mut self) -> Result<(), Error> {
        self.evaluate(|machine| machine.environment().map(drop))
    }

    /// The names that the makefile puts in the environment of commands, in order. Within a target,
    /// these are only the ones that have a value for that target.
    pub fn exported_names(&self) -> Vec<Vec<u8>> {
        let machine = &self.machine;
        let ids: Vec<SlotId> = match machine.targets.active {
            Some(_) => {
                let ids: FxHashSet<_> = machine.targets.specific_names().collect();
                ids.into_iter().filter(|&id| machine.targets.visible(id).next().is_some()).collect()
            }
            None => {
                machine.scope.variables.ids().filter(|&id| is_from_makefile(machine, id)).collect()
            }
        };
        let exported = ids.into_iter().filter(|&id| machine.is_exported(id));
        let mut names: Vec<_> =
            exported.map(|id| machine.scope.variables[id].name.to_vec()).collect();
        names.sort_unstable();
        names
    }

    /// The value that a variable has in the environment of a command.
    pub fn exported_value(&mut self, name: &[u8]) -> Result<Vec<u8>, Error> {
        self.evaluate(|machine| {
            let id = machine.scope.variables.intern(name);
            Ok(machine.exported_value(id)?.to_vec())
        })
    }
}

/// Whether the makefile has had a part in a global's being exported as it is.
fn is_from_makefile(machine: &Machine, id: SlotId) -> bool {
    let slot = &machine.scope.variables[id];
    let is_assigned = slot.changed && matches!(slot.origin, Origin::File | Origin::Override);
    let is_named = machine.tracker.as_ref().is_some_and(|it| it.exported.contains(&id));
    let is_makes_own = matches!(&*slot.name, b"MAKEFLAGS" | b"MAKEFILE_LIST");
    !slot.private && (is_named && slot.export == Export::Yes || is_assigned && !is_makes_own)
}
