//! What the plain curl gets wrong where an edge or a face has several pieces.

use super::edges::Edges;
use super::faces::CutFace;
use super::piece::{Cut, Piece, in_row};
use crate::discretize::grid::Grid;
use crate::material::Field;

/// Where a value of a row is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot {
    /// The scattered field along this axis in cell k.
    Cell { axis: u8, k: u32 },
    /// The total field of the row's extra value with this number.
    Extra(u32),
}

/// Adds `weight` times the total of the other field at `source` to `field` at `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub field: Field,
    pub target: Slot,
    pub source: Slot,
    /// The axis along which the source's row neighbours the target's, unless they are the same.
    pub across: Option<u8>,
    pub weight: f32,
}

/// Every pair of a face's and an edge's piece whose coupling differs from the plain curl's, and by how
/// much. That couples each first piece of a face to the first piece of its four edges.
pub(super) fn couplings(edges: &Edges, faces: &[CutFace]) -> Vec<(Piece, Piece, f64)> {
    let mut couplings = Vec::new();
    for face in faces {
        let unknown = face.sides.iter().filter(|(edge, _)| face.piece.nth > 0 || edge.nth > 0);
        couplings.extend(unknown.map(|&(edge, sense)| (face.piece, edge, sense)));
        if face.piece.nth == 0 {
            let is_foreign = |side: &(Piece, f64)| {
                !face.sides.contains(side) && !edges.pieces(side.0).is_empty()
            };
            couplings.extend(
                face.piece
                    .sides()
                    .into_iter()
                    .filter(is_foreign)
                    .map(|(edge, sense)| (face.piece, edge, -sense)),
            );
        }
    }
    couplings
}

/// The links of Faraday's and of Ampère's law for each coupling, sorted by the row that they add to.
pub(super) fn links(
    couplings: &[(Piece, Piece, f64)],
    cuts: &[Cut],
    grid: &Grid,
) -> Vec<([usize; 2], Link)> {
    let row = |piece: Piece| [piece.index[0], piece.index[1]];
    let slot = |piece: Piece| {
        if piece.nth == 0 {
            return Slot::Cell { axis: piece.component.axis as u8, k: piece.index[2] as u32 };
        }
        let before = in_row(cuts, row(piece))
            .iter()
            .map(|cut| cut.piece)
            .take_while(|&other| other != piece);
        Slot::Extra(
            before
                .filter(|other| other.nth > 0 && other.component.field == piece.component.field)
                .count() as u32,
        )
    };
    let mut links = Vec::new();
    for &(face, edge, sense) in couplings {
        let weight = (sense * grid.courant()[3 - face.component.axis - edge.component.axis]) as f32;
        let across =
            (0..2u8).find(|&axis| face.index[usize::from(axis)] != edge.index[usize::from(axis)]);
        let (of_face, of_edge) = (slot(face), slot(edge));
        links.push((
            row(face),
            Link { field: Field::H, target: of_face, source: of_edge, across, weight: -weight },
        ));
        links.push((
            row(edge),
            Link { field: Field::E, target: of_edge, source: of_face, across, weight },
        ));
    }
    links.sort_by_key(|link| link.0);
    links
}
