//! The object in three dimensions, with its axes, its size and its wave.

mod camera;
mod marks;
mod page;
pub(super) mod pattern;
mod raster;
mod surface;

use std::path::Path;

use glam::{DVec2, DVec3};

use super::canvas::{Align, Canvas, Color, Rectangle, SMALL, Stroke, caption_height, text_width};
use super::choices::Page;
use super::materials::material_colors;
use crate::discretize::Solids;
use crate::geometry::Bounds;
use crate::scene::{Direction, Drive, Polarization, Problem};
use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::support::units::{short, si};
use camera::Camera;
use marks::Mark;
use surface::Surface;

const SIZE: DVec2 = DVec2::new(900.0, 680.0);
/// Where the object is seen from, unless the user says otherwise.
const VIEW: [f64; 2] = [62.0, 32.0];
const METAL: Color = [176, 180, 188];
/// That of what is not metal, if there is anything else to be seen through it.
const OPACITY: f32 = 0.5;
const LEGEND_ROW: f64 = 24.0;
const MOST_NAMED: usize = 8;

pub(crate) struct ScenePicture {
    caption: String,
    size: DVec2,
    view: Direction,
    surface: Surface,
    /// By the number of each material.
    paints: Vec<Paint>,
    metal: Option<usize>,
    marks: Vec<Mark>,
}

/// How one material is shown.
struct Paint {
    name: String,
    color: Color,
    opacity: f32,
    /// Whether any of the surface has it.
    is_seen: bool,
}

impl ScenePicture {
    /// A picture of the `problem`, with its plane wave if it has one. `view` is θ and φ, each if it is given.
    pub fn new(problem: &Problem, view: [Option<f64>; 2], page: &Page) -> Result<Self> {
        let Problem { structure, drive, .. } = problem;
        let solids = Solids::of(problem);
        let wave = match *drive {
            Drive::Wave(from, polarization) => Some((from, polarization)),
            _ => None,
        };
        // An antenna is shown with a wave only if it was given one.
        let wave = wave.filter(|&wave| !structure.can_transmit() || wave != Default::default());
        let metal = solids.materials.iter().position(|material| material.is_pec());
        let surface = Surface::new(&solids, metal);
        if surface.faces.is_empty() {
            return Err(Error::new("the scene has nothing to show")
                .hint("add a shape first, as in add(sphere([0, 0, 0], 5*cm), pec)"));
        }
        let colors = material_colors(solids.materials.len(), metal, METAL);
        let names = solids.materials.iter().map(|material| material.label());
        let paint = |(name, color)| Paint { name, color, opacity: 1.0, is_seen: false };
        let mut paints: Vec<Paint> = names.zip(colors).map(paint).collect();
        surface.faces.iter().for_each(|face| paints[face.material].is_seen = true);
        if paints.iter().filter(|paint| paint.is_seen).count() > 1 {
            let others = paints.iter_mut().enumerate().filter(|(number, _)| Some(*number) != metal);
            others.for_each(|(_, paint)| paint.opacity = OPACITY);
        }
        // A ground has no size, and a lattice has that of one period.
        let whole = if structure.ground().is_some() { structure.extent() } else { surface.bounds };
        let measured = structure.unit_cell().unwrap_or(whole);
        let prefix = if structure.period().is_some() { "one period is " } else { "" };
        let size = format!("{prefix}{}", size_in_words(measured));
        let mut marks = marks::around(measured, wave);
        marks.extend(marks::feeds(structure, measured));
        Ok(Self {
            caption: page.caption([size].into_iter().chain(wave.map(wave_in_words))),
            size: page.size.unwrap_or(SIZE),
            view: Direction::new(view[0].unwrap_or(VIEW[0]), view[1].unwrap_or(VIEW[1]))?,
            marks,
            surface,
            paints,
            metal,
        })
    }

    /// The bytes of a file in the format that `path` names.
    pub fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        let hint = "end the name with .png, .svg, .pdf or .html";
        match extension(path).as_str() {
            "html" | "htm" => Ok(self.page().into_bytes()),
            _ => self.draw().encode(path).map_err(|error| error.hint(hint)),
        }
    }

    fn draw(&self) -> Canvas {
        let (mut canvas, rows) = (Canvas::new(self.size), self.legend_rows());
        let top = caption_height(&self.caption, self.size.x);
        let size = self.size - (top + 8.0 + LEGEND_ROW * rows.len() as f64) * DVec2::Y;
        let area = Rectangle { corner: top * DVec2::Y, size: size.max(self.size / 4.0).round() };
        let marked = self.marks.iter().flat_map(|mark| mark.points.iter().copied());
        let points: Vec<DVec3> = marked.chain(self.surface.bounds.corners()).collect();
        let camera = Camera::fitted(self.view, &points, area);
        let (width, pixels) = raster::render(&self.surface, &self.paints, &camera, area);
        canvas.image(area, width, &pixels);
        canvas.caption(&self.caption);
        for mark in &self.marks {
            mark.draw(&mut canvas, &camera);
        }
        for (row, paints) in (0..).zip(&rows) {
            let row_width: f64 = paints.iter().map(|paint| paint.width()).sum();
            let mut left = ((self.size.x - row_width + 20.0) / 2.0).max(4.0);
            let y = area.at(0.0, 0.0).y + LEGEND_ROW * f64::from(row) + 4.0;
            for paint in paints {
                let swatch = Rectangle { corner: DVec2::new(left, y), size: DVec2::splat(16.0) };
                canvas.fill([swatch.corners()], paint.color, 1.0);
                let border = swatch.corners().into_iter().cycle().take(5);
                canvas.line(border, Stroke::solid([90; 3], 1.0));
                canvas.text(&paint.name, swatch.at(1.4, 0.5), SMALL, Align::Start);
                left += paint.width();
            }
        }
        canvas
    }

    fn named(&self) -> impl Iterator<Item = &Paint> {
        self.paints.iter().filter(|paint| paint.is_seen).take(MOST_NAMED)
    }

    fn legend_rows(&self) -> Vec<Vec<&Paint>> {
        let mut rows: Vec<Vec<&Paint>> = Vec::new();
        for paint in self.named() {
            match rows.last_mut() {
                Some(row)
                    if row.iter().map(|other| other.width()).sum::<f64>() + paint.width()
                        <= self.size.x =>
                {
                    row.push(paint)
                }
                _ => rows.push(vec![paint]),
            }
        }
        rows
    }
}

impl Paint {
    /// That of its entry in the legend.
    fn width(&self) -> f64 {
        44.0 + text_width(&self.name, SMALL)
    }
}

fn size_in_words(bounds: Bounds) -> String {
    marks::lengths(bounds).map(|length| si(length, "m")).join(" × ")
}

fn wave_in_words((from, polarization): (Direction, Polarization)) -> String {
    let [theta, phi] = [from.theta, from.phi].map(short);
    format!("wave from θ = {theta}°, φ = {phi}°, polarization = {polarization}")
}
