//! Compensates the grid's numerical dispersion.
//!
//! In a medium of index n, a wave that travels along the unit vector u is slow on the grid by the
//! share
//!
//! ```text
//! δ = k₀²·(n²·Σ uₐ⁴·Δₐ² − (cΔt)²)/24
//! ```
//!
//! (Taflove and Hagness, 2005, chapter 4). Over all directions, the best fit to uₐ⁴ by squares is
//! (30·uₐ² − 3)/35, whose mean is 1/5. So vacuum is made faster along each axis by its own δ, and
//! each material by what its index adds. What is left is the anisotropy, whose mean is zero.

use std::f64::consts::TAU;

use glam::DVec3;
use num_complex::Complex64;

use crate::grid::Speedup;
use crate::material::Material;
use crate::support::numerics::lists::{highest, lowest};
use crate::support::units::C0;

/// It never takes more than this share off a material's susceptibility.
const MOST_WEAKENING: f64 = 0.1;

/// The frequency f₀ at which the dispersion is cancelled. The phase error goes as f·(f² − f₀²),
/// and this makes its largest value over the band least.
pub(crate) fn tuned_frequency(frequencies: &[f64]) -> f64 {
    let top = highest(frequencies);
    let bottom = lowest(frequencies).max(top / 2.0);
    (top * top - top * bottom + bottom * bottom).sqrt()
}

/// For a grid whose cells are typically of this size.
pub(crate) fn vacuum_speedup(cell: DVec3, dt: f64, frequency: f64) -> Speedup {
    let rate = (TAU * frequency / C0).powi(2) / 24.0;
    let others = cell.length_squared() - cell * cell;
    Speedup { offset: -rate * (3.0 / 35.0 * others + (C0 * dt).powi(2)), slope: rate * 27.0 / 35.0 }
}

/// `material` as the grid must hold it in bulk: with n² lowered by the share 2·(δ(n) − δ(1)), which
/// is taken from the susceptibilities of ε and μ alike.
pub(crate) fn compensated(material: &Material, cell: DVec3, frequency: f64) -> Material {
    let at =
        |field, axis| material.response(field, axis).map_or(Complex64::ONE, |it| it.at(frequency));
    let lag = (TAU * frequency / C0).powi(2) * cell.length_squared() / 60.0;
    material.with_susceptibilities_scaled(|field, axis| {
        let own = at(field, axis);
        let other = (at(field.other(), (axis + 1) % 3) + at(field.other(), (axis + 2) % 3)) / 2.0;
        let square = own * other;
        let weakening = (lag * square * (square - 1.0) / (2.0 * square - own - other)).re;
        if weakening > 0.0 { 1.0 - weakening.min(MOST_WEAKENING) } else { 1.0 }
    })
}
