//! Conformal metal: surfaces that cut through cells.
//!
//! Faraday's law is taken around the open part of each face (Dey and Mittra, 1997). If the grid
//! stores l·E on an edge of which the share l is open, and a face has the open share A, that is
//! the same as ε/l on the edge and μ·A on the face. So a cut is just another medium.
//!
//! Metal that is thinner than a cell leaves an edge or a face with several separate open pieces.
//! The largest keeps the grid's own value. Each other becomes an extra value, and [`Link`]s make
//! every piece talk only to those that it really touches. So metal separates its two sides
//! however thin it is.

mod complex;
mod edges;
mod faces;
mod images;
mod sharp;
mod sites;
mod stability;
mod wires;

use glam::DVec3;
use rayon::prelude::*;

use super::plan::{Layout, Matter};
use super::scan::Scanner;
use super::stamp::Stamp;
use crate::discretize::piece::{Cut, Piece, in_row};
use crate::material::Field;
use complex::{CellComplex, CutEdge};
use faces::CutFace;
use images::Images;
use sharp::SharpEdges;
use stability::Stability;
use wires::Wires;

pub(crate) use edges::{Contact, Edges};

pub(crate) use sites::{Site, sites};

pub(crate) use wires::Gap;

pub(super) struct ConformalCells {
    pub edges: Edges,
    /// In the order of their pieces.
    cuts: Vec<Cut>,
    /// Where a face and an edge are not coupled as the plain curl has it, and by how much.
    pub couplings: Vec<(Piece, Piece, f64)>,
    /// Places along the slots that the grid cannot hold, with their widths. Both are in metres.
    pub stray_slots: Vec<(DVec3, f64)>,
    /// By axis: whether one half of the cuts can stand for the other.
    pub can_mirror: [bool; 3],
    /// By load, unless the grid has no room for it.
    pub gaps: Vec<Option<Gap>>,
    /// Where the grid joins a wire to metal that it does not touch.
    pub short_circuits: Vec<DVec3>,
}

impl ConformalCells {
    pub fn new(
        scanner: &Scanner,
        matter: &Matter,
        layout: &Layout,
        edges: Edges,
        stamps: &[Vec<(u32, Stamp)>],
    ) -> Self {
        let mut sharp = SharpEdges::new(scanner, layout);
        let flanged = sharp.flanges(scanner).map(|flanges| scanner.with_metal(flanges));
        let mut edges =
            flanged.as_ref().map_or(edges, |scanner| Edges::new(scanner, &layout.enclosed, stamps));
        let wires = Wires::lay(scanner, &matter.structure.loads, &mut edges);
        // A wire is laid along the nearest edges, which may lie to one side.
        let mirrors =
            [0, 1, 2].map(|axis| layout.mirrors[axis] && wires.is_mirrored(&layout.grid, axis));
        let mut complex =
            CellComplex::new(flanged.as_ref().unwrap_or(scanner), &edges, &sharp.passages());
        let mut stability = Stability::new(layout, matter.least_index());
        if layout.cuts_cells {
            stability.shorten_edges(&mut complex);
        }
        complex.lay_wires(wires.factors);
        sharp.surround(&edges, &mut complex);
        stability.surround(&edges, &mut complex);
        sharp.correct(Field::E, &mut complex, |_| ());
        Images::new(Field::E, &complex, layout, mirrors).equalize(&mut complex);
        let mut condition = stability.condition(&complex);
        let images = Images::new(Field::H, &complex, layout, mirrors);
        sharp.correct(Field::H, &mut complex, |complex| {
            images.equalize(complex);
            condition.enlarge_faces(complex);
        });

        let can_mirror = [0, 1, 2]
            .map(|axis| mirrors[axis] && images::can_fold(&complex, axis, layout.grid.cells[axis]));
        let couplings = couplings(&edges, &complex.faces);
        let stray_slots = sharp.stray_slots(&complex);
        let of_edge = |edge: CutEdge| Cut {
            piece: edge.piece,
            share: edge.length,
            outline: edges.outline(edge.piece),
        };
        let of_face =
            |face: CutFace| Cut { piece: face.piece, share: face.area, outline: face.outline };
        let all =
            complex.edges.into_iter().map(of_edge).chain(complex.faces.into_iter().map(of_face));
        let mut cuts: Vec<Cut> = all
            .filter(|cut| cut.share != 1.0 || cut.piece.nth > 0 || cut.outline.is_some())
            .collect();
        cuts.par_sort_unstable_by_key(|cut| cut.piece);

        Self {
            edges,
            cuts,
            couplings,
            stray_slots,
            can_mirror,
            gaps: wires.gaps,
            short_circuits: wires.short_circuits,
        }
    }

    /// Whether this edge or face, and all that it bounds or is bounded by, is whole and plain.
    pub fn is_clear_around(&self, piece: Piece) -> bool {
        let around = if piece.component.field == Field::E {
            piece.faces()
        } else {
            piece.sides().map(|side| side.0)
        };
        [piece].iter().chain(&around).all(|other| {
            let is_free = other.component.field == Field::H
                || self.edges.contact(other.component.axis, other.index) == Contact::Free;
            is_free && self.cuts.binary_search_by_key(other, |cut| cut.piece).is_err()
        })
    }

    /// The pieces of split edges and faces that are not the grid's own values.
    pub fn further_pieces(&self) -> impl Iterator<Item = Piece> {
        self.cuts.iter().map(|cut| cut.piece).filter(|piece| piece.nth > 0)
    }

    /// The cuts of row (i, j).
    pub fn in_row(&self, row: [usize; 2]) -> &[Cut] {
        in_row(&self.cuts, row)
    }
}

/// Every pair of a face's and an edge's piece whose coupling differs from the plain curl's, and by
/// how much. That couples each first piece of a face to the first piece of its four edges.
fn couplings(edges: &Edges, faces: &[CutFace]) -> Vec<(Piece, Piece, f64)> {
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
