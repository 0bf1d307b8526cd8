//! The scripts of `scripts/`, for `--example`.

use crate::support::error::{Error, Result};
use crate::support::suggest;

macro_rules! examples {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../scripts/", $name, ".rhai")))),*]
    };
}

const EXAMPLES: &[(&str, &str)] = examples![
    "plate",
    "almond",
    "coated_sphere",
    "coating_search",
    "ferrite_sphere",
    "aspect_sweep",
    "polarimetry",
    "error_estimate",
    "cross_sections",
    "range_profile",
    "isar",
    "field_maps",
    "surface_currents",
    "measured_material",
    "material_library",
    "resistive_sheet",
    "vehicle_on_soil",
    "buried_mine",
    "band_pass_screen",
    "foam_pyramids",
    "patch_antenna",
    "loaded_antenna",
    "report",
    "penn_state/default_problem",
    "penn_state/sample_plate",
    "penn_state/permeability",
    "penn_state/foam_spheres",
    "penn_state/ferrite_spheres",
];

/// Each name, with the first clause of its script.
pub(super) fn list() -> String {
    let width = EXAMPLES.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let line = |(name, text): &(&str, &str)| {
        let comment: String = text.lines().map_while(|line| line.strip_prefix("//")).collect();
        let sentence = comment.split(". ").flat_map(|it| it.split(": ")).next().unwrap_or_default();
        format!("{name:width$} {}\n", sentence.trim_end_matches('.'))
    };
    EXAMPLES.iter().map(line).collect()
}

pub(super) fn text(name: &str) -> Result<String> {
    let stem = name.trim_end_matches(".rhai");
    let found = EXAMPLES.iter().find(|(own, _)| *own == stem || own.ends_with(&format!("/{stem}")));
    found.map(|(_, text)| (*text).to_owned()).ok_or_else(|| {
        let names: Vec<_> = EXAMPLES.iter().map(|(name, _)| *name).collect();
        Error::new(format!("there is no example `{name}`"))
            .hint(suggest::choices(stem, "examples", &names))
    })
}
