//! Unions of very many shapes, cheap to extend one part at a time.

use std::sync::{Arc, OnceLock};

use super::Shape;
use crate::geometry::line::Line;
use crate::geometry::spans::Spans;
use crate::geometry::tree::Tree;

/// Parts held in groups whose sizes at least halve from one to the next, like the digits of a
/// binary counter. Adding a part shares nearly all groups with the old union, and nothing nests.
#[derive(Clone, Debug, Default)]
pub(super) struct Union {
    groups: Vec<Arc<Group>>,
}

#[derive(Debug)]
struct Group {
    parts: Vec<Shape>,
    tree: OnceLock<Tree>,
}

impl Union {
    pub fn with(&self, new_parts: impl IntoIterator<Item = Shape>) -> Self {
        let mut groups = self.groups.clone();
        let mut parts: Vec<Shape> = new_parts.into_iter().collect();
        while let Some(last) = groups.pop_if(|last| last.parts.len() < 2 * parts.len()) {
            parts.splice(..0, last.parts.iter().cloned());
        }
        groups.push(Arc::new(Group { parts, tree: OnceLock::new() }));
        Self { groups }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Shape> {
        self.groups.iter().flat_map(|group| &group.parts)
    }

    pub fn add_spans(&self, line: &Line, spans: &mut Spans) {
        for Group { parts, tree } in self.groups.iter().map(Arc::as_ref) {
            // The tree is built outside the lock, which must not be held across parallel work.
            let tree = tree.get().unwrap_or_else(|| {
                let built = Tree::new(&parts.iter().map(Shape::extent).collect::<Vec<_>>());
                tree.get_or_init(|| built)
            });
            tree.search(|bounds| bounds.is_near(line), |part| parts[part].add_spans(line, spans));
        }
    }
}
