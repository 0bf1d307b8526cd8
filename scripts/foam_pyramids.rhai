// The wall of an anechoic chamber: pyramids of loaded foam on metal, and their reflectivity against angle.
import "absorbers" as absorbers;
import "materials" as materials;

periodic([5*cm, 5*cm]);
ground(pec);
add(absorbers::pyramid(5*cm, 15*cm, 3*cm), materials::foam_60db);
frequencies(2*GHz);

let r = monostatic(#{ theta: linspace(0, 70, 8), polarization: ["theta", "phi"] });
r.reflection().plot("foam_pyramids.png", #{ y: "reflection_db" });
