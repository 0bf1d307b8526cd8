//! Materials and dispersion models.

use num_complex::Complex64;
use rhai::Dynamic;

use crate::material::{Material, Response};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, PerAxis, complex, from_script, list, to_list};
use crate::support::error::{Error, Result, not_negative};
use crate::table::Table;

/// An example that starts from a fitted material, `m`.
macro_rules! fitted {
    ($rest:literal) => {
        concat!(
            "let m = fit_material(table(#{\n    frequency_ghz: [1, 2, 4],\n",
            "    eps_real: [7.4, 6, 4.2],\n    eps_imag: [2, 2.8, 2.7],\n}));\n",
            $rest
        )
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &[
            "material(#{ eps, sigma, mu, sigma_m, tan_delta, tan_delta_m, frequency, band, name })",
        ],
        doc: "A material. `eps` and `mu` are relative, and each is a number, a dispersion model, \
              or three of those for a diagonal tensor. `sigma` is in S/m and `sigma_m` in Ω/m. \
              With a `frequency`, they may be complex, or have the loss tangents `tan_delta` and \
              `tan_delta_m`, which hold at that frequency. A run warns if it leaves `band`, \
              [low, high].",
        example: r#"let soil = material(#{ eps: 4, sigma: 0.01, name: "soil" });"#,
        call: material,
    },
    Binding {
        forms: &["debye(infinite, static, tau)"],
        doc: "The dispersion model infinite + (static − infinite) / (1 + jωτ), for `eps` or `mu`.",
        example: "let ferrite = material(#{ mu: debye(1, 100, 20*ns) });",
        call: |call| Response::debye(call.next()?, call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["drude(infinite, plasma, collision)"],
        doc: "The dispersion model infinite − plasma² / (f² − j·f·collision) of a plasma. Both \
              frequencies are in Hz, so a collision rate in 1/s must be divided by 2π.",
        example: "let plasma = material(#{ eps: drude(1, 3*GHz, 0.5*GHz) });",
        call: |call| Response::drude(call.next()?, call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["lorentz(infinite, static, resonance, width)"],
        doc: "The dispersion model infinite + (static − infinite)·resonance² / (resonance² − f² + \
              j·f·width), with both frequencies in Hz.",
        example: "let resonant = material(#{ mu: lorentz(1, 3, 2*GHz, 0.4*GHz) });",
        call: |call| {
            Response::lorentz(call.next()?, call.next()?, call.next()?, call.next()?)
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["poles(infinite, models)"],
        doc: "The dispersion model with several poles: `infinite` plus the dispersive part of each \
              model in a list. The models' own infinite values are left out.",
        example: "let eps = poles(2, [debye(1, 4, 1*ns), lorentz(1, 1.5, 3*GHz, 1*GHz)]);",
        call: |call| Response::of_poles(call.next()?, &call.next::<Models>()?.0).map(Dynamic::from),
    },
    Binding {
        forms: &["fit_material(table, #{ poles, tolerance, name })"],
        doc: "The passive material that follows a measured table. Its columns are `frequency_hz`, \
              and `eps_real` with `eps_imag`, `mu_real` with `mu_imag`, or all four. Loss may have \
              either sign. Up to 8 or `poles` poles are added, until the relative misfit is below \
              0.005 or `tolerance`. A run warns if it leaves the table's band.",
        example: fitted!("print(m);"),
        call: fit_material,
    },
    Binding {
        forms: &["material.fit_error"],
        doc: "The largest relative error of a fitted material against its table: of the complex value, or of the loss by itself.",
        example: fitted!("print(m.fit_error);"),
        call: |call| {
            let error = call.next::<Material>()?.fit_error();
            error
                .map(Dynamic::from)
                .ok_or_else(|| Error::new("only a material from fit_material has a fit error"))
        },
    },
    Binding {
        forms: &["material.band"],
        doc: "The frequencies [low, high] between which a material is known to hold, or [] if it \
              has no such limits.",
        example: fitted!("print(m.band);"),
        call: |call| {
            Ok(to_list(call.next::<Material>()?.band().into_iter().flat_map(<[f64; 2]>::from)))
        },
    },
    Binding {
        forms: &["resistive(ohms)"],
        doc: "The material of an infinitely thin sheet with this resistance in ohms per square, \
              for a plate, a disk, a polygon or an open mesh.",
        example: "add(plate([0, 0, 0], [0.1, 0.1, 0]), resistive(377));",
        call: |call| Material::resistive(call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["dual(material, #{ name })"],
        doc: "The material with ε and μ exchanged, and `sigma` with `sigma_m` by the factor \
              μ0/ε0. A body of it scatters H as the original scatters E.",
        example: "let magnetic = dual(material(#{ eps: 4, sigma: 0.01 }));",
        call: |call| {
            let dual = call.next::<Material>()?.dual()?;
            named(call, dual)
        },
    },
    Binding {
        forms: &["matched(material, frequency, #{ name })"],
        doc: "The material of constant `eps`, `mu`, `sigma` and `sigma_m` that equals a \
              dispersive one at one frequency.",
        example: "print(matched(material(#{ mu: debye(1, 100, 20*ns) }), 30*MHz));",
        call: |call| {
            let matched = call.next::<Material>()?.matched(call.next()?)?;
            named(call, matched)
        },
    },
    Binding {
        forms: &["material.eps_mu(frequencies)"],
        doc: "The table of the relative ε and μ against frequency, conductivities included. Loss \
              makes an imaginary part negative. A tensor has rows for each `axis`.",
        example: "material(#{ eps: 4, sigma: 0.01 }).eps_mu(linspace(1*GHz, 3*GHz, 5))",
        call: |call| call.next::<Material>()?.eps_mu(&call.next::<Numbers>()?.0).map(Dynamic::from),
    },
    Binding {
        forms: &["material.susceptibility(times)"],
        doc: "The table of the electric and magnetic susceptibility against time, in 1/s. It is \
              that of the dispersion models, without the conductivities.",
        example: "material(#{ mu: debye(1, 100, 20*ns) }).susceptibility(linspace(0, 100*ns, 5))",
        call: |call| {
            Table::of_susceptibility(&call.next()?, &call.next::<Numbers>()?.0).map(Dynamic::from)
        },
    },
];

from_script!(Material, "a material, such as pec or material(#{ eps: 4 })");

/// A relative ε or μ along one axis.
#[derive(Clone)]
enum Relative {
    Constant(f64),
    Complex(Complex64),
    Model(Response),
}

from_script!(Relative, "a number or a dispersion model", |value| {
    let model = || value.read_lock::<Response>().map(|model| Self::Model(model.clone()));
    f64::from_script(value)
        .map(Self::Constant)
        .or_else(|| complex(value).map(Self::Complex))
        .or_else(model)
});

struct Models(Vec<Response>);

from_script!(Response, "a dispersion model");
from_script!(Models, "a list of dispersion models", |value| list(value).map(Self));

struct FitBand(f64, f64);

from_script!(FitBand, "two frequencies, [low, high]", |value| {
    list(value)?.try_into().ok().map(|[low, high]: [f64; 2]| Self(low, high))
});

fn material(call: &mut Call) -> Result<Dynamic> {
    let (eps, mu) = (diagonal(call, "eps", "tan_delta")?, diagonal(call, "mu", "tan_delta_m")?);
    let (sigma, sigma_m) = (call.option("sigma")?, call.option("sigma_m")?);
    let material = Material::diagonal(eps, mu)
        .with_conductivity(sigma.unwrap_or(0.0), sigma_m.unwrap_or(0.0))?;
    match call.option("band")? {
        Some(FitBand(low, high)) => named(call, material.within(low, high)?),
        None => named(call, material),
    }
}

fn fit_material(call: &mut Call) -> Result<Dynamic> {
    let (material, warnings) =
        Material::fit(&call.next()?, call.option("poles")?, call.option("tolerance")?)?;
    warnings.iter().for_each(|warning| call.state.host.warning(warning));
    named(call, material)
}

/// The material, under the option `name` if the call has it.
fn named(call: &Call, material: Material) -> Result<Dynamic> {
    Ok(Dynamic::from(match call.option::<String>("name")? {
        Some(name) => material.named(&name),
        None => material,
    }))
}

/// ε or μ, from the options that give its value and its loss tangent.
fn diagonal(call: &Call, key: &str, tangent_key: &str) -> Result<[Response; 3]> {
    let values = call.option(key)?.map_or([const { Relative::Constant(1.0) }; 3], |PerAxis(it)| it);
    let (tangent, frequency) = (call.option(tangent_key)?, call.option("frequency")?);
    let tangent = tangent.map(|tangent| not_negative(tangent_key, tangent)).transpose()?;
    let through = |value| {
        let missing = || {
            Error::new(
                "a complex value or a loss tangent holds at one frequency, which is not given",
            )
            .hint("add it, as in frequency: 10*GHz; for a band of values, use fit_material")
        };
        Response::through(value, frequency.ok_or_else(missing)?)
    };
    let response = |value| match (value, tangent) {
        (Relative::Model(model), None) => Ok(model),
        (Relative::Constant(real), None) if real > 0.0 || frequency.is_none() => {
            Response::constant(real)
        }
        (Relative::Constant(real), _) => {
            through(Complex64::new(real, -real.abs() * tangent.unwrap_or(0.0)))
        }
        (Relative::Complex(value), None) => through(value),
        _ => Err(Error::new(format!(
            "it has a loss of its own, so `{tangent_key}` cannot go with it"
        ))),
    };
    let [x, y, z] =
        values.map(|value| response(value).map_err(|error| error.within(format!("`{key}`"))));
    Ok([x?, y?, z?])
}
