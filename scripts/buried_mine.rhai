// A plastic disc under 5 cm of soil, as a radar that looks down at it sees it.
// The echo is only what the disc adds to that of the flat ground.
import "materials" as materials;

ground(materials::dry_soil, #{ layers: [[material(#{ name: "topsoil", eps: 6, sigma: 0.02 }), 3*cm]] });
add(cylinder([0, 0, -10*cm], [0, 0, -5*cm], 6*cm), material(#{ name: "plastic", eps: 2.3 }));
add(cylinder([0, 0, -7*cm], [0, 0, -5*cm], 2*cm), pec);
frequencies(1*GHz, 2*GHz, 21);
plane_wave(#{ theta: 30 });
field_map("cut", "e", #{ y: 0, frequency: 1.5*GHz });

let r = run();
r.rcs().plot("buried_mine.png");
r.field_map("cut").plot("buried_mine_field.png");
