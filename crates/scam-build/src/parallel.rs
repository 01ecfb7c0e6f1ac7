//! Threads for the passes, with stacks that hold the deepest input that the limits allow.

use std::{
    panic::resume_unwind,
    sync::{
        LazyLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use crate::Database;

/// Address space, not memory: only the pages that are touched cost anything.
const STACK_SIZE: usize = 64 << 20;

/// More would only reserve more stack.
const MAX_THREADS: usize = 8;

/// Fewer items than this are done in order, so that a small build always reports alike.
const MIN_ITEMS: usize = 8;

/// Each time the work has gone on for this long, it has earned another thread. An item may take a
/// microsecond or a second, by whether it is up to date, so their number says little.
const TIME_PER_THREAD: Duration = Duration::from_micros(250);

/// Runs `work` on a stack that is large enough for the passes, whatever the caller's.
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE / 2, STACK_SIZE, work)
}

/// `work` for each item, started in order, on as many threads as are useful and can be had.
pub(crate) fn map<I: Sync, T: Send>(
    db: &Database,
    items: &[I],
    work: impl Fn(&Database, &I) -> T + Sync,
) -> Vec<T> {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    if items.len() < MIN_ITEMS {
        return items.iter().map(|item| work(db, item)).collect();
    }
    let next = AtomicUsize::new(0);
    let step = |db: &Database| {
        let index = next.fetch_add(1, Ordering::Relaxed);
        Some((index, work(db, items.get(index)?)))
    };
    let mut results = thread::scope(|scope| {
        let spawn = || {
            let (db, step) = (db.clone(), &step);
            let drain = move || std::iter::from_fn(|| step(&db)).collect::<Vec<_>>();
            thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, drain).ok()
        };
        let (mut results, mut others) = (Vec::with_capacity(items.len()), Vec::new());
        let (mut spare_cores, mut due) =
            (CORES.min(MAX_THREADS) - 1, Instant::now() + TIME_PER_THREAD);
        while let Some(result) = step(db) {
            results.push(result);
            while spare_cores > 0
                && next.load(Ordering::Relaxed) + MIN_ITEMS / 2 < items.len()
                && Instant::now() > due
            {
                others.extend(spawn());
                (spare_cores, due) = (spare_cores - 1, due + TIME_PER_THREAD);
            }
        }
        // salsa cancels by unwinding, so that has to be passed on as it is.
        others
            .into_iter()
            .for_each(|it| results.extend(it.join().unwrap_or_else(|it| resume_unwind(it))));
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
