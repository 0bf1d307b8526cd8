//! The field components that a cell-level body sets.

use glam::DVec3;

use crate::geometry::Bounds;
use crate::grid::{Block, Component, Grid, LEAST_PADDING};
use crate::material::{Field, Material};
use crate::scene::{Cells, Region, Structure};
use crate::support::error::{Error, Result};

/// A block of one component that takes a body's material.
pub(super) type Stamp = (Component, Block);

/// For each plane within the far-field surface: the stamps that reach it, and their bodies.
pub(super) fn stamps_by_plane(
    structure: &Structure,
    space: &Block,
    enclosed: &Block,
) -> Vec<Vec<(u32, Stamp)>> {
    let planes = &enclosed.0[0];
    let mut by_plane = vec![Vec::new(); planes.len()];
    for (number, body) in (0..).zip(&structure.bodies) {
        let Region::Cells(cells) = &body.region else { continue };
        for stamp in stamps(cells, &body.material, space) {
            for i in stamp.1.0[0].clone().filter(|i| planes.contains(i)) {
                by_plane[i - planes.start].push((number, stamp.clone()));
            }
        }
    }
    by_plane
}

/// The stamps of `cells` in the problem space `space`.
///
/// A cube sets E on all twelve edges of each of its cells. Its H is the same pattern half a cell
/// further along every axis, which is the Penn State correspondence and keeps it connected.
fn stamps(cells: &Cells, material: &Material, space: &Block) -> Vec<Stamp> {
    let corner = |node: [usize; 3], axis: usize| space.0[axis].start + node[axis] - 1;
    match *cells {
        Cells::Single { field, axis, node } => {
            vec![(
                Component { field, axis },
                Block([0, 1, 2].map(|a| corner(node, a)..corner(node, a) + 1)),
            )]
        }
        Cells::Cube { first, widths } => {
            let block = |component: Component| {
                Block([0, 1, 2].map(|a| {
                    let is_along = a == component.axis;
                    let start =
                        corner(first, a) + usize::from(is_along && component.field == Field::H);
                    start..start + widths[a] + usize::from(!is_along)
                }))
            };
            let set =
                Component::all().into_iter().filter(|c| c.field == Field::E || !material.is_pec());
            set.map(|component| (component, block(component)))
                .filter(|stamp| stamp.1.len() > 0)
                .collect()
        }
    }
}

/// Where `cells` lie, after checking that they lie within `space`.
pub(super) fn bounds(
    cells: &Cells,
    material: &Material,
    grid: &Grid,
    space: &Block,
) -> Result<Bounds> {
    let last = match *cells {
        Cells::Cube { first, widths } => [0, 1, 2].map(|a| first[a].saturating_add(widths[a])),
        Cells::Single { field, axis, node } => [0, 1, 2]
            .map(|a| node[a].saturating_add(Component { field, axis }.is_staggered(a).into())),
    };
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let nodes = space.shape()[axis] + 1;
        if last[axis] > nodes {
            let needed = last[axis].saturating_add(LEAST_PADDING);
            return Err(Error::new(format!(
                "the body reaches node {} along {name}, but the space has only {nodes}",
                last[axis]
            ))
            .hint(format!(
                "with room for the far-field surface, it needs at least {needed} nodes along {name}"
            )));
        }
    }
    let acting = stamps(cells, material, space).into_iter().filter(|stamp| {
        stamp.0.field == Field::E
            || material.acts_on(Field::H)
            || matches!(cells, Cells::Single { .. })
    });
    let places = acting.flat_map(|(component, block)| {
        let extent = DVec3::from(block.shape().map(|n| n as f64 - 1.0));
        [component.place(block.first()), component.place(block.first()) + extent]
    });
    Ok(Bounds::of_points(places.map(|place| grid.position(place))))
}
