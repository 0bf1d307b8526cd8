//! Meshes as exporters write them, against the solids that were meant.

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::repair::{Repaired, repair};
use super::topology::Soup;

use crate::geometry::line::Line;
use crate::geometry::shape::Shape;
use crate::geometry::tests::{chord, vector};

/// A box's triangles, wound outwards.
fn block(low: DVec3, high: DVec3) -> Soup {
    let corners = crate::geometry::Bounds { low, high }.corners();
    let quads =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let halves = |[a, b, c, d]: [usize; 4]| [[a, b, c], [a, c, d]];
    quads.into_iter().flat_map(halves).map(|face| face.map(|n| corners[n])).collect()
}

pub(super) fn cube(reach: f64) -> Soup {
    block(DVec3::splat(-reach), DVec3::splat(reach))
}

fn cuboid(low: DVec3, high: DVec3) -> Shape {
    Shape::cuboid(low.into(), high.into()).unwrap()
}

fn reversed(soup: Soup) -> Soup {
    soup.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

/// The shape of triangles that must leave nothing open.
#[track_caller]
fn solid(soup: &Soup) -> Shape {
    let Repaired { mesh, open_triangles, .. } = repair(soup).unwrap();
    assert_eq!(open_triangles, 0);
    Shape::of_mesh(mesh).unwrap()
}

fn line() -> impl Strategy<Value = Line> {
    (vector(1.2), vector(2.0)).prop_map(|(origin, direction)| Line::through(origin, direction))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 400, ..Default::default() })]

    #[test]
    fn winding_repeats_and_slivers_change_nothing(flips: [bool; 12], again in 0..12usize, line in line()) {
        let flip = |([a, b, c], flip): ([DVec3; 3], bool)| if flip { [a, c, b] } else { [a, b, c] };
        let mut soup: Soup = cube(1.0).into_iter().zip(flips).map(flip).collect();
        soup.extend([soup[again], [DVec3::ONE, DVec3::ONE, DVec3::X], [DVec3::ZERO, DVec3::X, -DVec3::X]]);
        let exact = cuboid(-DVec3::ONE, DVec3::ONE);
        prop_assert!((chord(&solid(&soup), &line) - chord(&exact, &line)).abs() < 1e-9);
    }

    #[test]
    fn solids_that_share_one_wall_are_one(flips: [bool; 22], line in line()) {
        let upper = block(DVec3::new(-1.0, -1.0, 0.3), DVec3::ONE);
        let faces = block(-DVec3::ONE, DVec3::new(1.0, 1.0, 0.3)).into_iter().chain(upper[2..].iter().copied());
        let soup = faces.zip(flips).map(|([a, b, c], flip)| if flip { [a, c, b] } else { [a, b, c] }).collect();
        prop_assert!((chord(&solid(&soup), &line) - chord(&cuboid(-DVec3::ONE, DVec3::ONE), &line)).abs() < 1e-9);
    }

    #[test]
    fn overlapping_shells_are_united(shift in vector(1.5), flip: bool, line in line()) {
        let other = block(shift - 1.0, shift + 1.0);
        let soup = [cube(1.0), if flip { reversed(other) } else { other }].concat();
        let exact = cuboid(-DVec3::ONE, DVec3::ONE).union(&cuboid(shift - 1.0, shift + 1.0)).unwrap();
        prop_assert!((chord(&solid(&soup), &line) - chord(&exact, &line)).abs() < 1e-9);
    }

    #[test]
    fn cracks_between_all_triangles_leave_a_solid(
        shifts in prop::array::uniform12(vector(3e-4)), along in vector(1.0), edge in -0.9..0.9,
    ) {
        let soup = cube(1.0).into_iter().zip(shifts).map(|(t, shift)| t.map(|c| c + shift)).collect();
        // The line goes through the diagonal crack in the top.
        let line = Line::through(DVec3::new(edge, edge, 1.0), (0.04 * along).with_z(1.0));
        let exact = cuboid(-DVec3::ONE, DVec3::ONE);
        prop_assert!((chord(&solid(&soup), &line) - chord(&exact, &line)).abs() < 5e-3);
    }

    #[test]
    fn a_tilted_sheet_reaches_equally_far_everywhere(axis in vector(2.0), p in vector(0.9)) {
        let turn = DQuat::from_scaled_axis(axis);
        let soup = cube(1.0)[..2].iter().map(|t| t.map(|c| turn * c.with_z(0.0))).collect();
        let sheet = Shape::of_mesh(repair(&soup).unwrap().mesh).unwrap();
        let length = |origin: DVec3, direction: DVec3| {
            chord(&sheet, &Line { sheet_reach: 0.01, ..Line::through(turn * origin, turn * direction) })
        };
        prop_assert!((length(p, DVec3::Z) - 0.02).abs() < 1e-9);
        prop_assert!((length(p.with_z(0.009), DVec3::X) - 2.02).abs() < 0.02);
        prop_assert_eq!(length(p.with_z(0.011), DVec3::X), 0.0);
    }


}

#[test]
fn lines_through_edges_and_corners_cross_once() {
    let cube = solid(&cube(1.0));
    for direction in [DVec3::X, DVec3::Z, DVec3::new(1.0, 1.0, 0.0), DVec3::ONE] {
        let found = chord(&cube, &Line::through(DVec3::ZERO, direction));
        assert!((found - 2.0 * direction.length()).abs() < 1e-12, "{direction}: {found}");
    }
}

#[test]
fn an_inner_shell_is_a_cavity_only_if_it_is_wound_the_other_way() {
    let across = Line::through(DVec3::new(0.1, 0.2, 0.0), DVec3::Z);
    let nested = [cube(3.0), reversed(cube(2.0)), cube(1.0)].concat();
    assert!((chord(&solid(&nested), &across) - 4.0).abs() < 1e-12);
    assert!((chord(&solid(&reversed(nested)), &across) - 4.0).abs() < 1e-12);
    let buried = [cube(3.0), cube(2.0)].concat();
    assert!((chord(&solid(&buried), &across) - 6.0).abs() < 1e-12);
    assert_eq!(repair(&buried).unwrap().buried_shells, 1);
}

#[test]
fn solids_that_touch_are_one_solid() {
    let across = Line::through(DVec3::new(0.0, 0.3, 0.4), DVec3::X);
    let first = block(DVec3::ZERO, DVec3::ONE);
    let shifted = block(DVec3::X, DVec3::new(2.0, 1.0, 1.0));
    let mirrored = block(DVec3::new(0.0, 1.0, 0.0), DVec3::new(-1.0, 0.0, 1.0));
    for second in [shifted, mirrored] {
        assert!((chord(&solid(&[first.clone(), second].concat()), &across) - 2.0).abs() < 1e-12);
    }
}

#[test]
fn a_line_along_a_crack_does_not_slip_through() {
    let upper = block(DVec3::new(-1.0, -1.0, 2e-4), DVec3::ONE).split_off(2);
    let lower = upper.iter().map(|t| t.map(|c| c.with_z(-c.z))).collect();
    let halves = solid(&[upper, lower].concat());
    for direction in [DVec3::X, DVec3::Y] {
        let found = chord(&halves, &Line::through(DVec3::new(0.1, 0.2, 1e-5), direction));
        assert!((found - 2.0).abs() < 1e-9, "{found}");
    }
}

#[test]
fn what_bounds_no_solid_is_a_sheet() {
    let open = |soup: &[[DVec3; 3]]| repair(&soup.to_vec()).unwrap().open_triangles;
    assert_eq!(open(&cube(1.0)[2..]), 10, "a box with no floor");
    assert_eq!(open(&block(DVec3::ZERO, DVec3::new(1.0, 1e-4, 1.0))[..2]), 2, "a ribbon");
    let fin = [DVec3::ONE, DVec3::new(1.0, 1.0, -1.0), DVec3::new(2.0, 2.0, 0.0)];
    assert_eq!(open(&[cube(1.0), vec![fin]].concat()), 1, "a fin on a box");
    let [a, b, c, d] = [DVec3::ZERO, DVec3::X, DVec3::new(1.0, 1.0, 0.0), DVec3::Y];
    assert_eq!(open(&[[a, b, c], [a, c, d], [b, a, d], [b, d, c]]), 4, "a front and a back");
}
