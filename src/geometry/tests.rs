//! Shapes against their defining inequalities, at seeded random points.

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const ORIGIN: [f64; 3] = [0.0; 3];

pub(super) fn vector(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

/// The length of `line` within `shape`.
pub(super) fn chord(shape: &Shape, line: &Line) -> f64 {
    shape.spans(line).iter().map(|(from, to)| to - from).sum::<f64>() * line.direction.length()
}

/// Whether `shape` holds `point` just if `depth` is positive, unless that is within `tolerance`.
fn agrees(shape: &Shape, point: DVec3, depth: f64, tolerance: f64) -> bool {
    let line = Line::through(point, DVec3::new(0.4, -1.3, 0.7));
    depth.abs() < tolerance || shape.spans(&line).contains(0.0) == (depth > 0.0)
}

/// Points that fill the cube from −`reach` to `reach` evenly.
fn cloud(reach: f64) -> impl Iterator<Item = DVec3> {
    let steps = DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478);
    (1..4000).map(move |n| reach * (2.0 * (f64::from(n) * steps).fract() - 1.0))
}

fn cube(low: f64, high: f64) -> Shape {
    Shape::cuboid([low; 3], [high; 3]).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn a_cone_holds_the_points_within_its_radius(
        from in vector(1.0), to in vector(1.0), r0 in 0.0..1.5, r1 in 0.0..1.5, p in vector(1.0),
    ) {
        let along = (p - from).dot(to - from) / from.distance_squared(to);
        let inside = (0.0..1.0).contains(&along) && p.distance(from.lerp(to, along)) < r0 + (r1 - r0) * along;
        let cone = Shape::cone(from.into(), to.into(), r0, r1).unwrap();
        prop_assert_eq!(cone.contains(p.into()), inside);
    }

    #[test]
    fn operators_are_boolean_logic(center in vector(1.0), p in vector(1.0)) {
        let (a, b) = (cube(-0.8, 0.7), Shape::ellipsoid(center.into(), [1.0, 0.7, 1.2]).unwrap());
        let p = p.into();
        let (in_a, in_b) = (a.contains(p), b.contains(p));
        prop_assert_eq!(a.union(&b).unwrap().contains(p), in_a || in_b);
        prop_assert_eq!(a.difference(&b).unwrap().contains(p), in_a && !in_b);
        prop_assert_eq!(a.intersection(&b).unwrap().contains(p), in_a && in_b);
    }

    #[test]
    fn transforms_carry_points_along(axis in vector(1.0), angle in -360.0..360.0, shift in vector(2.0), p in vector(1.0)) {
        let shape = cube(-0.9, 0.6).difference(&Shape::sphere([0.3; 3], 0.6).unwrap()).unwrap();
        let moved = shape.scale([2.0, 1.0, 3.0]).unwrap().rotate(axis.into(), angle).unwrap();
        let moved = moved.mirror([1.0, 0.0, 0.0]).unwrap().translate(shift.into()).unwrap();
        let turn = DQuat::from_axis_angle(axis.normalize(), f64::to_radians(angle));
        let q = turn * (p * DVec3::new(2.0, 1.0, 3.0)) * DVec3::new(-1.0, 1.0, 1.0) + shift;
        prop_assert_eq!(moved.contains(q.into()), shape.contains(p.into()));
    }
}

#[test]
fn surfaces_and_rims_belong_to_a_shape() {
    assert!(cube(0.0, 0.3).contains([0.1 + 0.2, 0.0, 0.3]));
    let plate = Shape::plate(ORIGIN, [1.0, 0.0, 2.0]).unwrap();
    assert!(plate.contains([1.0, 0.0, 2.0]) && !plate.contains([0.5, 1e-6, 1.0]));
}

#[test]
fn a_flush_hole_leaves_no_skin() {
    let hole = Shape::cuboid([0.1; 3], [0.2, 0.2, 0.3]).unwrap();
    let cup = cube(0.0, 0.1 + 0.2).difference(&hole).unwrap();
    assert!(!cup.contains([0.15, 0.15, 0.3]));
    assert!(cup.contains([0.1, 0.15, 0.25]));
}

#[test]
fn a_turned_sphere_keeps_tight_bounds() {
    let sphere = Shape::sphere([2.0, 0.0, 0.0], 1.0).unwrap();
    let bounds = sphere.rotate([0.0, 0.0, 1.0], 45.0).unwrap().extent();
    assert!(bounds.size().abs_diff_eq(DVec3::splat(2.0), 1e-12));
    assert!(bounds.center().abs_diff_eq(DVec3::new(1.0, 1.0, 0.0) * 2f64.sqrt(), 1e-12));
}

#[test]
fn a_union_takes_a_hundred_thousand_parts_one_by_one() {
    let ball = |n: u32| Shape::sphere([f64::from(n), 0.0, 0.0], 0.25).unwrap();
    let row = (1..100_000).fold(ball(0), |row, n| row.union(&ball(n)).unwrap());
    assert!(row.contains([77_777.2, 0.0, 0.0]) && !row.contains([77_777.3, 0.0, 0.0]));
}

#[test]
fn swept_shapes_match_their_formulas() {
    let torus = Shape::torus(ORIGIN, [0.0, 2.0, 0.0], 0.7, 0.3).unwrap();
    let cone = Shape::revolve([1.0, 0.0, 0.0], &[[-1.0, 0.0], [-1.0, 1.0], [1.0, 0.0]]).unwrap();
    let ell = [[-1., -1.], [1., -1.], [1., 0.], [0., 0.], [0., 1.], [-1., 1.]];
    let bar = Shape::extrude(&ell.map(|[x, y]| [x, y, 0.0]), [0.0, 0.0, 0.5]).unwrap();
    let base = [[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]];
    let pyramid = Shape::loft(&[base.to_vec(), vec![[0.0, 0.0, 1.0]]]).unwrap();
    for p in cloud(1.0) {
        assert!(agrees(&torus, p, 0.3 - (p.x.hypot(p.z) - 0.7).hypot(p.y), 2e-4));
        assert!(agrees(&cone, p, (1.0 - p.x) / 2.0 - p.y.hypot(p.z), 2e-4));
        assert!(agrees(&bar, p, (-p.x.min(p.y)).min(p.z).min(0.5 - p.z), 1e-9));
        assert!(agrees(&pyramid, p, p.z.min(1.0 - p.z - p.x.abs().max(p.y.abs())), 1e-9));
    }
}

#[test]
fn an_implicit_shape_follows_its_function_and_stops_at_its_box() {
    let mut ball = |p: [f64; 3]| Ok(DVec3::from(p).length() < 1.0);
    let dome = Shape::implicit([[-1.0, -1.0, 0.0], [1.0; 3]], [64; 3], &mut ball).unwrap();
    for p in cloud(0.7) {
        let found = chord(&dome, &Line::through(p, DVec3::Z));
        let height = (1.0 - p.truncate().length_squared()).sqrt();
        assert!((found - height).abs() * height < 4e-4, "{p}: {found}");
    }
}

#[test]
fn a_turned_mesh_keeps_tight_bounds() {
    let torus = Shape::torus(ORIGIN, [0.0, 0.0, 1.0], 2.0, 1.0).unwrap();
    let size = torus.rotate([1.0, 0.0, 0.0], 30.0).unwrap().extent().size();
    assert!(size.abs_diff_eq(DVec3::new(6.0, 2.0 + 12f64.sqrt(), 4.0), 1e-3), "{size}");
}

#[test]
fn every_way_to_make_a_box_gets_the_same_coating() {
    let square = [[-0.5, -0.5, -0.5], [0.5, -0.5, -0.5], [0.5, 0.5, -0.5], [-0.5, 0.5, -0.5]];
    let flat = square.map(|[x, y, _]| [x, y, -0.25]);
    let boxes = [
        (cube(-0.5, 0.5), 1e-6),
        (cube(-2.0, 2.0).scale([0.25; 3]).unwrap(), 1e-6),
        (Shape::extrude(&square, [0.0, 0.0, 1.0]).unwrap(), 1e-6),
        (Shape::extrude(&flat, [0.0, 0.0, 0.5]).unwrap().scale([1.0, 1.0, 2.0]).unwrap(), 1e-6),
        (cube(-0.5, 2.0).intersection(&cube(-2.0, 0.5)).unwrap(), 0.1 * 0.3),
    ];
    for (shape, tolerance) in boxes {
        let layer = shape.coating(0.3).unwrap();
        for p in cloud(0.9) {
            let beyond = p.abs() - 0.5;
            let depth = (0.3 - beyond.max(DVec3::ZERO).length()).min(beyond.max_element());
            assert!(agrees(&layer, p, depth, tolerance), "{shape} at {p}");
            let on_face = (0.1 * p).with_z(0.5);
            let spans = layer.spans(&Line::through(on_face, p.with_z(p.z.abs() + 1.0)));
            let thickness = spans.iter().last().unwrap().1 * (p.z.abs() + 1.0);
            assert!((thickness - 0.3).abs() < tolerance / 10.0, "{shape}: {thickness}");
        }
    }
}

#[test]
fn a_coating_is_equally_thick_on_curved_surfaces() {
    let half_axes = DVec3::new(1.0, 0.2, 0.5);
    let egg = Shape::ellipsoid(ORIGIN, half_axes.into()).unwrap().coating(0.1).unwrap();
    let ball = Shape::sphere(ORIGIN, 2.0).unwrap().coating(0.1).unwrap();
    let cone = Shape::cone(ORIGIN, [0.0, 0.0, 2.0], 2.0, 0.0).unwrap().coating(0.1).unwrap();
    for p in cloud(1.0).map(DVec3::normalize) {
        let round = p.with_z(0.0).normalize();
        let on_cone = (p.z + 1.0) * DVec3::Z + (1.0 - p.z) * round;
        let places = [
            (&egg, p * half_axes, p / half_axes),
            (&ball, 2.0 * p, p),
            (&cone, on_cone, round + DVec3::Z),
        ];
        for (layer, origin, normal) in places {
            let (from, to) =
                layer.spans(&Line::through(origin, normal.normalize())).iter().last().unwrap();
            assert!(from.abs() < 1e-6 && (to - 0.1).abs() < 1e-6, "{layer}: {from} to {to}");
        }
    }
}

#[test]
fn a_sheet_is_coated_on_both_sides_however_far_sheets_reach() {
    let disk = Shape::disk(ORIGIN, [0.0, 1.0, 0.0], 1.0).unwrap();
    let holed = disk.difference(&Shape::sphere(ORIGIN, 0.2).unwrap()).unwrap();
    let triangle = Shape::polygon(&[ORIGIN, [2.0, 0.0, 0.0], [0.0, 0.0, 2.0]]).unwrap();
    let line = Line { sheet_reach: 0.5, ..Line::through(DVec3::splat(0.5), DVec3::Y) };
    for sheet in [disk, holed, triangle] {
        assert!((chord(&sheet.coating(0.1).unwrap(), &line) - 0.2).abs() < 0.0021, "{sheet}");
    }
}
