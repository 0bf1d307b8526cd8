//! The mirror planes of a grid, and the images of its values in them.

use glam::DVec3;

use super::component::{HalfNode, Value};

/// By axis: the half node of a mirror plane, if there is one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MirrorPlanes {
    pub middles: [Option<usize>; 3],
    /// The far wall of a periodic cell is one too, if its middle is.
    pub walls: [Option<usize>; 3],
}

impl MirrorPlanes {
    /// By axis: whether `spot` lies in the plane.
    pub fn through(self, spot: HalfNode) -> [bool; 3] {
        [0, 1, 2].map(|axis| [self.middles[axis], self.walls[axis]].contains(&Some(spot[axis])))
    }

    /// The image of `spot` that lies below no plane, and −1 along each axis that it is mirrored in.
    pub fn upper(self, spot: HalfNode) -> (HalfNode, DVec3) {
        let image = [0, 1, 2].map(|axis| {
            self.middles[axis].map_or(spot[axis], |plane| plane + plane.abs_diff(spot[axis]))
        });
        (image, [0, 1, 2].map(|axis| if image[axis] == spot[axis] { 1.0 } else { -1.0 }).into())
    }

    /// Whether a value lies below no plane.
    pub fn is_upper(self, (component, index): Value) -> bool {
        self.upper(component.half_node(index)).1 == DVec3::ONE
    }

    /// A value and all its images, each with −1 along the axes that it is mirrored in.
    pub fn images(self, (component, index): Value) -> impl Iterator<Item = (Value, DVec3)> + Clone {
        let spot = component.half_node(index);
        (0..8).filter_map(move |flips| {
            let (mut image, mut signs) = (index, DVec3::ONE);
            for axis in (0..3).filter(|axis| flips >> axis & 1 == 1) {
                let plane = self.middles[axis].filter(|&plane| plane != spot[axis])?;
                (image[axis], signs[axis]) = ((2 * plane - spot[axis]) / 2, -1.0);
            }
            Some(((component, image), signs))
        })
    }
}
