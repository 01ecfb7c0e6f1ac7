//! Reading variables.

use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use bstr::ByteSlice;

use super::Machine;
use crate::code::{self, Code, Node};
use crate::error::{Flow, fatal};
use crate::tracker;
use crate::value::Value;
use crate::variables::{Activity, Flavor, Origin, Role, SlotId, Variables, argument_number};

/// Everything that a reference can see.
pub(crate) struct Scope {
    pub(crate) variables: Variables,
    /// The arguments of all the calls under way.
    pub(crate) arguments: Vec<Value>,
    pub(crate) current_call: CurrentCall,
}

/// The innermost call: the function's name, and where its arguments are.
#[derive(Clone, Copy, Default)]
pub(crate) struct CurrentCall {
    /// Where `$1` is in [`Scope::arguments`].
    pub(crate) base: u32,
    pub(crate) count: u32,
    /// One more than the highest number that this call or one around it has bound, or 0 outside any
    /// call. Make blanks those numbers, and lets higher ones be ordinary variables.
    pub(crate) width: u32,
    pub(crate) name: SlotId,
}

/// What a name means at present.
#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) value: Value,
    pub(crate) flavor: Flavor,
    pub(crate) origin: Origin,
    /// Whether this is a target's `+=`, whose value follows the one that it hides.
    pub(crate) appends: bool,
}

impl Binding {
    pub(super) const UNDEFINED: Binding = Binding {
        value: Value::EMPTY,
        flavor: Flavor::Undefined,
        origin: Origin::Default,
        appends: false,
    };
}

impl CurrentCall {
    pub(crate) fn range(&self) -> std::ops::Range<usize> {
        self.base as usize..(self.base + self.count) as usize
    }
}

impl Scope {
    /// The value of a node, if it needs no expansion: text, an argument or a simple variable.
    #[inline(always)]
    pub(super) fn leaf<'a>(&'a self, node: &'a Node) -> Option<&'a Value> {
        match node {
            Node::Argument(index, _) if *index < self.current_call.count => {
                self.arguments.get((self.current_call.base + index) as usize)
            }
            Node::Text(text) => Some(text),
            Node::Variable(id) => self.variables[*id].plain(),
            _ => None,
        }
    }

    /// The length of a concatenation of text and arguments, which no effect can change.
    #[inline(always)]
    pub(super) fn fixed_len(&self, node: &Node) -> Option<usize> {
        let Node::Concat(parts) = node else { return None };
        parts
            .iter()
            .map(|part| {
                self.leaf(part).filter(|_| !matches!(part, Node::Variable(_))).map(Value::len)
            })
            .sum()
    }

    /// Makes the values from `base` on the arguments of a call.
    #[inline(always)]
    pub(super) fn enter(&mut self, name: SlotId, base: usize) {
        let count = (self.arguments.len() - base) as u32;
        self.current_call = CurrentCall {
            base: base as u32,
            count,
            width: self.current_call.width.max(count + 1),
            name,
        };
    }

    fn argument(&self, number: u32) -> Option<Value> {
        (number < self.current_call.width).then(|| match number.checked_sub(1) {
            None => self.variables[self.current_call.name].name.clone(),
            Some(index) => self.arguments[self.current_call.range()]
                .get(index as usize)
                .cloned()
                .unwrap_or_default(),
        })
    }
}

impl Machine {
    pub(crate) fn lookup(&mut self, id: SlotId) -> Binding {
        let slot = &self.scope.variables[id];
        let number = (slot.role == Role::Argument).then(|| argument_number(&slot.name)).flatten();
        if let Some(value) =
            number.and_then(|number| self.scope.argument(number)).or_else(|| slot.local.clone())
        {
            let (flavor, origin) = (Flavor::Simple, Origin::Automatic);
            return Binding { value, flavor, origin, appends: false };
        }
        if slot.shadowed
            && let Some(binding) = self.specific_binding(id)
        {
            return binding;
        }
        self.global_binding(id)
    }

    #[inline]
    pub(crate) fn global_binding(&mut self, id: SlotId) -> Binding {
        let slot = &self.scope.variables[id];
        let value =
            if slot.role == Role::Names { self.variable_names() } else { slot.value.clone() };
        let slot = &mut self.scope.variables[id];
        slot.consulted |= !slot.changed || slot.role == Role::Names;
        Binding { value, flavor: slot.flavor, origin: slot.origin, appends: false }
    }

    /// The slot for reading `name`, if it may have a value.
    #[inline(always)]
    pub(super) fn find(&mut self, name: &[u8]) -> Option<SlotId> {
        let id = self.scope.variables.find(name);
        if id.is_none() {
            self.recorder.note_unset(name);
        }
        id
    }

    /// `$(value NAME)`.
    #[inline(never)]
    pub(super) fn value_of(&mut self, id: SlotId) -> Flow {
        let slot = &self.scope.variables[id];
        let value = match &slot.local {
            None if slot.direct || slot.is_ordinary() => slot.value.clone(),
            _ => self.lookup(id).value,
        };
        self.out.end_with(value)
    }

    pub(crate) fn lookup_name(&mut self, name: &[u8]) -> Binding {
        match self.find(name) {
            Some(id) => self.lookup(id),
            None => Binding::UNDEFINED,
        }
    }

    /// `$(NAME)`, as one value.
    pub(crate) fn expand_variable(&mut self, name: &[u8]) -> Flow<Value> {
        let Some(id) = self.find(name) else { return Ok(Value::EMPTY) };
        self.collect(|machine| machine.reference(id))
    }

    /// The value of `name` in the environment that the engine was made with.
    pub(crate) fn inherited(&self, name: &[u8]) -> Option<&[u8]> {
        let found = self.config.environment.iter().rfind(|(key, _)| key.as_bytes() == name);
        found.map(|(_, value)| value.as_bytes())
    }

    #[inline(never)]
    pub(super) fn reference(&mut self, id: SlotId) -> Flow {
        let binding = self.lookup(id);
        if binding.flavor != Flavor::Recursive {
            return self.out.end_with(binding.value);
        }
        let slot = &self.scope.variables[id];
        match slot.activity {
            // An exported variable that runs `$(shell)` would otherwise need its own value.
            Activity::Referenced | Activity::Called
                if self.exporting && (self.tracker.is_some() || self.is_exported(id)) =>
            {
                return self
                    .out
                    .end_with(Value::new(self.inherited(&slot.name).unwrap_or_default()));
            }
            Activity::Referenced if !self.exporting => {
                let name = slot.name.as_bstr();
                return fatal(format!(
                    "Recursive variable '{name}' references itself (eventually)"
                ));
            }
            Activity::Idle => self.scope.variables[id].activity = Activity::Referenced,
            Activity::Referenced | Activity::Called => {}
        }
        // The activity is reset after an error too, since the evaluation may go on from a
        // checkpoint.
        let result = self.tracked(
            || tracker::Activity::Variable(id),
            |machine| match binding.appends {
                true => machine.appended_value(id),
                false => machine.code_of(id).and_then(|code| machine.run_code(code)),
            },
        );
        let activity = &mut self.scope.variables[id].activity;
        if *activity == Activity::Referenced {
            *activity = Activity::Idle;
        }
        result
    }

    /// Expands a reference whose name is computed: `inside` gives what stands within its `$(...)`.
    #[inline(never)]
    pub(super) fn computed_reference(&mut self, inside: &Node) -> Flow {
        let inside = self.value(inside)?;
        if let Some((name, rewrite)) = code::split_substitution(&inside) {
            let list = self.expand_variable(&name)?;
            self.spend_bytes(list.len())?;
            return rewrite.apply(&mut self.out, &list);
        }
        let Some(id) = self.find(&inside) else { return Ok(()) };
        match &self.scope.variables[id] {
            slot if slot.direct && slot.local.is_none() => self.out.end_with(slot.value.clone()),
            _ => self.reference(id),
        }
    }

    /// Runs the value of a variable, and fails if the variable is assigned meanwhile. This is for
    /// [`Config::strict`](crate::Config::strict).
    #[cold]
    pub(super) fn run_unassigned(&mut self, id: SlotId, body: &Node) -> Flow {
        let before = self.scope.variables[id].assignments;
        self.run(body)?;
        match &self.scope.variables[id] {
            slot if slot.assignments == before => Ok(()),
            slot => fatal(format!(
                "variable '{}' was assigned during its own expansion",
                slot.name.as_bstr()
            )),
        }
    }

    /// The parsed value of a recursive variable.
    pub(super) fn code_of(&mut self, id: SlotId) -> Flow<Rc<Code>> {
        let slot = &self.scope.variables[id];
        if let Some(code) = &slot.code {
            return Ok(code.clone());
        }
        if slot.shadowed {
            let text = match self.lookup(id) {
                binding if !binding.appends => binding.value,
                _ => Value::from_vec([b"$(", &*self.scope.variables[id].name, b")"].concat()),
            };
            return self.code_for(&text);
        }
        let text = slot.value.clone();
        let mut code = self.parse(&text)?;
        if self.config.strict {
            code.root = Node::Unassigned(id, Box::new(code.root));
        }
        let code = Rc::new(code);
        self.scope.variables[id].code = Some(code.clone());
        Ok(code)
    }

    /// The parsed form of text that was made at run time.
    #[inline(always)]
    pub(super) fn code_for(&mut self, text: &Value) -> Flow<Rc<Code>> {
        match self.cache.recent(text, self.scope.variables.epoch()) {
            Some(code) => Ok(code.clone()),
            None => self.find_or_parse(text),
        }
    }

    #[inline(never)]
    fn find_or_parse(&mut self, text: &Value) -> Flow<Rc<Code>> {
        self.spend_bytes(text.len())?;
        self.cache.get(text, self.scope.variables.epoch()).or_else(|miss| {
            self.parse(text).map(Rc::new).inspect(|code| self.cache.offer(miss, text, code))
        })
    }

    fn parse(&mut self, text: &Value) -> Flow<Code> {
        self.spend(text.len() / 4)?;
        let steps = self.steps();
        code::parse(text, &mut self.scope.variables, &mut self.out, steps)
    }

    fn variable_names(&self) -> Value {
        let defined = self.scope.variables.iter().filter(|slot| slot.flavor != Flavor::Undefined);
        Value::from_vec(bstr::join(" ", defined.map(|slot| &*slot.name)))
    }
}
