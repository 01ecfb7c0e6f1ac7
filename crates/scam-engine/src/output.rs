//! The buffer in which expansions are built.
//!
//! It is used as a stack: an expansion notes the length, appends, and takes back what it appended.
//! The last part of an expansion can be left as a value, its *ending*. So one that only passes text
//! along does not copy it. An ending must be taken or pushed before anything else is written.

use crate::error::Flow;
use crate::memory::{self, Charge};
use crate::value::Value;

/// The buffer, and the ending if there is one. `bytes` is initialised beyond `len`, so that short
/// values can be copied at a fixed size.
#[derive(Default)]
pub(crate) struct Output {
    bytes: Vec<u8>,
    len: usize,
    ending: Value,
    charge: Charge,
}

impl Output {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, start: usize) {
        self.len = start;
    }

    #[inline(always)]
    pub(crate) fn since(&self, start: usize) -> &[u8] {
        &self.bytes[start..self.len]
    }

    #[inline(always)]
    pub(crate) fn push_byte(&mut self, byte: u8) -> Flow {
        self.room(1)?[0] = byte;
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Flow {
        copy(self.room(bytes.len())?, bytes);
        self.len += bytes.len();
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn push_value(&mut self, value: &Value) -> Flow {
        let Some(padded) = value.padded() else { return self.push_long(value) };
        self.room(16)?.copy_from_slice(padded);
        self.len += value.len();
        Ok(())
    }

    /// Appends the first `len` bytes of `text`, with one fixed-size copy if that will do.
    #[inline(always)]
    pub(crate) fn push_start(&mut self, text: &[u8], len: usize) -> Flow {
        let Some(chunk) = text.first_chunk::<16>().filter(|_| len <= 16) else {
            return self.push(&text[..len]);
        };
        self.room(16)?.copy_from_slice(chunk);
        self.len += len;
        Ok(())
    }

    /// Appends a word and a space. [`Output::end_list`] removes the last space.
    #[inline(always)]
    pub(crate) fn push_word(&mut self, word: &[u8]) -> Flow {
        let room = self.room(word.len() + 1)?;
        copy(&mut room[..word.len()], word);
        room[word.len()] = b' ';
        self.len += word.len() + 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn end_list(&mut self, start: usize) {
        self.len -= usize::from(self.len > start);
    }

    #[inline(always)]
    pub(crate) fn end_with(&mut self, value: Value) -> Flow {
        debug_assert!(!self.has_ending());
        // The old ending is empty and owns nothing. The compiler cannot know that, so skip its
        // drop.
        std::mem::forget(std::mem::replace(&mut self.ending, value));
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn has_ending(&self) -> bool {
        !self.ending.is_empty()
    }

    #[inline(always)]
    pub(crate) fn take_ending(&mut self) -> Value {
        std::mem::take(&mut self.ending)
    }

    #[inline(always)]
    pub(crate) fn push_ending(&mut self) -> Flow {
        let ending = self.take_ending();
        self.push_value(&ending)
    }

    /// Removes everything after `start`, and returns it.
    #[inline(always)]
    pub(crate) fn take(&mut self, start: usize) -> Flow<Value> {
        let bytes = &self.bytes[start..self.len];
        self.len = start;
        if bytes.len() > Value::INLINE {
            memory::require(bytes.len())?;
        }
        Ok(Value::new(bytes))
    }

    /// The next `len` bytes, to be filled and then kept with [`Output::advance`].
    #[inline(always)]
    pub(crate) fn room(&mut self, len: usize) -> Flow<&mut [u8]> {
        let end = self.len + len;
        if end > self.bytes.len() {
            self.grow(end)?;
        }
        Ok(&mut self.bytes[self.len..end])
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, len: usize) {
        self.len += len;
    }

    /// Gives back the memory that a large expansion took.
    pub(crate) fn release(&mut self) {
        if self.len == 0 && self.bytes.len() > 1 << 20 {
            *self = Output::default();
        }
    }

    #[inline(never)]
    fn push_long(&mut self, value: &Value) -> Flow {
        self.push(value)
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Flow {
        if needed > self.bytes.capacity() {
            // Reallocation needs the old block and the new one at once.
            let capacity =
                (needed + needed / 2 + 1024).min(memory::available()).min(Value::MAX_LEN);
            if capacity < needed
                || self.bytes.try_reserve_exact(capacity - self.bytes.len()).is_err()
            {
                return memory::exhausted();
            }
            self.charge.set(capacity);
        }
        self.bytes.resize((needed + (1 << 14)).min(self.bytes.capacity()), 0);
        Ok(())
    }
}

/// `copy_from_slice`, without a call to `memcpy` for the short lengths that most words have.
#[inline(always)]
pub(crate) fn copy(to: &mut [u8], from: &[u8]) {
    let len = from.len();
    let to = &mut to[..len];
    if len > 16 {
        to.copy_from_slice(from);
    } else if len >= 8 {
        to[..8].copy_from_slice(&from[..8]);
        to[len - 8..].copy_from_slice(&from[len - 8..]);
    } else if len >= 4 {
        to[..4].copy_from_slice(&from[..4]);
        to[len - 4..].copy_from_slice(&from[len - 4..]);
    } else if len > 0 {
        to[0] = from[0];
        to[len / 2] = from[len / 2];
        to[len - 1] = from[len - 1];
    }
}
