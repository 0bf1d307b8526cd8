//! Where the bodies, the feeds and the probes lie in the problem space, if they fit.

use super::cells::space;
use super::layout::{object_bounds, watched};
use crate::discretize::grid::{Block, Frame, Grid};
use crate::discretize::stamp;
use crate::geometry::Bounds;
use crate::scene::{Body, Region, Resolution, Scene};
use crate::support::error::{Error, Result, Subject};

pub(super) fn check_bodies(scene: &Scene) -> Result<()> {
    if scene.bodies.is_empty() {
        if scene.period.is_some() && scene.ground.is_some() || !scene.feeds().is_empty() {
            return Ok(());
        }
        return Err(Error::new("the scene has no object")
            .hint("put one in it, as in add(sphere([0, 0, 0], 10*cm), pec)"));
    }
    let is_fixed = scene.grid.nodes.is_some() && scene.grid.resolution != Resolution::Automatic;
    match scene.bodies.iter().position(|body| body.shape().is_none()) {
        Some(number) if !is_fixed => Err(Error::new(
            "a body that is built from cells needs a grid with nodes and a cell size",
        )
        .hint("fix them, as in grid(#{ cell: 1*cm, nodes: [49, 52, 49] })")
        .about(Subject::Body(number))),
        None if scene.bodies.iter().all(|body| body.extent().is_empty()) => {
            Err(Error::new("the object is empty: its shapes have no part in common")
                .about(Subject::Body(0)))
        }
        _ => Ok(()),
    }
}

/// The bounds of every body.
pub(super) fn extents(scene: &Scene, grid: &Grid, space: &Block) -> Result<Vec<Bounds>> {
    let of_body = |(number, body): (usize, &Body)| match &body.region {
        Region::Shape(shape) => Ok(shape.extent()),
        Region::Cells(cells) => stamp::bounds(cells, &body.material, grid, space)
            .map_err(|error| error.about(Subject::Body(number))),
    };
    scene.bodies.iter().enumerate().map(of_body).collect()
}

/// The bounds of all that scatters and the cells within the Huygens box, if the `space` has room for them and for all that is recorded.
pub(super) fn placed(
    scene: &Scene,
    grid: &Grid,
    frame: Frame,
    space: &Block,
    extents: &[Bounds],
) -> Result<(Bounds, Block)> {
    let object = object_bounds(scene, extents);
    let bodies = extents.iter().map(|bounds| bounds.intersection(object));
    for (number, bounds) in bodies.enumerate().filter(|(_, bounds)| !bounds.is_empty()) {
        space::check_body(scene, grid, frame, space, bounds)
            .map_err(|error| error.about(Subject::Body(number)))?;
    }
    let feeds =
        scene.loads.iter().map(|load| Bounds::of_points(load.ends)).zip((0..).map(Subject::Load));
    for (bounds, subject) in feeds.chain(
        scene
            .dipoles
            .iter()
            .map(|it| Bounds::of_points([it.position]))
            .zip((0..).map(Subject::Dipole)),
    ) {
        space::check_body(scene, grid, frame, space, bounds)
            .map_err(|error| error.about(subject))?;
    }
    let middle =
        Bounds::of_points([grid.node(space.0.clone().map(|cells| (cells.start + cells.end) / 2))]);
    for (subject, bounds) in watched(scene, frame, middle) {
        space::check_probe(grid, frame, space, bounds).map_err(|error| error.about(subject))?;
    }
    Ok((object, space::enclosed(grid, object)))
}
