//! All that stands in the field, and the user's wishes for the grid that holds it.

use glam::{DMat3, DVec3};

use super::body::{Body, Region};
use super::domain::Domain;
use super::ground::{Ground, Stratum};
use super::load::{Dipole, Load};
use super::period::Period;
use super::settings::{GridSettings, Refinement};
use crate::geometry::Bounds;
use crate::solver::Boundary;
use crate::support::error::{Result, Subject};

/// The part of a scene that is meshed. It knows nothing of what drives it or of what is recorded.
#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    pub bodies: Vec<Body>,
    /// The ports and the lumped loads.
    pub loads: Vec<Load>,
    pub dipoles: Vec<Dipole>,
    pub domain: Domain,
    pub grid: GridSettings,
    pub refinements: Vec<Refinement>,
    pub boundary: Boundary,
}

impl Structure {
    pub fn ground(&self) -> Option<&Ground> {
        self.domain.ground()
    }

    pub fn period(&self) -> Option<Period> {
        self.domain.period()
    }

    pub fn ports(&self) -> impl Iterator<Item = &Load> {
        self.loads.iter().filter(|load| load.port.is_some())
    }

    /// Whether it has any port or dipole.
    pub fn can_transmit(&self) -> bool {
        self.ports().next().is_some() || !self.dipoles.is_empty()
    }

    /// The bounds of its loads and its dipoles.
    pub fn feeds(&self) -> Bounds {
        Bounds::of_points(
            self.loads
                .iter()
                .flat_map(|load| load.ends)
                .chain(self.dipoles.iter().map(|dipole| dipole.position)),
        )
    }

    /// The structure with its bodies and its grid turned about the origin.
    pub fn turned(&self, turn: DMat3) -> Result<Self> {
        let mut structure = self.clone();
        if turn == DMat3::IDENTITY {
            return Ok(structure);
        }
        for body in &mut structure.bodies {
            if let Region::Shape(shape) = &mut body.region {
                *shape = shape.turned(turn)?;
            }
        }
        structure.loads.iter_mut().for_each(|load| load.ends = load.ends.map(|end| turn * end));
        for Dipole { position, moment, .. } in &mut structure.dipoles {
            (*position, *moment) = (turn * *position, turn * *moment);
        }
        for Refinement { shape, cell } in &mut structure.refinements {
            *shape = shape.turned(turn)?;
            if cell.iter().any(|&size| size != cell[0]) {
                *cell = (turn * DVec3::from(*cell)).into();
            }
        }
        Ok(structure)
    }

    /// The structure with the copies of its bodies and refinements that its period puts within the sides of `region`.
    pub fn repeated(&self, region: Bounds) -> Result<Self> {
        let mut structure = Self { refinements: Vec::new(), ..self.clone() };
        let Some(period) = self.period() else { return Ok(self.clone()) };
        for (number, body) in structure.bodies.iter_mut().enumerate() {
            if let Region::Shape(shape) = &mut body.region {
                *shape = period
                    .repeated(shape, region)
                    .map_err(|error| error.about(Subject::Body(number)))?;
            }
        }
        for Refinement { shape, cell } in &self.refinements {
            for shift in
                period.shifts(shape.extent(), region).map_err(|error| error.about(Subject::Grid))?
            {
                structure
                    .refinements
                    .push(Refinement { shape: shape.translate(shift.into())?, cell: *cell });
            }
        }
        Ok(structure)
    }

    /// One period of the structure, around those of its bodies that do not span it. With no body it lies at z = 0.
    pub fn unit_cell(&self) -> Option<Bounds> {
        let (Period(period), extents) = (self.period()?, self.bodies.iter().map(Body::extent));
        let all = Some(self.extent())
            .filter(|all| !all.is_empty())
            .unwrap_or(Bounds::of_points([DVec3::ZERO]));
        let middle = |axis: usize| {
            let narrow =
                Bounds::of_all(extents.clone().filter(|it| it.size()[axis] < 0.999 * period[axis]));
            if narrow.is_empty() { all } else { narrow }.center()[axis]
        };
        Some(Bounds::around(
            DVec3::new(middle(0), middle(1), all.center().z),
            period.extend(all.size().z) / 2.0,
        ))
    }

    /// The strata of its ground, if it has one.
    pub fn strata(&self) -> impl Iterator<Item = &Stratum> {
        self.ground().into_iter().flat_map(|ground| &ground.strata)
    }

    /// The parts of its ground within `bounds` as bodies, and then its own.
    pub fn bodies_on_slabs(&self, bounds: Bounds) -> Vec<Body> {
        let slabs =
            self.strata().filter(|_| !bounds.is_empty()).filter_map(|stratum| stratum.slab(bounds));
        slabs.chain(self.bodies.iter().cloned()).collect()
    }

    /// Whether `body` reaches into a ground.
    pub fn buries(&self, body: &Body) -> bool {
        self.ground().is_some() && body.extent().low.z < -1e-9 * body.extent().size().max_element()
    }

    /// The `object` with all interfaces of the ground above and below it.
    pub fn with_interfaces(&self, object: Bounds) -> Bounds {
        object.union(Bounds::of_points(
            self.strata().map(|stratum| object.center().with_z(stratum.top)),
        ))
    }

    pub fn buries_any(&self) -> bool {
        self.bodies.iter().any(|body| self.buries(body))
            || self.ground().is_some() && self.dipoles.iter().any(|dipole| dipole.position.z < 0.0)
    }

    /// The bounds of all shapes.
    pub fn extent(&self) -> Bounds {
        Bounds::of_all(self.bodies.iter().map(Body::extent))
    }

    /// Whether `body` may differ from what would be there without it. In a ground, vacuum does.
    pub fn is_scatterer(&self, body: &Body) -> bool {
        body.material.scatters() || self.buries(body)
    }
}
