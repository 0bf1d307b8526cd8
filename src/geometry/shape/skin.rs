//! Triangles that hold the outer surface of a coating, and more besides. They are good enough for a picture.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::facets::{Crease, Facets};
use crate::geometry::Triangle;

/// How far they may lie from that surface, as a share of the thickness.
pub(super) const SKIN_SLACK: f64 = 0.04;
/// An edge that turns by more than this, in radians, gets a round skin.
const ROUNDED: f64 = 0.3;
const SIDES: usize = 20;

/// Quadrilaterals at this `thickness` from the facets of a `core`, on both sides of them.
pub(super) fn skin(core: &Facets, thickness: f64) -> Vec<[DVec3; 4]> {
    // By corner: the normal of one facet there, and whether another differs enough to make it a point.
    let (mut quads, mut corners) = (Vec::new(), BTreeMap::new());
    let add_facet = |triangle: Triangle| {
        let [a, b, c] = triangle.0;
        let lift = thickness * triangle.area().normalize_or_zero();
        quads.extend([lift, -lift].map(|lift| [a, b, c, c].map(|corner| corner + lift)));
        for corner in triangle.0 {
            let (first, is_pointed) = corners.entry(key(corner)).or_insert((lift, false));
            *is_pointed |= first.dot(lift).abs() < ROUNDED.cos() * first.length() * lift.length();
        }
    };
    core.visit(|_| true, add_facet);
    for Crease { ends: [from, to], angle, normals } in core.all_creases() {
        let strip = |a: DVec3, b: DVec3| {
            [from + thickness * a, to + thickness * a, to + thickness * b, from + thickness * b]
        };
        if angle < ROUNDED {
            quads.extend([strip(normals[0], -normals[1]), strip(-normals[0], normals[1])]);
            continue;
        }
        let across = normals[0].cross((to - from).normalize());
        let spoke = |n: usize| {
            (TAU * n as f64 / SIDES as f64).cos() * normals[0]
                + (TAU * n as f64 / SIDES as f64).sin() * across
        };
        quads.extend((0..SIDES).map(|n| strip(spoke(n), spoke(n + 1))));
        corners.extend([from, to].map(|end| (key(end), (DVec3::ZERO, true))));
    }
    for (bits, _) in corners.into_iter().filter(|&(_, (_, is_pointed))| is_pointed) {
        let center = DVec3::from(bits.map(f64::from_bits));
        quads.extend(ball().map(|quad| quad.map(|corner| center + thickness * corner)));
    }
    quads
}

fn key(corner: DVec3) -> [u64; 3] {
    corner.to_array().map(f64::to_bits)
}

fn ball() -> impl Iterator<Item = [DVec3; 4]> {
    let point = |ring: usize, side: usize| {
        let (radius, height) = (PI * ring as f64 / (SIDES / 2) as f64).sin_cos();
        (radius * glam::DVec2::from_angle(TAU * side as f64 / SIDES as f64)).extend(height)
    };
    let quad = move |(ring, side)| {
        [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(down, on)| point(ring + down, side + on))
    };
    ndarray::indices((SIDES / 2, SIDES)).into_iter().map(quad)
}
