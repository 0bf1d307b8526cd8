//! The stretches of a line that lie inside a shape.

use smallvec::SmallVec;

/// Disjoint intervals of a line's parameter, in rising order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spans(SmallVec<[(f64, f64); 4]>);

impl Spans {
    pub fn iter(&self) -> impl Iterator<Item = (f64, f64)> + Clone + '_ {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, t: f64) -> bool {
        self.iter().any(|(from, to)| from <= t && t <= to)
    }

    /// The stretches from `from` to `to` that lie between the spans.
    pub fn gaps(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let first = self.0.partition_point(|span| span.1 <= from);
        let near = self.0[first..].iter().take_while(move |span| span.0 < to);
        let starts = [from].into_iter().chain(near.clone().map(|span| span.1));
        starts.zip(near.map(|span| span.0).chain([to])).filter(|gap| gap.0 < gap.1)
    }

    /// Adds one interval, joining it to those that it touches.
    pub fn insert(&mut self, (mut from, mut to): (f64, f64)) {
        let first = self.0.partition_point(|span| span.1 < from);
        let last = self.0.partition_point(|span| span.0 <= to);
        if first < last {
            from = from.min(self.0[first].0);
            to = to.max(self.0[last - 1].1);
            self.0.drain(first + 1..last);
            self.0[first] = (from, to);
        } else {
            self.0.insert(first, (from, to));
        }
    }

    /// What lies in both. A mere touch, such as rounding leaves between flush faces, does not
    /// count.
    pub fn and(&self, other: &Self) -> Self {
        let mut common = Self::default();
        for (from, to) in self.iter() {
            let sliver = 1e-9 * (to - from) + 1e-14 * from.abs().max(to.abs());
            let first = other.0.partition_point(|span| span.1 < from);
            let overlaps = other.0[first..].iter().take_while(|span| span.0 <= to);
            let clipped = overlaps.map(|span| (span.0.max(from), span.1.min(to)));
            common.0.extend(clipped.filter(|span| span.1 - span.0 > sliver));
        }
        common
    }

    /// What lies in these and not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        let starts = [f64::NEG_INFINITY].into_iter().chain(other.iter().map(|span| span.1));
        let ends = other.iter().map(|span| span.0).chain([f64::INFINITY]);
        self.and(&Self(starts.zip(ends).collect()))
    }
}

impl Extend<(f64, f64)> for Spans {
    fn extend<I: IntoIterator<Item = (f64, f64)>>(&mut self, spans: I) {
        spans.into_iter().for_each(|span| self.insert(span));
    }
}

impl FromIterator<(f64, f64)> for Spans {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(spans: I) -> Self {
        let mut all = Self::default();
        all.extend(spans);
        all
    }
}
