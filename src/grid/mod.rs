//! The Yee grid. A place on it is given in cells from its first node, and a position in metres.

mod address;
mod component;
mod lines;
mod medium;
mod mirrors;
mod sector;
mod wrap;

use std::ops::Range;

use glam::DVec3;
use serde::Serialize;

use crate::geometry::Bounds;
use crate::support::units::C0;

pub(crate) use address::{Address, Link, Slot};
pub(crate) use component::{Component, HalfNode, Value, moved, place_of};
pub(crate) use lines::GridLines;
pub(crate) use medium::{Medium, response_of};
pub(crate) use mirrors::MirrorPlanes;
pub(crate) use sector::{Parity, Sector};
pub(crate) use wrap::Wrap;

/// Surfaces nearer than this to a grid line, in cells, count as lying on it.
pub(crate) const TOLERANCE: f64 = 1e-3;
/// The cells between the object and the Huygens box.
pub(crate) const SURFACE_GAP: usize = 2;
/// The fewest free cells that leave room for the Huygens box and for the H just outside it.
pub(crate) const LEAST_PADDING: usize = SURFACE_GAP + 1;

/// A box of cells.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Block(pub [Range<usize>; 3]);

impl Block {
    pub fn shape(&self) -> [usize; 3] {
        self.0.each_ref().map(Range::len)
    }

    pub fn len(&self) -> usize {
        self.shape().iter().product()
    }

    pub fn first(&self) -> [usize; 3] {
        self.0.each_ref().map(|range| range.start)
    }

    pub fn holds(&self, index: [usize; 3]) -> bool {
        self.0.iter().zip(index).all(|(cells, n)| cells.contains(&n))
    }

    /// The (i, j) of each row along z, in storage order.
    pub fn rows(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.0[0].clone().flat_map(|i| self.0[1].clone().map(move |j| (i, j)))
    }
}

/// The cells, absorbing layers included, and the time step.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Grid {
    pub cells: [usize; 3],
    pub lines: [GridLines; 3],
    /// The time step, in seconds.
    pub dt: f64,
    pub speedup: Speedup,
}

/// What multiplies the speed of light along an axis, to make up for numerical dispersion. In a cell
/// of the size Δ it is 1 + `offset` + `slope`·Δ².
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Speedup {
    pub offset: DVec3,
    pub slope: f64,
}

impl Speedup {
    /// It never takes up all the room between the time step and the CFL limit.
    const MOST: f64 = 1.009;

    fn of(self, axis: usize, size: f64) -> f64 {
        (1.0 + self.offset[axis] + self.slope * size * size).min(Self::MOST)
    }
}

impl Grid {
    /// Equal cells without end, to measure with and not to step.
    pub fn lattice(origin: DVec3, cell: DVec3) -> Self {
        let lines = [0, 1, 2].map(|axis| GridLines::uniform(origin[axis], cell[axis]));
        Self { cells: [0; 3], lines, dt: 0.0, speedup: Speedup::default() }
    }

    pub fn position(&self, place: DVec3) -> DVec3 {
        self.by_axis(|lines, axis| lines.position(place[axis]))
    }

    pub fn place(&self, position: DVec3) -> DVec3 {
        self.by_axis(|lines, axis| lines.place(position[axis]))
    }

    pub fn node(&self, index: [usize; 3]) -> DVec3 {
        self.position(place_of(index))
    }

    /// All its cells.
    pub fn whole(&self) -> Block {
        Block(self.cells.map(|count| 0..count))
    }

    pub fn bounds(&self, block: &Block) -> Bounds {
        Bounds {
            low: self.node(block.first()),
            high: self.node(block.0.each_ref().map(|cells| cells.end)),
        }
    }

    pub fn is_graded(&self) -> bool {
        self.lines.iter().any(GridLines::is_graded)
    }

    /// The size of the cell that has `place` at its middle. Around a node, that is the dual cell.
    pub fn cell_at(&self, place: DVec3) -> DVec3 {
        self.by_axis(|lines, axis| lines.size_at(place[axis]))
    }

    /// The smallest size of a cell along each axis.
    pub fn finest(&self) -> DVec3 {
        self.by_axis(|lines, _| lines.finest)
    }

    /// The largest size along each axis of the cells within `bounds`.
    pub fn coarsest_in(&self, bounds: Bounds) -> DVec3 {
        self.by_axis(|lines, axis| {
            lines.sizes_between(bounds.low[axis], bounds.high[axis]).fold(0.0, f64::max)
        })
    }

    /// How many cells light crosses in one step, along `axis` at `place`.
    pub fn courant(&self, axis: usize, place: f64) -> f64 {
        let size = self.lines[axis].size_at(place);
        C0 * self.dt * self.speedup.of(axis, size) / size
    }

    /// The cells whose values of `component` interpolate linearly to `position`, each with its weight.
    pub fn around(
        &self,
        component: Component,
        position: DVec3,
    ) -> impl Iterator<Item = ([usize; 3], f64)> + use<> {
        let first = (self.place(position) - component.offset() + 1e-6).floor();
        let [low, high] = [0.0, 1.0].map(|more| self.position(first + component.offset() + more));
        let way = (position - low) / (high - low);
        let corners = (0..8).map(|n| DVec3::from([0, 1, 2].map(|axis| f64::from(n >> axis & 1))));
        corners
            .map(move |corner| (first + corner, (1.0 - (way - corner).abs()).element_product()))
            .filter(|tap| tap.1 > 2e-6)
            .map(|(cell, weight)| (cell.to_array().map(|n| n as usize), weight))
    }

    fn by_axis(&self, value: impl Fn(&GridLines, usize) -> f64) -> DVec3 {
        DVec3::new(value(&self.lines[0], 0), value(&self.lines[1], 1), value(&self.lines[2], 2))
    }
}
