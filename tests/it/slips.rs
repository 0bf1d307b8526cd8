//! Mistakes that the language could pass over in silence.

use crate::{Folder, assert_at_most, eval, numbers};

#[test]
fn a_comparison_may_give_any_number() {
    for (code, expected) in [
        ("let v = [2.5, 0.5, 1.5]; v.sort(|x, y| x - y); v", "[0.5, 1.5, 2.5]"),
        ("[0.2, 0.1, 3].order(|x, y| x > y)", "[3, 0.2, 0.1]"),
        ("[[1, 9], [0, 8], [1, 7]].order_by(|a, b| a[0] - b[0])", "[[0, 8], [1, 9], [1, 7]]"),
        ("[1, sqrt(-1), 2.5, 2].order_desc().to_string().to_lower()", "[2.5, 2, 1, nan]"),
        ("[1, 2, 3].filter(|x| if x > 1 { true })", "[2, 3]"),
        (
            "let v = [5, 6, 7]; [v.retain(|x, n| n != 1), v, v.index_of(|| this == 7), v.find(|x| x > 0, -1)]",
            "[[6], [5, 7], 1, 7]",
        ),
        ("let m = #{ a: 1, b: 2 }; [m.drain(|key, x| x > 1), m]", r#"[#{"b": 2}, #{"a": 1}]"#),
    ] {
        assert_eq!(eval(code).printed(), expected);
    }
}

#[test]
fn no_function_hides_an_error_or_an_answer_of_the_wrong_kind() {
    let methods = [
        "sort", "sort_by", "order", "dedup", "filter", "some", "all", "find", "index_of", "drain",
        "retain",
    ];
    for (body, cause) in [("throw \"inner\"", "inner"), ("\"yes\"", "must give")] {
        let calls =
            methods.map(|method| format!("let v = [1, 2]; v.{method}(|a, b| {{ {body} }})"));
        let on_maps = ["filter", "drain", "retain"]
            .map(|method| format!("let m = #{{ a: 1 }}; m.{method}(|a, b| {{ {body} }})"));
        calls.iter().chain(&on_maps).for_each(|code| {
            assert!(eval(code).error().lines().next().unwrap().contains(cause), "{code}")
        });
    }
    assert!(
        eval(r#"fn by(a, b) { throw "inner" } let v = [1, 2]; v.sort("by")"#)
            .error()
            .starts_with("error: inner")
    );
    assert!(eval("[1, 2].order(|a, b| sqrt(-1))").error().contains("not NaN"));
    assert!(eval("let v = [1]; v.set(1, 5)").error().contains("has no item 1"));
    assert!(eval("sqrt(-1).to_int()").error().contains("no integer part"));
}

#[test]
fn eval_refuses_what_a_script_does() {
    for (code, hint) in
        [("2^3", "write `**`"), ("let x = 1; -2**2", "write -(x ** 2)"), ("2*m", "need no unit")]
    {
        assert!(
            eval(code).error().contains(hint)
                && eval(&format!("eval({code:?})")).error().contains(hint),
            "{code}"
        );
    }
    assert_eq!(eval(r#"eval("-2"); eval("3 - 2**2") + eval("(-2)**2")"#).printed(), "3");
}

#[test]
fn a_plasma_without_loss_has_the_echo_of_one_with_very_little() {
    let [coated, at_zero, beside] = numbers(
        r#"frequencies([1, 9, 9.000001] * GHz);
        for db in mie([9*cm, 10*cm], [pec, material(#{ eps: drude(1, 9*GHz, 0) })]).column("rcs_dbsm") { print(db); }"#,
    );
    assert_at_most!((coated + 12.56).abs(), 0.005);
    assert_at_most!((at_zero - beside).abs(), 0.001);
}

#[test]
fn a_dropped_value_and_a_hidden_unit_are_warned_of_once() {
    const START: &str = "let s = sphere([0, 0, 0], 1); let t = table(#{ a: [2, 1] });";
    for (code, warning) in [
        (
            "for n in 0..3 { s.translate([1, 0, 0]); }",
            "-e:1:79: the shape that `translate` gives is dropped",
        ),
        ("fn f(t) { t.sort(\"a\"); t } let u = f(t);", "write x = x.sort(…)"),
        ("box([0, 0, 0], [1, 1, 1]);", "give it to `add`"),
        ("let cm = 3; let a = 5*cm + 2*cm;", "`cm` is a variable here"),
    ] {
        let outcome = eval(&format!("{START}{code} 7"));
        assert_eq!((outcome.printed(), outcome.stderr.lines().count()), ("7", 1), "{outcome:?}");
        assert!(outcome.stderr.contains(warning), "{outcome:?}");
    }
    for code in [
        "fn f(s) { s.scale(2); } fn g(s) { f(s).scale(2) } add(g(s), pec); let v = [2, 1]; v.sort(); t.sort(\"a\")",
        "let mm = 1e-3; { let cm = 3; } let ns = 4; fn f() { 2*ns } 5*cm + 5*mm + ns",
    ] {
        assert_eq!(eval(&format!("{START}{code}")).stderr, "");
    }
    assert!(Folder::new().pipe(&[], "let cm = 3;\n5*cm\n").stderr.contains("no longer the unit"));
}

#[test]
fn a_script_may_be_longer_and_wider_than_rhai_can_count() {
    let end = "print('v'); print(v.map(|x| x + v[0]).len()); print(`${v.filter(|x| x > v[0])}`);";
    for (start, count) in [
        (format!("let v = [{}1]; ", "1, ".repeat(30_000)), 30_001),
        (format!("let v = [1];{}", "\n".repeat(70_000)), 1),
    ] {
        assert_eq!(
            Folder::new().with("a.rhai", &(start + end)).run(&["a.rhai"]).printed(),
            format!("v\n{count}\n[]")
        );
    }
}

#[test]
fn a_table_of_thousands_of_columns_is_saved_for_numpy() {
    let folder = Folder::new();
    folder
        .run(&[
            "-e",
            r#"table(linspace(1, 3000, 3000).map(|n| [`column_number_${n}`, 1.5])).save("a.npy")"#,
        ])
        .printed();
    let bytes = &folder.files("")["a.npy"];
    let header = u32::from_le_bytes(bytes[8..12].try_into().unwrap()) as usize;
    assert_eq!(
        ((12 + header) % 64, &bytes[12 + header..]),
        (0, &1.5f64.to_le_bytes().repeat(3000)[..])
    );
}

#[test]
fn polarizations_go_by_their_radar_names_too() {
    let code = r#"frequencies(GHz); ["V", "h", "RHCP"].map(|name| { plane_wave(#{ polarization: name }); mie(1, pec).column("polarization")[0] }).join(" ")"#;
    assert_eq!(eval(code).printed(), "theta phi rhcp");
    assert!(
        Folder::new()
            .run(&["--example", "plate", "--threads", "2"])
            .printed()
            .contains("plane_wave")
    );
}

#[test]
fn numbers_are_rounded_and_written_as_asked() {
    for (code, expected) in [
        ("[round(pi, 2), round(1250, -2), round([0.125, -0.001], 2)]", "[3.14, 1300, [0.13, 0.0]]"),
        (
            r#"fixed([2.5, -0.001, 1e6], 2).join(" ") + " " + fixed(2.5, 0)"#,
            "2.50 0.00 1000000.00 3",
        ),
        (
            "[median([9, 1, 2]), median([4, 1, 2, 9]), interp([1, 2.5], [3, 1, 2], [0, 10, 20])]",
            "[2.0, 3.0, [10.0, 10.0]]",
        ),
        (r#"table([#{ a: 1, b: "x" }, #{ b: "y", a: 2 }]).column("b")"#, r#"["x", "y"]"#),
    ] {
        assert_eq!(eval(code).printed(), expected);
    }
    assert!(eval("interp(4, [1, 3], [0, 1])").error().contains("runs from 1 to 3"));
    assert!(eval("table([#{ a: 1 }, #{ b: 2 }])").error().contains("only one of rows 1 and 2"));
}
