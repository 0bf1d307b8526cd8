// A van on soil, all the way round, beside the same van in free space.
// The ground and each upright side form a corner reflector, which sends the wave straight back.

let body = box([-2.2, -0.9, 0.4], [1.2, 0.9, 2]) + box([1.2, -0.9, 0.4], [2.2, 0.9, 1.2]);
for x in [-1.4, 1.4] {
    for y in [-0.9, 0.6] { body += cylinder([x, y, 0.35], [x, y + 0.3, 0.35], 0.35); }
}
add(body, pec);
frequencies(100*MHz);

let cut = #{ theta: 60, phi: linspace(0, 180, 91), polarization: "phi" };
let alone = monostatic(cut).rcs();
ground(material(#{ name: "soil", eps: 15, sigma: 0.01 }));
let on_soil = monostatic(cut).rcs();

plot_scene("vehicle.png");
plot("vehicle_on_soil.png", #{ "on soil": on_soil, "in free space": alone });
