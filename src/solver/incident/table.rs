//! Tabulates a plane wave along 16 cells of a row. All rows read the one table, each with its own delay.

use std::ops::Range;

use glam::DVec3;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::grid::{Component, Grid, Sector};
use crate::solver::runtime::lanes::{Vector, WIDTH};
use crate::support::units::C0;

/// Table entries per time step. At 10 cells per wavelength, interpolating between them is good to
/// 3·10⁻⁴.
pub(crate) const ENTRIES_PER_STEP: usize = 8;
/// Places in the table are counted in 2⁻²⁴ of an entry.
pub(super) const FRACTION_BITS: u32 = 24;
pub(super) const STEP: i64 = (ENTRIES_PER_STEP as i64) << FRACTION_BITS;
/// The silent entries before and after a wave, beyond those that its slope across the lanes needs.
const MARGIN: usize = 4;

/// How and when a plane wave crosses the stepped part of a grid.
pub(crate) struct Arrival<'a> {
    pub grid: &'a Grid,
    pub sector: Sector,
    /// The unit vector towards the source.
    pub from: DVec3,
    /// How long the wave has been at the origin when the run starts. It is negative if the wave is still to come.
    pub elapsed: f64,
    /// The step by which it has left all matter.
    pub gone: usize,
}

pub(crate) struct IncidentTable {
    pub(super) sector: Sector,
    pub(super) entries: Vec<Vector>,
    /// By the vector of a row, from the one before the first, and by component.
    pub(super) along: Vec<[Window; 6]>,
    /// How the place in the table moves with i and with j, from the cell before the first; plain and staggered.
    pub(super) across: [Vec<[i64; 2]>; 2],
    /// What multiplies each component.
    pub(super) amplitudes: [f32; 6],
    /// In layered media: the entries from each field in the table to the change of its flux.
    pub(super) to_flux: Option<usize>,
    pub(in crate::solver) gone: usize,
}

/// The stretch of the table that one vector of every row reads. Its first and last places are silent.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub offset: i64,
    pub first: i64,
    pub last: i64,
}

impl Window {
    /// Over `count` entries from the `first` on, of which the `margin` comes before the wave.
    fn over(first: f64, count: f64, margin: f64) -> Self {
        Self {
            offset: fixed(first + margin),
            first: fixed(first + 1.0),
            last: fixed(first + count - 3.0),
        }
    }

    /// The same, so many `entries` further into the wave.
    fn advanced(self, entries: f64) -> Self {
        Self { offset: self.offset + fixed(entries), ..self }
    }
}

impl Arrival<'_> {
    /// The wave in free space, where each component is its amplitude times `pulse(time)` for the `duration`.
    /// The pulse is held once for each way that 16 cells are spaced.
    pub fn in_free_space(
        &self,
        amplitudes: [f32; 6],
        duration: f64,
        pulse: impl Fn(f64) -> f64,
    ) -> IncidentTable {
        let spacing = self.grid.dt / ENTRIES_PER_STEP as f64;
        let at_first = self.passed(self.grid.node(self.sector.first()));
        let mut entries = Vec::new();
        let mut known: Vec<([f64; WIDTH], Window)> = Vec::new();
        let mut window = |place: f64| {
            let own = self.lead(2, place);
            let leads: [f64; WIDTH] =
                std::array::from_fn(|lane| self.lead(2, place + lane as f64) - own);
            let is_alike =
                |other: &[f64; WIDTH]| other.iter().zip(leads).all(|(a, b)| (a - b).abs() < 1e-4);
            if let Some((_, window)) = known.iter().find(|known| is_alike(&known.0)) {
                return window.advanced(at_first + own);
            }
            // A look-up may be shifted by some lanes, and so reads the entries on either side too.
            let margin = leads[WIDTH - 1].abs().ceil() + MARGIN as f64;
            let count = (duration / spacing + 2.0 * margin).ceil();
            let window = Window::over(entries.len() as f64, count, margin);
            let entry = |n: usize| {
                Vector::from_fn(|lane| pulse((n as f64 - margin + leads[lane]) * spacing))
            };
            entries.extend((0..count as usize).map(entry));
            known.push((leads, window));
            window.advanced(at_first + own)
        };
        let along = self.vectors().map(|n| {
            let windows = [0.0, 0.5].map(|offset| window((n as f64 - 1.0) * WIDTH as f64 + offset));
            Component::all().map(|component| windows[usize::from(component.is_staggered(2))])
        });
        self.table(along.collect(), entries, amplitudes, None)
    }

    /// The wave in media that change only along z. In each of the `cells` of the row through the origin, `record` gives the
    /// field and the change of its flux, as a real and an imaginary part, for so many `steps` from when the wave reaches `top`.
    pub fn in_layers(
        &self,
        cells: Range<usize>,
        top: f64,
        steps: usize,
        record: impl Fn(Component, usize) -> Vec<Complex64> + Sync,
    ) -> IncidentTable {
        let held = cells.start / WIDTH..cells.end.div_ceil(WIDTH);
        let count = steps * ENTRIES_PER_STEP + 2 * MARGIN;
        let mut entries = vec![Vector::ZERO; (1 + 6 * held.len()) * 2 * count];
        entries.par_chunks_mut(2 * count).skip(1).enumerate().for_each(|(number, entries)| {
            let first = (held.start + number / 6) * WIDTH;
            let (fields, fluxes) = entries.split_at_mut(count);
            for k in (first..first + WIDTH).filter(|k| cells.contains(k)) {
                let slots = fields.iter_mut().zip(&mut *fluxes).skip(MARGIN);
                for ((field, flux), value) in slots.zip(record(Component::all()[number % 6], k)) {
                    (field.0[k - first], flux.0[k - first]) = (value.re as f32, value.im as f32);
                }
            }
        });
        let at_first = self.passed(self.grid.node(self.sector.first()).with_z(top));
        let window = |number: usize| {
            Window::over((2 * count * number) as f64, count as f64, MARGIN as f64)
                .advanced(at_first)
        };
        let along = self.vectors().map(|n| {
            let own = n.checked_sub(1).filter(|n| held.contains(n));
            std::array::from_fn(|component| {
                window(own.map_or(0, |n| 1 + 6 * (n - held.start) + component))
            })
        });
        self.table(along.collect(), entries, [1.0; 6], Some(count))
    }

    fn table(
        &self,
        along: Vec<[Window; 6]>,
        entries: Vec<Vector>,
        amplitudes: [f32; 6],
        to_flux: Option<usize>,
    ) -> IncidentTable {
        let Self { sector, gone, .. } = *self;
        let across = [0, 1].map(|axis| {
            (0..sector.shape()[axis] + 2)
                .map(|index| {
                    [-1.0, -0.5].map(|offset| fixed(self.lead(axis, index as f64 + offset)))
                })
                .collect()
        });
        IncidentTable { sector, entries, along, across, amplitudes, to_flux, gone }
    }

    /// The vectors of a row, with one more before and after it.
    fn vectors(&self) -> Range<usize> {
        0..self.sector.shape()[2].div_ceil(WIDTH) + 2
    }

    /// The entries by which the wave comes earlier to a `place` along `axis` of the sector than to its first node.
    fn lead(&self, axis: usize, place: f64) -> f64 {
        let first = self.sector.first()[axis] as f64;
        let [here, there] = [0.0, place].map(|place| self.grid.lines[axis].position(first + place));
        self.from[axis] * (there - here) / (C0 * self.grid.dt) * ENTRIES_PER_STEP as f64
    }

    /// The entries by which the wave has passed a `position` when the run starts.
    fn passed(&self, position: DVec3) -> f64 {
        (self.elapsed + self.from.dot(position) / C0) / self.grid.dt * ENTRIES_PER_STEP as f64
    }
}

impl IncidentTable {
    /// About the most bytes that the table of a pulse of this `duration` takes, if so many cells of a row lie `in_layers`.
    pub fn bytes(grid: &Grid, duration: f64, in_layers: Option<usize>) -> f64 {
        let copies = match in_layers {
            // Twelve tables for each vector, of about twice the length, and as much again while they are made.
            Some(cells) => 48 * (cells / WIDTH + 2),
            None if grid.lines[2].is_graded() => 2 * (grid.cells[2] / WIDTH + 3),
            None => 1,
        };
        (copies * size_of::<Vector>() * ENTRIES_PER_STEP) as f64 * duration / grid.dt
    }
}

fn fixed(entries: f64) -> i64 {
    (entries * f64::from(1 << FRACTION_BITS)).round() as i64
}
