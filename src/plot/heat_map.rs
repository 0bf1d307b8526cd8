//! Draws values on a grid as colours, in panels that share a colour bar.

use std::ops::Range;

use ndarray::{Array2, s};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, extent};
use super::canvas::{Drawn, Frame, Pen, Picture, Raster};
use super::label::Label;

/// The room around each panel, and for the colour bar, in pixels.
const LEFT: u32 = 84;
const RIGHT: u32 = 24;
const ABOVE: u32 = 30;
const BELOW: u32 = 58;
const CAPTION: u32 = 30;
const BAR: u32 = 120;
/// The palette's last entry, which is for missing values.
const MISSING: u8 = u8::MAX;

pub(super) struct HeatMap {
    caption: String,
    axes: [Axis; 2],
    /// Whether both axes are lengths, and so share a scale.
    is_to_scale: bool,
    colors: Axis,
    panels: Vec<Panel>,
}

pub(super) struct Panel {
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
    pub fn new(caption: String, names: [&str; 3], range: Range<f64>, panels: Vec<Panel>) -> Self {
        let quantities = names.map(Label::of);
        let axes = [0, 1].map(|axis| {
            let places = panels.iter().flat_map(|panel| panel.places[axis].iter().copied());
            Axis::new(&quantities[axis], extent(places).unwrap_or(0.0..1.0))
        });
        let is_to_scale = quantities[..2].iter().all(|quantity| quantity.unit == "m");
        Self { caption, axes, is_to_scale, colors: Axis::new(&quantities[2], range), panels }
    }

    fn is_signed(&self) -> bool {
        self.colors.range.start == -self.colors.range.end && !self.colors.is_in_decibels()
    }

    fn frame(&self, panel: usize) -> Frame {
        let across = self.panels.len().min(2) as u32;
        let (mut width, mut height) = if across == 1 { (780.0, 500.0) } else { (480.0, 360.0) };
        if self.is_to_scale {
            let [x, y] = [0, 1].map(|axis| self.axes[axis].span());
            let scale = f64::min(width / x, 1.25 * height / y);
            (width, height) = (scale * x, scale * y);
        }
        let [width, height] = [width, height].map(|length| (length.round() as u32).max(2));
        let (column, row) = (panel as u32 % across, panel as u32 / across);
        let left = LEFT + column * (LEFT + width + RIGHT);
        Frame { left, top: CAPTION + ABOVE + row * (ABOVE + height + BELOW), width, height }
    }

    fn bar(&self) -> Frame {
        let Frame { left, top, width, height } = self.frame(self.panels.len().min(2) - 1);
        Frame { left: left + width + RIGHT + 6, top, width: 20, height: height.max(200) }
    }

    pub fn palette(&self) -> Vec<[u8; 3]> {
        let color = |index: u8| {
            let share = f64::from(index) / f64::from(MISSING - 1);
            match self.is_signed() {
                true => colorous::RED_BLUE.eval_continuous(1.0 - share).into_array(),
                false => colorous::VIRIDIS.eval_continuous(share).into_array(),
            }
        };
        (0..MISSING).map(color).chain([[200; 3]]).collect()
    }

    /// A pixel that covers several values shows the strongest, so that no narrow peak is lost.
    fn raster(&self, panel: &Panel, frame: Frame) -> Raster {
        let [columns, rows] = [(0, frame.width), (1, frame.height)]
            .map(|(axis, pixels)| covered(&panel.places[axis], &self.axes[axis], pixels));
        let is_signed = self.is_signed();
        let strength = |value: &f64| if is_signed { value.abs() } else { *value };
        let pixel = |xs: &Range<usize>, ys: &Range<usize>| {
            let values = panel.values.slice(s![xs.clone(), ys.clone()]);
            let known = values.iter().filter(|value| !value.is_nan());
            let strongest = known.max_by(|a, b| strength(a).total_cmp(&strength(b)));
            strongest.map_or(MISSING, |&value| shade(self.colors.share(value)))
        };
        let indices = rows.iter().rev().flat_map(|ys| columns.iter().map(|xs| pixel(xs, ys)));
        Raster { frame, palette: self.palette(), indices: indices.collect() }
    }

    fn draw_axes<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        pen: &Pen<B>,
        frame: Frame,
    ) -> Drawn<()> {
        let ([left, top, right, bottom], [x, y]) = (outline(pen, frame)?, &self.axes);
        for (share, text) in x.ticks(frame.width as usize / 60) {
            let at = left + share * (right - left);
            pen.line([(at, bottom), (at, bottom + 6.0)], BLACK)?;
            pen.text(&text, (at, bottom + 17.0), 16, HPos::Center)?;
        }
        for (share, text) in y.ticks(frame.height as usize / 50) {
            let at = bottom + share * (top - bottom);
            pen.line([(left - 6.0, at), (left, at)], BLACK)?;
            pen.text(&text, (left - 9.0, at), 16, HPos::Right)?;
        }
        pen.text(&x.title, ((left + right) / 2.0, bottom + 42.0), 19, HPos::Center)?;
        pen.upright_text(&y.title, (left - 64.0, (top + bottom) / 2.0), 19)
    }
}

impl Picture for HeatMap {
    fn size(&self) -> (u32, u32) {
        let (last, bar) = (self.frame(self.panels.len() - 1), self.bar());
        ((bar.left + BAR).max(560), (last.top + last.height).max(bar.top + bar.height) + BELOW + 6)
    }

    fn rasters(&self) -> Vec<Raster> {
        let frame = self.bar();
        let shades =
            (0..frame.height).rev().map(|y| shade(f64::from(y) / f64::from(frame.height - 1)));
        let indices = shades.flat_map(|shade| vec![shade; frame.width as usize]).collect();
        let panels =
            self.panels.iter().enumerate().map(|(n, panel)| self.raster(panel, self.frame(n)));
        panels.chain([Raster { frame, palette: self.palette(), indices }]).collect()
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: u32,
    ) -> Drawn<()> {
        let pen = Pen { area, zoom };
        pen.caption(&self.caption, self.size().0)?;
        for (index, panel) in self.panels.iter().enumerate() {
            let frame = self.frame(index);
            self.draw_axes(&pen, frame)?;
            let above = (f64::from(frame.left + frame.width / 2), f64::from(frame.top - 13));
            pen.text(&panel.label, above, 16, HPos::Center)?;
        }
        let [_, top, right, bottom] = outline(&pen, self.bar())?;
        for (share, text) in self.colors.ticks(8) {
            let at = bottom + share * (top - bottom);
            pen.line([(right, at), (right + 6.0, at)], BLACK)?;
            pen.text(&text, (right + 9.0, at), 16, HPos::Left)?;
        }
        pen.upright_text(&self.colors.title, (right + 76.0, (top + bottom) / 2.0), 19)
    }
}

fn shade(share: f64) -> u8 {
    (share * f64::from(MISSING - 1)).round() as u8
}

/// Draws a line just outside `frame`, and gives its left, top, right and bottom.
fn outline<B: DrawingBackend<ErrorType: 'static>>(pen: &Pen<B>, frame: Frame) -> Drawn<[f64; 4]> {
    let Frame { left, top, width, height } = frame;
    let sides @ [l, t, r, b] = [left - 1, top - 1, left + width, top + height].map(f64::from);
    pen.line([(l, t), (r, t), (r, b), (l, b), (l, t)], BLACK)?;
    Ok(sides)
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
        let Raster { frame, indices, .. } = &map.rasters()[0];
        assert_eq!(frame.width, 2 * frame.height);
        let peak = indices.iter().position(|&index| index == MISSING - 1).unwrap() as u32;
        assert_eq!(peak % frame.width, frame.width * 1501 / 2000);
        assert_eq!(peak / frame.width, frame.height * 99 / 1000);
    }
}
