//! Absorbers on metal. Their faces lie in the plane z = 0, or rise from it.
//!
//! The flat ones are lists of layers, for `fresnel`. `add_layers` builds them for a run.
//!
//!     import "absorbers" as absorbers;
//!     frequencies(2*GHz, 18*GHz);
//!     print(fresnel(absorbers::salisbury(10*GHz), pec));

/// A Salisbury screen: one sheet, a quarter wave above the metal. It reflects nothing at `frequency`.
///
///     absorbers::salisbury(10*GHz)
fn salisbury(frequency) {
    jaumann(frequency, 1)
}

/// A Jaumann absorber: `sheets` a quarter wave apart, for a band around `frequency`. They are a number from 1 to 3, which
/// gives the flattest response there, or a list of ohms per square from the face down.
///
///     absorbers::jaumann(10*GHz, 2)
fn jaumann(frequency, sheets) {
    if frequency <= 0 {
        throw `the frequency must be positive, not ${frequency}`;
    }
    if type_of(sheets) != "array" {
        sheets = flattest(sheets).map(|conductance| eta0 / conductance);
    }
    let layers = [];
    for ohms in sheets {
        layers.push([resistive(ohms), 0]);
        layers.push([vacuum, c0 / frequency / 4]);
    }
    layers
}

/// Makes the scene periodic, with `layers` on a metal ground. `period` is one length, or [px, py].
///
///     absorbers::add_layers(absorbers::salisbury(10*GHz), 1*cm)
fn add_layers(layers, period) {
    if type_of(period) != "array" {
        period = [period, period];
    }
    periodic(period);
    ground(pec, #{ layers: layers.filter(|layer| layer[1] != 0) });
    let level = 0.0;
    for (layer, n) in layers {
        if layer[1] == 0 && n > 0 && layers[n - 1][1] == 0 {
            throw "two sheets lie in one plane; make them one, of their resistance in parallel";
        } else if layer[1] == 0 {
            add(plate([-period[0]/2.0, -period[1]/2.0, level], [period[0]/2.0, period[1]/2.0, level]), layer[0]);
        }
        level -= layer[1];
    }
}

/// One pyramid of a field of them, on a base as wide as the period. `height` includes the `base`.
///
///     absorbers::pyramid(5*cm, 15*cm, 2*cm)
fn pyramid(period, height, base) {
    if period <= 0 || base < 0 || base >= height {
        throw "a pyramid needs a positive period, and a base that is lower than its height";
    }
    let square = |z| [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|corner| [corner[0]*period/2.0, corner[1]*period/2.0, z]);
    let levels = if base > 0 { [0, base] } else { [0] };
    loft(concat(levels.map(square), [[[0, 0, height]]]))
}

// The conductances, over that of free space, at which the reflection and its first derivatives vanish together.
private fn flattest(count) {
    if count == 1 {
        [1.0]
    } else if count == 2 {
        [1 - 1/sqrt(2), sqrt(2)]
    } else if count == 3 {
        [0.10915, 0.51426, 1.64404]
    } else {
        throw `a Jaumann absorber has 1 to 3 sheets, or a list of their ohms, not ${count}`;
    }
}
