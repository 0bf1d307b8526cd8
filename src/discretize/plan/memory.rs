//! Refuses a grid that does not fit in memory.

use glam::DVec3;

use crate::geometry::{Bounds, Shape};
use crate::scene::Structure;
use crate::support::error::{Error, Result};
use crate::support::system::memory;
use crate::support::units::{C0, short, si};

/// No machine has this many bytes.
const MAX_BYTES: f64 = 1e15;

/// Refuses a run on `cells` that needs more than the memory that is left, and says what to change.
pub(super) fn check_memory(
    structure: &Structure,
    object: Bounds,
    top: f64,
    cells: DVec3,
    bytes: f64,
) -> Result<()> {
    let available = memory::available().min(MAX_BYTES);
    if bytes <= available {
        return Ok(());
    }
    let (counts, total) = (cells.to_array().map(short).join(" × "), short(cells.element_product()));
    let (needed, available) = (si(bytes, "B"), si(available, "B"));
    let length = object.size().max_element();
    let size = (length > 0.0).then_some(top).map_or(String::new(), |top| {
        format!(
            "the object is {} long, which is {} wavelengths at {}; ",
            si(length, "m"),
            short(length * top / C0),
            si(top, "Hz")
        )
    });
    let remedy = if structure
        .bodies
        .iter()
        .filter_map(|body| body.shape())
        .any(Shape::has_unitless_mesh)
    {
        "if a mesh is in millimetres, read it with mesh(path, #{ unit: mm })"
    } else if !structure.refinements.is_empty() {
        "check the cells that refine asks for, and the units of the sizes and the frequencies"
    } else {
        "check the units of the sizes and the frequencies, or ask for less, as with grid(#{ cells_per_wavelength: 10 })"
    };
    Err(Error::new(format!("the run would have {counts} = {total} cells and need at least {needed} of memory, but {available} is available"))
        .hint(size + remedy))
}
