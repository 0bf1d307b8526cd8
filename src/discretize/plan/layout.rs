//! The grid of a plan, and where the object and the monitors lie on it.

use glam::DVec3;
use serde::Serialize;

use crate::discretize::axes::GridAxes;
use crate::geometry::Bounds;
use crate::grid::{Block, Grid, MirrorPlanes, Wrap};
use crate::solver::{Border, Boundary};

/// Positions are in the grid's axes.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Layout {
    pub grid: Grid,
    pub axes: GridAxes,
    /// The cells of the problem space: all but the absorbing layers.
    pub space: Block,
    /// The cells within the Huygens box, or between the Floquet ports of one period.
    pub enclosed: Block,
    /// The bounds of all that scatters, or of one period of it.
    pub object: Bounds,
    /// The bounds of the Huygens box and of the probes. A run starts before the wave gets there.
    pub lit: Bounds,
    /// The largest cell within the object.
    pub cell: DVec3,
    /// By axis: whether the object and the grid are their own images about the middle.
    pub mirrors: [bool; 3],
    /// How the rows repeat, if the scene is periodic.
    pub wrap: Option<Wrap>,
    /// The absorbing boundary, with nothing left to its default.
    pub boundary: Boundary,
    /// Whether metal may cut through cells, which shortens the time step.
    pub cuts_cells: bool,
}

impl Layout {
    pub fn mirror_planes(&self) -> MirrorPlanes {
        MirrorPlanes {
            middles: [0, 1, 2].map(|axis| self.mirrors[axis].then_some(self.grid.cells[axis])),
            walls: [0, 1, 2]
                .map(|axis| self.wrap.filter(|_| self.mirrors[axis]).map(|wrap| wrap.wall(axis))),
        }
    }

    /// The number of cells, absorbing layers included.
    pub fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    /// The number of cells along each axis, in the order of the scene's axes.
    pub fn cells(&self) -> [usize; 3] {
        self.axes
            .order()
            .map(|axis| self.space.shape()[axis] + self.layers(axis).iter().sum::<usize>())
    }

    /// Where the grid ends, for the solver.
    pub fn border(&self) -> Border {
        Border { layers: [0, 1, 2].map(|axis| self.layers(axis)), wrap: self.wrap }
    }

    /// The cells of the absorbing layers at the low and the high end of `axis`.
    fn layers(&self, axis: usize) -> [usize; 2] {
        match self.wrap {
            Some(_) if axis < 2 => [0; 2],
            _ => [self.space.0[axis].start, self.boundary.needs().layer],
        }
    }
}
