//! The values of the grid that stand for the field at a point.

use glam::DVec3;

use crate::grid::{Component, Grid, TOLERANCE};
use crate::material::Field;
use crate::scene::Ground;

/// The cells whose values of `component` give it at `position`, each with its weight.
///
/// Normal E jumps at an interface of the `ground`, and tangential H does at metal. There a point takes them from its own
/// side alone. One in the interface belongs above it.
pub(crate) fn stencil(
    grid: &Grid,
    ground: Option<&Ground>,
    component: Component,
    position: DVec3,
) -> Vec<([usize; 3], f64)> {
    let ground = ground.filter(|_| component.is_staggered(2));
    let levels = ground.and_then(|ground| own_levels(grid, ground, component.field, position.z));
    let levels = levels.unwrap_or_else(|| vec![position.z]);
    let at_level = |&level: &f64| {
        // Lagrange's polynomial through the levels.
        let others = levels.iter().filter(|&&other| other != level);
        let share: f64 = others.map(|other| (position.z - other) / (level - other)).product();
        let around = grid.around(component, position.with_z(level));
        around.map(move |(index, weight)| (index, share * weight))
    };
    levels.iter().flat_map(at_level).collect()
}

/// If `field` jumps between the middles of the two cells around the height `z`: the nearest middles on the side of `z`.
fn own_levels(grid: &Grid, ground: &Ground, field: Field, z: f64) -> Option<Vec<f64>> {
    let lines = &grid.lines[2];
    let node = lines.place(z).round();
    let middle = |cells: f64| lines.position(node + cells);
    let stratum = |z: f64| ground.strata.iter().position(|it| it.bottom <= z && z < it.top);
    let own = stratum(z + TOLERANCE * lines.size_at(node + 0.5));
    let side = match [0.5, -0.5].map(|cells| stratum(middle(cells)) == own) {
        [true, false] => 1.0,
        [false, true] => -1.0,
        _ => return None,
    };
    let beneath = stratum(middle(-0.5)).map(|number| &ground.strata[number].material);
    let count = match field {
        // Both fields are even about metal, and so have no slope there.
        _ if beneath.is_some_and(|material| material.is_pec()) => 1,
        Field::E => 3,
        Field::H => return None,
    };
    let middles = (0..count).map(|cell| middle(side * (f64::from(cell) + 0.5)));
    Some(middles.take_while(|&level| stratum(level) == own).collect())
}
