//! How long a wave takes to cross the object, which sets the pulse, the PML and the shortest run.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::discretize::plan::cells::waves::thickness;
use crate::geometry::Bounds;
use crate::material::Material;
use crate::scene::{Body, Drive, Stratum, Structure};
use crate::support::numerics::lists::{highest, lowest, sparse};
use crate::support::units::C0;

/// An echo that has lost this many nepers each way no longer counts.
const FADED: f64 = 3.0;
/// The PML around point dipoles is made for frequencies down to the highest over this.
const DIPOLE_BAND: f64 = 5.0;

/// For an `object` on cells of this size, whose bodies have these `extents`.
pub(crate) fn crossing(
    structure: &Structure,
    object: Bounds,
    extents: &[Bounds],
    cell: DVec3,
    frequencies: &[f64],
    drive: &Drive,
) -> f64 {
    let through = |(body, &bounds): (&Body, &Bounds)| {
        let propagation = propagation(&body.material, highest(frequencies))
            .filter(|propagation| propagation.reach > thickness(bounds));
        propagation.map_or(0.0, |propagation| propagation.slowness * thickness(bounds))
    };
    let reach = structure.with_interfaces(object);
    let time = reach.size().max(cell).length() / C0
        + structure.bodies.iter().zip(extents).map(through).fold(0.0, f64::max)
        + ground_delay(structure, reach, frequencies);
    // The PML absorbs only what is faster than a crossing, and all that a point dipole loses must reach it.
    let slowest = lowest(frequencies).max(highest(frequencies) / DIPOLE_BAND);
    if matches!(drive, Drive::Dipoles) { time.max(1.5 / (TAU * slowest)) } else { time }
}

/// How much longer than through vacuum a wave takes through the ground within `bounds`, as far as it is not absorbed.
pub(crate) fn ground_delay(structure: &Structure, bounds: Bounds, frequencies: &[f64]) -> f64 {
    let through = |stratum: &Stratum| {
        let size = stratum.within(bounds).size();
        let path = if structure.buries_any() { size.length() } else { size.z };
        let propagations = sparse(frequencies)
            .filter_map(|&frequency| propagation(&stratum.material, frequency))
            .filter(|_| size.z > 0.0);
        propagations
            .map(|propagation| propagation.slowness * path.min(propagation.reach))
            .fold(0.0, f64::max)
    };
    structure.strata().map(through).sum()
}

/// How a wave fares in a material.
struct Propagation {
    /// The seconds that it loses in a metre, beside one in vacuum.
    slowness: f64,
    /// How far it gets before it has faded.
    reach: f64,
}

fn propagation(material: &Material, frequency: f64) -> Option<Propagation> {
    let index = material.index(frequency)?;
    Some(Propagation {
        slowness: (index.re - 1.0) / C0,
        reach: FADED * C0 / (TAU * frequency * index.im.abs()),
    })
}
