//! Wavefront OBJ files. Only their vertices, their faces and the names of those matter.

use glam::DVec3;

use super::text::{lines, quoted, text, vertex};
use super::{Drawing, Soup};
use crate::geometry::outline;
use crate::support::error::{Error, Result};

/// Statements that add no surface: normals, textures, lines, points and curves.
const IGNORED: &str = "vn vt vp vc s mg l p mtllib usemap maplib lod bevel c_interp \
    d_interp shadow_obj trace_obj ctech stech cstype deg bmat step curv curv2 parm end";

/// The statements that name parts. The first that tells any faces apart is used.
const NAMING: [&str; 3] = ["o", "g", "usemtl"];

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let text = text(bytes).ok_or_else(|| Error::new("it is not text, as an OBJ file must be"))?;
    let (mut reader, mut statement) = (ObjReader::default(), String::new());
    for (number, line) in lines(&text) {
        let line = line.split('#').next().unwrap_or_default();
        let continued = line.strip_suffix('\\');
        statement.extend([continued.unwrap_or(line), " "]);
        if continued.is_none() {
            reader.read(&statement).map_err(|error| error.on_line(number))?;
            statement.clear();
        }
    }
    if !statement.is_empty() {
        return Err(Error::new("the file is cut short after a `\\`"));
    }
    reader.end_run();
    let runs = reader.runs;
    let differs = |kind: &usize| runs.iter().any(|run| run.0[*kind] != runs[0].0[*kind]);
    let is_given = |kind: &usize| runs.iter().any(|run| !run.0[*kind].is_empty());
    let kind =
        (0..NAMING.len()).find(differs).or_else(|| (0..NAMING.len()).find(is_given)).unwrap_or(0);
    let name =
        |names: &[String; 3]| if names[kind].is_empty() { "1".into() } else { names[kind].clone() };
    Ok(Drawing::Triangles(runs.into_iter().map(|(names, soup)| (name(&names), soup)).collect()))
}

#[derive(Default)]
struct ObjReader {
    vertices: Vec<DVec3>,
    /// The latest name of each kind, and the faces since.
    names: [String; 3],
    soup: Soup,
    runs: Vec<([String; 3], Soup)>,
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
            Some(word) if let Some(kind) = NAMING.iter().position(|own| *own == word) => {
                self.end_run();
                self.names[kind] = words.collect::<Vec<_>>().join(" ");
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

    fn end_run(&mut self) {
        if !self.soup.is_empty() {
            self.runs.push((self.names.clone(), std::mem::take(&mut self.soup)));
        }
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
