//! The macros that every document starts with.

use std::{
    borrow::Cow,
    path::{Component, Path, PathBuf},
};

use bstr::ByteSlice;

use crate::{
    budget::OVERHEAD,
    error::{ErrorKind, Failure, Result, shown},
    expand::{Argument, Expander, Macro},
    scan,
    text::{Run, Text},
};

pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    /// The names of its parameters, as messages show them.
    parameters: &'static str,
    required: usize,
    /// Whether it takes more arguments than it requires.
    is_open: bool,
    run: Action,
}

type Action = fn(&mut Expander<'_>, &[Argument<'_>], &mut Vec<u8>) -> Result;

pub(crate) static BUILTINS: [Builtin; 13] = [
    Builtin::exactly(2, "define", "NAME DEFINITION", define),
    Builtin::exactly(2, "rename", "OLD NEW", rename),
    Builtin::exactly(1, "defn", "NAME", defn),
    Builtin::at_least(3, "ifeq", "A B THEN ELSE?", ifeq),
    Builtin::at_least(2, "ifdef", "NAME THEN ELSE?", ifdef),
    Builtin::at_least(1, "shift", "FIRST ARG...", |it, args, out| join(it, &args[1..], b" ", out)),
    Builtin::at_least(1, "shiftn", "COUNT ARG...", shiftn),
    Builtin::at_least(1, "apply", "NAME ARG...", apply),
    Builtin::at_least(2, "dotimes", "COUNT TEXT JOINER?", dotimes),
    Builtin::exactly(1, "include", "FILE", include),
    Builtin::at_least(0, "cat", "ARG...", |it, args, out| join(it, args, b"", out)),
    Builtin::at_least(0, "lines", "ARG...", |it, args, out| join(it, args, b"\n", out)),
    Builtin::exactly(2, "pipe-to-shell", "TEXT COMMAND", pipe_to_shell),
];

/// What starting a command counts as, in the budget's units.
const COMMAND_WORK: usize = 1 << 16;

impl Builtin {
    /// Checks the number of arguments and runs the macro. `name` is its present name, which
    /// `rename` may have changed.
    pub(crate) fn call(
        &self,
        expander: &mut Expander<'_>,
        name: &[u8],
        args: &[Argument<'_>],
        out: &mut Vec<u8>,
    ) -> Result {
        if args.len() == self.required || (self.is_open && args.len() > self.required) {
            return (self.run)(expander, args, out);
        }
        let (name, required, given) = (shown(name), self.required, args.len());
        let bound = if self.is_open { "at least " } else { "" };
        let plural = if required == 1 { "" } else { "s" };
        let message = format!("`{name}` takes {bound}{required} argument{plural}, not {given}");
        Err(Failure::new(ErrorKind::ArgumentCount, message).help(format!(
            "write `%[{name} {}]`, with braces around an argument that holds spaces",
            self.parameters
        )))
    }

    const fn exactly(
        required: usize,
        name: &'static str,
        parameters: &'static str,
        run: Action,
    ) -> Builtin {
        Builtin { name, parameters, required, is_open: false, run }
    }

    const fn at_least(
        required: usize,
        name: &'static str,
        parameters: &'static str,
        run: Action,
    ) -> Builtin {
        Builtin { name, parameters, required, is_open: true, run }
    }
}

fn define(expander: &mut Expander<'_>, args: &[Argument<'_>], _: &mut Vec<u8>) -> Result {
    expander.define(&args[0].bytes, &args[1].bytes, args[1].origin)
}

fn rename(expander: &mut Expander<'_>, args: &[Argument<'_>], _: &mut Vec<u8>) -> Result {
    let (old, new) = (&args[0].bytes, &args[1].bytes);
    let renamed = expander.look_up(old)?.clone();
    expander.undefine(old);
    if let Macro::Defined(definition) = &renamed {
        return expander.define(new, &definition.bytes, definition.origin);
    }
    expander.undefine(new);
    expander.budget.keep(new.len())?;
    expander.macros.insert(new.to_vec(), renamed);
    Ok(())
}

fn defn(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    match expander.look_up(&args[0].bytes)?.clone() {
        Macro::Builtin(_) => Ok(()),
        Macro::Defined(definition) => expander.budget.append(out, &definition.bytes),
    }
}

fn ifeq(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let branch = if args[0].bytes == args[1].bytes { 2 } else { 3 };
    expander.budget.append(out, optional(args, branch))
}

fn ifdef(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let branch = if expander.macros.contains_key(&*args[0].bytes) { 1 } else { 2 };
    expander.budget.append(out, optional(args, branch))
}

fn apply(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    // This counts as a level of nesting, since `apply` can call `apply` with no bracket between
    // them.
    expander.nested(out, |expander, out| {
        let mut joined = Vec::new();
        join(expander, &args[1..], b" ", &mut joined)?;
        let (arguments, _) = expander.arguments(Text { bytes: &joined, runs: &[] }, 0, false)?;
        expander.call(&args[0].bytes, &arguments, out)
    })
}

fn shiftn(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let dropped = usize::try_from(count(&args[0].bytes)?).unwrap_or(usize::MAX);
    for (index, argument) in args[1..].iter().skip(dropped).enumerate() {
        let opening: &[u8] = if index > 0 { b" {" } else { b"{" };
        for part in [opening, &argument.bytes, b"}"] {
            expander.budget.append(out, part)?;
        }
    }
    Ok(())
}

/// Parses a count. One that is too large for a `u64` is as good as endless, and becomes the
/// largest.
fn count(digits: &[u8]) -> Result<u64> {
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        let message = format!("`{}` is not a count", shown(digits));
        return Err(Failure::new(ErrorKind::BadCount, message).help("a count is made of digits"));
    }
    Ok(digits.to_str_lossy().parse().unwrap_or(u64::MAX))
}

fn dotimes(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let count = count(&args[0].bytes)?;
    let text = Text { bytes: &args[1].bytes, runs: &[Run { start: 0, origin: args[1].origin }] };
    for round in 0..count {
        expander.budget.work(OVERHEAD / 2)?;
        if round > 0 {
            expander.budget.append(out, optional(args, 2))?;
        }
        expander.expand(text, out)?;
    }
    Ok(())
}

fn include(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let name = &args[0].bytes;
    let folder = expander.files[expander.current_file].path.parent().unwrap_or(Path::new(""));
    let is_step = |component: &Component<'_>| *component != Component::CurDir;
    let path: PathBuf = folder.join(name.to_path_lossy()).components().filter(is_step).collect();
    expander.budget.work(4 * OVERHEAD + path.as_os_str().len())?;
    let file = match expander.included.get(&path) {
        Some(&file) => file,
        None => load(expander, path, name)?,
    };
    expander.expand_file(file, out)
}

/// The index of the file at `path`, a path that has not been included before. The file is read
/// unless it is known by another path.
fn load(expander: &mut Expander<'_>, path: PathBuf, name: &[u8]) -> Result<usize> {
    let resolved = expander.outside.resolve(&path);
    expander.budget.keep(2 * path.as_os_str().len() + resolved.as_os_str().len() + 4 * OVERHEAD)?;
    if let Some(&file) = expander.included.get(&resolved) {
        expander.included.insert(path, file);
        return Ok(file);
    }
    let bytes = expander.outside.read(&path, expander.budget.room()).map_err(|error| {
        let path = shown(path.as_os_str().as_encoded_bytes());
        let failure = Failure::new(ErrorKind::Include, format!("cannot include `{path}`: {error}"));
        match is_quoted(name) {
            true => failure.help("quotes are part of an argument; write the name in braces"),
            false => failure,
        }
    })?;
    expander.budget.keep(bytes.len())?;
    let file = expander.add_file(path.clone(), bytes);
    expander.included.extend([(path, file), (resolved, file)]);
    Ok(file)
}

fn pipe_to_shell(expander: &mut Expander<'_>, args: &[Argument<'_>], out: &mut Vec<u8>) -> Result {
    let command = unquoted(&args[1].bytes);
    expander.budget.work(COMMAND_WORK)?;
    match expander.outside.pipe(&command, &args[0].bytes, expander.budget.room()) {
        Some(Ok(output)) => expander.budget.append(out, &output),
        Some(Err(error)) => {
            let message = format!("cannot run `{}`: {error}", shown(&command));
            Err(Failure::new(ErrorKind::Command, message))
        }
        None => Err(Failure::new(ErrorKind::ShellForbidden, "this template may not run commands")
            .help("if you trust it, pass --allow-shell")),
    }
}

fn join(
    expander: &mut Expander<'_>,
    args: &[Argument<'_>],
    joiner: &[u8],
    out: &mut Vec<u8>,
) -> Result {
    for (index, argument) in args.iter().enumerate() {
        if index > 0 {
            expander.budget.append(out, joiner)?;
        }
        expander.budget.append(out, &argument.bytes)?;
    }
    Ok(())
}

fn optional<'a>(args: &'a [Argument<'_>], index: usize) -> &'a [u8] {
    args.get(index).map_or(&[], |argument| &argument.bytes)
}

/// A command without the quotes around it. An argument keeps its quotes, but `"head -n 1"` means a
/// command line and not one word of it.
fn unquoted(command: &[u8]) -> Cow<'_, [u8]> {
    match command {
        [quote, inside @ .., _] if is_quoted(command) => {
            Cow::Owned(inside.replace([b'\\', *quote], [*quote]))
        }
        _ => Cow::Borrowed(command),
    }
}

fn is_quoted(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'\'' | b'"')) && scan::quoted(text) == Some(text.len())
}
