//! Copies chosen field values out of the rows as they pass.
//!
//! A sampler only copies. All arithmetic on its frames happens afterwards, in a fixed order, so no
//! result depends on the order in which rows were stepped.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use ndarray::Array2;

use super::runtime::fields::FieldVectors;
use super::runtime::lanes::WIDTH;
use crate::discretize::{Block, Component, Grid};
use crate::parallel::Communicator;

/// Blocks of scattered-field values, sampled at regular steps.
///
/// A frame holds the blocks one after another, each with k changing fastest. Frame number n is
/// taken when step number n·`every` is done.
pub(crate) struct Sampler {
    every: usize,
    frame_len: usize,
    /// By i, then by j: where the taps of a row start. A plane with no taps has no entries.
    starts: Vec<Vec<u32>>,
    taps: Vec<Tap>,
}

/// A run of cells in one row, and its place in a frame.
struct Tap {
    row: [u32; 2],
    component: u32,
    cells: Range<u32>,
    place: usize,
}

impl Sampler {
    pub fn new(
        grid: &Grid,
        every: usize,
        blocks: impl IntoIterator<Item = (Component, Block)>,
    ) -> Self {
        let (mut taps, mut place) = (Vec::new(), 0);
        for (component, block) in blocks {
            let cells = block.0[2].start as u32..block.0[2].end as u32;
            for (i, j) in block.rows() {
                taps.push(Tap {
                    row: [i as u32, j as u32],
                    component: component.number() as u32,
                    cells: cells.clone(),
                    place,
                });
                place += cells.len();
            }
        }
        taps.sort_by_key(|tap| tap.row);
        let first =
            |i: usize, j: usize| taps.partition_point(|tap| tap.row < [i as u32, j as u32]) as u32;
        let rows = |i| if first(i, 0) < first(i + 1, 0) { 0..grid.cells[1] + 1 } else { 0..0 };
        let starts = (0..grid.cells[0]).map(|i| rows(i).map(|j| first(i, j)).collect()).collect();
        Self { every, frame_len: place, starts, taps }
    }
}

/// The frames of one sampler over a range of steps, while they are being taken.
pub(super) struct FrameBuffer<'a> {
    sampler: &'a Sampler,
    frames: Range<usize>,
    /// The bits of `f32` values. Each is written once, by whichever thread steps its row.
    values: Vec<AtomicU32>,
}

impl<'a> FrameBuffer<'a> {
    pub fn new(sampler: &'a Sampler, steps: Range<usize>) -> Self {
        let frames = steps.start.div_ceil(sampler.every)..steps.end.div_ceil(sampler.every);
        let values = (0..frames.len() * sampler.frame_len).map(|_| AtomicU32::new(0)).collect();
        Self { sampler, frames, values }
    }

    /// The frame that is taken when step number `step` is done, if any.
    #[inline(always)]
    pub fn frame(&self, step: usize) -> Option<&[AtomicU32]> {
        let Sampler { every, frame_len, .. } = *self.sampler;
        step.is_multiple_of(every)
            .then(|| &self.values[(step / every - self.frames.start) * frame_len..][..frame_len])
    }

    /// Copies what `frame` wants from row (i, j).
    pub fn copy_row(&self, frame: &[AtomicU32], [i, j]: [usize; 2], cells: &[FieldVectors]) {
        let Some(&[first, end]) = self.sampler.starts[i].get(j..j + 2) else { return };
        for tap in &self.sampler.taps[first as usize..end as usize] {
            let (field, axis) = (tap.component as usize / 3, tap.component as usize % 3);
            for (k, slot) in tap.cells.clone().map(|k| k as usize).zip(&frame[tap.place..]) {
                slot.store(cells[k / WIDTH][field][axis].0[k % WIDTH].to_bits(), Relaxed);
            }
        }
    }

    /// The frames, one to a row, with what every process of `communicator` has put in them.
    pub fn into_frames(self, communicator: Communicator) -> Array2<f32> {
        let mut bits: Vec<u32> = self.values.into_iter().map(AtomicU32::into_inner).collect();
        communicator.all_reduce_or(&mut bits);
        let values = bits.into_iter().map(f32::from_bits).collect();
        Array2::from_shape_vec((self.frames.len(), self.sampler.frame_len), values)
            .expect("the buffer has whole frames")
    }
}
