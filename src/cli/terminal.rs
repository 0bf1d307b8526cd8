//! Leaves the terminal as it was found, even if the process ends while the line editor has it.
#![cfg(unix)]

use std::io::{stdin, stdout};
use std::sync::OnceLock;

use rustix::termios::{OptionalActions, Termios, isatty, tcgetattr, tcsetattr};

/// Turns bracketed paste off, and leaves the prompt's line.
const RESET: &[u8] = b"\x1b[?2004l\n";

static FOUND: OnceLock<Termios> = OnceLock::new();

pub(super) fn remember() {
    _ = tcgetattr(stdin()).map(|modes| FOUND.set(modes));
}

pub(super) fn restore() {
    if let Some(found) = FOUND.get()
        && tcgetattr(stdin()).is_ok_and(|now| now.local_modes != found.local_modes)
    {
        _ = tcsetattr(stdin(), OptionalActions::Now, found);
        // Another thread may hold the lock of the standard output.
        _ = isatty(stdout()).then(|| rustix::io::write(stdout(), RESET));
    }
}
