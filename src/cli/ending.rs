//! How the process ends: once, with its message, and with its finished runs in safety.

use std::fmt::Arguments;
use std::io::{Write, stderr};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{io, thread};

use signal_hook::low_level::exit;

use super::{interrupt, report, rescue};
use crate::parallel::{self, Communicator};
use crate::run::Archive;
use crate::script::Diagnostic;
use crate::support::error::Error;
use crate::support::system::{files, heap};

pub(super) const FAILURE: u8 = 1;
/// How long the root of several processes has to come to an error that another has met.
const LEADERS_TURN: Duration = Duration::from_secs(3);
/// How much longer each further process waits, so that only one of them speaks.
const NEXT_TURN: Duration = Duration::from_millis(250);
/// How long a launcher may take to end the others when one has aborted.
const LAUNCHERS_DELAY: Duration = Duration::from_millis(1500);

/// How long a script has to stop by itself after a signal, which lets it say where it was.
const GRACE: Duration = Duration::from_millis(200);
const POLL: Duration = Duration::from_millis(50);
/// How long a thread that has run out of memory waits for the rescue, which may need a lock that it holds.
const RESCUE: Duration = Duration::from_secs(3);

/// The bytes that could not be had.
static LACKING: AtomicUsize = AtomicUsize::new(0);
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static IS_FOLLOWER: AtomicBool = AtomicBool::new(false);

/// Makes ready for this process's part in `communicator`, for signals, and for running out of memory.
pub(super) fn prepare(communicator: Communicator, has_prompt: bool) -> io::Result<()> {
    IS_FOLLOWER.store(!communicator.is_root(), Relaxed);
    #[cfg(unix)]
    if has_prompt {
        super::terminal::remember();
    }
    interrupt::watch(has_prompt)?;
    thread::Builder::new().spawn(keep_watch)?;
    // This runs within the allocator, so it leaves all work to the watching thread.
    heap::on_exhaustion(|bytes| {
        LACKING.store(bytes, Relaxed);
        thread::sleep(RESCUE);
        exit(FAILURE.into());
    });
    Ok(())
}

/// Ends the process when memory has run out, or when the script is slow to heed a signal.
fn keep_watch() {
    while !interrupt::take_fatal() {
        if let bytes @ 1.. = LACKING.load(Relaxed) {
            at_once(FAILURE, format_args!("out of memory: {bytes} more bytes could not be had"));
        }
        thread::sleep(POLL);
    }
    thread::sleep(GRACE);
    // A run that is being saved has all the time that it needs, unless a further signal says otherwise.
    let is_saving = || rescue::archive().is_some_and(Archive::is_held);
    interrupt::take_fatal();
    if is_saving() {
        while is_saving() && !interrupt::take_fatal() {
            thread::sleep(POLL);
        }
        thread::sleep(GRACE);
    }
    at_once(interrupt::STATUS, format_args!("interrupted"));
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
    interrupt::raise_again();
    status
}

/// Ends the process from any thread, whatever the others are doing.
pub(super) fn at_once(status: u8, cause: Arguments) -> ! {
    claim();
    #[cfg(unix)]
    super::terminal::restore();
    if status == interrupt::STATUS && IS_FOLLOWER.load(Relaxed) {
        // A launcher kills the rest when one ends, and the root has results to write.
        thread::sleep(2 * NEXT_TURN);
    } else {
        _ = writeln!(stderr(), "error: {cause}");
    }
    rescue::keep();
    files::abandon();
    interrupt::raise_again();
    exit(status.into())
}

/// Returns only on the first thread that calls it.
fn claim() {
    if IS_ENDING.swap(true, Relaxed) {
        loop {
            thread::park();
        }
    }
}
