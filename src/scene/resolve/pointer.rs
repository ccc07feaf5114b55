//! `pointer-events`: which parts of an element take the pointer (SVG 2 §15.6).

use crate::css::style::Style;
use crate::css::value::{Attr, PointerEvents};
use crate::scene::tree::PointerTargets;

pub fn pointer_targets(style: &Style, is_filled: bool, is_stroked: bool) -> PointerTargets {
    use PointerEvents::*;

    let keyword = style.choice(Attr::PointerEvents);
    let (fill, stroke) = match keyword {
        Auto | VisiblePainted | VisibleFill | VisibleStroke | Visible if !style.is_visible() => {
            (false, false)
        }
        Auto | VisiblePainted | Painted => (is_filled, is_stroked),
        VisibleFill | Fill => (true, false),
        VisibleStroke | Stroke => (false, true),
        Visible | All => (true, true),
        BoundingBox | None => (false, false),
    };
    PointerTargets {
        fill,
        stroke,
        bbox: keyword == BoundingBox,
    }
}
