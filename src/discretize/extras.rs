//! The values that the grid holds beyond its six in each cell, and how they are linked: the further
//! pieces of split edges and faces, and the elements of sloping interfaces.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::conformal::ConformalCells;
use super::grid::Grid;
use super::links::{Address, Links, Slot, Term};
use super::piece::Piece;
use super::subpixel::NormalFlux;
use crate::material::Field;

pub(super) struct ExtraValues {
    /// In order.
    addresses: Vec<Address>,
    pub links: Links,
}

impl ExtraValues {
    pub fn new(grid: &Grid, cuts: Option<&ConformalCells>, elements: &[NormalFlux]) -> Self {
        let coupling = |face: Piece, edge: Piece| {
            let axis = 3 - face.component.axis - edge.component.axis;
            let [at_face, at_edge] = [face, edge]
                .map(|piece| grid.courant(axis, piece.component.place(piece.index)[axis]));
            (at_face * at_edge).sqrt()
        };
        let mut addresses: Vec<Address> =
            cuts.iter().flat_map(|cuts| cuts.further_pieces()).map(Address::from).collect();
        let split = cuts.iter().flat_map(|cuts| &cuts.couplings);
        let mut terms: Vec<Term> = split
            .map(|&(face, edge, sense)| Term {
                ends: [edge.into(), face.into()],
                weight: (sense * coupling(face, edge)) as f32,
            })
            .collect();

        // An element shares in every term of the curl that one of its six values is in.
        let mut riders = FxHashMap::<Piece, SmallVec<[(Address, f64); 2]>>::default();
        for &NormalFlux { field, index, weights, across, .. } in
            elements.iter().filter(|it| it.weights.iter().any(|weight| weight.1 != 0.0))
        {
            let own = Address::new(index, field, Slot::Element { across });
            addresses.push(own);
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
        faces.par_sort_unstable();
        faces.dedup();
        let carriers = |piece: Piece| {
            [(piece.into(), 1.0)]
                .into_iter()
                .chain(riders.get(&piece).into_iter().flatten().copied())
        };
        terms.par_extend(faces.into_par_iter().flat_map_iter(|face| {
            face.sides().into_iter().flat_map(move |(edge, sense)| {
                let plain = sense * coupling(face, edge);
                let pairs = carriers(face).flat_map(move |h| {
                    carriers(edge)
                        .map(move |e| Term { ends: [e.0, h.0], weight: (h.1 * e.1 * plain) as f32 })
                });
                pairs.skip(1)
            })
        }));
        addresses.par_sort_unstable();
        Self { addresses, links: Links::new(grid, terms) }
    }

    pub fn in_row(&self, row: [usize; 2]) -> &[Address] {
        let rest = &self.addresses[self.addresses.partition_point(|it| it.row() < row)..];
        &rest[..rest.partition_point(|it| it.row() == row)]
    }
}
