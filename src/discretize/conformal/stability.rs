//! Makes every geometry stable, and proves it.
//!
//! The leapfrog is stable if no eigenvalue of the curl of the curl exceeds 4/Δt². Give each face
//! any positive weight ξ. Between a face and one of its edges let q = c·Δt/Δ, with Δ the geometric mean
//! of their cells' sizes from one to the other. By the Cauchy–Schwarz inequality it is enough that on
//! every piece of every face
//!
//! ```text
//! Σ q·l·(the sum of q·ξ over the four faces around that edge) ≤ 4·A·ξ,
//! ```
//!
//! summed over its edges. Whole faces have room to spare at ξ = 1. A small face takes a larger
//! weight, and so borrows that room from its neighbours. Only a face that still fails is enlarged.
//!
//! That needs a shorter time step than the plain scheme. Where no cell is cut the step is the full one,
//! and only the corrections at sharp edges lengthen an edge. Then the plain scheme's own bound holds if
//!
//! ```text
//! 1 + Σ q²·max(l − 1, 0) ≤ A.
//! ```
//!
//! The two halves of a symmetric object may not be cut quite alike. So on a mirror plane each sum must hold
//! with the terms of either half in place of the other's.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::complex::{CellComplex, CutEdge};
use super::edges::Edges;
use super::faces::CutFace;
use crate::discretize::piece::Piece;
use crate::discretize::plan::Layout;
use crate::grid::MirrorPlanes;
use crate::material::Field;

/// The largest ξ, and the rounds in which faces choose theirs. Any values keep the proof.
const HEAVIEST: f64 = 8.0;
const ROUNDS: usize = 3;

pub(super) struct Stability {
    /// q by axis, and by the sum of the two indices along it.
    q: [Vec<f64>; 3],
    mirrors: MirrorPlanes,
    cuts_cells: bool,
    /// How many faces may have a ξ other than 1. They come first in the complex.
    weighted: usize,
}

impl Stability {
    pub fn new(layout: &Layout, least_index: f64) -> Self {
        let grid = &layout.grid;
        let along = |axis: usize| {
            let q = |sum: usize| {
                let [face, edge] = [(sum / 2) as f64 + 0.5, sum.div_ceil(2) as f64]
                    .map(|place| grid.courant(axis, place));
                (1.001 * face * edge).sqrt() / least_index
            };
            (0..2 * grid.cells[axis]).map(q).collect()
        };
        Self {
            q: [0, 1, 2].map(along),
            mirrors: layout.mirror_planes(),
            cuts_cells: layout.cuts_cells,
            weighted: 0,
        }
    }

    fn q(&self, face: Piece, edge: Piece) -> f64 {
        let axis = 3 - face.component.axis - edge.component.axis;
        let q = &self.q[axis];
        q[face.index[axis].wrapping_add(edge.index[axis]).min(q.len() - 1)]
    }

    /// The sum of q over the four faces around an edge.
    fn plain_sum(&self, edge: Piece) -> f64 {
        edge.faces().iter().map(|&face| self.q(face, edge)).sum()
    }

    /// Takes in a ring of whole faces, on which changes to the complex bear.
    pub fn surround(&mut self, edges: &Edges, complex: &mut CellComplex) {
        self.weighted = complex.faces.len();
        (0..complex.edges.len())
            .for_each(|number| complex.surround(edges, complex.edges[number].piece));
    }

    /// The condition for the lengths that the edges now have.
    pub fn condition(&self, complex: &CellComplex) -> Condition {
        if !self.cuts_cells {
            let least = |(face, sides): (&CutFace, &SmallVec<[usize; 4]>)| {
                let excess = |side: usize, CutEdge { piece, length, .. }: &CutEdge| {
                    (side, *piece, self.q(face.piece, *piece) * (length - 1.0).max(0.0))
                };
                1.0 + self
                    .sum(face.piece, sides.iter().map(|&side| excess(side, &complex.edges[side])))
                    .of(|_| 1.0)
            };
            return Condition::Areas(
                complex.faces.par_iter().zip(&complex.sides).map(least).collect(),
            );
        }
        let of_edge = |(number, edge): (usize, &CutEdge)| {
            // A face that is not in the complex has ξ = 1. A bridge is none of an edge's four.
            let is_plain = complex.halves(Field::E, number).is_none();
            let mut sum = self.sum(
                edge.piece,
                edge.faces.iter().map(|&(face, _)| (face, complex.faces[face].piece, 1.0)),
            );
            if is_plain {
                let is_missing = |face: &Piece| {
                    edge.faces
                        .iter()
                        .all(|own| Piece { nth: 0, ..complex.faces[own.0].piece } != *face)
                };
                sum.rest = edge
                    .piece
                    .faces()
                    .into_iter()
                    .filter(is_missing)
                    .map(|face| self.q(face, edge.piece))
                    .sum();
            }
            sum
        };
        let of_face = |(face, sides): (&CutFace, &SmallVec<[usize; 4]>)| {
            self.sum(
                face.piece,
                sides.iter().map(|&side| {
                    (side, complex.edges[side].piece, complex.edges[side].length / 4.0)
                }),
            )
        };
        let most = |number| if complex.is_inner(Field::H, number) { HEAVIEST } else { 1.0 };
        Condition::Weighted(Weighted {
            around: complex.edges.par_iter().enumerate().map(of_edge).collect(),
            loads: complex.faces.par_iter().zip(&complex.sides).map(of_face).collect(),
            heaviest: (0..self.weighted).into_par_iter().map(most).collect(),
            weights: vec![1.0; complex.faces.len()],
        })
    }

    /// The sum for the piece `own` over these others, each with its number and a factor beside q.
    fn sum(&self, own: Piece, others: impl Iterator<Item = (usize, Piece, f64)>) -> Sum {
        let spot = own.component.half_node(own.index);
        let term = |(number, other, factor): (usize, Piece, f64)| {
            let (face, edge) =
                if own.component.field == Field::H { (own, other) } else { (other, own) };
            let axis = 3 - face.component.axis - edge.component.axis;
            let side = other.component.half_node(other.index)[axis].cmp(&spot[axis]) as i8;
            Term {
                number: number as u32,
                factor: (factor * self.q(face, edge)) as f32,
                axis: axis as u8,
                side: if self.mirrors.through(spot)[axis] { side } else { 0 },
            }
        };
        Sum { terms: others.map(term).collect(), rest: 0.0 }
    }

    /// A strip between metal and an edge that runs along it would have to be made far too wide. It
    /// is mended by shortening that edge instead: E is weak along metal, so that changes little.
    /// Within a gap that could join the two sides, so there an edge stays as long as the strip is wide.
    pub fn shorten_edges(&self, complex: &mut CellComplex) {
        /// Metal that slopes by more than this does not run along an edge.
        const FLAT: f64 = 0.25;

        let of_face = |(face, sides): (&CutFace, &SmallVec<[usize; 4]>)| {
            let burden = |side: usize| {
                let edge = complex.edges[side].piece;
                self.q(face.piece, edge) * self.plain_sum(edge) / 4.0
            };
            let mut sides: SmallVec<[(usize, f64); 4]> =
                sides.iter().map(|&side| (side, complex.edges[side].length)).collect();
            sides.sort_by(|a, b| a.1.total_cmp(&b.1));
            let load: f64 = sides.iter().map(|side| burden(side.0) * side.1).sum();
            // The slope of the metal beneath the long edges, and how many sides are short.
            let (slope, short) = match sides[..] {
                [(_, short), (_, long), (_, 1.0), ..] => (long - short, 2),
                [(_, short), (_, long)] => (short / long, 1),
                [_] => (0.0, 0),
                _ => (1.0, sides.len()),
            };
            let excess = (load - face.area).max(0.0) * (1.0 - slope / FLAT).max(0.0);
            let width = sides.first().map_or(0.0, |side| side.1);
            sides.drain(..short);
            let weight: f64 = sides.iter().map(|side| burden(side.0)).sum();
            for (side, length) in sides.iter_mut() {
                let least = if excess > 0.0 && complex.is_in_gap(*side) { width } else { 0.0 };
                *length = (*length - excess / weight).max(least);
            }
            sides
        };
        let shortened: Vec<_> =
            complex.faces.par_iter().zip(&complex.sides).flat_map_iter(of_face).collect();
        for (side, length) in shortened {
            complex.edges[side].length = complex.edges[side].length.min(length);
        }
    }
}

/// The condition on every face of a complex, in a form that is quick to check again.
pub(super) enum Condition {
    /// The least area of each, where no cell is cut.
    Areas(Vec<f64>),
    Weighted(Weighted),
}

pub(super) struct Weighted {
    /// By edge: the sum of q·ξ over its faces.
    around: Vec<Sum>,
    /// By face: the left side over 4, from those sums.
    loads: Vec<Sum>,
    /// The largest ξ of each face that may have its own.
    heaviest: Vec<f64>,
    weights: Vec<f64>,
}

struct Sum {
    terms: SmallVec<[Term; 4]>,
    rest: f64,
}

struct Term {
    number: u32,
    factor: f32,
    /// If the sum lies in a mirror plane across this axis: 1 above it, and −1 below it. Else 0.
    axis: u8,
    side: i8,
}

impl Sum {
    fn of(&self, value: impl Fn(usize) -> f64) -> f64 {
        let (mut sum, mut upper_less_lower) = (self.rest, [0.0; 3]);
        for &Term { number, factor, axis, side } in &self.terms {
            let term = f64::from(factor) * value(number as usize);
            sum += term;
            if side != 0 {
                upper_less_lower[usize::from(axis)] += f64::from(side) * term;
            }
        }
        sum + upper_less_lower.iter().map(|excess| excess.abs()).sum::<f64>()
    }
}

impl Condition {
    /// Enlarges every face as far as it needs.
    pub fn enlarge_faces(&mut self, complex: &mut CellComplex) {
        match self {
            Self::Areas(least) => complex
                .faces
                .iter_mut()
                .zip(least)
                .for_each(|(face, least)| face.area = face.area.max(*least)),
            Self::Weighted(condition) => condition.enlarge_faces(complex),
        }
    }
}

impl Weighted {
    /// Finds good weights first.
    fn enlarge_faces(&mut self, complex: &mut CellComplex) {
        let areas: Vec<f64> =
            complex.faces[..self.heaviest.len()].par_iter().map(|face| face.area).collect();
        for _ in 0..ROUNDS {
            let around = self.around();
            let all = (&mut self.weights, &self.loads, &areas, &self.heaviest).into_par_iter();
            all.for_each(|(weight, load, &area, &most)| {
                *weight = (load.of(|edge| around[edge]) / area).clamp(1.0 / area.max(1.0), most)
            });
        }
        let around = self.around();
        let all = (&mut complex.faces, &self.loads, &self.weights).into_par_iter();
        all.for_each(|(face, load, weight)| {
            face.area = face.area.max(load.of(|edge| around[edge]) / weight)
        });
    }

    fn around(&self) -> Vec<f64> {
        self.around.par_iter().map(|sum| sum.of(|face| self.weights[face])).collect()
    }
}
