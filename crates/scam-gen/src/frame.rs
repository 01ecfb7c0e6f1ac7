//! Where Make keeps each local, and the forms that move locals to a new frame.

use rustc_hash::FxHashMap;
use scam_ir::{Each, Expr, Global, Lambda, Let, Local, Name, SLOTS, runtime, word::is_whitespace};

use crate::{
    Role,
    binding::Body,
    code::GAP_EDGE,
    generator::Generator,
    quote::{self, Commas},
};

/// The longest text, in bytes, that a function value holds directly. A longer one becomes a call of
/// a hidden function, since values get copied and escaped.
const MAX_VALUE: usize = 120;

/// Where the locals of the current frame are kept.
#[derive(Default)]
pub(crate) struct Placement {
    pub(crate) places: FxHashMap<Local, Place>,
    /// The number of loops around the current expression whose variable is a [`Place::Word`].
    pub(crate) loops: usize,
    /// The number of global variables that hold locals here.
    pub(crate) held: usize,
    /// The current expression stands in the text of an `eval`.
    pub(crate) is_in_eval: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Place {
    /// `$1` and so on.
    Slot(usize),
    /// The variable of a loop, whose name is this many `;`.
    Word(usize),
    /// The variable of a loop, under a name that the program has chosen.
    Named(Name),
    Global(Global),
}

pub(crate) fn slot(index: usize, out: &mut Vec<u8>) {
    out.extend_from_slice(if index < 10 { b"$" } else { b"$(" });
    quote::number(index, out);
    out.extend((index >= 10).then_some(b')'));
}

/// Text that expands `body` with `$0` as the one word that `name` expands to.
pub(crate) fn under_name(name: &[u8], body: &[u8]) -> Vec<u8> {
    [b"$(foreach 0,", name, b",", body, b")"].concat()
}

/// Text that expands the function `name` in the current frame, even if that is being expanded already.
pub(crate) fn in_this_frame(name: &[u8]) -> Vec<u8> {
    [b"$(call if,,,$(value ", name, b"))"].concat()
}

impl Placement {
    /// The locals that are in slots, in order. At the start of a function those are its parameters.
    pub(crate) fn parameters(&self) -> Vec<Local> {
        let in_slot = |index| self.places.iter().find(|(_, it)| **it == Place::Slot(index));
        (1..).map_while(in_slot).map(|(local, _)| *local).collect()
    }

    /// The name of the variable that holds `local`, unless the program has chosen that name.
    pub(crate) fn variable_of(&self, local: Local) -> Option<Vec<u8>> {
        let mut name = Vec::new();
        self.places.get(&local).filter(|it| !matches!(it, Place::Named(_)))?.write_name(&mut name);
        Some(name)
    }

    pub(crate) fn read(&self, local: Local, out: &mut Vec<u8>) {
        let Some(place) = self.places.get(&local) else { return };
        match place {
            Place::Slot(index) => return slot(*index, out),
            Place::Word(1) => return out.extend_from_slice(b"$;"),
            Place::Named(name) if name.contains(':') => out.extend_from_slice(b"$(value "),
            Place::Word(_) | Place::Named(_) | Place::Global(_) => out.extend_from_slice(b"$("),
        }
        place.write_name(out);
        out.push(b')');
    }
}

impl Place {
    fn write_name(&self, out: &mut Vec<u8>) {
        match self {
            Place::Slot(index) => quote::number(*index, out),
            Place::Word(depth) => out.extend(std::iter::repeat_n(b';', *depth)),
            Place::Global(global) => out.extend_from_slice(global.name().as_bytes()),
            Place::Named(name) => quote::literal(name.as_bytes(), Commas::Separate, true, out),
        }
    }
}

impl<'a> Generator<'a> {
    /// The text of a function that captures nothing. `body` gives that of its body.
    pub(crate) fn function_text(
        &mut self,
        lambda: &Lambda,
        body: impl FnOnce(&mut Self) -> Vec<u8>,
    ) -> Vec<u8> {
        let places =
            lambda.slots.iter().zip(1..).map(|(&local, index)| (local, Place::Slot(index)));
        let placement = Placement { places: places.collect(), ..Placement::default() };
        let mut text = self.in_frame(placement, body);
        // A program may copy the text to after a `=`, where Make would drop leading white space.
        if !self.source.is_bundled && text.first().is_some_and(|&it| is_whitespace(it)) {
            text.splice(..0, quote::EMPTY_SHIELD.iter().copied());
        }
        text
    }

    /// Writes text that expands to a function value. With `verbatim`, the value of a `lambda` that
    /// captures nothing is exactly the text that it would have at top level.
    pub(crate) fn closure(
        &mut self,
        lambda: &Lambda,
        verbatim: bool,
        commas: Commas,
        out: &mut Vec<u8>,
    ) {
        self.item.may_lack_arguments = true;
        if self.source.is_optimized && is_template(lambda) {
            return self.template(lambda, commas, out);
        }
        let shares_frame = lambda.body.observes_frame();
        let passed = if shares_frame { SLOTS } else { lambda.slots.len() };
        let (captures, text) = self.closure_text(lambda, passed);
        if captures.is_empty() && memchr::memchr2(b'(', GAP_EDGE, &text).is_none() {
            return quote::literal(&text, commas, false, out);
        }
        let hidden = self.hide(Role::Lambda, &text);
        if captures.is_empty() && (verbatim || shares_frame || text.len() <= MAX_VALUE) {
            return out.extend([b"$(value ", &hidden[..], b")"].concat());
        }
        out.extend([b"$$(call ", &hidden[..]].concat());
        for index in 1..=passed {
            out.extend_from_slice(b",$");
            slot(index, out);
        }
        for local in captures {
            out.push(b',');
            self.escaped(local, lambda, out);
        }
        out.push(b')');
    }

    /// Calls a `lambda` where it stands, without making a value of it. The optimiser leaves such a
    /// call only if the body may need a frame of its own.
    pub(crate) fn call_in_place(&mut self, lambda: &Lambda, slots: &[Expr], out: &mut Vec<u8>) {
        let (captures, text) = self.closure_text(lambda, SLOTS);
        out.extend_from_slice(b"$(call ");
        out.extend(self.hide(Role::Lambda, &text));
        slots.iter().for_each(|it| self.argument(it, out));
        if !captures.is_empty() {
            out.extend(std::iter::repeat_n(b',', SLOTS - slots.len()));
        }
        captures.into_iter().for_each(|it| self.argument(&Expr::Local(it), out));
        out.push(b')');
    }

    /// The locals that `lambda` captures, and its text when those are passed in the slots after the
    /// first `passed`.
    fn closure_text(&mut self, lambda: &Lambda, passed: usize) -> (Vec<Local>, Vec<u8>) {
        let mut captures = lambda.body.free_locals();
        captures.retain(|local| !lambda.slots.contains(local));
        let slots = lambda.slots.iter().zip(1..).chain(captures.iter().zip(passed + 1..));
        let places = slots.map(|(&local, index)| (local, Place::Slot(index))).collect();
        let placement = Placement { places, ..Placement::default() };
        (captures, self.in_frame(placement, |this| this.text(&lambda.body)))
    }

    /// Writes a closure that only joins texts as the joined text itself, with its captures in their
    /// places, so that it needs no hidden function.
    fn template(&mut self, lambda: &Lambda, commas: Commas, out: &mut Vec<u8>) {
        lambda.body.for_each_child(|part| {
            let mut text = Vec::new();
            match part {
                Expr::Local(local) => match lambda.slots.iter().position(|it| it == local) {
                    Some(index) => slot(index + 1, &mut text),
                    None => self.escaped(*local, lambda, out),
                },
                _ => quote::literal(
                    part.as_literal().unwrap_or_default(),
                    Commas::Separate,
                    false,
                    &mut text,
                ),
            }
            quote::literal(&text, commas, false, out);
        });
    }

    /// Writes text that expands to Make text for the value of `local`, which `lambda` captures.
    fn escaped(&mut self, local: Local, lambda: &Lambda, out: &mut Vec<u8>) {
        if let Some((_, escape)) = lambda.escapes.iter().find(|(it, _)| *it == local) {
            return self.expr(escape, Commas::Separate, out);
        }
        // For the first few slots, the runtime has versions that need no call.
        let escape = match self.placement.places.get(&local) {
            Some(&Place::Slot(index @ 1..=3)) if self.source.is_optimized => {
                Expr::Declared(runtime::global(&format!("{}/{index}", runtime::ESCAPE)))
            }
            _ => Expr::call_runtime(runtime::ESCAPE, [Expr::Local(local)]),
        };
        self.expr(&escape, Commas::Separate, out);
    }

    /// Writes a `let` as a call of a hidden function, which gets the bound values and whatever else
    /// the body needs. The words of enclosing loops need no passing: Make's scopes are dynamic.
    pub(crate) fn lifted_let(&mut self, it: &Let, body: Body<'_, 'a>, out: &mut Vec<u8>) {
        let kept = if it.keeps_frame && it.body.observes_frame() { SLOTS } else { 0 };
        let mut placement = Placement {
            loops: self.placement.loops,
            held: self.placement.held,
            ..Placement::default()
        };
        self.item.may_lack_arguments |= kept > 0;
        placement.places.extend(
            it.bindings
                .iter()
                .zip(kept + 1..)
                .map(|((local, _), index)| (*local, Place::Slot(index))),
        );
        let mut passed = Vec::new();
        for local in it.body.free_locals() {
            let place = match self.placement.places.get(&local) {
                _ if placement.places.contains_key(&local) => continue,
                Some(Place::Slot(index)) if *index > kept => {
                    passed.push(Expr::Local(local));
                    Place::Slot(kept + it.bindings.len() + passed.len())
                }
                Some(place) => place.clone(),
                None => continue,
            };
            placement.places.insert(local, place);
        }
        let mut text = self.in_frame(placement, |this| {
            let mut text = Vec::with_capacity(256);
            body(this, &it.body, Commas::AreText, &mut text);
            text
        });
        // The call would set `$0` to the name of the hidden function, so the current `$0` is passed
        // along and bound again.
        let keeps_name = kept > 0 && !self.source.is_bundled;
        if keeps_name {
            let mut name = b"$(or ".to_vec();
            slot(kept + it.bindings.len() + passed.len() + 1, &mut name);
            text = under_name(&[&name[..], b",^)"].concat(), &text);
        }

        out.extend_from_slice(b"$(call ");
        out.extend(self.hide(Role::Let, &text));
        for index in 1..=kept {
            out.push(b',');
            slot(index, out);
        }
        let values = it.bindings.iter().map(|(_, value)| value);
        values.chain(&passed).for_each(|value| self.argument(value, out));
        if keeps_name {
            out.extend_from_slice(b",$0");
        }
        out.push(b')');
    }

    pub(crate) fn each(
        &mut self,
        it: &Each,
        body: fn(&mut Self, &Expr, &mut Vec<u8>),
        out: &mut Vec<u8>,
    ) {
        if self.each_as_frame(it, body, out) {
            return;
        }
        let place = it.visible_as.clone().map(Place::Named);
        // A macro can carry an outer loop's word into a loop of the same name, which would hide it.
        // So the outer word is first bound to a second name.
        let hidden = self.placement.places.iter().find(|(_, other)| Some(*other) == place.as_ref());
        if let Some((&outer, _)) = hidden
            && it.body.any(&|expr| *expr == Expr::Local(outer))
        {
            let inner = |this: &mut Self, out: &mut Vec<u8>| this.each(it, body, out);
            return self.bind_word(
                outer,
                None,
                |this, out| this.argument(&Expr::Local(outer), out),
                inner,
                out,
            );
        }
        let list = |this: &mut Self, out: &mut Vec<u8>| this.argument(&it.list, out);
        self.bind_word(it.word, place, list, |this, out| body(this, &it.body, out), out);
    }

    /// Writes a `foreach` that binds `local` to each word. `list` writes the list with the comma
    /// before it.
    pub(crate) fn bind_word(
        &mut self,
        local: Local,
        place: Option<Place>,
        list: impl FnOnce(&mut Self, &mut Vec<u8>),
        body: impl FnOnce(&mut Self, &mut Vec<u8>),
        out: &mut Vec<u8>,
    ) {
        let loops = self.placement.loops + usize::from(place.is_none());
        let place = place.unwrap_or(Place::Word(loops));
        out.extend_from_slice(b"$(foreach ");
        place.write_name(out);
        list(self, out);
        out.push(b',');

        let shadowed =
            self.placement.places.extract_if(|&other, it| other == local || *it == place);
        let shadowed: Vec<_> = shadowed.collect();
        let outer_loops = std::mem::replace(&mut self.placement.loops, loops);
        self.placement.places.insert(local, place);
        body(self, out);
        self.placement.places.remove(&local);
        self.placement.places.extend(shadowed);
        self.placement.loops = outer_loops;
        out.push(b')');
    }

    fn in_frame(
        &mut self,
        placement: Placement,
        text: impl FnOnce(&mut Self) -> Vec<u8>,
    ) -> Vec<u8> {
        let outer = std::mem::replace(&mut self.placement, placement);
        let text = text(self);
        self.placement = outer;
        text
    }
}

/// Whether `lambda` joins arguments and captures, at least one of each, with short plain texts.
fn is_template(lambda: &Lambda) -> bool {
    let Expr::Concat(parts) = &lambda.body else { return false };
    let is_simple = |part: &Expr| match part {
        Expr::Literal(text) => text.len() <= 20 && text.iter().all(|it| (b' '..=b'~').contains(it)),
        _ => matches!(part, Expr::Local(_)),
    };
    let is_argument = |part: &Expr| matches!(part, Expr::Local(it) if lambda.slots.contains(it));
    let is_capture = |part: &Expr| matches!(part, Expr::Local(_)) && !is_argument(part);
    parts.len() <= 6
        && parts.iter().all(is_simple)
        && parts.iter().any(is_argument)
        && parts.iter().any(is_capture)
}
