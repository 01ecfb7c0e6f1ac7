//! The state of generating one module.

use rustc_hash::FxHashMap;
use scam_ir::{Name, Route, runtime};

use crate::{Code, Condition, Item, Mark, frame::Frame, quote, trampoline::Rounds};

pub(crate) struct Generator {
    pub(crate) is_bundled: bool,
    pub(crate) frame: Frame,
    /// The function being defined.
    pub(crate) owner: Name,
    pub(crate) rounds: Option<Rounds>,
    pub(crate) code: Code,
    /// The statement being generated.
    pub(crate) item: Item,
    routes: FxHashMap<Route, usize>,
}

/// The name of a hidden function.
#[derive(Clone, Copy)]
pub(crate) struct Hidden(pub(crate) usize);

impl Hidden {
    pub(crate) fn name(self) -> Vec<u8> {
        let mut name = Vec::with_capacity(8);
        Mark::Own.write(&mut name);
        name.push(b'.');
        quote::number(self.0, &mut name);
        name
    }
}

impl Generator {
    pub(crate) fn new(is_bundled: bool) -> Generator {
        Generator {
            is_bundled,
            frame: Frame::default(),
            owner: Name::default(),
            rounds: None,
            code: Code::default(),
            item: Item::default(),
            routes: FxHashMap::default(),
        }
    }

    pub(crate) fn finish(mut self) -> Code {
        for item in &mut self.code.items {
            item.uses.sort_unstable();
            item.uses.dedup();
            item.uses.shrink_to_fit();
            item.lines.shrink_to_fit();
            item.hidden.shrink_to_fit();
        }
        self.code
    }

    /// Ends the current statement.
    pub(crate) fn commit(&mut self, condition: Condition) {
        let mut item = Item { condition, ..std::mem::take(&mut self.item) };
        match self.code.items.last_mut() {
            _ if item.lines.is_empty() => {}
            Some(last) if last.condition == item.condition => {
                last.lines.append(&mut item.lines);
                last.hidden.append(&mut item.hidden);
                last.uses.append(&mut item.uses);
            }
            _ => self.code.items.push(item),
        }
    }

    pub(crate) fn reserve_hidden(&mut self) -> Hidden {
        self.code.owners.push(self.owner.clone());
        Hidden(self.code.owners.len() - 1)
    }

    pub(crate) fn define_hidden(&mut self, hidden: Hidden, text: &[u8]) {
        quote::function_definition(&hidden.name(), text, &mut self.item.hidden);
    }

    /// Defines a hidden function, and gives its name.
    pub(crate) fn hide(&mut self, text: &[u8]) -> Vec<u8> {
        let hidden = self.reserve_hidden();
        self.define_hidden(hidden, text);
        hidden.name()
    }

    /// Writes the name of a global, and notes it if the linker has to supply it.
    pub(crate) fn mention(&mut self, name: &str, out: &mut Vec<u8>) {
        self.note_use(name);
        out.extend_from_slice(name.as_bytes());
    }

    pub(crate) fn note_use(&mut self, name: &str) {
        if runtime::is_reserved(name) {
            self.item.uses.push(name.into());
        }
    }

    pub(crate) fn route(&mut self, route: &Route) -> Mark {
        Mark::Required(*self.routes.entry(route.clone()).or_insert_with(|| {
            self.code.routes.push(route.clone());
            self.code.routes.len() - 1
        }))
    }
}
