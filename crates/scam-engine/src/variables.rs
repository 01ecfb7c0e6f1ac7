//! The variables: one slot for each name.
//!
//! Make searches a chain of scopes. Here a `foreach` binding is stored in the name's own slot, and
//! the one that it hides is put aside, so a look-up is one step at any depth.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::{Builtin, Code};
use crate::memory::Charge;
use crate::text::words;
use crate::value::Value;
use crate::{FileNative, IntegerNative, Native};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct SlotId(u32);

pub(crate) struct Slot {
    pub(crate) name: Value,
    /// The innermost binding by `foreach` or `let`.
    pub(crate) local: Option<Value>,
    /// The global value; empty when undefined.
    pub(crate) value: Value,
    pub(crate) flavor: Flavor,
    pub(crate) origin: Origin,
    pub(crate) export: Export,
    pub(crate) private: bool,
    /// Whether the global has been assigned or undefined since the engine was made.
    pub(crate) changed: bool,
    /// Whether the global was read before it had changed, when it was as the environment left it.
    pub(crate) consulted: bool,
    /// Whether some target may see another value than the global.
    pub(crate) shadowed: bool,
    /// Counts the assignments of a recursive value, and of whatever replaces one.
    pub(crate) assignments: u16,
    /// Whether a read of the global can take `value` as it is, with no expansion or look-up.
    pub(crate) direct: bool,
    /// Whether `call` can take the name as it stands: it is not a builtin, a number or Make syntax.
    pub(crate) callable: bool,
    pub(crate) role: Role,
    pub(crate) activity: Activity,
    /// The parsed value of a recursive variable, once it has been needed.
    pub(crate) code: Option<Rc<Code>>,
    /// The routine that stands in for the present value.
    pub(crate) native: Option<Routine>,
}

#[derive(Clone, Copy)]
pub(crate) enum Routine {
    Text(Native),
    Files(FileNative),
}

/// Whether a variable's value is expanded when it is assigned, or each time that it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavor {
    Undefined,
    Simple,
    Recursive,
}

/// Where a variable's value came from, in order of precedence: an assignment never replaces one of
/// a later origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Default,
    Environment,
    File,
    /// The environment, under `make -e`.
    EnvironmentOverride,
    CommandLine,
    Override,
    Automatic,
}

impl Flavor {
    /// What `$(flavor)` gives.
    pub fn name(self) -> &'static str {
        match self {
            Flavor::Undefined => "undefined",
            Flavor::Simple => "simple",
            Flavor::Recursive => "recursive",
        }
    }
}

impl Origin {
    /// What `$(origin)` gives.
    pub fn name(self) -> &'static str {
        match self {
            Origin::Default => "default",
            Origin::Environment => "environment",
            Origin::File => "file",
            Origin::EnvironmentOverride => "environment override",
            Origin::CommandLine => "command line",
            Origin::Override => "override",
            Origin::Automatic => "automatic",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Export {
    #[default]
    Unspecified,
    Yes,
    No,
}

/// What else must happen when a variable is read or written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Ordinary,
    /// A variable whose name is one punctuation character, and that has held one value so far.
    /// Makefiles keep their commas and parentheses in such variables, so the parser may take it for
    /// a constant.
    Steady,
    /// A steady variable that some parsed code has taken for a constant.
    Guessed,
    /// A variable whose name is a number, which `call` binds.
    Argument,
    /// A function that has a native routine registered.
    Twinned,
    /// A variable whose value comes from outside the engine, like `CURDIR`.
    Worldly,
    /// `.VARIABLES`.
    Names,
}

/// Whether a variable is being expanded, and how that began. Make rejects a variable that refers to
/// itself, unless it was entered by `call`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    Referenced,
    Called,
}

pub(crate) struct Variables {
    slots: Vec<Slot>,
    by_name: FxHashMap<Value, SlotId>,
    by_byte: Box<[Option<SlotId>; 256]>,
    /// The bindings that have been hidden, innermost last.
    hidden: Vec<(SlotId, Option<Value>)>,
    twins: FxHashMap<SlotId, Twin>,
    /// Counts the times that all parsed code has been discarded. Parsed code is good only for the
    /// epoch that it was parsed in.
    epoch: u32,
    /// The variable whose assignments are being recorded.
    pub(crate) watched: Option<SlotId>,
    charge: Charge,
}

impl Variables {
    pub(crate) fn new() -> Variables {
        Variables {
            slots: Vec::with_capacity(128),
            by_name: FxHashMap::with_capacity_and_hasher(128, Default::default()),
            by_byte: Box::new([None; 256]),
            hidden: Vec::new(),
            twins: FxHashMap::default(),
            epoch: 0,
            watched: None,
            charge: Charge::default(),
        }
    }

    /// The slot of a name that may have a value. Reading other names must not use up memory.
    #[inline]
    pub(crate) fn find(&mut self, name: &[u8]) -> Option<SlotId> {
        self.existing(name).or_else(|| argument_number(name).map(|_| self.add(name)))
    }

    #[inline]
    pub(crate) fn existing(&self, name: &[u8]) -> Option<SlotId> {
        match name {
            [byte] => self.by_byte[usize::from(*byte)],
            _ => self.by_name.get(name).copied(),
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &[u8]) -> SlotId {
        self.existing(name).unwrap_or_else(|| self.add(name))
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = SlotId> + use<> {
        (0..self.slots.len() as u32).map(SlotId)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter()
    }

    /// Assigns the global, unless its present origin takes precedence.
    #[inline(always)]
    pub(crate) fn define(&mut self, id: SlotId, value: Value, flavor: Flavor, origin: Origin) {
        let slot = &mut self[id];
        if slot.direct
            && slot.role == Role::Ordinary
            && flavor == Flavor::Simple
            && slot.origin == origin
        {
            slot.value = value;
            slot.value.compact();
            slot.changed = true;
        } else if origin >= slot.origin {
            self.replace(id, value, flavor, origin);
            self[id].value.compact();
        }
    }

    pub(crate) fn undefine(&mut self, id: SlotId, origin: Origin) {
        if origin >= self[id].origin && self[id].flavor != Flavor::Undefined {
            self.replace(id, Value::EMPTY, Flavor::Undefined, Origin::Default);
            self[id].export = Export::Unspecified;
            self[id].private = false;
        }
    }

    /// Assigns the global whatever its origin.
    #[inline(never)]
    pub(crate) fn replace(&mut self, id: SlotId, value: Value, flavor: Flavor, origin: Origin) {
        let slot = &mut self.slots[id.0 as usize];
        let same = slot.flavor == flavor && slot.value == value;
        match slot.role {
            Role::Steady | Role::Guessed if !same && slot.flavor != Flavor::Undefined => {
                self.unsettle(id)
            }
            Role::Guessed if flavor != Flavor::Simple || slot.value != value => self.unsettle(id),
            Role::Twinned => {
                let twin = self.twins.get_mut(&id).filter(|_| flavor == Flavor::Recursive);
                slot.native = twin.and_then(|twin| twin.routine_for(&value));
            }
            _ => {}
        }
        let slot = &mut self[id];
        if !same || origin != slot.origin {
            slot.code = None;
        }
        slot.direct = flavor == Flavor::Simple
            && origin >= Origin::File
            && !slot.shadowed
            && !matches!(slot.role, Role::Argument | Role::Worldly | Role::Names);
        slot.value = value;
        slot.assignments = slot.assignments.wrapping_add(1);
        slot.flavor = flavor;
        slot.origin = origin;
        slot.changed = true;
    }

    /// Notes that some target may see another value than the global. From now on every read of it takes
    /// the slow way, through a look-up.
    pub(crate) fn mark_shadowed(&mut self, id: SlotId) {
        self.unsettle(id);
        let slot = &mut self[id];
        (slot.shadowed, slot.direct, slot.code, slot.native) = (true, false, None, None);
        if slot.role == Role::Twinned {
            slot.role = Role::Ordinary;
        }
    }

    pub(crate) fn set_native(&mut self, id: SlotId, routine: Routine) {
        self.unsettle(id);
        let slot = &mut self.slots[id.0 as usize];
        if slot.role == Role::Ordinary {
            let text = (slot.flavor == Flavor::Recursive && slot.origin >= Origin::File)
                .then(|| slot.value.clone());
            slot.role = Role::Twinned;
            slot.native = text.is_some().then_some(routine);
            self.twins.insert(id, Twin { routine, on_integers: None, text });
        }
    }

    pub(crate) fn set_integer_routine(&mut self, name: &[u8], routine: IntegerNative) {
        if let Some(twin) = self.existing(name).and_then(|id| self.twins.get_mut(&id)) {
            twin.on_integers = Some(routine);
        }
    }

    /// The function's routine for integers. It may be used whenever the slot has its native
    /// routine.
    pub(crate) fn integer_routine(&self, id: SlotId) -> Option<IntegerNative> {
        self.twins.get(&id)?.on_integers
    }

    /// The value of a variable that is short and likely never to change. If it does, the epoch ends.
    #[inline]
    pub(crate) fn guess(&mut self, id: SlotId) -> Option<&Value> {
        let slot = &mut self[id];
        let steady = matches!(slot.role, Role::Steady | Role::Guessed);
        if !steady
            || slot.value.padded().is_none()
            || !(slot.direct || slot.flavor == Flavor::Undefined)
        {
            return None;
        }
        slot.role = Role::Guessed;
        slot.consulted |= !slot.changed;
        Some(&slot.value)
    }

    #[inline(always)]
    pub(crate) fn epoch(&self) -> u32 {
        self.epoch
    }

    /// Discards all parsed code.
    pub(crate) fn end_epoch(&mut self) {
        self.epoch += 1;
        self.slots.iter_mut().for_each(|slot| slot.code = None);
    }

    /// The height of the stack of bindings, to pass to [`Variables::unbind`].
    #[inline(always)]
    pub(crate) fn bindings(&self) -> usize {
        self.hidden.len()
    }

    #[inline(always)]
    pub(crate) fn bind(&mut self, id: SlotId, value: Value) {
        if matches!(self[id].role, Role::Steady | Role::Guessed) {
            self.unsettle(id);
        }
        let hidden = self[id].local.replace(value);
        self.hidden.push((id, hidden));
    }

    /// Binds like [`Variables::bind`], but overwrites a binding of `id` that lies above `height` on
    /// the stack of bindings.
    #[inline(always)]
    pub(crate) fn rebind(&mut self, id: SlotId, value: Value, height: usize) {
        if self.hidden[height..].iter().any(|(bound, _)| *bound == id) {
            self[id].local = Some(value);
        } else {
            self.bind(id, value);
        }
    }

    #[inline(always)]
    pub(crate) fn unbind(&mut self, height: usize) {
        while self.hidden.len() > height
            && let Some((id, hidden)) = self.hidden.pop()
        {
            self[id].local = hidden;
        }
    }

    /// The names that have a local value, with that value, outermost first.
    pub(crate) fn bound(&self) -> impl Iterator<Item = (&Value, &Value)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let slots = self.hidden.iter().filter(move |(id, _)| seen.insert(*id));
        slots.filter_map(|&(id, _)| Some((&self[id].name, self[id].local.as_ref()?)))
    }

    /// Swaps the bindings above `height` with those they hide, innermost first. A second call, with
    /// `restore`, puts them back.
    pub(crate) fn swap_bindings(&mut self, height: usize, restore: bool) {
        let swap = |(id, hidden): &mut (SlotId, Option<Value>)| {
            std::mem::swap(&mut self.slots[id.0 as usize].local, hidden);
        };
        let bindings = self.hidden[height..].iter_mut();
        if restore { bindings.for_each(swap) } else { bindings.rev().for_each(swap) }
    }

    #[cold]
    fn unsettle(&mut self, id: SlotId) {
        match self[id].role {
            Role::Guessed => self.end_epoch(),
            Role::Steady => {}
            _ => return,
        }
        self[id].role = Role::Ordinary;
    }

    fn add(&mut self, name: &[u8]) -> SlotId {
        let id = SlotId(self.slots.len() as u32);
        let role = match name {
            _ if argument_number(name).is_some() => Role::Argument,
            [b'_'] => Role::Ordinary,
            [byte] if byte.is_ascii_punctuation() || *byte == b' ' => Role::Steady,
            _ => Role::Ordinary,
        };
        let name = Value::new(name);
        match *name {
            [byte] => self.by_byte[usize::from(byte)] = Some(id),
            _ => drop(self.by_name.insert(name.clone(), id)),
        }
        self.slots.push(Slot {
            callable: role != Role::Argument
                && is_plain_name(&name)
                && Builtin::named(&name).is_none(),
            name,
            local: None,
            value: Value::EMPTY,
            flavor: Flavor::Undefined,
            origin: Origin::Default,
            export: Export::Unspecified,
            private: false,
            changed: false,
            consulted: false,
            shadowed: false,
            assignments: 0,
            direct: false,
            role,
            activity: Activity::Idle,
            code: None,
            native: None,
        });
        // Both tables grow by doubling, and hold their old memory while they do.
        self.charge.add(2 * (size_of::<Slot>() + size_of::<(Value, SlotId)>()));
        id
    }
}

impl Index<SlotId> for Variables {
    type Output = Slot;

    #[inline(always)]
    fn index(&self, id: SlotId) -> &Slot {
        &self.slots[id.0 as usize]
    }
}

impl IndexMut<SlotId> for Variables {
    #[inline(always)]
    fn index_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id.0 as usize]
    }
}

impl Slot {
    /// Whether the global was assigned in the usual way, so that its text can be read with no
    /// look-up.
    #[inline(always)]
    pub(crate) fn is_ordinary(&self) -> bool {
        self.role == Role::Ordinary && self.origin == Origin::File && !self.shadowed
    }

    /// The value, if it can be read with no expansion or look-up.
    #[inline(always)]
    pub(crate) fn plain(&self) -> Option<&Value> {
        self.local.as_ref().or(self.direct.then_some(&self.value))
    }
}

/// The number of the argument that `name` stands for inside a call.
pub(crate) fn argument_number(name: &[u8]) -> Option<u32> {
    match name {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] => str::from_utf8(name).ok()?.parse().ok(),
        _ => None,
    }
}

/// Whether `$(NAME)` reaches the variable of this name. Make's `call` works by expanding that, so
/// it does not reach every variable.
fn is_plain_name(name: &[u8]) -> bool {
    let after_colon = name.iter().skip_while(|&&byte| byte != b':');
    !name.is_empty()
        && !name.iter().any(|&byte| matches!(byte, b'$' | b')') || words::is_space(byte))
        && after_colon.into_iter().all(|&byte| byte != b'=')
}

/// A native routine, and the text that it stands for.
struct Twin {
    routine: Routine,
    on_integers: Option<IntegerNative>,
    text: Option<Value>,
}

impl Twin {
    fn routine_for(&mut self, value: &Value) -> Option<Routine> {
        (self.text.get_or_insert_with(|| value.clone()) == value).then_some(self.routine)
    }
}
