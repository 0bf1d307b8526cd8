//! Maxwell's equations on one grid: all that the solver knows of a problem but its sources.

use serde::Serialize;

use super::boundary::border::Border;
use super::boundary::cpml::{Cpml, Psi};
use super::boundary::kinds::Boundary;
use super::runtime::fields::FieldVectors;
use super::runtime::halo::Subdomain;
use super::update::builder::Common;
use super::update::coefficients::UpdateCoefficients;
use super::update::filling::Filling;
use crate::grid::{Grid, Sector};
use crate::parallel::Communicator;

/// The grid, its boundary and its matter. It does not depend on the source, so many runs can share it.
#[derive(Serialize)]
pub(crate) struct Operator {
    pub grid: Grid,
    pub boundary: Boundary,
    pub border: Border,
    pub coefficients: UpdateCoefficients,
}

/// The part of a grid that is stepped, and by whom.
#[derive(Clone, Copy)]
pub(crate) struct Stepped {
    pub sector: Sector,
    /// The processes that share its planes.
    pub communicator: Communicator,
    /// Whether what lies deep in metal is left out. The field there is then wrong, so nothing may record it.
    pub skips_buried: bool,
}

impl Operator {
    pub fn new(
        grid: Grid,
        boundary: Boundary,
        border: Border,
        filling: &impl Filling,
        stepped: Stepped,
    ) -> Self {
        let Stepped { sector, communicator, skips_buried } = stepped;
        let wall_state = boundary.walls(&grid).state_len(1, 1);
        let common = Common { sector, wrap: border.wrap, dt: grid.dt, wall_state, skips_buried };
        Self {
            coefficients: UpdateCoefficients::new(filling, common, communicator),
            grid,
            boundary,
            border,
        }
    }

    pub fn sector(&self) -> Sector {
        self.coefficients.sector
    }

    /// The processes that share the grid.
    pub fn communicator(&self) -> Communicator {
        self.coefficients.subdomain.communicator
    }

    /// The bytes that the fields and the absorbing layers of one run will take in each process.
    pub fn field_bytes(border: &Border, sector: Sector, communicator: Communicator) -> f64 {
        let (fields, memories) = Cpml::counts(border, sector);
        let planes = sector.shape()[0];
        let share = Subdomain::new(communicator, planes).held.len() as f64 / planes as f64;
        share * (fields * size_of::<FieldVectors>() as f64 + memories * size_of::<Psi>() as f64)
    }

    /// About how long one core takes over a step of this process's planes. The costs, in nanoseconds,
    /// were measured on a Zen 4.
    pub fn seconds_per_step(&self) -> f64 {
        let [nx, ny, _] = self.sector().shape();
        let (fields, memories) = Cpml::counts(&self.border, self.sector());
        let [buried, states, links] = self.coefficients.counts();
        let share = self.coefficients.subdomain.held.len() as f64 / nx as f64;
        let in_vacuum = share * (45.0 * (nx * ny) as f64 + 14.0 * fields + 7.0 * memories);
        1e-9 * (in_vacuum - 14.0 * buried + 6.0 * states + 4.0 * links)
    }
}
