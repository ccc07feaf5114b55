//! Splits a paragraph into items that each have one font at one size.

use std::ops::Range;
use std::sync::Arc;

use icu_segmenter::GraphemeClusterSegmenter;

use super::paragraph::Paragraph;
use super::run_style::{RunStyle, SmallCaps};
use crate::css::font::{Font, Fonts};

/// The size of a synthetic small capital, as a share of a full one. It is Chromium's.
const SMALL_CAPS_SCALE: f64 = 0.7;

pub struct ItemizedText<'a> {
    /// The paragraph's, with synthetic small capitals in upper case. Offsets are the same in both.
    pub text: String,
    pub items: Vec<TextItem<'a>>,
}

pub struct TextItem<'a> {
    pub range: Range<usize>,
    pub style: &'a Arc<RunStyle>,
    pub font: Arc<Font>,
    pub size: f64,
}

pub fn itemize<'a>(paragraph: &'a Paragraph, fonts: &Fonts) -> ItemizedText<'a> {
    let mut text = String::with_capacity(paragraph.text.len());
    let mut items: Vec<TextItem> = Vec::new();

    for (range, style) in &paragraph.runs {
        let list = fonts.list(&style.font);
        for cluster in graphemes(&paragraph.text[range.clone()]) {
            let start = text.len();
            let font = list.font_for(cluster).for_size(style.size);

            let mut size = used_size(style, &font);
            match synthetic_small_capital(cluster, style, &font) {
                Some(capital) => {
                    text.push_str(&capital);
                    size *= SMALL_CAPS_SCALE;
                }
                None => text.push_str(cluster),
            }

            match items.last_mut() {
                Some(last)
                    if Arc::ptr_eq(last.style, style)
                        && Arc::ptr_eq(&last.font, &font)
                        && last.size == size =>
                {
                    last.range.end = text.len();
                }
                _ => items.push(TextItem {
                    range: start..text.len(),
                    style,
                    font,
                    size,
                }),
            }
        }
    }

    debug_assert_eq!(text.len(), paragraph.text.len());
    ItemizedText { text, items }
}

/// The grapheme clusters of some text (Unicode Text Segmentation §3).
pub fn graphemes(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = GraphemeClusterSegmenter::new().segment_str(text).skip(1);
    ends.map(move |end| &text[std::mem::replace(&mut start, end)..end])
}

/// CSS Fonts 4 §2.6, and `size-adjust`.
fn used_size(style: &RunStyle, font: &Font) -> f64 {
    match style.aspect {
        Some(aspect) if font.face.metrics.x_height > 0.0 => {
            style.size * aspect / font.face.metrics.x_height
        }
        _ => style.size * font.size_factor,
    }
}

/// §6.6. A letter whose capital has another length in UTF-8 is only made smaller.
fn synthetic_small_capital(cluster: &str, style: &RunStyle, font: &Font) -> Option<String> {
    if style.capitals == SmallCaps::None || font.face.has_small_caps {
        return None;
    }

    let capital = cluster.to_uppercase();
    if capital == cluster && style.capitals == SmallCaps::LowerCase {
        return None;
    }
    Some(if capital.len() == cluster.len() {
        capital
    } else {
        cluster.to_owned()
    })
}
