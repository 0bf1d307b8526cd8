//! Where a row keeps its values, the extra ones among them.

use smallvec::SmallVec;

use crate::grid::{Address, Sector, Slot};
use crate::material::Field;
use crate::solver::runtime::fields::FIELDS;
use crate::solver::runtime::lanes::WIDTH;

/// Extra values of one kind from the same 16 cells. Each keeps the lane of its cell, so that whole
/// vectors can be linked.
type Family = (Field, Slot, usize);

/// The extra values of one row. Families share a vector as far as their lanes allow.
#[derive(Default)]
pub(super) struct ExtraLayout {
    /// In order, each with the number of its vector.
    families: SmallVec<[(Family, usize); 4]>,
    /// The field of each vector, and a bit for each lane that is taken.
    pub vectors: SmallVec<[(Field, u16); 4]>,
}

/// A value's place in its row.
pub(super) struct Seat {
    /// Among the cells' vectors, or among the extra ones.
    pub vector: usize,
    pub lane: usize,
    pub is_extra: bool,
}

impl ExtraLayout {
    pub fn new(extras: &[Address], sector: Sector) -> Self {
        let held = extras.iter().filter(|extra| sector.holds(extra.half_node()));
        let mut members: Vec<_> = held.map(|&extra| family_and_lane(extra, sector)).collect();
        members.sort_unstable();
        let mut layout = Self::default();
        for family in members.chunk_by(|a, b| a.0 == b.0) {
            let key @ (field, ..) = family[0].0;
            let lanes = family.iter().map(|member| 1 << member.1).sum::<u16>();
            let vector = layout
                .vectors
                .iter()
                .position(|it| it.0 == field && it.1 & lanes == 0)
                .unwrap_or_else(|| {
                    layout.vectors.push((field, 0));
                    layout.vectors.len() - 1
                });
            layout.vectors[vector].1 |= lanes;
            layout.families.push((key, vector));
        }
        layout
    }

    /// Where a value of this row is kept.
    pub fn seat(&self, address: Address, sector: Sector) -> Seat {
        match family_and_lane(address, sector) {
            ((field, Slot::Piece { axis, nth: 0 }, n), lane) => Seat {
                vector: FIELDS * n + 3 * field as usize + usize::from(axis),
                lane,
                is_extra: false,
            },
            (family, lane) => {
                let found = self
                    .families
                    .binary_search_by_key(&family, |it| it.0)
                    .expect("every extra value is laid out");
                Seat { vector: self.families[found].1, lane, is_extra: true }
            }
        }
    }
}

fn family_and_lane(address: Address, sector: Sector) -> (Family, usize) {
    let k = address.index()[2] - sector.first()[2];
    ((address.field, address.slot, k / WIDTH), k % WIDTH)
}
