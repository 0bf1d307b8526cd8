//! Tells hairline cracks, where one rim runs beside another, from real openings.

use std::cell::Cell;

use glam::DVec3;
use rayon::prelude::*;

use super::topology::Side;
use crate::geometry::bounds::Bounds;
use crate::geometry::tree::Tree;

/// A side on the rim of a surface.
pub(super) struct Rim {
    pub face: u32,
    pub length: f64,
    /// The face across the crack and the crack's width, unless the side borders an opening.
    pub crack: Option<(u32, f64)>,
}

/// Looks across each of the `free` sides for another, no farther away than `widest`.
pub(super) fn rims(vertices: &[DVec3], free: &[Side], widest: f64) -> Vec<Rim> {
    let ends = |side: &Side| side.ends.map(|vertex| vertices[vertex as usize]);
    let bounds: Vec<_> = free.iter().map(|side| Bounds::of_points(ends(side))).collect();
    let tree = Tree::new(&bounds);
    let within = |reach: f64, side: &Side, point: DVec3| {
        let mut nearest = None;
        let reach = Cell::new(reach);
        let is_near = |bounds: Bounds| bounds.grown(reach.get()).holds(Bounds::of_points([point]));
        tree.search(is_near, |other| {
            let distance = distance_abreast(point, ends(&free[other]));
            if free[other].face != side.face && distance <= reach.get() {
                reach.set(distance);
                nearest = Some((free[other].face, distance));
            }
        });
        nearest
    };
    // Most cracks are far narrower than the limit, and a narrow search is quicker.
    let across = |side: &Side, point| {
        within(widest / 100.0, side, point).or_else(|| within(widest, side, point))
    };
    let rim = |side: &Side| {
        let [from, to] = ends(side);
        let [first, second] = [0.29, 0.73].map(|along| across(side, from.lerp(to, along)));
        let crack = first.zip(second).map(|(a, b)| (a.0, a.1.max(b.1)));
        Rim { face: side.face, length: from.distance(to), crack }
    };
    free.par_iter().map(rim).collect()
}

/// The distance to a side from a point abreast of it. The next side along the same rim is not.
fn distance_abreast(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let along = (point - from).dot(to - from) / from.distance_squared(to);
    if (0.0..=1.0).contains(&along) { point.distance(from.lerp(to, along)) } else { f64::INFINITY }
}
