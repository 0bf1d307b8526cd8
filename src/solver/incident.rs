//! The incident plane wave, looked up in a table.

use glam::DVec3;
use pulp::Simd;

use super::runtime::lanes::{Lanes, Unit, Vector, WIDTH};
use crate::discretize::{Component, Plan};
use crate::material::Field;
use crate::support::units::C0;

/// Table entries per time step. At 10 cells per wavelength, interpolating between them is good to
/// 3·10⁻⁴.
const ENTRIES_PER_STEP: f64 = 8.0;

/// A linearly polarized wave whose field at the origin is the plan's pulse.
pub(crate) struct Incident {
    /// The time at which the run starts, just before the wave reaches any matter.
    start: f64,
    plan: Plan,
    /// The unit vector towards the source.
    pub from: DVec3,
    /// The pulse along 16 cells of a row, at closely spaced times.
    table: Vec<Vector>,
    /// The share of the pulse that each component carries.
    amplitudes: [f32; 6],
    /// For each component of cell (0, 0, 0): its place in the table during step 0.
    places: [f64; 6],
    /// How that place moves from one cell to the next along each axis.
    slope: DVec3,
    /// The step by which the pulse has left the Huygens box.
    gone: usize,
}

impl Incident {
    /// The wave that comes from the unit vector `from`, with E along the unit vector `electric`.
    pub fn new(plan: &Plan, from: DVec3, electric: DVec3) -> Self {
        let (grid, dt) = (&plan.grid, plan.grid.dt);
        let spacing = dt / ENTRIES_PER_STEP;
        let lead = |place: DVec3| from.dot(grid.position(place)) / C0;
        let earliest = plan
            .lit
            .corners()
            .map(|corner| from.dot(corner) / C0)
            .into_iter()
            .fold(f64::MIN, f64::max);
        let start = ((plan.pulse.start - earliest) / dt).floor() * dt;

        let slope = from * grid.cell / (C0 * spacing);
        let margin = (WIDTH as f64 * slope.z.abs()).ceil() + 1.0;
        let entries = (plan.pulse.duration / spacing + 2.0 * margin) as usize + 2;
        let entry = |n: usize| {
            Vector::from_fn(|lane| {
                plan.pulse
                    .at(plan.pulse.start + (n as f64 - margin + lane as f64 * slope.z) * spacing)
            })
        };
        let vectors = [electric, electric.cross(from)];
        let mut incident = Self {
            table: (0..entries).map(entry).collect(),
            amplitudes: Component::all().map(|c| vectors[c.field as usize][c.axis] as f32),
            places: [0.0; 6],
            plan: plan.clone(),
            from,
            start,
            slope,
            gone: ((plan.pulse.duration + from.abs().dot(plan.lit.size()) / C0) / dt) as usize + 3,
        };
        incident.places = Component::all().map(|c| {
            (incident.time(c.field, 0) - plan.pulse.start + lead(c.offset())) / spacing + margin
        });
        incident
    }

    /// The time that `field` has reached when step number `step` is done.
    pub fn time(&self, field: Field, step: usize) -> f64 {
        self.start + self.plan.grid.dt * (step as f64 + if field == Field::E { 1.0 } else { 0.5 })
    }

    /// The share of the pulse that `component` carries.
    pub fn amplitude(&self, component: Component) -> f64 {
        self.amplitudes[component.number()].into()
    }

    /// The wave at any place, given in cells, when step number `step` is done.
    pub fn exact(&self, component: Component, place: DVec3, step: usize) -> f64 {
        let time =
            self.time(component.field, step) + self.from.dot(self.plan.grid.position(place)) / C0;
        self.amplitude(component) * self.plan.pulse.at(time)
    }

    /// The wave in one cell, to the bit as matter meets it.
    pub fn on_grid(&self, component: Component, [i, j, k]: [usize; 3], step: usize) -> f64 {
        self.along_row(i, j, step).in_cell(component.number(), k).into()
    }

    /// Whether the pulse is anywhere within the Huygens box during step number `step`.
    pub fn is_passing(&self, step: usize) -> bool {
        step < self.gone
    }

    /// The wave along row (i, j), when step number `step` is done.
    #[inline(always)]
    pub(super) fn along_row(&self, i: usize, j: usize, step: usize) -> RowWave<'_> {
        let shift =
            step as f64 * ENTRIES_PER_STEP + i as f64 * self.slope.x + j as f64 * self.slope.y;
        RowWave { incident: self, shift }
    }
}

/// The incident wave along one row at one step.
#[derive(Clone, Copy)]
pub(crate) struct RowWave<'a> {
    incident: &'a Incident,
    shift: f64,
}

impl RowWave<'_> {
    /// The same a step earlier.
    #[inline(always)]
    pub fn earlier(self) -> Self {
        Self { shift: self.shift - ENTRIES_PER_STEP, ..self }
    }

    /// Component number `component` in vector `n` of the row.
    #[inline(always)]
    pub fn at<S: Simd>(self, simd: S, component: usize, n: u32) -> Lanes<S> {
        match self.look_up(component, n) {
            Some(([before, after], [early, late])) => {
                simd.splat(early) * simd.load(*before) + simd.splat(late) * simd.load(*after)
            }
            None => simd.load(Vector::ZERO),
        }
    }

    /// The same in cell k alone.
    #[inline]
    pub fn in_cell(self, component: usize, k: usize) -> f32 {
        let entries = self.look_up(component, (k / WIDTH) as u32);
        entries.map_or(0.0, |([before, after], [early, late])| {
            early * before.0[k % WIDTH] + late * after.0[k % WIDTH]
        })
    }

    /// Two entries of the table and their weights, unless the pulse is elsewhere.
    #[inline(always)]
    fn look_up(&self, component: usize, n: u32) -> Option<(&[Vector; 2], [f32; 2])> {
        let Incident { table, amplitudes, places, slope, .. } = self.incident;
        let place = self.shift + places[component] + f64::from(n) * (WIDTH as f64 * slope.z);
        let entry = place as u32;
        let entries = table.get(entry as usize..)?.first_chunk().filter(|_| place > 0.0)?;
        let late = amplitudes[component] * (place - f64::from(entry)) as f32;
        Some((entries, [amplitudes[component] - late, late]))
    }
}
