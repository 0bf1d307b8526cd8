//! Points on the surface of metal shapes, about one to a cell, with their normals.

use glam::DVec3;
use rayon::prelude::*;
use serde::Serialize;

use crate::discretize::scan::Scanner;
use crate::grid::{Block, Grid};
use crate::scene::Structure;

/// How far to either side the slope of a surface is measured, in cells.
const ASIDE: f64 = 0.15;

/// A point of a surface. A sheet has one on each side.
#[derive(Serialize)]
pub(crate) struct Site {
    /// The nearest node.
    pub node: [usize; 3],
    pub position: DVec3,
    /// The unit normal that points out of the metal.
    pub normal: DVec3,
}

/// The sites at these `nodes` of a uniform `lattice`. Each is found by the grid line that meets it most squarely.
pub(crate) fn sites(structure: &Structure, lattice: &Grid, nodes: &Block) -> Vec<Site> {
    let scanner = Scanner::new(structure, lattice);
    let lines = (0..3).flat_map(|axis| {
        let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
        nodes.0[b].clone().flat_map(move |u| {
            nodes.0[c]
                .clone()
                .map(move |v| (axis, u as f64 * DVec3::AXES[b] + v as f64 * DVec3::AXES[c]))
        })
    });
    let found = lines.collect::<Vec<_>>().into_par_iter().flat_map_iter(|(axis, start)| {
        let spans = scanner.scan_metal(start, DVec3::AXES[axis]);
        let ends: Vec<_> = spans.iter().flat_map(|(from, to)| [(from, -1.0), (to, 1.0)]).collect();
        let scanner = &scanner;
        ends.into_iter().filter_map(move |(along, side)| {
            site(scanner, start + along * DVec3::AXES[axis], axis, side)
        })
    });
    found.filter(|site| (0..3).all(|axis| nodes.0[axis].contains(&site.node[axis]))).collect()
}

fn site(scanner: &Scanner, place: DVec3, axis: usize, side: f64) -> Option<Site> {
    let rise = |aside: DVec3| {
        let spans = scanner.scan_metal(place + aside, DVec3::AXES[axis]);
        let ends = spans.iter().map(|(from, to)| if side < 0.0 { from } else { to });
        ends.min_by(|a, b| a.abs().total_cmp(&b.abs())).filter(|rise| rise.abs() < 2.0 * ASIDE)
    };
    let mut normal = DVec3::AXES[axis];
    for across in [(axis + 1) % 3, (axis + 2) % 3] {
        let step = ASIDE * DVec3::AXES[across];
        normal[across] = -rise(step).or_else(|| Some(-rise(-step)?))? / ASIDE;
    }
    // A tie between two axes goes to the first.
    let is_squarest =
        (0..3).all(|other| normal[other].abs() <= if other < axis { 0.999 } else { 1.001 });
    let node = place.round().to_array().map(|n| n as usize);
    is_squarest.then(|| Site {
        node,
        position: scanner.grid.position(place),
        normal: (side * normal / scanner.grid.finest()).normalize(),
    })
}
