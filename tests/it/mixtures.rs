//! Every feature with every other, in random scenes: each gives a finite answer or a clear refusal.
//!
//! `FDTD_SCRIPT_SCENES=1000 cargo test --release mixtures` tries more of them.

use crate::Folder;

/// One line is drawn from each list. All lies within a few centimetres, around z = 3 cm.
const CHOICES: &[&[&str]] = &[
    &[
        "add(sphere([0, 0, 3*cm], 15*mm), matter);",
        r#"add(box([-2, -1, 2]*cm, [2, 1, 4]*cm).rotate("z", 20) - cylinder([0, 0, 0], [0, 0, 5*cm], 6*mm), matter);"#,
        r#"add(plate([-2, -2, 3]*cm, [2, 1, 3]*cm).rotate("x", 15), pec);"#,
        "add(disk([0, 0, 3*cm], [0, 0, 1], 2*cm), resistive(200));",
        "add(box([-2, -2, -1]*cm, [2, 2, 3]*cm), matter); add(plate([-1, -1, 3]*cm, [1, 1, 3]*cm), pec);",
        "add(box([-2, -2, 1]*cm, [2, 2, 4]*cm) - box([-18, -18, 12]*mm, [18, 18, 38]*mm) - box([-10, -1, 30]*mm, [10, 1, 50]*mm), pec);",
    ],
    &[
        "",
        r#"add(wire([[-2, 2.2, 1]*cm, [2, 2.2, 5]*cm], 0.3*mm), pec); port("a", [0, 22, 30]*mm, [2, 22, 32]*mm);"#,
        r#"add(wire([[22, 0, 5]*mm, [22, 0, 55]*mm], 0.3*mm), pec); port("a", [22, 0, 29]*mm, [22, 0, 31]*mm); lumped([22, 0, 40]*mm, [22, 0, 44]*mm, #{ l: 1e-8, r: 3 });"#,
        "dipole([0, 0, 55*mm], [1, 0, 1], #{ magnetic: true });",
    ],
    &[
        "",
        "ground(pec);",
        "ground(material(#{ eps: 3, sigma: 0.02 }));",
        "ground(pec, #{ layers: [[material(#{ eps: 2 }), 1*cm]] });",
    ],
    &["", "periodic([5*cm, 5*cm]);"],
    &["", r#"boundary("mur2");"#, r#"boundary("pml", #{ cells: 7 });"#],
    &[
        "grid(#{ cell: 8*mm });",
        "grid(#{ cell: [8, 10, 7]*mm, symmetry: false });",
        "grid(#{ cell: 1*cm }); refine(box([0, 0, 2]*cm, [1, 1, 3]*cm), 5*mm);",
        "grid(#{ cells_per_wavelength: 14, graded: false, align: false });",
        r#"grid(#{ cell: 8*mm, surfaces: "staircase" });"#,
    ],
    &[
        "",
        r#"plane_wave(#{ theta: 40, phi: 25, polarization: "phi" });"#,
        r#"plane_wave(#{ theta: 20, polarization: "lhcp" });"#,
        r#"plane_wave(#{ theta: 60, waveform: "gaussian" });"#,
    ],
    &["", "far_field(#{ theta: linspace(0, 80, 11), phi: [0, 90] });"],
    &[
        "",
        r#"probe("p", "sz", [1, 1, 6]*cm); reads.append([|r| r.probe("p"), |r| r.spectrum("p")]);"#,
        r#"field_map("m", "e", #{ y: 0, frequency: 2*GHz }); reads.push(|r| r.field_map("m").to_table());"#,
        r#"field_map("m", "j", #{ frames: 3 }); reads.push(|r| r.field_map("m").to_table());"#,
    ],
];
const MATERIALS: &[&str] = &[
    "pec",
    "material(#{ eps: 3, sigma: 0.1 })",
    "material(#{ eps: debye(2, 4, 0.1*ns), mu: debye(1, 2, 0.1*ns) })",
    "material(#{ eps: [2, 3, 4] })",
    "material(#{ sigma: 5e7 })",
];
const CALLS: &[&str] = &[
    "run()",
    "run(#{ cross_sections: true })",
    "run(#{ estimate_error: true })",
    r#"monostatic(#{ theta: [10, 30], polarization: ["theta", "rhcp"], steps: 300 })"#,
    "transmit()",
    "transmit(#{ far_field: false, steps: 400 })",
];
/// A result refuses the tables that it does not have, but must have some.
const CHECK: &str = r#"
    let count = 0;
    for read in reads {
        let table = (); try { table = read.call(result); } catch { continue; }
        count += 1;
        for row in table.rows() { for value in row.values() { if type_of(value) == "f64" && !is_finite(value) { print(row); } } }
    }
    if count < 2 { print("no table"); }"#;

#[test]
fn random_scenes_give_finite_answers_or_clear_refusals() {
    let count = std::env::var("FDTD_SCRIPT_SCENES").map_or(70, |count| count.parse().unwrap());
    let (mut solved, mut failures) = (0, Vec::new());
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        // Sparse scenes are needed too, or those that refuse most features would never be solved.
        let density = random.f64();
        let line = |(number, choices): (usize, &&[&'static str])| {
            choices[if number == 0 || random.f64() < density {
                random.usize(..choices.len())
            } else {
                0
            }]
        };
        let lines = Vec::from_iter(CHOICES.iter().enumerate().map(line)).join("\n");
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let (matter, call) = (
            pick(MATERIALS),
            pick(if lines.contains("port(") || lines.contains("dipole(") {
                CALLS
            } else {
                &CALLS[..4]
            }),
        );
        let scene = format!(
            "let reads = [|r| r.rcs(), |r| r.cross_sections(), |r| r.reflection(), |r| r.orders(), |r| r.impedance(), |r| r.efficiency(), |r| r.resonances()];
            let matter = {matter}; frequencies(1.5*GHz, 2.5*GHz, 3);\n{lines}\nlet result = {call};"
        );
        let outcome =
            Folder::new().run(&["--quiet", "--threads", "1", "-e", &format!("{scene}{CHECK}")]);
        let is_clear = outcome.status == 1
            && outcome.stderr.contains("hint: ")
            && !["panicked", "diverged", "the call is"]
                .iter()
                .any(|word| outcome.stderr.contains(word));
        solved += u64::from(outcome.status == 0);
        if !(outcome.status == 0 || is_clear) || !outcome.stdout.is_empty() {
            failures.push(format!(
                "seed {seed}: {lines} {matter} {call}\n{:.300}{:.600}",
                outcome.stdout, outcome.stderr
            ));
        }
    }
    assert!(failures.is_empty() && 3 * solved > count, "{solved} solved\n{}", failures.join("\n"));
}
