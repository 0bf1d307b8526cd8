//! Metal rods that are too thin to cut cells, and the gaps of ports and loads in them.
//!
//! A wire closes a path of edges. The edges that leave it are lengthened and the faces that hang on it enlarged, after Noda
//! and Yokoyama (2002), until it has the capacitance and the inductance of the true wire. An end that lies on other metal is
//! carried on until it meets that. A load keeps one edge of the path open.

mod contacts;
mod corrections;
mod green;
mod track;

use std::collections::{BTreeMap, HashMap};

use glam::{DVec3, IVec3};

use super::edges::{Contact, Edges};
use crate::discretize::gaps::{own_wire, reach_of};
use crate::discretize::piece::Piece;
use crate::discretize::scan::Scanner;
use crate::geometry::{Chain, Rod};
use crate::grid::Grid;
use crate::material::Field;
use crate::scene::Load;
use contacts::false_contacts;
use corrections::{Corrections, NEAR};
use track::{Track, nearest_node, path};

/// The open piece of an edge that holds a load.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub edge: Piece,
    /// 1 if the way from the load's first end to its second runs along the axis, and −1 if against it.
    pub sense: f64,
}

/// The wires as they were laid.
pub(super) struct Wires {
    /// What multiplies the length or the area of each piece.
    pub factors: HashMap<Piece, f64>,
    /// By load, unless the grid has no room for it.
    pub gaps: Vec<Option<Gap>>,
    /// Where the grid joins a wire to metal that it does not touch.
    pub short_circuits: Vec<DVec3>,
}

/// A piece of an edge that a wire runs along.
#[derive(Clone, Copy)]
struct Step {
    piece: Piece,
    sense: f64,
    /// The number of its chain.
    chain: usize,
    /// Where it lies, and which way the wire runs there.
    middle: DVec3,
    direction: DVec3,
}

struct Router<'a> {
    scanner: &'a Scanner,
    edges: &'a Edges,
    /// The factors that each piece has been asked to take.
    factors: BTreeMap<Piece, Vec<f64>>,
    steps: Vec<Step>,
    /// By chain: its nodes.
    paths: Vec<Vec<IVec3>>,
    /// The free ends that have fallen on metal.
    short_circuits: Vec<DVec3>,
}

impl Wires {
    pub fn lay(scanner: &Scanner, loads: &[Load], edges: &mut Edges) -> Self {
        let (grid, mut rods) = (&scanner.grid, Vec::new());
        for (body, rod) in scanner.wires_within(grid.bounds(&edges.block)) {
            if nearest_node(grid, rod.from) != nearest_node(grid, rod.to) {
                scanner.touch(body);
            }
            rods.push(rod);
        }
        loads.iter().for_each(|load| rods.extend(own_wire(load, &rods)));
        let mut router = Router {
            scanner,
            edges,
            factors: BTreeMap::new(),
            steps: Vec::new(),
            paths: Vec::new(),
            short_circuits: Vec::new(),
        };
        let chains = Chain::all(rods);
        chains.iter().for_each(|chain| router.add(chain, loads));
        let gaps = router.gaps(loads, &chains);

        let Router { factors, steps, paths, mut short_circuits, .. } = router;
        short_circuits.extend(false_contacts(grid, &chains, &paths));
        let mut factors: HashMap<Piece, f64> = factors
            .into_iter()
            .map(|(piece, all)| (piece, all.iter().sum::<f64>() / all.len() as f64))
            .collect();
        for Step { piece, .. } in steps {
            // The capacitance of a whole edge in a gap belongs to the wire's near field, and is corrected with it.
            match gaps.iter().flatten().any(|gap| gap.edge == piece) {
                true if edges.outline(piece).is_none() => _ = factors.entry(piece).or_insert(1.0),
                is_gap => _ = factors.insert(piece, is_gap.into()),
            }
        }
        for piece in factors.keys().filter(|piece| piece.component.field == Field::E) {
            edges.touch(piece.component.axis, piece.index, Contact::Touched);
        }
        Self { factors, gaps, short_circuits }
    }

    /// Whether they are their own image across the middle of `axis`.
    pub fn is_mirrored(&self, grid: &Grid, axis: usize) -> bool {
        self.factors.iter().all(|(piece, factor)| {
            let mut image = *piece;
            image.index[axis] = grid.cells[axis]
                - piece.index[axis]
                - usize::from(piece.component.is_staggered(axis));
            self.factors
                .get(&image)
                .is_some_and(|other| (other - factor).abs() < 1e-2 * factor.max(1.0))
        })
    }
}

impl Router<'_> {
    fn add(&mut self, chain: &Chain, loads: &[Load]) {
        let (grid, ends, outer) =
            (&self.scanner.grid, chain.ends(), [chain.rods[0], chain.rods[chain.rods.len() - 1]]);
        let is_on_metal = [0, 1].map(|side| {
            self.scanner.is_near_metal(ends[side], outer[side].direction(), reach_of(outer[side]))
        });
        let beyond = |side: usize| {
            if is_on_metal[side] || chain.is_joined[side] {
                NEAR * grid.cell_at(grid.place(ends[side])).max_element()
            } else {
                0.0
            }
        };
        let track = Track::new(grid, &chain.rods, [0, 1].map(beyond));
        let knots = &track.knots[track.own.clone()];
        let mut nodes: Vec<IVec3> = knots.iter().map(|knot| knot.node).collect();
        let mut directions: Vec<DVec3> = knots
            .windows(2)
            .map(|pair| track.at(pair[1].even).0 - track.at(pair[0].even).0)
            .collect();
        if nodes.len() > 1 {
            self.correct(&nodes, &Corrections::new(grid, &track));
        } else if loads.iter().any(|load| {
            chain.rods.iter().any(|rod| rod.distance(load.middle()) < load.length() / 2.0)
        }) {
            (nodes, directions) = (edge_along(grid, ends).into(), vec![ends[1] - ends[0]]);
        }
        for (pair, direction) in nodes.windows(2).zip(directions) {
            self.close([pair[0], pair[1]], direction, |_| true);
        }
        for side in (0..2).filter(|&side| is_on_metal[side] && nodes.len() > 1) {
            self.attach(
                nodes[side * (nodes.len() - 1)],
                ends[side],
                side as f64 * 2.0 - 1.0,
                outer[side],
            );
        }
        let is_shorted = |&side: &usize| {
            beyond(side) == 0.0
                && nodes.len() > 1
                && self.is_in_metal(nodes[side * (nodes.len() - 1)])
        };
        self.short_circuits
            .extend(Vec::from_iter((0..2).filter(is_shorted).map(|side| ends[side])));
        self.paths.push(nodes);
    }

    fn correct(&mut self, nodes: &[IVec3], Corrections { of_nodes, of_edges }: &Corrections) {
        for (&node, &factor) in nodes.iter().zip(of_nodes) {
            let is_in_metal = self.is_in_metal(node);
            for step in IVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
                let edge = edge_between([node, node + step]).0;
                if !is_in_metal || nodes.contains(&(node + step)) {
                    self.factors.entry(edge).or_default().push(factor);
                }
            }
        }
        for (pair, &factor) in nodes.windows(2).zip(of_edges) {
            edge_between([pair[0], pair[1]])
                .0
                .faces()
                .into_iter()
                .for_each(|face| self.factors.entry(face).or_default().push(factor));
        }
    }

    /// Takes the `wanted` open pieces of the edge between two `nodes` into the wire.
    fn close(&mut self, nodes: [IVec3; 2], direction: DVec3, wanted: impl Fn([DVec3; 2]) -> bool) {
        let (edge, sense) = edge_between(nodes);
        for piece in (0..self.edges.pieces(edge).len()).map(|nth| Piece { nth, ..edge }) {
            let ends = self.edges.ends(piece);
            if wanted(ends) {
                self.steps.push(Step {
                    piece,
                    sense,
                    chain: self.paths.len(),
                    middle: self.scanner.grid.position(ends[0].midpoint(ends[1])),
                    direction,
                });
            }
        }
    }

    /// Carries a wire on from its last `node` to the metal nearest its true `end`. That lies `onward` along the `rod`, 1 or −1.
    fn attach(&mut self, node: IVec3, end: DVec3, onward: f64, rod: Rod) {
        if self.is_in_metal(node) {
            return;
        }
        let (grid, edges) = (&self.scanner.grid, self.edges);
        let around = ndarray::indices((3, 3, 3))
            .into_iter()
            .map(|(i, j, k)| node + IVec3::new(i as i32, j as i32, k as i32) - 1);
        let arms = around.flat_map(|from| {
            IVec3::AXES.into_iter().flat_map(move |axis| [[from, from + axis], [from, from - axis]])
        });
        let contacts = arms.filter_map(|arm @ [from, to]| {
            let edge = edge_between(arm).0;
            let ends = (0..edges.pieces(edge).len())
                .map(|nth| edges.ends(Piece { nth, ..edge }))
                .find(|ends| ends.contains(&from.as_dvec3()))?;
            let contact = Some(ends[0] + ends[1] - from.as_dvec3())
                .filter(|&far| far != to.as_dvec3() || self.is_in_metal(to))?;
            let [start, from, contact] =
                [node.as_dvec3(), from.as_dvec3(), contact].map(|place| grid.position(place));
            Some((
                arm,
                2.0 * contact.distance(end)
                    + (from - start).abs().element_sum()
                    + contact.distance(from),
            ))
        });
        let Some((arm, _)) = contacts.min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let mut nodes =
            path(grid, grid.position(node.as_dvec3()), grid.position(arm[0].as_dvec3()));
        nodes.push(arm[1]);
        for pair in nodes.windows(2) {
            self.close([pair[0], pair[1]], onward * rod.direction(), |ends| {
                ends.contains(&pair[0].as_dvec3())
            });
        }
    }

    /// For each load, the step of its own wire nearest its middle that no other has, unless that one lies in the same place.
    fn gaps(&self, loads: &[Load], chains: &[Chain]) -> Vec<Option<Gap>> {
        let (grid, mut gaps) = (&self.scanner.grid, Vec::<Option<Gap>>::new());
        for (number, load) in loads.iter().enumerate() {
            let is_taken = |piece: Piece| {
                let mut others = loads[..number]
                    .iter()
                    .zip(&gaps)
                    .filter(|other| !other.0.spans(load.ends, 1e-3 * load.length()));
                others.any(|other| other.1.is_some_and(|gap| gap.edge == piece))
            };
            let reach =
                load.length() / 2.0 + 2.0 * grid.cell_at(grid.place(load.middle())).max_element();
            let distance = |step: &&Step| step.middle.distance(load.middle());
            // A piece that ends on metal must lie on the load's side of it, and so must any other.
            let is_between = |step: &Step| {
                let way = step.middle - load.middle();
                (self.edges.outline(step.piece).is_none()
                    || way.dot(load.direction()).abs() < load.length() / 2.0)
                    && (way.length() < load.length() / 2.0
                        || !self
                            .scanner
                            .metal_along(load.middle(), way)
                            .iter()
                            .any(|(from, _)| 0.0 < from && from < 1.0))
            };
            let apart =
                |&chain: &usize| chains[chain].nearest(load.middle()).0.distance(load.middle());
            let own = (0..chains.len()).min_by(|a, b| apart(a).total_cmp(&apart(b)));
            let open = self.steps.iter().filter(|step| {
                step.piece.nth == 0
                    && Some(step.chain) == own
                    && distance(step) < reach
                    && is_between(step)
                    && !is_taken(step.piece)
            });
            let nearest = open.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            gaps.push(nearest.map(|step| Gap {
                edge: step.piece,
                sense: step.sense * step.direction.dot(load.direction()).signum(),
            }));
        }
        gaps
    }

    fn is_in_metal(&self, node: IVec3) -> bool {
        self.edges
            .metal(0, node.to_array().map(|n| n as usize))
            .is_some_and(|spans| spans.contains(node.x.into()))
    }
}

/// The edge between two neighbouring nodes, and whether the way from the first to the second runs along its axis or against it.
fn edge_between([from, to]: [IVec3; 2]) -> (Piece, f64) {
    (
        Piece::edge((to - from).abs().max_position(), from.min(to).to_array().map(|n| n as usize)),
        (to - from).element_sum().into(),
    )
}

/// The nodes of the edge that runs most nearly between two `ends` that are less than a cell apart.
fn edge_along(grid: &Grid, [from, to]: [DVec3; 2]) -> [IVec3; 2] {
    let axis = (to - from).abs().max_position();
    let mut low = nearest_node(grid, from.midpoint(to));
    low[axis] = grid.place(from.midpoint(to))[axis] as i32;
    if to[axis] > from[axis] {
        [low, low + IVec3::AXES[axis]]
    } else {
        [low + IVec3::AXES[axis], low]
    }
}
