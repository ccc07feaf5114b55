//! The resolved tree. Everything awkward is settled before it, so that painting is a plain `match`.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect};

use super::text::Text;
use super::{Effects, Shape, Spatial};
use crate::assets::Bitmap;
use crate::document::ElementId;

#[derive(Clone)]
pub struct Node {
    pub element: Option<ElementId>,
    pub transform: Affine,
    pub opacity: f32,
    /// They apply inside `transform`.
    pub effects: Option<Arc<Effects>>,
    pub content: Content,
    /// Whether the node itself is changing continuously, rather than something inside it.
    pub moving: bool,
    /// As its parent sees it.
    pub summary: Summary,
}

#[derive(Clone)]
pub enum Content {
    Group(Arc<Group>),
    Shape(Arc<Shape>),
    /// A bitmap from the origin, one unit to a pixel.
    Bitmap(Arc<Bitmap>, Sampling),
    Text(Arc<Text>),
    /// What only resvg can paint: the colour glyphs of some text.
    Foreign(Arc<usvg::Tree>),
    Boxed(Arc<Boxed>),
    Spatial(Arc<Spatial>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    Smooth,
    Pixelated,
}

pub struct Group {
    pub children: Vec<Arc<Node>>,
    summary: Summary,
    bbox: OnceLock<Option<Rect>>,
}

/// Something whose box is given rather than measured, and which is hit as a whole: an image, a run of text, or markers.
pub struct Boxed {
    pub area: Rect,
    pub hittable: bool,
    pub inner: Option<Arc<Node>>,
}

/// What is worth knowing of a subtree without walking it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    /// It draws nothing outside these, and nothing at all without them.
    pub bounds: Option<Rect>,
    /// How far non-scaling strokes reach past the bounds, in pixels of the viewport.
    pub bleed: f32,
    /// Whether anything in it is moving.
    pub stirring: bool,
    /// Whether anything in it blends with what is behind it.
    pub blends: bool,
    /// Whether it is, or is a run that holds, a [`Spatial`] node.
    pub spatial: bool,
    /// How many nodes it takes to draw, counting shared ones each time.
    pub weight: u32,
    pub dashes: u32,
}

pub(super) fn union(a: Option<Rect>, b: Option<Rect>) -> Option<Rect> {
    a.zip(b).map(|(a, b)| a.union(b)).or(a).or(b)
}

impl Summary {
    pub fn of(bounds: Option<Rect>) -> Self {
        Self { bounds, weight: 1, ..Self::default() }
    }

    /// Counts the cost of drawing something else as well.
    pub fn charge(&mut self, other: &Self) {
        self.weight = self.weight.saturating_add(other.weight);
        self.dashes = self.dashes.saturating_add(other.dashes);
    }

    fn include(mut self, other: &Self) -> Self {
        self.charge(other);
        Self {
            bounds: union(self.bounds, other.bounds),
            bleed: self.bleed.max(other.bleed),
            stirring: self.stirring || other.stirring,
            blends: self.blends || other.blends,
            spatial: self.spatial || other.spatial,
            ..self
        }
    }
}

impl Content {
    pub fn group(children: Vec<Arc<Node>>) -> Self {
        let summary = children.iter().fold(Summary::default(), |summary, child| summary.include(&child.summary));
        Self::Group(Arc::new(Group { children, summary, bbox: OnceLock::new() }))
    }

    pub(super) fn boxed(area: Rect, hittable: bool, inner: Option<Arc<Node>>) -> Self {
        Self::Boxed(Arc::new(Boxed { area, hittable, inner }))
    }

    pub fn children(&self) -> &[Arc<Node>] {
        if let Self::Group(group) = self { &group.children } else { &[] }
    }

    pub fn summary(&self) -> Summary {
        match self {
            Self::Group(group) => group.summary,
            Self::Shape(shape) => shape.summary,
            Self::Bitmap(bitmap, _) => Summary::of(Some(bitmap.size.to_rect())),
            Self::Text(text) => text.summary(),
            Self::Foreign(tree) => {
                Summary::of(tree.root().abs_layer_bounding_box().map(|bounds| from_usvg(bounds.to_rect())))
            }
            Self::Boxed(boxed) => {
                boxed.inner.as_ref().map_or(Summary::of(None), |inner| Summary { spatial: false, ..inner.summary })
            }
            Self::Spatial(spatial) => spatial.summary(),
        }
    }

    /// The object bounding box.
    pub fn bbox(&self) -> Option<Rect> {
        crate::stack::descend(|| {
            match self {
                Self::Group(group) => {
                    *group.bbox.get_or_init(|| group.children.iter().map(|child| child.bbox()).fold(None, union))
                }
                Self::Shape(shape) => Some(shape.outline.bbox()),
                Self::Text(text) => text.bbox(),
                Self::Boxed(boxed) => Some(boxed.area),
                Self::Spatial(spatial) => spatial.project(Node::bbox),
                // These are always inside something that has a box.
                Self::Bitmap(..) | Self::Foreign(_) => None,
            }
        })
    }

    /// The stroke bounding box.
    pub fn stroke_bbox(&self) -> Option<Rect> {
        crate::stack::descend(|| {
            let of_child = |child: &Node| Some(child.transform.transform_rect_bbox(child.content.stroke_bbox()?));
            match self {
                Self::Group(group) => group.children.iter().map(|child| of_child(child)).fold(None, union),
                Self::Shape(shape) => Some(shape.stroke_bbox()),
                Self::Text(text) => text.bbox().map(|bbox| bbox.inflate(text.stroke_reach(), text.stroke_reach())),
                Self::Spatial(spatial) => spatial.project(of_child),
                _ => self.bbox(),
            }
        })
    }

    /// Whether both are the very same object.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Group(a), Self::Group(b)) => Arc::ptr_eq(a, b),
            (Self::Shape(a), Self::Shape(b)) => Arc::ptr_eq(a, b),
            (Self::Bitmap(a, p), Self::Bitmap(b, q)) => Arc::ptr_eq(a, b) && p == q,
            (Self::Text(a), Self::Text(b)) => Arc::ptr_eq(a, b),
            (Self::Foreign(a), Self::Foreign(b)) => Arc::ptr_eq(a, b),
            (Self::Boxed(a), Self::Boxed(b)) => Arc::ptr_eq(a, b),
            (Self::Spatial(a), Self::Spatial(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Node {
    /// A node that only places its content. Set any other fields, then call [`Self::finish`].
    pub fn new(transform: Affine, content: Content) -> Self {
        Self {
            element: None,
            transform,
            opacity: 1.0,
            effects: None,
            content,
            moving: false,
            summary: Summary::default(),
        }
    }

    pub fn finish(mut self) -> Arc<Self> {
        let mut summary = self.content.summary();
        if let Some(effects) = &self.effects {
            effects.adjust(&mut summary);
        }
        // A singular matrix draws nothing (CSS Transforms 1 §10).
        let shown = self.opacity > 0.0 && self.transform.is_finite() && self.transform.determinant() != 0.0;
        summary.bounds = summary.bounds.filter(|_| shown).map(|bounds| self.transform.transform_rect_bbox(bounds));
        summary.stirring |= self.moving;
        summary.blends &= self.opacity >= 1.0 || self.effects.as_ref().is_some_and(|effects| effects.blend.is_some());
        summary.spatial &= self.is_run() || matches!(self.content, Content::Spatial(_));
        self.summary = summary;
        Arc::new(self)
    }

    /// Whether this only bundles some of an element's children, so that a long list need not be walked.
    pub fn is_run(&self) -> bool {
        matches!(self.content, Content::Group(_))
            && self.element.is_none()
            && self.effects.is_none()
            && self.opacity == 1.0
            && self.transform == Affine::IDENTITY
    }

    /// The object bounding box in the parent's coordinates.
    pub fn bbox(&self) -> Option<Rect> {
        self.content.bbox().map(|bbox| self.transform.transform_rect_bbox(bbox))
    }
}

pub(super) fn from_usvg(rect: usvg::Rect) -> Rect {
    Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}
