//! The legend, which stands beneath the axes so that it can cover nothing.

use glam::DVec2;

use super::curve::Curve;
use crate::plot::canvas::{Align, Canvas, SMALL, text_width};

const SAMPLE: f64 = 44.0;
const ROW: f64 = 22.0;
/// Between a sample and its text, and after that.
const GAPS: (f64, f64) = (8.0, 24.0);

pub(super) struct Legend<'a> {
    curves: Vec<&'a Curve>,
    /// The width of each column.
    columns: Vec<f64>,
}

impl<'a> Legend<'a> {
    /// The legend of `curves`, in as few rows as fit this `width`, and then in as few columns.
    pub fn new(curves: &'a [Curve], width: f64) -> Self {
        let curves: Vec<&Curve> = curves.iter().filter(|curve| !curve.label.is_empty()).collect();
        let widest = |column: &[&Curve]| {
            column.iter().map(|curve| text_width(&curve.label, SMALL)).fold(0.0, f64::max)
        };
        let column_width = |column: &[&Curve]| SAMPLE + GAPS.0 + widest(column) + GAPS.1;
        let columns = |rows: usize| curves.chunks(rows).map(column_width).collect::<Vec<_>>();
        let fitting =
            (1..curves.len()).map(columns).find(|columns| columns.iter().sum::<f64>() <= width);
        Self { columns: fitting.unwrap_or_else(|| columns(curves.len().max(1))), curves }
    }

    pub fn width(&self) -> f64 {
        self.columns.iter().sum()
    }

    pub fn height(&self) -> f64 {
        if self.curves.is_empty() { 0.0 } else { ROW * self.rows() as f64 + 8.0 }
    }

    /// Draws the legend at the bottom of the canvas.
    pub fn draw(&self, canvas: &mut Canvas) {
        let mut left = ((canvas.size.x - self.width() + GAPS.1) / 2.0).max(4.0);
        for (column, width) in self.curves.chunks(self.rows().max(1)).zip(&self.columns) {
            for (row, curve) in (0..).zip(column) {
                let start =
                    DVec2::new(left, canvas.size.y - self.height() + ROW * (f64::from(row) + 0.5));
                let middle = start + SAMPLE / 2.0 * DVec2::X;
                let marker = curve.style.is_marked(curve.points.len()).then_some(middle);
                curve.style.draw(canvas, &[start, start + SAMPLE * DVec2::X], marker.as_slice());
                let beside = start + (SAMPLE + GAPS.0) * DVec2::X;
                canvas.text(&curve.label, beside, SMALL, Align::Start);
            }
            left += width;
        }
    }

    fn rows(&self) -> usize {
        self.curves.len().div_ceil(self.columns.len().max(1))
    }
}
