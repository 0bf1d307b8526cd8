//! A picture of one plane of the grid, with its materials named.

use std::collections::BTreeSet;

use glam::DVec2;

use super::axis::{Axis, BELOW, draw_axes, left_margin};
use super::canvas::{Align, Canvas, Color, Rectangle, SMALL, Stroke, caption_height, text_width};
use super::label::Label;
use super::materials::material_colors;
use crate::discretize::{GridView, Slice};
use crate::support::units::{si, si_range};

const AXES: [&str; 3] = ["x", "y", "z"];
/// The longer side of the drawing, in pixels.
const SIDE: f64 = 760.0;
const DARK_METAL: Color = [70; 3];
/// Grid lines are left out if they would be closer than this many pixels.
const LEAST_SPACING: f64 = 5.0;

pub(super) fn draw(view: &GridView, slice: &Slice) -> Canvas {
    let axes = [0, 1].map(|n| {
        let label = Label::of(&format!("{}_m", AXES[slice.axes[n]]));
        Axis::new(&label, slice.lines[n][0]..slice.lines[n][slice.lines[n].len() - 1])
    });
    let spans = DVec2::from(axes.each_ref().map(Axis::span));
    let materials =
        slice.areas.iter().map(|area| area.1).chain(slice.strokes.iter().map(|stroke| stroke.1));
    let shown: BTreeSet<usize> = materials.chain([0]).map(|material| material as usize).collect();
    let colors =
        material_colors(view.names.len(), view.metal.map(|metal| metal as usize), DARK_METAL);

    let size = (spans * SIDE / spans.max_element()).round();
    let caption = caption(slice);
    let left = left_margin(&axes[1]);
    let name_widths = shown.iter().map(|&material| text_width(&view.names[material], SMALL));
    let legend = 64.0 + name_widths.fold(0.0, f64::max).min(SIDE);
    let width = (left + size.x + legend).max(560.0);
    let area = Rectangle { corner: DVec2::new(left, caption_height(&caption, width)), size };
    let height = area.corner.y + (size.y + BELOW).max(26.0 * shown.len() as f64);
    let mut canvas = Canvas::new(DVec2::new(width, height));
    canvas.caption(&caption);
    let place = |point: &DVec2| area.at(axes[0].share(point.x), axes[1].share(point.y));
    for run in slice.areas.chunk_by(|a, b| a.1 == b.1) {
        let outlines = run.iter().map(|area| area.0.iter().map(place));
        canvas.fill(outlines, colors[run[0].1 as usize], 1.0);
    }
    if size.x / slice.lines[0].len() as f64 >= LEAST_SPACING {
        let upright =
            slice.lines[0].iter().map(|&x| [0.0, 1.0].map(|y| area.at(axes[0].share(x), y)));
        let level =
            slice.lines[1].iter().map(|&y| [0.0, 1.0].map(|x| area.at(x, axes[1].share(y))));
        canvas.lines(upright.chain(level), Stroke::solid([150; 3], 0.4));
    }
    for run in slice.strokes.chunk_by(|a, b| a.1 == b.1) {
        let lines = run.iter().map(|stroke| stroke.0.iter().map(place));
        canvas.lines(lines, Stroke::solid(colors[run[0].1 as usize], 2.0));
    }
    draw_axes(&mut canvas, area, axes.each_ref(), false);
    for (row, material) in (0..).zip(shown) {
        let corner = area.at(1.0, 1.0) + DVec2::new(22.0, 26.0 * f64::from(row));
        let swatch = Rectangle { corner, size: DVec2::splat(18.0) };
        canvas.fill([swatch.corners()], colors[material], 1.0);
        canvas.outline(swatch);
        canvas.text(&view.names[material], swatch.at(1.4, 0.5), SMALL, Align::Start);
    }
    canvas
}

fn caption(slice: &Slice) -> String {
    let sizes = slice.lines.each_ref().map(|lines| {
        let sizes = || lines.windows(2).map(|pair| pair[1] - pair[0]);
        si_range([sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max)], "m")
    });
    let level = si((slice.level * 1e15).round() / 1e15, "m");
    format!("The grid at {} = {level}, cells of {}", AXES[slice.normal], sizes.join(" × "))
}
