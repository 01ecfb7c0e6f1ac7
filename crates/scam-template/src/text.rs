//! Text that remembers where it was written, so that an error inside a macro can point at a file.

use std::{ops::Range, path::PathBuf, rc::Rc};

pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Rc<Vec<u8>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    /// An index into the files that have been read.
    pub(crate) file: usize,
    pub(crate) offset: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where each stretch of `bytes` came from, in order. Any bytes before the first run were
    /// computed.
    pub(crate) runs: &'a [Run],
}

/// The bytes from `start` to the next run were copied from `origin`, or else computed.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) start: usize,
    pub(crate) origin: Option<Place>,
}

impl Place {
    pub(crate) fn plus(self, distance: usize) -> Place {
        Place { offset: self.offset + distance, ..self }
    }
}

impl Text<'_> {
    /// Where `range` was written, if it was written in one piece.
    pub(crate) fn origin(&self, range: Range<usize>) -> Option<Place> {
        let next = self.runs.partition_point(|run| run.start <= range.start);
        let run = self.runs[..next].last()?;
        let is_whole = self.runs.get(next).is_none_or(|next| range.end <= next.start);
        Some(run.origin.filter(|_| is_whole)?.plus(range.start - run.start))
    }
}
