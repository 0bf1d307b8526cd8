//! The structure as the solver has it, which all runs on one grid share.

use std::sync::Arc;

use serde::Serialize;

use crate::discretize::{self, BareGround, Plan, Terminal, Voxelizer};
use crate::grid::Value;
use crate::monitors::RingingPoints;
use crate::scene::Drive;
use crate::solver::{Operator, Stepped};
use crate::support::error::Result;
use crate::support::system::heap;

#[derive(Serialize)]
pub(crate) struct Discretization {
    pub operator: Operator,
    /// What the grid holds of the ground, where no body is near.
    pub(super) ground: Option<Arc<BareGround>>,
    pub(super) ringing: RingingPoints,
    /// Where the ports meet the grid, or the dipoles if those are driven.
    pub(super) terminals: Vec<Terminal>,
    /// For each run that transmits, what a pulse of 1 adds to some values: 1 V at one port, or all the dipoles.
    pub(super) feeds: Vec<Vec<(Value, f64)>>,
}

impl Discretization {
    /// Meshes the `plan` for this `drive`. `stepped` says what is stepped if these mirror planes can be used.
    /// It also gives the reasons to doubt any answer on this grid.
    pub fn new(
        plan: &Plan,
        drive: &Drive,
        stepped: impl Fn([bool; 3]) -> Stepped,
    ) -> Result<(Self, Vec<String>)> {
        let Plan { matter, layout, .. } = plan;
        let (structure, grid) = (&matter.structure, &layout.grid);
        heap::briefly(|| {
            let voxelizer = Voxelizer::new(matter, layout);
            let mut terminals = voxelizer.loads.terminals(structure, grid)?;
            let feeds = match drive {
                Drive::Wave(..) | Drive::Sweep(_) => Vec::new(),
                Drive::Ports => {
                    let ohms = structure.ports().filter_map(|port| port.circuit.ohms);
                    ohms.zip(&terminals)
                        .map(|(ohms, port)| port.impressed(grid, ohms.recip()).collect())
                        .collect()
                }
                Drive::Dipoles => {
                    terminals.extend(
                        structure
                            .dipoles
                            .iter()
                            .map(|it| Terminal::of_dipole(grid, structure.ground(), it)),
                    );
                    vec![Vec::from_iter(terminals.iter().flat_map(|it| it.impressed(grid, 1.0)))]
                }
            };
            let mut mirrors = voxelizer.foldable(layout.mirrors);
            for impressed in &feeds {
                let parities = Terminal::parities(impressed, layout.mirror_planes());
                mirrors = [0, 1, 2].map(|axis| mirrors[axis] && parities[axis].is_some());
            }
            let operator = Operator::new(
                grid.clone(),
                layout.boundary,
                layout.border(),
                &voxelizer,
                stepped(mirrors),
            );
            voxelizer.merge_marks(operator.communicator());
            let warnings = discretize::warnings(plan, drive, &voxelizer);
            let ringing = RingingPoints::new(layout, &voxelizer);
            Ok((
                Self { operator, ground: voxelizer.ground.clone(), ringing, terminals, feeds },
                warnings,
            ))
        })
    }
}
