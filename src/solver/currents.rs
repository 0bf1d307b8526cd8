//! Impressed currents, as those of ports, of dipoles and of the sheet that lights a periodic cell.

use std::ops::Range;

use num_complex::Complex64;

use super::runtime::fields::FIELDS;
use super::runtime::lanes::{Vector, WIDTH};
use crate::grid::{Sector, Value};

/// Currents that all follow one pulse.
#[derive(Default)]
pub(crate) struct Currents {
    /// The values that are driven, in the order of their rows.
    targets: Vec<Target>,
    /// The rows in a plane, and by row: where its targets start.
    rows: usize,
    starts: Vec<u32>,
    /// By step: the pulse as the updates of E and of H meet it.
    pulse: Vec<[f32; 2]>,
    /// Whether they all flow in vacuum. No law of matter then acts on what they add, so whole strips of rows are driven at once.
    pub is_in_vacuum: bool,
}

struct Target {
    row: usize,
    vector: usize,
    lane: usize,
    /// What a pulse of 1 adds to the real part of the field, and to the imaginary one.
    amounts: [f32; 2],
}

impl Currents {
    /// `impressed` is what a pulse of 1 adds to each value of the whole grid in one step.
    pub fn new(
        sector: Sector,
        impressed: impl IntoIterator<Item = (Value, Complex64)>,
        pulse: Vec<[f32; 2]>,
    ) -> Self {
        let [planes, rows, _] = sector.shape();
        let target = |((component, index), amount): (Value, Complex64)| {
            (sector.holds(component.half_node(index)) && amount != Complex64::ZERO).then(|| {
                let [i, j, k] = [0, 1, 2].map(|axis| index[axis] - sector.first()[axis]);
                let vector = k / WIDTH * FIELDS + component.number();
                Target {
                    row: i * rows + j,
                    vector,
                    lane: k % WIDTH,
                    amounts: [amount.re as f32, amount.im as f32],
                }
            })
        };
        let mut targets: Vec<Target> = impressed.into_iter().filter_map(target).collect();
        targets.sort_by_key(|target| target.row);
        let start = |row| targets.partition_point(|target| target.row < row) as u32;
        Self {
            starts: (0..=planes * rows).map(start).collect(),
            targets,
            rows,
            pulse,
            is_in_vacuum: false,
        }
    }

    /// Whether any flows in these `rows` of plane `i` during step number `step`.
    #[inline(always)]
    pub(super) fn flow(&self, i: usize, rows: Range<usize>, step: usize) -> bool {
        step < self.pulse.len()
            && self.starts[i * self.rows + rows.start] < self.starts[i * self.rows + rows.end]
    }

    /// Adds one `part` of them to the flux of `field` in the `vectors` of row (i, j), while they [flow](Self::flow).
    pub(super) fn add(
        &self,
        field: usize,
        part: usize,
        [i, j]: [usize; 2],
        step: usize,
        vectors: &mut [Vector],
    ) {
        let [first, end] = [j, j + 1].map(|j| self.starts[i * self.rows + j] as usize);
        for target in self.targets[first..end].iter().filter(|it| it.vector % FIELDS / 3 == field) {
            vectors[target.vector].0[target.lane] += self.pulse[step][field] * target.amounts[part];
        }
    }
}
