//! The time step, from the Courant–Friedrichs–Lewy (CFL) condition.

use std::f64::consts::FRAC_2_PI;

use glam::DVec3;

use crate::geometry::{Rod, Shape};
use crate::material::{Field, Material};
use crate::scene::{Body, Structure};
use crate::support::units::C0;

/// The time step, as a share of the Courant limit.
const STEP_SHARE: f64 = 0.99;

/// The time step, if no material is faster than vacuum. Where metal cuts cells, it is told the [`edge_stretch`].
pub(crate) fn vacuum_step(cell: DVec3, stretch: Option<f64>) -> f64 {
    let whole_cells = STEP_SHARE * courant_limit(cell);
    stretch.map_or(whole_cells, |stretch| whole_cells.min(cut_cell_step(cell, stretch)))
}

/// About by how much the edges that leave the thinnest wire are lengthened. By itself a line of edges acts as a wire whose
/// radius is a fifth of a cell, and a zigzag has up to √3 nodes in each cell of its length.
pub(crate) fn edge_stretch(structure: &Structure, cell: DVec3) -> f64 {
    let stretch = |rod: Rod| {
        1.0 + rod.direction().abs().element_sum()
            * FRAC_2_PI
            * (0.2 * cell.max_element() / rod.radius).ln()
    };
    let metal =
        structure.bodies.iter().filter(|body| body.material.is_pec()).filter_map(Body::shape);
    metal.flat_map(Shape::parts).filter_map(|part| part.rod).map(stretch).fold(1.0, f64::max)
}

/// A bound on the refractive index that the fastest wavefront meets, even where a low ε in one
/// material lies beside a low μ in another.
pub(crate) fn least_index(materials: &[Material]) -> f64 {
    let least = |field| {
        let responses =
            materials.iter().flat_map(|m| (0..3).filter_map(move |axis| m.response(field, axis)));
        responses.map(|response| response.infinite).fold(1.0, f64::min)
    };
    (least(Field::E) * least(Field::H)).sqrt()
}

/// The longest stable time step in vacuum.
pub(super) fn courant_limit(cell: DVec3) -> f64 {
    1.0 / (C0 * cell.recip().length())
}

/// The time step for cut cells, at which a whole face bears a share `LOAD` of what the proof of their
/// stability allows it. One with two sides of this `stretch` must stay within that too, or it would slow its wire.
fn cut_cell_step(cell: DVec3, stretch: f64) -> f64 {
    const LOAD: f64 = 0.75;
    let rates = cell.recip();
    let on_face = |axis: usize| {
        rates.length_squared() + rates[axis] * (rates.element_sum() - 2.0 * rates[axis])
    };
    (LOAD.min(0.9 / stretch.midpoint(1.0)) / (0..3).map(on_face).fold(0.0, f64::max)).sqrt() / C0
}
