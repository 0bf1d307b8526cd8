// The echo of a dipole depends on its load: matched, it is a quarter of that when shorted.

let curves = #{};
for load in [["shorted", #{ r: 0 }], ["matched", #{ r: 73 }], ["open", #{ r: 1e9 }]] {
    reset();
    add(wire([[0, 0, -75.5*mm], [0, 0, 75.5*mm]], 0.23*mm), pec);
    lumped([0, 0, -2*mm], [0, 0, 2*mm], load[1]);
    plane_wave(#{ theta: 90 });
    frequencies(500*MHz, 2.2*GHz);
    curves[load[0]] = run().rcs();
}
plot("loaded_antenna.png", curves, #{ title: "A dipole 151 mm long" });
