//! Absurd input ends in a clear error, heavy use works, and scripts stay in their folder.
#![cfg(target_os = "linux")]

use std::fs;

use crate::{Folder, Outcome, PROGRAM};

const BALL: &str = "add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz);";

/// Runs the program with 4 GB of address space, and so little time that it cannot hang.
fn confined(folder: &Folder, arguments: &[&str]) -> Outcome {
    let line = r#"ulimit -v 4000000; ulimit -t 30; exec "$@""#;
    let mut shell = folder.command("sh");
    shell.args(["-c", line, "sh", PROGRAM, "--threads", "2"]).args(arguments);
    shell.output().unwrap().into()
}

#[track_caller]
fn assert_refused(folder: &Folder, cases: &[(&str, &str)]) {
    for (code, cause) in cases {
        fs::write(folder.path("case.rhai"), code).unwrap();
        let outcome = confined(folder, &["case.rhai"]);
        let is_clear = outcome.stderr.contains(cause) && !outcome.stderr.contains("panicked");
        assert!(outcome.status == 1 && is_clear, "{code:.200}: {:.600}", outcome.stderr);
    }
}

#[test]
fn endless_recursion_and_nesting_are_refused() {
    let deep_call = format!("fn f(n) {{ {}f(n){} }} f(1)", "[".repeat(50), "]".repeat(50));
    let folder = Folder::new().with("a.rhai", r#"import "b";"#).with("b.rhai", r#"import "a";"#);
    assert_refused(
        &folder,
        &[
            (&deep_call, "too deeply"),
            ("fn f(x) { [x].map(|y| f(y)) } f(1)", "too deeply"),
            (r#"let s = "eval(s)"; eval(s)"#, "too deeply"),
            (r#"import "a";"#, "imports itself"),
            (&"(".repeat(100_000), "complexity"),
            (&format!("{}1", "1+".repeat(100_000)), "complexity"),
            (&format!("1{}", ".abs()".repeat(100_000)), "complexity"),
            ("let a = []; loop { a = [a]; }", "nested"),
            ("fn f() { loop { this = [take(this)]; } } let a = 1; a.f()", "nested"),
            ("let a = #{}; loop { a = #{ in_it: take(a) }; }", "nested"),
            ("let f = || 1; loop { let g = take(f); f = || g.call(); }", "nested"),
        ],
    );
}

#[test]
fn huge_values_are_refused() {
    assert_refused(
        &Folder::new(),
        &[
            (r#"let s = "x"; loop { s += s; }"#, "`s` is too large"),
            ("let a = [1]; loop { a.append(a); }", "`a` is too large"),
            ("let a = [1]; loop { a = [a, a]; }", "`a` is too large"),
            ("let a = []; a.pad(10**12, 0);", "too large"),
            ("let a = []; a.pad(10**5, linspace(0, 1, 10**5));", "too large"),
            (r#"let s = ""; s.pad(10**12, 'x');"#, "too large"),
            (r#"let s = ""; s.pad(10**6, "x"); s.replace("x", s);"#, "too large"),
            ("blob(10**12)", "too large"),
            (&format!("{BALL} run(#{{ steps: 1e30 }})"), "steps"),
            ("sleep(1e300)", "cannot sleep"),
            ("linspace(0, 1, 1e12)", "`count`"),
            ("frequencies(1*GHz, 3*GHz, 10*MHz)", "not their spacing"),
            ("let a = linspace(0, 90, 1e5); far_field(#{ theta: a, phi: a })", "directions"),
            (
                &format!(
                    "{BALL} let a = linspace(0, 90, 1e5); monostatic(#{{ theta: a, phi: a }})"
                ),
                "directions",
            ),
            (
                "frequencies(1, 2, 1e5); far_field(#{ theta: linspace(0, 9, 1e5) }); mie(1, pec)",
                "pairs",
            ),
            ("implicit([0, 0, 0], [1, 1, 1], |x, y, z| x, #{ samples: 1000 })", "samples"),
            (
                r#"import "arrays" as a; a::lattice(sphere([0, 0, 0], 1), [1000, 1000, 1000], 3)"#,
                "million",
            ),
            ("sphere([0, 0, 0], 1.0/0.0)", "`radius`"),
            ("frequencies(sqrt(-1.0))", "must be a number"),
        ],
    );
    assert_eq!(Folder::new().run(&["--threads", "100000", "-e", "1"]).status, 2);
}

#[test]
fn the_repl_goes_on_after_a_value_has_grown_too_large() {
    let input =
        "let kept = 7; let a = []; loop { a = [a]; }\nfor n in 0..50000 { kept += n - n; }\nkept\n";
    let outcome = Folder::new().pipe(&[], input);
    assert_eq!((outcome.stdout.as_str(), outcome.error().matches("error").count()), ("7\n", 1));
}

#[test]
fn endless_and_lying_files_are_refused() {
    let folder = Folder::new().with("folder.stl/a", "").with("folder.rhai/a", "");
    for name in ["zero.stl", "zero.rhai"] {
        std::os::unix::fs::symlink("/dev/zero", folder.path(name)).unwrap();
    }
    fs::write(folder.path("liar.stl"), [&[0; 80][..], &[255; 4], &[0; 50]].concat()).unwrap();
    fs::File::create(folder.path("vast.csv")).unwrap().set_len(3 << 30).unwrap();
    assert_refused(
        &folder,
        &[
            (r#"mesh("zero.stl")"#, "has not ended"),
            (r#"load_table("zero.stl")"#, "has not ended"),
            (r#"import "zero";"#, "has not ended"),
            (r#"mesh("folder.stl")"#, "is a folder"),
            (r#"load_table("folder.stl")"#, "is a folder"),
            (r#"import "folder";"#, "is a folder"),
            (r#"mesh("liar.stl")"#, "promises 4294967295 triangles"),
            (r#"load_table("vast.csv")"#, "of memory"),
        ],
    );
}

#[test]
fn long_lists_and_large_unions_work() {
    let code = "let a = []; for n in 0..1000000 { a.push(n); }
        let ball = sphere([0, 0, 0], 0.25); let all = ball;
        for n in 1..100000 { all = all + ball.translate([n, 0, 0]); }
        let own = #{ n: 1 }; own.get_n = || own.n;
        let text = \"ab\"; text.pad(5, \"xy\"); text.pad(9, \"\"); text.replace(\"x\", \"--\");
        [a.map(|n| n % 2).sum(), all.contains([99999, 0, 0]), text]";
    let outcome = confined(&Folder::new(), &["-e", code]);
    assert_eq!(outcome.printed(), r#"[500000, true, "ab--y--"]"#);
}

#[test]
fn nothing_is_written_outside_the_output_folder() {
    let folder = Folder::new().with("out/a", "").with("beside/a", "");
    std::os::unix::fs::symlink("../beside", folder.path("out/link")).unwrap();
    let beside = folder.path("beside").display().to_string();
    let mut input = format!(
        "{BALL} field_map(\"m\", \"e\", #{{ y: 0, frames: 2 }}); let r = run(#{{ steps: 20 }});\n"
    );
    for place in ["../beside", "link", &beside] {
        input += &format!(
            "r.rcs().save(\"{place}/b.csv\")\nr.rcs().plot(\"{place}/b.svg\")\n\
             r.field_map(\"m\").save(\"{place}/b.pvd\")\nsave_session(\"{place}/b.rhai\")\n\
             r.save_diagnostics(\"{place}/b.txt\")\n"
        );
    }
    let outcome = folder.pipe(&["--out", "out"], &input);
    assert_eq!(outcome.error().matches("is outside the output folder").count(), 15);
    assert_eq!((folder.files("beside").len(), folder.files("out").len()), (1, 2));
}

#[test]
fn mutated_files_are_read_or_refused() {
    let corners = [[0.0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let (mut binary, mut ascii) = ([&[0; 80][..], &[4, 0, 0, 0]].concat(), "solid a\n".to_owned());
    for face in [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]].map(|face| face.map(|n| corners[n])) {
        let numbers = [0.0; 3].into_iter().chain(face.into_iter().flatten());
        binary.extend(numbers.flat_map(f32::to_le_bytes).chain([0; 2]));
        let vertices = face.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")).concat();
        ascii += &format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n");
    }
    let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nf 4/1 3//2 2 1\nf 1 2 -1\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
    let table = "# µ\nFrequency (GHz);\"name\";rcs_dbsm\n1,5;a;-20,25\n2;\"b;c\";3e1\n";
    let shape = "mesh(name).contains([0.1, 0.1, 0.1])";
    let seeds: [(&str, &str, Vec<u8>); 6] = [
        ("stl", shape, binary),
        ("stl", shape, (ascii + "endsolid\n").into()),
        ("obj", shape, obj.into()),
        ("csv", "load_table(name).to_string()", table.into()),
        (
            "csv",
            "load_table(name).len()",
            table.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("txt", "load_table(name).len()", "  ANGLE  in m*m\n -10.0  1.0D0\n 5  2\n".into()),
    ];
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for (extension, reading, seed) in seeds {
        for n in 0..1000 {
            fs::write(folder.path(&format!("{n}.{extension}")), mutated(&seed, &mut random))
                .unwrap();
        }
        let code = format!(
            "let read = 0;
             for n in 0..1000 {{ let name = `${{n}}.{extension}`; try {{ {reading}; read += 1; }} catch {{}} }}
             read"
        );
        let read: usize = confined(&folder, &["-e", &code]).printed().parse().unwrap();
        assert!((20..1000).contains(&read), "{read} of the .{extension} files were read");
    }
}

/// `seed` with a few bytes changed, dropped or repeated, or with awkward words put in.
fn mutated(seed: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let words =
        ["-", "\n", " ", "\"", ",", "e38", "e-320", "nan", "é", "-9223372036854775808", "\\\n"];
    let mut bytes = seed.to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..bytes.len());
        let range = start..bytes.len().min(start + random.usize(1..20));
        match random.u8(..5) {
            0 => bytes[start] = random.u8(..),
            1 => bytes[start] = random.u8(b'0'..=b'9'),
            2 if range.len() < bytes.len() => drop(bytes.drain(range)),
            3 => drop(bytes.splice(start..start, bytes[range].to_vec())),
            _ => drop(bytes.splice(start..start, random.choice(words).unwrap().bytes())),
        }
    }
    bytes
}

#[test]
fn a_list_may_be_long_unless_its_loop_has_no_way_out() {
    assert_refused(
        &Folder::new(),
        &[("let a = []; while true { a.push(1); }", "a loop that has no `break`")],
    );
    let code = "let a = []; loop { a.push(1); if a.len() > 800000 { break; } } a.len()";
    assert_eq!(confined(&Folder::new(), &["-e", code]).printed(), "800001");
}
