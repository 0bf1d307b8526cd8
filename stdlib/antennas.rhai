//! Antennas with their feeds. Each function adds its metal and a port of the given `name` to the scene.

private fn require(is_met, message) {
    if !is_met { throw message; }
}

/// A dipole of wire between two points, fed in its middle.
///
///     antennas::add_dipole("dipole", [0, 0, -7*cm], [0, 0, 7*cm], 0.5*mm)
fn add_dipole(name, from, to, radius) {
    add(wire([from, to], radius), pec);
    port(name, 0.51*from + 0.49*to, 0.49*from + 0.51*to);
}

/// An upright wire, fed against the metal ground or plate that its `foot` stands on.
///
///     antennas::add_monopole("monopole", [0, 0, 0], 7*cm, 0.5*mm)
fn add_monopole(name, foot, height, radius) {
    add(wire([foot, foot + [0, 0, height]], radius), pec);
    port(name, foot, foot + [0, 0, 0.02*height]);
}

/// A level ring of wire around `center`, fed on its side towards +x.
///
///     antennas::add_loop("loop", [0, 0, 0], 5*cm, 0.5*mm)
fn add_loop(name, center, loop_radius, radius) {
    const SIDES = 24;
    // The polygon is as long as the circle.
    let reach = loop_radius * pi / (SIDES * sind(180 / SIDES));
    let corners = [];
    for n in 0..SIDES {
        corners.push(center + reach * [cosd(360 * (n - 0.5) / SIDES), sind(360 * (n - 0.5) / SIDES), 0]);
    }
    corners.push(corners[0]);
    add(wire(corners, radius), pec);
    port(name, 0.6*corners[0] + 0.4*corners[1], 0.4*corners[0] + 0.6*corners[1]);
}

/// A Yagi–Uda array along x, with its elements along z. Each is [x, length]: the reflector, the driven one, then the directors.
///
///     antennas::add_yagi("yagi", [[-6, 15], [0, 14.1], [5, 13.2], [12, 13]]*cm, 0.5*mm)
fn add_yagi(name, elements, radius) {
    require(elements.len() >= 2, "a Yagi needs a reflector and a driven element, each as [x, length]");
    for (element, n) in elements {
        let from = [element[0], 0, -element[1] / 2];
        let to = [element[0], 0, element[1] / 2];
        if n == 1 { add_dipole(name, from, to, radius); } else { add(wire([from, to], radius), pec); }
    }
}

/// A helix around the z axis, fed against metal at z = 0. It is right-handed, or left-handed for negative `turns`.
///
///     antennas::add_helix("helix", 48*mm, 68*mm, 4, 0.5*mm)
fn add_helix(name, helix_radius, pitch, turns, radius) {
    require(turns != 0 && pitch > 0, "a helix needs some turns, and a positive pitch");
    let lift = helix_radius / 4;
    let pieces = ceiling(16.0 * abs(turns)).to_int();
    let points = [[helix_radius, 0, 0]];
    for n in 0..=pieces {
        let turned = turns * n / pieces;
        points.push([helix_radius * cosd(360 * turned), helix_radius * sind(360 * turned), lift + pitch * abs(turned)]);
    }
    add(wire(points, radius), pec);
    port(name, points[0], [helix_radius, 0, lift / 2]);
}

/// A patch of `size` [length, width] at z = 0, on a `board` of [x, y, thickness] with metal beneath. Its probe stands
/// `offset` from the middle along x, which is its length.
///
///     antennas::add_patch("patch", [40, 30]*mm, [80, 60, 1.57]*mm, material(#{ eps: 2.33 }), 5.5*mm)
fn add_patch(name, size, board, substrate, offset) {
    require(abs(offset) <= size[0] / 2, "the probe must stand under the patch");
    let low = [-board[0] / 2, -board[1] / 2, -board[2]];
    add(box(low, [board[0] / 2, board[1] / 2, 0]), substrate);
    add(plate(low, [board[0] / 2, board[1] / 2, -board[2]]), pec);
    add(plate([-size[0] / 2, -size[1] / 2, 0], [size[0] / 2, size[1] / 2, 0]), pec);
    port(name, [offset, 0, -board[2]], [offset, 0, 0]);
}

/// A pyramidal horn that looks along z, with E along y. It flares from a `guide` of [a, b] at z = 0 to an `aperture` of
/// [A, B] at z = `length`. A probe in the guide is placed for the middle of its band, where the wavelength is 4a/3.
///
///     antennas::add_horn("horn", [22.86, 10.16]*mm, [6, 4.5]*cm, 6*cm)
fn add_horn(name, guide, aperture, length) {
    require(guide[0] > guide[1] && length > 0, "a horn needs a guide of [a, b] with a > b, and a positive length");
    let guided = 4 * guide[0] / sqrt(5.0);
    let corners = |size, z| [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|at| [at[0] * size[0] / 2, at[1] * size[1] / 2, z]);
    let frames = [corners.call(guide, -0.75*guided), corners.call(guide, 0), corners.call(aperture, length)];
    add(polygon(frames[0]), pec);
    for part in 0..2 {
        for side in 0..4 {
            let next = (side + 1) % 4;
            add(polygon([frames[part][side], frames[part][next], frames[part + 1][next], frames[part + 1][side]]), pec);
        }
    }
    let foot = [0, -guide[1] / 2, -0.54*guided];
    add(wire([foot, foot + [0, 0.58*guide[1], 0]], guide[0] / 36), pec);
    port(name, foot, foot + [0, 0.1*guide[1], 0]);
}
