//! The order in which rows and steps are taken. There is no physics here.
//!
//! Row (i, j) can take step n when rows (i − 1, j), (i, j − 1) and (i − 1, j − 1) have taken step
//! n, and their three opposites step n − 1. So a band of rows can be carried through several steps
//! while it is in cache, if it leans back by one row and one plane for each step.
//!
//! A tile is such a band, some steps deep. It moves through the grid plane by plane, a little
//! behind the band before it and behind the bands that brought its rows to its first step. Threads
//! take tiles in order and meet only there, so a grid keeps as many threads busy as it has bands
//! times rounds of steps.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::machine::{self, FlushSubnormals};

/// The size of a tile. It changes the speed, and never the result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    pub rows: usize,
    pub steps: usize,
}

/// Some neighbouring rows of one plane.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub i: usize,
    pub js: Range<usize>,
}

/// Rows that are to take a step now, and others that will soon be wanted from far memory.
pub(crate) struct Turn {
    pub step: usize,
    pub rows: Rows,
    pub soon: [Rows; 2],
}

/// How many fronts a tile has finished, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Progress(AtomicUsize);

impl Tiling {
    /// The tiling for planes of `rows` rows that take `row_bytes` each, on this machine.
    ///
    /// A tile works best when its front, with the rows around it, fits the second-level cache.
    /// Under 8 steps, main memory holds it up more than spilling does. With many threads the bands
    /// are narrowed, so that each thread finds one.
    pub fn for_machine(rows: usize, row_bytes: usize) -> Self {
        let steps = (machine::cache_bytes() / (3 * row_bytes)).isqrt().clamp(8, 10);
        Self { rows: (2 * steps).min(rows / rayon::current_num_threads()).max(4), steps }
    }

    /// Calls `work` on strips that cover a grid of `shape` rows at all `steps`.
    /// Strips that share a row, or have neighbouring rows, never run at the same time.
    pub fn run(self, shape: [usize; 2], steps: Range<usize>, work: impl Fn(Turn) + Sync) {
        let rounds = steps.len().div_ceil(self.steps);
        let depth = steps.len().div_ceil(rounds.max(1));
        let bands = (shape[1] + depth.saturating_sub(1)).div_ceil(self.rows);
        let progress = (0..rounds * bands).map(|_| Progress::default()).collect();
        let tiles = Tiles {
            shape,
            steps,
            depth,
            bands,
            rows: self.rows,
            progress,
            failed: AtomicBool::new(false),
        };
        // Each round follows the one before it as closely as whole tiles allow. Tiles that come
        // together in this order seldom wait for each other, and each after all that it needs.
        let mut order: Vec<usize> = (0..rounds * bands).collect();
        order.sort_by_key(|tile| tile % bands + tile / bands * (depth.div_ceil(self.rows) + 1));
        let next = AtomicUsize::new(0);
        let worker = || {
            let _guards = (StopOthersOnPanic(&tiles.failed), FlushSubnormals::new());
            let mut mine = std::iter::from_fn(|| order.get(next.fetch_add(1, Relaxed)));
            mine.try_for_each(|&tile| tiles.carry(tile, &work));
        };
        rayon::scope(|scope| {
            (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| worker()));
            worker();
        });
    }
}

struct Tiles {
    shape: [usize; 2],
    steps: Range<usize>,
    /// The steps in a round.
    depth: usize,
    bands: usize,
    rows: usize,
    /// By round, then by band.
    progress: Vec<Progress>,
    failed: AtomicBool,
}

impl Tiles {
    /// Moves one tile through the grid. At each front it takes its first step in plane `front`, its
    /// second in the plane before, and so on.
    fn carry(&self, tile: usize, work: &impl Fn(Turn)) -> Option<()> {
        let (round, band) = (tile / self.bands, tile % self.bands);
        let first_step = self.steps.start + round * self.depth;
        let fronts = self.shape[0] + self.depth - 1;
        // The last band that held any of these rows, or their neighbours, in the round before.
        let supplier = (band + self.depth.div_ceil(self.rows)).min(self.bands - 1);
        for front in 0..fronts {
            if band > 0 {
                self.wait(tile - 1, front + 1)?;
            }
            if round > 0 {
                self.wait((round - 1) * self.bands + supplier, fronts.min(front + self.depth + 1))?;
            }
            for (lag, step) in
                (first_step..self.steps.end).take(self.depth.min(front + 1)).enumerate()
            {
                let edge = |band: usize| (band * self.rows).saturating_sub(lag).min(self.shape[1]);
                if front - lag < self.shape[0] && edge(band) < edge(band + 1) {
                    // Each strip fetches its share of the plane that the tile is about to reach,
                    // and the row that it will inherit from the band before.
                    let share = |lag: usize| {
                        (band * self.rows + lag * (self.rows + 1) / self.depth).min(self.shape[1])
                    };
                    let ahead = Rows { i: front + 2, js: share(lag)..share(lag + 1) };
                    let inherited =
                        Rows { i: front + 1 - lag, js: edge(band).saturating_sub(1)..edge(band) };
                    work(Turn {
                        step,
                        rows: Rows { i: front - lag, js: edge(band)..edge(band + 1) },
                        soon: [ahead, inherited],
                    });
                }
            }
            self.progress[tile].0.store(front + 1, Release);
        }
        Some(())
    }

    /// Waits until `tile` has finished `fronts`. Gives up if another thread has panicked.
    fn wait(&self, tile: usize, fronts: usize) -> Option<()> {
        let mut tries = 0u32;
        while self.progress[tile].0.load(Acquire) < fronts {
            if self.failed.load(Relaxed) {
                return None;
            }
            tries = tries.saturating_add(1);
            // A long wait means that the other thread has lost its core. Sleeping frees this one
            // for it.
            match tries {
                ..2000 => std::hint::spin_loop(),
                _ => std::thread::sleep(std::time::Duration::from_micros(20)),
            }
        }
        Some(())
    }
}

struct StopOthersOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOthersOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_finds_its_neighbours_at_the_right_step() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        for (rows, steps) in [(1, 1), (2, 7), (3, 3), (5, 2), (40, 40)] {
            let [nx, ny] = [9, 13];
            let taken: Vec<_> = (0..nx * ny).map(|_| AtomicUsize::new(4)).collect();
            let check = |Turn { step, rows: Rows { i, js }, .. }| {
                for j in js {
                    let at = |i: usize, j: usize| {
                        (i < nx && j < ny).then(|| taken[i * ny + j].load(Relaxed))
                    };
                    assert!(
                        [at(i, j), at(i + 1, j), at(i, j + 1), at(i + 1, j + 1)]
                            .iter()
                            .flatten()
                            .all(|&n| n == step)
                    );
                    let behind = [
                        at(i.wrapping_sub(1), j),
                        at(i, j.wrapping_sub(1)),
                        at(i.wrapping_sub(1), j.wrapping_sub(1)),
                    ];
                    assert!(behind.iter().flatten().all(|&n| n == step + 1));
                    taken[i * ny + j].fetch_add(1, Relaxed);
                }
            };
            pool.install(|| Tiling { rows, steps }.run([nx, ny], 4..27, check));
            assert!(taken.iter().all(|n| n.load(Relaxed) == 27));
        }
    }
}
