//! Copies chosen field values out of the rows as they pass.
//!
//! A sampler only copies. All arithmetic on its frames happens afterwards, in a fixed order, so no
//! result depends on the order in which rows were stepped. A value beyond a mirror plane is copied
//! from its image, so no monitor knows of symmetry.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use ndarray::Array2;

use super::runtime::fields::FIELDS;
use super::runtime::halo::Subdomain;
use super::runtime::lanes::{Vector, WIDTH};
use crate::grid::{Block, Component, Parity, Sector, Value};
use crate::parallel::Shares;

/// Blocks of scattered-field values, to be sampled at regular steps.
///
/// A frame holds the blocks one after another, each with k changing fastest. Frame number n is
/// taken when step number n·`every` is done.
#[derive(Clone)]
pub(crate) struct Sampler {
    pub every: usize,
    pub blocks: Vec<(Component, Block)>,
}

impl Sampler {
    /// For single values, in this order.
    pub fn of_values(every: usize, values: impl Iterator<Item = Value>) -> Self {
        let blocks = values.map(|(component, index)| (component, Block(index.map(|n| n..n + 1))));
        Self { every, blocks: blocks.collect() }
    }
}

/// Where the values of a sampler lie in the rows that this process owns.
pub(super) struct Taps {
    pub shares: Shares,
    every: usize,
    frame_len: usize,
    /// By i, then by j: where the taps of a row start. A plane with no taps has no entries.
    starts: Vec<Vec<u32>>,
    taps: Vec<Tap>,
}

/// A run of cells in one row, and the place of the first in a frame.
struct Tap {
    row: [u32; 2],
    cells: Range<u32>,
    place: usize,
    component: u8,
    /// Whether they go into the frame backwards, and with their signs changed.
    is_reversed: bool,
    is_negated: bool,
}

impl Taps {
    pub fn new(sampler: &Sampler, sector: Sector, parity: Parity, subdomain: &Subdomain) -> Self {
        let (mut taps, mut place, mut shares) =
            (Vec::new(), 0, Shares::new(subdomain.communicator));
        for &(component, ref block) in &sampler.blocks {
            let fold = |axis: usize, index: usize| {
                let (own, is_image) = sector.fold(component, axis, index);
                (
                    own as u32,
                    is_image,
                    is_image && parity.sign(axis, component.is_staggered(axis)) < 0.0,
                )
            };
            let Range { start, end } = block.0[2];
            let middle = (start..end).find(|&k| !fold(2, k).1).unwrap_or(end);
            for (i, j) in block.rows() {
                let (x, y) = (fold(0, i), fold(1, j));
                let owner = subdomain.owner(x.0 as usize, sector.shape()[0]);
                shares.push(end - start, owner);
                if owner != subdomain.communicator.rank {
                    continue;
                }
                for (part, lowest) in
                    [(start..middle, middle.wrapping_sub(1)), (middle..end, middle)]
                        .into_iter()
                        .filter(|it| !it.0.is_empty())
                {
                    let (first, is_reversed, is_odd) = fold(2, lowest);
                    let (row, cells) = ([x.0, y.0], first..first + part.len() as u32);
                    let is_negated = x.2 ^ y.2 ^ is_odd;
                    taps.push(Tap {
                        row,
                        cells,
                        place: place + lowest - start,
                        component: component.number() as u8,
                        is_reversed,
                        is_negated,
                    });
                }
                place += end - start;
            }
        }
        taps.sort_unstable_by_key(|tap| tap.row);
        let first =
            |i: usize, j: usize| taps.partition_point(|tap| tap.row < [i as u32, j as u32]) as u32;
        let [nx, ny, _] = sector.shape();
        let rows = |i| if first(i, 0) < first(i + 1, 0) { 0..ny + 1 } else { 0..0 };
        let starts = (0..nx).map(|i| rows(i).map(|j| first(i, j)).collect()).collect();
        Self { shares, every: sampler.every, frame_len: place, starts, taps }
    }
}

/// The frames of one sampler over a range of steps, while they are being taken.
pub(super) struct FrameBuffer<'a> {
    taps: &'a Taps,
    frames: Range<usize>,
    /// The bits of `f32` values. Each is written once, by whichever thread steps its row.
    values: Vec<AtomicU32>,
}

impl<'a> FrameBuffer<'a> {
    pub fn new(taps: &'a Taps, steps: Range<usize>) -> Self {
        let frames = steps.start.div_ceil(taps.every)..steps.end.div_ceil(taps.every);
        let values = (0..frames.len() * taps.frame_len).map(|_| AtomicU32::new(0)).collect();
        Self { taps, frames, values }
    }

    /// The frame that is taken when step number `step` is done, if any wants something of plane i.
    #[inline(always)]
    pub fn frame(&self, step: usize, i: usize) -> Option<&[AtomicU32]> {
        let Taps { every, frame_len, ref starts, .. } = *self.taps;
        (!starts[i].is_empty() && step.is_multiple_of(every))
            .then(|| &self.values[(step / every - self.frames.start) * frame_len..][..frame_len])
    }

    /// Copies what `frame` wants from row (i, j).
    #[inline]
    pub fn copy_row(&self, frame: &[AtomicU32], [i, j]: [usize; 2], row: &[Vector]) {
        let starts = &self.taps.starts[i];
        for tap in &self.taps.taps[starts[j] as usize..starts[j + 1] as usize] {
            let (mut place, step, sign) =
                (tap.place, if tap.is_reversed { -1 } else { 1 }, u32::from(tap.is_negated) << 31);
            let Range { start, end } = tap.cells.start as usize..tap.cells.end as usize;
            for n in start / WIDTH..end.div_ceil(WIDTH) {
                let lanes = start.saturating_sub(n * WIDTH)..(end - n * WIDTH).min(WIDTH);
                for value in &row[n * FIELDS + usize::from(tap.component)].0[lanes] {
                    frame[place].store(value.to_bits() ^ sign, Relaxed);
                    place = place.wrapping_add_signed(step);
                }
            }
        }
    }

    /// The frames, one to a row.
    pub fn into_frames(self) -> Array2<f32> {
        let values =
            self.values.into_iter().map(|bits| f32::from_bits(bits.into_inner())).collect();
        Array2::from_shape_vec((self.frames.len(), self.taps.frame_len), values)
            .expect("the buffer has whole frames")
    }
}
