// The script of the stored runs of a periodic scene in this folder.
periodic([1*cm, 1*cm]);
add(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec);
frequencies(40*GHz);
let r = run(#{ steps: 300 });
print(r.reflection().column("reflection_db")[0]);
print(r.orders().column("share")[2]);
