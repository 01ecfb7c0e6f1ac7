//! What the hooks of an engine from [`Engine::like_make`](crate::Engine::like_make) are told besides
//! calls and steps, so that somebody's makefile can be profiled and debugged.

use std::time::Duration;

use crate::error::Flow;
use crate::machine::Machine;
use crate::tracker::Activity;
use crate::value::Value;

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    Begin(Task<'a>),
    /// The innermost task is over. One that ends in an error does not get this event.
    End {
        result: &'a [u8],
    },
    /// A line of a file, an `eval` or a recipe is about to take effect.
    Line {
        text: &'a [u8],
    },
    /// A variable is about to be given text that may be expanded later. For a `define` in a file,
    /// `lines` has the number of each line of that text.
    Definition {
        name: &'a [u8],
        text: &'a [u8],
        lines: &'a [usize],
    },
    /// The expression of the innermost step is over.
    Expanded {
        text: &'a [u8],
        result: &'a [u8],
    },
    /// A builtin is about to be applied to these arguments.
    Builtin {
        name: &'a [u8],
        arguments: &'a [&'a [u8]],
    },
    /// A `foreach` is about to go through this list.
    Loop {
        list: &'a [u8],
    },
    /// A `+=` has made a value of this length.
    Appended {
        length: usize,
    },
    Rule {
        targets: &'a [u8],
        prerequisites: &'a [u8],
    },
    /// A file name pattern has been compared with this many entries of a folder.
    Searched {
        folder: &'a [u8],
        entries: usize,
    },
    /// A `$(shell)` or a `!=` has run.
    Command {
        text: &'a [u8],
        time: Duration,
    },
}

/// Something other than a call that is under way for a while.
#[derive(Clone, Copy, Debug)]
pub enum Task<'a> {
    /// A reference to a recursive variable.
    Variable(&'a [u8]),
    /// An assignment to this variable that expands its text, or appends it.
    Assignment(&'a [u8]),
    Eval,
    File(&'a [u8]),
    /// One line of the recipe of this target.
    Recipe(&'a [u8]),
    /// The expansion of the exported variables, for a command.
    Environment,
}

impl Machine {
    #[inline(always)]
    pub(crate) fn reports_events(&self) -> bool {
        self.tracker.is_some() && self.observer.is_some()
    }

    #[inline(always)]
    pub(crate) fn report(&mut self, event: Event<'_>) -> Flow {
        if self.reports_events() { self.send(&event) } else { Ok(()) }
    }

    /// Does `work` between the events of `task`.
    pub(crate) fn as_task<T>(
        &mut self,
        task: Option<Task<'_>>,
        work: impl FnOnce(&mut Machine) -> Flow<T>,
    ) -> Flow<T> {
        if let Some(task) = task {
            self.report(Event::Begin(task))?;
        }
        let result = work(self)?;
        if task.is_some() {
            self.report(Event::End { result: b"" })?;
        }
        Ok(result)
    }

    /// Does the `work` of the tracker's innermost activity, between its events.
    #[cold]
    #[inline(never)]
    pub(crate) fn reported_activity(&mut self, work: impl FnOnce(&mut Machine) -> Flow) -> Flow {
        match self.tracker.as_ref().and_then(|tracker| tracker.activities.last()) {
            Some((_, Activity::Variable(id))) => {
                let name = self.scope.variables[*id].name.clone();
                self.send(&Event::Begin(Task::Variable(&name)))?;
            }
            Some((_, Activity::Include { name, .. })) => {
                let name = name.clone();
                self.send(&Event::Begin(Task::File(&name)))?;
            }
            Some((_, Activity::Eval)) | None => self.send(&Event::Begin(Task::Eval))?,
        }
        let result = self.collect(work)?;
        self.send(&Event::End { result: &result })?;
        self.out.end_with(result)
    }

    pub(crate) fn recipe_line(&mut self, target: &[u8], text: &Value) -> Flow<Value> {
        self.report(Event::Begin(Task::Recipe(target)))?;
        self.report(Event::Line { text })?;
        let result = self.expand(text)?;
        self.report(Event::End { result: &result })?;
        Ok(result)
    }

    /// The text to read for the makefile `name`, which the hooks may change.
    pub(crate) fn offered_to_hooks(&mut self, name: &[u8], mut contents: Vec<u8>) -> Flow<Vec<u8>> {
        if self.reports_events() {
            self.notify(|hooks, inspector| hooks.makefile(inspector, name, &mut contents))?;
        }
        Ok(contents)
    }

    #[cold]
    #[inline(never)]
    fn send(&mut self, event: &Event<'_>) -> Flow {
        self.notify(|hooks, inspector| hooks.event(inspector, event))
    }
}
