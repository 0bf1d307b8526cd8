//! Field maps as pictures and as animations.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::heat_map::{HeatMap, Panel};
use super::outline::outline;
use crate::analysis::{FieldMap, magnitude};
use crate::plot::canvas::{Color, undrawn};
use crate::plot::choices::Page;
use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::support::units::si;

/// The frames of an animation through one period of a phasor.
const PHASES: usize = 24;
/// How long each frame is shown, in hundredths of a second.
const DELAY: u16 = 8;

/// What is shown of a map.
#[derive(Default)]
pub(crate) struct MapView {
    /// One component with its sign, in place of the magnitude.
    pub component: Option<usize>,
    /// By default the first frequency, or the instant of the strongest field.
    pub frame: Option<usize>,
    pub page: Page,
}

/// One frame to draw. A phasor is shown by its magnitude, unless it has a phase to be seen at.
#[derive(Clone, Copy)]
struct Shot {
    frame: usize,
    phase: Option<f64>,
}

/// A picture of `map`, or for a GIF an animation: through time, or through one period.
pub(crate) fn plot_map(map: &FieldMap, view: &MapView, path: &Path) -> Result<Vec<u8>> {
    let count = map.frames.labels.len();
    if let Some(frame) = view.frame.filter(|&frame| frame >= count) {
        return Err(Error::new(format!(
            "the map has no frame {frame}: its frames are numbered from 0 to {}",
            count - 1
        )));
    }
    let still = |frame| Shot { frame, phase: view.component.map(|_| 0.0) };
    let peak_of = |frame| peak(map, view, &[still(frame)]);
    let strongest = || (0..count).max_by(|&a, &b| peak_of(a).total_cmp(&peak_of(b)));
    let frame = view.frame.or_else(|| strongest().filter(|_| map.is_through_time())).unwrap_or(0);
    let outline = outline(map, map.frames.seen(frame).0);
    let drawn = |shot: Shot, range: Range<f64>| {
        let mut picture = picture(map, view, shot, range);
        (picture.size, picture.outline) = (view.page.size, outline.clone());
        picture
    };
    if extension(path) != "gif" {
        return drawn(still(frame), range(map, view, &[still(frame)])).draw().encode(path);
    }
    let at_phase = |n| Shot { frame, phase: Some(360.0 * n as f64 / PHASES as f64) };
    let shots: Vec<Shot> = match map.is_through_time() {
        true => (0..count).map(still).collect(),
        false => (0..PHASES).map(at_phase).collect(),
    };
    let range = range(map, view, &shots);
    animation(&shots, |shot| drawn(shot, range.clone()))
}

fn value(view: &MapView, shot: Shot, vector: &[Complex32; 3]) -> f64 {
    let turn = shot.phase.map(|degrees| Complex64::cis(degrees.to_radians()));
    let seen = vector.map(|part| {
        turn.map_or(part, |turn| {
            Complex32::from(part.re * turn.re as f32 - part.im * turn.im as f32)
        })
    });
    view.component.map_or(magnitude(&seen), |axis| seen[axis].re).into()
}

fn peak(map: &FieldMap, view: &MapView, shots: &[Shot]) -> f64 {
    let of_shot = |&shot: &Shot| {
        let (_, vectors) = map.frames.seen(shot.frame);
        vectors.fold(0.0, |peak, vector| value(view, shot, vector).abs().max(peak))
    };
    shots.iter().map(of_shot).fold(f64::MIN_POSITIVE, f64::max)
}

/// One colour scale for all of `shots`.
fn range(map: &FieldMap, view: &MapView, shots: &[Shot]) -> Range<f64> {
    let peak = peak(map, view, shots).max(1e-30);
    if view.component.is_some() { -peak..peak } else { 0.0..peak }
}

fn picture(map: &FieldMap, view: &MapView, shot: Shot, range: Range<f64>) -> HeatMap {
    const NAMES: [&str; 3] = ["x", "y", "z"];
    let (frames, (axes, vectors)) = (&map.frames, map.frames.seen(shot.frame));
    let normal = 3 - axes[0] - axes[1];
    let level = (frames.origin[normal] * 1e12).round() / 1e12;
    let place = match frames.shape()[normal] {
        1 => format!("{} = {}", NAMES[normal], si(level, "m")),
        _ => format!("the largest along {}", NAMES[normal]),
    };
    let when = match shot.phase.filter(|_| !map.is_through_time()) {
        Some(phase) => format!("{}, phase {phase}°", map.when(shot.frame)),
        None => map.when(shot.frame),
    };
    let (symbol, unit) = map.request.quantity.symbol_and_unit();
    let shown =
        view.component.map_or(format!("|{symbol}|"), |axis| format!("{symbol}{}", NAMES[axis]));
    let [x, y] = axes.map(|axis| format!("{}_m", NAMES[axis]));
    let color = format!("{shown}_{}", unit.to_lowercase().replace('/', "_per_"));
    let panel = Panel {
        label: when,
        places: axes.map(|axis| frames.places(axis)),
        values: vectors.map(|vector| value(view, shot, vector)),
    };
    let caption = view.page.caption([map.request.name.clone(), map.request.title(), place]);
    HeatMap::new(caption, [&x, &y, &color], range, vec![panel])
}

fn animation(shots: &[Shot], picture: impl Fn(Shot) -> HeatMap + Sync) -> Result<Vec<u8>> {
    let first = picture(shots[0]);
    // One palette for all frames: the colour scale, and greys for the lettering.
    let palette: Vec<Color> =
        first.palette().into_iter().chain((0..16).map(|n| [17 * n; 3])).collect();
    let [width, height] = first.draw().size.to_array().map(|length| length as u16);
    let draw = |&shot: &Shot| {
        let indices = indexed(&picture(shot).draw().pixels()?, &palette);
        Ok(gif::Frame {
            delay: DELAY,
            ..gif::Frame::from_indexed_pixels(width, height, indices, None)
        })
    };
    let frames: Vec<_> = shots.par_iter().map(draw).collect::<Result<_>>()?;
    let mut encoder =
        gif::Encoder::new(Vec::new(), width, height, palette.as_flattened()).map_err(undrawn)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(undrawn)?;
    frames.iter().try_for_each(|frame| encoder.write_frame(frame)).map_err(undrawn)?;
    encoder.into_inner().map_err(undrawn)
}

/// For each pixel, the nearest colour of `palette`.
fn indexed(pixels: &[Color], palette: &[Color]) -> Vec<u8> {
    let nearest = |pixel: [u8; 3]| {
        let distance = |color: &[u8; 3]| {
            (0..3).map(|n| u32::from(color[n].abs_diff(pixel[n])).pow(2)).sum::<u32>()
        };
        let numbered = palette.iter().zip(0..=u8::MAX);
        numbered.min_by_key(|(color, _)| distance(color)).map_or(0, |it| it.1)
    };
    let (mut known, mut indices) = (HashMap::new(), Vec::new());
    for run in pixels.chunk_by(|a, b| a == b) {
        let index = *known.entry(run[0]).or_insert_with(|| nearest(run[0]));
        indices.resize(indices.len() + run.len(), index);
    }
    indices
}
