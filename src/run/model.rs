//! The object as the solver has it, which all runs on one grid share.

use glam::DVec3;

use crate::discretize::{self, Plan, Sector, Terminal, Value, Voxelizer};
use crate::monitors::RingingPoints;
use crate::parallel::Communicator;
use crate::solver::{Solver, UpdateCoefficients};
use crate::support::error::{Error, Result};
use crate::support::heap;

pub(super) struct Model {
    pub coefficients: UpdateCoefficients,
    pub ringing: RingingPoints,
    /// Those of the ports, or else of the dipoles.
    pub terminals: Vec<Terminal>,
    /// Reasons to doubt any answer.
    pub warnings: Vec<String>,
    /// What the fields and their state take in one run.
    pub bytes_per_run: f64,
}

impl Model {
    /// For these `waves`, each by its source and its E in the grid's axes, with the planes shared out among the
    /// processes of `communicator`. With no waves it is for transmitting. A run needs `more_bytes` for its monitors.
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
        let (coefficients, terminals, warnings, ringing) = heap::briefly(|| {
            let voxelizer = Voxelizer::new(plan);
            let (mut terminals, mut mirrors) =
                (voxelizer.ports(&plan.scene)?, voxelizer.foldable(plan.mirrors));
            if waves.is_empty() {
                if terminals.is_empty() {
                    terminals.extend(
                        plan.scene
                            .dipoles
                            .iter()
                            .map(|dipole| Terminal::of_dipole(&plan.grid, dipole)),
                    );
                }
                for parities in drives(plan, &terminals)
                    .iter()
                    .map(|impressed| Terminal::parities(impressed, plan.mirror_planes()))
                {
                    mirrors = [0, 1, 2].map(|axis| mirrors[axis] && parities[axis].is_some());
                }
            }
            let coefficients =
                UpdateCoefficients::new(&voxelizer, plan, sector_of(mirrors), communicator);
            voxelizer.merge_marks(coefficients.subdomain.communicator);
            Ok::<_, Error>((
                coefficients,
                terminals,
                discretize::warnings(plan, &voxelizer),
                RingingPoints::new(plan, &voxelizer),
            ))
        })?;
        let bytes_per_run = Solver::memory(plan, coefficients.sector, communicator)
            + coefficients.state_bytes()
            + more_bytes;
        plan.check_memory(bytes_per_run)?;
        Ok(Self { coefficients, ringing, terminals, warnings, bytes_per_run })
    }
}

/// For each run that transmits, what a pulse of 1 adds to some values: 1 V at one port, or all the dipoles.
pub(super) fn drives(plan: &Plan, terminals: &[Terminal]) -> Vec<Vec<(Value, f64)>> {
    let of_ports = plan.scene.ports().zip(terminals).filter_map(|(port, terminal)| {
        Some(terminal.impressed(&plan.grid, port.circuit.ohms?.recip()).collect())
    });
    let of_dipoles =
        || terminals.iter().flat_map(|terminal| terminal.impressed(&plan.grid, 1.0)).collect();
    if plan.scene.ports().next().is_some() { of_ports.collect() } else { vec![of_dipoles()] }
}
