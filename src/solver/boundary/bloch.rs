//! The walls of a periodic cell: one period further on, every value is the same but for its phase.
//!
//! A phase makes the field complex, and its two parts are stepped as two grids. They meet only in the halo, which goes stale
//! from the outside in and is renewed from the far side of the period. All the state of a row is linear in the field, so that
//! needs to know nothing of the physics.

use glam::DVec2;
use num_complex::{Complex32, Complex64};

use crate::grid::{Sector, Wrap};
use crate::solver::runtime::machine::FlushSubnormals;
use crate::solver::runtime::storage::Storage;
use crate::support::numerics::dft::narrow;

pub(crate) struct BlochWalls {
    /// Each row of the halo, the row that it repeats, and what multiplies that.
    images: Vec<([[usize; 2]; 2], Complex32)>,
    /// The steps from one renewal to the next.
    pub depth: usize,
}

impl BlochWalls {
    /// For a field that falls behind by these `phases` in a period along x and y.
    pub fn new(wrap: Wrap, sector: Sector, phases: DVec2) -> Self {
        let [nx, ny, _] = sector.shape();
        let image = |row: [usize; 2]| {
            let [x, y] = [0, 1].map(|axis| sector.repeated(wrap, axis, row[axis]));
            let phase = phases.dot(DVec2::new(x.1 as f64, y.1 as f64));
            ([row, [x.0, y.0]], narrow(Complex64::cis(-phase)))
        };
        let all = ndarray::indices((nx, ny)).into_iter().map(|row| image(row.into()));
        Self {
            images: all.filter(|([row, own], _)| row != own).collect(),
            depth: wrap.halo(sector.is_mirrored),
        }
    }

    /// Renews the halo of the real part, and of the imaginary one if there is any.
    pub fn renew(&self, parts: &mut [Storage]) {
        let _guard = FlushSubnormals::new();
        for &(rows, factor) in &self.images {
            match &mut *parts {
                [real, imaginary] => {
                    let ([re, own_re], [im, own_im]) = (real.rows(rows), imaginary.rows(rows));
                    for ((re, im), (a, b)) in re.iter_mut().zip(im).zip(own_re.iter().zip(&*own_im))
                    {
                        (*re, *im) = (factor.re * a - factor.im * b, factor.re * b + factor.im * a);
                    }
                }
                parts => parts
                    .iter_mut()
                    .map(|part| part.rows(rows))
                    .for_each(|[row, own]| row.copy_from_slice(own)),
            }
        }
    }
}
