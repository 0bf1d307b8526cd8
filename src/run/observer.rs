//! Follows a solution as it goes.

use super::description::{Description, Legend};
use super::record::Record;
use super::store::{Archive, Key, Notice};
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

    /// Something has happened there.
    fn notice(&self, _notice: Notice) {}

    /// A reason to doubt the result.
    fn warning(&self, _message: &str) {}
}

impl dyn Observer + '_ {
    /// The archived run with this key, if it need not be solved again.
    pub(super) fn recall(&self, key: impl FnOnce() -> Key) -> Option<Record> {
        self.archive()?.recall(key, &|notice| self.notice(notice))
    }

    /// Archives a finished run, if runs are kept.
    pub(super) fn keep(
        &self,
        key: impl FnOnce() -> Key,
        record: &Record,
        meaning: impl FnOnce() -> (Description, Legend),
    ) {
        if let Some(archive) = self.archive() {
            archive.keep(key(), record, meaning, &|notice| self.notice(notice));
        }
    }
}

/// Keeps back the plan and the warnings of a run whose own answer is not shown.
pub(super) struct QuietObserver<'a>(pub &'a dyn Observer);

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
