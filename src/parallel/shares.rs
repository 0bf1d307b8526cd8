//! Matrices whose columns are shared out among processes.

use std::ops::Range;

use ndarray::{Array2, CowArray, Ix2, aview1, s};

use super::Communicator;

type Matrix<'a> = CowArray<'a, f32, Ix2>;

/// Who holds which columns. Each process keeps its own side by side, in their order.
#[derive(Clone)]
pub(crate) struct Shares {
    pub communicator: Communicator,
    /// In order, each with the rank of its process.
    runs: Vec<(Range<usize>, usize)>,
}

impl Shares {
    /// With no columns yet.
    pub fn new(communicator: Communicator) -> Self {
        Self { communicator, runs: Vec::new() }
    }

    /// Gives the next `count` columns to the process of this `rank`.
    pub fn push(&mut self, count: usize, rank: usize) {
        let end = self.columns();
        match self.runs.last_mut() {
            Some((run, owner)) if *owner == rank => run.end += count,
            _ => self.runs.push((end..end + count, rank)),
        }
    }

    pub fn columns(&self) -> usize {
        self.runs.last().map_or(0, |run| run.0.end)
    }

    /// The whole matrix, from the `own` columns of every process.
    pub fn gather(&self, own: Array2<f32>) -> Array2<f32> {
        let rows = own.nrows();
        self.deal(own.into(), |_| [0..rows, 0..self.columns()]).into_owned()
    }

    /// The rows and the columns that are `wanted` by this process, from the `own` columns of every process. Together they want all.
    pub fn deal<'a>(
        &self,
        own: Matrix<'a>,
        wanted: impl Fn(Communicator) -> [Range<usize>; 2],
    ) -> Matrix<'a> {
        let Communicator { rank, size } = self.communicator;
        if size == 1 {
            return own;
        }
        let [rows, columns] = wanted(self.communicator);
        let mut block = Array2::zeros((rows.len(), columns.len()));
        let count = |rank: usize, columns: Range<usize>| {
            self.held(rank, columns).map(|run| run.len()).sum::<usize>()
        };
        // In each turn the processes pair off.
        for other in (0..size).map(|turn| (turn + size - rank) % size) {
            let [its_rows, Range { start, end }] = wanted(Communicator { rank: other, size });
            let outgoing = Vec::from_iter(
                own.slice(s![its_rows, count(rank, 0..start)..count(rank, 0..end)]).iter().copied(),
            );
            let mut incoming = vec![0.0; rows.len() * count(other, columns.clone())];
            self.communicator.send_recv(other, &outgoing, &mut incoming);
            let mut values = &incoming[..];
            for mut row in block.rows_mut() {
                for run in self.held(other, columns.clone()) {
                    let part = values.split_off(..run.len()).unwrap_or_default();
                    row.slice_mut(s![run.start - columns.start..run.end - columns.start])
                        .assign(&aview1(part));
                }
            }
        }
        block.into()
    }

    /// Those of the `columns` that the process of this `rank` holds.
    fn held(&self, rank: usize, columns: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let own = self.runs.iter().filter(move |run| run.1 == rank);
        own.map(move |(run, _)| run.start.max(columns.start)..run.end.min(columns.end))
            .filter(|run| !run.is_empty())
    }
}
