//! The incident wave along the rows of the grid, looked up in a table of closely spaced times.

mod table;

use pulp::Simd;

use super::runtime::lanes::{Lanes, WIDTH};
use crate::grid::Component;
use crate::solver::runtime::lanes::Unit;
use table::{FRACTION_BITS, STEP, Window};

pub(crate) use table::{Arrival, ENTRIES_PER_STEP, IncidentTable};

impl IncidentTable {
    /// The wave in one cell of the whole grid, to the bit as matter meets it.
    pub fn at(&self, component: Component, index: [usize; 3], step: usize) -> f64 {
        let [i, j, k] = [0, 1, 2].map(|axis| self.sector.fold(component, axis, index[axis]).0);
        let wave =
            self.along_row([i, j], step).at(pulp::Scalar::new(), component.number(), k / WIDTH);
        wave.vector.0[k % WIDTH].into()
    }

    /// The wave along row (i, j) of the sector, when step number `step` is done.
    #[inline(always)]
    pub(super) fn along_row(&self, [i, j]: [usize; 2], step: usize) -> RowWave<'_> {
        let (x, y) = (self.across[0][i.wrapping_add(1)], self.across[1][j.wrapping_add(1)]);
        let (e, h) = ((step as i64 + 1) * STEP, step as i64 * STEP + STEP / 2);
        let places = [
            e + x[1] + y[0],
            e + x[0] + y[1],
            e + x[0] + y[0],
            h + x[0] + y[1],
            h + x[1] + y[0],
            h + x[1] + y[1],
        ];
        RowWave { incident: self, places }
    }
}

/// The incident wave along one row at one step.
#[derive(Clone, Copy)]
pub(crate) struct RowWave<'a> {
    incident: &'a IncidentTable,
    /// By component.
    places: [i64; 6],
}

impl RowWave<'_> {
    /// The same a step earlier.
    #[inline(always)]
    pub fn earlier(mut self) -> Self {
        self.places.iter_mut().for_each(|place| *place -= STEP);
        self
    }

    /// Component number `component` in vector `n` of the row, or in the one before the first.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, component: usize, n: usize) -> Lanes<S> {
        self.look_up(simd, component, n, 0)
    }

    /// How much the flux has changed in this step, over ε0 or μ0.
    #[inline(always)]
    pub fn flux_change<S: Simd>(&self, simd: S, component: usize, n: usize) -> Lanes<S> {
        match self.incident.to_flux {
            Some(entries) => self.look_up(simd, component, n, (entries * WIDTH) as isize),
            None => self.at(simd, component, n) - self.earlier().at(simd, component, n),
        }
    }

    /// What a step as in vacuum would make of the wave, and what it has become. They differ only in a ground,
    /// where they are kept to the `lit` lanes.
    #[inline(always)]
    pub fn stepped<S: Simd>(&self, simd: S, component: usize, n: usize, lit: u16) -> [Lanes<S>; 2] {
        let field = self.at(simd, component, n);
        if self.incident.to_flux.is_none() {
            return [field; 2];
        }
        let (mask, before) = (simd.mask(lit), self.earlier().at(simd, component, n));
        [mask * (before + self.flux_change(simd, component, n)), mask * field]
    }

    /// What lies `shift` values further on in the table than the field does. A shift of a few moves the lanes.
    #[inline(always)]
    pub fn look_up<S: Simd>(&self, simd: S, component: usize, n: usize, shift: isize) -> Lanes<S> {
        let IncidentTable { entries: table, amplitudes, along, .. } = self.incident;
        let Window { offset, first, last } = along[n.wrapping_add(1)][component];
        let place = (self.places[component] + offset).max(first).min(last);
        let entry = ((place >> FRACTION_BITS) as usize * WIDTH).wrapping_add_signed(shift);
        let entries = &bytemuck::cast_slice(table)[entry..][..2 * WIDTH];
        let (before, after) = (simd.load_from(entries, 0), simd.load_from(entries, WIDTH));
        let way = (place & ((1 << FRACTION_BITS) - 1)) as f32 / (1 << FRACTION_BITS) as f32;
        simd.splat(amplitudes[component]) * simd.splat(way).mul_add(after - before, before)
    }
}
