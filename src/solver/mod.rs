//! Time stepping of the scattered field.
//!
//! The unit of work is a row: all cells of one (i, j), along z. [`step`] says what happens to a row
//! in one step, and [`runtime::tiling`] in which order rows and steps are taken; neither knows the
//! other. H is stored multiplied by η0, so that E and H share every line of code.

mod boundary;
mod incident;
mod runtime;
mod sampler;
mod source;
mod step;
mod update;

use ndarray::Array2;

use crate::discretize::Plan;
use crate::grid::Sector;
use crate::parallel::{Communicator, Shares};
use crate::support::error::Result;
use crate::support::state::state_struct;
use boundary::bloch::BlochWalls;
use boundary::cpml::{Cpml, Psi};
use boundary::mur::Mur;
use runtime::fields::FieldVectors;
use runtime::halo::Subdomain;
use runtime::machine;
use runtime::storage::Storage;
use runtime::tiling::Tiling;
use sampler::{FrameBuffer, Taps};
use step::Stepper;
use update::courant::Courant;

pub(crate) use incident::Incident;

pub(crate) use sampler::Sampler;
pub(crate) use source::{Currents, SheetCurrent, Source};
pub(crate) use update::coefficients::UpdateCoefficients;

/// The cell updates that a thread makes in about a quarter of a second.
const MOMENT: usize = 100_000_000;
/// The rounds of tiles that should follow each other through the cache. One alone is a quarter slower.
const FULL_SPEED: usize = 8;

/// The fields of one run, and all that is needed to advance them.
pub(crate) struct Solver<'a> {
    stepper: Stepper<'a>,
    taps: Vec<Taps>,
    /// The field, or its real and imaginary parts.
    parts: Vec<Storage>,
    walls: Option<BlochWalls>,
    tiling: Tiling,
    steps: usize,
}

state_struct!(Solver<'_> { steps, parts });

impl<'a> Solver<'a> {
    pub fn new(
        plan: &Plan,
        coefficients: &'a UpdateCoefficients,
        source: Source<'a>,
        samplers: &[Sampler],
    ) -> Result<Self> {
        let sector = coefficients.sector;
        let (parity, parts, walls) = match source {
            Source::Wave(incident) => (incident.parity, 1, None),
            Source::Currents(currents) => (currents.parity, 1, None),
            Source::Sheet(sheet) => (
                sheet.parity,
                sheet.parts(),
                plan.wrap().map(|wrap| BlochWalls::new(wrap, sector, sheet.phases)),
            ),
        };
        let stepper = Stepper {
            arch: machine::instruction_set(),
            courant: Courant::new(plan, sector, parity),
            free_courant: Courant::unbounded(plan, sector),
            on_planes: sector.weights_on_planes(parity),
            cpml: Cpml::new(plan, sector),
            mur: Mur::new(plan),
            coefficients,
            source,
        };
        let [nx, ny, _] = sector.shape();
        let storage = |_| {
            Storage::new(
                coefficients.subdomain.held.clone(),
                [nx, ny, stepper.cpml.row_length],
                |i, j| stepper.state_len([i, j]),
            )
        };
        let parts: Vec<Storage> = (0..parts).map(storage).collect::<Result<_>>()?;
        let taps = samplers
            .iter()
            .map(|sampler| Taps::new(sampler, sector, parity, &coefficients.subdomain))
            .collect();
        Ok(Self {
            tiling: Tiling::for_machine(ny, parts[0].row_bytes()),
            stepper,
            taps,
            parts,
            walls,
            steps: 0,
        })
    }

    /// The bytes that the fields and the absorbing layers of a `sector` will take in each process.
    pub fn memory(plan: &Plan, sector: Sector, communicator: Communicator) -> f64 {
        let ((fields, memories), planes) = (Cpml::counts(plan, sector), sector.shape()[0]);
        let share = Subdomain::new(communicator, planes).held.len() as f64 / planes as f64;
        share * (fields * size_of::<FieldVectors>() as f64 + memories * size_of::<Psi>() as f64)
            + if plan.unit_cell.is_some() { 0.0 } else { Incident::memory(plan) }
    }

    /// About how long one core takes over a step of this process's planes. The costs, in nanoseconds,
    /// were measured on a Zen 4.
    pub fn seconds_per_step(plan: &Plan, coefficients: &UpdateCoefficients) -> f64 {
        let ([nx, ny, _], (fields, memories)) =
            (coefficients.sector.shape(), Cpml::counts(plan, coefficients.sector));
        let (share, [buried, states, links]) =
            (coefficients.subdomain.held.len() as f64 / nx as f64, coefficients.counts());
        1e-9 * (share * (45.0 * (nx * ny) as f64 + 14.0 * fields + 7.0 * memories) - 14.0 * buried
            + 6.0 * states
            + 4.0 * links)
    }

    /// The number of steps taken so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// By sampler: which process takes which values of a frame.
    pub fn shares(&self) -> impl Iterator<Item = &Shares> {
        self.taps.iter().map(|taps| &taps.shares)
    }

    /// The processes that share the grid.
    pub fn communicator(&self) -> Communicator {
        self.stepper.coefficients.subdomain.communicator
    }

    /// The steps to take before looking up: a moment's worth, and enough for full speed unless someone `is_waiting`.
    pub fn stride(&self, is_waiting: bool) -> usize {
        let (communicator, depth) = (self.communicator(), self.tiling.steps);
        let cells = self.stepper.coefficients.sector.cell_count() * self.parts.len();
        let rounds = MOMENT * rayon::current_num_threads() * communicator.size / (cells * depth);
        communicator.agree((rounds.max(if is_waiting { 1 } else { FULL_SPEED }) * depth) as f64)
            as usize
    }

    /// Takes `count` more steps, and returns this process's share of the frames that fell due: by part of the field, and then by sampler.
    pub fn advance(&mut self, count: usize) -> Vec<Array2<f32>> {
        let steps = self.steps..self.steps + count;
        let of_part =
            |_| self.taps.iter().map(|taps| FrameBuffer::new(taps, steps.clone())).collect();
        let buffers: Vec<Vec<FrameBuffer>> = (0..self.parts.len()).map(of_part).collect();
        let subdomain = &self.stepper.coefficients.subdomain;
        let depth = self.walls.as_ref().map_or(subdomain.depth, |walls| walls.depth);
        while self.steps < steps.end {
            let next = steps.end.min((self.steps / depth + 1).saturating_mul(depth));
            for (part, (storage, buffers)) in self.parts.iter_mut().zip(&buffers).enumerate() {
                storage.advance(self.tiling, self.steps..next, |strip| {
                    self.stepper.step(part, strip, buffers)
                });
            }
            self.steps = next;
            match &self.walls {
                _ if !next.is_multiple_of(depth) => {}
                Some(walls) => walls.renew(&mut self.parts),
                None => subdomain.exchange(&mut self.parts[0]),
            }
        }
        buffers.into_iter().flatten().map(FrameBuffer::into_frames).collect()
    }
}

#[cfg(test)]
mod tests;
