//! Finds where metal may be sharp, about once for each cell along an edge.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::metric::Metric;
use crate::geometry::{Bounds, Crease, Faceted, Line, is_forward};
use crate::grid::{TOLERANCE, Wrap};

pub(super) const SHARP: f64 = Crease::SHARP;

/// Two stations lie along the same edge if the cosine between their tangents is above this.
pub(super) const ALIKE: f64 = 0.6;
/// Creases are gathered in bits of at most this length.
const BIT: f64 = 0.2;

/// The rows beyond a period that get stations too.
const REPEATED: usize = 4;

/// Scales are powers of this, so that cells of nearly one size have the same.
const SCALE_STEP: f64 = 0.8;

/// A place at which an edge is looked at. Its lengths are in the unit of the [`Metric`].
#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub place: DVec3,
    /// The unit vector along the edge.
    pub tangent: DVec3,
    /// How far the edge is known to run backwards and forwards.
    pub reach: (f64, f64),
    /// About the longest side of the cells there. It is the unit of the cross section.
    pub scale: f64,
}

/// A short piece of a crease.
#[derive(Clone, Copy)]
struct Bit {
    middle: DVec3,
    step: DVec3,
    /// Its length times its angle.
    weight: f64,
}

/// The stations along all creases within `bounds`.
/// Many slight creases side by side count as one sharp one, so a thin rounded edge is found too.
pub(super) fn find(facets: &Faceted, bounds: Bounds, metric: Metric) -> Vec<Station> {
    let creases =
        (0..facets.parts.len()).into_par_iter().flat_map_iter(|part| facets.creases(part));
    let all: Vec<Bit> = creases.flat_map_iter(|crease| bits(crease, bounds, metric)).collect();
    let mut cubes: FxHashMap<(i32, [i64; 3]), Vec<Bit>> = FxHashMap::default();
    for Bit { middle, step, weight } in all {
        let cell = metric.cell_at(metric.place(middle)).max_element();
        let power = cell.log(SCALE_STEP).round().max(0.0) as i32;
        let scale = SCALE_STEP.powi(power);
        let bit = Bit { middle: middle / scale, step: step / scale, weight: weight / scale };
        // Rounding away from the centre keeps the stations of a symmetric body symmetric.
        let cube = (bit.middle * 1.000_01).round().as_i64vec3().into();
        cubes.entry((power, cube)).or_default().push(bit);
    }
    let mut cubes: Vec<_> = cubes.into_iter().collect();
    cubes.sort_unstable_by_key(|cube| cube.0);
    let stations = |((power, _), bits)| gather(bits, SCALE_STEP.powi(power));
    cubes.into_par_iter().flat_map_iter(stations).collect()
}

/// The stations of one period, and their images near it.
pub(super) fn repeated(
    facets: &Faceted,
    Bounds { low, high }: Bounds,
    metric: Metric,
    wrap: Wrap,
) -> Vec<Station> {
    // A crease in a wall belongs to one side of it.
    let corner = |rows: [usize; 2]| {
        metric.grid.position(DVec3::new(rows[0] as f64, rows[1] as f64, 0.0) - TOLERANCE)
    };
    let [first, end] = [[wrap.margin; 2], [0, 1].map(|axis| wrap.rows(axis).end)].map(corner);
    let own = find(facets, Bounds { low: first.with_z(low.z), high: end.with_z(high.z) }, metric);
    let row =
        (end - first) / DVec3::new(wrap.counts[0] as f64, wrap.counts[1] as f64, 1.0) / metric.unit;
    let images = wrap.shifts(REPEATED).flat_map(|[x, y]| {
        let shift = row * DVec3::new(x as f64, y as f64, 0.0);
        own.iter().map(move |it| Station { place: it.place + shift, ..*it })
    });
    let node = |it: &Station| metric.place(it.place).to_array().map(|place| place as usize);
    images.filter(|it| wrap.distance(node(it)) <= REPEATED).collect()
}

fn bits(
    Crease { ends: [from, to], angle, .. }: Crease,
    bounds: Bounds,
    Metric { grid, origin, unit }: Metric,
) -> impl Iterator<Item = Bit> + use<> {
    let line = Line::through(from, to - from);
    let (enter, leave) =
        bounds.clip(&line).map_or((0.0, 0.0), |span| (span.0.max(0.0), span.1.min(1.0)));
    let start = (line.at(enter) - origin) / unit;
    let whole = (leave - enter).max(0.0) * line.direction / unit;
    let count = (whole.length() * unit / (BIT * grid.finest().max_element())).ceil();
    let step = whole / count;
    (0..count as usize).map(move |n| Bit {
        middle: start + (n as f64 + 0.5) * step,
        step,
        weight: angle * step.length(),
    })
}

/// One station for each direction in which the `bits` of a cube make a sharp edge. They are
/// measured in its `scale`.
fn gather(mut bits: Vec<Bit>, scale: f64) -> Vec<Station> {
    let mut stations = Vec::new();
    while bits.iter().map(|bit| bit.weight).sum::<f64>() > SHARP * BIT {
        let sharpness = |bit: &&Bit| (bit.weight / bit.step.length()).to_bits();
        let Some(sharpest) = bits.iter().max_by_key(sharpness) else { break };
        let lead = sharpest.step.normalize();
        let (along, rest): (Vec<Bit>, Vec<Bit>) =
            bits.iter().partition(|bit| bit.step.normalize().dot(lead).abs() > 0.85);
        bits = rest;
        let weight: f64 = along.iter().map(|bit| bit.weight).sum();
        let place = along.iter().map(|bit| bit.weight * bit.middle).sum::<DVec3>() / weight;
        let heading = |bit: &Bit| bit.weight * bit.step.normalize() * bit.step.dot(lead).signum();
        let tangent = along.iter().map(heading).sum::<DVec3>().normalize();
        let tangent = if is_forward(tangent) { tangent } else { -tangent };
        let ends = along.iter().flat_map(|bit| {
            [-0.5, 0.5].map(|end| (bit.middle + end * bit.step - place).dot(tangent))
        });
        let reach = ends.fold((0.0, 0.0), |(back, forth), end| (end.min(back), end.max(forth)));
        let length = reach.1 - reach.0;
        stations.extend((length > 1.2 * BIT && weight > SHARP * length).then_some(Station {
            place: scale * place,
            tangent,
            reach: (scale * reach.0, scale * reach.1),
            scale,
        }));
    }
    stations
}
