//! A result as a page to pass on.

use std::path::PathBuf;
use std::rc::Rc;

use rhai::Dynamic;

use crate::api::Report;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::state::State;
use crate::study::Solution;
use crate::support::error::Result;

pub(crate) const BINDINGS: &[Binding] = &[Binding {
    forms: &["result.report(path, #{ title })"],
    doc: "Writes one HTML page that needs no other file. It has the object, to be turned and to show surface currents on; the warnings, views of the grid, \
          the settings, a plot and the data of all that the run recorded, and the script.",
    example: "add(sphere([0, 0, 0], 3*cm), pec);\nfrequencies(1*GHz, 2*GHz);\n\
              run().report(\"sphere.html\", #{ title: \"A metal sphere\" });",
    call: report,
}];

fn report(call: &mut Call) -> Result<Dynamic> {
    let (solution, path): (Rc<Solution>, PathBuf) = (call.next()?, call.next()?);
    let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let title = &call.option("title")?.unwrap_or_else(stem);
    let State { parameters, compiler, .. } = call.state;
    let mut scripts = compiler.sources.all();
    scripts.retain(|name, _| !name.starts_with("<stdlib>"));
    let report =
        Report { title, solution: &solution, parameters: parameters.given(), scripts: &scripts };
    call.write(&path, &report.encode(&path)?)
}
