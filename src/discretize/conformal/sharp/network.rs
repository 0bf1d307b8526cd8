//! The static problem of one field near the edges, as the grid poses it.
//!
//! It is a network. Each piece has a conductance k, 1/l or 1/A, and carries a value v: a voltage or a
//! flux. The pieces are the arms of stars, which are the nodes for E and the edges for H. A star has a
//! potential φ, and the true field leaves it the residual r = Σ ±k·v. The grid's own field differs from
//! the true one by the u that takes all residuals away, and its energy exceeds the true one by
//!
//! ```text
//! Σ φ·r + Σ k·((v + Δu)² − v²).
//! ```
//!
//! What runs straight across a gap, from metal to metal, is in no star. There Σ φ·r gives way to the
//! energy itself, Σ k·v² less ∫|∇φ|², under a smooth window.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::metric::{Metric, conductance};
use super::reach::piece_at;
use super::sampling::Sampled;
use super::statics::{Statics, window};
use super::stations::ALIKE;
use crate::discretize::conformal::complex::CellComplex;
use crate::discretize::piece::Piece;
use crate::grid::{HalfNode, moved, place_of};
use crate::material::Field;

/// The sweeps of Gauss and Seidel that follow each change of the conductances.
const SWEEPS: usize = 6;
/// A piece of a smaller share than this is stiff: its large terms must cancel exactly, and so are
/// taken once, and not star by star.
const STIFF: f64 = 0.3;

#[derive(Clone, Copy)]
struct Arm {
    piece: usize,
    /// Where its Δu is kept. Stations share that only if they lie along the same edge.
    addition: usize,
    sense: f64,
    /// As the star's own station has it.
    value: f64,
    /// For a stiff piece: 1 in its first star, and 0 in the others.
    once: Option<f64>,
}

struct Star {
    station: usize,
    potential: f64,
    arms: SmallVec<[Arm; 6]>,
}

/// The energy of the part of the grid around a gap.
#[derive(Default)]
struct GapEnergy {
    true_energy: f64,
    /// The number of a piece, and its v² under the window.
    squares: Vec<(usize, f64)>,
}

pub(super) struct Network {
    field: Field,
    /// The pieces that take part, each with its conductance if it were whole.
    aspects: Vec<(usize, f64)>,
    stars: Vec<Star>,
    /// By station: whether it has a gap, and its energy if the grid agrees with the section.
    gaps: Vec<Option<Option<GapEnergy>>>,
    /// By piece: whether all its stars are there, so that a change to it is accounted for.
    pub is_complete: Vec<bool>,
    /// u by star.
    corrections: Vec<f64>,
    /// k by piece.
    conductances: Vec<f64>,
    /// Δu by piece, and then for the arms that share it with none.
    additions: Vec<f64>,
}

impl Network {
    pub fn new(
        field: Field,
        complex: &CellComplex,
        metric: Metric,
        samples: &mut [Sampled],
    ) -> Self {
        let of_station = |(station, sampled): (usize, &mut Sampled)| {
            let places = sampled.spots.iter().flat_map(|&spot| stars_at(complex, field, spot));
            let places: Vec<StarPlace> = places.collect();
            let star = |(edge, end, arms): StarPlace| {
                let arm = |(piece, sense)| {
                    let value = sampled.carried(field, piece)?;
                    Some(Arm { piece, addition: piece, sense, value, once: None })
                };
                let arms = arms.into_iter().map(arm).collect::<Option<_>>()?;
                Some(Star { station, potential: sampled.unknown(field, edge, end)?, arms })
            };
            let stars: Vec<Star> = places.into_iter().filter_map(star).collect();
            let gap = sampled.statics.gap;
            (stars, gap.map(|gap| GapEnergy::new(sampled, complex, field).filter(|_| !gap.is_deep)))
        };
        let (stars, gaps): (Vec<_>, Vec<Option<Option<GapEnergy>>>) =
            samples.par_iter_mut().enumerate().map(of_station).unzip();
        let mut stars: Vec<Star> = stars.into_iter().flatten().collect();
        let count = complex.count(field);
        let mut met = vec![0; count];
        stars.iter().flat_map(|star| &star.arms).for_each(|arm| met[arm.piece] += 1);
        let is_complete: Vec<bool> =
            (0..count).map(|piece| met[piece] >= star_count(complex, field, piece)).collect();
        let tangent = |station: usize| samples[station].statics.section.station.tangent;
        let additions = vec![0.0; join_arms(field, complex, &mut stars, tangent)];
        let corrections = vec![0.0; stars.len()];
        let in_gaps = gaps.iter().flatten().flatten().flat_map(|gap: &GapEnergy| &gap.squares);
        in_gaps.for_each(|square| met[square.0] += 1);
        let aspects = (0..count)
            .filter(|&piece| met[piece] > 0 || is_complete[piece])
            .map(|piece| (piece, metric.aspect(complex.piece(field, piece))))
            .collect();
        let conductances = vec![0.0; count];
        Self { field, aspects, stars, gaps, is_complete, corrections, conductances, additions }
    }

    /// By station: the energy of the grid's own field less the true one. That is unknown for a gap
    /// that the grid does not agree with.
    pub fn excess(&mut self, complex: &CellComplex) -> Vec<Option<f64>> {
        for &(piece, aspect) in &self.aspects {
            self.conductances[piece] = conductance(aspect, complex.share(self.field, piece));
        }
        self.relax();
        let energy = |&(piece, square): &(usize, f64)| self.conductances[piece] * square;
        let of_gap =
            |gap: &GapEnergy| gap.squares.iter().map(energy).sum::<f64>() - gap.true_energy;
        let gaps = self.gaps.iter().map(Option::as_ref);
        let mut excess: Vec<Option<f64>> =
            gaps.map(|gap| gap.map_or(Some(0.0), |it| it.as_ref().map(of_gap))).collect();
        for (star, correction) in self.stars.iter().zip(&self.corrections) {
            let is_plain = f64::from(self.gaps[star.station].is_none());
            let term = |&Arm { piece, addition, sense, value, once }: &Arm| {
                let addition = self.additions[addition];
                let both = 2.0 * value + addition;
                let energy = match once {
                    Some(once) => once * (is_plain * value * value + addition * both),
                    None => sense * (is_plain * star.potential * value + correction * both),
                };
                self.conductances[piece] * energy
            };
            excess[star.station]
                .iter_mut()
                .for_each(|sum| *sum += star.arms.iter().map(term).sum::<f64>());
        }
        excess
    }

    /// The energy of the grid's own field in a piece that carries `value` of the true one.
    pub fn energy(&self, piece: usize, value: f64) -> f64 {
        self.conductances[piece] * (value + self.additions[piece]).powi(2)
    }

    /// Improves u, star by star. A slight pull towards zero fixes the gauge of H.
    fn relax(&mut self) {
        const PULL: f64 = 0.01;
        for _ in 0..SWEEPS {
            for (star, correction) in self.stars.iter().zip(&mut self.corrections) {
                let (mut residual, mut stiffness) = (PULL * *correction, PULL);
                for &Arm { piece, addition, sense, value, .. } in &star.arms {
                    residual +=
                        sense * self.conductances[piece] * (value + self.additions[addition]);
                    stiffness += self.conductances[piece];
                }
                star.arms.iter().for_each(|arm| {
                    self.additions[arm.addition] -= arm.sense * residual / stiffness
                });
                *correction -= residual / stiffness;
            }
        }
    }
}

impl GapEnergy {
    fn new(sampled: &mut Sampled, complex: &CellComplex, field: Field) -> Option<Self> {
        let (Statics { section, .. }, metric, mut energy) =
            (sampled.statics, sampled.metric, Self::default());
        let density = sampled.statics.mean_energy() / section.station.scale.powi(2);
        for whole in sampled.wholes(field) {
            let weight =
                window(section.project(metric.point(whole.component.place(whole.index))).length());
            // The field lies across the edge, and so each axis has its share of the energy.
            energy.true_energy += weight
                * density
                * metric.cell_of(whole).element_product()
                * (1.0 - section.station.tangent[whole.component.axis].powi(2))
                / 2.0;
            for number in complex.pieces(whole) {
                let weight = if sampled.is_in_gap(field, number) { 1.0 } else { weight };
                energy.squares.push((number, weight * sampled.carried(field, number)?.powi(2)));
            }
        }
        Some(energy)
    }
}

/// Makes the arms that are one piece agree with the first of them. Two stations along an edge may have
/// opposite tangents, and so opposite H. Two at a corner have different fields, and stay apart.
/// Returns the number of additions.
fn join_arms(
    field: Field,
    complex: &CellComplex,
    stars: &mut [Star],
    tangent: impl Fn(usize) -> DVec3,
) -> usize {
    let mut count = complex.count(field);
    let (mut firsts, mut joined) = (vec![None; count], vec![0; count]);
    for Star { station, arms, .. } in stars.iter_mut() {
        for arm in arms {
            let cosine = tangent(*station)
                .dot(tangent(firsts[arm.piece].get_or_insert((*station, arm.value)).0));
            if cosine.abs() < ALIKE {
                arm.addition = count;
                count += 1;
                continue;
            }
            joined[arm.piece] += 1;
            if field == Field::H && cosine < 0.0 {
                (arm.sense, arm.value) = (-arm.sense, -arm.value);
            }
        }
    }
    let mut is_counted = vec![false; joined.len()];
    for arm in stars.iter_mut().flat_map(|star| &mut star.arms) {
        let is_stiff = complex.share(field, arm.piece) < STIFF
            && joined[arm.piece] >= star_count(complex, field, arm.piece);
        if let Some((_, value)) = firsts[arm.piece].filter(|_| is_stiff) {
            arm.once = Some((!std::mem::replace(&mut is_counted[arm.piece], true)).into());
            arm.value = value;
        }
    }
    count
}

/// The number of stars that a piece is an arm of.
fn star_count(complex: &CellComplex, field: Field, number: usize) -> usize {
    let is_whole = |&&side: &&usize| complex.halves(Field::E, side).is_none();
    match field {
        Field::E => (0..2).filter(|&end| !complex.edges[number].is_on_metal(end)).count(),
        Field::H => complex.sides[number].iter().filter(is_whole).count(),
    }
}

/// An edge, its end at which a star lies, and the number and the sense of each arm.
type StarPlace = (usize, usize, SmallVec<[(usize, f64); 6]>);

/// The stars at `spot`. For E that is a free node with its six edges, or the middle of a bridged edge.
/// For H it is each piece of an edge with the faces around it.
fn stars_at(complex: &CellComplex, field: Field, spot: HalfNode) -> Vec<StarPlace> {
    let edge = piece_at(spot)
        .map(|piece| complex.pieces(piece).filter(move |_| piece.component.field == Field::E));
    match (field, edge) {
        (Field::E, None) => {
            let node = spot.map(|half| half / 2);
            let arm = |n: usize| {
                let (axis, end) = (n / 2, n % 2);
                let edge = Piece::edge(axis, moved(node, axis, -(end as isize)));
                let is_at_node =
                    |&number: &usize| complex.edges[number].ends[end] == place_of(node);
                Some((complex.pieces(edge).find(is_at_node)?, [-1.0, 1.0][end]))
            };
            let arms: Option<SmallVec<[_; 6]>> = (0..6).map(arm).collect();
            arms.map(|arms| (arms[0].0, 0, arms)).into_iter().collect()
        }
        (Field::E, Some(pieces)) => {
            let star = |bridge| {
                let [low, high] = complex.halves(field, bridge)?;
                Some((low, 1, [(low, 1.0), (high, -1.0), (bridge, 1.0)].into_iter().collect()))
            };
            pieces.filter_map(star).collect()
        }
        (Field::H, Some(pieces)) => {
            let closed = pieces.filter(|&number| {
                complex.missing_faces(number) == 0 && complex.halves(Field::E, number).is_none()
            });
            let faces = |number: usize| complex.edges[number].faces.iter().copied().collect();
            closed.map(|number| (number, 0, faces(number))).collect()
        }
        (Field::H, None) => Vec::new(),
    }
}
