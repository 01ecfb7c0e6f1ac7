//! The allocator.

/// Compiling is mostly allocating small things, which this does faster than the system.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Asks for the rest of the heap in huge pages. A build fills its heap once and keeps it, and taking
/// that 4 KiB at a time made a cold one about 25% slower. The allocator does not do this by itself
/// (its `no_thp` feature), because it doubles the resident size of a program on the engine.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "there is no safe wrapper of `madvise`")]
pub(crate) fn expect_a_large_heap() {
    use rustix::mm::{Advice, madvise};

    const HUGE_PAGE: usize = 2 << 20;
    /// The allocator reserves this much address space at its first use.
    const ARENA: usize = 1 << 30;

    let mut probe = Box::new(0_u8);
    let start = (&raw mut *probe).map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    // SAFETY: this advice changes the contents and the validity of no memory, whoever owns the range,
    // and the kernel refuses it where nothing is mapped.
    _ = unsafe { madvise(start.cast(), ARENA - 2 * HUGE_PAGE, Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn expect_a_large_heap() {}
