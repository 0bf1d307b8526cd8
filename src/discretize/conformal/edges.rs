//! Where the edges of the grid lie in metal.

use glam::DVec3;
use ndarray::{Array2, Array3, Zip};
use smallvec::{SmallVec, smallvec};

use crate::discretize::piece::{Outline, Piece, SLIVER};
use crate::discretize::scan::Scanner;
use crate::discretize::stamp::Stamp;
use crate::geometry::Spans;
use crate::grid::{Block, place_of};
use crate::material::Field;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Contact {
    #[default]
    Free,
    Touched,
    Closed,
}

pub(crate) struct Edges {
    pub block: Block,
    /// By axis, then by the node along the next two axes: the metal on each line of the grid.
    pub lines: [Array2<Spans>; 3],
    /// By cell and axis.
    contacts: Array3<[Contact; 3]>,
}

impl Edges {
    pub fn new(scanner: &Scanner, block: &Block, stamps: &[Vec<(u32, Stamp)>]) -> Self {
        let (shape, first) = (block.shape(), block.first());
        let lines = [0, 1, 2].map(|axis| {
            let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
            let mut lines = Array2::default((shape[b], shape[c]));
            Zip::indexed(&mut lines).par_for_each(|(u, v), line| {
                let place =
                    (first[b] + u) as f64 * DVec3::AXES[b] + (first[c] + v) as f64 * DVec3::AXES[c];
                *line = scanner.scan_metal(place, DVec3::AXES[axis]);
            });
            lines
        });
        let mut edges = Self { block: block.clone(), lines, contacts: Array3::default(shape) };
        for (i, stamps) in block.0[0].clone().zip(stamps) {
            stamps.iter().for_each(|(body, stamp)| edges.carve(scanner, i, *body, stamp));
        }
        (0..3).for_each(|axis| edges.find_contacts(axis));
        edges
    }

    /// Opens the edges in plane `i` that a cell-level body takes from the metal of earlier shapes.
    fn carve(&mut self, scanner: &Scanner, i: usize, body: u32, (component, stamp): &Stamp) {
        if component.field == Field::H || scanner.is_metal(scanner.bodies[body as usize].1) {
            return;
        }
        let axis = component.axis;
        for index in stamp.0[1].clone().flat_map(|j| stamp.0[2].clone().map(move |k| [i, j, k])) {
            let Some(line) =
                self.line_index(axis, index).filter(|&line| !self.lines[axis][line].is_empty())
            else {
                continue;
            };
            let segments = scanner.scan_closed(Field::E, component.place(index));
            if !segments.iter().any(|s| s.body > body && s.from <= 0.0 && 0.0 <= s.to) {
                let edge = Spans::from_iter([(index[axis] as f64, index[axis] as f64 + 1.0)]);
                self.lines[axis][line] = self.lines[axis][line].without(&edge);
            }
        }
    }

    fn find_contacts(&mut self, axis: usize) {
        let (first, cells) = (self.block.first(), &self.block.0[axis]);
        for ((u, v), spans) in self.lines[axis].indexed_iter() {
            let mut local = [0; 3];
            (local[(axis + 1) % 3], local[(axis + 2) % 3]) = (u, v);
            for (from, to) in spans.iter() {
                for cell in (from as usize).max(cells.start)..(to.ceil() as usize).min(cells.end) {
                    local[axis] = cell - first[axis];
                    let is_closed = (from < cell as f64 && cell as f64 + 1.0 < to)
                        || open_stretches(spans, cell).is_empty();
                    self.contacts[local][axis] =
                        if is_closed { Contact::Closed } else { Contact::Touched };
                }
            }
        }
    }

    #[inline]
    pub fn contact(&self, axis: usize, index: [usize; 3]) -> Contact {
        self.contacts.get(self.local(index)).map_or(Contact::Free, |contacts| contacts[axis])
    }

    /// Raises the contact of an edge to at least `contact`.
    pub(super) fn touch(&mut self, axis: usize, index: [usize; 3], contact: Contact) {
        let local = self.local(index);
        if let Some(contacts) =
            self.contacts.get_mut(local).filter(|contacts| contacts[axis] != Contact::Closed)
        {
            contacts[axis] = contact;
        }
    }

    /// The metal on the line along `axis` through this node.
    pub(super) fn metal(&self, axis: usize, node: [usize; 3]) -> Option<&Spans> {
        self.line_index(axis, node).map(|line| &self.lines[axis][line])
    }

    /// The open segments of an edge, from 0 to 1 along it, the longest first.
    pub(super) fn pieces(&self, edge: Piece) -> SmallVec<[(f64, f64); 2]> {
        let axis = edge.component.axis;
        match self
            .metal(axis, edge.index)
            .filter(|_| self.contact(axis, edge.index) != Contact::Free)
        {
            Some(spans) if !spans.is_empty() => open_stretches(spans, edge.index[axis]),
            _ => smallvec![(0.0, 1.0)],
        }
    }

    pub(super) fn length(&self, piece: Piece) -> f64 {
        let (from, to) = self.pieces(piece)[piece.nth];
        if to - from > 1.0 - SLIVER { 1.0 } else { to - from }
    }

    /// The ends of a piece, in cells.
    pub(super) fn ends(&self, piece: Piece) -> [DVec3; 2] {
        let (from, to) = self.pieces(piece)[piece.nth];
        [from, to].map(|t| place_of(piece.index) + t * DVec3::AXES[piece.component.axis])
    }

    /// Where a piece lies, if it is not all of its edge. A bridge lies in the first piece.
    pub(super) fn outline(&self, piece: Piece) -> Option<Outline> {
        let piece =
            if piece.nth < self.pieces(piece).len() { piece } else { Piece { nth: 0, ..piece } };
        (self.pieces(piece).len() > 1 || self.length(piece) < 1.0).then(|| self.ends(piece).into())
    }

    #[inline]
    fn local(&self, index: [usize; 3]) -> [usize; 3] {
        [0, 1, 2].map(|axis| index[axis].wrapping_sub(self.block.0[axis].start))
    }

    fn line_index(&self, axis: usize, index: [usize; 3]) -> Option<[usize; 2]> {
        let local = self.local(index);
        let line = [local[(axis + 1) % 3], local[(axis + 2) % 3]];
        self.lines[axis].get(line).map(|_| line)
    }
}

fn open_stretches(metal: &Spans, cell: usize) -> SmallVec<[(f64, f64); 2]> {
    let start = cell as f64;
    let mut open: SmallVec<[(f64, f64); 2]> =
        metal.gaps(start, start + 1.0).map(|(from, to)| (from - start, to - start)).collect();
    open.retain(|(from, to)| *to - *from > SLIVER);
    open.sort_by(|a, b| (b.1 - b.0).total_cmp(&(a.1 - a.0)));
    open
}
