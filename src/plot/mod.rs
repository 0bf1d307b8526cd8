//! Pictures: of tables as curves or maps, of fields, of the grid and of the scene. All are drawn on a `canvas`.

mod axis;
mod canvas;
mod choices;
mod curves;
mod grouping;
mod label;
mod maps;
mod materials;
mod scene;
mod slice;

use std::path::Path;

pub(crate) use choices::{Choices, Page, PlotKind};
pub(crate) use maps::field::{MapView, plot_map};
pub(crate) use scene::ScenePicture;

use crate::discretize::{GridView, Slice};
use crate::support::error::{Error, Result};
use crate::table::Table;
use canvas::Canvas;
use curves::figure::Figure;
use curves::polar::{self, Polar};
use curves::{smith, terminal};
use maps::heat_map::HeatMap;
use maps::panels;

/// A picture of labelled tables on shared axes, in the format that `path` names.
///
/// A label may be empty. The tables are drawn in our names and units, unless the `choices` fit only their own.
pub(crate) fn plot(tables: &[(String, Table)], choices: &Choices, path: &Path) -> Result<Vec<u8>> {
    let ours: Vec<_> =
        tables.iter().map(|(label, table)| (label.clone(), in_our_terms(table, choices))).collect();
    let as_given = |error| {
        let given: Vec<_> =
            tables.iter().map(|(label, table)| (label.clone(), table.without_derived())).collect();
        draw(&given, choices).map_err(|_| error)
    };
    draw(&ours, choices).or_else(as_given)?.encode(path)
}

fn in_our_terms(table: &Table, choices: &Choices) -> Table {
    let stacked = table.traces_stacked().filter(|_| choices.y.is_none() && choices.color.is_none());
    stacked.as_ref().unwrap_or(table).in_our_terms(&choices.columns())
}

fn draw(tables: &[(String, Table)], choices: &Choices) -> Result<Canvas> {
    let tables = &grouping::labelled(tables);
    let is_open = choices.x.is_none() && choices.y.is_none();
    let cuts_of = |it: &(String, Table)| Some((it.0.clone(), polar::principal_cuts(&it.1)?));
    if choices.kind == Some(PlotKind::Polar)
        && choices.x.is_none()
        && let Some(cuts) = tables.iter().map(cuts_of).collect::<Option<Vec<_>>>()
    {
        return draw(&cuts, &Choices { x: Some("theta_deg".into()), ..choices.clone() });
    }
    match (choices.kind, &choices.color) {
        (Some(PlotKind::HeatMap), _) | (None, Some(_)) => {
            return Ok(HeatMap::of(tables, choices)?.draw());
        }
        (Some(PlotKind::Pattern), _) => return scene::pattern::draw(tables, choices),
        (Some(PlotKind::Smith), None) => return smith::draw(tables, choices),
        (Some(_), Some(_)) => return Err(Error::new("only a heat map has a `color` column")),
        // A table that is no complete grid is drawn as curves.
        (None, None)
            if is_open
                && tables.len() == 1
                && panels::is_dense(&tables[0].1)
                && let Ok(map) = HeatMap::of(tables, choices) =>
        {
            return Ok(map.draw());
        }
        _ => {}
    }
    let figure = Figure::of(tables, choices)?;
    let suits_polar = choices.x.is_none() && choices.x_range.is_none() && polar::suits(&figure);
    if choices.kind.map_or(suits_polar, |kind| kind == PlotKind::Polar) {
        Ok(Polar::of(figure, choices)?.draw())
    } else {
        Ok(figure.draw())
    }
}

/// The curves of a table as lines of text, at most `width` characters wide.
pub(crate) fn terminal_plot(table: &Table, width: usize) -> Result<String> {
    let choices = Choices::default();
    let figure = Figure::of(&[(String::new(), in_our_terms(table, &choices))], &choices)?;
    Ok(terminal::draw(&figure, width))
}

/// A picture of a slice through a grid, in the format that `path` names.
pub(crate) fn plot_slice(view: &GridView, slice: &Slice, path: &Path) -> Result<Vec<u8>> {
    slice::draw(view, slice).encode(path)
}
