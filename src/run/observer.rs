//! Follows a solution as it goes.

use super::store::{Archive, Notice};
use crate::support::error::Result;

/// Whoever wants to follow a solution as it goes. By default nothing is done.
pub(crate) trait Observer {
    /// The plan, in lines of text, before anything is stepped. An error stops the solution there.
    fn plan(&self, _plan: &str) -> Result<()> {
        Ok(())
    }

    /// The plan and its warnings have been given, and stepping is about to begin.
    fn begin(&self) -> Result<()> {
        Ok(())
    }

    /// The steps done, and the steps now expected. An error stops the solution.
    fn progress(&self, _done: usize, _expected: usize) -> Result<()> {
        Ok(())
    }

    /// Whether it must be able to stop a run at once, even at some cost in speed.
    fn is_waiting(&self) -> bool {
        false
    }

    /// Where finished runs are to be kept.
    fn archive(&self) -> Option<&Archive> {
        None
    }

    /// Something has happened in the archive.
    fn notice(&self, _notice: Notice) {}

    /// A reason to doubt the result.
    fn warning(&self, _message: &str) {}
}

/// The observer of a solution that nobody follows.
pub(crate) struct Unobserved;

impl Observer for Unobserved {}

/// Keeps back the plan and the warnings of a run whose own answer is not shown.
pub(crate) struct QuietObserver<'a>(pub &'a dyn Observer);

impl Observer for QuietObserver<'_> {
    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        self.0.progress(done, expected)
    }

    fn is_waiting(&self) -> bool {
        self.0.is_waiting()
    }

    fn archive(&self) -> Option<&Archive> {
        self.0.archive()
    }

    fn notice(&self, notice: Notice) {
        self.0.notice(notice);
    }
}
