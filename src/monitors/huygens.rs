//! The Huygens box: the closed surface around the object whose equivalent currents radiate the far
//! field.
//!
//! On each face, J = n × H and M = −n × E. H is taken half a cell outside the face, and each
//! current radiates from where the other field lives. These currents reproduce the grid's outer
//! field exactly, so nothing is averaged. With h = η0·H and r̂ towards the observer,
//!
//! ```text
//! r·E(t) = −1/(4πc) · d/dt Σ area·(n × h + r̂ × (n × E))⊥ at the time t + r̂·r′/c.
//! ```

use std::ops::Range;

use glam::DVec3;

use crate::discretize::{Block, Component, Grid, Plan};
use crate::material::Field;
use crate::solver::Sampler;
use crate::support::units::C0;

/// One tangential component on one face of the box.
pub(crate) struct CurrentSheet {
    pub component: Component,
    pub block: Block,
    /// The axis that the face is normal to.
    pub normal: usize,
    /// Where the sheet's values lie in a frame.
    pub values: Range<usize>,
    /// Where the first of them radiates from, measured from the centre of the box.
    pub source: DVec3,
    /// The area of a cell's face, times n × the component's direction.
    moment: DVec3,
}

impl CurrentSheet {
    /// The weights of the sheet in the θ and φ parts of the sum above.
    pub fn weights(&self, [_, theta, phi]: [DVec3; 3]) -> [f64; 2] {
        match self.component.field {
            Field::H => [self.moment.dot(theta), self.moment.dot(phi)],
            Field::E => [-self.moment.dot(phi), self.moment.dot(theta)],
        }
    }
}

pub(crate) struct HuygensBox {
    /// Eight for each normal axis in turn.
    pub sheets: Vec<CurrentSheet>,
    pub center: DVec3,
    /// No current lies farther than this from the centre, along each axis.
    pub reach: DVec3,
    pub cell: DVec3,
    /// The steps from one frame to the next.
    pub every: usize,
    /// The time from one frame to the next.
    pub interval: f64,
}

impl HuygensBox {
    pub fn new(plan: &Plan) -> Self {
        let (grid, enclosed) = (&plan.grid, &plan.enclosed);
        let half = DVec3::from(enclosed.shape().map(|n| n as f64)) / 2.0;
        let middle = DVec3::from(enclosed.first().map(|n| n as f64)) + half;
        let mut sheets: Vec<CurrentSheet> = Vec::new();
        for (normal, outward, turn) in (0..12).map(|n| (n / 4, [-1.0, 1.0][n / 2 % 2], n % 2)) {
            let (along, across) = ((normal + 1 + turn) % 3, (normal + 2 - turn) % 3);
            let on_plane = |plane: usize| {
                let mut block = enclosed.clone();
                block.0[normal] = plane..plane + 1;
                block.0[across].end += 1;
                block
            };
            let Range { start, end } = enclosed.0[normal];
            let (e_plane, h_plane) = if outward > 0.0 { (end, end) } else { (start, start - 1) };
            let e = (Component { field: Field::E, axis: along }, on_plane(e_plane));
            let h = (Component { field: Field::H, axis: across }, on_plane(h_plane));
            for ((component, block), partner) in [(e.clone(), &h), (h.clone(), &e)] {
                let first = sheets.last().map_or(0, |sheet| sheet.values.end);
                let area = grid.cell[along] * grid.cell[across];
                sheets.push(CurrentSheet {
                    values: first..first + block.len(),
                    source: (partner.0.place(partner.1.first()) - middle) * grid.cell,
                    moment: outward * area * DVec3::AXES[normal].cross(DVec3::AXES[component.axis]),
                    component,
                    block,
                    normal,
                });
            }
        }
        // Frames come often enough that nothing in the pulse is aliased, and that the wanted
        // frequencies lie well within the pass band of the filter that rebuilds the signal.
        let rate = (2.0 * plan.pulse.bandwidth).max(3.8 * plan.highest_frequency());
        let every = ((1.0 / (rate * grid.dt)) as usize).max(1);
        let (center, reach) = (grid.position(middle), (half + 0.5) * grid.cell);
        Self { sheets, center, reach, cell: grid.cell, every, interval: every as f64 * grid.dt }
    }

    /// The far field between these two unit vectors must be multiplied by 1 + ω² times this.
    ///
    /// On the grid a wave of given strength carries less power than in free space, by the factor
    /// cos(kΔ/2) along an axis, and so it draws that much less current from a mirror. Half of this
    /// belongs to the wave that comes and half to the wave that leaves, which keeps reciprocity.
    pub fn dispersion_correction(&self, incoming: DVec3, outgoing: DVec3) -> f64 {
        let cell_squared = |towards: DVec3| (towards * towards * self.cell).length_squared();
        (cell_squared(incoming) + cell_squared(outgoing)) / (16.0 * C0 * C0)
    }

    /// The number of values in a frame.
    pub fn len(&self) -> usize {
        self.sheets.last().map_or(0, |sheet| sheet.values.end)
    }

    pub fn sampler(&self, grid: &Grid) -> Sampler {
        Sampler::new(
            grid,
            self.every,
            self.sheets.iter().map(|sheet| (sheet.component, sheet.block.clone())),
        )
    }
}
