//! Decides which section of a library each statement goes in.
//!
//! Functions and constants move up to where a reader expects them, unless a statement that runs
//! before one of them could tell the difference.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_gen::{Code, Gap, GlobalUse, Item, Kind, gaps};
use scam_ir::{Arity, Binding, Global, Name, SLOTS, Space, source_name};

use crate::{Linker, order::Step};

pub(super) struct Layout<'a> {
    /// The exported functions, in the order of their definitions.
    pub(super) exports: Vec<Export<'a>>,
    /// The other definitions that have moved up, each with the index of its part, grouped by part.
    pub(super) private: Vec<(usize, &'a Item)>,
    /// The functions, other than exports, that have their bare names.
    pub(super) natives: Vec<&'a Name>,
    /// The steps that have not moved, in the order in which they run.
    pub(super) steps: Vec<Step<'a>>,
    pub(super) deferred: Vec<usize>,
}

/// A function that the entry module exports.
pub(super) struct Export<'a> {
    pub(super) name: &'a Name,
    pub(super) global: &'a Global,
    /// The statement that defines it, with the index of its part, if that statement has moved up.
    pub(super) definition: Option<(usize, &'a Item)>,
    /// If the function has to keep a private name, the export calls it by that name. This is how
    /// many slots the export then passes on.
    pub(super) forwarded: Option<u8>,
}

pub(super) type Key<'a> = (Space, &'a str);

pub(super) fn key(global: &GlobalUse) -> Key<'_> {
    (global.space, &global.name)
}

/// The program's globals that an item mentions, its own among them.
pub(super) fn mentions<'a>(code: &'a Code, item: &Item) -> impl Iterator<Item = &'a GlobalUse> {
    let all = gaps(code.lines(item)).chain(gaps(code.hidden_lines(item)));
    all.filter_map(|(_, gap)| match gap {
        Gap::Prefix(index) => code.globals.get(index),
        _ => None,
    })
}

impl<'a> Layout<'a> {
    pub(super) fn new(linker: &Linker<'a>, needs_tags: bool) -> Layout<'a> {
        let order = linker.order(needs_tags);
        let stays = must_stay(linker, &order.steps, &order.deferred);
        let mut exports = exports(linker);
        let by_global =
            |(index, it): (usize, &Export<'a>)| ((it.global.space(), &**it.global.name()), index);
        let exported: FxHashMap<Key<'a>, usize> =
            exports.iter().enumerate().map(by_global).collect();

        let (mut private, mut steps) = (Vec::new(), Vec::new());
        for (step, stays) in order.steps.into_iter().zip(stays) {
            match step {
                Step::Item(part, item) if !stays => {
                    let global = linker.parts[part].code.defined_by(item);
                    match global.and_then(|it| exported.get(&key(it))) {
                        Some(&index) => exports[index].definition = Some((part, item)),
                        None => private.push((part, item)),
                    }
                }
                _ => steps.push(step),
            }
        }
        // The entry module comes first, as the one that a reader knows best.
        private.sort_by_key(|&(part, _)| (part != linker.entry, part));
        let position = |item: &Item| linker.parts[linker.entry].code.items.element_offset(item);
        exports
            .sort_by_key(|it| it.definition.and_then(|(_, it)| position(it)).unwrap_or(usize::MAX));

        let is_native = |it: &&GlobalUse| it.space == Space::Make && it.slots.is_some();
        let globals = linker.own_parts().flat_map(|(_, part)| &part.code.globals);
        let mut natives: Vec<&Name> = globals
            .filter(is_native)
            .filter(|it| !exported.contains_key(&key(it)))
            .map(|it| &it.name)
            .collect();
        natives.sort_unstable();
        natives.dedup();
        Layout { exports, private, natives, steps, deferred: order.deferred }
    }
}

/// The functions of the bundled library that the entry module hands on.
pub(super) fn bundled_exports<'a>(linker: &Linker<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let exports = linker.inputs.exports(linker.inputs.entry()).exports.iter();
    exports.filter_map(|export| match &export.binding {
        Binding::Function { global, .. } if global.is_bundled() => Some(global.name().as_str()),
        _ => None,
    })
}

/// The functions that the entry module exports and that some module defines.
fn exports<'a>(linker: &Linker<'a>) -> Vec<Export<'a>> {
    let functions = linker.inputs.exports(linker.inputs.entry()).exports.iter().filter_map(|it| {
        match &it.binding {
            Binding::Function { global, arity, .. } => Some((&it.name, global, *arity)),
            _ => None,
        }
    });
    let mut slots: FxHashMap<Key<'a>, Option<u8>> =
        functions.clone().map(|(_, it, _)| ((it.space(), &**it.name()), None)).collect();
    let mut named = Vec::new();
    for global in linker.own_parts().flat_map(|(_, part)| &part.code.globals) {
        named.extend(global.is_named.then_some(&global.name));
        if let Some(most) = global.slots.and_then(|_| slots.get_mut(&key(global))) {
            *most = global.slots.max(*most);
        }
    }
    // A program that computes names counts on all of them having one prefix.
    let computes_any =
        linker.is_open || linker.own_parts().any(|(_, part)| part.code.observations.uses_namespace);
    let export = |(name, global, arity): (&'a Name, &'a Global, Arity)| {
        if global.is_bundled() {
            let slots = if arity.rest { SLOTS } else { arity.named().min(SLOTS) };
            return Some(Export { name, global, definition: None, forwarded: Some(slots as u8) });
        }
        let slots = slots[&(global.space(), &**global.name())]?;
        let may_be_computed =
            computes_any || named.iter().any(|it| name.starts_with(&***it) && *it != name);
        let is_private = name != source_name(global.name())
            || (may_be_computed && global.space() != Space::Make);
        Some(Export { name, global, definition: None, forwarded: is_private.then_some(slots) })
    };
    functions.filter_map(export).collect()
}

/// For each step, whether it has to stay in its place. A definition does if it is not the first of its
/// name, or if a statement that runs before it leads to that name.
fn must_stay<'a>(linker: &Linker<'a>, steps: &[Step<'a>], deferred: &[usize]) -> Vec<bool> {
    let movable = |step: &Step<'a>| match *step {
        Step::Item(part, item) if matches!(item.kind, Kind::Function(_) | Kind::Constant(_)) => {
            Some((linker.parts[part].code.defined_by(item).map(key)?, part, item))
        }
        _ => None,
    };
    let runs = |step: &Step<'a>| matches!(step, Step::Item(..)) && movable(step).is_none();
    // A statement that runs after the last definition cannot tell that any has moved.
    let end = steps.iter().rposition(|it| movable(it).is_some()).unwrap_or(0);
    let mut definitions: FxHashMap<Key<'a>, Vec<(usize, &Item)>> = FxHashMap::default();
    if steps[..end].iter().any(runs) || !deferred.is_empty() {
        for (name, part, item) in steps.iter().filter_map(movable) {
            definitions.entry(name).or_default().push((part, item));
        }
    }

    let (mut defined, mut reached) = (FxHashSet::default(), FxHashSet::default());
    defined.reserve(steps.len());
    let mut follow = |part: usize, item: &'a Item, seen: &mut FxHashSet<Key<'a>>| {
        let mut pending = vec![(part, item)];
        while let Some((part, item)) = pending.pop() {
            for name in mentions(linker.parts[part].code, item).map(key) {
                if reached.insert(name) {
                    seen.insert(name);
                    pending.extend(definitions.get(&name).into_iter().flatten());
                }
            }
        }
    };
    // A deferred module may run at any time, so what it defines is never known to be the first.
    for &part in deferred {
        let code = linker.parts[part].code;
        defined.extend(linker.items(part, true).filter_map(|it| code.defined_by(it)).map(key));
    }
    let stays = |(index, step): (usize, &Step<'a>)| match (movable(step), *step) {
        (Some((name, ..)), _) => !defined.insert(name),
        (None, Step::Item(part, item)) if index < end => {
            follow(part, item, &mut defined);
            true
        }
        _ => true,
    };
    steps.iter().enumerate().map(stays).collect()
}
