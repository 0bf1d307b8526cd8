//! Fill fractions: what fills the cell-sized cube around each component that lies near an interface.
//!
//! A bundle of fine lines is cast along each axis. A line measures lengths exactly, so a layer
//! counts with its true thickness however thin it is, and the number of lines of each bundle that
//! cross an interface gives its area as seen along that axis, and so its normal.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use glam::DVec3;
use ndarray::Array3;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::discretize::grid::{Block, Component, TOLERANCE};
use crate::discretize::scan::{MaterialId, Scanner, Segment, VACUUM};
use crate::material::Field;

/// Lines per cell, along each of the two axes across a bundle.
const LINES: usize = 4;
/// An interface within this many cells of metal is that of a coating.
const COATING: f64 = 2.0;
/// Lengths below this, in cells, are rounding errors.
const ROUNDING: f64 = 1e-10;

/// Materials, each with its share of some whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shares(pub SmallVec<[(MaterialId, f64); 3]>);

impl Shares {
    pub fn add(&mut self, material: MaterialId, amount: f64) {
        match self.0.iter_mut().find(|share| share.0 == material) {
            Some(share) => share.1 += amount,
            None => self.0.push((material, amount)),
        }
    }

    pub fn largest(&self) -> MaterialId {
        self.0.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(VACUUM, |share| share.0)
    }

    /// The same proportions with a sum of 1. If there is nothing at all, it is vacuum.
    pub fn normalized(mut self) -> Self {
        self.0.retain(|share| share.1 > 0.0);
        if self.0.is_empty() {
            self.add(VACUUM, 1.0);
        }
        let total: f64 = self.0.iter().map(|share| share.1).sum();
        self.0.iter_mut().for_each(|share| share.1 /= total);
        self
    }
}

/// What a cube holds, metal left aside.
pub(crate) struct CubeContents {
    pub shares: Shares,
    /// The squares of the components of the interface's normal.
    pub normal_squared: DVec3,
    /// The sine of the interface's angle to the nearest grid plane.
    pub tilt: f64,
    /// Whether the interface is that of a coating on metal.
    pub is_on_metal: bool,
    /// The thinnest layer that the interface bounds, and its thickness in cells.
    pub thinnest: (MaterialId, f64),
}

pub(crate) struct FillFractions {
    block: Block,
    /// By axis, then by the fine index along the next axis.
    bundles: [Vec<Fan>; 3],
    /// For each cell of the block, one bit per component whose cube an interface passes through.
    marks: Array3<AtomicU8>,
}

/// Parallel lines in one plane.
struct Fan {
    starts: Vec<u32>,
    segments: Vec<Segment>,
}

impl FillFractions {
    pub fn new(scanner: &Scanner, block: &Block) -> Self {
        let marks = Array3::default(block.shape());
        let mut fractions = Self { block: block.clone(), bundles: Default::default(), marks };
        fractions.bundles = [0, 1, 2].map(|axis| {
            let fans = 0..LINES * block.shape()[(axis + 1) % 3];
            fans.into_par_iter().map(|u| fractions.cast_fan(scanner, axis, u)).collect()
        });
        fractions
    }

    /// Whether an interface between two materials passes through the cube of this component.
    pub fn is_mixed(&self, component: Component, index: [usize; 3]) -> bool {
        let first = self.block.first();
        self.marks[[0, 1, 2].map(|a| index[a] - first[a])].load(Relaxed) & (1 << component.number())
            != 0
    }

    pub fn contents(
        &self,
        scanner: &Scanner,
        component: Component,
        index: [usize; 3],
    ) -> CubeContents {
        let low = component.place(index) - 0.5;
        let tallies = [0, 1, 2].map(|axis| {
            let mut tally = Tally::default();
            self.lines(low, axis)
                .for_each(|line| tally.follow(scanner, line, (low[axis], low[axis] + 1.0)));
            tally
        });
        let areas = DVec3::from(tallies.each_ref().map(|tally| tally.interfaces as f64));
        // The lines that meet the interface most squarely measure it best.
        let weights = if areas == DVec3::ZERO { DVec3::ONE } else { areas * areas };
        let mut shares = Shares::default();
        for (axis, tally) in tallies.iter().enumerate() {
            tally
                .shares
                .0
                .iter()
                .for_each(|&(material, length)| shares.add(material, length * weights[axis]));
        }
        let normal = (areas * scanner.grid.cell.recip()).normalize_or_zero();
        let squarest = &tallies[areas.max_position()];
        let (material, length) = squarest.thinnest.unwrap_or((VACUUM, f64::INFINITY));
        let thinnest = (material, length * areas.normalize_or(DVec3::X).max_element());
        let is_upright = areas.max_element() > LINES as f64 && tallies.iter().all(|s| !s.slopes);
        let tilt =
            if is_upright { 0.0 } else { (1.0 - normal.max_element().powi(2)).max(0.0).sqrt() };
        CubeContents {
            shares: shares.normalized(),
            normal_squared: normal * normal,
            tilt,
            thinnest,
            is_on_metal: 2 * squarest.on_metal > squarest.interfaces,
        }
    }

    /// The lines along `axis` that pass through the cube whose lowest corner is at `low`.
    fn lines(&self, low: DVec3, axis: usize) -> impl Iterator<Item = &[Segment]> {
        let [fans, lines] = [1, 2].map(|turn| {
            let across = (axis + turn) % 3;
            let start = ((low[across] - self.block.0[across].start as f64) * LINES as f64) as usize;
            start..start + LINES
        });
        self.bundles[axis][fans].iter().flat_map(move |fan| {
            lines.clone().map(|v| &fan.segments[fan.starts[v] as usize..fan.starts[v + 1] as usize])
        })
    }

    fn cast_fan(&self, scanner: &Scanner, axis: usize, u: usize) -> Fan {
        let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
        let mut fan = Fan { starts: vec![0], segments: Vec::new() };
        for v in 0..LINES * self.block.shape()[c] {
            // The tiny shifts keep the lines off the edges of meshes that are as regular as the grid.
            let mut place = DVec3::ZERO;
            place[b] = self.block.0[b].start as f64 + (u as f64 + 0.500_001_3) / LINES as f64;
            place[c] = self.block.0[c].start as f64 + (v as f64 + 0.500_002_9) / LINES as f64;
            let segments = scanner.scan(place, DVec3::AXES[axis]);
            for segment in segments.iter().filter(|segment| !scanner.is_metal(segment.material)) {
                scanner.touch(segment.body);
                for end in [segment.from, segment.to] {
                    place[axis] = end;
                    self.mark(place);
                }
            }
            fan.segments.extend(segments);
            fan.starts.push(fan.segments.len() as u32);
        }
        fan.segments.shrink_to_fit();
        fan
    }

    /// Marks the six components whose cubes hold `place`.
    fn mark(&self, place: DVec3) {
        let from_first = place - DVec3::from(self.block.first().map(|n| n as f64));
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

/// What lies in the open piece of an edge or a face that metal cuts, and whether the field meets
/// those materials in series (1) or in parallel (0).
///
/// Beside metal, E is normal to it and H tangential, and a coating follows it. So E meets in series
/// what lies along its edge, and H in parallel what lies across its face.
pub(crate) fn beside_metal(
    scanner: &Scanner,
    component: Component,
    outline: &[DVec3],
) -> (Shares, f64) {
    /// The lines run this far to either side, in cells, to share out an interface that they lie in.
    const ASIDE: f64 = 0.0137;
    let mut tally = Tally::default();
    let mut follow = |from: DVec3, to: DVec3| {
        let length = from.distance(to);
        if length > ROUNDING {
            tally.follow(scanner, &scanner.scan(from, (to - from) / length), (0.0, length));
        }
    };
    let [a, b, c] = [0, 1, 2].map(|turn| DVec3::AXES[(component.axis + turn) % 3]);
    if let [from, to] = *outline {
        [b + 0.9 * c, 0.9 * b - c]
            .into_iter()
            .flat_map(|aside| [aside, -aside])
            .for_each(|aside| follow(from + ASIDE * aside, to + ASIDE * aside));
    } else {
        for (n, (from, to)) in
            [chords(outline, b, c), chords(outline, c, b)].into_iter().flatten().enumerate()
        {
            let aside = a * if (n + n / LINES).is_multiple_of(2) { ASIDE } else { -ASIDE };
            follow(from + aside, to + aside);
        }
    }
    let is_series = (tally.interfaces > 0) == (component.field == Field::E);
    (tally.shares.normalized(), is_series.into())
}

/// Evenly spaced chords of a polygon, along the unit vector `along`.
fn chords(polygon: &[DVec3], along: DVec3, across: DVec3) -> impl Iterator<Item = (DVec3, DVec3)> {
    let extremes = |values: &mut dyn Iterator<Item = DVec3>, direction: DVec3| {
        values.map(|point| (point, point)).reduce(|(low, high), (point, _)| {
            (
                if point.dot(direction) < low.dot(direction) { point } else { low },
                if point.dot(direction) > high.dot(direction) { point } else { high },
            )
        })
    };
    let reach = extremes(&mut polygon.iter().copied(), across);
    (0..LINES).filter_map(move |n| {
        let level = reach?.0.lerp(reach?.1, (n as f64 + 0.5) / LINES as f64).dot(across);
        let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let mut crossings = sides.filter_map(|(p, q)| {
            let share = (level - p.dot(across)) / (*q - *p).dot(across);
            (0.0..=1.0).contains(&share).then(|| p.lerp(*q, share))
        });
        extremes(&mut crossings, along)
    })
}

/// What some lines pass through, metal left aside.
#[derive(Default)]
struct Tally {
    /// The length of each material.
    pub shares: Shares,
    interfaces: usize,
    /// How many of them have metal just behind.
    on_metal: usize,
    /// Where the last interface was met, and whether any was met elsewhere.
    met_at: Option<f64>,
    slopes: bool,
    /// The shortest whole segment that ends at one of the interfaces.
    thinnest: Option<(MaterialId, f64)>,
}

impl Tally {
    /// Follows `line` from `from` to `to`.
    pub fn follow(&mut self, scanner: &Scanner, line: &[Segment], (from, to): (f64, f64)) {
        let first = line.partition_point(|segment| segment.to <= from);
        let mut reached = first.checked_sub(1).map_or(f64::NEG_INFINITY, |before| line[before].to);
        let mut last: Option<(MaterialId, f64)> = None;
        let mut pass = |material, until: f64| {
            let (length, whole) = (until.min(to) - reached.max(from), (material, until - reached));
            let start = std::mem::replace(&mut reached, until);
            if length > ROUNDING && scanner.is_metal(material) {
                last = None;
            } else if length > ROUNDING {
                self.shares.add(material, length);
                if let Some(before) = last.replace(whole).filter(|before| before.0 != material) {
                    self.interfaces += 1;
                    let around = line[first.saturating_sub(2)..]
                        .iter()
                        .take_while(|segment| segment.from < start + COATING);
                    self.on_metal += usize::from(around.clone().any(|segment| {
                        scanner.is_metal(segment.material) && segment.to > start - COATING
                    }));
                    self.slopes |=
                        self.met_at.replace(start).is_some_and(|at| (at - start).abs() > TOLERANCE);
                    let candidates = self.thinnest.into_iter().chain([before, whole]);
                    self.thinnest = candidates.min_by(|a, b| a.1.total_cmp(&b.1));
                }
            }
        };
        for segment in &line[first..] {
            pass(VACUUM, segment.from);
            if segment.from >= to {
                return;
            }
            pass(segment.material, segment.to);
        }
        pass(VACUUM, f64::INFINITY);
    }
}
