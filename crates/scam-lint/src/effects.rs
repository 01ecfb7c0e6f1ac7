//! Which code is known to change something: a variable, a file, or what is printed.

use rustc_hash::FxHashSet;
use scam_db::Module;
use scam_expand::{ExpandDb, expand};
use scam_ir::{Builtin, Expr, Flavor, Global};

/// The bundled functions that are called for their effects. Many others assign variables too, but
/// only as a way to compute.
const LIBRARY_EFFECTS: &str = "\
    add-hook at-exit cell@! contents@! member@! run-hooks set-native set-native-fn printf \
    chmod-file cp-file cp-file-atomic fprintf getline mkdir-p mv-file pipe printn shell! \
    shell-lines shellf vfprintf write write-file write-file-atomic xshell";

#[derive(Default)]
pub(crate) struct Effects {
    /// The functions that have effects.
    functions: FxHashSet<Global>,
}

impl Effects {
    /// Finds the functions of `modules` that have effects, in one pass. Each is judged by the
    /// functions before it, since it can call few others.
    pub(crate) fn new(db: &dyn ExpandDb, modules: &[Module]) -> Effects {
        let mut effects = Effects::default();
        for statement in modules.iter().flat_map(|&module| &expand(db, module).unit.statements) {
            if let Expr::Assign(it) = statement
                && let Expr::Lambda(function) = &it.value
                && effects.of_expr(&function.body)
            {
                effects.functions.insert(it.global.clone());
            }
        }
        effects
    }

    pub(crate) fn of_call(&self, function: &Global) -> bool {
        if !function.is_bundled() {
            return self.functions.contains(function);
        }
        let name = function.name().rsplit(['^', '.']).next();
        LIBRARY_EFFECTS.split(' ').any(|it| Some(it) == name)
    }

    pub(crate) fn of_expr(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Lambda(_) => false,
            // This is a `let-global`, which puts the old value back.
            Expr::Assign(outer)
                if let Expr::Assign(inner) = &outer.value
                    && inner.global == outer.global =>
            {
                self.of_expr(&inner.value) || self.of_expr(&outer.result)
            }
            Expr::Assign(it) if it.flavor == Flavor::Data => true,
            Expr::Builtin(Builtin::Eval | Builtin::Info | Builtin::Shell | Builtin::Warning, _) => {
                true
            }
            Expr::Call(function, _) if self.of_call(function) => true,
            _ => expr.any_child(|child| self.of_expr(child)),
        }
    }
}
