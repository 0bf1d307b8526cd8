//! How the rows of a periodic grid repeat.

use std::ops::Range;

use serde::Serialize;

/// The rows of one period. All others are their images.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Wrap {
    /// The first along x and along y. As many more follow the last.
    pub margin: usize,
    pub counts: [usize; 2],
}

impl Wrap {
    pub fn rows(self, axis: usize) -> Range<usize> {
        self.margin..self.margin + self.counts[axis]
    }

    /// The row along `axis` that `index` is an image of, and how many periods beyond that it lies.
    pub fn fold(self, axis: usize, index: usize) -> (usize, isize) {
        let (offset, count) = (index as isize - self.margin as isize, self.counts[axis] as isize);
        (self.margin + offset.rem_euclid(count) as usize, offset.div_euclid(count))
    }

    /// The cell of the period that `index` is an image of.
    pub fn own(self, [i, j, k]: [usize; 3]) -> [usize; 3] {
        [self.fold(0, i).0, self.fold(1, j).0, k]
    }

    /// How many rows `index` lies beyond the period.
    pub fn distance(self, index: [usize; 3]) -> usize {
        let beyond = |axis: usize| {
            index[axis].abs_diff(index[axis].clamp(self.margin, self.rows(axis).end - 1))
        };
        beyond(0).max(beyond(1))
    }

    /// The shifts, in rows, from the period to its images as far as they `reach`, and to itself.
    pub fn shifts(self, reach: usize) -> impl Iterator<Item = [isize; 2]> + Clone {
        let [xs, ys] = self.counts.map(|count| {
            let periods = reach.div_ceil(count) as isize;
            (-periods..=periods).map(move |period| period * count as isize)
        });
        xs.flat_map(move |x| ys.clone().map(move |y| [x, y]))
    }

    /// The half node of the far wall along `axis`.
    pub fn wall(self, axis: usize) -> usize {
        2 * self.rows(axis).end
    }

    /// The images that are stepped on each side of an axis, unless it `is_mirrored`. They last for as many steps.
    pub fn halo(self, is_mirrored: [bool; 3]) -> usize {
        let counts = (0..2).filter(|&axis| !is_mirrored[axis]).map(|axis| self.counts[axis]);
        counts.min().map_or(usize::MAX, |count| (count / 12).clamp(1, self.margin / 2))
    }
}
