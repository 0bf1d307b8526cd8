//! Plotting tables.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use glam::DVec2;
use rhai::Dynamic;

use super::tables::{Named, Names, tabled};
use crate::plot::{self, Choices, Page, PlotKind, terminal_plot};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{from_script, keyword, list};
use crate::support::error::Result;
use crate::table::Table;

/// The width of a plot in the terminal, in characters.
const TERMINAL_WIDTH: usize = 80;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &[
            "table.plot(path, #{ kind, x, y, color, x_range, range, title, caption, x_label, y_label, size })",
            "table.plot()",
        ],
        doc: "Draws the table as PNG, SVG or PDF, or with no path in the terminal. `kind` is \"line\", \
              \"polar\", \"heatmap\", \"smith\" or, in three dimensions, \"pattern\"; by default it and the axes suit the data. `x` names a \
              column for that axis, and `y` one or a list to draw. In a heat map, `x` and `y` are \
              the axes and `color` the values. `x_range` is the part to show and `range` the span \
              of the values, each [low, high]. `title` starts the caption, and `caption: false` leaves out the rest. \
              `x_label` and `y_label` name the axes, and `size` is [width, height] in pixels.",
        example: tabled!("t.plot(\"sphere.png\");\nt.plot();"),
        call: |call| {
            let table = call.next()?;
            if call.count() == 1 {
                call.state.host.print(&terminal_plot(&table, TERMINAL_WIDTH)?);
                return Ok(Dynamic::UNIT);
            }
            let path = call.next()?;
            plot(call, path, &[(String::new(), table)])
        },
    },
    Binding {
        forms: &[
            "plot(path, tables, #{ kind, x, y, color, x_range, range, title, caption, x_label, y_label, size })",
        ],
        doc: "Draws several tables on the same axes. They come in a list, or in a map whose keys \
              label them. A map is drawn in the order of its keys, with 5 before 10, and a list of \
              [label, table] pairs in its own.",
        example: tabled!(r#"plot("both.svg", #{ "10 cm": t, "20 cm": mie(20*cm, pec) });"#),
        call: |call| {
            let (path, Overlay(tables)) = (call.next()?, call.next()?);
            plot(call, path, &tables)
        },
    },
];

from_script!(PlotKind, r#""line", "polar", "heatmap", "smith" or "pattern""#, |value| {
    keyword(
        value,
        &[
            ("line", Self::Line),
            ("polar", Self::Polar),
            ("heatmap", Self::HeatMap),
            ("smith", Self::Smith),
            ("pattern", Self::Pattern),
        ],
    )
});

from_script!(RangeInclusive<f64>, "two rising numbers, [low, high]", |value| {
    let [low, high] = list::<f64>(value)?.try_into().ok()?;
    (low < high).then_some(low..=high)
});

struct Overlay(Vec<(String, Table)>);

from_script!(Overlay, "a map or a list of tables only, such as #{ FDTD: a, Mie: b }", |value| {
    let plain = list::<Table>(value).or_else(|| Some(vec![Table::from_script(value)?]));
    let unlabelled = plain.map(|tables| tables.into_iter().map(|it| (String::new(), it)).collect());
    let Named(mut tables) = unlabelled.map(Named).or_else(|| Named::from_script(value))?;
    if value.is_map() {
        tables.sort_by_cached_key(|(label, _)| crate::support::text::natural_key(label));
    }
    Some(Self(tables))
});

struct Size(DVec2);

from_script!(Size, "[width, height], each from 200 to 4000 pixels", |value| {
    let size = DVec2::from_array(list(value)?.try_into().ok()?).round();
    (size.min_element() >= 200.0 && size.max_element() <= 4000.0).then_some(Self(size))
});

/// From the options `title`, `caption` and `size`.
pub(crate) fn page(call: &Call) -> Result<Page> {
    Ok(Page {
        title: call.option("title")?,
        is_bare: call.option("caption")? == Some(false),
        size: call.option("size")?.map(|Size(size)| size),
    })
}

fn plot(call: &Call, path: PathBuf, tables: &[(String, Table)]) -> Result<Dynamic> {
    let choices = Choices {
        kind: call.option("kind")?,
        x: call.option("x")?,
        y: call.option("y")?.map(|Names(names)| names),
        color: call.option("color")?,
        x_range: call.option("x_range")?,
        range: call.option("range")?,
        x_label: call.option("x_label")?,
        y_label: call.option("y_label")?,
        page: page(call)?,
    };
    call.write(&path, &plot::plot(tables, &choices, &path)?)
}
