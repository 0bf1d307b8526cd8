//! What the user asks of a plot.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlotKind {
    Line,
    Polar,
    HeatMap,
}

/// What the user asks of a plot. What is left open is chosen to suit the tables.
#[derive(Default)]
pub(crate) struct Choices {
    pub kind: Option<PlotKind>,
    /// The column along x, or around a polar plot.
    pub x: Option<String>,
    /// The columns to draw as curves, or the one along a heat map's y axis.
    pub y: Option<Vec<String>>,
    /// The column that colours a heat map.
    pub color: Option<String>,
    /// The part of the x axis to show, in SI units.
    pub x_range: Option<RangeInclusive<f64>>,
    /// The span of the values: the y axis, the radius or the colours.
    pub range: Option<RangeInclusive<f64>>,
    pub title: Option<String>,
}
