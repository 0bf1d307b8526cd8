//! The cells that metal encloses.
//!
//! The exact incident wave does not quite solve the grid's equations, so in the scattered-field
//! form every cell is a faint source of total field. In the open that is a virtue, since it keeps
//! the incident wave exact. Inside a closed box it would drown what leaks in, and so there the
//! solver takes that source away again.
//!
//! A node is enclosed if metal lies on both sides of it along at least two axes. That takes in the
//! nodes that look out through a hole.

use ndarray::{Array3, s};

use crate::discretize::conformal::Edges;
use crate::discretize::scan::Scanner;
use crate::discretize::stamp::Stamp;
use crate::grid::{Block, moved};
use crate::material::Field;

pub(crate) struct Enclosure {
    block: Block,
    /// By cell of the block: whether an enclosed node is near, as one is to every value of a
    /// cavity.
    cells: Array3<bool>,
}

impl Enclosure {
    /// `stamps` are those of every plane of the block.
    pub fn new(scanner: &Scanner, edges: &Edges, stamps: &[Vec<(u32, Stamp)>]) -> Self {
        let (block, first) = (edges.block.clone(), edges.block.first());
        let mut lines = edges.lines.clone();
        let is_wall = |(body, (component, _)): &&(u32, Stamp)| {
            component.field == Field::E && scanner.is_metal(scanner.bodies[*body as usize].1)
        };
        for (i, stamps) in block.0[0].clone().zip(stamps) {
            for (_, (component, Block([_, js, ks]))) in stamps.iter().filter(is_wall) {
                let closed = js.clone().flat_map(|j| ks.clone().map(move |k| [i, j, k]));
                for node in closed.flat_map(|index| [index, moved(index, component.axis, 1)]) {
                    for (axis, lines) in lines.iter_mut().enumerate() {
                        let line =
                            [1, 2].map(|turn| node[(axis + turn) % 3] - first[(axis + turn) % 3]);
                        let level = node[axis] as f64;
                        lines[line].insert((level - 0.5, level + 0.5));
                    }
                }
            }
        }
        let mut votes = Array3::<u8>::zeros(block.shape());
        for (axis, lines) in lines.iter().enumerate() {
            for ((u, v), metal) in lines.indexed_iter() {
                let gaps = metal.iter().zip(metal.iter().skip(1));
                for level in gaps
                    .flat_map(|(before, after)| before.1.ceil() as usize..after.0.ceil() as usize)
                {
                    let mut local = [level - first[axis]; 3];
                    (local[(axis + 1) % 3], local[(axis + 2) % 3]) = (u, v);
                    votes[local] += 1;
                }
            }
        }
        let mut cells = Array3::default(block.shape());
        for ((i, j, k), _) in votes.indexed_iter().filter(|vote| *vote.1 >= 2) {
            let [is, js, ks] = [i, j, k].map(|n| n.saturating_sub(2)..n + 2);
            cells.slice_mut(s![is, js, ks]).fill(true);
        }
        Self { block, cells }
    }

    pub fn holds(&self, index: [usize; 3]) -> bool {
        let local = [0, 1, 2].map(|axis| index[axis].wrapping_sub(self.block.0[axis].start));
        self.cells.get(local) == Some(&true)
    }

    /// Up to `count` of the cells, spread evenly, and the number of all.
    pub fn sample(&self, count: usize) -> (Vec<[usize; 3]>, usize) {
        let (first, held) = (self.block.first(), self.cells.iter().filter(|&&cell| cell).count());
        let cells =
            self.cells.indexed_iter().filter(|cell| *cell.1).step_by(held.div_ceil(count) | 1);
        (cells.map(|((i, j, k), _)| [first[0] + i, first[1] + j, first[2] + k]).collect(), held)
    }
}
