//! The properties that shaping depends on.

use std::hash::{Hash, Hasher};

use parley::setting::Tag;
use parley::{FontFeature, WordBreak};

use crate::css::font::{FontDescription, HanForms};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};

/// The features that the keywords of `font-variant` and its longhands stand for (CSS Fonts 4 §6).
const VARIANT_FEATURES: [(&str, &[&[u8; 4]], u16); 24] = [
    ("none", &[b"liga", b"clig", b"calt"], 0),
    ("no-common-ligatures", &[b"liga", b"clig"], 0),
    ("no-contextual", &[b"calt"], 0),
    ("discretionary-ligatures", &[b"dlig"], 1),
    ("historical-ligatures", &[b"hlig"], 1),
    ("small-caps", &[b"smcp"], 1),
    ("all-small-caps", &[b"smcp", b"c2sc"], 1),
    ("petite-caps", &[b"pcap"], 1),
    ("all-petite-caps", &[b"pcap", b"c2pc"], 1),
    ("unicase", &[b"unic"], 1),
    ("titling-caps", &[b"titl"], 1),
    ("lining-nums", &[b"lnum"], 1),
    ("oldstyle-nums", &[b"onum"], 1),
    ("proportional-nums", &[b"pnum"], 1),
    ("tabular-nums", &[b"tnum"], 1),
    ("diagonal-fractions", &[b"frac"], 1),
    ("stacked-fractions", &[b"afrc"], 1),
    ("ordinal", &[b"ordn"], 1),
    ("slashed-zero", &[b"zero"], 1),
    ("sub", &[b"subs"], 1),
    ("super", &[b"sups"], 1),
    ("full-width", &[b"fwid"], 1),
    ("proportional-width", &[b"pwid"], 1),
    ("ruby", &[b"ruby"], 1),
];

const VARIANT_PROPERTIES: [Attr; 3] = [
    Attr::FontVariant,
    Attr::FontVariantLigatures,
    Attr::FontVariantNumeric,
];

#[derive(Clone, Debug, PartialEq)]
pub struct RunStyle {
    pub font: FontDescription,
    pub size: f64,
    /// `font-size-adjust`: the x-height that every font is scaled to, in ems.
    pub aspect: Option<f64>,
    pub letter_spacing: f64,
    pub word_spacing: f64,
    pub features: Vec<FontFeature>,
    pub capitals: SmallCaps,
    pub language: Option<parley::Language>,
    pub word_break: WordBreak,
}

/// Which letters become small capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SmallCaps {
    None,
    LowerCase,
    All,
}

impl RunStyle {
    pub fn of(style: &Style, language: Option<&str>) -> Self {
        let size = style.used_font_size();
        let spacing = |attr| {
            style
                .get(attr)
                .length()
                .map_or(0.0, |length| length.of(size))
        };

        let variant = style.text(Attr::FontVariant);
        let capitals = if variant.contains("all-small-caps") {
            SmallCaps::All
        } else if variant.contains("small-caps") {
            SmallCaps::LowerCase
        } else {
            SmallCaps::None
        };

        Self {
            font: FontDescription {
                han_forms: language.and_then(HanForms::of_language),
                ..style.font()
            },
            size,
            aspect: style
                .text(Attr::FontSizeAdjust)
                .parse()
                .ok()
                .filter(|aspect| (0.0..1e3).contains(aspect)),
            letter_spacing: spacing(Attr::LetterSpacing),
            word_spacing: spacing(Attr::WordSpacing),
            features: features(style),
            capitals,
            word_break: match style.keyword(Attr::WordBreak) {
                Keyword::BreakAll => WordBreak::BreakAll,
                Keyword::KeepAll => WordBreak::KeepAll,
                _ => WordBreak::Normal,
            },
            language: language.and_then(|tag| Some(parley::Language::parse_prefix(tag).ok()?.0)),
        }
    }

    pub fn set_features(&mut self, tags: &[&[u8; 4]], value: u16) {
        self.features
            .extend(tags.iter().map(|tag| feature(tag, value)));
    }
}

/// Later ones win (§7.2).
fn features(style: &Style) -> Vec<FontFeature> {
    let mut features = Vec::new();
    if style.is(Attr::FontKerning, Keyword::None) {
        features.push(feature(b"kern", 0));
    }

    for attr in VARIANT_PROPERTIES {
        for keyword in style.text(attr).split_ascii_whitespace() {
            if let Some((_, tags, value)) = VARIANT_FEATURES.iter().find(|row| row.0 == keyword) {
                features.extend(tags.iter().map(|tag| feature(tag, *value)));
            }
        }
    }

    let settings = FontFeature::parse_css_list(style.text(Attr::FontFeatureSettings));
    features.extend(settings.map_while(Result::ok));
    features
}

fn feature(tag: &[u8; 4], value: u16) -> FontFeature {
    FontFeature::new(Tag::new(tag), value)
}

/// A run style's numbers are never NaN.
impl Eq for RunStyle {}

impl Hash for RunStyle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.font.hash(state);

        // Adding zero takes the sign off a negative zero, which is equal to zero.
        for number in [self.size, self.letter_spacing, self.word_spacing] {
            (number + 0.0).to_bits().hash(state);
        }
    }
}
