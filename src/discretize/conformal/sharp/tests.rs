//! The static fields of cross sections, against conformal maps. Lengths are in cells.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec2, DVec3, dvec2};
use num_complex::Complex64;

use super::section::Section;
use super::statics::{REACH, RING, Statics, window};
use super::stations::Station;

/// The distance at which the metal of a section ends.
const FAR: f64 = 4.5;

/// The field around edges along z. Each outline is one conductor, and is sharp at each point that is nearer than [`FAR`].
fn solve(outlines: &[&[DVec2]]) -> Statics {
    let (mut strokes, mut conductors, mut corners) = (Vec::new(), Vec::new(), Vec::new());
    for (conductor, outline) in outlines.iter().enumerate() {
        strokes.extend(outline.windows(2).map(|ends| [ends[0], ends[1]]));
        conductors.resize(strokes.len(), conductor);
        corners.extend(outline.iter().filter(|point| point.length() < FAR - 0.1));
    }
    let section = Section {
        station: Station { place: DVec3::ZERO, tangent: DVec3::Z, reach: (-0.5, 0.5), scale: 1.0 },
        axes: [DVec3::X, DVec3::Y],
        bend: DVec2::ZERO,
        strokes,
        conductors,
        corners,
        outward: None,
        ahead: None,
    };
    Statics::new(section).unwrap()
}

/// A slot about the origin, between two strips along x.
fn slot(width: f64) -> Statics {
    let [left, right] = [-1.0, 1.0].map(|side| [width / 2.0, FAR].map(|x| dvec2(side * x, 0.0)));
    solve(&[&left, &right])
}

/// The integral of `f` from 0 to 1, by the midpoint rule.
fn integral(f: impl Fn(f64) -> f64) -> f64 {
    (0..200).map(|n| f((f64::from(n) + 0.5) / 200.0)).sum::<f64>() / 200.0
}

#[track_caller]
fn assert_near(found: f64, exact: f64, tolerance: f64) {
    assert!((found - exact).abs() <= tolerance, "{found} is not within {tolerance} of {exact}");
}

#[test]
fn a_charged_strip_has_the_potential_of_its_conformal_map() {
    // Around the strip −b < x < 0, φ ∝ Re acosh(1 + 2z/b). Its mean square on the ring is 1.
    let strip = solve(&[&[dvec2(-FAR, 0.0), DVec2::ZERO]]);
    let exact = |r, angle| (1.0 + Complex64::from_polar(2.0 * r / FAR, angle)).acosh().re.abs();
    let scale = integral(|s| exact(RING, PI * s).powi(2)).sqrt();
    assert!(strip.gap.is_none());
    for r in [0.1, 0.5, 1.0, REACH] {
        for angle in [0.0, 1.0, -2.0, 2.8, PI] {
            assert_near(strip.at(r * DVec2::from_angle(angle)), exact(r, angle) / scale, 0.014);
        }
    }
}

#[test]
fn the_potential_at_a_wedge_grows_with_meixners_exponent() {
    // With an open angle α about the x axis, φ ∝ r^ν·cos(ν·θ) and ν = π/α: 1/2 for a half plane, and 2/3 for a right angle.
    for exponent in [0.5, 0.55, 2.0 / 3.0, 0.8] {
        let [upper, lower] =
            [1.0, -1.0].map(|side| FAR * DVec2::from_angle(side * FRAC_PI_2 / exponent));
        let wedge = solve(&[&[upper, DVec2::ZERO, lower]]);
        let at = |r: f64, angle: f64| wedge.at(r * DVec2::from_angle(angle));
        assert_near((at(0.4, 0.0) / at(0.2, 0.0)).log2(), exponent, 0.028);
        for angle in [0.8, -1.5, FRAC_PI_2 / exponent] {
            assert_near(at(0.3, angle) / at(0.3, 0.0), (exponent * angle).cos(), 0.018);
        }
    }
}

#[test]
fn a_slot_has_the_potential_and_the_energy_of_its_conformal_map() {
    // Between the strips a < |x| < b, with z = a·sin w, w = u + jv and k = a/b, φ = Re F(w, k)/2K(k).
    // F is the elliptic integral of the first kind, and K = F(π/2).
    for width in [0.02, 0.2, 0.9, 1.6] {
        let slot = slot(width);
        let z = |w: Complex64| width / 2.0 * w.sin();
        let slope = |w| 1.0 / (1.0 - (z(w) / FAR).powi(2)).sqrt();
        let elliptic = |w: Complex64| integral(|s| (w * slope(s * w)).re);
        let volt = 2.0 * elliptic(FRAC_PI_2.into());
        let outermost = (2.0 * REACH / width).asinh();
        for (u, share) in [(0.5, 0.0), (-1.1, 0.0), (0.8, 0.3), (-0.4, -0.6), (1.2, 0.9)] {
            let w = Complex64::new(u, share * outermost);
            // The error is largest between the rims, which are only a few panels apart.
            let tolerance = if share == 0.0 { 0.028 } else { 0.0035 };
            assert_near(slot.at(dvec2(z(w).re, z(w).im)), elliptic(w) / volt, tolerance);
        }

        // The map keeps the energy, |∇φ|²·dA = |dF/dw|²·du·dv/4K², and takes the singularities out of it.
        let density = |w| window(z(w).norm()) * (slope(w) / volt).norm_sqr();
        let mean =
            integral(|s| integral(|t| density(Complex64::new(FRAC_PI_2 * s, outermost * t))));
        let energy = 2.0 * PI * outermost * mean;
        let area = 2.0 * PI * REACH * REACH * integral(|s| s * window(REACH * s));
        assert_near(slot.mean_energy() * area / energy, 1.0, 0.03);
    }
}

#[test]
fn a_slot_is_a_shallow_gap_unless_it_is_wide() {
    let gap = slot(0.2).gap.unwrap();
    assert_near(gap.width, 0.2, 1e-12);
    assert!(gap.across.abs().abs_diff_eq(DVec2::X, 1e-12) && !gap.is_deep);
    assert!(slot(2.2).gap.is_none());
}

#[test]
fn the_mouth_of_a_deep_gap_has_the_field_of_its_conformal_map() {
    // Between two right-angled walls a width g apart, on the middle line y = (g/π)·(s − acoth s)
    // and |∇φ| = 1/(g·s), for s > 1 (Schwarz and Christoffel). Deep inside, the field is uniform.
    let width = 0.3;
    let [left, right] = [-1.0, 1.0].map(|side| {
        [dvec2(side * FAR, 0.0), dvec2(side * width / 2.0, 0.0), dvec2(side * width / 2.0, -FAR)]
    });
    let walls = solve(&[&left, &right]);
    assert!(walls.gap.unwrap().is_deep);
    for s in [1.0 + 1e-9, 1.05, 1.2, 2.0, 5.0f64] {
        let y = width / PI * (s - s.recip().atanh());
        let field = (walls.at(dvec2(0.01, y)) - walls.at(dvec2(-0.01, y))) / 0.02;
        assert_near(field * width * s, 1.0, 0.013);
    }
}
