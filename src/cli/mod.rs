//! The command line: flags, the REPL, and everything that is printed.

mod console;
mod editor;
mod ending;
mod examples;
mod flags;
mod interrupt;
mod lexer;
mod repl;
mod report;
mod rescue;
mod terminal;

use std::io::{Write, stdout};
use std::panic::catch_unwind;
use std::process::ExitCode;
use std::rc::Rc;
use std::thread;

use clap::{CommandFactory, Parser};

use crate::parallel::Communicator;
use crate::script::{self, Diagnostic, Host, Interpreter};
use crate::support::error::Error;
use crate::support::system::files;
use crate::support::system::launcher::share_of_cores;
use console::Console;
use ending::FAILURE;
use flags::Flags;

const FAULT: &str = "this is a fault in fdtd-script";

/// The `fdtd-script` program, with this process's arguments.
///
/// Its status is 0, or 1 for an error in the script or the run. Wrong usage exits with 2, and
/// SIGTERM with 130. Ctrl-C is raised again, which a shell reports as 130 too.
pub fn main() -> ExitCode {
    let flags = Flags::parse();
    if let Some(text) = document(&flags) {
        _ = write!(stdout(), "{text}");
        return ExitCode::SUCCESS;
    }
    // A panic is concluded like any error, so that it ends all processes.
    let fault = |_| Err(Error::new(FAULT).into());
    let work = move || ending::conclude(catch_unwind(|| run(flags)).unwrap_or_else(fault));
    // A script needs more stack than the first thread has.
    match thread::Builder::new().stack_size(script::STACK).spawn(work).map(|it| it.join()) {
        Ok(Ok(status)) => status.into(),
        Ok(Err(_)) => ending::at_once(FAILURE, format_args!("{FAULT}")),
        Err(cause) => ending::at_once(FAILURE, format_args!("cannot start a thread: {cause}")),
    }
}

/// The text that a flag asks for in place of running anything.
fn document(flags: &Flags) -> Option<String> {
    match flags {
        Flags { reference: true, .. } => Some(script::reference()),
        Flags { definitions: true, .. } => Some(script::definitions()),
        Flags { example: Some(None), .. } => Some(examples::list()),
        Flags { example: Some(Some(name)), .. } => {
            Some(examples::text(name).unwrap_or_else(|error| {
                Flags::command().error(clap::error::ErrorKind::InvalidValue, error).exit()
            }))
        }
        Flags { completions: Some(shell), .. } => {
            let mut text = Vec::new();
            clap_complete::generate(*shell, &mut Flags::command(), "fdtd-script", &mut text);
            Some(String::from_utf8_lossy(&text).into_owned())
        }
        _ => None,
    }
}

/// Sets up the process: its communicator, its signals, its threads and its folders.
fn prepare(flags: &Flags) -> crate::Result<()> {
    let communicator = Communicator::join()?;

    ending::prepare(communicator, flags.has_prompt())
        .map_err(|cause| Error::new(format!("cannot watch for Ctrl-C: {cause}")))?;
    if flags.has_repl() && communicator.size > 1 {
        let error = Error::new("there is no REPL under MPI");
        return Err(error.hint("name a script, and leave out -i"));
    }

    if let Some(threads) = flags.threads.map(usize::from).or_else(share_of_cores) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|cause| Error::new(format!("cannot start {threads} threads: {cause}")))?;
    }
    if let Some(out) = &flags.out {
        let failed = |cause| {
            Error::new(format!("cannot use `{}` as the output folder: {cause}", out.display()))
        };
        communicator.by_root(|| files::check_writable(out).map_err(failed))?;
    }
    rescue::begin(flags.resume.clone(), flags.checkpoint)
}

/// Gives the exit status.
fn run(flags: Flags) -> Result<u8, Diagnostic> {
    prepare(&flags)?;
    let console = Rc::new(Console::new(&flags));
    let out = flags.out.unwrap_or_else(|| ".".into());
    let mut interpreter = Interpreter::new(console.clone(), &out, flags.set)?;
    let outcome = match (&flags.script, &flags.eval) {
        (Some(path), _) => interpreter.run_file(path),
        (_, Some(code)) => {
            interpreter.run("-e", code).map(|value| value.iter().for_each(|it| console.print(it)))
        }
        (None, None) => return repl::run(&mut interpreter, &console),
    };
    console.clear_progress();
    console.note_reuse();
    if flags.check {
        return finish_check(outcome, &mut interpreter, &console).map(|()| 0);
    }
    if !flags.interactive {
        return outcome.map(|()| 0);
    }
    // What a failed script did before its error is still there to look at.
    let failed = outcome.inspect_err(report::show).is_err();
    let status = repl::run(&mut interpreter, &console)?;
    Ok(if failed { FAILURE } else { status })
}

/// Ends `--check`. A script that never calls `run` has the scene that it leaves checked.
fn finish_check(
    mut outcome: Result<(), Diagnostic>,
    interpreter: &mut Interpreter,
    console: &Console,
) -> Result<(), Diagnostic> {
    if outcome.is_ok() && !console.has_stopped() {
        if interpreter.has_object() {
            outcome = interpreter.enter("--check", "run()").map(drop);
        } else {
            console.note("the script makes no run and leaves no object, so there is no plan");
        }
    }
    if console.has_stopped() { Ok(()) } else { outcome }
}
