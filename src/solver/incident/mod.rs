//! The incident wave, looked up in a table: a plane wave, with all that a bare ground makes of it.

mod over_ground;
mod table;

use glam::DVec3;
use num_complex::Complex64;
use pulp::Simd;

use super::runtime::lanes::{Lanes, Unit, Vector, WIDTH};
use super::update::coefficients::UpdateCoefficients;
use crate::discretize::Plan;
use crate::grid::{Component, Parity, Sector};
use crate::material::Field;
use crate::scene::{Direction, LayeredWave};
use crate::support::numerics::dft::phasor;
use crate::support::units::C0;
use over_ground::{OverGround, polarized};
use table::{ENTRIES_PER_STEP, FRACTION_BITS, Passage, STEP, Table, fixed};

/// A linearly polarized wave whose direct field at the origin is the plan's pulse.
pub(crate) struct Incident<'a> {
    pub plan: &'a Plan,
    sector: Sector,
    /// The time at which the run starts, just before the wave reaches any matter.
    start: f64,
    /// The unit vector towards the source.
    pub from: DVec3,
    /// The unit vectors of E and of H.
    vectors: [DVec3; 2],
    pub parity: Parity,
    table: Table,
    /// Over a ground: the entries from each field in the table to the change of its flux.
    to_flux: Option<usize>,
    /// Whether the table ends before the ground has stopped ringing.
    pub is_cut_short: bool,
    /// How the place in the table moves with i and with j, from the cell before the first; plain and staggered.
    across: [Vec<[i64; 2]>; 2],

    /// The step by which the pulse has left the Huygens box.
    pub gone: usize,
}

impl<'a> Incident<'a> {
    /// The wave that comes from the unit vector `from`, with E along the unit vector `electric`.
    pub fn new(
        plan: &'a Plan,
        coefficients: &UpdateCoefficients,
        [from, electric]: [DVec3; 2],
    ) -> Self {
        let sector = coefficients.sector;
        let (dt, first, corner) = (plan.grid.dt, sector.first(), plan.grid.node(sector.first()));
        let start = start_time(plan, from);
        // In entries: by how much the wave comes earlier to this place of the sector than to its first node.
        let lead = |axis: usize, place: f64| {
            let [here, there] = [0.0, place]
                .map(|place| plan.grid.lines[axis].position(first[axis] as f64 + place));
            from[axis] * (there - here) / (C0 * dt) * ENTRIES_PER_STEP as f64
        };
        let across = [0, 1].map(|axis| {
            (0..sector.shape()[axis] + 2)
                .map(|index| [-1.0, -0.5].map(|offset| fixed(lead(axis, index as f64 + offset))))
                .collect()
        });
        let (vectors, length) =
            ([electric, electric.cross(from)], sector.shape()[2].div_ceil(WIDTH));
        // In entries: how far the pulse has passed this position when the run starts.
        let passed = |position: DVec3| {
            (start - plan.pulse.start + from.dot(position) / C0) / dt * ENTRIES_PER_STEP as f64
        };
        let ground = plan
            .scene
            .ground
            .as_ref()
            .zip(coefficients.ground.as_ref())
            .filter(|_| from != DVec3::ZERO);
        let (table, to_flux, duration, is_cut_short) = if let Some((ground, bare)) = ground {
            let wave = OverGround::new(plan, ground, [from, electric]);
            let (table, to_flux) = wave.table(bare, length, passed(corner.with_z(wave.top)));
            (table, Some(to_flux), wave.duration, wave.is_cut_short)
        } else {
            let amplitudes = Component::all().map(|c| vectors[c.field as usize][c.axis] as f32);
            let table =
                Table::of_pulse(plan, length, amplitudes, passed(corner), |place| lead(2, place));
            (table, None, plan.pulse.duration, false)
        };
        Self {
            table,
            to_flux,
            is_cut_short,
            parity: Parity::of(electric),
            gone: ((duration + from.abs().dot(plan.lit.size()) / C0) / dt) as usize + 3,
            plan,
            sector,
            start,
            from,
            vectors,
            across,
        }
    }

    /// No wave at all, for a run that currents drive. It still keeps the time.
    pub fn dark(plan: &'a Plan, coefficients: &UpdateCoefficients) -> Self {
        Self::new(plan, coefficients, [DVec3::ZERO; 2])
    }

    /// About the most bytes that the table takes.
    pub fn memory(plan: &Plan) -> f64 {
        let spacings = match plan.scene.ground {
            // Twelve tables for each vector, of about twice the length, and as much again while they are made.
            Some(_) => 48 * (plan.enclosed.shape()[2] / WIDTH + 2),
            None if plan.grid.lines[2].is_graded() => 2 * (plan.grid.cells[2] / WIDTH + 3),
            None => 1,
        };
        (spacings * size_of::<Vector>()) as f64 * ENTRIES_PER_STEP as f64 * plan.pulse.duration
            / plan.grid.dt
    }

    /// The time that `field` has reached when step number `step` is done.
    pub fn time(&self, field: Field, step: usize) -> f64 {
        self.start + self.plan.grid.dt * (step as f64 + if field == Field::E { 1.0 } else { 0.5 })
    }

    /// The part of `field` along a unit vector at any position, when step number `step` is done. Over a ground it is
    /// known only [on the grid](Self::on_grid).
    pub fn exact(
        &self,
        field: Field,
        direction: DVec3,
        position: DVec3,
        step: usize,
    ) -> Option<f64> {
        let pulse = || self.plan.pulse.at(self.time(field, step) + self.from.dot(position) / C0);
        self.to_flux.is_none().then(|| self.vectors[field as usize].dot(direction) * pulse())
    }

    /// Each component at any position, for a direct wave of 1 V/m at this `frequency`.
    pub fn phasors(&self, frequency: f64) -> impl Fn(Component, DVec3) -> Complex64 + Sync {
        let (from, lines) = (Direction::of(self.from), &self.plan.grid.lines[2]);
        let layered = self
            .plan
            .scene
            .ground
            .as_ref()
            .map(|ground| LayeredWave::at_frequency(ground, from, frequency));
        move |component, position| match &layered {
            Some(wave) => {
                let fields = wave.at(position.z, lines.size_at(lines.place(position.z)));
                wave.shift(position) * polarized(fields, from, self.vectors[0], component)
            }
            None => {
                self.vectors[component.field as usize][component.axis]
                    * phasor(frequency, -self.from.dot(position) / C0)
            }
        }
    }

    /// The steps that a run must last for the wave's sake, beyond those of the first echo in free space.
    pub fn least_steps(&self) -> usize {
        self.to_flux
            .map_or(0, |_| self.gone + (self.plan.round_trip / 2.0 / self.plan.grid.dt) as usize)
    }

    /// The wave in one cell of the whole grid, to the bit as matter meets it.
    pub fn on_grid(&self, component: Component, index: [usize; 3], step: usize) -> f64 {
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
    incident: &'a Incident<'a>,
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
        let Table { entries: table, amplitudes, along } = &self.incident.table;
        let Passage { offset, first, last } = along[n.wrapping_add(1)][component];
        let place = (self.places[component] + offset).max(first).min(last);
        let entry = ((place >> FRACTION_BITS) as usize * WIDTH).wrapping_add_signed(shift);
        let entries = &bytemuck::cast_slice(table)[entry..][..2 * WIDTH];
        let (before, after) = (simd.load_from(entries, 0), simd.load_from(entries, WIDTH));
        let way = (place & ((1 << FRACTION_BITS) - 1)) as f32 / (1 << FRACTION_BITS) as f32;
        simd.splat(amplitudes[component]) * simd.splat(way).mul_add(after - before, before)
    }
}

/// The last whole step before the wave `from` this direction reaches any matter. With no wave it is when the pulse starts.
fn start_time(Plan { pulse, grid, lit, .. }: &Plan, from: DVec3) -> f64 {
    let lead =
        lit.corners().map(|corner| from.dot(corner) / C0).into_iter().fold(f64::MIN, f64::max);
    if from == DVec3::ZERO {
        pulse.start
    } else {
        ((pulse.start - lead) / grid.dt).floor() * grid.dt
    }
}
