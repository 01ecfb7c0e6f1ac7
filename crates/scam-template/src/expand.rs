//! Reads text and makes its calls, in one pass and with no tree: a macro's body is new text at each
//! call, so there would be nothing to keep.

use std::{borrow::Cow, collections::HashMap, ops::Range, path::PathBuf, rc::Rc, sync::LazyLock};

use memchr::memmem::Finder;

use crate::{
    Error, Expansion, Outside, Template,
    budget::{Budget, OVERHEAD},
    builtins::{BUILTINS, Builtin},
    error::{ErrorKind, Failure, Result, shown},
    scan,
    substitute::Body,
    text::{File, Place, Run, Text},
};

static CALL_START: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("%["));

/// When less stack than this is left, another piece is allocated. The methods of an [`Outside`] run
/// within this reserve.
const STACK_RESERVE: usize = 128 << 10;
const STACK_PIECE: usize = 2 << 20;

pub(crate) struct Expander<'o> {
    pub(crate) outside: &'o mut dyn Outside,
    pub(crate) budget: Budget,
    pub(crate) macros: HashMap<Vec<u8>, Macro>,
    /// The document, and then what it has included.
    pub(crate) files: Vec<File>,
    pub(crate) included: HashMap<PathBuf, usize>,
    /// The innermost file that is being expanded.
    pub(crate) current_file: usize,
}

#[derive(Clone)]
pub(crate) enum Macro {
    Builtin(&'static Builtin),
    Defined(Rc<Definition>),
}

pub(crate) struct Definition {
    pub(crate) bytes: Vec<u8>,
    pub(crate) origin: Option<Place>,
}

pub(crate) struct Argument<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    pub(crate) origin: Option<Place>,
}

pub(crate) fn document(template: Template, outside: &mut dyn Outside) -> Result<Expansion, Error> {
    let builtins = BUILTINS.iter().map(|it| (it.name.into(), Macro::Builtin(it)));
    let mut expander = Expander {
        outside,
        budget: Budget::new(template.text.len()),
        macros: builtins.collect(),
        files: Vec::new(),
        included: HashMap::new(),
        current_file: 0,
    };
    let mut text = Vec::with_capacity(template.text.len());
    let file = expander.add_file(template.path, template.text);
    (template.definitions.into_iter())
        .try_for_each(|(name, bytes)| expander.define(&name, &bytes, None))
        .and_then(|()| expander.expand_file(file, &mut text))
        .map_err(|failure| failure.into_error(&expander.files))?;
    let includes = expander.files.into_iter().skip(1).map(|file| file.path).collect();
    Ok(Expansion { text, includes })
}

impl Expander<'_> {
    pub(crate) fn add_file(&mut self, path: PathBuf, bytes: Vec<u8>) -> usize {
        self.budget.allow_for_source(bytes.len());
        self.files.push(File { path, bytes: Rc::new(bytes) });
        self.files.len() - 1
    }

    pub(crate) fn expand_file(&mut self, file: usize, out: &mut Vec<u8>) -> Result {
        let bytes = self.files[file].bytes.clone();
        let runs = [Run { start: 0, origin: Some(Place { file, offset: 0 }) }];
        let outer = std::mem::replace(&mut self.current_file, file);
        self.expand(Text { bytes: &bytes, runs: &runs }, out)?;
        self.current_file = outer;
        Ok(())
    }

    pub(crate) fn expand(&mut self, text: Text<'_>, out: &mut Vec<u8>) -> Result {
        self.budget.work(text.bytes.len())?;
        let mut done = 0;
        while let Some(distance) = CALL_START.find(&text.bytes[done..]) {
            let start = done + distance;
            self.budget.append(out, &text.bytes[done..start])?;
            done = self.bracket(text, start..start + 2, out)?;
        }
        self.budget.append(out, &text.bytes[done..])
    }

    /// Runs `action`, which appends to `out`, one level deeper.
    pub(crate) fn nested<T>(
        &mut self,
        out: &mut Vec<u8>,
        action: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<T>,
    ) -> Result<T> {
        let (checkpoint, start) = (self.budget.enter()?, out.len());
        let result = stacker::maybe_grow(STACK_RESERVE, STACK_PIECE, || action(self, out))?;
        self.budget.leave(checkpoint, out.len() - start);
        Ok(result)
    }

    /// Reads arguments from `start` on, making the calls among them. Gives the offset at which it
    /// stopped: the end of the text or, if `in_brackets`, a `]`.
    pub(crate) fn arguments<'a>(
        &mut self,
        text: Text<'a>,
        mut start: usize,
        in_brackets: bool,
    ) -> Result<(Vec<Argument<'a>>, usize)> {
        let mut arguments = Vec::new();
        loop {
            start += text.bytes[start..].iter().take_while(|&&byte| scan::is_space(byte)).count();
            let rest = &text.bytes[start..];
            let written = |range: Range<usize>| Argument {
                bytes: Cow::Borrowed(&text.bytes[range.clone()]),
                origin: text.origin(range),
            };
            let never_closed = || unclosed(&rest[..1]).at(text.origin(start..start + 1), 1);
            let (argument, end) = match rest.first() {
                None => break,
                Some(b']') if in_brackets => break,
                Some(b'[') => {
                    let mut result = Vec::new();
                    let end = self.bracket(text, start..start + 1, &mut result)?;
                    (Argument { bytes: Cow::Owned(result), origin: None }, end)
                }
                Some(b'{') => {
                    let end = start + scan::braced(rest).ok_or_else(never_closed)?;
                    (written(start + 1..end - 1), end)
                }
                Some(b'\'' | b'"') => {
                    let end = start + scan::quoted(rest).ok_or_else(never_closed)?;
                    (written(start..end), end)
                }
                Some(_) => {
                    let end = start + scan::word(rest, in_brackets);
                    (written(start..end), end)
                }
            };
            self.budget.hold(OVERHEAD)?;
            arguments.push(argument);
            start = end;
        }
        Ok((arguments, start))
    }

    pub(crate) fn call(
        &mut self,
        name: &[u8],
        arguments: &[Argument<'_>],
        out: &mut Vec<u8>,
    ) -> Result {
        match self.look_up(name)?.clone() {
            Macro::Builtin(builtin) => builtin.call(self, name, arguments, out),
            Macro::Defined(definition) => {
                let body = Body::new(&definition, arguments, &mut self.budget)?;
                self.expand(body.text(), out)
            }
        }
    }

    pub(crate) fn look_up(&self, name: &[u8]) -> Result<&Macro> {
        self.macros.get(name).ok_or_else(|| self.unknown(name))
    }

    pub(crate) fn define(&mut self, name: &[u8], bytes: &[u8], origin: Option<Place>) -> Result {
        self.undefine(name);
        self.budget.keep(footprint(name, bytes))?;
        let definition = Definition { bytes: bytes.to_vec(), origin };
        self.macros.insert(name.to_vec(), Macro::Defined(Rc::new(definition)));
        Ok(())
    }

    pub(crate) fn undefine(&mut self, name: &[u8]) {
        if let Some(Macro::Defined(old)) = self.macros.remove(name) {
            self.budget.release(footprint(name, &old.bytes));
        }
    }

    /// Makes the call that starts with `opening`, and gives the offset after its `]`.
    fn bracket(
        &mut self,
        text: Text<'_>,
        opening: Range<usize>,
        out: &mut Vec<u8>,
    ) -> Result<usize> {
        let place = || text.origin(opening.clone());
        let result = self.nested(out, |this, out| {
            let (arguments, end) = this.arguments(text, opening.end, true)?;
            if end == text.bytes.len() {
                return Err(unclosed(&text.bytes[opening.clone()]));
            }
            let (name, arguments) = arguments.split_first().ok_or_else(|| {
                Failure::new(ErrorKind::EmptyCall, "this call does not name a macro")
            })?;
            let length = || opening.len() + scan::word(&text.bytes[opening.end..], true);
            this.call(&name.bytes, arguments, out)
                .map_err(|failure| failure.in_call(&name.bytes, place(), length()))?;
            Ok(end + 1)
        });
        result.map_err(|failure| failure.at(place(), opening.len()))
    }

    fn unknown(&self, name: &[u8]) -> Failure {
        let name = shown(name);
        let failure = Failure::new(ErrorKind::UnknownMacro, format!("there is no macro `{name}`"));
        let known = self.macros.keys().map(|known| shown(known));
        let nearest = known.map(|known| (strsim::osa_distance(&name, &known), known)).min();
        match nearest.filter(|(distance, _)| *distance <= name.len() / 3) {
            Some((_, known)) => failure.help(format!("did you mean `{known}`?")),
            None => failure,
        }
    }
}

fn unclosed(opening: &[u8]) -> Failure {
    Failure::new(ErrorKind::Unclosed, format!("this `{}` is never closed", shown(opening)))
}

/// Roughly the memory that a definition takes.
fn footprint(name: &[u8], definition: &[u8]) -> usize {
    name.len() + definition.len() + 3 * OVERHEAD
}
