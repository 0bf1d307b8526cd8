//! From triangles as exporters write them to the solids and sheets that were meant.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::DVec3;

use super::rooms::rooms_beside;
use super::topology::{Groups, Soup, Welded, edges, sides};
use super::triangle::{Projection, Triangle};
use super::{Mesh, ROUNDING, cracks};
use crate::geometry::bounds::Bounds;
use crate::geometry::line::Line;
use crate::geometry::tree::Tree;

/// The widest gap that counts as a crack, as a share of the mesh's size.
const HAIRLINE: f64 = 1e-3;
/// How many lines test whether a surface has an inside.
const SOUNDINGS: usize = 9;
/// About how many faces of a shell are tested to see whether it lies within another.
const NESTING_SAMPLES: usize = 5000;

/// A mesh, and what its user should know about how it was understood.
pub(super) struct Repaired {
    pub mesh: Mesh,
    pub triangles: usize,
    /// How many of the triangles became sheets.
    pub open_triangles: usize,
    /// How many shells lie within another without being cavities.
    pub buried_shells: usize,
}

/// `None` if no triangle has any area.
pub(super) fn repair(soup: &Soup) -> Option<Repaired> {
    let welded = Welded::new(soup);
    let size = Bounds::of_points(welded.vertices.iter().copied()).size().max_element();
    let mut sorter = Sorter { welded, size, shells: Vec::new(), gap: 0.0 };
    let all: Vec<u32> = (0..sorter.welded.faces.len() as u32).collect();
    let rest = sorter.take_sound_shells(&all);
    let rest = sorter.take_pieced_shells(&rest);
    let rest = sorter.take_touching_shells(rest);
    let mut open = sorter.take_rooms(&rest);
    open.retain(|&face| sorter.triangle(face).area().length() > 0.0);

    let Sorter { welded: Welded { vertices, faces, .. }, shells, gap, .. } = sorter;
    let listed = |chosen: &[u32]| chosen.iter().map(|&face| faces[face as usize]).collect();
    let mut mesh = Mesh::new("mesh", vertices, listed(&shells.concat()), listed(&open));
    mesh.solids = (0..).zip(&shells).flat_map(|(n, shell)| shell.iter().map(move |_| n)).collect();
    mesh.gap = gap;
    let buried_shells = hollow_out(&mut mesh);
    let triangles = mesh.solids.len() + open.len();
    (triangles > 0).then_some(Repaired {
        mesh,
        triangles,
        open_triangles: open.len(),
        buried_shells,
    })
}

/// Sorts faces into shells, which are closed surfaces. Each step returns the faces left over.
struct Sorter {
    welded: Welded,
    size: f64,
    shells: Vec<Vec<u32>>,
    gap: f64,
}

impl Sorter {
    fn triangle(&self, face: u32) -> Triangle {
        Triangle::of(&self.welded.vertices, self.welded.faces[face as usize])
    }

    /// Takes the surfaces that are closed by themselves, whatever else touches them.
    fn take_sound_shells(&mut self, chosen: &[u32]) -> Vec<u32> {
        let sides = sides(&self.welded.faces, chosen);
        let mut groups = Groups::new(self.welded.faces.len());
        for edge in edges(&sides).filter(|edge| edge.len() == 2) {
            groups.join(edge[0].face, edge[1].face);
        }
        let mut open = HashSet::new();
        for edge in edges(&sides).filter(|edge| edge.len() != 2) {
            let mut roots: Vec<_> = edge.iter().map(|side| groups.root(side.face)).collect();
            roots.sort_unstable();
            let unpaired = roots.chunk_by(u32::eq).filter(|same| same.len() % 2 == 1);
            open.extend(unpaired.map(|same| same[0]));
        }
        self.take(groups.split(chosen), |root| !open.contains(&root))
    }

    /// Takes the surfaces that close once they are joined at every shared edge and across cracks.
    fn take_pieced_shells(&mut self, chosen: &[u32]) -> Vec<u32> {
        let sides = sides(&self.welded.faces, chosen);
        let mut groups = Groups::new(self.welded.faces.len());
        for edge in edges(&sides) {
            edge.iter().for_each(|side| groups.join(edge[0].face, side.face));
        }
        let free: Vec<_> = edges(&sides).filter(|e| e.len() % 2 == 1).map(|e| e[0]).collect();
        let hairline = HAIRLINE * self.size;
        let rims = cracks::rims(&self.welded.vertices, &free, hairline);
        for rim in &rims {
            rim.crack.inspect(|&(across, _)| groups.join(rim.face, across));
        }
        let mut open_lengths = HashMap::<u32, f64>::new();
        for rim in rims.iter().filter(|rim| rim.crack.is_none()) {
            *open_lengths.entry(groups.root(rim.face)).or_default() += rim.length;
        }
        // A pinhole is no more of an opening than a crack is.
        let is_closed = |root| open_lengths.get(&root).is_none_or(|&rim| rim < 4.0 * hairline);
        let rest = self.take(groups.split(chosen), is_closed);
        let mended = rims.iter().filter(|rim| rest.binary_search(&rim.face).is_err());
        self.gap = mended.filter_map(|rim| rim.crack).fold(self.gap, |gap, crack| gap.max(crack.1));
        rest
    }

    /// Takes solids that touch. Each lists the wall between them, and without it they are one.
    fn take_touching_shells(&mut self, chosen: Vec<u32>) -> Vec<u32> {
        let (mut walls, others): (Vec<u32>, Vec<u32>) =
            chosen.iter().partition(|&&face| self.welded.is_repeated[face as usize]);
        if walls.is_empty() {
            return chosen;
        }
        let known = self.shells.len();
        let rest = self.take_pieced_shells(&others);
        let Welded { vertices, faces, .. } = &self.welded;
        let listed = |&face: &u32| faces[face as usize];
        let joined = self.shells[known..].iter().flatten().map(listed).collect();
        let solid = Mesh::solid("mesh", vertices.clone(), joined);
        walls.retain(|&wall| solid.solids_around(self.triangle(wall).middle()).is_empty());
        [rest, walls].concat()
    }

    /// Takes solids that share walls which are listed only once. Those walls are dropped.
    fn take_rooms(&mut self, chosen: &[u32]) -> Vec<u32> {
        let (mut shells, mut rest) = (BTreeMap::<u32, Vec<u32>>::new(), Vec::new());
        for (&face, (rooms, outside)) in
            chosen.iter().zip(rooms_beside(&self.welded, chosen, self.size))
        {
            match rooms {
                0 => rest.push(face),
                1 => shells.entry(outside).or_default().push(face),
                _ => {}
            }
        }
        rest.extend(self.take(shells.into_iter().collect(), |_| true));
        rest
    }

    fn take(&mut self, groups: Vec<(u32, Vec<u32>)>, is_closed: impl Fn(u32) -> bool) -> Vec<u32> {
        let mut rest = Vec::new();
        for (root, faces) in groups {
            if is_closed(root) && self.has_inside(&faces) {
                self.shells.push(faces);
            } else {
                rest.extend(faces);
            }
        }
        rest.sort_unstable();
        rest
    }

    /// Whether most lines through the faces pass through some depth of solid. A narrow ribbon, or a
    /// sheet with a front and a back, has no rim to tell it from a shell.
    fn has_inside(&self, faces: &[u32]) -> bool {
        let triangles = || faces.iter().map(|&face| self.triangle(face));
        let least = ROUNDING * Bounds::of_all(triangles().map(Triangle::bounds)).size().length();
        let finds_solid = |&triangle: &Triangle| {
            let view =
                Projection::along(&Line::through(triangle.middle(), triangle.area().normalize()));
            let mut crossings: Vec<_> = triangles().filter_map(|t| view.crossing(t)).collect();
            crossings.sort_by(f64::total_cmp);
            crossings.len() % 2 == 0 && crossings.chunks(2).any(|pair| pair[1] - pair[0] > least)
        };
        let largest = |part: &[u32]| {
            let triangles = part.iter().map(|&face| self.triangle(face));
            triangles.max_by(|a, b| a.area().length_squared().total_cmp(&b.area().length_squared()))
        };
        let samples = faces.chunks(faces.len().div_ceil(SOUNDINGS)).filter_map(largest);
        let samples: Vec<_> = samples.filter(|sample| sample.area().length() > 0.0).collect();
        let majority = samples.len() / 2 + 1;
        samples.into_iter().filter(finds_solid).take(majority).count() == majority
    }
}

impl Mesh {
    fn solids_around(&self, point: DVec3) -> Vec<u32> {
        let crossings = self.crossings(&Line::through(point, DVec3::new(0.31, 0.53, 0.79)));
        let is_around = |solid: &&[(u32, f64)]| solid.partition_point(|at| at.1 < 0.0) % 2 == 1;
        crossings.chunk_by(|a, b| a.0 == b.0).filter(is_around).map(|solid| solid[0].0).collect()
    }
}

/// Makes a cavity of each shell that lies wholly within another and is wound the other way, by
/// counting both as one solid. Returns the number of those within another and wound the same way.
fn hollow_out(mesh: &mut Mesh) -> usize {
    let mut triangles = mesh.closed.list.iter().map(|&face| Triangle::of(&mesh.vertices, face));
    if mesh.solids.last().is_none_or(|&last| last == 0) {
        return 0;
    }
    let runs = mesh.solids.chunk_by(u32::eq);
    let shells: Vec<Vec<_>> =
        runs.map(|run| triangles.by_ref().take(run.len()).collect()).collect();
    let bounds: Vec<_> =
        shells.iter().map(|shell| Bounds::of_all(shell.iter().map(|t| t.bounds()))).collect();
    let volumes: Vec<_> = shells.iter().zip(&bounds).map(|(s, b)| volume(s, b.center())).collect();
    let (tree, mut solids, mut buried) = (Tree::new(&bounds), Groups::new(shells.len()), 0);
    for (inner, shell) in shells.iter().enumerate() {
        let mut hosts = Vec::new();
        tree.search(|outer| outer.holds(bounds[inner]), |outer| hosts.push(outer));
        hosts.retain(|&outer| bounds[outer] != bounds[inner] && bounds[outer].holds(bounds[inner]));
        let samples = shell.iter().step_by(shell.len().div_ceil(NESTING_SAMPLES));
        for point in samples.flat_map(|triangle| triangle.0) {
            if hosts.is_empty() {
                break;
            }
            let around = mesh.solids_around(point);
            hosts.retain(|&outer| around.contains(&(outer as u32)));
        }
        match hosts.into_iter().min_by(|&a, &b| volumes[a].abs().total_cmp(&volumes[b].abs())) {
            Some(host) if volumes[host] * volumes[inner] < 0.0 => {
                solids.join(host as u32, inner as u32);
            }
            Some(_) => buried += 1,
            None => {}
        }
    }
    mesh.solids.iter_mut().for_each(|solid| *solid = solids.root(*solid));
    buried
}

/// The volume of a shell, negative if most of it is wound inwards.
fn volume(shell: &[Triangle], center: DVec3) -> f64 {
    shell.iter().map(|triangle| triangle.area().dot(triangle.0[0] - center) / 3.0).sum()
}
