//! How the process ends: once, with its message, and with its finished runs in safety.

use std::cell::Cell;
use std::fmt::Arguments;
use std::io::{Write, stderr};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use signal_hook::low_level::exit;

use super::{interrupt, report, rescue};
use crate::parallel::{self, Communicator};
use crate::script::Diagnostic;
use crate::support::error::Error;
use crate::support::files;

pub(super) const FAILURE: u8 = 1;
/// How long the root of several processes has to come to an error that another has met.
const LEADERS_TURN: Duration = Duration::from_secs(3);
/// How much longer each further process waits, so that only one of them speaks.
const NEXT_TURN: Duration = Duration::from_millis(250);
/// How long a launcher may take to end the others when one has aborted.
const LAUNCHERS_DELAY: Duration = Duration::from_millis(1500);

static IS_ENDING: AtomicBool = AtomicBool::new(false);
static IS_FOLLOWER: AtomicBool = AtomicBool::new(false);

thread_local! {
    static HAS_CLAIMED: Cell<bool> = const { Cell::new(false) };
}

/// Makes ready for this process's part in `communicator`, and for running out of memory.
pub(super) fn prepare(communicator: Communicator) {
    IS_FOLLOWER.store(!communicator.is_root(), Relaxed);
    crate::support::heap::on_exhaustion(|bytes| {
        at_once(FAILURE, format_args!("out of memory: {bytes} more bytes could not be had"));
    });
}

/// Ends the work of the script's thread, and gives the exit status. A failure ends all processes.
pub(super) fn conclude(outcome: Result<u8, Diagnostic>) -> u8 {
    let communicator = Communicator::current();
    if matches!(outcome, Ok(0)) && !interrupt::is_pending() {
        parallel::leave();
        claim();
        rescue::release();
        return 0;
    }
    if !communicator.is_root() {
        // Most errors are met by all, and then the root ends this process while it waits.
        let after_first = if communicator.rank > 1 { LAUNCHERS_DELAY } else { Duration::ZERO };
        thread::sleep(LEADERS_TURN + after_first + NEXT_TURN * communicator.rank as u32);
        if interrupt::is_pending() {
            // Another process has spoken, and the launcher is ending the rest.
            at_once(interrupt::STATUS, format_args!("interrupted"));
        }
    }
    claim();
    let status = outcome.unwrap_or_else(|Diagnostic { error, trace }| {
        let message = match communicator.rank {
            0 => error.message,
            rank => format!("process {rank}: {}", error.message),
        };
        report::show(&Diagnostic { error: Error { message, ..error }, trace });
        FAILURE
    });
    let status = if interrupt::is_pending() { interrupt::STATUS } else { status };
    rescue::keep();
    parallel::abort(status);
    status
}

/// Ends the process from any thread, whatever the others are doing.
pub(super) fn at_once(status: u8, cause: Arguments) -> ! {
    // Memory can run out again on the way.
    if !HAS_CLAIMED.get() {
        claim();
        if status == interrupt::STATUS && IS_FOLLOWER.load(Relaxed) {
            // A launcher kills the rest when one ends, and the root has results to write.
            thread::sleep(2 * NEXT_TURN);
        } else {
            _ = writeln!(stderr(), "error: {cause}");
        }
        rescue::keep();
        // The thread that ran out of memory may hold the lock that this needs.
        if let Ok(tidying) = thread::Builder::new().spawn(files::abandon) {
            let waits = (0..100).take_while(|_| !tidying.is_finished());
            waits.for_each(|_| thread::sleep(Duration::from_millis(2)));
        }
    }
    exit(status.into())
}

/// Returns only on the first thread that calls it.
fn claim() {
    if IS_ENDING.swap(true, Relaxed) {
        loop {
            thread::park();
        }
    }
    HAS_CLAIMED.set(true);
}
