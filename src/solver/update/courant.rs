//! The Courant number c·Δt/Δ that multiplies each difference of the curl.
//!
//! It holds all that the kernel knows of graded cells, of mirror planes and of a PML's κ, and the electric
//! walls behind that too: the tangential E on a wall gets no difference across it, and so stays zero.

use crate::grid::{Grid, Parity, Sector};
use crate::solver::boundary::cpml::Profile;
use crate::solver::boundary::kinds::Walls;
use crate::solver::runtime::lanes::{Vector, WIDTH};

/// By index in the sector, and then for the updates of E and of H.
pub(crate) struct Courant {
    /// Along x and y.
    pub across: [Vec<[f32; 2]>; 2],
    /// Along z, by vector.
    pub along: Vec<[Vector; 2]>,
}

impl Courant {
    /// As the grid has them, for a wave of this `parity`, with the PML's `profile` by axis and place.
    pub fn new(
        grid: &Grid,
        profile: impl Fn(usize, f64) -> Profile,
        walls: &Walls,
        sector: Sector,
        parity: Parity,
    ) -> Self {
        let has_walls = matches!(walls, Walls::Electric);
        Self::weighted(grid, sector, |axis, half| {
            let is_inside = 0 < half && half < 2 * grid.cells[axis];
            let kappa = profile(axis, half as f64 / 2.0).kappa as f32;
            if is_inside || !has_walls { sector.weight(parity, axis, half) / kappa } else { 0.0 }
        })
    }

    /// For a field that is known on both sides of every wall and mirror.
    pub fn unbounded(grid: &Grid, sector: Sector) -> Self {
        Self::weighted(grid, sector, |_, _| 1.0)
    }

    fn weighted(grid: &Grid, sector: Sector, weight: impl Fn(usize, usize) -> f32) -> Self {
        let at = |axis: usize, index: usize, field: usize| {
            let half = 2 * (sector.first()[axis] + index) + field;
            weight(axis, half) * grid.courant(axis, half as f64 / 2.0) as f32
        };
        let across = |axis: usize| {
            (0..sector.shape()[axis])
                .map(|index| [0, 1].map(|field| at(axis, index, field)))
                .collect()
        };
        let vector = |n: usize| {
            [0, 1].map(|field| Vector::from_fn(|lane| at(2, n * WIDTH + lane, field).into()))
        };
        Self {
            across: [0, 1].map(across),
            along: (0..sector.shape()[2].div_ceil(WIDTH)).map(vector).collect(),
        }
    }

    #[inline(always)]
    pub fn of_row(&self, [i, j]: [usize; 2]) -> RowCourant<'_> {
        RowCourant { across: [self.across[0][i], self.across[1][j]], along: &self.along }
    }
}

/// The same for one row.
#[derive(Clone, Copy)]
pub(crate) struct RowCourant<'a> {
    pub across: [[f32; 2]; 2],
    pub along: &'a [[Vector; 2]],
}
