//! The problem space: how many cells there are, and where they lie.

use glam::DVec3;

use crate::discretize::grid::{Block, Grid, LEAST_PADDING, SURFACE_GAP, TOLERANCE};
use crate::geometry::{Bounds, Part, Shape};
use crate::material::{Field, Material};
use crate::parallel::Communicator;
use crate::scene::{Boundary, Scene};
use crate::support::error::{Error, Result};
use crate::support::memory;
use crate::support::units::{C0, short, si};

/// The default number of free cells between the object and a PML.
const PML_PADDING: f64 = 5.0;
/// A Mur boundary needs more: at least this many, and a third of the object's length.
const MUR_PADDING: f64 = 15.0;
/// The cells that a probe needs between itself and the boundary.
const PROBE_PADDING: f64 = 2.0;
/// What the six field values of a cell take.
const FIELD_BYTES: f64 = 24.0;
/// No machine has this many bytes.
const MAX_BYTES: f64 = 1e15;

/// Lays a grid around the object and the probes. Returns it and the problem space within it.
pub(super) fn lay_grid(
    scene: &Scene,
    boundary: Boundary,
    object: Bounds,
    cell: DVec3,
    dt: f64,
    speedup: DVec3,
) -> Result<(Grid, Block)> {
    let (first_node, inner) = match (scene.grid.nodes, scene.grid.origin) {
        (Some(nodes), origin) => {
            let inner = DVec3::from(nodes.map(|count| count as f64 - 1.0));
            (origin.map_or(-inner * cell / 2.0, DVec3::from), inner)
        }
        (None, _) => fitted_space(scene, boundary, object, cell),
    };
    let layer = boundary.layer();
    // Mur's condition on H acts half a cell outside the first and the last node.
    let last_plane = matches!(boundary, Boundary::Mur { field: Some(Field::H), .. });
    let cells = inner + (2 * layer + usize::from(last_plane)) as f64;
    // Rows are stored in whole vectors of 16 cells. Processes share the planes out.
    let stored = cells.x * cells.y * (cells.z / 16.0).ceil() * 16.0;
    check_memory(scene, object, cells, FIELD_BYTES * stored / Communicator::current().size as f64)?;
    let grid = Grid {
        cells: cells.to_array().map(|n| n as usize),
        cell,
        origin: first_node - layer as f64 * cell,
        dt,
        speedup,
    };
    Ok((grid, Block(inner.to_array().map(|n| layer..layer + n as usize))))
}

/// Refuses a run on `cells` that needs more than the memory that is left, and says what to change.
pub(super) fn check_memory(scene: &Scene, object: Bounds, cells: DVec3, bytes: f64) -> Result<()> {
    let available = memory::available().min(MAX_BYTES);
    if bytes <= available {
        return Ok(());
    }
    let (counts, total) = (cells.to_array().map(short).join(" × "), short(cells.element_product()));
    let (needed, available) = (si(bytes, "B"), si(available, "B"));
    let length = object.size().max_element();
    let top = scene.frequencies.iter().copied().reduce(f64::max).filter(|_| length > 0.0);
    let size = top.map_or(String::new(), |top| {
        format!(
            "the object is {} long, which is {} wavelengths at {}; ",
            si(length, "m"),
            short(length * top / C0),
            si(top, "Hz")
        )
    });
    let remedy = if scene
        .bodies
        .iter()
        .filter_map(|body| body.shape())
        .any(Shape::has_unitless_mesh)
    {
        "if a mesh is in millimetres, read it with mesh(path, #{ unit: mm })"
    } else {
        "check the units of the sizes and the frequencies, or ask for less, as with grid(#{ cells_per_wavelength: 10 })"
    };
    Err(Error::new(format!("the run would have {counts} = {total} cells and need at least {needed} of memory, but {available} is available"))
        .hint(size + remedy))
}

/// The first node and the number of cells of a space that fits the scene.
fn fitted_space(scene: &Scene, boundary: Boundary, object: Bounds, cell: DVec3) -> (DVec3, DVec3) {
    let (corner, span) = aligned(scene, object, cell);
    let padding = scene.grid.padding.map(|cells| cells as f64).unwrap_or(match boundary {
        Boundary::Pml { .. } => PML_PADDING,
        Boundary::Mur { .. } => MUR_PADDING.max((span.max_element() / 3.0).ceil()),
    });
    // The space grows by whole cells, so that probes do not move the object within its cells.
    let probes = Bounds::of_all(scene.watched(object).map(|watched| watched.1));
    let low = (((probes.low - corner) / cell).floor() - PROBE_PADDING).min(DVec3::splat(-padding));
    let high = (((probes.high - corner) / cell).ceil() + PROBE_PADDING).max(span + padding);
    (corner + low * cell, high - low)
}

/// The first node and the number of the cells that hold the object.
///
/// They are centred on it, except that the main thin plate across each axis gets a plane to itself:
/// one of nodes if it is metal, whose rim can then be corrected, and otherwise the plane of the
/// field that it acts on most.
fn aligned(scene: &Scene, object: Bounds, cell: DVec3) -> (DVec3, DVec3) {
    let mut corner = object.center() - (object.size() / cell - TOLERANCE).ceil() * cell / 2.0;
    corner -= DVec3::from(scene.grid.shift) * cell;
    let bodies = scene.bodies.iter().filter(|body| body.material.scatters());
    let parts = bodies.flat_map(|body| {
        body.shape().into_iter().flat_map(Shape::parts).map(|part| (part, &body.material))
    });
    let is_plate =
        |part: &Part| part.rod.is_none() && !part.is_cutter && part.lengths[1] > cell.min_element();
    let plates: Vec<_> = parts.filter(|(part, _)| is_plate(part)).collect();
    for axis in 0..3 {
        let rank = |(part, material): &&(Part, &Material)| {
            (material.is_pec(), (part.lengths[1] * part.lengths[2]).to_bits())
        };
        let thickest =
            |material: &Material| if material.is_pec() { 1.0 - 2.0 * TOLERANCE } else { 0.75 };
        let thin = plates
            .iter()
            .filter(|(part, material)| part.bounds.size()[axis] < thickest(material) * cell[axis]);
        if let Some((part, material)) = thin.max_by_key(rank) {
            let strength = |field| {
                material
                    .response(field, (axis + 1) % 3)
                    .map(|r| r.at(C0 / (20.0 * cell[axis])).norm())
            };
            let is_magnetic = strength(Field::H) > strength(Field::E) && !part.is_sheet;
            let level =
                part.bounds.center()[axis] + if is_magnetic { cell[axis] / 2.0 } else { 0.0 };
            corner[axis] =
                level - ((level - object.low[axis]) / cell[axis] - TOLERANCE).ceil() * cell[axis];
        }
    }
    (corner, ((object.high - corner) / cell - TOLERANCE).ceil())
}

/// The fewest free cells between `bounds` and the edge of the space, and the side where that is.
pub(crate) fn room(grid: &Grid, space: &Block, bounds: Bounds) -> (f64, String) {
    let (low, high) = node_span(grid, bounds);
    let sides = (0..3).flat_map(|axis| {
        let cells = &space.0[axis];
        [
            (low[axis] - cells.start as f64, "low", axis),
            (cells.end as f64 - high[axis], "high", axis),
        ]
    });
    let (room, end, axis) = sides.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, "low", 0));
    (room, format!("{end} {} side", ["x", "y", "z"][axis]))
}

/// Checks that a body within `bounds` leaves room for the far-field surface.
pub(super) fn check_body(scene: &Scene, grid: &Grid, space: &Block, bounds: Bounds) -> Result<()> {
    let remedy =
        if scene.grid.nodes.is_some() { "raise nodes or move the body" } else { "raise padding" };
    require_room("body", room(grid, space, bounds), LEAST_PADDING as f64).map_err(|error| {
        error.hint(format!(
            "the far-field surface needs {LEAST_PADDING} free cells all round; {remedy}"
        ))
    })
}

/// Checks that a probe within `bounds` reads only fields of the problem space.
pub(super) fn check_probe(grid: &Grid, space: &Block, bounds: Bounds) -> Result<()> {
    require_room("probe or map", room(grid, space, bounds), PROBE_PADDING).map_err(|error| {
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
