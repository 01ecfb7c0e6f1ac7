//! Keeps a stack of SCAM's calls, from the engine's calls of Make variables.
//!
//! They differ in four ways. The runtime's functions are none of the program's. A `let` or a `lambda`
//! is a hidden function. A tail call may be a round of a loop. And a function that is passed as a
//! value runs as mere text, under no name.
//!
//! Under a makefile, frames of Make's own stand between those of its libraries.

use std::{os::unix::ffi::OsStrExt, rc::Rc};

use rustc_hash::FxHashMap;
use scam_engine::Inspector;
use scam_ir::{Name, runtime, word};
use scam_link::launcher;
use scam_report::backtrace::is_runtime;

use crate::{
    debuggee::{Build, Debuggee, Place},
    functions::{FunctionId, Functions, TOP_LEVEL},
};

/// The function that is called before a debug build starts, so that a hook can run then.
pub(crate) const START: &str = "^start";

pub(crate) struct Stack {
    /// The program, or the libraries that a makefile has included so far.
    pub(crate) debuggees: Vec<Rc<Debuggee>>,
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
    /// Under a makefile, the [`OpenCall::height`] for a frame that the next call brings about.
    pub(crate) height: usize,
}

#[derive(Default)]
pub(crate) struct OpenCall {
    pub(crate) function: FunctionId,
    /// It runs a `lambda` that stands in the function.
    pub(crate) is_lambda: bool,
    /// The arguments as Make passed them. Only a debug build keeps them.
    pub(crate) slots: Vec<Vec<u8>>,
    pub(crate) place: Option<Place>,
    /// Its code is Make's, and not SCAM's.
    pub(crate) make: Option<MakeCall>,
    /// The engine's depth, while this is its innermost call; 0 unless it is a call in SCAM.
    depth: usize,
    /// It is over when the makefile's own stack has fewer frames than this.
    height: usize,
    has_looped: bool,
    /// The line of the last step, and the steps since it was entered.
    line: (u32, Vec<usize>),
}

/// The variables by which a library function runs a function value itself, for speed.
struct Relay {
    callee: Vec<u8>,
    result: Vec<u8>,
}

/// A frame of a makefile.
#[derive(Clone, Copy)]
pub(crate) struct MakeCall {
    /// Where it is in the makefile's own stack, unless it is outside all files and recipes.
    pub(crate) index: Option<usize>,
    /// How many calls the engine has under way in it.
    pub(crate) depth: usize,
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
        let mut stack = Stack::starting_from(OpenCall::default(), build);
        stack.add(debuggee);
        stack
    }

    pub(crate) fn of_makefile() -> Stack {
        let make = Some(MakeCall { index: None, depth: 0 });
        Stack::starting_from(OpenCall { make, ..OpenCall::default() }, Build::Debug)
    }

    pub(crate) fn add(&mut self, debuggee: Rc<Debuggee>) {
        self.functions.add(&debuggee);
        self.debuggees.push(debuggee);
        self.roles.clear();
    }

    /// The program or library that the innermost of `frames` with a place is in, or else the last.
    pub(crate) fn debuggee<'a>(&'a self, frames: &'a [OpenCall]) -> Option<&'a Rc<Debuggee>> {
        let place = frames.iter().rev().find_map(|frame| frame.place.as_ref());
        place.map(|place| &place.debuggee).or(self.debuggees.last())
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
            Role::Launcher if !self.is_makefile() => {
                self.frames = vec![OpenCall::default()];
                return None;
            }
            Role::Hidden { .. } | Role::Launcher | Role::Runtime => return None,
        };
        let (slots, depth) = (self.slots(inspector.frame(caller)?), inspector.depth());
        self.frames.push(OpenCall { function, is_lambda, slots, depth, ..self.new_frame() });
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

    pub(crate) fn push_make(&mut self, call: MakeCall, height: usize) {
        self.is_invoking = false;
        self.frames.push(OpenCall { make: Some(call), height, ..OpenCall::default() });
    }

    /// Takes note that a makefile uses `name` without `call`, and says if that is a new frame.
    pub(crate) fn refer(&mut self, inspector: &Inspector<'_>, name: &[u8], height: usize) -> bool {
        let Role::Function(function) = self.role(inspector, name) else { return false };
        self.frames.push(OpenCall { function, height, ..OpenCall::default() });
        true
    }

    /// Whether the innermost frame is one that [`Stack::refer`] has made at `height`.
    pub(crate) fn is_reference(&self, height: usize) -> bool {
        let top = self.top();
        top.function != TOP_LEVEL && top.depth == 0 && top.height == height
    }

    /// Ends the frames that needed the makefile's own stack to be higher than `height`.
    pub(crate) fn unwind_to(&mut self, height: usize) {
        while self.frames.len() > 1 && (height == 0 || self.top().height > height) {
            self.pop();
        }
    }

    /// Takes note that the innermost frame has come to `step`, which stands on `line`.
    pub(crate) fn note_step(&mut self, line: u32, step: usize) {
        let Some(OpenCall { line: (last, seen), .. }) = self.frames.last_mut() else { return };
        self.starts_line = *last != line || seen.contains(&step);
        if self.starts_line {
            *last = line;
            seen.clear();
        }
        seen.push(step);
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
            self.owner(str::from_utf8(hidden).ok()?)
        };
        match self.values.get(value).filter(|_| value.contains(&b'$')) {
            Some(&Role::Function(id)) => self.functions.get(id).map(ToString::to_string),
            Some(Role::Hidden { .. }) => Some("lambda".to_owned()),
            _ => closure_owner().map(|_| "lambda".to_owned()),
        }
    }

    fn starting_from(top_level: OpenCall, build: Build) -> Stack {
        Stack {
            debuggees: Vec::new(),
            functions: Functions::new(),
            frames: vec![top_level],
            build,
            roles: FxHashMap::default(),
            relays: Vec::new(),
            values: FxHashMap::default(),
            is_invoking: false,
            starts_line: false,
            height: 0,
        }
    }

    fn is_makefile(&self) -> bool {
        self.frames[0].make.is_some()
    }

    fn new_frame(&self) -> OpenCall {
        OpenCall { height: self.height, ..OpenCall::default() }
    }

    /// The function that the hidden function `name` is a part of, and why it exists.
    fn owner(&self, name: &str) -> Option<(Name, scam_gen::Role)> {
        let mut all = self.debuggees.iter().map(|debuggee| &debuggee.owners);
        all.find_map(|owners| Some((owners.of(name)?.1, owners.role(name)?)))
    }

    fn role(&mut self, inspector: &Inspector<'_>, name: &[u8]) -> Role {
        if let Some(&role) = self.roles.get(name) {
            return role;
        }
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
            name => match self.owner(name) {
                Some((owner, _)) if is_runtime(&owner) => Role::Runtime,
                Some((owner, role)) => Role::Hidden {
                    owner: self.functions.id(&owner),
                    is_round: role == scam_gen::Role::Round,
                },
                None if is_runtime(name) => Role::Runtime,
                // It is an export of a library that only passes its arguments on.
                None if self.is_makefile()
                    && !runtime::is_reserved(name)
                    && !self.functions.contains(name) =>
                {
                    Role::Runtime
                }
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
        let mut arguments = probe.arguments();
        let (path, step) = (arguments.next()?, arguments.next()?);
        let step = str::from_utf8(step).ok()?.parse().ok()?;
        // Two libraries may have a module in common, and each has its own copy of it.
        let mut candidates = self.debuggee(&self.frames).into_iter().chain(&self.debuggees);
        let (debuggee, module) = candidates.find_map(|debuggee| {
            let mut modules = debuggee.program.modules().iter();
            let module = modules.find(|it| it.path(debuggee.db()).as_os_str().as_bytes() == path);
            Some((debuggee.clone(), *module?))
        })?;
        let locals = arguments.map(<[u8]>::to_vec).collect();
        (step < debuggee.steps(module).len()).then_some(Place { debuggee, module, step, locals })
    }

    fn step(&mut self, place: Place) -> Option<Change> {
        let (step, line) = (place.step, place.line());
        self.arrive(place);
        self.note_step(line, step);
        Some(Change::Step)
    }

    /// Moves the innermost frame to `place`. `require` is no call, but the top level of each module
    /// gets a frame, which is over when a probe of a module further out is met.
    fn arrive(&mut self, place: Place) {
        let is_top_level = |frame: &&OpenCall| frame.depth == 0 && frame.make.is_none();
        let is_here =
            |frame: &OpenCall| frame.place.as_ref().is_none_or(|it| it.module == place.module);
        if self.top().depth == 0 {
            let first =
                self.frames.len() - self.frames.iter().rev().take_while(is_top_level).count();
            match self.frames[first..].iter().position(is_here) {
                Some(index) => self.frames.truncate(first + index + 1),
                None => self.frames.push(self.new_frame()),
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
