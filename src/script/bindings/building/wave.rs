//! The incident wave, and its shape in time.

use rhai::{Dynamic, FnPtr};

use super::scene::change;
use crate::discretize::sample_waveform;
use crate::scene::{Direction, Polarization, Problem, Waveform};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{FromScript, describe, from_script, keyword, list};
use crate::script::calling::state::Callback;
use crate::support::error::{Error, Result, Subject};
use crate::support::units::si;
use crate::table::Table;

pub(crate) const BINDINGS: &[Binding] = &[Binding {
    forms: &["plane_wave(#{ theta, phi, polarization, amplitude, waveform, beta })"],
    doc: "Sets the incident wave, which comes from (theta, phi), by default (0, 0). \
          `polarization` is \"theta\" (the default), \"phi\", [e_theta, e_phi], \"rhcp\" or \
          \"lhcp\". `amplitude` is in V/m. `waveform` is by default a pulse with no DC that covers \
          the frequencies; or \"gaussian\" or \"smooth_cosine\", lasting 2·`beta` steps; or a \
          function of the time in seconds; or a table of two columns, time and value.",
    example: r#"plane_wave(#{ theta: 30, phi: 60, polarization: "phi" });"#,
    call: plane_wave,
}];

from_script!(
    Polarization,
    r#""theta" (or "V"), "phi" (or "H"), "rhcp", "lhcp" or [e_theta, e_phi] (not both zero)"#,
    |value| match list(value).as_deref() {
        Some(&[e_theta, e_phi]) => Self::linear(e_theta, e_phi).ok(),
        _ => Self::named(&String::from_script(value)?),
    }
);

/// A waveform as a script gives it.
#[derive(Clone)]
enum Given {
    Gaussian,
    SmoothCosine,
    Function(FnPtr),
    Table(Table),
}

from_script!(Given, r#""gaussian", "smooth_cosine", a function of time or a table"#, |value| {
    keyword(value, &[("gaussian", Self::Gaussian), ("smooth_cosine", Self::SmoothCosine)])
        .or_else(|| value.clone().try_cast().map(Self::Function))
        .or_else(|| Table::from_script(value).map(Self::Table))
});

fn plane_wave(call: &mut Call) -> Result<Dynamic> {
    let [theta, phi] = [call.option("theta")?, call.option("phi")?].map(|it| it.unwrap_or(0.0));
    let from = Direction::new(theta, phi)?;
    let polarization = call.option("polarization")?.unwrap_or_default();
    let amplitude = call.option("amplitude")?.unwrap_or(1.0);
    let given = call.option("waveform")?;
    let waveform = waveform(given.as_ref(), call.option("beta")?)?;
    let done = change(call, Subject::Wave, |scene| {
        scene.set_waveform(waveform, amplitude).map(|()| scene.set_plane_wave(from, polarization))
    })?;
    call.state.waveform.replace(match given {
        Some(Given::Function(function)) => Some(Callback::new(function, call)),
        _ => None,
    });
    Ok(done)
}

fn waveform(given: Option<&Given>, beta: Option<f64>) -> Result<Waveform> {
    match given {
        Some(Given::Gaussian) => Ok(Waveform::Gaussian(beta)),
        Some(Given::SmoothCosine) => Ok(Waveform::SmoothCosine(beta)),
        _ if beta.is_some() => {
            Err(Error::new(r#"`beta` needs the `waveform` "gaussian" or "smooth_cosine""#))
        }
        Some(Given::Table(table)) => sampled(table),
        // A function is sampled when the time step is known, by `with_waveform`.
        Some(Given::Function(_)) | None => Ok(Waveform::Automatic),
    }
}

fn sampled(table: &Table) -> Result<Waveform> {
    let (times, values) = match table.names()[..] {
        [values, times @ "time_s"] | [times, values] => (times, values),
        ref names => {
            return Err(Error::new(format!(
                "a waveform's table needs two columns, time and value, but this one has {}",
                names.len()
            )));
        }
    };
    Waveform::sampled(table.finite_numbers(times)?.to_vec(), table.finite_numbers(values)?.to_vec())
}

/// The `problem` with the samples of the scene's waveform, if that is a function.
pub(crate) fn with_waveform(call: &Call, problem: Problem) -> Result<Problem> {
    let Some(callback) = call.state.waveform.borrow().clone() else { return Ok(problem) };
    let function = callback.bind(call);
    let mut value_at = |time: f64| {
        let value = function([time]).and_then(|value| {
            let found = || describe(call.engine(), &value);
            f64::from_script(&value)
                .ok_or_else(|| Error::new(format!("it must give a finite number, not {}", found())))
        });
        value.map_err(|error| {
            error
                .within(format!("the waveform fails at t = {}", si(time, "s")))
                .about(Subject::Wave)
        })
    };
    Ok(Problem { waveform: sample_waveform(&problem, &mut value_at)?, ..problem })
}
