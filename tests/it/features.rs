//! The cell and the warnings follow from the final shape, however it was built.

use crate::Folder;

/// The plan and the warnings for some bodies at 1 GHz.
fn plan(folder: &Folder, scene: &str) -> String {
    let outcome = folder.run(&["--check", "-e", &format!("frequencies(1*GHz); {scene};")]);
    outcome.printed();
    outcome.stderr
}

fn cell_line(folder: &Folder, shape: &str) -> String {
    let plan = plan(folder, &format!("add({shape}, pec)"));
    let line = plan.lines().find(|line| line.starts_with("cell size")).unwrap();
    let finest = line.split(" mm").next().unwrap();
    format!("{finest} mm,{}", line.split(" at [").next().unwrap().rsplit(',').next().unwrap())
}

/// Boxes as one OBJ file.
fn boxes(corners: &[[[f64; 3]; 2]]) -> String {
    let of_box = |corners: &[[f64; 3]; 2]| {
        let vertex = |n: usize| {
            format!("v {} {} {}\n", corners[n & 1][0], corners[n >> 1 & 1][1], corners[n >> 2][2])
        };
        (0..8).map(vertex).collect::<String>()
            + "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n"
    };
    corners.iter().map(of_box).collect()
}

#[test]
fn the_same_shape_gets_the_same_cell() {
    let folder = Folder::new().with(
        "a.obj",
        &boxes(&[[[0.0; 3], [300.0, 300.0, 100.0]], [[100.0, 100.0, 90.0], [112.0, 112.0, 200.0]]]),
    );
    let sheet = "plate([-30, -30, 0]*mm, [30, 30, 0]*mm)";
    let block = "box([0, 0, 0], [0.3, 0.3, 0.1])";
    for (builds, reason) in [
        (["30", "1", "0.01"].map(|h| format!("{sheet} - box([-22, -0.25, -{h}]*mm, [22, 0.25, {h}]*mm)")), ""),
        (
            [
                block.into(),
                format!("{block} + sphere([0.1, 0.1, 0.05], 3*mm) + wire([[0.1, 0.2, 0.02], [0.1, 0.2, 0.03]], 1*mm)"),
                "linspace(0, 0.29, 30).map(|x| box([x, 0, 0], [x + 0.01, 0.3, 0.1])).reduce(|all, one| if all == () { one } else { all + one })".into(),
            ],
            "",
        ),
        (
            [
                format!("{block} + box([100, 100, 0]*mm, [112, 112, 200]*mm)"),
                r#"mesh("a.obj", #{ unit: mm })"#.into(),
                format!("{block} + (box([100, 100, 0]*mm, [112, 300, 200]*mm) - box([0, 0.112, 0.05], [1, 1, 1]))"),
            ],
            "a part 12 mm wide",
        ),
    ] {
        let lines = builds.map(|shape| cell_line(&folder, &shape));
        assert!(lines.iter().all(|line| *line == lines[0] && line.ends_with(reason)), "{lines:?}");
    }
}

#[test]
fn tips_corners_and_thin_shells_are_no_features() {
    for shape in [
        "cone([0, 0, 0], [0.2, 0.5, 1.2], 0.3, 0)",
        "sphere([0, 0, 0], 0.3) - sphere([0, 0, 0], 0.2999)",
        "polygon([[0, 0, 0], [1.5, 0, 0.3], [0, 0.6, 0.3]])",
    ] {
        assert_eq!(
            cell_line(&Folder::new(), shape),
            "cell size   14.99 mm, chosen for the waves in vacuum",
            "{shape}"
        );
    }
}

#[test]
fn what_the_grid_cannot_hold_is_named_with_its_place() {
    let folder = Folder::new()
        .with("a.obj", &boxes(&[[[0.0; 3], [90.0; 3]], [[40.0, 40.0, 80.0], [43.0, 43.0, 150.0]]]));
    let sheet = "plate([-0.1, -0.1, 0], [0.1, 0.1, 0])";
    let slotted = format!("({sheet} - box([-70, -1, -9]*mm, [70, 1, 9]*mm))");
    for (shape, warning) in [
        (r#"mesh("a.obj", #{ unit: mm })"#.into(), "a part 3 mm wide at [41.5 mm, 41.5 mm, "),
        (
            format!("{sheet} - sphere([0.03, 0.02, 0], 2*mm)"),
            "an opening 4 mm across at [30 mm, 20 mm, 0 m]",
        ),
        (format!("{slotted}.rotate([1, 2, 3], 40)"), "the slot 2 mm wide at ["),
        (format!("{slotted}.rotate([0, 0, 1], 40)"), ""),
    ] {
        let plan = plan(&folder, &format!("add({shape}, pec); grid(#{{ cell: 1*cm, nodes: 45 }})"));
        assert!(plan.contains(warning) && plan.contains("warning") != warning.is_empty(), "{plan}");
    }
}
