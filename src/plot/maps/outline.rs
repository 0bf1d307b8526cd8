//! The outline of the object in the plane of a field map.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::analysis::FieldMap;
use crate::geometry::{Line, Stack};

/// The lines that are cast along the longer side of a map: about one for each pixel.
const LINES: f64 = 800.0;

/// Points on the outline of the bodies, as shares of the two `axes` that are seen. A volume is cut at its middle plane.
pub(super) fn outline(map: &FieldMap, axes: [usize; 2]) -> Vec<DVec2> {
    let (frames, stack) = (&map.frames, Stack::new(map.bodies.to_vec()));
    let size = frames.spacing * DVec3::from(frames.shape().map(|count| (count - 1) as f64));
    let (normal, longer) = (3 - axes[0] - axes[1], size[axes[0]].max(size[axes[1]]));
    let corner = frames.origin + size[normal] / 2.0 * DVec3::AXES[normal];
    let sides = axes.map(|axis| size[axis] * DVec3::AXES[axis]);
    let along = |side: usize| {
        let (count, stack) = ((LINES * size[axes[1 - side]] / longer).ceil(), &stack);
        (0..count as usize).into_par_iter().flat_map_iter(move |n| {
            let across = (n as f64 + 0.5) / count;
            // A face that lies in the plane shows from one side of it.
            let lines = [-1e-6, 1e-6].map(|off| {
                let start = corner + across * sides[1 - side] + off * longer * DVec3::AXES[normal];
                Line { sheet_reach: 0.2 * longer / LINES, ..Line::through(start, sides[side]) }
            });
            let crossings = lines.iter().flat_map(|line| stack.interfaces(line)).map(|it| it.at);
            let mut ends: Vec<f64> = crossings.filter(|at| (0.0..=1.0).contains(at)).collect();
            ends.sort_by(f64::total_cmp);
            ends.dedup_by(|a, b| *a - *b < 0.5 / LINES);
            let point = move |at| DVec2::from(if side == 0 { [at, across] } else { [across, at] });
            ends.into_iter().map(point)
        })
    };
    if sides.contains(&DVec3::ZERO) { Vec::new() } else { along(0).chain(along(1)).collect() }
}
