// The backscatter of the metal NASA almond, seen tip-on.

import "targets" as targets;

add(targets::almond(9.936*inch), pec);
plane_wave(#{ theta: 90, phi: 0 });
frequencies(1*GHz, 4*GHz);
plot_scene("almond_scene.png");

let rcs = run().rcs();
rcs.save("almond.csv");
rcs.plot("almond.png");
