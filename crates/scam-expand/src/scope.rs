//! The names in scope, as a table that is unwound when a block ends.

use rustc_hash::FxHashMap;
use scam_ir::Name;
use scam_syntax::{ReaderOptions, TextRange, TextSize};

use crate::{Definition, DefinitionId, Index, Meaning, Origin, Reference};

/// About how many names a module sees if it requires `core` and a few others.
const USUAL_NAMES: usize = 320;

pub(crate) struct Scope {
    pub(crate) index: Index,
    current: FxHashMap<Name, DefinitionId>,
    /// Each definition of an open block, with the one that it hides.
    undo: Vec<(DefinitionId, Option<DefinitionId>)>,
    /// For each open block, where its text ends and how long `undo` was at its start.
    blocks: Vec<(TextSize, usize)>,
    module_end: TextSize,
    /// The module's reader options. Imported names are read with them too, since the text may have
    /// no other way to spell those names.
    reader: ReaderOptions,
}

impl Scope {
    pub(crate) fn new(module_end: TextSize, reader: ReaderOptions) -> Scope {
        Scope {
            index: Index { definitions: Vec::with_capacity(USUAL_NAMES), references: Vec::new() },
            current: FxHashMap::with_capacity_and_hasher(USUAL_NAMES, Default::default()),
            undo: Vec::new(),
            blocks: Vec::new(),
            module_end,
            reader,
        }
    }

    pub(crate) fn enter(&mut self, end: TextSize) {
        self.blocks.push((end, self.undo.len()));
    }

    pub(crate) fn leave(&mut self) {
        let Some((_, start)) = self.blocks.pop() else { return };
        for (id, hidden) in self.undo.drain(start..).rev() {
            let name = &self.index.get(id).name;
            match hidden {
                Some(hidden) => self.current.insert(name.clone(), hidden),
                None => self.current.remove(name),
            };
        }
    }

    /// Binds `name` from `start` to the end of the innermost block.
    pub(crate) fn define(
        &mut self,
        name: Name,
        meaning: Meaning,
        origin: Origin,
        start: TextSize,
    ) -> &mut Definition {
        let name = match origin {
            Origin::Here { .. } => name,
            _ if self.reader.case_insensitive => self.reader.symbol(&name),
            _ => name,
        };
        let id = DefinitionId(self.index.definitions.len() as u32);
        let hidden = self.current.insert(name.clone(), id);
        let block_end = self.blocks.last().map(|&(end, _)| end);
        self.undo.extend(block_end.map(|_| (id, hidden)));
        let scope = TextRange::new(start, block_end.unwrap_or(self.module_end).max(start));
        let top_level = block_end.is_none();
        let (exported, is_declaration) = (false, false);
        let definition =
            Definition { name, meaning, origin, scope, top_level, exported, is_declaration };
        self.index.definitions.push_mut(definition)
    }

    pub(crate) fn find(&self, name: &str) -> Option<DefinitionId> {
        self.current.get(name).copied()
    }

    /// Like [`Scope::find`], for a use of the name at `range`.
    pub(crate) fn refer(&mut self, name: &str, range: TextRange) -> Option<DefinitionId> {
        let definition = self.find(name)?;
        self.index.references.push(Reference { range, definition });
        Some(definition)
    }

    /// The definitions that the open blocks have made and that are not hidden, oldest first.
    pub(crate) fn inner(&self) -> impl Iterator<Item = DefinitionId> {
        let defined = self.undo.iter().map(|&(id, _)| id);
        defined.filter(|&id| self.find(&self.index.get(id).name) == Some(id))
    }

    /// All the definitions that are in scope, in no particular order.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Definition> {
        self.current.values().map(|&id| self.index.get(id))
    }
}
