//! The open pieces that metal leaves of edges and faces.

use glam::DVec3;

use crate::grid::{Component, moved};
use crate::material::Field;

/// A share within this of 1 is whole, and an open stretch shorter than this is closed.
pub(crate) const SLIVER: f64 = 0.005;

/// One open piece of an edge or a face. Piece 0 is the largest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Piece {
    pub index: [usize; 3],
    pub component: Component,
    pub nth: usize,
}

impl Piece {
    pub fn edge(axis: usize, index: [usize; 3]) -> Self {
        Self { index, component: Component { field: Field::E, axis }, nth: 0 }
    }

    pub fn face(axis: usize, index: [usize; 3]) -> Self {
        Self { index, component: Component { field: Field::H, axis }, nth: 0 }
    }

    /// A number that tells it from every piece within 2¹⁸ cells along each axis.
    #[inline]
    pub fn key(self) -> u64 {
        let cell = self.index.iter().fold(0, |key, &index| key << 18 | index as u64 & 0x3ffff);
        cell << 10 | (self.nth as u64) << 3 | self.component.number() as u64
    }

    /// The four faces around an edge.
    #[inline]
    pub fn faces(self) -> [Self; 4] {
        let (b, c) = ((self.component.axis + 1) % 3, (self.component.axis + 2) % 3);
        [
            Self::face(b, self.index),
            Self::face(c, self.index),
            Self::face(b, moved(self.index, c, -1)),
            Self::face(c, moved(self.index, b, -1)),
        ]
    }

    /// The edges around a face, right-handedly about its normal, each with the sense in which the
    /// way round passes it.
    #[inline]
    pub fn sides(self) -> [(Self, f64); 4] {
        let (b, c) = ((self.component.axis + 1) % 3, (self.component.axis + 2) % 3);
        [
            (Self::edge(b, self.index), 1.0),
            (Self::edge(c, moved(self.index, b, 1)), 1.0),
            (Self::edge(b, moved(self.index, c, 1)), -1.0),
            (Self::edge(c, self.index), -1.0),
        ]
    }
}

/// A piece that does not behave as a whole edge or face in free space does.
pub(crate) struct Cut {
    pub piece: Piece,
    /// l for an edge, A for a face.
    pub share: f64,
    /// Where the piece lies, if it is not all of its edge or face.
    pub outline: Option<Outline>,
}

pub(crate) fn in_row(cuts: &[Cut], row: [usize; 2]) -> &[Cut] {
    let rest = &cuts[cuts.partition_point(|cut| cut.piece.index[..2] < row[..])..];
    &rest[..rest.partition_point(|cut| cut.piece.index[..2] == row)]
}

/// The corners of a piece, in cells: the two ends for an edge, a polygon for a face.
pub(crate) type Outline = Vec<DVec3>;
