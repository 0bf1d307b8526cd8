//! Band-limited interpolation over an angle.
//!
//! What an object within the radius a scatters into a fixed direction holds no harmonics of the
//! angle of incidence much above the order k·a (Bucci and Franceschetti, 1987).

use std::f64::consts::PI;

/// The angles that are solved along one axis, and how they make up the wanted ones.
#[derive(Clone)]
pub(crate) struct AngleNodes<'a> {
    pub angles: Vec<f64>,
    wanted: &'a [f64],
    /// That of a node at an angle; `None` if the nodes are the wanted angles.
    weight: Option<Weight>,
}

type Weight = fn(&[f64], usize, f64) -> f64;

impl<'a> AngleNodes<'a> {
    /// The sets of nodes that serve for the `wanted` angles, if the object spans `phase` radians from its
    /// centre: the wanted ones themselves, the Chebyshev points of the arc, and evenly round the circle,
    /// symmetrically about the angle of a `mirror`.
    pub fn choices(wanted: &'a [f64], phase: f64, mirror: f64) -> Vec<Self> {
        let (first, last) = wanted
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &angle| (low.min(angle), high.max(angle)));
        // The polarization's own turning adds one to the order.
        let order = |phase: f64| (phase + 2.8 * phase.cbrt() + 1.0).ceil() as usize;
        let half_arc = (last - first) / 2.0;
        let round = 2 * order(phase) + 2;
        let on_arc = order((phase + 1.0) * half_arc.to_radians()) + 1;
        let on_circle = |n: usize| mirror + 360.0 * (n as f64 + 0.5) / round as f64;
        let at =
            |n: usize| first + half_arc * (1.0 - (PI * (n as f64 + 0.5) / on_arc as f64).cos());
        // Mirrors make at most four nodes of one.
        let most =
            4 * wanted.len().min(round).min(if half_arc > 0.0 { on_arc } else { usize::MAX });
        let own = (wanted.len() <= most).then(|| Self::each(wanted));
        let arc = (on_arc <= most && half_arc > 0.0).then(|| Self {
            angles: (0..on_arc).map(at).collect(),
            wanted,
            weight: Some(lagrange_weight),
        });
        let circle = (round <= most).then(|| Self {
            angles: (0..round).map(on_circle).collect(),
            wanted,
            weight: Some(fourier_weight),
        });
        [own, circle, arc].into_iter().flatten().collect()
    }

    /// The `wanted` angles themselves.
    pub fn each(wanted: &'a [f64]) -> Self {
        Self { angles: wanted.to_vec(), wanted, weight: None }
    }

    /// The wanted angles that `node` adds to, and its weight in each.
    pub fn shares(&self, node: usize) -> Vec<(usize, f64)> {
        self.weight.map_or(vec![(node, 1.0)], |weight| {
            self.wanted.iter().map(|&angle| weight(&self.angles, node, angle)).enumerate().collect()
        })
    }
}

/// Dirichlet's kernel, for an even number of nodes round the circle.
fn fourier_weight(nodes: &[f64], node: usize, angle: f64) -> f64 {
    let half_turn =
        ((angle - nodes[node] + 180.0).rem_euclid(360.0) - 180.0).to_radians() / 2.0 + 1e-100;
    let count = nodes.len() as f64;
    (count * half_turn).sin() / (count * half_turn.tan())
}

/// The barycentric formula for Chebyshev points.
fn lagrange_weight(nodes: &[f64], node: usize, angle: f64) -> f64 {
    let term = |n: usize| {
        let sign = if n.is_multiple_of(2) { 1.0 } else { -1.0 };
        sign * (PI * (n as f64 + 0.5) / nodes.len() as f64).sin() / (angle - nodes[n] + 1e-100)
    };
    term(node) / (0..nodes.len()).map(term).sum::<f64>()
}
