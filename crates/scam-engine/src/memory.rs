//! Accounts for the memory that an engine holds.
//!
//! A value is freed far from any engine, so the running total is kept for the thread. Each engine
//! remembers how much of that total is its own between calls.

use std::cell::Cell;

use crate::error::{ErrorKind, Flow, fail};
use crate::value::Value;

/// One engine's share of the thread's total.
pub(crate) struct Account {
    limit: usize,
    held: isize,
}

/// The thread's total and limit before [`Account::open`], for [`Account::close`] to put back.
pub(crate) struct Opening {
    used: isize,
    limit: usize,
    grace: isize,
}

/// The bytes that an engine may still use once it has filled its memory, so that it can be told to
/// free some.
const GRACE: isize = 1 << 20;

impl Account {
    pub(crate) fn new(limit: usize) -> Account {
        Account { limit, held: 0 }
    }

    /// Makes this the account that is charged, until it is closed.
    pub(crate) fn open(&self) -> Opening {
        let is_full = self.held.unsigned_abs() > self.limit - self.limit / 16;
        let grace = if is_full { GRACE.min(self.held) } else { 0 };
        Opening { used: USED.replace(self.held - grace), limit: LIMIT.replace(self.limit), grace }
    }

    pub(crate) fn close(&mut self, opening: Opening) {
        self.held = USED.replace(opening.used) + opening.grace;
        LIMIT.set(opening.limit);
    }
}

/// A number of bytes that count as used until this is dropped.
#[derive(Default)]
pub(crate) struct Charge(usize);

impl Charge {
    #[inline]
    pub(crate) fn new(bytes: usize) -> Charge {
        let mut charge = Charge(0);
        charge.set(bytes);
        charge
    }

    #[inline]
    pub(crate) fn set(&mut self, bytes: usize) {
        USED.set(USED.get().wrapping_add_unsigned(bytes).wrapping_sub_unsigned(self.0));
        self.0 = bytes;
    }

    pub(crate) fn add(&mut self, bytes: usize) {
        self.set(self.0 + bytes);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
    }
}

/// How many more bytes may be taken.
#[inline]
pub(crate) fn available() -> usize {
    LIMIT.get().saturating_sub(USED.get().max(0).unsigned_abs())
}

/// Fails unless there is room for `bytes` more, and one value could hold them.
#[inline]
pub(crate) fn require(bytes: usize) -> Flow {
    if bytes < available().min(Value::MAX_LEN) { Ok(()) } else { exhausted() }
}

#[cold]
pub(crate) fn exhausted<T>() -> Flow<T> {
    let limit = match LIMIT.get() {
        bytes if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        bytes => format!("{bytes} bytes"),
    };
    fail(ErrorKind::Memory, format!("out of memory: the memory limit is {limit}"))
}

thread_local! {
    static USED: Cell<isize> = const { Cell::new(0) };
    static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
}
