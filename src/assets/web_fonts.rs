//! `@font-face`: fonts that a document brings with it (CSS Fonts 4 §4).

use std::sync::Arc;

use fontdb::{Database, FaceInfo, Language, Source, Weight};

use super::font_file::{self, FontError};
use crate::document::Links;
use crate::error::{Warnings, quote};
use crate::style::FontFace;
use crate::syntax::{Token, by_commas, joined, tokenize};

/// The faces, named as their rules name them. Later rules come first, because they win.
pub fn load(rules: &[FontFace], links: &Links, warnings: &mut Warnings) -> Database {
    let mut database = Database::new();
    for rule in rules.iter().rev() {
        let Some(family) = family_name(&descriptor(rule, "font-family")) else {
            continue;
        };

        match first_usable_source(rule, links) {
            Ok(Some(face)) => {
                database.push_face_info(with_descriptors(face, &family, rule));
            }
            Ok(None) => {}
            Err(reason) => {
                let message = format!("the font {} is replaced: {reason}", quote(&family));
                warnings.add(rule.position, message);
            }
        }
    }
    database
}

/// A family name: a string, or words.
pub fn family_name(tokens: &[Token]) -> Option<String> {
    let mut words = Vec::new();
    for token in tokens {
        let (Token::Word(word) | Token::Text(word)) = token else {
            return None;
        };
        words.push(word);
    }
    (!words.is_empty()).then(|| joined(words, " "))
}

fn descriptor(rule: &FontFace, name: &str) -> Vec<Token> {
    rule.descriptors
        .get(name)
        .and_then(|text| tokenize(text))
        .unwrap_or_default()
}

/// `None` if `src` has no URL. If none of its URLs is usable, the error is that of the last.
fn first_usable_source(rule: &FontFace, links: &Links) -> Result<Option<FaceInfo>, FontError> {
    let mut outcome = Ok(None);
    for source in by_commas(&descriptor(rule, "src")) {
        let Some(Token::Url(url)) = source.first() else {
            continue;
        };
        outcome = load_face(url, rule, links).map(Some);
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

fn load_face(url: &str, rule: &FontFace, links: &Links) -> Result<FaceInfo, FontError> {
    let packed = links.fetch(url, rule.folder.as_deref())?.bytes;
    let packed_length = packed.len();
    let font = font_file::unpack(packed)?;
    links.count_bytes(font.len().saturating_sub(packed_length));

    let mut database = Database::new();
    database.load_font_source(Source::Binary(Arc::new(font)));
    database
        .faces()
        .next()
        .cloned()
        .ok_or_else(|| font_file::NOT_A_FONT.into())
}

/// A face is matched by what its rule says of it, not by what its file says.
fn with_descriptors(mut face: FaceInfo, family: &str, rule: &FontFace) -> FaceInfo {
    face.families = vec![(family.to_lowercase(), Language::English_UnitedStates)];

    face.weight = match &descriptor(rule, "font-weight")[..] {
        [Token::Number(weight)] => Weight(*weight as u16),
        [Token::Number(_), Token::Number(_)] => face.weight,
        [keyword] if keyword.is("bold") => Weight::BOLD,
        _ => Weight::NORMAL,
    };

    face.style = match descriptor(rule, "font-style").first() {
        Some(keyword) if !keyword.is("normal") => fontdb::Style::Italic,
        _ => fontdb::Style::Normal,
    };
    face
}
