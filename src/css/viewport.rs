//! The arithmetic of viewports (SVG 2 §8): `viewBox`, `preserveAspectRatio` and the document's own
//! size.

use kurbo::{Affine, Rect, Size};
use svgtypes::{Align, AspectRatio};

use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};

/// The size of a replaced element that has none of its own.
pub const DEFAULT_SIZE: Size = Size::new(300.0, 150.0);

/// The coordinate system that an element sets up inside an area.
#[derive(Clone, Copy, PartialEq)]
pub struct Viewport {
    pub area: Rect,
    /// From inner coordinates to those of `area`.
    pub transform: Affine,
    /// What percentages inside are of.
    pub size: Size,
    pub clips: bool,
}

/// The `width` and the `height` that a `<use>` gives to the `<svg>` or the `<symbol>` that it
/// shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct UseSize {
    pub width: Option<f64>,
    pub height: Option<f64>,
}

impl Viewport {
    pub fn new(style: &Style, area: Rect) -> Self {
        let view = view_box(style.get(Attr::ViewBox));
        let transform = match view {
            Some(view) => view_box_transform(view, area, style.text(Attr::PreserveAspectRatio)),
            None => Affine::translate(area.origin().to_vec2()),
        };

        Self {
            area,
            transform,
            size: view.unwrap_or(area).size(),
            clips: !matches!(
                style.keyword(Attr::Overflow),
                Keyword::Visible | Keyword::Auto
            ),
        }
    }

    /// The viewport of an inner `<svg>` or a `<symbol>`.
    pub fn nested(style: &Style, outer: Size, use_size: UseSize) -> Self {
        let width = use_size
            .width
            .or(style.length(Attr::Width, outer))
            .unwrap_or(outer.width);
        let height = use_size
            .height
            .or(style.length(Attr::Height, outer))
            .unwrap_or(outer.height);

        let origin = style.point(Attr::X, Attr::Y, outer);
        Self::new(
            style,
            Rect::from_origin_size(origin, (width.max(0.0), height.max(0.0))),
        )
    }

    /// The viewport of the root, as an `<img>` sets it up: an absolute size with no `viewBox` is
    /// scaled to fit.
    pub fn outermost(style: &Style, base: &Style, size: Size) -> Self {
        let mut viewport = Self::new(style, size.to_rect());
        viewport.clips = false;

        if view_box(style.get(Attr::ViewBox)).is_none()
            && let Some(width) = absolute_length(base, Attr::Width)
            && let Some(height) = absolute_length(base, Attr::Height)
        {
            let aspect = style.text(Attr::PreserveAspectRatio);
            viewport.size = Size::new(width, height);
            viewport.transform = view_box_transform(viewport.size.to_rect(), viewport.area, aspect);
        }
        viewport
    }
}

/// What an image says of its own size (CSS Images 3 §4.1).
#[derive(Clone, Copy, Default, PartialEq)]
pub struct NaturalDimensions {
    pub width: Option<f64>,
    pub height: Option<f64>,
    /// Any size with its aspect ratio.
    pub ratio: Option<Size>,
    pub has_view_box: bool,
}

impl NaturalDimensions {
    pub fn exactly(size: Size) -> Self {
        Self {
            width: Some(size.width),
            height: Some(size.height),
            ratio: Some(size),
            has_view_box: false,
        }
    }

    /// §8.12.
    pub fn of_root(root: &Style) -> Self {
        let width = absolute_length(root, Attr::Width);
        let height = absolute_length(root, Attr::Height);
        let view = view_box(root.get(Attr::ViewBox)).map(|view| view.size());

        let ratio = width.zip(height).map(Size::from);
        Self {
            width,
            height,
            ratio: ratio.or(view.filter(|size| size.min_side() > 0.0)),
            has_view_box: view.is_some(),
        }
    }

    /// The size that an `<img>` of a document has, except that a `viewBox` alone gives its own.
    pub fn document_size(self) -> Size {
        self.concrete_size(None, None, self.ratio.unwrap_or(DEFAULT_SIZE))
    }

    /// The "default sizing algorithm" (CSS Images 3 §4.3.1).
    pub fn concrete_size(self, width: Option<f64>, height: Option<f64>, default: Size) -> Size {
        match (width, height, self.ratio) {
            (Some(width), Some(height), _) => Size::new(width, height),
            (Some(width), None, Some(ratio)) => {
                Size::new(width, width * ratio.height / ratio.width)
            }
            (None, Some(height), Some(ratio)) => {
                Size::new(height * ratio.width / ratio.height, height)
            }
            (Some(width), None, None) => Size::new(width, self.height.unwrap_or(default.height)),
            (None, Some(height), None) => Size::new(self.width.unwrap_or(default.width), height),
            _ if self.width.or(self.height).is_none() => self.fitted(default, f64::min),
            _ => self.concrete_size(self.width, self.height, default),
        }
    }

    /// With `min` it is contained in an area, and with `max` it covers it.
    pub fn fitted(self, area: Size, choose: fn(f64, f64) -> f64) -> Size {
        match self.ratio {
            Some(ratio) => ratio * choose(area.width / ratio.width, area.height / ratio.height),
            None => area,
        }
    }
}

fn absolute_length(style: &Style, attr: Attr) -> Option<f64> {
    let length = style.get(attr).length()?;
    (length.is_px() && length.px > 0.0).then_some(length.px)
}

/// A negative size is an error that leaves the element without a `viewBox`. A size of zero disables
/// rendering (§8.6).
pub fn view_box(value: &Value) -> Option<Rect> {
    let &[x, y, width, height] = value.numbers() else {
        return None;
    };
    (width >= 0.0 && height >= 0.0).then(|| Rect::new(x, y, x + width, y + height))
}

/// Maps a view box into an area as `preserveAspectRatio` says (§8.2).
pub fn view_box_transform(view: Rect, area: Rect, aspect: &str) -> Affine {
    let AspectRatio { align, slice, .. } = aspect.parse().unwrap_or_default();

    let mut scale_x = area.width() / view.width();
    let mut scale_y = area.height() / view.height();
    if align != Align::None {
        scale_x = if slice {
            scale_x.max(scale_y)
        } else {
            scale_x.min(scale_y)
        };
        scale_y = scale_x;
    }

    let share_left = match align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let share_above = match align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };

    let x = area.x0 + (area.width() - view.width() * scale_x) * share_left - view.x0 * scale_x;
    let y = area.y0 + (area.height() - view.height() * scale_y) * share_above - view.y0 * scale_y;
    Affine::new([scale_x, 0.0, 0.0, scale_y, x, y])
}
