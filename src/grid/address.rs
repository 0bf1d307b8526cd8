//! The addresses of values, the extra ones of cut cells among them, and the links between them.

use super::component::{Component, HalfNode};
use crate::material::Field;

/// A value of the grid, or an extra one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address {
    index: [u32; 3],
    pub field: Field,
    pub slot: Slot,
}

/// Which of the values of one field in a cell is meant. The grid's own are scattered fields, and the
/// extra ones total fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    /// A piece of the edge or the face along this axis. Piece 0 is the grid's own value.
    Piece { axis: u8, nth: u8 },
    /// The element of a sloping interface, at the node for E and in the middle for H. It has a bit for
    /// a mirror plane that it lies in with its normal `across`, and so with the opposite parity.
    Element { across: u8 },
}

impl Address {
    pub fn new(index: [usize; 3], field: Field, slot: Slot) -> Self {
        Self { index: index.map(|n| n as u32), field, slot }
    }

    pub fn index(self) -> [usize; 3] {
        self.index.map(|n| n as usize)
    }

    pub fn row(self) -> [usize; 2] {
        [self.index[0] as usize, self.index[1] as usize]
    }

    /// The same value so many `rows` further along x and y, unless that is before the grid.
    pub fn shifted(self, rows: [isize; 2]) -> Option<Self> {
        let [i, j, k] = self.index();
        Some(Self::new(
            [i.checked_add_signed(rows[0])?, j.checked_add_signed(rows[1])?, k],
            self.field,
            self.slot,
        ))
    }

    pub fn half_node(self) -> HalfNode {
        match self.slot {
            Slot::Piece { axis, .. } => {
                Component { field: self.field, axis: axis.into() }.half_node(self.index())
            }
            Slot::Element { .. } => self.index().map(|n| 2 * n + self.field as usize),
        }
    }
}

/// Adds `weight` times the total field at `source` to the other field at `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub target: Address,
    pub source: Address,
    pub weight: f32,
}
