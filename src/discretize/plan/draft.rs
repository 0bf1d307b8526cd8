//! A first draft of the grid: how it is turned, and where its planes are.

use glam::DVec3;

use super::cells::details::{CellChoice, Details};
use super::cells::levels::Levels;
use super::cells::resolution::{CellSizes, rough_cells};
use super::cells::space::{Contents, Space};
use super::orientation::{best_axes, row_axis};
use super::switches::Turning;
use crate::discretize::axes::GridAxes;
use crate::discretize::survey::{Feature, MirrorTest, Survey, fills_whole_cells};
use crate::geometry::Bounds;
use crate::grid::{LEAST_PADDING, TOLERANCE, Wrap};
use crate::scene::{Body, Drive, Outputs, Problem, Structure};
use crate::solver::Boundary;
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::lists::highest;
use crate::support::units::C0;

/// The wavelengths that the PML keeps from an antenna, however fine its cells. Nearer, it would feed the stored field.
const CLEARANCE: f64 = 0.025;
/// The same for point dipoles, which store far more, and the most cells that may be spent on it.
const DIPOLE_CLEARANCE: (f64, f64) = (0.15, 12.0);

/// The planes of a grid around a scene, before they have a time step.
pub(super) struct Draft {
    /// Turned into the `axes`.
    pub structure: Structure,
    pub axes: GridAxes,
    pub space: Space,
    pub reasons: Reasons,
    /// By axis: whether the object and the space are their own images about the middle.
    pub mirrors: [bool; 3],
    /// Whether metal may cut through cells.
    pub cuts_cells: bool,
    /// How the rows repeat, if the scene is periodic, and the scene with the copies of its bodies that fill them.
    pub repetition: Option<(Wrap, Structure)>,
}

impl Draft {
    /// For the `stated` structure of a `problem`, whose outputs and drive need room too.
    pub fn new(
        problem: &Problem,
        stated: &Structure,
        boundary: Boundary,
        frequencies: &[f64],
    ) -> Result<Self> {
        let turning = stated.turning(&problem.outputs);
        let (cell, unit) = rough_cells(stated, frequencies, shapes_of(stated));
        let survey = Survey::new(stated, unit, cell);
        let test = MirrorTest::new(&survey);
        let best = if turning == Turning::Never {
            GridAxes::UNTURNED
        } else {
            best_axes(stated, &survey, &test, unit)
        };
        let axes = if turning == Turning::Free { best } else { GridAxes::UNTURNED };
        let object = shapes_of(&stated.turned(axes.0)?);
        let details = Details::new(stated, &survey, cell, object);

        let mirrors = mirrors_of(stated, &test, axes, object.center());
        let levels = stated
            .may_grade()
            .then(|| [0, 1, 2].map(|axis| Levels::new(stated, &survey, axes.axis(axis))));
        let with_rows_along = |row_axis: usize| {
            let axes = axes.with_rows_along(row_axis);
            let order = [1, 2, 3].map(|turn| (row_axis + turn) % 3);
            let structure = stated.turned(axes.0)?;
            let (object, mirrors) = (shapes_of(&structure), order.map(|axis| mirrors[axis]));
            let levels = levels.as_ref().map(|levels| order.map(|axis| &levels[axis]));

            let sizes = CellSizes::new(&structure, axes, &details, frequencies, object);
            let watched =
                surroundings(problem, &structure, axes, object, &sizes, highest(frequencies));
            check_refinements(&structure, object.union(watched), sizes.largest.max_element())?;
            let contents = Contents {
                structure: &structure,
                axes,
                boundary,
                object,
                watched,
                mirrors,
                has_maps: !problem.outputs.maps.is_empty(),
                frequency: highest(frequencies),
            };
            let space = match levels {
                Some(levels) => contents.graded(&sizes, levels),
                None => contents.uniform(sizes.uniform()),
            }?;
            Ok::<_, Error>(Self {
                mirrors: [0, 1, 2].map(|axis| {
                    mirrors[axis] && is_even_about(&space, axis, object.center()[axis])
                }),
                cuts_cells: cuts_cells(&structure, &survey, |position| {
                    space.place(axes.to_grid(position))
                }),
                reasons: Reasons {
                    cell_choice: sizes.finest().choice.clone(),
                    features: details.features.clone(),
                    is_held: best.is_oblique() && !axes.is_oblique(),
                    is_uniform: [false; 2],
                },
                repetition: None,
                structure,
                axes,
                space,
            })
        };
        let draft = with_rows_along(2)?;
        match row_axis(draft.space.cells) {
            axis @ (0 | 1) if turning != Turning::Never => {
                Ok(with_rows_along(axis).unwrap_or(draft))
            }
            _ => Ok(draft),
        }
    }
}

/// By axis of the `axes`: whether the scene is its own image about the `middle`. Such planes shape the grid even if they
/// are not used, so that using them changes only the time.
fn mirrors_of(
    structure: &Structure,
    test: &MirrorTest,
    axes: GridAxes,
    middle: DVec3,
) -> [bool; 3] {
    let is_sought =
        structure.keeps_mirrors() && (structure.may_mirror() || structure.grid.nodes.is_none());
    [0, 1, 2].map(|axis| {
        is_sought
            && (axis != 2 || structure.ground().is_none())
            && test.holds(axes.axis(axis), middle[axis])
            && mirrors_loads(structure, axes.axis(axis), middle[axis])
    })
}

/// What the space must hold besides the `object`: probes and maps, the interfaces of a ground, and room for an antenna.
fn surroundings(
    problem: &Problem,
    structure: &Structure,
    axes: GridAxes,
    object: Bounds,
    sizes: &CellSizes,
    frequency: f64,
) -> Bounds {
    let mut bounds = Bounds::of_all(watched(&problem.outputs, axes, object).map(|it| it.1));
    if structure.ground().is_some() {
        bounds = bounds.union(structure.with_interfaces(object));
    }
    if structure.can_transmit()
        && structure.grid.padding.is_none()
        && structure.grid.nodes.is_none()
    {
        let wavelength = C0 / frequency;
        let clearance = match problem.drive {
            Drive::Dipoles => (DIPOLE_CLEARANCE.0 * wavelength)
                .min(DIPOLE_CLEARANCE.1 * sizes.largest.max_element()),
            _ => (CLEARANCE * wavelength).min(object.size().max_element() / 4.0),
        };
        bounds = bounds.union(object.grown(clearance));
    }
    bounds
}

/// Whether metal may cut through cells, where each position has this `place` among them.
fn cuts_cells(
    structure: &Structure,
    survey: &Survey,
    place: impl Fn(DVec3) -> DVec3 + Sync,
) -> bool {
    let is_of_shapes = structure.bodies.iter().all(|body| body.shape().is_some());
    structure.carves_metal_ground()
        || !structure.loads.is_empty()
        || structure.has_conformal_metal() && !(is_of_shapes && fills_whole_cells(survey, place))
}

/// Each must reach the problem space, which holds what is `within` and some cells of this `size` around it.
fn check_refinements(structure: &Structure, within: Bounds, size: f64) -> Result<()> {
    if structure.grid.nodes.is_some() && !structure.refinements.is_empty() {
        return Err(Error::new("nodes fixes the problem space, so refine cannot change its cells")
            .hint("leave out nodes, or refine")
            .about(Subject::Grid));
    }
    let space = within.grown(structure.grid.padding.unwrap_or(LEAST_PADDING) as f64 * size);
    match structure.refinements.iter().position(|it| !it.shape.extent().meets(space)) {
        Some(number) => Err(Error::new(format!(
            "the shape of refine number {} lies outside the problem space",
            number + 1
        ))
        .hint("check its place and its units, or leave it out")
        .about(Subject::Grid)),
        None => Ok(()),
    }
}

/// Whether every load has its like as its image in the plane at `level` along the unit vector `normal`.
fn mirrors_loads(structure: &Structure, normal: DVec3, level: f64) -> bool {
    structure.loads.iter().all(|load| {
        let image = load.ends.map(|end| end.reflect(normal) + 2.0 * level * normal);
        structure.loads.iter().any(|other| {
            other.circuit == load.circuit && other.spans(image, TOLERANCE * load.length())
        })
    })
}

pub(super) fn is_even_about(space: &Space, axis: usize, middle: f64) -> bool {
    let (lines, cells) = (&space.lines[axis], space.cells[axis]);
    (0..=cells / 2).all(|n| {
        (lines.position(n as f64).midpoint(lines.position((cells - n) as f64)) - middle).abs()
            < TOLERANCE * lines.finest
    })
}

fn shapes_of(structure: &Structure) -> Bounds {
    object_bounds(structure, &structure.bodies.iter().map(Body::extent).collect::<Vec<_>>())
}

/// The bounds of all that scatters or radiates, or of all bodies if nothing does.
pub(super) fn object_bounds(structure: &Structure, extents: &[Bounds]) -> Bounds {
    let scatterers =
        structure.bodies.iter().zip(extents).filter(|(body, _)| structure.is_scatterer(body));
    let object = Bounds::of_all(scatterers.map(|(_, &bounds)| bounds)).union(structure.feeds());
    if object.is_empty() { Bounds::of_all(extents.iter().copied()) } else { object }
}

/// What each probe and each map needs the problem space to hold, if that holds `object`. Both are in the grid's axes.
pub(super) fn watched(
    outputs: &Outputs,
    axes: GridAxes,
    object: Bounds,
) -> impl Iterator<Item = (Subject, Bounds)> {
    outputs
        .watched(axes.bounds_in_scene(object))
        .map(move |(subject, bounds)| (subject, axes.bounds_in_grid(bounds)))
}

/// Why a grid is as it is, for its summary and its warnings.
#[derive(Clone, Debug)]
pub(crate) struct Reasons {
    /// Whether maps, probes or refinements keep the grid from being turned to suit the object.
    pub is_held: bool,
    /// What chose the smallest cell.
    pub cell_choice: CellChoice,
    /// The features that are narrower than a cell at least, the narrowest first, in the scene's axes.
    pub features: Vec<Feature>,
    /// Along x and y: whether nothing changes in a periodic scene, so that one cell stands for the period.
    pub is_uniform: [bool; 2],
}
