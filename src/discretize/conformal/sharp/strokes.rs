//! Straight sides in a plane: joining, simplifying and cutting them.

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A straight piece of an outline.
pub(crate) type Stroke = [DVec2; 2];

/// Points nearer than this are the same, and an outline may be straightened by as much.
pub(super) const CLOSE: f64 = 0.004;

/// The nearest point of `stroke` to `point`, as a share of the way along it.
fn foot([from, to]: Stroke, point: DVec2) -> f64 {
    ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE))
        .clamp(0.0, 1.0)
}

pub(super) fn nearest(stroke: Stroke, point: DVec2) -> DVec2 {
    stroke[0].lerp(stroke[1], foot(stroke, point))
}

pub(super) fn distance(stroke: Stroke, point: DVec2) -> f64 {
    nearest(stroke, point).distance(point)
}

/// Joins strokes whose ends are equal into chains, and draws those with as few strokes as it can.
pub(super) fn simplified(strokes: &[Stroke]) -> Vec<Stroke> {
    let key = |point: DVec2| (point + 0.0).to_array().map(f64::to_bits);
    let mut meeting: FxHashMap<_, SmallVec<[usize; 2]>> = FxHashMap::default();
    for (number, stroke) in strokes.iter().enumerate() {
        stroke.iter().for_each(|&end| meeting.entry(key(end)).or_default().push(number));
    }
    let (mut is_used, mut simple) = (vec![false; strokes.len()], Vec::new());
    for (first, stroke) in strokes.iter().enumerate() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut chain = stroke.to_vec();
        for _ in 0..2 {
            while let end = chain[chain.len() - 1]
                && let Some(&next) = meeting[&key(end)].iter().find(|&&next| !is_used[next])
            {
                is_used[next] = true;
                chain.push(strokes[next][usize::from(strokes[next][0] == end)]);
            }
            chain.reverse();
        }
        straighten(&chain, &mut simple);
    }
    simple
}

/// The algorithm of Douglas and Peucker.
fn straighten(chain: &[DVec2], strokes: &mut Vec<Stroke>) {
    let chord = [chain[0], chain[chain.len() - 1]];
    let strays = chain.iter().map(|&point| distance(chord, point)).enumerate();
    match strays.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|farthest| farthest.1 > CLOSE) {
        Some((farthest, _)) => {
            straighten(&chain[..=farthest], strokes);
            straighten(&chain[farthest..], strokes);
        }
        None => strokes.push(chord),
    }
}

/// The part of a stroke that lies within `radius` of the origin.
pub(super) fn clipped([from, to]: Stroke, radius: f64) -> Option<Stroke> {
    let square = from.distance_squared(to);
    let middle = -from.dot(to - from) / square;
    let half = ((radius * radius - from.lerp(to, middle).length_squared()) / square).sqrt();
    let (enter, leave) = ((middle - half).clamp(0.0, 1.0), (middle + half).clamp(0.0, 1.0));
    (enter < leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}

/// The strokes, cut wherever one crosses or touches another.
pub(super) fn cut_at_crossings(strokes: &[Stroke]) -> Vec<Stroke> {
    let pieces = |&own @ [from, to]: &Stroke| {
        let mut cuts = vec![0.0, 1.0];
        for &[start, end] in strokes {
            let touching =
                [start, end].into_iter().filter(|&point| distance(own, point) < CLOSE / 2.0);
            cuts.extend(touching.map(|point| foot(own, point)));
            let [here, there] = [end - start, to - from]
                .map(|it| (start - from).perp_dot(it) / (to - from).perp_dot(end - start));
            let is_crossing = (0.0..1.0).contains(&here) && (0.0..1.0).contains(&there);
            cuts.extend(is_crossing.then_some(here));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| (*later - *earlier) * from.distance(to) < CLOSE / 2.0);
        cuts.array_windows().map(|pair| pair.map(|cut| from.lerp(to, cut))).collect::<Vec<_>>()
    };
    strokes.iter().flat_map(pieces).collect()
}
