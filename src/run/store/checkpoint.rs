//! The state of a run under way. It is scratch, which only the build that wrote it can read.
//!
//! Each process of a grid writes a file of its own, named for the step. The older ones go only when all have written, so there
//! is always one step that all have.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::{Key, Notice, names_in, prefix};
use crate::parallel::Communicator;
use crate::support::error::{Error, Result};
use crate::support::state::{State, Tape};
use crate::support::system::files::{self, Durability};

const EXTENSION: &str = ".checkpoint";
/// By default a run steps for this long between checkpoints, and for at least so many times as long as the last one took.
const INTERVAL: (Duration, u32) = (Duration::from_secs(300), 30);

/// The checksum of the program. A file ends with its own checksum, and begins with this.
static BUILD: LazyLock<[u8; 4]> = LazyLock::new(|| {
    let program = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
    program.and_then(checksum).unwrap_or_default()
});

/// While this lives, a signal is not to end the process, since a run will be saved first.
pub(crate) struct Hold<'a>(&'a AtomicUsize);

impl<'a> Hold<'a> {
    pub(super) fn new(holds: &'a AtomicUsize) -> Self {
        holds.fetch_add(1, Relaxed);
        Self(holds)
    }
}

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// The checkpoints of one run. All processes of its grid must make the same calls.
pub(crate) struct Checkpoint<'a> {
    pub(super) folder: &'a Path,
    pub(super) key: Key,
    pub(super) communicator: Communicator,
    pub(super) schedule: Schedule,
    pub(super) tell: &'a dyn Fn(Notice),
    pub(super) _hold: Hold<'a>,
}

pub(super) struct Schedule {
    /// The time between checkpoints, if the user has given one.
    interval: Option<Duration>,
    /// When the last checkpoint was over, and how long it took.
    last: (Instant, Duration),
    has_failed: bool,
}

impl Schedule {
    pub fn new(interval: Option<Duration>) -> Self {
        Self { interval, last: (Instant::now(), Duration::ZERO), has_failed: false }
    }

    fn is_due(&self) -> bool {
        self.last.0.elapsed() >= self.interval.unwrap_or(INTERVAL.0.max(INTERVAL.1 * self.last.1))
    }
}

impl Checkpoint<'_> {
    /// Puts back the latest state that all processes have, if there is any.
    pub fn restore(&self, state: &mut dyn State) -> Result<()> {
        // Each file is held open, since another process may remove it at any time.
        let mut sound = BTreeMap::new();
        let mut fault = None;
        for name in names_in(self.folder)
            .filter(|name| name.starts_with(&prefix(self.key)) && name.ends_with(EXTENSION))
        {
            let steps = name.split('-').nth(1).and_then(|steps| steps.parse().ok());
            match steps
                .filter(|&steps| self.name(steps) == name)
                .map(|steps| check(&self.path(steps)).map(|file| (steps, file)))
            {
                Some(Ok((steps, file))) => _ = sound.insert(steps, file),
                Some(Err(why)) => fault = Some((true, format!("`{name}` {why}"))),
                None => {
                    _ = fault.get_or_insert((
                        false,
                        format!("`{name}` lacks a part, or is for another number of processes"),
                    ))
                }
            }
        }
        let all = self.communicator.all_gather(Vec::from_iter(sound.keys().copied()));
        let faults = self.communicator.all_gather(fault);
        let latest =
            all[0].iter().copied().filter(|steps| all.iter().all(|own| own.contains(steps))).max();
        let Some(steps) = latest else {
            if let Some((_, fault)) = faults.into_iter().flatten().max() {
                self.report(Notice::Trouble(format!(
                    "the checkpoint {fault}, so its run starts again"
                )));
            }
            return Ok(());
        };
        read(&sound[&steps], state)
            .map_err(|cause| Error::new(cause.to_string()).reading(&self.path(steps)))?;
        self.report(Notice::Continued(steps));
        Ok(())
    }

    /// Saves the `state` after so many `steps` if that is due, or if the `outcome` of any process is to stop the run.
    pub fn attend(
        &mut self,
        state: &mut dyn State,
        steps: usize,
        outcome: Result<()>,
    ) -> Result<()> {
        let flags = self.communicator.any([self.schedule.is_due(), outcome.is_err()]);
        let is_saved = flags.contains(&true) && self.save(state, steps);
        if !flags[1] {
            return Ok(());
        }
        if is_saved {
            self.report(Notice::Saved(steps));
        }
        outcome.and(Err(Error::new("interrupted")))
    }

    /// The run has ended.
    pub fn discard(&self) {
        remove(self.folder, self.key, |_| true);
    }

    /// Tells whether all could. A failure is no reason to stop, and is reported once.
    fn save(&mut self, state: &mut dyn State, steps: usize) -> bool {
        let began = Instant::now();
        let outcome =
            files::replace_with(&self.path(steps), &prefix(self.key), Durability::Synced, |file| {
                write(file, state)
            });
        let failure = self
            .communicator
            .all_gather(outcome.err().map(|cause| cause.to_string()))
            .into_iter()
            .flatten()
            .next();
        match &failure {
            None => remove(self.folder, self.key, |name| !name.contains(&format!("-{steps}-"))),
            Some(_) if self.schedule.has_failed => {}
            Some(cause) => self.report(Notice::Trouble(format!(
                "cannot save a checkpoint in `{}`: {cause}",
                self.folder.display()
            ))),
        }
        (self.schedule.last, self.schedule.has_failed) =
            ((Instant::now(), began.elapsed()), failure.is_some());
        failure.is_none()
    }

    fn name(&self, steps: usize) -> String {
        let Communicator { rank, size } = self.communicator;
        format!("{}{steps}-{}of{size}{EXTENSION}", prefix(self.key), rank + 1)
    }

    fn path(&self, steps: usize) -> PathBuf {
        self.folder.join(self.name(steps))
    }

    fn report(&self, notice: Notice) {
        if self.communicator.is_root() {
            (self.tell)(notice);
        }
    }
}

/// Removes the checkpoints of a run that are `unwanted`, and its files that were never finished. Another
/// process may be solving the same run in this folder, and keeps what it is still writing.
pub(super) fn remove(folder: &Path, key: Key, unwanted: impl Fn(&str) -> bool) {
    let prefix = prefix(key);
    for name in names_in(folder).filter(|name| name.starts_with(&prefix) && unwanted(name)) {
        files::remove_unless_in_use(&folder.join(name));
    }
}

fn write(file: &mut File, state: &mut dyn State) -> io::Result<()> {
    let mut writer = BufWriter::new(Summing(file, crc32fast::Hasher::new()));
    writer.write_all(&*BUILD)?;
    state.carry(&mut Tape::Saving(&mut writer))?;
    let Summing(file, sum) = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
    file.write_all(&sum.finalize().to_le_bytes())
}

fn read(file: &File, state: &mut dyn State) -> io::Result<()> {
    let mut reader = BufReader::new(file);
    reader.seek(SeekFrom::Start(BUILD.len() as u64))?;
    state.carry(&mut Tape::Loading(&mut reader))
}

/// The open file, or why it cannot be used.
fn check(path: &Path) -> std::result::Result<File, &'static str> {
    let build_if_whole = || {
        let (mut file, mut build, mut sum) = (File::open(path)?, [0; 4], [0; 4]);
        let between = file.metadata()?.len().saturating_sub(8);
        file.read_exact(&mut build)?;
        let found = checksum(build.chain((&file).take(between)))?;
        file.read_exact(&mut sum).map(|()| (found == sum).then_some((build, file)))
    };
    match build_if_whole() {
        Ok(Some((build, file))) if build == *BUILD => Ok(file),
        Ok(Some(_)) => Err("is from another build of this program"),
        _ => Err("is damaged"),
    }
}

fn checksum(reader: impl Read) -> io::Result<[u8; 4]> {
    let mut sink = Summing(io::sink(), crc32fast::Hasher::new());
    io::copy(&mut BufReader::with_capacity(1 << 20, reader), &mut sink)?;
    Ok(sink.1.finalize().to_le_bytes())
}

/// A writer, with the checksum of what has gone through it.
struct Summing<W>(W, crc32fast::Hasher);

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&count| self.1.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
