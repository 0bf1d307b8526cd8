//! Every body of a scene as a shape, for pictures.

use glam::DVec3;

use super::plan::{Layout, Plan};
use super::stamp;
use crate::geometry::{Bounds, Filled, Shape};
use crate::grid::Component;
use crate::material::Material;
use crate::scene::{Body, Cells, Problem, Region, Structure};

/// What has no thickness on the grid gets this share of a cell.
const THINNEST: f64 = 0.05;
/// How far a ground is shown around the object, as a share of its length.
const SURROUNDINGS: f64 = 0.25;

/// The periods that are shown along x and y.
const PERIODS: f64 = 3.0;

pub(crate) struct Solids {
    /// Each distinct material, vacuum first.
    pub materials: Vec<Material>,
    pub bodies: Vec<Filled>,
}

impl Solids {
    /// A ground is shown for some way around the object. Its half towards +x is cut away if it hides anything.
    /// A periodic scene is shown for a few periods.
    pub fn of(problem: &Problem) -> Self {
        let structure = &problem.structure;
        let has_cells = structure.bodies.iter().any(|body| body.shape().is_none());
        let layout = has_cells.then(|| Plan::new(problem).ok()).flatten().map(|plan| plan.layout);
        if let Some(cell) = structure.unit_cell() {
            let Bounds { low, high } = structure.with_interfaces(cell);
            let reach = (cell.size() * PERIODS / 2.0)
                .with_z((high.z - low.z) / 2.0 + SURROUNDINGS * cell.size().max_element());
            let shown = Bounds::around(low.midpoint(high), reach);
            return Self::with_ground_in(
                structure.repeated(shown).as_ref().unwrap_or(structure),
                shown,
                None,
            );
        }
        let object = structure.extent();
        let mut shown =
            structure.with_interfaces(object).grown(SURROUNDINGS * object.size().max_element());
        if structure.buries_any() {
            shown.high.x = object.center().x;
        }
        Self::with_ground_in(structure, shown, layout.as_ref())
    }

    /// Bodies that are built from cells become boxes. They are left out if there is no `layout` yet.
    pub fn with_ground_in(structure: &Structure, shown: Bounds, layout: Option<&Layout>) -> Self {
        let bodies = structure.bodies_on_slabs(shown);
        let vacuum = Material::vacuum();
        let (materials, numbers) = Material::distinct(
            [&vacuum].into_iter().chain(bodies.iter().map(|body| &body.material)),
        );

        let shape = |body: &Body| match &body.region {
            Region::Shape(shape) => Some(shape.clone()),
            Region::Cells(cells) => {
                let Layout { grid, space, .. } = layout?;
                let bounds = stamp::bounds(cells, &body.material, grid, space).ok()?;
                let spans = |own: usize| matches!(*cells, Cells::Single { field, axis, .. } if Component { field, axis }.is_staggered(own));
                let least =
                    DVec3::from([0, 1, 2].map(|axis| if spans(axis) { 1.0 } else { THINNEST }))
                        * grid.finest();
                let Bounds { low, high } =
                    bounds.union(Bounds::around(bounds.center(), least / 2.0));
                Shape::cuboid(low.into(), high.into()).ok()
            }
        };
        let bodies = bodies
            .iter()
            .zip(&numbers[1..])
            .filter_map(|(body, &number)| Some((shape(body)?, number)))
            .collect();
        Self { materials, bodies }
    }
}
