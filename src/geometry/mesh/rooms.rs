//! The spaces that surfaces close off where three or more of them meet, as solids do that share a wall.

use std::collections::HashMap;

use glam::DVec3;

use super::topology::{Groups, Welded, edges, sides};
use super::triangle::Triangle;

/// For each of the `chosen` faces: how many of its two sides face a closed room, and a number for the space on a side that does not.
///
/// Around an edge, each face's side looks into the same space as the facing side of the next.
pub(super) fn rooms_beside(
    Welded { vertices, faces, .. }: &Welded,
    chosen: &[u32],
    size: f64,
) -> Vec<(usize, u32)> {
    let triangle = |face: u32| Triangle::of(vertices, faces[face as usize]);
    let mut spaces = Groups::new(2 * faces.len());
    for edge in edges(&sides(faces, chosen)) {
        let [from, to] = edge[0].ends.map(|end| vertices[end as usize]);
        let (u, v) = (to - from).normalize().any_orthonormal_pair();
        let placed = |face: u32| {
            let wing = triangle(face).middle() - from;
            let faces_back = triangle(face).area().dot(u.cross(v).cross(wing)) < 0.0;
            (wing.dot(v).atan2(wing.dot(u)), 2 * face + u32::from(faces_back))
        };
        let mut fan: Vec<(f64, u32)> = edge.iter().map(|side| placed(side.face)).collect();
        fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        (0..fan.len()).for_each(|n| spaces.join(fan[n].1, fan[(n + 1) % fan.len()].1 ^ 1));
    }
    let mut volumes = HashMap::<u32, f64>::new();
    let origin = vertices.first().copied().unwrap_or(DVec3::ZERO);
    for &face in chosen {
        let volume = triangle(face).area().dot(triangle(face).0[0] - origin) / 3.0;
        *volumes.entry(spaces.root(2 * face)).or_default() -= volume;
        *volumes.entry(spaces.root(2 * face + 1)).or_default() += volume;
    }
    let beside = |&face: &u32| {
        let spaces = [2 * face, 2 * face + 1].map(|side| spaces.root(side));
        let open = spaces.map(|space| (volumes[&space] < 1e-9 * size.powi(3)).then_some(space));
        (open.iter().filter(|space| space.is_none()).count(), open[0].or(open[1]).unwrap_or(0))
    };
    chosen.iter().map(beside).collect()
}
