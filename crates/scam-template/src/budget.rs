//! The bounds that turn a runaway document into an error.
//!
//! There are three, because a document can recurse for ever, double its text at each step, or double
//! its calls at each step and write nothing. They count and do not measure, so a document that
//! passes on one machine passes on all.

use crate::error::{ErrorKind, Failure, Result};

const MAX_DEPTH: usize = 10_000;

/// The bytes that an expansion may use, besides the size of the document.
const MAX_MEMORY: usize = 256 << 20;

/// The work that any document may do. The unit of work is the handling of one byte.
const BASE_WORK: u64 = 2 << 30;
const WORK_PER_SOURCE_BYTE: u64 = 64;

/// The cost of a small piece of bookkeeping, such as an argument, in both work and memory.
pub(crate) const OVERHEAD: usize = 64;

pub(crate) struct Budget {
    depth: usize,
    work_left: u64,
    max_memory: usize,
    /// The bytes of the output so far, and of what the calls in progress have made.
    held: usize,
    /// The bytes that outlive the call that made them: definitions and included files.
    kept: usize,
}

/// The bytes that were held when a call began.
pub(crate) struct Checkpoint(usize);

impl Budget {
    pub(crate) fn new(document_size: usize) -> Budget {
        let max_memory = MAX_MEMORY + document_size;
        Budget { depth: 0, work_left: BASE_WORK, max_memory, held: 0, kept: 0 }
    }

    /// Allows more work, in proportion to the `size` of a source file.
    pub(crate) fn allow_for_source(&mut self, size: usize) {
        self.work_left += size as u64 * WORK_PER_SOURCE_BYTE;
    }

    pub(crate) fn enter(&mut self) -> Result<Checkpoint> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message = format!("calls nest more than {MAX_DEPTH} deep");
            return Err(Failure::new(ErrorKind::TooDeep, message)
                .help("look for a macro that calls itself, or a file that includes itself"));
        }
        Ok(Checkpoint(self.held))
    }

    /// Ends a call. Of all that it has made, only its result still counts as held.
    pub(crate) fn leave(&mut self, checkpoint: Checkpoint, result_size: usize) {
        self.depth -= 1;
        self.held = checkpoint.0 + result_size;
    }

    pub(crate) fn append(&mut self, out: &mut Vec<u8>, bytes: &[u8]) -> Result {
        self.hold(bytes.len())?;
        out.extend_from_slice(bytes);
        Ok(())
    }

    pub(crate) fn hold(&mut self, size: usize) -> Result {
        self.check_room(size)?;
        self.held += size;
        self.work(size)
    }

    pub(crate) fn keep(&mut self, size: usize) -> Result {
        self.check_room(size)?;
        self.kept += size;
        self.work(size)
    }

    pub(crate) fn release(&mut self, size: usize) {
        self.kept -= size;
    }

    pub(crate) fn work(&mut self, amount: usize) -> Result {
        self.work_left = self.work_left.checked_sub(amount as u64).ok_or_else(|| {
            Failure::new(ErrorKind::TooMuchWork, "the expansion takes too many steps")
                .help("look for macros that multiply their calls, or a very large count")
        })?;
        Ok(())
    }

    pub(crate) fn room(&self) -> usize {
        self.max_memory.saturating_sub(self.held + self.kept)
    }

    fn check_room(&self, size: usize) -> Result {
        if size > self.room() {
            let message = format!("the expansion needs more than {} MiB", MAX_MEMORY >> 20);
            return Err(Failure::new(ErrorKind::TooLarge, message)
                .help("look for a macro that multiplies its text, or a very large count or file"));
        }
        Ok(())
    }
}
