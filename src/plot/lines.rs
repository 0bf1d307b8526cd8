//! Draws a figure's curves on straight axes.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::canvas::{BAND_OPACITY, COLORS, Drawn, FONT, Picture, caption_size};
use super::figure::Figure;

/// A curve with no more points than this shows each of them.
const FEW_POINTS: usize = 20;

impl Picture for Figure {
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: u32,
    ) -> Drawn<()> {
        draw(self, area, zoom)
    }
}

fn draw<B: DrawingBackend<ErrorType: 'static>>(
    figure: &Figure,
    area: &DrawingArea<B, Shift>,
    zoom: u32,
) -> Drawn<()> {
    let mut chart = ChartBuilder::on(area)
        .caption(&figure.caption, (FONT, caption_size(&figure.caption, figure.size().0) * zoom))
        .margin(16 * zoom)
        .margin_right(32 * zoom)
        .x_label_area_size(52 * zoom)
        .y_label_area_size(76 * zoom)
        .build_cartesian_2d(figure.x.shown(), figure.y.shown())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225).stroke_width(zoom))
        .axis_style(BLACK.stroke_width(zoom))
        .set_all_tick_mark_size(5 * zoom)
        .label_style((FONT, 16 * zoom))
        .axis_desc_style((FONT, 19 * zoom))
        .x_label_formatter(&|&x| figure.x.tick(x))
        .y_label_formatter(&|&y| figure.y.tick(y))
        .x_desc(&figure.x.title)
        .y_desc(&figure.y.title)
        .draw()?;

    let colored = figure.curves.iter().zip(COLORS.iter().cycle());
    let banded = colored.filter(|(curve, _)| !curve.band.is_empty());
    chart.draw_series(
        banded.map(|(it, color)| Polygon::new(placed(&it.band, figure), color.mix(BAND_OPACITY))),
    )?;
    for (curve, color) in figure.curves.iter().zip(COLORS.iter().cycle()) {
        let points = placed(&curve.points, figure);
        let pen = color.stroke_width(2 * zoom);
        if points.len() <= FEW_POINTS {
            chart
                .draw_series(points.iter().map(|&at| Circle::new(at, 4 * zoom, color.filled())))?;
        }
        let series = if curve.overlaid {
            chart.draw_series(DashedLineSeries::new(points, 8 * zoom, 5 * zoom, pen))?
        } else {
            chart.draw_series(LineSeries::new(points, pen))?
        };
        let length = 22 * zoom as i32;
        let swatch = move |(x, y)| PathElement::new([(x, y), (x + length, y)], pen);
        series.label(&curve.label).legend(swatch);
    }
    chart
        .configure_series_labels()
        .position(emptiest_corner(figure))
        .margin(10 * zoom)
        .legend_area_size(30 * zoom)
        .label_font((FONT, 16 * zoom))
        .background_style(WHITE.mix(0.85))
        .border_style(RGBColor(180, 180, 180))
        .draw()?;
    Ok(())
}

/// Points in the units of the axes. Any beyond the y axis rest on its ends.
fn placed(points: &[(f64, f64)], Figure { x, y, .. }: &Figure) -> Vec<(f64, f64)> {
    let place = |at: &(f64, f64)| (at.0 / x.unit, at.1.clamp(y.range.start, y.range.end) / y.unit);
    points.iter().map(place).collect()
}

/// The corner where a legend hides the fewest points.
fn emptiest_corner(figure: &Figure) -> SeriesLabelPosition {
    use SeriesLabelPosition::{LowerLeft, LowerRight, UpperLeft, UpperRight};
    let height = 0.08 + 0.04 * figure.curves.len() as f64;
    let hidden = |(x, y): (f64, f64)| {
        let points = figure.curves.iter().flat_map(|curve| &curve.points);
        let beside = points.filter(|at| (figure.x.share(at.0) - x).abs() < 0.25);
        beside.filter(|at| (figure.y.share(at.1) - y).abs() < height).count()
    };
    [
        (UpperRight, (1.0, 1.0)),
        (UpperLeft, (0.0, 1.0)),
        (LowerRight, (1.0, 0.0)),
        (LowerLeft, (0.0, 0.0)),
    ]
    .into_iter()
    .min_by_key(|(_, corner)| hidden(*corner))
    .map_or(UpperRight, |(position, _)| position)
}
