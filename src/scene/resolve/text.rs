//! `<text>`. It is shaped without paint, so that animating a colour does not shape it again.

use std::sync::Arc;

use kurbo::{Rect, Size};

use super::scope::{Scope, Surroundings};
use super::shape::resolve_shape_style;
use super::text_markup::{TextMarkup, write_text};
use crate::animation::ElementStyle;
use crate::document::ElementId;
use crate::scene::tree::{Content, ShapeStyle, Text, TextSpan};
use crate::value::{Attr, FillRule};

/// Bounds, in ems, that no font is expected to pass: an advance, an advance from the CJK blocks on,
/// the ink's reach past either end, and its reach above or below the baseline.
const MAX_ADVANCE: f64 = 2.0;
const MAX_WIDE_ADVANCE: f64 = 12.0;
const MAX_OVERHANG: f64 = 2.0;
const MAX_HEIGHT: f64 = 3.0;

const FIRST_WIDE_CHARACTER: char = '\u{3000}';

/// Any of these can move glyphs anywhere.
const SPACING: [Attr; 6] = [
    Attr::TextDx,
    Attr::TextDy,
    Attr::BaselineShift,
    Attr::LetterSpacing,
    Attr::WordSpacing,
    Attr::WritingMode,
];

pub fn resolve_text(
    scope: &Scope,
    element: ElementId,
    style: &ElementStyle,
    surroundings: &Surroundings,
) -> Option<Content> {
    let markup = write_text(scope, element, style, surroundings.viewport)?;
    let shaper = &scope.frame.document.text_shaper;

    // Every span's paint is measured in the box of the whole text (SVG 2 §11.12).
    let bbox = || {
        shaper
            .layout(&markup.svg)
            .map_or(Rect::ZERO, |layout| layout.bbox)
    };

    let mut spans = Vec::new();
    for span in &markup.spans {
        let shape_style = resolve_shape_style(scope, &span.style, None, &bbox, surroundings);
        spans.push(TextSpan {
            element: (span.element != element).then_some(span.element),
            style: ShapeStyle {
                fill_rule: FillRule::NonZero,
                ..shape_style
            },
            opacity: if surroundings.in_clip_path {
                1.0
            } else {
                span.opacity as f32
            },
            font_size: span.style.font_size(),
        });
    }

    let estimate = estimate_bounds(&markup, surroundings.viewport);
    let text = Text::new(
        shaper.clone(),
        markup.svg,
        markup.characters,
        spans,
        estimate,
    );
    Some(Content::Text(Arc::new(text)))
}

/// Generous bounds, for a single run with no stroke on a straight line.
fn estimate_bounds(markup: &TextMarkup, viewport: Size) -> Option<Rect> {
    let [span] = &markup.spans[..] else {
        return None;
    };
    let style = &span.style;
    if !style.is(Attr::Stroke, "none")
        || SPACING
            .iter()
            .any(|attr| style.get(*attr) != attr.initial())
    {
        return None;
    }

    let [x] = style.get(Attr::TextX).lengths() else {
        return None;
    };
    let [y] = style.get(Attr::TextY).lengths() else {
        return None;
    };
    let x = x.of(viewport.width);
    let y = y.of(viewport.height);
    let em = style.font_size();

    let advance = |c| {
        if c < FIRST_WIDE_CHARACTER {
            MAX_ADVANCE
        } else {
            MAX_WIDE_ADVANCE
        }
    };
    let natural_length = markup.characters.chars().map(advance).sum::<f64>() * em;
    let text_length = style.length(Attr::TextLength, viewport).unwrap_or(0.0);
    let right = natural_length.max(text_length) + MAX_OVERHANG * em;

    let runs_right = style.is(Attr::TextAnchor, "start") && style.is(Attr::Direction, "ltr");
    let left = if runs_right { MAX_OVERHANG * em } else { right };
    Some(Rect::new(
        x - left,
        y - MAX_HEIGHT * em,
        x + right,
        y + MAX_HEIGHT * em,
    ))
}
