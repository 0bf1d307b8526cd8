//! Turns the grid to suit the object, and finds the object's mirror planes.

use glam::{DAffine3, DMat3, DVec3};

use crate::discretize::axes::GridAxes;
use crate::discretize::survey::{Bearings, MirrorTest, Survey};
use crate::geometry::Bounds;
use crate::scene::Structure;

/// About the cells that the border and the PML add to each length.
const BORDER: f64 = 16.0;
/// What a mirror plane across an axis is worth. It may halve the work, and it makes a thin edge lie in
/// a plane of nodes.
const MIRROR_GAIN: f64 = 0.7;
/// Axes must be cheaper than this share of earlier ones to replace them.
const MARGIN: f64 = 0.97;

/// The axes in which the object fills the smallest box of such `cell`s, where a face off the grid's
/// planes counts double. The scene's own axes win a tie, and after them those that the object was
/// built in, so that turning a body changes nothing.
pub(super) fn best_axes(
    structure: &Structure,
    survey: &Survey,
    mirrors: &MirrorTest,
    cell: f64,
) -> GridAxes {
    let Bearings { normals, edges, own_axes, principal_axes } = Bearings::new(survey);
    let cost = |axes: GridAxes| {
        let bounds = bounds_in(structure, axes);
        let is_across = |normal: DVec3| axes.to_grid(normal).abs().max_element() > 1.0 - 1e-8;
        let aligned: f64 = normals.iter().filter(|it| is_across(it.0)).map(|it| it.1).sum();
        let planes = (0..3)
            .filter(|&axis| mirrors.seems_to_hold(axes.axis(axis), bounds.center()[axis]))
            .count();
        (bounds.size() / cell + BORDER).element_product()
            * (2.0 - aligned.min(1.0))
            * MIRROR_GAIN.powi(planes as i32)
    };
    let of_axes = |columns: DMat3| GridAxes::of(columns.z_axis, columns.x_axis);
    let mains = normals.iter().take(2).map(|it| it.0).chain(edges.first().copied());
    let seconds = || {
        edges.iter().copied().chain([
            principal_axes.x_axis,
            principal_axes.y_axis,
            DVec3::X,
            DVec3::Y,
        ])
    };
    let of_faces = mains.flat_map(|main| seconds().map(move |along| GridAxes::of(main, along)));
    let candidates =
        [of_axes(own_axes), of_axes(principal_axes)].into_iter().chain(of_faces).flatten();
    let better = |best: (GridAxes, f64), axes: GridAxes| {
        Some((axes, cost(axes)))
            .filter(|it| it.1 < MARGIN * best.1 && structure.turned(axes.0).is_ok())
            .unwrap_or(best)
    };
    candidates.fold((GridAxes::UNTURNED, cost(GridAxes::UNTURNED)), better).0
}

/// The bounds of all shapes that scatter, along these `axes`.
pub(crate) fn bounds_in(structure: &Structure, axes: GridAxes) -> Bounds {
    let shapes = structure
        .bodies
        .iter()
        .filter(|body| body.material.scatters())
        .filter_map(|body| body.shape());
    Bounds::of_all(shapes.map(|shape| shape.bounds_under(&DAffine3::from_mat3(axes.0))))
}

/// The axis that is best laid along the rows of a grid of so many `cells`. Rows are stored in whole
/// vectors of 16 cells, and each takes about one more to set out on.
pub(super) fn row_axis(cells: [usize; 3]) -> usize {
    let cost = |axis: usize| (cells[axis].div_ceil(16) + 1) as f64 / cells[axis] as f64;
    [0, 1]
        .into_iter()
        .fold(2, |best, axis| if cost(axis) < MARGIN * cost(best) { axis } else { best })
}
