//! The elements of frequency-selective screens: sheets in the plane z = 0, around [0, 0, 0].
//!
//! As metal an element stops a band. As a slot in metal it passes one.
//!
//!     import "screens" as screens;
//!     periodic([1*cm, 1*cm]);
//!     add(screens::slot(screens::cross(7*mm, 1*mm), 1*cm), pec);

/// A rectangle, with its length along x.
///
///     screens::patch(8*mm, 2*mm)
fn patch(length, width) {
    require_smaller(0, length, "the length must be positive");
    require_smaller(0, width, "the width must be positive");
    plate([-length, -width, 0] / 2.0, [length, width, 0] / 2.0)
}

/// A square.
///
///     screens::patch(8*mm)
fn patch(side) {
    patch(side, side)
}

/// A square loop, by its outer side and the width of its trace.
///
///     screens::square_loop(8*mm, 1*mm)
fn square_loop(side, width) {
    require_smaller(2*width, side, "the trace of a loop must be narrower than half its side");
    let trace = patch(side, width).translate([0, (side - width)/2.0, 0]);
    four_times(trace)
}

/// A round loop, by its outer radius and the width of its trace.
///
///     screens::ring(4*mm, 1*mm)
fn ring(radius, width) {
    require_smaller(0, width, "the width must be positive");
    require_smaller(width, radius, "the trace of a ring must be narrower than its radius");
    disk([0, 0, 0], [0, 0, 1], radius) - cylinder([0, 0, -width], [0, 0, width], radius - width)
}

/// Two strips, along x and along y.
///
///     screens::cross(7*mm, 1*mm)
fn cross(length, width) {
    require_smaller(width, length, "the arms of a cross must be narrower than they are long");
    patch(length, width) + patch(width, length)
}

/// A cross with a bar across each end. Its `length` includes the bars.
///
///     screens::jerusalem_cross(8*mm, 1*mm, 4*mm)
fn jerusalem_cross(length, width, bar) {
    require_smaller(bar, length - 2*width, "the bars must be shorter than the length less two widths, or they meet");
    cross(length, width) + four_times(patch(bar, width).translate([0, (length - width)/2.0, 0]))
}

/// The slot form of any element: a sheet of one period, with the element cut out of it.
/// `period` is one length, or [px, py].
///
///     screens::slot(screens::square_loop(8*mm, 1*mm), 1*cm)
fn slot(element, period) {
    if type_of(period) != "array" {
        period = [period, period];
    }
    if period.len() != 2 {
        throw `the period must be one length or two, not ${period}`;
    }
    let corners = element.bounds();
    if corners[0][2] != corners[1][2] {
        throw "the element of a slot must be flat, and lie along x and y";
    }
    let middle = (corners[0] + corners[1]) / 2.0;
    let size = corners[1] - corners[0];
    require_smaller(max(size[0] / period[0], size[1] / period[1]), 1.000001, "the element must fit within the period");
    patch(period[0], period[1]).translate(middle) - element
}

private fn four_times(shape) {
    shape + shape.rotate("z", 90) + shape.rotate("z", 180) + shape.rotate("z", 270)
}

private fn require_smaller(small, large, rule) {
    if small >= large {
        throw rule;
    }
}
