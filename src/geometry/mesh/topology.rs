//! Which triangles share vertices and edges.

use glam::DVec3;
use rayon::prelude::*;

use super::Face;

/// Triangles as a file lists them, each with its own three corners.
pub(super) type Soup = Vec<[DVec3; 3]>;

/// Distinct triangles on distinct vertices.
pub(crate) struct Welded {
    pub vertices: Vec<DVec3>,
    pub faces: Vec<Face>,
    /// By face: whether it was listed more than once.
    pub is_repeated: Vec<bool>,
}

impl Welded {
    /// Joins equal corners, and drops repeated triangles and those with two equal corners.
    pub fn new(soup: &Soup) -> Self {
        // Adding zero turns −0 into 0.
        let key = |corner: &DVec3| (corner + 0.0).to_array().map(f64::to_bits);
        let mut corners: Vec<_> = soup.as_flattened().iter().map(key).zip(0u32..).collect();
        corners.par_sort_unstable();
        let (mut vertices, mut faces) = (Vec::new(), vec![[0; 3]; soup.len()]);
        for equal in corners.chunk_by(|a, b| a.0 == b.0) {
            for &(_, corner) in equal {
                faces.as_flattened_mut()[corner as usize] = vertices.len() as u32;
            }
            vertices.push(DVec3::from(equal[0].0.map(f64::from_bits)));
        }
        faces.retain(|[a, b, c]| a != b && b != c && c != a);
        faces.par_sort_by_key(|&face| sorted(face));
        let copies = faces.chunk_by(|&a, &b| sorted(a) == sorted(b));
        let (faces, is_repeated) = copies.map(|same| (same[0], same.len() > 1)).unzip();
        Self { vertices, faces, is_repeated }
    }
}

fn sorted([a, b, c]: Face) -> Face {
    [a.min(b).min(c), a.min(b).max(a.max(b).min(c)), a.max(b).max(c)]
}

/// One side of one face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side {
    /// Its vertices, the lower number first.
    pub ends: [u32; 2],
    pub face: u32,
}

/// The sides of the `chosen` faces, with those that lie on one edge next to each other.
pub(super) fn sides(faces: &[Face], chosen: &[u32]) -> Vec<Side> {
    let of_face = |&face: &u32| {
        let [a, b, c] = sorted(faces[face as usize]);
        [[a, b], [b, c], [a, c]].map(|ends| Side { ends, face })
    };
    let mut sides: Vec<_> = chosen.iter().flat_map(of_face).collect();
    sides.par_sort_unstable();
    sides
}

/// The sides that meet at each edge.
pub(super) fn edges(sides: &[Side]) -> impl Iterator<Item = &[Side]> {
    sides.chunk_by(|a, b| a.ends == b.ends)
}

/// Faces in groups that can be joined. Each group is known by one of its faces, its root.
pub(super) struct Groups {
    parents: Vec<u32>,
}

impl Groups {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    pub fn root(&mut self, mut face: u32) -> u32 {
        while self.parents[face as usize] != face {
            let grandparent = self.parents[self.parents[face as usize] as usize];
            self.parents[face as usize] = grandparent;
            face = grandparent;
        }
        face
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// The `chosen` faces by group, each with its root.
    pub fn split(&mut self, chosen: &[u32]) -> Vec<(u32, Vec<u32>)> {
        let mut rooted: Vec<_> = chosen.iter().map(|&face| (self.root(face), face)).collect();
        rooted.par_sort_unstable();
        let groups = rooted.chunk_by(|a, b| a.0 == b.0);
        groups.map(|group| (group[0].0, group.iter().map(|pair| pair.1).collect())).collect()
    }
}
