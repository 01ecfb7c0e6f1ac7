//! Tells the hooks of the lines and the assignments that are read.

use super::lines::Lines;
use super::{Operator, Reader};
use crate::error::Flow;
use crate::events::{Event, Task};
use crate::machine::Machine;
use crate::text::words;
use crate::tracker::Effect;
use crate::value::Value;
use crate::variables::{Origin, SlotId};

impl Reader<'_> {
    /// Reports a line, unless it will do nothing.
    #[cold]
    pub(super) fn report_line(&mut self, text: &[u8]) -> Flow {
        let takes_effect = match words::split_first(text) {
            ([] | b"endif", _) | (b"else", []) => false,
            (b"else", _) => self.conditionals.is_waiting(),
            _ => !self.conditionals.skipping(),
        };
        if takes_effect { self.machine.report(Event::Line { text }) } else { Ok(()) }
    }

    /// Makes an assignment to a global, and reports it. `body` is where the lines of a `define` began.
    #[cold]
    pub(super) fn reported_assignment(
        &mut self,
        id: SlotId,
        operator: Operator,
        text: &Value,
        origin: Origin,
        mut body: Lines<'_>,
    ) -> Flow {
        let name = self.machine.scope.variables[id].name.clone();
        let mut lines = Vec::new();
        while self.is_file && body.number() < self.lines.number() {
            lines.push(body.number());
            body.next();
        }
        let effect = Effect::of(operator, origin, &self.machine.global_binding(id));
        if operator.may_defer() && effect == Effect::Made {
            self.machine.report(Event::Definition { name: &name, text, lines: &lines })?;
        }
        let works_now = !matches!(operator, Operator::Recursive | Operator::Conditional);
        let assign = |machine: &mut Machine| machine.assign(id, operator, text, origin);
        self.machine.as_task(works_now.then_some(Task::Assignment(&name)), assign)
    }
}

impl Operator {
    /// Whether its text may be kept as it is, to be expanded later.
    pub(super) fn may_defer(self) -> bool {
        matches!(self, Operator::Recursive | Operator::Conditional | Operator::Append)
    }
}
