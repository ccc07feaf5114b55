//! What is worth knowing of a subtree without walking it.

use kurbo::Rect;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    /// The node draws nothing outside these, and nothing at all without them.
    pub bounds: Option<Rect>,
    /// How far non-scaling strokes reach past the bounds, in pixels of the viewport.
    pub bleed: f32,
    /// Whether the node is known to take the pointer nowhere outside the bounds.
    pub is_hit_within_bounds: bool,
    /// Whether anything in it is changing continuously.
    pub has_motion: bool,
    /// Whether anything in it blends with what is behind it.
    pub blends: bool,
    /// Whether anything in it filters what is behind it.
    pub has_backdrop: bool,
    /// Whether this is a node with 3D, or a bundle that holds one.
    pub is_spatial: bool,
    /// How many nodes it takes to draw, counting shared ones each time.
    pub node_count: u32,
    pub dash_count: u32,
}

impl Summary {
    pub fn leaf(bounds: Option<Rect>) -> Self {
        Self {
            bounds,
            node_count: 1,
            ..Self::default()
        }
    }

    /// Counts the cost of drawing something else as well.
    pub fn add_cost(&mut self, other: &Self) {
        self.node_count = self.node_count.saturating_add(other.node_count);
        self.dash_count = self.dash_count.saturating_add(other.dash_count);
    }

    pub fn add_child(&mut self, child: &Self) {
        self.add_cost(child);
        self.bounds = union(self.bounds, child.bounds);
        self.bleed = self.bleed.max(child.bleed);
        self.is_hit_within_bounds &= child.is_hit_within_bounds;
        self.has_motion |= child.has_motion;
        self.blends |= child.blends;
        self.has_backdrop |= child.has_backdrop;
        self.is_spatial |= child.is_spatial;
    }

    /// Takes account of a clip or a mask that lets nothing through outside `limit`.
    pub fn cut_to(&mut self, limit: Option<Rect>) {
        self.bounds = match self.bounds.zip(limit) {
            // What bleeds past the bounds may be all that is inside the limit.
            Some((_, limit)) if self.bleed > 0.0 => Some(limit),
            Some((bounds, limit)) if bounds.overlaps(limit) => Some(bounds.intersect(limit)),
            _ => None,
        };
    }
}

pub fn union(a: Option<Rect>, b: Option<Rect>) -> Option<Rect> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.union(b)),
        _ => a.or(b),
    }
}
