//! Fills one plane of cells with the media of its components.

use std::ops::Range;

use ndarray::{Array3, s};

use super::terminal::loaded;
use super::{Voxelizer, in_rows};
use crate::discretize::conformal::Contact;
use crate::discretize::piece::Cut;
use crate::discretize::scan::{MaterialId, VACUUM};
use crate::discretize::subpixel::{Blend, Mixture, beside_metal, near_joint};
use crate::grid::{Address, Block, Component, Medium};
use crate::material::Field;

/// The media in the cells of one plane of constant i, within the Huygens box.
pub(crate) struct PlaneFill {
    /// By j, component and k, from the block's first cell: a material's number, where 0 is vacuum,
    /// or else the number of materials plus an index into `blends`.
    pub codes: Array3<u32>,
    /// The media of the further pieces of split edges and faces, in order.
    pieces: Vec<(Address, Medium)>,
    blends: Vec<Blend>,
}

impl PlaneFill {
    /// The medium of an extra value, unless it is an element, which has none.
    pub fn medium_of(&self, extra: Address) -> Option<&Medium> {
        self.pieces
            .binary_search_by_key(&extra, |piece| piece.0)
            .ok()
            .map(|found| &self.pieces[found].1)
    }
}

/// One component along one row.
struct RowOwners {
    component: Component,
    first: [usize; 3],
    /// By cell: the last body that holds the value.
    owners: Vec<Option<u32>>,
}

impl Voxelizer {
    /// Plane i, with only the `filled` rows holding anything.
    pub fn fill_plane(&self, i: usize, filled: Range<usize>) -> PlaneFill {
        let [_, rows, length] = self.block.shape();
        let mut plane = PlaneFill {
            codes: Array3::zeros((rows, 6, length)),
            pieces: Vec::new(),
            blends: Vec::new(),
        };
        for (n, j) in filled.filter(|&j| self.keeps([i, j])).map(|j| (j - self.block.0[1].start, j))
        {
            let rows = Component::all().map(|component| self.row(component, [i, j]));
            for row in &rows {
                self.fill_row(row, &mut plane);
            }

            for cut in self.cuts.iter().flat_map(|cuts| cuts.in_row([i, j])) {
                let component = cut.piece.component;
                let k = cut.piece.index[2] - self.block.0[2].start;
                let at = [n, component.number(), k];
                let blend = self.cut_blend(cut, &rows[component.number()], || {
                    self.blend_of(&plane, component, plane.codes[at])
                });
                match cut.piece.nth {
                    0 => plane.codes[at] = self.push(blend, &mut plane.blends),
                    _ => plane.pieces.push((cut.piece.into(), blend.medium)),
                }
            }
            for &(gap, circuit) in self.loads.in_row([i, j]) {
                let at =
                    [n, gap.edge.component.number(), gap.edge.index[2] - self.block.0[2].start];
                let Blend { medium, main } =
                    self.blend_of(&plane, gap.edge.component, plane.codes[at]);
                plane.codes[at] = self.push(
                    Blend {
                        medium: loaded(&medium, circuit, &self.scanner.grid, gap, self.frequency),
                        main,
                    },
                    &mut plane.blends,
                );
            }
        }
        plane
    }

    /// The material that makes up most of what `code` stands for.
    pub fn main_material(&self, plane: &PlaneFill, code: u32) -> MaterialId {
        (code as usize)
            .checked_sub(self.scanner.materials.len())
            .map_or(code, |blend| plane.blends[blend].main)
    }

    pub(super) fn blend_of(&self, plane: &PlaneFill, component: Component, code: u32) -> Blend {
        match self.in_bulk.get(code as usize) {
            Some(material) => Blend { medium: Medium::of(material, component), main: code },
            None => plane.blends[code as usize - self.scanner.materials.len()].clone(),
        }
    }

    fn push(&self, blend: Blend, blends: &mut Vec<Blend>) -> u32 {
        blends.push(blend);
        (self.scanner.materials.len() + blends.len() - 1) as u32
    }

    /// Finds the owners along row (i, j). A field that nothing acts on has none.
    fn row(&self, component: Component, [i, j]: [usize; 2]) -> RowOwners {
        let cells = &self.block.0[2];
        let mut row = RowOwners { component, first: [i, j, cells.start], owners: Vec::new() };
        if !self.acts[component.field as usize] {
            return row;
        }
        row.owners.resize(cells.len(), None);
        let mut claim = |claimed: Range<usize>, body| {
            let end = claimed.end.min(cells.len());
            row.owners[claimed.start.min(end)..end]
                .iter_mut()
                .for_each(|owner| *owner = Some(body).max(*owner));
        };
        for segment in
            self.scanner.scan_closed(component.field, component.place([i, j, cells.start]))
        {
            claim(segment.from.ceil() as usize..(segment.to + 1.0) as usize, segment.body);
        }
        for (body, (stamped, Block([_, rows, claimed]))) in &self.stamps[i - self.block.0[0].start]
        {
            if *stamped == component && rows.contains(&j) {
                claim(
                    claimed.start.saturating_sub(cells.start)
                        ..claimed.end.saturating_sub(cells.start),
                    *body,
                );
            }
        }
        row
    }

    fn fill_row(
        &self,
        &RowOwners { component, first, ref owners }: &RowOwners,
        plane: &mut PlaneFill,
    ) {
        let mut codes =
            plane.codes.slice_mut(s![first[1] - self.block.0[1].start, component.number(), ..]);
        let edges =
            self.cuts.as_ref().filter(|_| component.field == Field::E).map(|cuts| &cuts.edges);
        let mixed = &self.mixtures
            [self.mixtures.partition_point(|it| in_rows(it.0) < in_rows((component, first)))..];
        let (mut k, mut mixed) = (0, mixed.iter().peekable());
        for run in owners.chunk_by(|a, b| a == b) {
            let (own, is_stamped) = self.claim_of(run[0], component);
            for index in (k..k + run.len()).map(|k| [first[0], first[1], first[2] + k]) {
                let mixture = mixed.next_if(|it| it.0 == (component, index)).map(|it| &it.1);
                codes[index[2] - first[2]] = match (edges, mixture) {
                    _ if is_stamped => own,
                    (Some(edges), _) if edges.contact(component.axis, index) == Contact::Closed => {
                        self.metal
                    }
                    (_, Some(Mixture { is_pure: true, blend, .. })) => {
                        self.code_of(blend.main, component)
                    }
                    (_, Some(mixture)) => self.push(mixture.blend.clone(), &mut plane.blends),
                    (_, None) => own,
                };
            }
            k += run.len();
        }
    }

    /// The code that `owner` gives to `component`, and whether it is a cell-level body.
    fn claim_of(&self, owner: Option<u32>, component: Component) -> (u32, bool) {
        let Some(body) = owner else { return (VACUUM, false) };
        let (shape, material) = &self.scanner.bodies[body as usize];
        let cuts_cells = shape.is_some() && self.cuts.is_some() && self.scanner.is_metal(*material);
        let code = if cuts_cells { VACUUM } else { self.code_of(*material, component) };
        if code != VACUUM {
            self.scanner.touch(body);
        }
        (code, shape.is_none())
    }

    fn code_of(&self, material: MaterialId, component: Component) -> u32 {
        if self.scanner.materials[material as usize].acts_on(component.field) {
            material
        } else {
            VACUUM
        }
    }

    /// What lies in the open piece of an edge or a face. `whole` is what lies in all of it.
    fn cut_blend(&self, cut: &Cut, row: &RowOwners, whole: impl FnOnce() -> Blend) -> Blend {
        let component = row.component;
        let owner = row.owners.get(cut.piece.index[2] - row.first[2]).copied().flatten();
        let (own, is_stamped) = self.claim_of(owner, component);
        let pure = |main: MaterialId| Blend {
            medium: Medium::of(&self.scanner.materials[main as usize], component),
            main,
        };
        let value = (component, cut.piece.index);
        let jointed = || near_joint(&self.scanner, value, cut.outline.as_deref(), cut.share);
        let unjointed = || match &cut.outline {
            Some(outline) if self.is_averaged && !row.owners.is_empty() => {
                beside_metal(&self.scanner, component, outline, self.frequency)
            }
            Some(_) => pure(VACUUM),
            None => whole(),
        };
        let Blend { medium, main } =
            if is_stamped { pure(own) } else { jointed().unwrap_or_else(unjointed) };
        Blend {
            medium: medium.cut(component.field, cut.share),
            main: if cut.share == 0.0 { self.metal } else { main },
        }
    }
}
