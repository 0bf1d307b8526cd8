// A probe-fed patch for 2.4 GHz: its match, its Smith chart and its pattern.

add(box([-40, -30, -1.57]*mm, [40, 30, 0]*mm), material(#{ eps: 2.33 }));
add(plate([-40, -30, -1.57]*mm, [40, 30, -1.57]*mm), pec);
add(plate([-20, -15, 0]*mm, [20, 15, 0]*mm), pec);
port("feed", [5.5, 0, -1.57]*mm, [5.5, 0, 0]*mm);
frequencies(2*GHz, 3*GHz, 101);
let result = transmit();
result.s_parameters().save("patch.s1p");
result.s_parameters().plot("patch_s11.png");
result.impedance().plot("patch_smith.png", #{ kind: "smith" });
result.gain().plot("patch_pattern.png", #{ kind: "pattern" });
