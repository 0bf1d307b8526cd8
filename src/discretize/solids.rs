//! Every body of a scene as a shape, for pictures.

use glam::DVec3;

use super::plan::Plan;
use super::stamp;
use crate::geometry::{Bounds, Filled, Shape};
use crate::grid::Component;
use crate::material::Material;
use crate::scene::{Body, Cells, Region, Scene};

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
    pub fn of(scene: &Scene) -> Self {
        if let Some(cell) = scene.unit_cell() {
            let Bounds { low, high } = scene.with_interfaces(cell);
            let reach = (cell.size() * PERIODS / 2.0)
                .with_z((high.z - low.z) / 2.0 + SURROUNDINGS * cell.size().max_element());
            let shown = Bounds::around(low.midpoint(high), reach);
            return Self::with_ground_in(scene.repeated(shown).as_ref().unwrap_or(scene), shown);
        }
        let object = scene.extent();
        let mut shown =
            scene.with_interfaces(object).grown(SURROUNDINGS * object.size().max_element());
        if scene.buries_any() {
            shown.high.x = object.center().x;
        }
        Self::with_ground_in(scene, shown)
    }

    /// Bodies that are built from cells become boxes. They are left out if the scene has no grid yet.
    pub fn with_ground_in(scene: &Scene, shown: Bounds) -> Self {
        let bodies = scene.bodies_on_slabs(shown);
        let vacuum = Material::vacuum();
        let (materials, numbers) = Material::distinct(
            [&vacuum].into_iter().chain(bodies.iter().map(|body| &body.material)),
        );
        let plan = scene
            .bodies
            .iter()
            .any(|body| body.shape().is_none())
            .then(|| Plan::new(scene).ok())
            .flatten();
        let shape = |body: &Body| match &body.region {
            Region::Shape(shape) => Some(shape.clone()),
            Region::Cells(cells) => {
                let Plan { grid, space, .. } = plan.as_ref()?;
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
