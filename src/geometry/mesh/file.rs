//! Shapes from mesh files, and the doubts about them.

use std::collections::BTreeMap;
use std::path::Path;

use super::formats::Drawing;
use super::repair::{Repaired, repair};
use super::topology::Soup;
use crate::geometry::shape::Shape;
use crate::support::error::{Error, Result, positive};
use crate::support::units::si;

/// A mesh with no unit that is larger than this, in metres, was probably drawn in millimetres.
const SUSPECT_SIZE: f64 = 50.0;
const MOST_WARNINGS: usize = 3;

impl Shape {
    /// The shape in an STL, OBJ, PLY, Gmsh, Nastran or UNV file, with any warnings about it. `unit` is the length of one of
    /// the file's units, by default a metre.
    pub fn mesh(path: &Path, unit: Option<f64>) -> Result<(Self, Vec<String>)> {
        let mut file = MeshFile { path, unit, warnings: Vec::new() };
        let soup = file.read(Drawing::whole)?;
        Ok((file.shape(soup, None)?, file.warnings))
    }

    /// The parts of a [mesh](Self::mesh) file, each by its name or number, with any warnings about them.
    pub fn mesh_parts(
        path: &Path,
        unit: Option<f64>,
    ) -> Result<(BTreeMap<String, Self>, Vec<String>)> {
        let mut file = MeshFile { path, unit, warnings: Vec::new() };
        let mut parts = BTreeMap::new();
        for (name, soup) in file.read(Drawing::parts)? {
            parts.insert(name.clone(), file.shape(soup, Some(&name))?);
        }
        if parts.is_empty() {
            return Err(no_faces().reading(path));
        }
        if file.warnings.len() > MOST_WARNINGS + 1 {
            let more = file.warnings.split_off(MOST_WARNINGS).len();
            file.warnings.push(format!("`{}` has {more} more such parts; if they are the faces of one body, read it with `mesh`", path.display()));
        }
        Ok((parts, file.warnings))
    }
}

struct MeshFile<'a> {
    path: &'a Path,
    unit: Option<f64>,
    warnings: Vec<String>,
}

impl MeshFile<'_> {
    fn read<T>(&mut self, take: fn(Drawing) -> Result<T>) -> Result<T> {
        positive("`unit`", self.unit.unwrap_or(1.0))?;
        let drawing = Drawing::read(self.path).map_err(|error| error.reading(self.path))?;
        self.unit = self.unit.or(drawing.unit());
        if let count @ 1.. = drawing.loose_lines() {
            self.warnings.push(format!(
                "`{}` has {count} line elements, which are left out; build wires with `wire`",
                self.path.display()
            ));
        }
        take(drawing).map_err(|error| error.reading(self.path))
    }

    fn shape(&mut self, soup: Soup, part: Option<&str>) -> Result<Shape> {
        let place = part.map_or(String::new(), |part| format!("the part `{part}` of "));
        let refusal = || match part {
            _ if soup.is_empty() => no_faces(),
            Some(part) => {
                Error::new(format!("none of the triangles of the part `{part}` has any area"))
            }
            None => Error::new("none of its triangles has any area"),
        };
        let mut repaired = repair(&soup).ok_or_else(|| refusal().reading(self.path))?;
        repaired.mesh.is_unitless = self.unit.is_none();
        let file = self.path.display();
        self.warnings.extend(doubts(&repaired).map(|doubt| format!("{place}`{file}` {doubt}")));
        Shape::of_mesh(repaired.mesh)?.scale([self.unit.unwrap_or(1.0); 3])
    }
}

fn no_faces() -> Error {
    Error::new("the file holds no faces")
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
        let size = si(mesh.size(), "m");
        format!("is {size} across; if it was drawn in millimetres, give #{{ unit: mm }}")
    });
    [open, buried, large].into_iter().flatten()
}
