//! An axis: its title, its range and its ticks.

use std::ops::{Range, RangeInclusive};

use glam::DVec2;

use super::canvas::{Align, BLACK, Canvas, LARGE, LIGHT, Rectangle, SMALL, Stroke, text_width};
use super::label::Label;

/// How far a decibel axis reaches below its peak, so that a null does not flatten the rest.
const DECIBEL_RANGE: f64 = 100.0;

pub(crate) struct Axis {
    pub title: String,
    /// The size, in SI units, of the unit in the title.
    pub unit: f64,
    /// In SI units.
    pub range: Range<f64>,
    /// What the user has written in place of the title.
    pub label: Option<String>,
}

impl Axis {
    pub fn new(quantity: &Label, Range { start, end }: Range<f64>) -> Self {
        let largest = start.abs().max(end.abs());
        let (title, unit) = quantity.axis(largest);
        let flat = end - start <= 1e-9 * largest;
        let room = if flat { 0.1 * largest.max(unit) } else { 0.0 };
        Self { title, unit, range: start - room..end + room, label: None }
    }

    pub fn exactly(quantity: &Label, range: &RangeInclusive<f64>) -> Self {
        Self::new(quantity, *range.start()..*range.end())
    }

    /// A y axis, with room above and below.
    pub fn of_values(quantity: &Label, Range { mut start, end }: Range<f64>) -> Self {
        let mut room = 0.05 * (end - start);
        if quantity.unit.starts_with("dB") {
            start = start.max(end - DECIBEL_RANGE);
            // At least a decibel in all, so that a ripple of rounding does not look like a pattern.
            room = (0.05 * (end - start)).max(0.5);
        }
        Self::new(quantity, start - room..end + room)
    }

    pub fn labelled(self, label: Option<&str>) -> Self {
        Self { label: label.map(Into::into), ..self }
    }

    /// What is written along it.
    pub fn heading(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.title)
    }

    pub fn is_in_degrees(&self) -> bool {
        self.title.ends_with("(°)")
    }

    pub fn is_in_decibels(&self) -> bool {
        ["(dB)", "(dBsm)", "(dBi)"].iter().any(|unit| self.title.ends_with(unit))
    }

    pub fn span(&self) -> f64 {
        self.range.end - self.range.start
    }

    /// The range in the unit of the title.
    pub fn shown(&self) -> Range<f64> {
        self.range.start / self.unit..self.range.end / self.unit
    }

    /// How far along the axis a value in SI units lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.range.start) / self.span()).clamp(0.0, 1.0)
    }

    /// About `most` round values or fewer, but enough to read a scale from: each as its share of the axis and its text.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let mut tries = (most..most + 8).map(|most| self.ticks_up_to(most));
        tries.find(|ticks| ticks.len() > 2).unwrap_or_else(|| self.ticks_up_to(most))
    }

    fn ticks_up_to(&self, most: usize) -> Vec<(f64, String)> {
        let Range { start, end } = self.shown();
        let least = (end - start) / most.max(2) as f64;
        let decade = 10f64.powf(least.log10().floor());
        let angles =
            [15.0, 30.0, 45.0, 90.0].into_iter().filter(|_| self.is_in_degrees() && least > 10.0);
        let mut steps = angles.chain([1.0, 2.0, 5.0].map(|digit| digit * decade));
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);
        let first = (start / step - 1e-9).ceil();
        let values = (0..=most.max(2)).map(|n| (first + n as f64) * step);
        let values = values.filter(|&value| value <= end + 1e-9 * step);
        values.map(|value| (self.share(value * self.unit), self.tick(value))).collect()
    }

    /// Writes a value in the unit of the title, without the noise in its last digits.
    pub fn tick(&self, value: f64) -> String {
        let Range { start, end } = self.shown();
        let value = if value.abs() < 1e-9 * (end - start) { 0.0 } else { value };
        let value: f64 = format!("{value:.10e}").parse().unwrap_or(value);
        let plain = value == 0.0 || (1e-3..1e6).contains(&start.abs().max(end.abs()));
        if plain { format!("{value}") } else { format!("{value:e}") }.replace('-', "−")
    }
}

/// The room that [`draw_axes`] needs beneath an area.
pub(super) const BELOW: f64 = 54.0;

/// The room that it needs on the left.
pub(super) fn left_margin(y: &Axis) -> f64 {
    let ticks = [4, 7, 12].into_iter().flat_map(|most| y.ticks(most));
    (44.0 + ticks.map(|tick| text_width(&tick.1, SMALL)).fold(0.0, f64::max)).round()
}

/// Draws the outline of `area` with its ticks and titles, and perhaps lines across it.
pub(super) fn draw_axes(canvas: &mut Canvas, area: Rectangle, [x, y]: [&Axis; 2], has_grid: bool) {
    let (tick, grid) = (Stroke::solid(BLACK, 1.0), Stroke::solid(LIGHT, 1.0));
    let longest = x.ticks(10).iter().map(|tick| text_width(&tick.1, SMALL)).fold(0.0, f64::max);
    let across = x.ticks(((area.size.x / (longest + 24.0).max(56.0)) as usize).min(12));
    let upwards = y.ticks(((area.size.y / 40.0) as usize).min(12));
    if has_grid {
        canvas.lines(across.iter().map(|tick| [area.at(tick.0, 0.0), area.at(tick.0, 1.0)]), grid);
        canvas.lines(upwards.iter().map(|tick| [area.at(0.0, tick.0), area.at(1.0, tick.0)]), grid);
    }
    canvas.outline(area);
    for (share, text) in across {
        let at = area.at(share, 0.0);
        canvas.line([at, at + 5.0 * DVec2::Y], tick);
        canvas.text(&text, at + 16.0 * DVec2::Y, SMALL, Align::Middle);
    }
    for (share, text) in upwards {
        let at = area.at(0.0, share);
        canvas.line([at, at - 5.0 * DVec2::X], tick);
        canvas.text(&text, at - 8.0 * DVec2::X, SMALL, Align::End);
    }
    canvas.text(x.heading(), area.at(0.5, 0.0) + 39.0 * DVec2::Y, LARGE, Align::Middle);
    let beside = area.at(0.0, 0.5) - (left_margin(y) - 18.0) * DVec2::X;
    canvas.text(y.heading(), beside, LARGE, Align::Upright);
}

/// From the least to the greatest of those `values` that are finite.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<Range<f64>> {
    let ranges = values.filter(|value| value.is_finite()).map(|value| value..value);
    ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}
