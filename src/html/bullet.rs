//! The bullet of a list item, which browsers draw as a shape. The measures are Chromium's.

use kurbo::{Point, Rect};

use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};

/// Between a marker that is outside its item and the item.
const OUTSIDE_GAP: f64 = 7.0;

pub struct BulletMetrics {
    pub advance: f64,
    /// From the left end of its baseline.
    pub shape: Rect,
}

impl BulletMetrics {
    pub fn of(style: &Style) -> Self {
        let ascent = style.font_metrics().ascent.round();
        let two_thirds = (ascent * 2.0 / 3.0).floor();
        let diameter = ((two_thirds + 1.0) / 2.0).floor();

        let (before, advance) = if style.is(Attr::ListStylePosition, Keyword::Inside) {
            (0.0, diameter + 1.0 + style.used_font_size())
        } else {
            (1.0, two_thirds + OUTSIDE_GAP + 1.0)
        };
        let left = if style.is(Attr::Direction, Keyword::Rtl) {
            advance - before - diameter
        } else {
            before
        };
        let top = (1.5 * (ascent - two_thirds)).floor() - ascent;

        Self {
            advance,
            shape: Rect::from_origin_size(Point::new(left, top), (diameter, diameter)),
        }
    }
}
