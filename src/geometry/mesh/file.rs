//! Mesh files: what STL and OBJ have in common.

use std::path::Path;

use super::repair::{Repaired, repair};
use super::topology::Soup;
use super::{obj, stl};
use crate::geometry::shape::Shape;
use crate::support::error::{Error, Result, positive};
use crate::support::units::si;

/// A mesh with no unit that is larger than this, in metres, was probably drawn in millimetres.
const SUSPECT_SIZE: f64 = 50.0;

impl Shape {
    /// The shape in an STL or OBJ file, with any warnings about it. `unit` is the length of one of
    /// the file's units, by default a metre.
    pub fn mesh(path: &Path, unit: Option<f64>) -> Result<(Self, Vec<String>)> {
        let scale = positive("`unit`", unit.unwrap_or(1.0))?;
        let name = path.display();
        let mut repaired = read(path).map_err(|error| Error {
            message: format!("cannot read `{name}`: {}", error.message),
            ..error
        })?;
        repaired.mesh.is_unitless = unit.is_none();
        let warnings = doubts(&repaired).map(|doubt| format!("`{name}` {doubt}")).collect();
        Ok((Self::of_mesh(repaired.mesh)?.scale([scale; 3])?, warnings))
    }
}

fn read(path: &Path) -> Result<Repaired> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let parse = match extension.to_str() {
        Some("stl") => stl::parse,
        Some("obj") => obj::parse,
        _ => {
            return Err(Error::new("a mesh file's name must end in .stl or .obj")
                .hint("export the model as STL or OBJ"));
        }
    };
    let bytes = crate::support::files::read(path)?;
    if bytes.trim_ascii().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let soup: Soup = parse(&bytes)?;
    if soup.is_empty() {
        return Err(Error::new("the file holds no faces"));
    }
    repair(&soup).ok_or_else(|| Error::new("none of its triangles has any area"))
}

fn doubts(repaired: &Repaired) -> impl Iterator<Item = String> {
    let Repaired { ref mesh, triangles, open_triangles, buried_shells } = *repaired;
    let open = (open_triangles > 0).then(|| {
        format!(
            "is not closed: {open_triangles} of its {triangles} triangles bound no solid, and \
             count as a sheet of zero thickness"
        )
    });
    let buried = (buried_shells > 0).then(|| {
        format!(
            "has closed surfaces wholly inside others and wound the same way ({buried_shells} of \
             them); they count as solid, and a cavity must be wound the other way"
        )
    });
    let large = (mesh.is_unitless && mesh.size() > SUSPECT_SIZE).then(|| {
        format!(
            "is {} across; if it was drawn in millimetres, use mesh(path, #{{ unit: mm }})",
            si(mesh.size(), "m")
        )
    });
    [open, buried, large].into_iter().flatten()
}
