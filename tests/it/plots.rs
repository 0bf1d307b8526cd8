//! The kind of plot that each table gets, and what it says.

use crate::{Folder, eval};

const FAR_FIELD: &str = include_str!("data/far_field.csv");

#[test]
fn a_plot_shows_the_chosen_columns() {
    let folder = Folder::new().with("far.csv", FAR_FIELD);
    let code = r#"let t = load_table("far.csv");
        t.plot("all.svg");
        t.plot("one.svg", #{ y: "e_incident_v_per_m", title: "Pulse" });"#;
    folder.run(&["-e", code]).printed();
    let (all, one) = (folder.read("all.svg"), folder.read("one.svg"));
    assert!(all.contains("Time (ps)") && all.contains("r·Eφ") && !all.contains("incident"));
    assert!(one.contains("Pulse") && one.contains("E incident") && !one.contains("r·E"));
    let beside = eval(r#"vacuum.eps_mu([1, 2]).plot("a.png", #{ x_range: [3, 4] })"#);
    assert!(beside.error().contains("no value of `frequency_hz`"));
    let misspelt = eval(r#"vacuum.eps_mu(GHz).plot("a.png", #{ y: "mu_rael" })"#);
    assert!(misspelt.error().contains("did you mean `mu_real`?"));
}

/// `sweep(thetas, phis)` is a table like that of a monostatic sweep in two polarizations.
const SWEEP: &str = r#"fn sweep(thetas, phis) {
    frequencies(GHz);
    far_field(#{ theta: thetas, phi: phis });
    let t = mie(0.2, pec).with_column("theta_inc_deg", |row| row.theta_deg)
        .with_column("phi_inc_deg", |row| row.phi_deg);
    t.append(t.with_column("polarization", "phi"))
}"#;

fn svg(code: &str) -> String {
    let folder = Folder::new();
    folder.run(&["-e", &format!("{SWEEP}{code}")]).printed();
    folder.read("a.svg")
}

#[test]
fn a_grid_of_angles_is_a_heat_map_for_each_polarization() {
    let code = r#"let t = sweep(linspace(0, 180, 10), linspace(0, 90, 10));"#;
    let map = svg(&format!(r#"{code} t.plot("a.svg")"#));
    assert_eq!(map.matches("<image").count(), 3, "two panels and a colour bar");
    assert!(map.contains("polarization = phi") && !map.contains("incident"));
    assert!(!svg(&format!(r#"{code} t.plot("a.svg", #{{ kind: "line" }})"#)).contains("<image"));
    let holed = format!("{code} t = t.filter(|row| row.theta_deg + row.phi_deg > 0);");
    assert!(!svg(&format!(r#"{holed} t.plot("a.svg")"#)).contains("<image"));
    let forced = eval(&format!(r#"{SWEEP}{holed} t.plot("a.svg", #{{ kind: "heatmap" }})"#));
    assert!(forced.error().contains("one row for each pair"));
}

#[test]
fn only_a_full_circle_is_polar_unasked() {
    assert!(svg(r#"sweep(90, linspace(0, 355, 72)).plot("a.svg")"#).contains("330°"));
    assert!(!svg(r#"sweep(90, linspace(0, 180, 72)).plot("a.svg")"#).contains("330°"));
}

#[test]
fn an_error_estimate_is_a_band_around_each_curve() {
    let code = r#"sweep(90, linspace(0, 90, 30)).with_column("error_db", 1).plot("a.svg")"#;
    assert_eq!(svg(code).matches("fill-opacity").count(), 2);
}

#[test]
fn a_swept_parameter_tells_curves_apart() {
    let tables = r#"frequencies(GHz, 2*GHz, 30);
        let both = [0.1, 0.2].map(|r| mie(r, pec).with_column("radius_m", r));"#;
    let appended = svg(&format!(r#"{tables} both[0].append(both[1]).plot("a.svg")"#));
    assert!(appended.contains("radius = 200 mm"));
    assert!(svg(&format!(r#"{tables} plot("a.svg", both)"#)).contains("table 2"));
}

#[test]
fn a_caption_says_each_thing_once_and_tells_the_kind_of_cut() {
    let cut = svg(
        r#"sweep(90, linspace(0, 90, 30)).plot("a.svg", #{ title: "Monostatic cut at 1 GHz" })"#,
    );
    assert!(cut.contains(">Monostatic cut at 1 GHz, θ = 90°<"), "{cut}");
    let pattern = svg(
        r#"frequencies(GHz); far_field(#{ theta: [0, 9] }); mie(0.2, pec).plot("a.svg", #{ x_label: "Angle", size: [400, 300] })"#,
    );
    assert!(
        pattern.contains(">bistatic, ")
            && pattern.contains(">Angle<")
            && pattern.contains(r#"width="400" height="300""#)
    );
}

#[test]
fn equal_curves_differ_in_their_dashes_and_a_fit_has_the_colour_of_its_table() {
    let strokes = |text: &str, color: &str| {
        let curves: Vec<_> = text
            .lines()
            .filter(|line| line.contains(&format!("stroke=\"{color}\" stroke-width=\"2\"")))
            .collect();
        (curves.len(), curves.iter().filter(|line| line.contains("dasharray")).count())
    };
    // Each is drawn once more in the legend.
    let equal = svg(r#"sweep(90, linspace(0, 90, 30)).plot("a.svg")"#);
    assert_eq!([strokes(&equal, "#0072b2"), strokes(&equal, "#d55e00")], [(2, 0), (2, 2)]);
    let fit = svg(
        r#"let t = material(#{ eps: debye(2, 5, ns) }).eps_mu([1, 2, 3]*1e8); plot("a.svg", #{ fit: t, measured: t }, #{ y: ["eps_real", "eps_imag"] })"#,
    );
    assert_eq!([strokes(&fit, "#0072b2"), strokes(&fit, "#d55e00")], [(4, 2); 2]);
}

/// The colour at each of these shares of a picture's width and height.
fn colors_at<const N: usize>(code: &str, places: [[f64; 2]; N]) -> [[u8; 3]; N] {
    let folder = Folder::new();
    folder.run(&["-e", code]).printed();
    let mut reader =
        png::Decoder::new(std::fs::File::open(folder.path("a.png")).unwrap()).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size()];
    let png::OutputInfo { width, height, .. } = reader.next_frame(&mut bytes).unwrap();
    places.map(|[x, y]| {
        bytes.as_chunks().0
            [(y * f64::from(height)) as usize * width as usize + (x * f64::from(width)) as usize]
    })
}

#[test]
fn a_board_on_the_grid_is_one_layer() {
    let folder = Folder::new();
    let code = r#"add(box([0, 0, 0], [60, 60, 1.6]*mm), material(#{ eps: 4.4 })); add(plate([10, 10, 1.6]*mm, [50, 50, 1.6]*mm), pec);
        frequencies(5*GHz); plot_grid("a.svg");"#;
    folder.run(&["-e", code]).printed();
    let text = folder.read("a.svg");
    let strips = text
        .lines()
        .find(|line| line.contains("fill=\"#56b4e9\""))
        .unwrap()
        .split(['M', '"'])
        .filter(|strip| strip.contains('L'));
    let ends: std::collections::BTreeSet<&str> = strips
        .flat_map(|strip| strip.split('L').map(|corner| corner.split(' ').next().unwrap()))
        .collect();
    assert_eq!(ends.len(), 2, "every strip runs from one end of the board to the other: {ends:?}");
    assert!(!text.contains("stroke=\"#56b4e9\""));
}

#[test]
fn a_scene_shows_its_materials_and_what_is_cut_from_them() {
    let middle = |body: &str| {
        colors_at(
            &format!(r#"add({body}); plot_scene("a.png", #{{ theta: 0, phi: 0 }})"#),
            [[0.56, 0.46]],
        )[0]
    };
    let [red, green, blue] = middle("sphere([0, 0, 0], 1), material(#{ eps: 2 })");
    assert!(red < green && green < blue);
    let [red, _, blue] = middle("sphere([0, 0, 0], 1), pec");
    assert!(red < 200 && blue - red < 20);
    assert_eq!(
        middle("sphere([0, 0, 0], 1) - cylinder([0, 0, -2], [0, 0, 2], 0.8), pec"),
        [255; 3]
    );
    assert!(eval(r#"plot_scene("a.png")"#).error().contains("nothing to show"));
}

#[test]
fn every_picture_can_be_a_pdf_and_a_scene_a_page_that_needs_no_other_file() {
    let code = r#"add(cone([0, 0, 0], [0, 0, 4*cm], 2*cm, 0).coating(1*cm), material(#{ eps: 2, name: "</script>" })); frequencies(GHz, 2*GHz, 3);
        field_map("m", "e", #{ y: 0, frequency: GHz }); let r = run();
        r.rcs().plot("a.pdf"); r.field_map("m").plot("b.pdf"); plot_grid("c.pdf"); plot_scene("d.pdf"); plot_scene("a.html"); r.field_map("m").plot("m.svg");"#;
    let folder = Folder::new();
    folder.run(&["-e", code]).printed();
    assert_eq!(folder.files("").values().filter(|bytes| bytes.starts_with(b"%PDF")).count(), 4);
    let page = folder.read("a.html");
    assert!(page.matches("</script>").count() == 1 && !page.contains("://"));
    assert!(folder.read("m.svg").contains("stroke=\"#ffffff\""), "the outline of the object");
}
