//! Where the bodies, the feeds and the probes lie in the problem space, if they fit.

use glam::DVec3;

use super::cells::space::PROBE_PADDING;
use super::draft::{object_bounds, watched};
use crate::discretize::axes::GridAxes;
use crate::discretize::stamp;
use crate::geometry::Bounds;
use crate::grid::{Block, Grid, LEAST_PADDING, SURFACE_GAP, TOLERANCE};
use crate::scene::{Body, Outputs, Region, Resolution, Structure};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::short;

pub(super) fn check_bodies(structure: &Structure) -> Result<()> {
    if structure.bodies.is_empty() {
        if structure.period().is_some() && structure.ground().is_some()
            || !structure.feeds().is_empty()
        {
            return Ok(());
        }
        return Err(Error::new("the scene has no object")
            .hint("put one in it, as in add(sphere([0, 0, 0], 10*cm), pec)"));
    }
    let is_fixed =
        structure.grid.nodes.is_some() && structure.grid.resolution != Resolution::Automatic;
    match structure.bodies.iter().position(|body| body.shape().is_none()) {
        Some(number) if !is_fixed => Err(Error::new(
            "a body that is built from cells needs a grid with nodes and a cell size",
        )
        .hint("fix them, as in grid(#{ cell: 1*cm, nodes: [49, 52, 49] })")
        .about(Subject::Body(number))),
        None if structure.bodies.iter().all(|body| body.extent().is_empty()) => {
            Err(Error::new("the object is empty: its shapes have no part in common")
                .about(Subject::Body(0)))
        }
        _ => Ok(()),
    }
}

/// The bounds of every body.
pub(super) fn extents(structure: &Structure, grid: &Grid, space: &Block) -> Result<Vec<Bounds>> {
    let of_body = |(number, body): (usize, &Body)| match &body.region {
        Region::Shape(shape) => Ok(shape.extent()),
        Region::Cells(cells) => stamp::bounds(cells, &body.material, grid, space)
            .map_err(|error| error.about(Subject::Body(number))),
    };
    structure.bodies.iter().enumerate().map(of_body).collect()
}

/// The bounds of all that scatters and the cells within the Huygens box, if the `space` has room for them and for all that is recorded.
pub(super) fn placed(
    structure: &Structure,
    outputs: &Outputs,
    grid: &Grid,
    axes: GridAxes,
    space: &Block,
    extents: &[Bounds],
) -> Result<(Bounds, Block)> {
    let object = object_bounds(structure, extents);
    let bodies = extents.iter().map(|bounds| bounds.intersection(object));
    for (number, bounds) in bodies.enumerate().filter(|(_, bounds)| !bounds.is_empty()) {
        check_body(structure, grid, axes, space, bounds)
            .map_err(|error| error.about(Subject::Body(number)))?;
    }
    let feeds = structure
        .loads
        .iter()
        .map(|load| Bounds::of_points(load.ends))
        .zip((0..).map(Subject::Load));
    for (bounds, subject) in feeds.chain(
        structure
            .dipoles
            .iter()
            .map(|it| Bounds::of_points([it.position]))
            .zip((0..).map(Subject::Dipole)),
    ) {
        check_body(structure, grid, axes, space, bounds).map_err(|error| error.about(subject))?;
    }
    let middle =
        Bounds::of_points([grid.node(space.0.clone().map(|cells| (cells.start + cells.end) / 2))]);
    for (subject, bounds) in watched(outputs, axes, middle) {
        check_probe(grid, axes, space, bounds).map_err(|error| error.about(subject))?;
    }
    Ok((object, enclosed(grid, object)))
}

/// The fewest free cells between `bounds` and the edge of the space, and the side where that is.
pub(crate) fn room(grid: &Grid, axes: GridAxes, space: &Block, bounds: Bounds) -> (f64, String) {
    let (low, high) = node_span(grid, bounds);
    let sides = (0..3).flat_map(|axis| {
        let cells = &space.0[axis];
        [
            (low[axis] - cells.start as f64, "low", axis),
            (cells.end as f64 - high[axis], "high", axis),
        ]
    });
    let (room, end, axis) = sides.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, "low", 0));
    (room, format!("{end} {} side", axes.name(axis)))
}

/// Checks that a body within `bounds` leaves room for the far-field surface.
fn check_body(
    structure: &Structure,
    grid: &Grid,
    axes: GridAxes,
    space: &Block,
    bounds: Bounds,
) -> Result<()> {
    let remedy = if structure.grid.nodes.is_some() {
        "raise nodes or move the body"
    } else {
        "raise padding"
    };
    require_room("body", room(grid, axes, space, bounds), LEAST_PADDING as f64).map_err(|error| {
        error.hint(format!(
            "the far-field surface needs {LEAST_PADDING} free cells all round; {remedy}"
        ))
    })
}

/// Checks that a probe within `bounds` reads only fields of the problem space.
fn check_probe(grid: &Grid, axes: GridAxes, space: &Block, bounds: Bounds) -> Result<()> {
    require_room("probe or map", room(grid, axes, space, bounds), PROBE_PADDING).map_err(|error| {
        error.hint(format!(
            "it must lie {PROBE_PADDING} cells inside the space; raise nodes or move it"
        ))
    })
}

fn require_room(what: &str, (room, side): (f64, String), needed: f64) -> Result<()> {
    let missing = needed - room;
    if missing > 0.0 {
        let cells = if missing == 1.0 {
            "1 more cell".into()
        } else {
            format!("{} more cells", short(missing))
        };
        return Err(Error::new(format!(
            "the {what} needs {cells} of room on the {side} of the problem space"
        )));
    }
    Ok(())
}

/// The cells within the far-field surface. Every component that matter touches belongs to one.
pub(super) fn enclosed(grid: &Grid, object: Bounds) -> Block {
    let (low, high) = node_span(grid, object);
    Block([0, 1, 2].map(|axis| low[axis] as usize - SURFACE_GAP..high[axis] as usize + SURFACE_GAP))
}

/// The last node before `bounds` and the first after, along each axis.
fn node_span(grid: &Grid, bounds: Bounds) -> (DVec3, DVec3) {
    ((grid.place(bounds.low) + TOLERANCE).floor(), (grid.place(bounds.high) - TOLERANCE).ceil())
}
