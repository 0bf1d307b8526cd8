//! The evenly spaced points of a field map.

use glam::DVec3;
use ndarray::Array3;
use serde::Serialize;

use crate::discretize::{GridAxes, Layout};
use crate::grid::{Block, Grid};
use crate::scene::MapRequest;

/// Along an axis of equal cells the points are nodes of the grid. Along a graded one they span just what
/// was asked for, about as closely as its finest cells. All is in the grid's axes.
#[derive(Serialize)]
pub(super) struct MapLattice {
    pub grid: Grid,
    pub nodes: Block,
}

impl MapLattice {
    pub fn new(request: &MapRequest, layout: &Layout) -> Self {
        let along = |axis: usize| {
            let (lines, space) = (&layout.grid.lines[axis], &layout.space.0[axis]);
            let whole =
                [space.start + 2, space.end - 2].map(|node| lines.position(node as f64)).into();
            let (low, high) =
                request.ranges[layout.axes.axis(axis).max_position()].unwrap_or(whole);
            if !lines.is_graded() {
                return (
                    lines.position(0.0),
                    lines.finest,
                    lines.place(low).round() as usize..lines.place(high).round() as usize + 1,
                );
            }
            let count = ((high - low) / lines.finest).round();
            let size = if count > 0.0 { (high - low) / count } else { lines.finest };
            (low - size, size, 1..count as usize + 2)
        };
        let [x, y, z] = [0, 1, 2].map(along);
        Self {
            grid: Grid::lattice(DVec3::new(x.0, y.0, z.0), DVec3::new(x.1, y.1, z.1)),
            nodes: Block([x.2, y.2, z.2]),
        }
    }

    /// The cells of `grid` that hold the points, and a `margin` of more.
    pub fn cells(&self, grid: &Grid, margin: usize) -> Block {
        let [low, high] = [self.nodes.first(), self.nodes.0.each_ref().map(|nodes| nodes.end - 1)]
            .map(|node| grid.place(self.grid.node(node)));
        Block([0, 1, 2].map(|axis| {
            ((low[axis] + 1e-6) as usize).saturating_sub(margin)
                ..((high[axis] - 1e-6).ceil() as usize + 1 + margin).min(grid.cells[axis])
        }))
    }
}

/// Vectors at the points of a lattice, in the scene's order of the axes.
pub(super) fn in_scene_order<T: Copy>(values: &Array3<[T; 3]>, axes: GridAxes) -> Array3<[T; 3]> {
    let view = values.view().permuted_axes(axes.order());
    Array3::from_shape_fn(view.dim(), |index| axes.order().map(|axis| view[index][axis]))
}
