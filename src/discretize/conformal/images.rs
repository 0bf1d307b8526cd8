//! Makes the two halves of a symmetric object alike, or the periods of a repeating one, so that one can stand for all.
//!
//! They are cut alike but for rounding and for the facets of a mesh. The corrections at sharp edges are
//! found by iteration, and differ a little more.

use rayon::prelude::*;

use super::complex::CellComplex;
use crate::discretize::piece::Piece;
use crate::discretize::plan::Layout;
use crate::material::Field;

/// The rows beyond a period on which the stability of its own faces bears.
const REPEATED: usize = 3;

/// The pieces of one field that are each other's images: by number, and for one mirror plane after another.
pub(super) struct Images {
    field: Field,
    pairs: Vec<[usize; 2]>,
    /// Each piece just beyond a period, and the one within it that it repeats.
    repeats: Vec<[usize; 2]>,
}

impl Images {
    pub fn new(field: Field, complex: &CellComplex, layout: &Layout, mirrors: [bool; 3]) -> Self {
        let grid = &layout.grid;
        let repeat = |number: usize| {
            let piece = complex.piece(field, number);
            let wrap =
                layout.wrap.filter(|wrap| (1..=REPEATED).contains(&wrap.distance(piece.index)))?;
            Some([number, complex.number(Piece { index: wrap.own(piece.index), ..piece })?])
        };
        let across = |axis: usize| {
            let pair = move |own| {
                Some([own, image(complex, field, own, axis, grid.cells[axis])?])
                    .filter(|pair| pair[0] < pair[1])
            };
            (0..complex.count(field)).into_par_iter().filter_map(pair)
        };
        Self {
            field,
            repeats: (0..complex.count(field)).filter_map(repeat).collect(),
            pairs: (0..3).into_par_iter().filter(|&axis| mirrors[axis]).flat_map(across).collect(),
        }
    }

    /// Gives both of each pair the mean of their shares, and each repeat that of its original.
    pub fn equalize(&self, complex: &mut CellComplex) {
        for &[repeat, own] in &self.repeats {
            *complex.share_mut(self.field, repeat) = complex.share(self.field, own);
        }
        for pair in &self.pairs {
            let [a, b] = pair.map(|number| complex.share(self.field, number));
            if a != b {
                pair.iter()
                    .for_each(|&number| *complex.share_mut(self.field, number) = (a * b).sqrt());
            }
        }
    }
}

/// Whether the upper half of the `cells` along `axis` can stand for the lower. Each bridge must have its image,
/// and no two pieces of one edge or face may be each other's.
pub(super) fn can_fold(complex: &CellComplex, axis: usize, cells: usize) -> bool {
    let is_foldable = |field: Field, number: usize| {
        let Piece { index, component, nth } = complex.piece(field, number);
        let is_across = component.is_staggered(axis) && 2 * index[axis] + 1 == cells;
        let has_image = || {
            complex.halves(field, number).is_none()
                || image(complex, field, number, axis, cells).is_some()
        };
        nth == 0 || (!is_across && has_image())
    };
    Field::BOTH
        .into_iter()
        .all(|field| (0..complex.count(field)).all(|number| is_foldable(field, number)))
}

/// The image of piece `number` in the middle of the `cells` along `axis`, if its image is cut into as many pieces.
fn image(
    complex: &CellComplex,
    field: Field,
    number: usize,
    axis: usize,
    cells: usize,
) -> Option<usize> {
    let own = complex.piece(field, number);
    let mut whole = Piece { nth: 0, ..own };
    whole.index[axis] = cells - own.index[axis] - usize::from(own.component.is_staggered(axis));
    let count = complex.pieces(Piece { nth: 0, ..own }).count();
    if complex.pieces(whole).count() != count {
        return None;
    }
    if count == 1 || complex.halves(field, number).is_some() {
        return complex.number(Piece { nth: own.nth, ..whole });
    }
    let mut wanted = complex.middle(field, number);
    wanted[axis] = cells as f64 - wanted[axis];
    let distance = |&other: &usize| complex.middle(field, other).distance(wanted);
    complex
        .pieces(whole)
        .filter(|&other| complex.halves(field, other).is_none())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
