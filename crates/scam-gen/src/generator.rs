//! The state of generating one module.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Assign, Expr, Flavor, Global, Route, SLOTS, runtime};

use crate::{
    Code, Condition, Gap, GlobalUse, Item, Role, Source, frame::Placement, observe::Rarities,
    quote, trampoline::Looping,
};

pub(crate) struct Generator<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) rarities: Rarities,
    /// See [`scam_ir::Optimized::leaves`].
    pub(crate) leaves: &'a FxHashSet<Global>,
    pub(crate) placement: Placement,
    pub(crate) looping: Looping,
    pub(crate) code: Code,
    /// The statement being generated.
    pub(crate) item: Item,
    /// The lines of the statement being generated. `hidden_lines` has those of its hidden
    /// functions.
    pub(crate) lines: Vec<u8>,
    hidden_lines: Vec<u8>,
    /// Those hidden functions that can be used again, by their texts.
    shared: FxHashMap<Vec<u8>, Hidden>,
    /// The functions that may be assigned while they run.
    pub(crate) replaced: FxHashSet<Global>,
    routes: FxHashMap<Route, usize>,
    globals: FxHashMap<Global, usize>,
}

/// The name of a hidden function.
#[derive(Clone, Copy)]
pub(crate) struct Hidden(usize);

impl Hidden {
    pub(crate) fn name(self) -> Vec<u8> {
        let mut name = Vec::with_capacity(8);
        Gap::Hidden(self.0).write(&mut name);
        name
    }
}

impl<'a> Generator<'a> {
    pub(crate) fn new(
        source: Source<'a>,
        rarities: Rarities,
        leaves: &'a FxHashSet<Global>,
    ) -> Generator<'a> {
        let (placement, looping, code, item, lines, hidden_lines, routes, globals) =
            Default::default();
        let (shared, replaced) = Default::default();
        Generator {
            source,
            rarities,
            leaves,
            placement,
            looping,
            code,
            item,
            lines,
            hidden_lines,
            shared,
            replaced,
            routes,
            globals,
        }
    }

    pub(crate) fn finish(mut self) -> Code {
        self.code.text.shrink_to_fit();
        self.code
    }

    /// Ends the current statement.
    pub(crate) fn commit(&mut self, condition: Condition) {
        let (mut item, text) = (std::mem::take(&mut self.item), &mut self.code.text);
        item.condition = condition;
        item.lines = text.len()..text.len() + self.lines.len();
        text.append(&mut self.lines);
        text.append(&mut self.hidden_lines);
        item.end = text.len();
        self.shared.clear();
        item.hidden = self.first_hidden()..self.code.hidden.len();
        item.uses.sort_unstable();
        item.uses.dedup();
        item.uses.shrink_to_fit();
        self.code.items.push(item);
    }

    /// Forgets the current statement.
    pub(crate) fn discard(&mut self) {
        self.item = Item::default();
        self.lines.clear();
        self.hidden_lines.clear();
        self.shared.clear();
        self.code.hidden.truncate(self.first_hidden());
    }

    /// Whether the current statement needs anything besides its own lines.
    pub(crate) fn needs_support(&self) -> bool {
        !self.item.uses.is_empty() || !self.hidden_lines.is_empty()
    }

    /// Whether the current statement has put code aside so far, as a guard does before its fast version.
    pub(crate) fn has_aside(&self) -> bool {
        let roles = &self.code.hidden[self.first_hidden()..];
        roles.iter().any(|role| matches!(role, Role::General | Role::Fallback))
    }

    pub(crate) fn reserve_hidden(&mut self, role: Role) -> Hidden {
        self.code.hidden.push(role);
        Hidden(self.code.hidden.len() - 1)
    }

    pub(crate) fn define_hidden(&mut self, hidden: Hidden, text: &[u8]) {
        quote::function_definition(&hidden.name(), text, &mut self.hidden_lines);
    }

    /// Defines a hidden function, and gives its name. One statement has each text once, except that each
    /// `lambda` must stay a value of its own.
    pub(crate) fn hide(&mut self, role: Role, text: &[u8]) -> Vec<u8> {
        let may_share = matches!(role, Role::Let | Role::General);
        if let Some(hidden) = self.shared.get(text).filter(|_| may_share) {
            return hidden.name();
        }
        let hidden = self.reserve_hidden(role);
        self.define_hidden(hidden, text);
        self.shared.extend(may_share.then(|| (text.to_vec(), hidden)));
        hidden.name()
    }

    /// The name of the hidden function of `function` that has this role.
    pub(crate) fn hidden_of(&mut self, role: Role, function: &Global) -> Vec<u8> {
        let mut name = Vec::new();
        Gap::HiddenOf(role, self.index(function)).write(&mut name);
        name
    }

    /// Writes the name of a global, and records the use if the linker has to supply the global's
    /// definition or prefix.
    pub(crate) fn mention(&mut self, global: &Global, out: &mut Vec<u8>) {
        let name = global.name();
        if global.is_bundled() {
            self.item.uses.push(name.clone());
        }
        let is_tracer = || !self.source.is_bundled && runtime::TRACERS.contains(&name.as_str());
        if !global.is_bundled() || is_tracer() {
            Gap::Prefix(self.index(global)).write(out);
        }
        out.extend_from_slice(name.as_bytes());
    }

    pub(crate) fn name(&mut self, global: &Global) -> Vec<u8> {
        let mut name = Vec::with_capacity(32);
        self.mention(global, &mut name);
        name
    }

    /// The index of `global` in [`Code::globals`], to which it is added if it is new.
    pub(crate) fn index(&mut self, global: &Global) -> usize {
        if let Some(&index) = self.globals.get(global) {
            return index;
        }
        let (space, name) = (global.space(), global.name().clone());
        let is_variable = self.source.variables.contains(global);
        self.code.globals.push(GlobalUse {
            space,
            name,
            is_variable,
            slots: None,
            is_assigned: false,
            is_named: false,
        });
        self.globals.insert(global.clone(), self.code.globals.len() - 1);
        self.code.globals.len() - 1
    }

    pub(crate) fn describe(&mut self, global: &Global) -> &mut GlobalUse {
        let index = self.index(global);
        &mut self.code.globals[index]
    }

    pub(crate) fn note_assignment(&mut self, assign: &Assign) {
        self.describe(&assign.global).is_assigned = true;
        if assign.flavor == Flavor::Function {
            let is_variadic = self.source.variadic.contains(&assign.global);
            let takes_all = |body: &Expr| {
                self.rarities.packs_arguments && body.any(&|it| matches!(it, Expr::Arguments(_)))
            };
            let slots = match &assign.value {
                Expr::Lambda(it) if !(is_variadic && takes_all(&it.body)) => it.slots.len(),
                _ => SLOTS,
            };
            self.item.may_lack_arguments |= is_variadic;
            let described = self.describe(&assign.global);
            described.slots = described.slots.max(Some(slots as u8));
        }
    }

    pub(crate) fn route(&mut self, route: &Route) -> usize {
        *self.routes.entry(route.clone()).or_insert_with(|| {
            self.code.routes.push(route.clone());
            self.code.routes.len() - 1
        })
    }

    fn first_hidden(&self) -> usize {
        self.code.items.last().map_or(0, |item| item.hidden.end)
    }
}
