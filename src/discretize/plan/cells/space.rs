//! The problem space: how many cells there are, and where they lie.

use glam::DVec3;

use super::details::{CellChoice, Zone};
use super::grading::{Grading, Reach, Stretch};
use super::levels::{Levels, is_thin, plane_for};
use super::resolution::CellSizes;
use crate::discretize::axes::GridAxes;
use crate::discretize::plan::memory::check_memory;
use crate::geometry::{Bounds, Part, Shape};
use crate::grid::{Block, GridLines, LEAST_PADDING, TOLERANCE};
use crate::material::Material;
use crate::parallel::Communicator;
use crate::scene::{Ground, Structure};
use crate::solver::{Boundary, Needs};
use crate::support::error::Result;

/// The cells that a probe needs between itself and the boundary.
pub(crate) const PROBE_PADDING: f64 = 2.0;

/// What the six field values of a cell take.
const FIELD_BYTES: f64 = 24.0;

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

/// What a [`Space`] is laid around. All is in the grid's axes.
pub(crate) struct Contents<'a> {
    pub structure: &'a Structure,
    pub axes: GridAxes,
    pub boundary: Boundary,
    pub object: Bounds,
    /// The bounds of the probes, of the maps, and of the interfaces of a ground.
    pub watched: Bounds,
    /// By axis: whether the middle of the object is a mirror plane.
    pub mirrors: [bool; 3],
    pub has_maps: bool,
    /// The highest that is wanted.
    pub frequency: f64,
}

impl Contents<'_> {
    /// A space of equal cells.
    pub fn uniform(&self, cell: DVec3) -> Result<Space> {
        let (first, inner) = match (self.structure.grid.nodes, self.structure.grid.origin) {
            (Some(nodes), origin) => {
                let inner = DVec3::from(nodes.map(|count| count as f64 - 1.0));
                (origin.map_or(-inner * cell / 2.0, DVec3::from), inner)
            }
            (None, _) => self.fitted(cell),
        };
        self.check_size(inner)?;
        let first = first - self.boundary.needs().layer as f64 * cell;
        let lines = |axis| (GridLines::uniform(first[axis], cell[axis]), inner[axis] as usize);
        Ok(self.space([0, 1, 2].map(lines)))
    }

    /// A space of graded cells that follow the `levels` across each axis.
    pub fn graded(&self, sizes: &CellSizes, levels: [&Levels; 3]) -> Result<Space> {
        let (object, watched, padding) = (self.object, self.watched, self.padding(0.0));
        let mut gradings = [0, 1, 2].map(|axis| self.grading(sizes, axis));
        let all = object.union(watched);
        let least = [0, 1, 2].map(|axis| gradings[axis].least_count(all.low[axis], all.high[axis]));
        self.check_size(DVec3::from(least) + 2.0 * padding)?;
        for (axis, (grading, levels)) in gradings.iter_mut().zip(levels).enumerate() {
            self.anchor(grading, levels, axis);
        }
        let mut axis = 0;
        Ok(self.space(gradings.map(|grading| {
            let reach = Reach {
                object: (object.low[axis], object.high[axis]),
                padding: padding as usize,
                layer: self.boundary.needs().layer,
                watched: (watched.low[axis], watched.high[axis]),
                watched_padding: PROBE_PADDING as usize,
                shift: self.structure.grid.shift[axis],
            };
            axis += 1;
            grading.lines(&reach)
        })))
    }

    /// Gives planes of nodes to a ground, then to the `levels`, and last to a mirror.
    pub fn anchor(&self, grading: &mut Grading, levels: &Levels, axis: usize) {
        if let Some(ground) = self.structure.ground().filter(|_| axis == 2) {
            ground.levels().for_each(|level| grading.anchor(level));
        }
        levels.anchor(grading);
        // A thin edge should lie in a plane of nodes. But two mirror planes meet at any tip, and on a line
        // of the grid that would act as a wire. So only the plane across the thinnest axis gets nodes.
        let (middle, size) = (self.object.center()[axis], self.object.size());
        let is_thinner = |other: usize| {
            self.mirrors[other]
                && (size[other] < 0.99 * size[axis]
                    || (size[other] < 1.01 * size[axis]
                        && self.axes.axis(other).z.abs() > self.axes.axis(axis).z.abs()))
        };
        match self.mirrors[axis] {
            true if self.structure.has_conformal_metal()
                && grading.is_free()
                && (0..3).any(is_thinner) =>
            {
                grading.straddle(middle)
            }
            true => grading.anchor(middle),
            false => {}
        }
    }

    /// The grading along `axis`. What is symmetric about the object is kept so, unless the user has refined one side.
    pub fn grading(&self, sizes: &CellSizes, axis: usize) -> Grading {
        let stretch = |zone: &Zone| Stretch {
            low: zone.bounds.low[axis],
            high: zone.bounds.high[axis],
            size: zone.size[axis],
        };
        let middle = self.object.center()[axis];
        let is_refinement = |zone: &&Zone| matches!(zone.choice, CellChoice::Refinement);
        let refined = || sizes.zones.iter().filter(is_refinement).map(stretch);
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
        let Needs { layer, last_planes, .. } = self.boundary.needs();
        Space {
            inner: Block(axes.each_ref().map(|axis| layer..layer + axis.1)),
            cells: axes.each_ref().map(|axis| axis.1 + 2 * layer + last_planes),
            lines: axes.map(|axis| axis.0),
        }
    }

    /// Refuses a space of so many `inner` cells if their fields alone would not fit, even with every mirror.
    fn check_size(&self, inner: DVec3) -> Result<()> {
        let cells = inner + 2.0 * self.boundary.needs().layer as f64;
        let is_used = |&&is_mirror: &&bool| is_mirror && self.structure.may_mirror();
        let planes = self.mirrors.iter().filter(is_used).count();
        let shares = (Communicator::current().size << planes.min(2)) as f64;
        let bytes = FIELD_BYTES * cells.element_product() / shares;
        check_memory(self.structure, self.object, self.frequency, cells, bytes)
    }

    /// The free cells around an object that is `length` cells long.
    fn padding(&self, length: f64) -> f64 {
        let (least, share) = self.boundary.needs().padding;
        // A map that spans the space keeps the same distance from its edge as a probe.
        let for_maps = if self.has_maps { LEAST_PADDING as f64 + PROBE_PADDING } else { 0.0 };
        let usual = least.max((share * length).ceil()).max(for_maps);
        self.structure.grid.padding.map_or(usual, |cells| cells as f64)
    }

    /// The first node and the number of equal cells that fit the scene.
    fn fitted(&self, cell: DVec3) -> (DVec3, DVec3) {
        let (corner, span) = aligned(self.structure, self.object, cell);
        let padding = self.padding(span.max_element());
        // The space grows by whole cells, so that probes do not move the object within its cells.
        let low = (((self.watched.low - corner) / cell).floor() - PROBE_PADDING)
            .min(DVec3::splat(-padding));
        let high =
            (((self.watched.high - corner) / cell).ceil() + PROBE_PADDING).max(span + padding);
        (corner + low * cell, high - low)
    }
}

/// The first node and the number of the cells that hold the object.
///
/// They are centred on it, except that the main thin plate across each axis gets a plane to itself, and so does a ground.
fn aligned(structure: &Structure, object: Bounds, cell: DVec3) -> (DVec3, DVec3) {
    let mut corner = object.center() - (object.size() / cell - TOLERANCE).ceil() * cell / 2.0;
    corner -= DVec3::from(structure.grid.shift) * cell;
    let bodies = structure.bodies.iter().filter(|body| body.material.scatters());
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
    if let Some(level) = structure.ground().into_iter().flat_map(Ground::levels).next() {
        corner.z = level - ((level - object.low.z) / cell.z - TOLERANCE).ceil() * cell.z;
    }
    (corner, ((object.high - corner) / cell - TOLERANCE).ceil())
}
