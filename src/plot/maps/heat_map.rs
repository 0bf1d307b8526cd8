//! Draws values on a grid as colours, in panels that share a colour bar.

use std::ops::Range;

use glam::DVec2;
use ndarray::{Array2, s};

use crate::plot::axis::{Axis, BELOW, draw_axes, extent, left_margin};
use crate::plot::canvas::{
    Align, BLACK, Canvas, Color, LARGE, Rectangle, SMALL, Stroke, WHITE, caption_height,
};
use crate::plot::label::Label;

/// The room beside each panel and above one that has a label, and the width of the colour bar, in pixels.
const RIGHT: f64 = 26.0;
const ABOVE: f64 = 24.0;

pub(in crate::plot) const BAR_WIDTH: f64 = 20.0;
const SHADES: usize = 240;
const MISSING: Color = [200; 3];

pub(crate) struct HeatMap {
    pub(in crate::plot) caption: String,
    pub(super) axes: [Axis; 2],
    /// Whether both axes are lengths, and so share a scale.
    is_to_scale: bool,
    pub(in crate::plot) colors: Axis,
    pub(in crate::plot) panels: Vec<Panel>,
    pub(super) size: Option<DVec2>,
    /// Points on the outline of the object, as shares of the two axes.
    pub(super) outline: Vec<DVec2>,
}

pub(in crate::plot) struct Panel {
    pub label: String,
    /// Where the values lie along x and along y: rising, but not always evenly. Neither is empty.
    pub places: [Vec<f64>; 2],
    /// By x and y.
    pub values: Array2<f64>,
}

impl HeatMap {
    /// `names` are those of x, y and the values, written as columns are: `x_m`, `rcs_dbsm`.
    ///
    /// A `range` that is even about zero gets a palette that shows the sign.
    pub(super) fn new(
        caption: String,
        names: [&str; 3],
        range: Range<f64>,
        panels: Vec<Panel>,
    ) -> Self {
        let quantities = names.map(Label::of);
        let axes = [0, 1].map(|axis| {
            let places = panels.iter().flat_map(|panel| panel.places[axis].iter().copied());
            Axis::new(&quantities[axis], extent(places).unwrap_or(0.0..1.0))
        });
        let is_to_scale = quantities[..2].iter().all(|quantity| quantity.unit == "m");
        Self {
            caption,
            axes,
            is_to_scale,
            colors: Axis::new(&quantities[2], range),
            panels,
            size: None,
            outline: Vec::new(),
        }
    }

    fn is_signed(&self) -> bool {
        self.colors.range.start == -self.colors.range.end && !self.colors.is_in_decibels()
    }

    /// The size of each panel, the room around it, and the numbers of panels across and down.
    fn layout(&self) -> [DVec2; 3] {
        let counts =
            DVec2::new(self.panels.len().min(2) as f64, self.panels.len().div_ceil(2) as f64);
        let is_labelled = self.panels.iter().any(|panel| !panel.label.is_empty());
        let above = if is_labelled { ABOVE } else { 0.0 };
        let around = DVec2::new(left_margin(&self.axes[1]) + RIGHT, BELOW + above);
        let margins = |width| DVec2::new(self.bar_room(), caption_height(&self.caption, width));
        let mut size = match self.size {
            Some(size) => ((size - margins(size.x)) / counts - around).max(DVec2::splat(40.0)),
            None if self.panels.len() > 1 => DVec2::new(480.0, 360.0),
            None => DVec2::new(780.0, if self.is_to_scale { 625.0 } else { 500.0 }),
        };
        if self.is_to_scale {
            let spans = DVec2::from(self.axes.each_ref().map(Axis::span));
            size = spans * (size / spans).min_element();
        }
        [size.floor().max(DVec2::splat(2.0)), around, counts]
    }

    pub(in crate::plot) fn bar_room(&self) -> f64 {
        BAR_WIDTH + left_margin(&self.colors)
    }

    pub(in crate::plot) fn palette(&self) -> Vec<Color> {
        let color = |index: usize| {
            let share = index as f64 / (SHADES - 1) as f64;
            match self.is_signed() {
                true => colorous::RED_BLUE.eval_continuous(1.0 - share).into_array(),
                false => colorous::VIRIDIS.eval_continuous(share).into_array(),
            }
        };
        (0..SHADES).map(color).collect()
    }

    /// Row by row from the top. A pixel that covers several values shows the strongest, so that no narrow peak is lost.
    fn pixels(&self, panel: &Panel, size: DVec2) -> Vec<Color> {
        let [columns, rows] =
            [0, 1].map(|axis| covered(&panel.places[axis], &self.axes[axis], size[axis] as u32));
        let (is_signed, palette) = (self.is_signed(), self.palette());
        let strength = |value: &f64| if is_signed { value.abs() } else { *value };
        let pixel = |xs: &Range<usize>, ys: &Range<usize>| {
            let values = panel.values.slice(s![xs.clone(), ys.clone()]);
            let known = values.iter().filter(|value| !value.is_nan());
            let strongest = known.max_by(|a, b| strength(a).total_cmp(&strength(b)));
            strongest.map_or(MISSING, |&value| {
                palette[(self.colors.share(value) * (SHADES - 1) as f64).round() as usize]
            })
        };
        rows.iter().rev().flat_map(|ys| columns.iter().map(|xs| pixel(xs, ys))).collect()
    }

    pub fn draw(&self) -> Canvas {
        let [size, around, counts] = self.layout();
        let (all, bar_height) = ((size + around) * counts, size.y.max(160.0));
        let width = self.size.map_or(560.0, |size| size.x).max(all.x + self.bar_room());
        let first = DVec2::new(
            ((width - all.x - self.bar_room()) / 2.0).floor() + around.x - RIGHT,
            caption_height(&self.caption, width) + around.y - BELOW,
        );
        let height = first.y + (all.y - around.y + BELOW).max(bar_height + 12.0);
        let mut canvas =
            Canvas::new(DVec2::new(width, self.size.map_or(height, |size| size.y.max(height))));
        canvas.caption(&self.caption);
        for (index, panel) in self.panels.iter().enumerate() {
            let place = DVec2::new((index % 2) as f64, (index / 2) as f64);
            let area = Rectangle { corner: first + (size + around) * place, size };
            canvas.image(area, size.x as usize, &self.pixels(panel, size));
            let pens = [(WHITE, 3.0), (BLACK, 1.3)];
            for (color, width) in pens.into_iter().filter(|_| !self.outline.is_empty()) {
                let dots = self.outline.iter().map(|share| area.at(share.x, share.y));
                canvas.lines(dots.map(|dot| [dot, dot + 0.01]), Stroke::solid(color, width));
            }
            draw_axes(&mut canvas, area, self.axes.each_ref(), false);
            canvas.text(&panel.label, area.at(0.5, 1.0) - 13.0 * DVec2::Y, SMALL, Align::Middle);
        }
        let corner = first + (all.x - around.x + RIGHT) * DVec2::X;
        self.draw_bar(&mut canvas, Rectangle { corner, size: DVec2::new(BAR_WIDTH, bar_height) });
        canvas
    }

    pub(in crate::plot) fn draw_bar(&self, canvas: &mut Canvas, area: Rectangle) {
        let pixels: Vec<_> = self.palette().into_iter().rev().flat_map(|it| [it; 2]).collect();
        canvas.image(area, 2, &pixels);
        canvas.outline(area);
        for (share, text) in self.colors.ticks(((area.size.y / 30.0) as usize).min(7)) {
            let at = area.at(1.0, share);
            canvas.line([at, at + 5.0 * DVec2::X], Stroke::solid(BLACK, 1.0));
            canvas.text(&text, at + 8.0 * DVec2::X, SMALL, Align::Start);
        }
        let beside = area.at(1.0, 0.5) + (left_margin(&self.colors) - 18.0) * DVec2::X;
        canvas.text(self.colors.heading(), beside, LARGE, Align::Upright);
    }
}

/// For each pixel along an axis, the `places` within it, or else the nearest; none beyond the ends.
fn covered(places: &[f64], axis: &Axis, pixels: u32) -> Vec<Range<usize>> {
    let size = axis.span() / f64::from(pixels);
    let cover = |pixel: u32| {
        let middle = axis.range.start + (f64::from(pixel) + 0.5) * size;
        let [low, high] =
            [-0.501, 0.501].map(|to| places.partition_point(|&at| at < middle + to * size));
        if low < high || low == 0 || low == places.len() {
            return low..high;
        }
        if middle - places[low - 1] < places[low] - middle { low - 1..low } else { low..low + 1 }
    };
    (0..pixels).map(cover).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_peak_shows_at_its_place_and_lengths_share_a_scale() {
        let places = [2000, 1000].map(|count| (0..=count).map(f64::from).collect());
        let mut values = Array2::zeros((2001, 1001));
        values[[1501, 901]] = 1.0;
        let panel = Panel { label: String::new(), places, values };
        let map = HeatMap::new(String::new(), ["x_m", "y_m", "value"], 0.0..1.0, vec![panel]);
        let size = map.layout()[0];
        let (width, height) = (size.x as usize, size.y as usize);
        assert_eq!(width, 2 * height);
        let pixels = map.pixels(&map.panels[0], size);
        let peak = pixels.iter().position(|&color| color == map.palette()[SHADES - 1]).unwrap();
        assert_eq!((peak % width, peak / width), (width * 1501 / 2000, height * 99 / 1000));
    }
}
