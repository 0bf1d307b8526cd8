//! The rims of thin metal.
//!
//! The field is singular at a rim. For a sheet in a plane of nodes, the grid's version of it behaves as if the sheet reached
//! √2/4 of a cell beyond its last node. Near the rim both polarizations obey Laplace's equation on
//! the nodes, in which the edge or the face that leaves the sheet is a single link of resistance l
//! or A. Changing one link has a closed form, which puts the effective rim where the true one is:
//!
//! ```text
//! link = 1/(1 + s/(R·(1 − s))),    s = 1 − open − √2/4,    R = √2 − 1,
//! ```
//!
//! where `open` is the share of the link beyond the rim, and s is how far the rim must move.

use std::collections::HashSet;
use std::f64::consts::SQRT_2;

use super::edges::{Contact, Edges};
use super::faces::CutFace;
use super::piece::{Piece, SLIVER, moved};

/// How far the effective rim lies beyond the last node when the link is left alone, in cells.
const OVERHANG: f64 = SQRT_2 / 4.0;
/// The resistance of the whole lattice from the first free node to the sheet.
const RESISTANCE: f64 = SQRT_2 - 1.0;

/// The rim of thin metal that lies off the planes of nodes. The grid knows it only as the last edges
/// that the metal crosses, which on average lie half a cell short of it. Their pieces, and the split
/// faces between them, are tied more tightly to the metal to make up for that.
pub(super) struct Ragged(HashSet<Piece>);

impl Ragged {
    /// Fitted on a rectangular sheet that was turned by 40° about [1, 2, 3].
    const TIGHTER: f64 = 0.7;

    pub fn new(faces: &[CutFace]) -> Self {
        let slits = faces.iter().filter(|face| Self::is_slit(face)).flat_map(|face| &face.sides);
        Self(slits.filter(|side| side.0.nth == 1).map(|side| Piece { nth: 0, ..side.0 }).collect())
    }

    /// Whether the metal ends within the face, so that both pieces of one edge bound it.
    fn is_slit(face: &CutFace) -> bool {
        face.sides.len() == 5
    }

    pub fn edge_factor(&self, piece: Piece) -> f64 {
        if self.0.contains(&Piece { nth: 0, ..piece }) { Self::TIGHTER } else { 1.0 }
    }

    pub fn face_factor(&self, face: &CutFace) -> f64 {
        let sides = face.sides.iter().filter(|_| !Self::is_slit(face));
        sides.map(|side| self.edge_factor(side.0)).fold(1.0, f64::min)
    }
}

/// What multiplies the length of a piece of an edge.
pub(super) fn edge_factor(edges: &Edges, piece: Piece) -> f64 {
    let axis = piece.component.axis;
    if edges.contact(axis, piece.index) != Contact::Touched {
        return 1.0;
    }
    let node = match edges.pieces(piece)[..] {
        [(from, 1.0)] if from > 0.0 => piece.index,
        [(0.0, to)] if to < 1.0 => moved(piece.index, axis, 1),
        _ => return 1.0,
    };
    let thinness = [1, 2].map(|turn| thinness(edges, (axis + turn) % 3, node));
    factor(edges.length(piece), thinness[0].max(thinness[1]))
}

/// What multiplies the area of a piece of a face.
pub(super) fn face_factor(edges: &Edges, face: &CutFace) -> f64 {
    let Piece { index, component, .. } = face.piece;
    // A face that only touches the sheet's corner is no link of the rim.
    if face.sides.len() == 4 && face.area > 1.0 - SLIVER {
        return 1.0;
    }
    let corners = square(index, component.axis, 1);
    factor(
        face.area,
        corners.into_iter().map(|node| thinness(edges, component.axis, node)).fold(0.0, f64::max),
    )
}

/// 1 if `node` lies in a sheet that is normal to `axis`, falling to 0 for a plate a cell thick.
fn thinness(edges: &Edges, axis: usize, node: [usize; 3]) -> f64 {
    let thickness = |node: [usize; 3]| {
        let here = node[axis] as f64;
        let span = edges
            .metal(axis, node)
            .and_then(|spans| spans.iter().find(|span| span.0 <= here && here <= span.1));
        span.map_or(1.0, |(from, to)| (to - from).min(1.0))
    };
    if thickness(node) == 1.0 {
        return 0.0;
    }
    // A line that grazes a round body meets little metal too, so a whole face must be thin.
    let is_closed = |face: &Piece| {
        face.sides()
            .iter()
            .all(|(edge, _)| edges.contact(edge.component.axis, edge.index) == Contact::Closed)
    };
    let faces =
        square(node, axis, -1).map(|index| Piece::face(axis, index)).into_iter().filter(is_closed);
    faces
        .map(|face| {
            1.0 - square(face.index, axis, 1).map(thickness).into_iter().fold(0.0, f64::max)
        })
        .fold(0.0, f64::max)
}

/// `node`, and the three nodes that make a square with it on this side, in the plane across `axis`.
fn square(node: [usize; 3], axis: usize, side: isize) -> [[usize; 3]; 4] {
    let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
    [node, moved(node, b, side), moved(node, c, side), moved(moved(node, b, side), c, side)]
}

/// The factor for a link of which the share `open` lies beyond the rim.
fn factor(open: f64, thinness: f64) -> f64 {
    if thinness == 0.0 {
        return 1.0;
    }
    let shift = 1.0 - open - OVERHANG;
    let link = 1.0 / (1.0 + shift / (RESISTANCE * (1.0 - shift)));
    1.0 + thinness * (link / open - 1.0)
}
