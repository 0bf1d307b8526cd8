//! Fine parallel lines through the whole object.
//!
//! Each line stands for the small square around it. Where a wall runs between two lines, it is found
//! by bisection, and part of one square is given to the other line. So a rim lies where it belongs.

use glam::DVec3;
use rayon::prelude::*;

use crate::discretize::scan::{Scanner, Segment};
use crate::grid::{Block, place_of};

/// Lines per cell, along each of the two axes across a bundle.
pub(super) const LINES: usize = 4;
const BISECTIONS: usize = 6;

/// The number of a line along each of the next two axes.
pub(super) type Across = [usize; 2];

pub(super) struct Bundle {
    axis: usize,
    /// The first node of the block.
    first: DVec3,
    fans: Vec<Fan>,
}

/// Parallel lines in one plane.
struct Fan {
    starts: Vec<u32>,
    segments: Vec<Segment>,
    /// In order: a line, one beside it that holds in part of its square, and in what share of it.
    borrowed: Vec<(usize, Across, f64)>,
}

impl Bundle {
    pub fn new(scanner: &Scanner, block: &Block, axis: usize) -> Self {
        let [fans, lines] = [1, 2].map(|turn| LINES * block.shape()[(axis + turn) % 3]);
        let first = place_of(block.first());
        let mut bundle = Self { axis, first, fans: Vec::new() };
        let cast = |u: usize| {
            let mut fan = Fan { starts: vec![0], segments: Vec::new(), borrowed: Vec::new() };
            for v in 0..lines {
                fan.segments.extend(scanner.scan(bundle.origin([u, v]), DVec3::AXES[axis]));
                fan.starts.push(fan.segments.len() as u32);
            }
            fan.segments.shrink_to_fit();
            fan
        };
        bundle.fans = (0..fans).into_par_iter().map(cast).collect();
        let pairs =
            |u: usize| (1..lines).flat_map(move |v| [[[u - 1, v], [u, v]], [[u, v - 1], [u, v]]]);
        let all_pairs = (1..fans).into_par_iter().flat_map_iter(pairs);
        let mut walls: Vec<_> = all_pairs.filter_map(|pair| bundle.wall(scanner, pair)).collect();
        walls.sort_by_key(|wall| wall.0);
        for ([u, v], other, share) in walls {
            bundle.fans[u].borrowed.push((v, other, share));
        }
        bundle
    }

    /// Where a line starts, in cells. The tiny shifts keep it off the edges of meshes that are as
    /// regular as the grid.
    pub fn origin(&self, [u, v]: Across) -> DVec3 {
        let along = |turn: usize, line: f64| {
            (self.first[(self.axis + turn) % 3] + line / LINES as f64)
                * DVec3::AXES[(self.axis + turn) % 3]
        };
        along(1, u as f64 + 0.500_001_3) + along(2, v as f64 + 0.500_002_9)
    }

    pub fn line(&self, [u, v]: Across) -> &[Segment] {
        let fan = &self.fans[u];
        &fan.segments[fan.starts[v] as usize..fan.starts[v + 1] as usize]
    }

    /// The number of lines along each of the two axes.
    pub fn shape(&self) -> Across {
        [self.fans.len(), self.fans[0].starts.len() - 1]
    }

    /// The lines through the cube whose lowest corner is at `low`, by their two numbers.
    pub fn through(&self, low: DVec3) -> [[Across; LINES]; LINES] {
        let [u, v] =
            [1, 2].map(|turn| ((low - self.first)[(self.axis + turn) % 3] * LINES as f64) as usize);
        std::array::from_fn(|a| std::array::from_fn(|b| [u + a, v + b]))
    }

    /// The lines that hold in the square of this one, each with its share.
    pub fn holding(&self, own @ [u, v]: Across) -> impl Iterator<Item = (&[Segment], f64)> {
        let borrowed = &self.fans[u].borrowed;
        let others = &borrowed[borrowed.partition_point(|other| other.0 < v)..];
        let others = others.iter().take_while(move |other| other.0 == v);
        let lent: f64 = others.clone().map(|other| other.2).sum();
        std::iter::once((self.line(own), (1.0 - lent).max(0.0)))
            .chain(others.map(|&(_, line, share)| (self.line(line), share)))
    }

    /// If a wall lies between two lines: the one whose square it is in, the other, and that one's share.
    fn wall(&self, scanner: &Scanner, [a, b]: [Across; 2]) -> Option<(Across, Across, f64)> {
        let is_like = |x: &[Segment], y: &[Segment]| {
            x.len() == y.len()
                && x.iter().zip(y).all(|(x, y)| {
                    x.material == y.material
                        && (x.from - y.from).abs().max((x.to - y.to).abs()) < 1.0
                })
        };
        if is_like(self.line(a), self.line(b)) {
            return None;
        }
        // The search is from the fuller line, so that it finds the same in a mirror image.
        let fullness = |line: Across| {
            (self.line(line).len(), self.line(line).iter().map(|it| it.to - it.from).sum::<f64>())
        };
        let (a, b) = if fullness(a) < fullness(b) { (b, a) } else { (a, b) };
        let mut way = 0.5;
        for halving in 0..BISECTIONS {
            let between =
                scanner.scan(self.origin(a).lerp(self.origin(b), way), DVec3::AXES[self.axis]);
            way +=
                if is_like(self.line(a), &between) { 0.25 } else { -0.25 } / (1 << halving) as f64;
        }
        let (own, other) = if way < 0.5 { (a, b) } else { (b, a) };
        ((way - 0.5).abs() > 0.01).then_some((own, other, (way - 0.5).abs()))
    }
}
