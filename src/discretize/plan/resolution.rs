//! The size of a cell, and the frequencies, when the user leaves them open.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::discretize::survey::{Feature, Survey, narrow_features};
use crate::geometry::Bounds;
use crate::material::Material;
use crate::scene::{BAND_POINTS, Resolution, Scene};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::{C0, to_digits};

/// The default number of cells in a free-space wavelength.
const CELLS_PER_WAVELENGTH: f64 = 20.0;
/// The limits on the default number of cells in a wavelength inside a material.
const CELLS_PER_INNER_WAVELENGTH: (f64, f64) = (12.0, 40.0);
/// The phase, in radians, that a wave may lose to the grid on one pass through a body.
const PHASE_ERROR: f64 = 0.025;
/// A lossy body of higher index than this reflects so nearly like metal that its skin depth need
/// not be resolved any further.
const OPAQUE_INDEX: f64 = 10.0;
/// The cells across the narrowest feature, each with the most cells that the object's bounds may
/// hold for the sake of that: many where they come cheaply, and a few at almost any price.
const CELLS_PER_FEATURE: [(f64, f64); 2] = [(20.0, 2e4), (4.0, 1e6)];

/// What chose the size of the cell.
#[derive(Clone, Debug)]
pub(crate) enum CellChoice {
    Given,
    /// The waves in this material.
    Waves(Material),
    Feature(Feature),
    /// A wire of this length.
    Wire(f64),
    /// The size of the whole object.
    Object,
}

/// The size of a cell, what chose it, and the features that it was chosen in view of.
pub(super) struct Cell {
    pub size: DVec3,
    pub choice: CellChoice,
    pub features: Vec<Feature>,
}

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

pub(super) fn cell_of(scene: &Scene, frequencies: &[f64], object: Bounds) -> Cell {
    let size = match scene.grid.resolution {
        Resolution::Cell(cell) => cell.into(),
        Resolution::CellsPerWavelength(count) => DVec3::splat(C0 / highest(frequencies) / count),
        Resolution::Automatic => return automatic(scene, frequencies, object),
    };
    let features = narrow_features(&Survey::new(scene, size.min_element()), middle(size));
    Cell { size, choice: CellChoice::Given, features }
}

fn automatic(scene: &Scene, frequencies: &[f64], object: Bounds) -> Cell {
    let (materials, numbers) = Material::distinct(scene.bodies.iter().map(|body| &body.material));
    let mut thickest = vec![0.0; materials.len()];
    for (body, number) in scene.bodies.iter().zip(numbers) {
        thickest[number] = thickness(body.extent()).max(thickest[number]);
    }
    let (mut size, mut choice) =
        (C0 / highest(frequencies) / CELLS_PER_WAVELENGTH, CellChoice::Waves(Material::vacuum()));
    for (material, thickness) in materials.into_iter().zip(thickest).filter(|it| it.0.scatters()) {
        let cell = cell_for_waves(&material, thickness, frequencies);
        if cell < size {
            (size, choice) = (cell, CellChoice::Waves(material));
        }
    }
    // Thin objects still pay for their border and their short time step.
    let volume = (object.size() + 0.1 * object.size().max_element()).element_product();
    let rules = CELLS_PER_FEATURE.map(|(count, budget)| (count, (volume / budget).cbrt()));
    let unit = size.min(rules[0].1);
    let limit = rules
        .iter()
        .filter(|rule| rule.1 < size)
        .fold(size, |limit, rule| limit.max(rule.0 * size));
    let survey = Survey::new(scene, unit);
    let features = narrow_features(&survey, limit);
    // Whatever is slender counts as a third of its length wide. A wire needs cells only along it.
    let whole = (middle(object.size()).max(object.size().max_element() / 3.0), CellChoice::Object);
    let wires = survey
        .wires()
        .map(|rod| rod.from.distance(rod.to))
        .map(|length| (length / 3.0, CellChoice::Wire(length)));
    let parts = features.first().map(|&feature| (feature.width, CellChoice::Feature(feature)));
    // Rounding gives the same shape the same cell, however it was built.
    for (width, reason) in [whole].into_iter().chain(wires).chain(parts) {
        for cell in rules.map(|(count, finest)| (to_digits(width) / count).max(finest)) {
            if cell < size {
                (size, choice) = (cell, reason.clone());
            }
        }
    }
    Cell { size: DVec3::splat(size), choice, features }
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

/// How far a wave travels in one pass through a body within `bounds`.
pub(super) fn thickness(bounds: Bounds) -> f64 {
    let size = bounds.size().max(DVec3::ZERO);
    middle(size).min(2.0 * size.min_element())
}

/// The middle one of three lengths: the width of a plate, the thickness of a rod.
pub(crate) fn middle(size: DVec3) -> f64 {
    let mut lengths = size.to_array();
    lengths.sort_by(f64::total_cmp);
    lengths[1]
}
