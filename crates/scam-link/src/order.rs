//! The order in which a program's top-level statements run.
//!
//! Where that is known, the linker writes a module's lines in the place of its first `require`. Make
//! then reads each definition from the file, and can give its line in an error message. A module
//! that may be loaded at any other moment is *deferred*: its lines are the value of a variable.

use scam_gen::{Item, Kind, Version};

use crate::Linker;

/// One step of running a program's top level: a module starts, a statement runs, or a module ends.
/// Each holds the index of a part.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Enter(usize),
    Item(usize, &'a Item),
    Leave(usize),
}

pub(crate) struct Order<'a> {
    pub(crate) steps: Vec<Step<'a>>,
    /// The indexes of the deferred parts.
    pub(crate) deferred: Vec<usize>,
}

impl<'a> Linker<'a> {
    pub(crate) fn order(&self, needs_tags: bool) -> Order<'a> {
        let mut is_deferred = vec![false; self.parts.len()];
        // Each part comes after those that it requires, so one pass from the end finds all that are
        // deferred.
        for (index, part) in self.parts.iter().enumerate().rev() {
            for (route, required) in part.required.iter().enumerate() {
                if let Some(required) = required.filter(|&it| it != self.entry) {
                    is_deferred[required] |=
                        is_deferred[index] || part.code.late_routes.contains(&route);
                }
            }
        }

        let mut is_loaded = vec![false; self.parts.len()];
        let (mut steps, mut stack) = (vec![Step::Enter(self.entry)], Vec::new());
        is_loaded[self.entry] = true;
        stack.push((self.entry, self.items(self.entry, needs_tags)));
        while let Some((part, items)) = stack.last_mut() {
            let part = *part;
            let Some(item) = items.next() else {
                steps.push(Step::Leave(part));
                stack.pop();
                continue;
            };
            let required = match item.kind {
                Kind::Require(route) => self.parts[part].required[route],
                _ => None,
            };
            match required.filter(|&it| !is_deferred[it]) {
                None => steps.push(Step::Item(part, item)),
                Some(next) if std::mem::replace(&mut is_loaded[next], true) => {}
                Some(next) => {
                    steps.push(Step::Enter(next));
                    stack.push((next, self.items(next, needs_tags)));
                }
            }
        }
        Order { steps, deferred: (0..self.parts.len()).filter(|&it| is_deferred[it]).collect() }
    }

    /// The statements that loading a part runs. A bundled one has none: its definitions are in place
    /// before the program starts.
    pub(crate) fn items(&self, part: usize, needs_tags: bool) -> impl Iterator<Item = &'a Item> {
        let part = &self.parts[part];
        let items = if part.is_bundled { &[][..] } else { &part.code.items };
        items.iter().filter(move |item| self.includes(part, item, needs_tags))
    }

    /// The versions of a part's functions that a tracer needs in the place of the fast ones.
    pub(crate) fn items_for_tracer(&self, part: usize) -> impl Iterator<Item = &'a Item> {
        let part = &self.parts[part];
        let items = if part.version == Version::General { &[][..] } else { &part.code.items };
        items.iter().filter(move |item| self.is_for_tracer(part, item))
    }
}
