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

mod edges;
mod faces;
mod links;
mod piece;
mod rims;
mod sites;
mod wires;

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

pub(crate) use edges::Contact;
pub(crate) use links::{Link, Slot};
pub(crate) use piece::Cut;
pub(crate) use sites::{Site, sites};

use super::grid::Grid;
use super::plan::Plan;
use super::scan::Scanner;
use super::stamp::Stamp;
use edges::Edges;
use faces::CutFace;
use piece::{Piece, in_row};

pub(super) struct ConformalCells {
    pub edges: Edges,
    /// In the order of their pieces.
    cuts: Vec<Cut>,
    /// In the order of their rows.
    links: Vec<([usize; 2], Link)>,
}

impl ConformalCells {
    /// `stamps` are those of every plane; the ones that are not metal cut holes in earlier shapes.
    pub fn new(scanner: &Scanner, plan: &Plan, stamps: &[Vec<(u32, Stamp)>]) -> Self {
        let mut edges = Edges::new(scanner, &plan.enclosed, stamps);
        let wires = wires::lay(scanner, &mut edges);
        let mut faces: Vec<CutFace> = plan.enclosed.0[0]
            .clone()
            .into_par_iter()
            .flat_map_iter(|i| faces::in_plane(scanner, &edges, i))
            .collect();

        let weights = Stability::new(&plan.grid, plan.least_index());
        let mut lengths = weights.shortened_edges(&edges, &faces);
        let ragged = rims::Ragged::new(&faces);
        for (piece, length) in &mut lengths {
            *length *= rims::edge_factor(&edges, *piece)
                * ragged.edge_factor(*piece)
                * wires.get(piece).unwrap_or(&1.0);
        }
        faces.par_iter_mut().for_each(|face| {
            let area = face.area
                * rims::face_factor(&edges, face)
                * ragged.face_factor(face)
                * wires.get(&face.piece).unwrap_or(&1.0);
            face.area = area.max(weights.load(face, |edge| lengths[&edge]));
        });

        let of_edges = lengths.iter().map(|(&piece, &share)| Cut {
            piece,
            share,
            outline: edges.outline(piece),
        });
        let mut cuts: Vec<Cut> = of_edges.collect();
        let couplings = links::couplings(&edges, &faces);
        cuts.extend(faces.into_iter().map(|face| Cut {
            piece: face.piece,
            share: face.area,
            outline: face.outline,
        }));
        cuts.retain(|cut| cut.share != 1.0 || cut.piece.nth > 0 || cut.outline.is_some());
        cuts.par_sort_unstable_by_key(|cut| cut.piece);
        let links = links::links(&couplings, &cuts, &plan.grid);
        Self { edges, cuts, links }
    }

    /// The cuts of row (i, j). The extra values of a field are numbered in this order.
    pub fn in_row(&self, row: [usize; 2]) -> &[Cut] {
        in_row(&self.cuts, row)
    }

    /// The links that add to values of row (i, j).
    pub fn links(&self, row: [usize; 2]) -> impl Iterator<Item = Link> {
        let first = self.links.partition_point(|link| link.0 < row);
        self.links[first..].iter().take_while(move |link| link.0 == row).map(|link| link.1)
    }
}

/// A bound that makes every geometry stable.
///
/// With q = c·Δt/Δ across each edge, the Cauchy–Schwarz inequality keeps the leapfrog's largest
/// eigenvalue within its limit if Σ q²·l ≤ A on every piece of every face.
struct Stability {
    q_squared: DVec3,
}

impl Stability {
    fn new(grid: &Grid, least_index: f64) -> Self {
        Self { q_squared: (grid.courant() / least_index).powf(2.0) * 1.001 }
    }

    /// Σ q²·l around `face`.
    fn load(&self, face: &CutFace, length: impl Fn(Piece) -> f64) -> f64 {
        let across = |edge: &Piece| 3 - face.piece.component.axis - edge.component.axis;
        face.sides.iter().map(|(edge, _)| self.q_squared[across(edge)] * length(*edge)).sum()
    }

    /// The length of every piece of an edge that bounds one of `faces`.
    ///
    /// A face that is too small for its edges is enlarged later on. But a strip between metal and
    /// an edge that runs along it would then be far too wide, and is mended here by shortening
    /// that edge instead: E is weak along metal, so that changes little.
    fn shortened_edges(&self, edges: &Edges, faces: &[CutFace]) -> HashMap<Piece, f64> {
        /// Metal that slopes by more than this does not run along an edge.
        const FLAT: f64 = 0.25;
        let of_face = |face: &CutFace| {
            let mut sides: SmallVec<[(Piece, f64); 4]> =
                face.sides.iter().map(|side| (side.0, edges.length(side.0))).collect();
            sides.sort_by(|a, b| a.1.total_cmp(&b.1));
            let length = |edge| sides.iter().find(|side| side.0 == edge).map_or(0.0, |side| side.1);
            let excess = (self.load(face, length) - face.area).max(0.0);
            // The slope of the metal beneath the long edges, and how many sides are short.
            let (slope, whole) = match sides[..] {
                [(_, short), (_, long), (_, 1.0), ..] => (long - short, 2),
                [(_, short), (_, long)] => (short / long, 1),
                [_] => (0.0, 0),
                _ => (1.0, sides.len()),
            };
            let parallel = (1.0 - slope / FLAT).max(0.0);
            let weight =
                self.load(face, |edge| sides[whole..].iter().any(|side| side.0 == edge).into());
            for (_, length) in &mut sides[whole..] {
                *length = (*length - parallel * excess / weight).max(0.0);
            }
            sides
        };
        let mut lengths = HashMap::with_capacity(2 * faces.len());
        for (edge, length) in
            faces.par_iter().map(of_face).collect::<Vec<_>>().into_iter().flatten()
        {
            lengths
                .entry(edge)
                .and_modify(|least: &mut f64| *least = least.min(length))
                .or_insert(length);
        }
        lengths
    }
}
