//! Pictures. For tables, `figure` and `panels` decide what to show and `label` words it; `lines`,
//! `polar`, `terminal` and `heat_map` draw it.

mod axis;
mod canvas;
mod choices;
mod figure;
mod grouping;
mod heat_map;
mod label;
mod lines;
mod map;
mod panels;
mod polar;
mod slice;
mod terminal;

use std::path::Path;

pub(crate) use choices::{Choices, PlotKind};
pub(crate) use map::{MapView, plot_map};

use crate::discretize::{GridView, Slice};
use crate::support::error::{Error, Result};
use crate::table::Table;
use figure::Figure;
use heat_map::HeatMap;
use polar::Polar;

/// A picture of labelled tables on shared axes, in the format that `path` names.
///
/// A label may be empty.
pub(crate) fn plot(tables: &[(String, Table)], choices: &Choices, path: &Path) -> Result<Vec<u8>> {
    let tables = &grouping::labelled(tables);
    let is_open = choices.x.is_none() && choices.y.is_none();
    match (choices.kind, &choices.color) {
        (Some(PlotKind::HeatMap), _) | (None, Some(_)) => {
            return canvas::render(&HeatMap::of(tables, choices)?, path);
        }
        (Some(_), Some(_)) => return Err(Error::new("only a heat map has a `color` column")),
        (None, None) if is_open && tables.len() == 1 && panels::is_dense(&tables[0].1) => {
            // A table that is no complete grid is drawn as curves.
            if let Ok(map) = HeatMap::of(tables, choices) {
                return canvas::render(&map, path);
            }
        }
        _ => {}
    }
    let figure = Figure::of(tables, choices)?;
    let suits_polar = choices.x.is_none() && choices.x_range.is_none() && polar::suits(&figure);
    if choices.kind.map_or(suits_polar, |kind| kind == PlotKind::Polar) {
        canvas::render(&Polar::of(figure, choices)?, path)
    } else {
        canvas::render(&figure, path)
    }
}

/// The curves of a table as lines of text, at most `width` characters wide.
pub(crate) fn terminal_plot(table: &Table, width: usize) -> Result<String> {
    let figure = Figure::of(&[(String::new(), table.clone())], &Choices::default())?;
    Ok(terminal::draw(&figure, width))
}

/// A picture of a slice through a grid, in the format that `path` names.
pub(crate) fn plot_slice(view: &GridView, slice: &Slice, path: &Path) -> Result<Vec<u8>> {
    canvas::render(&slice::SlicePicture { view, slice }, path)
}
