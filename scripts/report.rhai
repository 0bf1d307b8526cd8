// A coated cylinder, written up as one HTML page.

let core = cylinder([0, 0, -4*cm], [0, 0, 4*cm], 2*cm);
add(core, pec);
add(core.coating(1*cm), material(#{ eps: 3, tan_delta: 0.3, frequency: 2*GHz, name: "coating" }));
plane_wave(#{ theta: 60 });
frequencies(1*GHz, 3*GHz, 101);
grid(#{ cell: 2.5*mm });
probe("above", "ex", [0, 0, 6*cm]);
field_map("cut", "e", #{ y: 0, frequency: 3*GHz });
field_map("current", "j", #{ frequency: 3*GHz });

run(#{ cross_sections: true, estimate_error: true }).report("report.html", #{ title: "Coated cylinder" });
