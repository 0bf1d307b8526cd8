//! What an antenna does with the power that it is offered.
//!
//! A port is driven by 1 V behind its own resistance R, while the others end in theirs. So the wave that it sends in has half
//! a volt, the power 1/(8R) is available, and the voltages V give Sᵢⱼ = (2·Vᵢ − δᵢⱼ)·√(Rⱼ/Rᵢ).

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView1, Axis};
use num_complex::Complex64;

use crate::scene::Direction;
use crate::support::error::{Error, Result};
use crate::support::units::{ETA0, short, si};

/// The share of the accepted power that may go missing, or come from nowhere.
const IMBALANCE: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pub frequencies: Vec<f64>,
    pub directions: Vec<Direction>,
    /// By port, or one for all the dipoles.
    pub drives: Vec<Drive>,
}

/// What comes of driving one port, or the dipoles. Its lists are by frequency.
#[derive(Clone, Debug)]
pub(crate) struct Drive {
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

impl Drive {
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
        Self::accepting(
            (0..reactions[0].len())
                .map(|f| reactions.iter().map(|reaction| reaction[f].re / 2.0).sum())
                .collect(),
        )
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

    /// By direction and frequency, the last changing fastest.
    pub fn gains(&self) -> impl Iterator<Item = Gain> {
        self.pattern.indexed_iter().map(|((_, f), &amplitudes)| {
            // What a tiny antenna accepts may be lost in rounding.
            let powers = [
                if self.accepted[f] > 0.0 { self.accepted[f] } else { self.radiated[f] },
                self.radiated[f],
                self.available[f],
            ];
            Gain { amplitudes, scales: powers.map(|power| 2.0 * PI / (ETA0 * power)) }
        })
    }
}

impl Antenna {
    /// Fails if dipoles drove it.
    pub fn require_ports(&self) -> Result<&Self> {
        match self.drives[0].resistance {
            Some(_) => Ok(self),
            None => Err(Error::new("point dipoles have no impedance or S-parameters")
                .hint("feed the antenna with port(name, from, to)")),
        }
    }

    /// Fails if no far field was recorded.
    pub fn require_far_field(&self) -> Result<&Self> {
        if self.drives[0].radiated.is_empty() {
            Err(Error::new("this run recorded no far field").hint("leave out far_field: false"))
        } else {
            Ok(self)
        }
    }

    /// By frequency: the reflection at a `port`.
    pub fn reflections(&self, port: usize) -> ArrayView1<'_, Complex64> {
        self.drives[port].scattering.column(port)
    }

    /// By frequency: the impedance of a `port`, while the others end in their own.
    pub fn impedances(&self, port: usize) -> Vec<Complex64> {
        self.reflections(port)
            .iter()
            .map(|s| self.drives[port].resistance.unwrap_or(0.0) * (1.0 + s) / (1.0 - s))
            .collect()
    }

    /// The same at just the frequency at which its first drive radiates most.
    pub fn at_best_match(&self) -> Self {
        let radiated = &self.drives[0].radiated;
        let f =
            (0..radiated.len()).max_by(|&a, &b| radiated[a].total_cmp(&radiated[b])).unwrap_or(0);
        let drive = |drive: &Drive| Drive {
            available: vec![drive.available[f]],
            accepted: vec![drive.accepted[f]],
            radiated: vec![drive.radiated[f]],
            scattering: drive.scattering.select(Axis(0), &[f]),
            pattern: drive.pattern.select(Axis(1), &[f]),
            errors_ohm: drive.errors_ohm.get(f).into_iter().copied().collect(),
            errors_db: drive.errors_db.iter().skip(f).step_by(radiated.len()).copied().collect(),
            name: drive.name.clone(),
            ..*drive
        };
        Self {
            frequencies: vec![self.frequencies[f]],
            directions: self.directions.clone(),
            drives: self.drives.iter().map(drive).collect(),
        }
    }

    /// The same in just the planes xz and yz, with θ running on over the pole, if it has both halves of each.
    pub fn principal_cuts(&self) -> Option<Self> {
        let in_cuts = self.directions.iter().enumerate().filter(|(_, to)| {
            [0.0, 90.0].contains(&to.phi) || [180.0, 270.0].contains(&to.phi) && to.theta > 0.0
        });
        let over_pole = |(row, &to): (usize, &Direction)| {
            (
                row,
                if to.phi < 180.0 {
                    to
                } else {
                    Direction { theta: -to.theta, phi: to.phi - 180.0 }
                },
            )
        };
        let (rows, directions): (Vec<usize>, Vec<Direction>) = in_cuts.map(over_pole).unzip();
        let drive = |drive: &Drive| Drive {
            pattern: drive.pattern.select(Axis(0), &rows),
            errors_db: Vec::new(),
            ..drive.clone()
        };
        let is_whole = self.directions.iter().any(|to| to.phi == 270.0 && to.theta > 0.0);
        is_whole.then(|| Self {
            frequencies: self.frequencies.clone(),
            directions,
            drives: self.drives.iter().map(drive).collect(),
        })
    }

    /// Checks the balance of power, and gives a warning if that is in doubt.
    ///
    /// The field at a point dipole is thousands of times the part of it that does work. So if all `is_lossless`, what the
    /// dipoles give is better known from what they radiate.
    pub fn balance(&mut self, is_lossless: bool) -> Option<String> {
        match &mut self.drives[..] {
    [drive @ Drive { resistance: None, .. }] if is_lossless && !drive.radiated.is_empty() => {
      (drive.accepted, drive.available) = (drive.radiated.clone(), drive.radiated.clone());
      None
    }
    [Drive { resistance: None, radiated, .. }] if !radiated.is_empty() => Some(
      "the power that point dipoles give is known only to about a tenth of what they radiate in free space, and so are the gain and the efficiency; the directivity and the fields are not affected".into()),
    _ => self.imbalance(is_lossless),
  }
    }

    /// A warning, if more is radiated or passed to other ports than was accepted; or less, where all `is_lossless`.
    fn imbalance(&self, is_lossless: bool) -> Option<String> {
        let shares = self.drives.iter().enumerate().flat_map(|(own, drive)| {
            drive.radiated.iter().enumerate().map(move |(f, radiated)| {
                let coupled: f64 = drive
                    .scattering
                    .row(f)
                    .iter()
                    .enumerate()
                    .filter(|it| it.0 != own)
                    .map(|it| it.1.norm_sqr())
                    .sum();
                (self.frequencies[f], (radiated + coupled * drive.available[f]) / drive.accepted[f])
            })
        });
        let mut failed: Vec<(f64, f64)> = shares
            .filter(|&(_, share)| {
                !(if is_lossless { 1.0 - IMBALANCE } else { 0.0 }..1.0 + IMBALANCE).contains(&share)
            })
            .collect();
        failed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (&(lowest, _), &(highest, share)) = (failed.first()?, failed.last()?);
        let span = if lowest < highest {
            format!(
                "at {} frequencies from {} to {}, at the last of which",
                failed.len(),
                si(lowest, "Hz"),
                si(highest, "Hz")
            )
        } else {
            format!("at {}, where", si(lowest, "Hz"))
        };
        Some(format!(
            "the power does not balance {span} {} % of what is accepted comes out; the resistance, the gain and the efficiency are that uncertain there, \
             but not the directivity",
            short((100.0 * share).round())
        ))
    }
}
