//! `@font-face`: fonts that a document brings with it.

use std::sync::Arc;

use fontdb::{Database, Language, Source, Weight};

use crate::document::Links;
use crate::error::{Warnings, quote};
use crate::limits;
use crate::style::FontFace;
use crate::syntax::{Token, by_commas, joined, tokenize};

/// The faces, named as their rules name them. Later rules come first, because they win.
pub fn load(rules: &[FontFace], links: &Links, warnings: &mut Warnings) -> Database {
    let mut database = Database::new();
    for rule in rules.iter().rev() {
        let descriptor = |name: &str| rule.descriptors.get(name).and_then(|text| tokenize(text)).unwrap_or_default();
        let (Some(family), sources) = (family_name(&descriptor("font-family")), descriptor("src")) else { continue };
        let mut fault = None;
        let urls = by_commas(&sources).filter_map(|source| match source.first() {
            Some(Token::Url(url)) => Some(url),
            _ => None,
        });
        let face = urls.into_iter().find_map(|url| {
            let face = links.fetch(url, rule.folder.as_deref()).and_then(|linked| {
                let mut one = Database::new();
                one.load_font_source(Source::Binary(Arc::new(unpack(linked.bytes).unwrap_or_default())));
                one.faces().next().cloned().ok_or_else(|| "it is not a TTF, OTF, WOFF or WOFF2 font".to_owned())
            });
            face.map_err(|reason| fault = Some(reason)).ok()
        });
        let Some(mut face) = face else {
            fault.inspect(|reason| {
                warnings.add(rule.position, format!("the font {} is replaced: {reason}", quote(&family)))
            });
            continue;
        };
        face.families = vec![(family.to_lowercase(), Language::English_UnitedStates)];
        face.weight = match &descriptor("font-weight")[..] {
            [Token::Number(weight)] => Weight(*weight as u16),
            [Token::Number(_), Token::Number(_)] => face.weight,
            [bold] if bold.is("bold") => Weight::BOLD,
            _ => Weight::NORMAL,
        };
        let slanted = descriptor("font-style").first().is_some_and(|style| !style.is("normal"));
        face.style = if slanted { fontdb::Style::Italic } else { fontdb::Style::Normal };
        database.push_face_info(face);
    }
    database
}

/// A family name: a string, or words.
pub fn family_name(tokens: &[Token]) -> Option<String> {
    let word = |token: &Token| match token {
        Token::Word(word) | Token::Text(word) => Some(word.clone()),
        _ => None,
    };
    tokens
        .iter()
        .map(word)
        .collect::<Option<Vec<_>>>()
        .filter(|words| !words.is_empty())
        .map(|words| joined(words, " "))
}

fn unpack(bytes: Vec<u8>) -> Option<Vec<u8>> {
    // Both WOFF headers give the unpacked size at the same offset.
    let fits = || {
        bytes
            .get(16..)
            .and_then(<[u8]>::first_chunk)
            .is_some_and(|size| limits::BYTES.allows(u32::from_be_bytes(*size) as usize))
    };
    match bytes.first_chunk() {
        Some(b"wOFF") => fits().then(|| wuff::decompress_woff1(&bytes).ok())?,
        Some(b"wOF2") => fits().then(|| wuff::decompress_woff2(&bytes).ok())?,
        _ => Some(bytes),
    }
}
