//! A far field as a surface, whose distance from the middle and whose colour are its level.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::camera::Camera;
use super::marks::axes;
use super::{SIZE, VIEW};
use crate::geometry::Bounds;
use crate::plot::canvas::{Canvas, Rectangle, Stroke, caption_height};
use crate::plot::choices::{Choices, Page};
use crate::plot::curves::figure::nothing;
use crate::plot::grouping;
use crate::plot::grouping::RowGroup;
use crate::plot::maps::heat_map::{BAR_WIDTH, HeatMap};
use crate::scene::Direction;
use crate::support::error::{Error, Result};
use crate::table::Table;

const AXES: [&str; 2] = ["phi_deg", "theta_deg"];
/// The decibels from the peak to the middle.
const DEPTH: f64 = 30.0;

pub(crate) fn draw(tables: &[(String, Table)], choices: &Choices) -> Result<Canvas> {
    let [(_, table)] = tables else {
        return Err(Error::new("a pattern in three dimensions is of one table"));
    };
    let map = strongest(table, choices)?;
    let facets = facets(&map);
    if facets.is_empty() {
        let message = "a pattern in three dimensions needs many values of both theta and phi";
        let hint = "leave out far_field, which gives an antenna the whole sphere";
        return Err(Error::new(message).hint(hint));
    }

    let size = choices.page.size.unwrap_or(SIZE);
    let (mut canvas, top) = (Canvas::new(size), caption_height(&map.caption, size.x));
    let room = size - DVec2::new(map.bar_room() + 10.0, top + 20.0);
    let area = Rectangle { corner: top * DVec2::Y, size: room.max(size / 4.0) };
    let mut points: Vec<DVec3> = facets.iter().flat_map(|facet| facet.0).collect();
    let marks = axes(Bounds::of_points(points.iter().copied()));
    points.extend(marks.iter().flat_map(|mark| &mark.points));
    let camera = Camera::fitted(Direction::new(VIEW[0], VIEW[1])?, &points, area);
    let palette = map.palette();
    let mut seen = facets;
    seen.iter_mut().for_each(|facet| facet.0 = facet.0.map(|corner| camera.project(corner)));
    seen.sort_by(|a, b| a.0.iter().sum::<DVec3>().z.total_cmp(&b.0.iter().sum::<DVec3>().z));
    for (corners, share) in seen {
        let color = palette[(share * (palette.len() - 1) as f64).round() as usize];
        let outline = corners.map(|corner| corner.xy());
        canvas.fill([outline], color, 1.0);
        let darker = color.map(|part| part - part / 5);
        canvas.line(outline.into_iter().cycle().take(5), Stroke::solid(darker, 0.6));
    }
    marks.iter().for_each(|mark| mark.draw(&mut canvas, &camera));
    canvas.caption(&map.caption);
    let bar_size = DVec2::new(BAR_WIDTH, 0.6 * area.size.y);
    map.draw_bar(&mut canvas, Rectangle { corner: area.at(1.0, 0.8), size: bar_size });
    Ok(canvas)
}

/// The levels over θ and φ. Of several patterns in the table they are those of the strongest: an antenna's best match.
fn strongest(table: &Table, choices: &Choices) -> Result<HeatMap> {
    let first = grouping::value_columns(table, &AXES).first().copied();
    let name = choices.color.as_deref().or(first).ok_or_else(nothing)?;
    let levels = table.numbers(name)?;
    let ranked = table.numbers("realized_gain_dbi").or_else(|_| table.numbers(name))?;
    let peak = |values: &[f64], rows: &[usize]| {
        rows.iter().map(|&row| values[row]).fold(f64::MIN, f64::max)
    };
    let groups = grouping::groups(table, &AXES)?;
    let best = groups.iter().max_by(|a, b| peak(ranked, &a.rows).total_cmp(&peak(ranked, &b.rows)));
    let RowGroup { rows, words } = best.ok_or_else(nothing)?;
    let own = Choices {
        x: Some(AXES[0].into()),
        y: Some(vec![AXES[1].into()]),
        color: Some(name.into()),
        range: choices.range.clone().or(Some(peak(levels, rows) - DEPTH..=peak(levels, rows))),
        page: choices.page.clone(),
        ..Choices::default()
    };
    let mut map = HeatMap::of(&[(String::new(), table.pick(rows))], &own)?;
    map.caption = Page { title: Some(map.caption), ..own.page }.caption(words.iter().cloned());
    Ok(map)
}

/// The corners of each patch between neighbouring directions, and its level as a share of the range.
fn facets(map: &HeatMap) -> Vec<([DVec3; 4], f64)> {
    let ([phis, thetas], values) = (&map.panels[0].places, &map.panels[0].values);
    let goes_round =
        phis.len() > 2 && phis[0] + 360.0 - phis[phis.len() - 1] < 1.5 * (phis[1] - phis[0]);
    let corner = |(phi, theta): (usize, usize)| {
        let phi = phi % phis.len();
        let share = map.colors.share(values[[phi, theta]]);
        (share * Direction { theta: thetas[theta], phi: phis[phi] }.basis()[0], share)
    };
    let facet = |(phi, theta): (usize, usize)| {
        let corners =
            [(phi, theta), (phi + 1, theta), (phi + 1, theta + 1), (phi, theta + 1)].map(corner);
        (corners.map(|corner| corner.0), corners.iter().map(|corner| corner.1).sum::<f64>() / 4.0)
    };
    let counts = (phis.len() - usize::from(!goes_round), thetas.len() - 1);
    ndarray::indices(counts).into_iter().map(facet).collect()
}
