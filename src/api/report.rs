//! A result as one HTML page that needs no other file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::IVec2;

use crate::analysis::{Antenna, FieldMap};
use crate::discretize::GridView;
use crate::io::{csv, run_log};
use crate::plot::{Choices, MapView, Page, PlotKind, ScenePicture, plot, plot_map, plot_slice};
use crate::scene::{Problem, Sweep};
use crate::study::{Provenance, Solution};
use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::support::text::escaped;
use crate::support::units::{short, si};
use crate::table::Table;

/// A table with more values than this is shown but not attached.
const MOST_VALUES: usize = 2_000_000;
const MOST_BODIES: usize = 30;
/// Names the format of the pictures.
const PNG: &str = "picture.png";

/// What a report is made from.
pub(crate) struct Report<'a> {
    pub title: &'a str,
    pub solution: &'a Solution,
    /// The values of `--set`.
    pub parameters: &'a BTreeMap<String, String>,
    /// The user's scripts, by name.
    pub scripts: &'a BTreeMap<String, String>,
}

impl Report<'_> {
    /// The contents of the file at `path`.
    pub(crate) fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        if !["html", "htm"].contains(&extension(path).as_str()) {
            return Err(Error::new(format!("cannot save a report as `{}`", path.display()))
                .hint("end the name with .html"));
        }
        let (title, version) = (escaped(self.title), env!("CARGO_PKG_VERSION"));
        let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escaped(text));
        let warnings: String = self.solution.warnings.iter().map(warning).collect();
        let script =
            |(name, text): (&String, &String)| section(&format!("Script {name}"), &verbatim(text));
        let of_provenance = |html: &dyn Fn(&Provenance) -> String| {
            self.solution.provenance.as_ref().map(html).unwrap_or_default()
        };
        let parts = [
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n".into(),
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n".into(),
            format!("<title>{title}</title>\n<style>\n{}</style>\n", include_str!("report.css")),
            format!("<h1>{title}</h1>\n<p>fdtd-script {version}: {}.</p>\n", self.solution),
            of_provenance(&|provenance| object(provenance, &self.solution.maps)),
            section("Warnings", if warnings.is_empty() { "<p>None.</p>\n" } else { &warnings }),
            section("Geometry", &of_provenance(&geometry)),
            section("Settings", &of_provenance(&|provenance| self.settings(provenance))),
            far_fields(self.solution),
            near_fields(self.solution),
            self.scripts.iter().map(script).collect(),
            "</html>\n".into(),
        ];
        Ok(parts.concat().into_bytes())
    }

    fn settings(&self, Provenance { problem, plan, .. }: &Provenance) -> String {
        let degrees = |angle| format!("{}°", short(angle));
        let mut lines =
            vec![format!("frequency     {}", span(&plan.timing.frequencies, |f| si(f, "Hz")))];
        if let Some(Sweep { thetas, phis, polarizations }) = problem.drive.waves() {
            let polarizations: Vec<_> = polarizations.iter().map(ToString::to_string).collect();
            lines.push(format!("wave from θ   {}", span(&thetas, degrees)));
            lines.push(format!("wave from φ   {}", span(&phis, degrees)));
            lines.push(format!("polarization  {}", polarizations.join(", ")));
        }
        lines.extend(self.parameters.iter().map(|(key, text)| format!("--set {key}={text}")));
        let record = run_log(self.solution, self.parameters, self.scripts);
        verbatim(&format!("{}\n\n{plan}", lines.join("\n")))
            + download("diagnostics.txt", "text/plain", record.as_bytes()).as_str()
    }
}

fn span(values: &[f64], word: impl Fn(f64) -> String) -> String {
    match *values {
        [first, .., last] => {
            format!("{} values from {} to {}", values.len(), word(first), word(last))
        }
        _ => values.iter().copied().map(word).collect(),
    }
}

/// The object, to be turned.
fn object(Provenance { problem, .. }: &Provenance, maps: &[Arc<FieldMap>]) -> String {
    let maps: Vec<_> = maps.iter().map(|map| &**map).collect();
    ScenePicture::new(problem, [None; 2], &Page::default())
        .map_or_else(|error| image("", Err(error)), |picture| picture.viewer(&maps))
}

/// Three slices through the middle of the grid, and the list of bodies.
fn geometry(Provenance { plan, problem: Problem { structure, .. }, .. }: &Provenance) -> String {
    let view = GridView::new(plan);
    let slice = |normal| {
        let drawn = view.slice(normal, None).and_then(|it| plot_slice(&view, &it, Path::new(PNG)));
        image("A slice through the grid", drawn)
    };

    let mut bodies: String =
        structure.bodies.iter().take(MOST_BODIES).map(|body| format!("{body}\n")).collect();
    if structure.bodies.len() > MOST_BODIES {
        bodies += &format!("and {} more", structure.bodies.len() - MOST_BODIES);
    }
    format!("<div class=\"views\">\n{}</div>\n{}", [2, 1, 0].map(slice).concat(), verbatim(&bodies))
}

/// Whichever far fields the run recorded.
fn far_fields(solution: &Solution) -> String {
    if let Ok(antenna) = solution.answer.antenna() {
        return of_antenna(antenna);
    }
    let is_specular = solution
        .answer
        .diffraction()
        .is_ok_and(|it| it.orders.iter().all(|order| order.indices == IVec2::ZERO));
    let tables = [
        ("Reflection", "reflection", solution.reflection().ok()),
        ("Diffraction orders", "orders", solution.orders().ok().filter(|_| !is_specular)),
        ("Radar cross section", "rcs", solution.rcs().ok()),
        ("Polarimetry", "polarimetry", solution.polarimetry().ok()),
        ("Cross sections", "cross_sections", solution.cross_sections().ok()),
    ];
    tables
        .into_iter()
        .filter_map(|(heading, name, table)| Some(section(heading, &data(name, &table?))))
        .collect()
}

/// Its patterns are those at the frequency of the best match.
fn of_antenna(antenna: &Antenna) -> String {
    let drawn = |table: &Table, kind| {
        let choices = Choices { kind: Some(kind), ..Choices::default() };
        image(
            "A plot of the antenna",
            plot(&[(String::new(), table.clone())], &choices, Path::new(PNG)),
        )
    };
    let mut html = String::new();
    if let Ok(antenna) = antenna.require_ports() {
        let impedances = Table::of_impedances(antenna);
        html += &section(
            "S-parameters",
            &(drawn(&impedances, PlotKind::Smith)
                + data("s_parameters", &Table::of_s_parameters(antenna)).as_str()),
        );
        html += &section("Impedance", &data("impedance", &impedances));
    }
    if let Ok(antenna) = antenna.require_far_field() {
        let gains = Table::of_gains(&antenna.at_best_match());
        let kinds =
            [PlotKind::Pattern, PlotKind::Polar].into_iter().filter(|_| antenna.has_pattern());
        let pictures: String = kinds.map(|kind| drawn(&gains, kind)).collect();
        html += &section("Gain", &(pictures + data("gain", &gains).as_str()));
        html += &section("Efficiency", &data("efficiency", &Table::of_efficiencies(antenna)));
    }
    html
}

fn near_fields(solution: &Solution) -> String {
    let mut html = String::new();
    let probes = &solution.description.probes;
    let ports = solution
        .answer
        .antenna()
        .and_then(Antenna::require_ports)
        .map_or(0, |antenna| antenna.feedings[0].scattering.ncols());
    for (number, name) in (1..).zip(&probes[..probes.len() - ports]) {
        let tables = [("probe", solution.probe(name)), ("spectrum", solution.spectrum(name))];
        let shown = |(kind, table): (_, Result<Table>)| {
            Some(data(&format!("{kind}_{number}"), &table.ok()?))
        };
        let body: String = tables.into_iter().filter_map(shown).collect();
        html += &section(&format!("Probe {name}"), &body);
    }
    for map in &solution.maps {
        let picture = image(&map.to_string(), plot_map(map, &MapView::default(), Path::new(PNG)));
        html += &section(&format!("Field map {}", map.request.name), &picture);
    }
    html
}

/// A table's plot, its first and last rows, and the whole of it to download.
fn data(name: &str, table: &Table) -> String {
    let drawn = || plot(&[(String::new(), table.clone())], &Choices::default(), Path::new(PNG));
    let picture = if table.len() > 1 { image(name, drawn()) } else { String::new() };
    let whole = match table.len() * table.names().len() {
        ..=MOST_VALUES => download(&format!("{name}.csv"), "text/csv", &csv(table)),
        _ => "<p>The table is too large to attach; write it with <code>save</code>.</p>\n".into(),
    };
    [picture, verbatim(&table.to_string()), whole].concat()
}

/// A picture that cannot be drawn does not cost the rest of the report.
fn image(description: &str, png: Result<Vec<u8>>) -> String {
    match png {
        Ok(bytes) => format!(
            "<img alt=\"{}\" src=\"{}\">\n",
            escaped(description),
            embedded("image/png", &bytes)
        ),
        Err(error) => format!("<p class=\"warning\">No picture: {}</p>\n", escaped(&error.message)),
    }
}

fn download(name: &str, kind: &str, bytes: &[u8]) -> String {
    let (address, size) = (embedded(kind, bytes), si(bytes.len() as f64, "B"));
    format!("<p><a download=\"{name}\" href=\"{address}\">Download {name}</a> ({size})</p>\n")
}

fn embedded(kind: &str, bytes: &[u8]) -> String {
    format!("data:{kind};base64,{}", BASE64_STANDARD.encode(bytes))
}

/// Nothing, if there is no body.
fn section(heading: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("<h2>{}</h2>\n{body}", escaped(heading)) }
}

fn verbatim(text: &str) -> String {
    format!("<pre>{}</pre>\n", escaped(text.trim_end()))
}
