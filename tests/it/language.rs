//! The language: arithmetic, constants, imports and values.

use crate::{Folder, eval};

/// Checks that each piece of code has the given value, at the top level and in a module's function.
#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for (code, value) in cases {
        let folder = Folder::new().with("lib.rhai", &format!("fn f() {{ {code} }}"));
        assert_eq!(folder.run(&["-e", code]).printed(), *value, "{code}");
        assert_eq!(folder.run(&["-e", r#"import "lib" as m; m::f()"#]).printed(), *value, "{code}");
    }
}

#[test]
fn integers_divide_and_raise_like_numbers() {
    assert_values(&[
        ("1/2", "0.5"),
        ("let x = 1; x /= 2; x", "0.5"),
        ("let x = [3]; x[0] /= 2; x[0]", "1.5"),
        ("let x = 1; x *= 0.5; x", "0.5"),
        ("[7, 8, 9][4/2]", "9"),
        ("[7, 8, 9][floor(3/2)]", "8"),
        ("let a = [3/2, 4/2, 1/2]; a.sort(); a", "[0.5, 1.5, 2]"),
        ("10 ** -3", "0.001"),
        ("let x = 2; x **= -1; x", "0.5"),
        ("10 ** 20 == 1e20", "true"),
        ("4 ** 0.5", "2.0"),
        ("sqrt(4) + hypot(3, 4) + exp(0) + max(1, 0.5)", "9.0"),
    ]);
}

#[test]
fn comparisons_are_exact() {
    assert_values(&[
        (
            "[1e-17 > 0.0, 1e-17 > 0, 0 < 1e-17, 1e-17 != 0.0, 2 == 2.0]",
            "[true, true, true, true, true]",
        ),
        ("[1e-17 == 0, 1e-17 <= 0.0, 0 >= 1e-17, 1e-17 in [0.0]]", "[false, false, false, false]"),
    ]);
}

#[test]
fn only_like_things_compare() {
    assert_values(&[
        (
            r#"["a" < "b", 'a' == "a", true != false, 1 != (), [1] == [1.0]]"#,
            "[true, true, true, true, true]",
        ),
        (r#"[2 in ["a", 2], "b" in [1, "a"], complex(1, 0) == 1]"#, "[true, false, true]"),
    ]);
    for code in [r#"1 != "1""#, "[1] < 2", "[1] == 1", "1 == 1 == 1", "() < 1", "pec == 1"] {
        assert!(eval(code).error().contains("cannot take"), "{code}");
    }
}

#[test]
fn integers_never_overflow_and_whole_floats_count() {
    assert_values(&[
        ("let x = 10000000000; x *= x; x == 1e20", "true"),
        ("9223372036854775807 + 1 > 0", "true"),
        ("let n = 0; for i in 0..=0.3/0.1 { n += 1 } n", "4"),
        ("[range(0, 1, 0.1).len(), range(0.0, 1.0, 0.1).len()]", "[10, 10]"),
        ("let new = #{ static: 1, default: 2 }; new.static + new.default", "3"),
    ]);
}

#[test]
fn lists_of_numbers_are_vectors() {
    assert_values(&[
        ("let p = [1, 2, 3]; p += [1, 1, 1]; p *= 2; -p / 4 - 1", "[-2, -2.5, -3]"),
        ("2 * [[1, 2], [3, 4]]", "[[2, 4], [6, 8]]"),
        ("[concat([1], [2]), sum([[1, 2], [3, 4]])]", "[[1, 2], [4, 6]]"),
        ("[min([3, 0.5]), max([3, 0.5]), argmax([1, 5, 5]), mean([1, 2])]", "[0.5, 3, 1, 1.5]"),
        ("[max(1e-17, 0.0) > 0, is_nan(max([1, sqrt(-1)]))]", "[true, true]"),
        ("[dot([1, 2, 3], [4, 5, 6]), norm([3, 4])]", "[32.0, 5.0]"),
        ("cross([1, 0, 0], normalize([0, 2, 0]))", "[0.0, 0.0, 1.0]"),
    ]);
}

#[test]
fn a_closure_reads_the_list_that_its_method_was_called_on() {
    assert_values(&[
        ("let v = [[1], [2]]; v[0].map(|x, n| x + v[1][n])", "[3]"),
        ("let v = [1, 2]; let f = |x| x > v[0]; `é ${v.filter(f)}`", "é [2]"),
        ("let v = [1, 2]; v.map(|x| v.map(|y| x * y * v.len()))", "[[2, 4], [4, 8]]"),
        ("let m = #{ a: [1] }; if true {} m.a.map(|x| x).map(|x| m.a[0] + x)", "[2]"),
        ("let v = [[1], [2]]; let f = |x| x; v.pop().map(f); v", "[[1]]"),
    ]);
}

#[test]
fn degrees_decibels_and_complex_numbers() {
    assert_values(&[
        (
            "[cosd(90), sind(-180), cosd(540), sind(270), atan2d(1, 0)]",
            "[0.0, 0.0, -1.0, -1.0, 90.0]",
        ),
        ("concat(db10([100, 0]), [db20(-10), from_db20(20)])", "[20.0, -300.0, 20.0, 10.0]"),
        ("let z = polar(2, 90); [real(z ** 2), abs(3 + 2*z), phase(1/z)]", "[-4.0, 5.0, -90.0]"),
        ("imag(sqrt(complex(-4, 0)))", "2.0"),
    ]);
    assert!(eval("db10(-1)").error().contains("cannot take -1"));
}

#[test]
fn random_numbers_are_fixed_by_their_seed() {
    // The first output of SplitMix64 from the seed 0 is 0xe220a8397b1dcdaf.
    assert_values(&[
        ("floor(random(0, 1)[0] * 2**32) == 0xe220a839", "true"),
        ("let x = random_normal(1, 20000); round(10 * [mean(x), mean(x * x)])", "[0, 10]"),
    ]);
}

#[test]
fn a_sign_before_a_power_is_never_guessed() {
    let refused = [
        "-x**2",
        "-2**2",
        "-2.5 ** 2",
        "exp(-x**2)",
        "-(x + 1)**2",
        "-abs(x)**2",
        "-[x][0]**2",
        "-x.abs()**2",
        "3 * -x**2",
        "`${-x**2}`",
        "if true {} -x**2",
        "|t| -t /* c */ **2",
    ];
    for code in refused {
        assert!(eval(&format!("let x = 3; {code}")).error().contains("parentheses"), "{code}");
    }
    assert_values(&[(
        "let x = 3; [-(x**2), (-x)**2, 1 -x**2, x -2**2, -x*2**2, x.abs() - x**2]",
        "[-9, 9, -8, -1, -12, -6]",
    )]);
}

#[test]
fn constants_reach_everywhere_and_can_be_shadowed() {
    assert_values(&[
        ("2*cm", "0.02"),
        ("[1, 2].map(|x| x*kHz)", "[1000.0, 2000.0]"),
        ("let cm = 5; cm += 1; [1].map(|x| x*cm)", "[6]"),
        ("abs(c0 * sqrt(eps0 * mu0) - 1) < 1e-15", "true"),
    ]);
}

#[test]
fn shapes_combine_and_move() {
    assert_values(&[
        ("let s = sphere([0, 0, 0], 2); s -= sphere([0, 0, 0], 1); s.contains([0, 0, 0])", "false"),
        (r#"sphere([2, 0, 0], 1).rotate("z", 90).contains([0, 2, 0])"#, "true"),
        ("box([0, 0, 0], [1, 2, 3]).scale(2).translate([1, 0, 0]).bounds()[1]", "[3.0, 4.0, 6.0]"),
    ]);
}

#[test]
fn imports_are_found_beside_the_file_that_names_them() {
    let folder = Folder::new()
        .with("job/main.rhai", r#"import "parts/a" as a; print(a::late() + a::early);"#)
        .with(
            "job/parts/a.rhai",
            r#"import "b" as b; export const early = b::n; fn late() { import "b.rhai" as b; b::n }"#,
        )
        .with("job/parts/b.rhai", "export const n = 21;");
    assert_eq!(folder.run(&["job/main.rhai"]).printed(), "42");
}

#[test]
fn the_librarys_magnetic_foams_are_the_duals_of_its_dielectric_ones() {
    let code = r#"
        import "materials" as m;
        frequencies(1*GHz);
        let rcs = |material| mie(20*cm, material).column("rcs_dbsm")[0];
        print(rcs.call(m::foam_60db) - rcs.call(m::magnetic_foam_60db));
        print(rcs.call(m::foam_0_25db) - rcs.call(m::magnetic_foam_0_25db));"#;
    let [lossy, clear] = eval(code).numbers();
    assert!(lossy.abs() + clear.abs() < 1e-6, "{lossy} and {clear}");
}

#[test]
fn settings_replace_while_directions_accumulate_until_reset() {
    let code = r#"
        frequencies(1*GHz, 2*GHz, 7);
        frequencies([1*GHz, 2*GHz]);
        far_field(#{ theta: [0, 10, 20], phi: [0, 90] });
        far_field(#{ theta: 5, phi: 5 });
        print(mie(1*cm, pec).len());
        reset();
        frequencies(1*GHz);
        print(mie(1*cm, pec).len());"#;
    assert_eq!(eval(code).printed(), "14\n1");
}

#[test]
fn a_waveform_from_a_module_keeps_its_functions_until_it_is_replaced() {
    let module = "fn bell(x) { exp(-(x**2)) }
        fn pulse(width) { |t| 2 * bell(t / width - 4) }
        fn light(width) { plane_wave(#{ waveform: |t| 3 * bell(t / width - 4) }); }";
    let script = r#"import "source" as source;
        fn peak() { run().probe("e").column("value").reduce(|a, x| max(a, abs(x)), 0.0).round() }
        add(sphere([0, 0, 0], 3*cm), pec);
        frequencies(1*GHz);
        probe("e", "ex", [0, 0, 0], #{ field: "incident" });
        source::light(0.2*ns);
        print(peak());
        plane_wave(#{ waveform: source::pulse(0.2*ns) });
        print(peak());
        plane_wave();
        print(peak());"#;
    let folder = Folder::new().with("source.rhai", module);
    assert_eq!(folder.run(&["-e", script]).printed(), "3\n2\n1");
}
