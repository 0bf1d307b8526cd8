//! Makes room in the metal for ports and lumped loads.
//!
//! Each load is a stretch of wire with one open edge. Where it lies along a wire, that wire is the stretch. Elsewhere it brings
//! its own, and first cuts through any strip or thick rod that it lies in.

use std::f64::consts::PI;

use glam::{DMat3, DVec3};

use super::scan::Scanner;
use crate::geometry::{Bounds, Rod, Shape};
use crate::grid::{Grid, TOLERANCE};
use crate::scene::{Load, Region, Structure, Surfaces};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::point;

/// The radius of a load's own wire, as a share of its length, unless it carries on from another.
const RADIUS: f64 = 0.1;
/// The shares of its length by which its ends, and its middle, may miss the metal.
const SLACK: (f64, f64) = (0.02, 0.15);
/// Metal is a strip if it runs along the load for this many times its width.
const STRIP: f64 = 1.5;
/// A wire runs along a load if the cosine between them is above this.
const ALONG: f64 = 0.7;
/// The directions across a load in which that width is sought.
const DIRECTIONS: usize = 90;

/// Whether `load` lies along any of the `wires`.
pub(super) fn lies_in(load: &Load, wires: &[Rod]) -> bool {
    let is_on_wire = |position: DVec3, slack: f64| {
        wires.iter().any(|rod| rod.distance(position) < rod.radius + slack * load.length())
    };
    load.ends.iter().all(|&end| is_on_wire(end, SLACK.0)) && is_on_wire(load.middle(), SLACK.1)
}

/// The wire that `load` brings, if it lies in none of the `wires`. Its ends are moved onto any that they touch.
pub(super) fn own_wire(load: &Load, wires: &[Rod]) -> Option<Rod> {
    let touched = load.ends.map(|end| {
        wires.iter().find(|rod| rod.distance(end) < rod.radius + SLACK.0 * load.length())
    });
    let [from, to] = [0, 1]
        .map(|side| touched[side].map_or(load.ends[side], |rod| rod.nearest(load.ends[side])));
    let radius = touched
        .iter()
        .flatten()
        .map(|rod| rod.radius)
        .reduce(f64::min)
        .unwrap_or(RADIUS * load.length());
    (!lies_in(load, wires)).then_some(Rod { from, to, radius })
}

/// How far from the end of a `rod` metal may lie and yet be joined to it.
pub(super) fn reach_of(rod: Rod) -> f64 {
    rod.radius.min(RADIUS * rod.length())
}

/// The `structure` with its strips cut, if every load joins two pieces of metal.
pub(super) fn with_gaps(mut structure: Structure, grid: &Grid) -> Result<Structure> {
    if structure.loads.is_empty() {
        return Ok(structure);
    }
    let (loads, all) = (structure.loads.clone(), grid.bounds(&grid.whole()));
    let scanner = Scanner::new(
        &Structure { bodies: structure.bodies_on_slabs(all), ..structure.clone() },
        grid,
    );
    let wires: Vec<Rod> = scanner.wires_within(all).map(|wire| wire.1).collect();
    for (number, load) in loads.iter().enumerate() {
        let cutter =
            check_ends(&structure, &scanner, &wires, load).and_then(|()| cutter(&scanner, load));
        let Some(cutter) = cutter.map_err(|error| error.about(Subject::Load(number)))? else {
            continue;
        };
        for body in structure
            .bodies
            .iter_mut()
            .filter(|body| body.material.is_pec() && body.extent().meets(cutter.extent()))
        {
            if let Region::Shape(shape) = &mut body.region {
                *shape = shape.difference(&cutter)?;
            }
        }
    }
    Ok(structure)
}

/// Each must touch metal, or a load that lies elsewhere.
fn check_ends(structure: &Structure, scanner: &Scanner, wires: &[Rod], load: &Load) -> Result<()> {
    if structure.grid.surfaces == Surfaces::Staircase {
        return Err(Error::new(format!("{} needs conformal surfaces", load.name()))
            .hint("leave out surfaces: \"staircase\""));
    }
    let slack = SLACK.0 * load.length();
    let touches = |end: DVec3| {
        let mut others = structure
            .loads
            .iter()
            .filter(|other| !other.spans(load.ends, slack))
            .flat_map(|other| other.ends);
        // A wire that only lies under the load, and ends with it, is nothing to work against.
        let goes_on = |rod: &Rod| {
            rod.direction().dot(load.direction()).abs() < ALONG
                || rod.ends().iter().any(|&point| {
                    (point - end).dot(end - load.middle()) > slack * load.length() / 2.0
                })
        };
        wires.iter().any(|rod| rod.distance(end) < rod.radius + slack && goes_on(rod))
            || scanner.is_near_metal(end, load.direction(), slack)
            || others.any(|other| other.distance(end) < slack)
    };
    let holds = |rod: &&Rod| load.ends.iter().all(|&end| rod.distance(end) < rod.radius + slack);
    if wires
        .iter()
        .filter(holds)
        .any(|rod| rod.direction().dot(load.direction()).abs() < 1.0 - ALONG)
    {
        return Err(shorted(load).hint("lay it along the wire, and not across"));
    }
    let which = match load.ends.map(touches) {
        [true, true] => return Ok(()),
        [false, false] => "either end",
        [false, true] => "its first end",
        [true, false] => "its second end",
    };
    Err(Error::new(format!("{} touches no metal at {which}", load.name()))
        .hint("both ends must lie on or in pec, or in a conductor as good as a metal; the bare end of a wire has nothing to work against"))
}

/// What must be taken from the metal that `load` lies in, if it lies in any but a wire.
fn cutter(scanner: &Scanner, load: &Load) -> Result<Option<Shape>> {
    let (middle, along, half) = (load.middle(), load.direction(), load.length() / 2.0);
    let chord = |direction: DVec3| {
        scanner.metal_along(middle, direction).iter().find(|span| span.0 <= 0.0 && 0.0 <= span.1)
    };
    let Some((back, ahead)) =
        chord(along).filter(|span| span.0 < -0.9 * half && span.1 > 0.9 * half)
    else {
        return Ok(None);
    };
    let length = |direction: DVec3| chord(direction).map_or(0.0, |(from, to)| to - from);
    // A chord of a sheet grows without bound towards its plane, so the search closes in on that.
    let (u, v) = along.any_orthonormal_pair();
    let turned = |angle: f64| angle.cos() * u + angle.sin() * v;
    let narrow = |(from, step): (f64, f64), _| {
        let angles = (0..=DIRECTIONS).map(|n| from + step * n as f64);
        let widest =
            angles.max_by(|&a, &b| length(turned(a)).total_cmp(&length(turned(b)))).unwrap_or(from);
        (widest - step, 2.0 * step / DIRECTIONS as f64)
    };
    let (from, step) = (0..3).fold((0.0, PI / DIRECTIONS as f64), narrow);
    let across = turned(from + step * DIRECTIONS as f64 / 2.0)
        .map(|part| if part.abs() < 2e-3 { 0.0 } else { part })
        .reject_from(along)
        .normalize();
    if ahead - back < STRIP * length(across) {
        return Err(shorted(load)
            .hint("it cuts its own gap only in a wire or a strip; cut a slot for it, or move it"));
    }
    let margin = 10.0 * TOLERANCE * scanner.grid.finest().min_element() + 0.05 * length(across);
    let [(low_u, high_u), (low_v, high_v)] =
        [across, along.cross(across)].map(|direction| chord(direction).unwrap_or_default());
    let Bounds { low, high } =
        Bounds { low: DVec3::new(low_u, low_v, 0.0), high: DVec3::new(high_u, high_v, 0.0) }
            .grown(margin);
    let block = Shape::cuboid(low.with_z(-half).into(), high.with_z(half).into())?;
    block
        .turned(DMat3::from_cols(across, along.cross(across), along))?
        .translate(middle.into())
        .map(Some)
}

fn shorted(load: &Load) -> Error {
    Error::new(format!(
        "{} is shorted by the metal that it lies in, at {}",
        load.name(),
        point(load.middle(), load.length() / 2.0)
    ))
}
