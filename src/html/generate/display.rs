//! Which box an element makes.

use crate::document::Element;
use crate::html::boxes::{BoxKind, Level, Replaced};
use crate::style::Style;
use crate::value::Attr;

/// `is_item` says whether the parent is a flex or a grid container.
pub fn box_type(element: &Element, style: &Style, is_item: bool) -> (BoxKind, Level) {
    let (kind, own_level) = display_type(style);
    let level = match style.text(Attr::Positioning) {
        "absolute" => Level::Absolute,
        "fixed" => Level::Fixed,
        _ if is_item => Level::Item,
        _ if !style.is(Attr::Float, "none") => Level::Float,
        _ => own_level,
    };

    // §2.7. What is not laid out as `display` says is "blockified".
    let is_blockified = level != own_level;
    let kind = match kind {
        _ if let Some(replaced) = replaced(element, style) => BoxKind::Replaced(replaced),
        BoxKind::Inline | BoxKind::Flow if is_blockified => BoxKind::FlowRoot,
        part if is_blockified && part.is_table_part() => BoxKind::FlowRoot,
        other => other,
    };
    (kind, level)
}

fn display_type(style: &Style) -> (BoxKind, Level) {
    // The old flexbox is now used for little else than to clamp lines.
    let old_flexbox = match style.text(Attr::LineClamp) {
        "none" => BoxKind::Flex,
        _ => BoxKind::FlowRoot,
    };

    match style.text(Attr::Display) {
        "inline" => (BoxKind::Inline, Level::Inline),
        "inline-block" => (BoxKind::FlowRoot, Level::Inline),
        "inline-flex" | "-webkit-inline-flex" => (BoxKind::Flex, Level::Inline),
        "inline-grid" => (BoxKind::Grid, Level::Inline),
        "inline-table" => (BoxKind::Table, Level::Inline),
        "-webkit-inline-box" => (old_flexbox, Level::Inline),

        "flow-root" => (BoxKind::FlowRoot, Level::Block),
        "flex" | "-webkit-flex" => (BoxKind::Flex, Level::Block),
        "grid" => (BoxKind::Grid, Level::Block),
        "-webkit-box" => (old_flexbox, Level::Block),

        "table" => (BoxKind::Table, Level::Block),
        "table-caption" => (BoxKind::Caption, Level::Block),
        "table-header-group" | "table-row-group" | "table-footer-group" => {
            (BoxKind::RowGroup, Level::Block)
        }
        "table-row" => (BoxKind::Row, Level::Block),
        "table-cell" => (BoxKind::Cell, Level::Block),
        "table-column-group" => (BoxKind::ColumnGroup, Level::Block),
        "table-column" => (BoxKind::Column, Level::Block),
        _ => (BoxKind::Flow, Level::Block),
    }
}

/// HTML §15.4 and §15.5, with the sizes that Chromium gives.
fn replaced(element: &Element, style: &Style) -> Option<Replaced> {
    let input_type = element.attribute("type").unwrap_or_default();

    Some(match element.html_tag() {
        _ if element.tag() == "svg" => Replaced::Svg,
        "img" => Replaced::Image(style.text(Attr::Href).to_owned()),
        "canvas" | "embed" | "iframe" | "object" | "video" => Replaced::Empty(300.0, 150.0),
        "input" if matches!(input_type, "checkbox" | "radio") => Replaced::Empty(13.0, 13.0),
        "input" if input_type == "hidden" => Replaced::Empty(0.0, 0.0),
        "input" | "meter" | "progress" | "select" | "textarea" => Replaced::Empty(150.0, 16.0),
        "audio" => Replaced::Empty(0.0, 0.0),
        _ => return None,
    })
}
