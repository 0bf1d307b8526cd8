//! A run ends early, and what still rings is extrapolated.

use crate::{assert_at_most, numbers};

const CERAMIC: &str =
    "add(sphere([0, 0, 0], 1*cm), material(#{ eps: 38 })); grid(#{ cell: 1.25*mm });";

#[test]
fn an_extrapolation_gives_what_a_long_run_does() {
    let [share, gaps @ ..]: [f64; 5] = numbers(&format!(
        r#"{CERAMIC} frequencies(2*GHz, 3.3*GHz, 27);
        far_field(#{{ theta: linspace(0, 180, 19) }});
        probe("in", "ex", [2, 1, 3]*mm);
        field_map("m", "h", #{{ y: 0, frequency: 2.4*GHz }});
        let short = run();
        let long = run(#{{ steps: 30000 }});
        print(short.steps / 30000.0);
        print(db_error(short.rcs(), long.rcs()));
        print(gap(short.rcs().column("rcs_dbsm").map(|x| max(x, -50)), long.rcs().column("rcs_dbsm").map(|x| max(x, -50))));
        let apart = |a, b| gap(a, b) / b.map(|x| abs(x)).max();
        print(apart.call(short.spectrum("in").column("magnitude"), long.spectrum("in").column("magnitude")));
        short.field_map("m").save("a.csv"); long.field_map("m").save("b.csv");
        print(apart.call(load_table("a.csv").column("hy_real"), load_table("b.csv").column("hy_real")));"#
    ));
    assert_at_most!(share, 0.105);
    for (gap, limit) in gaps.into_iter().zip([3.6e-4, 0.027, 2.4e-4, 4e-5]) {
        assert_at_most!(gap, limit);
    }
}

#[test]
fn the_resonances_are_those_of_the_exact_series() {
    // The poles of Mie's b₁ and a₁ for ε = 38, at k·a = 0.4989 and 0.7039.
    let [te, te_q, tm, tm_q] = numbers(&format!(
        r#"{CERAMIC} frequencies(2*GHz, 3.2*GHz, 7); grid(#{{ cell: 0.7*mm }});
        let t = run().resonances();
        for n in 0..2 {{ print(t.column("frequency_hz")[n]); print(t.column("q")[n]); }}"#
    ));
    for (found, exact, limit) in
        [(te, 2.3803e9, 7e-4), (te_q, 46.3, 0.032), (tm, 3.3588e9, 0.0012), (tm_q, 43.2, 0.025)]
    {
        assert_at_most!((found / exact - 1.0).abs(), limit);
    }
}

#[test]
fn an_echo_from_the_end_of_a_folded_duct_is_not_lost() {
    // The wave runs down the block and back three times before it meets the end.
    let [error] = numbers(
        r#"let duct = box([-1, 1, 1]*cm, [29, 4, 9]*cm) + box([26, 1, 1]*cm, [29, 8, 9]*cm) + box([1, 5, 1]*cm, [29, 8, 9]*cm)
            + box([1, 5, 1]*cm, [4, 12, 9]*cm) + box([1, 9, 1]*cm, [29, 12, 9]*cm);
        add(box([0, 0, 0], [30, 13, 10]*cm) - duct, pec);
        grid(#{ cell: 1*cm }); frequencies(2.3*GHz, 2.8*GHz, 11);
        plane_wave(#{ theta: 90, phi: 180, polarization: "phi" });
        let r = run();
        print(db_error(r.rcs(), run(#{ steps: 15000 }).rcs()));"#,
    );
    assert_at_most!(error, 1.5e-4);
}

#[test]
fn a_given_number_of_steps_is_taken_exactly() {
    let [steps, samples] = numbers(&format!(
        r#"{CERAMIC} frequencies(2.4*GHz); probe("in", "ex", [0, 0, 0]);
        let r = run(#{{ steps: 1237 }});
        print(r.steps); print(r.probe("in").len());"#
    ));
    assert_eq!([steps, samples], [1237.0; 2]);
}

#[test]
fn a_faint_and_sharp_resonance_is_not_dropped() {
    let [line, cavity] = numbers(
        r#"let glass = material(#{ eps: lorentz(2, 2.001, 2*GHz, 1*MHz) });
        add(sphere([0, 0, 0], 2*cm), glass); frequencies(1.99*GHz, 2.01*GHz, 201); grid(#{ cell: 4*mm });
        let swing = |table| table.column("rcs_dbsm").max() - table.column("rcs_dbsm").min();
        print(swing.call(run().rcs()) / swing.call(mie(2*cm, glass)));
        reset();
        let hole = box([-3.5, -3.5, -3.5]*cm, [3.5, 3.5, 3.5]*cm);
        add(box([-4, -4, -4]*cm, [4, 4, 4]*cm) - hole - box([-5*mm, -1*cm, 0], [5*mm, 1*cm, 1]), pec);
        add(hole, material(#{ sigma: 2e-5 })); frequencies(3*GHz, 3.05*GHz, 501); grid(#{ cell: 5*mm });
        print(swing.call(run().rcs()));"#,
    );
    assert_at_most!((line - 1.0).abs(), 0.062);
    // A run of 500,000 steps gives a dip of 1.9 dB, beside a slope of 0.1 dB.
    assert_at_most!((cavity - 2.0).abs(), 0.1);
}

#[test]
fn a_run_does_not_stop_where_a_slow_swing_of_a_faint_echo_turns() {
    let [error] = numbers(
        r#"add(sphere([0, 0, 0], 1*cm), pec); frequencies(0.001 * c0 / (2*pi*cm));
        print(db_error(run().rcs(), mie(1*cm, pec)));"#,
    );
    assert_at_most!(error, 0.45);
}
