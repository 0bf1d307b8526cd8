//! Field maps as files, for NumPy and ParaView among others.

use std::path::{Path, PathBuf};

use ndarray::Axis;

use super::numpy;
use super::table_file::encode;
use super::vtk::{self, Centering, ImageData};
use crate::analysis::{FieldMap, magnitude};
use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::table::Table;

/// The files that hold `map` in the format that `path` names, the one at `path` last.
pub(crate) fn encode_map(map: &FieldMap, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let count = map.frames.labels.len();
    let bytes = match extension(path).as_str() {
        "npy" => values_npy(map),
        "npz" => {
            let list = |values: &[f64]| {
                let bytes: Vec<u8> = values.iter().flat_map(|x| x.to_le_bytes()).collect();
                numpy::array("'<f8'", &[values.len()], &bytes)
            };
            let places =
                (0..3).map(|axis| (["x_m", "y_m", "z_m"][axis], list(&map.frames.places(axis))));
            let arrays =
                [("values", values_npy(map)), (map.label_name(), list(&map.frames.labels))];
            numpy::archive(arrays.into_iter().chain(places))?
        }
        "vti" if count == 1 => image(map, 0),
        "vti" => {
            let message = format!("the map has {count} frames, and a .vti file holds one");
            return Err(Error::new(message).hint("end the name with .pvd for a series"));
        }
        "pvd" => return Ok(series(map, path)),
        "csv" | "json" => encode(&Table::of_field_map(map), path)?,
        _ => {
            return Err(Error::new(format!("cannot save a field map as `{}`", path.display()))
                .hint("end the name with .npy, .npz, .vti, .pvd, .csv or .json; for a picture, use `plot`"));
        }
    };
    Ok(vec![(path.to_owned(), bytes)])
}

/// The map's values as .npy, by frame, x, y, z and component: real through time, and complex at frequencies.
fn values_npy(map: &FieldMap) -> Vec<u8> {
    let (values, parts) = (&map.frames.values, if map.is_through_time() { 1 } else { 2 });
    let numbers =
        values.iter().flatten().flat_map(|value| [value.re, value.im].into_iter().take(parts));
    let bytes: Vec<u8> = numbers.flat_map(f32::to_le_bytes).collect();
    numpy::array(["'<f4'", "'<c8'"][parts - 1], &[values.shape(), &[3]].concat(), &bytes)
}

fn image(map: &FieldMap, frame: usize) -> Vec<u8> {
    let (frames, (symbol, _)) = (&map.frames, map.request.quantity.symbol_and_unit());
    let values = frames.values.index_axis(Axis(0), frame);
    let mut image = ImageData::new(frames.origin, frames.spacing, frames.shape());
    image.add_texts("name", std::slice::from_ref(&map.request.name));
    let name = |part: &str| format!("{symbol}_{part}");
    image.add(Centering::Points, &name("magnitude"), &values.map(|vector| [magnitude(vector)]));
    let real = values.map(|vector| vector.map(|part| part.re));
    if map.is_through_time() {
        image.add(Centering::Points, symbol, &real);
    } else {
        image.add(Centering::Points, &name("real"), &real);
        image.add(Centering::Points, &name("imag"), &values.map(|it| it.map(|part| part.im)));
    }
    image.encode()
}

/// One image for each frame, in a folder beside the collection that lists them.
fn series(map: &FieldMap, path: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let folder = format!("{}_frames", path.file_stem().unwrap_or_default().to_string_lossy());
    let names: Vec<String> =
        (0..map.frames.labels.len()).map(|frame| format!("{folder}/{frame:04}.vti")).collect();
    let images = (0..).zip(&names).map(|(n, name)| (path.with_file_name(name), image(map, n)));
    let collection = vtk::collection(map.frames.labels.iter().copied().zip(&names));
    images.chain([(path.to_owned(), collection)]).collect()
}
