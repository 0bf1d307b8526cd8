//! Ctrl-C and SIGTERM, as flags that scripts and runs look at between steps.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// The exit status of an interrupted script.
pub(super) const STATUS: u8 = 130;

static PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// Whether one has come that ends the process, and which.
static IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static FATAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Starts to watch. At a prompt Ctrl-C never ends the process, and SIGTERM does. SIGHUP is left
/// alone, so that `nohup` works.
pub(super) fn watch(has_prompt: bool) -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        if signal == SIGTERM || !has_prompt {
            flag::register_usize(signal, Arc::clone(&FATAL), signal as usize)?;
            flag::register(signal, Arc::clone(&IS_FATAL))?;
        }
        flag::register(signal, Arc::clone(&PENDING))?;
    }
    Ok(())
}

pub(super) fn is_pending() -> bool {
    PENDING.load(Relaxed)
}

pub(super) fn clear() {
    PENDING.store(false, Relaxed);
}

/// Whether a signal that ends the process has come since this was last asked.
pub(super) fn take_fatal() -> bool {
    IS_FATAL.swap(false, Relaxed)
}

/// Dies of Ctrl-C, if that is what ends the process. Only then does a shell stop its own loop or script too.
pub(super) fn raise_again() {
    if cfg!(unix) && FATAL.load(Relaxed) == SIGINT as usize {
        _ = low_level::emulate_default_handler(SIGINT);
    }
}
