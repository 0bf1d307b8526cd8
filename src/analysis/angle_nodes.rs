//! Band-limited interpolation over an angle.
//!
//! What an object within the radius a scatters into a fixed direction holds no harmonics of the
//! angle of incidence much above the order k·a (Bucci and Franceschetti, 1987).

use std::f64::consts::PI;

use ndarray::Array2;

/// The angles that are solved along one axis, and how they make up the wanted ones.
pub(crate) struct AngleNodes {
    pub angles: Vec<f64>,
    /// By node and wanted angle; `None` if the two are the same.
    weights: Option<Array2<f64>>,
}

impl AngleNodes {
    /// The fewest nodes for the `wanted` angles, if the object spans `phase` radians from its
    /// centre: evenly round the circle, at the Chebyshev points of the arc, or the wanted ones
    /// themselves.
    pub fn new(wanted: &[f64], phase: f64) -> Self {
        let (first, last) = wanted
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &angle| (low.min(angle), high.max(angle)));
        // The polarization's own turning adds one to the order.
        let order = |phase: f64| (phase + 3.5 * phase.cbrt() + 1.0).ceil() as usize;
        let half_arc = (last - first) / 2.0;
        let (round, on_arc) =
            (2 * order(phase) + 1, order((phase + 1.0) * half_arc.to_radians()) + 1);
        let with = |angles: Vec<f64>, weight: &dyn Fn(&[f64], usize, f64) -> f64| {
            let weights = Array2::from_shape_fn((angles.len(), wanted.len()), |(node, n)| {
                weight(&angles, node, wanted[n])
            });
            Self { angles, weights: Some(weights) }
        };
        if wanted.len() <= round.min(on_arc) || half_arc == 0.0 {
            Self { angles: wanted.to_vec(), weights: None }
        } else if round <= on_arc {
            with(
                (0..round).map(|n| first + 360.0 * n as f64 / round as f64).collect(),
                &fourier_weight,
            )
        } else {
            let at =
                |n: usize| first + half_arc * (1.0 - (PI * (n as f64 + 0.5) / on_arc as f64).cos());
            with((0..on_arc).map(at).collect(), &lagrange_weight)
        }
    }

    /// The wanted angles that `node` adds to, and its weight in each.
    pub fn shares(&self, node: usize) -> Vec<(usize, f64)> {
        self.weights.as_ref().map_or(vec![(node, 1.0)], |weights| {
            weights.row(node).iter().copied().enumerate().collect()
        })
    }
}

/// Dirichlet's kernel, for an odd number of nodes round the circle.
fn fourier_weight(nodes: &[f64], node: usize, angle: f64) -> f64 {
    let turn = (angle - nodes[node]).to_radians();
    (1.0 + 2.0 * (1..=nodes.len() / 2).map(|order| (order as f64 * turn).cos()).sum::<f64>())
        / nodes.len() as f64
}

/// The barycentric formula for Chebyshev points.
fn lagrange_weight(nodes: &[f64], node: usize, angle: f64) -> f64 {
    let term = |n: usize| {
        let sign = if n.is_multiple_of(2) { 1.0 } else { -1.0 };
        sign * (PI * (n as f64 + 0.5) / nodes.len() as f64).sin() / (angle - nodes[n] + 1e-100)
    };
    term(node) / (0..nodes.len()).map(term).sum::<f64>()
}
