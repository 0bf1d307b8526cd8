//! What the scene leaves the plan free to choose.

use crate::geometry::Shape;
use crate::material::Field;
use crate::scene::{Body, Ground, Outputs, Resolution, Sensor, Structure, Surfaces};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turning {
    Never,
    /// The axes may change places, as maps and the probes that follow the grid's edges allow.
    AmongAxes,
    Free,
}

impl Structure {
    pub(crate) fn turning(&self, outputs: &Outputs) -> Turning {
        let is_cubic = |[x, y, z]: [f64; 3]| x == y && y == z;
        let has_own_axes = matches!(self.grid.resolution, Resolution::Cell(cell) if !is_cubic(cell))
            || self.ground().is_some()
            || !self.dipoles.is_empty()
            || self.bodies.iter().any(|body| !body.material.is_isotropic());
        let follows_grid = outputs
            .probes
            .iter()
            .any(|probe| !matches!(probe.sensor, Sensor::Field(..) | Sensor::Poynting(..)));
        if self.grid.align == Some(false) || self.grid.nodes.is_some() || has_own_axes {
            Turning::Never
        } else if follows_grid
            || !outputs.maps.is_empty()
            || !self.refinements.iter().all(|it| is_cubic(it.cell))
        {
            Turning::AmongAxes
        } else {
            Turning::Free
        }
    }

    /// Whether cells may differ along an axis. Mur's walls and a staircase need equal ones.
    pub(super) fn may_grade(&self) -> bool {
        let by_default =
            self.grid.resolution == Resolution::Automatic || !self.refinements.is_empty();
        self.grid.graded.unwrap_or(by_default)
            && self.grid.nodes.is_none()
            && self.grid.surfaces == Surfaces::Conformal
            && self.boundary.needs().is_versatile
    }

    /// Whether any metal is followed within the cells.
    pub(crate) fn has_conformal_metal(&self) -> bool {
        self.grid.surfaces == Surfaces::Conformal
            && self.bodies.iter().any(|body| body.material.is_pec() && body.shape().is_some())
    }

    /// Whether a body may shape the surface of a metal ground within the cells.
    pub(super) fn carves_metal_ground(&self) -> bool {
        let Some(backing) = self.ground().map(Ground::backing) else { return false };
        let lies_on_it = |body: &Body| {
            body.shape().is_some_and(Shape::is_sheet)
                && !body.material.is_pec()
                && body.extent().low.z < backing.top + 1e-6 * body.extent().size().max_element()
        };
        backing.material.is_pec()
            && self.grid.surfaces == Surfaces::Conformal
            && (self.buries_any() || self.bodies.iter().any(lies_on_it))
    }

    /// Whether the grid would be as symmetric as the object is. Mur's walls are not, and neither are
    /// bodies of cells and magnetic sheets, whose H lies half a cell to one side. Nor is a void in a ground known to be.
    pub(super) fn keeps_mirrors(&self) -> bool {
        let is_lopsided = |body: &Body| {
            (self.buries(body) && !body.material.scatters())
                || body.shape().is_none_or(|shape| {
                    body.material.acts_on(Field::H)
                        && shape.parts().iter().any(|part| part.is_sheet)
                })
        };
        self.boundary.needs().is_versatile && !self.bodies.iter().any(is_lopsided)
    }

    /// Whether mirror planes may be used to solve less.
    pub(crate) fn may_mirror(&self) -> bool {
        self.grid.symmetry.unwrap_or(self.grid.nodes.is_none())
    }
}
