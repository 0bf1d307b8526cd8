//! The part of a grid that is stepped, when mirror planes give the rest.
//!
//! A plane lies at the middle of its axis: in a plane of nodes, or halfway between two. If the wave
//! runs along it, with E along it or across it, then every component is even or odd about it. So only
//! the values on it and above it are stepped. A value on the plane takes a difference between one above
//! and that one's image, which is twice the value or nothing. The wall of a periodic cell is then a mirror too.

use std::cmp::Ordering;

use glam::DVec3;
use serde::Serialize;

use super::component::{Component, HalfNode};
use super::wrap::Wrap;

/// A wave runs along a plane if it leaves it by less than this angle.
const ALONG: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Sector {
    /// Of the whole grid.
    cells: [usize; 3],
    pub is_mirrored: [bool; 3],
    /// By axis: the cells at both ends that are left out, because they repeat others.
    unstepped: [usize; 3],
    /// By axis: the half node of a mirror at the far end.
    walls: [Option<usize>; 3],
}

/// By axis: 1 if the tangential E is even about the mirror plane, and −1 if it is odd.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parity(pub [f32; 3]);

impl Sector {
    /// The sector that the `mirrors` of an object leave for all of the `waves`. Each of those is the
    /// unit vector towards its source, and that of its E.
    pub fn new(cells: [usize; 3], mirrors: [bool; 3], waves: &[[DVec3; 2]]) -> Self {
        let allows = |axis: usize, [from, electric]: &[DVec3; 2]| {
            from[axis].abs() < ALONG
                && (electric[axis].abs() < ALONG
                    || electric.cross(DVec3::AXES[axis]).length() < ALONG)
        };
        Self {
            cells,
            unstepped: [0; 3],
            walls: [None; 3],
            is_mirrored: [0, 1, 2]
                .map(|axis| mirrors[axis] && waves.iter().all(|wave| allows(axis, wave))),
        }
    }

    /// The same within one period, with a halo along each axis that is not mirrored.
    pub fn within(mut self, wrap: Wrap) -> Self {
        for axis in 0..2 {
            self.walls[axis] = self.is_mirrored[axis].then(|| wrap.wall(axis));
            self.unstepped[axis] =
                wrap.margin - if self.is_mirrored[axis] { 1 } else { wrap.halo(self.is_mirrored) };
        }
        self
    }

    /// The cell of a periodic grid that this one repeats along `axis`, and how many periods lie between. Both count from the first.
    pub fn repeated(self, wrap: Wrap, axis: usize, index: usize) -> (usize, isize) {
        let (own, periods) = wrap.fold(axis, self.first()[axis] + index);
        if self.is_mirrored[axis] { (index, 0) } else { (own - self.first()[axis], periods) }
    }

    /// The first cell that is stepped, from which the solver counts.
    pub fn first(self) -> [usize; 3] {
        [0, 1, 2].map(|axis| {
            if self.is_mirrored[axis] { self.cells[axis] / 2 } else { self.unstepped[axis] }
        })
    }

    pub fn shape(self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.cells[axis] - self.first()[axis] - self.unstepped[axis])
    }

    pub fn cell_count(self) -> usize {
        self.shape().iter().product()
    }

    pub fn holds(self, spot: HalfNode) -> bool {
        (0..3).all(|axis| {
            !self.is_mirrored[axis]
                || (self.cells[axis]..=self.walls[axis].unwrap_or(usize::MAX)).contains(&spot[axis])
        })
    }

    /// A bit for each mirror plane that `spot` lies in.
    pub fn planes_through(self, spot: HalfNode) -> u8 {
        (0..3)
            .map(|axis| {
                u8::from(
                    self.is_mirrored[axis]
                        && [Some(self.cells[axis]), self.walls[axis]].contains(&Some(spot[axis])),
                ) << axis
            })
            .sum()
    }

    /// The cell along `axis`, counted from the first, that holds this value or its image; and whether it is the image.
    pub fn fold(self, component: Component, axis: usize, index: usize) -> (usize, bool) {
        let half = 2 * index + usize::from(component.is_staggered(axis));
        let is_image = self.is_mirrored[axis] && half < self.cells[axis];
        let own = if is_image {
            ((2 * self.cells[axis] - half) / 2).min(self.cells[axis] - 1)
        } else {
            index
        };
        (own - self.first()[axis], is_image)
    }

    /// What multiplies the difference along `axis` for a value that lies `half` half cells along it.
    pub fn weight(self, parity: Parity, axis: usize, half: usize) -> f32 {
        let to_wall = self.walls[axis].map_or(Ordering::Greater, |wall| wall.cmp(&half));
        match half.cmp(&self.cells[axis]).min(to_wall) {
            Ordering::Less if self.is_mirrored[axis] => 0.0,
            Ordering::Equal if self.is_mirrored[axis] => 1.0 + parity.sign(axis, half % 2 == 1),
            _ => 1.0,
        }
    }

    /// The same for the couplings across the planes that a value lies in. Three bits tell those planes, and
    /// three more the ones about which the value has the opposite parity to its place's own.
    pub fn weights_on_planes(self, parity: Parity) -> [f32; 64] {
        std::array::from_fn(|bits| {
            let of_plane = |axis: usize| {
                let weight = self.weight(parity, axis, self.cells[axis]);
                if bits >> (3 + axis) & 1 == 1 { 2.0 - weight } else { weight }
            };
            (0..3).filter(|axis| bits >> axis & 1 == 1).map(of_plane).product()
        })
    }
}

impl Parity {
    /// That of a wave whose E is along the unit vector `electric`.
    pub fn of(electric: DVec3) -> Self {
        Self(electric.to_array().map(|part| if part.abs() > 0.5 { -1.0 } else { 1.0 }))
    }

    /// The image across `axis` of a component, as a multiple of it.
    pub fn sign(self, axis: usize, is_staggered: bool) -> f32 {
        if is_staggered { -self.0[axis] } else { self.0[axis] }
    }
}
