//! Draws reflections on a Smith chart.

use glam::DVec2;
use num_complex::Complex64;

use super::figure::{Figure, nothing};
use super::legend::Legend;
use crate::plot::canvas::{Align, BLACK, Canvas, LIGHT, SMALL, Stroke, caption_height};
use crate::plot::choices::Choices;
use crate::support::error::Result;
use crate::support::units::{short, si};
use crate::table::{Table, s_name};

/// In pixels: the picture, and the room around the circle.
const SIZE: DVec2 = DVec2::new(800.0, 800.0);
const MARGIN: f64 = 44.0;
/// The circles of constant resistance and of constant reactance, over the reference impedance.
const LINES: [f64; 5] = [0.2, 0.5, 1.0, 2.0, 5.0];

/// A Smith chart. The columns of `y`, or else the reflection of every port, are levels in dB, each with its phase beside it.
pub(crate) fn draw(tables: &[(String, Table)], choices: &Choices) -> Result<Canvas> {
    let (_, first) = tables.first().ok_or_else(nothing)?;
    let reflections = (0..9).map(|port| format!("{}_db", s_name([port; 2], 9)));
    let present = reflections.filter(|name| first.has(name));
    let levels: Vec<String> = choices.y.clone().unwrap_or_else(|| present.collect());
    if levels.is_empty() {
        let hint = "plot impedance() or s_parameters(), or name a level in dB with `y`";
        return Err(first.lacking("reflection for a Smith chart").hint(hint));
    }
    let phases =
        levels.iter().map(|name| format!("{}_phase_deg", name.trim_end_matches("_db"))).collect();
    let common = Choices {
        x: Some("frequency_hz".into()),
        x_range: choices.x_range.clone(),
        page: choices.page.clone(),
        ..Choices::default()
    };
    let figure = |y: Vec<String>| Figure::of(tables, &Choices { y: Some(y), ..common.clone() });
    let (figure, phases) = (figure(levels)?, figure(phases)?);

    let size = figure.size.unwrap_or(SIZE);
    let legend = Legend::new(&figure.curves, size.x);
    let top = caption_height(&figure.caption, size.x) - 12.0;
    let height = (size.y - top - legend.height()).max(3.0 * MARGIN);
    let mut canvas = Canvas::new(DVec2::new(size.x, top + height + legend.height()));
    let place = |s: Complex64| {
        DVec2::new(size.x / 2.0, top + height / 2.0)
            + (size.x.min(height) / 2.0 - MARGIN) * DVec2::new(s.re, -s.im)
    };
    canvas.caption(&figure.caption);
    draw_chart(&mut canvas, place);
    for (curve, phases) in figure.curves.iter().zip(&phases.curves) {
        let at = |(level, phase): (&(f64, f64), &(f64, f64))| {
            place(Complex64::from_polar(10f64.powf(level.1 / 20.0), phase.1.to_radians()))
        };
        let points: Vec<DVec2> = curve.points.iter().zip(&phases.points).map(at).collect();
        curve.style.draw(&mut canvas, &points, &points);
        let ends = points.iter().zip(&curve.points).step_by(points.len().saturating_sub(1).max(1));
        for (&point, &(frequency, _)) in ends.filter(|_| figure.curves.len() <= 2) {
            let (offset, align) =
                if point.x > size.x / 2.0 { (-8.0, Align::End) } else { (8.0, Align::Start) };
            canvas.line([point, point + 0.01], Stroke::solid(BLACK, 6.0));
            canvas.label(&si(frequency, "Hz"), point + DVec2::new(offset, -10.0), align, BLACK);
        }
    }
    legend.draw(&mut canvas);
    Ok(canvas)
}

fn draw_chart(canvas: &mut Canvas, place: impl Fn(Complex64) -> DVec2) {
    let reflection =
        |resistance: f64, reactance: f64| 1.0 - 2.0 / Complex64::new(resistance + 1.0, reactance);
    let stretched = |from: i32| (from..=180).map(|n| (f64::from(n) * 0.499_99).to_radians().tan());
    let faint = Stroke::solid(LIGHT, 1.0);
    let circle =
        |r: f64| Vec::from_iter(stretched(-180).map(|x| place(reflection(r, (r + 1.0) * x))));
    for x in LINES.into_iter().flat_map(|x| [x, -x]).chain([0.0]) {
        canvas.line(stretched(0).map(|r| place(reflection(r * x.abs().max(1.0), x))), faint);
        let sign = if x < 0.0 { "−" } else { "" };
        let text = if x == 0.0 { "0".into() } else { format!("{sign}j{}", short(x.abs())) };
        canvas.text(&text, place(1.07 * reflection(0.0, x)), SMALL, Align::Middle);
    }
    for r in LINES {
        canvas.line(circle(r), faint);
        let at = place(reflection(r, 0.0)) + DVec2::new(3.0, 11.0);
        canvas.label(&short(r), at, Align::Start, BLACK);
    }
    canvas.line(circle(0.0), Stroke::solid(BLACK, 1.0));
}
