//! The colours of materials, which are the same in every picture.

use super::canvas::{COLORS, Color, WHITE};

/// By the number of each material, where 0 is vacuum. The others take their turns, but for `metal`.
pub(super) fn material_colors(count: usize, metal: Option<usize>, grey: Color) -> Vec<Color> {
    let mut turns = [5, 4, 2, 3, 0, 1].into_iter().cycle().map(|turn| COLORS[turn]);
    let color = |number| match number {
        0 => WHITE,
        _ if Some(number) == metal => grey,
        _ => turns.next().unwrap_or(grey),
    };
    (0..count).map(color).collect()
}
