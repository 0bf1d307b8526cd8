//! Tables as curves. `figure` decides what to show and `style` how; the others draw it.

pub(super) mod figure;
mod legend;
mod lines;
pub(super) mod polar;
pub(super) mod smith;
mod style;
pub(super) mod terminal;
