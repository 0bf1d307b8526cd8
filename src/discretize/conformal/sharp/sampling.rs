//! The static field of one station, as the grid would hold it.

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::metric::Metric;
use super::reach::piece_at;
use super::statics::Statics;
use super::strokes;
use crate::discretize::conformal::complex::CellComplex;
use crate::discretize::piece::Piece;
use crate::grid::HalfNode;
use crate::material::Field;

/// Metal that lies farther than this from a section's outline, in cells, is not the metal of that
/// edge.
const STRAY: f64 = 0.15;

/// What the pieces of the complex carry. That is unknown for a piece that ends on
/// metal of which the section knows nothing, or that a wire has set.
pub(crate) struct Sampled<'a> {
    pub statics: &'a Statics,
    /// The part of the grid that the station corrects.
    pub spots: &'a [HalfNode],
    complex: &'a CellComplex,
    pub metric: Metric<'a>,
    potentials: FxHashMap<[u64; 3], Option<f64>>,
}

impl<'a> Sampled<'a> {
    pub fn new(
        statics: &'a Statics,
        spots: &'a [HalfNode],
        complex: &'a CellComplex,
        metric: Metric<'a>,
    ) -> Self {
        Self { statics, spots, complex, metric, potentials: FxHashMap::default() }
    }

    /// The edges (E) or the faces (H) in the station's part of the grid.
    pub fn wholes(&self, field: Field) -> impl Iterator<Item = Piece> + use<'a> {
        let pieces = self.spots.iter().filter_map(|&spot| piece_at(spot));
        pieces.filter(move |piece| piece.component.field == field)
    }

    /// What piece `number` carries: the voltage of an edge for E, and the flux of a face for H.
    pub fn carried(&mut self, field: Field, number: usize) -> Option<f64> {
        match field {
            _ if self.complex.is_wire(field, number) => None,
            Field::E => self.voltage(number),
            Field::H => self.flux(number),
        }
    }

    /// What those are differences of: φ at one end of an edge for E, and ∫φ·t·dl along it for H.
    pub fn unknown(&mut self, field: Field, edge: usize, end: usize) -> Option<f64> {
        if field == Field::E {
            return self.potential(edge, end);
        }
        let [from, to] = self.complex.edges[edge].ends.map(|end| self.metric.point(end));
        let along = (to - from).dot(self.statics.section.station.tangent);
        Some(along * (self.potential(edge, 0)? + self.potential(edge, 1)?) / 2.0)
    }

    /// The corners of piece `number` in the section.
    pub fn corners(
        &self,
        field: Field,
        number: usize,
    ) -> impl Iterator<Item = DVec2> + Clone + use<> {
        let edges = if field == Field::E { &[number][..] } else { &self.complex.sides[number] };
        let ends = edges.iter().flat_map(|&edge| self.complex.edges[edge].ends);
        let corners = ends.map(|end| self.statics.section.project(self.metric.point(end)));
        corners.collect::<SmallVec<[DVec2; 12]>>().into_iter()
    }

    /// Whether all of piece `number` lies in the mouth of the gap.
    pub fn is_in_gap(&self, field: Field, number: usize) -> bool {
        let Some(gap) = self.statics.gap else { return false };
        self.corners(field, number).all(|point| {
            point.dot(gap.across).abs() < gap.width / 2.0 + 0.05
                && point.perp_dot(gap.across).abs() < 0.5
        })
    }

    /// Whether any edge leads across the gap, or from a node within it to its side.
    pub fn has_edge_across_gap(&self) -> bool {
        let Some(gap) = self.statics.gap else { return false };
        let crosses = |number: usize| {
            let edge = &self.complex.edges[number];
            let ends = edge.ends.map(|end| self.statics.section.project(self.metric.point(end)));
            let [from, to] = ends.map(|end| end.dot(gap.across));
            (edge.is_on_metal(0) || edge.is_on_metal(1))
                && (0.4..1.1).contains(&((to - from).abs() / gap.width))
                && from.midpoint(to).abs() < 0.4 * gap.width
        };
        self.wholes(Field::E).flat_map(|whole| self.complex.pieces(whole)).any(crosses)
    }

    /// The rise of φ along an edge.
    fn voltage(&mut self, edge: usize) -> Option<f64> {
        Some(self.potential(edge, 1)? - self.potential(edge, 0)?)
    }

    /// The magnetic flux through a face: ∮φ·t·dl around it, by the trapezoidal rule.
    fn flux(&mut self, face: usize) -> Option<f64> {
        if let Some([a, b]) = self.complex.halves(Field::H, face) {
            return Some(self.flux(a)? + self.flux(b)?);
        }
        let (complex, tangent) = (self.complex, self.statics.section.station.tangent);
        let mut corners: SmallVec<[(f64, f64); 12]> = SmallVec::new();
        let sides = complex.sides[face].iter().zip(&complex.faces[face].sides);
        for (&edge, side) in sides.filter(|side| complex.halves(Field::E, *side.0).is_none()) {
            for end in if side.1 > 0.0 { [0, 1] } else { [1, 0] } {
                let along = self.metric.point(complex.edges[edge].ends[end]).dot(tangent);
                corners.push((along, self.potential(edge, end)?));
            }
        }
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        Some(sides.map(|(from, to)| (to.0 - from.0) * (from.1 + to.1) / 2.0).sum())
    }

    fn potential(&mut self, edge: usize, end: usize) -> Option<f64> {
        let (edge, statics) = (&self.complex.edges[edge], self.statics);
        *self.potentials.entry(edge.ends[end].to_array().map(f64::to_bits)).or_insert_with(|| {
            let point = statics.section.project(self.metric.point(edge.ends[end]));
            if !edge.is_on_metal(end) {
                return Some(statics.at(point));
            }
            let (conductor, distance) = statics.section.nearest_conductor(point);
            let to_flange = statics.section.ahead.map(|ahead| strokes::distance(ahead, point));
            let distance = to_flange.map_or(distance, |to_flange| distance.min(to_flange));
            (distance < statics.gap.map_or(STRAY, |gap| (gap.width / 4.0).clamp(0.02, STRAY)))
                .then(|| statics.on(conductor))
        })
    }
}
