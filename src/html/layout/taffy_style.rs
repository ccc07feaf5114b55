//! A box's style as taffy's.

use taffy::{Point, Rect, Size};

use super::grid_style::{set_grid_container, set_grid_item};
use super::lengths::{LengthTable, clamped};
use super::resources::StyledBoxes;
use crate::base::error::Result;
use crate::css::style::Style;
use crate::css::value::{Attr, BORDER_SIDES, Keyword, ratio};
use crate::html::boxes::{BoxId, BoxKind, Level};
use crate::html::properties::is_scroll_container;

const MARGINS: [Attr; 4] = [
    Attr::MarginTop,
    Attr::MarginRight,
    Attr::MarginBottom,
    Attr::MarginLeft,
];
const PADDINGS: [Attr; 4] = [
    Attr::PaddingTop,
    Attr::PaddingRight,
    Attr::PaddingBottom,
    Attr::PaddingLeft,
];
const INSETS: [Attr; 4] = [Attr::Top, Attr::Right, Attr::Bottom, Attr::Left];

pub fn taffy_style(
    boxes: StyledBoxes,
    id: BoxId,
    lengths: &mut LengthTable,
) -> Result<taffy::Style> {
    let this = &boxes.tree[id];
    let inherited = boxes.inherited_style(id);
    let is_replaced = matches!(this.kind, BoxKind::Replaced(_));

    let mut converted = taffy::Style {
        display: match this.kind {
            BoxKind::Flow | BoxKind::Replaced(_) => taffy::Display::Block,
            BoxKind::Flex => taffy::Display::Flex,
            BoxKind::Grid => taffy::Display::Grid,
            _ => taffy::Display::FlowRoot,
        },
        item_is_table: this.kind == BoxKind::Table,
        item_is_replaced: is_replaced,
        item_is_compressible_replaced: is_replaced,
        direction: keyword(inherited, Attr::Direction),
        text_align: keyword(inherited, Attr::TextAlign),
        ..taffy::Style::DEFAULT
    };
    let Some(style) = boxes.own_style(id) else {
        return Ok(converted);
    };

    set_box_model(&mut converted, style, lengths);
    set_position(&mut converted, style, this.level, lengths);
    set_alignment(&mut converted, style, lengths);
    match this.kind {
        BoxKind::Flex => {
            converted.flex_direction = keyword(style, Attr::FlexDirection);
            converted.flex_wrap = keyword(style, Attr::FlexWrap);
        }
        BoxKind::Grid => set_grid_container(&mut converted, style, lengths)?,
        // As in Firefox and Safari, these do nothing to the blocks in a block.
        _ => converted.justify_items = taffy::AlignItems::NORMAL,
    }

    if this.level == Level::Item {
        converted.flex_grow = clamped(style.number(Attr::FlexGrow)).max(0.0) as f32;
        converted.flex_shrink = clamped(style.number(Attr::FlexShrink)).max(0.0) as f32;
        converted.flex_basis = lengths.dimension(style.get(Attr::FlexBasis));
        set_grid_item(&mut converted, style)?;
    }
    Ok(converted)
}

/// From the values of the sides, clockwise from the top.
pub fn rect_of<T>([top, right, bottom, left]: [T; 4]) -> Rect<T> {
    Rect {
        left,
        right,
        top,
        bottom,
    }
}

fn size_from<T>([width, height]: [T; 2]) -> Size<T> {
    Size { width, height }
}

/// taffy's keywords are those of CSS. It is not asked about one that is not given, since parsing
/// them is most of the cost of a style.
fn keyword<T: std::str::FromStr + Default>(style: &Style, attr: Attr) -> T {
    if style.get(attr) == attr.initial() {
        T::default()
    } else {
        style.choice(attr)
    }
}

fn set_box_model(converted: &mut taffy::Style, style: &Style, lengths: &mut LengthTable) {
    let mut limit = |attr| lengths.size_or_auto(style.get(attr));
    converted.min_size = size_from([Attr::MinWidth, Attr::MinHeight].map(&mut limit));
    converted.max_size = size_from([Attr::MaxWidth, Attr::MaxHeight].map(&mut limit));
    converted.size =
        size_from([Attr::Width, Attr::Height].map(|attr| lengths.dimension(style.get(attr))));
    converted.aspect_ratio =
        ratio(style.get(Attr::AspectRatio).tokens()).map(|ratio| ratio.clamp(1e-6, 1e6) as f32);

    converted.box_sizing = match style.keyword(Attr::BoxSizing) {
        Keyword::BorderBox => taffy::BoxSizing::BorderBox,
        _ => taffy::BoxSizing::ContentBox,
    };
    converted.margin = rect_of(MARGINS.map(|attr| lengths.offset(style.get(attr))));
    converted.padding = rect_of(PADDINGS.map(|attr| lengths.size_or_zero(style.get(attr))));
    converted.border = rect_of(BORDER_SIDES.map(|[width, line_style, _]| {
        taffy::LengthPercentage::length(clamped(style.line_width(width, line_style)) as f32)
    }));

    if is_scroll_container(style) {
        converted.overflow = Point {
            x: taffy::Overflow::Hidden,
            y: taffy::Overflow::Hidden,
        };
    }
}

/// Nothing scrolls, so a sticky box stays where it is.
fn set_position(
    converted: &mut taffy::Style,
    style: &Style,
    level: Level,
    lengths: &mut LengthTable,
) {
    converted.position = match level {
        Level::Absolute | Level::Fixed => taffy::Position::Absolute,
        _ if style.is(Attr::Positioning, Keyword::Relative) => taffy::Position::Relative,
        _ => taffy::Position::Static,
    };
    if converted.position.is_positioned() {
        converted.inset = rect_of(INSETS.map(|attr| lengths.offset(style.get(attr))));
    }

    converted.clear = keyword(style, Attr::Clear);
    if level == Level::Float {
        converted.float = keyword(style, Attr::Float);
    }
}

/// CSS Box Alignment 3.
fn set_alignment(converted: &mut taffy::Style, style: &Style, lengths: &mut LengthTable) {
    fn alignment<T: std::str::FromStr>(style: &Style, attr: Attr) -> Option<T> {
        let [left, right] = match style.keyword(Attr::Direction) {
            Keyword::Rtl => ["end", "start"],
            _ => ["start", "end"],
        };
        let text = style.specified(attr)?.text();
        text.replace("left", left)
            .replace("right", right)
            .parse()
            .ok()
    }

    converted.align_content =
        alignment(style, Attr::AlignContent).unwrap_or(converted.align_content);
    converted.justify_content =
        alignment(style, Attr::JustifyContent).unwrap_or(converted.justify_content);
    converted.align_items = alignment(style, Attr::AlignItems).unwrap_or(converted.align_items);
    converted.justify_items =
        alignment(style, Attr::JustifyItems).unwrap_or(converted.justify_items);
    converted.align_self = alignment(style, Attr::AlignSelf);
    converted.justify_self = alignment(style, Attr::JustifySelf);

    converted.gap = size_from(
        [Attr::ColumnGap, Attr::RowGap].map(|attr| lengths.size_or_zero(style.get(attr))),
    );
}
