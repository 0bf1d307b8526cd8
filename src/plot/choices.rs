//! What the user asks of a plot.

use std::ops::RangeInclusive;

use glam::DVec2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlotKind {
    Line,
    Polar,
    HeatMap,
    Smith,
    /// A far field as a surface in three dimensions.
    Pattern,
}

/// What the user asks of a plot. What is left open is chosen to suit the tables.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub kind: Option<PlotKind>,
    /// The column along x, or around a polar plot.
    pub x: Option<String>,
    /// The columns to draw as curves, or the one along a heat map's y axis.
    pub y: Option<Vec<String>>,
    /// The column that colours a heat map.
    pub color: Option<String>,
    /// The part of the x axis to show, in SI units.
    pub x_range: Option<RangeInclusive<f64>>,
    /// The span of the values: the y axis, the radius or the colours.
    pub range: Option<RangeInclusive<f64>>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub page: Page,
}

/// What the user asks of any picture.
#[derive(Clone, Default)]
pub(crate) struct Page {
    /// The start of the caption.
    pub title: Option<String>,
    /// Whether the caption leaves out all but that.
    pub is_bare: bool,
    /// In pixels. Type keeps its size.
    pub size: Option<DVec2>,
}

impl Page {
    /// The title, and then those of the `notes` that have not been said already.
    pub(super) fn caption(&self, notes: impl IntoIterator<Item = String>) -> String {
        let words = |text: &str| {
            let text = text.to_lowercase().replace("theta", "θ").replace("phi", "φ");
            let words = text.split(|c: char| !c.is_alphanumeric() && !".-".contains(c));
            let words = words.map(|word| word.trim_matches('.'));
            format!(" {} ", words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
        };
        let mut caption = self.title.clone().unwrap_or_default();
        for note in notes.into_iter().filter(|_| !self.is_bare) {
            if !words(&caption).contains(&words(note.strip_prefix("frequency = ").unwrap_or(&note)))
            {
                caption += &format!("{}{note}", if caption.is_empty() { "" } else { ", " });
            }
        }
        caption
    }
}

impl Choices {
    /// The columns that are asked for by name.
    pub(super) fn columns(&self) -> Vec<&str> {
        let names = self.x.iter().chain(self.y.iter().flatten()).chain(&self.color);
        names.map(String::as_str).collect()
    }
}
