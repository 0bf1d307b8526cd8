//! Mesh files, shapes made in scripts, and the library of targets.

use std::fs;

use super::{Folder, assert_at_most, eval, numbers};

const TETRAHEDRON: &str = "v 0 0 0\nv 90 0 0\nv 0 90 0\nv 0 0 90\nf 1 3 2\nf 1 2 4\nf 2 3 4\n";
const LAST_FACE: &str = "f 3 1 4\n";

#[test]
fn a_module_finds_meshes_and_modules_beside_itself() {
    let folder = Folder::new()
        .with(
            "job/main.rhai",
            r#"import "lib/parts" as p; print(p::tip().contains([mm, mm, mm]));"#,
        )
        .with("job/lib/units.rhai", "export const cad = mm;")
        .with(
            "job/lib/parts.rhai",
            r#"import "units" as units; fn tip() { mesh("cad/tip.OBJ", #{ unit: units::cad }) }"#,
        )
        .with("job/lib/cad/tip.OBJ", &[TETRAHEDRON, LAST_FACE].concat());
    let outcome = folder.run(&["job/main.rhai"]);
    assert_eq!((outcome.printed(), &*outcome.stderr), ("true", ""));
}

#[test]
fn an_open_or_suspiciously_large_mesh_is_reported() {
    let outcome = Folder::new().with("a.obj", TETRAHEDRON).run(&["-e", r#"mesh("a.obj");"#]);
    assert!(outcome.stderr.contains("warning: `a.obj` is not closed"), "{outcome:?}");
    assert!(outcome.stderr.contains("90 m across") && outcome.stderr.contains("unit: mm"));
}

#[test]
fn a_bad_mesh_file_is_named_with_its_fault() {
    let cases = [
        ("a.stl", "", "the file is empty"),
        ("a.stl", "solid a\nendsolid a\n", "the file holds no faces"),
        ("a.stl", "solid\nfacet\nvertex 0 nan 0\n", "line 3: `nan` is not a finite number"),
        ("a.stl", "solid\nfacet\nvertex 0 1 0\n", "line 3: the file ends before `endsolid`"),
        ("a.obj", "v 0 0 0\nf 1 2 3\n", "line 2: `2` is not one of the 1 vertices"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "none of its triangles has any area"),
        ("a.3ds", "MM", "a mesh file's name must end in .stl, .obj,"),
    ];
    for (name, text, fault) in cases {
        let outcome = Folder::new().with(name, text).run(&["-e", &format!("mesh({name:?})")]);
        assert!(outcome.error().contains(&format!("`{name}`: {fault}")), "{outcome:?}");
    }
}

#[test]
fn a_shape_that_makes_no_sense_is_refused() {
    let cases = [
        ("polygon([[0,0,0], [1,0,0], [1,1,0.1], [0,1,0]])", "do not lie in one plane"),
        ("polygon([[0,0,0], [3,2,0], [3,0,0], [0,1,0]])", "crosses itself"),
        ("polygon([])", "at least three points"),
        ("extrude([[0,0,0], [1,0,0], [0,1,0]], [1,1,0])", "out of the outline's plane"),
        (r#"revolve("z", [[0,0], [1,-1], [2,0]])"#, "must not be negative"),
        (r#"revolve("z", [])"#, "at least three points"),
        ("loft([[[0,0,0], [1,0,0], [0,1,0]], [[0,0,1], [1,0,1]]])", "section 2"),
        ("loft([[[0,0,0], [1,0,0], [0,1,0]], [[0,0,1], [0,1,1], [1,0,1]]])", "opposite ways"),
        ("loft([[[0,0,0], [1,0,0], [0,1,0]], [[2,2,0]]])", "no volume"),
        ("wire([[0,0,0], [0,0,0]], 1)", "two different points"),
        ("implicit([0,0,0], [1,1,1], |x, y, z| 1, #{ samples: 4 })", "no sampled point"),
        ("implicit([0,0,0], [1,1,1], |x, y, z| sqrt(x - 1))", "fails at [0 m, 0 m, 0 m]"),
        ("frequencies(GHz); mie([1, 2], [pec])", "a radius and a material"),
    ];
    for (code, fault) in cases {
        let outcome = eval(code);
        assert!(outcome.error().contains(fault), "{code}: {}", outcome.stderr);
    }
}

#[test]
fn every_example_in_the_library_runs() {
    for module in ["absorbers", "antennas", "arrays", "screens", "targets"] {
        let text = fs::read_to_string(format!("stdlib/{module}.rhai")).unwrap();
        let examples: Vec<_> = text.lines().filter_map(|l| l.strip_prefix("///     ")).collect();
        assert!(!examples.is_empty(), "{module}");
        assert_eq!(examples.len(), text.lines().filter(|line| line.starts_with("fn ")).count());
        eval(&format!("import {module:?} as {module};\n{};", examples.join(";\n"))).printed();
    }
}

#[test]
fn the_benchmark_targets_follow_their_published_formulas() {
    let errors: [f64; 3] = numbers(
        r#"
        import "targets" as targets;
        // The greatest error in the distance from the x axis to the surface, along [0, y, z].
        fn error(shape, places, y, z, radius) {
            let worst = 0.0;
            for x in places {
                let r = 0.0;
                for n in -2..24 {
                    let next = r + 0.5**n;
                    if shape.contains([x, next*y, next*z]) { r = next; }
                }
                worst = max(worst, abs(r - radius.call(x)));
            }
            worst
        }
        let almond = |t| if t < 0 { 0.193333*sqrt(1 - (t/0.416667)**2) }
            else { 4.83345*(sqrt(1 - (t/2.08335)**2) - 0.96) };
        print(error(targets::almond(1), linspace(-0.4, 0.58, 30), cos(1), sin(1)/3, almond));
        let a = to_radians(22.62);
        let ogive = |x| (sqrt(1 - (x/5*sin(a))**2) - cos(a))/(1 - cos(a));
        print(error(targets::ogive(10, 1), linspace(-4.9, 4.9, 30), 0.6, 0.8, ogive)/10);
        let cone = |x| if x < 0 { sqrt(2.947**2 - (x + 0.359)**2) } else { (23.821 - x)*tan(to_radians(7)) };
        print(error(targets::cone_sphere(2.947, 7), linspace(-3, 23, 30), 0, 1, cone)/27);
        "#,
    );
    errors.into_iter().for_each(|error| assert_at_most!(error, 1e-4));
}

#[test]
fn arrays_put_copies_where_they_say() {
    let outcome = eval(
        r#"
        import "arrays" as arrays;
        let block = arrays::lattice(sphere([0, 0, 0], 0.5), [50, 50, 40], [2, 3, 4]);
        let ring = arrays::ring(sphere([5, 0, 0], 1), 4, "z");
        print([block.contains([98, 147, 156]), block.contains([100, 0, 0]), block.contains([1, 0, 0])]);
        print([ring.contains([0, -5, 0]), ring.contains([3.5, 3.5, 0])]);
        "#,
    );
    assert_eq!(outcome.printed(), "[true, false, false]\n[true, false]");
}

#[test]
fn a_layer_of_vacuum_does_not_change_the_mie_series() {
    let [hidden, coated] = numbers(
        "frequencies(1*GHz, 3*GHz, 9);
         print(db_error(mie([5*cm, 7*cm], [pec, vacuum]), mie(5*cm, pec)));
         print(db_error(mie([5*cm, 7*cm], [pec, material(#{ eps: 4 })]), mie(5*cm, pec)));",
    );
    assert_at_most!(hidden, 1e-6);
    assert_at_most!(1.0, coated);
}
