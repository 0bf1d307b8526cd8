//! The time step, from the Courant–Friedrichs–Lewy (CFL) condition.

use glam::DVec3;

use crate::material::{Field, Material};
use crate::support::units::C0;

/// The time step, as a share of the Courant limit.
const STEP_SHARE: f64 = 0.99;

/// The time step, if no material is faster than vacuum.
pub(super) fn vacuum_step(cell: DVec3, cuts_cells: bool) -> f64 {
    let whole_cells = STEP_SHARE * courant_limit(cell);
    if cuts_cells { whole_cells.min(cut_cell_step(cell)) } else { whole_cells }
}

/// A bound on the refractive index that the fastest wavefront meets, even where a low ε in one
/// material lies beside a low μ in another.
pub(super) fn least_index(materials: &[Material]) -> f64 {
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
/// stability allows it.
fn cut_cell_step(cell: DVec3) -> f64 {
    const LOAD: f64 = 0.75;
    let rates = cell.recip();
    let on_face = |axis: usize| {
        rates.length_squared() + rates[axis] * (rates.element_sum() - 2.0 * rates[axis])
    };
    (LOAD / (0..3).map(on_face).fold(0.0, f64::max)).sqrt() / C0
}
