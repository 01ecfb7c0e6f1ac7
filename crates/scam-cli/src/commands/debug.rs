//! `scam debug`: breakpoints and stepping, on the hooks of the `scam` crate.

pub(super) mod backtrace;
mod breakpoint;
mod show;

use std::{
    cell::RefCell,
    collections::BTreeMap,
    path::PathBuf,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use anyhow::{Context, anyhow, bail};
use bstr::ByteSlice;
use scam::{Activation, Control, Function, Hooks, Location, Pause, RuntimeError};

use self::{
    breakpoint::Breakpoint,
    show::{backtrace, describe, listing, show},
};
use super::{
    open, print,
    repl::{Input, Line},
};
use crate::{args::Run, report};

const HELP: &str = "\
  b, break FUNCTION  stop when it is called; with no argument, list the breakpoints
  b, break FILE:LINE stop at that line; LINE alone is in the frame's file
  delete [N]         remove breakpoint N, or all
  c, continue        run until a breakpoint, an error or the end (also: r, run)
  s, step            run to the next line, entering calls
  n, next            run to the next line of this frame or a caller
  finish             run until this frame returns
  bt, backtrace      list the frames
  up, down, frame N  choose the frame that the other commands look at
  l, list [LINE]     show the source
  locals             show the frame's parameters and variables
  p, print EXPR      evaluate EXPR in the frame; `p` is optional before a `(`
  h, help            show this
  q, quit            end the program
";

/// How many lines `list` shows on each side.
const CONTEXT: u32 = 4;

pub(super) fn run(Run { file, arguments, common }: Run) -> anyhow::Result<u8> {
    let mut project = open(&common, None)?;
    let debugger = Rc::new(RefCell::new(Debugger::new(file.clone())?));
    let result = project.run_with_hooks(file, &arguments, &common.run_options(), debugger.clone());
    if let Some(ending) = debugger.borrow_mut().ending.take() {
        return ending;
    }
    let status = result?.status;
    print(format!("The program ended with status {status}.\n"))?;
    Ok(status)
}

struct Debugger {
    program: PathBuf,
    input: Input,
    ctrl_c: Arc<AtomicBool>,
    breakpoints: BTreeMap<usize, Breakpoint>,
    last_number: usize,
    goal: Goal,
    /// The frame that commands look at.
    selected: usize,
    /// The result of `scam debug`, if that is not the program's own result.
    ending: Option<anyhow::Result<u8>>,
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
        let greeting = format!("Debugging {}. Enter help for help.\n", self.program.display());
        self.stop(pause, &greeting, false)
    }

    fn call(&mut self, pause: &mut Pause) -> Control {
        let hit = self.breakpoints.iter().find_map(|(&number, breakpoint)| {
            let Breakpoint::Function(_, functions) = breakpoint else { return None };
            let function = pause.frame(0).filter(|it| !it.is_lambda)?.function?;
            functions.contains(&function).then_some((number, function))
        });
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
                let reason = format!("Returning {}\n", show(pause, value));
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
        let hit = self.breakpoints.iter().find(|(_, breakpoint)| match breakpoint {
            Breakpoint::Line(path, line) => {
                pause.location().is_some_and(|it| it.line == *line && it.path == *path)
            }
            Breakpoint::Function(..) => false,
        });
        match (hit, self.goal) {
            (Some((&number, _)), _) => self.stop_at(pause, number),
            (_, Goal::Line(limit)) if pause.depth() <= limit => self.stop(pause, "", true),
            _ => Control::Continue,
        }
    }

    fn error(&mut self, pause: &mut Pause, error: &RuntimeError) {
        self.ending = Some(Ok(2));
        self.stop(pause, &format!("The program failed: {}\n", error.message), true);
    }
}

impl Debugger {
    fn new(program: PathBuf) -> anyhow::Result<Debugger> {
        let (input, ctrl_c) = (Input::open()?, Arc::<AtomicBool>::default());
        if let Input::Terminal(_) = input {
            // A second Ctrl-C ends a program that is in the library, where there are no steps.
            let signal = signal_hook::consts::SIGINT;
            signal_hook::flag::register_conditional_default(signal, ctrl_c.clone())?;
            signal_hook::flag::register(signal, ctrl_c.clone())?;
        }
        let (breakpoints, last_number, selected, ending) = Default::default();
        let goal = Goal::Nowhere;
        Ok(Debugger { program, input, ctrl_c, breakpoints, last_number, goal, selected, ending })
    }

    fn stop_at(&mut self, pause: &mut Pause, breakpoint: usize) -> Control {
        self.stop(pause, &format!("Breakpoint {breakpoint}\n"), true)
    }

    /// Says why the program has stopped, and obeys commands until one lets it go on.
    fn stop(&mut self, pause: &mut Pause, reason: &str, shows_place: bool) -> Control {
        self.selected = 0;
        let place = if shows_place { self.place(pause) } else { String::new() };
        let goal = print(reason.to_owned() + &place).map_err(Into::into);
        match goal.and_then(|()| self.converse(pause)) {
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
        loop {
            let line = match self.input.read("(debug) ", Vec::new)? {
                Line::Text(line) => line,
                Line::Discard => continue,
                Line::End => b"quit".to_vec(),
            };
            // A terminal shows what is typed. Echoing piped input makes the transcript of a script
            // read the same.
            if let Input::Stream(_) = self.input {
                print([&line[..], b"\n"].concat())?;
            }
            self.input.remember(&line);
            let line = line.trim_ascii();
            let (command, argument) = match line.starts_with(b"(") {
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
                (command, argument) => {
                    match self.answer(pause, command, argument) {
                        Ok(text) => print(text)?,
                        Err(error) => _ = report::failure(&error),
                    }
                    continue;
                }
            }));
        }
    }

    /// Obeys a command that leaves the program where it is.
    fn answer(&mut self, pause: &mut Pause, command: &str, text: &[u8]) -> anyhow::Result<String> {
        let argument = &*text.to_str_lossy();
        Ok(match (command, argument) {
            ("", _) => String::new(),
            ("h" | "help" | "?", _) => HELP.to_owned(),
            ("b" | "break", "") if self.breakpoints.is_empty() => "No breakpoints.\n".to_owned(),
            ("b" | "break", "") => {
                self.breakpoints.iter().map(|(n, it)| format!("Breakpoint {n} {it}\n")).collect()
            }
            ("b" | "break", _) => {
                let breakpoint = self.breakpoint(pause, argument)?;
                self.last_number += 1;
                let reply = format!("Breakpoint {} {breakpoint}\n", self.last_number);
                self.breakpoints.insert(self.last_number, breakpoint);
                reply
            }
            ("delete", "") => {
                self.breakpoints.clear();
                String::new()
            }
            ("delete", _) => {
                let removed = self.breakpoints.remove(&number(argument)?);
                removed.with_context(|| format!("there is no breakpoint {argument}"))?;
                String::new()
            }
            ("bt" | "backtrace", "") => backtrace(pause),
            ("up", "") => self.select(pause, Some(self.selected + 1))?,
            ("down", "") => self.select(pause, self.selected.checked_sub(1))?,
            ("frame", "") => self.place(pause),
            ("frame", _) => self.select(pause, Some(number(argument)?))?,
            ("l" | "list", _) => {
                let here = self.frame(pause).and_then(|it| it.location);
                let source = self.source(pause).context("this frame has no source")?;
                let line = if argument.is_empty() { source.line } else { number(argument)? };
                let lines = line.saturating_sub(CONTEXT)..=line.saturating_add(CONTEXT);
                listing(&source, lines, here.map(|it| it.line))
            }
            ("locals", "") => {
                let locals = pause.locals(self.selected);
                locals.iter().map(|(name, it)| format!("{name} = {}\n", show(pause, it))).collect()
            }
            ("p" | "print", "") => bail!("`print` needs an expression"),
            ("p" | "print", _) => {
                let value = pause.evaluate(self.selected, text)?;
                show(pause, &value) + "\n"
            }
            ("finish", "") => bail!("the top level does not return; try `continue`"),
            _ => bail!("`{}` is not a command; try `help`", [command, argument].join(" ").trim()),
        })
    }

    fn breakpoint(&self, pause: &Pause, place: &str) -> anyhow::Result<Breakpoint> {
        let (file, line) = match place.rsplit_once(':') {
            Some((file, line)) => (PathBuf::from(file), number(line)?),
            None if let Ok(line) = place.parse() => {
                (self.source(pause).map_or(self.program.clone(), |it| it.path), line)
            }
            None => match pause.functions_named(place) {
                functions if functions.is_empty() => bail!(
                    "`{place}` is not a function of this program; \
                     macros, builtins and intrinsics have no calls to stop at"
                ),
                functions => return Ok(Breakpoint::Function(place.to_owned(), functions)),
            },
        };
        Breakpoint::at_line(pause, &file, line)
    }

    fn select(&mut self, pause: &mut Pause, index: Option<usize>) -> anyhow::Result<String> {
        self.selected = index.filter(|&it| it < pause.depth()).context("there is no such frame")?;
        Ok(self.place(pause))
    }

    fn frame(&self, pause: &Pause) -> Option<Activation> {
        pause.frame(self.selected)
    }

    /// The location of the selected frame, or else that of its function's definition. Before the
    /// program starts, it is that of the program's first form.
    fn source(&self, pause: &Pause) -> Option<Location> {
        match self.frame(pause)? {
            Activation { location: Some(location), .. } => Some(location),
            Activation { function: Some(function), .. } => function.location,
            _ => {
                let own = pause.steps().into_iter().filter(|it| it.path == self.program);
                own.min_by_key(|it| it.line)
            }
        }
    }

    /// Describes the selected frame, and shows its line of source.
    fn place(&self, pause: &mut Pause) -> String {
        let location = self.frame(pause).and_then(|it| it.location);
        let line = location.map(|it| listing(&it, it.line..=it.line, Some(it.line)));
        describe(pause, self.selected) + &line.unwrap_or_default()
    }
}

fn number<T: std::str::FromStr>(text: &str) -> anyhow::Result<T> {
    text.parse().map_err(|_| anyhow!("`{text}` is not a number"))
}
