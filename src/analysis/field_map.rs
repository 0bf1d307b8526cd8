//! Field maps: a vector on the nodes of a plane or a volume, at some frequencies or instants.

use std::fmt;

use glam::DVec3;
use ndarray::{Array2, Array4, Axis};
use num_complex::Complex32;
use serde::{Deserialize, Serialize};

use crate::geometry::Filled;
use crate::scene::{MapRequest, Sampling};
use crate::support::units::si;

/// A map as it was asked for and as it was recorded.
#[derive(Clone, Debug)]
pub(crate) struct FieldMap {
    pub request: MapRequest,
    pub frames: MapFrames,
    /// The object, for its outline.
    pub bodies: Vec<Filled>,
}

/// At a frequency a frame holds phasors for an incident wave of 1 V/m. Through time it holds real
/// values for the scene's own wave.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MapFrames {
    /// The first node, and the distance to the next along each axis.
    pub origin: DVec3,
    pub spacing: DVec3,
    /// The frequency or the time of each frame.
    pub labels: Vec<f64>,
    /// By frame, x, y and z.
    pub values: Array4<[Complex32; 3]>,
}

impl FieldMap {
    pub fn is_through_time(&self) -> bool {
        matches!(self.request.sampling, Sampling::Time(..))
    }

    /// The time or the frequency of a frame, in words.
    pub fn when(&self, frame: usize) -> String {
        si(self.frames.labels[frame], if self.is_through_time() { "s" } else { "Hz" })
    }

    /// The name of the column that tells its frames apart.
    pub fn label_name(&self) -> &'static str {
        if self.is_through_time() { "time_s" } else { "frequency_hz" }
    }
}

impl MapFrames {
    /// The nodes along x, y and z.
    pub fn shape(&self) -> [usize; 3] {
        [1, 2, 3].map(|axis| self.values.len_of(Axis(axis)))
    }

    /// The places of the nodes along `axis`.
    pub fn places(&self, axis: usize) -> Vec<f64> {
        (0..self.shape()[axis]).map(|n| self.origin[axis] + n as f64 * self.spacing[axis]).collect()
    }

    /// One frame as seen along its thinnest axis: the other two axes, and the vector of the largest
    /// magnitude on each line of sight.
    pub fn seen(&self, frame: usize) -> ([usize; 2], Array2<[Complex32; 3]>) {
        let normal = (0..3).rev().min_by_key(|&axis| self.shape()[axis]).unwrap_or(2);
        let larger = |a: &[Complex32; 3], b: &[Complex32; 3]| {
            if magnitude(b) > magnitude(a) { *b } else { *a }
        };
        let values = self.values.index_axis(Axis(0), frame);
        let largest = values.fold_axis(Axis(normal), Default::default(), larger);
        ([[1, 2], [0, 2], [0, 1]][normal], largest)
    }
}

pub(crate) fn magnitude(vector: &[Complex32; 3]) -> f32 {
    vector.iter().map(Complex32::norm_sqr).sum::<f32>().sqrt()
}

impl fmt::Display for FieldMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = match self.frames.labels.len() {
            1 => format!("at {}", self.when(0)),
            count => format!("{count} frames from {} to {}", self.when(0), self.when(count - 1)),
        };
        let nodes = self.frames.shape().map(|count| count.to_string()).join(" × ");
        let (name, title) = (&self.request.name, self.request.title());
        write!(f, "map `{name}` of the {title} on {nodes} nodes, {when}")
    }
}
