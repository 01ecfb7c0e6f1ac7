//! Tells a debugger what a makefile does, and what the libraries that it includes do.
//!
//! The engine's frames are all in a [`MakeStack`]. Those that a person wrote in Make are also frames
//! of the debugger's [`Stack`], between the frames that it works out for the libraries' code.

use std::{cell::RefCell, rc::Rc};

use rustc_hash::FxHashMap;
use scam_driver::Driver;
use scam_engine::{Control, ErrorKind, Event, Inspector, Step, Task};
use scam_link::Owners;
use scam_make_index::is_generated;
use scam_plan::{Error, Planner};
use scam_report::backtrace;

use super::{
    library::debug_build,
    sources::Sources,
    stack::{Kind, MakeStack},
};
use crate::{
    Hooks, Pause,
    hooks::announce,
    stack::{Change, MakeCall, Stack},
};

/// What a [`Pause`] needs to answer for the frames of a makefile.
pub(crate) struct Makefile {
    pub(crate) stack: MakeStack,
    pub(crate) sources: Sources,
}

/// Has `planner` plan, and tells `hooks` what the makefile does meanwhile.
pub fn debug_makefile(
    driver: &Driver,
    planner: &mut Planner,
    hooks: Rc<RefCell<dyn Hooks>>,
) -> Result<(), Error> {
    let mut quiet = driver.clone();
    quiet.observe(|_| {});
    let sources = Sources::new(quiet, planner.directory().to_owned());
    planner.engine().set_hooks(Some(Box::new(Translator {
        stack: Stack::of_makefile(),
        makefile: Makefile { stack: MakeStack::default(), sources },
        libraries: FxHashMap::default(),
        has_started: false,
        hooks: hooks.clone(),
    })));
    let result = planner.plan().map(drop);
    hooks.borrow_mut().exit(result.is_ok().then_some(0));
    result
}

struct Translator {
    stack: Stack,
    makefile: Makefile,
    /// The text of each debug build, by the name that Make has for the file which it stands in for.
    libraries: FxHashMap<Vec<u8>, Vec<u8>>,
    has_started: bool,
    hooks: Rc<RefCell<dyn Hooks>>,
}

impl scam_engine::Hooks for Translator {
    fn makefile(&mut self, _: &mut Inspector<'_>, name: &[u8], text: &mut Vec<u8>) -> Control {
        if !self.libraries.contains_key(name) {
            self.open(name, text);
        }
        if let Some(debug_build) = self.libraries.get(name) {
            text.clone_from(debug_build);
        }
        Control::Continue
    }

    fn call(&mut self, inspector: &mut Inspector<'_>) -> Control {
        self.provide_top_level(inspector);
        let is_scam = inspector.frame(0).is_some_and(|it| self.is_scam(inspector, it.name()));
        self.stack.height = self.height();
        let change = if is_scam { self.stack.call(inspector) } else { Some(Change::Call) };
        self.makefile.stack.call(inspector);
        if !is_scam {
            self.show_frame(inspector);
        }
        change.map_or(Control::Continue, |change| self.announce(inspector, change))
    }

    fn returned(&mut self, inspector: &mut Inspector<'_>, value: &[u8]) -> Control {
        if !self.stack.is_returning(inspector) {
            return self.end_frame(inspector, value);
        }
        let relayed = self.stack.relayed_result(inspector);
        let control = self.announce_return(inspector, relayed.as_deref().unwrap_or(value));
        self.stack.pop();
        self.pop();
        control
    }

    fn step(&mut self, inspector: &mut Inspector<'_>, step: &Step<'_>) -> Control {
        self.makefile.stack.step(step);
        self.stack.expanding(inspector, step.text);
        if !matches!(self.shown_kind(), Some(Kind::Call | Kind::Variable)) {
            return Control::Continue;
        }
        let Some(place) = self.makefile.stack.place(inspector, self.height() - 1) else {
            return Control::Continue;
        };
        self.stack.note_step(place.line as u32, step.offset);
        self.announce(inspector, Change::Step)
    }

    fn event(&mut self, inspector: &mut Inspector<'_>, event: &Event<'_>) -> Control {
        match *event {
            Event::Begin(task) => self.begin(inspector, task),
            Event::End { result } => self.end_frame(inspector, result),
            Event::Line { .. } => {
                self.makefile.stack.event(inspector, event);
                if self.shown_kind().is_none() {
                    return Control::Continue;
                }
                self.stack.starts_line = true;
                self.announce(inspector, Change::Step)
            }
            _ => {
                self.makefile.stack.event(inspector, event);
                Control::Continue
            }
        }
    }

    fn error(&mut self, inspector: &mut Inspector<'_>, error: &scam_engine::Error) {
        if !matches!(error.kind, ErrorKind::Interrupted | ErrorKind::BrokenPipe) {
            let locator = self.makefile.sources.driver.workspace().locator(None);
            let bare = scam_engine::Error { backtrace: Vec::new(), ..error.clone() };
            let mut error = backtrace::explain(locator, &[], &Owners::default(), &bare, Vec::new());
            let mut pause = Pause::in_makefile(&self.stack, &self.makefile, inspector);
            error.backtrace = pause.backtrace();
            self.hooks.borrow_mut().error(&mut pause, &error);
        }
    }

    fn exit(&mut self, _: &mut Inspector<'_>) {
        self.makefile.stack.clear();
        self.stack.unwind_to(0);
    }
}

impl Translator {
    /// Takes note of a file that is about to be read.
    fn open(&mut self, name: &[u8], text: &[u8]) {
        let sources = &mut self.makefile.sources;
        let Some(file) = sources.find(name) else { return };
        let is_library = is_generated(sources.driver.workspace().db(), file);
        let warning = match is_library.then(|| debug_build(&sources.driver, file, text)) {
            Some(Ok(build)) => {
                self.stack.add(Rc::new(build.debuggee));
                self.libraries.insert(name.to_vec(), build.text);
                build.warning
            }
            other => {
                sources.add(name, file);
                other.and_then(Result::err)
            }
        };
        if let Some(warning) = warning {
            self.hooks.borrow_mut().warning(&warning);
        }
    }

    fn begin(&mut self, inspector: &mut Inspector<'_>, task: Task<'_>) -> Control {
        if !matches!(task, Task::File(_) | Task::Recipe(_)) {
            self.provide_top_level(inspector);
        }
        let is_in_make = self.is_in_make();
        let is_shown = match task {
            Task::File(name) => !self.libraries.contains_key(name),
            Task::Recipe(_) => true,
            Task::Variable(name) => !self.is_scam(inspector, name),
            Task::Eval | Task::Environment => is_in_make,
            Task::Assignment(_) => false,
        };
        self.makefile.stack.event(inspector, &Event::Begin(task));
        if is_shown {
            self.show_frame(inspector);
        }
        match task {
            Task::File(_) if !self.has_started => {
                self.has_started = true;
                self.announce(inspector, Change::Start)
            }
            Task::Variable(name)
                if is_shown || is_in_make && self.stack.refer(inspector, name, self.height()) =>
            {
                self.announce(inspector, Change::Call)
            }
            _ => Control::Continue,
        }
    }

    /// Ends the engine's innermost frame, which is not that of a call in SCAM.
    fn end_frame(&mut self, inspector: &mut Inspector<'_>, value: &[u8]) -> Control {
        let has_value = matches!(self.shown_kind(), Some(Kind::Call | Kind::Variable))
            || self.stack.is_reference(self.height());
        let control =
            if has_value { self.announce_return(inspector, value) } else { Control::Continue };
        self.pop();
        control
    }

    fn pop(&mut self) {
        self.makefile.stack.pop();
        self.stack.unwind_to(self.height());
    }

    /// Gives a caller to what Make expands outside all files and recipes, as in a second expansion.
    fn provide_top_level(&mut self, inspector: &Inspector<'_>) {
        if self.height() == 0 {
            self.stack.push_make(MakeCall { index: None, depth: inspector.depth() }, 1);
        }
    }

    /// Makes the engine's innermost frame one of the debugger's.
    fn show_frame(&mut self, inspector: &Inspector<'_>) {
        let call = MakeCall { index: self.height().checked_sub(1), depth: inspector.depth() };
        self.stack.push_make(call, self.height());
    }

    /// The kind of the engine's innermost frame, if the debugger shows it as a frame of Make's.
    fn shown_kind(&self) -> Option<Kind> {
        let index = self.stack.top().make?.index.filter(|index| index + 1 == self.height())?;
        Some(self.makefile.stack.frames()[index].kind)
    }

    /// Whether the text that is being expanded is that of the debugger's innermost frame, in Make.
    fn is_in_make(&self) -> bool {
        let frames = self.makefile.stack.frames();
        let innermost = frames.iter().rposition(|frame| frame.kind != Kind::Assignment);
        self.stack.top().make.is_some_and(|call| call.index == innermost)
    }

    /// Whether the variable `name` holds the code of a library that has a debug build.
    fn is_scam(&self, inspector: &Inspector<'_>, name: &[u8]) -> bool {
        let is_defined_there =
            || inspector.definition(name).is_some_and(|it| self.libraries.contains_key(&it.file));
        !self.libraries.is_empty() && (matches!(name, [b'^' | b'\'', ..]) || is_defined_there())
    }

    fn height(&self) -> usize {
        self.makefile.stack.frames().len()
    }

    /// What the command line's assignments expand comes before the start, and is not announced.
    fn announce(&mut self, inspector: &mut Inspector<'_>, change: Change) -> Control {
        if !self.has_started {
            return Control::Continue;
        }
        let pause = &mut Pause::in_makefile(&self.stack, &self.makefile, inspector);
        announce(&mut *self.hooks.borrow_mut(), pause, change).into()
    }

    fn announce_return(&mut self, inspector: &mut Inspector<'_>, value: &[u8]) -> Control {
        if !self.has_started {
            return Control::Continue;
        }
        let pause = &mut Pause::in_makefile(&self.stack, &self.makefile, inspector);
        self.hooks.borrow_mut().returned(pause, value).into()
    }
}
