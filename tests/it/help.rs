//! `help`, the manual's examples, the example scripts and the library.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Folder, eval};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn page(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/docs/{name}")).unwrap()
}

fn examples(page: &str) -> impl Iterator<Item = &str> {
    page.split("```rhai\n").skip(1).map(|rest| rest.split("```").next().unwrap())
}

/// Every script beneath a folder, which must have some.
fn scripts(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { scripts(&path) } else { vec![path] });
    let scripts =
        Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == "rhai")));
    assert!(!scripts.is_empty(), "{folder:?}");
    scripts
}

#[test]
fn the_reference_is_up_to_date() {
    assert!(
        Folder::new().run(&["--reference"]).stdout == page("reference.md"),
        "it is stale; run `fdtd-script --reference > docs/reference.md` with this build"
    );
}

#[test]
fn every_example_of_the_reference_runs() {
    let folder = Folder::new();
    let reference = folder.run(&["--reference"]).stdout;
    assert!(examples(&reference).count() > 100);
    for example in examples(&reference) {
        let outcome = folder.run(&["-e", example]);
        assert_eq!(outcome.status, 0, "{example}\n{}", outcome.stderr);
    }
}

#[test]
fn every_example_of_the_tutorial_runs() {
    let corners = ["0 0 0", "60 0 0", "0 60 0", "0 0 60"];
    let facets = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|facet| {
        let vertices = facet.map(|n| format!("vertex {}\n", corners[n])).concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    });
    let folder = Folder::new().with("part.stl", &format!("solid\n{}endsolid\n", facets.concat()));
    for example in examples(&page("tutorial.md")) {
        // Coarse cells keep it quick.
        let coarse = example.replace("frequencies(", "grid(#{ cell: 5*mm }); frequencies(");
        folder.run(&["-e", &coarse]).printed();
    }
    for plot in ["cylinder.png", "thickness.png", "part.png"] {
        assert!(folder.path(plot).exists(), "{plot}");
    }
}

#[test]
fn help_knows_every_kind_of_name() {
    let folder = Folder::new().with("parts.rhai", "/// A fin.\nfn fin(height) {}");
    for (name, expected) in [
        ("sphere", "sphere(center, radius)"),
        ("rcs", "result.rcs()"),
        ("sqrt", "square root"),
        ("shapes", "shape.translate(offset)"),
        ("targets::almond", "NASA almond"),
        ("foam_60db", "loaded to 60 dB"),
        ("arrays", "arrays::ring"),
        ("inch", "0.0254"),
        ("language", "concat"),
        ("push", "push(array, item)"),
        ("mine", "mine(a, b)\n    My own."),
        ("fin", "A fin."),
    ] {
        let code =
            format!("import \"parts\" as p;\n/// My own.\nfn mine(a, b) {{}}\nhelp({name:?})");
        assert!(folder.run(&["-e", &code]).printed().contains(expected), "{name}");
    }
    assert!(eval("help()").printed().contains("plane_wave"));
    assert!(eval(r#"help("cylindre")"#).error().contains("did you mean `cylinder`?"));
}

#[test]
fn every_script_is_an_example_and_passes_its_check() {
    let folder = Path::new(ROOT).join("scripts");
    let list = Folder::new().run(&["--example"]).stdout;
    for script in scripts(&folder) {
        let name = script.strip_prefix(&folder).unwrap().with_extension("");
        let name = name.to_str().unwrap();
        assert!(list.contains(name), "add \"{name}\" to src/cli/examples.rs");
        let text = Folder::new().run(&["--example", name]).stdout;
        assert_eq!(text, fs::read_to_string(&script).unwrap());
        Folder::new().with("copy.rhai", &text).run(&["--check", "copy.rhai"]).printed();
    }
    assert_eq!(Folder::new().run(&["--example", "nope"]).status, 2);
}

#[test]
fn the_quick_examples_run_in_an_empty_folder() {
    for (name, made) in [("sample_plate", "sample_plate.png"), ("permeability", "figure_10.png")] {
        let folder = Folder::new();
        folder.run(&["-e", &folder.run(&["--example", name]).stdout]).printed();
        assert!(folder.path(made).exists(), "{name}");
    }
}

#[test]
fn every_module_of_the_library_loads_alone_and_has_help() {
    for module in scripts(&Path::new(ROOT).join("stdlib")) {
        let name = module.file_stem().unwrap().to_str().unwrap();
        let outcome = eval(&format!("import {name:?} as m; help({name:?})"));
        assert!(outcome.printed().contains(&format!("{name}::")), "{name}");
    }
}

#[test]
fn editors_and_shells_get_their_files() {
    let definitions = Folder::new().run(&["--definitions"]);
    assert!(definitions.printed().contains("fn sphere(center: ?, radius: ?) -> ?;"));
    assert!(Folder::new().run(&["--completions", "bash"]).printed().contains("--threads"));
}
