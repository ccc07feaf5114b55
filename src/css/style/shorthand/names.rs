//! The longhands that each name stands for.
//!
//! A logical property stands for the physical one that it is in horizontal text from left to right.

use super::font::FONT;
use super::grammar::ShorthandGrammar;
use super::layers::{BACKGROUND, MASK};
use crate::css::value::Attr::{self, *};

const MARGIN: [Attr; 4] = [MarginTop, MarginRight, MarginBottom, MarginLeft];
const PADDING: [Attr; 4] = [PaddingTop, PaddingRight, PaddingBottom, PaddingLeft];
const BORDER_WIDTH: [Attr; 4] = [
    BorderTopWidth,
    BorderRightWidth,
    BorderBottomWidth,
    BorderLeftWidth,
];
const BORDER_STYLE: [Attr; 4] = [
    BorderTopStyle,
    BorderRightStyle,
    BorderBottomStyle,
    BorderLeftStyle,
];
const BORDER_COLOR: [Attr; 4] = [
    BorderTopColor,
    BorderRightColor,
    BorderBottomColor,
    BorderLeftColor,
];
const BORDER_RADIUS: [Attr; 4] = [
    BorderTopLeftRadius,
    BorderTopRightRadius,
    BorderBottomRightRadius,
    BorderBottomLeftRadius,
];

/// Three for each side: the top, the bottom, the left and the right.
const BORDER: [Attr; 12] = [
    BorderTopWidth,
    BorderTopStyle,
    BorderTopColor,
    BorderBottomWidth,
    BorderBottomStyle,
    BorderBottomColor,
    BorderLeftWidth,
    BorderLeftStyle,
    BorderLeftColor,
    BorderRightWidth,
    BorderRightStyle,
    BorderRightColor,
];

const GRID_AREA: [Attr; 4] = [GridRowStart, GridColumnStart, GridRowEnd, GridColumnEnd];
const GRID_TEMPLATE: [Attr; 3] = [GridTemplateRows, GridTemplateColumns, GridTemplateAreas];
const TEXT_DECORATION: [Attr; 4] = [
    TextDecoration,
    TextDecorationStyle,
    TextDecorationColor,
    TextDecorationThickness,
];

pub fn shorthand(property: &str) -> Option<(ShorthandGrammar, &'static [Attr])> {
    use ShorthandGrammar as Grammar;

    Some(match property {
        "background" => (Grammar::Layers, &BACKGROUND),
        "font" => (Grammar::Font, &FONT),
        "marker" => (Grammar::Same, &[MarkerStart, MarkerMid, MarkerEnd]),
        "mask" => (Grammar::Layers, &MASK),
        "offset" => (
            Grammar::Offset,
            &[OffsetPath, OffsetDistance, OffsetRotate, OffsetAnchor],
        ),
        "outline" => (
            Grammar::AnyOrder,
            &[OutlineStyle, OutlineWidth, OutlineColor],
        ),
        "overflow" => (Grammar::Pair, &[OverflowX, Overflow]),
        "text-decoration" => (Grammar::TextDecoration, &TEXT_DECORATION),
        "text-stroke" => (Grammar::AnyOrder, &[TextStrokeWidth, TextStrokeColor]),
        "list-style" => (Grammar::ListStyle, &[ListStylePosition, ListStyleType]),
        "text-wrap" => (Grammar::AnyOrder, &[TextWrapMode, TextWrapStyle]),
        "white-space" => (Grammar::WhiteSpace, &[TextWrapMode, WhiteSpace]),

        "inset" => (Grammar::Sides, &[Top, Right, Bottom, Left]),
        "inset-block" => (Grammar::Pair, &[Top, Bottom]),
        "inset-inline" => (Grammar::Pair, &[Left, Right]),
        "margin" => (Grammar::Sides, &MARGIN),
        "margin-block" => (Grammar::Pair, &[MarginTop, MarginBottom]),
        "margin-inline" => (Grammar::Pair, &[MarginLeft, MarginRight]),
        "padding" => (Grammar::Sides, &PADDING),
        "padding-block" => (Grammar::Pair, &[PaddingTop, PaddingBottom]),
        "padding-inline" => (Grammar::Pair, &[PaddingLeft, PaddingRight]),

        "border" => (Grammar::Borders, &BORDER),
        "border-block" => (Grammar::Borders, &BORDER[..6]),
        "border-inline" => (Grammar::Borders, &BORDER[6..]),
        "border-top" | "border-block-start" => (Grammar::Borders, &BORDER[..3]),
        "border-bottom" | "border-block-end" => (Grammar::Borders, &BORDER[3..6]),
        "border-left" | "border-inline-start" => (Grammar::Borders, &BORDER[6..9]),
        "border-right" | "border-inline-end" => (Grammar::Borders, &BORDER[9..]),
        "border-width" => (Grammar::Sides, &BORDER_WIDTH),
        "border-style" => (Grammar::Sides, &BORDER_STYLE),
        "border-color" => (Grammar::Sides, &BORDER_COLOR),
        "border-radius" => (Grammar::Radii, &BORDER_RADIUS),

        "flex" => (Grammar::Flex, &[FlexGrow, FlexShrink, FlexBasis]),
        "flex-flow" => (Grammar::AnyOrder, &[FlexDirection, FlexWrap]),
        "gap" | "grid-gap" => (Grammar::Pair, &[RowGap, ColumnGap]),
        "place-content" => (Grammar::Pair, &[AlignContent, JustifyContent]),
        "place-items" => (Grammar::Pair, &[AlignItems, JustifyItems]),
        "place-self" => (Grammar::Pair, &[AlignSelf, JustifySelf]),
        "grid" | "grid-template" => (Grammar::GridTemplate, &GRID_TEMPLATE),
        "grid-area" => (Grammar::GridLines, &GRID_AREA),
        "grid-row" => (Grammar::GridLines, &[GridRowStart, GridRowEnd]),
        "grid-column" => (Grammar::GridLines, &[GridColumnStart, GridColumnEnd]),
        _ => return None,
    })
}

pub fn longhand(property: &str) -> Option<Attr> {
    Some(match property {
        // These are kept under the names that SVG gives them.
        "mask" | "overflow" | "text-decoration" | "white-space" => return None,
        "white-space-collapse" => WhiteSpace,
        "mask-image" => Mask,
        "overflow-y" => Overflow,
        "text-decoration-line" => TextDecoration,
        "font-variant-caps" => FontVariant,
        "font-width" => FontStretch,

        "word-wrap" => OverflowWrap,
        "grid-row-gap" => RowGap,
        "grid-column-gap" => ColumnGap,

        "inline-size" => Width,
        "block-size" => Height,
        "min-inline-size" => MinWidth,
        "min-block-size" => MinHeight,
        "max-inline-size" => MaxWidth,
        "max-block-size" => MaxHeight,
        "inset-block-start" => Top,
        "inset-block-end" => Bottom,
        "inset-inline-start" => Left,
        "inset-inline-end" => Right,
        "margin-block-start" => MarginTop,
        "margin-block-end" => MarginBottom,
        "margin-inline-start" => MarginLeft,
        "margin-inline-end" => MarginRight,
        "padding-block-start" => PaddingTop,
        "padding-block-end" => PaddingBottom,
        "padding-inline-start" => PaddingLeft,
        "padding-inline-end" => PaddingRight,
        other => return Attr::property(other),
    })
}
