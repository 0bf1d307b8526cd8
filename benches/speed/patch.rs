//! The resonance of a probe-fed patch, which each program must find within 0.5 % of its own converged value.

use std::f64::consts::TAU;
use std::io;
use std::path::Path;

use num_complex::Complex64;

use crate::peers::Peer;
use crate::{THREADS, ours};

const SCENE: &str = r#"import "antennas" as antennas; frequencies(2*GHz, 3*GHz, 201);
    antennas::add_patch("feed", [40, 30]*mm, [80, 60, 1.57]*mm, material(#{ eps: 2.33 }), 5.5*mm);"#;
/// The cells over the patch in mm, the coarsest first. The last stands for the converged value.
const OUR_CELLS: [f64; 2] = [0.785, 0.3925];
const PEER_CELLS: [f64; 5] = [4.0, 2.8, 2.0, 1.4, 1.0];
/// The peer's cells grow by this ratio up to a twentieth of a wavelength, and its Mur walls stand a quarter of one away.
const GROWTH: f64 = 1.4;
const LARGEST: f64 = 5.0;
const AIR: f64 = 31.0;

/// Its run lasts at most as long as light takes for so many mm. The ringing falls by 40 dB in that time.
const RECORD: f64 = 6000.0;

pub fn resonance(peers: &[Peer]) {
    println!("\n| Patch | Cell | Resonance | From its finest | Seconds |\n|---|---|---|---|---|");
    let grids = OUR_CELLS.map(|cell| {
        (
            format!("{cell} mm"),
            format!("refine(box([-21, -16, -1.57]*mm, [21, 16, 0]*mm), {cell}*mm);"),
        )
    });
    report("fdtd-script", [("default".into(), String::new())].into_iter().chain(grids).map(|(name, grid)| {
        let script = format!(r#"{SCENE} {grid} print(transmit(#{{ far_field: false }}).impedance().column("resistance_ohm").join(" "));"#);
        let usage = ours(&script, THREADS, "");
        (name, peak(&numbers(&usage.output)), usage.seconds)
    }));
    for peer in peers {
        let solved = |cell: f64| {
            let (folder, usage) = peer.solve(&model(cell), THREADS)?;
            Ok::<_, io::Error>((
                format!("{cell} mm"),
                peak(&resistances(folder.path())?),
                usage.seconds,
            ))
        };
        report(
            peer.name,
            PEER_CELLS.into_iter().filter_map(|cell| {
                solved(cell).inspect_err(|cause| println!("{} failed: {cause}", peer.name)).ok()
            }),
        );
    }
}

/// Each run has its name, its resonance and its time.
fn report(program: &str, runs: impl Iterator<Item = (String, f64, f64)>) {
    let runs: Vec<_> = runs.collect();
    for (name, resonance, seconds) in &runs {
        let off = 100.0 * (resonance / runs[runs.len() - 1].1 - 1.0);
        println!(
            "| {program} | {name} | {:.3} GHz | {off:+.2} % | {seconds:.2} |",
            resonance / 1e9
        );
    }
}

fn frequency(index: f64) -> f64 {
    2e9 + 5e6 * index
}

/// Where a parabola through the greatest of the `resistances` has its top.
fn peak(resistances: &[f64]) -> f64 {
    let top = resistances.array_windows().enumerate().max_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    top.map_or(f64::NAN, |(n, [before, at, after])| {
        frequency(n as f64 + 1.0 + 0.5 * (before - after) / (before - 2.0 * at + after))
    })
}

fn numbers(text: &str) -> Vec<f64> {
    text.lines()
        .filter(|line| !line.starts_with('%'))
        .flat_map(str::split_whitespace)
        .filter_map(|word| word.parse().ok())
        .collect()
}

/// From the peer's records of the voltage and the current.
fn resistances(folder: &Path) -> io::Result<Vec<f64>> {
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).map(|text| numbers(&text));
    let (voltage, current) = (read("voltage")?, read("current")?);
    let at = |record: &[f64], frequency: f64| {
        record
            .chunks(2)
            .map(|it| it[1] * Complex64::cis(-TAU * frequency * it[0]))
            .sum::<Complex64>()
    };
    Ok((0..201)
        .map(|n| frequency(n.into()))
        .map(|frequency| (at(&voltage, frequency) / at(&current, frequency)).re)
        .collect())
}

/// The grid lines through each of `fixed`, with about this `cell` between them, and then growing to `reach` on each side.
fn lines(fixed: &[f64], cell: f64, reach: f64) -> String {
    let mut lines = vec![fixed[0]];
    for [from, to] in fixed.array_windows() {
        let count = ((to - from) / cell).round().max(1.0);
        lines.extend((1..=count as u32).map(|n| from + (to - from) * f64::from(n) / count));
    }
    let mut step = cell;
    while lines[lines.len() - 1] < reach {
        step = (GROWTH * step).min(LARGEST);
        lines.insert(0, lines[0] - step);
        lines.push(lines[lines.len() - 1] + step);
    }
    // A sheet or a port that misses its line by a rounding error is lost.
    Vec::from_iter(lines.iter().map(|line| format!("{line:.6}"))).join(",")
}

/// It is meshed as the peer's manual advises: a third of the cell at each rim lies within the metal.
fn model(cell: f64) -> String {
    let across = |half: f64, feed: f64| {
        let (inner, outer) = (half - cell / 3.0, half + 2.0 * cell / 3.0);
        lines(&[-outer, -inner, feed, inner, outer], cell, 2.0 * half + AIR)
    };
    let layer = 1.57 / (3.0 / cell).round().max(2.0);
    let steps = (RECORD * (2.0 / (cell * cell) + 1.0 / (layer * layer)).sqrt()) as u32;
    let (xs, ys, zs) = (across(20.0, 5.5), across(15.0, 0.0), lines(&[-1.57, 0.0], layer, AIR));
    let block = |priority: u32, [x, y, z]: [f64; 3], [u, v, w]: [f64; 3]| {
        format!(
            r#"<Box Priority="{priority}"><P1 X="{x}" Y="{y}" Z="{z}"/><P2 X="{u}" Y="{v}" Z="{w}"/></Box>"#
        )
    };
    let (board, back) = (
        block(0, [-40.0, -30.0, -1.57], [40.0, 30.0, 0.0]),
        block(10, [-40.0, -30.0, -1.57], [40.0, 30.0, -1.57]),
    );
    let (patch, probe) = (
        block(10, [-20.0, -15.0, 0.0], [20.0, 15.0, 0.0]),
        block(5, [5.5, 0.0, -1.57], [5.5, 0.0, 0.0]),
    );
    let ring = block(0, [5.5, 0.0, -layer / 2.0], [5.5, 0.0, -layer / 2.0]);
    format!(
        r#"<openEMS>
<FDTD NumberOfTimesteps="{steps}" endCriteria="1e-4" f_max="4e9">
  <Excitation Type="0" f0="2.5e9" fc="1.5e9"/><BoundaryCond xmin="MUR" xmax="MUR" ymin="MUR" ymax="MUR" zmin="MUR" zmax="MUR"/>
</FDTD>
<ContinuousStructure CoordSystem="0">
  <RectilinearGrid DeltaUnit="1e-3"><XLines>{xs}</XLines><YLines>{ys}</YLines><ZLines>{zs}</ZLines></RectilinearGrid>
  <Properties>
    <Material Name="board"><Primitives>{board}</Primitives><Property Epsilon="2.33"/></Material>
    <Metal Name="metal"><Primitives>{back}{patch}</Primitives></Metal>
    <LumpedElement Name="load" Direction="2" Caps="1" R="50"><Primitives>{probe}</Primitives></LumpedElement>
    <Excitation Name="source" Type="0" Excite="0,0,-1"><Primitives>{probe}</Primitives></Excitation>
    <ProbeBox Name="voltage" Type="0" Weight="-1"><Primitives>{probe}</Primitives></ProbeBox>
    <ProbeBox Name="current" Type="1" Weight="1" NormDir="2"><Primitives>{ring}</Primitives></ProbeBox>
  </Properties>
</ContinuousStructure>
</openEMS>"#
    )
}
