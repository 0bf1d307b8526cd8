//! A bounding-volume hierarchy, to find the few of many items that are near a line or a box.

use super::bounds::Bounds;

const LEAF_SIZE: usize = 4;
/// Subtrees with more items than this are built on separate threads.
const PARALLEL_SIZE: usize = 10_000;

/// Items numbered from 0, found by their bounds.
#[derive(Debug)]
pub(crate) struct Tree {
    /// Item numbers. A node owns a range of them, and its two children the halves of that range.
    order: Vec<u32>,
    /// The bounds of a complete binary tree's nodes: a node, its left subtree, its right subtree.
    nodes: Vec<Bounds>,
}

impl Tree {
    pub fn new(items: &[Bounds]) -> Self {
        let leaves = items.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut order: Vec<u32> = (0..items.len() as u32).collect();
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves - 1];
        build(items, &mut order, &mut nodes);
        Self { order, nodes }
    }

    /// Calls `visit` on every item whose bounds pass `wanted`, and on some others.
    pub fn search(&self, wanted: impl Fn(Bounds) -> bool, mut visit: impl FnMut(usize)) {
        descend(&self.order, &self.nodes, &wanted, &mut visit);
    }
}

fn build(items: &[Bounds], order: &mut [u32], nodes: &mut [Bounds]) {
    let Some((root, children)) = nodes.split_first_mut() else { return };
    if children.is_empty() {
        *root = Bounds::of_all(order.iter().map(|&item| items[item as usize]));
        return;
    }
    let center = |item: &u32| items[*item as usize].center();
    let sample = order.iter().step_by(order.len().div_ceil(64));
    let axis = Bounds::of_points(sample.map(center)).size().max_position();
    let half = order.len() / 2;
    order.select_nth_unstable_by(half, |a, b| center(a)[axis].total_cmp(&center(b)[axis]));
    let (left, right) = order.split_at_mut(half);
    let (left_nodes, right_nodes) = children.split_at_mut(children.len() / 2);
    if half > PARALLEL_SIZE {
        rayon::join(|| build(items, left, left_nodes), || build(items, right, right_nodes));
    } else {
        build(items, left, left_nodes);
        build(items, right, right_nodes);
    }
    *root = left_nodes[0].union(right_nodes[0]);
}

fn descend(
    order: &[u32],
    nodes: &[Bounds],
    wanted: &impl Fn(Bounds) -> bool,
    visit: &mut impl FnMut(usize),
) {
    if !wanted(nodes[0]) {
        return;
    }
    if nodes.len() == 1 {
        return order.iter().for_each(|&item| visit(item as usize));
    }
    let (left, right) = order.split_at(order.len() / 2);
    let (left_nodes, right_nodes) = nodes[1..].split_at(nodes.len() / 2);
    descend(left, left_nodes, wanted, visit);
    descend(right, right_nodes, wanted, visit);
}
