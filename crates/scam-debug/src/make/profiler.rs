//! Charges the work of a makefile to its variables, its lines and its tree of calls.

use std::{cell::RefCell, rc::Rc};

use scam_engine::{Control, Event, Inspector, Step, Task};

use self::{commands::Commands, files::Files, tree::Tree, variables::Variables};
use super::{
    MakefileProfile,
    cost::CostModel,
    stack::{Kind, MakeStack, current_line},
};

mod commands;
mod files;
mod tree;
mod variables;

pub(super) struct Profiler(pub(super) Rc<RefCell<Figures>>);

#[derive(Default)]
pub(super) struct Figures {
    stack: MakeStack,
    cost: CostModel,
    commands: Commands,
    variables: Variables,
    files: Files,
    tree: Tree,
}

impl scam_engine::Hooks for Profiler {
    fn call(&mut self, inspector: &mut Inspector<'_>) -> Control {
        let figures = &mut *self.0.borrow_mut();
        figures.stack.call(inspector);
        figures.enter(inspector);
        let arguments = inspector.frame(0).map_or(0, |call| call.arguments().len());
        let work = figures.cost.call(arguments, inspector.scopes());
        figures.charge(inspector, work);
        Control::Continue
    }

    fn returned(&mut self, _: &mut Inspector<'_>, _: &[u8]) -> Control {
        let figures = &mut *self.0.borrow_mut();
        figures.leave();
        figures.stack.pop();
        Control::Continue
    }

    fn step(&mut self, _: &mut Inspector<'_>, step: &Step<'_>) -> Control {
        self.0.borrow_mut().stack.step(step);
        Control::Continue
    }

    fn event(&mut self, inspector: &mut Inspector<'_>, event: &Event<'_>) -> Control {
        self.0.borrow_mut().event(inspector, event);
        Control::Continue
    }

    fn makefile(&mut self, _: &mut Inspector<'_>, name: &[u8], text: &mut Vec<u8>) -> Control {
        let figures = &mut *self.0.borrow_mut();
        figures.files.note_reading(name, figures.cost.file(text) as u64);
        Control::Continue
    }

    fn exit(&mut self, _: &mut Inspector<'_>) {
        let figures = &mut *self.0.borrow_mut();
        while !figures.stack.frames().is_empty() {
            figures.leave();
            figures.stack.pop();
        }
        figures.stack.clear();
    }
}

impl Figures {
    pub(super) fn into_profile(self) -> MakefileProfile {
        MakefileProfile {
            commands: self.commands.into_profiles(),
            variables: self.variables.into_profiles(),
            files: self.files.into_profiles(),
            stacks: self.tree.into_stacks(),
            ..MakefileProfile::default()
        }
    }

    fn event(&mut self, inspector: &Inspector<'_>, event: &Event<'_>) {
        if let Event::End { .. } = event {
            self.leave();
        }
        self.stack.event(inspector, event);
        let work = self.cost.event(event, inspector.scopes());
        match *event {
            Event::Begin(task) => {
                self.enter(inspector);
                if let Task::File(name) = task {
                    self.tree.charge(self.files.work_of_reading(name));
                }
            }
            Event::Command { text, time } => {
                let (place, from) =
                    (self.stack.innermost_place(inspector), current_line(inspector));
                self.commands.add(text, time, place, self.variables.route(from));
                // The tree has the command's real time in the place of an estimate.
                self.tree.add_leaf(&[b"$(shell ", text, b")"].concat(), time.as_nanos() as u64);
                self.variables.charge(work as u64);
                return self.files.charge(inspector.line(), work as u64);
            }
            _ => {}
        }
        self.charge(inspector, work);
    }

    fn charge(&mut self, inspector: &Inspector<'_>, work: usize) {
        self.variables.charge(work as u64);
        self.files.charge(inspector.line(), work as u64);
        self.tree.charge(work as u64);
    }

    /// Takes note of the stack's new frame.
    fn enter(&mut self, inspector: &Inspector<'_>) {
        let Some(frame) = self.stack.frames().last() else { return };
        let variable = self.variables.enter(frame.kind, &frame.name, || match frame.kind {
            Kind::Assignment => current_line(inspector),
            _ => self.stack.definition(inspector, &frame.name),
        });
        self.tree.enter(match frame.kind {
            Kind::File => Some(&frame.name),
            Kind::Recipe => Some(b"(recipes)"),
            Kind::Environment => Some(b"(exported variables)"),
            Kind::Eval => Some(b"$(eval)"),
            Kind::Call | Kind::Variable | Kind::Assignment => variable,
        });
    }

    /// Takes note that the stack's innermost frame is ending.
    fn leave(&mut self) {
        if self.stack.frames().last().is_some_and(|frame| frame.kind == Kind::Call) {
            self.cost.returned();
        }
        self.variables.leave();
        self.tree.leave();
    }
}
