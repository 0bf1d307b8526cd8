// The script of the runs of formats 1, 2 and 3 in this folder, which every later release must still open.
grid(#{ cell: 1*cm, nodes: [16, 16, 16], surfaces: "staircase" });
dcube(7, 7, 7, 3, 3, 3, pec);
frequencies(1*GHz, 2*GHz, 3);
plane_wave(#{ waveform: "gaussian", beta: 32 });
probe("front", "ex", [0, 0, 3*cm]);
field_map("line", "e", #{ x: 0, y: 0, frequency: 1*GHz });
let r = run(#{ steps: 300 });
for level in r.rcs().column("rcs_dbsm") { print(level); }
print(r.spectrum("front").column("magnitude")[0]);
