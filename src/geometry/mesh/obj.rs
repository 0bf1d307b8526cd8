//! Wavefront OBJ files. Only their vertices and faces matter.

use glam::DVec3;

use super::text::{lines, on_line, quoted, text, vertex};
use super::topology::Soup;
use crate::geometry::outline;
use crate::support::error::{Error, Result};

/// Statements that add no surface: normals, textures, groups, lines, points and curves.
const IGNORED: &str = "vn vt vp vc g o s mg l p usemtl mtllib usemap maplib lod bevel c_interp \
    d_interp shadow_obj trace_obj ctech stech cstype deg bmat step curv curv2 parm end";

pub(super) fn parse(bytes: &[u8]) -> Result<Soup> {
    let text = text(bytes).ok_or_else(|| Error::new("it is not text, as an OBJ file must be"))?;
    let (mut reader, mut statement) = (ObjReader::default(), String::new());
    for (number, line) in lines(&text) {
        let line = line.split('#').next().unwrap_or_default();
        let continued = line.strip_suffix('\\');
        statement.extend([continued.unwrap_or(line), " "]);
        if continued.is_none() {
            reader.read(&statement).map_err(|error| on_line(number, error))?;
            statement.clear();
        }
    }
    if !statement.is_empty() {
        return Err(Error::new("the file is cut short after a `\\`"));
    }
    Ok(reader.soup)
}

#[derive(Default)]
struct ObjReader {
    vertices: Vec<DVec3>,
    soup: Soup,
}

impl ObjReader {
    fn read(&mut self, statement: &str) -> Result<()> {
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("v") => self.vertices.push(vertex(&mut words)?),
            Some("f" | "fo") => {
                let corners: Vec<_> = words.map(|word| self.corner(word)).collect::<Result<_>>()?;
                outline::add_face(&corners, &mut self.soup)?;
            }
            Some("surf") => {
                return Err(Error::new("free-form surfaces cannot be read")
                    .hint("export the model as polygons"));
            }
            Some(word) if !IGNORED.split(' ').any(|ignored| ignored == word) => {
                return Err(Error::new(format!("{} is not an OBJ statement", quoted(word))));
            }
            _ => {}
        }
        Ok(())
    }

    /// The vertex that `7`, `7/2/3` or `-1` means. A negative number counts back from the latest.
    fn corner(&self, word: &str) -> Result<DVec3> {
        let count = self.vertices.len();
        let index = |number: isize| match number {
            1.. => Some(number.unsigned_abs() - 1),
            _ => count.checked_add_signed(number),
        };
        let number = word.split('/').next().and_then(|number| number.parse().ok());
        number.and_then(index).and_then(|index| self.vertices.get(index).copied()).ok_or_else(
            || Error::new(format!("{} is not one of the {count} vertices so far", quoted(word))),
        )
    }
}
