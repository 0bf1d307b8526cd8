//! What an object is made of.

use std::fmt;

use super::cells::Cells;
use crate::geometry::{Bounds, Shape};
use crate::material::Material;

/// A region filled with a material.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub region: Region,
    pub material: Material,
}

#[derive(Clone, Debug)]
pub(crate) enum Region {
    Shape(Shape),
    Cells(Cells),
}

impl Body {
    pub fn shape(&self) -> Option<&Shape> {
        match &self.region {
            Region::Shape(shape) => Some(shape),
            Region::Cells(_) => None,
        }
    }

    /// The bounds of its shape. Those of a cell-level body are not known before the grid, and are empty.
    pub fn extent(&self) -> Bounds {
        self.shape().map_or(Bounds::EMPTY, Shape::extent)
    }
}

impl fmt::Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.region {
            Region::Shape(shape) => write!(f, "{shape}: {}", self.material),
            Region::Cells(cells) => write!(f, "{cells}: {}", self.material),
        }
    }
}
