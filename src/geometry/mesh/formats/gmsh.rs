//! Gmsh's `.msh` files, in versions 2.2 and 4.1, as text or in binary. Its physical groups are the parts.

use std::collections::HashMap;

use super::elements::{Elements, Kind, Label, Lists, Node};
use super::stream::{Encoding, Scalar, Stream, normalized};
use super::text::{integer, quoted};
use super::{Drawing, cut_short};
use crate::support::error::{Error, Result};

const INT: Scalar = Scalar::Signed(4);
const DOUBLE: Scalar = Scalar::Float(8);

/// A dimension, and a tag within it.
type Tag = (i64, i64);

#[derive(Default)]
struct Reader {
    is_version_2: bool,
    /// The bytes of a count in binary.
    size: usize,
    names: HashMap<Tag, String>,
    /// The physical groups of each entity.
    groups: HashMap<Tag, Vec<i64>>,
    elements: Elements,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let mut reader = Reader::default();
    Stream::read(&normalized(bytes, |words| words.get(2) == Some(&"1")), |stream| {
        while let Some(line) = stream.line() {
            let section = line
                .strip_prefix('$')
                .filter(|&name| reader.size > 0 || ["MeshFormat", "Comments"].contains(&name));
            let section = section.ok_or_else(|| match reader.size {
                0 => Error::new("it does not start with `$MeshFormat`, as a file of Gmsh does"),
                _ => Error::new(format!("{} starts no section", quoted(&line))),
            })?;
            reader.section(section, stream)?;
        }
        Ok(())
    })?;
    Ok(Drawing::Elements(reader.elements))
}

impl Reader {
    fn section(&mut self, name: &str, stream: &mut Stream) -> Result<()> {
        let end = format!("$End{name}");
        match name {
            "MeshFormat" => self.format(stream)?,
            "PhysicalNames" => self.physical_names(stream)?,
            "Entities" => self.entities(stream)?,
            "Nodes" if self.is_version_2 => (0..text_count(stream)?).try_for_each(|_| {
                self.elements.add_node(stream.integer(INT)?, stream.point(DOUBLE)?)
            })?,
            "Nodes" => self.nodes(stream)?,
            "Elements" if self.is_version_2 => self.listed_elements(stream)?,
            "Elements" => self.element_blocks(stream)?,
            _ => {
                let last = std::iter::from_fn(|| stream.line()).find(|line| line.ends_with(&end));
                return last.map(drop).ok_or_else(|| cut_short(&quoted(&end)));
            }
        }
        match stream.line() {
            Some(line) if line == end => Ok(()),
            Some(_) => Err(Error::new(format!("`${name}` holds more than it promises"))),
            None => Err(cut_short(&quoted(&end))),
        }
    }

    fn format(&mut self, stream: &mut Stream) -> Result<()> {
        let line = stream.line().unwrap_or_default();
        let [version @ ("2" | "2.0" | "2.1" | "2.2" | "4.1"), kind, size @ ("4" | "8")] =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(Error::new(format!("the format {} cannot be read", quoted(&line)))
                .hint("save it as version 4.1 or 2.2"));
        };
        (self.is_version_2, self.size) = (version != "4.1", integer(size)? as usize);
        if kind == "1" {
            stream.encoding = Encoding::LittleEndian;
            if stream.integer(INT)? != 1 {
                stream.encoding = Encoding::BigEndian;
            }
        }
        Ok(())
    }

    fn physical_names(&mut self, stream: &mut Stream) -> Result<()> {
        for _ in 0..text_count(stream)? {
            let line = stream.line().ok_or_else(|| cut_short("its last name"))?;
            let (numbers, name) = line.split_once('"').unwrap_or((&line, ""));
            let [dimension, tag] = numbers.split_whitespace().collect::<Vec<_>>()[..] else {
                let message = "a physical name needs a dimension, a tag, and the name in quotes";
                return Err(Error::new(message));
            };
            self.names
                .insert((integer(dimension)?, integer(tag)?), name.trim_end_matches('"').into());
        }
        Ok(())
    }

    fn entities(&mut self, stream: &mut Stream) -> Result<()> {
        let size = Scalar::Unsigned(self.size);
        for (dimension, count) in (0..).zip([(); 4].map(|()| stream.count(size))) {
            for _ in 0..count? {
                let tag = stream.integer(INT)?;
                stream.skip(if dimension == 0 { 3 } else { 6 }, DOUBLE)?;
                let groups =
                    (0..stream.count(size)?).map(|_| stream.integer(INT)).collect::<Result<_>>()?;
                self.groups.insert((dimension, tag), groups);
                let boundaries = if dimension == 0 { 0 } else { stream.count(size)? };
                stream.skip(boundaries, INT)?;
            }
        }
        Ok(())
    }

    fn nodes(&mut self, stream: &mut Stream) -> Result<()> {
        let size = Scalar::Unsigned(self.size);
        let blocks = stream.count(size)?;
        stream.skip(3, size)?;
        for _ in 0..blocks {
            let (dimension, _, is_parametric) =
                (stream.integer(INT)?, stream.integer(INT)?, stream.integer(INT)? != 0);
            let tags = (0..stream.count(size)?).map(|_| stream.integer(size));
            for tag in tags.collect::<Result<Vec<_>>>()? {
                self.elements.add_node(tag, stream.point(DOUBLE)?)?;
                stream.skip(if is_parametric { dimension as usize } else { 0 }, DOUBLE)?;
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self, stream: &mut Stream) -> Result<()> {
        let size = Scalar::Unsigned(self.size);
        let blocks = stream.count(size)?;
        stream.skip(3, size)?;
        for _ in 0..blocks {
            let entity = (stream.integer(INT)?, stream.integer(INT)?);
            let code = stream.integer(INT)?;
            let groups = self.groups.get(&entity).cloned().unwrap_or_default();
            for _ in 0..stream.count(size)? {
                stream.skip(1, size)?;
                self.element(stream, code, size, &groups, entity.1)?;
            }
        }
        Ok(())
    }

    /// Reads the elements of version 2, which in binary come in runs of one type.
    fn listed_elements(&mut self, stream: &mut Stream) -> Result<()> {
        let mut left = text_count(stream)?;
        while left > 0 {
            let is_text = stream.encoding == Encoding::Text;
            stream.skip(is_text.into(), INT)?;
            let code = stream.integer(INT)?;
            let count = if is_text { 1 } else { stream.count(INT)? };
            let tags = stream.count(INT)?;
            for _ in 0..count {
                stream.skip((!is_text).into(), INT)?;
                let tags = (0..tags).map(|_| stream.integer(INT)).collect::<Result<Vec<_>>>()?;
                let group = tags.first().copied().filter(|&group| group != 0);
                let entity = tags.get(1).copied().unwrap_or(1);
                self.element(stream, code, INT, group.as_slice(), entity)?;
            }
            left -= count as i64;
        }
        Ok(())
    }

    /// Reads the nodes of one element.
    fn element(
        &mut self,
        stream: &mut Stream,
        code: i64,
        scalar: Scalar,
        groups: &[i64],
        entity: i64,
    ) -> Result<()> {
        if code == 15 {
            return stream.skip(1, scalar);
        }
        let (kind, count) = element_type(code)?;
        let nodes = (0..count).map(|_| stream.integer(scalar));
        let nodes: smallvec::SmallVec<[Node; 10]> = nodes.collect::<Result<_>>()?;
        let element = self.elements.add(kind, &nodes, edges(kind))?;
        let dimension = if matches!(kind, Kind::Triangle | Kind::Quadrilateral) { 2 } else { 3 };
        for group in groups.iter().map(|group| group.abs()) {
            let name = self.names.get(&(dimension, group)).cloned();
            self.elements.assign(element, name.map_or(Label::Number(group), Label::Name));
        }
        if groups.is_empty() {
            self.elements.assign(element, Label::Entity(entity));
        }
        Ok(())
    }
}

/// A count that is text even in a binary file.
fn text_count(stream: &mut Stream) -> Result<i64> {
    integer(&stream.line().ok_or_else(|| cut_short("a count"))?)
}

/// The kind of element that has this code, and its number of nodes.
fn element_type(code: i64) -> Result<(Kind, usize)> {
    use Kind::{Hexahedron, Line, Pyramid, Quadrilateral, Tetrahedron, Triangle, Wedge};
    Ok(match code {
        1 => (Line, 2),
        2 => (Triangle, 3),
        3 => (Quadrilateral, 4),
        4 => (Tetrahedron, 4),
        5 => (Hexahedron, 8),
        6 => (Wedge, 6),
        7 => (Pyramid, 5),
        8 => (Line, 3),
        9 => (Triangle, 6),
        10 => (Quadrilateral, 9),
        11 => (Tetrahedron, 10),
        12 => (Hexahedron, 27),
        13 => (Wedge, 18),
        14 => (Pyramid, 14),
        16 => (Quadrilateral, 8),
        17 => (Hexahedron, 20),
        18 => (Wedge, 15),
        19 => (Pyramid, 13),
        _ => {
            return Err(Error::new(format!("elements of type {code} cannot be read"))
                .hint("mesh the model with elements of order 1 or 2"));
        }
    })
}

/// In the order in which Gmsh lists their middle nodes.
fn edges(kind: Kind) -> Lists {
    match kind {
        Kind::Tetrahedron => "01 12 20 30 32 31",
        Kind::Pyramid => "01 03 04 12 14 23 24 34",
        Kind::Wedge => "01 02 03 12 14 25 34 35 45",
        Kind::Hexahedron => "01 03 04 12 15 23 26 37 45 47 56 67",
        _ => kind.edges(),
    }
}
