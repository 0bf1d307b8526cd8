//! Solves many runs: one after another, side by side on threads, or shared out among processes.
//! Their records are handed on in one order, so the bits are the same every way.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, Sender};

use super::series::Series;
use crate::monitors::Record;
use crate::parallel::Communicator;
use crate::run::{Archive, Description, Discretization, Notice, Observer, Run, Setup};
use crate::support::error::{Error, Result};

/// Who solves the runs.
#[derive(Clone, Copy)]
pub(super) enum Sharing {
    /// Each process takes one at a time, with all its threads.
    Processes(Communicator),
    /// Each of so many threads takes one at a time.
    Threads(usize),
}

/// The runs of a series while they are solved. It observes each run, and reports the progress of the whole series.
pub(super) struct Runs<'r, 'a> {
    series: &'r mut dyn Series<'a>,
    setup: &'r Setup<'r>,
    discretization: &'r Discretization,
    description: &'r Description,
    observer: &'r dyn Observer,
    /// The runs that are expected in all, and the steps of those that are over.
    expected: usize,
    steps: usize,
    /// How many runs are over, and how they ended.
    pub tally: Record,
}

impl<'r, 'a: 'r> Runs<'r, 'a> {
    pub fn new(
        series: &'r mut dyn Series<'a>,
        setup: &'r Setup,
        discretization: &'r Discretization,
        description: &'r Description,
        observer: &'r dyn Observer,
        expected: usize,
    ) -> Self {
        Self {
            series,
            setup,
            discretization,
            description,
            observer,
            expected,
            steps: 0,
            tally: Record::default(),
        }
    }

    /// Begins the next round, and gives the number of its runs.
    pub fn next_round(&mut self) -> Result<usize> {
        self.series.next_round(self.tally.runs)
    }

    /// Takes each of the `count` runs of this round from the archive or solves it, and hands its record to the series.
    pub fn solve_round(&mut self, count: usize, sharing: Sharing) -> Result<()> {
        self.expected = self.expected.max(self.tally.runs + count);
        match sharing {
            Sharing::Threads(threads) => self.side_by_side(count, threads),
            Sharing::Processes(all) => (0..count)
                .step_by(all.size)
                .try_for_each(|first| self.one_each(first..count.min(first + all.size), all)),
        }
    }

    fn run(&self, number: usize) -> Run<'r> {
        Run { setup: self.setup, discretization: self.discretization, job: self.series.job(number) }
    }

    fn recall(&self, number: usize) -> Option<Record> {
        self.archive()?.recall(|| self.run(number).key(), &|notice| self.notice(notice))
    }

    /// Archives a finished run, if runs are kept.
    fn keep(&self, number: usize, record: &Record) {
        let Some(archive) = self.archive() else { return };
        let run = self.run(number);
        let meaning = || {
            (
                Description::new(self.setup, self.discretization, &run.job.timing),
                self.series.legend(number, record),
            )
        };
        archive.keep(run.key(), record, meaning, &|notice| self.notice(notice));
    }

    fn add(&mut self, number: usize, record: Record) -> Result<()> {
        self.steps += record.steps;
        self.tally.count_in(&record);
        self.series.add(number, record, self.description)
    }

    /// Takes up to one run for each process of the `communicator`.
    fn one_each(&mut self, numbers: Range<usize>, communicator: Communicator) -> Result<()> {
        let stored: Vec<_> = numbers.clone().map(|number| self.recall(number)).collect();
        let is_mine = stored.get(communicator.rank).is_some_and(Option::is_none);
        // If they are stopped, none may end before all are saved or kept.
        let hold = self.observer.archive().and_then(Archive::hold);
        let mut own = is_mine.then(|| self.run(numbers.start + communicator.rank).solve(self));
        communicator.barrier();
        let mut fetch = |rank: usize| {
            let record =
                communicator.broadcast_outcome(rank, || own.take().expect("it was not stored"))?;
            self.keep(numbers.start + rank, &record);
            Ok(record)
        };
        let records =
            (0..).zip(stored).map(|(rank, record)| record.map_or_else(|| fetch(rank), Ok));
        let records = records.collect::<Result<Vec<_>>>()?;
        drop(hold);
        numbers.zip(records).try_for_each(|(number, record)| self.add(number, record))
    }

    /// Keeps so many `threads` busy with one of the `count` runs each. This thread alone speaks to the observer.
    fn side_by_side(&mut self, count: usize, threads: usize) -> Result<()> {
        let pools = (0..threads).map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
        let pools = pools
            .collect::<std::result::Result<Vec<_>, _>>()
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        let archive = self.observer.archive();
        let _hold = archive.and_then(Archive::hold);
        let is_cancelled = &AtomicBool::new(false);
        let (sender, news) = mpsc::channel();
        let outcome = std::thread::scope(|scope| {
            let outcome = self.attend(count, threads, &news, |pool, number, run| {
                let worker = Worker { news: sender.clone(), is_cancelled, archive };
                let threads = &pools[pool];
                scope.spawn(move || {
                    let outcome = threads.install(|| run.solve(&worker));
                    worker.report(News::Over(pool, number, Box::new(outcome)));
                });
            });
            is_cancelled.store(true, Relaxed);
            outcome
        });
        for news in news.try_iter() {
            match news {
                News::Notice(notice) => self.notice(notice),
                News::Over(_, number, outcome) => {
                    outcome.iter().for_each(|it| self.keep(number, it))
                }
                _ => {}
            }
        }
        outcome
    }

    /// Has `start` put each of the `count` runs on an idle one of the `pools`, and hands on their records in order.
    fn attend(
        &mut self,
        count: usize,
        pools: usize,
        news: &Receiver<News>,
        start: impl Fn(usize, usize, Run<'r>),
    ) -> Result<()> {
        let mut idle = Vec::from_iter(0..pools);
        let mut finished = BTreeMap::new();
        let mut waiting = 0..count;
        for next in 0..count {
            while !finished.contains_key(&next) {
                if let Some(&pool) = idle.last()
                    && let Some(number) = waiting.next()
                {
                    if let Some(record) = self.recall(number) {
                        finished.insert(number, record);
                    } else {
                        idle.pop();
                        start(pool, number, self.run(number));
                    }
                    continue;
                }
                match news.recv().expect("a sender is held by the caller") {
                    News::Progress(done, expected) => self.progress(done, expected)?,
                    News::Notice(notice) => self.notice(notice),
                    News::Panicked => return Ok(()),
                    News::Over(pool, number, outcome) => {
                        let record = (*outcome)?;
                        self.keep(number, &record);
                        finished.insert(number, record);
                        idle.push(pool);
                    }
                }
            }
            finished.remove(&next).map_or(Ok(()), |record| self.add(next, record))?;
        }
        Ok(())
    }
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

impl Observer for Runs<'_, '_> {
    fn progress(&self, done: usize, expected: usize) -> Result<()> {
        let (runs, steps) = (self.tally.runs, self.steps);
        let each = steps.checked_div(runs).unwrap_or(expected);
        self.observer
            .progress(steps + done, steps + each.max(done) + each * (self.expected - runs - 1))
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
