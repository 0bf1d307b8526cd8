//! Metal rods that are too thin to cut cells.
//!
//! A wire closes a path of edges. On its own such a path has the radius 0.2·Δ. Its true radius
//! sets the length of the edges that leave it, and so its capacitance, and the area of the faces
//! that hang on it, and so its inductance (after Noda and Yokoyama, 2002). A sloping wire zigzags,
//! which adds to both, and the same two corrections take that away again.
//!
//! The potential near a line charge goes as ln(r)/2π, and four links leave each node. So with the
//! path's own radius r₀, the wire's radius r, and the path's length d as a multiple of the wire's,
//!
//! ```text
//! edge length = 1 + (2/π)·d·(ln(r₀/r) + z₀·(d − 1))
//! face area   = 1 + (2/π)·(ln(r₀/r) − z₁·(d − 1))
//! ```

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::FRAC_2_PI;

use glam::DVec3;

use super::edges::{Contact, Edges};
use crate::discretize::grid::Grid;
use crate::discretize::piece::{Piece, moved};
use crate::discretize::scan::Scanner;
use crate::geometry::{Line, Rod};

/// The radius of a straight path of closed edges, in cells: exp(−γ)/√8, with Euler's γ.
const OWN_RADIUS: f64 = 0.1985;
/// By how much a zigzag thickens a path for charge and thins it for current: the logarithm of its
/// radius, per unit of detour. Fitted so that a dipole resonates alike at every slope.
const ZIGZAG: [f64; 2] = [0.8, 1.15];
/// No correction makes an edge or a face smaller than this.
const LEAST_FACTOR: f64 = 0.1;

/// Lays every wire of the scene. Returns what multiplies the length or the area of each piece.
pub(super) fn lay(scanner: &Scanner, edges: &mut Edges) -> HashMap<Piece, f64> {
    let mut factors = HashMap::new();
    // For each node of a wire: the factor for its edges, and how many of them are closed.
    let mut nodes: BTreeMap<[usize; 3], (f64, usize)> = BTreeMap::new();
    let mut closed = Vec::new();
    for (body, rod) in scanner.wires() {
        // An intersection may leave only a little of a very long rod.
        let line = Line {
            origin: rod.from,
            direction: rod.to - rod.from,
            sheet_reach: 0.0,
            wire_radius: 0.0,
        };
        let Some((enter, leave)) = scanner
            .grid
            .bounds(&edges.block)
            .clip(&line)
            .filter(|span| span.0 < 1.0 && span.1 > 0.0)
        else {
            continue;
        };
        let (grid, [from, to]) =
            (&scanner.grid, [enter.max(0.0), leave.min(1.0)].map(|t| line.at(t)));
        // Later bodies and differences may have taken parts of the wire away.
        let is_there = |edge: &Piece| {
            let along = (grid.position(edge.component.place(edge.index)) - from).dot(to - from)
                / from.distance_squared(to);
            scanner.is_in_metal(grid.place(from.lerp(to, along.clamp(0.01, 0.99))))
        };
        for edge in path(grid, from, to).filter(is_there) {
            let axis = edge.component.axis;
            let [for_edges, for_faces] =
                corrections(&rod, grid.cell_at(edge.component.place(edge.index)));
            for node in [edge.index, moved(edge.index, axis, 1)] {
                nodes.entry(node).or_insert((for_edges, 0)).1 += 1;
            }
            for (normal, across) in
                [((axis + 1) % 3, (axis + 2) % 3), ((axis + 2) % 3, (axis + 1) % 3)]
            {
                factors.extend(
                    [edge.index, moved(edge.index, across, -1)]
                        .map(|index| (Piece::face(normal, index), for_faces)),
                );
            }
            scanner.touch(body);
            closed.push(edge);
        }
    }
    for (node, (factor, joined)) in nodes {
        // A free end has only half a cell of wire to itself, and so about half the capacitance.
        let is_free_end = joined == 1
            && !edges.metal(0, node).is_some_and(|spans| spans.contains(node[0] as f64));
        let factor = if is_free_end { 2.5 * (factor + 1.0) } else { factor };
        for (axis, leaving) in (0..3).flat_map(|axis| [(axis, node), (axis, moved(node, axis, -1))])
        {
            edges.touch(axis, leaving, Contact::Touched);
            factors.insert(Piece::edge(axis, leaving), factor);
        }
    }
    factors.extend(closed.into_iter().map(|edge| (edge, 0.0)));
    factors
}

/// Whether the wires, as they were laid with these `factors`, are their own image across the middle of `axis`.
pub(super) fn is_mirrored(factors: &HashMap<Piece, f64>, grid: &Grid, axis: usize) -> bool {
    factors.iter().all(|(piece, factor)| {
        let mut image = *piece;
        image.index[axis] =
            grid.cells[axis] - piece.index[axis] - usize::from(piece.component.is_staggered(axis));
        factors.get(&image).is_some_and(|other| (other - factor).abs() < 1e-3)
    })
}

/// The factors for the edges that leave a wire, and for the faces that hang on it.
fn corrections(rod: &Rod, cell: DVec3) -> [f64; 2] {
    let direction = (rod.to - rod.from).normalize();
    // The length of the path, as a multiple of the wire's.
    let detour = direction.abs().element_sum();
    let width = (cell.element_product() / cell.dot(direction * direction)).sqrt();
    let thinness = (OWN_RADIUS * width / rod.radius).ln();
    let for_edges = 1.0 + FRAC_2_PI * detour * (thinness + ZIGZAG[0] * (detour - 1.0));
    let for_faces = 1.0 + FRAC_2_PI * (thinness - ZIGZAG[1] * (detour - 1.0));
    [for_edges.max(LEAST_FACTOR), for_faces.max(LEAST_FACTOR)]
}

/// The edges from the node nearest `from` to the one nearest `to` that stay closest to the line.
fn path(grid: &Grid, from: DVec3, to: DVec3) -> impl Iterator<Item = Piece> {
    let nearest =
        |position: DVec3| (grid.place(position) + 1e-6).round().to_array().map(|n| n as usize);
    let (mut node, last) = (nearest(from), nearest(to));
    std::iter::from_fn(move || {
        let step = |axis: usize| moved(node, axis, if last[axis] > node[axis] { 1 } else { -1 });
        let distance = |axis: usize| (grid.node(step(axis)) - from).reject_from(to - from).length();
        let axis = (0..3)
            .filter(|&axis| node[axis] != last[axis])
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        let (before, after) = (node, step(axis));
        node = after;
        Some(Piece::edge(axis, before.min(after)))
    })
}
