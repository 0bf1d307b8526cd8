//! Mesh files: which format a name stands for, and what all formats come to.

mod elements;
mod gmsh;
mod nastran;
mod obj;
mod ply;
mod stl;
mod stream;
mod text;
mod unv;

use std::collections::BTreeMap;
use std::path::Path;

use super::topology::Soup;
use crate::support::error::{Error, Result};
use crate::support::system::files::{self, extension};
use elements::Elements;

/// What a file holds.
pub(super) enum Drawing {
    /// Runs of triangles, each with the name of its part.
    Triangles(Vec<(String, Soup)>),
    Elements(Elements),
}

impl Drawing {
    pub fn read(path: &Path) -> Result<Self> {
        let parse = match extension(path).as_str() {
            "stl" => stl::parse,
            "obj" => obj::parse,
            "ply" => ply::parse,
            "msh" | "msh2" | "msh4" => gmsh::parse,
            "bdf" | "nas" | "nastran" | "dat" | "fem" | "blk" => nastran::parse,
            "unv" => unv::parse,
            "step" | "stp" | "iges" | "igs" | "brep" => {
                let [from, to] = [path.into(), path.with_extension("msh")]
                    .map(|path| path.display().to_string());
                return Err(Error::new("it holds exact surfaces, which must be meshed first")
                    .hint(format!("Gmsh does that, and keeps each solid as a part: gmsh \"{from}\" -3 -order 2 -clcurv 24 -o \"{to}\"")));
            }
            _ => {
                let rule =
                    "a mesh file's name must end in .stl, .obj, .ply, .msh, .bdf, .nas or .unv";
                return Err(Error::new(rule).hint("export the model in one of those formats"));
            }
        };
        let bytes = files::read(path)?;
        if bytes.trim_ascii().is_empty() {
            return Err(Error::new("the file is empty"));
        }
        parse(&bytes)
    }

    /// The length of one of its units, if the file states one other than the metre.
    pub fn unit(&self) -> Option<f64> {
        match self {
            Self::Triangles(_) => None,
            Self::Elements(elements) => elements.unit,
        }
    }

    /// How many line elements belong to no face.
    pub fn loose_lines(&self) -> usize {
        match self {
            Self::Triangles(_) => 0,
            Self::Elements(elements) => elements.loose_lines(),
        }
    }

    pub fn whole(self) -> Result<Soup> {
        match self {
            Self::Triangles(runs) => {
                Ok(runs.into_iter().map(|run| run.1).reduce(joined).unwrap_or_default())
            }
            Self::Elements(elements) => elements.whole(),
        }
    }

    pub fn parts(self) -> Result<BTreeMap<String, Soup>> {
        match self {
            Self::Triangles(runs) => {
                let mut parts = BTreeMap::<String, Soup>::new();
                runs.into_iter()
                    .filter(|run| !run.1.is_empty())
                    .for_each(|(name, soup)| parts.entry(name).or_default().extend(soup));
                Ok(parts)
            }
            Self::Elements(elements) => elements.parts(),
        }
    }
}

fn joined(mut first: Soup, second: Soup) -> Soup {
    first.extend(second);
    first
}

/// The error for a file that ends before `what`.
fn cut_short(what: &str) -> Error {
    Error::new(format!("the file ends before {what}"))
        .hint("the file is cut short; export or copy it again")
}

#[cfg(test)]
mod tests;
