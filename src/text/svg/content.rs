//! A `<text>` element as its layout needs it: characters, and the spans that they are in.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Point, Rect, Size};

use super::baseline::{Baseline, baseline_shift};
use crate::css::style::{PercentageBasis, Style};
use crate::css::value::{Attr, Keyword};
use crate::geometry::outline::Outline;
use crate::text::bidi::{BidiControls, is_rtl};
use crate::text::outlines::DecorationLines;
use crate::text::run_style::RunStyle;
use crate::text::white_space::TextProcessor;

/// Bounds, in ems, that no font is expected to pass: an advance, an advance from the CJK blocks on,
/// the ink's reach past either end, and its reach above or below the baseline.
const MAX_ADVANCE: f64 = 2.0;
const MAX_WIDE_ADVANCE: f64 = 12.0;
const MAX_OVERHANG: f64 = 2.0;
const MAX_HEIGHT: f64 = 3.0;

const FIRST_WIDE_CHARACTER: char = '\u{3000}';

#[derive(Default, PartialEq)]
pub struct SvgText {
    /// The "addressable characters", which are those that remain when white space has collapsed.
    pub(super) characters: Vec<Character>,
    /// The `<text>` and the elements in it, in document order.
    pub(super) spans: Vec<LayoutSpan>,
    pub(super) is_vertical: bool,
    pub(super) is_rtl: bool,
}

/// `x` and `dx` are along the line, so in vertical text they are the attributes `y` and `dy`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Character {
    pub value: char,
    pub span: usize,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub dx: f64,
    pub dy: f64,
    /// In degrees.
    pub rotate: f64,
}

#[derive(PartialEq)]
pub(super) struct LayoutSpan {
    pub parent: Option<usize>,
    /// With those of the spans inside it.
    pub characters: Range<usize>,
    pub run_style: Arc<RunStyle>,
    pub bidi: BidiControls,
    pub anchor: TextAnchor,
    pub is_rtl: bool,
    pub orientation: TextOrientation,
    pub baseline: Baseline,
    /// The sum of its own `baseline-shift` and those around it.
    pub shift: f64,
    pub decorations: DecorationLines,
    pub text_length: Option<f64>,
    pub stretches_glyphs: bool,
    /// The span that is the `<textPath>` around it, or that it is.
    pub path_span: Option<usize>,
    pub path: Option<TextPath>,
}

#[derive(Clone, Copy, Default, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(super) enum TextAnchor {
    #[default]
    Start,
    Middle,
    End,
}

/// CSS Writing Modes 4 §5.1.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(super) enum TextOrientation {
    #[default]
    Mixed,
    Upright,
    Sideways,
}

#[derive(PartialEq)]
pub struct TextPath {
    pub outline: Arc<Outline>,
    pub start_offset: f64,
}

/// Gathers the characters of a `<text>`. It is given the elements and their text in document order.
pub struct SvgTextBuilder {
    text: SvgText,
    viewport: Size,
    processor: TextProcessor,
    /// The style of each span.
    styles: Vec<Arc<Style>>,
    current: Option<usize>,
}

impl SvgTextBuilder {
    pub fn new(style: &Style, viewport: Size) -> Self {
        let mode = style.text(Attr::WritingMode);
        let text = SvgText {
            is_vertical: ["tb", "vertical", "sideways"]
                .iter()
                .any(|name| mode.starts_with(name)),
            is_rtl: is_rtl(style),
            ..SvgText::default()
        };

        Self {
            text,
            viewport,
            processor: TextProcessor::default(),
            styles: Vec::new(),
            current: None,
        }
    }

    /// `decorations` are the element's own, and for the `<text>`, those of its ancestors too.
    pub fn open_span(
        &mut self,
        style: &Arc<Style>,
        language: Option<&str>,
        decorations: DecorationLines,
        path: Option<TextPath>,
    ) {
        let SvgText {
            spans,
            characters,
            is_vertical,
            ..
        } = &mut self.text;
        let parent = self.current.replace(spans.len());

        let mut run_style = RunStyle::of(style, language);
        if moves_characters_apart(style) {
            run_style.set_features(&[b"liga", b"clig"], 0);
        }

        let own_path = path.as_ref().map(|_| spans.len());
        let text_length = style.length(Attr::TextLength, self.viewport);
        spans.push(LayoutSpan {
            parent,
            characters: characters.len()..characters.len(),
            run_style: Arc::new(run_style),
            bidi: BidiControls::of(style),
            anchor: style.choice(Attr::TextAnchor),
            is_rtl: is_rtl(style),
            orientation: style.choice(Attr::TextOrientation),
            baseline: Baseline::of(style, *is_vertical),
            shift: parent.map_or(0.0, |parent| {
                spans[parent].shift + baseline_shift(style, spans[parent].run_style.size)
            }),
            decorations,
            text_length: text_length.filter(|length| *length > 0.0),
            stretches_glyphs: style.is(Attr::LengthAdjust, Keyword::SpacingAndGlyphs),
            path_span: own_path.or_else(|| spans[parent?].path_span),
            path,
        });
        self.styles.push(style.clone());
    }

    pub fn push_text(&mut self, text: &str) {
        let Some(span) = self.current else { return };
        self.processor.process(text, &self.styles[span], |value| {
            self.text.characters.push(Character {
                value,
                span,
                ..Character::default()
            });
        });
    }

    pub fn close_span(&mut self) {
        if let Some(span) = self.current {
            self.text.spans[span].characters.end = self.text.characters.len();
            self.current = self.text.spans[span].parent;
        }
    }

    pub fn finish(mut self) -> SvgText {
        debug_assert!(self.current.is_none());

        if self.processor.ends_with_collapsible_space() {
            self.text.characters.pop();
        }

        let count = self.text.characters.len();
        for (span, style) in self.text.spans.iter_mut().zip(&self.styles) {
            span.characters = span.characters.start.min(count)..span.characters.end.min(count);

            // Inner spans come later, and so override outer ones.
            let characters = &mut self.text.characters[span.characters.clone()];
            assign_positions(characters, style, self.viewport, self.text.is_vertical);
        }
        self.text
    }
}

/// Whether an element places its characters one by one, which a ligature would defeat.
fn moves_characters_apart(style: &Style) -> bool {
    let mut lists = [Attr::TextDx, Attr::TextDy].into_iter();
    lists.any(|attr| style.get(attr).lengths().len() > 1)
        || [Attr::TextRotate, Attr::TextLength]
            .into_iter()
            .any(|attr| style.specified(attr).is_some())
}

/// Step 3, "Resolve character positioning".
fn assign_positions(
    characters: &mut [Character],
    style: &Style,
    viewport: Size,
    is_vertical: bool,
) {
    let list = |attr: Attr| {
        let basis = PercentageBasis::of(attr).extent(viewport);
        let lengths = style
            .specified(attr)
            .into_iter()
            .flat_map(|value| value.lengths());
        lengths.map(move |length| length.of(basis))
    };
    let [x, y, dx, dy] = if is_vertical {
        [Attr::TextY, Attr::TextX, Attr::TextDy, Attr::TextDx]
    } else {
        [Attr::TextX, Attr::TextY, Attr::TextDx, Attr::TextDy]
    };

    // Vertical text is horizontal text turned clockwise, which takes its y to the left.
    let across = if is_vertical { -1.0 } else { 1.0 };

    for (character, x) in characters.iter_mut().zip(list(x)) {
        character.x = Some(x);
    }
    for (character, y) in characters.iter_mut().zip(list(y)) {
        character.y = Some(y * across);
    }
    for (character, dx) in characters.iter_mut().zip(list(dx)) {
        character.dx = dx;
    }
    for (character, dy) in characters.iter_mut().zip(list(dy)) {
        character.dy = dy * across;
    }

    // The last angle holds for the rest.
    let angles = style.get(Attr::TextRotate).numbers();
    let angles = angles.iter().chain(angles.last().into_iter().cycle());
    for (character, angle) in characters.iter_mut().zip(angles) {
        character.rotate = *angle;
    }
}

impl SvgText {
    pub fn characters(&self) -> impl ExactSizeIterator<Item = char> {
        self.characters.iter().map(|character| character.value)
    }

    /// Generous bounds that need no font, if it is a single run on a straight line.
    pub fn estimate_bounds(&self) -> Option<Rect> {
        let [span] = &self.spans[..] else { return None };
        let (first, rest) = self.characters.split_first()?;

        let style = &span.run_style;
        let is_moved = |c: &Character| c.x.is_some() || c.y.is_some() || c.dx != 0.0 || c.dy != 0.0;
        let is_spaced = style.letter_spacing != 0.0 || style.word_spacing != 0.0;
        if self.is_vertical || is_spaced || style.aspect.is_some() || rest.iter().any(is_moved) {
            return None;
        }

        let origin = Point::new(
            first.x.unwrap_or(0.0) + first.dx,
            first.y.unwrap_or(0.0) + first.dy,
        );
        let rightwards = generous_bounds(origin, self.characters(), style.size, span.text_length);

        let runs_right = span.anchor == TextAnchor::Start && !self.is_rtl;
        Some(if runs_right {
            rightwards
        } else {
            rightwards.union_pt((2.0 * origin.x - rightwards.x1, origin.y))
        })
    }

    /// A span, then those around it.
    pub(super) fn ancestry(&self, span: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span), |&span| self.spans[span].parent)
    }

    pub(super) fn span_of(&self, character: usize) -> &LayoutSpan {
        &self.spans[self.characters[character].span]
    }
}

/// Bounds that need no font, for one run that goes to the right from a point with no extra spacing.
pub fn generous_bounds(
    origin: Point,
    characters: impl Iterator<Item = char>,
    em: f64,
    text_length: Option<f64>,
) -> Rect {
    let advance = |c| {
        if c < FIRST_WIDE_CHARACTER {
            MAX_ADVANCE
        } else {
            MAX_WIDE_ADVANCE
        }
    };
    let natural_length = characters.map(advance).sum::<f64>() * em;
    let length = natural_length.max(text_length.unwrap_or(0.0));

    Rect::from_origin_size(origin, (length, 0.0)).inflate(MAX_OVERHANG * em, MAX_HEIGHT * em)
}
