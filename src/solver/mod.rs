//! Time stepping of the scattered field.
//!
//! The unit of work is a row: all cells of one (i, j), along z. [`step`] says what happens to a row
//! in one step, and [`runtime::tiling`] in which order rows and steps are taken; neither knows the
//! other. H is stored multiplied by η0, so that E and H share every line of code.

mod boundary;
mod incident;
mod runtime;
mod sampler;
mod step;
mod update;

use ndarray::Array2;

pub(crate) use incident::Incident;
pub(crate) use runtime::halo::Subdomain;
pub(crate) use sampler::Sampler;
pub(crate) use update::coefficients::UpdateCoefficients;

use crate::discretize::Plan;
use crate::support::error::Result;
use boundary::cpml::Cpml;
use boundary::mur::Mur;
use runtime::machine;
use runtime::storage::Storage;
use runtime::tiling::Tiling;
use sampler::FrameBuffer;
use step::{StateLayout, Stepper};

/// The fields of one run, and all that is needed to advance them.
pub(crate) struct Solver<'a> {
    plan: &'a Plan,
    coefficients: &'a UpdateCoefficients,
    incident: &'a Incident,
    cpml: Cpml,
    mur: Option<Mur>,
    storage: Storage,
    tiling: Tiling,
    arch: pulp::Arch,
    steps: usize,
}

impl<'a> Solver<'a> {
    pub fn new(
        plan: &'a Plan,
        coefficients: &'a UpdateCoefficients,
        incident: &'a Incident,
    ) -> Result<Self> {
        let (cpml, mur) = (Cpml::new(plan), Mur::new(plan));
        let [nx, ny, _] = plan.grid.cells;
        let state_len =
            |i, j| StateLayout::new(&cpml, mur.as_ref(), coefficients.row(i, j), [i, j]).len();
        let storage = Storage::new(
            coefficients.subdomain.held.clone(),
            [nx, ny, cpml.row_length],
            state_len,
        )?;
        let tiling = Tiling::for_machine(ny, storage.row_bytes());
        Ok(Self {
            plan,
            coefficients,
            incident,
            cpml,
            mur,
            storage,
            tiling,
            arch: machine::instruction_set(),
            steps: 0,
        })
    }

    /// The bytes that the fields and the absorbing layers will take.
    pub fn memory(plan: &Plan, subdomain: &Subdomain) -> f64 {
        Cpml::bytes_with_fields(plan) * subdomain.held.len() as f64 / plan.grid.cells[0] as f64
    }

    /// The number of steps taken so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Takes `count` more steps, and returns for each sampler the frames that fell due.
    pub fn advance(&mut self, count: usize, samplers: &[&Sampler]) -> Vec<Array2<f32>> {
        let steps = self.steps..self.steps + count;
        let buffers: Vec<FrameBuffer> =
            samplers.iter().map(|sampler| FrameBuffer::new(sampler, steps.clone())).collect();
        let stepper = Stepper {
            arch: self.arch,
            courant: self.plan.grid.courant().as_vec3().to_array(),
            cpml: &self.cpml,
            mur: self.mur.as_ref(),
            coefficients: self.coefficients,
            incident: self.incident,
            buffers: &buffers,
        };
        let subdomain = &self.coefficients.subdomain;
        while self.steps < steps.end {
            let next =
                steps.end.min((self.steps / subdomain.depth + 1).saturating_mul(subdomain.depth));
            self.storage.advance(self.tiling, self.steps..next, |strip| stepper.step(strip));
            self.steps = next;
            if next.is_multiple_of(subdomain.depth) {
                subdomain.exchange(&mut self.storage);
            }
        }
        buffers.into_iter().map(|buffer| buffer.into_frames(subdomain.communicator)).collect()
    }
}

#[cfg(test)]
mod tests;
