//! What a line through the grid passes through.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec3;
use smallvec::SmallVec;

use crate::geometry::{Bounds, Faceted, Faceter, Line, Rod, Shape, Spans, Tree};
use crate::grid::{Component, Grid, TOLERANCE, response_of};
use crate::material::{Field, Material, Response};
use crate::scene::{Body, Structure, Surfaces};

/// An index into [`Scanner::materials`].
pub(super) type MaterialId = u32;
pub(super) const VACUUM: MaterialId = 0;

/// The largest radius of a wire, in cells. Thicker rods cut cells.
const THICKEST_WIRE: f64 = 0.6;
/// How far facets may lie from a curved surface, in cells.
const FACETING: f64 = 0.01;
/// Half the thickness, in cells, of the layer that stands for a resistive sheet.
const RESISTIVE_REACH: f64 = 0.01;

/// A part of a line that lies in one body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub from: f64,
    pub to: f64,
    pub material: MaterialId,
    /// The number of the body.
    pub body: u32,
}

/// Segments that do not overlap, in rising order. Between them is vacuum.
pub(super) type Segments = SmallVec<[Segment; 4]>;

/// The scene's bodies, as seen along lines whose places and lengths are measured in cells.
pub(super) struct Scanner {
    pub grid: Grid,
    /// Each distinct material, vacuum first.
    pub materials: Vec<Material>,
    /// A body that is built from cells has no shape.
    pub bodies: Vec<(Option<Shape>, MaterialId)>,
    tree: Tree,
    /// By material: whether it is that of a resistive sheet.
    is_resistive: Vec<bool>,
    /// By material: how far a sheet of it reaches from its surface.
    sheet_reaches: Vec<f64>,
    /// By body: rods of a smaller radius are laid as wires, and lines do not see them.
    wire_radii: Vec<f64>,
    /// The length of the shortest edge, and of the longest within the object.
    shortest: f64,
    longest: f64,
    /// By body: whether it has left any mark on the grid.
    touched: Vec<AtomicBool>,
}

impl Scanner {
    pub fn new(structure: &Structure, grid: &Grid) -> Self {
        let vacuum = Material::vacuum();
        let (materials, ids) = Material::distinct(
            [&vacuum].into_iter().chain(structure.bodies.iter().map(|b| &b.material)),
        );
        let bodies = structure
            .bodies
            .iter()
            .zip(&ids[1..])
            .map(|(body, &id)| (body.shape().cloned(), id as MaterialId));
        let is_conformal = structure.grid.surfaces == Surfaces::Conformal;
        let shortest = grid.finest().min_element();
        let reach = |material: &Material| match material.sheet_resistance() {
            _ if material.is_pec() => TOLERANCE,
            Some(_) if is_conformal => RESISTIVE_REACH,
            // A penetrable sheet has no thickness of its own, and is given that of a cell.
            _ => 0.5 - 3.0 * TOLERANCE,
        };
        let sheet_reaches: Vec<f64> =
            materials.iter().map(|material| reach(material) * shortest).collect();
        let is_resistive =
            materials.iter().map(|material| material.sheet_resistance().is_some()).collect();
        let materials = materials
            .iter()
            .zip(&sheet_reaches)
            .map(|(material, reach)| material.spread_over(2.0 * reach))
            .collect();
        let bounds: Vec<_> = structure.bodies.iter().map(Body::extent).collect();
        let wire_radius = |body: &Body| {
            if is_conformal && body.material.is_pec() {
                THICKEST_WIRE * grid.coarsest_in(body.extent()).min_element()
            } else {
                0.0
            }
        };
        Self {
            grid: grid.clone(),
            materials,
            bodies: bodies.collect(),
            tree: Tree::new(&bounds),
            sheet_reaches,
            is_resistive,
            wire_radii: structure.bodies.iter().map(wire_radius).collect(),
            shortest,
            longest: grid.coarsest_in(Bounds::of_all(bounds.iter().copied())).max_element(),
            touched: bounds.iter().map(|_| AtomicBool::new(false)).collect(),
        }
    }

    /// The same scene with one more body of metal.
    pub fn with_metal(&self, shape: Shape) -> Self {
        let metal = self.materials.iter().position(Material::is_pec).unwrap_or(0) as MaterialId;
        let bodies: Vec<_> = self.bodies.iter().cloned().chain([(Some(shape), metal)]).collect();
        let bounds: Vec<_> = bodies
            .iter()
            .map(|body| body.0.as_ref().map_or(Bounds::EMPTY, Shape::extent))
            .collect();
        Self {
            grid: self.grid.clone(),
            materials: self.materials.clone(),
            tree: Tree::new(&bounds),
            is_resistive: self.is_resistive.clone(),
            sheet_reaches: self.sheet_reaches.clone(),
            wire_radii: [&self.wire_radii[..], &[0.0]].concat(),
            shortest: self.shortest,
            longest: self.longest,
            touched: bounds.iter().map(|_| AtomicBool::new(false)).collect(),
            bodies,
        }
    }

    pub fn response(&self, material: MaterialId, component: Component) -> &Response {
        response_of(&self.materials[material as usize], component)
    }

    pub fn is_metal(&self, material: MaterialId) -> bool {
        self.materials[material as usize].is_pec()
    }

    pub fn is_resistive(&self, material: MaterialId) -> bool {
        self.is_resistive[material as usize]
    }

    /// Whether the bounds of a resistive sheet come within a cell of `place`.
    pub fn is_near_resistive_sheet(&self, place: DVec3) -> bool {
        let mut is_near = false;
        if self.is_resistive.contains(&true) {
            let around =
                Bounds::of_points([-1.0, 1.0].map(|side| self.grid.position(place + side)));
            self.tree.search(
                |bounds| bounds.meets(around),
                |body| is_near |= self.is_resistive(self.bodies[body].1),
            );
        }
        is_near
    }

    /// Notes that a body has left a mark on the grid.
    pub fn touch(&self, body: u32) {
        if !self.is_touched(body as usize) {
            self.touched[body as usize].store(true, Relaxed);
        }
    }

    pub fn is_touched(&self, body: usize) -> bool {
        self.touched[body].load(Relaxed)
    }

    /// What the line through `place` along `step` passes through.
    pub fn scan(&self, place: DVec3, step: DVec3) -> Segments {
        let mut segments = self.paint(&self.line(place, step), Shape::spans);
        self.to_cells(place, step, &mut segments);
        segments
    }

    /// The resistive sheets among those.
    pub fn scan_resistive(&self, place: DVec3, step: DVec3) -> impl Iterator<Item = Segment> {
        self.scan(place, step).into_iter().filter(|segment| self.is_resistive(segment.material))
    }

    /// What a line passes through, with each body's surface counted as part of it, for a row of values of `field`.
    ///
    /// A sheet on a grid plane would hold no tangential H. So H meets it half a cell further along
    /// every axis, as it does a sheet that is built from cells.
    pub fn scan_closed(&self, field: Field, place: DVec3) -> Segments {
        let mut segments = self.paint(&self.line(place, DVec3::Z), |shape, line| {
            let is_shifted =
                field == Field::H && shape.is_sheet() && line.sheet_reach > 0.4 * self.shortest;
            let origin =
                line.origin - if is_shifted { self.grid.cell_at(place) / 2.0 } else { DVec3::ZERO };
            Line { origin, ..*line }.closure(self.tolerance(), |line| shape.spans(line))
        });
        self.to_cells(place, DVec3::Z, &mut segments);
        segments
    }

    /// Where the line lies in metal or on its surface. A body that only touches metal takes none
    /// of it away.
    pub fn scan_metal(&self, place: DVec3, step: DVec3) -> Spans {
        let Line { origin, direction, .. } = self.line(place, step);
        let spans = self.metal_along(origin, direction);
        match self.in_cells(place, step) {
            Some(in_cells) => {
                spans.iter().map(|(from, to)| (in_cells(from), in_cells(to))).collect()
            }
            None => spans,
        }
    }

    /// The same for a line that is given in metres.
    pub fn metal_along(&self, origin: DVec3, direction: DVec3) -> Spans {
        self.find_metal(Line::through(origin, direction), self.tolerance(), Shape::spans, |body| {
            self.touch(body)
        })
    }

    /// Where the axis of a `rod` lies in a wire or in other metal. It leaves no marks.
    fn wires_and_metal_along(&self, rod: Rod) -> Spans {
        let inside = |shape: &Shape, line: &Line| shape.spans(&Line { wire_radius: 0.0, ..*line });
        let tolerance = self.tolerance().min(rod.radius / 2.0);
        self.find_metal(Line::through(rod.from, rod.to - rod.from), tolerance, inside, drop)
    }

    /// Where a `line` is within `tolerance` of metal. It tells of each body that is `met`.
    fn find_metal(
        &self,
        line: Line,
        tolerance: f64,
        inside: impl Fn(&Shape, &Line) -> Spans,
        met: impl Fn(u32),
    ) -> Spans {
        Line { sheet_reach: self.longest, ..line }.closure(tolerance, |line| {
            let segments = self.paint(line, &inside);
            let metal = segments.iter().filter(|segment| self.is_metal(segment.material));
            metal
                .inspect(|segment| met(segment.body))
                .map(|segment| (segment.from, segment.to))
                .collect()
        })
    }

    /// Whether metal other than a wire comes within `reach` of `position`, along an axis or along `direction`.
    pub fn is_near_metal(&self, position: DVec3, direction: DVec3, reach: f64) -> bool {
        let mut lines = DVec3::AXES.into_iter().chain([direction]);
        lines.any(|along| {
            self.metal_along(position, along).iter().any(|(from, to)| from <= reach && to >= -reach)
        })
    }

    /// The same scene, in which rods up to this `radius` are wires too.
    pub fn with_wires_up_to(mut self, radius: f64) -> Self {
        self.wire_radii
            .iter_mut()
            .filter(|limit| **limit > 0.0)
            .for_each(|limit| *limit = limit.max(radius));
        self
    }

    /// The metal rods that are thin enough to be laid as wires, each with the number of its body.
    pub fn wires(&self) -> impl Iterator<Item = (u32, Rod)> {
        let metal = (0..).zip(&self.bodies).zip(&self.wire_radii).filter(|it| *it.1 > 0.0);
        metal.flat_map(|((number, (shape, _)), &limit)| {
            let rods = shape.iter().flat_map(Shape::parts).filter_map(|part| part.rod);
            rods.filter(move |rod| rod.radius < limit).map(move |rod| (number, rod))
        })
    }

    /// What later bodies, differences and intersections have left of those, as far as they lie within `bounds`.
    pub fn wires_within(&self, bounds: Bounds) -> impl Iterator<Item = (u32, Rod)> {
        self.wires().flat_map(move |(body, rod)| {
            let line = Line::through(rod.from, rod.to - rod.from);
            let within: Spans = bounds
                .clip(&line)
                .map(|(enter, leave)| (enter.max(0.0), leave.min(1.0)))
                .filter(|span| span.0 < span.1)
                .into_iter()
                .collect();
            let left = self.wires_and_metal_along(rod).and(&within);
            let at = |t: f64| {
                if t > 1.0 - 1e-6 {
                    rod.to
                } else if t < 1e-6 {
                    rod.from
                } else {
                    line.at(t)
                }
            };
            Vec::from_iter(
                left.iter()
                    .filter(|span| span.1 - span.0 > 1e-4)
                    .map(|(from, to)| (body, Rod { from: at(from), to: at(to), ..rod })),
            )
        })
    }

    /// The facets of the bodies whose materials are `wanted`, and of the later ones that may cut into them.
    pub fn facets(&self, wanted: impl Fn(&Material) -> bool) -> Faceted {
        let tolerance = FACETING * self.shortest;
        let (mut faceter, mut filled) = (Faceter::new(tolerance), Bounds::EMPTY);
        for ((shape, id), &wire_radius) in self.bodies.iter().zip(&self.wire_radii) {
            let (Some(shape), material) = (shape, &self.materials[*id as usize]) else { continue };
            if wanted(material) {
                filled = filled.union(shape.extent());
            }
            if filled.meets(shape.extent()) {
                faceter.add(shape, !wanted(material), wire_radius);
            }
        }
        faceter.finish()
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE * self.shortest
    }

    /// A line that is near every body that it may meet, whatever its sheets reach. Its step is that of
    /// the cell which it enters.
    fn line(&self, place: DVec3, step: DVec3) -> Line {
        let cell = self.grid.cell_at((place + 1e-9 * step).floor() + 0.5);
        Line {
            origin: self.grid.position(place),
            direction: step * cell,
            sheet_reach: self.longest,
            wire_radius: 0.0,
        }
    }

    /// What turns lengths along that line into cells, if it runs along a graded axis. Any other line is
    /// followed only within one cell.
    fn in_cells(&self, place: DVec3, step: DVec3) -> Option<impl Fn(f64) -> f64> {
        let axis = step.abs().max_position();
        let lines = Some(&self.grid.lines[axis])
            .filter(|lines| lines.is_graded() && step.abs().element_sum() == step[axis].abs())?;
        let Line { origin, direction, .. } = self.line(place, step);
        Some(move |length: f64| {
            (lines.place(origin[axis] + length * direction[axis]) - place[axis]) / step[axis]
        })
    }

    fn to_cells(&self, place: DVec3, step: DVec3, segments: &mut Segments) {
        if let Some(in_cells) = self.in_cells(place, step) {
            segments
                .iter_mut()
                .for_each(|it| (it.from, it.to) = (in_cells(it.from), in_cells(it.to)));
        }
    }

    /// Lays the bodies along `line`, each over those that were added before it.
    fn paint(&self, line: &Line, inside: impl Fn(&Shape, &Line) -> Spans) -> Segments {
        let mut near: SmallVec<[usize; 8]> = SmallVec::new();
        self.tree.search(|bounds| bounds.is_near(line), |body| near.push(body));
        near.sort_unstable();

        let (mut segments, mut covered) = (Segments::new(), Spans::default());
        for &body in near.iter().rev() {
            let (Some(ref shape), material) = self.bodies[body] else { continue };
            let wire_radius = self.wire_radii[body];
            let spans = inside(
                shape,
                &Line { sheet_reach: self.sheet_reaches[material as usize], wire_radius, ..*line },
            );
            let mut visible =
                if covered.is_empty() { spans.clone() } else { spans.without(&covered) };
            if self.is_resistive(material) {
                // A line along the sheet meets no halves, and beside metal the sheet carries nothing.
                let is_halved = |&(from, to): &(f64, f64)| {
                    let mut metal = segments.iter().filter(|it| self.is_metal(it.material));
                    (to - from) * line.direction.length() < self.shortest
                        && !metal.any(|it| it.from < to && from < it.to)
                };
                let across: Spans = spans.iter().filter(is_halved).collect();
                restore_halves(&across, &mut visible, &mut segments);
            }
            segments.extend(visible.iter().map(|(from, to)| Segment {
                from,
                to,
                material,
                body: body as u32,
            }));
            covered.extend(spans.iter());
        }
        segments.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
        segments
    }
}

/// A later body whose face a resistive sheet lies in covers half of its layer, and would double its
/// resistance. This gives such halves of the spans `across` the layer back to what is `visible`, from
/// the `later` bodies.
fn restore_halves(across: &Spans, visible: &mut Spans, later: &mut Segments) {
    for (from, to) in across.iter() {
        let is_middle = |place: f64| (2.0 * place - from - to).abs() < 0.2 * (to - from);
        if visible.iter().any(|(start, end)| is_middle(start) || is_middle(end)) {
            visible.insert((from, to));
            for segment in later.iter_mut() {
                segment.to =
                    if is_middle(segment.to) { from.max(segment.from) } else { segment.to };
                segment.from =
                    if is_middle(segment.from) { to.min(segment.to) } else { segment.from };
            }
        }
    }
}
