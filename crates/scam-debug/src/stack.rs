//! Keeps a stack of SCAM's calls, from the engine's calls of Make variables.
//!
//! They differ in four ways. The runtime's functions are none of the program's. A `let` or a `lambda`
//! is a hidden function. A tail call may be a round of a loop. And a function that is passed as a
//! value runs as mere text, under no name.

use std::{os::unix::ffi::OsStrExt, rc::Rc};

use rustc_hash::FxHashMap;
use scam_db::Module;
use scam_engine::Inspector;
use scam_ir::{runtime, word};
use scam_link::launcher;
use scam_report::backtrace::is_runtime;

use crate::{
    debuggee::{Build, Debuggee},
    functions::{FunctionId, Functions, TOP_LEVEL},
};

/// The function that is called before a debug build starts, so that a hook can run then.
pub(crate) const START: &str = "^start";

pub(crate) struct Stack {
    pub(crate) debuggee: Rc<Debuggee>,
    pub(crate) functions: Functions,
    /// The calls under way, outermost first. The first is the top level, and stays.
    frames: Vec<OpenCall>,
    build: Build,
    roles: FxHashMap<Vec<u8>, Role>,
    /// What the library functions met so far have said in their [`runtime::RELAY_NOTE`].
    relays: Vec<Relay>,
    /// Whose text each function value is. Of two with the same text, the one taken last.
    values: FxHashMap<Vec<u8>, Role>,
    /// The last event was the call of a value that is no function's text, so it may be a closure.
    is_invoking: bool,
    /// The last step was the first on its line, or has come round again.
    pub(crate) starts_line: bool,
}

#[derive(Default)]
pub(crate) struct OpenCall {
    pub(crate) function: FunctionId,
    /// It runs a `lambda` that stands in the function.
    pub(crate) is_lambda: bool,
    /// The arguments as Make passed them. Only a debug build keeps them.
    pub(crate) slots: Vec<Vec<u8>>,
    pub(crate) place: Option<Place>,
    /// The engine's depth, while this is its innermost call.
    depth: usize,
    has_looped: bool,
    /// The line of the last step, and the steps since it was entered.
    line: (u32, Vec<usize>),
}

/// The variables by which a library function runs a function value itself, for speed.
struct Relay {
    callee: Vec<u8>,
    result: Vec<u8>,
}

/// What a probe has said.
pub(crate) struct Place {
    pub(crate) module: Module,
    pub(crate) step: usize,
    pub(crate) locals: Vec<Vec<u8>>,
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
    /// It is the runtime's way to run a function value.
    Invoke,
    /// It runs a function value as this element of `Stack::relays` says.
    Relay(usize),
    Start,
    Step,
    Resume,
    /// It calls `main` or the exit functions, when the top level is over.
    Launcher,
    Runtime,
}

impl Stack {
    pub(crate) fn new(debuggee: Rc<Debuggee>, build: Build) -> Stack {
        Stack {
            functions: Functions::new(&debuggee),
            debuggee,
            frames: vec![OpenCall::default()],
            build,
            roles: FxHashMap::default(),
            relays: Vec::new(),
            values: FxHashMap::default(),
            is_invoking: false,
            starts_line: false,
        }
    }

    /// The calls under way, outermost first, and without the top level while that is not the caller.
    pub(crate) fn frames(&self) -> &[OpenCall] {
        match &self.frames[..] {
            [top_level, calls @ ..] if top_level.place.is_none() && !calls.is_empty() => calls,
            all => all,
        }
    }

    pub(crate) fn top(&self) -> &OpenCall {
        &self.frames[self.frames.len() - 1]
    }

    /// Takes note of a call on the engine.
    pub(crate) fn call(&mut self, inspector: &Inspector<'_>) -> Option<Change> {
        let call = inspector.frame(0)?;
        let was_invoking = std::mem::take(&mut self.is_invoking);
        let (function, is_lambda, caller) = match self.role(inspector, call.name()) {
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
            role @ (Role::Invoke | Role::Relay(_)) => {
                match self.values.get(inspector.value(self.callee_variable(role))?) {
                    Some(&Role::Function(function)) => (function, false, 0),
                    Some(&Role::Hidden { owner, .. }) => (owner, true, 0),
                    _ => {
                        self.is_invoking = true;
                        return None;
                    }
                }
            }
            Role::Start => return Some(Change::Start),
            Role::Step => return self.step(self.place(call)?),
            Role::Resume => {
                self.arrive(self.place(call)?);
                return None;
            }
            Role::Launcher => {
                self.frames = vec![OpenCall::default()];
                return None;
            }
            Role::Hidden { .. } | Role::Runtime => return None,
        };
        let (slots, depth) = (self.slots(inspector.frame(caller)?), inspector.depth());
        self.frames.push(OpenCall { function, is_lambda, slots, depth, ..OpenCall::default() });
        Some(Change::Call)
    }

    /// Whether the engine's return is that of the innermost frame, which is then to be popped.
    pub(crate) fn is_returning(&mut self, inspector: &Inspector<'_>) -> bool {
        self.is_invoking = false;
        self.top().depth == inspector.depth()
    }

    /// If the call that is returning has relayed a function value: the result of that.
    pub(crate) fn relayed_result(&self, inspector: &Inspector<'_>) -> Option<Vec<u8>> {
        let &Role::Relay(index) = self.roles.get(inspector.frame(0)?.name())? else { return None };
        inspector.value(&self.relays[index].result).map(<[u8]>::to_vec)
    }

    /// The variables in which the library may be holding the result of a relayed call.
    pub(crate) fn result_variables(&self) -> impl Iterator<Item = &[u8]> {
        self.relays.iter().map(|relay| &relay.result[..])
    }

    pub(crate) fn pop(&mut self) {
        self.frames.pop();
    }

    /// Takes note of a builtin that the engine is about to expand, if it makes a function value.
    pub(crate) fn expanding(&mut self, inspector: &Inspector<'_>, text: &[u8]) {
        if let Some(name) = text.strip_prefix(b"$(value ").and_then(|it| it.strip_suffix(b")"))
            && let Some(value) = inspector.function(name).filter(|it| !it.is_empty())
        {
            let role = self.role(inspector, name);
            match self.values.get_mut(value) {
                Some(known) => *known = role,
                None => _ = self.values.insert(value.to_vec(), role),
            }
        }
    }

    /// The name of the function whose text `value` is. Text without a `$` is as likely to be data.
    pub(crate) fn function_value(&self, value: &[u8]) -> Option<String> {
        let closure_owner = || {
            let hidden = value.strip_prefix(b"$(call ")?.split(|it| b",)".contains(it)).next()?;
            self.debuggee.owners.of(str::from_utf8(hidden).ok()?)
        };
        match self.values.get(value).filter(|_| value.contains(&b'$')) {
            Some(&Role::Function(id)) => self.functions.get(id).map(ToString::to_string),
            Some(Role::Hidden { .. }) => Some("lambda".to_owned()),
            _ => closure_owner().map(|_| "lambda".to_owned()),
        }
    }

    fn role(&mut self, inspector: &Inspector<'_>, name: &[u8]) -> Role {
        if let Some(&role) = self.roles.get(name) {
            return role;
        }
        let owners = &self.debuggee.owners;
        let role = match &*String::from_utf8_lossy(name) {
            START => Role::Start,
            runtime::STEP => Role::Step,
            runtime::RESUME => Role::Resume,
            name if name.split('/').next() == Some(runtime::INVOKE) => Role::Invoke,
            name if launcher::follows_top_level(name) => Role::Launcher,
            name if let Some(relay) = Relay::of(inspector, name) => {
                self.relays.push(relay);
                Role::Relay(self.relays.len() - 1)
            }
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

    /// The variable that holds the function value which a call with this role runs.
    fn callee_variable(&self, role: Role) -> &[u8] {
        match role {
            Role::Relay(index) => &self.relays[index].callee,
            _ => runtime::CALLEE.as_bytes(),
        }
    }

    fn slots(&self, call: scam_engine::ActiveCall<'_>) -> Vec<Vec<u8>> {
        match self.build {
            Build::Plain => Vec::new(),
            Build::Debug => call.arguments().map(<[u8]>::to_vec).collect(),
        }
    }

    /// The place that a probe reports. A program can build function text, so it may say anything.
    fn place(&self, probe: scam_engine::ActiveCall<'_>) -> Option<Place> {
        let (db, mut arguments) = (self.debuggee.db(), probe.arguments());
        let (path, step) = (arguments.next()?, arguments.next()?);
        let mut modules = self.debuggee.program.modules().iter().copied();
        let module = modules.find(|it| it.path(db).as_os_str().as_bytes() == path)?;
        let step = str::from_utf8(step).ok()?.parse().ok()?;
        let locals = arguments.map(<[u8]>::to_vec).collect();
        (step < self.debuggee.steps(module).len()).then_some(Place { module, step, locals })
    }

    fn step(&mut self, place: Place) -> Option<Change> {
        let (step, line) = (place.step, self.debuggee.line(&place));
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

    /// Moves the innermost frame to `place`. `require` is no call, but the top level of each module
    /// gets a frame, which is over when a probe of a module further out is met.
    fn arrive(&mut self, place: Place) {
        let is_here =
            |frame: &OpenCall| frame.place.as_ref().is_none_or(|it| it.module == place.module);
        if self.top().depth == 0 {
            match self.frames.iter().position(is_here) {
                Some(index) => self.frames.truncate(index + 1),
                None => self.frames.push(OpenCall::default()),
            }
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.place = Some(place);
        }
    }
}

impl Relay {
    fn of(inspector: &Inspector<'_>, function: &str) -> Option<Relay> {
        let note = inspector.value([function, runtime::RELAY_NOTE].concat().as_bytes());
        let mut names = word::words(note.filter(|_| runtime::is_reserved(function))?);
        Some(Relay { callee: names.next()?.to_vec(), result: names.next()?.to_vec() })
    }
}
