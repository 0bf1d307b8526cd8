//! Lays graded cells along one axis.
//!
//! The size that is wanted at a position grows steadily with the distance from each fine stretch.
//! Some positions are anchors, which get a plane of nodes. Between two of them the cells share the
//! distance in proportion to the size that is wanted, and beyond them they just have that size.

use std::iter::successors;

use crate::geometry::Spans;
use crate::grid::{GridLines, TOLERANCE};

/// The size grows by this share of the distance, so that a cell is e^0.3 times the one before it.
const GROWTH: f64 = 0.3;
/// An anchor is left out if it would squeeze cells below this share of their size, and so shorten the time step.
const TIGHTEST: f64 = 0.75;
/// The steps in which one cell is measured.
const STEPS: f64 = 8.0;

/// Cells of up to `size` from `low` to `high`.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub low: f64,
    pub high: f64,
    pub size: f64,
}

/// The size that is wanted at every position.
pub(crate) struct Grading {
    stretches: Vec<Stretch>,
    largest: f64,
    /// The position about which all is symmetric.
    mirror: Option<f64>,
    /// In rising order.
    anchors: Vec<f64>,
    /// Whether the outer two are the ends of a period.
    is_closed: bool,
}

/// How far the cells must reach.
pub(crate) struct Reach {
    pub object: (f64, f64),
    /// The cells beyond the object, and then those of the absorbing layer.
    pub padding: usize,
    pub layer: usize,
    /// What probes and maps need, and the cells beyond that.
    pub watched: (f64, f64),
    pub watched_padding: usize,
    /// The share of a cell by which the planes are moved back, if there is no anchor.
    pub shift: f64,
}

impl Grading {
    pub fn new(mut wanted: Vec<Stretch>, largest: f64, mirror: Option<f64>) -> Self {
        if let Some(middle) = mirror {
            let flip = |position: f64| 2.0 * middle - position;
            let image = |it: &Stretch| Stretch { low: flip(it.high), high: flip(it.low), ..*it };
            wanted.extend(wanted.iter().map(image).collect::<Vec<_>>());
        }
        wanted.sort_by(|a, b| a.size.total_cmp(&b.size));
        let (mut stretches, mut covered) = (Vec::new(), Spans::default());
        wanted.retain(|it| it.size < largest);
        for stretch @ Stretch { low, high, size } in wanted {
            if !covered.iter().any(|(from, to)| from <= low && high <= to) {
                stretches.push(stretch);
                covered.insert((low - 0.1 * size, high + 0.1 * size));
            }
        }
        Self { stretches, largest, mirror, anchors: Vec::new(), is_closed: false }
    }

    /// The same for just one period, between these ends. A mirror gets a plane of nodes, as they do.
    pub fn closed(self, [low, high]: [f64; 2]) -> Self {
        Self {
            anchors: [low].into_iter().chain(self.mirror).chain([high]).collect(),
            is_closed: true,
            ..self
        }
    }

    pub fn size_at(&self, position: f64) -> f64 {
        let near =
            |it: &Stretch| it.size + GROWTH * (it.low - position).max(position - it.high).max(0.0);
        self.stretches.iter().map(near).fold(self.largest, f64::min)
    }

    /// No more than the number of cells from `low` to `high`, found without laying them.
    pub fn least_count(&self, low: f64, high: f64) -> f64 {
        let counts =
            self.stretches.iter().map(|it| (it.high.min(high) - it.low.max(low)) / it.size);
        counts.fold((high - low) / self.largest, f64::max).ceil()
    }

    /// Puts a plane of nodes at `position` and at its image, if the anchors so far leave room.
    pub fn anchor(&mut self, position: f64) {
        self.squeeze_in(position, TIGHTEST);
    }

    /// The same for the end of a load, which is worth a shorter time step.
    pub fn insist_on(&mut self, position: f64) {
        self.squeeze_in(position, 0.5);
    }

    /// Cells may shrink to this `share` of their size.
    fn squeeze_in(&mut self, position: f64, share: f64) {
        if self.is_closed
            && !(self.anchors[0]..self.anchors[self.anchors.len() - 1]).contains(&position)
        {
            return;
        }
        let mut anchors = self.anchors.clone();
        let near = TOLERANCE * self.size_at(position);
        let new = match self.mirror {
            Some(middle) if (position - middle).abs() < near => [middle; 2],
            Some(middle) => [position, 2.0 * middle - position],
            None => [position; 2],
        };
        for position in new {
            if anchors.iter().all(|other| (other - position).abs() >= near) {
                anchors.insert(anchors.partition_point(|&other| other < position), position);
            }
        }
        let has_room = |pair: &[f64]| {
            let count = self.count(pair[0], pair[1]);
            count >= share * whole(count)
        };
        if anchors.windows(2).filter(|pair| pair.iter().any(|end| new.contains(end))).all(has_room)
        {
            self.anchors = anchors;
        }
    }

    /// Puts `position` in the middle of a cell, if the anchors so far leave room.
    pub fn straddle(&mut self, position: f64) {
        [-0.5, 0.5].into_iter().for_each(|side| self.anchor(self.advance(position, side)));
    }

    /// Whether it has no anchor yet.
    pub fn is_free(&self) -> bool {
        self.anchors.is_empty()
    }

    /// The planes, and the number of cells between the absorbing layers.
    pub fn lines(mut self, reach: &Reach) -> (GridLines, usize) {
        let (low, high) = reach.object;
        if self.anchors.is_empty() {
            let count = self.count(low, high);
            self.anchors.push(self.advance(low, (count - whole(count)) / 2.0 - reach.shift));
        }
        let inner = self.anchored();
        let mut below = self.beyond(inner[0], -1.0, [low, reach.watched.0], reach);
        let above = self.beyond(inner[inner.len() - 1], 1.0, [high, reach.watched.1], reach);
        below.reverse();
        let mut nodes = [below, inner, above].concat();
        let cells = nodes.len() - 1;
        if let Some(middle) = self.mirror.filter(|middle| {
            (nodes[0].midpoint(nodes[cells]) - middle).abs() < 0.1 * self.size_at(low)
        }) {
            nodes = mirrored(&nodes, middle);
        }
        (GridLines::through(nodes), cells - 2 * reach.layer)
    }

    /// The planes of one [closed](Self::closed) period.
    pub fn period(&self) -> Vec<f64> {
        self.mirror.map_or_else(|| self.anchored(), |middle| mirrored(&self.anchored(), middle))
    }

    /// The planes from the first anchor to the last.
    fn anchored(&self) -> Vec<f64> {
        let others = self.anchors.windows(2).flat_map(|pair| self.between(pair[0], pair[1]));
        [self.anchors[0]].into_iter().chain(others).collect()
    }

    /// The planes after one anchor, up to the next.
    fn between(&self, from: f64, to: f64) -> Vec<f64> {
        let count = self.count(from, to);
        let next = |&position: &f64| Some(self.advance(position, count / whole(count)));
        let nodes: Vec<f64> =
            successors(Some(from), next).skip(1).take(whole(count) as usize).collect();
        let stretch = (to - from) / (nodes[nodes.len() - 1] - from);
        nodes.into_iter().map(|node| from + stretch * (node - from)).collect()
    }

    /// The planes from an anchor outwards on this `side`, past the `ends` of the object and of what is watched.
    fn beyond(&self, anchor: f64, side: f64, ends: [f64; 2], reach: &Reach) -> Vec<f64> {
        let outwards = || successors(Some(anchor), |&position| Some(self.advance(position, side)));
        let is_short = |node: f64, end: f64| side * (end - node) > TOLERANCE * self.size_at(node);
        let short_of = |end: f64| outwards().take_while(|&node| is_short(node, end)).count();
        let watched =
            if ends[1].is_finite() { short_of(ends[1]) + reach.watched_padding } else { 0 };
        let mut nodes: Vec<f64> =
            outwards().take(1 + watched.max(short_of(ends[0]) + reach.padding).max(1)).collect();
        let last = nodes[nodes.len() - 1];
        let size = nodes[nodes.len() - 1] - nodes[nodes.len() - 2];
        nodes.extend((1..=reach.layer).map(|n| last + n as f64 * size));
        nodes.split_off(1)
    }

    /// The position that lies so many `cells` on.
    fn advance(&self, position: f64, cells: f64) -> f64 {
        let step = |position: f64, _| {
            position
                + cells / STEPS
                    * self.size_at(position + cells / STEPS / 2.0 * self.size_at(position))
        };
        (0..STEPS as usize).fold(position, step)
    }

    /// How many cells of the size that is wanted lie between two positions.
    fn count(&self, mut from: f64, to: f64) -> f64 {
        let mut count = 0.0;
        while from < to {
            let next = (from + self.size_at(from) / STEPS).max(from.next_up()).min(to);
            count += (next - from) / self.size_at(from.midpoint(next));
            from = next;
        }
        count
    }
}

/// The whole number of cells that hold `count`.
fn whole(count: f64) -> f64 {
    (count - TOLERANCE).ceil()
}

/// The `nodes`, which are nearly symmetric about the `middle`, made exactly so.
fn mirrored(nodes: &[f64], middle: f64) -> Vec<f64> {
    let pairs = nodes.iter().zip(nodes.iter().rev());
    pairs.map(|(node, image)| middle + (node - image) / 2.0).collect()
}
