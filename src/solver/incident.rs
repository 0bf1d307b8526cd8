//! The incident plane wave, looked up in a table.

use glam::DVec3;
use pulp::Simd;

use super::runtime::lanes::{Lanes, Unit, Vector, WIDTH};
use crate::discretize::{Component, Parity, Plan, Sector};
use crate::material::Field;
use crate::support::units::C0;

/// Table entries per time step. At 10 cells per wavelength, interpolating between them is good to
/// 3·10⁻⁴.
const ENTRIES_PER_STEP: i64 = 8;
/// Places in the table are counted in 2⁻²⁴ of an entry.
const FRACTION_BITS: u32 = 24;
const STEP: i64 = ENTRIES_PER_STEP << FRACTION_BITS;

/// A bit for each component that is staggered along z: Ez, Hx and Hy.
const STAGGERED_ALONG_ROWS: usize = 0b011_100;

/// A linearly polarized wave whose field at the origin is the plan's pulse.
pub(crate) struct Incident<'a> {
    plan: &'a Plan,
    sector: Sector,
    /// The time at which the run starts, just before the wave reaches any matter.
    start: f64,
    /// The unit vector towards the source.
    pub from: DVec3,
    /// The unit vectors of E and of H.
    pub vectors: [DVec3; 2],
    pub parity: Parity,
    /// The share of the pulse that each component carries.
    amplitudes: [f32; 6],
    /// The pulse along 16 cells of a row at closely spaced times, once for each way that such cells are spaced.
    table: Vec<Vector>,
    /// How the place in the table moves with i and with j, from the cell before the first; plain and staggered.
    across: [Vec<[i64; 2]>; 2],
    /// The same with the vector of a row, from the one before the first.
    along: Vec<[Passage; 2]>,
    /// The step by which the pulse has left the Huygens box.
    pub gone: usize,
}

/// Where the pulse is in the table for one vector of every row. Its first and last places are silent.
#[derive(Clone, Copy)]
struct Passage {
    offset: i64,
    first: i64,
    last: i64,
}

impl<'a> Incident<'a> {
    /// The wave that comes from the unit vector `from`, with E along the unit vector `electric`.
    pub fn new(plan: &'a Plan, sector: Sector, [from, electric]: [DVec3; 2]) -> Self {
        let (dt, first) = (plan.grid.dt, sector.first());
        let earliest = plan
            .lit
            .corners()
            .map(|corner| from.dot(corner) / C0)
            .into_iter()
            .fold(f64::MIN, f64::max);
        let start = ((plan.pulse.start - earliest) / dt).floor() * dt;
        // In entries: by how much the wave comes earlier to this place of the sector than to its first node.
        let lead = |axis: usize, place: f64| {
            let [here, there] = [0.0, place]
                .map(|place| plan.grid.lines[axis].position(first[axis] as f64 + place));
            from[axis] * (there - here) / (C0 * dt) * ENTRIES_PER_STEP as f64
        };
        let at_first = (start - plan.pulse.start + from.dot(plan.grid.node(first)) / C0) / dt
            * ENTRIES_PER_STEP as f64;
        let across = [0, 1].map(|axis| {
            (0..sector.shape()[axis] + 2)
                .map(|index| [-1.0, -0.5].map(|offset| fixed(lead(axis, index as f64 + offset))))
                .collect()
        });
        let mut tables = Tables { plan, entries: Vec::new(), known: Vec::new() };
        let mut passage = |place: f64| {
            let own = lead(2, place);
            tables.passage(
                at_first + own,
                std::array::from_fn(|lane| lead(2, place + lane as f64) - own),
            )
        };
        let vectors = 0..sector.shape()[2].div_ceil(WIDTH) + 2;
        let along = vectors
            .map(|n| [0.0, 0.5].map(|offset| passage((n as f64 - 1.0) * WIDTH as f64 + offset)))
            .collect();
        let vectors = [electric, electric.cross(from)];
        Self {
            amplitudes: Component::all().map(|c| vectors[c.field as usize][c.axis] as f32),
            table: tables.entries,
            parity: Parity::of(electric),
            gone: ((plan.pulse.duration + from.abs().dot(plan.lit.size()) / C0) / dt) as usize + 3,
            plan,
            sector,
            start,
            from,
            vectors,
            across,
            along,
        }
    }

    /// About the most bytes that the table takes.
    pub fn memory(plan: &Plan) -> f64 {
        let spacings =
            if plan.grid.lines[2].is_graded() { 2 * (plan.grid.cells[2] / WIDTH + 3) } else { 1 };
        (spacings * size_of::<Vector>()) as f64 * ENTRIES_PER_STEP as f64 * plan.pulse.duration
            / plan.grid.dt
    }

    /// The time that `field` has reached when step number `step` is done.
    pub fn time(&self, field: Field, step: usize) -> f64 {
        self.start + self.plan.grid.dt * (step as f64 + if field == Field::E { 1.0 } else { 0.5 })
    }

    /// The pulse at any position, as `field` has it when step number `step` is done.
    pub fn exact(&self, field: Field, position: DVec3, step: usize) -> f64 {
        self.plan.pulse.at(self.time(field, step) + self.from.dot(position) / C0)
    }

    /// The wave in one cell of the whole grid, to the bit as matter meets it.
    pub fn on_grid(&self, component: Component, index: [usize; 3], step: usize) -> f64 {
        let [i, j, k] = [0, 1, 2].map(|axis| self.sector.fold(component, axis, index[axis]).0);
        let wave =
            self.along_row([i, j], step).at(pulp::Scalar::new(), component.number(), k / WIDTH);
        wave.vector.0[k % WIDTH].into()
    }

    /// Whether the pulse is anywhere within the Huygens box during step number `step`.
    #[inline(always)]
    pub fn is_passing(&self, step: usize) -> bool {
        step < self.gone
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

fn fixed(entries: f64) -> i64 {
    (entries * f64::from(1 << FRACTION_BITS)).round() as i64
}

/// The table while it is made.
struct Tables<'a> {
    plan: &'a Plan,
    entries: Vec<Vector>,
    /// Each spacing so far, and its passage for a vector whose first lane is about to meet the pulse.
    known: Vec<([f64; WIDTH], Passage)>,
}

impl Tables<'_> {
    /// For a vector whose first lane is `offset` entries into the pulse, and whose lanes are `leads` ahead of that.
    fn passage(&mut self, offset: f64, leads: [f64; WIDTH]) -> Passage {
        let is_alike =
            |other: &[f64; WIDTH]| other.iter().zip(leads).all(|(a, b)| (a - b).abs() < 1e-4);
        let known = self.known.iter().find(|known| is_alike(&known.0)).map(|known| known.1);
        let passage = known.unwrap_or_else(|| self.add(leads));
        Passage { offset: passage.offset + fixed(offset), ..passage }
    }

    fn add(&mut self, leads: [f64; WIDTH]) -> Passage {
        let (pulse, spacing) = (&self.plan.pulse, self.plan.grid.dt / ENTRIES_PER_STEP as f64);
        // A look-up may be shifted by some lanes, and so reads the entries on either side too.
        let margin = leads[WIDTH - 1].abs().ceil() + 4.0;
        let (first, count) =
            (self.entries.len() as f64, (pulse.duration / spacing + 2.0 * margin).ceil());
        let entry = |n: usize| {
            Vector::from_fn(|lane| {
                pulse.at(pulse.start + (n as f64 - margin + leads[lane]) * spacing)
            })
        };
        self.entries.extend((0..count as usize).map(entry));
        let passage = Passage {
            offset: fixed(first + margin),
            first: fixed(first + 1.0),
            last: fixed(first + count - 3.0),
        };
        self.known.push((leads, passage));
        passage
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
        self.shifted(simd, component, n, 0)
    }

    /// The same with each lane holding the one that is `shift` further on. Lanes beyond the vector mean nothing.
    #[inline(always)]
    pub fn shifted<S: Simd>(&self, simd: S, component: usize, n: usize, shift: isize) -> Lanes<S> {
        let Incident { table, amplitudes, along, .. } = self.incident;
        let Passage { offset, first, last } =
            along[n.wrapping_add(1)][STAGGERED_ALONG_ROWS >> component & 1];
        let place = (self.places[component] + offset).max(first).min(last);
        let entry = ((place >> FRACTION_BITS) as usize * WIDTH).wrapping_add_signed(shift);
        let entries = &bytemuck::cast_slice(table)[entry..][..2 * WIDTH];
        let (before, after) = (simd.load_from(entries, 0), simd.load_from(entries, WIDTH));
        let way = (place & ((1 << FRACTION_BITS) - 1)) as f32 / (1 << FRACTION_BITS) as f32;
        simd.splat(amplitudes[component]) * simd.splat(way).mul_add(after - before, before)
    }
}
