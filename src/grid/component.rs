//! Where each field component lives.
//!
//! Cell (i, j, k) has its lowest corner at node (i, j, k). It holds E along the three edges that
//! leave that corner, and H through the three faces that meet there.

use glam::DVec3;
use serde::Serialize;

use crate::material::Field;

/// One of the six field components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub(crate) struct Component {
    pub field: Field,
    pub axis: usize,
}

impl Component {
    /// Ex, Ey, Ez, Hx, Hy, Hz.
    pub fn all() -> [Self; 6] {
        std::array::from_fn(|n| Self { field: Field::BOTH[n / 3], axis: n % 3 })
    }

    /// The place in [`Component::all`].
    pub fn number(self) -> usize {
        3 * self.field as usize + self.axis
    }

    /// Whether the component lies halfway between nodes along `axis`.
    pub fn is_staggered(self, axis: usize) -> bool {
        (axis == self.axis) == (self.field == Field::E)
    }

    /// The component's place in its cell, in cells.
    pub fn offset(self) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| if self.is_staggered(axis) { 0.5 } else { 0.0 }))
    }

    /// The ends of the component's edge, or the corners of its face, in cell `index`.
    pub fn outline(self, index: [usize; 3]) -> Vec<DVec3> {
        let node = place_of(index);
        let [a, b, c] = [0, 1, 2].map(|turn| DVec3::AXES[(self.axis + turn) % 3]);
        match self.field {
            Field::E => vec![node, node + a],
            Field::H => vec![node, node + b, node + b + c, node + c],
        }
    }

    /// The place of the component of cell `index`, in cells from node (0, 0, 0).
    pub fn place(self, index: [usize; 3]) -> DVec3 {
        place_of(index) + self.offset()
    }

    /// The same in half cells.
    pub fn half_node(self, index: [usize; 3]) -> HalfNode {
        [0, 1, 2].map(|axis| 2 * index[axis] + usize::from(self.is_staggered(axis)))
    }
}

/// A value of the grid: its component, and its cell.
pub(crate) type Value = (Component, [usize; 3]);

/// A node, or the middle of an edge, a face or a cell: its place in half cells.
pub(crate) type HalfNode = [usize; 3];

/// The place of a node, in cells.
pub(crate) fn place_of(node: [usize; 3]) -> DVec3 {
    node.map(|n| n as f64).into()
}

/// The `index` so many cells further along `axis`.
#[inline]
pub(crate) fn moved(mut index: [usize; 3], axis: usize, by: isize) -> [usize; 3] {
    index[axis] = index[axis].wrapping_add_signed(by);
    index
}
