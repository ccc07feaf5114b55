//! What a style asks of a font.

use strum::EnumString;

use super::han::HanForms;
use crate::base::syntax::{Token, by_commas, joined, tokenize};

/// The font properties that choose a face. The size is not one of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FontDescription {
    /// The text of `font-family`.
    pub families: String,
    pub weight: u16,
    /// `font-stretch`, as a percentage.
    pub stretch: u16,
    /// Italic or oblique.
    pub is_slanted: bool,
    pub may_synthesize_weight: bool,
    pub may_synthesize_style: bool,
    /// The text of `font-variation-settings`.
    pub variations: String,
    /// The forms of the text's language, for a character that none of the families has.
    pub han_forms: Option<HanForms>,
}

pub enum Family {
    /// In lower case.
    Named(String),
    Generic(GenericFamily),
}

/// §2.1.3, with the other names that browsers take for these.
#[derive(Clone, Copy, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum GenericFamily {
    Serif,
    #[strum(serialize = "sans-serif", serialize = "sans", serialize = "system-ui")]
    SansSerif,
    #[strum(serialize = "monospace", serialize = "mono")]
    Monospace,
    Cursive,
    Fantasy,
}

impl FontDescription {
    /// The regular face of some families.
    #[cfg(any(feature = "check", test))]
    pub fn regular(families: &str) -> Self {
        Self {
            families: families.to_owned(),
            weight: 400,
            stretch: 100,
            is_slanted: false,
            may_synthesize_weight: true,
            may_synthesize_style: true,
            variations: String::new(),
            han_forms: None,
        }
    }

    pub(super) fn family_list(&self) -> Vec<Family> {
        let tokens = tokenize(&self.families).unwrap_or_default();

        let mut families = Vec::new();
        for name in by_commas(&tokens).filter_map(family_name) {
            families.push(match name.parse() {
                Ok(generic) => Family::Generic(generic),
                Err(_) => Family::Named(name),
            });
        }
        families
    }
}

/// A family name, which is a string or some words, in lower case.
pub fn family_name(tokens: &[Token]) -> Option<String> {
    let mut words = Vec::new();
    for token in tokens {
        let (Token::Word(word) | Token::Text(word)) = token else {
            return None;
        };
        words.push(word);
    }
    (!words.is_empty()).then(|| joined(words, " ").to_lowercase())
}

/// The percentage that a value of `font-stretch` stands for (§2.3).
pub fn stretch_percentage(token: &Token) -> Option<f64> {
    const KEYWORDS: [(&str, f64); 9] = [
        ("ultra-condensed", 50.0),
        ("extra-condensed", 62.5),
        ("condensed", 75.0),
        ("semi-condensed", 87.5),
        ("normal", 100.0),
        ("semi-expanded", 112.5),
        ("expanded", 125.0),
        ("extra-expanded", 150.0),
        ("ultra-expanded", 200.0),
    ];

    if let Token::Percent(percentage) = token {
        return Some(*percentage);
    }
    let (_, percentage) = KEYWORDS.iter().find(|(keyword, _)| token.is(keyword))?;
    Some(*percentage)
}
