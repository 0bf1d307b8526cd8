//! Wires that are apart, and yet share a node.

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

use crate::geometry::Chain;
use crate::grid::Grid;

/// A wire may come back to a node within so many steps, as it does at a sharp bend.
const BEND: usize = 8;

/// Where the `paths` of the `chains` meet although those do not.
pub(super) fn false_contacts(grid: &Grid, chains: &[Chain], paths: &[Vec<IVec3>]) -> Vec<DVec3> {
    let (mut visits, mut contacts) = (FxHashMap::default(), Vec::new());
    for (own, path) in paths.iter().enumerate() {
        for (step, node) in path.iter().enumerate() {
            let Some((other, earlier)) = visits.insert(node, (own, step)) else { continue };
            let position = grid.position(node.as_dvec3());
            let is_false = if other == own {
                (BEND..path.len().saturating_sub(BEND * usize::from(chains[own].is_joined[0])))
                    .contains(&(step - earlier))
            } else {
                !touch([&chains[own], &chains[other]], position)
            };
            contacts.extend(is_false.then_some(position));
        }
    }
    contacts
}

/// Whether two wires have an end in common, or cross near this `position`.
fn touch([a, b]: [&Chain; 2], position: DVec3) -> bool {
    let (on_a, radius) =
        (0..20).fold(a.nearest(position), |(on_a, _), _| a.nearest(b.nearest(on_a).0));
    let (on_b, other) = b.nearest(on_a);
    a.ends().iter().any(|end| b.ends().contains(end)) || on_a.distance(on_b) < radius + other
}
