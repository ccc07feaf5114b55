//! Turns each `backdrop-filter` into ordinary nodes: a filtered copy of what is behind its element
//! (Filter Effects 2 §2.1). Painting and the SVG export then need nothing of their own for it.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Insets, Rect};

use super::tree::{BackdropFilter, ClipPath, Clipping, Content, Effects, Node, Spatial};
use crate::base::error::Result;
use crate::base::{limits, stack};
use crate::css::value::FillRule;
use crate::geometry::outline::{Outline, RoundedBox};
use crate::geometry::transform::Homography;

/// What is painted inside a backdrop root, in order and in its coordinates.
enum PaintStep {
    Drawn(Arc<Node>),
    Filtering(PlacedBackdrop),
}

struct PlacedBackdrop {
    backdrop: Arc<BackdropFilter>,
    /// The backdrop's element, whose opacity, clips and mask apply to it too.
    owner: Arc<Node>,
    /// From the element's coordinates.
    transform: Affine,
    /// The clips of the overflow around the element.
    clips: Vec<ClipPath>,
}

/// `pixel_size` is that of a viewport pixel on the canvas.
pub fn with_backdrops(scene: Arc<Node>, pixel_size: f64) -> Result<Arc<Node>> {
    if !scene.summary.has_backdrop {
        return Ok(scene);
    }

    let scene = as_backdrop_root(&scene, pixel_size);
    limits::ELEMENTS.check(scene.summary.node_count as usize)?;
    Ok(scene)
}

/// Nothing in it sees what is outside it (§3).
fn as_backdrop_root(node: &Arc<Node>, pixel_size: f64) -> Arc<Node> {
    let is_flat = matches!(node.content, Content::Group(_) | Content::Boxed(_));
    if !is_flat || !node.content.summary().has_backdrop {
        return node.clone();
    }

    let mut painted = Vec::new();
    for step in steps_in(&node.content, pixel_size) {
        match step {
            PaintStep::Drawn(drawn) => painted.push(drawn),
            PaintStep::Filtering(backdrop) => backdrop.paint_over(&mut painted, pixel_size),
        }
    }

    let content = node.content.with_nodes(painted);
    Node {
        content,
        ..Node::clone(node)
    }
    .finish()
}

fn steps_in(content: &Content, pixel_size: f64) -> Vec<PaintStep> {
    let of_node = |node| stack::descend(|| steps_of(node, pixel_size));
    content.nodes().iter().flat_map(of_node).collect()
}

/// In the coordinates of its parent.
fn steps_of(node: &Arc<Node>, pixel_size: f64) -> Vec<PaintStep> {
    if !node.summary.has_backdrop || node.opacity == 0.0 {
        return vec![PaintStep::Drawn(node.clone())];
    }
    let Some(clips) = overflow_clips(node) else {
        let own = PlacedBackdrop::of(node).map(PaintStep::Filtering);
        let drawn = PaintStep::Drawn(as_backdrop_root(node, pixel_size));
        return own.into_iter().chain([drawn]).collect();
    };

    let placed = |clip: &ClipPath| ClipPath {
        transform: node.transform * clip.transform,
        ..clip.clone()
    };
    let mut steps = steps_in(&node.content, pixel_size);
    for step in &mut steps {
        match step {
            PaintStep::Drawn(drawn) => {
                let content = Content::group(vec![drawn.clone()]);
                *drawn = Node {
                    content,
                    ..Node::clone(node)
                }
                .finish();
            }
            PaintStep::Filtering(backdrop) => {
                backdrop.transform = node.transform * backdrop.transform;
                backdrop.clips = backdrop.clips.iter().chain(&clips).map(placed).collect();
            }
        }
    }
    steps
}

/// `None` if a node does more than place and cut what is in it, and so is a backdrop root.
fn overflow_clips(node: &Node) -> Option<Vec<ClipPath>> {
    let effects = node.effects.as_deref().cloned().unwrap_or_default();
    let only_clips = Effects {
        clips: effects.clips.clone(),
        ..Effects::default()
    };
    let is_flat = matches!(node.content, Content::Group(_) | Content::Boxed(_));
    if !is_flat || node.opacity < 1.0 || effects != only_clips {
        return None;
    }

    let as_path = |clip| match clip {
        Clipping::Path(path) => Some(path),
        Clipping::Content(_) => None,
    };
    effects.clips.into_iter().map(as_path).collect()
}

impl PlacedBackdrop {
    fn of(node: &Arc<Node>) -> Option<Self> {
        let (owner, transform) = match &node.content {
            Content::Spatial(spatial) => (&spatial.inner, node.transform * flattened(spatial)?),
            _ => (node, node.transform),
        };

        Some(Self {
            backdrop: owner.effects.as_ref()?.backdrop.clone()?,
            owner: owner.clone(),
            transform,
            clips: Vec::new(),
        })
        .filter(|_| transform.determinant().is_normal())
    }

    fn paint_over(&self, painted: &mut Vec<Arc<Node>>, pixel_size: f64) {
        let area = self
            .transform
            .transform_rect_bbox(self.backdrop.border_edge.rect);
        let is_behind = |node: &Node| {
            let bleed = f64::from(node.summary.bleed);
            let bounds = node.summary.bounds;
            bounds.is_some_and(|bounds| bounds.inflate(bleed, bleed).overlaps(area))
        };

        let behind: Vec<Arc<Node>> = painted
            .iter()
            .filter(|node| is_behind(node))
            .cloned()
            .collect();
        let Some(bounds) = Content::group(behind.clone()).summary().bounds else {
            return;
        };

        // What was transparent must not show the sharp original through its filtered copy.
        if self.hides_what_is_behind(area) {
            let around = self.around_box(bounds.union(area), pixel_size);
            for node in painted.iter_mut().filter(|node| is_behind(node)) {
                *node = Node::with_overflow_clip(node, &around);
            }
        }
        painted.push(self.filtered(behind));
    }

    fn hides_what_is_behind(&self, area: Rect) -> bool {
        let is_cut = |effects: &Effects| effects.mask.is_some() || !effects.clips.is_empty();
        let leaves_whole = |clip: &ClipPath| {
            let [_, b, c, ..] = clip.transform.as_coeffs();
            clip.outline.is_rect() && b == 0.0 && c == 0.0 && clip.bounds().contains_rect(area)
        };

        self.owner.opacity == 1.0
            && !self.owner.effects.as_deref().is_some_and(is_cut)
            && self.clips.iter().all(leaves_whole)
    }

    /// All of `bounds` and more, but for the box. The hole is a pixel smaller than that, so that no
    /// seam shows between the two smoothed edges.
    fn around_box(&self, bounds: Rect, pixel_size: f64) -> ClipPath {
        let pixel = (pixel_size * self.transform.determinant().abs().sqrt()).recip();
        let hole = self.backdrop.border_edge.inset(Insets::uniform(pixel));

        let margin = bounds.size().max_side();
        let outer = RoundedBox::square(bounds.inflate(margin, margin)).outline();
        let mut path: BezPath = self.transform * &hole.outline().path;
        path.extend(outer.path.iter());
        ClipPath {
            rule: FillRule::EvenOdd,
            ..ClipPath::new(Outline::new(path))
        }
    }

    fn filtered(&self, behind: Vec<Arc<Node>>) -> Arc<Node> {
        let own = self.owner.effects.as_deref().cloned().unwrap_or_default();
        let border_edge = Clipping::Path(ClipPath::new(self.backdrop.border_edge.outline()));
        let effects = Effects {
            filters: self.backdrop.filters.clone(),
            clips: own.clips.into_iter().chain([border_edge]).collect(),
            mask: own.mask,
            ..Effects::default()
        };

        let source = Node::new(self.transform.inverse(), Content::group(behind)).finish();
        let mut node = Node {
            opacity: self.owner.opacity,
            effects: Some(Arc::new(effects)),
            ..Node::new(self.transform, Content::group(vec![source]))
        }
        .finish();

        for clip in &self.clips {
            node = Node::with_effects(node, Effects::clip(clip.clone()));
        }
        node
    }
}

/// The matrix of an element in 3D that shows no perspective, if it can be seen.
fn flattened(spatial: &Spatial) -> Option<Affine> {
    let is_seen = spatial.preserves_3d || !spatial.planes().is_empty();
    Homography::of(&spatial.matrix).affine().filter(|_| is_seen)
}
