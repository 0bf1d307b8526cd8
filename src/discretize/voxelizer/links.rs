//! Links: the couplings of extra values, which the plain curl does not know.

use rayon::prelude::*;

use crate::discretize::piece::Piece;
use crate::grid::{Address, Component, Grid, Link, Slot};
use crate::material::Field;

impl From<Piece> for Address {
    fn from(Piece { index, component: Component { field, axis }, nth }: Piece) -> Self {
        Self::new(index, field, Slot::Piece { axis: axis as u8, nth: nth as u8 })
    }
}

/// A term of the curl that joins a value of H and one of E. Its weight is c·Δt/Δ with its sign, for
/// fields that are scaled by the roots of their cells' volumes. So it is the same both ways.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub ends: [Address; 2],
    pub weight: f32,
}

/// All terms. Each gives one link of Faraday's law and one of Ampère's.
pub(super) struct Links {
    /// In the order of their values of H.
    terms: Vec<Term>,
    /// By axis and half node: the root of the cell's size there, as light measures it.
    roots: [Vec<f64>; 3],
}

impl Links {
    pub fn new(grid: &Grid, mut terms: Vec<Term>) -> Self {
        terms.par_sort_by_key(|term| (term.ends[1], term.ends[0]));
        terms.dedup_by(|later, earlier| {
            let is_same = later.ends == earlier.ends;
            earlier.weight += if is_same { later.weight } else { 0.0 };
            is_same
        });
        terms.retain(|term| term.weight != 0.0);
        terms.shrink_to_fit();
        let along = |axis: usize| {
            (0..2 * grid.cells[axis])
                .map(|half| grid.courant(axis, half as f64 / 2.0).powf(-0.5))
                .collect()
        };
        Self { terms, roots: [0, 1, 2].map(along) }
    }

    /// The links that add to `field` in row (i, j). H reads E in its own row and the three after it.
    pub fn of_row(&self, field: Field, row @ [i, j]: [usize; 2]) -> impl Iterator<Item = Link> {
        let rows = [[i, j], [i - 1, j], [i, j - 1], [i - 1, j - 1]]
            .into_iter()
            .take(if field == Field::H { 1 } else { 4 });
        let terms = rows.flat_map(|row| {
            let rest = &self.terms[self.terms.partition_point(|term| term.ends[1].row() < row)..];
            rest.iter().take_while(move |term| term.ends[1].row() == row)
        });
        terms.filter(move |term| term.ends[field as usize].row() == row).map(move |term| {
            let (target, source) = (term.ends[field as usize], term.ends[field.other() as usize]);
            let sign = if field == Field::E { 1.0 } else { -1.0 };
            Link {
                target,
                source,
                weight: term.weight
                    * (sign * self.root_volume(source) / self.root_volume(target)) as f32,
            }
        })
    }

    fn root_volume(&self, address: Address) -> f64 {
        self.roots.iter().zip(address.half_node()).map(|(roots, half)| roots[half]).product()
    }
}
