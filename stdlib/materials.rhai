//! Common materials, and those of the Penn State FDTD code, version D.
//!
//! A run warns if it leaves a material's band. Building materials and soils are passive fits to
//! the formulas of ITU-R P.2040, table 3, as tabulated in NVIDIA's Sionna RT. The ferrite and the
//! foams are from Beggs, Luebbers and Kunz, the code's user's manual (NASA N92-19740, 1992),
//! sections VI and X.
//!
//!     import "materials" as materials;
//!     add(sphere([0, 0, 0], 20*cm), materials::foam_60db);

// Nickel ferrite.
export const nickel_ferrite = material(#{ name: "nickel ferrite", mu: debye(1, 100, 20*ns) });

// Foam loaded to 0.25 dB.
export const foam_0_25db = material(#{
    name: "0.25 dB foam",
    eps: debye(1.01, 1.16, 0.6497*ns),
    sigma: 2.954e-4,
});

// Foam loaded to 60 dB.
export const foam_60db = material(#{
    name: "60 dB foam",
    eps: debye(1.6, 41, 0.345*ns),
    sigma: 0.3902,
});

// The magnetic dual of the 0.25 dB foam.
export const magnetic_foam_0_25db = dual(foam_0_25db, #{ name: "0.25 dB magnetic foam" });

// The magnetic dual of the 60 dB foam.
export const magnetic_foam_60db = dual(foam_60db, #{ name: "60 dB magnetic foam" });

// Pure water at 20 °C, up to 57 GHz. From the formulas of Kaatze, J. Chem. Eng. Data 34 (1989).
export const water = material(#{ name: "water", eps: debye(5.222, 80.21, 9.466*ps), band: [0, 57*GHz] });

// Sea water at 20 °C and a salinity of 35 ‰, up to 10 GHz. From the formulas of Klein and Swift,
// as given in the SMRT model.
export const sea_water = material(#{
    name: "sea water",
    eps: debye(4.9, 72.47, 9.092*ps),
    sigma: 4.788,
    band: [0, 10*GHz],
});

// FR-4 laminate, from 10 MHz to 10 GHz. Fitted to the wideband model of Djordjević and others,
// IEEE Trans. EMC (2001), with ε∞ = 4.27 and Δε = 1.12 from 10⁴ to 10¹² rad/s.
export const fr4 = material(#{
    name: "FR-4",
    eps: poles(4.364, [
        debye(1, 1.148, 17.95*ps),
        debye(1, 1.112, 130*ps),
        debye(1, 1.111, 807.9*ps),
        debye(1, 1.117, 5.153*ns),
    ]),
    sigma: 3.129e-5,
    band: [10*MHz, 10*GHz],
});

// PTFE, from 1 to 10 GHz. Fitted to ε′ = 2.1 and a loss tangent of 0.0005, as listed in scikit-rf.
export const ptfe = material(#{
    name: "PTFE",
    eps: debye(2.099, 2.1008, 25.04*ps),
    sigma: 4.876e-5,
    band: [1*GHz, 10*GHz],
});

// Copper, up to 100 GHz. Its resistivity is as listed in scikit-rf.
export const copper = material(#{ name: "copper", sigma: 1 / 1.68e-8, band: [0, 100*GHz] });

// Aluminium, up to 100 GHz. Its resistivity is as listed in scikit-rf.
export const aluminium = material(#{ name: "aluminium", sigma: 1 / 2.82e-8, band: [0, 100*GHz] });

// Another spelling of aluminium.
export const aluminum = aluminium;

// Concrete, from 1 to 10 GHz, within 7 % of ITU-R P.2040, and 7 % of its loss.
export const concrete = material(#{
    name: "concrete",
    eps: poles(1.148, [debye(1, 4.717, 990.2*fs), debye(1, 1.731, 47.72*ps)]),
    sigma: 0.03655,
    band: [1*GHz, 10*GHz],
});

// Brick, from 1 to 10 GHz, within 1 % of ITU-R P.2040, and 5 % of its loss.
export const brick = material(#{
    name: "brick",
    eps: debye(3.879, 3.946, 55.77*ps),
    sigma: 0.02289,
    band: [1*GHz, 10*GHz],
});

// Wood, from 1 to 10 GHz, within 3 % of ITU-R P.2040, and 5 % of its loss.
export const wood = material(#{
    name: "wood",
    eps: poles(1.001, [debye(1, 1.932, 1.097*ps), debye(1, 1.112, 47.08*ps)]),
    sigma: 0.002873,
    band: [1*GHz, 10*GHz],
});

// Glass, from 1 to 10 GHz, within 1 % of ITU-R P.2040, and 5 % of its loss.
export const glass = material(#{
    name: "glass",
    eps: poles(3.044, [debye(1, 4.207, 530.5*fs), debye(1, 1.107, 42.14*ps)]),
    sigma: 0.0017,
    band: [1*GHz, 10*GHz],
});

// Dry soil, from 1 to 10 GHz, within 2 % of ITU-R P.2040, and 9 % of its loss.
export const dry_soil = material(#{
    name: "dry soil",
    eps: poles(2.969, [
        lorentz(1, 1.02968, 9.708*GHz, 3.53*GHz),
        lorentz(1, 1.01375, 6.462*GHz, 3.112*GHz),
        lorentz(1, 1.00438, 3.681*GHz, 1.984*GHz),
    ]),
    band: [1*GHz, 10*GHz],
});

// Moist soil, from 1 to 10 GHz, within 7 % of ITU-R P.2040, and 4 % of its loss.
export const moist_soil = material(#{
    name: "moist soil",
    eps: poles(7.864, [debye(1, 6.668, 9.434*ps), debye(1, 1.645, 90.65*ps)]),
    band: [1*GHz, 10*GHz],
});

// Wet soil, from 1 to 2 GHz, within 11 % of ITU-R P.2040, and 4 % of its loss.
export const wet_soil = material(#{
    name: "wet soil",
    eps: debye(21.79, 28.21, 81.67*ps),
    band: [1*GHz, 2*GHz],
});

/// The material that has the value of ITU-R P.2040 at one frequency, for use within 10 % of that.
/// `name` is "concrete", "brick", "wood", "glass", "dry_soil", "moist_soil" or "wet_soil".
///
///     materials::itu("wet_soil", 5*GHz)
fn itu(name, frequency) {
    // With f in GHz, from `low` to `high`: ε′ = a·f^b and σ = c·f^d.
    let formulas = #{
        concrete: #{ low: 1, high: 100, a: 5.24, b: 0, c: 0.0462, d: 0.7822 },
        brick: #{ low: 1, high: 40, a: 3.91, b: 0, c: 0.0238, d: 0.16 },
        wood: #{ low: 0.001, high: 100, a: 1.99, b: 0, c: 0.0047, d: 1.0718 },
        glass: #{ low: 0.1, high: 100, a: 6.31, b: 0, c: 0.0036, d: 1.3394 },
        dry_soil: #{ low: 1, high: 10, a: 3, b: 0, c: 0.00015, d: 2.52 },
        moist_soil: #{ low: 1, high: 10, a: 15, b: -0.1, c: 0.035, d: 1.63 },
        wet_soil: #{ low: 1, high: 10, a: 30, b: -0.4, c: 0.15, d: 1.3 },
    };
    if name !in formulas { throw `there is no material "${name}"; the names are ${formulas.keys()}`; }
    let law = formulas[name];
    let f = frequency / GHz;
    if f < law.low || f > law.high {
        throw `ITU-R P.2040 gives ${name} from ${law.low} to ${law.high} GHz, not at ${f} GHz`;
    }
    material(#{
        name: name,
        eps: law.a * f**law.b,
        sigma: law.c * f**law.d,
        band: [0.9*frequency, 1.1*frequency],
    })
}
