//! Nastran bulk data, in small, large and free fields. Its property numbers are the parts.

use glam::DVec3;

use super::elements::{Elements, Kind, Label};
use super::text::{coordinate, integer, lines, text};
use super::{Drawing, cut_short};
use crate::support::error::{Error, Result};

/// An entry, with the fields of its continuation lines.
#[derive(Default)]
struct Card<'a> {
    line: usize,
    name: String,
    fields: Vec<&'a str>,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing> {
    let text =
        text(bytes).ok_or_else(|| Error::new("it is not text, as Nastran bulk data must be"))?;
    let is_start =
        |line: &str| line.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("BEGIN"));
    let control = lines(&text).find(|line| is_start(line.1)).map_or(0, |line| line.0);
    let (mut elements, mut card, mut last) = (Elements::default(), Card::default(), 0);
    for (line, text) in (1..).zip(text.lines()).skip(control) {
        let text = text.split('$').next().unwrap_or_default().trim_end();
        if text.is_empty() {
            continue;
        }
        let (name, fields) = split(text);
        if !name.is_empty() && !name.starts_with(['+', '*']) {
            card.add_to(&mut elements).map_err(|error| error.on_line(card.line))?;
            let name = name.trim_end_matches(['*', ' ']).to_uppercase();
            card = Card { line, name, fields: Vec::new() };
        }
        if card.name == "ENDDATA" {
            return Ok(Drawing::Elements(elements));
        }
        card.fields.extend(fields);
        last = line;
    }
    let hint = "it may be cut short; if it is whole, add that word as its last line";
    Err(cut_short("`ENDDATA`").hint(hint).on_line(last))
}

/// The first field of a line, and its eight or four fields of data.
fn split(line: &str) -> (&str, Vec<&str>) {
    let mut fields: Vec<&str> = if line.contains(',') {
        line.split(',').collect()
    } else {
        // A tab moves on to the next field.
        let width = if line.chars().take(8).any(|c| c == '*') { 16 } else { 8 };
        let (mut fields, mut rest) = (Vec::new(), line);
        while !rest.is_empty() {
            let end = rest.floor_char_boundary(if fields.is_empty() { 8 } else { width });
            let (field, after) = rest.split_at(rest[..end].find('\t').map_or(end, |tab| tab + 1));
            fields.push(field);
            rest = after;
        }
        fields
    };
    let name = fields.remove(0).trim();
    let count = if name.contains('*') { 4 } else { 8 };
    // A line of free fields may run on, where others have the mark of their continuation.
    let is_mark = |last: &&str| !last.trim().starts_with(|c: char| c.is_ascii_digit());
    if !line.contains(',') || fields.len() <= count + 1 && fields.get(count).is_none_or(is_mark) {
        fields.resize(count, "");
    }
    (name, fields.into_iter().map(str::trim).collect())
}

impl Card<'_> {
    fn add_to(&self, elements: &mut Elements) -> Result<()> {
        const KNOWN_STARTS: [&str; 6] = ["GRID ", "CTRIA", "CQUAD", "CTETRA ", "CHEXA ", "CPENTA "];
        let (kind, most) = match &*self.name {
            "GRID" => return self.add_node(elements),
            "CTRIA3" | "CTRIAR" => (Kind::Triangle, 3),
            "CTRIA6" => (Kind::Triangle, 6),
            "CQUAD4" | "CQUADR" | "CSHEAR" => (Kind::Quadrilateral, 4),
            "CQUAD8" | "CQUAD9" | "CQUAD" => (Kind::Quadrilateral, 8),
            "CTETRA" => (Kind::Tetrahedron, 10),
            "CPYRAM" | "CPYRA" => (Kind::Pyramid, 13),
            "CPENTA" => (Kind::Wedge, 15),
            "CHEXA" => (Kind::Hexahedron, 20),
            "CBAR" | "CBEAM" | "CROD" | "CTUBE" => (Kind::Line, 2),
            "GRDSET" if self.integer(1)? != 0 => return Err(in_other_axes(self.integer(1)?)),
            name if name.starts_with("INCLUDE") => {
                let error = Error::new("an INCLUDE cannot be followed");
                return Err(error.hint("write the model as one file"));
            }
            name if KNOWN_STARTS.iter().any(|known| name.starts_with(known)) => {
                return Err(Error::new(format!("`{name}` cannot be read"))
                    .hint("fields are 8 or 16 characters wide, or parted by commas"));
            }
            _ => return Ok(()),
        };
        let nodes = (2..2 + most).map(|field| self.integer(field)).collect::<Result<Vec<_>>>()?;
        if nodes[..kind.corners()].contains(&0) {
            return Err(Error::new(format!("{} needs {} nodes", self.name, kind.corners())));
        }
        let element = elements.add(kind, &nodes, kind.edges())?;
        elements.assign(element, Label::Number(self.integer(1)?));
        Ok(())
    }

    fn add_node(&self, elements: &mut Elements) -> Result<()> {
        if let system @ 1.. = self.integer(1)? {
            return Err(in_other_axes(system));
        }
        let [x, y, z] = [2, 3, 4].map(|field| self.field(field).map_or(Ok(0.0), coordinate));
        elements.add_node(self.integer(0)?, DVec3::new(x?, y?, z?))
    }

    fn field(&self, field: usize) -> Option<&str> {
        self.fields.get(field).copied().filter(|text| !text.is_empty())
    }

    /// A blank field is zero.
    fn integer(&self, field: usize) -> Result<i64> {
        self.field(field).map_or(Ok(0), integer)
    }
}

fn in_other_axes(system: i64) -> Error {
    Error::new(format!("nodes are given in coordinate system {system}"))
        .hint("export the model in the basic coordinate system")
}
