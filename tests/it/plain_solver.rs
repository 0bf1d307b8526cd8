//! Probes against a solver that shares no code with the product.

use ndarray::Array3;

use crate::{assert_at_most, eval};

const C0: f64 = 299_792_458.0;
const CELL: f64 = 0.01;
/// The walls are so far away that nothing returns from them in time.
const NODES: usize = 80;
const STEPS: usize = 125;
/// Ex and Ez in the glass, Ex in its shadow, and η0·Hy before it: the component, and its cell.
const PROBES: [(usize, [i32; 3]); 4] =
    [(0, [1, 0, 1]), (2, [2, 1, 0]), (0, [0, 1, -5]), (4, [-1, 2, 5])];

/// Where a component lies in its cell. Ex, Ey, Ez, Hx, Hy and Hz are numbered from 0.
fn place(component: usize, cell: [i32; 3]) -> [f64; 3] {
    let is_staggered = |axis| (axis == component % 3) == (component < 3);
    [0, 1, 2]
        .map(|axis| CELL * (f64::from(cell[axis]) + if is_staggered(axis) { 0.5 } else { 0.0 }))
}

/// E or η0·H of a Gaussian pulse that comes from θ = 30°, φ = 0, polarized along θ̂.
fn incident(component: usize, cell: [i32; 3], time: f64) -> f64 {
    let ((sin, cos), [x, _, z]) = (30f64.to_radians().sin_cos(), place(component, cell));
    let delayed = time + (x * sin + z * cos) / C0;
    [cos, 0.0, -sin, 0.0, -1.0, 0.0][component] * (-((delayed - 1e-9) / 0.25e-9).powi(2)).exp()
}

/// The total field at each probe after each step, by the scattered-field equations of Kunz and
/// Luebbers (1993), for a cube of ε = 2 that stands on a metal plate.
fn total_fields(start: f64, dt: f64) -> Vec<[f64; 4]> {
    let mut fields = [0; 6].map(|_| Array3::<f64>::zeros([NODES; 3]));
    let cell_of = |index: [usize; 3]| index.map(|n| n as i32 - NODES as i32 / 2);
    let mut record = Vec::new();
    for step in 0..STEPS {
        let time = start + step as f64 * dt;
        for component in [3, 4, 5, 0, 1, 2] {
            let (b, c, other) = ((component + 1) % 3, (component + 2) % 3, 3 - component / 3 * 3);
            for (i, j, k) in ndarray::indices([NODES - 2; 3]) {
                let index = [i + 1, j + 1, k + 1];
                let difference = |of: usize, along: usize| {
                    let mut beside = index;
                    beside[along] = if component < 3 { index[along] - 1 } else { index[along] + 1 };
                    fields[other + of][index] - fields[other + of][beside]
                };
                let change = C0 * dt / CELL * (difference(c, b) - difference(b, c));
                let at = place(component, cell_of(index));
                let wave = |time| incident(component, cell_of(index), time);
                let value = &mut fields[component][index];
                *value = match at.iter().all(|x| x.abs() < 0.0301) && component < 3 {
                    true if at[2] < -0.0299 => -wave(time),
                    true => *value + (change - (wave(time) - wave(time - dt))) / 2.0,
                    false => *value + change,
                };
            }
        }
        record.push(PROBES.map(|(component, cell)| {
            let index = cell.map(|n| (n + NODES as i32 / 2) as usize);
            fields[component][index]
                + incident(component, cell, time - (component / 3) as f64 * dt / 2.0)
        }));
    }
    record
}

#[test]
fn probes_read_the_total_field_of_a_plain_solver() {
    let probes = PROBES.iter().enumerate().map(|(n, &(component, cell))| {
        let name = ["ex", "ey", "ez", "hx", "hy", "hz"][component];
        format!(r#"probe("{n}", "{name}", {:?});"#, place(component, cell))
    });
    let outcome = eval(&format!(
        r#"add(box([-3, -3, -3]*cm, [3, 3, 3]*cm), material(#{{ eps: 2 }})); add(plate([-3, -3, -3]*cm, [3, 3, -3]*cm), pec);
        grid(#{{ cell: 1*cm, nodes: 25, surfaces: "staircase" }}); frequencies(1*GHz); {}
        plane_wave(#{{ theta: 30, waveform: |t| exp(-(((t - 1*ns) / (0.25*ns))**2)) }});
        let r = run(#{{ steps: {STEPS} }});
        print(r.probe("0").column("time_s")[0]); print(r.dt);
        for n in 0..4 {{ for value in r.probe(`${{n}}`).column("value") {{ print(if n == 3 {{ value * eta0 }} else {{ value }}); }} }}"#,
        probes.collect::<String>()
    ));
    let numbers: [f64; 2 + PROBES.len() * STEPS] = outcome.numbers();
    let plain = total_fields(numbers[0], numbers[1]);
    for (n, read) in numbers[2..].chunks(STEPS).enumerate() {
        let peak = plain.iter().map(|values| values[n].abs()).fold(0.0, f64::max);
        let gaps = read.iter().zip(&plain).map(|(read, plain)| (read - plain[n]).abs());
        assert_at_most!(0.2, peak);
        gaps.for_each(|gap| assert_at_most!(gap / peak, 0.001));
    }
}
