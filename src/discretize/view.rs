//! The grid as the solver has it, for looking at.

use glam::{DVec2, DVec3};
use ndarray::{Array3, ArrayView3, s};
use rayon::prelude::*;

use super::plan::Plan;
use super::scan::Segment;
use super::voxelizer::Voxelizer;
use crate::grid::{Block, Component, Grid, place_of};
use crate::material::Field;
use crate::support::error::{Error, Result};
use crate::support::units::si;

/// About how many strips a slice is drawn in: one for each pixel.
const STRIPS: usize = 900;

/// The main material at every field component within the Huygens box.
pub(crate) struct GridView {
    pub grid: Grid,
    pub block: Block,
    /// By material number. Number 0 is vacuum.
    pub names: Vec<String>,
    /// The number of the perfect conductor, if there is any.
    pub metal: Option<u32>,
    /// By cell of the block, and by component.
    materials: Array3<[u32; 6]>,
    voxelizer: Voxelizer,
    /// Whether all that is not metal is averaged over the cells, and so keeps its true shape.
    is_averaged: bool,
}

/// One plane of nodes, as things to draw in order. Places are in metres along `axes`.
pub(crate) struct Slice {
    pub normal: usize,
    pub level: f64,
    pub axes: [usize; 2],
    /// The places of the grid lines along each of the two axes.
    pub lines: [Vec<f64>; 2],
    /// Polygons and their materials.
    pub areas: Vec<(Vec<DVec2>, u32)>,
    /// Edges that differ from the faces beside them, and the traces of cutting metal.
    pub strokes: Vec<([DVec2; 2], u32)>,
}

impl GridView {
    /// The plan must keep the scene's axes.
    pub fn new(Plan { matter, layout, .. }: &Plan) -> Self {
        let voxelizer = Voxelizer::new(matter, layout);
        let block = layout.enclosed.clone();
        let mut materials = Array3::<[u32; 6]>::default(block.shape());
        materials.outer_iter_mut().into_par_iter().enumerate().for_each(|(n, mut rows)| {
            let plane = voxelizer.fill_plane(block.0[0].start + n, block.0[1].clone());
            let [js, ks] = [1, 2].map(|axis| {
                let first = voxelizer.block().0[axis].start;
                block.0[axis].start - first..block.0[axis].end - first
            });
            for ((j, component, k), &code) in plane.codes.slice(s![js, .., ks]).indexed_iter() {
                rows[[j, k]][component] = voxelizer.main_material(&plane, code);
            }
        });
        let all = &voxelizer.scanner.materials;
        let metal = all.iter().position(|material| material.is_pec()).map(|number| number as u32);
        Self {
            grid: layout.grid.clone(),
            names: all.iter().map(|material| material.label()).collect(),
            block,
            metal,
            materials,
            is_averaged: voxelizer.is_averaged
                && matter.structure.bodies.iter().all(|body| body.shape().is_some()),
            voxelizer,
        }
    }

    /// By cell of the block: the material of Ex, Ey, Ez, Hx, Hy and Hz.
    pub fn components(&self) -> ArrayView3<'_, [u32; 6]> {
        self.materials.view()
    }

    /// By cell of the block: the material that most of its three lower faces are filled with, or else that at its middle.
    pub fn cells(&self) -> Array3<u32> {
        let mut cells = Array3::from_shape_fn(self.materials.dim(), |(i, j, k)| {
            let faces = [0, 1, 2].map(|normal| self.face(normal, [i, j, k]));
            if faces[1] == faces[2] { faces[1] } else { faces[0] }
        });
        for (i, j) in ndarray::indices((cells.dim().0, cells.dim().1))
            .into_iter()
            .filter(|_| self.is_averaged)
        {
            for segment in
                self.penetrable(place_of(self.block.first()) + place_of([i, j, 0]) + 0.5, 2)
            {
                let held =
                    segment.from.ceil() as usize..(segment.to.ceil() as usize).min(cells.dim().2);
                held.for_each(|k| {
                    cells[[i, j, k]] =
                        Some(cells[[i, j, k]]).filter(|&own| own != 0).unwrap_or(segment.material)
                });
            }
        }
        cells
    }

    /// What the line from `place` along `axis` passes through, but for metal and vacuum.
    fn penetrable(&self, place: DVec3, axis: usize) -> impl Iterator<Item = Segment> {
        let segments = self.voxelizer.scanner.scan(place, DVec3::AXES[axis]).into_iter();
        let [low, high] = [self.block.0[axis].start, self.block.0[axis].end]
            .map(|node| node as f64 - place[axis]);
        segments
            .filter(|segment| segment.material != 0 && Some(segment.material) != self.metal)
            .map(move |segment| Segment {
                from: segment.from.max(low),
                to: segment.to.min(high),
                ..segment
            })
            .filter(|segment| segment.from <= segment.to)
    }

    /// `values`, which are by cell of the block, on equal cells no larger than the finest; and the size of those.
    pub fn resampled<T: Copy>(&self, values: ArrayView3<T>) -> (Array3<T>, DVec3) {
        let (bounds, first) = (self.grid.bounds(&self.block), self.block.first());
        let counts = (bounds.size() / self.grid.finest() - 1e-6).ceil();
        let size = bounds.size() / counts;
        let nearest = |(i, j, k): (usize, usize, usize)| {
            let place = self.grid.place(bounds.low + (place_of([i, j, k]) + 0.5) * size);
            values[[0, 1, 2].map(|axis| place[axis] as usize - first[axis])]
        };
        (Array3::from_shape_fn(counts.to_array().map(|count| count as usize), nearest), size)
    }

    /// The plane of nodes across `normal` that is nearest to `level`, or to the object's middle.
    pub fn slice(&self, normal: usize, level: Option<f64>) -> Result<Slice> {
        let (first, shape) = (self.block.first(), self.block.shape());
        let position =
            |axis: usize, node: usize| self.grid.lines[axis].position((first[axis] + node) as f64);
        let plane = level.map_or((shape[normal] / 2) as f64, |level| {
            self.grid.lines[normal].place(level).round() - first[normal] as f64
        });
        if !(0.0..shape[normal] as f64).contains(&plane) {
            let ends = [0, shape[normal] - 1].map(|n| si(position(normal, n), "m"));
            return Err(Error::new(format!(
                "the slice misses the object, which lies between {} and {}",
                ends[0], ends[1]
            )));
        }
        let axes = [[1, 2], [0, 2], [0, 1]][normal];
        let lines = axes.map(|axis| (0..=shape[axis]).map(|n| position(axis, n)).collect());
        let level = position(normal, plane as usize);
        let mut slice =
            Slice { normal, level, axes, lines, areas: Vec::new(), strokes: Vec::new() };
        for (u, v) in ndarray::indices((shape[axes[0]], shape[axes[1]])) {
            let mut cell = [plane as usize; 3];
            (cell[axes[0]], cell[axes[1]]) = (u, v);
            self.draw_face(cell, &mut slice);
        }
        if self.is_averaged {
            self.draw_averaged(plane, &mut slice);
        }
        // All metal comes first, and what is open of it next.
        slice.areas.sort_by_key(|area| (Some(area.1) != self.metal, area.1));
        slice.strokes.sort_by_key(|stroke| (Some(stroke.1) == self.metal, stroke.1));
        Ok(slice)
    }

    /// Draws what is not metal in narrow strips, and as strokes where it is narrower still.
    fn draw_averaged(&self, plane: f64, slice: &mut Slice) {
        let (axes, shape) = (slice.axes, self.block.shape());
        let width = 1.0 / (STRIPS / shape[axes[0]].max(shape[axes[1]])).max(1) as f64;
        let flat = |place: DVec3| DVec2::from(axes.map(|axis| self.grid.position(place)[axis]));
        // A face that lies in the plane shows from one side of it.
        for ([along, across], off) in
            [axes, [axes[1], axes[0]]].into_iter().flat_map(|axes| [(axes, -1e-4), (axes, 1e-4)])
        {
            for strip in 0..(shape[across] as f64 / width).round() as usize {
                let start = place_of(self.block.first())
                    + (plane + off) * DVec3::AXES[slice.normal]
                    + (strip as f64 + 0.5) * width * DVec3::AXES[across];
                let corner = |at: f64, side: f64| {
                    flat(start + at * DVec3::AXES[along] + side * width / 2.0 * DVec3::AXES[across])
                };
                for Segment { from, to, material, .. } in self.penetrable(start, along) {
                    if to - from < 2.0 * width {
                        slice.strokes.push((
                            [-1.0, 1.0].map(|side| corner(from.midpoint(to), side)),
                            material,
                        ));
                    } else if along == axes[0] {
                        slice.areas.push((
                            vec![
                                corner(from, -1.0),
                                corner(to, -1.0),
                                corner(to, 1.0),
                                corner(from, 1.0),
                            ],
                            material,
                        ));
                    }
                }
            }
        }
    }

    fn draw_face(&self, cell: [usize; 3], slice: &mut Slice) {
        let index = [0, 1, 2].map(|axis| self.block.0[axis].start + cell[axis]);
        let (normal, axes, node) = (slice.normal, slice.axes, place_of(index));
        let flat = |place: DVec3| DVec2::from(axes.map(|axis| self.grid.position(place)[axis]));
        let [along, across] = axes.map(|axis| DVec3::AXES[axis]);
        let square = [node, node + along, node + along + across, node + across].map(flat).to_vec();
        let by_cells = |material: u32| {
            if self.is_averaged && Some(material) != self.metal { 0 } else { material }
        };
        let filling = by_cells(self.face(normal, cell));

        let cuts = self.voxelizer.cuts.iter().flat_map(|cuts| cuts.in_row([index[0], index[1]]));
        let own = cuts.filter(|cut| {
            cut.piece.index == index
                && cut.piece.component == Component { field: Field::H, axis: normal }
        });
        let outlines: Vec<&Vec<DVec3>> = own.filter_map(|cut| cut.outline.as_ref()).collect();
        if let Some(metal) = self.metal.filter(|_| !outlines.is_empty()) {
            slice.areas.push((square, metal));
            for outline in outlines {
                slice.areas.push((outline.iter().copied().map(flat).collect(), filling));
                let is_on_edge = |a: DVec3, b: DVec3| {
                    axes.iter().any(|&axis| a[axis] == b[axis] && a[axis].fract() == 0.0)
                };
                let sides = outline
                    .iter()
                    .zip(outline.iter().cycle().skip(1))
                    .filter(|(a, b)| !is_on_edge(**a, **b));
                slice.strokes.extend(sides.map(|(&a, &b)| ([flat(a), flat(b)], metal)));
            }
        } else if filling != 0 {
            slice.areas.push((square, filling));
        }
        for axis in axes {
            let material = by_cells(self.materials[cell][axis]);
            if material != 0 && material != filling {
                slice.strokes.push(([flat(node), flat(node + DVec3::AXES[axis])], material));
            }
        }
    }

    /// The material of a face: that of at least three of its edges, or else that of its H. Metal
    /// needs all four.
    fn face(&self, normal: usize, cell: [usize; 3]) -> u32 {
        let edges = [(1, 0), (1, 1), (2, 0), (2, 1)].map(|(turn, far)| {
            let mut index = cell;
            let across = (normal + 3 - turn) % 3;
            index[across] = (index[across] + far).min(self.block.shape()[across] - 1);
            self.materials[index][(normal + turn) % 3]
        });
        let count = |material| edges.iter().filter(|&&edge| edge == material).count();
        let is_metal = |material| Some(material) == self.metal;
        let metal_edges = edges.iter().filter(|&&edge| is_metal(edge)).count();
        let fills = |&material: &u32| {
            material != 0
                && count(material) >= if is_metal(material) { 4 } else { 3 - metal_edges.min(2) }
        };
        edges.into_iter().find(fills).unwrap_or(self.materials[cell][3 + normal])
    }
}
