//! What an antenna does with the power that it is offered.
//!
//! A port is driven by 1 V behind its own resistance R, while the others end in theirs. So the wave that it sends in has half
//! a volt, the power 1/(8R) is available, and the voltages V give Sᵢⱼ = (2·Vᵢ − δᵢⱼ)·√(Rⱼ/Rᵢ).

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use ndarray::{Array2, ArrayView1, Axis};
use num_complex::Complex64;

use crate::scene::Direction;
use crate::support::error::{Error, Result};
use crate::support::numerics::lists::{highest, lowest};
use crate::support::units::{C0, ETA0, band_in_words};

/// The share of the accepted power that may go missing, or come from nowhere.
const IMBALANCE: f64 = 0.05;
/// An antenna is electrically small if k times its radius is under the first of these, and no longer so at the second.
const SMALL: (f64, f64) = (0.3, 0.4);
/// The least share of the available power that single precision tells from none.
const RESOLVED: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pub frequencies: Vec<f64>,
    pub directions: Vec<Direction>,
    /// By port, or one for all the dipoles.
    pub feedings: Vec<Feeding>,
}

/// What comes of driving one port, or the dipoles. Its lists are by frequency.
#[derive(Clone, Debug)]
pub(crate) struct Feeding {
    pub name: String,
    /// That of a port.
    pub resistance: Option<f64>,
    /// By frequency and port: its column of S.
    pub scattering: Array2<Complex64>,
    /// In watts.
    pub available: Vec<f64>,
    pub accepted: Vec<f64>,
    /// Empty, like the pattern, if no far field was recorded.
    pub radiated: Vec<f64>,
    /// By direction and frequency: the θ and φ parts of r·exp(jkr)·E, in volts.
    pub pattern: Array2<[Complex64; 2]>,
    /// How far the impedance, and the gain of each value of the pattern, may be out; empty if that was not estimated.
    pub errors_ohm: Vec<f64>,
    pub errors_db: Vec<f64>,
}

/// The far field in one direction at one frequency.
pub(crate) struct Gain {
    pub amplitudes: [Complex64; 2],
    /// What turns the square of an amplitude into a gain, a directivity and a realized gain.
    pub scales: [f64; 3],
}

impl Feeding {
    /// Port number `own` of those with these `resistances`, whose `voltages` are by port and frequency.
    pub fn of_port(
        name: &str,
        own: usize,
        resistances: &[f64],
        voltages: &[Vec<Complex64>],
    ) -> Self {
        let scattering =
            Array2::from_shape_fn((voltages[own].len(), resistances.len()), |(f, port)| {
                (2.0 * voltages[port][f] - f64::from(port == own))
                    * (resistances[own] / resistances[port]).sqrt()
            });
        let available = 1.0 / (8.0 * resistances[own]);
        let accepted =
            scattering.column(own).iter().map(|s| available * (1.0 - s.norm_sqr())).collect();
        Self {
            name: name.into(),
            resistance: Some(resistances[own]),
            available: vec![available; scattering.nrows()],
            scattering,
            ..Self::accepting(accepted)
        }
    }

    /// Dipoles give what the `reactions` of the field on them take, which are by dipole and frequency.
    pub fn of_dipoles(reactions: &[Vec<Complex64>]) -> Self {
        let power = |f: usize| reactions.iter().map(|reaction| reaction[f].re / 2.0).sum();
        Self::accepting((0..reactions[0].len()).map(power).collect())
    }

    fn accepting(accepted: Vec<f64>) -> Self {
        Self {
            name: "dipoles".into(),
            resistance: None,
            scattering: Array2::default((accepted.len(), 0)),
            available: accepted.clone(),
            accepted,
            radiated: Vec::new(),
            pattern: Array2::default((0, 0)),
            errors_ohm: Vec::new(),
            errors_db: Vec::new(),
        }
    }

    /// The same with its `pattern`, whose square has these `integrals` over all directions.
    pub fn radiating(self, pattern: Array2<[Complex64; 2]>, integrals: Vec<f64>) -> Self {
        Self {
            pattern,
            radiated: integrals.into_iter().map(|integral| integral / (2.0 * ETA0)).collect(),
            ..self
        }
    }

    /// The same as if its `own` port were the first.
    pub fn made_first(mut self, own: usize) -> Self {
        if own < self.scattering.ncols() {
            self.scattering.rows_mut().into_iter().for_each(|mut row| row.swap(0, own));
        }
        self
    }

    /// The power that a feeding radiates and passes to other ports than its `own`, if the far field was recorded.
    fn output(&self, own: usize, f: usize) -> Option<f64> {
        let others = self.scattering.row(f).into_iter().enumerate().filter(|it| it.0 != own);
        let passed: f64 = others.map(|it| it.1.norm_sqr()).sum();
        Some(self.radiated.get(f)? + self.available[f] * passed)
    }

    /// Corrects the `power` that a feeding accepts, and with that the size of its reflection.
    fn accept(&mut self, own: usize, f: usize, power: f64) {
        self.accepted[f] = power.min(self.resistance.map_or(power, |_| self.available[f]));
        match self.scattering.get_mut([f, own]) {
            Some(s) => {
                let size = (1.0 - self.accepted[f] / self.available[f]).sqrt();
                *s = Complex64::from_polar(size, s.arg());
            }
            None => self.available[f] = power,
        }
    }

    /// By direction and frequency, the last changing fastest.
    pub fn gains(&self) -> impl Iterator<Item = Gain> {
        self.pattern
            .indexed_iter()
            .map(|((_, f), &amplitudes)| Gain { amplitudes, scales: self.scales(f) })
    }

    /// Those of a [`Gain`] at frequency number `f`.
    pub fn scales(&self, f: usize) -> [f64; 3] {
        // What a tiny antenna accepts may be lost in rounding.
        let accepted = if self.accepted[f] > 0.0 { self.accepted[f] } else { self.radiated[f] };
        [accepted, self.radiated[f], self.available[f]].map(|power| 2.0 * PI / (ETA0 * power))
    }
}

impl Antenna {
    /// Fails if dipoles drove it.
    pub fn require_ports(&self) -> Result<&Self> {
        match self.feedings[0].resistance {
            Some(_) => Ok(self),
            None => Err(Error::new("point dipoles have no impedance or S-parameters")
                .hint("feed the antenna with port(name, from, to)")),
        }
    }

    /// Fails if no far field was recorded.
    pub fn require_far_field(&self) -> Result<&Self> {
        if self.feedings[0].radiated.is_empty() {
            Err(Error::new("this run recorded no far field").hint("leave out far_field: false"))
        } else {
            Ok(self)
        }
    }

    /// Whether its directions span a surface, and are not just a cut or two.
    pub fn has_pattern(&self) -> bool {
        let count = |angle: fn(&Direction) -> f64| {
            HashSet::<u64>::from_iter(self.directions.iter().map(|to| angle(to).to_bits())).len()
        };
        count(|to| to.theta) > 2 && count(|to| to.phi) > 2
    }

    /// By frequency: the reflection at a `port`.
    pub fn reflections(&self, port: usize) -> ArrayView1<'_, Complex64> {
        self.feedings[port].scattering.column(port)
    }

    /// By frequency: the impedance of a `port`, while the others end in their own.
    pub fn impedances(&self, port: usize) -> Vec<Complex64> {
        let resistance = self.feedings[port].resistance.unwrap_or(0.0);
        self.reflections(port).iter().map(|s| resistance * (1.0 + s) / (1.0 - s)).collect()
    }

    /// The same at just the frequency at which its first feed radiates most.
    pub fn at_best_match(&self) -> Self {
        let radiated = &self.feedings[0].radiated;
        let f =
            (0..radiated.len()).max_by(|&a, &b| radiated[a].total_cmp(&radiated[b])).unwrap_or(0);
        let feeding = |feeding: &Feeding| Feeding {
            available: vec![feeding.available[f]],
            accepted: vec![feeding.accepted[f]],
            radiated: vec![feeding.radiated[f]],
            scattering: feeding.scattering.select(Axis(0), &[f]),
            pattern: feeding.pattern.select(Axis(1), &[f]),
            errors_ohm: feeding.errors_ohm.get(f).into_iter().copied().collect(),
            errors_db: feeding.errors_db.iter().skip(f).step_by(radiated.len()).copied().collect(),
            name: feeding.name.clone(),
            ..*feeding
        };
        Self {
            frequencies: vec![self.frequencies[f]],
            directions: self.directions.clone(),
            feedings: self.feedings.iter().map(feeding).collect(),
        }
    }

    /// Checks the balance of power, and warns where that is in doubt. The antenna lies within this `radius`.
    ///
    /// One that is electrically small stores thousands of times what it radiates, so rounding and the PML spoil what it is seen
    /// to accept, but not its far field. If all `is_lossless`, it has accepted what comes out.
    pub fn balance(&mut self, is_lossless: bool, radius: f64) -> Vec<String> {
        let (mut too_small, mut unbalanced) = (Vec::new(), Vec::new());
        for (own, feeding) in self.feedings.iter_mut().enumerate() {
            for (f, &frequency) in self.frequencies.iter().enumerate() {
                let size = TAU * frequency / C0 * radius;
                let output = feeding.output(own, f);
                if let Some(output) = output.filter(|_| is_lossless && size < SMALL.1) {
                    let trust = ((size - SMALL.0) / (SMALL.1 - SMALL.0)).max(0.0);
                    feeding.accept(own, f, output + trust * (feeding.accepted[f] - output));
                }
                let accepted = feeding.accepted[f];
                let is_dissipated = !is_lossless
                    && accepted > RESOLVED * feeding.available[f]
                    && output.is_none_or(|output| output < IMBALANCE * accepted);
                let least = if is_lossless { 1.0 - IMBALANCE } else { 0.0 };
                if size < SMALL.0 && !is_dissipated && !(is_lossless && output.is_some()) {
                    too_small.push(frequency);
                } else if output.is_some_and(|output| {
                    output > 0.0 && !(least..1.0 + IMBALANCE).contains(&(output / accepted))
                }) {
                    unbalanced.push(frequency);
                }
            }
        }
        let remedy = if is_lossless {
            "leave out far_field: false, and it is found from what is radiated"
        } else {
            "so are the gain and the efficiency, but not the directivity"
        };
        let too_small = span(&too_small).map(|span| {
            format!("the antenna is so small {span} that its resistance is uncertain; {remedy}")
        });
        let unbalanced = span(&unbalanced).map(|span| format!(
            "the power is over {} % out of balance {span}; the resistance, the gain and the efficiency are that uncertain there, but not the directivity", 100.0 * IMBALANCE));
        too_small.into_iter().chain(unbalanced).collect()
    }
}

/// Where some `frequencies` lie, if there are any.
fn span(frequencies: &[f64]) -> Option<String> {
    (!frequencies.is_empty()).then(|| band_in_words((lowest(frequencies), highest(frequencies))))
}
