// The script of the stored runs of an antenna in this folder.
add(wire([[0, 0, -7*cm], [0, 0, 7*cm]], 1*mm), pec);
port("feed", [0, 0, -1*mm], [0, 0, 1*mm]);
frequencies(1*GHz);
far_field(#{ theta: 90 });
let r = transmit(#{ steps: 300 });
print(r.impedance().column("resistance_ohm")[0]);
print(r.gain().column("gain_dbi")[0]);
