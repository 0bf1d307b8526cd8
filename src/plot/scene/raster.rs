//! Shades the surface, with a depth buffer. `viewer.js` does the same in a browser.
//!
//! Of a material that can be seen through, only the nearest face shows in each pixel.

use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::Paint;
use super::camera::Camera;
use super::surface::Surface;
use crate::plot::canvas::{Color, Rectangle};

/// The samples along each side of a pixel.
const SAMPLES: usize = 2;
/// The rows of samples that one thread fills at a time.
const BAND: usize = 64;
/// Towards the lamp, in the picture's axes.
const LAMP: DVec3 = DVec3::new(-0.35, -0.55, 0.76);
/// What is opaque wins over what lies no more than this many samples before it.
const TIE: f32 = 0.4;

/// What one sample sees of one material.
#[derive(Clone, Copy)]
struct Hit {
    height: f32,
    light: f32,
    material: usize,
}

/// The pixels of `area` at a finer scale, row by row, and how many there are to a row.
pub(super) fn render(
    surface: &Surface,
    paints: &[Paint],
    camera: &Camera,
    area: Rectangle,
) -> (usize, Vec<Color>) {
    let [width, height] = area.size.to_array().map(|length| SAMPLES * length as usize);
    let place = |vertex| SAMPLES as f64 * (camera.project(vertex) - area.corner.extend(0.0));
    let seen: Vec<DVec3> = surface.vertices.iter().copied().map(place).collect();
    let band = |first: usize| {
        let rows = first..height.min(first + BAND);
        let mut samples = vec![smallvec::SmallVec::<[Hit; 2]>::new(); width * rows.len()];
        for face in &surface.faces {
            let corners = face.corners.map(|corner| seen[corner as usize]);
            let normal =
                || (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero();
            let mut light = None;
            scan(corners, [0..width, rows.clone()], |x, y, height| {
                let light = *light.get_or_insert_with(|| lit(normal()));
                let hits = &mut samples[(y - first) * width + x];
                let hit = Hit { height, light, material: face.material };
                match hits.iter_mut().find(|other| other.material == hit.material) {
                    Some(other) if other.height < height => *other = hit,
                    Some(_) => {}
                    None => hits.push(hit),
                }
            });
        }
        samples.into_iter().map(|mut hits| blended(&mut hits, paints))
    };
    (width, (0..height).into_par_iter().step_by(BAND).flat_map_iter(band).collect())
}

/// The brightness of a face, whichever way it is wound.
fn lit(normal: DVec3) -> f32 {
    let facing = normal * normal.z.signum();
    (0.42 + 0.2 * facing.z + 0.5 * facing.dot(LAMP).max(0.0)) as f32
}

fn blended(hits: &mut [Hit], paints: &[Paint]) -> Color {
    let height =
        |hit: &Hit| hit.height + if paints[hit.material].opacity == 1.0 { TIE } else { 0.0 };
    hits.sort_by(|a, b| height(a).total_cmp(&height(b)));
    let over = |behind: Vec3, hit: &Hit| {
        let Paint { color, opacity, .. } = paints[hit.material];
        behind.lerp(hit.light * Vec3::from(color.map(f32::from)), opacity)
    };
    hits.iter().fold(Vec3::splat(255.0), over).to_array().map(|part| part as u8)
}

/// Calls `visit` with each sample within the `ranges` that a triangle covers, and its height there.
fn scan(
    [a, b, c]: [DVec3; 3],
    ranges: [std::ops::Range<usize>; 2],
    mut visit: impl FnMut(usize, usize, f32),
) {
    let (low, high, area) = (a.min(b).min(c), a.max(b).max(c), (b - a).xy().perp_dot((c - a).xy()));
    let [columns, rows] = [0, 1].map(|n| {
        ranges[n].start.max((low[n] - 0.5).ceil() as usize)
            ..ranges[n].end.min((high[n] + 0.5) as usize)
    });
    for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
        let point = DVec2::new(x as f64, y as f64) + 0.5;
        let facing = |[from, to]: [DVec3; 2]| (from.xy() - point).perp_dot(to.xy() - point);
        let weights = DVec3::from([[b, c], [c, a], [a, b]].map(facing)) / area;
        if weights.cmpge(DVec3::splat(-1e-9)).all() {
            visit(x, y, weights.dot(DVec3::new(a.z, b.z, c.z)) as f32);
        }
    }
}
