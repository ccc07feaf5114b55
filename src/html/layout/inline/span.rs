//! The boxes of an inline formatting context, with what their fonts and styles say of their heights.

use std::sync::Arc;

use crate::css::font::FontMetrics;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};
use crate::html::boxes::BoxId;
use crate::html::layout::lengths::clamped;
use crate::text::ShapedLine;

/// The root inline box, an inline box, some text, or an atomic inline.
pub struct InlineSpan {
    pub id: BoxId,
    /// Parents come before their children. The root is the first, and is its own parent.
    pub parent: usize,
    pub depth: usize,
    pub is_inline_box: bool,
    pub font_size: f64,
    pub x_height: f64,
    /// The extent of its primary font.
    pub content_area: VerticalExtent,
    /// With the leading.
    pub layout_bounds: VerticalExtent,
    /// If so, a fallback font may make its line taller.
    pub has_normal_line_height: bool,
    pub vertical_align: VerticalAlign,
    /// Whether lines may break inside it.
    pub wraps: bool,
    /// What a soft hyphen in it shows at the end of a line.
    pub hyphen: Option<Arc<ShapedLine>>,
}

/// How far something reaches from its baseline.
#[derive(Clone, Copy, Default)]
pub struct VerticalExtent {
    pub above: f64,
    pub below: f64,
}

/// CSS 2 §10.8.1.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum VerticalAlign {
    #[default]
    Baseline,
    Sub,
    Super,
    TextTop,
    TextBottom,
    Middle,
    Top,
    Bottom,
    #[strum(disabled)]
    Raised(f64),
}

impl InlineSpan {
    /// A span that is on the baseline, as the root is.
    pub fn new(id: BoxId, style: &Style) -> Self {
        let metrics = style.font_metrics();
        let has_normal_line_height = style.is(Attr::LineHeight, Keyword::Normal);
        let line_height = if has_normal_line_height {
            metrics.normal_line_height()
        } else {
            style.line_height()
        };

        Self {
            id,
            parent: 0,
            depth: 0,
            is_inline_box: false,
            font_size: style.used_font_size(),
            x_height: metrics.x_height,
            content_area: VerticalExtent::of_font(metrics),
            layout_bounds: VerticalExtent::of_font(metrics).with_leading(line_height),
            has_normal_line_height,
            vertical_align: VerticalAlign::Baseline,
            wraps: style.is(Attr::TextWrapMode, Keyword::Wrap),
            hyphen: None,
        }
    }
}

impl VerticalExtent {
    /// Browsers round each to a pixel.
    pub fn of_font(metrics: FontMetrics) -> Self {
        Self {
            above: clamped(metrics.ascent.round()),
            below: clamped(metrics.descent.round()),
        }
    }

    /// Half of the leading goes above, as a whole number of pixels.
    pub fn with_leading(self, line_height: f64) -> Self {
        let line_height = clamped(line_height);
        let above = self.above + ((line_height - self.height()) / 2.0).floor();
        Self {
            above,
            below: line_height - above,
        }
    }

    pub fn height(self) -> f64 {
        self.above + self.below
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            above: self.above.max(other.above),
            below: self.below.max(other.below),
        }
    }

    pub fn lowered(self, by: f64) -> Self {
        Self {
            above: self.above - by,
            below: self.below + by,
        }
    }
}

impl VerticalAlign {
    pub fn of(style: &Style) -> Self {
        match style.get(Attr::VerticalAlign) {
            Value::Length(length) => Self::Raised(clamped(length.of(style.line_height()))),
            _ => style.choice(Attr::VerticalAlign),
        }
    }
}
