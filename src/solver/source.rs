//! What drives a run.

use glam::{DVec2, DVec3, IVec2};
use ndarray::Array2;
use num_complex::Complex64;

use super::incident::Incident;
use super::runtime::fields::FIELDS;
use super::runtime::lanes::WIDTH;
use super::runtime::storage::Strip;
use crate::discretize::{Component, Floquet, Parity, Plan, Sector};
use crate::material::Field;
use crate::scene::Polarization;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The grid holds what matter scatters from it.
    Wave(&'a Incident<'a>),
    /// The grid holds the total field.
    Sheet(&'a SheetCurrent),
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
