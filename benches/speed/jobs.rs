//! Whole jobs on default settings, as a user waits for them.

use crate::{THREADS, ours};

const CUT: &str =
    r#"monostatic(#{ theta: 90, phi: linspace(0, 180, 181), polarization: ["theta", "phi"] })"#;
const NINE_ANGLES: &str =
    r#"monostatic(#{ theta: 90, phi: linspace(5, 85, 9), polarization: ["theta", "phi"] })"#;

const SCREEN: &str = r#"import "screens" as screens; periodic([8*mm, 8*mm]); frequencies(6*GHz, 14*GHz);
    add(box([-4, -4, -0.8]*mm, [4, 4, 0]*mm), material(#{ eps: 3.4 })); add(screens::slot(screens::square_loop(6.8*mm, 1*mm), 8*mm), pec);"#;

/// A name, a scene, and how it is solved.
const JOBS: [(&str, &str, &str); 8] = [
    (
        "A coated plate, 201 frequencies",
        "add(box([0, 0, 0], [28*cm, 31*cm, 3*cm]), material(#{ eps: 4 })); add(plate([0, 0, 0], [28*cm, 31*cm, 0]), pec);
        plane_wave(#{ theta: 30, phi: 60 }); frequencies(100*MHz, 3*GHz, 201);",
        "run()",
    ),
    (
        "A ceramic sphere of ε = 38, 201 frequencies",
        "add(sphere([0, 0, 0], 1*cm), material(#{ eps: 38 })); frequencies(1*GHz, 5*GHz, 201);",
        "run()",
    ),
    ("A metal almond of 3λ, whole cut", "add(targets::almond(9.936*inch), pec); frequencies(3.5*GHz);", CUT),
    (
        "A turned sheet, whole cut",
        "add(plate([0, -5.25, -3]*inch, [0, 5.25, 3]*inch).rotate([1, 2, 3], 40), pec); frequencies(2.56*GHz);",
        CUT,
    ),
    (
        "An absorber plate 1.5 mm thick, nine angles",
        "add(box([0, -5.25*inch, -3*inch], [1.5*mm, 5.25*inch, 3*inch]),
            material(#{ eps: complex(17, -0.353), mu: complex(3.33, -1.72), frequency: 2.56*GHz })); frequencies(2.56*GHz);",
        NINE_ANGLES,
    ),
    (
        "A resin almond of 6λ, nine angles",
        "add(targets::almond(9.936*inch), material(#{ eps: complex(2.9, -0.0822), frequency: 7*GHz })); frequencies(7*GHz);",
        NINE_ANGLES, ),
("A band-pass screen head-on, 201 frequencies", SCREEN, "run()"),
("The same at 45°", SCREEN, r#"monostatic(#{ theta: 45, polarization: "phi" })"#),
];

pub fn whole_jobs() {
    println!("\n| Job | Seconds | Runs | Steps | Cells stepped |\n|---|---|---|---|---|");
    for (name, scene, call) in JOBS {
        let script = format!(
            r#"import "targets" as targets; {scene} let r = {call}; print(`${{r.runs}} | ${{r.steps}} | ${{r.cells}}`);"#
        );
        let usage = ours(&script, THREADS, "");
        println!("| {name} | {:.1} | {} |", usage.seconds, usage.output.trim());
    }
}
