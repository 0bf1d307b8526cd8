//! The picture as HTML, in which it can be turned and zoomed.

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::DVec3;
use serde_json::{Value, json};

use super::ScenePicture;
use super::surface::Surface;
use crate::analysis::{FieldMap, magnitude};
use crate::plot::canvas::hex;
use crate::scene::Quantity;
use crate::support::text::escaped;
use crate::support::units::short;

/// The most frames of one map that can be shown on the object.
const MOST_FRAMES: usize = 6;
/// The steps of the colour scale. One more stands for a place with no current.
const SHADES: u8 = 254;

impl ScenePicture {
    pub(super) fn page(&self) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{}</title>\n<body style=\"font: 15px/1.5 system-ui, sans-serif\">\n{}</html>\n",
            escaped(&self.caption),
            self.viewer(&[])
        )
    }

    /// A part of a page. It can colour the metal by the surface currents among these `maps`.
    pub fn viewer(&self, maps: &[&FieldMap]) -> String {
        let maps: Vec<_> =
            maps.iter().filter(|map| map.request.quantity == Quantity::SurfaceCurrent).collect();
        let finest = maps.iter().map(|map| map.frames.spacing.min_element()).reduce(f64::min);
        let refined = finest.zip(self.metal).map(|(step, metal)| self.surface.refined(metal, step));
        let surface = refined.as_ref().unwrap_or(&self.surface);
        let (center, radius) = (surface.bounds.center(), surface.bounds.size().length() / 2.0);
        let scaled = |point: &DVec3| ((point - center) / radius).as_vec3().to_array();
        let marks = self.marks.iter().map(|mark| {
            json!({ "points": mark.points.iter().map(scaled).collect::<Vec<_>>(), "label": mark.label, "color": hex(mark.color), "arrow": mark.is_arrow })
        });
        let data = json!({
            "view": [self.view.theta, self.view.phi],
            "vertices": packed(surface.vertices.iter().flat_map(scaled).map(f32::to_bits)),
            "faces": packed(surface.faces.iter().flat_map(|face| face.corners.into_iter().chain([face.material as u32]))),
            "paints": self.paints.iter().map(|paint| json!({ "color": paint.color, "opacity": paint.opacity })).collect::<Vec<_>>(),
            "marks": marks.collect::<Vec<_>>(),
            "metal": self.metal,
            "currents": maps.iter().flat_map(|map| currents(map, surface)).collect::<Vec<_>>(),
            "palette": (0..=SHADES).map(|shade| colorous::VIRIDIS.eval_rational(shade.into(), usize::from(SHADES) + 1).into_array()).collect::<Vec<_>>(),
        });
        let swatch = |paint: &super::Paint| {
            let (color, name) = (hex(paint.color), escaped(&paint.name));
            format!("<span style=\"color: {color}\">■</span>&nbsp;{name}&emsp;")
        };
        format!(
            "<figure style=\"margin: auto; max-width: {}px; text-align: center\">\n<figcaption>{}</figcaption>\n\
             <canvas tabindex=\"0\" aria-label=\"The object\" style=\"width: 100%; aspect-ratio: {}; max-height: 82vh; cursor: grab; touch-action: none\"></canvas>\n\
             <p>{}</p>\n<p style=\"color: #667\">Drag to turn it, and with Shift to move it. Scroll to zoom. A double click starts again.</p>\n\
             <script>\n{}showScene(document.currentScript.parentElement, {});\n</script>\n</figure>\n",
            self.size.x,
            escaped(&self.caption),
            self.size.x / self.size.y,
            self.named().map(swatch).collect::<String>(),
            include_str!("viewer.js"),
            data.to_string().replace('<', "\\u003c"),
        )
    }
}

fn packed(words: impl Iterator<Item = u32>) -> String {
    BASE64_STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
}

/// For some frames of a map: their names, their peaks, and the shade of each vertex.
fn currents(map: &FieldMap, surface: &Surface) -> Vec<Value> {
    let count = map.frames.labels.len();
    let of_frame = |frame: usize| {
        let values: Vec<Option<f32>> =
            surface.vertices.iter().map(|&vertex| current_at(map, frame, vertex)).collect();
        let peak = values.iter().flatten().copied().fold(f32::MIN_POSITIVE, f32::max);
        let shade = |value: f32| (value / peak * f32::from(SHADES)) as u8;
        let shades: Vec<u8> = values.iter().map(|value| value.map_or(u8::MAX, shade)).collect();
        let when = map.when(frame);
        json!({ "name": format!("{}: |J| at {when}", map.request.name), "peak": format!("{} A/m", short(peak.into())), "shades": BASE64_STANDARD.encode(shades) })
    };
    (0..count).step_by(count.div_ceil(MOST_FRAMES).max(1)).map(of_frame).collect()
}

/// The mean of the nodes around `place` that have any current, the nearer counting more.
fn current_at(map: &FieldMap, frame: usize, place: DVec3) -> Option<f32> {
    let from_first = (place - map.frames.origin) / map.frames.spacing;
    let offsets = (0..27).map(|n| DVec3::from([n / 9, n / 3 % 3, n % 3].map(f64::from)));
    let around = offsets.map(|offset| from_first.round() + offset - 1.0);
    let weighted = around.filter(|node| node.min_element() >= 0.0).filter_map(|node| {
        let [i, j, k] = node.to_array().map(|index| index as usize);
        let value = magnitude(map.frames.values.get([frame, i, j, k])?);
        (value > 0.0).then(|| (value, (-3.0 * node.distance_squared(from_first)).exp() as f32))
    });
    let (sum, weights) = weighted.fold((0.0, 0.0), |(sum, weights), (value, weight)| {
        (sum + weight * value, weights + weight)
    });
    (weights > 0.0).then(|| sum / weights)
}
