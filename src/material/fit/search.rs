//! Finds a few poles that follow some samples.
//!
//! Once the poles are placed, their strengths are a linear problem, and keeping those from going
//! negative keeps the model passive. Poles are taken one at a time from a dictionary. After each,
//! all are moved by Levenberg and Marquardt's method, and those left with no strength are dropped.

use std::f64::consts::TAU;

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::algebra::{non_negative, solve};
use super::{Goal, LOSS_LENIENCE, Sample, loss_scale, scale};
use crate::material::pole::Pole;
use crate::material::response::Response;

/// How far beyond the band a pole may lie, as a ratio of frequencies.
const REACH: f64 = 30.0;
/// A small loss still decides what a body absorbs. It weighs in full up to this much more, and leniently beyond.
const LOSS_WEIGHT: f64 = 10.0;
/// A pole is worth its run time if it leaves no more than this share of the misfit.
const WORTHWHILE: f64 = 0.85;
/// The places in the dictionary, within the band and again over the whole reach.
const PLACES: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum PoleKind {
    Debye,
    Drude,
    Lorentz,
}

/// A pole with no strength yet.
#[derive(Clone, Copy)]
struct Term {
    kind: PoleKind,
    /// The logarithms of its frequency and, for a resonance, of its relative width.
    place: [f64; 2],
}

/// Some terms at their best strengths.
#[derive(Clone)]
struct Trial {
    terms: Vec<Term>,
    /// Of the constant, the conduction and each term.
    strengths: Array1<f64>,
    residual: Array1<f64>,
    /// The root mean square of the residual.
    misfit: f64,
}

struct Problem<'a> {
    /// By rising frequency.
    samples: &'a [Sample],
    /// That of their losses.
    noise: f64,
    /// The least infinite-frequency value.
    floor: f64,
    target: Array1<f64>,
}

/// The response with the fewest poles that meets `goal`, or beyond which more poles do not pay.
pub(super) fn response(samples: &[Sample], noise: f64, floor: f64, goal: Goal) -> Response {
    let target = weighted(samples, noise, |&(_, value)| value - floor);
    let problem = Problem { samples, noise, floor, target };
    let mut best = problem.trial(Vec::new());
    let mut latest = best.clone();
    let most = goal.poles.min(samples.len().div_ceil(2));
    for _ in 0..2 * most {
        let is_stuck = latest.terms.len() > best.terms.len() + 1;
        if best.misfit <= goal.tolerance || latest.terms.len() >= most || is_stuck {
            break;
        }
        latest = problem.grown(&latest, goal.tolerance);
        let added = latest.terms.len().saturating_sub(best.terms.len());
        if latest.misfit < best.misfit * WORTHWHILE.powi(added as i32) {
            best = latest.clone();
        }
    }
    problem.response(&problem.pruned(best, goal.tolerance))
}

/// The real and imaginary part of `value` at each sample, as shares of what matters there.
fn weighted(samples: &[Sample], noise: f64, value: impl Fn(&Sample) -> Complex64) -> Array1<f64> {
    let parts = samples.iter().flat_map(|sample| {
        let (value, scale) = (value(sample), scale(sample.1));
        let least = (scale / LOSS_WEIGHT).min(LOSS_LENIENCE * loss_scale(sample.1, noise));
        [value.re / scale, value.im / (-sample.1.im).max(least)]
    });
    parts.collect()
}

impl Problem<'_> {
    fn band(&self) -> (f64, f64) {
        (self.samples[0].0, self.samples[self.samples.len() - 1].0)
    }

    fn pole(&self, Term { kind, place }: Term, strength: f64) -> Pole {
        let (low, high) = self.band();
        let frequency = place[0].exp().clamp(low / REACH, high * REACH);
        let rate = TAU * frequency;
        let pole = match kind {
            PoleKind::Debye => Pole::debye(1.0, 1.0 / rate),
            PoleKind::Drude => Pole::drude(TAU * high, rate),
            PoleKind::Lorentz => {
                let width = place[1].exp().clamp(self.narrowest(frequency), REACH);
                Pole::lorentz(1.0, rate, rate * width)
            }
        };
        Pole { strength, ..pole }
    }

    /// The least relative width of a resonance: it must not hide between the samples, nor ring on
    /// outside the band.
    fn narrowest(&self, frequency: f64) -> f64 {
        let distance = |sample: &Sample| (sample.0 / frequency - 1.0).abs();
        let next = self.samples.partition_point(|sample| sample.0 < frequency);
        let around =
            self.samples.iter().skip(next.saturating_sub(1)).take(2 - usize::from(next == 0));
        around.map(distance).sum::<f64>().clamp(1e-3, 0.5)
    }

    fn row(&self, term: Term) -> Array1<f64> {
        let pole = self.pole(term, 1.0);
        weighted(self.samples, self.noise, |sample| pole.at(Complex64::new(0.0, TAU * sample.0)))
    }

    fn rows(&self, terms: &[Term]) -> Array2<f64> {
        let constant = weighted(self.samples, self.noise, |_| Complex64::ONE);
        let conduction =
            weighted(self.samples, self.noise, |sample| -Complex64::I * self.band().0 / sample.0);
        let rows = [constant, conduction].into_iter().chain(terms.iter().map(|&it| self.row(it)));
        stacked(rows, self.target.len())
    }

    fn trial(&self, terms: Vec<Term>) -> Trial {
        let rows = self.rows(&terms);
        let strengths = non_negative(&rows, self.target.view());
        let residual = &self.target - &strengths.dot(&rows);
        let misfit = (residual.dot(&residual) / self.samples.len() as f64).sqrt();
        Trial { terms, strengths, residual, misfit }
    }

    fn dictionary(&self, kind: PoleKind) -> Vec<Term> {
        let (low, high) = self.band();
        let widths: &[f64] =
            if kind == PoleKind::Lorentz { &[0.03, 0.1, 0.3, 1.0] } else { &[1.0] };
        let spread = |(low, high): (f64, f64)| {
            (0..PLACES)
                .map(move |n| low.ln() + (high / low).ln() * (n as f64 + 0.5) / PLACES as f64)
        };
        let places = [(low, high), (low / REACH, high * REACH)].into_iter().flat_map(spread);
        places
            .flat_map(|at| widths.iter().map(move |it| Term { kind, place: [at, it.ln()] }))
            .collect()
    }

    /// `trial` with one more pole. A relaxation is cheaper to run, and so is preferred.
    fn grown(&self, trial: &Trial, tolerance: f64) -> Trial {
        let best_of = |kind| {
            let with = |term| self.trial([&trial.terms[..], &[term]].concat());
            let trials = self.dictionary(kind).into_iter().map(with);
            let best = trials.min_by(|a, b| a.misfit.total_cmp(&b.misfit));
            self.polished(best.expect("the dictionary is not empty"))
        };
        let mut best = best_of(PoleKind::Debye);
        for kind in [PoleKind::Drude, PoleKind::Lorentz] {
            if best.misfit > tolerance {
                let other = best_of(kind);
                best = if other.misfit < WORTHWHILE * best.misfit { other } else { best };
            }
        }
        let strong = best.terms.iter().zip(best.strengths.iter().skip(2)).filter(|it| *it.1 > 0.0);
        self.trial(strong.map(|(&term, _)| term).collect())
    }

    /// `trial` less the poles that later ones have made needless.
    fn pruned(&self, mut trial: Trial, tolerance: f64) -> Trial {
        let allowed = tolerance.max(trial.misfit / WORTHWHILE.sqrt());
        for n in (0..trial.terms.len()).rev() {
            let fewer =
                self.polished(self.trial([&trial.terms[..n], &trial.terms[n + 1..]].concat()));
            if fewer.misfit <= allowed {
                trial = fewer;
            }
        }
        trial
    }

    /// `trial` with its poles moved downhill until that gains nothing.
    fn polished(&self, mut trial: Trial) -> Trial {
        const NUDGE: f64 = 1e-5;
        let parts = |term: &Term| 0..1 + usize::from(term.kind == PoleKind::Lorentz);
        let knobs =
            trial.terms.iter().enumerate().flat_map(|(n, it)| parts(it).map(move |part| (n, part)));
        let (knobs, mut damping): (Vec<_>, f64) = (knobs.collect(), 1e-2);
        for _ in 0..40 {
            let moved = |steps: &mut dyn Iterator<Item = (&(usize, usize), f64)>| {
                let mut terms = trial.terms.clone();
                steps.for_each(|(&(n, part), step)| terms[n].place[part] += step.clamp(-1.0, 1.0));
                self.trial(terms)
            };
            let slope =
                |knob| (&trial.residual - moved(&mut [(knob, NUDGE)].into_iter()).residual) / NUDGE;
            let slopes = stacked(knobs.iter().map(slope), self.target.len());
            let (gram, right) = (slopes.dot(&slopes.t()), slopes.dot(&trial.residual));
            let attempt = |tries: i32| {
                let damping = damping * 5f64.powi(tries - 1);
                (damping, moved(&mut knobs.iter().zip(solve(&gram, &right, damping))))
            };
            match (0..8).map(attempt).find(|(_, next)| next.misfit < 0.9995 * trial.misfit) {
                Some(better) => (damping, trial) = better,
                None => break,
            }
        }
        trial
    }

    fn response(&self, Trial { terms, strengths, .. }: &Trial) -> Response {
        let poles =
            terms.iter().zip(strengths.iter().skip(2)).map(|(&term, &it)| self.pole(term, it));
        Response {
            infinite: self.floor + strengths[0],
            conduction: TAU * self.band().0 * strengths[1],
            poles: poles.filter(|pole| pole.strength > 0.0).collect(),
        }
    }
}

fn stacked(rows: impl Iterator<Item = Array1<f64>>, length: usize) -> Array2<f64> {
    let mut all = Array2::zeros((0, length));
    rows.for_each(|row| all.push_row(row.view()).expect("every row has a value for each sample"));
    all
}
