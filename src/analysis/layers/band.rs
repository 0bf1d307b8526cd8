//! The band of a periodic scene at one angle, from runs at a few of its frequencies.
//!
//! Between two solved frequencies the leaving waves are a rational function through the nearest few. It is doubted by as
//! much as it changes without the farthest of those, and the most doubtful frequency is solved next. At an order's onset
//! the waves have a branch point, but they are smooth in that order's cosine, which then takes the frequency's place.

use ndarray::ArrayView1;
use num_complex::Complex64;

use super::diffraction::{LeavingWaves, is_at_onset};
use crate::discretize::Floquet;
use crate::support::numerics::rational::Rational;

/// The frequencies that are solved first, and the most that one function goes through.
const FIRST: usize = 6;
const WINDOW: usize = 9;
/// The doubt that is let stand, and what a run leaves, as shares of the horizontal E or H of the incident wave.
const TOLERANCE: f64 = 4e-3;
const NOISE: f64 = 2e-4;

pub(crate) struct Band<'a> {
    pub floquet: Floquet<'a>,
    /// All different, in rising order.
    pub frequencies: Vec<f64>,
    /// By frequency.
    solved: Vec<Option<LeavingWaves>>,
    cosines: Vec<Vec<Complex64>>,
    is_at_onset: Vec<bool>,
}

impl<'a> Band<'a> {
    pub fn new(floquet: Floquet<'a>) -> Self {
        let mut frequencies = floquet.frequencies.to_vec();
        frequencies.sort_by(f64::total_cmp);
        frequencies.dedup();
        Self {
            solved: vec![None; frequencies.len()],
            cosines: frequencies.iter().map(|&f| floquet.cosines(f)).collect(),
            is_at_onset: frequencies.iter().map(|&f| is_at_onset(&floquet, f)).collect(),
            floquet,
            frequencies,
        }
    }

    /// The place of one of its frequencies.
    pub fn number(&self, frequency: f64) -> usize {
        self.frequencies.partition_point(|&other| other < frequency)
    }

    pub fn set(&mut self, frequency: f64, waves: LeavingWaves) {
        let number = self.number(frequency);
        self.solved[number] = Some(waves);
    }

    /// The frequencies that should be solved next, by number.
    pub fn wanted(&self) -> Vec<usize> {
        let (count, nodes) = (self.frequencies.len(), self.nodes());
        if nodes.is_empty() {
            let first = count.min(FIRST);
            let mut wanted: Vec<usize> =
                (0..first).map(|n| n * (count - 1) / (first - 1).max(1)).collect();
            (1..first - 1).for_each(|n| {
                wanted[n] = self.clear_of_onsets(wanted[n], wanted[n - 1] + 1..wanted[n + 1])
            });
            return wanted;
        }
        let mut doubts: Vec<(f64, usize)> =
            (1..nodes.len()).filter_map(|gap| self.doubt(&nodes, gap)).collect();
        doubts.retain(|doubt| doubt.0 > TOLERANCE * self.cosine());
        doubts.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Each run helps the gaps beside its own, so not all are filled at once.
        let batch = doubts.len().div_ceil(2).next_multiple_of(2);
        doubts.iter().take(batch).map(|doubt| doubt.1).collect()
    }

    /// By frequency, once nothing more is [wanted](Self::wanted).
    pub fn waves(&self) -> Vec<LeavingWaves> {
        let (nodes, mut waves) = (self.nodes(), self.solved.clone());
        for gap in (1..nodes.len()).filter(|&gap| nodes[gap - 1] + 1 < nodes[gap]) {
            let (window, place) = self.window(&nodes, gap);
            let rational = self.through(window, &place);
            (nodes[gap - 1] + 1..nodes[gap])
                .for_each(|number| waves[number] = Some(rational.at(place(number))));
        }
        waves.into_iter().flatten().collect()
    }

    fn cosine(&self) -> f64 {
        self.floquet.from.basis()[0].z.abs()
    }

    fn nodes(&self) -> Vec<usize> {
        (0..self.solved.len()).filter(|&number| self.solved[number].is_some()).collect()
    }

    /// The nearest of the `choices` to this `number` that can settle, or else itself.
    fn clear_of_onsets(&self, number: usize, choices: std::ops::Range<usize>) -> usize {
        let clear = choices.filter(|&other| !self.is_at_onset[other]);
        clear.min_by_key(|other| other.abs_diff(number)).unwrap_or(number)
    }

    /// The largest doubt in the `gap` before that one of the `nodes`, and the frequency that has it.
    fn doubt(&self, nodes: &[usize], gap: usize) -> Option<(f64, usize)> {
        if nodes[gap - 1] + 1 == nodes[gap] {
            return None;
        }
        let (window, place) = self.window(nodes, gap);
        let Floquet { ports, orders, .. } = &self.floquet;
        let inner = [
            (window[0] < nodes[gap - 1], &window[1..]),
            (window[window.len() - 1] > nodes[gap], &window[..window.len() - 1]),
        ];
        let others: Vec<Rational> =
            inner.iter().filter(|it| it.0).map(|it| self.through(it.1, &place)).collect();
        let rational = self.through(window, &place);
        let doubt = |number: usize| {
            let travels = |part: usize| {
                let (port, order) = (part / 4 / orders.len(), part / 4 % orders.len());
                self.floquet.travels(&ports[port], orders[order], self.frequencies[number])
            };
            let waves = rational.at(place(number));
            let changes = others.iter().map(|other| other.at(place(number)) - &waves);
            let parts = changes.flat_map(|change| change.into_iter().enumerate());
            let doubt = parts.filter(|it| travels(it.0)).map(|it| it.1.norm()).fold(0.0, f64::max);
            // An onset cannot settle, and is solved only if it is far out.
            (if self.is_at_onset[number] { doubt / 10.0 } else { doubt }, number)
        };
        (nodes[gap - 1] + 1..nodes[gap]).map(doubt).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The nodes around a `gap`, and the place of each frequency among them.
    fn window<'n>(
        &self,
        nodes: &'n [usize],
        gap: usize,
    ) -> (&'n [usize], impl Fn(usize) -> Complex64) {
        let count = nodes.len().min(WINDOW);
        let window = &nodes[gap.saturating_sub(count / 2).min(nodes.len() - count)..][..count];
        let (ends, beside) = ([window[0], window[count - 1]], [nodes[gap - 1], nodes[gap]]);
        let is_near = |&order: &usize| {
            let [low, high] = ends.map(|end| self.cosines[end][order].powi(2));
            order % self.floquet.orders.len() > 0
                && low.norm().min(high.norm()) < (high - low).norm()
        };
        let near: Vec<usize> = (0..self.cosines[0].len()).filter(is_near).collect();
        let variable = move |number: usize| match near[..] {
            [] => Complex64::from(self.frequencies[number]),
            _ => {
                self.frequencies[number]
                    * near.iter().map(|&order| self.cosines[number][order]).sum::<Complex64>()
            }
        };
        let middle = (variable(beside[0]) + variable(beside[1])) / 2.0;
        let reach = ends.map(|end| (variable(end) - middle).norm()).into_iter().fold(0.0, f64::max);
        (window, move |number| (variable(number) - middle) / reach)
    }

    fn through(&self, nodes: &[usize], place: &impl Fn(usize) -> Complex64) -> Rational<'_> {
        let point = |&number: &usize| Some((place(number), self.solved[number].as_ref()?.view()));
        let points: Vec<(Complex64, ArrayView1<Complex64>)> =
            nodes.iter().filter_map(point).collect();
        Rational::new(&points, NOISE * self.cosine())
    }
}
