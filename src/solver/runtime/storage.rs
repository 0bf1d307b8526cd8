//! The memory of a run, and shared access to its rows.

use std::io;
use std::marker::PhantomData;
use std::ops::Range;

use memmap2::MmapMut;

use super::fields::{FIELDS, FieldVectors};
use super::lanes::{Vector, WIDTH};
use super::machine::prefetch;
use super::tiling::{Rows, Tiling, Turn};
use crate::support::error::{Error, Result};
use crate::support::state::{State, Tape};
use crate::support::units::si;

/// Rows back to back, at first all zero. Each is its fields and then any amount of state. One more
/// row, which stays zero, stands for everything beyond the grid.
pub(crate) struct Storage {
    map: MmapMut,
    /// The i of the first plane.
    first: usize,
    shape: [usize; 2],
    /// The [`FieldVectors`] at the start of every row.
    length: usize,
    /// Where each row starts, in vectors; then where the row of zeros starts, and where it ends.
    starts: Vec<usize>,
}

impl State for Storage {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        tape.bulk(&mut self.map)
    }
}

impl Storage {
    /// Holds some `planes` of a grid of `nx` by `ny` rows, each of `length` [`FieldVectors`].
    pub fn new(
        planes: Range<usize>,
        [nx, ny, length]: [usize; 3],
        state_len: impl Fn(usize, usize) -> usize,
    ) -> Result<Self> {
        let (first, shape) = (planes.start, [planes.len(), ny]);
        let row_len = |row: usize| FIELDS * length + state_len(row / ny, row % ny);
        let (mut starts, mut end) = (vec![0], 0);
        for row in first * ny..planes.end * ny {
            end += row_len(row);
            starts.push(end);
        }
        let longest = (0..nx * ny).map(row_len).fold(FIELDS * length, usize::max);
        starts.push(end + longest);
        let bytes = (end + longest) * size_of::<Vector>();
        let map = MmapMut::map_anon(bytes).map_err(|cause| {
            Error::new(format!("cannot get {} for the fields: {cause}", si(bytes as f64, "B")))
        })?;
        // Large pages only make it faster, so a refusal does no harm.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { map, first, shape, length, starts })
    }

    /// The mean size of a row.
    pub fn row_bytes(&self) -> usize {
        self.map.len() / (self.shape[0] * self.shape[1])
    }

    /// The planes from `from` up to `middle`, and those from there up to `to`.
    pub fn planes(&mut self, from: usize, middle: usize, to: usize) -> (&mut [f32], &mut [f32]) {
        let [from, middle, to] =
            [from, middle, to].map(|i| self.starts[(i - self.first) * self.shape[1]] * WIDTH);
        bytemuck::cast_slice_mut(&mut self.map)[from..to].split_at_mut(middle - from)
    }

    /// All the values of two different rows.
    pub fn rows(&mut self, rows: [[usize; 2]; 2]) -> [&mut [f32]; 2] {
        let stretches = rows
            .map(|[i, j]| (i - self.first) * self.shape[1] + j)
            .map(|row| self.starts[row] * WIDTH..self.starts[row + 1] * WIDTH);
        bytemuck::cast_slice_mut(&mut self.map)
            .get_disjoint_mut(stretches)
            .expect("the rows differ")
    }

    /// Calls `update` on strips that cover every row at every one of `steps`, on all threads.
    pub fn advance(&mut self, tiling: Tiling, steps: Range<usize>, update: impl Fn(Strip) + Sync) {
        let base = bytemuck::cast_slice_mut(&mut self.map).as_mut_ptr();
        let shared = Shared {
            base,
            first: self.first,
            shape: self.shape,
            length: self.length,
            starts: &self.starts,
            borrow: PhantomData,
        };
        tiling.run(self.shape, steps, |Turn { step, rows: Rows { i, js }, soon }| {
            let soon = soon.map(|rows| shared.stretch(rows));
            let pace = (soon[0].len() + soon[1].len()).div_ceil(js.len());
            update(Strip { shared: &shared, step, i: shared.first + i, rows: js, soon, pace });
        });
    }
}

struct Shared<'a> {
    base: *mut Vector,
    first: usize,
    shape: [usize; 2],
    length: usize,
    starts: &'a [usize],
    borrow: PhantomData<&'a mut Storage>,
}

impl Shared<'_> {
    /// The vectors that `rows` take up, counting planes from the first that is held.
    fn stretch(&self, Rows { i, js }: Rows) -> Range<usize> {
        let [nx, ny] = self.shape;
        if i < nx { self.starts[i * ny + js.start]..self.starts[i * ny + js.end] } else { 0..0 }
    }

    /// The number of a row, or of the row of zeros.
    #[inline(always)]
    fn number(&self, [i, j]: [usize; 2]) -> usize {
        let ([nx, ny], i) = (self.shape, i.wrapping_sub(self.first));
        if i < nx && j < ny { i * ny + j } else { nx * ny }
    }

    #[inline(always)]
    fn cells(&self, row: usize) -> *mut [FieldVectors] {
        std::ptr::slice_from_raw_parts_mut(
            self.base.wrapping_add(self.starts[row]).cast(),
            self.length,
        )
    }

    /// The fields and the state together.
    #[inline(always)]
    fn vectors(&self, row: usize) -> *mut [Vector] {
        std::ptr::slice_from_raw_parts_mut(
            self.base.wrapping_add(self.starts[row]),
            self.starts[row + 1] - self.starts[row],
        )
    }
}

// SAFETY: the rows are reached only through `Strip::open`, which says why threads cannot collide.
unsafe impl Sync for Shared<'_> {}

/// The right to take some neighbouring rows of one plane through one step.
pub(crate) struct Strip<'a> {
    shared: &'a Shared<'a>,
    pub step: usize,
    pub i: usize,
    rows: Range<usize>,
    /// The vectors that are still to be fetched, and how many for each row.
    soon: [Range<usize>; 2],
    pace: usize,
}

impl Strip<'_> {
    /// The j of each row, in the order in which they must be stepped.
    #[inline(always)]
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    /// Starts to fetch a little more of what later strips will need.
    #[inline(always)]
    pub fn fetch_ahead(&mut self) {
        let stretch = &mut self.soon[usize::from(self.soon[0].is_empty())];
        let end = stretch.end.min(stretch.start + self.pace);
        (stretch.start..end).for_each(|vector| prefetch(self.shared.base.wrapping_add(vector)));
        stretch.start = end;
    }

    /// The fields and then the state of row j, and the way to the rows around it.
    #[inline(always)]
    pub fn open(&mut self, j: usize) -> (&mut [Vector], Neighbours<'_>) {
        assert!(self.rows.contains(&j));
        let row = self.shared.number([self.i, j]);
        // SAFETY: the row lies within the map, which `advance` has borrowed mutably, and is not the
        // row of zeros. `Tiling::run` never has two strips in progress that share a row or have
        // neighbouring rows, and it orders their memory. Within this strip, the borrow of `self`
        // allows one opened row at a time.
        let vectors = unsafe { &mut *self.shared.vectors(row) };
        (vectors, Neighbours { shared: self.shared, index: [self.i, j] })
    }
}

/// The six rows that an opened one may read.
#[derive(Clone, Copy)]
pub(crate) struct Neighbours<'a> {
    shared: &'a Shared<'a>,
    index: [usize; 2],
}

/// In place of an axis: a step along both x and y.
pub(crate) const DIAGONAL: usize = 2;

impl<'a> Neighbours<'a> {
    /// The fields of the row on this side, 1 or −1, along x, y or the [`DIAGONAL`].
    #[inline(always)]
    pub fn cells(self, axis: usize, side: isize) -> &'a [FieldVectors] {
        // SAFETY: as in `Strip::open`: no other thread writes a neighbour of the opened row, and
        // this thread cannot open another while `'a` lasts. Nothing ever writes the row of zeros.
        unsafe { &*self.shared.cells(self.number(axis, side)) }
    }

    /// All the vectors of that row.
    #[inline(always)]
    pub fn vectors(self, axis: usize, side: isize) -> &'a [Vector] {
        // SAFETY: as for `cells`.
        unsafe { &*self.shared.vectors(self.number(axis, side)) }
    }

    /// Those that follow its fields.
    #[inline(always)]
    pub fn state(self, axis: usize, side: isize) -> &'a [Vector] {
        &self.vectors(axis, side)[FIELDS * self.shared.length..]
    }

    #[inline(always)]
    fn number(self, axis: usize, side: isize) -> usize {
        let step = |own: usize| {
            if axis == 1 - own {
                0
            } else if side > 0 {
                1
            } else {
                -1
            }
        };
        self.shared.number([0, 1].map(|own| self.index[own].wrapping_add_signed(step(own))))
    }
}
