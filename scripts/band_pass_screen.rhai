// A radome wall that passes 11 GHz: square slots in metal, on a thin board.
// It is lit head-on and from 45°, with E across the plane of incidence.
import "screens" as screens;

periodic([8*mm, 8*mm]);
add(box([-4, -4, -0.8]*mm, [4, 4, 0]*mm), material(#{ name: "laminate", eps: 3.4 }));
add(screens::slot(screens::square_loop(6.8*mm, 1*mm), 8*mm), pec);
frequencies(6*GHz, 14*GHz);

let table = monostatic(#{ theta: [0, 45], polarization: "phi" }).reflection();
table.save("band_pass_screen.csv");
table.plot("band_pass_screen.png", #{ y: "transmission_db" });
