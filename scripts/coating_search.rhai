// The thickness of an absorber that best hides a metal sphere across a band.
// The exact series does the search, and a run checks the winner.

let radius = 3*cm;
let absorber = material(#{ name: "absorber", eps: 6, sigma: 0.3, mu: debye(1, 3, 50*ps) });
frequencies(3*GHz, 5*GHz, 41);

let exact = |thickness| mie([radius, radius + thickness], [pec, absorber]);
let designs = linspace(1*mm, 10*mm, 37).map(|thickness| {
    let levels = exact.call(thickness).column("rcs_dbsm");
    #{ thickness_m: thickness, worst_dbsm: max(levels), median_dbsm: median(levels) }
});
table(designs).plot("coating_search.png", #{ x: "thickness_m", y: ["worst_dbsm", "median_dbsm"], y_label: "RCS (dBsm)" });

designs.sort(|a, b| a.worst_dbsm - b.worst_dbsm);
let best = designs[0];
print(`${fixed(best.thickness_m / mm, 2)} mm keeps it below ${fixed(best.worst_dbsm, 1)} dBsm`);

let ball = sphere([0, 0, 0], radius);
add(ball, pec);
add(ball.coating(best.thickness_m), absorber);
plot("coating_best.png", #{ bare: mie(radius, pec), FDTD: run().rcs(), Mie: exact.call(best.thickness_m) });
