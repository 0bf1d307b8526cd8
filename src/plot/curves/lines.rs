//! Draws a figure's curves on straight axes.

use glam::DVec2;

use super::figure::Figure;
use super::legend::Legend;
use crate::plot::axis::{BELOW, draw_axes, left_margin};
use crate::plot::canvas::{Canvas, Rectangle, caption_height};

const SIZE: DVec2 = DVec2::new(1000.0, 620.0);
const RIGHT: f64 = 26.0;
/// The picture grows if a long legend would leave the axes less than this share of its height.
const LEAST_SHARE: f64 = 0.4;

impl Figure {
    pub fn draw(&self) -> Canvas {
        let size = self.size.unwrap_or(SIZE);
        let legend = Legend::new(&self.curves, size.x);
        let size = size.max(DVec2::new(legend.width().min(2.0 * SIZE.x), 0.0));
        let corner = DVec2::new(left_margin(&self.y), caption_height(&self.caption, size.x));
        let around = corner + DVec2::new(RIGHT, BELOW + legend.height());
        let area = Rectangle { corner, size: (size - around).max(LEAST_SHARE * size) };
        let mut canvas = Canvas::new(area.size + around);
        canvas.caption(&self.caption);
        draw_axes(&mut canvas, area, [&self.x, &self.y], true);
        // Points beyond the y axis rest on its ends.
        let place = |&(x, y): &(f64, f64)| area.at(self.x.share(x), self.y.share(y));
        let placed = |points: &[(f64, f64)]| points.iter().map(place).collect::<Vec<_>>();
        self.curves
            .iter()
            .for_each(|curve| curve.style.draw_band(&mut canvas, placed(&curve.band)));
        for curve in &self.curves {
            let points = placed(&curve.points);
            curve.style.draw(&mut canvas, &points, &points);
        }
        legend.draw(&mut canvas);
        canvas
    }
}
