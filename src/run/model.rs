//! The object as the solver has it, which all runs on one grid share.

use glam::DVec3;

use crate::discretize::{self, Plan, Terminal, Voxelizer};
use crate::grid::{Sector, Value};
use crate::monitors::RingingPoints;
use crate::parallel::Communicator;
use crate::solver::{Solver, UpdateCoefficients};
use crate::support::error::{Error, Result};
use crate::support::system::heap;

pub(super) struct Model {
    pub coefficients: UpdateCoefficients,
    pub ringing: RingingPoints,
    /// Those of the ports, or else of the dipoles.
    pub terminals: Vec<Terminal>,
    /// For each run that transmits, what a pulse of 1 adds to some values: 1 V at one port, or all the dipoles.
    pub drives: Vec<Vec<(Value, f64)>>,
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
        let model = heap::briefly(|| {
            let voxelizer = Voxelizer::new(plan);
            let terminals = voxelizer.loads.terminals(plan)?;
            let (drives, mut mirrors) =
                (drives(plan, &terminals), voxelizer.foldable(plan.mirrors));
            for parities in
                drives.iter().map(|impressed| Terminal::parities(impressed, plan.mirror_planes()))
            {
                mirrors = [0, 1, 2].map(|axis| mirrors[axis] && parities[axis].is_some());
            }
            let coefficients =
                UpdateCoefficients::new(&voxelizer, plan, sector_of(mirrors), communicator);
            voxelizer.merge_marks(coefficients.subdomain.communicator);
            Ok::<_, Error>(Self {
                bytes_per_run: Solver::memory(plan, coefficients.sector, communicator)
                    + coefficients.state_bytes()
                    + more_bytes,
                warnings: discretize::warnings(plan, &voxelizer),
                ringing: RingingPoints::new(plan, &voxelizer),
                coefficients,
                terminals,
                drives,
            })
        })?;
        plan.check_memory(model.bytes_per_run)?;
        Ok(model)
    }
}

fn drives(plan: &Plan, terminals: &[Terminal]) -> Vec<Vec<(Value, f64)>> {
    let impressed = |terminal, strength| Terminal::impressed(terminal, &plan.grid, strength);
    if plan.scene.drives_dipoles() {
        return vec![terminals.iter().flat_map(|terminal| impressed(terminal, 1.0)).collect()];
    }
    let ports = plan.scene.ports().zip(terminals).filter(|_| plan.scene.transmits);
    ports
        .filter_map(|(port, terminal)| {
            Some(impressed(terminal, port.circuit.ohms?.recip()).collect())
        })
        .collect()
}
