//! The colour, the dashes and the markers of a curve.

use std::f64::consts::TAU;

use glam::DVec2;

use super::figure::Curve;
use crate::plot::canvas::{COLORS, Canvas, Stroke};

/// A curve with no more points than this marks each of them.
pub(super) const FEW_POINTS: usize = 20;
/// A longer one that is laid over others has this many markers.
const MARKERS: usize = 12;
const DASHES: [&str; 5] = ["", "8 5", "2 3", "10 4 2 4", "14 6"];
/// The corners of each marker, and its turn in shares of one of them.
const SHAPES: [(usize, f64); 5] = [(16, 0.0), (16, 0.0), (4, 0.5), (3, 0.75), (4, 0.0)];
/// A curve hides another if this share of its points lie within this share of the y axis from it.
const HIDING: (f64, f64) = (0.3, 0.005);
const BAND_OPACITY: f64 = 0.22;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    color: usize,
    /// 0 is a solid line. Each other has its own dashes and open markers, which show what lies beneath.
    layer: usize,
}

/// Each of the `kinds` is a curve's table, and what tells it from the others of that table.
///
/// Curves of one kind share a colour, and their tables differ in their layers. Where there is only one kind,
/// colours tell the tables apart, unless they `are_pair`: a fit and its measurement.
pub(super) fn assign(curves: &mut [Curve], kinds: &[(usize, String)], are_pair: bool, span: f64) {
    let is_by_kind = are_pair || kinds.iter().any(|kind| kind.1 != kinds[0].1);
    let mut seen: Vec<&str> = Vec::new();
    for (number, (table, kind)) in kinds.iter().enumerate() {
        seen.extend(Some(kind.as_str()).filter(|kind| !seen.contains(kind)));
        let color =
            seen.iter().position(|other| other == kind).filter(|_| is_by_kind).unwrap_or(number);
        let (earlier, own) = curves.split_at_mut(number);
        let is_taken = |layer: usize| {
            let mut alike = earlier.iter().filter(|other| other.style.layer == layer);
            alike.any(|other| {
                other.style.color % COLORS.len() == color % COLORS.len()
                    || hides(&own[0], other, span)
            })
        };
        own[0].style =
            Style { color, layer: (*table..).find(|&layer| !is_taken(layer)).unwrap_or(0) };
    }
}

fn hides(upper: &Curve, lower: &Curve, span: f64) -> bool {
    let is_on = |&&(x, y): &&(f64, f64)| {
        let nearest = lower.points.get(lower.points.partition_point(|point| point.0 < x));
        nearest.is_some_and(|point| (point.1 - y).abs() < HIDING.1 * span)
    };
    let samples = upper.points.iter().step_by(upper.points.len() / 100 + 1);
    samples.clone().filter(is_on).count() as f64 > HIDING.0 * samples.count() as f64
}

impl Style {
    pub fn draw_band(self, canvas: &mut Canvas, outline: Vec<DVec2>) {
        if !outline.is_empty() {
            canvas.fill([outline], COLORS[self.color % COLORS.len()], BAND_OPACITY);
        }
    }

    /// Draws a `path`, and marks some of the `points` on it.
    pub fn draw(self, canvas: &mut Canvas, path: &[DVec2], points: &[DVec2]) {
        let (color, look) = (
            COLORS[self.color % COLORS.len()],
            if self.layer == 0 { 0 } else { 1 + (self.layer - 1) % (DASHES.len() - 1) },
        );
        canvas.line(path.iter().copied(), Stroke { color, width: 2.0, dashes: DASHES[look] });
        let every = if points.len() <= FEW_POINTS { 1 } else { points.len().div_ceil(MARKERS) };
        // The markers of different layers take turns along the curve.
        let marked = points.iter().skip(every * (2 * self.layer % 5) / 5).step_by(every);
        let ((corners, turn), radius) = (SHAPES[look], [3.5, 5.0, 6.0, 6.5, 6.5][look]);
        let outlines = marked.map(|&point| {
            (0..=corners).map(move |n| {
                point + radius * DVec2::from_angle(TAU * (n as f64 + turn) / corners as f64)
            })
        });
        match look {
            0 if every == 1 => canvas.fill(outlines, color, 1.0),
            0 => {}
            _ => canvas.lines(outlines, Stroke::solid(color, 1.5)),
        }
    }

    /// Whether a curve of so many points has any markers.
    pub fn is_marked(self, points: usize) -> bool {
        self.layer > 0 || points <= FEW_POINTS
    }
}
