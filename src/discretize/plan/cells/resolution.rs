//! The sizes of the cells, when the user leaves them open.

use glam::DVec3;

use super::details::{CellChoice, Details, Zone, feature_rules};
use super::waves::{cell_for_waves, solid_parts, thickness, wave_shares};
use crate::discretize::axes::GridAxes;
use crate::geometry::{Bounds, middle};
use crate::material::Material;
use crate::scene::{Refinement, Resolution, Structure};
use crate::support::numerics::lists::highest;
use crate::support::units::C0;

/// The default number of cells in a free-space wavelength.
const CELLS_PER_WAVELENGTH: f64 = 20.0;

/// Cells at the rim of a thin dense layer are this many times finer than those within it.
const RIM_REFINEMENT: f64 = 3.0;

/// Those at a point dipole, which is shared among the edges around it, are this many times finer than the waves need.
const DIPOLE_REFINEMENT: f64 = 3.0;

/// The cells that are wanted.
pub(crate) struct CellSizes {
    /// Outside every zone.
    pub largest: DVec3,
    /// The first holds the whole object.
    pub zones: Vec<Zone>,
}

impl CellSizes {
    /// For a `structure` that is turned into the grid's `axes`.
    pub fn new(
        structure: &Structure,
        axes: GridAxes,
        details: &Details,
        frequencies: &[f64],
        object: Bounds,
    ) -> Self {
        let wavelength = C0 / highest(frequencies);
        let (largest, mut zones) = match given_cell(structure, frequencies) {
            Some(size) => (size, vec![Zone { bounds: object, size, choice: CellChoice::Given }]),
            None => {
                let size = DVec3::splat(wavelength / CELLS_PER_WAVELENGTH);
                let mut zones = vec![Zone {
                    bounds: object,
                    size,
                    choice: CellChoice::Waves(Material::vacuum()),
                }];
                zones.extend(dense_zones(structure, frequencies, size.x));
                zones.extend(details.zones(structure, axes, object));
                zones.extend(ground_zones(structure, object, frequencies));
                zones.extend(structure.dipoles.iter().map(|dipole| Zone {
                    bounds: Bounds::of_points([dipole.position]),
                    size: size / DIPOLE_REFINEMENT,
                    choice: CellChoice::Dipole,
                }));

                (size, zones)
            }
        };
        // A cell that only reaches into the bounds must be fine too.
        zones.extend(structure.refinements.iter().map(|&Refinement { ref shape, cell }| {
            let (Bounds { low, high }, size) = (shape.extent(), DVec3::from(cell));
            Zone {
                bounds: Bounds { low: low - size, high: high + size },
                size,
                choice: CellChoice::Refinement,
            }
        }));
        let coarsening = structure.grid.coarsening.unwrap_or(1.0);
        zones.iter_mut().for_each(|zone| zone.size *= coarsening);
        Self { largest: largest * coarsening, zones }
    }

    /// The zone of the smallest cells.
    pub fn finest(&self) -> &Zone {
        let cell = |zone: &Zone| zone.size.min_element();
        self.zones.iter().min_by(|a, b| cell(a).total_cmp(&cell(b))).expect("the object is a zone")
    }

    /// The one cell that suits every zone. It is a cube, unless the user has said otherwise.
    pub fn uniform(&self) -> DVec3 {
        let size = |zone: &Zone| match zone.choice {
            CellChoice::Given | CellChoice::Refinement => zone.size,
            _ => DVec3::splat(zone.size.min_element()),
        };
        self.zones.iter().map(size).fold(DVec3::INFINITY, DVec3::min)
    }
}

fn given_cell(structure: &Structure, frequencies: &[f64]) -> Option<DVec3> {
    match structure.grid.resolution {
        Resolution::Cell(cell) => Some(cell.into()),
        Resolution::CellsPerWavelength(count) => {
            Some(DVec3::splat(C0 / highest(frequencies) / count))
        }
        Resolution::Automatic => None,
    }
}

/// The given cell or that for waves in vacuum; and about the finest that an `object` of this size gets, as a unit to survey it in.
pub(crate) fn rough_cells(
    structure: &Structure,
    frequencies: &[f64],
    object: Bounds,
) -> (f64, f64) {
    let coarsening = structure.grid.coarsening.unwrap_or(1.0);
    if let Some(cell) = given_cell(structure, frequencies) {
        return (middle(cell) * coarsening, cell.min_element() * coarsening);
    }
    let size = C0 / highest(frequencies) / CELLS_PER_WAVELENGTH;
    (size, if structure.bodies.is_empty() { size } else { size.min(feature_rules(object)[0].1) })
}

/// The zones of the waves in the parts of each penetrable body, where those in vacuum need cells of `air`.
fn dense_zones(structure: &Structure, frequencies: &[f64], air: f64) -> Vec<Zone> {
    let (materials, numbers) =
        Material::distinct(structure.bodies.iter().map(|body| &body.material));
    let mut thickest = vec![0.0; materials.len()];
    for (body, &number) in structure.bodies.iter().zip(&numbers) {
        thickest[number] = thickness(body.extent()).max(thickest[number]);
    }
    let cell_in = |(material, size)| cell_for_waves(material, size, frequencies);
    let cells: Vec<f64> = materials.iter().zip(thickest).map(cell_in).collect();
    let bodies = structure.bodies.iter().zip(numbers).map(|(body, number)| (body, cells[number]));
    let mut zones = Vec::new();
    for (body, cell) in bodies.filter(|it| it.1 < air) {
        let zone =
            |bounds, size| Zone { bounds, size, choice: CellChoice::Waves(body.material.clone()) };
        for bounds in solid_parts(body) {
            let mut size = cell / wave_shares(&body.material, bounds, highest(frequencies));
            let (across, depth) = (bounds.size().min_position(), bounds.size().min_element());
            if structure.may_grade() && (0.75 * cell..4.0 * cell).contains(&depth) {
                size[across] = depth / (depth / cell - 0.25).ceil();
            }
            zones.push(zone(bounds, size));
            for axis in (0..3).filter(|&axis| axis != across) {
                let at_rim = (size[axis].min(air) / RIM_REFINEMENT).max(cell);
                let mut size = DVec3::INFINITY;
                size[axis] = at_rim;
                let corners = [bounds.low, bounds.high];
                zones.extend(corners.map(|corner| zone(Bounds::of_points([corner]), size)));
            }
        }
    }
    zones
}

/// The cells that the waves in each stratum need, out to the edge of the grid.
fn ground_zones(
    structure: &Structure,
    object: Bounds,
    frequencies: &[f64],
) -> impl Iterator<Item = Zone> {
    let path = structure.with_interfaces(object).size().length();
    let all = object.grown(1e3 * C0 / highest(frequencies));
    structure.strata().filter(|stratum| !stratum.material.is_pec()).map(move |stratum| {
        let cell = cell_for_waves(&stratum.material, path, frequencies);
        let size =
            if structure.buries_any() { DVec3::splat(cell) } else { DVec3::INFINITY.with_z(cell) };
        Zone {
            bounds: stratum.within(all),
            size,
            choice: CellChoice::Waves(stratum.material.clone()),
        }
    })
}
