//! The values that the grid holds beyond its six in each cell, and how they are linked.
//!
//! In a row come first the further pieces of split edges or faces, and then the elements of sloping
//! interfaces.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::conformal::ConformalCells;
use super::grid::Grid;
use super::links::{Address, Links, Slot};
use super::piece::Piece;
use super::subpixel::NormalFlux;
use crate::material::Field;

pub(super) struct ExtraValues {
    /// By row and field: the number of elements.
    elements: FxHashMap<([usize; 2], Field), u32>,
    pub links: Links,
}

impl ExtraValues {
    pub fn new(grid: &Grid, cuts: Option<&ConformalCells>, elements: &[NormalFlux]) -> Self {
        let row_of = |index: [usize; 3]| [index[0], index[1]];
        let further = |index, field| {
            let pieces = cuts
                .into_iter()
                .flat_map(move |cuts| cuts.in_row(row_of(index)))
                .map(|cut| cut.piece);
            pieces.filter(move |piece| piece.nth > 0 && piece.component.field == field)
        };
        let address = |piece @ Piece { index, component, nth }: Piece| match nth {
            0 => (row_of(index), Slot::Cell { axis: component.axis as u8, k: index[2] as u32 }),
            _ => (
                row_of(index),
                Slot::Extra(
                    further(index, component.field).take_while(|&other| other != piece).count()
                        as u32,
                ),
            ),
        };
        let courant = |face: Piece, edge: Piece| {
            grid.courant()[3 - face.component.axis - edge.component.axis]
        };
        let split = cuts.iter().flat_map(|cuts| &cuts.couplings);
        let mut terms: Vec<_> = split
            .map(|&(face, edge, sense)| (address(face), address(edge), sense * courant(face, edge)))
            .collect();

        // An element shares in every term of the curl that one of its six values is in.
        let (mut counts, mut riders) =
            (FxHashMap::default(), FxHashMap::<Piece, SmallVec<[(Address, f64); 3]>>::default());
        for &NormalFlux { field, index, weights, .. } in
            elements.iter().filter(|it| it.weights.iter().any(|weight| weight.1 != 0.0))
        {
            let count = counts.entry((row_of(index), field)).or_insert(0);
            let own = (row_of(index), Slot::Extra(further(index, field).count() as u32 + *count));
            *count += 1;
            for ((component, index), weight) in weights.into_iter().filter(|weight| weight.1 != 0.0)
            {
                riders.entry(Piece { index, component, nth: 0 }).or_default().push((own, weight));
            }
        }
        let mut faces: Vec<Piece> = riders
            .keys()
            .flat_map(
                |&piece| if piece.component.field == Field::E { piece.faces() } else { [piece; 4] },
            )
            .collect();
        faces.sort_unstable();
        faces.dedup();
        let carriers = |piece: Piece| {
            [(address(piece), 1.0)]
                .into_iter()
                .chain(riders.get(&piece).into_iter().flatten().copied())
        };
        for (face, (edge, sense)) in
            faces.into_iter().flat_map(|face| face.sides().map(|side| (face, side)))
        {
            let pairs = carriers(face).flat_map(|h| {
                carriers(edge).map(move |e| (h.0, e.0, h.1 * e.1 * sense * courant(face, edge)))
            });
            terms.extend(pairs.skip(1));
        }
        Self { elements: counts, links: Links::new(terms) }
    }

    pub fn elements_in(&self, row: [usize; 2], field: Field) -> usize {
        self.elements.get(&(row, field)).map_or(0, |&count| count as usize)
    }
}
