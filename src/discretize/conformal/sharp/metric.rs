//! The coordinates that stations are in, and the conductances of the grid's pieces there.

use glam::DVec3;

use crate::discretize::piece::Piece;
use crate::grid::Grid;
use crate::material::Field;

/// From places in cells to the coordinates of the stations.
#[derive(Clone, Copy)]
pub(crate) struct Metric<'a> {
    pub grid: &'a Grid,
    /// The origin of those coordinates, and their unit: the largest cell of the object. Both are in metres.
    pub origin: DVec3,
    pub unit: f64,
}

impl Metric<'_> {
    pub fn point(self, place: DVec3) -> DVec3 {
        (self.grid.position(place) - self.origin) / self.unit
    }

    pub fn position(self, point: DVec3) -> DVec3 {
        self.origin + point * self.unit
    }

    pub fn place(self, point: DVec3) -> DVec3 {
        self.grid.place(self.position(point))
    }

    /// The size of the cell around `place`, in the unit.
    pub fn cell_at(self, place: DVec3) -> DVec3 {
        self.grid.cell_at(place) / self.unit
    }

    /// The same for the cell of an edge or a face.
    pub fn cell_of(self, piece: Piece) -> DVec3 {
        self.cell_at(piece.component.place(piece.index))
    }

    /// The [`conductance`] of a whole edge or face.
    pub fn aspect(self, piece: Piece) -> f64 {
        let cell = self.cell_of(piece);
        let aspect = cell.element_product() / cell[piece.component.axis].powi(2);
        if piece.component.field == Field::E { aspect } else { 1.0 / aspect }
    }
}

/// What turns the voltage of an edge into its flux, or the flux of a face into its voltage, if this `share` of it is open.
pub(super) fn conductance(aspect: f64, share: f64) -> f64 {
    aspect / share.max(1e-4)
}
