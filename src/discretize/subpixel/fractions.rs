//! Fill fractions: what fills the cell-sized cube around each component that lies near an interface.
//!
//! A bundle of fine lines is cast along each axis. A line measures lengths exactly, so a layer counts
//! with its true thickness however thin it is.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec3;
use ndarray::{Array3, Axis};
use rayon::prelude::*;

use super::bundle::{Across, Bundle, LINES};
use super::tally::{Shares, Tally};
use crate::discretize::scan::{MaterialId, Scanner, Segment, VACUUM};
use crate::grid::{Block, Component, Grid, place_of};

/// An interface gives its normal to places within this many cells.
const NORMAL_REACH: f64 = 3.0;

/// What a cube holds, metal left aside.
#[derive(Clone)]
pub(crate) struct CubeContents {
    pub shares: Shares,
    /// By axis: the first moment of each material about the middle of the cube.
    pub moments: [Shares; 3],
    /// The squares of the components of the interface's normal, from its area as seen along each axis.
    pub normal_squared: DVec3,
    /// Whether every interface in it is parallel to a grid plane.
    pub is_upright: bool,
    /// Whether the interface is that of a coating on metal.
    pub is_on_metal: bool,
    /// The thinnest layer that the interface bounds, and its thickness in cells.
    pub thinnest: (MaterialId, f64),
}

impl CubeContents {
    /// Its image, with the axes multiplied by these `signs`.
    pub fn mirrored(&self, signs: DVec3) -> Self {
        let mut image = self.clone();
        for (moments, sign) in image.moments.iter_mut().zip(signs.to_array()) {
            moments.0.iter_mut().for_each(|moment| moment.1 *= sign);
        }
        image
    }
}

pub(crate) struct FillFractions {
    block: Block,
    bundles: [Bundle; 3],
    /// For each cell of the block, one bit per component whose cube an interface passes through.
    marks: Array3<AtomicU8>,
}

impl FillFractions {
    pub fn new(scanner: &Scanner, block: &Block) -> Self {
        let bundles = [0, 1, 2].map(|axis| Bundle::new(scanner, block, axis));
        let fractions =
            Self { block: block.clone(), bundles, marks: Array3::default(block.shape()) };
        for (axis, bundle) in fractions.bundles.iter().enumerate() {
            let [fans, lines] = bundle.shape();
            let all = (0..fans).into_par_iter().flat_map_iter(|u| (0..lines).map(move |v| [u, v]));
            all.for_each(|line| {
                let segments = bundle.holding(line).flat_map(|held| held.0);
                for segment in segments.filter(|segment| !scanner.is_metal(segment.material)) {
                    scanner.touch(segment.body);
                    fractions.mark(bundle.origin(line) + segment.from * DVec3::AXES[axis]);
                    fractions.mark(bundle.origin(line) + segment.to * DVec3::AXES[axis]);
                }
            });
        }
        fractions
    }

    /// The cells in plane `i` in which an interface passes through the cube of `component`.
    pub fn mixed(&self, component: Component, i: usize) -> impl Iterator<Item = [usize; 3]> {
        let [first, js, ks] = self.block.first();
        let marks = self.marks.index_axis(Axis(0), i - first).into_iter().enumerate();
        let marked =
            marks.filter(move |mark| mark.1.load(Relaxed) & (1 << component.number()) != 0);
        let length = self.block.shape()[2];
        marked.map(move |(n, _)| [i, js + n / length, ks + n % length])
    }

    /// The material at `place`, which is the middle of a cube that holds no other.
    pub fn material_at(&self, place: DVec3) -> MaterialId {
        let line = self.bundles[2].line(self.bundles[2].through(place - 0.5)[1][1]);
        let holding = line.iter().find(|segment| (segment.from..segment.to).contains(&place.z));
        holding.map_or(VACUUM, |segment| segment.material)
    }

    /// What the cube around `place` holds.
    pub fn contents(&self, scanner: &Scanner, place: DVec3) -> CubeContents {
        let tallies = [0, 1, 2].map(|axis| self.tally(scanner, axis, place));
        let areas = DVec3::from(tallies.each_ref().map(|tally| tally.interfaces as f64));
        // The lines that meet the interface most squarely measure it best.
        let weights = if areas == DVec3::ZERO { DVec3::ONE } else { areas.powf(4.0) };
        let mut shares = Shares::default();
        for (axis, tally) in tallies.iter().enumerate() {
            for &(material, length) in &tally.shares.0 {
                shares.add(material, length * weights[axis]);
            }
        }
        let normal = (areas * scanner.grid.cell_at(place).recip()).normalize_or_zero();
        let squarest = &tallies[areas.max_position()];
        let (material, length) = squarest.thinnest.unwrap_or((VACUUM, f64::INFINITY));
        let per_line = |(material, moment): (_, f64)| (material, moment / (LINES * LINES) as f64);
        CubeContents {
            shares: shares.normalized(),
            normal_squared: normal * normal,
            is_upright: tallies.iter().all(|tally| !tally.slopes)
                && tallies.iter().any(|tally| tally.interfaces > 1),
            thinnest: (material, length * areas.normalize_or(DVec3::X).max_element()),
            is_on_metal: 2 * squarest.on_metal > squarest.interfaces,
            moments: tallies.map(|it| Shares(it.moments.0.iter().copied().map(per_line).collect())),
        }
    }

    /// The share of the way along `axis` over which the cube around `place` holds any `material`.
    pub fn extent(
        &self,
        scanner: &Scanner,
        place: DVec3,
        axis: usize,
        material: MaterialId,
    ) -> f64 {
        let of_bundle = |own: usize| {
            let (bundle, lines) = (&self.bundles[own], self.bundles[own].through(place - 0.5));
            let length = |line: &[Segment]| {
                let mut tally = Tally::along(&scanner.grid, own, place);
                tally.follow(scanner, line, (place[own] - 0.5, place[own] + 0.5), 1.0);
                tally.shares.of(material)
            };
            let seen = |line: Across| {
                let holding = bundle.holding(line).filter(|held| length(held.0) > 0.0);
                holding.map(|held| held.1).sum::<f64>() / LINES as f64
            };
            let of_row = |n: usize| match (axis + 3 - own) % 3 {
                0 => lines[n].iter().map(|&line| length(bundle.line(line))).fold(0.0, f64::max),
                1 => lines.iter().map(|row| seen(row[n])).sum(),
                _ => lines[n].iter().map(|&line| seen(line)).sum(),
            };
            (0..LINES).map(of_row).fold(0.0, f64::max)
        };
        let exact = of_bundle(axis);
        if exact > 0.0 { exact } else { of_bundle((axis + 1) % 3).max(of_bundle((axis + 2) % 3)) }
    }

    /// The unit normal of the interface near `place`, if that is smooth.
    pub fn normal(&self, grid: &Grid, place: DVec3) -> Option<DVec3> {
        let slopes = (0..3).filter_map(|axis| self.slope(axis, place));
        let normal = slopes.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
        Some((normal / grid.cell_at(place)).normalize())
    }

    /// The normal as the lines along `axis` find it, with 1 along that axis.
    fn slope(&self, axis: usize, place: DVec3) -> Option<DVec3> {
        let (bundle, lines) = (&self.bundles[axis], self.bundles[axis].through(place - 0.5));
        let level = place[axis];
        let middle = [[1, 1], [1, 2], [2, 1], [2, 2]].into_iter();
        let (kind, _) = middle
            .filter_map(|[u, v]| nearest_end(bundle.line(lines[u][v]), level, None))
            .min_by(|a, b| (a.1 - level).abs().total_cmp(&(b.1 - level).abs()))?;
        let mut levels = [[None; LINES]; LINES];
        for (found, &line) in levels.as_flattened_mut().iter_mut().zip(lines.as_flattened()) {
            *found = nearest_end(bundle.line(line), level, Some(kind)).map(|end| end.1);
        }
        let mut normal = DVec3::AXES[axis];
        for turn in [1, 2] {
            let level = |along: usize, across: usize| {
                if turn == 1 { levels[along][across] } else { levels[across][along] }
            };
            let rises = (LINES..LINES * LINES).filter_map(|n| {
                Some(level(n / LINES, n % LINES)? - level(n / LINES - 1, n % LINES)?)
            });
            let (sum, count) = rises.fold((0.0, 0), |(sum, count), rise| (sum + rise, count + 1));
            normal[(axis + turn) % 3] =
                (count >= LINES).then(|| -(LINES as f64) * (sum / count as f64))?;
        }
        Some(normal)
    }

    fn tally(&self, scanner: &Scanner, axis: usize, place: DVec3) -> Tally {
        let (bundle, mut tally) = (&self.bundles[axis], Tally::along(&scanner.grid, axis, place));
        let sides = [1, 2].map(|turn| (axis + turn) % 3);
        let skews = sides.map(|across| scanner.grid.lines[across].skew_at(place[across]));
        let width = |turn: usize, line: usize| {
            if line < LINES / 2 { 1.0 - skews[turn] } else { 1.0 + skews[turn] }
        };
        for (n, &own) in bundle.through(place - 0.5).as_flattened().iter().enumerate() {
            let area = width(0, n / LINES) * width(1, n % LINES);
            bundle.holding(own).for_each(|(line, share)| {
                tally.follow(scanner, line, (place[axis] - 0.5, place[axis] + 0.5), area * share)
            });
        }
        tally
    }

    /// Marks the six components whose cubes hold `place`.
    fn mark(&self, place: DVec3) {
        let from_first = place - place_of(self.block.first());
        for component in Component::all() {
            let index = (from_first - component.offset() + 0.5).to_array().map(|x| x as usize);
            let bit = 1 << component.number();
            let inner = index.iter().all(|&n| n > 0);
            if let Some(mark) =
                self.marks.get(index).filter(|mark| inner && mark.load(Relaxed) & bit == 0)
            {
                mark.fetch_or(bit, Relaxed);
            }
        }
    }
}

/// A kind of end of a segment: its material, and whether it is the upper end.
type End = (MaterialId, bool);

/// The end of a segment of `line` that is nearest to `level`, if one is within reach and of this `kind`.
fn nearest_end(line: &[Segment], level: f64, kind: Option<End>) -> Option<(End, f64)> {
    let (mut nearest, mut reach) = (None, NORMAL_REACH);
    for segment in line {
        for (end, at) in
            [((segment.material, false), segment.from), ((segment.material, true), segment.to)]
        {
            if (at - level).abs() < reach && kind.is_none_or(|kind| kind == end) {
                (nearest, reach) = (Some((end, at)), (at - level).abs());
            }
        }
    }
    nearest
}
