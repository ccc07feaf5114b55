//! One moment, in only what every vector format has: groups, mattes, paths, plain paints and images.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use resvg::tiny_skia::{LineCap, LineJoin};

use crate::css::value::{BlendMode, FillRule};
use crate::document::ElementId;
use crate::scene::Node;

/// A colour or an opacity may be this far off, which is about a level of 255.
pub const COLOR_TOLERANCE: f64 = 0.004;

#[derive(Clone)]
pub struct Figure {
    pub element: Option<ElementId>,
    pub transform: Affine,
    pub opacity: f64,
    /// Shared with the last moment's, unless something in it has changed.
    pub body: Arc<FigureBody>,
}

pub struct FigureBody {
    pub kind: FigureKind,
    /// Every body of one kind has the same quantities, each with as many numbers.
    pub values: Vec<(Quantity, Vec<f64>)>,
    /// Bottom first.
    pub children: Vec<Figure>,
    /// In its own coordinates.
    pub bounds: Option<Rect>,
    /// For a matte, whether it takes anything away.
    pub cuts: bool,
    /// For a picture, what it is of.
    pub subject: Option<Arc<Node>>,
    /// Whether it would be another with another CTM.
    pub follows_ctm: bool,
}

/// All that cannot be interpolated. A figure that changes its kind goes on as another instance.
#[derive(Clone, PartialEq)]
pub enum FigureKind {
    Group,
    /// A group whose content may be another document's, and so gives no names. It is finished as a group.
    Boxed,
    /// A group that is drawn apart, and then blended.
    Blended(BlendMode),
    /// Two groups: a matte, and what is seen through it.
    Matted(MatteMode),
    /// An outline, whose children are its paints.
    Shape(Arc<[Verb]>),
    Paint(PaintArea, FlatPaint),
    Image(Arc<EmbeddedImage>),
    /// What only pixels can show, and why. None is left in a finished tree.
    Picture(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MatteMode {
    /// The matte is opaque shapes.
    Clip,
    Alpha,
    Luminance,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Move,
    Line,
    Curve,
    Close,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PaintArea {
    Fill(FillRule),
    Stroke {
        cap: LineCap,
        join: LineJoin,
        /// How many lengths its pattern of dashes has.
        dash_count: usize,
    },
}

/// A gradient has the number of its stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FlatPaint {
    Solid,
    Linear(usize),
    Radial(usize),
}

/// What the numbers of a track are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The x and the y of each point that the verbs take.
    Outline,
    /// Red, green and blue, from 0 to 1.
    Color,
    /// The offset, red, green, blue and alpha of each stop.
    Stops,
    /// A linear gradient's x1, y1, x2 and y2, or a radial one's cx, cy, r, fx and fy.
    Geometry,
    Width,
    MiterLimit,
    /// The lengths of the dashes and the gaps.
    Dashes,
    DashOffset,
}

/// A file that is drawn from the origin, one unit to a pixel.
pub struct EmbeddedImage {
    pub mime_type: &'static str,
    pub bytes: Vec<u8>,
    pub size: Size,
}

/// Each is made once, so two are the same only if they are one.
impl PartialEq for EmbeddedImage {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Figure {
    /// A figure that does nothing to its body.
    pub fn of(body: impl Into<Arc<FigureBody>>) -> Self {
        Self {
            element: None,
            transform: Affine::IDENTITY,
            opacity: 1.0,
            body: body.into(),
        }
    }

    /// A figure that draws nothing, and is followed for its transform alone.
    pub fn placeholder(transform: Affine, bounds: Rect) -> Self {
        Self {
            transform,
            ..Self::of(FigureBody::leaf(FigureKind::Group, Some(bounds)))
        }
    }

    pub fn group(children: Vec<Self>) -> Self {
        Self::of(FigureBody::holding(FigureKind::Group, children))
    }

    /// In its parent's coordinates.
    pub fn bounds(&self) -> Option<Rect> {
        let bounds = self.body.bounds?;
        Some(self.transform.transform_rect_bbox(bounds))
    }

    /// Whether both can be one instance at two times.
    pub fn is_like(&self, element: Option<ElementId>, kind: &FigureKind) -> bool {
        self.element == element && self.body.kind == *kind
    }
}

impl FigureBody {
    pub fn leaf(kind: FigureKind, bounds: Option<Rect>) -> Self {
        Self {
            kind,
            values: Vec::new(),
            children: Vec::new(),
            bounds,
            cuts: false,
            subject: None,
            follows_ctm: false,
        }
    }

    pub fn holding(kind: FigureKind, children: Vec<Figure>) -> Self {
        let bounds = children.iter().filter_map(Figure::bounds);
        let mut body = Self::leaf(kind, bounds.reduce(|a, b| a.union(b)));
        body.follows_ctm = children.iter().any(|child| child.body.follows_ctm);
        body.children = children;
        body
    }

    pub fn matted(mode: MatteMode, matte: Figure, content: Figure, cuts: bool) -> Self {
        let bounds = content.bounds();
        let parts = [matte, content].map(|part| Figure::group(vec![part]));
        Self {
            bounds,
            cuts,
            ..Self::holding(FigureKind::Matted(mode), parts.into())
        }
    }

    /// `reason` follows the element's name in a warning.
    pub fn picture(subject: Arc<Node>, reason: &'static str) -> Self {
        let mut body = Self::leaf(FigureKind::Picture(reason), subject.summary.bounds);
        body.subject = Some(subject);
        body
    }
}

impl Quantity {
    /// How far each of its numbers may be off, where a point may be off by a distance.
    pub fn tolerance(self, distance: f64) -> f64 {
        /// An error in a dash is made again by each one along the path.
        const DASHES_IN_A_ROW: f64 = 32.0;

        match self {
            Self::Color | Self::Stops | Self::MiterLimit => COLOR_TOLERANCE,
            Self::Outline | Self::Geometry => distance / std::f64::consts::SQRT_2,
            Self::Width | Self::DashOffset => distance,
            Self::Dashes => distance / DASHES_IN_A_ROW,
        }
    }
}

impl Verb {
    pub fn point_count(self) -> usize {
        match self {
            Self::Move | Self::Line => 1,
            Self::Curve => 3,
            Self::Close => 0,
        }
    }
}

/// The most by which a matrix lengthens anything.
pub fn largest_stretch(matrix: Affine) -> f64 {
    let [a, b, c, d, ..] = matrix.as_coeffs();
    ((a + d).hypot(b - c) + (a - d).hypot(b + c)) / 2.0
}

/// The most by which two matrices put any point of a box apart.
pub fn largest_shift(a: Affine, b: Affine, Rect { x0, y0, x1, y1 }: Rect) -> f64 {
    let corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].map(kurbo::Point::from);
    let shifts = corners.map(|corner| (a * corner).distance(b * corner));
    shifts.into_iter().fold(0.0, f64::max)
}
