//! Threads for the passes, with stacks that hold the deepest input that the limits allow.

use std::{
    panic::resume_unwind,
    sync::{
        LazyLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use crate::Database;

/// Address space, not memory: only the pages that are touched cost anything.
const STACK_SIZE: usize = 64 << 20;

/// More would only reserve more stack.
const MAX_THREADS: usize = 8;

/// How many items it takes to pay for a thread, when each is a module to compile.
pub(crate) const COMPILING: usize = 4;

/// The same, when each is a file to look at.
pub(crate) const READING: usize = 16;

/// Runs `work` on a stack that is large enough for the passes, whatever the caller's.
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE / 2, STACK_SIZE, work)
}

/// `work` for each item, started in order, on as many threads as are useful and can be had.
pub(crate) fn map<I: Sync, T: Send>(
    db: &Database,
    items: &[I],
    items_per_thread: usize,
    work: impl Fn(&Database, &I) -> T + Sync,
) -> Vec<T> {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    if items.len() < 2 * items_per_thread {
        return items.iter().map(|item| work(db, item)).collect();
    }
    let next = AtomicUsize::new(0);
    let drain = |db: &Database| {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indexes.map_while(|index| Some((index, work(db, items.get(index)?)))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let spawn = |_| {
            let (db, drain) = (db.clone(), &drain);
            thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, move || drain(&db))
                .ok()
        };
        let threads = CORES.min(MAX_THREADS).min(items.len() / items_per_thread);
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let mut results = drain(db);
        // salsa cancels by unwinding, so that has to be passed on as it is.
        others
            .into_iter()
            .for_each(|it| results.extend(it.join().unwrap_or_else(|it| resume_unwind(it))));
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
