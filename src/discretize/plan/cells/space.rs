//! The problem space: how many cells there are, and where they lie.

use glam::DVec3;

use super::details::{CellChoice, Zone};
use super::grading::{Grading, Reach, Stretch};
use super::resolution::CellSizes;
use crate::discretize::gaps::lies_in;
use crate::discretize::grid::{
    Block, Frame, Grid, GridLines, LEAST_PADDING, SURFACE_GAP, TOLERANCE,
};
use crate::discretize::plan::grounding;
use crate::discretize::survey::{Flat, Rim, Survey, flats_across, rims_across};
use crate::geometry::{Bounds, Part, Rod, Shape};
use crate::material::{Field, Material};
use crate::parallel::Communicator;
use crate::scene::{Boundary, Load, Scene};
use crate::support::error::{Error, Result};
use crate::support::system::memory;
use crate::support::units::{C0, short, si};

/// The default number of free cells between the object and a PML.
const PML_PADDING: f64 = 3.0;
/// A Mur boundary needs more: at least this many, and a third of the object's length.
const MUR_PADDING: f64 = 15.0;
/// The cells that a probe needs between itself and the boundary.
const PROBE_PADDING: f64 = 2.0;

/// The most flat faces across one axis that may get a plane of nodes.
const MOST_ANCHORS: usize = 64;
/// The share of a cell by which thin metal reaches beyond its last node. Its rim errs least there, and most on a node.
const RIM_PLACE: f64 = 0.6;
/// What the six field values of a cell take.
const FIELD_BYTES: f64 = 24.0;
/// No machine has this many bytes.
const MAX_BYTES: f64 = 1e15;

/// The planes of a grid around the object and the probes, before it has a time step.
pub(crate) struct Space {
    pub lines: [GridLines; 3],
    /// The cells of the problem space: all but the absorbing layers.
    pub inner: Block,
    pub cells: [usize; 3],
}

impl Space {
    /// A position, in cells.
    pub fn place(&self, position: DVec3) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| self.lines[axis].place(position[axis])))
    }
}

/// What the planes of nodes across one axis should follow.
pub(crate) struct Levels {
    flats: Vec<Flat>,
    rims: Vec<Rim>,
    /// Those of the wires that lie in a plane.
    wires: Vec<f64>,
    /// Those of the ends of the loads that lie in no wire.
    ends: Vec<f64>,
    /// The middles of the loads in wires that run along the axis.
    gaps: Vec<f64>,
}

impl Levels {
    pub fn new(scene: &Scene, survey: &Survey, axis: DVec3) -> Self {
        let mut wires: Vec<Rod> = survey.wires().collect();
        wires.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let (in_wires, others): (Vec<&Load>, Vec<&Load>) =
            scene.loads.iter().partition(|load| lies_in(load, &wires));
        let in_planes = wires
            .iter()
            .filter(|rod| rod.direction().dot(axis).abs() < TOLERANCE)
            .map(|rod| rod.from);
        let along =
            in_wires.iter().filter(|load| load.direction().dot(axis).abs() > 1.0 - TOLERANCE);
        Self {
            flats: flats_across(survey, axis),
            rims: rims_across(survey, axis),
            wires: in_planes.take(MOST_ANCHORS).map(|point| point.dot(axis)).collect(),
            ends: others.iter().flat_map(|load| load.ends).map(|end| end.dot(axis)).collect(),
            gaps: along.map(|load| load.middle().dot(axis)).collect(),
        }
    }
}

/// What a [`Space`] is laid around. All is in the grid's axes.
pub(crate) struct Contents<'a> {
    pub scene: &'a Scene,
    pub frame: Frame,
    pub boundary: Boundary,
    pub object: Bounds,
    /// The bounds of the probes, of the maps, and of the interfaces of a ground.
    pub watched: Bounds,
    /// By axis: whether the middle of the object is a mirror plane.
    pub mirrors: [bool; 3],
}

impl Contents<'_> {
    /// A space of equal cells.
    pub fn uniform(&self, cell: DVec3) -> Result<Space> {
        let (first, inner) = match (self.scene.grid.nodes, self.scene.grid.origin) {
            (Some(nodes), origin) => {
                let inner = DVec3::from(nodes.map(|count| count as f64 - 1.0));
                (origin.map_or(-inner * cell / 2.0, DVec3::from), inner)
            }
            (None, _) => self.fitted(cell),
        };
        self.check_size(inner)?;
        let first = first - self.boundary.layer() as f64 * cell;
        Ok(self.space(
            [0, 1, 2]
                .map(|axis| (GridLines::uniform(first[axis], cell[axis]), inner[axis] as usize)),
        ))
    }

    /// A space of graded cells that follow the `levels` across each axis.
    pub fn graded(&self, sizes: &CellSizes, levels: [&Levels; 3]) -> Result<Space> {
        let (object, watched, padding) = (self.object, self.watched, self.padding(0.0));
        let mut gradings = [0, 1, 2].map(|axis| self.grading(sizes, axis));
        let all = object.union(watched);
        self.check_size(
            DVec3::from(
                [0, 1, 2].map(|axis| gradings[axis].least_count(all.low[axis], all.high[axis])),
            ) + 2.0 * padding,
        )?;
        for (axis, (grading, levels)) in gradings.iter_mut().zip(levels).enumerate() {
            self.anchor(grading, levels, axis);
        }
        let mut axis = 0;
        Ok(self.space(gradings.map(|grading| {
            let reach = Reach {
                object: (object.low[axis], object.high[axis]),
                padding: padding as usize,
                layer: self.boundary.layer(),
                watched: (watched.low[axis], watched.high[axis]),
                watched_padding: PROBE_PADDING as usize,
                shift: self.scene.grid.shift[axis],
            };
            axis += 1;
            grading.lines(&reach)
        })))
    }

    /// Gives planes of nodes to a ground, to the faces of metal and to wires, then cells to gaps and rims, and then planes to other faces.
    pub fn anchor(
        &self,
        grading: &mut Grading,
        Levels { flats, rims, wires, ends, gaps }: &Levels,
        axis: usize,
    ) {
        let anchor_flats = |grading: &mut Grading, of_metal: bool| {
            for flat in
                flats.iter().filter(|flat| flat.material.is_pec() == of_metal).take(MOST_ANCHORS)
            {
                let (size, (from, to)) = (grading.size_at(flat.level), flat.layer);
                let is_thin = is_thin(&flat.material, (to - from) / size);
                grading.anchor(if is_thin {
                    plane_for(&flat.material, from.midpoint(to), size)
                } else {
                    flat.level
                });
            }
        };
        if let Some(ground) = self.scene.ground.as_ref().filter(|_| axis == 2) {
            grounding::levels(ground).for_each(|level| grading.anchor(level));
        }
        anchor_flats(grading, true);
        wires.iter().for_each(|&level| grading.anchor(level));
        ends.iter().for_each(|&level| grading.insist_on(level));
        gaps.iter().for_each(|&middle| grading.straddle(middle));
        for rim in rims.iter().take(MOST_ANCHORS) {
            grading
                .straddle(rim.level - rim.outward * (RIM_PLACE - 0.5) * grading.size_at(rim.level));
        }
        anchor_flats(grading, false);
        // A thin edge should lie in a plane of nodes. But two mirror planes meet at any tip, and on a line
        // of the grid that would act as a wire. So only the plane across the thinnest axis gets nodes.
        let (middle, size) = (self.object.center()[axis], self.object.size());
        let is_thinner = |other: usize| {
            self.mirrors[other]
                && (size[other] < 0.99 * size[axis]
                    || (size[other] < 1.01 * size[axis]
                        && self.frame.axis(other).z.abs() > self.frame.axis(axis).z.abs()))
        };
        match self.mirrors[axis] {
            true if self.scene.has_conformal_metal()
                && grading.is_free()
                && (0..3).any(is_thinner) =>
            {
                grading.straddle(middle)
            }
            true => grading.anchor(middle),
            false => {}
        }
    }

    /// What is symmetric about the object is kept so, unless the user has refined one side.
    pub fn grading(&self, sizes: &CellSizes, axis: usize) -> Grading {
        let stretch = |zone: &Zone| Stretch {
            low: zone.bounds.low[axis],
            high: zone.bounds.high[axis],
            size: zone.size[axis],
        };
        let middle = self.object.center()[axis];
        let refined = || {
            sizes
                .zones
                .iter()
                .filter(|zone| matches!(zone.choice, CellChoice::Refinement))
                .map(stretch)
        };
        let has_image = |own: Stretch| {
            refined().any(|it| {
                it.size == own.size
                    && (it.low.midpoint(own.high) - middle).abs()
                        + (it.high.midpoint(own.low) - middle).abs()
                        < TOLERANCE * it.size
            })
        };
        let mirror = (self.mirrors[axis] && refined().all(has_image)).then_some(middle);
        Grading::new(sizes.zones.iter().map(stretch).collect(), sizes.largest[axis], mirror)
    }

    fn space(&self, axes: [(GridLines, usize); 3]) -> Space {
        let layer = self.boundary.layer();
        // Mur's condition on H acts half a cell outside the first and the last node.
        let last_plane =
            usize::from(matches!(self.boundary, Boundary::Mur { field: Some(Field::H), .. }));
        Space {
            inner: Block(axes.each_ref().map(|axis| layer..layer + axis.1)),
            cells: axes.each_ref().map(|axis| axis.1 + 2 * layer + last_plane),
            lines: axes.map(|axis| axis.0),
        }
    }

    /// Refuses a space of so many `inner` cells if their fields alone would not fit, even with every mirror.
    fn check_size(&self, inner: DVec3) -> Result<()> {
        let cells = inner + 2.0 * self.boundary.layer() as f64;
        let planes =
            self.mirrors.iter().filter(|&&is_mirror| is_mirror && self.scene.may_mirror()).count();
        let shares = (Communicator::current().size << planes.min(2)) as f64;
        check_memory(self.scene, self.object, cells, FIELD_BYTES * cells.element_product() / shares)
    }

    /// The free cells around an object that is `length` cells long.
    fn padding(&self, length: f64) -> f64 {
        self.scene.grid.padding.map(|cells| cells as f64).unwrap_or(match self.boundary {
            Boundary::Pml { .. } if self.scene.maps.is_empty() => PML_PADDING,
            // A map that spans the space keeps the same distance from its edge as a probe.
            Boundary::Pml { .. } => PML_PADDING + PROBE_PADDING,
            Boundary::Mur { .. } => MUR_PADDING.max((length / 3.0).ceil()),
        })
    }

    /// The first node and the number of equal cells that fit the scene.
    fn fitted(&self, cell: DVec3) -> (DVec3, DVec3) {
        let (corner, span) = aligned(self.scene, self.object, cell);
        let padding = self.padding(span.max_element());
        // The space grows by whole cells, so that probes do not move the object within its cells.
        let low = (((self.watched.low - corner) / cell).floor() - PROBE_PADDING)
            .min(DVec3::splat(-padding));
        let high =
            (((self.watched.high - corner) / cell).ceil() + PROBE_PADDING).max(span + padding);
        (corner + low * cell, high - low)
    }
}

/// Whether a plate of this `thickness`, in cells, needs a plane to itself.
fn is_thin(material: &Material, thickness: f64) -> bool {
    thickness < if material.is_pec() { 1.0 - 2.0 * TOLERANCE } else { 0.75 }
}

/// Where a plane of nodes goes for a thin plate at `level`, among cells of this `size`. Metal lies in it, so
/// that its rim can be corrected. Anything else lies in the plane of the field that it acts on most.
fn plane_for(material: &Material, level: f64, size: f64) -> f64 {
    let strength = |field| {
        (0..3)
            .filter_map(|axis| Some(material.response(field, axis)?.at(C0 / (20.0 * size)).norm()))
            .sum::<f64>()
    };
    level + if strength(Field::H) > strength(Field::E) { size / 2.0 } else { 0.0 }
}

/// Refuses a run on `cells` that needs more than the memory that is left, and says what to change.
pub(crate) fn check_memory(scene: &Scene, object: Bounds, cells: DVec3, bytes: f64) -> Result<()> {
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
    } else if !scene.refinements.is_empty() {
        "check the cells that refine asks for, and the units of the sizes and the frequencies"
    } else {
        "check the units of the sizes and the frequencies, or ask for less, as with grid(#{ cells_per_wavelength: 10 })"
    };
    Err(Error::new(format!("the run would have {counts} = {total} cells and need at least {needed} of memory, but {available} is available"))
        .hint(size + remedy))
}

/// The first node and the number of the cells that hold the object.
///
/// They are centred on it, except that the main thin plate across each axis gets a plane to itself, and so does a ground.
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
        let thin = plates
            .iter()
            .filter(|(part, material)| is_thin(material, part.bounds.size()[axis] / cell[axis]));
        if let Some((part, material)) = thin.max_by_key(rank) {
            let middle = part.bounds.center()[axis];
            let level =
                if part.is_sheet { middle } else { plane_for(material, middle, cell[axis]) };
            corner[axis] =
                level - ((level - object.low[axis]) / cell[axis] - TOLERANCE).ceil() * cell[axis];
        }
    }
    if let Some(level) = scene.ground.iter().flat_map(grounding::levels).next() {
        corner.z = level - ((level - object.low.z) / cell.z - TOLERANCE).ceil() * cell.z;
    }
    (corner, ((object.high - corner) / cell - TOLERANCE).ceil())
}

/// The fewest free cells between `bounds` and the edge of the space, and the side where that is.
pub(crate) fn room(grid: &Grid, frame: Frame, space: &Block, bounds: Bounds) -> (f64, String) {
    let (low, high) = node_span(grid, bounds);
    let sides = (0..3).flat_map(|axis| {
        let cells = &space.0[axis];
        [
            (low[axis] - cells.start as f64, "low", axis),
            (cells.end as f64 - high[axis], "high", axis),
        ]
    });
    let (room, end, axis) = sides.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, "low", 0));
    (room, format!("{end} {} side", frame.name(axis)))
}

/// Checks that a body within `bounds` leaves room for the far-field surface.
pub(crate) fn check_body(
    scene: &Scene,
    grid: &Grid,
    frame: Frame,
    space: &Block,
    bounds: Bounds,
) -> Result<()> {
    let remedy =
        if scene.grid.nodes.is_some() { "raise nodes or move the body" } else { "raise padding" };
    require_room("body", room(grid, frame, space, bounds), LEAST_PADDING as f64).map_err(|error| {
        error.hint(format!(
            "the far-field surface needs {LEAST_PADDING} free cells all round; {remedy}"
        ))
    })
}

/// Checks that a probe within `bounds` reads only fields of the problem space.
pub(crate) fn check_probe(grid: &Grid, frame: Frame, space: &Block, bounds: Bounds) -> Result<()> {
    require_room("probe or map", room(grid, frame, space, bounds), PROBE_PADDING).map_err(|error| {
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
pub(crate) fn enclosed(grid: &Grid, object: Bounds) -> Block {
    let (low, high) = node_span(grid, object);
    Block([0, 1, 2].map(|axis| low[axis] as usize - SURFACE_GAP..high[axis] as usize + SURFACE_GAP))
}

/// The last node before `bounds` and the first after, along each axis.
fn node_span(grid: &Grid, bounds: Bounds) -> (DVec3, DVec3) {
    ((grid.place(bounds.low) + TOLERANCE).floor(), (grid.place(bounds.high) - TOLERANCE).ceil())
}
