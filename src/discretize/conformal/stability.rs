//! Makes every geometry stable, and proves it.
//!
//! The leapfrog is stable if no eigenvalue of the curl of the curl exceeds 4/Δt². Give each face
//! any positive weight ξ, and let q = c·Δt/Δ across each of its edges. By the Cauchy–Schwarz
//! inequality it is enough that on every piece of every face
//!
//! ```text
//! Σ q²·l·(the sum of ξ over the four faces around that edge) ≤ 4·A·ξ,
//! ```
//!
//! summed over its edges. Whole faces have room to spare at ξ = 1. A small face takes a larger
//! weight, and so borrows that room from its neighbours. Only a face that still fails is enlarged.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::complex::{CellComplex, CutEdge};
use super::edges::Edges;
use super::faces::CutFace;
use crate::discretize::grid::Grid;
use crate::discretize::piece::Piece;
use crate::material::Field;

/// The largest ξ, and the rounds in which faces choose theirs. Any values keep the proof.
const HEAVIEST: f64 = 8.0;
const ROUNDS: usize = 3;

pub(super) struct Stability {
    q_squared: DVec3,
    /// ξ for the first faces of the complex. All others have 1.
    weights: Vec<f64>,
}

impl Stability {
    pub fn new(grid: &Grid, least_index: f64) -> Self {
        Self { q_squared: (grid.courant() / least_index).powf(2.0) * 1.001, weights: Vec::new() }
    }

    fn q_squared(&self, face: Piece, edge: Piece) -> f64 {
        self.q_squared[3 - face.component.axis - edge.component.axis]
    }

    /// The left side of the condition over 4, for face `number`, given the sum of ξ `around` each edge.
    fn load(&self, complex: &CellComplex, around: &[f64], number: usize) -> f64 {
        let of_edge = |&side: &usize| {
            let CutEdge { piece, length, .. } = complex.edges[side];
            self.q_squared(complex.faces[number].piece, piece) * length * around[side] / 4.0
        };
        complex.sides[number].iter().map(of_edge).sum()
    }

    fn weight(&self, face: usize) -> f64 {
        self.weights.get(face).copied().unwrap_or(1.0)
    }

    /// By edge: the sum of ξ over its faces.
    fn around(&self, complex: &CellComplex) -> Vec<f64> {
        let sum = |(number, edge): (usize, &CutEdge)| {
            complex.missing_faces(number) as f64
                + edge.faces.iter().map(|face| self.weight(face.0)).sum::<f64>()
        };
        complex.edges.par_iter().enumerate().map(sum).collect()
    }

    /// Takes in a ring of whole faces, on which changes to the complex bear.
    pub fn surround(&mut self, edges: &Edges, complex: &mut CellComplex) {
        self.weights = vec![1.0; complex.faces.len()];
        (0..complex.edges.len())
            .for_each(|number| complex.surround(edges, complex.edges[number].piece));
    }

    /// Finds good weights, and enlarges every face as far as it then needs.
    pub fn enlarge_faces(&mut self, complex: &mut CellComplex) {
        for _ in 0..ROUNDS {
            let around = self.around(complex);
            let wanted = |number: usize| {
                let area = complex.faces[number].area;
                let most = if complex.is_inner(Field::H, number) { HEAVIEST } else { 1.0 };
                (self.load(complex, &around, number) / area).clamp(1.0 / area.max(1.0), most)
            };
            self.weights = (0..self.weights.len()).into_par_iter().map(wanted).collect();
        }
        let around = self.around(complex);
        let least = |number: usize| self.load(complex, &around, number) / self.weight(number);
        let least: Vec<f64> = (0..complex.faces.len()).into_par_iter().map(least).collect();
        complex
            .faces
            .iter_mut()
            .zip(least)
            .for_each(|(face, least)| face.area = face.area.max(least));
    }

    /// A strip between metal and an edge that runs along it would have to be made far too wide. It
    /// is mended by shortening that edge instead: E is weak along metal, so that changes little.
    /// Within a gap that could join the two sides, so there an edge stays as long as the strip is wide.
    pub fn shorten_edges(&self, complex: &mut CellComplex) {
        /// Metal that slopes by more than this does not run along an edge.
        const FLAT: f64 = 0.25;

        let of_face = |(face, sides): (&CutFace, &SmallVec<[usize; 4]>)| {
            let q_squared = |side: usize| self.q_squared(face.piece, complex.edges[side].piece);
            let mut sides: SmallVec<[(usize, f64); 4]> =
                sides.iter().map(|&side| (side, complex.edges[side].length)).collect();
            sides.sort_by(|a, b| a.1.total_cmp(&b.1));
            let load: f64 = sides.iter().map(|side| q_squared(side.0) * side.1).sum();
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
            let weight: f64 = sides.iter().map(|side| q_squared(side.0)).sum();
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
