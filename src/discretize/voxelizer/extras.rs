//! The values that the grid holds beyond its six in each cell, and how they are linked: the further
//! pieces of split edges and faces, and the elements of sloping interfaces.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::links::{Links, Term};
use crate::discretize::conformal::ConformalCells;
use crate::discretize::piece::Piece;
use crate::discretize::plan::Layout;
use crate::discretize::subpixel::NormalFlux;
use crate::grid::{Address, Slot, Wrap};
use crate::material::Field;

pub(super) struct ExtraValues {
    /// In order.
    addresses: Vec<Address>,
    pub links: Links,
}

impl ExtraValues {
    pub fn new(layout: &Layout, cuts: Option<&ConformalCells>, elements: &[NormalFlux]) -> Self {
        let grid = &layout.grid;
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
        if let Some(wrap) = layout.wrap {
            repeat(wrap, &mut addresses, &mut terms);
        }
        Self { addresses, links: Links::new(grid, terms) }
    }

    pub fn in_row(&self, row: [usize; 2]) -> &[Address] {
        let rest = &self.addresses[self.addresses.partition_point(|it| it.row() < row)..];
        &rest[..rest.partition_point(|it| it.row() == row)]
    }
}

/// Puts images of the period's own values and terms in the rows around it, in place of those that were found there. So
/// each term is the same from both sides of a wall, whatever rounding did. `addresses` are in order.
fn repeat(wrap: Wrap, addresses: &mut Vec<Address>, terms: &mut Vec<Term>) {
    addresses.retain(|address| wrap.distance(address.index()) == 0);
    let is_held = |Term { ends: [e, h], .. }: &Term| {
        let own = Address::new(wrap.own(e.index()), e.field, e.slot);
        wrap.distance(h.index()) == 0
            && (matches!(e.slot, Slot::Piece { nth: 0, .. })
                || addresses.binary_search(&own).is_ok())
    };
    terms.retain(is_held);
    let images = |address: Address| wrap.shifts(1).map(move |shift| address.shifted(shift));
    let is_near = |image: &Address| wrap.distance(image.index()) <= 1;
    let of_term = |&Term { ends: [e, h], weight }: &Term| {
        images(e)
            .zip(images(h))
            .filter_map(move |(e, h)| Some(Term { ends: [e?, h.filter(is_near)?], weight }))
    };
    *terms = terms.iter().flat_map(of_term).collect();
    *addresses = addresses.iter().copied().flat_map(images).flatten().filter(is_near).collect();
    addresses.par_sort_unstable();
}
