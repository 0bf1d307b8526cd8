//! Where there is matter: the vectors of each row that need an ADE update, and its coefficients.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::builder::{self, Common};
use super::filling::Filling;
use super::plane::{Plane, RowCoefficients};
use crate::grid::{Component, Sector};
use crate::parallel::Communicator;
use crate::solver::runtime::halo::Subdomain;
use crate::solver::runtime::lanes::{Vector, WIDTH};
use crate::support::encoding::digest;

/// A discretized object. It does not depend on the incident wave, so many runs can share it.
pub(crate) struct UpdateCoefficients {
    /// The part of the grid that is stepped, and the planes of that which this process steps.
    pub sector: Sector,
    pub subdomain: Subdomain,
    /// By i. A plane of vacuum, or of another process, has no rows.
    planes: Vec<Plane>,

    fingerprint: OnceLock<[u8; 32]>,
}

impl UpdateCoefficients {
    pub(in crate::solver) fn new(
        filling: &impl Filling,
        common: Common,
        communicator: Communicator,
    ) -> Self {
        let Common { sector, wrap, .. } = common;
        let subdomain = Subdomain::new(communicator, sector.shape()[0]);
        // A row must know the layout of its neighbours, held or not.
        let Range { start, end } = subdomain.held;
        let is_needed = |i: usize| {
            filling.filled().0[0].contains(&(sector.first()[0] + i)) && start <= i + 1 && i <= end
        };
        let plane = |i: usize| match wrap {
            _ if !is_needed(i) => Plane::default(),
            Some(wrap) if sector.repeated(wrap, 0, i).0 != i => Plane::default(),
            _ => builder::plane(filling, common, i),
        };
        let mut planes: Vec<Plane> = (0..sector.shape()[0]).into_par_iter().map(plane).collect();
        if let Some(wrap) = wrap {
            let own = |axis: usize, index: usize| sector.repeated(wrap, axis, index).0;
            let repeated = |plane: &Plane| Plane {
                rows: (0..sector.shape()[1]).map(|j| plane.rows[own(1, j)].clone()).collect(),
                ..plane.clone()
            };
            planes = (0..planes.len()).map(|i| repeated(&planes[own(0, i)])).collect();
        }
        Self { planes, sector, subdomain, fingerprint: OnceLock::new() }
    }

    /// The bytes that the coefficients take.
    pub fn bytes(&self) -> f64 {
        self.planes.iter().map(Plane::bytes).sum::<usize>() as f64
    }

    /// The bytes of state that a run keeps for them.
    pub fn state_bytes(&self) -> f64 {
        self.sum_over_rows(|row| row.extras() + row.state_len(0) + row.state_len(1))
            * size_of::<Vector>() as f64
    }

    /// How many vectors of this process's planes are buried in metal; the vectors of state that their
    /// ADE updates keep; and their links.
    pub fn counts(&self) -> [f64; 3] {
        let links: usize = self.planes.iter().map(|plane| plane.links.len()).sum();
        [
            self.sum_over_rows(|row| row.buried().len()),
            self.sum_over_rows(|row| row.state_len(0) + row.state_len(1)),
            links as f64,
        ]
    }

    fn sum_over_rows(&self, count: impl Fn(RowCoefficients) -> usize) -> f64 {
        self.planes
            .iter()
            .flat_map(|plane| (0..plane.rows.len()).filter_map(|j| plane.row(j)))
            .map(count)
            .sum::<usize>() as f64
    }

    /// A hash of all coefficients and links, which does not depend on how the grid is shared out.
    fn fingerprint(&self) -> [u8; 32] {
        *self.fingerprint.get_or_init(|| {
            let of_plane = |(i, plane): (usize, &Plane)| {
                if self.subdomain.own.contains(&i) {
                    bytemuck::cast(digest(plane))
                } else {
                    [0u32; 8]
                }
            };
            let mut hashes: Vec<[u32; 8]> =
                self.planes.par_iter().enumerate().map(of_plane).collect();
            self.subdomain.communicator.all_reduce_or(hashes.as_flattened_mut());
            digest(&hashes)
        })
    }

    /// Whether this component of this cell of the whole grid meets anything but open vacuum.
    pub fn fills(&self, component: Component, index: [usize; 3]) -> bool {
        let [i, j, k] = [0, 1, 2].map(|axis| self.sector.fold(component, axis, index[axis]).0);
        self.row([i, j]).is_some_and(|row| row.fills(component.number(), k / WIDTH, k % WIDTH))
    }

    /// Those of row (i, j) of the sector, unless it is all vacuum.
    #[inline(always)]
    pub fn row(&self, [i, j]: [usize; 2]) -> Option<RowCoefficients<'_>> {
        self.planes[i].row(j)
    }

    #[inline(always)]
    pub(in crate::solver) fn plane(&self, i: usize) -> &Plane {
        &self.planes[i]
    }
}

impl Serialize for UpdateCoefficients {
    /// Gives only their hash, for the key of a run. All processes that share the grid must call it together.
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        (self.sector, self.fingerprint()).serialize(to)
    }
}
