//! The incident wave along 16 cells of a row, at closely spaced times.

use crate::discretize::Plan;
use crate::grid::Component;
use crate::solver::runtime::lanes::{Vector, WIDTH};

/// Table entries per time step. At 10 cells per wavelength, interpolating between them is good to
/// 3·10⁻⁴.
pub(super) const ENTRIES_PER_STEP: i64 = 8;
/// Places in the table are counted in 2⁻²⁴ of an entry.
pub(super) const FRACTION_BITS: u32 = 24;
pub(super) const STEP: i64 = ENTRIES_PER_STEP << FRACTION_BITS;

pub(super) struct Table {
    pub entries: Vec<Vector>,
    /// By the vector of a row, from the one before the first, and by component.
    pub along: Vec<[Passage; 6]>,
    /// What multiplies each component.
    pub amplitudes: [f32; 6],
}

/// Where the wave is in the table for one vector of every row. Its first and last places are silent.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub offset: i64,
    pub first: i64,
    pub last: i64,
}

impl Passage {
    /// Through `count` entries from the `first` on, of which the `margin` comes before the wave.
    pub fn through(first: f64, count: f64, margin: f64) -> Self {
        Self {
            offset: fixed(first + margin),
            first: fixed(first + 1.0),
            last: fixed(first + count - 3.0),
        }
    }

    /// The same, so many `entries` further into the wave.
    pub fn advanced(self, entries: f64) -> Self {
        Self { offset: self.offset + fixed(entries), ..self }
    }
}

impl Table {
    /// In free space, for rows of so many `vectors`. The pulse is held once for each way that 16 cells are spaced.
    /// It is `at_first` entries in at a row's first node, and `lead` more at a place along it.
    pub fn of_pulse(
        plan: &Plan,
        vectors: usize,
        amplitudes: [f32; 6],
        at_first: f64,
        lead: impl Fn(f64) -> f64,
    ) -> Self {
        let mut tables = Tables { plan, entries: Vec::new(), known: Vec::new() };
        let mut passage = |place: f64| {
            let own = lead(place);
            tables.passage(
                at_first + own,
                std::array::from_fn(|lane| lead(place + lane as f64) - own),
            )
        };
        let along = (0..vectors + 2)
            .map(|n| {
                let passages =
                    [0.0, 0.5].map(|offset| passage((n as f64 - 1.0) * WIDTH as f64 + offset));
                Component::all().map(|component| passages[usize::from(component.is_staggered(2))])
            })
            .collect();
        Self { entries: tables.entries, along, amplitudes }
    }
}

pub(super) fn fixed(entries: f64) -> i64 {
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
        passage.advanced(offset)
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
        let passage = Passage::through(first, count, margin);
        self.known.push((leads, passage));
        passage
    }
}
