//! A picture of one plane of the grid, with its materials named.

use glam::DVec2;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::canvas::{COLORS, Drawn, FONT, Picture};
use crate::discretize::{GridView, Slice};
use crate::support::units::{short, si};

const AXES: [&str; 3] = ["x", "y", "z"];
/// The longer side of the drawing, and the room around it, in pixels.
const SIDE: f64 = 760.0;
const LEFT: u32 = 100;
const LEGEND: u32 = 280;
const ABOVE: u32 = 44;
const BELOW: u32 = 60;
/// Grid lines are left out if they would be closer than this many pixels.
const LEAST_SPACING: f64 = 5.0;

pub(super) struct SlicePicture<'a> {
    pub view: &'a GridView,
    pub slice: &'a Slice,
}

impl SlicePicture<'_> {
    fn corners(&self) -> (DVec2, DVec2) {
        let lines = &self.slice.lines;
        (
            DVec2::new(lines[0][0], lines[1][0]),
            DVec2::new(lines[0][lines[0].len() - 1], lines[1][lines[1].len() - 1]),
        )
    }

    /// The size of the drawing in pixels, with one scale for both axes.
    fn extent(&self) -> DVec2 {
        let (low, high) = self.corners();
        (high - low) * SIDE / (high - low).max_element()
    }

    fn color(&self, material: u32) -> RGBColor {
        match material {
            0 => WHITE,
            _ if Some(material) == self.view.metal => RGBColor(70, 70, 70),
            _ => COLORS[[5, 4, 2, 3, 0, 1][(material as usize - 1) % 6]],
        }
    }

    fn legend<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: i32,
    ) -> Drawn<()> {
        let Slice { areas, strokes, .. } = self.slice;
        let shown: std::collections::BTreeSet<u32> = areas
            .iter()
            .map(|area| area.1)
            .chain(strokes.iter().map(|stroke| stroke.1))
            .chain([0])
            .collect();
        for (row, material) in (0..).zip(shown) {
            let top = (ABOVE as i32 + 26 * row) * zoom;
            let swatch = [(16 * zoom, top), (34 * zoom, top + 18 * zoom)];
            area.draw(&Rectangle::new(swatch, self.color(material).filled()))?;
            area.draw(&Rectangle::new(swatch, BLACK.stroke_width(zoom as u32)))?;
            area.draw(&Text::new(
                self.view.names[material as usize].as_str(),
                (42 * zoom, top),
                (FONT, 17 * zoom),
            ))?;
        }
        Ok(())
    }
}

impl Picture for SlicePicture<'_> {
    fn size(&self) -> (u32, u32) {
        (LEFT + self.extent().x as u32 + LEGEND, (ABOVE + self.extent().y as u32 + BELOW).max(240))
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: u32,
    ) -> Drawn<()> {
        let (slice, (low, high), extent) = (self.slice, self.corners(), self.extent());
        let sizes = slice.lines.each_ref().map(|lines| {
            let sizes = || lines.windows(2).map(|pair| pair[1] - pair[0]);
            match [sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max)]
                .map(|size| si(size, "m"))
            {
                [least, most] if least == most => least,
                [least, most] => format!("{least} to {most}"),
            }
        });
        let cell = sizes.join(" × ");
        let title = format!(
            "The grid at {} = {}, cells of {cell}",
            AXES[slice.normal],
            si((slice.level * 1e15).round() / 1e15, "m")
        );
        area.draw(&Text::new(title, (12 * zoom as i32, 12 * zoom as i32), (FONT, 18 * zoom)))?;
        let (left, right) = area.split_horizontally((LEFT + extent.x as u32) * zoom);
        let left = left.split_vertically((ABOVE + extent.y as u32 + BELOW) * zoom).0;
        let mut chart = ChartBuilder::on(&left)
            .margin_top(ABOVE * zoom)
            .margin_left(16 * zoom)
            .x_label_area_size(BELOW * zoom)
            .y_label_area_size((LEFT - 16) * zoom)
            .build_cartesian_2d(low.x..high.x, low.y..high.y)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(2 + extent.x as usize / 110)
            .y_labels(2 + extent.y as usize / 80)
            .label_style((FONT, 16 * zoom))
            .axis_desc_style((FONT, 19 * zoom))
            .x_label_formatter(&|&x| short((x * 1e9).round() / 1e9))
            .y_label_formatter(&|&y| short((y * 1e9).round() / 1e9))
            .x_desc(format!("{} (m)", AXES[slice.axes[0]]))
            .y_desc(format!("{} (m)", AXES[slice.axes[1]]))
            .draw()?;

        let path =
            |points: &[DVec2]| points.iter().map(|point| (point.x, point.y)).collect::<Vec<_>>();
        chart.draw_series(
            slice
                .areas
                .iter()
                .map(|(polygon, material)| Polygon::new(path(polygon), self.color(*material))),
        )?;
        if extent.x / slice.lines[0].len() as f64 >= LEAST_SPACING {
            let upright = slice.lines[0].iter().map(|&x| [(x, low.y), (x, high.y)]);
            let lines = upright.chain(slice.lines[1].iter().map(|&y| [(low.x, y), (high.x, y)]));
            chart.draw_series(
                lines.map(|line| PathElement::new(line, RGBColor(150, 150, 150).mix(0.5))),
            )?;
        }
        chart.draw_series(slice.strokes.iter().map(|(ends, material)| {
            PathElement::new(path(ends), self.color(*material).stroke_width(2 * zoom))
        }))?;
        self.legend(&right, zoom as i32)
    }
}
