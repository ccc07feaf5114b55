//! The links and the `fuzzy` annotations of web-platform-tests.

use std::path::Path;

use super::case::{Fuzz, ReferencePage};
use super::checkout::Checkout;
use super::page::TestPage;
use crate::document::{Dom, Element};

pub const WINDOW: (u32, u32) = (800, 600);

/// The references that a page links to. One that has none is not a reftest.
pub fn references(dom: &Dom, file: &Path, checkout: &Checkout) -> Vec<ReferencePage> {
    let named = |name: &'static str| {
        let elements = dom.elements().map(|(_, element)| element);
        elements.filter(move |element| &*element.name == name)
    };
    let is_fuzzy = |meta: &&Element| meta.attribute("name") == Some("fuzzy");
    let annotations: Vec<&str> = named("meta")
        .filter(is_fuzzy)
        .filter_map(|meta| meta.attribute("content"))
        .collect();

    let mut references = Vec::new();
    for link in named("link") {
        let must_match = match link.attribute("rel").map(str::trim) {
            Some("match") => true,
            Some("mismatch") => false,
            _ => continue,
        };
        let url = link.attribute("href").unwrap_or_default().trim();

        references.push(ReferencePage {
            page: TestPage::of_url(url, file, checkout),
            must_match,
            fuzz: fuzz_for(url, &annotations),
        });
    }
    references
}

/// An annotation is `maxDifference=0-15;totalPixels=0-300`, with or without the names. One that starts
/// with a reference's URL and a colon is for that alone, and wins.
fn fuzz_for(url: &str, annotations: &[&str]) -> Fuzz {
    let own = annotations
        .iter()
        .find_map(|text| text.trim().strip_prefix(url)?.strip_prefix(':'));
    let general = annotations.iter().copied().find(|text| !text.contains(':'));
    own.or(general)
        .and_then(parse_annotation)
        .unwrap_or_default()
}

fn parse_annotation(text: &str) -> Option<Fuzz> {
    let (mut levels, mut pixels) = text.split_once(';')?;
    if levels.contains("totalPixels") || pixels.contains("maxDifference") {
        (levels, pixels) = (pixels, levels);
    }

    let [levels, pixels] = [levels, pixels].map(|part| {
        part.rsplit('=')
            .next()
            .unwrap_or(part)
            .trim_end_matches([';', ' '])
    });
    Fuzz::parse(levels, pixels)
}
