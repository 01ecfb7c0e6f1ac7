//! The debugger's commands that leave the program where it is.

use std::path::PathBuf;

use anyhow::{Context, anyhow, bail};
use bstr::ByteSlice;
use scam::{Activation, Location, Pause};
use serde_json::json;

use super::{
    Debugger,
    breakpoint::Breakpoint,
    reply::{Reply, frames},
    show::{backtrace, describe, listing, show},
};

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
  p, print EXPR      evaluate EXPR in the frame, as Make text if the frame is Make's;
                     `p` is optional before a `(` or a `$`
  h, help            show this
  q, quit            end the program
";

/// How many lines `list` shows on each side.
const CONTEXT: u32 = 4;

impl Debugger {
    /// Obeys a command that leaves the program where it is.
    pub(super) fn answer(
        &mut self,
        pause: &mut Pause,
        command: &str,
        text: &[u8],
    ) -> anyhow::Result<Reply> {
        let argument = &*text.to_str_lossy();
        Ok(match (command, argument) {
            ("bt" | "backtrace", "") => Reply::new(backtrace(pause)).with("frames", frames(pause)),
            ("locals", "") => {
                let (mut text, mut list) = (String::new(), Vec::new());
                for (name, value) in pause.locals(self.selected) {
                    text += &format!("{name} = {}\n", show(pause, self.selected, &value));
                    list.push(json!({ "name": name, "value": value.to_str_lossy() }));
                }
                Reply::new(text).with("locals", list)
            }
            ("p" | "print", "") => bail!("`print` needs an expression"),
            ("p" | "print", _) => {
                let value = pause.evaluate(self.selected, text)?;
                let shown = show(pause, self.selected, &value);
                Reply::new(shown + "\n").with("value", value.to_str_lossy())
            }
            _ => Reply::new(self.plain_answer(pause, command, argument)?),
        })
    }

    fn plain_answer(
        &mut self,
        pause: &mut Pause,
        command: &str,
        argument: &str,
    ) -> anyhow::Result<String> {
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
                let remark = breakpoint.remark(pause);
                let reply = format!("Breakpoint {} {breakpoint}{remark}\n", self.last_number);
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
            // A makefile defines its functions as it goes.
            None if self.is_makefile => return Ok(Breakpoint::Name(place.to_owned())),
            None => match pause.functions_named(place) {
                functions if functions.is_empty() => bail!(
                    "`{place}` is not a function of this program; \
                     macros, builtins and intrinsics have no calls to stop at"
                ),
                functions => return Ok(Breakpoint::Function(place.to_owned(), functions)),
            },
        };
        match Breakpoint::at_line(pause, &file, line)? {
            Breakpoint::Pending(..) if !self.is_makefile => {
                bail!("this program has no code in {}", file.display())
            }
            breakpoint => Ok(breakpoint),
        }
    }

    fn select(&mut self, pause: &mut Pause, index: Option<usize>) -> anyhow::Result<String> {
        self.selected = index.filter(|&it| it < pause.depth()).context("there is no such frame")?;
        Ok(self.place(pause))
    }

    pub(super) fn frame(&self, pause: &Pause) -> Option<Activation> {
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
    pub(super) fn place(&self, pause: &mut Pause) -> String {
        let location = self.frame(pause).and_then(|it| it.location);
        let line = location.map(|it| listing(&it, it.line..=it.line, Some(it.line)));
        describe(pause, self.selected) + &line.unwrap_or_default()
    }
}

fn number<T: std::str::FromStr>(text: &str) -> anyhow::Result<T> {
    text.parse().map_err(|_| anyhow!("`{text}` is not a number"))
}
