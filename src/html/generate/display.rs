//! Which box an element makes.

use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::document::{Element, HtmlTag, Tag};
use crate::html::boxes::{BoxKind, Level, Replaced};

/// `is_item` says whether the parent is a flex or a grid container.
pub fn box_type(element: &Element, style: &Style, is_item: bool) -> (BoxKind, Level) {
    let (kind, own_level) = display_type(style);
    let level = match style.keyword(Attr::Positioning) {
        Keyword::Absolute => Level::Absolute,
        Keyword::Fixed => Level::Fixed,
        _ if is_item => Level::Item,
        _ if !style.is(Attr::Float, Keyword::None) => Level::Float,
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
    let old_flexbox = match style.keyword(Attr::LineClamp) {
        Keyword::None => BoxKind::Flex,
        _ => BoxKind::FlowRoot,
    };

    match style.keyword(Attr::Display) {
        Keyword::Inline => (BoxKind::Inline, Level::Inline),
        Keyword::InlineBlock => (BoxKind::FlowRoot, Level::Inline),
        Keyword::InlineFlex | Keyword::WebkitInlineFlex => (BoxKind::Flex, Level::Inline),
        Keyword::InlineGrid => (BoxKind::Grid, Level::Inline),
        Keyword::InlineTable => (BoxKind::Table, Level::Inline),
        Keyword::WebkitInlineBox => (old_flexbox, Level::Inline),

        Keyword::FlowRoot => (BoxKind::FlowRoot, Level::Block),
        Keyword::Flex | Keyword::WebkitFlex => (BoxKind::Flex, Level::Block),
        Keyword::Grid => (BoxKind::Grid, Level::Block),
        Keyword::WebkitBox => (old_flexbox, Level::Block),

        Keyword::Table => (BoxKind::Table, Level::Block),
        Keyword::TableCaption => (BoxKind::Caption, Level::Block),
        Keyword::TableHeaderGroup | Keyword::TableRowGroup | Keyword::TableFooterGroup => {
            (BoxKind::RowGroup, Level::Block)
        }
        Keyword::TableRow => (BoxKind::Row, Level::Block),
        Keyword::TableCell => (BoxKind::Cell, Level::Block),
        Keyword::TableColumnGroup => (BoxKind::ColumnGroup, Level::Block),
        Keyword::TableColumn => (BoxKind::Column, Level::Block),
        _ => (BoxKind::Flow, Level::Block),
    }
}

/// HTML §15.4 and §15.5, with the sizes that Chromium gives.
fn replaced(element: &Element, style: &Style) -> Option<Replaced> {
    let input_type = element.attribute("type").unwrap_or_default();

    Some(match element.html_tag() {
        _ if element.tag() == Tag::Svg => Replaced::Svg,
        HtmlTag::Img => Replaced::Image(style.text(Attr::Href).to_owned()),
        HtmlTag::Canvas | HtmlTag::Embed | HtmlTag::Iframe | HtmlTag::Object | HtmlTag::Video => {
            Replaced::Empty(300.0, 150.0)
        }
        HtmlTag::Input if matches!(input_type, "checkbox" | "radio") => Replaced::Empty(13.0, 13.0),
        HtmlTag::Input if input_type == "hidden" => Replaced::Empty(0.0, 0.0),
        HtmlTag::Input
        | HtmlTag::Meter
        | HtmlTag::Progress
        | HtmlTag::Select
        | HtmlTag::Textarea => Replaced::Empty(150.0, 16.0),
        HtmlTag::Audio => Replaced::Empty(0.0, 0.0),
        _ => return None,
    })
}
