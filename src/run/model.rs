//! The object as the solver has it, which all runs on one grid share.

use glam::DVec3;

use crate::discretize::{self, Plan, Sector, Voxelizer};
use crate::monitors::RingingPoints;
use crate::parallel::Communicator;
use crate::solver::{Solver, UpdateCoefficients};
use crate::support::error::Result;
use crate::support::heap;

pub(super) struct Model {
    pub coefficients: UpdateCoefficients,
    pub ringing: RingingPoints,
    /// Reasons to doubt any answer.
    pub warnings: Vec<String>,
    /// What the fields and their state take in one run.
    pub bytes_per_run: f64,
}

impl Model {
    /// For these `waves`, each by its source and its E in the grid's axes, with the planes shared out among the
    /// processes of `communicator`. A run needs `more_bytes` for its monitors.
    pub fn new(
        plan: &Plan,
        waves: &[[DVec3; 2]],
        communicator: Communicator,
        more_bytes: f64,
    ) -> Result<Self> {
        let sector_of = |mirrors: [bool; 3]| {
            let sector = Sector::new(
                plan.grid.cells,
                mirrors.map(|it| it && plan.scene.may_mirror()),
                waves,
            );
            plan.wrap().map_or(sector, |wrap| sector.within(wrap))
        };
        plan.check_memory(
            Solver::memory(plan, sector_of(plan.mirrors), communicator) + more_bytes,
        )?;
        let (coefficients, warnings, ringing) = heap::briefly(|| {
            let voxelizer = Voxelizer::new(plan);
            let sector = sector_of(voxelizer.foldable(plan.mirrors));
            let coefficients = UpdateCoefficients::new(&voxelizer, plan, sector, communicator);
            voxelizer.merge_marks(coefficients.subdomain.communicator);
            (
                coefficients,
                discretize::warnings(plan, &voxelizer),
                RingingPoints::new(plan, &voxelizer),
            )
        });
        let bytes_per_run = Solver::memory(plan, coefficients.sector, communicator)
            + coefficients.state_bytes()
            + more_bytes;
        plan.check_memory(bytes_per_run)?;
        Ok(Self { coefficients, ringing, warnings, bytes_per_run })
    }
}
