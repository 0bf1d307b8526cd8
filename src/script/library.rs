//! The scripts of `stdlib/`, which are built into the program.

/// The modules of `stdlib/`, by the names that import them.
pub(super) const LIBRARY: &[(&str, &str)] = &[
    ("absorbers", include_str!("../../stdlib/absorbers.rhai")),
    ("antennas", include_str!("../../stdlib/antennas.rhai")),
    ("arrays", include_str!("../../stdlib/arrays.rhai")),
    ("materials", include_str!("../../stdlib/materials.rhai")),
    ("screens", include_str!("../../stdlib/screens.rhai")),
    ("targets", include_str!("../../stdlib/targets.rhai")),
];

pub(super) fn is_library(name: &str) -> bool {
    LIBRARY.iter().any(|(own, _)| *own == name)
}
