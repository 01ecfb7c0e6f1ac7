//! Signals. They end `scam` at once, as usual, unless it has a Make to stop or a REPL to go back to.

use std::sync::{
    Arc, LazyLock, Once,
    atomic::{AtomicBool, AtomicUsize, Ordering},
};

use signal_hook::{
    consts::{SIGHUP, SIGINT, SIGTERM},
    flag,
};

static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// The flag that becomes true when a signal is caught.
pub(crate) fn interrupt() -> Arc<AtomicBool> {
    INTERRUPT.clone()
}

/// From now on, SIGINT, SIGTERM and SIGHUP stop the running program before they end `scam`.
pub(crate) fn catch_termination() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            _ = flag::register_usize(signal, CAUGHT.clone(), signal as usize);
            _ = flag::register(signal, interrupt());
        }
    });
}

/// From now on, Ctrl-C stops the running program and nothing else.
pub(crate) fn catch_ctrl_c() {
    _ = flag::register(SIGINT, interrupt());
}

/// The exit status that a shell would report, if one of the signals that end `scam` has been
/// caught.
pub(crate) fn status() -> Option<u8> {
    Some(CAUGHT.load(Ordering::Relaxed))
        .filter(|&signal| signal != 0)
        .map(|signal| 128 + signal as u8)
}
