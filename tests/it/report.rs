//! The HTML report.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{Folder, eval};

const SCENE: &str = "frequencies(1*GHz, 2*GHz, 20); grid(#{ cell: 1*cm });";

#[test]
fn a_report_holds_everything_and_names_stay_text() {
    let script = format!(
        r#"{SCENE} let name = "<script>\"&";
        add(sphere([0, 0, 0], 3*cm), material(#{{ eps: 2, name: name, band: [0, GHz] }}));
        probe(name, "ex", [0, 0, 0]);
        field_map(name, "e", #{{ y: 0, frequency: GHz }});
        let r = run(#{{ cross_sections: true }});
        r.rcs().save("rcs.csv");
        r.report("r.html", #{{ title: name }});"#
    );
    let folder = Folder::new().with("a.rhai", &script);
    folder.run(&["a.rhai"]).printed();
    let page = folder.read("r.html");
    assert!(
        page.matches("<script").count() == 1 && page.contains("<h1>&lt;script&gt;&quot;&amp;</h1>")
    );
    assert!(page.find("<canvas").unwrap() < page.find("<h2>").unwrap());
    for part in ["is known only from", "Cross sections", "r.rcs().save("] {
        assert!(page.contains(part), "{part}");
    }
    // Three slices, RCS, cross sections, the probe and its spectrum, and the map.
    assert_eq!(page.matches("src=\"data:image/png").count(), 8);
    assert!(page.contains(&BASE64_STANDARD.encode(folder.read("rcs.csv"))));
    assert!(!page.contains("://"));
}

#[test]
fn sweeps_and_runs_without_a_far_field_have_reports_too() {
    for (solve, heading) in [
        (r#"monostatic(#{ phi: [0, 30], polarization: ["theta", "phi"] })"#, "<h2>Polarimetry"),
        (r#"probe("p", "ex", [0, 0, 4*cm]); run(#{ far_field: false })"#, "<h2>Probe p"),
    ] {
        let code =
            format!(r#"{SCENE} add(sphere([0, 0, 0], 3*cm), pec); {solve}.report("r.html");"#);
        let folder = Folder::new();
        folder.run(&["-e", &code]).printed();
        let page = folder.read("r.html");
        assert!(page.contains(heading) && !page.contains("No picture"), "{solve}");
        assert!(eval(&code.replace("r.html", "r.pdf")).error().contains("end the name with .html"));
    }
}
