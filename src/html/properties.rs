//! What a box's properties come to, where it takes several of them to say.

use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};

const TRANSFORMS: [Attr; 5] = [
    Attr::Transform,
    Attr::Translate,
    Attr::Rotate,
    Attr::Scale,
    Attr::Motion,
];

const FILTERS: [Attr; 2] = [Attr::Filter, Attr::BackdropFilter];

/// What an element does to the boxes inside it. An animation that is in effect counts whatever its
/// value (Web Animations 1 §5.6), so these hold while a transform or an opacity changes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Containment {
    /// Whether the box has a property that makes a transformable box a stacking context and a
    /// containing block (CSS Transforms 1 §2, and CSS Transforms 2 §7 and §8).
    pub has_transform: bool,
    /// Whether the box has a property that does the same to any box (Filter Effects 1 §5).
    pub has_filter: bool,
    /// Whether the box has another property that makes a stacking context.
    pub is_group: bool,
}

impl Containment {
    pub fn of(style: &Style) -> Self {
        let hints = style.text(Attr::WillChange);
        let will_change = |attr: Attr| {
            style
                .animated()
                .iter()
                .any(|(animated, _)| *animated == attr)
                || hints.split(',').any(|hint| hint.trim() == attr.name())
        };

        Self {
            has_transform: TRANSFORMS
                .into_iter()
                .any(|attr| will_change(attr) || has_functions(style, attr))
                || will_change(Attr::Perspective)
                || style.get(Attr::Perspective).length().is_some()
                || *style.get(Attr::OffsetPath) != Value::NONE
                || style.is(Attr::TransformStyle, Keyword::Preserve3d),
            has_filter: FILTERS.into_iter().any(will_change) || has_filter(style),
            is_group: will_change(Attr::Opacity)
                || will_change(Attr::ClipPath)
                || is_drawn_as_group(style),
        }
    }
}

fn has_functions(style: &Style, attr: Attr) -> bool {
    let list = style.specified(attr).and_then(Value::transform);
    list.is_some_and(|list| !list.functions().is_empty())
}

fn has_filter(style: &Style) -> bool {
    let has_any = |attr| matches!(style.get(attr), Value::Filters(list) if !list.is_empty());
    FILTERS.into_iter().any(has_any)
}

fn is_drawn_as_group(style: &Style) -> bool {
    style.opacity() < 1.0
        || has_filter(style)
        || *style.get(Attr::ClipPath) != Value::NONE
        || style
            .get(Attr::Mask)
            .items()
            .iter()
            .any(|layer| *layer != Value::NONE)
        || !style.is(Attr::MixBlendMode, Keyword::Normal)
        || style.is(Attr::Isolation, Keyword::Isolate)
}

/// The used value of `transform-style`, which any grouping property makes flat (CSS Transforms 2
/// §7.1).
pub fn preserves_3d(style: &Style) -> bool {
    style.is(Attr::TransformStyle, Keyword::Preserve3d)
        && !is_drawn_as_group(style)
        && clipped_axes(style) == [false; 2]
}

/// Whether overflow is cut off, across and down. Only `clip` can be on one axis alone (CSS Overflow
/// 3 §3.1).
pub fn clipped_axes(style: &Style) -> [bool; 2] {
    let scrolls = is_scroll_container(style);
    [Attr::OverflowX, Attr::Overflow].map(|attr| scrolls || style.is(attr, Keyword::Clip))
}

pub fn is_scroll_container(style: &Style) -> bool {
    let scrolls = |attr| !matches!(style.keyword(attr), Keyword::Visible | Keyword::Clip);
    scrolls(Attr::OverflowX) || scrolls(Attr::Overflow)
}

pub fn is_positioned(style: &Style) -> bool {
    !style.is(Attr::Positioning, Keyword::Static)
}
