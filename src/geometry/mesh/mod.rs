//! Surfaces of triangles: closed ones bound solids, and open ones are sheets.

mod cracks;
mod file;
mod formats;
mod repair;
mod rooms;
mod topology;
mod triangle;

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use glam::{DAffine3, DVec3};
use smallvec::SmallVec;

use super::bounds::Bounds;
use super::line::Line;
use super::spans::Spans;
use super::tree::Tree;
use triangle::Projection;

pub(crate) use topology::Welded;
pub(crate) use triangle::{Face, Triangle};

/// How often a line that slips through a crack is moved aside and cast again.
const RETRIES: u32 = 16;
/// Lengths below this share of a mesh's size are put down to the rounding of its coordinates.
const ROUNDING: f64 = 1e-6;

/// Triangles, indexed for casting lines. The way that they are wound does not matter.
#[derive(Debug)]
pub(super) struct Mesh {
    vertices: Vec<DVec3>,
    closed: Faces,
    /// For each closed face, the solid that it bounds. A line is inside a solid after an odd number
    /// of its faces, and the solids are united.
    solids: Vec<u32>,
    open: Faces,
    /// The width of the widest crack between closed faces.
    gap: f64,
    bounds: Bounds,
    pub name: &'static str,
    /// Whether it comes from a file, and is in metres only because no unit was given.
    pub is_unitless: bool,
}

#[derive(Debug)]
struct Faces {
    list: Vec<Face>,
    tree: Tree,
}

impl Faces {
    fn new(vertices: &[DVec3], list: Vec<Face>) -> Self {
        let bounds: Vec<_> = list.iter().map(|&f| Triangle::of(vertices, f).bounds()).collect();
        Self { tree: Tree::new(&bounds), list }
    }
}

/// Where a line crosses closed faces: the solid, and the line's parameter. Sorted.
type Crossings = SmallVec<[(u32, f64); 16]>;

impl Mesh {
    /// The solid within `faces`, which must leave no opening.
    pub fn solid(name: &'static str, vertices: Vec<DVec3>, faces: Vec<Face>) -> Self {
        Self::new(name, vertices, faces, Vec::new())
    }

    pub fn sheet(name: &'static str, vertices: Vec<DVec3>, faces: Vec<Face>) -> Self {
        Self::new(name, vertices, Vec::new(), faces)
    }

    fn new(name: &'static str, vertices: Vec<DVec3>, closed: Vec<Face>, open: Vec<Face>) -> Self {
        let used = closed.iter().chain(&open).flatten();
        Self {
            bounds: Bounds::of_points(used.map(|&vertex| vertices[vertex as usize])),
            solids: vec![0; closed.len()],
            closed: Faces::new(&vertices, closed),
            open: Faces::new(&vertices, open),
            vertices,
            gap: 0.0,
            name,
            is_unitless: false,
        }
    }

    /// A copy with every vertex moved.
    pub fn under(&self, transform: &DAffine3) -> Self {
        let vertices = self.vertices.iter().map(|&v| transform.transform_point3(v)).collect();
        let moved =
            Self::new(self.name, vertices, self.closed.list.clone(), self.open.list.clone());
        let gap = self.gap * moved.size() / self.size();
        Self { solids: self.solids.clone(), gap, ..moved }
    }

    pub fn is_sheet(&self) -> bool {
        self.closed.list.is_empty()
    }

    pub fn has_sheets(&self) -> bool {
        !self.open.list.is_empty()
    }

    fn size(&self) -> f64 {
        self.bounds.size().max_element()
    }

    /// The tightest bounds after `transform`.
    pub fn bounds_under(&self, transform: &DAffine3) -> Bounds {
        let columns = transform.matrix3.to_cols_array();
        if columns.iter().filter(|&&entry| entry != 0.0).count() == 3 {
            return self.bounds.under(transform);
        }
        let found = Cell::new(Bounds::EMPTY);
        let sticks_out = |bounds: Bounds| !found.get().holds(bounds.under(transform));
        self.visit_triangles(sticks_out, |Triangle(corners)| {
            let moved = Bounds::of_points(corners.map(|c| transform.transform_point3(c)));
            found.set(found.get().union(moved));
        });
        found.get()
    }

    /// Calls `visit` on every triangle whose bounds pass `wanted`, and on some others.
    pub fn visit_triangles(
        &self,
        wanted: impl Fn(Bounds) -> bool,
        mut visit: impl FnMut(Triangle),
    ) {
        for Faces { list, tree } in [&self.closed, &self.open] {
            tree.search(&wanted, |face| visit(Triangle::of(&self.vertices, list[face])));
        }
    }

    /// Calls `visit` with the ends of every edge, and the opposite corner of each face that it
    /// bounds.
    pub fn visit_edges(&self, mut visit: impl FnMut([DVec3; 2], &[DVec3])) {
        let vertex = |number: u32| self.vertices[number as usize];
        for Faces { list, .. } in [&self.closed, &self.open] {
            let all: Vec<u32> = (0..list.len() as u32).collect();
            for edge in topology::edges(&topology::sides(list, &all)) {
                let corners = edge.iter().flat_map(|side| list[side.face as usize]);
                let opposite: SmallVec<[DVec3; 2]> =
                    corners.filter(|corner| !edge[0].ends.contains(corner)).map(vertex).collect();
                visit(edge[0].ends.map(vertex), &opposite);
            }
        }
    }

    pub fn add_spans(&self, line: &Line, spans: &mut Spans) {
        if self.has_sheets() {
            self.open.tree.search(line.nears(line.sheet_reach), |face| {
                spans.extend(Triangle::of(&self.vertices, self.open.list[face]).sheet_span(line));
            });
        }
        if self.is_sheet() {
            return;
        }
        self.add_solid_spans(line, spans);
        if self.gap > ROUNDING * self.size() {
            // A line may run along a crack, in at one side of a solid and out at the other.
            let [left, right] = [3.0, -3.0].map(|distance| {
                let mut beside = Spans::default();
                self.add_solid_spans(&line.beside(distance * self.gap, 1), &mut beside);
                beside
            });
            spans.extend(left.and(&right).iter());
        }
    }

    fn add_solid_spans(&self, line: &Line, spans: &mut Spans) {
        let is_paired = |crossings: &Crossings| {
            crossings.chunks(2).all(|pair| pair.len() == 2 && pair[0].0 == pair[1].0)
        };
        let mut crossings = self.crossings(line);
        for retry in 1..=RETRIES {
            if is_paired(&crossings) {
                break;
            }
            let step = self.gap.max(ROUNDING * self.size()) / 2.0;
            crossings = self.crossings(&line.beside(step * f64::from(retry), retry));
        }
        for solid in crossings.chunk_by(|a, b| a.0 == b.0) {
            spans.extend(solid.chunks_exact(2).map(|pair| (pair[0].1, pair[1].1)));
        }
    }

    fn crossings(&self, line: &Line) -> Crossings {
        let (view, mut crossings) = (Projection::along(line), Crossings::new());
        self.closed.tree.search(line.nears(ROUNDING * self.size()), |face| {
            if let Some(t) = view.crossing(Triangle::of(&self.vertices, self.closed.list[face])) {
                crossings.push((self.solids[face], t));
            }
        });
        crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        crossings
    }
}

/// Everything that decides what lies inside, so equal hashes mean the same region.
impl Hash for Mesh {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.vertices.iter().for_each(|vertex| vertex.to_array().map(f64::to_bits).hash(state));
        (&self.closed.list, &self.solids, &self.open.list, self.gap.to_bits()).hash(state);
    }
}

#[cfg(test)]
mod tests;
