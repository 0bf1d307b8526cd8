//! One rule for sharp metal: the grid must give the static field near an edge its true energy.
//!
//! The field is singular at rims, wedges and slots. A grid that takes it as smooth acts as if the edge
//! lay elsewhere, by up to half a cell, and differently for E and for H. So the cross section is solved
//! at stations along each edge, and its field is laid on the grid, after Shorthouse and Railton (1992).
//! The lengths and the areas of the pieces in which that field is strong are then scaled, by one
//! factor for each station and field, until the grid's own solution has the true energy. That puts the
//! edge where it belongs, and nothing in it is fitted.

mod flange;
mod metric;
mod network;
mod reach;
mod sampling;
mod scaling;
mod section;
mod statics;
mod stations;
mod strokes;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use glam::DVec3;
use rayon::prelude::*;

use super::complex::CellComplex;
use super::edges::Edges;
use super::faces::Passages;
use crate::discretize::piece::Piece;
use crate::discretize::plan::Layout;
use crate::discretize::scan::Scanner;
use crate::geometry::{Bounds, Shape, Tree};
use crate::grid::HalfNode;
use crate::material::{Field, Material};
use flange::{Bridge, add_bridges};
use metric::Metric;
use network::Network;
use reach::{piece_at, share_out};
use sampling::Sampled;
use scaling::{Role, Scaled, share_along_gaps};
use section::{Metal, Section};
use statics::{REACH, RING, Statics, window};
use stations::{ALIKE, Station};

/// The steps of Newton's method that find the factors.
const ROUNDS: usize = 10;
/// No setting goes beyond this.
const LIMIT: f64 = 2.0;

/// The sharp edges of the metal.
pub(crate) struct SharpEdges<'a> {
    metric: Metric<'a>,
    /// The field of each station, and the part of the grid that it corrects.
    stations: Vec<(Statics, Vec<HalfNode>)>,
    /// By station: those along the same edge that it listens to, with their weights. One station has
    /// too little of the grid to be a fair sample.
    neighbours: Vec<Vec<(usize, f64)>>,
    /// By field.
    bridges: [Vec<Bridge>; 2],
}

impl<'a> SharpEdges<'a> {
    pub fn new(scanner: &'a Scanner, layout: &Layout) -> Self {
        let (block, unit) = (&layout.enclosed, layout.cell.max_element());
        let (grid, facets) = (&scanner.grid, scanner.facets(Material::is_pec));
        let metric = Metric { grid, origin: grid.bounds(block).center(), unit };
        let metal = Metal { scanner, facets: &facets, metric, mirrors: layout.mirror_planes() };
        let candidates = match layout.wrap {
            Some(wrap) => stations::repeated(&facets, grid.bounds(block), metric, wrap),
            None => stations::find(&facets, grid.bounds(block), metric),
        };
        let statics = |station| Statics::new(Section::new(&metal, station)?);
        let mut fields: Vec<Statics> = candidates.into_par_iter().filter_map(statics).collect();

        let neighbours = neighbours(&fields);
        let places: Vec<DVec3> = fields.iter().map(|field| field.section.station.place).collect();
        for (field, around) in fields.iter_mut().zip(&neighbours).filter(|it| it.0.gap.is_some()) {
            field.section.bend_through(around.iter().map(|other| places[other.0]));
        }
        let shares = share_out(&fields, metric);
        let stations = fields.into_iter().zip(shares).collect();
        Self { metric, neighbours, bridges: Default::default(), stations }
    }

    /// The sheet that carries thin edges on, if there are any.
    pub fn flanges(&self, scanner: &Scanner) -> Option<Shape> {
        let sections: Vec<&Section> =
            self.stations.iter().map(|station| &station.0.section).collect();
        flange::flanges(scanner, &sections, &self.neighbours, |point| self.metric.position(point))
    }

    /// Points along the middle of each gap, in the faces that it passes through.
    pub fn passages(&self) -> Passages {
        let mut passages = Passages::new();
        for (Statics { section, gap, .. }, _) in &self.stations {
            let Some(gap) = gap else { continue };
            let Station { place, tangent, reach, scale } = section.station;
            let [from, to] = [reach.0 - 0.3 * scale, reach.1 + 0.3 * scale]
                .map(|along| self.metric.place(place + along * tangent));
            for axis in 0..3 {
                let through = DVec3::AXES[axis].cross(section.lift(gap.across));
                let through = (through / self.metric.cell_at(from)).normalize_or_zero();
                let (start, end) = (from[axis], to[axis]);
                for level in start.min(end).ceil() as usize..start.max(end).ceil() as usize {
                    let mut middle = from.lerp(to, (level as f64 - start) / (end - start));
                    middle[axis] = level as f64;
                    for depth in [-1.0, -0.6, -0.2, 0.0, 0.2, 0.6, 1.0] {
                        let point = middle + depth * through;
                        let face = Piece::face(axis, point.to_array().map(|x| x as usize));
                        passages.entry(face).or_default().push(point);
                    }
                }
            }
        }
        passages
    }

    /// The slots whose field the grid cannot hold, by the position and the width of each station, in metres.
    /// A shallow slot must lie in a plane of nodes, and a deep one must have edges that cross it.
    pub fn stray_slots(&self, complex: &CellComplex) -> Vec<(DVec3, f64)> {
        let is_crossed = |(statics, spots): &(Statics, Vec<HalfNode>)| {
            statics.gap.is_some()
                && Sampled::new(statics, spots, complex, self.metric).has_edge_across_gap()
        };
        let is_crossed: Vec<bool> = self.stations.iter().map(is_crossed).collect();
        let stray =
            |((Statics { section, gap, .. }, _), around): (&(Statics, _), &Vec<(usize, f64)>)| {
                let gap = gap.filter(|gap| gap.width < 0.75)?;
                let place = self.metric.place(section.station.place);
                let normal = section.lift(gap.across.perp()).abs();
                let level = place[normal.max_position()];
                let is_held = if gap.is_deep {
                    around.iter().any(|other| is_crossed[other.0])
                } else {
                    normal.max_element() > 0.999 && (level - level.round()).abs() < 0.3
                };
                let width = gap.width * section.station.scale * self.metric.unit;
                (!is_held).then(|| (self.metric.grid.position(place), width))
            };
        self.stations.iter().zip(&self.neighbours).filter_map(stray).collect()
    }

    /// Takes the whole faces near the edges into `complex`.
    pub fn surround(&mut self, edges: &Edges, complex: &mut CellComplex) {
        let near =
            self.stations.iter().flat_map(|station| &station.1).filter_map(|&spot| piece_at(spot));
        near.filter(|piece| piece.component.field == Field::E)
            .for_each(|edge| complex.surround(edges, edge));
        // The bridges of faces come first, since those of edges are no sides of theirs.
        for field in [Field::H, Field::E] {
            for (number, (statics, spots)) in self.stations.iter().enumerate() {
                let own = add_bridges(field, complex, self.metric, number, &statics.section, spots);
                self.bridges[field as usize].extend(own);
            }
        }
    }

    /// Corrects the lengths (E) or the areas (H). `constrain` may raise them after every change.
    ///
    /// Each station has one setting: how far beyond the true rim its bridges end if it has a flange, and
    /// else the logarithm of its factor.
    pub fn correct(
        &self,
        field: Field,
        complex: &mut CellComplex,
        mut constrain: impl FnMut(&mut CellComplex),
    ) {
        if self.stations.is_empty() {
            return constrain(complex);
        }
        let mut samples: Vec<Sampled> = self
            .stations
            .iter()
            .map(|(statics, spots)| Sampled::new(statics, spots, complex, self.metric))
            .collect();
        let mut network = Network::new(field, complex, self.metric, &mut samples);
        let mut scaled = scaling::choose(field, complex, &mut samples, &network);
        let axis_of = |number| complex.piece(field, number).component.axis;
        scaling::balance(&mut scaled, axis_of, &self.neighbours);
        let plain: Vec<f64> =
            (0..complex.count(field)).map(|number| complex.share(field, number)).collect();
        let in_gaps = scaled.iter().filter(|it| it.role == Role::InGap);

        let mut settings = vec![0.0; self.stations.len()];
        for round in 0..=ROUNDS {
            if round > 0 {
                let excess = network.excess(complex);
                let rates = self.rates(&network, &scaled, &settings);
                settings = self.newton_step(field, &settings, &excess, &rates);
            }
            for (number, &share) in plain.iter().enumerate() {
                *complex.share_mut(field, number) = share;
            }
            let scale = |complex: &mut CellComplex, it: &Scaled| {
                *complex.share_mut(field, it.number) = it.share(settings[it.station]);
            };
            scaled.iter().for_each(|it| scale(complex, it));
            for bridge in &self.bridges[field as usize] {
                bridge.set(field, complex, settings[bridge.station]);
            }

            constrain(complex);
            in_gaps.clone().for_each(|it| scale(complex, it));
        }

        if field == Field::H {
            share_along_gaps(complex, &in_gaps.map(|it| it.number).collect::<Vec<_>>(), constrain);
        }
    }

    /// By station: how fast its energy grows with its setting. Moving the rim of a sheet by δ changes
    /// the energy of the potential a·Im √z by (π/2)·a²·δ along each unit of its length.
    fn rates(&self, network: &Network, scaled: &[Scaled], settings: &[f64]) -> Vec<f64> {
        let of_flange = |Section { ahead, station, .. }: &Section| {
            ahead.map_or(0.0, |_| PI / RING * (station.reach.1 - station.reach.0))
        };
        let mut rates: Vec<f64> =
            self.stations.iter().map(|station| of_flange(&station.0.section)).collect();
        scaled.iter().for_each(|it| {
            rates[it.station] += it.part(settings[it.station]) * network.energy(it.number, it.value)
        });
        rates
    }

    /// The next setting of each station: the one that would leave all its neighbours together no `excess`.
    fn newton_step(
        &self,
        field: Field,

        settings: &[f64],
        excess: &[Option<f64>],
        rates: &[f64],
    ) -> Vec<f64> {
        let next = |(own, (statics, _)): (usize, &(Statics, Vec<HalfNode>))| {
            let (mut slope, mut level) = (1e-9, 0.0);
            for &(other, weight) in &self.neighbours[own] {
                let (Some(excess), rate) = (excess[other], rates[other].max(0.0)) else { continue };

                slope += weight * rate;
                level += weight * (rate * settings[other] - excess);
            }
            let lowest = statics.gap.map_or(0.0, |gap| gap.width.ln()) - LIMIT;
            // A blunt edge lies within faces that have their true areas. What H seems to lack there comes of a
            // taper or a bend that the section does not know.
            let is_blunt = statics.gap.is_none() && statics.section.outward.is_none();
            let highest = if is_blunt && field == Field::H { 0.0 } else { LIMIT };
            (level / slope).clamp(settings[own] - 1.0, settings[own] + 1.0).clamp(lowest, highest)
        };
        self.stations.iter().enumerate().map(next).collect()
    }
}

/// By station: those that it is averaged with, and their weights. These fade near the end of an edge, where the field is not that of the section.
fn neighbours(fields: &[Statics]) -> Vec<Vec<(usize, f64)>> {
    let station = |number: usize| fields[number].section.station;
    let point = |number: usize| Bounds::of_points([station(number).place]);
    let tree = Tree::new(&(0..fields.len()).map(point).collect::<Vec<_>>());
    // The energy of a gap is mostly in a few pieces, and needs a longer average.
    let spread =
        |own: usize| station(own).scale * if fields[own].gap.is_some() { 4.0 } else { 1.0 };
    let around = |own: usize| {
        let (Station { place, tangent, .. }, mut found) = (station(own), Vec::new());
        let add = |other: usize| {
            let weight = window(station(other).place.distance(place) / spread(own));
            let is_alike = station(other).tangent.dot(tangent).abs() > ALIKE
                && fields[other].gap.is_some() == fields[own].gap.is_some()
                && fields[other].section.ahead.is_some() == fields[own].section.ahead.is_some();
            found.extend((is_alike && weight > 0.0).then_some((other, weight)));
        };
        let near = Bounds::around(place, DVec3::splat(REACH * spread(own)));
        tree.search(|bounds| bounds.meets(near), add);
        found
    };
    let mut all: Vec<Vec<(usize, f64)>> = (0..fields.len()).into_par_iter().map(around).collect();
    let fade = |(own, around): (usize, &Vec<(usize, f64)>)| {
        let Station { place, tangent, .. } = station(own);
        let ahead = around.iter().map(|other| (station(other.0).place - place).dot(tangent));
        let to_end = ahead.clone().fold(0.0, f64::max).min(-ahead.fold(0.0, f64::min));
        1.001 - window(REACH * to_end / (REACH * spread(own) - station(own).scale))
    };
    let fades: Vec<f64> = all.iter().enumerate().map(fade).collect();
    all.iter_mut().flatten().for_each(|other| other.1 *= fades[other.0]);
    all
}
