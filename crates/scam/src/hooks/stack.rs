//! Keeps a stack of SCAM's calls, from the engine's calls of Make variables.
//!
//! They differ in four ways. The runtime's functions are none of the program's. A `let` or a `lambda`
//! is a hidden function. A tail call may be a round of a loop. And a function that is passed as a
//! value runs as mere text, under no name.

use std::{os::unix::ffi::OsStrExt, rc::Rc};

use rustc_hash::FxHashMap;
use scam_db::Module;
use scam_engine::Inspector;
use scam_ir::runtime;

pub(crate) use super::functions::{FunctionId, TOP_LEVEL};
use super::{
    functions::Functions,
    subject::{Build, Subject},
};
use crate::backtrace::is_runtime;

/// Called before a debug build starts, so that a hook can run then.
pub(super) const START: &str = "^start";

/// For speed, the library's folds do not call their function through the runtime. This step of theirs
/// runs the value in `FOLDER` on its own arguments, and leaves the result in `ACCUMULATOR`.
pub(super) const FOLD_STEP: &str = "^core.fold-step/2";
const FOLDER: &str = "^core.folder";
pub(super) const ACCUMULATOR: &str = "^core.accumulator";

pub(crate) struct Stack {
    pub(super) subject: Rc<Subject>,
    pub(crate) functions: Functions,
    /// Outermost first. The first is the top level, and stays.
    frames: Vec<Frame>,
    build: Build,
    roles: FxHashMap<Vec<u8>, Role>,
    /// Whose text each function value is. Of two with the same text, the one taken last.
    values: FxHashMap<Vec<u8>, Role>,
    /// The last event was the call of a value that is no function's text, so it may be a closure.
    is_invoking: bool,
    /// The last step was the first on its line, or has come round again.
    pub(super) starts_line: bool,
}

#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) function: FunctionId,
    /// It runs a `lambda` that stands in the function.
    pub(crate) is_lambda: bool,
    /// As Make passed them. Only a debug build keeps them.
    pub(super) slots: Vec<Vec<u8>>,
    pub(super) place: Option<Place>,
    /// The engine's depth, while this is its innermost call.
    depth: usize,
    has_looped: bool,
    /// The line of the last step, and the steps since it was entered.
    line: (u32, Vec<usize>),
}

/// What a marker has said.
pub(super) struct Place {
    pub(super) module: Module,
    pub(super) step: usize,
    pub(super) locals: Vec<Vec<u8>>,
}

pub(crate) enum Change {
    Start,
    /// There is a new frame.
    Call,
    /// The innermost frame has new arguments.
    TailCall,
    Step,
}

/// What a call of a Make variable means.
#[derive(Clone, Copy)]
enum Role {
    Function(FunctionId),
    Hidden {
        owner: FunctionId,
        is_round: bool,
    },
    /// It runs the function value in this variable.
    Invoke(&'static str),
    Start,
    Step,
    Resume,
    /// It calls `main` or the exit functions, when the top level is over.
    Launcher,
    Runtime,
}

impl Stack {
    pub(super) fn new(subject: Rc<Subject>, build: Build) -> Stack {
        Stack {
            functions: Functions::new(&subject),
            subject,
            frames: vec![Frame::default()],
            build,
            roles: FxHashMap::default(),
            values: FxHashMap::default(),
            is_invoking: false,
            starts_line: false,
        }
    }

    /// Outermost first, and without the top level while that is not the caller.
    pub(super) fn frames(&self) -> &[Frame] {
        match &self.frames[..] {
            [top_level, calls @ ..] if top_level.place.is_none() && !calls.is_empty() => calls,
            all => all,
        }
    }

    pub(crate) fn top(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    /// Takes note of a call on the engine.
    pub(crate) fn call(&mut self, inspector: &Inspector<'_>) -> Option<Change> {
        let call = inspector.frame(0)?;
        let was_invoking = std::mem::take(&mut self.is_invoking);
        let (function, is_lambda, caller) = match self.role(call.name()) {
            Role::Function(function) => (function, false, 0),
            // The arguments of a closure are those of `invoke`, without its captures.
            Role::Hidden { owner, .. } if was_invoking => (owner, true, 1),
            Role::Hidden { owner, is_round: true } if self.top().function != TOP_LEVEL => {
                let slots = self.slots(call);
                let frame = self.frames.last_mut()?;
                // Functions that call each other last share one loop.
                frame.function = owner;
                if !std::mem::replace(&mut frame.has_looped, true) {
                    return None;
                }
                (frame.slots, frame.place, frame.line) = (slots, None, Default::default());
                return Some(Change::TailCall);
            }
            Role::Invoke(callee) => match self.values.get(inspector.value(callee.as_bytes())?) {
                Some(&Role::Function(function)) => (function, false, 0),
                Some(&Role::Hidden { owner, .. }) => (owner, true, 0),
                _ => {
                    self.is_invoking = true;
                    return None;
                }
            },
            Role::Start => return Some(Change::Start),
            Role::Step => return self.step(self.place(call)?),
            Role::Resume => {
                self.arrive(self.place(call)?);
                return None;
            }
            Role::Launcher => {
                self.frames = vec![Frame::default()];
                return None;
            }
            Role::Hidden { .. } | Role::Runtime => return None,
        };
        let (slots, depth) = (self.slots(inspector.frame(caller)?), inspector.depth());
        self.frames.push(Frame { function, is_lambda, slots, depth, ..Frame::default() });
        Some(Change::Call)
    }

    /// Whether the engine's return is that of the innermost frame, which is then to be popped.
    pub(crate) fn is_returning(&mut self, inspector: &Inspector<'_>) -> bool {
        self.is_invoking = false;
        self.top().depth == inspector.depth()
    }

    pub(crate) fn pop(&mut self) {
        self.frames.pop();
    }

    /// Takes note of a builtin that the engine is about to expand, if it makes a function value.
    pub(crate) fn expanding(&mut self, inspector: &Inspector<'_>, text: &[u8]) {
        if let Some(name) = text.strip_prefix(b"$(value ").and_then(|it| it.strip_suffix(b")"))
            && let Some(value) = inspector.function(name).filter(|it| !it.is_empty())
        {
            let role = self.role(name);
            match self.values.get_mut(value) {
                Some(known) => *known = role,
                None => _ = self.values.insert(value.to_vec(), role),
            }
        }
    }

    /// Text without a `$` is as likely to be data.
    pub(super) fn function_value(&self, value: &[u8]) -> Option<String> {
        let closure_owner = || {
            let hidden = value.strip_prefix(b"$(call ")?.split(|it| b",)".contains(it)).next()?;
            self.subject.owners.of(str::from_utf8(hidden).ok()?)
        };
        match self.values.get(value).filter(|_| value.contains(&b'$')) {
            Some(&Role::Function(id)) => self.functions.get(id).map(ToString::to_string),
            Some(Role::Hidden { .. }) => Some("lambda".to_owned()),
            _ => closure_owner().map(|_| "lambda".to_owned()),
        }
    }

    fn role(&mut self, name: &[u8]) -> Role {
        if let Some(&role) = self.roles.get(name) {
            return role;
        }
        let owners = &self.subject.owners;
        let role = match &*String::from_utf8_lossy(name) {
            START => Role::Start,
            runtime::STEP => Role::Step,
            runtime::RESUME => Role::Resume,
            name if name.split('/').next() == Some(runtime::INVOKE) => {
                Role::Invoke(runtime::CALLEE)
            }
            FOLD_STEP => Role::Invoke(FOLDER),
            "^run-main" | "^run-main1" | "^finish" | "^finish1" => Role::Launcher,
            name => match owners.of(name) {
                Some((_, owner)) if is_runtime(&owner) => Role::Runtime,
                Some((_, owner)) => Role::Hidden {
                    owner: self.functions.id(&owner),
                    is_round: owners.role(name) == Some(scam_gen::Role::Round),
                },
                None if is_runtime(name) => Role::Runtime,
                None => Role::Function(self.functions.id(name)),
            },
        };
        self.roles.insert(name.to_vec(), role);
        role
    }

    fn slots(&self, call: scam_engine::ActiveCall<'_>) -> Vec<Vec<u8>> {
        match self.build {
            Build::Plain => Vec::new(),
            Build::Debug => call.arguments().map(<[u8]>::to_vec).collect(),
        }
    }

    /// A program can build function text, so a marker may say anything.
    fn place(&self, marker: scam_engine::ActiveCall<'_>) -> Option<Place> {
        let (db, mut arguments) = (&self.subject.project.db, marker.arguments());
        let (path, step) = (arguments.next()?, arguments.next()?);
        let mut modules = self.subject.program.modules().iter().copied();
        let module = modules.find(|it| it.path(db).as_os_str().as_bytes() == path)?;
        let step = str::from_utf8(step).ok()?.parse().ok()?;
        let locals = arguments.map(<[u8]>::to_vec).collect();
        (step < self.subject.steps(module).len()).then_some(Place { module, step, locals })
    }

    fn step(&mut self, place: Place) -> Option<Change> {
        let (step, line) = (place.step, self.subject.line(&place));
        self.arrive(place);
        let (last, seen) = &mut self.frames.last_mut()?.line;
        self.starts_line = *last != line || seen.contains(&step);
        if self.starts_line {
            *last = line;
            seen.clear();
        }
        seen.push(step);
        Some(Change::Step)
    }

    /// `require` is no call, but the top level of each module gets a frame. It is over when a marker
    /// of a module further out is met.
    fn arrive(&mut self, place: Place) {
        let is_here =
            |frame: &Frame| frame.place.as_ref().is_none_or(|it| it.module == place.module);
        if self.top().depth == 0 {
            match self.frames.iter().position(is_here) {
                Some(index) => self.frames.truncate(index + 1),
                None => self.frames.push(Frame::default()),
            }
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.place = Some(place);
        }
    }
}
