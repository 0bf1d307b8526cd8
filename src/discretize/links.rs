//! Links: the couplings of extra values, which the plain curl does not know.

use rayon::prelude::*;

use crate::material::Field;

/// Where a value of a row is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    /// How the source's row differs from the target's: 1 in i, 2 in j, 3 in both, or 0.
    pub across: u8,
    pub weight: f32,
}

/// A value of the grid or an extra one: its row, and its place there.
pub(super) type Address = ([usize; 2], Slot);

/// All links, in the order of the rows that they add to.
#[derive(Default)]
pub(super) struct Links(Vec<([usize; 2], Link)>);

impl Links {
    /// From the terms of the curl that joins H and E: the two values, and c·Δt/Δ with its sign.
    /// Each gives one link of Faraday's law and one of Ampère's.
    pub fn new(mut terms: Vec<(Address, Address, f64)>) -> Self {
        terms.par_sort_by_key(|term| (term.0, term.1));
        let mut links = Vec::new();
        for same in terms.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let ((h, e, _), weight) = (same[0], same.iter().map(|term| term.2).sum::<f64>() as f32);
            let across = (0..2).map(|axis| u8::from(h.0[axis] != e.0[axis]) << axis).sum();
            if weight != 0.0 {
                links.push((
                    h.0,
                    Link { field: Field::H, target: h.1, source: e.1, across, weight: -weight },
                ));
                links.push((
                    e.0,
                    Link { field: Field::E, target: e.1, source: h.1, across, weight },
                ));
            }
        }
        links.par_sort_by_key(|link| link.0);
        Self(links)
    }

    pub fn of_row(&self, row: [usize; 2]) -> impl Iterator<Item = Link> {
        let first = self.0.partition_point(|link| link.0 < row);
        self.0[first..].iter().take_while(move |link| link.0 == row).map(|link| link.1)
    }
}
