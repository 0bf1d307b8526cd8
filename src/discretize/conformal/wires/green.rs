//! The static potential of a point charge on a grid without end.
//!
//! It is the integral over time of the grid's heat kernel, which is a product of one factor for each axis:
//!
//! ```text
//! G(n) = ∫ Π exp(−x)·Iₙ(x) dt / (Δx·Δy·Δz),    x = 2t/Δ².
//! ```

use std::f64::consts::TAU;

use glam::{DVec3, IVec3};

/// The samples of the logarithm of time: the first, in squares of the shortest edge; their spacing; and their number.
const TIMES: (f64, f64, usize) = (1e-5, 0.5, 64);
/// The most cells apart that it knows.
const FARTHEST: usize = 48;
/// Beyond this x the kernel is a Gaussian.
const SPREAD: f64 = 300.0;

pub(super) struct LatticeGreen {
    pub cell: DVec3,
    /// By time: its weight, and the kernel of each axis by distance.
    samples: Vec<(f64, [[f64; FARTHEST + 1]; 3])>,
}

impl LatticeGreen {
    pub fn new(cell: DVec3) -> Self {
        let sample = |n: usize| {
            let time = TIMES.0 * cell.min_element().powi(2) * (TIMES.1 * n as f64).exp();
            (
                TIMES.1 * time / cell.element_product(),
                cell.to_array().map(|size| kernel(2.0 * time / (size * size))),
            )
        };
        Self { cell, samples: (0..TIMES.2).map(sample).collect() }
    }

    /// At this `offset` in cells, which is truly `distance` away where cells are graded. Far out it is 1/(4π·distance).
    pub fn at(&self, offset: IVec3, distance: f64) -> f64 {
        let offset = offset.abs().min(IVec3::splat(FARTHEST as i32));
        let product = |kernels: &[[f64; FARTHEST + 1]; 3]| {
            (0..3).map(|axis| kernels[axis][offset[axis] as usize]).product::<f64>()
        };
        let potential: f64 =
            self.samples.iter().map(|(weight, kernels)| weight * product(kernels)).sum();
        if offset == IVec3::ZERO {
            potential
        } else {
            potential * (offset.as_dvec3() * self.cell).length() / distance
        }
    }
}

/// exp(−x)·Iₙ(x) by n. The ratios of neighbours come from Miller's recurrence, and all sum to 1.
fn kernel(x: f64) -> [f64; FARTHEST + 1] {
    if x > SPREAD {
        return std::array::from_fn(|n| {
            (-((n * n) as f64) / (2.0 * x)).exp() / (TAU * x).sqrt() * (1.0 + 0.125 / x)
        });
    }
    let mut values = vec![0.0; FARTHEST + 2 + (6.0 * x.sqrt()) as usize];
    (1..values.len() - 1)
        .rev()
        .for_each(|n| values[n] = 1.0 / (2.0 * n as f64 / x + values[n + 1]));
    values[0] = 1.0;
    (1..values.len()).for_each(|n| values[n] *= values[n - 1]);
    let whole = 2.0 * values.iter().sum::<f64>() - 1.0;
    std::array::from_fn(|n| values[n] / whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_watsons_value_at_the_charge_and_coulombs_far_from_it() {
        assert!((LatticeGreen::new(DVec3::ONE).at(IVec3::ZERO, 0.0) - 0.252_731).abs() < 1e-4);
        let (cell, offset) = (DVec3::new(1.0, 2.0, 0.5), IVec3::new(20, -9, 30));
        let distance = (offset.as_dvec3() * cell).length();
        assert!(
            (2.0 * TAU * distance * LatticeGreen::new(cell).at(offset, distance) - 1.0).abs()
                < 0.01
        );
    }
}
