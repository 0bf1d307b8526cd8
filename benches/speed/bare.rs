//! The ceiling: a vacuum Yee sweep with no boundary, matter or monitor, on a grid that stays in
//! cache.

use std::hint::black_box;
use std::time::Instant;

use pulp::{Simd, WithSimd};

const ROWS: usize = 12;
const LENGTH: usize = 128;
const STEPS: usize = 30_000;

/// Million cell updates per second, with each of `threads` on a grid of its own.
pub fn rate(threads: usize) -> f64 {
    let once = |_| {
        let began = Instant::now();
        std::thread::scope(|scope| {
            (0..threads).for_each(|_| drop(scope.spawn(|| pulp::Arch::new().dispatch(Sweep))))
        });
        (threads * ROWS * ROWS * LENGTH * STEPS) as f64 / began.elapsed().as_secs_f64() / 1e6
    };
    (0..3).map(once).fold(0.0, f64::max)
}

struct Sweep;

impl WithSimd for Sweep {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let strides = [(ROWS + 2) * LENGTH, LENGTH, 1];
        let mut storage: [_; 6] =
            std::array::from_fn(|n| vec![0.0f32; (ROWS + 2) * strides[0] + 16 + 176 * n]);
        let mut fields = storage.each_mut().map(|field| {
            let (aligned, spare) =
                (field.as_ptr().align_offset(64), field.len() - (ROWS + 2) * strides[0] - 16);
            &mut field[aligned + spare..]
        });
        for _ in 0..STEPS {
            let (e, h) = black_box(&mut fields).split_at_mut(3);
            for i in 1..=ROWS {
                let start = i * strides[0] + LENGTH;
                update(simd, h, e, start, strides.map(|stride| start + stride));
                update(simd, e, h, start, strides.map(|stride| start - stride));
            }
        }
    }
}

/// Takes the curl of `source` from `target` in one plane. `beside` says where the neighbours start.
#[inline(always)]
fn update<S: Simd>(
    simd: S,
    target: &mut [&mut [f32]],
    source: &[&mut [f32]],
    start: usize,
    beside: [usize; 3],
) {
    const COUNT: usize = ROWS * LENGTH;
    let courant = simd.splat_f32s(0.5);
    for (a, target) in target.iter_mut().enumerate() {
        let (b, c) = ((a + 1) % 3, (a + 2) % 3);
        let plane = |axis: usize, start: usize| S::as_simd_f32s(&source[axis][start..][..COUNT]).0;
        let (c_here, c_along_b, b_here, b_along_c) =
            (plane(c, start), plane(c, beside[b]), plane(b, start), plane(b, beside[c]));
        for (n, value) in
            S::as_mut_simd_f32s(&mut target[start..][..COUNT]).0.iter_mut().enumerate()
        {
            let curl = simd.sub_f32s(
                simd.sub_f32s(c_along_b[n], c_here[n]),
                simd.sub_f32s(b_along_c[n], b_here[n]),
            );
            *value = simd.negate_mul_add_e_f32s(courant, curl, *value);
        }
    }
}
