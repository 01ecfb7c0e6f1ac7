//! Evaluation under hooks.
//!
//! Hooks change how text is parsed, so that the usual nodes never have to ask about them.

use super::{CurrentCall, Machine};
use crate::code::{self, Builtin, Code, Steps};
use crate::error::{ErrorKind, Flow, fail};
use crate::events::Event;
use crate::hooks::{Control, Hooks, Inspector, Step};
use crate::value::Value;
use crate::variables::{Activity, SlotId};

pub(crate) struct Observer {
    /// The hooks. They are taken out while one runs, so that what it expands is not reported to it.
    pub(crate) hooks: Option<Box<dyn Hooks>>,
    pub(crate) calls: Vec<ObservedCall>,
}

pub(crate) struct ObservedCall {
    pub(crate) current_call: CurrentCall,
    /// How many `foreach` bindings there were when the call began.
    pub(crate) bindings: usize,
}

impl Machine {
    pub(crate) fn notify(
        &mut self,
        event: impl FnOnce(&mut dyn Hooks, &mut Inspector<'_>) -> Control,
    ) -> Flow {
        let Some(mut hooks) = self.observer.as_mut().and_then(|observer| observer.hooks.take())
        else {
            return Ok(());
        };
        // A debugger prints too, and the program's output must come first.
        let control = self.console.flush().map(|()| event(&mut *hooks, &mut Inspector::new(self)));
        if let Some(observer) = &mut self.observer {
            observer.hooks = Some(hooks);
        }
        match control? {
            Control::Continue => Ok(()),
            Control::Abort => fail(ErrorKind::Interrupted, "aborted"),
        }
    }

    pub(super) fn steps(&self) -> Steps {
        match (&self.observer, &self.tracker) {
            (None, _) => Steps::None,
            (Some(_), None) => Steps::Builtins,
            (Some(_), Some(_)) => Steps::All,
        }
    }

    #[cold]
    pub(super) fn report_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Flow {
        let arguments: Vec<&[u8]> = arguments.iter().map(|argument| &**argument).collect();
        self.report(Event::Builtin { name: builtin.name(), arguments: &arguments })
    }

    #[inline(never)]
    pub(super) fn step(&mut self, step: &code::Step) -> Flow {
        let event = Step { text: &step.source, offset: step.offset };
        self.notify(|hooks, inspector| hooks.step(inspector, &event))?;
        if self.tracker.is_none() {
            return self.run(&step.node);
        }
        let result = self.value(&step.node)?;
        self.report(Event::Expanded { text: &step.source, result: &result })?;
        self.out.end_with(result)
    }

    pub(super) fn observed_call(&mut self, id: SlotId, code: &Code, base: usize) -> Flow {
        let caller = self.scope.current_call;
        self.scope.enter(id, base);
        self.scope.variables[id].activity = Activity::Called;
        self.trail.push(id);
        let call = ObservedCall {
            current_call: self.scope.current_call,
            bindings: self.scope.variables.bindings(),
        };
        if let Some(observer) = &mut self.observer {
            observer.calls.push(call);
        }
        self.notify(|hooks, inspector| hooks.call(inspector))?;
        let result = self.nested(|machine| machine.value(&code.root))?;
        self.notify(|hooks, inspector| hooks.returned(inspector, &result))?;
        if let Some(observer) = &mut self.observer {
            observer.calls.pop();
        }
        self.trail.pop();
        self.scope.variables[id].activity = Activity::Idle;
        self.scope.arguments.truncate(base);
        self.scope.current_call = caller;
        self.out.end_with(result)
    }
}
