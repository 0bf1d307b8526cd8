//! I-DEAS universal files. Their groups are the parts, and outside those their property numbers.

use std::collections::{BTreeMap, HashSet};

use super::elements::{Elements, Kind, Label, Node};
use super::text::{coordinate, integer, lines, text, vertex};
use super::{Drawing, cut_short};
use crate::support::error::{Error, Result};

/// The lines of one dataset.
struct Dataset<'a> {
    lines: std::slice::Iter<'a, (usize, &'a str)>,
    line: usize,
}

#[derive(Default)]
struct Reader {
    elements: Elements,
    /// By its number in the file: each element's index and its property number.
    numbered: BTreeMap<i64, (u32, i64)>,
    groups: Vec<(String, Vec<i64>)>,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let text =
        text(bytes).ok_or_else(|| Error::new("it is not text, as a universal file must be"))?;
    let lines: Vec<_> = lines(&text).collect();
    let mut reader = Reader::default();
    // Each dataset stands between two lines of −1.
    let pieces: Vec<_> = lines.split(|line| line.1 == "-1").collect();
    if pieces.len() % 2 == 0 {
        return Err(cut_short("the `-1` that closes its last dataset").on_line(lines.len()));
    }
    for piece in pieces.into_iter().skip(1).step_by(2).filter(|piece| !piece.is_empty()) {
        let mut dataset = Dataset { lines: piece.iter(), line: 0 };
        reader.read(&mut dataset).map_err(|error| error.on_line(dataset.line))?;
    }
    reader.finish()
}

impl<'a> Dataset<'a> {
    fn next(&mut self) -> Result<&'a str> {
        let filled = self.lines.find(|line| !line.1.is_empty());
        let &(line, text) = filled.ok_or_else(|| Error::new("the dataset ends within a record"))?;
        self.line = line;
        Ok(text)
    }

    fn has_more(&self) -> bool {
        self.lines.clone().any(|line| !line.1.is_empty())
    }

    /// At least `count` integers, from as many lines as that takes.
    fn integers(&mut self, count: usize) -> Result<Vec<i64>> {
        let mut integers = Vec::new();
        while integers.len() < count {
            self.next()?
                .split_whitespace()
                .try_for_each(|word| integer(word).map(|value| integers.push(value)))?;
        }
        Ok(integers)
    }
}

impl Reader {
    fn read(&mut self, dataset: &mut Dataset) -> Result<()> {
        let record = match dataset.next()? {
            "164" => return self.units(dataset),
            "2411" | "781" => Self::node,
            "2412" => Self::element,
            "2435" | "2452" | "2467" | "2477" => Self::group,
            old @ ("15" | "71" | "780") => {
                return Err(Error::new(format!("dataset {old} is too old to read"))
                    .hint("export the model with datasets 2411 and 2412"));
            }
            _ => return Ok(()),
        };
        while dataset.has_more() {
            record(self, dataset)?;
        }
        Ok(())
    }

    /// Many programs write the metre here whatever the model was drawn in, so only another unit is believed.
    fn units(&mut self, dataset: &mut Dataset) -> Result<()> {
        dataset.next()?;
        let per_metre = coordinate(dataset.next()?.split_whitespace().next().unwrap_or_default())?;
        self.elements.unit = (per_metre > 0.0 && per_metre != 1.0).then(|| 1.0 / per_metre);
        Ok(())
    }

    fn node(&mut self, dataset: &mut Dataset) -> Result<()> {
        let number = dataset.integers(1)?[0];
        self.elements.add_node(number, vertex(&mut dataset.next()?.split_whitespace())?)
    }

    fn element(&mut self, dataset: &mut Dataset) -> Result<()> {
        let head = dataset.integers(6)?;
        let (number, descriptor, property, count) = (head[0], head[1], head[2], head[5] as usize);
        // A beam has a line for its orientation and its cross sections.
        if descriptor < 40 {
            dataset.next()?;
        }
        let nodes = dataset.integers(count)?;
        let Some((kind, order)) = element_type(descriptor, count)? else { return Ok(()) };
        let nodes: Vec<Node> =
            if order.is_empty() { nodes } else { order.iter().map(|&at| nodes[at]).collect() };
        self.numbered.insert(number, (self.elements.add(kind, &nodes, kind.edges())?, property));
        Ok(())
    }

    fn group(&mut self, dataset: &mut Dataset) -> Result<()> {
        const ELEMENT: i64 = 8;
        let (count, name) = (dataset.integers(8)?[7] as usize, dataset.next()?);
        let members = dataset.integers(count.saturating_mul(4))?;
        let elements = members.chunks_exact(4).filter(|member| member[0] == ELEMENT);
        self.groups.push((name.into(), elements.map(|member| member[1]).collect()));
        Ok(())
    }

    fn finish(mut self) -> Result<Drawing> {
        let mut grouped = HashSet::new();
        for (name, members) in self.groups {
            for &(element, _) in members.iter().filter_map(|number| self.numbered.get(number)) {
                self.elements.assign(element, Label::Name(name.clone()));
                grouped.insert(element);
            }
        }
        for (element, property) in
            self.numbered.into_values().filter(|(element, _)| !grouped.contains(element))
        {
            self.elements.assign(element, Label::Entity(property));
        }
        Ok(Drawing::Elements(self.elements))
    }
}

/// The kind of an element, unless it is a spring, a mass or the like. One of the second order lists its nodes around
/// each ring, and comes with the places in that list of its corners and then of its middles.
fn element_type(descriptor: i64, nodes: usize) -> Result<Option<(Kind, &'static [usize])>> {
    Ok(Some(match (descriptor, nodes) {
        (..40, 2) => (Kind::Line, &[]),
        (..40, 3) => (Kind::Line, &[0, 2, 1]),
        (40..100, 3) => (Kind::Triangle, &[]),
        (40..100, 4) => (Kind::Quadrilateral, &[]),
        (40..100, 6) => (Kind::Triangle, &[0, 2, 4, 1, 3, 5]),
        (40..100, 8) => (Kind::Quadrilateral, &[0, 2, 4, 6, 1, 3, 5, 7]),
        (100..120, 4) => (Kind::Tetrahedron, &[]),
        (100..120 | 312, 5) => (Kind::Pyramid, &[]),
        (100..120, 6) => (Kind::Wedge, &[]),
        (100..120, 8) => (Kind::Hexahedron, &[]),
        (100..120, 10) => (Kind::Tetrahedron, &[0, 2, 4, 9, 1, 3, 5, 6, 7, 8]),
        (100..120, 15) => (Kind::Wedge, &[0, 2, 4, 9, 11, 13, 1, 3, 5, 6, 7, 8, 10, 12, 14]),
        (100..120, 20) => (
            Kind::Hexahedron,
            &[0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 8, 9, 10, 11, 13, 15, 17, 19],
        ),
        (120..200, _) => return Ok(None),
        _ => {
            let cause = format!("elements of type {descriptor} with {nodes} nodes cannot be read");
            return Err(Error::new(cause).hint("mesh the model with elements of order 1 or 2"));
        }
    }))
}
