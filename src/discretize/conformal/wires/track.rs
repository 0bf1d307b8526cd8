//! The path of edges that stands for a wire.

use glam::{DVec3, IVec3};

use crate::geometry::Rod;
use crate::grid::Grid;

/// The node for a free end is sought so many cells short of it, so that it stands for at least that much wire.
const INSET: f64 = 0.25;

/// A node of the path, and the point of the wire that it stands for, by its length along the wire.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub node: IVec3,
    /// As if the zigzag were pulled straight, which shares out the charge evenly.
    pub even: f64,
    /// The nearest point, so that each edge carries the part of the current that runs along it.
    pub nearest: f64,
}

pub(super) struct Track {
    /// Each with the length of wire before it. They go on straight beyond an end that is not free.
    rods: Vec<(f64, Rod)>,
    pub knots: Vec<Knot>,
    /// The knots of the wire itself.
    pub own: std::ops::Range<usize>,
    /// The lengths along the wire at which the first rod starts and the last one ends.
    pub extent: [f64; 2],
}

impl Track {
    /// Along `rods` that run end to end, and so much further `beyond` each end.
    pub fn new(grid: &Grid, rods: &[Rod], beyond: [f64; 2]) -> Self {
        let (first, last) = (rods[0], rods[rods.len() - 1]);
        let before =
            Rod { from: first.from - beyond[0] * first.direction(), to: first.from, ..first };
        let after = Rod { from: last.to, to: last.to + beyond[1] * last.direction(), ..last };
        let mut track = Self { rods: Vec::new(), knots: Vec::new(), own: 0..0, extent: [0.0; 2] };
        if beyond[0] > 0.0 {
            track.follow(grid, before, [false; 2]);
            track.own.start = track.knots.len() - 1;
        }
        for (number, &rod) in rods.iter().enumerate() {
            track.follow(
                grid,
                rod,
                [number == 0 && beyond[0] == 0.0, number + 1 == rods.len() && beyond[1] == 0.0],
            );
        }
        track.own.end = track.knots.len();
        if beyond[1] > 0.0 {
            track.follow(grid, after, [false; 2]);
        }
        track
    }

    /// The point of the wire so far `along` it, and its radius there.
    pub fn at(&self, along: f64) -> (DVec3, f64) {
        let (start, rod) =
            self.rods[self.rods.partition_point(|it| it.0 <= along).saturating_sub(1)];
        (rod.from + (along - start) * rod.direction(), rod.radius)
    }

    /// The node at an end that `is_free` stands for the point that it is nearest to, and any other for the end itself.
    fn follow(&mut self, grid: &Grid, rod: Rod, is_free: [bool; 2]) {
        let inward = |side: usize, end: DVec3| {
            let cell = (grid.cell_at(grid.place(end)) * rod.direction()).length();
            f64::from(is_free[side]) * (INSET * cell).min(rod.length() / 4.0) * rod.direction()
        };
        let start = self.extent[1];
        let nodes = path(grid, rod.from + inward(0, rod.from), rod.to - inward(1, rod.to));
        let projected =
            |node: IVec3| start + (grid.position(node.as_dvec3()) - rod.from).dot(rod.direction());
        let (end, steps) = (start + rod.length(), nodes.len() - 1);
        let [low, high] = [(0, start), (1, end)]
            .map(|(side, own)| if is_free[side] { projected(nodes[side * steps]) } else { own });
        let walked = |node: IVec3| {
            (grid.position(node.as_dvec3()) - grid.position(nodes[0].as_dvec3()))
                .abs()
                .element_sum()
        };
        for (step, &node) in nodes.iter().enumerate() {
            let even = low
                + (high - low) * if steps == 0 { 0.5 } else { walked(node) / walked(nodes[steps]) };
            let knot = Knot {
                node,
                even,
                nearest: if step == 0 || step == steps { even } else { projected(node) },
            };
            match &mut self.knots[..] {
                [.., last] if last.node == node => {
                    *last = Knot {
                        even: last.even.midpoint(even),
                        nearest: last.nearest.midpoint(even),
                        node,
                    }
                }
                _ => self.knots.push(knot),
            }
        }
        self.rods.push((start, rod));
        self.extent[1] = end;
    }
}

pub(super) fn nearest_node(grid: &Grid, position: DVec3) -> IVec3 {
    (grid.place(position) + 1e-6).round().as_ivec3()
}

/// The nodes from the one nearest `from` to the one nearest `to` that stay closest to the line.
pub(super) fn path(grid: &Grid, from: DVec3, to: DVec3) -> Vec<IVec3> {
    let last = nearest_node(grid, to);
    let next = |&node: &IVec3| {
        let steps = IVec3::AXES.map(|axis| node + axis * (last - node).signum());
        let distance =
            |node: &IVec3| (grid.position(node.as_dvec3()) - from).reject_from(to - from).length();
        steps
            .into_iter()
            .filter(|&step| step != node)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    std::iter::successors(Some(nearest_node(grid, from)), next).collect()
}
