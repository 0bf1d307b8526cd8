//! Solves many runs: one after another, side by side on threads, or shared out among processes.
//! Their records are handed on in one order, so the bits are the same every way.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};

use crate::parallel::Communicator;
use crate::run::description::{Description, Legend};
use crate::run::observer::Observer;
use crate::run::record::Record;
use crate::run::store::{Archive, Key, Notice};
use crate::support::encoding::{decode, encode};
use crate::support::error::{Error, Result};

/// Runs that do not depend on each other, by number.
pub(crate) trait Runs: Sync {
    fn count(&self) -> usize;

    /// That of a run in the archive.
    fn key(&self, number: usize) -> Key;

    fn run(&self, number: usize, observer: &dyn Observer) -> Result<Record>;

    /// What is stored with its `record`.
    fn meaning(&self, number: usize, record: &Record) -> (Description, Legend);
}

/// Who solves the runs.
#[derive(Clone, Copy)]
pub(crate) enum Sharing {
    /// Each process takes one at a time, with all its threads.
    Processes(Communicator),
    /// Each of so many threads takes one at a time.
    Threads(usize),
}

impl Sharing {
    /// Takes each of the `runs` from the archive or solves it, and hands its record to `add`.
    pub fn solve(
        self,
        runs: &dyn Runs,
        whole: &WholeJob,
        mut add: impl FnMut(usize, Record),
    ) -> Result<()> {
        whole.runs.update(|expected| expected.max(whole.finished.get().0 + runs.count()));
        let mut add = |number: usize, record: Record| {
            whole.finished.update(|(runs, steps)| (runs + 1, steps + record.steps));
            add(number, record);
        };
        let communicator = match self {
            Self::Threads(count) => return side_by_side(runs, count, whole, &mut add),
            Self::Processes(communicator) => communicator,
        };
        for first in (0..runs.count()).step_by(communicator.size) {
            let numbers = first..runs.count().min(first + communicator.size);
            numbers
                .clone()
                .zip(round(runs, numbers, communicator, whole)?)
                .for_each(|(number, record)| add(number, record));
        }
        Ok(())
    }
}

/// The records of up to one run for each process, from the archive or else solved.
fn round(
    runs: &dyn Runs,
    numbers: Range<usize>,
    communicator: Communicator,
    whole: &WholeJob,
) -> Result<Vec<Record>> {
    let stored: Vec<_> =
        numbers.clone().map(|number| whole.observer.recall(|| runs.key(number))).collect();
    let is_mine = stored.get(communicator.rank).is_some_and(Option::is_none);
    // If they are stopped, none may end before all are saved or kept.
    let _hold = whole.archive().and_then(Archive::hold);
    let mut own =
        is_mine.then(|| runs.run(numbers.start + communicator.rank, whole).map(|it| encode(&it)));
    communicator.barrier();

    let mut fetch = |rank: usize| {
        let bytes =
            communicator.broadcast_outcome(rank, || own.take().expect("it was not stored"))?;
        let record = decode(&bytes)
            .ok_or_else(|| Error::new(format!("process {rank} sent a damaged run")))?;
        whole.keep(runs, numbers.start + rank, &record);
        Ok(record)
    };
    (0..).zip(stored).map(|(rank, record)| record.map_or_else(|| fetch(rank), Ok)).collect()
}

/// Keeps `count` threads busy with a run each, and hands the records to `add` in order. This thread
/// alone speaks to the observer.
fn side_by_side(
    runs: &dyn Runs,
    count: usize,
    whole: &WholeJob,
    add: &mut dyn FnMut(usize, Record),
) -> Result<()> {
    let (is_cancelled, (sender, news)) = (AtomicBool::new(false), mpsc::channel());
    let pools = (0..count).map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
    let pools = pools
        .map(|pool| pool.map_err(|cause| Error::new(format!("cannot start a thread: {cause}"))))
        .collect::<Result<Vec<_>>>()?;
    let _hold = whole.archive().and_then(Archive::hold);
    let (mut idle, mut waiting, mut finished, mut added) =
        (Vec::from_iter(0..count), 0..runs.count(), BTreeMap::new(), 0);
    let outcome = std::thread::scope(|scope| {
        let mut attend = || {
            while added < runs.count() {
                if let Some(record) = finished.remove(&added) {
                    add(added, record);
                    added += 1;
                } else if let Some(&pool) = idle.last()
                    && let Some(number) = waiting.next()
                {
                    if let Some(record) = whole.observer.recall(|| runs.key(number)) {
                        finished.insert(number, record);
                        continue;
                    }
                    let (worker, threads) = (
                        Worker {
                            news: sender.clone(),
                            is_cancelled: &is_cancelled,
                            archive: whole.archive(),
                        },
                        &pools[pool],
                    );
                    idle.pop();
                    scope.spawn(move || {
                        worker.report(News::Over(
                            pool,
                            number,
                            Box::new(threads.install(|| runs.run(number, &worker))),
                        ))
                    });
                } else {
                    match news.recv().expect("a sender is held here") {
                        News::Progress(done, expected) => whole.progress(done, expected)?,
                        News::Notice(notice) => whole.notice(notice),
                        News::Panicked => return Ok(()),
                        News::Over(pool, number, outcome) => {
                            let record = (*outcome)?;
                            whole.keep(runs, number, &record);
                            finished.insert(number, record);
                            idle.push(pool);
                        }
                    }
                }
            }
            Ok(())
        };
        let outcome = attend();
        is_cancelled.store(true, Relaxed);
        outcome
    });
    for news in news.try_iter() {
        match news {
            News::Notice(notice) => whole.notice(notice),
            News::Over(_, number, outcome) => {
                outcome.iter().for_each(|record| whole.keep(runs, number, record))
            }
            _ => {}
        }
    }
    outcome
}

/// What a thread that solves a run tells the one that waits for it.
enum News {
    Progress(usize, usize),
    Notice(Notice),
    /// The numbers of the thread's pool and of its run, and how that ended.
    Over(usize, usize, Box<Result<Record>>),
    Panicked,
}

struct Worker<'a> {
    news: Sender<News>,
    is_cancelled: &'a AtomicBool,
    archive: Option<&'a Archive>,
}

impl Worker<'_> {
    fn report(&self, news: News) {
        _ = self.news.send(news);
    }
}

impl Observer for Worker<'_> {
    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        self.report(News::Progress(done, expected));
        if self.is_cancelled.load(Relaxed) { Err(Error::new("cancelled")) } else { Ok(()) }
    }

    fn archive(&self) -> Option<&Archive> {
        self.archive
    }

    fn notice(&self, notice: Notice) {
        self.report(News::Notice(notice));
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.report(News::Panicked);
        }
    }
}

/// Reports the progress of one run as that of the whole job.
pub(crate) struct WholeJob<'a> {
    observer: &'a dyn Observer,
    /// Those that are expected.
    runs: Cell<usize>,
    /// The runs that are over, and their steps.
    finished: Cell<(usize, usize)>,
}

impl<'a> WholeJob<'a> {
    pub fn new(observer: &'a dyn Observer, runs: usize) -> Self {
        Self { observer, runs: runs.into(), finished: Cell::default() }
    }

    fn keep(&self, runs: &dyn Runs, number: usize, record: &Record) {
        self.observer.keep(|| runs.key(number), record, || runs.meaning(number, record));
    }
}

impl Observer for WholeJob<'_> {
    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        let (runs, steps) = self.finished.get();
        let each = steps.checked_div(runs).unwrap_or(expected);
        self.observer
            .progress(steps + done, steps + each.max(done) + each * (self.runs.get() - runs - 1))
    }

    fn archive(&self) -> Option<&Archive> {
        self.observer.archive()
    }

    fn is_waiting(&self) -> bool {
        self.observer.is_waiting()
    }

    fn notice(&self, notice: Notice) {
        self.observer.notice(notice);
    }
}
