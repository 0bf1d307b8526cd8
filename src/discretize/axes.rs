//! How the grid is turned against the scene.

use glam::{DAffine3, DMat3, DVec3};
use serde::Serialize;

use crate::geometry::Bounds;
use crate::scene::Direction;

/// The rotation about the origin that takes the scene's coordinates to the grid's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct GridAxes(pub DMat3);

impl GridAxes {
    pub const UNTURNED: Self = Self(DMat3::IDENTITY);

    /// The axes whose z axis is `normal`, and whose x axis is as near to `along` as it can be.
    pub fn of(normal: DVec3, along: DVec3) -> Option<Self> {
        let z = normal.try_normalize()?;
        let y = Some(z.cross(along.try_normalize()?)).filter(|y| y.length() > 0.1)?.normalize();
        Some(Self(DMat3::from_cols(y.cross(z), y, z).transpose()))
    }

    /// The same three axes, renamed in turn so that `axis` becomes z, along which the rows run.
    pub fn with_rows_along(self, axis: usize) -> Self {
        let [x, y, z] = [1, 2, 3].map(|turn| self.axis((axis + turn) % 3));
        Self(DMat3::from_cols(x, y, z).transpose())
    }

    /// An axis of the grid, in the scene's coordinates.
    pub fn axis(self, axis: usize) -> DVec3 {
        self.0.row(axis)
    }

    pub fn to_grid(self, vector: DVec3) -> DVec3 {
        self.0 * vector
    }

    pub fn to_scene(self, vector: DVec3) -> DVec3 {
        self.0.transpose() * vector
    }

    /// r̂, θ̂ and φ̂ of a direction of the scene, in the grid's coordinates.
    pub fn basis(self, direction: Direction) -> [DVec3; 3] {
        direction.basis().map(|vector| self.to_grid(vector))
    }

    pub fn bounds_in_grid(self, bounds: Bounds) -> Bounds {
        bounds.under(&DAffine3::from_mat3(self.0))
    }

    pub fn bounds_in_scene(self, bounds: Bounds) -> Bounds {
        bounds.under(&DAffine3::from_mat3(self.0.transpose()))
    }

    /// Whether the grid's axes are not just the scene's in another order.
    pub fn is_oblique(self) -> bool {
        self.0.to_cols_array().iter().any(|&entry| entry != 0.0 && entry != 1.0)
    }

    /// For each axis of the scene, the axis of the grid that stands for it. Those of an oblique grid
    /// keep their own order.
    pub fn order(self) -> [usize; 3] {
        [0, 1, 2].map(|axis| if self.is_oblique() { axis } else { self.0.col(axis).max_position() })
    }

    /// What users call an axis of the grid.
    pub fn name(self, axis: usize) -> &'static str {
        if self.is_oblique() {
            ["x′", "y′", "z′"][axis]
        } else {
            ["x", "y", "z"][self.axis(axis).max_position()]
        }
    }
}
