//! Finite-element meshes, and the surfaces that they stand for.
//!
//! A volume is its skin: the faces that only one of its elements has. An element of the second order is
//! cut up at the nodes in the middle of its edges, so that it keeps its curve.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Soup;
use crate::geometry::outline;
use crate::support::error::{Error, Result};

/// The number of a node in its file.
pub(super) type Node = i64;
type Corners = SmallVec<[Node; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
}

/// Lists of an element's corners, each written as their digits.
pub(super) type Lists = &'static str;

impl Kind {
    pub fn corners(self) -> usize {
        [2, 3, 4, 4, 5, 6, 8][self as usize]
    }

    /// In the order in which Nastran lists their middle nodes.
    pub fn edges(self) -> Lists {
        [
            "01",
            "01 12 20",
            "01 12 23 30",
            "01 12 20 03 13 23",
            "01 12 23 30 04 14 24 34",
            "01 12 20 03 14 25 34 45 53",
            "01 12 23 30 04 15 26 37 45 56 67 74",
        ][self as usize]
    }

    fn faces(self) -> Lists {
        [
            "",
            "012",
            "0123",
            "012 013 023 123",
            "0123 014 124 234 304",
            "012 345 0143 1254 2035",
            "0123 4567 0154 1265 2376 3047",
        ][self as usize]
    }

    fn is_volume(self) -> bool {
        !matches!(self, Self::Line | Self::Triangle | Self::Quadrilateral)
    }
}

fn pick(lists: Lists, nodes: &[Node]) -> impl Iterator<Item = Corners> {
    lists
        .split_whitespace()
        .map(|list| list.bytes().map(|digit| nodes[usize::from(digit - b'0')]).collect())
}

/// What a file calls a part.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    Name(String),
    Number(i64),
    /// The number of a face or a solid of the drawing, which no one has made a part.
    Entity(i64),
}

struct Element {
    kind: Kind,
    corners: SmallVec<[Node; 4]>,
}

/// A face of an element, wound outwards if that is a volume.
struct Face {
    /// Its corners in rising order.
    key: Corners,
    corners: Corners,
    is_of_volume: bool,
}

#[derive(Default)]
pub(crate) struct Elements {
    pub unit: Option<f64>,
    nodes: FxHashMap<Node, DVec3>,
    /// By the ends of an edge, in rising order.
    middles: FxHashMap<[Node; 2], Node>,
    elements: Vec<Element>,
    /// The elements of each part, and whether they are volumes.
    members: BTreeMap<(Label, bool), Vec<u32>>,
}

impl Elements {
    pub(super) fn add_node(&mut self, number: Node, position: DVec3) -> Result<()> {
        match self.nodes.insert(number, position) {
            Some(other) if other != position => {
                Err(Error::new(format!("there are two nodes numbered {number}")))
            }
            _ => Ok(()),
        }
    }

    /// `nodes` are the corners, and then any middles of these `edges`. A middle of 0 is left out. Returns the element's index.
    pub(super) fn add(&mut self, kind: Kind, nodes: &[Node], edges: Lists) -> Result<u32> {
        let (given, needed) = (nodes.len(), kind.corners());
        let too_few = || Error::new(format!("the element has {given} nodes, and needs {needed}"));
        let (corners, middles) = nodes.split_at_checked(needed).ok_or_else(too_few)?;
        for (&middle, ends) in middles.iter().zip(pick(edges, corners)).filter(|it| *it.0 != 0) {
            self.middles.insert(edge(ends[0], ends[1]), middle);
        }
        self.elements.push(Element { kind, corners: corners.into() });
        Ok(self.elements.len() as u32 - 1)
    }

    /// Makes an element a member of a part. It may be in several.
    pub(super) fn assign(&mut self, element: u32, label: Label) {
        let kind = self.elements[element as usize].kind;
        if kind != Kind::Line {
            self.members.entry((label, kind.is_volume())).or_default().push(element);
        }
    }

    pub(super) fn loose_lines(&self) -> usize {
        let (lines, others): (Vec<&Element>, Vec<&Element>) =
            self.elements.iter().partition(|element| element.kind == Kind::Line);
        if lines.is_empty() {
            return 0;
        }
        let used: FxHashSet<&Node> = others.iter().flat_map(|element| &element.corners).collect();
        let is_used = |line: &Element| line.corners.iter().all(|node| used.contains(node));
        // A mesher leaves lines of no length at the poles of a sphere.
        lines.iter().filter(|line| line.corners[0] != line.corners[1] && !is_used(line)).count()
    }

    pub(super) fn whole(&self) -> Result<Soup> {
        self.surface(&(0..self.elements.len() as u32).collect::<Vec<_>>())
    }

    pub(super) fn parts(&self) -> Result<BTreeMap<String, Soup>> {
        let volumes = || self.members.iter().filter(|member| member.0.1);
        let corners = |&element: &u32| self.elements[element as usize].corners.iter().copied();
        let on_volumes: FxHashSet<Node> = volumes().flat_map(|it| it.1).flat_map(corners).collect();
        let numbers: BTreeSet<String> = volumes().map(|member| member.0.0.text()).collect();
        let mut parts = BTreeMap::<String, Vec<u32>>::new();
        for ((label, is_volume), members) in &self.members {
            let is_skin = || members.iter().flat_map(corners).all(|it| on_volumes.contains(&it));
            let name = match label {
                Label::Entity(_) if !is_volume && is_skin() => continue,
                Label::Entity(number) | Label::Number(number)
                    if !is_volume && numbers.contains(&label.text()) =>
                {
                    format!("surface {number}")
                }
                _ => label.text(),
            };
            parts.entry(name).or_default().extend(members);
        }
        let surface = |(name, mut members): (String, Vec<u32>)| {
            members.sort_unstable();
            members.dedup();
            Ok((name, self.surface(&members)?))
        };
        parts.into_iter().map(surface).collect()
    }

    /// The skin of the volumes among these elements, and the surfaces that are no face of them.
    fn surface(&self, members: &[u32]) -> Result<Soup> {
        let mut members: Vec<&Element> =
            members.iter().map(|&n| &self.elements[n as usize]).collect();
        // Some files list a volume once for each part that it is in.
        members.par_sort_by(|a, b| a.corners.cmp(&b.corners));
        members.dedup_by(|a, b| a.kind.is_volume() && a.kind == b.kind && a.corners == b.corners);
        let mut faces = Vec::new();
        members.into_iter().try_for_each(|element| self.add_faces(element, &mut faces))?;
        faces.par_sort_by(|a, b| a.key.cmp(&b.key));
        let mut soup = Soup::new();
        for same in faces.chunk_by(|a, b| a.key == b.key) {
            let mut of_volumes = same.iter().filter(|face| face.is_of_volume);
            match (of_volumes.next(), of_volumes.next()) {
                (None, _) => {
                    same.iter().try_for_each(|face| self.add_triangles(&face.corners, &mut soup))?
                }
                (Some(skin), None) => self.add_triangles(&skin.corners, &mut soup)?,
                _ => {}
            }
        }
        Ok(soup)
    }

    fn add_faces(&self, Element { kind, corners }: &Element, faces: &mut Vec<Face>) -> Result<()> {
        let center = self.positions(corners)?.iter().sum::<DVec3>() / corners.len() as f64;
        for mut corners in pick(kind.faces(), corners) {
            // Some meshers write a wedge as a hexahedron with repeated corners.
            corners.dedup();
            if corners.len() > 1 && corners[0] == corners[corners.len() - 1] {
                corners.pop();
            }
            let points = self.positions(&corners)?;
            if kind.is_volume() && outline::area(&points).dot(points[0] - center) < 0.0 {
                corners.reverse();
            }
            let mut key = corners.clone();
            key.sort_unstable();
            faces.extend((key.len() > 2).then_some(Face {
                key,
                corners,
                is_of_volume: kind.is_volume(),
            }));
        }
        Ok(())
    }

    fn add_triangles(&self, corners: &[Node], soup: &mut Soup) -> Result<()> {
        let count = corners.len();
        let middle =
            |n: usize| self.middles.get(&edge(corners[n], corners[(n + 1) % count])).copied();
        let nodes = (0..count).flat_map(|n| [Some(corners[n]), middle(n)]).flatten();
        let ring = self.positions(&nodes.collect::<SmallVec<[Node; 8]>>())?;
        match ring[..] {
            _ if ring.len() == count => outline::add_face(&ring, soup)?,
            [a, ab, b, bc, c, ca] if count == 3 => {
                soup.extend([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]])
            }
            _ => {
                // The middle of a quadrilateral of eight nodes, by its shape functions.
                let weight = |n: usize| {
                    if ring.len() < 8 { 1.0 / ring.len() as f64 } else { [-0.25, 0.5][n % 2] }
                };
                let center: DVec3 =
                    ring.iter().enumerate().map(|(n, point)| weight(n) * point).sum();
                soup.extend((0..ring.len()).map(|n| [center, ring[n], ring[(n + 1) % ring.len()]]));
            }
        }
        Ok(())
    }

    fn positions(&self, nodes: &[Node]) -> Result<SmallVec<[DVec3; 8]>> {
        let missing = |node| {
            Error::new(format!("an element names node {node}, which the file does not have"))
        };
        let position = |node| self.nodes.get(node).copied().ok_or_else(|| missing(node));
        nodes.iter().map(position).collect()
    }
}

fn edge(a: Node, b: Node) -> [Node; 2] {
    [a.min(b), a.max(b)]
}

impl Label {
    fn text(&self) -> String {
        match self {
            Self::Name(name) => name.clone(),
            Self::Number(number) | Self::Entity(number) => number.to_string(),
        }
    }
}
