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

use crate::discretize::{GridAxes, Layout};
use crate::geometry::Bounds;
use crate::grid::{Block, Component};
use crate::material::Field;
use crate::solver::Sampler;
use crate::support::units::C0;

/// One tangential component on one face of the box.
#[derive(Clone)]
pub(crate) struct CurrentSheet {
    pub component: Component,
    block: Block,
    /// The axis that the face is normal to.
    pub normal: usize,
    /// Where the sheet's values lie in a frame.
    pub values: Range<usize>,
    /// Where they radiate from along the normal, measured from the centre of the box.
    pub level: f64,
    /// Its rows and its columns.
    pub strips: [Vec<Strip>; 2],
    /// The square of the box's unit, times n × the component's direction.
    pub moment: DVec3,
}

/// A row or a column of a sheet.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    /// From the centre of the box.
    pub position: f64,
    /// In the box's unit.
    pub width: f32,
    /// How many of the grid's own strips it stands for.
    count: usize,
}

/// The two axes that lie in a face, in storage order.
pub(super) fn tangents(normal: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][normal]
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

#[derive(Clone)]
pub(crate) struct HuygensBox {
    /// Eight for each normal axis in turn.
    pub sheets: Vec<CurrentSheet>,
    pub center: DVec3,
    /// No current lies farther than this from the centre, along each axis.
    pub reach: DVec3,
    /// A typical cell.
    cell: DVec3,
    pub axes: GridAxes,
    /// The steps from one frame to the next.
    pub every: usize,
    /// The time from one frame to the next.
    pub interval: f64,
}

impl HuygensBox {
    /// The box around the object of a layout, which is sampled `every` so many steps.
    pub fn new(&Layout { ref grid, ref enclosed, axes, .. }: &Layout, every: usize) -> Self {
        let Bounds { low, high } = grid.bounds(enclosed);
        let center = low.midpoint(high);
        let cell = DVec3::from(
            [0, 1, 2].map(|axis| grid.lines[axis].typical_between(low[axis], high[axis])),
        );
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
                let source = partner.0.place(partner.1.first());
                let strips = tangents(normal).map(|axis| {
                    let strip = |place: f64| Strip {
                        position: grid.lines[axis].position(place) - center[axis],
                        width: (grid.lines[axis].size_at(place) / cell.length()) as f32,
                        count: 1,
                    };
                    (0..block.shape()[axis]).map(|n| strip(source[axis] + n as f64)).collect()
                });
                sheets.push(CurrentSheet {
                    values: first..first + block.len(),
                    level: (grid.position(source) - center)[normal],
                    moment: outward
                        * cell.length_squared()
                        * DVec3::AXES[normal].cross(DVec3::AXES[component.axis]),
                    component,
                    block,
                    normal,
                    strips,
                });
            }
        }

        let reach = DVec3::from([0, 1, 2].map(|axis| {
            sheets[8 * axis..][..8].iter().map(|sheet| sheet.level.abs()).fold(0.0, f64::max)
        }));
        Self { sheets, center, reach, cell, axes, every, interval: every as f64 * grid.dt }
    }

    /// The length in which the widths of strips are given.
    pub fn unit(&self) -> f64 {
        self.cell.length()
    }

    /// The same box with its strips joined into ones of up to `widest`, for a rough far field at little cost.
    pub fn coarsened(&self, widest: f64) -> Self {
        let (mut coarse, mut first) = (self.clone(), 0);
        for CurrentSheet { strips, values, .. } in &mut coarse.sheets {
            for strips in strips.iter_mut() {
                strips.dedup_by(|next, joined| {
                    let fits = f64::from(joined.width + next.width) * self.unit() <= widest;
                    if fits {
                        (joined.width, joined.count) =
                            (joined.width + next.width, joined.count + 1);
                        joined.position += (next.position - joined.position)
                            * f64::from(next.width / joined.width);
                    }
                    fits
                });
            }
            *values = first..first + strips[0].len() * strips[1].len();
            first = values.end;
        }
        coarse
    }

    /// A `frame` of this box as one of the `coarse` box, each of whose values is a mean.
    pub fn coarsen(&self, coarse: &Self, frame: &[f32]) -> Vec<f32> {
        let (mut means, mut sums) = (Vec::with_capacity(coarse.len()), Vec::new());
        for (own, joined) in self.sheets.iter().zip(&coarse.sheets) {
            let mut rows =
                frame[own.values.clone()].chunks(own.strips[1].len()).zip(&own.strips[0]);
            for row in &joined.strips[0] {
                sums.clear();
                sums.resize(own.strips[1].len(), 0.0);
                for (values, strip) in rows.by_ref().take(row.count) {
                    sums.iter_mut()
                        .zip(values)
                        .for_each(|(sum, value)| *sum += strip.width / row.width * value);
                }
                let mut parts =
                    sums.iter().zip(&own.strips[1]).map(|(sum, strip)| sum * strip.width);
                means.extend(
                    joined.strips[1].iter().map(|column| {
                        parts.by_ref().take(column.count).sum::<f32>() / column.width
                    }),
                );
            }
        }
        means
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

    pub fn sampler(&self) -> Sampler {
        Sampler {
            every: self.every,
            blocks: self
                .sheets
                .iter()
                .map(|sheet| (sheet.component, sheet.block.clone()))
                .collect(),
        }
    }
}
