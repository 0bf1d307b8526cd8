//! The pieces of edges and faces near metal, and which bound which.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::edges::{Contact, Edges};
use super::faces::{self, CutFace, Passages};
use crate::discretize::piece::Piece;
use crate::discretize::scan::Scanner;
use crate::grid::{Block, moved};
use crate::material::Field;

/// The area of a face that has no effect.
pub(crate) const UNFELT: f64 = 1e4;

/// An open piece of an edge.
pub(crate) struct CutEdge {
    pub piece: Piece,
    /// In cells, in the direction of the axis.
    pub ends: [DVec3; 2],
    /// The length that the grid gives it, as a share of the whole edge.
    pub length: f64,
    /// The pieces of faces that it bounds, by number, each with the sense in which they pass it.
    pub faces: SmallVec<[(usize, f64); 4]>,
}

impl CutEdge {
    /// Whether this end lies on metal, and not on a free node.
    pub fn is_on_metal(&self, end: usize) -> bool {
        self.ends[end][self.piece.component.axis].fract() != 0.0
    }
}

/// Every face that touches metal, some whole ones around them, and the edges of all those.
#[derive(Default)]
pub(crate) struct CellComplex {
    pub edges: Vec<CutEdge>,
    pub faces: Vec<CutFace>,
    /// By face: the numbers of its sides.
    pub sides: Vec<SmallVec<[usize; 4]>>,
    /// The pieces that wires have set.
    wires: HashMap<Piece, f64>,
    block: Block,
    bridges: FxHashMap<Piece, [usize; 2]>,
    /// By the key of each piece.
    numbers: FxHashMap<u64, u32>,
}

impl CellComplex {
    pub fn new(scanner: &Scanner, edges: &Edges, passages: &Passages) -> Self {
        let planes = edges.block.0[0].clone().into_par_iter();
        let faces: Vec<CutFace> =
            planes.flat_map_iter(|i| faces::in_plane(scanner, edges, passages, i)).collect();
        let mut complex = Self { block: edges.block.clone(), ..Self::default() };
        // There will be about as many edges, and as many faces again around them.
        let expected = 5 * faces.len() / 2;
        complex.numbers.reserve(2 * expected);
        complex.edges.reserve(expected);
        complex.faces.reserve(expected);
        faces.into_iter().for_each(|face| complex.add(edges, face));
        complex
    }

    /// The numbers of the pieces of the edge or the face that `whole` is piece 0 of.
    pub fn pieces(&self, whole: Piece) -> impl Iterator<Item = usize> {
        (0..).map_while(move |nth| self.number(Piece { nth, ..whole }))
    }

    pub fn number(&self, piece: Piece) -> Option<usize> {
        self.numbers.get(&piece.key()).map(|&number| number as usize)
    }

    /// The number of edges (E) or of faces (H).
    pub fn count(&self, field: Field) -> usize {
        if field == Field::E { self.edges.len() } else { self.faces.len() }
    }

    /// The length of an edge (E) or the area of a face (H).
    pub fn share(&self, field: Field, number: usize) -> f64 {
        if field == Field::E { self.edges[number].length } else { self.faces[number].area }
    }

    pub fn share_mut(&mut self, field: Field, number: usize) -> &mut f64 {
        if field == Field::E {
            &mut self.edges[number].length
        } else {
            &mut self.faces[number].area
        }
    }

    /// Multiplies the shares of the pieces around wires by their `factors`.
    pub fn lay_wires(&mut self, factors: HashMap<Piece, f64>) {
        for (&piece, factor) in &factors {
            if let Some(number) = self.number(piece) {
                *self.share_mut(piece.component.field, number) *= factor;
            }
        }
        self.wires = factors;
    }

    pub fn piece(&self, field: Field, number: usize) -> Piece {
        if field == Field::E { self.edges[number].piece } else { self.faces[number].piece }
    }

    /// About the middle of a piece, in cells.
    pub fn middle(&self, field: Field, number: usize) -> DVec3 {
        let edges = if field == Field::E { &[number][..] } else { &self.sides[number] };
        edges.iter().flat_map(|&edge| self.edges[edge].ends).sum::<DVec3>()
            / (2 * edges.len()) as f64
    }

    pub fn is_wire(&self, field: Field, number: usize) -> bool {
        self.wires.contains_key(&self.piece(field, number))
    }

    /// Whether an edge runs from metal to metal, or ends on a node that has metal close on two opposite sides.
    pub fn is_in_gap(&self, edge: usize) -> bool {
        let edge = &self.edges[edge];
        let is_squeezed = |end: usize| {
            let node = edge.ends[end].to_array().map(|x| x as usize);
            let arm = |axis: usize, back: usize| {
                let mut pieces = self
                    .pieces(Piece::edge(axis, moved(node, axis, -(back as isize))))
                    .map(|number| &self.edges[number]);
                pieces
                    .find(|arm| arm.ends[back] == edge.ends[end] && arm.is_on_metal(1 - back))
                    .map(|arm| arm.ends[0].distance(arm.ends[1]))
            };
            !edge.is_on_metal(end)
                && (0..3)
                    .any(|axis| arm(axis, 0).zip(arm(axis, 1)).is_some_and(|(a, b)| a + b < 1.0))
        };
        (edge.is_on_metal(0) && edge.is_on_metal(1)) || is_squeezed(0) || is_squeezed(1)
    }

    /// Whether a piece lies a cell or more inside the Huygens box, so that changing it leaves the
    /// box in vacuum.
    pub fn is_inner(&self, field: Field, number: usize) -> bool {
        let Piece { component, index, .. } = self.piece(field, number);
        let (place, cells) = (component.place(index), &self.block.0);
        (0..3).all(|axis| {
            (cells[axis].start as f64 + 1.0..=cells[axis].end as f64 - 1.0).contains(&place[axis])
        })
    }

    /// Adds a third piece to the edge or the face that these two pieces are the halves of. It is felt
    /// only by a field that differs between them. Returns its number.
    ///
    /// For an edge it is a capacitor from the point of crossing to the metal, so that the longer it
    /// is, the more freely that point floats. For a face it is both halves together.
    pub fn add_bridge(&mut self, field: Field, halves: [usize; 2]) -> usize {
        let (piece, number) = (Piece { nth: 2, ..self.piece(field, halves[0]) }, self.count(field));
        self.bridges.insert(piece, halves);
        self.numbers.insert(piece.key(), number as u32);
        if field == Field::E {
            let [low, high] = halves.map(|half| &self.edges[half]);
            let mut faces: SmallVec<[(usize, f64); 4]> = low
                .faces
                .iter()
                .copied()
                .chain(high.faces.iter().map(|&(face, sense)| (face, -sense)))
                .collect();
            faces.retain(|face| {
                !(low.faces.iter().any(|it| it.0 == face.0)
                    && high.faces.iter().any(|it| it.0 == face.0))
            });
            for &(face, sense) in &faces {
                self.sides[face].push(number);
                self.faces[face].sides.push((piece, sense));
            }
            self.edges.push(CutEdge { piece, ends: [low.ends[1]; 2], length: 0.0, faces });
        } else {
            let sides = halves
                .iter()
                .flat_map(|&half| &self.faces[half].sides)
                .filter(|side| !self.bridges.contains_key(&side.0));
            let face = CutFace {
                piece,
                area: UNFELT,
                sides: sides.copied().collect(),
                outline: halves.iter().find_map(|&half| self.faces[half].outline.clone()),
            };
            let sides: SmallVec<[usize; 4]> =
                face.sides.iter().filter_map(|side| self.number(side.0)).collect();
            sides
                .iter()
                .zip(&face.sides)
                .for_each(|(&edge, side)| self.edges[edge].faces.push((number, side.1)));
            self.sides.push(sides);
            self.faces.push(face);
        }
        number
    }

    /// The two halves, if this piece is their bridge.
    pub fn halves(&self, field: Field, number: usize) -> Option<[usize; 2]> {
        let piece = Some(self.piece(field, number)).filter(|piece| piece.nth == 2)?;
        self.bridges.get(&piece).copied()
    }

    /// How many of the four faces around an edge are not in the complex.
    pub fn missing_faces(&self, edge: usize) -> usize {
        let own = self.edges[edge].faces.iter().filter(|face| {
            self.faces[face.0].piece.nth != 2 || self.halves(Field::H, face.0).is_none()
        });
        if self.edges[edge].piece.nth == 2 && self.halves(Field::E, edge).is_some() {
            0
        } else {
            4 - own.count()
        }
    }

    /// Takes in the whole faces around an edge.
    pub fn surround(&mut self, edges: &Edges, edge: Piece) {
        for face in edge.faces() {
            let is_free = |(side, _): &(Piece, f64)| {
                edges.contact(side.component.axis, side.index) == Contact::Free
            };
            if self.number(face).is_none() && face.sides().iter().all(is_free) {
                self.add(
                    edges,
                    CutFace { piece: face, area: 1.0, sides: face.sides().into(), outline: None },
                );
            }
        }
    }

    fn add(&mut self, edges: &Edges, face: CutFace) {
        let mut sides = SmallVec::new();
        for &(piece, sense) in &face.sides {
            let number = *self.numbers.entry(piece.key()).or_insert_with(|| {
                let (ends, length) = (edges.ends(piece), edges.length(piece));
                self.edges.push(CutEdge { piece, ends, length, faces: SmallVec::new() });
                self.edges.len() as u32 - 1
            }) as usize;
            self.edges[number].faces.push((self.faces.len(), sense));
            sides.push(number);
        }
        self.numbers.insert(face.piece.key(), self.faces.len() as u32);
        self.sides.push(sides);
        self.faces.push(face);
    }
}
