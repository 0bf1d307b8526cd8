//! Tables as curves. `figure` decides what to show and `curve` and `style` how; the others draw it.

mod curve;
pub(super) mod figure;
mod legend;
mod lines;
pub(super) mod polar;
pub(super) mod smith;
mod style;
pub(super) mod terminal;
