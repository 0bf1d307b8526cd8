//! What drives a run.

use glam::{DVec2, DVec3, IVec2};
use ndarray::Array2;
use num_complex::Complex64;

use super::incident::Incident;
use super::runtime::fields::FIELDS;
use super::runtime::lanes::{Vector, WIDTH};
use super::runtime::storage::Strip;
use crate::discretize::{Floquet, Plan, Terminal};
use crate::grid::{Component, Parity, Sector, Value};
use crate::material::Field;
use crate::scene::Polarization;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The grid holds what matter scatters from it.
    Wave(&'a Incident<'a>),
    /// The grid holds the total field.
    Sheet(&'a SheetCurrent),
    /// So it does for these.
    Currents(&'a Currents),
}

/// A current just outside the lit port of a periodic cell. It sends a wave of about 1 V/m to both sides.
pub(crate) struct SheetCurrent {
    /// By how much it falls behind in a period along x and y.
    pub phases: DVec2,
    pub parity: Parity,
    /// The cell of each row that it flows in.
    cell: usize,
    /// Its real part, and its imaginary one unless that is 0; by row: what a pulse of 1 adds to Ex and Ey.
    parts: Vec<Array2<[f32; 2]>>,
    /// By step.
    pulse: Vec<f32>,
}

impl SheetCurrent {
    /// The wave has its true direction at the highest frequency of the `plan`.
    pub fn new(plan: &Plan, sector: Sector, floquet: &Floquet, polarization: Polarization) -> Self {
        let (Plan { grid, pulse, .. }, port) = (plan, &floquet.ports[0]);
        let (cell, wavevector) = (
            port.cells[0].wrapping_add_signed(port.outward as isize),
            floquet.wavevector(IVec2::ZERO, plan.highest_frequency()),
        );
        let ([from, theta, phi], [e_theta, e_phi]) = (floquet.from.basis(), polarization.jones());
        // The current is twice the tangential H of its wave, turned by a right angle.
        let strength = |axis: usize| {
            2.0 * grid.courant(2, cell as f64)
                * (e_theta * theta[axis] / from.z.abs() + e_phi * phi[axis] * from.z.abs())
        };
        let (first, [nx, ny, _]) = (sector.first(), sector.shape());
        let amplitudes = Array2::from_shape_fn((nx, ny), |(i, j)| {
            [0, 1].map(|axis| {
                let (component, index) =
                    (Component { field: Field::E, axis }, [first[0] + i, first[1] + j, cell]);
                let phase = wavevector.dot(grid.position(component.place(index)).truncate());
                if sector.holds(component.half_node(index)) {
                    strength(axis) * Complex64::cis(-phase)
                } else {
                    Complex64::ZERO
                }
            })
        });
        let part =
            |of: fn(Complex64) -> f64| amplitudes.mapv(|both| both.map(|value| of(value) as f32));
        let is_complex = !floquet.is_normal() || polarization.is_circular();
        Self {
            parity: Parity::of(DVec3::new(strength(0).norm(), strength(1).norm(), 0.0).normalize()),
            phases: wavevector * grid.bounds(&plan.space).size().truncate(),
            parts: [part(|it| it.re)]
                .into_iter()
                .chain(is_complex.then(|| part(|it| it.im)))
                .collect(),
            pulse: (0..(pulse.duration / grid.dt) as usize + 1)
                .map(|step| pulse.at(pulse.start + step as f64 * grid.dt) as f32)
                .collect(),
            cell,
        }
    }

    /// The grids that it needs.
    pub fn parts(&self) -> usize {
        self.parts.len()
    }

    /// Adds its `part` to the E of a strip that has taken its step.
    pub(super) fn drive(&self, part: usize, strip: &mut Strip) {
        let (i, Some(&pulse)) = (strip.i, self.pulse.get(strip.step)) else { return };
        for j in strip.rows() {
            let vectors = &mut strip.open(j).0[self.cell / WIDTH * FIELDS..];
            for (vector, amplitude) in vectors.iter_mut().zip(self.parts[part][[i, j]]) {
                vector.0[self.cell % WIDTH] += pulse * amplitude;
            }
        }
    }
}

/// The currents that a port or some dipoles impress on a few values.
pub(crate) struct Currents {
    pub parity: Parity,
    /// Each with its row, the vector and the lane in that, and what a pulse of 1 adds there.
    values: Vec<([usize; 2], [usize; 2], f32)>,
    /// By step: the pulse as the updates of E and of H meet it.
    pulse: Vec<[f32; 2]>,
}

impl Currents {
    /// `impressed` is what a pulse of 1 adds to each value. Step 0 starts as the pulse does.
    pub fn new(plan: &Plan, sector: Sector, impressed: &[(Value, f64)]) -> Self {
        let (Plan { grid, pulse, .. }, first) = (plan, sector.first());
        let held = impressed
            .iter()
            .filter(|((component, index), _)| sector.holds(component.half_node(*index)));
        let placed = |&((component, index), amount): &(Value, f64)| {
            let [i, j, k] = [0, 1, 2].map(|axis| index[axis] - first[axis]);
            ([i, j], [k / WIDTH * FIELDS + component.number(), k % WIDTH], amount as f32)
        };
        let at_step = |step: usize| {
            [0.5, 0.0].map(|more| pulse.at(pulse.start + (step as f64 + more) * grid.dt) as f32)
        };
        Self {
            parity: Parity(
                Terminal::parities(impressed, plan.mirror_planes())
                    .map(|parity| parity.unwrap_or(1.0)),
            ),
            values: held.map(placed).collect(),
            pulse: (0..(pulse.duration / grid.dt) as usize + 1).map(at_step).collect(),
        }
    }

    /// Whether any flows in plane `i` during step number `step`.
    pub(super) fn drives(&self, i: usize, step: usize) -> bool {
        step < self.pulse.len() && self.values.iter().any(|value| value.0[0] == i)
    }

    /// Adds them to the flux of `field` in one `row`.
    pub(super) fn drive(&self, field: usize, row: [usize; 2], step: usize, vectors: &mut [Vector]) {
        let Some(pulse) = self.pulse.get(step) else { return };
        for &(_, [vector, lane], amount) in
            self.values.iter().filter(|value| value.0 == row && value.1[0] % FIELDS / 3 == field)
        {
            vectors[vector].0[lane] += pulse[field] * amount;
        }
    }
}
