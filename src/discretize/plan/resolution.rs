//! The size of a cell, and the frequencies, when the user leaves them open.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::geometry::{Bounds, Shape};
use crate::material::Material;
use crate::scene::{BAND_POINTS, Body, Resolution, Scene};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::C0;

/// The default number of cells in a free-space wavelength.
const CELLS_PER_WAVELENGTH: f64 = 20.0;
/// The limits on the default number of cells in a wavelength inside a material.
const CELLS_PER_INNER_WAVELENGTH: (f64, f64) = (12.0, 40.0);
/// The phase, in radians, that a wave may lose to the grid on one pass through a body.
const PHASE_ERROR: f64 = 0.025;
/// A lossy body of higher index than this reflects so nearly like metal that its skin depth need
/// not be resolved any further.
const OPAQUE_INDEX: f64 = 10.0;
/// The default number of cells across the smallest part of the object.
const CELLS_PER_PART: f64 = 20.0;
/// Small parts refine the grid only until the object's bounds hold this many cells.
const DETAIL_BUDGET: f64 = 1e6;

/// The scene's frequencies. With none but a given cell, a band up to 10 cells per wavelength.
pub(crate) fn frequencies_of(scene: &Scene) -> Result<Vec<f64>> {
    match scene.grid.resolution {
        _ if !scene.frequencies.is_empty() => Ok(scene.frequencies.clone()),
        Resolution::Cell(cell) => {
            let highest = C0 / (10.0 * DVec3::from(cell).max_element());
            Ok((1..BAND_POINTS).map(|n| highest * n as f64 / (BAND_POINTS - 1) as f64).collect())
        }
        _ => Err(Error::new("the scene has no frequencies")
            .hint("say where results are wanted, as in frequencies(100*MHz, 3*GHz)")
            .about(Subject::Frequencies)),
    }
}

pub(super) fn highest(frequencies: &[f64]) -> f64 {
    frequencies.iter().copied().fold(0.0, f64::max)
}

/// The bounds of a shape. Those of a cell-level body are not known before the grid, and are empty.
pub(crate) fn extent(body: &Body) -> Bounds {
    body.shape().map_or(Bounds::EMPTY, Shape::extent)
}

/// The size of a cell along each axis.
pub(super) fn cell_of(scene: &Scene, frequencies: &[f64], object: Bounds) -> DVec3 {
    let wavelength = C0 / highest(frequencies);
    match scene.grid.resolution {
        Resolution::Cell(cell) => cell.into(),
        Resolution::CellsPerWavelength(count) => DVec3::splat(wavelength / count),
        Resolution::Automatic => {
            let (materials, numbers) =
                Material::distinct(scene.bodies.iter().map(|body| &body.material));
            let mut thickest = vec![0.0; materials.len()];
            for (body, number) in scene.bodies.iter().zip(numbers) {
                thickest[number] = thickness(extent(body)).max(thickest[number]);
            }
            let media = materials.iter().zip(thickest).filter(|(material, _)| material.scatters());
            let for_waves =
                media.map(|(material, size)| cell_for_waves(material, size, frequencies));
            let for_waves = for_waves.fold(wavelength / CELLS_PER_WAVELENGTH, f64::min);
            DVec3::splat(for_waves.min(cell_for_detail(scene, object)))
        }
    }
}

/// The cell that keeps the waves inside a body of this `size` accurate.
///
/// On the grid a wave falls behind by about (kΔ)²/40 of the phase that it travels, so the farther
/// it gets before it is absorbed, the finer the cell must be.
fn cell_for_waves(material: &Material, size: f64, frequencies: &[f64]) -> f64 {
    let cell_at = |&frequency: &f64| {
        let index = material.index(frequency)?;
        let k = TAU * frequency / C0;
        let phase = k * index.re * size.min(1.0 / (k * index.im.abs()));
        let (fewest, most) = CELLS_PER_INNER_WAVELENGTH;
        let count = (TAU * (phase / (40.0 * PHASE_ERROR)).sqrt()).clamp(fewest, most);
        Some(C0 / (frequency * resolved_index(index) * count))
    };
    sparse(frequencies).filter_map(cell_at).fold(f64::INFINITY, f64::min)
}

/// By how much a material of this complex index shortens the lengths that the grid must resolve.
pub(crate) fn resolved_index(index: num_complex::Complex64) -> f64 {
    if index.im.abs() > 0.5 * index.re { index.norm().min(OPAQUE_INDEX) } else { index.norm() }
}

/// At most about 64 of the frequencies, the highest among them.
pub(crate) fn sparse(frequencies: &[f64]) -> impl Iterator<Item = &f64> {
    let top = frequencies.iter().max_by(|a, b| a.total_cmp(b));
    frequencies.iter().step_by(frequencies.len().div_ceil(64)).chain(top)
}

/// The cell that draws the smallest part well, as far as that is affordable.
fn cell_for_detail(scene: &Scene, object: Bounds) -> f64 {
    let parts = scene.bodies.iter().filter_map(Body::shape).flat_map(Shape::parts);
    let smallest = parts
        .map(|part| {
            part.rod.map_or(part.lengths[1], |_| part.lengths[1].max(part.lengths[2] / 3.0))
        })
        .fold(f64::INFINITY, f64::min);
    // Thin objects still pay for their border and their short time step.
    let size = object.size();
    let affordable = ((size + 0.1 * size.max_element()).element_product() / DETAIL_BUDGET).cbrt();
    (smallest / CELLS_PER_PART).max(affordable)
}

/// How far a wave travels in one pass through a body within `bounds`.
pub(super) fn thickness(bounds: Bounds) -> f64 {
    let size = bounds.size().max(DVec3::ZERO);
    middle(size).min(2.0 * size.min_element())
}

/// The middle one of three lengths: the width of a plate, the thickness of a rod.
fn middle(size: DVec3) -> f64 {
    let mut lengths = size.to_array();
    lengths.sort_by(f64::total_cmp);
    lengths[1]
}
