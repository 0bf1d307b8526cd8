//! Draws a figure's curves around a circle.

use std::collections::HashSet;

use glam::DVec2;

use super::curve::Curve;
use super::figure::Figure;
use super::legend::Legend;
use crate::plot::canvas::{Align, BLACK, Canvas, LARGE, LIGHT, SMALL, Stroke, caption_height};
use crate::plot::choices::Choices;
use crate::support::error::{Error, Result};
use crate::table::Table;

/// In pixels: the picture, the room around the circle, and that for the title beneath.
const SIZE: DVec2 = DVec2::new(800.0, 800.0);
const MARGIN: f64 = 44.0;
const TITLE: f64 = 24.0;
/// The picture grows rather than leave the circle and its labels less than this.
const SMALLEST: f64 = 250.0;
/// The most decibels between the rim and the centre, and the least.
const DEEPEST: f64 = 60.0;
const SHALLOWEST: f64 = 10.0;
/// The longest step around the circle that is drawn straight, in degrees.
const STEP: f64 = 2.0;

pub(crate) struct Polar(Figure);

/// Whether the figure is a pattern in dB that goes once round, in fine steps.
pub(crate) fn suits(figure: &Figure) -> bool {
    let goes_round = |Curve { points, .. }: &Curve| {
        let gap = 360.0 - figure.x.span();
        points.len() >= 24 && (-1e-6..=1.01 * 360.0 / points.len() as f64).contains(&gap)
    };
    figure.x.is_in_degrees() && figure.y.is_in_decibels() && figure.curves.iter().any(goes_round)
}

/// Of an antenna's gain over the whole sphere: the planes xz and yz at its best match, with θ running on over the pole.
pub(crate) fn principal_cuts(table: &Table) -> Option<Table> {
    let column = |name| table.numbers(name).ok();
    let (frequencies, gains) = (column("frequency_hz")?, column("realized_gain_dbi")?);
    let (thetas, phis) = (column("theta_deg")?, column("phi_deg")?);
    let best = frequencies[(0..gains.len()).max_by(|&a, &b| gains[a].total_cmp(&gains[b]))?];
    // Each row lies in the plane of some φ under 180°, on one side of the pole or the other.
    let turned = |row: usize| (phis[row] * 1e6).round().rem_euclid(360e6) / 1e6;
    let plane = |row: usize| turned(row) % 180.0;
    let over_pole = |row: usize| if turned(row) < 180.0 { thetas[row] } else { 0.0 - thetas[row] };
    let at_best = || (0..gains.len()).filter(|&row| frequencies[row] == best);
    let whole_planes = || at_best().filter(|&row| turned(row) >= 180.0).map(plane);
    let nearest = |to: f64| whole_planes().min_by(|a, b| (a - to).abs().total_cmp(&(b - to).abs()));
    let planes = [nearest(0.0)?, nearest(90.0)?];
    // One cut alone is no sphere.
    at_best().find(|&row| thetas[row] != thetas[0] && planes[0] != planes[1])?;

    let ports = table.texts("port").unwrap_or_default();
    let mut seen = HashSet::new();
    let is_new = |&row: &usize| {
        seen.insert((ports.get(row), plane(row).to_bits(), over_pole(row).to_bits()))
    };
    let rows = Vec::from_iter(at_best().filter(|&row| planes.contains(&plane(row))).filter(is_new));
    let angles = rows.iter().map(|&row| over_pole(row)).collect();
    let cuts = table.pick(&rows).with_column("theta_deg", angles).ok()?;
    cuts.with_column("phi_deg", rows.iter().map(|&row| plane(row)).collect()).ok()
}

impl Polar {
    pub fn of(mut figure: Figure, choices: &Choices) -> Result<Self> {
        if !figure.x.is_in_degrees() || figure.x.span() > 720.0 {
            let x = &figure.x.title;
            let message = format!("a polar plot needs an angle, within two turns, but x is {x}");
            return Err(Error::new(message).hint("give `x` a column whose name ends in _deg"));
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

    pub fn draw(&self) -> Canvas {
        let (Self(figure), size) = (self, self.0.size.unwrap_or(SIZE));
        let legend = Legend::new(&figure.curves, size.x);
        let size = size.max(DVec2::new(legend.width().clamp(SMALLEST, 2.0 * SIZE.x), 0.0));
        let top = caption_height(&figure.caption, size.x) - 12.0;
        let height = (size.y - top - TITLE - legend.height()).max(SMALLEST);
        let mut canvas = Canvas::new(DVec2::new(size.x, top + height + TITLE + legend.height()));
        let center = DVec2::new(size.x / 2.0, top + height / 2.0);
        let web = Web { figure, center, radius: size.x.min(height) / 2.0 - MARGIN };
        canvas.caption(&figure.caption);
        web.draw(&mut canvas);
        for Curve { band, style, .. } in &figure.curves {
            style.draw_band(&mut canvas, web.path(band));
        }
        let place = |&(angle, value): &(f64, f64)| web.place(angle, figure.y.share(value));
        for Curve { points, style, .. } in &figure.curves {
            style.draw(&mut canvas, &web.path(points), &Vec::from_iter(points.iter().map(place)));
        }
        for (share, text) in web.rings() {
            let at = web.center + DVec2::new(5.0, 10.0 - web.radius * share);
            canvas.label(&text, at, Align::Start, BLACK);
        }
        let title = format!("{} against {}", figure.y.heading(), figure.x.heading());
        canvas.text(&title, DVec2::new(web.center.x, top + height + 6.0), LARGE, Align::Middle);
        legend.draw(&mut canvas);
        canvas
    }
}

/// The rings and spokes.
struct Web<'a> {
    figure: &'a Figure,
    center: DVec2,
    radius: f64,
}

impl Web<'_> {
    /// θ runs clockwise from the top, like the z axis; any other angle anticlockwise from the right.
    fn place(&self, degrees: f64, share: f64) -> DVec2 {
        let degrees = if self.figure.x.title.starts_with('θ') { 90.0 - degrees } else { degrees };
        self.center + self.radius * share * DVec2::from_angle(-degrees.to_radians())
    }

    /// The path through `points`, which bends with the circle between them.
    fn path(&self, points: &[(f64, f64)]) -> Vec<DVec2> {
        let between = points.windows(2).flat_map(|pair| {
            let steps = ((pair[1].0 - pair[0].0).abs() / STEP).ceil().max(1.0);
            (0..steps as usize).map(move |n| {
                let mix = |a: f64, b: f64| a + (b - a) * n as f64 / steps;
                (mix(pair[0].0, pair[1].0), mix(pair[0].1, pair[1].1))
            })
        });
        let all = between.chain(points.last().copied());
        all.map(|(angle, value)| self.place(angle, self.figure.y.share(value))).collect()
    }

    fn rings(&self) -> Vec<(f64, String)> {
        self.figure.y.ticks(((self.radius / 35.0) as usize).min(6))
    }

    fn draw(&self, canvas: &mut Canvas) {
        let ring = |share| (0..=360).map(move |degrees| self.place(degrees.into(), share));
        let first = if self.figure.x.range.start < 0.0 { -150 } else { 0 };
        for degrees in (first..first + 360).step_by(30).map(f64::from) {
            canvas.line([self.center, self.place(degrees, 1.0)], Stroke::solid(LIGHT, 1.0));
            let outside = self.place(degrees, 1.0 + 23.0 / self.radius);
            canvas.text(&format!("{degrees}°").replace('-', "−"), outside, SMALL, Align::Middle);
        }
        canvas.lines(self.rings().iter().map(|tick| ring(tick.0)), Stroke::solid(LIGHT, 1.0));
        canvas.line(ring(1.0), Stroke::solid(BLACK, 1.0));
    }
}
