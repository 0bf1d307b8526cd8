//! STL files, binary and ASCII. Their normals are ignored.

use glam::{DVec3, Vec3};

use super::text::{lines, quoted, text, vertex};
use super::{Drawing, Soup, cut_short};
use crate::geometry::outline;
use crate::support::error::{Error, Result};

/// The bytes before the first triangle: a comment, then the number of triangles.
const HEADER: usize = 84;
/// The bytes of a triangle: a normal, three corners and two spare.
const RECORD: usize = 50;

/// The first word does not tell the two kinds apart: many binary files start with `solid` too.
pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let fits = claimed(bytes).is_some_and(|count| HEADER + count * RECORD == bytes.len());
    match if fits { None } else { text(bytes) } {
        Some(text) => ascii(&text),
        None => binary(bytes).map(|soup| vec![("1".into(), soup)]),
    }
    .map(Drawing::Triangles)
}

/// The number of triangles that a binary file says it has.
fn claimed(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(..HEADER)?.last_chunk()?) as usize)
}

fn binary(bytes: &[u8]) -> Result<Soup> {
    let count = claimed(bytes).ok_or_else(|| Error::new("the file is cut short in its header"))?;
    let (records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    // Some exporters append a few bytes, but whole triangles more mean that the count is wrong.
    if records.len() < count || (records.len() > count && spare.is_empty()) {
        let held = records.len();
        let message = format!("its header promises {count} triangles, but it holds {held}");
        let hint = "the file is cut short or damaged; export or copy it again";
        return Err(Error::new(message).hint(hint));
    }
    let triangle = |(number, record): (usize, &[u8; RECORD])| {
        let float = |n: usize| f32::from_le_bytes(record.as_chunks().0[n]);
        let corners = [3, 6, 9].map(|n| Vec3::new(float(n), float(n + 1), float(n + 2)).as_dvec3());
        if corners.iter().all(|corner| corner.is_finite()) {
            Ok(corners)
        } else {
            Err(Error::new(format!("triangle {number} has a coordinate that is not finite")))
        }
    };
    (1..).zip(&records[..count]).map(triangle).collect()
}

/// Each solid under its name, or else its number.
fn ascii(text: &str) -> Result<Vec<(String, Soup)>> {
    let (mut reader, mut last) = (StlReader::default(), 0);
    for (number, line) in lines(text) {
        reader.read(line).map_err(|error| error.on_line(number))?;
        last = number;
    }
    if !reader.is_complete {
        return Err(cut_short("`endsolid`").on_line(last));
    }
    Ok(reader.solids)
}

#[derive(Default)]
struct StlReader {
    solids: Vec<(String, Soup)>,
    /// The corners so far, if a facet has begun.
    facet: Option<Vec<DVec3>>,
    /// Whether the last solid has ended.
    is_complete: bool,
}

impl StlReader {
    fn read(&mut self, line: &str) -> Result<()> {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            match &mut self.facet {
                Some(corners) if is("vertex") => corners.push(vertex(&mut words)?),
                Some(_) if is("normal") => drop(words.nth(2)),
                Some(_) if is("outer") || is("loop") || is("endloop") => {}
                Some(corners) if is("endfacet") => {
                    if self.solids.is_empty() {
                        self.solids.push(("1".into(), Soup::new()));
                    }
                    let last = self.solids.len() - 1;
                    outline::add_face(corners, &mut self.solids[last].1)?;
                    self.facet = None;
                }
                None if is("facet") => (self.facet, self.is_complete) = (Some(Vec::new()), false),
                None if is("solid") => {
                    let mut name = words.collect::<Vec<_>>().join(" ").trim_matches('"').to_owned();
                    if name.is_empty() {
                        name = (self.solids.len() + 1).to_string();
                    }
                    self.solids.push((name, Soup::new()));
                    self.is_complete = false;
                    break;
                }
                // The rest of these lines is a name or a colour.
                None if is("endsolid") || is("end") || is("color") => {
                    self.is_complete = is("endsolid") || is("end");
                    break;
                }
                _ => {
                    let word = quoted(word);
                    return Err(Error::new(format!("{word} does not belong here in STL")));
                }
            }
        }
        Ok(())
    }
}
