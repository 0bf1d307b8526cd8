//! Applies the links by which extra values and the grid's own drive each other.

use bytemuck::{Pod, Zeroable};

use crate::discretize::{Link, Slot};
use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::{Extras, FieldVectors};
use crate::solver::runtime::lanes::WIDTH;

/// The links whose terms are found before any is added.
const AT_ONCE: usize = 32;

/// A [`Link`], with each of its values given by its place among the cells or the extras of its row.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlacedLink {
    source: u32,
    target: u32,
    weight: f32,
    /// Twice the link's `across`, and one more if the source is an extra value.
    from: u16,
    /// 1 if the target is an extra value.
    to: u16,
}

impl From<Link> for PlacedLink {
    fn from(Link { field, target, source, across, weight }: Link) -> Self {
        let place = |field: usize, slot| {
            let (n, vectors, vector, is_extra) = match slot {
                Slot::Cell { axis, k } => (k as usize, 6, 3 * field + usize::from(axis), 0),
                Slot::Extra(n) => (n as usize, 2, field, 1),
            };
            (((n / WIDTH * vectors + vector) * WIDTH + n % WIDTH) as u32, is_extra)
        };
        let ((source, from), (target, to)) =
            (place(1 - field as usize, source), place(field as usize, target));
        Self { source, target, weight, from: 2 * u16::from(across) + from, to }
    }
}

/// Adds `links` to one field of a row. `beside` holds the cells and the extras of its neighbours along x,
/// along y, and along both. Until the pulse has passed, `waves` has it in the row and in those three.
pub(crate) fn apply(
    links: &[PlacedLink],
    cells: &mut [FieldVectors],
    extras: &mut [Extras],
    beside: [&[f32]; 6],
    waves: Option<[RowWave; 4]>,
) {
    let own: [&mut [f32]; 2] = [bytemuck::cast_slice_mut(cells), bytemuck::cast_slice_mut(extras)];
    for links in links.chunks(AT_ONCE) {
        let [a, b, c, d, e, f] = beside;
        let (sources, mut totals) = ([&*own[0], &*own[1], a, b, c, d, e, f], [0.0; AT_ONCE]);
        for (n, link) in links.iter().enumerate() {
            let (from, source) = (usize::from(link.from) % 8, link.source as usize);
            totals[n] = sources[from][source];
            if let Some(waves) = &waves
                && from % 2 == 0
            {
                let vector = source / WIDTH;
                totals[n] +=
                    waves[from / 2].in_cell(vector % 6, vector / 6 * WIDTH + source % WIDTH);
            }
        }
        for (n, link) in links.iter().enumerate() {
            own[usize::from(link.to) % 2][link.target as usize] += link.weight * totals[n];
        }
    }
}
