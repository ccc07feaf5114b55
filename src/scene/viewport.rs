//! Viewports: the document's own size, `viewBox` and `preserveAspectRatio`.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use svgtypes::{Align, AspectRatio};

use super::{Clip, Content, Effects, Node};
use crate::animation::{Moment, Overlay, Styled, Timeline};
use crate::document::ElementId;
use crate::style::Style;
use crate::timing::Time;
use crate::value::{Attr, Outline, Value};

/// The size of a replaced element that has none of its own.
pub const DEFAULT_SIZE: Size = Size::new(300.0, 150.0);

/// The size that an `<img>` of the document has, except that a `viewBox` alone gives its own size.
pub fn natural_size(timeline: &Timeline) -> Size {
    let moment = Moment { timeline, overlay: &Overlay::default(), now: Time::ZERO };
    let style = moment.style(ElementId::ROOT, &moment.root_lineage(), None).base;
    let view = view_box(style.get(Attr::ViewBox)).map(|view| view.size()).filter(|size| size.min_side() > 0.0);
    match (absolute(&style, Attr::Width), absolute(&style, Attr::Height), view) {
        (Some(width), None, Some(view)) => Size::new(width, width * view.height / view.width),
        (None, Some(height), Some(view)) => Size::new(height * view.width / view.height, height),
        (None, None, Some(view)) => view,
        (width, height, _) => Size::new(width.unwrap_or(DEFAULT_SIZE.width), height.unwrap_or(DEFAULT_SIZE.height)),
    }
}

fn absolute(style: &Style, attr: Attr) -> Option<f64> {
    style.get(attr).length().filter(|length| length.percent == 0.0 && length.px > 0.0).map(|length| length.px)
}

/// A negative size is an error that leaves the element without a `viewBox`. A size of zero disables rendering.
pub fn view_box(value: &Value) -> Option<Rect> {
    match *value.numbers() {
        [x, y, width, height] if width >= 0.0 && height >= 0.0 => Some(Rect::new(x, y, x + width, y + height)),
        _ => None,
    }
}

/// Maps a view box into an area as `preserveAspectRatio` says.
pub fn fit(view: Rect, area: Rect, aspect: &str) -> Affine {
    let AspectRatio { align, slice, .. } = aspect.parse().unwrap_or_default();
    let (across, down) = (area.width() / view.width(), area.height() / view.height());
    let uniform = if slice { across.max(down) } else { across.min(down) };
    let (across, down) = if align == Align::None { (across, down) } else { (uniform, uniform) };
    let x = match align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let y = match align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let left = area.x0 + (area.width() - view.width() * across) * x - view.x0 * across;
    Affine::new([across, 0.0, 0.0, down, left, area.y0 + (area.height() - view.height() * down) * y - view.y0 * down])
}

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

impl Viewport {
    pub fn new(style: &Style, area: Rect) -> Self {
        let view = view_box(style.get(Attr::ViewBox));
        let transform = view.map(|view| fit(view, area, style.keyword(Attr::PreserveAspectRatio)));
        Self {
            area,
            transform: transform.unwrap_or(Affine::translate(area.origin().to_vec2())),
            size: view.unwrap_or(area).size(),
            clips: !matches!(style.keyword(Attr::Overflow), "visible" | "auto"),
        }
    }

    /// That of an `<svg>` or a `<symbol>`. A `<use>` may give it a width and a height.
    pub fn of(element: ElementId, styled: &Styled, outer: Size, used_size: [Option<f64>; 2]) -> Self {
        let style = &*styled.lineage.style;
        if element == ElementId::ROOT {
            return Self::outermost(style, &styled.base, outer);
        }
        let width = used_size[0].or(style.length(Attr::Width, outer)).unwrap_or(outer.width);
        let height = used_size[1].or(style.length(Attr::Height, outer)).unwrap_or(outer.height);
        Self::new(
            style,
            Rect::from_origin_size(style.point(Attr::X, Attr::Y, outer), (width.max(0.0), height.max(0.0))),
        )
    }

    /// That of the root, as an `<img>` sets it up: an absolute size with no `viewBox` is scaled to fit.
    fn outermost(style: &Style, base: &Style, size: Size) -> Self {
        let aspect = style.keyword(Attr::PreserveAspectRatio);
        let viewport = Self { clips: false, ..Self::new(style, size.to_rect()) };
        match (view_box(style.get(Attr::ViewBox)), absolute(base, Attr::Width), absolute(base, Attr::Height)) {
            (None, Some(width), Some(height)) => {
                let own = Size::new(width, height);
                Self { transform: fit(own.to_rect(), size.to_rect(), aspect), size: own, ..viewport }
            }
            _ => viewport,
        }
    }

    /// Puts content that is in inner coordinates into the area.
    pub fn frame(&self, content: Content) -> Arc<Node> {
        let clip =
            || Clip::Path { outline: Outline::rect(self.area), transform: self.transform.inverse(), even_odd: false };
        let effects = self.clips.then(|| Arc::new(Effects { clips: vec![clip()], ..Effects::default() }));
        let opacity = if self.area.width() > 0.0 && self.area.height() > 0.0 { 1.0 } else { 0.0 };
        Node { effects, opacity, ..Node::new(self.transform, content) }.finish()
    }
}
