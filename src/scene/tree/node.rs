//! The types of the tree.
//!
//! Nothing in it changes once it is made. So what a `OnceLock` here holds is never stale, and goes
//! when its owner does.

use std::sync::{Arc, OnceLock};

use glam::DMat4;
use kurbo::{Affine, Rect, Size};

use super::gradient::Gradient;
use super::lazy_layout::LazyLayout;
use super::stroke::{StrokeCache, StrokeStyle};
use super::summary::Summary;
use crate::css::value::{BlendMode, CssColor, FillRule};
use crate::document::ElementId;
use crate::geometry::outline::{Outline, RoundedBox};
use crate::load::assets::Bitmap;

#[derive(Clone)]
pub struct Node {
    pub element: Option<ElementId>,
    pub transform: Affine,
    pub opacity: f32,
    /// The effects apply inside `transform`.
    pub effects: Option<Arc<Effects>>,
    pub content: Content,
    /// Whether the node itself is changing continuously, rather than something inside it.
    pub is_moving: bool,
    /// As its parent sees it.
    pub summary: Summary,
}

#[derive(Clone)]
pub enum Content {
    Group(Arc<Group>),
    Shape(Arc<Shape>),
    /// A bitmap from the origin, one unit to a pixel.
    Bitmap(Arc<Bitmap>, ImageSampling),
    Text(Arc<Text>),
    Boxed(Arc<Boxed>),
    Spatial(Arc<Spatial>),
    Deferred(Arc<Deferred>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum ImageSampling {
    Smooth,
    Pixelated,
}

pub struct Group {
    pub children: Vec<Arc<Node>>,
    pub(super) summary: Summary,
    pub(super) bbox: OnceLock<Option<Rect>>,
    pub(super) pointer_bounds: OnceLock<Option<Rect>>,
    /// Whether `bbox` was given, and so is the stroke bounding box too.
    pub(super) is_framed: bool,
}

/// Something whose box is given rather than measured, and which is hit as a whole: an image, a run
/// of text, or markers.
pub struct Boxed {
    pub bbox: Rect,
    pub takes_pointer: bool,
    pub inner: Option<Arc<Node>>,
}

pub struct Shape {
    pub outline: Arc<Outline>,
    pub style: ShapeStyle,
    pub summary: Summary,
    /// The cache is made when the stroke is first needed, unless the shape shares that of a copy.
    pub(super) stroke_cache: OnceLock<Arc<StrokeCache>>,
}

/// How a shape is drawn and hit, whatever its geometry.
#[derive(Clone, Default)]
pub struct ShapeStyle {
    pub fill: Option<Paint>,
    pub fill_rule: FillRule,
    pub stroke: Option<Paint>,
    /// There may be one with no paint, for the box and the pointer.
    pub stroke_style: Option<Box<StrokeStyle>>,
    pub paints_stroke_first: bool,
    pub has_crisp_edges: bool,
    pub pointer_targets: PointerTargets,
}

/// Which parts of a shape take the pointer.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PointerTargets {
    pub fill: bool,
    pub stroke: bool,
    pub bbox: bool,
}

#[derive(Clone)]
pub struct Paint {
    pub source: PaintSource,
    pub opacity: f32,
}

#[derive(Clone)]
pub enum PaintSource {
    Solid(CssColor),
    Gradient(Arc<Gradient>),
    Pattern(Arc<Pattern>),
}

#[derive(Clone)]
pub struct Pattern {
    pub content: Content,
    /// From the content to a tile at the origin.
    pub content_transform: Affine,
    pub tile_size: Size,
    /// From that tile to user space.
    pub transform: Affine,
}

pub struct Text {
    pub(super) layout: Arc<LazyLayout>,
    pub(super) spans: Vec<TextSpan>,
    pub(super) summary: Summary,
    pub(super) node: OnceLock<Arc<Node>>,
}

/// Children that are not resolved until something needs more of them than their summary.
pub struct Deferred {
    /// Its bounds are generous.
    pub(super) summary: Summary,
    pub(super) resolve: Box<dyn Fn() -> Content + Send + Sync>,
    pub(super) node: OnceLock<Arc<Node>>,
}

pub struct TextSpan {
    /// `None` for the `<text>` itself.
    pub element: Option<ElementId>,
    pub style: ShapeStyle,
    pub opacity: f32,
    /// Whether the glyphs of colour fonts keep their colours, which they do not in a shadow or a clip.
    pub has_own_colors: bool,
}

/// An element that is more than a 2D transform: it has depth, a back, or children that share its
/// space.
#[derive(Clone)]
pub struct Spatial {
    /// The node's transformation matrix, after its parent's perspective.
    pub matrix: DMat4,
    pub preserves_3d: bool,
    pub(super) hides_backface: bool,
    /// The element as it is drawn in its own plane.
    pub inner: Arc<Node>,
    pub(super) summary: Summary,
}

/// What applies to an element's picture as a whole, in the order of the fields (SVG 2 §3.7 and
/// §3.8).
#[derive(Clone, Default)]
pub struct Effects {
    pub filters: Vec<Arc<Filter>>,
    /// The picture is cut to all of them.
    pub clips: Vec<Clipping>,
    pub mask: Option<Mask>,
    pub blend_mode: BlendMode,
    pub isolate: bool,
    /// The backdrop is drawn before all the rest, and only by a scene that `with_backdrops` has
    /// made.
    pub backdrop: Option<Arc<BackdropFilter>>,
}

/// `backdrop-filter` (Filter Effects 2 §2).
#[derive(PartialEq)]
pub struct BackdropFilter {
    pub border_edge: RoundedBox,
    /// The filters, whose region is the border box.
    pub filters: Vec<Arc<Filter>>,
}

pub struct Filter {
    pub region: Rect,
    /// The bounding box that the primitives are measured in, unless they are in user units.
    pub bbox: Option<Rect>,
    /// The markup of the primitives.
    pub primitives: String,
    pub resolved: Arc<usvg::filter::Filter>,
    /// What each `<feImage>` shows, from the corner of its subregion.
    pub images: Vec<Option<Arc<Node>>>,
}

#[derive(Clone)]
pub enum Clipping {
    Path(ClipPath),
    /// The union of several shapes, each filled opaquely.
    Content(Arc<Node>),
}

#[derive(Clone, PartialEq)]
pub struct ClipPath {
    pub outline: Arc<Outline>,
    pub transform: Affine,
    pub rule: FillRule,
}

#[derive(Clone)]
pub struct Mask {
    pub content: Arc<Node>,
    pub region: Rect,
    pub mode: MaskMode,
}

/// What of a mask's pixel lets the picture through (CSS Masking 1 §7.10.1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MaskMode {
    Alpha,
    Luminance,
    LinearLuminance,
}

impl Node {
    /// Whether this only bundles some of an element's children, so that a long list need not be
    /// walked.
    pub fn is_bundle(&self) -> bool {
        matches!(self.content, Content::Group(_))
            && self.element.is_none()
            && self.effects.is_none()
            && self.opacity == 1.0
            && self.transform == Affine::IDENTITY
    }
}

impl Content {
    /// Only shapes come in crowds.
    pub fn prefetch(&self) {
        if let Self::Shape(shape) = self {
            crate::base::prefetch::shared(shape);
        }
    }

    pub fn children(&self) -> &[Arc<Node>] {
        match self {
            Self::Group(group) => &group.children,
            _ => &[],
        }
    }

    /// The children of a group, or what is in a box.
    pub fn nodes(&self) -> &[Arc<Node>] {
        match self {
            Self::Boxed(boxed) => boxed.inner.as_slice(),
            _ => self.children(),
        }
    }
}

impl Shape {
    /// The area of the stroke in the shape's own coordinates. `pixel_size` is that of a viewport
    /// pixel after `ctm`.
    ///
    /// The dashes of a non-scaling stroke are measured in the viewport, so only now can they be
    /// counted. There is no area if `allow_dashes` refuses their number.
    pub fn stroke_area(
        &self,
        ctm: Affine,
        pixel_size: f64,
        allow_dashes: impl Fn(usize) -> bool,
    ) -> Option<Arc<kurbo::BezPath>> {
        let stroke = self.style.stroke_style.as_ref()?;
        if !stroke.is_non_scaling {
            let cache = self.stroke_cache.get_or_init(Arc::default);
            return Some(cache.outline(stroke, &self.outline.path, ctm));
        }

        let to_viewport = Affine::scale(1.0 / pixel_size) * ctm;
        let path = to_viewport * &self.outline.path;
        if !allow_dashes(stroke.dash_count(&path) as usize) {
            return None;
        }
        Some(Arc::new(
            to_viewport.inverse() * stroke.outline(&path, 2.0 * pixel_size),
        ))
    }
}

impl PointerTargets {
    pub fn any(self) -> bool {
        self != Self::default()
    }
}

impl Paint {
    pub fn opaque(source: PaintSource) -> Self {
        Self {
            source,
            opacity: 1.0,
        }
    }

    pub fn solid(color: CssColor) -> Self {
        Self::opaque(PaintSource::Solid(color))
    }

    pub fn is_solid(&self) -> bool {
        matches!(self.source, PaintSource::Solid(_))
    }
}

impl Effects {
    pub fn clip(path: ClipPath) -> Self {
        Self {
            clips: vec![Clipping::Path(path)],
            ..Self::default()
        }
    }

    pub fn has_blend_mode(&self) -> bool {
        self.blend_mode != BlendMode::Normal
    }
}

impl ClipPath {
    pub fn rect(rect: Rect) -> Self {
        Self::new(Outline::rect(rect))
    }

    pub fn new(outline: Arc<Outline>) -> Self {
        Self {
            outline,
            transform: Affine::IDENTITY,
            rule: FillRule::NonZero,
        }
    }

    pub fn bounds(&self) -> Rect {
        self.transform.transform_rect_bbox(self.outline.bbox())
    }
}

impl Clipping {
    pub fn bounds(&self) -> Option<Rect> {
        match self {
            Self::Path(path) => path.transform.is_finite().then(|| path.bounds()),
            Self::Content(node) => node.summary.bounds,
        }
    }
}
