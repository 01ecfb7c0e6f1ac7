//! Finds the line of a makefile on which an expression of a variable's text was written.
//!
//! A variable's text may come from many lines: by `+=`, from a `define`, or from an assignment for
//! one target. So each of those pieces is kept, and searched for the expression.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_engine::{Place, Step};

#[derive(Default)]
pub(crate) struct Definitions {
    pieces: FxHashMap<Vec<u8>, Vec<Piece>>,
}

struct Piece {
    text: Vec<u8>,
    place: Place,
    /// For a `define`, the number of each line of `text`.
    lines: Vec<usize>,
}

impl Definitions {
    pub(crate) fn add(&mut self, name: &[u8], text: &[u8], lines: &[usize], place: Place) {
        if text.contains(&b'$') {
            let piece = Piece { text: text.to_vec(), place, lines: lines.to_vec() };
            self.pieces.entry(name.to_vec()).or_default().push(piece);
        }
    }

    /// The line of the latest piece of the variable `name` that has the expression of `step`.
    pub(crate) fn place_of(&self, name: &[u8], step: &Step<'_>) -> Option<Place> {
        self.pieces.get(name)?.iter().rev().find_map(|piece| piece.place_of(step))
    }

    /// The latest assignment of text with an expression in it.
    pub(crate) fn latest(&self, name: &[u8]) -> Option<Place> {
        Some(self.pieces.get(name)?.last()?.place.clone())
    }
}

impl Piece {
    fn place_of(&self, step: &Step<'_>) -> Option<Place> {
        // The step's offset counts from the start of the whole text, so it fits only the first piece.
        let offset = match self.text.get(step.offset..) {
            Some(rest) if rest.starts_with(step.text) => step.offset,
            _ => self.text.find(step.text)?,
        };
        let line = self.lines.get(self.text[..offset].find_iter("\n").count());
        Some(Place { file: self.place.file.clone(), line: *line.unwrap_or(&self.place.line) })
    }
}
