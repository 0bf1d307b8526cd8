//! What a running script shows: its own output, and the plan, progress and warnings of each run.

use std::cell::{Cell, RefCell};
use std::io::{IsTerminal, Write, stderr, stdout};

use indicatif::{ProgressBar, ProgressStyle};

use super::flags::Flags;
use super::{interrupt, rescue};
use crate::parallel::Communicator;
use crate::run::{Archive, Notice, Observer};
use crate::script::Host;
use crate::study::Solution;
use crate::support::error::{Error, Result};
use crate::support::system::files;

/// Standard output and standard error. A closed pipe must not stop a script from saving its
/// results, so failures to write are ignored. Of several processes only the root shows anything.
pub(super) struct Console {
    quiet: bool,
    is_root: bool,
    has_prompt: bool,
    /// Whether the current folder is the output folder, and is yet to be tried.
    tries_folder: Cell<bool>,
    results: Cell<usize>,
    reused: Cell<usize>,
    /// Whether the script is to stop where its first run would begin to step.
    checks_only: bool,
    stopped: Cell<bool>,
    /// Draws itself only on a terminal, and is wiped when dropped.
    bar: RefCell<Option<ProgressBar>>,
}

impl Console {
    /// The console of `--check` always shows the plan.
    pub(super) fn new(flags: &Flags) -> Self {
        let is_root = Communicator::current().is_root();
        Self {
            quiet: flags.quiet && !flags.check || !is_root,
            is_root,
            has_prompt: flags.has_prompt(),
            tries_folder: Cell::new(is_root && flags.out.is_none()),
            results: Cell::new(0),
            reused: Cell::new(0),
            checks_only: flags.check,
            stopped: Cell::new(false),
            bar: RefCell::default(),
        }
    }

    /// Says how many runs have been reused since this was last called.
    pub(super) fn note_reuse(&self) {
        if let runs @ 1.. = self.reused.take() {
            self.note(&format!("reused      {}", rescue::counted(runs)));
        }
    }

    /// Shows something that `--quiet` hides.
    pub(super) fn note(&self, text: &str) {
        self.clear_progress();
        if !self.quiet {
            _ = writeln!(stderr(), "{text}");
        }
    }

    pub(super) fn clear_progress(&self) {
        self.bar.take();
    }
}

impl Host for Console {
    fn print(&self, line: &str) {
        self.clear_progress();
        if self.is_root {
            _ = writeln!(stdout(), "{line}");
        }
    }

    fn solved(&self, solution: &Solution) {
        self.note_reuse();
        self.results.set(self.results.get() + 1);
        if let (true, Ok(rcs)) = (self.is_root, solution.answer.rcs()) {
            rescue::note(self.results.get(), rcs);
        }
    }

    fn shortens_lists(&self) -> bool {
        stdout().is_terminal()
    }

    fn has_stopped(&self) -> bool {
        self.stopped.get() || interrupt::is_pending()
    }
}

impl Observer for Console {
    fn plan(&self, plan: &str) -> Result<()> {
        self.note(plan);
        Ok(())
    }

    fn begin(&self) -> Result<()> {
        // A script that only prints may run anywhere, so this is no error.
        if self.tries_folder.take()
            && let Err(cause) = files::check_writable(".".as_ref())
        {
            self.warning(&format!(
                "nothing can be saved in the current folder ({cause}); choose another with --out"
            ));
        }
        self.stopped.set(self.checks_only);
        if self.checks_only { Err(Error::new("--check stops before the run")) } else { Ok(()) }
    }

    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        if interrupt::is_pending() {
            return Err(Error::new("interrupted"));
        }
        if !self.quiet {
            let mut bar = self.bar.borrow_mut();
            let bar = bar.get_or_insert_with(|| progress_bar(expected));
            bar.set_length(expected as u64);
            bar.set_position(done as u64);
        }
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        self.has_prompt
    }

    fn archive(&self) -> Option<&Archive> {
        rescue::archive()
    }

    fn notice(&self, notice: Notice) {
        // Each process tells of its own checkpoints.
        let text = match notice {
            Notice::Reused => return self.reused.set(self.reused.get() + 1),
            Notice::Continued(steps) => {
                return self
                    .note(&format!("continued   a run from its checkpoint at step {steps}"));
            }
            Notice::Saved(steps) => {
                format!("saved a run at step {steps}; the same command goes on from there")
            }
            Notice::Outdated(runs) => format!(
                "note: the folder holds {} of an earlier or a later release, whose keys differ, so this one solves again; those files stay as they are, and load_run opens them",
                rescue::counted(runs)
            ),
            Notice::Trouble(message) => format!("warning: {message}"),
        };
        self.clear_progress();
        _ = writeln!(stderr(), "{text}");
    }

    fn warning(&self, message: &str) {
        self.clear_progress();
        if self.is_root {
            _ = writeln!(stderr(), "warning: {message}");
        }
    }
}

fn progress_bar(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} step {pos} of about {len}, {elapsed}");
    ProgressBar::new(steps as u64).with_style(style.expect("the template is valid"))
}
