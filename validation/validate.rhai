// Measures the errors of docs/validation.md, prints them as a table and draws its plots:
//
//     fdtd-script --quiet validation/validate.rhai --set tables=/path/to/tables --out docs/images
//
// The folder holds `austin/` and `feko/`. `--set only=NAME` runs one of the sections below.
// It ends with status 1 if any figure exceeds its bound.

import "materials" as materials;
import "targets" as targets;
import "jumble" as jumble;

// Prints a row of figures. Each one that exceeds its bound is recorded as a failure.
fn report(name, errors, bounds) {
    if errors.len() != bounds.len() { throw `${name} has ${errors.len()} figures for ${bounds.len()} bounds`; }
    let figures = errors.map(|error, n| `${round(100 * error) / 100.0}${if error <= bounds[n] { "" } else { ` (ABOVE ${bounds[n]})` }}`);
    print(`| ${name} | ${figures.reduce(|all, one| if all == () { one } else { all + " / " + one })} |`);
    if errors.some(|error, n| !(error <= bounds[n])) { this.push(name); }
}

// Solves the scene from a tenth of `top` up to it, and gives the RCS and the series of its layers.
fn beside_mie(radii, layers, top, settings) {
    reset();
    targets::add_layered_sphere(radii, layers);
    frequencies(top / 10, top, 37);
    plane_wave(#{ theta: 22.5, phi: 22.5 });
    grid(settings);
    #{ FDTD: run().rcs(), Mie: mie(radii, layers) }
}

fn sphere_error(radii, layers, top, settings) {
    let curves = beside_mie(radii, layers, top, settings);
    curves.FDTD.compare(curves.Mie, #{ clip_db: 30 }).mean_db
}

fn spheres() {
    this.report("Metal sphere at 10, 20 and 40 cells per radius and per wavelength",
        [10, 20, 40].map(|cells| sphere_error([0.1], [pec], 3*GHz, #{ cell: 0.1 / cells })), [0.06, 0.025, 0.035]);
    let cases = [
        ["Nickel ferrite", 6.67, materials::nickel_ferrite, 90*MHz, 1/3, [0.3, 0.39]],
        ["0.25 dB foam", 0.2, materials::foam_0_25db, 3*GHz, 1*cm, [0.16, 0.4]],
        ["0.25 dB magnetic foam", 0.2, materials::magnetic_foam_0_25db, 3*GHz, 1*cm, [0.15, 0.39]],
        ["60 dB foam", 0.2, materials::foam_60db, 2.35*GHz, 1*cm, [0.27, 0.58]],
        ["60 dB magnetic foam", 0.2, materials::magnetic_foam_60db, 2.35*GHz, 1*cm, [0.23, 0.3]],
    ];
    for c in cases {
        this.report(`${c[0]} on the Penn State cells, conformal / staircase`, ["conformal", "staircase"].map(
            |surfaces| sphere_error([c[1]], [c[2]], c[3], #{ cell: c[4], surfaces: surfaces })), c[5]);
    }
    this.report("Salty water, ε near 80, default grid",
        [sphere_error([3*cm], [material(#{ eps: debye(5, 80, 9*ps), sigma: 0.5 })], 1*GHz, #{})], [0.19]);
    let coating = material(#{ eps: 10, sigma: 0.2, mu: 3, sigma_m: 20000 });
    this.report("Metal under 2 mm of absorber, default grid", [sphere_error([50*mm, 52*mm], [pec, coating], 2*GHz, #{})], [0.05]);
    this.report("Drude / Lorentz sphere, default grid", [drude(1, 3*GHz, 1*GHz), lorentz(2, 4, 1*GHz, 0.5*GHz)].map(
        |model| sphere_error([4*cm], [material(#{ eps: model })], 2*GHz, #{})), [0.21, 0.08]);
    plot("metal_sphere.png", beside_mie([0.1], [pec], 3*GHz, #{ cell: 1*cm }),
        #{ title: "Metal sphere, 10 cells per radius" });
}

// One table of the Austin suite: `letter` is "V" or "H".
fn austin(name, letter) {
    let columns = ["frequency_hz", "theta_deg", "phi_deg", "rcs_dbsm"];
    load_table(`${param("tables", "")}/austin/ref_rcs.${name}.${letter}.txt`, #{ columns: columns })
}

// The rows of one polarization, with what is received in that same one.
fn co_polar(rcs, polarization) {
    let rows = rcs.filter(#{ polarization: polarization });
    let received = `rcs_${polarization}_dbsm`;
    let names = rows.columns().filter(|name| name in ["phi_deg", "rcs_dbsm", "error_db"]);
    table(names.map(|name| [name, rows.column(if name == "rcs_dbsm" && received in rows.columns() { received } else { name })]))
}

// The suite's own measure, for VV and HH.
fn austin_errors(name, rcs) {
    [["V", "theta"], ["H", "phi"]].map(|pair| {
        let own = co_polar(rcs, pair[1]);
        own.compare(austin(name, pair[0]), #{ on: ["phi_deg"], clip_db: 80, subset: true }).mean_db
    })
}

fn sweep(shape, stuff, frequency, settings, last) {
    reset();
    add(shape, stuff);
    frequencies(frequency);
    grid(settings);
    monostatic(#{ theta: 90, phi: linspace(0, last, 2 * last + 1), polarization: ["theta", "phi"] })
}

fn almond() {
    for cells in [20, 40] {
        let r = sweep(targets::almond(9.936*inch), pec, 3.5*GHz, #{ cells_per_wavelength: cells }, 180);
        this.report(`Austin almond, 3.5 GHz, λ/${cells}, 361 angles in ${r.runs} runs, VV / HH`, austin_errors("III.A.s1.fx1", r.rcs()), if cells == 20 { [0.14, 0.26] } else { [0.05, 0.21] });
        if cells == 20 {
            let direct = monostatic(#{ theta: 90, phi: [0, 17, 44.5, 71, 98, 133, 180] }).rcs();
            this.report("That sweep beside 7 direct runs, largest difference", [direct.compare(r.rcs().filter(#{ polarization: "theta" }), #{ subset: true }).max_db], [0.01]);
            let own = r.rcs().filter(#{ polarization: "theta" }).select(["phi_deg", "rcs_dbsm"]);
            plane_wave(#{ theta: 90 });
            plot_scene("almond_scene.png", #{ theta: 64, phi: 58, size: [560, 400], caption: false });
            plot("almond.png", [["fdtd-script", own], ["Austin suite", austin("III.A.s1.fx1", "V").select(["phi_deg", "rcs_dbsm"])]],
                #{ title: "NASA almond, 3.5 GHz, VV", size: [560, 400] });
        }
    }
}

// A cut at θ = 90° against a table of the Austin suite. Long jobs take `count` of its angles.
fn cut(name, shape, stuff, frequency, options) {
    reset();
    add(shape, stuff);
    frequencies(frequency);
    if "cells" in options { grid(#{ cells_per_wavelength: options.cells }); }
    let last = austin(name, "V").column("phi_deg").max();
    let phi = if "count" in options { linspace(0.5, options.count - 0.5, options.count).map(|n| round(n * last / options.count)) } else { linspace(0, last, round(last) + 1) };
    monostatic(#{ theta: 90, phi: phi, polarization: ["theta", "phi"], estimate_error: "bars" in options }).rcs()
}

// The Austin suite's targets: a title, the table, the shape, its material and the frequency.
fn real_targets() {
    let lossy = |re, im, frequency| material(#{ eps: complex(re, im), frequency: frequency });
    #{
        plate: ["metal plate, 1.6 mm thick", "II.B.sx1.f9", outline(1.6256*mm), pec, 2.56*GHz],
        sheet: ["sheet at 5.12 GHz", "II.A.sx1.f10", outline(0), pec, 5.12*GHz],
        board: ["board, 1.5 mm of ε = 2.61", "II.C.sx1.f9", outline(1.5*mm), lossy.call(2.61, -0.036, 2.56*GHz), 2.56*GHz],
        resin: ["resin almond", "III.B.s1.fx1", targets::almond(9.936*inch), lossy.call(2.96, -0.0963, 2.58*GHz), 2.58*GHz],
        almond: ["metal almond at 7 GHz", "III.A.s1.fx3", targets::almond(9.936*inch), pec, 7*GHz],
        aircraft: ["aircraft", "IV.A.s1.fx1", mesh(`${param("tables", "")}/austin/aircraft.stl`), pec, 2.58*GHz],
    }
}

fn real() {
    for case in [["plate", #{}, [0.2, 0.23]], ["sheet", #{ count: 9 }, [0.12, 0.09]], ["board", #{}, [0.18, 0.42]], ["resin", #{}, [0.62, 0.18]],
                 ["almond", #{ count: 18 }, [0.14, 0.49]], ["aircraft", #{}, [0.55, 0.58]]] {
        let target = real_targets()[case[0]];
        let rcs = cut(target[1], target[2], target[3], target[4], case[1] + #{ cells: 20 });
        this.report(`Austin ${target[0]}, λ/20, VV / HH`, austin_errors(target[1], rcs), case[2]);
    }
}

fn outline(thickness) {
    let corner = [thickness / 2, 5.25*inch, 3*inch];
    if thickness == 0 { plate(-1 * corner, corner) } else { box(-1 * corner, corner) }
}

fn sheet() {
    let r = sweep(outline(0), pec, 2.56*GHz, #{ cells_per_wavelength: 20 }, 80);
    this.report("Austin sheet, 2.56 GHz, λ/20, φ to 80°, VV / HH", austin_errors("II.A.sx1.f9", r.rcs()), [0.17, 0.08]);
}

// The sheet and the wave, both turned by 40° about [1, 2, 3] against the grid, at every fourth degree.
fn tilted() {
    let axis = normalize([1, 2, 3]);
    let turned = |v| cosd(40) * v + sind(40) * cross(axis, v) + (1 - cosd(40)) * dot(axis, v) * axis;
    for thickness in [0, c0 / (2.56*GHz) / 100] {
        reset();
        add(outline(thickness).rotate(axis, 40), pec);
        frequencies(2.56*GHz);
        grid(#{ cells_per_wavelength: 20, align: false });
        let rows = [];
        for polarization in ["theta", "phi"] {
            for angle in linspace(0, 80, 21) {
                let from = turned.call([cosd(angle), sind(angle), 0]);
                let e = turned.call(if polarization == "theta" { [0, 0, 1] } else { [-sind(angle), cosd(angle), 0] });
                let phi_hat = normalize(cross([0, 0, 1], from));
                plane_wave(#{
                    theta: atan2d(hypot(from[0], from[1]), from[2]), phi: atan2d(from[1], from[0]),
                    polarization: [dot(e, cross(phi_hat, from)), dot(e, phi_hat)],
                });
                rows.push([polarization, angle, run().rcs().column("rcs_dbsm")[0]]);
            }
        }
        let rcs = table(["polarization", "phi_deg", "rcs_dbsm"].map(|name, n| [name, rows.map(|row| row[n])]));
        this.report(`That sheet tilted${if thickness > 0 { ", as a solid a fifth of a cell thick" } else { "" }}, VV / HH`,
            austin_errors("II.A.sx1.f9", rcs), if thickness > 0 { [0.49, 0.32] } else { [0.12, 0.15] });
    }
}

fn absorber() {
    let omega = 2 * pi * 2.56*GHz;
    let stuff = material(#{ eps: 17, sigma: 0.353 * omega * eps0, mu: 3.33, sigma_m: 1.72 * omega * mu0 });
    let r = sweep(outline(1.5*mm), stuff, 2.56*GHz, #{ cell: 3*mm }, 90);
    this.report("Austin absorber plate, 1.5 mm on 3 mm cells, VV / HH", austin_errors("II.D.sx1.f9", r.rcs()), [0.85, 0.48]);
}

fn bistatic() {
    for c in [["f1", 10*MHz, [0.03, 0.08]], ["f6", 320*MHz, [0.04, 0.04]]] {
        reset();
        add(sphere([0, 0, 0], 0.3), pec);
        frequencies(c[1]);
        far_field(#{ theta: 90, phi: linspace(0, 360, 721) });
        let both = ["theta", "phi"].map(|polarization| {
            plane_wave(#{ theta: 90, polarization: polarization });
            run().rcs()
        });
        this.report(`Austin sphere, ${round(c[1] / MHz)} MHz, default grid, bistatic, VV / HH`, austin_errors(`I.A.s2.${c[0]}`, both[0].append(both[1])), c[2]);
    }
    reset();
    add(box([-0.25, -0.25, -12.5*mm], [0.25, 0.25, 12.5*mm]), material(#{ eps: 2, sigma: 0.0004 * 2*pi * 1.2*GHz * eps0 }));
    frequencies(1.2*GHz);
    grid(#{ cell: 12.5*mm });
    plane_wave(#{ theta: 45 });
    far_field(#{ theta: linspace(-180, 180, 721) });
    let published = load_table(`${param("tables", "")}/feko/plate_1dot2GHzRCS.csv`);
    let at = |n| published.column(published.columns()[n]);
    let feko = table(#{ theta_deg: at.call(0), phi_deg: at.call(1), rcs_dbsm: db10(at.call(6)) }).filter(#{ phi_deg: 0 });
    this.report("FEKO slab, 12.5 mm cells, bistatic, clipped at 40 dB", [run().rcs().compare(feko, #{ clip_db: 40 }).mean_db], [0.35]);
}

// Prints how often `error_db` covers the true error, and how large it is beside that on average. A
// published table is allowed an error of its own.
fn coverage(name, rcs, exact, keys, bounds) {
    let rows = rcs.join(exact.select(concat(keys, ["rcs_dbsm"])), #{ on: keys }).rows();
    let errors = rows.map(|row| abs(row.rcs_dbsm - row.other_rcs_dbsm));
    let allowed = if keys == ["phi_deg"] { 0.1 } else { 0 };
    let covered = rows.filter(|row, n| errors[n] <= row.error_db + allowed).len() / rows.len();
    let ratio = rows.map(|row| row.error_db).mean() / max(errors.mean(), allowed);
    this.report(`${name}: the share left uncovered / its size over the error`, [1 - covered, ratio], bounds);
}

fn estimates() {
    for c in [["metal", pec, 5], ["lossy", material(#{ eps: 4, sigma: 0.1 }), 5], ["60 dB foam", materials::foam_60db, 10]] {
        reset();
        add(sphere([0, 0, 0], 8*cm), c[1]);
        frequencies(0.2*GHz, 2*GHz, 37);
        plane_wave(#{ theta: 22.5, phi: 22.5 });
        this.coverage(`Estimate for a ${c[0]} sphere`, run(#{ estimate_error: true }).rcs(), mie(8*cm, c[1]), ["frequency_hz"], [0.15, c[2]]);
    }
    for name in ["plate", "board", "resin", "aircraft"] {
        let target = real_targets()[name];
        let rcs = cut(target[1], target[2], target[3], target[4], #{ count: 10, cells: 20, bars: true });
        for pair in [["V", "theta"], ["H", "phi"]] {
            this.coverage(`Estimate for the ${target[0]}, ${pair[0]}${pair[0]}`, co_polar(rcs, pair[1]), austin(target[1], pair[0]), ["phi_deg"], [if name == "aircraft" { 0.25 } else { 0.15 }, if name == "resin" { 8 } else { 5 }]);
        }
    }
}

fn stability() {
    let growing = ["bare", "embedded", "mirrored"].map(|kind| {
        let fields = linspace(1, 20, 20).map(|seed| jumble::strongest_fields(round(seed), 50000, kind));
        fields.filter(|f| !(is_finite(f[0]) && f[1] <= 1.5 * f[0] + 1e-5)).len()
    });
    this.report("Of 20 jumbles of metal, bare / in a dispersive sphere / mirrored on graded cells, those that grew in 50,000 steps", growing, [0, 0, 0]);
}

if param("tables", "") == "" { throw "give the folder of published tables with --set tables=FOLDER"; }
let sections = ["spheres", "bistatic", "sheet", "tilted", "absorber", "almond", "real", "estimates", "stability"];
let only = param("only", "");
if only != "" && !sections.contains(only) { throw `there is no section ${only}; the sections are ${sections}`; }

print("| Case | Mean error in dB |\n|---|---|");
let failures = [];
for name in sections.filter(|name| only == "" || only == name) { failures.call(Fn(name)); }
if !failures.is_empty() { throw `these exceed their bounds: ${failures}`; }
