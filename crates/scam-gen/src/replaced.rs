//! Functions that may be assigned while they run.
//!
//! Make 3.81 frees the text of a variable that is assigned, even if it is in the middle of
//! expanding that text. So on 3.81, a call of such a function goes to a *companion*, which runs a
//! copy of the function's text. The companion's name is the function's with a prefix, which is
//! empty on any other Make.

use rustc_hash::FxHashSet;
use scam_ir::{Expr, Flavor, Global, Optimized, Versions, runtime};

use crate::generator::Generator;

/// The variable that holds the prefix, and the function that defines a companion. Both are in
/// `runtime/base.scm`.
const PREFIX: &str = "^copy";
const DEFINE_COMPANION: &str = "^add-copier";

impl Generator<'_> {
    /// Starts the module with a companion for each function that the module both calls by name and
    /// assigns inside a function. A bundled module has no top level to do that in, and no such
    /// function.
    pub(crate) fn protect_replaced(&mut self, unit: &Optimized) {
        let mut assigned = FxHashSet::default();
        for statement in unit.statements.iter().map(Versions::complete) {
            find_assigned(statement, false, &mut assigned);
        }
        for statement in unit.statements.iter().map(Versions::complete) {
            statement.walk(&mut |expr| {
                if let (Expr::Call(..) | Expr::Loop(_), Some(global)) = (expr, expr.global())
                    && assigned.remove(global)
                {
                    self.statement(&Expr::call_runtime(
                        DEFINE_COMPANION,
                        [Expr::Name(global.clone())],
                    ));
                    self.replaced.insert(global.clone());
                }
            });
        }
    }

    /// Writes the name under which `global` is to be called.
    pub(crate) fn callee(&mut self, global: &Global, out: &mut Vec<u8>) {
        if self.replaced.contains(global) {
            out.extend(self.text(&Expr::Variable(runtime::global(PREFIX))));
        }
        self.mention(global, out);
    }
}

fn find_assigned<'a>(expr: &'a Expr, in_function: bool, found: &mut FxHashSet<&'a Global>) {
    match expr {
        Expr::Literal(_) | Expr::Local(_) => return,
        _ if !in_function => {}
        Expr::Assign(it) if it.flavor == Flavor::Function => _ = found.insert(&it.global),
        Expr::Call(setter, slots) if setter.name() == runtime::SET_FUNCTION => {
            if let Some(Expr::Name(global)) = slots.first() {
                found.insert(global);
            }
        }
        _ => {}
    }
    let in_function = in_function || matches!(expr, Expr::Lambda(_));
    expr.for_each_child(|child| find_assigned(child, in_function, found));
}
