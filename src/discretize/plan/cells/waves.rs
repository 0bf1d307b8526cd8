//! The cells that waves need inside matter.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::discretize::plan::timing::dispersion::tuned_frequency;
use crate::geometry::{Bounds, Shape, middle};
use crate::grid::Grid;
use crate::material::{Field, Material};
use crate::scene::{Body, Stratum, Structure};
use crate::support::numerics::lists::{highest, sparse};
use crate::support::units::C0;

/// The limits on the default number of cells in a wavelength inside a material.
const CELLS_PER_INNER_WAVELENGTH: (f64, f64) = (12.0, 40.0);
/// The phase, in radians, that a wave may lose to the grid on one pass through a body.
const PHASE_ERROR: f64 = 0.02;
/// The share of its dispersion that the grid keeps at the frequency that it is tuned to: the anisotropy.
const ANISOTROPY: f64 = 0.25;
/// A lossy body of higher index than this reflects so nearly like metal that its skin depth need
/// not be resolved any further.
const OPAQUE_INDEX: f64 = 10.0;

/// The cell that keeps the waves inside a body of this `size` accurate.
///
/// On the plain grid a wave falls behind by about (kΔ)²/40 of the phase that it travels, and a share of
/// that is not compensated. So the farther it gets before it is absorbed, the finer the cell must be.
pub(crate) fn cell_for_waves(material: &Material, size: f64, frequencies: &[f64]) -> f64 {
    let left = ANISOTROPY + 1.0 - (tuned_frequency(frequencies) / highest(frequencies)).powi(2);
    let cell_at = |&frequency: &f64| {
        let index = material.index(frequency)?;
        let k = TAU * frequency / C0;
        let phase = k * index.re * size.min(1.0 / (k * index.im.abs()));
        let (fewest, most) = CELLS_PER_INNER_WAVELENGTH;
        let count = (TAU * (left * phase / (40.0 * PHASE_ERROR)).sqrt()).clamp(fewest, most);
        Some(C0 / (frequency * resolved_index(index) * count))
    };
    sparse(frequencies).filter_map(cell_at).fold(f64::INFINITY, f64::min)
}

/// By how much a material of this complex index shortens the lengths that the grid must resolve.
pub(crate) fn resolved_index(index: num_complex::Complex64) -> f64 {
    if index.im.abs() > 0.5 * index.re { index.norm().min(OPAQUE_INDEX) } else { index.norm() }
}

/// How far a wave travels in one pass through a body within `bounds`.
pub(crate) fn thickness(bounds: Bounds) -> f64 {
    let size = bounds.size().max(DVec3::ZERO);
    middle(size).min(2.0 * size.min_element())
}

/// The bounds of each part that a body's matter lies in.
pub(crate) fn solid_parts(body: &Body) -> impl Iterator<Item = Bounds> {
    let parts = body.shape().into_iter().flat_map(Shape::parts).filter(|part| !part.is_cutter);
    parts.map(|part| part.bounds.intersection(body.extent())).filter(|bounds| !bounds.is_empty())
}

/// The share of a material's wavenumber that the field has along each axis of a part within `bounds`.
///
/// Along a layer of the thickness t it is that of a guided wave, whose index is at most about
/// √(1 + (k·t·(εμ − 1)/m)²), even on metal. There m is the smaller of |ε| and |μ|.
pub(crate) fn wave_shares(material: &Material, bounds: Bounds, frequency: f64) -> DVec3 {
    let (across, depth) = (bounds.size().min_position(), bounds.size().min_element());
    let Some(index) = material.index(frequency).filter(|_| material.is_isotropic()) else {
        return DVec3::ONE;
    };
    let responses = Field::BOTH.into_iter().filter_map(|field| material.response(field, 0));
    let least = responses.map(|response| response.at(frequency).norm()).fold(f64::MAX, f64::min);
    let guided = 1.0f64.hypot(TAU * frequency / C0 * depth * (index * index - 1.0).norm() / least);
    // A part that is no wider than a few times its thickness is no layer.
    let along = |side: f64| (guided / resolved_index(index)).max(3.0 * depth / side).min(1.0);
    DVec3::from([0, 1, 2].map(|axis| if axis == across { 1.0 } else { along(bounds.size()[axis]) }))
}

/// The share of a stratum's wavenumber that the field has along each axis. What comes from the air varies
/// sideways only as it does there.
fn stratum_shares(structure: &Structure, stratum: &Stratum, frequency: f64) -> DVec3 {
    match stratum.material.index(frequency) {
        Some(index) if !structure.buries_any() => {
            DVec3::splat(resolved_index(index).max(1.0).recip()).with_z(1.0)
        }
        _ => DVec3::ONE,
    }
}

/// By material: the largest cell that its waves meet, times their share of the wavenumber along each axis.
pub(crate) fn material_cells(
    structure: &Structure,
    grid: &Grid,
    numbers: &[usize],
    frequency: f64,
) -> Vec<DVec3> {
    let count = numbers.iter().max().map_or(0, |last| last + 1);
    if !grid.is_graded() {
        return vec![grid.finest(); count];
    }
    let mut cells = vec![DVec3::splat(grid.finest().min_element()); count];
    for (body, &number) in structure.bodies.iter().zip(numbers).filter(|it| !it.0.material.is_pec())
    {
        for part in solid_parts(body) {
            cells[number] = cells[number]
                .max(grid.coarsest_in(part) * wave_shares(&body.material, part, frequency));
        }
    }
    let all = grid.bounds(&grid.whole());
    for (stratum, &number) in structure.strata().zip(&numbers[structure.bodies.len()..]) {
        let shares = stratum_shares(structure, stratum, frequency);
        cells[number] = cells[number].max(grid.coarsest_in(stratum.within(all)) * shares);
    }
    cells
}
