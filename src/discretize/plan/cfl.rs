//! The time step, from the Courant–Friedrichs–Lewy (CFL) condition.

use glam::DVec3;

use crate::material::{Field, Material};
use crate::scene::{Body, Scene, Surfaces};
use crate::support::units::C0;

/// The time step, as a share of the Courant limit.
const STEP_SHARE: f64 = 0.99;

/// The time step, if no material is faster than vacuum.
pub(super) fn vacuum_step(scene: &Scene, cell: DVec3) -> f64 {
    let is_cutting = |body: &Body| body.material.is_pec() && body.shape().is_some();
    let whole_cells = STEP_SHARE * courant_limit(cell);
    if scene.grid.surfaces == Surfaces::Conformal && scene.bodies.iter().any(is_cutting) {
        whole_cells.min(cut_cell_step(cell))
    } else {
        whole_cells
    }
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

/// The time step for cut cells, at which a whole face bears a share `LOAD` of what it can.
fn cut_cell_step(cell: DVec3) -> f64 {
    const LOAD: f64 = 0.75;
    let rates = cell.recip() * cell.recip();
    (LOAD / (2.0 * (rates.element_sum() - rates.min_element()))).sqrt() / C0
}
