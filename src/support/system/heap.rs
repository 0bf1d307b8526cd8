//! The program's allocator: the system's, with a meter and a last word when memory runs out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

thread_local! {
    static TURNOVER: Cell<u64> = const { Cell::new(0) };
}

static ON_EXHAUSTION: OnceLock<fn(usize)> = OnceLock::new();

/// The allocator of the `fdtd-script` program. It is no part of the library's interface.
#[doc(hidden)]
pub struct Heap;

/// All the bytes that this thread has ever asked for, or zero if [`Heap`] is not the allocator.
pub(crate) fn turnover() -> u64 {
    TURNOVER.get()
}

/// Has `last_word` called with the size of a request that fails, before Rust aborts the process.
/// It must neither unwind nor allocate.
pub(crate) fn on_exhaustion(last_word: fn(usize)) {
    _ = ON_EXHAUSTION.set(last_word);
}

#[inline]
fn noted(block: *mut u8, size: usize) -> *mut u8 {
    TURNOVER.set(TURNOVER.get().wrapping_add(size as u64));
    if block.is_null()
        && let Some(last_word) = ON_EXHAUSTION.get()
    {
        last_word(size);
    }
    block
}

// SAFETY: every request goes to `System` as it came, and its answer goes back unchanged.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        noted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        noted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: `block` came from `System`, with this layout.
        noted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Does `work` that needs much memory for a while, and gives that back to the system. The GNU allocator
/// would keep up to 64 MB for each thread, which the fields cannot use.
pub(crate) fn briefly<T>(work: impl FnOnce() -> T) -> T {
    keep_at_most(1 << 20);
    let made = work();
    keep_at_most(64 << 20);
    made
}

/// Gives back all freed memory, and from now on whatever exceeds so many `bytes` in a thread.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn keep_at_most(bytes: std::ffi::c_int) {
    use std::ffi::c_int;
    const TRIM_THRESHOLD: c_int = -1;
    const MMAP_THRESHOLD: c_int = -3;
    // SAFETY: these are glibc's own signatures, and both functions may be called at any time.
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        safe fn malloc_trim(pad: usize) -> c_int;
    }
    mallopt(TRIM_THRESHOLD, bytes);
    // Setting one threshold stops the other from rising, so it is set to where it would end.
    mallopt(MMAP_THRESHOLD, 32 << 20);
    malloc_trim(0);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn keep_at_most(_bytes: i32) {}
