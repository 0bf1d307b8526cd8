//! Backscatter over many directions, from as few runs as the object's size allows.
//!
//! The field scattered into a fixed direction is band-limited in the angle of incidence, to about
//! the order k·a for an object within the radius a. So a few incidences, each observing every
//! wanted direction, can be interpolated to all the rest.

use std::cell::Cell;
use std::f64::consts::TAU;

use glam::DVec3;
use ndarray::Array2;
use num_complex::Complex64;

use super::observer::Observer;
use super::options::Sweep;
use super::record::Record;
use super::setup::Setup;
use crate::analysis::{AngleNodes, Pattern};
use crate::discretize::Plan;
use crate::parallel::Communicator;
use crate::scene::{Direction, Polarization};
use crate::solver::UpdateCoefficients;
use crate::support::codec::Codec;
use crate::support::dft::phasor;
use crate::support::error::{Error, Result};
use crate::support::units::C0;

/// The runs that a sweep needs.
pub(super) struct SweepPlan<'a> {
    sweep: &'a Sweep,
    plan: &'a Plan,
    /// Along θ and along φ.
    nodes: [AngleNodes; 2],
    /// The linear polarizations that are solved, and of which the wanted ones are made.
    bases: Vec<Polarization>,
}

/// One run of a sweep.
pub(super) struct Job {
    nodes: [usize; 2],
    basis: usize,
}

impl<'a> SweepPlan<'a> {
    pub fn new(sweep: &'a Sweep, plan: &'a Plan) -> Self {
        let half = plan.object.size() / 2.0 * TAU * plan.highest_frequency() / C0;
        let widest = |angles: &[f64], part: &dyn Fn(f64) -> f64| {
            angles.iter().map(|angle| part(angle.to_radians())).fold(0.0, f64::max)
        };
        // The phase that the object spans in the plane of each turn.
        let in_cut =
            widest(&sweep.phis, &|phi| half.x * phi.cos().abs() + half.y * phi.sin().abs())
                .hypot(half.z);
        let along_theta = AngleNodes::new(&sweep.thetas, in_cut);
        let around =
            half.truncate().length() * widest(&along_theta.angles, &|theta| theta.sin().abs());
        let bases = match sweep.polarizations[..] {
            [only] if !only.is_circular() => vec![only],
            _ => vec![Polarization::Theta, Polarization::Phi],
        };
        Self { sweep, plan, nodes: [along_theta, AngleNodes::new(&sweep.phis, around)], bases }
    }

    pub fn jobs(&self) -> Vec<Job> {
        let shape = (self.nodes[0].angles.len(), self.nodes[1].angles.len(), self.bases.len());
        ndarray::indices(shape)
            .into_iter()
            .map(|(theta, phi, basis)| Job { nodes: [theta, phi], basis })
            .collect()
    }

    /// The wanted directions that `job` adds to: their numbers, with θ changing fastest, and
    /// weights.
    fn targets(&self, job: &Job) -> Vec<(usize, f64)> {
        let [thetas, phis] = [0, 1].map(|axis| self.nodes[axis].shares(job.nodes[axis]));
        let count = self.sweep.thetas.len();
        phis.iter()
            .flat_map(|phi| {
                thetas.iter().map(move |theta| (phi.0 * count + theta.0, phi.1 * theta.1))
            })
            .collect()
    }

    fn direction(&self, number: usize) -> Direction {
        let Sweep { thetas, phis, .. } = self.sweep;
        Direction { theta: thetas[number % thetas.len()], phi: phis[number / thetas.len()] }
    }

    /// The directions that `job` observes.
    pub fn observed(&self, job: &Job) -> Vec<Direction> {
        self.targets(job).iter().map(|target| self.direction(target.0)).collect()
    }

    fn incidence(&self, job: &Job) -> Direction {
        Direction {
            theta: self.nodes[0].angles[job.nodes[0]],
            phi: self.nodes[1].angles[job.nodes[1]],
        }
    }

    /// Solves every job, shared out among the processes. The record holds the steps, the runs and
    /// the residual of them all.
    pub fn solve(
        &self,
        coefficients: &UpdateCoefficients,
        communicator: Communicator,
        steps: Option<usize>,
        observer: &dyn Observer,
    ) -> Result<(Vec<Pattern>, Record)> {
        let (jobs, count) = (self.jobs(), self.sweep.thetas.len() * self.sweep.phis.len());
        let mut sums =
            vec![Array2::default((count, self.plan.frequencies.len())); self.bases.len()];
        let mut all = Record::default();
        let whole = WholeSweep { observer, runs: jobs.len(), finished: Cell::new((0, 0)) };
        for round in jobs.chunks(communicator.size) {
            for (job, record) in
                round.iter().zip(self.round(round, coefficients, communicator, steps, &whole)?)
            {
                self.add(job, &record.amplitudes, &mut sums[job.basis]);
                whole.finished.update(|(runs, steps)| (runs + 1, steps + record.steps));
                all.count_in(&record);
            }
        }
        let of_direction = |number| {
            self.sweep.polarizations.iter().map(move |&polarization| (number, polarization))
        };
        Ok((
            (0..count)
                .flat_map(of_direction)
                .map(|(number, polarization)| self.pattern(&sums, number, polarization))
                .collect(),
            all,
        ))
    }

    /// The records of up to one job for each process, from the archive or else solved side by side.
    fn round(
        &self,
        jobs: &[Job],
        coefficients: &UpdateCoefficients,
        communicator: Communicator,
        steps: Option<usize>,
        whole: &WholeSweep,
    ) -> Result<Vec<Record>> {
        let observer = whole.observer;
        let observed: Vec<_> = jobs.iter().map(|job| self.observed(job)).collect();
        let setups: Vec<_> = observed.iter().map(|it| Setup::new(self.plan, it, steps)).collect();
        let wave = |n: usize| (self.incidence(&jobs[n]), self.bases[jobs[n].basis]);
        let key = |n: usize| setups[n].key(coefficients, wave(n).0, wave(n).1);
        let stored: Vec<_> = (0..jobs.len()).map(|n| observer.recall(|| key(n))).collect();
        let mut own = stored.get(communicator.rank).is_some_and(Option::is_none).then(|| {
            let (from, polarization) = wave(communicator.rank);
            setups[communicator.rank]
                .solve(coefficients, from, polarization, whole)
                .map(|it| it.to_bytes())
        });
        let mut fetch = |rank: usize| {
            let bytes =
                communicator.broadcast_outcome(rank, || own.take().expect("it was not stored"))?;
            let record = Record::take(&mut &bytes[..])
                .ok_or_else(|| Error::new(format!("process {rank} sent a damaged run")))?;
            observer.keep(|| key(rank), &record);
            Ok(record)
        };
        (0..).zip(stored).map(|(rank, record)| record.map_or_else(|| fetch(rank), Ok)).collect()
    }

    /// Adds a job's share to the directions that it observed. The phase of the incident wave is
    /// referred to the object's centre meanwhile, where it varies least.
    fn add(
        &self,
        job: &Job,
        amplitudes: &Array2<[Complex64; 2]>,
        sums: &mut Array2<[Complex64; 2]>,
    ) {
        let towards = |direction: Direction| -> DVec3 { direction.basis()[0] };
        for ((number, weight), amplitudes) in self.targets(job).into_iter().zip(amplitudes.rows()) {
            let delay = (towards(self.incidence(job)) - towards(self.direction(number)))
                .dot(self.plan.object.center())
                / C0;
            for ((sum, parts), &frequency) in
                sums.row_mut(number).iter_mut().zip(amplitudes).zip(&self.plan.frequencies)
            {
                let factor = weight * phasor(frequency, delay);
                *sum = [0, 1].map(|n| sum[n] + factor * parts[n]);
            }
        }
    }

    fn pattern(
        &self,
        sums: &[Array2<[Complex64; 2]>],
        number: usize,
        polarization: Polarization,
    ) -> Pattern {
        let factors = if sums.len() == 1 { [Complex64::ONE; 2] } else { polarization.jones() };
        let part = |frequency, n: usize| {
            sums.iter().zip(factors).map(|(sum, factor)| factor * sum[[number, frequency]][n]).sum()
        };
        let amplitudes =
            Array2::from_shape_fn((1, self.plan.frequencies.len()), |(_, frequency)| {
                [0, 1].map(|n| part(frequency, n))
            });
        Pattern {
            incidence: self.direction(number),
            polarization,
            directions: vec![self.direction(number)],
            amplitudes,
        }
    }
}

/// Reports the progress of one run as that of the whole sweep. It has no archive, since all
/// processes must go to that together.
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

    fn warning(&self, message: &str) {
        self.observer.warning(message);
    }
}
