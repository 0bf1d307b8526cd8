//! Reads entries, runs them, and prints their values.

use super::console::Console;
use super::editor::Editor;
use super::ending::FAILURE;
use super::{interrupt, report};
use crate::script::{Diagnostic, Host, Interpreter};
use crate::support::error::Error;

const GREETING: &str = concat!(
    "fdtd-script ",
    env!("CARGO_PKG_VERSION"),
    ". help() lists the functions, Tab completes, and Ctrl-D leaves."
);

/// Runs until the input ends, and gives the exit status. Piped input fails if any entry did, as a
/// script would.
pub(super) fn run(interpreter: &mut Interpreter, console: &Console) -> Result<u8, Diagnostic> {
    let unreadable = |cause| Error::new(format!("cannot read the input: {cause}"));
    let mut editor = Editor::new().map_err(unreadable)?;
    if editor.is_typed() {
        console.note(GREETING);
    }
    let mut status = 0;
    for count in 1.. {
        if editor.is_typed() {
            interrupt::clear();
        } else if interrupt::is_pending() {
            return Ok(status);
        }
        let Some(entry) = editor.read(interpreter.vocabulary()).map_err(unreadable)? else { break };
        let outcome = interpreter.enter(&format!("<entry {count}>"), spelt_out(&entry));
        console.clear_progress();
        match outcome {
            Ok(_) if interpreter.has_exited() => break,
            Ok(value) => value.iter().for_each(|value| console.print(value)),
            Err(diagnostic) => {
                report::show(&diagnostic);
                status = if editor.is_typed() { status } else { FAILURE };
            }
        }
    }
    interpreter.finish().map(|()| status)
}

/// The call that is meant by a word that people try at any prompt.
fn spelt_out(entry: &str) -> &str {
    match entry.trim() {
        "help" | "?" => "help()",
        "exit" | "quit" | "quit()" => "exit()",
        _ => entry,
    }
}
