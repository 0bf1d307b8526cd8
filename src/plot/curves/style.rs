//! The colour, the dashes and the markers of a curve.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::plot::canvas::{COLORS, Canvas, Stroke};

/// A curve with no more points than this marks each of them.
pub(super) const FEW_POINTS: usize = 20;
/// A longer one that is laid over others has this many markers.
const MARKERS: usize = 12;
const DASHES: [&str; 5] = ["", "8 5", "2 3", "10 4 2 4", "14 6"];
/// The corners of each marker, and its turn in shares of one of them.
const SHAPES: [(usize, f64); 5] = [(16, 0.0), (16, 0.0), (4, 0.5), (3, 0.75), (4, 0.0)];
const BAND_OPACITY: f64 = 0.22;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub color: usize,
    /// 0 is a solid line. Each other has its own dashes and open markers, which show what lies beneath.
    pub layer: usize,
}

impl Style {
    pub fn draw_band(self, canvas: &mut Canvas, outline: Vec<DVec2>) {
        if !outline.is_empty() {
            canvas.fill([outline], COLORS[self.color % COLORS.len()], BAND_OPACITY);
        }
    }

    /// Draws a `path`, and marks some of the `points` on it.
    pub fn draw(self, canvas: &mut Canvas, path: &[DVec2], points: &[DVec2]) {
        let color = COLORS[self.color % COLORS.len()];
        let look = if self.layer == 0 { 0 } else { 1 + (self.layer - 1) % (DASHES.len() - 1) };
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
