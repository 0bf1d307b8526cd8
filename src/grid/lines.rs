//! Where the planes of nodes lie along one axis.

use std::sync::Arc;

use serde::Serialize;

/// Planes that are evenly spaced, or graded. Past either end they go on at the last spacing.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct GridLines {
    first: f64,
    /// The size of the smallest cell.
    pub finest: f64,
    /// Every position, if the cells differ.
    graded: Option<Arc<[f64]>>,
}

impl GridLines {
    pub fn uniform(first: f64, size: f64) -> Self {
        Self { first, finest: size, graded: None }
    }

    /// The planes at two or more rising `positions`.
    pub fn through(positions: Vec<f64>) -> Self {
        let (first, cells) = (positions[0], positions.len() - 1);
        let mean = (positions[cells] - first) / cells as f64;
        let finest = positions.windows(2).map(|pair| pair[1] - pair[0]).fold(mean, f64::min);
        if finest > mean * (1.0 - 1e-8) {
            Self::uniform(first, mean)
        } else {
            Self { first, finest, graded: Some(positions.into()) }
        }
    }

    pub fn is_graded(&self) -> bool {
        self.graded.is_some()
    }

    #[inline]
    pub fn position(&self, place: f64) -> f64 {
        let Some(nodes) = &self.graded else { return self.first + place * self.finest };
        let cell = (place as usize).min(nodes.len() - 2);
        nodes[cell] + (place - cell as f64) * (nodes[cell + 1] - nodes[cell])
    }

    #[inline]
    pub fn place(&self, position: f64) -> f64 {
        let Some(nodes) = &self.graded else { return (position - self.first) / self.finest };
        let cell = nodes[1..nodes.len() - 1].partition_point(|&node| node <= position);
        cell as f64 + (position - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
    }

    /// The length of the stretch of one cell that has `place` at its middle.
    #[inline]
    pub fn size_at(&self, place: f64) -> f64 {
        if self.is_graded() {
            self.position(place + 0.5) - self.position(place - 0.5)
        } else {
            self.finest
        }
    }

    /// By what share the upper half of that stretch is longer, and the lower half shorter, than their mean.
    pub fn skew_at(&self, place: f64) -> f64 {
        if !self.is_graded() {
            return 0.0;
        }
        2.0 * (self.position(place + 0.5) - self.position(place)) / self.size_at(place) - 1.0
    }

    /// The sizes of the cells that have their middles between two positions, or else of one there.
    pub fn sizes_between(&self, low: f64, high: f64) -> impl Iterator<Item = f64> {
        let [first, end] = [low, high].map(|position| self.place(position).round() as usize);
        let middle = self.place(low.midpoint(high)) as usize;
        let cells = if first < end && self.is_graded() { first..end } else { middle..middle + 1 };
        cells.map(|cell| self.size_at(cell as f64 + 0.5))
    }

    /// The root of their mean square.
    pub fn typical_between(&self, low: f64, high: f64) -> f64 {
        let squares = self.sizes_between(low, high).map(|size| size * size);
        let (sum, count) =
            squares.fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
        (sum / count).sqrt()
    }
}
