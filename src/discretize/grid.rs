//! The Yee grid: where each field component lives.
//!
//! Cell (i, j, k) has its lowest corner at node (i, j, k). It holds E along the three edges that
//! leave that corner, and H through the three faces that meet there.

use std::ops::Range;

use glam::DVec3;

use crate::geometry::Bounds;
use crate::material::Field;
use crate::support::units::C0;

/// Surfaces nearer than this to a grid line, in cells, count as lying on it.
pub(super) const TOLERANCE: f64 = 1e-3;

/// The cells between the object and the Huygens box.
pub(super) const SURFACE_GAP: usize = 2;

/// The fewest free cells that leave room for the Huygens box and for the H just outside it.
pub(super) const LEAST_PADDING: usize = SURFACE_GAP + 1;

/// One of the six field components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Component {
    pub field: Field,
    pub axis: usize,
}

impl Component {
    /// Ex, Ey, Ez, Hx, Hy, Hz.
    pub fn all() -> [Self; 6] {
        std::array::from_fn(|n| Self { field: Field::BOTH[n / 3], axis: n % 3 })
    }

    /// The place in [`Component::all`].
    pub fn number(self) -> usize {
        3 * self.field as usize + self.axis
    }

    /// Whether the component lies halfway between nodes along `axis`.
    pub fn is_staggered(self, axis: usize) -> bool {
        (axis == self.axis) == (self.field == Field::E)
    }

    /// The component's place in its cell, in cells.
    pub fn offset(self) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| if self.is_staggered(axis) { 0.5 } else { 0.0 }))
    }

    /// The cells whose values interpolate linearly to `place`, each with its weight.
    pub fn around(self, place: DVec3) -> impl Iterator<Item = ([usize; 3], f64)> {
        let from_first = place - self.offset();
        let first = (from_first + 1e-6).floor();
        let corners = (0..8).map(|n| DVec3::from([0, 1, 2].map(|axis| f64::from(n >> axis & 1))));
        let weighted = corners.map(move |corner| {
            (first + corner, (1.0 - (from_first - first - corner).abs()).element_product())
        });
        weighted
            .filter(|tap| tap.1 > 2e-6)
            .map(|(cell, weight)| (cell.to_array().map(|n| n as usize), weight))
    }

    /// The ends of the component's edge, or the corners of its face, in cell `index`.
    pub fn outline(self, index: [usize; 3]) -> Vec<DVec3> {
        let node = DVec3::from(index.map(|n| n as f64));
        let [a, b, c] = [0, 1, 2].map(|turn| DVec3::AXES[(self.axis + turn) % 3]);
        match self.field {
            Field::E => vec![node, node + a],
            Field::H => vec![node, node + b, node + b + c, node + c],
        }
    }

    /// The place of the component of cell `index`, in cells from node (0, 0, 0).
    pub fn place(self, index: [usize; 3]) -> DVec3 {
        DVec3::from(index.map(|n| n as f64)) + self.offset()
    }
}

/// A box of cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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

    /// The (i, j) of each row along z, in storage order.
    pub fn rows(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.0[0].clone().flat_map(|i| self.0[1].clone().map(move |j| (i, j)))
    }
}

/// The cells that are stepped, absorbing layers included, and the time step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub cells: [usize; 3],
    /// The size of a cell, in metres.
    pub cell: DVec3,
    /// Where node (0, 0, 0) lies.
    pub origin: DVec3,
    /// The time step, in seconds.
    pub dt: f64,
    /// What multiplies the speed of light along each axis, to make up for numerical dispersion.
    pub speedup: DVec3,
}

impl Grid {
    /// The position in metres of a place given in cells.
    pub fn position(&self, place: DVec3) -> DVec3 {
        self.origin + place * self.cell
    }

    pub fn node(&self, index: [usize; 3]) -> DVec3 {
        self.position(index.map(|n| n as f64).into())
    }

    pub fn bounds(&self, block: &Block) -> Bounds {
        Bounds {
            low: self.node(block.first()),
            high: self.node(block.0.each_ref().map(|cells| cells.end)),
        }
    }

    /// The place in cells of a position given in metres.
    pub fn place(&self, position: DVec3) -> DVec3 {
        (position - self.origin) / self.cell
    }

    /// How many cells light crosses in one step, along each axis.
    pub fn courant(&self) -> DVec3 {
        C0 * self.dt * self.speedup / self.cell
    }
}

/// A value of the grid: its component, and its cell.
pub(crate) type Value = (Component, [usize; 3]);
