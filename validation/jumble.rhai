/// Builds a jumble of slivers, tips, sheets, wires and tangent bodies from `seed`, and runs it for
/// `steps`. Gives the strongest field in the second and in the last tenth of the run.
///
/// "bare" metal takes the default time step and has no loss to hide a slow growth. "embedded" metal
/// lies in a dispersive sphere, which is faster than vacuum and so shortens the step. "mirrored" metal
/// is bare and has two mirror planes, and a quarter of it is stepped on graded cells.
fn strongest_fields(seed, steps, kind) {
    reset();
    let state = [seed * 7919 + 13];
    let next = || { state[0] = state[0] * 48271 % 2147483647; state[0] / 2147483647.0 };
    // Half of all coordinates fall exactly on planes of the grid.
    let length = |most| if next.call() < 0.5 { ceil(next.call() * most / cm) * cm } else { next.call() * most + 0.1*mm };
    let place = || [0, 1, 2].map(|axis| length.call(4*cm) - 2*cm);

    let metal = sphere([0, 0, 0], 2*cm) + sphere([3*cm, 0, 0], 1*cm);
    for n in 0..14 {
        let size = [0, 1, 2].map(|axis| length.call(3*cm));
        let part = switch n % 7 {
            0 => box([0, 0, 0], size),
            1 => cone([0, 0, 0], size, length.call(1*cm), 0),
            2 => plate([0, 0, 0], [size[0], size[1], 0]),
            3 => box([0, 0, 0], [size[0], size[1], size[2] / 50]),
            4 => wire([[0, 0, 0], size], size[0] / 20),
            5 => disk([0, 0, 0], size, size[0]),
            _ => sphere([0, 0, 0], size[0] / 2),
        };
        if next.call() < 0.6 { part = part.rotate(size, 360 * next.call()); }
        part = part.translate(place.call());
        metal = if next.call() < 0.3 { metal - part } else { metal + part };
    }
    let around = sphere(place.call(), 3*cm);
    if kind == "embedded" { add(around, material(#{ eps: debye(0.8, 5, 0.1*ns), mu: 2 })); }
    if kind == "mirrored" {
        metal += metal.mirror("x");
        metal += metal.mirror("y");
    }
    add(metal, pec);
    grid(#{ cell: if seed % 2 == 0 { 1*cm } else { [1*cm, 8*mm, 13*mm] }, nodes: [25, 29, 21] });
    frequencies(3*GHz * 10 / 13);
    plane_wave(#{ theta: 180 * next.call(), phi: 360 * next.call() });
    if kind == "mirrored" {
        grid(#{ cell: 1*cm, align: false });
        refine(box([-1, -2, 0]*cm, [1, 2, 1]*cm), [4, 6, 5]*mm);
        plane_wave(#{ phi: 90 * (seed % 2) });
    }
    probe("near", "ez", [3*cm, 4*cm, 2*cm]);

    let values = run(#{ steps: steps }).probe("near").column("value");
    let size = steps / 10;
    [values.extract(size, size), values.extract(9 * size, size)].map(|part| part.map(|x| abs(x)).max())
}
