//! The kernel: steps the fields of an [`Operator`] under an [`Excitation`]. It knows no scene and no plan.
//!
//! The unit of work is a row: all cells of one (i, j), along z. [`step`] says what happens to a row
//! in one step, and [`runtime::tiling`] in which order rows and steps are taken; neither knows the
//! other. H is stored multiplied by η0, so that E and H share every line of code.

mod boundary;
mod currents;
mod incident;
mod operator;
mod runtime;
mod sampler;

mod step;
mod update;

use std::io;
use std::sync::Arc;

use glam::DVec2;
use ndarray::Array2;

use crate::grid::Parity;
use crate::parallel::{Communicator, Shares};
use crate::support::error::Result;
use crate::support::state::{State, Tape};
use boundary::bloch::BlochWalls;
use boundary::cpml::{Cpml, Profile};
use runtime::machine;
use runtime::storage::Storage;
use runtime::tiling::Tiling;
use sampler::{FrameBuffer, Taps};
use step::Stepper;
use update::courant::Courant;

pub(crate) use boundary::border::{Border, Needs, WaveScales};
pub use boundary::kinds::Boundary;
pub(crate) use currents::Currents;
pub(crate) use incident::{Arrival, ENTRIES_PER_STEP, IncidentTable};
pub(crate) use operator::{Operator, Stepped};
pub(crate) use update::filling::Filling;

pub(crate) use sampler::Sampler;

/// The cell updates that a thread makes in about a quarter of a second.
const MOMENT: usize = 100_000_000;
/// The rounds of tiles that should follow each other through the cache. One alone is a quarter slower.
const FULL_SPEED: usize = 8;

/// What drives the fields of one run.
pub(crate) struct Excitation {
    /// A wave that is known everywhere. The grid then holds only what matter scatters from it.
    pub incident: Option<Arc<IncidentTable>>,
    pub currents: Currents,
    /// That of the field about each mirror plane of the sector.
    pub parity: Parity,
    /// If the field is complex: the phase by which it falls behind in one period along x and y.
    pub bloch_phases: Option<DVec2>,
}

/// The fields of one run, and all that is needed to advance them.
pub(crate) struct Solver<'a> {
    stepper: Stepper<'a>,
    taps: Vec<Taps>,
    /// The field, or its real and imaginary parts.
    parts: Vec<Storage>,
    bloch_walls: Option<BlochWalls>,
    tiling: Tiling,
    steps: usize,
}

impl State for Solver<'_> {
    /// All that changes, but for the count of steps, lies in the rows.
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        self.steps.carry(tape)?;
        self.parts.iter_mut().try_for_each(|part| part.carry(tape))
    }
}

impl<'a> Solver<'a> {
    pub fn new(
        operator: &'a Operator,
        excitation: &'a Excitation,
        scales: WaveScales,
        samplers: &[Sampler],
    ) -> Result<Self> {
        let Operator { grid, boundary, border, coefficients } = operator;
        let &Excitation { ref incident, ref currents, parity, bloch_phases } = excitation;
        let sector = operator.sector();
        let walls = boundary.walls(grid);
        let profile = |axis, place| Profile::new(grid, border, scales, axis, place);
        let stepper = Stepper {
            arch: machine::instruction_set(),
            courant: Courant::new(grid, profile, &walls, sector, parity),
            free_courant: Courant::unbounded(grid, sector),
            on_planes: sector.weights_on_planes(parity),
            cpml: Cpml::new(border, profile, sector),
            incident: incident.as_deref(),
            walls,
            coefficients,
            currents,
        };
        let [nx, ny, _] = sector.shape();
        let storage = |_| {
            Storage::new(
                coefficients.subdomain.held.clone(),
                [nx, ny, stepper.cpml.row_length],
                |i, j| stepper.state_len([i, j]),
            )
        };
        let parts: Vec<Storage> =
            (0..1 + usize::from(bloch_phases.is_some())).map(storage).collect::<Result<_>>()?;
        let taps = samplers
            .iter()
            .map(|sampler| Taps::new(sampler, sector, parity, &coefficients.subdomain))
            .collect();
        Ok(Self {
            tiling: Tiling::for_machine(ny, parts[0].row_bytes()),
            stepper,
            taps,
            parts,
            bloch_walls: border
                .wrap
                .map(|wrap| BlochWalls::new(wrap, sector, bloch_phases.unwrap_or_default())),
            steps: 0,
        })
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

    /// Takes `count` more steps, and returns this process's share of the frames that fell due: by sampler, and then by part of the field.
    pub fn advance(&mut self, count: usize) -> Vec<Vec<Array2<f32>>> {
        let steps = self.steps..self.steps + count;
        let of_part =
            |_| self.taps.iter().map(|taps| FrameBuffer::new(taps, steps.clone())).collect();
        let buffers: Vec<Vec<FrameBuffer>> = (0..self.parts.len()).map(of_part).collect();
        let subdomain = &self.stepper.coefficients.subdomain;
        let depth = self.bloch_walls.as_ref().map_or(subdomain.depth, |walls| walls.depth);
        while self.steps < steps.end {
            let next = steps.end.min((self.steps / depth + 1).saturating_mul(depth));
            for (part, (storage, buffers)) in self.parts.iter_mut().zip(&buffers).enumerate() {
                storage.advance(self.tiling, self.steps..next, |strip| {
                    self.stepper.step(part, strip, buffers)
                });
            }
            self.steps = next;
            match &self.bloch_walls {
                _ if !next.is_multiple_of(depth) => {}
                Some(walls) => walls.renew(&mut self.parts),
                None => subdomain.exchange(&mut self.parts[0]),
            }
        }
        let mut sampled = vec![Vec::new(); self.taps.len()];
        for (sampler, buffer) in
            buffers.into_iter().flat_map(|of_part| of_part.into_iter().enumerate())
        {
            sampled[sampler].push(buffer.into_frames());
        }
        sampled
    }
}

#[cfg(test)]
mod tests;
