//! Applies the links by which the pieces of split edges and faces drive each other.

use super::coefficients::Extras;
use crate::discretize::{Link, Slot};
use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::FieldVectors;
use crate::solver::runtime::lanes::WIDTH;

/// The values of one row, and the incident wave at the time of the field that is read from it.
#[derive(Clone, Copy)]
pub(crate) struct LinkSource<'a> {
    pub cells: &'a [FieldVectors],
    pub extras: &'a [Extras],
    pub wave: RowWave<'a>,
}

impl LinkSource<'_> {
    fn total(&self, field: usize, slot: Slot) -> f32 {
        match slot {
            Slot::Extra(n) => self.extras[n as usize / WIDTH][field].0[n as usize % WIDTH],
            Slot::Cell { axis, k } => {
                let (axis, k) = (usize::from(axis), k as usize);
                self.cells[k / WIDTH][field][axis].0[k % WIDTH]
                    + self.wave.in_cell(3 * field + axis, k)
            }
        }
    }
}

/// Adds `links` to one field of a row. `beside` holds its neighbours along x and y.
pub(crate) fn apply(
    links: &[Link],
    cells: &mut [FieldVectors],
    extras: &mut [Extras],
    wave: RowWave,
    beside: [LinkSource; 2],
) {
    for link in links {
        let field = link.field as usize;
        let source = link
            .across
            .map_or(LinkSource { cells, extras, wave }, |axis| beside[usize::from(axis)]);
        let change = link.weight * source.total(1 - field, link.source);
        match link.target {
            Slot::Extra(n) => extras[n as usize / WIDTH][field].0[n as usize % WIDTH] += change,
            Slot::Cell { axis, k } => {
                cells[k as usize / WIDTH][field][usize::from(axis)].0[k as usize % WIDTH] += change
            }
        }
    }
}
