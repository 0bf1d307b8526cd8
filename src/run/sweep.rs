//! Solves the runs of a sweep: one after another, side by side on threads, or shared out among processes.
//! Their answers are added up in one order, so the bits are the same every way.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};

use super::archive::Key;
use super::incidences::{Incidences, Job};
use super::key::key;
use super::model::Model;
use super::observer::Observer;
use super::record::Record;
use super::setup::Setup;
use crate::analysis::Pattern;
use crate::discretize::Plan;
use crate::parallel::Communicator;
use crate::scene::Direction;
use crate::support::codec::Codec;
use crate::support::error::{Error, Result};

/// Beside its own direction, a run of a sweep watches those this many degrees to either side.
const WATCHED_ASIDE: f64 = 15.0;

pub(super) struct SweepRuns<'a> {
    pub plan: &'a Plan,
    pub incidences: &'a Incidences<'a>,
    pub model: &'a Model,
    pub steps: Option<usize>,
}

/// Who solves the runs.
#[derive(Clone, Copy)]
pub(super) enum Sharing {
    /// Each process takes one at a time, with all its threads.
    Processes(Communicator),
    /// Each of so many threads takes one at a time.
    Threads(usize),
}

/// Calls `work` with the setup of one job.
pub(super) fn with_setup<T>(
    plan: &Plan,
    incidences: &Incidences,
    job: &Job,
    steps: Option<usize>,
    work: impl FnOnce(&Setup) -> T,
) -> T {
    let watched = [0.0, -WATCHED_ASIDE, WATCHED_ASIDE]
        .map(|aside| Direction { phi: job.from.phi + aside, ..job.from });
    let observed = incidences.observed(job);
    work(&Setup {
        incidences: incidences.count(),
        ..Setup::watching(plan, &observed, watched, steps)
    })
}

impl SweepRuns<'_> {
    /// The record holds how the runs ended.
    pub fn solve(
        &self,
        sharing: Sharing,
        observer: &dyn Observer,
    ) -> Result<(Vec<Pattern>, Record)> {
        let (mut sums, mut all) = (self.incidences.empty_sums(), Record::default());
        let whole =
            WholeSweep { observer, runs: self.incidences.jobs.len(), finished: Cell::new((0, 0)) };
        let mut add = |job: &Job, record: Record| {
            self.incidences.add(job, &record.amplitudes, &mut sums);
            whole.finished.update(|(runs, steps)| (runs + 1, steps + record.steps));
            all.count_in(&record);
        };
        match sharing {
            Sharing::Threads(count) => self.side_by_side(count, &whole, &mut add)?,
            Sharing::Processes(communicator) => {
                for round in self.incidences.jobs.chunks(communicator.size) {
                    round
                        .iter()
                        .zip(self.round(round, communicator, &whole)?)
                        .for_each(|(job, record)| add(job, record));
                }
            }
        }
        Ok((self.incidences.patterns(&sums), all))
    }

    fn key(&self, job: &Job) -> Key {
        with_setup(self.plan, self.incidences, job, self.steps, |setup| {
            key(setup, self.model, job.wave)
        })
    }

    fn run(&self, job: &Job, observer: &dyn Observer) -> Result<Record> {
        with_setup(self.plan, self.incidences, job, self.steps, |setup| {
            setup.time_loop(self.model, job.wave, observer)
        })
    }

    /// The records of up to one job for each process, from the archive or else solved.
    fn round(
        &self,
        jobs: &[Job],
        communicator: Communicator,
        whole: &WholeSweep,
    ) -> Result<Vec<Record>> {
        let stored: Vec<_> =
            jobs.iter().map(|job| whole.observer.recall(|| self.key(job))).collect();
        let is_mine = stored.get(communicator.rank).is_some_and(Option::is_none);
        let mut own =
            is_mine.then(|| self.run(&jobs[communicator.rank], whole).map(|it| it.to_bytes()));
        let mut fetch = |rank: usize| {
            let bytes =
                communicator.broadcast_outcome(rank, || own.take().expect("it was not stored"))?;
            let record = Record::take(&mut &bytes[..])
                .ok_or_else(|| Error::new(format!("process {rank} sent a damaged run")))?;
            whole.observer.keep(|| self.key(&jobs[rank]), &record);
            Ok(record)
        };
        (0..).zip(stored).map(|(rank, record)| record.map_or_else(|| fetch(rank), Ok)).collect()
    }

    /// Keeps `count` threads busy with a run each, and hands the records to `add` in order. This thread
    /// alone speaks to the observer.
    fn side_by_side(
        &self,
        count: usize,
        whole: &WholeSweep,
        add: &mut dyn FnMut(&Job, Record),
    ) -> Result<()> {
        let (jobs, is_cancelled, (sender, news)) =
            (&self.incidences.jobs, AtomicBool::new(false), mpsc::channel());
        let pools = (0..count).map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
        let pools = pools
            .map(|pool| pool.map_err(|cause| Error::new(format!("cannot start a thread: {cause}"))))
            .collect::<Result<Vec<_>>>()?;
        let (mut idle, mut waiting, mut finished, mut added) =
            (Vec::from_iter(0..count), jobs.iter().enumerate(), BTreeMap::new(), 0);
        std::thread::scope(|scope| {
            let mut attend = || {
                while added < jobs.len() {
                    if let Some(record) = finished.remove(&added) {
                        add(&jobs[added], record);
                        added += 1;
                    } else if let Some(&pool) = idle.last()
                        && let Some((number, job)) = waiting.next()
                    {
                        if let Some(record) = whole.observer.recall(|| self.key(job)) {
                            finished.insert(number, record);
                            continue;
                        }
                        let (worker, threads) = (
                            Worker { news: sender.clone(), is_cancelled: &is_cancelled },
                            &pools[pool],
                        );
                        idle.pop();
                        scope.spawn(move || {
                            worker.report(News::Over(
                                pool,
                                number,
                                Box::new(threads.install(|| self.run(job, &worker))),
                            ))
                        });
                    } else {
                        match news.recv().expect("a sender is held here") {
                            News::Progress(done, expected) => whole.progress(done, expected)?,
                            News::Panicked => return Ok(()),
                            News::Over(pool, number, outcome) => {
                                let record = (*outcome)?;
                                whole.observer.keep(|| self.key(&jobs[number]), &record);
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
        })
    }
}

/// What a thread that solves a run tells the one that waits for it.
enum News {
    Progress(usize, usize),
    /// The numbers of the thread's pool and of its job, and how that ended.
    Over(usize, usize, Box<Result<Record>>),
    Panicked,
}

struct Worker<'a> {
    news: Sender<News>,
    is_cancelled: &'a AtomicBool,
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
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.report(News::Panicked);
        }
    }
}

/// Reports the progress of one run as that of the whole sweep.
struct WholeSweep<'a> {
    observer: &'a dyn Observer,
    runs: usize,
    /// The runs that are over, and their steps.
    finished: Cell<(usize, usize)>,
}

impl Observer for WholeSweep<'_> {
    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        let (runs, steps) = self.finished.get();
        let each = steps.checked_div(runs).unwrap_or(expected);
        self.observer.progress(steps + done, steps + each.max(done) + each * (self.runs - runs - 1))
    }
}
