//! Gives a path of edges the capacitance and the inductance of the true wire.
//!
//! With an even charge and an even current on both, the potentials of the wire follow from Coulomb's law, and those of the path
//! from the grid's own. Far parts give the same to both. What the near ones leave is made up by the edges that leave each node,
//! which are in series with its capacitance, and by the faces that hang on each edge, which are in series with its inductance. That
//! puts right the radius, the zigzag, bends and the place of a free end, and nothing in it is fitted.

use std::f64::consts::PI;

use glam::{DVec3, IVec3};

use super::green::LatticeGreen;
use super::track::{Knot, Track};
use crate::grid::Grid;

/// The parts of a wire that count as near, in its longest cells. They fade out from half of that on.
pub(super) const NEAR: f64 = 6.0;
/// The neighbours to each side that a correction is averaged with, since a zigzag's own vary from step to step.
const SMOOTHING: usize = 3;
/// No correction makes an edge or a face smaller than this.
const LEAST_FACTOR: f64 = 0.1;
/// A free end keeps at least this share of its last edge's charge.
const LEAST_SHARE: f64 = 0.1;

/// What multiplies the lengths of the edges that leave each own knot, and the areas of the faces on the edge after it.
pub(super) struct Corrections {
    pub of_nodes: Vec<f64>,
    pub of_edges: Vec<f64>,
}

/// A straight piece of the true wire, by the lengths along it.
type Stretch = [f64; 2];

struct Comparison<'a> {
    grid: &'a Grid,
    track: &'a Track,
    green: LatticeGreen,
}

impl Corrections {
    pub fn new(grid: &Grid, track: &Track) -> Self {
        let mut comparison = Comparison { grid, track, green: LatticeGreen::new(DVec3::ONE) };
        let (own, mut nodes, mut edges) = (track.own.clone(), Vec::new(), Vec::new());
        for knot in own.clone() {
            let cell = grid.cell_at(track.knots[knot].node.as_dvec3());
            if (cell / comparison.green.cell - 1.0).abs().max_element() > 1e-6 {
                comparison.green = LatticeGreen::new(cell);
            }
            nodes.push(comparison.of_node(knot));
            edges.extend((knot + 1 < own.end).then(|| comparison.of_edge(knot)));
        }
        let is_free_end = |n: usize| own.start + n == 0 || own.start + n + 1 == track.knots.len();
        Self { of_nodes: factors(&nodes, is_free_end), of_edges: factors(&edges, |_| false) }
    }
}

/// From the energy that each part lacks, and that which doubling its factor would add. One that `is_alone` is not averaged.
fn factors(parts: &[(f64, f64)], is_alone: impl Fn(usize) -> bool) -> Vec<f64> {
    let factor = |own: usize| {
        let near = (own.saturating_sub(SMOOTHING)..parts.len().min(own + SMOOTHING + 1))
            .filter(|&n| n == own || !(is_alone(own) || is_alone(n)));
        let weighted = near.map(|n| (parts[n], (1 + SMOOTHING - n.abs_diff(own)) as f64));
        let (lack, gain) = weighted.fold((0.0, 0.0), |sum, (part, weight)| {
            (sum.0 + weight * part.0, sum.1 + weight * part.1)
        });
        (1.0 + lack / gain).max(LEAST_FACTOR)
    };
    (0..parts.len()).map(factor).collect()
}

impl Comparison<'_> {
    /// For a charge of 1 on each unit of length.
    fn of_node(&self, own: usize) -> (f64, f64) {
        let (knots, cell) = (&self.track.knots, self.green.cell);
        let charge =
            |knot: usize| self.halves(knot).iter().map(|half| half[1] - half[0]).sum::<f64>();
        let lack = |other: usize| {
            let pairs =
                self.halves(own).into_iter().flat_map(|a| self.halves(other).map(|b| (a, b)));
            pairs.map(|(a, b)| self.coulomb(a, b) * (a[1] - a[0]) * (b[1] - b[0])).sum::<f64>()
                - charge(own)
                    * charge(other)
                    * self.on_grid([own, other].map(|knot| 2 * knots[knot].node))
        };
        let conductances = cell.element_product() / (cell * cell);
        let closed =
            self.steps(own).map(|step| conductances.dot(step.abs().as_dvec3())).sum::<f64>();
        (
            self.near(own, knots.len(), lack),
            charge(own).powi(2) / (2.0 * conductances.element_sum() - closed),
        )
    }

    /// For a current of 1 along the edge after the knot `own`.
    fn of_edge(&self, own: usize) -> (f64, f64) {
        let (knots, cell) = (&self.track.knots, self.green.cell);
        let stretch = |knot: usize| [knots[knot].nearest, knots[knot + 1].nearest];
        let step = |knot: usize| knots[knot + 1].node - knots[knot].node;
        let chord =
            |knot: usize| self.track.at(stretch(knot)[1]).0 - self.track.at(stretch(knot)[0]).0;
        let edge = |knot: usize| {
            self.position(2 * knots[knot + 1].node) - self.position(2 * knots[knot].node)
        };
        let lack = |other: usize| {
            self.coulomb(stretch(own), stretch(other)) * chord(own).dot(chord(other))
                - edge(own).dot(edge(other))
                    * self.on_grid([own, other].map(|knot| knots[knot].node + knots[knot + 1].node))
        };
        // A face in a corner hangs on two edges, and so counts twice.
        let (conductances, across) = (cell * cell / cell.element_product(), 1 - step(own).abs());
        let turns = [own, own + 1]
            .into_iter()
            .flat_map(|knot| self.steps(knot))
            .map(|other| other.abs() * across)
            .filter(|&turn| turn != IVec3::ZERO);
        let faces = turns.fold(2 * across, |faces, turn| faces + across - turn);
        (self.near(own, knots.len() - 1, lack), 1.0 / conductances.dot(faces.as_dvec3()))
    }

    /// The sum of what the parts near `own`, of so many, each `lack`.
    fn near(&self, own: usize, count: usize, lack: impl Fn(usize) -> f64) -> f64 {
        let (knots, reach) = (&self.track.knots, NEAR * self.green.cell.max_element());
        let weighted = (0..count)
            .map(|other| (other, (knots[other].even - knots[own].even).abs() / reach))
            .filter(|it| it.1 < 1.0);
        weighted.map(|(other, way)| (PI * way.max(0.5)).sin().powi(2) * lack(other)).sum()
    }

    /// The steps from a knot to its neighbours.
    fn steps(&self, knot: usize) -> impl Iterator<Item = IVec3> {
        let knots = &self.track.knots;
        [knot.wrapping_sub(1), knot + 1]
            .into_iter()
            .filter_map(move |other| Some(knots.get(other)?.node - knots[knot].node))
    }

    /// The wire that a knot stands for, before and after its own point.
    fn halves(&self, knot: usize) -> [Stretch; 2] {
        // The face at a free end holds the charge of so much more wire as has its area.
        let [start, end] = [(0, -0.5), (1, 0.5)].map(|(side, more)| {
            self.track.extent[side] + more * self.track.at(self.track.extent[side]).1
        });
        let knots = &self.track.knots;
        let border = |other: usize| {
            knots.get(other).map(|other: &Knot| other.even.midpoint(knots[knot].even))
        };
        let least = LEAST_SHARE * self.green.cell.min_element();
        let (low, high) = match (border(knot.wrapping_sub(1)), border(knot + 1)) {
            (Some(low), high) => (low, high.unwrap_or(end.max(low + least))),
            (None, high) => high.map_or((start, end), |high| (start.min(high - least), high)),
        };
        let middle = knots[knot].even.clamp(low.min(high), high.max(low));
        [[low, middle], [middle, high]]
    }

    /// The mean of 1/(4πr) from the axis of one stretch to the surface of another.
    fn coulomb(&self, at: Stretch, source: Stretch) -> f64 {
        const POINTS: [(f64, f64); 4] = [
            (0.069_432, 0.173_927),
            (0.330_009, 0.326_073),
            (0.669_991, 0.326_073),
            (0.930_568, 0.173_927),
        ];
        let [from, to] = source.map(|along| self.track.at(along).0);
        let Some(direction) =
            (to - from).try_normalize().filter(|_| from.distance(to) > 1e-9 * self.green.cell.x)
        else {
            return 0.0;
        };
        let potential = |way: f64| {
            let (point, radius) = self.track.at(at[0] + way * (at[1] - at[0]));
            let distance = (point - from).reject_from_normalized(direction).length().hypot(radius);
            ((to - point).dot(direction) / distance).asinh()
                - ((from - point).dot(direction) / distance).asinh()
        };
        POINTS.iter().map(|&(way, weight)| weight * potential(way)).sum::<f64>()
            / (4.0 * PI * from.distance(to))
    }

    /// The same on the grid, between two half nodes.
    fn on_grid(&self, [a, b]: [IVec3; 2]) -> f64 {
        self.green.at((a - b) / 2, self.position(a).distance(self.position(b)))
    }

    fn position(&self, half_node: IVec3) -> DVec3 {
        self.grid.position(half_node.as_dvec3() / 2.0)
    }
}
