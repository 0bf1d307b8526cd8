//! Draws a figure's curves around a circle.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{BAND_OPACITY, COLORS, Drawn, Pen, Picture};
use super::choices::Choices;
use super::figure::{Curve, Figure};
use crate::support::error::{Error, Result};

/// In pixels.
const CENTER: (f64, f64) = (370.0, 385.0);
const RADIUS: f64 = 300.0;
const LEGEND: (f64, f64) = (720.0, 90.0);
/// The most decibels between the rim and the centre, and the least.
const DEEPEST: f64 = 60.0;
const SHALLOWEST: f64 = 10.0;
/// The longest step around the circle that is drawn straight, in degrees.
const STEP: f64 = 2.0;

pub(super) struct Polar(Figure);

/// Whether the figure is a pattern in dB that goes once round, in fine steps.
pub(super) fn suits(figure: &Figure) -> bool {
    let goes_round = |Curve { points, .. }: &Curve| {
        let gap = 360.0 - figure.x.span();
        points.len() >= 24 && (-1e-6..=1.01 * 360.0 / points.len() as f64).contains(&gap)
    };
    figure.x.is_in_degrees() && figure.y.is_in_decibels() && figure.curves.iter().any(goes_round)
}

impl Polar {
    pub(super) fn of(mut figure: Figure, choices: &Choices) -> Result<Self> {
        if !figure.x.is_in_degrees() || figure.x.span() > 720.0 {
            return Err(Error::new(format!(
                "a polar plot needs an angle, within two turns, but x is {}",
                figure.x.title
            ))
            .hint("give `x` a column whose name ends in _deg"));
        }
        if choices.range.is_none() && figure.y.is_in_decibels() {
            let (range, end) = (&figure.y.range, (figure.y.range.end / 5.0).ceil() * 5.0);
            let start = ((range.start / 5.0).floor() * 5.0).clamp(end - DEEPEST, end - SHALLOWEST);
            figure.y.range = start..end;
        } else if choices.range.is_none() {
            figure.y.range.start = figure.y.range.start.min(0.0);
        }
        Ok(Self(figure))
    }

    /// θ runs clockwise from the top, like the z axis; any other angle anticlockwise from the
    /// right.
    fn place(&self, degrees: f64, share: f64) -> (f64, f64) {
        let degrees = if self.0.x.title.starts_with('θ') { 90.0 - degrees } else { degrees };
        let (sin, cos) = degrees.to_radians().sin_cos();
        (CENTER.0 + RADIUS * share * cos, CENTER.1 - RADIUS * share * sin)
    }

    /// The path through `points`, which bends with the circle between them.
    fn path(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let between = points.windows(2).flat_map(|pair| {
            let steps = ((pair[1].0 - pair[0].0).abs() / STEP).ceil().max(1.0);
            (0..steps as usize).map(move |n| {
                let mix = |a: f64, b: f64| a + (b - a) * n as f64 / steps;
                (mix(pair[0].0, pair[1].0), mix(pair[0].1, pair[1].1))
            })
        });
        let all = between.chain(points.last().copied());
        all.map(|(angle, value)| self.place(angle, self.0.y.share(value))).collect()
    }

    fn draw_web<B: DrawingBackend<ErrorType: 'static>>(&self, pen: &Pen<B>) -> Drawn<()> {
        let grey = RGBColor(215, 215, 215);
        let ring = |share| (0..=360).map(move |degrees| self.place(degrees.into(), share));
        let first = if self.0.x.range.start < 0.0 { -150 } else { 0 };
        for degrees in (first..first + 360).step_by(30).map(f64::from) {
            pen.line([CENTER, self.place(degrees, 1.0)], grey)?;
            let text = format!("{degrees}°").replace('-', "−");
            pen.text(&text, self.place(degrees, 1.085), 16, HPos::Center)?;
        }
        self.0.y.ticks(6).iter().try_for_each(|(share, _)| pen.line(ring(*share), grey))?;
        pen.line(ring(1.0), BLACK)
    }
}

impl Picture for Polar {
    fn size(&self) -> (u32, u32) {
        let longest = self.0.curves.iter().map(|curve| curve.label.chars().count()).max();
        (LEGEND.0 as u32 + 50 + 8 * longest.unwrap_or(0).clamp(22, 80) as u32, 740)
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: u32,
    ) -> Drawn<()> {
        let (Self(figure), pen) = (self, Pen { area, zoom });
        pen.caption(&figure.caption, self.size().0)?;
        self.draw_web(&pen)?;
        pen.text(
            &format!("{} against {}", figure.y.title, figure.x.title),
            LEGEND,
            17,
            HPos::Left,
        )?;
        let pixels = |path: &[(f64, f64)]| path.iter().map(|&at| pen.at(at)).collect::<Vec<_>>();
        for (row, (curve, color)) in (1..).zip(figure.curves.iter().zip(COLORS.iter().cycle())) {
            if !curve.band.is_empty() {
                area.draw(&Polygon::new(pixels(&self.path(&curve.band)), color.mix(BAND_OPACITY)))?;
            }
            let (y, style) = (LEGEND.1 + 26.0 * f64::from(row), color.stroke_width(2 * zoom));
            for path in [self.path(&curve.points), vec![(LEGEND.0, y), (LEGEND.0 + 22.0, y)]] {
                match pixels(&path) {
                    path if path.len() == 1 => {
                        area.draw(&Circle::new(path[0], 4 * zoom, color.filled()))?
                    }
                    path if curve.overlaid => {
                        area.draw(&DashedPathElement::new(path, 8 * zoom, 5 * zoom, style))?
                    }
                    path => area.draw(&PathElement::new(path, style))?,
                }
            }
            pen.text(&curve.label, (LEGEND.0 + 30.0, y), 16, HPos::Left)?;
        }
        for (share, text) in figure.y.ticks(6) {
            pen.text(&text, (CENTER.0 + 5.0, CENTER.1 - RADIUS * share + 10.0), 15, HPos::Left)?;
        }
        Ok(())
    }
}
