//! The probes of a debug build.
//!
//! Generated code has no positions and no names of locals. So for a debugger, each form is preceded
//! by a *probe*: a call that does nothing, whose arguments say which form it is and what its locals
//! hold.

use std::os::unix::ffi::OsStrExt;

use scam_ir::{Builtin, Expr, Flavor, Local, runtime};
use scam_syntax::{Form, TextRange};

use crate::{DefinitionId, Meaning, executable::unmarked, expander::Expander};

/// A form that has a probe.
#[derive(Debug)]
pub struct Step {
    pub range: TextRange,
    /// The names in scope that are not top-level, oldest first.
    pub scope: Vec<DefinitionId>,
    /// The locals that the names in `scope` depend on, in the order in which the probe passes them.
    pub locals: Vec<Local>,
}

impl Expander<'_> {
    /// Expands `form`, and in a debug build gives it a probe if it is a list, starts a line or
    /// `is_statement`. The body of a macro has no probes, since it ends up in other modules.
    #[inline]
    pub(crate) fn stepped(&mut self, form: &Form, is_statement: bool) -> Expr {
        let has_probe = self.steps.is_some()
            && !self.in_template
            && (is_statement || form.list().is_some() || self.starts_line(form));
        if has_probe { self.probed(form) } else { self.form(form) }
    }

    #[cold]
    fn probed(&mut self, form: &Form) -> Expr {
        let (step, before) = (self.step_at(form.range), self.step_count());
        let mut expr = self.form(form);
        let only_defines = match &expr {
            Expr::Assign(it) => {
                it.flavor == Flavor::Function && matches!(it.value, Expr::Lambda(_))
            }
            _ => expr.is_nil() && form.list().is_some(),
        };
        if only_defines {
            return expr;
        }
        let index = self.step_count();
        let file = Expr::literal(self.module.path(self.db).as_os_str().as_bytes());
        let probe = |name| {
            let place = [file.clone(), Expr::literal(index.to_string())];
            let locals = step.locals.iter().copied().map(Expr::Local);
            Expr::Call(runtime::global(name), place.into_iter().chain(locals).collect())
        };
        // If the arguments of a call have probes, one more after them tells the debugger that the
        // call is the current form again.
        if let Expr::Call(_, slots) | Expr::Apply(_, slots) | Expr::Builtin(Builtin::Error, slots) =
            &mut expr
            && let Some(last) = slots.last_mut().filter(|_| index > before)
        {
            *last = Expr::concat([last.take(), probe(runtime::RESUME)]);
        }
        let expr = Expr::block(vec![probe(runtime::STEP), expr]);
        self.steps.get_or_insert_default().push(step);
        expr
    }

    fn step_at(&self, range: TextRange) -> Step {
        let (mut scope, mut locals) = (Vec::new(), Vec::new());
        for id in self.scope.inner() {
            let definition = self.scope.index.get(id);
            // A marked name is left out: a macro has made it up, and nobody can type it.
            if unmarked(&definition.name) != definition.name.as_str() {
                continue;
            }
            scope.push(id);
            match &definition.meaning {
                Meaning::Local(local, _) => locals.push(*local),
                Meaning::Item(binding) => {
                    if let Some(template) = binding.template() {
                        let free = template.body.free_locals().into_iter();
                        locals.extend(free.filter(|it| !template.parameters.contains(it)));
                    }
                }
            }
        }
        locals.sort_unstable();
        locals.dedup();
        Step { range, scope, locals }
    }

    fn starts_line(&self, form: &Form) -> bool {
        let before = self.source.text.get(..form.range.start().into()).unwrap_or_default();
        before.trim_end_matches([' ', '\t']).ends_with('\n')
    }

    fn step_count(&self) -> usize {
        self.steps.as_ref().map_or(0, Vec::len)
    }
}
