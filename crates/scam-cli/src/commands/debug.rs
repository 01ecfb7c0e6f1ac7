//! `scam debug`: breakpoints and stepping, on the hooks of the `scam` crate.

mod answer;
pub(super) mod backtrace;
mod breakpoint;
mod reply;
mod show;

use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use bstr::ByteSlice;
use clap::Args;
use scam::{Control, Function, Hooks, Pause, RuntimeError, plan::Invocation};

use self::{
    breakpoint::Breakpoint,
    reply::{Reply, frames},
    show::{backtrace, show},
};
use super::{
    makefile::{self, UNREADABLE},
    open, print,
    repl::{Input, Line},
    subject::{Format, Subject, SubjectArgs},
};
use crate::report;

#[derive(Args)]
#[command(
    after_help = "For a makefile, no recipe runs, but $(shell) and $(file) do. The status is \
2 if it cannot be read."
)]
pub(crate) struct Debug {
    #[command(flatten)]
    subject: SubjectArgs,
}

pub(super) fn run(Debug { subject: args }: Debug) -> anyhow::Result<u8> {
    match args.subject()? {
        Subject::Program(file, arguments) => of_program(&args, file, arguments),
        Subject::Makefile(invocation) => of_makefile(&args, invocation),
    }
}

fn of_program(args: &SubjectArgs, file: &Path, arguments: &[OsString]) -> anyhow::Result<u8> {
    let mut project = open(&args.common, None)?;
    let debugger = Debugger { program: file.to_owned(), ..Debugger::new(Format::Text)? };
    let debugger = Rc::new(RefCell::new(debugger));
    let result =
        project.run_with_hooks(file, arguments, &args.common.run_options(), debugger.clone());
    if let Some(ending) = debugger.borrow_mut().ending.take() {
        return ending;
    }
    let status = result?.status;
    print(format!("The program ended with status {status}.\n"))?;
    Ok(status)
}

fn of_makefile(args: &SubjectArgs, invocation: Invocation) -> anyhow::Result<u8> {
    let mut project = open(&args.common, None)?;
    let debugger = Debugger { is_makefile: true, ..Debugger::new(args.format)? };
    let debugger = Rc::new(RefCell::new(debugger));
    let answer = project.debug_makefile(invocation, debugger.clone());
    let debugger = &mut *debugger.borrow_mut();
    match debugger.ending.take() {
        // The planner would describe a library's frames by their names in Make.
        Some(ending) if debugger.failure == Some(Failure::InLibrary) => return ending,
        Some(ending) if debugger.failure.is_none() => return ending,
        _ => {}
    }
    if makefile::reported(answer).is_none() {
        return Ok(UNREADABLE);
    }
    let mut text = String::new();
    for (number, breakpoint) in &debugger.breakpoints {
        if !debugger.reached.contains(number) {
            text += &format!("Breakpoint {number} {breakpoint} was never reached.\n");
        }
    }
    text += "The makefile was read and its recipes were expanded. None was run.\n";
    Reply::new(text).with("status", 0).print(args.format)?;
    Ok(0)
}

struct Debugger {
    /// The file that it starts from.
    program: PathBuf,
    is_makefile: bool,
    format: Format,
    input: Input,
    ctrl_c: Arc<AtomicBool>,
    breakpoints: BTreeMap<usize, Breakpoint>,
    last_number: usize,
    /// The numbers of the breakpoints that it has stopped at.
    reached: BTreeSet<usize>,
    goal: Goal,
    /// The frame that commands look at.
    selected: usize,
    /// The result of `scam debug`, if that is not the program's own result.
    ending: Option<anyhow::Result<u8>>,
    failure: Option<Failure>,
}

/// Where a makefile has failed.
#[derive(Clone, Copy, PartialEq)]
enum Failure {
    InMake,
    InLibrary,
}

/// Where to stop next, besides at breakpoints.
#[derive(Clone, Copy)]
enum Goal {
    Nowhere,
    /// Stop at the next new line that has at most this many frames.
    Line(usize),
    /// Stop at the return that leaves fewer frames than this.
    Return(usize),
    /// Stop once the function of the breakpoint with this number has bound its parameters.
    FunctionBody(usize),
}

impl Hooks for Debugger {
    fn start(&mut self, pause: &mut Pause) -> Control {
        if let Some(location) = pause.location().filter(|_| self.is_makefile) {
            self.program = location.path;
        }
        let greeting = format!("Debugging {}. Enter help for help.\n", self.program.display());
        self.stop(pause, &greeting, false)
    }

    fn call(&mut self, pause: &mut Pause) -> Control {
        let hit = self
            .breakpoints
            .iter()
            .find_map(|(&number, breakpoint)| Some((number, breakpoint.called_function(pause)?)));
        match hit {
            Some((number, Function { location: None, .. })) => self.stop_at(pause, number),
            Some((number, _)) => {
                self.goal = Goal::FunctionBody(number);
                Control::Continue
            }
            None => Control::Continue,
        }
    }

    fn returned(&mut self, pause: &mut Pause, value: &[u8]) -> Control {
        let depth = pause.depth();
        let control = match self.goal {
            Goal::FunctionBody(number) => self.stop_at(pause, number),
            _ => Control::Continue,
        };
        let control = match self.goal {
            Goal::Return(limit) if depth <= limit && control == Control::Continue => {
                let reason = format!("Returning {}\n", show(pause, 0, value));
                self.stop(pause, &reason, true)
            }
            _ => control,
        };
        // The frame that was being stepped through has ended, and the caller's next call must not
        // be taken for it.
        if let Goal::Line(limit) | Goal::Return(limit) = &mut self.goal
            && *limit == depth
        {
            *limit -= 1;
        }
        control
    }

    fn step(&mut self, pause: &mut Pause) -> Control {
        if let Goal::FunctionBody(number) = self.goal {
            return self.stop_at(pause, number);
        }
        if self.ctrl_c.load(Ordering::Relaxed) {
            return self.stop(pause, "Interrupted\n", true);
        }
        if !pause.starts_line() {
            return Control::Continue;
        }
        self.settle_breakpoints(pause);
        let hit = self.breakpoints.iter().find(|(_, breakpoint)| breakpoint.is_at_line(pause));
        match (hit, self.goal) {
            (Some((&number, _)), _) => self.stop_at(pause, number),
            (_, Goal::Line(limit)) if pause.depth() <= limit => self.stop(pause, "", true),
            _ => Control::Continue,
        }
    }

    fn error(&mut self, pause: &mut Pause, error: &RuntimeError) {
        self.ending = Some(Ok(2));
        if !self.is_makefile {
            self.stop(pause, &format!("The program failed: {}\n", error.message), true);
            return;
        }
        let is_scam = |index| pause.frame(index).is_some_and(|frame| frame.make.is_none());
        let is_in_library = (0..pause.depth()).any(is_scam);
        self.failure = Some(if is_in_library { Failure::InLibrary } else { Failure::InMake });
        let calls = is_in_library.then(|| backtrace(pause));
        self.stop(pause, &format!("The makefile failed: {}\n", error.message), true);
        if let Some(calls) = calls {
            _ = write!(io::stderr(), "error: {}\n{calls}", error.message);
        }
    }

    fn warning(&mut self, message: &str) {
        _ = writeln!(io::stderr(), "warning: {message}");
    }
}

impl Debugger {
    fn new(format: Format) -> anyhow::Result<Debugger> {
        let (input, ctrl_c) = (Input::open()?, Arc::<AtomicBool>::default());
        if let Input::Terminal(_) = input {
            // A second Ctrl-C ends a program that is in the library, where there are no steps.
            let signal = signal_hook::consts::SIGINT;
            signal_hook::flag::register_conditional_default(signal, ctrl_c.clone())?;
            signal_hook::flag::register(signal, ctrl_c.clone())?;
        }
        Ok(Debugger {
            program: PathBuf::new(),
            is_makefile: false,
            format,
            input,
            ctrl_c,
            breakpoints: BTreeMap::new(),
            last_number: 0,
            reached: BTreeSet::new(),
            goal: Goal::Nowhere,
            selected: 0,
            ending: None,
            failure: None,
        })
    }

    /// Gives a line to each breakpoint that has been waiting for the file of the present step.
    fn settle_breakpoints(&mut self, pause: &Pause) {
        let mut warnings = Vec::new();
        self.breakpoints.retain(|number, breakpoint| {
            let warn = |error| warnings.push(format!("breakpoint {number} is deleted: {error}"));
            breakpoint.settle(pause).map_err(warn).is_ok()
        });
        warnings.iter().for_each(|warning| self.warning(warning));
    }

    fn stop_at(&mut self, pause: &mut Pause, breakpoint: usize) -> Control {
        self.reached.insert(breakpoint);
        self.stop(pause, &format!("Breakpoint {breakpoint}\n"), true)
    }

    /// Says why the program has stopped, and obeys commands until one lets it go on.
    fn stop(&mut self, pause: &mut Pause, reason: &str, shows_place: bool) -> Control {
        self.selected = 0;
        let place = if shows_place { self.place(pause) } else { String::new() };
        let mut reply = Reply::new(reason.to_owned() + &place);
        if self.format == Format::Json {
            reply = reply.with("frames", frames(pause));
        }
        match reply.print(self.format).map_err(Into::into).and_then(|()| self.converse(pause)) {
            Ok(Some(goal)) => {
                self.goal = goal;
                self.ctrl_c.store(false, Ordering::Relaxed);
                return Control::Continue;
            }
            Ok(None) => _ = self.ending.get_or_insert(Ok(0)),
            Err(error) => self.ending = Some(Err(error)),
        }
        Control::Abort
    }

    /// Reads and obeys commands until one lets the program go on, and gives where to stop next.
    /// Gives `None` if the user quits.
    fn converse(&mut self, pause: &mut Pause) -> anyhow::Result<Option<Goal>> {
        let prompt = if self.format == Format::Text { "(debug) " } else { "" };
        loop {
            let line = match self.input.read(prompt, Vec::new)? {
                Line::Text(line) => line,
                Line::Discard => continue,
                Line::End => b"quit".to_vec(),
            };
            // A terminal shows what is typed. Echoing piped input makes the transcript of a script
            // read the same.
            if let (Input::Stream(_), Format::Text) = (&self.input, self.format) {
                print([&line[..], b"\n"].concat())?;
            }
            self.input.remember(&line);
            let line = line.trim_ascii();
            let (command, argument) = match matches!(line, [b'(' | b'$', ..]) {
                true => (&b"print"[..], line),
                false => line.split_once_str(" ").unwrap_or((line, b"")),
            };
            let (command, depth) = (command.to_str_lossy(), pause.depth() - self.selected);
            return Ok(Some(match (&*command, argument.trim_ascii()) {
                ("q" | "quit", b"") => return Ok(None),
                ("c" | "continue" | "r" | "run", b"") => Goal::Nowhere,
                ("s" | "step", b"") => Goal::Line(usize::MAX),
                ("n" | "next", b"") => Goal::Line(depth),
                ("finish", b"") if self.frame(pause).is_some_and(|it| it.name().is_some()) => {
                    Goal::Return(depth)
                }
                // A file or an `eval` has no value, so this runs to the next line of what led to it.
                ("finish", b"") if self.is_makefile && depth > 1 => Goal::Line(depth - 1),
                (command, argument) => {
                    match self.answer(pause, command, argument) {
                        Ok(reply) => reply.print(self.format)?,
                        Err(error) if self.format == Format::Json => {
                            Reply::new("").with("error", format!("{error:#}")).print(self.format)?
                        }
                        Err(error) => _ = report::failure(&error),
                    }
                    continue;
                }
            }));
        }
    }
}
