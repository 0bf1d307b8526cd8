//! The pieces that are scaled to put an edge in its place, and the part that each takes in that.

use std::collections::HashSet;

use glam::DVec2;
use rayon::prelude::*;

use super::flange::DEEPEST;
use super::metric::conductance;
use super::network::Network;
use super::sampling::Sampled;
use crate::discretize::conformal::complex::CellComplex;
use crate::material::Field;

/// A piece whose conductance is multiplied by its station's factor, to the power of its part.
pub(super) struct Scaled {
    pub number: usize,
    pub station: usize,
    /// What it carries of the true field.
    pub value: f64,
    pub role: Role,
    /// Up to 1. Pieces in the strongest field need the least change.
    part: f64,
    /// Its share before any scaling.
    plain: f64,
    start: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    AtEdge,
    AtFlange,
    InGap,
    BesideGap,
}

impl Scaled {
    /// Its part at this setting of its station.
    ///
    /// Pieces within a gap overrate the field, and are the ones to be weakened. Where no piece falls
    /// within it, those beside it must be strengthened. Those at a flange wait until its bridges have
    /// done what they can.
    pub fn part(&self, setting: f64) -> f64 {
        match self.role {
            Role::BesideGap if setting < 0.0 => 0.0,
            Role::AtFlange if setting > self.start => 0.0,
            _ => self.part,
        }
    }

    /// Its length or area at this setting.
    pub fn share(&self, setting: f64) -> f64 {
        self.plain * (-self.part(setting) * (setting - self.start)).exp()
    }
}

/// The pieces of `field` that may be scaled, as far as the `network` accounts for them.
pub(super) fn choose(
    field: Field,
    complex: &CellComplex,
    samples: &mut [Sampled],
    network: &Network,
) -> Vec<Scaled> {
    let of_station = |(station, sampled): (usize, &mut Sampled)| {
        let start = if sampled.statics.section.ahead.is_some() { DEEPEST } else { 0.0 };
        let (statics, metric) = (sampled.statics, sampled.metric);
        let pieces = sampled.wholes(field).flat_map(|whole| complex.pieces(whole));
        let inner =
            pieces.filter(|&n| complex.halves(field, n).is_none() && complex.is_inner(field, n));
        let scaled = inner.filter_map(|number| {
            let (value, plain) = (sampled.carried(field, number), complex.share(field, number));
            if let Some(gap) = statics.gap.filter(|_| sampled.is_in_gap(field, number)) {
                // An edge that crosses a gap at a slant carries little, and would only grow unstable.
                let plain = if field == Field::E { plain.min(gap.width) } else { plain };
                let (value, role) = (value.unwrap_or(0.0), Role::InGap);
                return Some(Scaled { number, station, value, role, part: 1.0, plain, start });
            }
            let value = value.filter(|_| network.is_complete[number] && plain > 0.0)?;
            let piece = complex.piece(field, number);
            let volume = plain * metric.cell_of(piece).element_product();
            let square = (value * statics.section.station.scale).powi(2);
            let density = conductance(metric.aspect(piece), plain) * square / volume;
            let role = if statics.gap.is_some() {
                Role::BesideGap
            } else if statics.section.ahead.is_some() {
                Role::AtFlange
            } else {
                Role::AtEdge
            };
            let part = (density / statics.strong_field()).min(1.0);
            Some(Scaled { number, station, value, role, part, plain, start })
        });
        scaled.collect::<Vec<_>>()
    };
    // A deep gap is ruled by the uniform field within it, which cut cells hold as it is.
    let stations = samples.par_iter_mut().enumerate();
    let shallow = stations.filter(|it| !it.1.statics.gap.is_some_and(|gap| gap.is_deep));
    shallow.flat_map_iter(of_station).collect()
}

/// Makes the changes around each station sum to nothing along each axis, so that a uniform field does
/// not feel them. `neighbours` are the stations that each one is averaged with.
pub(super) fn balance(
    scaled: &mut [Scaled],
    axis: impl Fn(usize) -> usize,
    neighbours: &[Vec<(usize, f64)>],
) {
    let mut sums = vec![[DVec2::ZERO; 3]; neighbours.len()];
    for it in scaled.iter().filter(|it| it.role != Role::InGap) {
        sums[it.station][axis(it.number)] += it.plain * DVec2::new(it.part, 1.0 - it.part);
    }

    for it in scaled.iter_mut().filter(|it| it.role != Role::InGap) {
        let weighted = |&(other, weight): &(usize, f64)| weight * sums[other][axis(it.number)];
        let around: DVec2 = neighbours[it.station].iter().map(weighted).sum();
        it.part -= (1.0 - it.part) * (around.x / (around.y + 1e-9)).min(0.3);
    }
}

/// The `faces` along a gap all feel the same current, so only the sum of their areas matters. What
/// `constrain` adds to a small one is taken from those beside it.
pub(super) fn share_along_gaps(
    complex: &mut CellComplex,
    faces: &[usize],
    mut constrain: impl FnMut(&mut CellComplex),
) {
    if faces.is_empty() {
        return;
    }
    let is_in_gap: HashSet<usize> = faces.iter().copied().collect();
    for _ in 0..8 {
        let before: Vec<f64> = faces.iter().map(|&face| complex.faces[face].area).collect();
        constrain(complex);
        let gains: Vec<f64> =
            faces.iter().zip(before).map(|(&face, area)| complex.faces[face].area - area).collect();
        for (&face, gain) in faces.iter().zip(gains) {
            let around = complex.sides[face].iter().flat_map(|&side| &complex.edges[side].faces);
            let mut beside: Vec<usize> = around.map(|other| other.0).collect();
            beside.retain(|other| *other != face && is_in_gap.contains(other));
            let total: f64 = beside.iter().map(|&other| complex.faces[other].area).sum();
            beside
                .iter()
                .for_each(|&other| complex.faces[other].area *= (1.0 - gain / total).max(0.5));
        }
    }
    constrain(complex);
}
