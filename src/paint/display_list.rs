//! The scene on the pixel grid, ready to be drawn band by band.

use std::num::NonZeroU64;
use std::sync::{Arc, OnceLock};

use kurbo::{Affine, BezPath, Vec2};

use super::area::Area;
use super::brush::{Brush, PaintedArea};
use super::context::NodeStage;
use super::filter::FilteredLayer;
use super::mask::MaskedLayer;
use super::picture::Picture;
use super::small_shape::{SmallShape, without_translation};
use crate::css::value::{BlendMode, FillRule};
use crate::geometry::outline::Outline;
use crate::scene::{ClipPath, Clipping, Content, Node};

/// A node on the pixel grid. It is kept from frame to frame, until its source is another. There is
/// one for each node that is in the window.
#[derive(Default)]
pub struct DisplayItem {
    /// The pixels that it may touch, within the window.
    pub bounds: Area,
    /// Whether anything in it changes from one frame to the next, or blends, so that caching its
    /// pixels would not pay.
    pub is_volatile: bool,
    /// Changes whenever what it draws does, unless it is volatile.
    pub version: u64,
    /// The item's first version, which tells it from every other item. It is zero until it has one.
    pub identity: u64,
    /// `None` for one that is made afresh each time.
    pub source: Option<PlacedNode>,
    pub kind: ItemKind,
}

/// All that an item depends on.
pub struct PlacedNode {
    pub node: Arc<Node>,
    pub stage: NodeStage,
    pub ctm: Affine,
}

#[derive(Default)]
#[allow(
    clippy::large_enum_variant,
    reason = "most items are shapes, and a box would cost each a trip to memory"
)]
pub enum ItemKind {
    #[default]
    Nothing,
    Shape(ShapeItem),
    Picture(Box<Picture>),
    Group(Box<GroupItem>),
    Filtered(Box<FilteredLayer>),
    Masked(Box<MaskedLayer>),
}

pub struct ShapeItem {
    pub outline: Arc<Outline>,
    pub ctm: Affine,
    pub fill: Option<Brush>,
    pub fill_rule: FillRule,
    /// The area that it covers, and its paint.
    pub stroke: Option<(Arc<BezPath>, Brush)>,
    pub paints_stroke_first: bool,
    pub has_crisp_edges: bool,
    /// Whether the shape must be trimmed before it is drawn.
    pub is_enormous: bool,
    /// What filling it as a small shape needs, if it is one.
    pub small_shape: Option<LazySmallShape>,
    /// The same for as long as its areas lie as they do, whatever their paint. `None` while they move.
    pub geometry_version: Option<NonZeroU64>,
}

/// A small shape is flattened when it is first drawn in a batch. That goes when its item does.
pub struct LazySmallShape {
    corner: Vec2,
    flattened: OnceLock<SmallShape>,
}

#[derive(Default)]
pub struct GroupItem {
    pub children: Vec<DisplayItem>,
    /// The children's bounds again, packed, because every band looks through them.
    child_bounds: Vec<Area>,
    pub compositing: Compositing,
    /// Changes when the compositing does.
    pub compositing_version: u64,
}

/// What is done to a group's children together.
#[derive(Default, PartialEq)]
pub struct Compositing {
    /// On the surface.
    pub clips: Vec<ClipPath>,
    pub isolation: Option<IsolatedGroup>,
    /// Whether the group moves as a whole, so that nothing in it is worth caching.
    pub is_moving: bool,
}

/// How children that are drawn on a layer of their own join what is behind them.
#[derive(Clone, Copy, PartialEq)]
pub struct IsolatedGroup {
    pub opacity: f32,
    pub blend_mode: BlendMode,
    /// Whether any of the children blends.
    pub holds_blending: bool,
}

impl DisplayItem {
    /// An item that is not kept from frame to frame.
    pub fn transient(bounds: Area, kind: ItemKind) -> Self {
        Self {
            bounds,
            is_volatile: true,
            kind,
            ..Self::default()
        }
    }

    /// The small shape that is all it draws.
    pub fn as_small_shape(&self) -> Option<&ShapeItem> {
        // Those of a `<use>` of a `<symbol>`, in a `<g>`. Looking deeper would take time in the
        // square of the depth.
        const MAX_GROUPS: usize = 6;

        let mut item = self;
        for _ in 0..=MAX_GROUPS {
            item = match &item.kind {
                ItemKind::Shape(shape) => return shape.small_shape.is_some().then_some(shape),
                ItemKind::Group(group) if group.compositing.is_plain() => group.only_child()?,
                _ => return None,
            };
        }
        None
    }
}

impl LazySmallShape {
    pub fn at(corner: Vec2) -> Self {
        Self {
            corner,
            flattened: OnceLock::new(),
        }
    }
}

impl ShapeItem {
    pub fn small_shape(&self) -> Option<&SmallShape> {
        let small_shape = self.small_shape.as_ref()?;
        let flatten = || SmallShape::new(self.painted_areas(), self.ctm, small_shape.corner);
        Some(small_shape.flattened.get_or_init(flatten))
    }

    /// Gives a small shape another matrix, if that only moves it. Returns whether it did.
    pub fn move_small_shape(&mut self, ctm: Affine) -> bool {
        let only_moves =
            self.small_shape.is_some() && without_translation(self.ctm) == without_translation(ctm);
        if only_moves {
            self.ctm = ctm;
            self.geometry_version = None;
        }
        only_moves
    }

    /// Whether it needs nothing of vello_cpu but its strips.
    pub fn is_flat(&self) -> bool {
        let stroke = self.stroke.iter().map(|(_, brush)| brush);
        let mut brushes = self.fill.iter().chain(stroke);
        !self.is_enormous && brushes.all(|brush| matches!(brush, Brush::Solid(_)))
    }

    /// Whether each of its painted areas covers what that of another does.
    pub fn has_geometry_of(&self, other: &Self) -> bool {
        let stroke_area = |shape: &Self| shape.stroke.as_ref().map(|(area, _)| Arc::as_ptr(area));
        self.ctm == other.ctm
            && Arc::ptr_eq(&self.outline, &other.outline)
            && stroke_area(self) == stroke_area(other)
            && self.fill_rule == other.fill_rule
            && self.paints_stroke_first == other.paints_stroke_first
            && self.has_crisp_edges == other.has_crisp_edges
    }

    pub fn aliasing_threshold(&self) -> Option<u8> {
        /// With crisp edges, a pixel is painted if it is more than half covered.
        const CRISP_THRESHOLD: u8 = 127;

        self.has_crisp_edges.then_some(CRISP_THRESHOLD)
    }

    /// Bottom first.
    pub fn painted_areas(&self) -> [Option<PaintedArea<'_>>; 2] {
        let fill = self.fill.as_ref().map(|brush| PaintedArea {
            path: &self.outline.path,
            rect: self.outline.is_rect().then(|| self.outline.bbox()),
            rule: self.fill_rule,
            brush,
        });
        let stroke = self.stroke.as_ref().map(|(path, brush)| PaintedArea {
            path,
            rect: None,
            rule: FillRule::NonZero,
            brush,
        });

        if self.paints_stroke_first {
            [stroke, fill]
        } else {
            [fill, stroke]
        }
    }
}

impl ItemKind {
    /// The picture that is all it draws.
    pub fn picture(&self) -> Option<&Picture> {
        match self {
            Self::Picture(picture) => Some(picture),
            Self::Filtered(layer) => layer.picture.as_ref(),
            Self::Masked(layer) => layer.picture.as_ref(),
            Self::Nothing | Self::Shape(_) | Self::Group(_) => None,
        }
    }

    pub fn group(children: Vec<DisplayItem>, compositing: Compositing) -> Self {
        let mut group = GroupItem {
            children,
            compositing,
            ..GroupItem::default()
        };
        group.measure_children();
        Self::Group(Box::new(group))
    }
}

impl GroupItem {
    /// To be called after the children change. Returns the bounds of them all.
    pub fn measure_children(&mut self) -> Area {
        self.child_bounds.clear();
        self.child_bounds
            .extend(self.children.iter().map(|child| child.bounds));
        self.child_bounds
            .iter()
            .copied()
            .fold(Area::default(), Area::union)
    }

    /// Whether the group is one shape, and its clips cut nothing of that in an area. That is often
    /// so in all but the first and the last of its bands.
    pub fn is_unclipped_in(&self, area: Area) -> bool {
        let [
            DisplayItem {
                kind: ItemKind::Shape(_),
                bounds,
                ..
            },
        ] = self.children.as_slice()
        else {
            return false;
        };
        self.compositing
            .clips
            .iter()
            .all(|clip| covers(clip, bounds.intersect(area)))
    }

    pub fn only_child(&self) -> Option<&DisplayItem> {
        match self.children.as_slice() {
            [child] => Some(child),
            _ => None,
        }
    }

    pub fn children_touching(&self, area: Area) -> impl Iterator<Item = &DisplayItem> {
        debug_assert_eq!(self.children.len(), self.child_bounds.len());

        let children = self.children.iter().zip(&self.child_bounds);
        children
            .filter(move |(_, bounds)| bounds.overlaps(area))
            .map(|(child, _)| child)
    }
}

impl Compositing {
    pub fn of(node: &Node, ctm: Affine) -> Self {
        let mut clips = Vec::new();
        let mut blend_mode = BlendMode::Normal;
        let mut needs_layer = node.opacity < 1.0;

        if let Some(effects) = &node.effects {
            for clip in &effects.clips {
                if let Clipping::Path(path) = clip {
                    clips.push(ClipPath {
                        transform: ctm * path.transform,
                        ..path.clone()
                    });
                }
            }

            // Any effect isolates, but that shows only if something inside blends.
            blend_mode = effects.blend_mode;
            needs_layer |= effects.has_blend_mode() || node.content.summary().blends;
        }

        Self {
            clips,
            isolation: needs_layer.then_some(IsolatedGroup {
                opacity: node.opacity,
                blend_mode,
                holds_blending: node.content.summary().blends,
            }),
            is_moving: node.is_moving,
        }
    }

    /// For content without its node's effects. What blends in it must not see past it.
    pub fn of_content(content: &Content) -> Self {
        Self {
            isolation: content.summary().blends.then_some(IsolatedGroup {
                opacity: 1.0,
                blend_mode: BlendMode::Normal,
                holds_blending: true,
            }),
            ..Self::default()
        }
    }

    /// Whether nothing is done.
    pub fn is_plain(&self) -> bool {
        self.clips.is_empty() && self.isolation.is_none()
    }

    /// Whether the group blends, or is only there for its children to blend in.
    pub fn needs_own_canvas(&self) -> bool {
        self.isolation.is_some_and(|layer| {
            layer.blend_mode != BlendMode::Normal
                || layer.holds_blending && self.mere_opacity() == Some(1.0)
        })
    }

    /// What is left to do when the group is drawn on a canvas of its own.
    pub fn inside_own_canvas(&self) -> Self {
        let needs_layer = |layer: &IsolatedGroup| layer.opacity < 1.0 || !self.clips.is_empty();
        Self {
            clips: self.clips.clone(),
            isolation: self
                .isolation
                .filter(needs_layer)
                .map(|layer| IsolatedGroup {
                    blend_mode: BlendMode::Normal,
                    ..layer
                }),
            is_moving: self.is_moving,
        }
    }

    /// The opacity, if nothing else is done.
    pub fn mere_opacity(&self) -> Option<f32> {
        match self.isolation {
            _ if !self.clips.is_empty() => None,
            Some(layer) => (layer.blend_mode == BlendMode::Normal).then_some(layer.opacity),
            None => Some(1.0),
        }
    }

    /// Whether the children are drawn one by one onto what is behind them, and may be cached apart.
    pub fn is_divisible(&self) -> bool {
        self.isolation.is_none() && !self.is_moving
    }
}

/// Whether a clip is an upright rectangle that cuts nothing from an area.
pub fn covers(clip: &ClipPath, area: Area) -> bool {
    /// A clip that misses a pixel's edge by no more than this still covers it.
    const CLIP_ROUNDING: f64 = 1e-6;

    let [_, b, c, ..] = clip.transform.as_coeffs();
    let is_upright_rect = b == 0.0 && c == 0.0 && clip.outline.is_rect();
    is_upright_rect
        && clip
            .bounds()
            .inflate(CLIP_ROUNDING, CLIP_ROUNDING)
            .contains_rect(area.rect())
}
