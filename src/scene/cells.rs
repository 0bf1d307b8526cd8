//! Bodies that are built cell by cell, as in the Penn State code.

use std::fmt;

use crate::material::{Field, Material};
use crate::support::error::{Error, Result};

/// Elements of a fixed problem space. Nodes are numbered from 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cells {
    /// A block of cells from node `first`, or a sheet if one width is zero.
    Cube { first: [usize; 3], widths: [usize; 3] },
    /// The one edge (for E) or face (for H) of the cell at `node` that lies along `axis`.
    Single { field: Field, axis: usize, node: [usize; 3] },
}

impl Cells {
    pub(super) fn check(&self, material: &Material) -> Result<()> {
        let (Self::Cube { first: node, .. } | Self::Single { node, .. }) = self;
        if node.contains(&0) {
            return Err(Error::new(format!(
                "node {node:?} does not exist: nodes are numbered from 1"
            )));
        }
        match *self {
            Self::Cube { widths, .. } if widths.iter().filter(|&&width| width == 0).count() > 1 => {
                Err(Error::new("at most one width may be zero").hint("build a wire from set_edge"))
            }
            Self::Single { field, .. }
                if !material.acts_on(field) && material.acts_on(field.other()) =>
            {
                let (place, other) = [
                    ("an edge, which carries E", "set_face"),
                    ("a face, which carries H", "set_edge"),
                ][field as usize];
                Err(Error::new(format!("{} would have no effect on {place}", material.label()))
                    .hint(format!("use {other}")))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Cells {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Cube { first, widths: [x, y, z] } => {
                write!(f, "{x} × {y} × {z} cells from node {first:?}")
            }
            Self::Single { field, axis, node } => {
                write!(f, "{field:?}{} at node {node:?}", ["x", "y", "z"][axis])
            }
        }
    }
}
