//! Ctrl-C and SIGTERM: a flag that scripts and runs look at between steps, and a thread that ends
//! the process if they take too long to look.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::support::error::{Error, Result};

/// The exit status of an interrupted script.
pub(super) const STATUS: u8 = 130;
/// How long a script has to stop by itself, which lets it say where it was.
const GRACE: Duration = Duration::from_millis(200);
const POLL: Duration = Duration::from_millis(50);

static PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Starts to watch. At a prompt Ctrl-C never ends the process, and SIGTERM does. SIGHUP is left
/// alone, so that `nohup` works.
pub(super) fn watch(has_prompt: bool, end: fn() -> !) -> Result<()> {
    let failed = |cause| Error::new(format!("cannot watch for Ctrl-C: {cause}"));
    let is_fatal = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        flag::register(signal, Arc::clone(&PENDING)).map_err(failed)?;
        if signal == SIGTERM || !has_prompt {
            flag::register(signal, Arc::clone(&is_fatal)).map_err(failed)?;
        }
    }
    let watcher = move || {
        while !is_fatal.load(Ordering::Relaxed) {
            thread::sleep(POLL);
        }
        thread::sleep(GRACE);
        end();
    };
    thread::Builder::new().spawn(watcher).map(drop).map_err(failed)
}

pub(super) fn is_pending() -> bool {
    PENDING.load(Ordering::Relaxed)
}

pub(super) fn clear() {
    PENDING.store(false, Ordering::Relaxed);
}
