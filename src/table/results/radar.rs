//! Cross sections, polarimetric matrices, range profiles and images as tables.

use std::sync::Arc;

use crate::analysis::{CHANNELS, CrossSections, Image, Matrix, Profile};
use crate::scene::Polarization;
use crate::table::{Column, Table};

impl Table {
    pub(crate) fn of_cross_sections(rows: &[CrossSections]) -> Self {
        let column = |value: fn(&CrossSections) -> f64| rows.iter().map(value).collect::<Column>();
        Self::new([
            ("frequency_hz", column(|row| row.frequency)),
            ("scattering_m2", column(|row| row.scattering)),
            ("absorption_m2", column(|row| row.absorption)),
            ("extinction_m2", column(|row| row.extinction)),
        ])
    }

    pub(crate) fn of_matrices(rows: &[Matrix]) -> Self {
        let column = |value: &dyn Fn(&Matrix) -> f64| rows.iter().map(value).collect::<Column>();
        let keys = [
            ("frequency_hz".to_owned(), column(&|row| row.frequency)),
            ("theta_deg".to_owned(), column(&|row| row.direction.theta)),
            ("phi_deg".to_owned(), column(&|row| row.direction.phi)),
        ];
        let levels =
            CHANNELS.map(|name| (format!("rcs_{name}_dbsm"), column(&|row| row.channel(name).0)));
        let phases =
            CHANNELS.map(|name| (format!("phase_{name}_deg"), column(&|row| row.channel(name).1)));
        Self::new([&keys[..], &levels, &phases].concat())
    }

    pub(crate) fn of_profiles(profiles: &[Profile]) -> Self {
        let repeated = |value: fn(&Profile) -> f64| {
            let runs = profiles.iter().map(|it| std::iter::repeat_n(value(it), it.ranges.len()));
            runs.flatten().collect::<Column>()
        };
        let polarizations = profiles.iter().map(|it| (it.polarization, it.ranges.len()));
        Self::new([
            ("range_m", profiles.iter().flat_map(|it| &it.ranges).copied().collect()),
            ("theta_inc_deg", repeated(|profile| profile.incidence.theta)),
            ("phi_inc_deg", repeated(|profile| profile.incidence.phi)),
            ("polarization", names(polarizations)),
            ("theta_deg", repeated(|profile| profile.direction.theta)),
            ("phi_deg", repeated(|profile| profile.direction.phi)),
            ("rcs_dbsm", profiles.iter().flat_map(|it| &it.levels_dbsm).copied().collect()),
        ])
    }

    pub(crate) fn of_images(images: &[Image]) -> Self {
        let places = |axis: usize| {
            let pixels = images.iter().flat_map(|image| {
                ndarray::indices(image.levels_dbsm.dim()).into_iter().map(move |at| (image, at))
            });
            pixels.map(|(image, (u, v))| image.axes[axis].1[[u, v][axis]]).collect::<Column>()
        };
        Self::new([
            (images[0].axes[0].0, places(0)),
            (images[0].axes[1].0, places(1)),
            (
                "polarization",
                names(images.iter().map(|it| (it.polarization, it.levels_dbsm.len()))),
            ),
            ("rcs_dbsm", images.iter().flat_map(|image| &image.levels_dbsm).copied().collect()),
        ])
    }
}

/// A column in which each polarization is repeated so many times.
fn names(runs: impl Iterator<Item = (Polarization, usize)>) -> Column {
    let runs = runs.map(|(it, count)| std::iter::repeat_n(Arc::from(it.to_string()), count));
    Column::Text(runs.flatten().collect())
}
