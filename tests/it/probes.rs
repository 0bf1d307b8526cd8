//! Near fields, waveforms and the far field in time.

use crate::{assert_at_most, eval, numbers};

#[test]
fn the_total_field_vanishes_along_metal_and_the_incident_one_does_not() {
    let [on_metal, incident] = numbers(
        r#"grid(#{ cell: 1*cm }); frequencies(1.5*GHz);
        plane_wave(#{ theta: 30, phi: 10, amplitude: 100 });
        add(box([0, 0, 0], [6*cm, 6*cm, 3*cm]), material(#{ eps: 2 }));
        add(plate([0, 0, 0], [6*cm, 6*cm, 0]), pec);
        for part in ["total", "incident"] { probe(part, "ex", [0.028, 0.033, 0], #{ field: part }); }
        let r = run();
        print(r.probe("total").column("value").map(|x| abs(x)).max() / 100);
        print(r.spectrum("incident").column("magnitude")[0]);"#,
    );
    assert_at_most!(on_metal, 1e-6);
    assert_at_most!((incident - 30f64.to_radians().cos() * 10f64.to_radians().cos()).abs(), 1e-4);
}

#[test]
fn the_incident_wave_has_its_impedance_phase_and_power() {
    let [h, phase, half_step, mean_flow, peak_flow] = numbers(
        r#"grid(#{ cell: 1*cm }); frequencies(c0 / 0.16);
        plane_wave(#{ amplitude: 3, waveform: "gaussian" });
        add(sphere([0, 0, 0], 2*cm), pec);
        for quantity in ["ex", "hy", "sz"] { probe(quantity, quantity, [0, 0, 4*cm], #{ field: "incident" }); }
        let r = run();
        print(r.spectrum("hy").column("magnitude")[0] * eta0);
        print(r.spectrum("ex").column("phase_deg")[0]);
        print((r.probe("ex").column("time_s")[0] - r.probe("hy").column("time_s")[0]) / r.dt);
        print(r.spectrum("sz").column("magnitude")[0] * 2 * eta0);
        let e = r.probe("ex").column("value");
        print(gap(r.probe("sz").column("value").map(|s| -s * eta0), e.map(|x| x * x)) / 9);"#,
    );
    assert_at_most!((h - 1.0).abs().max((mean_flow - 1.0).abs()).max(peak_flow), 1e-4);
    assert_at_most!((phase - 90.0).abs(), 0.01);
    assert_at_most!((half_step - 0.5).abs(), 1e-6);
}

#[test]
fn a_small_lossy_sphere_has_its_static_field_current_and_absorption() {
    // With ka ≪ 1 the field inside is 3/(ε + 2), and the sphere absorbs ½σ·|E|² in its volume.
    let [field, current, power] = numbers(
        r#"let a = 1*cm; let f = 100*MHz; let sigma = 2 * 2*pi*f * eps0;
        grid(#{ cell: a/16 }); frequencies(f); plane_wave(#{ theta: 90 });
        add(sphere([0, 0, 0], a), material(#{ eps: 4, sigma: sigma }));
        probe("centre", "ez", [0, 0, 0]);
        probe_current("belt", [-a/4, -a/4, 0], [a/4, a/4, 0]);
        let b = 1.1*a;
        for axis in 0..3 { for side in [-1, 1] {
            let corners = [-b, b].map(|x| [0, 1, 2].map(|n| if n == axis { side*b } else { x }));
            probe_power(`${axis}${side}`, corners[0], corners[1]);
        } }
        let r = run(#{ far_field: false });
        let inside = 3 / hypot(6.0, 2.0);
        print(r.spectrum("centre").column("magnitude")[0] / inside);
        print(r.spectrum("belt").column("magnitude")[0] / (2*pi*f*eps0 * hypot(4.0, 2.0) * inside * (9*a/16)**2));
        let absorbed = 0.0;
        for axis in 0..3 { for side in [-1, 1] {
            let flow = r.spectrum(`${axis}${side}`);
            absorbed -= side * flow.column("magnitude")[0] * cos(flow.column("phase_deg")[0] * pi/180);
        } }
        print(absorbed / (sigma/2 * inside**2 * 4/3*pi * a**3));"#,
    );
    for ratio in [field, current, power] {
        assert_at_most!((ratio - 1.0).abs(), 0.035);
    }
}

const FOAM: &str =
    "add(sphere([0, 0, 0.3], 5*cm), material(#{ eps: debye(1.6, 9, 0.3*ns), sigma: 0.1 }));
    grid(#{ cell: 1*cm });";

#[test]
fn amplitude_and_waveform_drop_out_of_the_rcs() {
    let [amplitude, waveforms @ ..]: [f64; 5] = numbers(&format!(
        r#"{FOAM} frequencies(0.2*GHz, 1.5*GHz, 14);
        let plain = run().rcs().column("rcs_dbsm");
        for wave in [
            #{{ amplitude: -1000 }},
            #{{ waveform: "gaussian", beta: 32 }},
            #{{ waveform: "smooth_cosine" }},
            #{{ waveform: |t| 5 * sin(2*pi * 0.8*GHz * t) * exp(-(((t - 2*ns) / (0.4*ns))**2)) }},
            #{{ waveform: |t| if t < 0.6*ns {{ sin(pi * t / (0.6*ns))**2 }} else {{ 0 }} }},
        ] {{
            plane_wave(wave);
            print(gap(plain, run().rcs().column("rcs_dbsm")));
        }}"#
    ));
    assert_at_most!(amplitude, 1e-9);
    waveforms.into_iter().for_each(|error| assert_at_most!(error, 0.05));
}

#[test]
fn a_frequency_that_the_pulse_lacks_is_refused() {
    let outcome = eval(&format!(
        r#"{FOAM} frequencies(2*GHz); plane_wave(#{{ waveform: "gaussian", beta: 200 }}); run();"#
    ));
    assert!(outcome.error().contains("the pulse has no energy at 2 GHz"));
}

#[test]
fn a_saved_far_field_gives_the_runs_own_rcs() {
    for (polarization, directions) in
        [("theta", "[0, 70]"), ("lhcp", "[0, 70]"), ("phi", "linspace(0, 180, 10)")]
    {
        let [level, phase, top] = numbers(&format!(
            r#"{FOAM} frequencies(0.3*GHz, 2*GHz, 18);
            plane_wave(#{{ polarization: "{polarization}", amplitude: 20 }});
            far_field(#{{ theta: {directions} }});
            let r = run();
            r.far_field().save("far.csv");
            let loaded = load_table("far.csv").rcs();
            print(gap(r.rcs().column("rcs_dbsm"), loaded.column("rcs_dbsm")));
            let name = "phase_{part}_deg";
            print(gap(r.rcs().column(name), loaded.column(name)));
            reset();
            print(load_table("far.csv").rcs().column("frequency_hz").pop() * 10*cm / c0);"#,
            part = if polarization == "phi" { "phi" } else { "theta" },
        ));
        assert_at_most!(level, 0.05);
        assert_at_most!(phase, 0.5);
        assert_at_most!((top - 0.99).abs(), 0.01);
    }
}

#[test]
fn a_right_hand_wave_turns_right_handedly_about_its_path() {
    // Coming from below, the wave travels along +z, so E turns from x towards y: y lags x.
    let [lag] = numbers(&format!(
        r#"{FOAM} frequencies(1*GHz);
        plane_wave(#{{ theta: 180, polarization: "rhcp" }});
        for quantity in ["ex", "ey"] {{ probe(quantity, quantity, [0, 0, 0.3], #{{ field: "incident" }}); }}
        let r = run();
        print((r.spectrum("ex").column("phase_deg")[0] - r.spectrum("ey").column("phase_deg")[0] + 360) % 360);"#
    ));
    assert_at_most!((lag - 90.0).abs(), 0.01);
}
