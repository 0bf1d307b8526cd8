//! Rods that run end to end, as one wire.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::tree::Tree;
use crate::geometry::rod::Rod;

/// A wire from one end or junction to the next.
pub(crate) struct Chain {
    /// Each starts where the one before it ends.
    pub rods: Vec<Rod>,
    /// For its first and its last end: whether a wire goes on from there.
    pub is_joined: [bool; 2],
}

impl Chain {
    /// The chains that `rods` make up. A rod that ends on another is joined to it.
    pub fn all(rods: Vec<Rod>) -> Vec<Self> {
        let (rods, key) = (joined(rods), |point: DVec3| (point + 0.0).to_array().map(f64::to_bits));
        let mut meeting = FxHashMap::<_, Vec<usize>>::default();
        let ends = rods.iter().enumerate().flat_map(|(n, rod)| rod.ends().map(|end| (n, end)));
        for (number, end) in ends.clone() {
            meeting.entry(key(end)).or_default().push(number);
        }
        let (mut chains, mut is_used) = (Vec::new(), vec![false; rods.len()]);
        // Only a ring starts at a point that a wire runs through.
        let breaks = ends.clone().filter(|it| meeting[&key(it.1)].len() != 2);
        for (mut number, start) in breaks.chain(ends) {
            let (mut own, mut point) = (Vec::new(), start);
            while !std::mem::replace(&mut is_used[number], true) {
                let Rod { from, to, radius } = rods[number];
                own.push(Rod { from: point, to: if from == point { to } else { from }, radius });
                point = own[own.len() - 1].to;
                if let [a, b] = meeting[&key(point)][..] {
                    number = a + b - number;
                }
            }
            let is_joined = [start, point].map(|end| meeting[&key(end)].len() > 1);
            chains.extend((!own.is_empty()).then_some(Self { rods: own, is_joined }));
        }
        chains
    }

    pub fn length(&self) -> f64 {
        self.rods.iter().map(|rod| rod.length()).sum()
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.rods[0].from, self.rods[self.rods.len() - 1].to]
    }

    /// The point of the wire's axis that is nearest to `point`, and its radius there.
    pub fn nearest(&self, point: DVec3) -> (DVec3, f64) {
        let nearer = |a: &&Rod, b: &&Rod| a.distance(point).total_cmp(&b.distance(point));
        let rod = self.rods.iter().min_by(nearer).unwrap_or(&self.rods[0]);
        (rod.nearest(point), rod.radius)
    }
}

/// The `rods` with the ends that touch made one point, and each rod split where another ends on it.
fn joined(mut rods: Vec<Rod>) -> Vec<Rod> {
    let tree = Tree::new(&Vec::from_iter(rods.iter().map(|rod| rod.bounds())));
    let mut splits = vec![Vec::new(); rods.len()];
    for (own, side) in ndarray::indices((rods.len(), 2)) {
        let (end, radius, mut near) = (rods[own].ends()[side], rods[own].radius, Vec::new());
        let tip = Bounds::around(end, DVec3::splat(radius));
        tree.search(|bounds| bounds.meets(tip), |other| near.push(other));
        near.retain(|&n| n != own && rods[n].distance(end) < radius + rods[n].radius);
        let ends_of = |n: usize| rods[n].ends().map(|point| (point.distance(end), point, n));
        let others = near.into_iter().flat_map(ends_of);
        let Some((distance, point, other)) = others.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        if distance >= radius + rods[other].radius {
            splits[other].push(end);
        } else if distance < rods[own].length() / 2.0 {
            *if side == 0 { &mut rods[own].from } else { &mut rods[own].to } = point;
        }
    }
    let pieces = |(Rod { from, to, radius }, mut points): (Rod, Vec<DVec3>)| {
        points.extend([from, to]);
        points.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        points.dedup();
        Vec::from_iter(points.windows(2).map(|ends| Rod { from: ends[0], to: ends[1], radius }))
    };
    rods.into_iter().zip(splits).flat_map(pieces).collect()
}
