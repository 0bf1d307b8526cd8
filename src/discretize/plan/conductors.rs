//! Materials that the grid represents by something simpler than they are.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use crate::geometry::{Line, Rod, Shape};
use crate::material::Material;
use crate::scene::{Body, Resolution, Stratum, Structure, Surfaces};
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::lists::{highest, lowest, sparse};
use crate::support::units::{C0, ETA0};

/// A surface whose impedance is under this share of that of free space is taken as a perfect
/// conductor. Its skin depth is far below any cell, and its echo differs by under 0.2 dB.
const GOOD_CONDUCTOR: f64 = 0.015;
/// The same for a ground. A wave that grazes it feels its impedance over cos θ.
const GOOD_GROUND: f64 = 0.001;

/// The scene with its good conductors made perfect, so that they cut cells.
pub(super) fn idealized(structure: &Structure, frequencies: &[f64]) -> Result<Structure> {
    let is_uneven =
        matches!(structure.grid.resolution, Resolution::Cell([x, y, z]) if x != y || y != z);
    let can_hold_sheets = !is_uneven || structure.grid.surfaces == Surfaces::Conformal;
    let mut structure = structure.clone();
    for (number, body) in structure.bodies.iter_mut().enumerate() {
        if body.material.sheet_resistance().is_some() {
            check_sheet(body, can_hold_sheets)
                .map_err(|error| error.about(Subject::Body(number)))?;
        }
        if !body.material.is_pec() && is_good_conductor(body, frequencies) {
            body.material = made_perfect(&body.material);
        }
    }
    let buried_size = structure.buries_any().then(|| structure.extent().size().max_element());
    if let Some(Stratum { material, .. }) =
        structure.domain.ground_mut().and_then(|ground| ground.strata.last_mut())
        && impedance_is_under(GOOD_GROUND, material, frequencies)
        && buried_size
            .is_none_or(|size| skin_depth(material, lowest(frequencies)) < GOOD_CONDUCTOR * size)
    {
        *material = made_perfect(material);
    }
    Ok(structure)
}

fn made_perfect(material: &Material) -> Material {
    Material::pec().named(&format!("{}, as a perfect conductor", material.label()))
}

/// The `limit` is a share of the impedance of free space.
fn impedance_is_under(limit: f64, material: &Material, frequencies: &[f64]) -> bool {
    sparse(frequencies).all(|&frequency| {
        material.conductor_impedance(frequency).is_some_and(|(impedance, _)| impedance < limit)
    })
}

fn skin_depth(material: &Material, frequency: f64) -> f64 {
    material.index(frequency).map_or(0.0, |index| C0 / (TAU * frequency * index.im.abs()))
}

fn check_sheet(body: &Body, can_hold_sheets: bool) -> Result<()> {
    match body.shape() {
        None => Err(Error::new("a resistive sheet cannot be built from cells").hint("use add(plate(corner, opposite), resistive(ohms))")),
        _ if !can_hold_sheets => Err(Error::new("on a staircase, a resistive sheet needs cubic cells").hint("use conformal surfaces")),
        Some(shape) if shape.is_sheet() && shape.parts().iter().all(|part| !part.is_stretched || !part.is_sheet) => Ok(()),
        Some(shape) if shape.is_sheet() => Err(Error::new("a resistive sheet cannot be scaled unevenly").hint("build it at its final size")),
        _ => Err(Error::new("a resistance per square belongs on a sheet: a plate, a disk, a polygon or an open mesh")
            .hint("give a solid a conductivity instead, as in material(#{ sigma: 10 })")),
    }
}

fn is_good_conductor(body: &Body, frequencies: &[f64]) -> bool {
    if let Some(resistance) = body.material.sheet_resistance() {
        return resistance < GOOD_CONDUCTOR * ETA0 / 2.0;
    }
    if !impedance_is_under(GOOD_CONDUCTOR, &body.material, frequencies) {
        return false;
    }
    let Some(shape) = body.shape().filter(|shape| !shape.is_sheet()) else { return true };
    let parts = shape.parts();
    let Some((impedance, conductivity)) = body.material.conductor_impedance(highest(frequencies))
    else {
        return false;
    };
    let solids =
        parts.iter().filter(|part| !part.is_sheet && !part.is_cutter && part.rod.is_none());
    let thickness = solids.map(|part| part.lengths[0]).fold(typical_thickness(shape), f64::min);
    let wire_resistance = |rod: Rod| {
        rod.length() / (PI * rod.radius) * (0.5 * impedance).max(1.0 / (conductivity * rod.radius))
    };
    let depth = skin_depth(&body.material, lowest(frequencies));

    // A film or a wire may have too much resistance, and at low frequencies H may soak through.
    conductivity * thickness > 2.0 / GOOD_CONDUCTOR
        && parts
            .iter()
            .filter_map(|part| part.rod)
            .all(|rod| wire_resistance(rod) < 2.0 * GOOD_CONDUCTOR)
        && thickness.min(depth) * shape.extent().size().max_element()
            > depth * depth / GOOD_CONDUCTOR
}

/// The median length of solid along lines that cross the shape in many directions.
fn typical_thickness(shape: &Shape) -> f64 {
    let bounds = shape.extent();
    let spread = |n: u32, steps: DVec3| (f64::from(n) * steps).fract() - 0.5;
    let lines = (1..=64).map(|n| Line {
        origin: bounds.center()
            + 0.7 * bounds.size() * spread(n, DVec3::new(0.8192, 0.6710, 0.5497)),
        direction: spread(n, DVec3::new(0.4142, 0.7321, 0.2361)).normalize(),
        sheet_reach: 0.0,
        wire_radius: 0.0,
    });
    let spans = lines
        .flat_map(|line| shape.spans(&line).iter().map(|(from, to)| to - from).collect::<Vec<_>>());
    let mut lengths: Vec<f64> =
        spans.filter(|&length| length > 1e-12 * bounds.size().max_element()).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(f64::INFINITY)
}
