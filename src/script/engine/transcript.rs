//! Runs a script on behalf of another program.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::interpreter::Interpreter;
use crate::run::Observer;
use crate::script::calling::state::Host;
use crate::support::error::Result;

/// What a script said while it ran.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Transcript {
    /// What each call of `print` gave.
    pub printed: Vec<String>,
    /// The warnings of its runs.
    pub warnings: Vec<String>,
}

/// Runs the script in the file `script`, which writes its files beneath the folder `out`.
///
/// Nothing is printed. An error starts with the file, line and column of its cause.
pub fn run_script(script: impl AsRef<Path>, out: impl AsRef<Path>) -> Result<Transcript> {
    let recorder = Rc::new(Recorder::default());
    Interpreter::new(recorder.clone(), out.as_ref(), Vec::new())?.run_file(script.as_ref())?;
    Ok(recorder.0.take())
}

#[derive(Default)]
pub(super) struct Recorder(RefCell<Transcript>);

impl Host for Recorder {
    fn print(&self, line: &str) {
        self.0.borrow_mut().printed.push(line.to_owned());
    }
}

impl Observer for Recorder {
    fn warning(&self, message: &str) {
        self.0.borrow_mut().warnings.push(message.to_owned());
    }
}
