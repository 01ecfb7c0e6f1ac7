//! Which of a module's globals are *stable*: one top-level statement assigns them, and their names are
//! never values. The linker checks that the other modules leave them alone too.
//!
//! Only edition 3 is covered. In edition 1 any string can be the name of a global.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Global, Space};

use crate::{ir::Kind, statement::Statement};

#[derive(Default)]
pub(crate) struct Globals {
    stable: FxHashMap<Global, Stable>,
    /// All that the module defines or assigns.
    assigned: FxHashSet<Global>,
}

pub(crate) struct Stable {
    /// The index of the statement that assigns the global.
    pub(crate) statement: usize,
    pub(crate) is_public: bool,
    pub(crate) is_used: bool,
    /// Whether a statement before the definition mentions the global, and so may find it undefined.
    pub(crate) is_used_early: bool,
    /// Whether the global is a private function that is only ever called by its name.
    pub(crate) is_sealed: bool,
    /// How many places call it.
    pub(crate) calls: usize,
}

impl Globals {
    /// `entry_points` are the globals that other code is expected to use.
    pub(crate) fn of(statements: &[Statement], entry_points: &FxHashSet<Global>) -> Globals {
        let (mut globals, mut changed) = (Globals::default(), FxHashSet::default());
        for (statement, global) in statements.iter().map(Statement::defines).enumerate() {
            let Some(global) = global.filter(|it| it.space() == Space::Quoted) else { continue };
            let is_public = entry_points.contains(global);
            let stable = Stable {
                statement,
                is_public,
                is_used: false,
                is_used_early: false,
                is_sealed: !is_public,
                calls: 0,
            };
            changed.extend(globals.stable.insert(global.clone(), stable).map(|_| global));
        }
        for (index, statement) in statements.iter().enumerate() {
            statement.code().walk(&mut |node| match &node.kind {
                Kind::Assign(global, _) | Kind::Name(global) | Kind::Declared(global) => {
                    changed.insert(global);
                }
                Kind::Call(global) | Kind::Function(global) | Kind::Variable(global) => {
                    let Some(stable) = globals.stable.get_mut(global) else { return };
                    let is_call = matches!(node.kind, Kind::Call(_));
                    stable.is_used = true;
                    stable.is_used_early |= index < stable.statement;
                    stable.is_sealed &= is_call;
                    stable.calls += usize::from(is_call && index != stable.statement);
                }
                _ => {}
            });
        }
        globals.assigned = globals.stable.keys().chain(changed.iter().copied()).cloned().collect();
        globals.stable.retain(|global, _| !changed.contains(global));
        globals
    }

    pub(crate) fn stable(&self, global: &Global) -> Option<&Stable> {
        self.stable.get(global)
    }

    /// Whether `global` can only have been defined by another module of the program.
    pub(crate) fn is_foreign(&self, global: &Global) -> bool {
        global.space() == Space::Quoted && !self.assigned.contains(global)
    }
}
