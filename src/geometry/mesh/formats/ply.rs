//! PLY files, as text or in binary. Only their vertices and faces matter.

use glam::DVec3;

use super::stream::{Encoding, Scalar, Stream, normalized};
use super::text::{integer, quoted};
use super::{Drawing, Soup, cut_short};
use crate::geometry::outline;
use crate::support::error::{Error, Result};

/// A kind of record, and how many of them follow.
struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    /// How the length is stored, if it is a list.
    length: Option<Scalar>,
    scalar: Scalar,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let bytes = normalized(bytes, |words| words.iter().any(|word| word.starts_with("binary_")));
    let (mut vertices, mut faces) = (Vec::new(), Vec::new());
    Stream::read(&bytes, |stream| {
        for element in header(stream)?.iter().filter(|element| !element.properties.is_empty()) {
            (0..element.count).try_for_each(|_| element.read(stream, &mut vertices, &mut faces))?;
        }
        stream
            .line()
            .filter(|_| stream.encoding == Encoding::Text)
            .map_or(Ok(()), |_| Err(Error::new("the file holds more than its header promises")))
    })?;
    let mut soup = Soup::with_capacity(faces.len());
    for (number, face) in (1..).zip(&faces) {
        let count = vertices.len();
        let missing = |index| {
            Error::new(format!("face {number} names vertex {index}, and the file has only {count}"))
        };
        let corner =
            |&index: &i64| vertices.get(index as usize).copied().ok_or_else(|| missing(index));
        outline::add_face(&face.iter().map(corner).collect::<Result<Vec<_>>>()?, &mut soup)?;
    }
    Ok(Drawing::Triangles(vec![("1".into(), soup)]))
}

fn header(stream: &mut Stream) -> Result<Vec<Element>> {
    if !stream.line().is_some_and(|line| line.eq_ignore_ascii_case("ply")) {
        return Err(Error::new("it does not start with `ply`"));
    }
    let (mut elements, mut encoding) = (Vec::<Element>::new(), Encoding::Text);
    loop {
        let line = stream.line().ok_or_else(|| cut_short("`end_header`"))?.to_lowercase();
        match (&line.split_whitespace().collect::<Vec<_>>()[..], elements.last_mut()) {
            (["end_header"], _) => break,
            (["comment" | "obj_info", ..] | ["format", "ascii", _], _) => {}
            (["format", "binary_little_endian", _], _) => encoding = Encoding::LittleEndian,
            (["format", "binary_big_endian", _], _) => encoding = Encoding::BigEndian,
            (&["element", name, count], _) => elements.push(Element {
                name: name.into(),
                count: integer(count)? as usize,
                properties: Vec::new(),
            }),
            (&["property", "list", length, kind, name], Some(element)) => {
                let (length, scalar) = (Some(scalar(length)?), scalar(kind)?);
                element.properties.push(Property { name: name.into(), length, scalar });
            }
            (&["property", kind, name], Some(element)) => {
                let scalar = scalar(kind)?;
                element.properties.push(Property { name: name.into(), length: None, scalar });
            }
            _ => {
                let line = quoted(&line);
                return Err(Error::new(format!("{line} does not belong in a PLY header")));
            }
        }
    }
    let lacks = |element: &Element, name: &str| {
        element.name == "vertex" && element.properties.iter().all(|own| own.name != name)
    };
    let is_missing = |name: &&str| elements.iter().any(|element| lacks(element, name));
    if let Some(name) = ["x", "y", "z"].into_iter().find(is_missing) {
        return Err(Error::new(format!("its vertices have no `{name}`")));
    }
    stream.encoding = encoding;
    Ok(elements)
}

fn scalar(name: &str) -> Result<Scalar> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "short" | "int16" => Scalar::Signed(2),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "int" | "int32" => Scalar::Signed(4),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return Err(Error::new(format!("{} is not a type of PLY", quoted(name)))),
    })
}

impl Element {
    /// Reads one record.
    fn read(
        &self,
        stream: &mut Stream,
        vertices: &mut Vec<DVec3>,
        faces: &mut Vec<smallvec::SmallVec<[i64; 4]>>,
    ) -> Result<()> {
        let mut point = DVec3::ZERO;
        for Property { name, length, scalar } in &self.properties {
            let count = length.map_or(Ok(1), |length| stream.count(length))?;
            match (&*self.name, &**name) {
                ("vertex", "x" | "y" | "z") if length.is_none() => {
                    point[usize::from(name.as_bytes()[0] - b'x')] = stream.real(*scalar)?
                }
                ("face", "vertex_indices" | "vertex_index") => {
                    faces.push((0..count).map(|_| stream.integer(*scalar)).collect::<Result<_>>()?)
                }
                _ => stream.skip(count, *scalar)?,
            }
        }
        vertices.extend((self.name == "vertex").then_some(point));
        Ok(())
    }
}
