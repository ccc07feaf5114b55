//! Finding an installed font by its name, and by the language of the text.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use skrifa::FontRef;
use skrifa::raw::types::Tag;
use svgplay::{Document, FontHost, LoadOptions};

use crate::support::*;

fn drawn_with(fonts: &[&[u8]], attributes: &str, text: &str) -> Vec<[u8; 4]> {
    let folder = tempfile::tempdir().unwrap();
    for (number, font) in fonts.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.ttf")), font).unwrap();
    }

    let body = format!(r#"<text y="50" font-size="30" {attributes}>{text}</text>"#);
    let document = Document::from_bytes(svg(&body), &options().font_dir(folder.path()));
    Probe::of(&document.unwrap()).pixels(0.0)
}

#[test]
fn a_family_is_found_by_the_name_that_programs_list() {
    let fonts = [
        dejavu::sans::regular(),
        dejavu::sans_condensed::regular(),
        dejavu::sans_condensed::bold(),
    ];
    let drawn = |attributes| drawn_with(&fonts, attributes, "Wide");

    let condensed = drawn(r#"font-family="DejaVu Sans" font-stretch="semi-condensed""#);
    assert_eq!(drawn(r#"font-family="DejaVu Sans Condensed""#), condensed);
    assert_ne!(drawn(r#"font-family="DejaVu Sans""#), condensed);
    assert_eq!(
        drawn(r#"font-family="DejaVu Sans Condensed" font-weight="bold""#),
        drawn(r#"font-family="DejaVu Sans" font-stretch="semi-condensed" font-weight="bold""#)
    );
}

/// A font that draws U+76F4 as it did a letter, and claims one code page. It is not a default family.
fn with_han(font: &[u8], letter: char, code_page_bit: u32) -> Vec<u8> {
    use skrifa::MetadataProvider;

    let tables = FontRef::new(font).unwrap();
    let offset_of = |tag| {
        let mut records = tables.table_directory.table_records().iter();
        records
            .find(|record| record.tag() == Tag::new(tag))
            .unwrap()
            .offset() as usize
    };
    let glyph = tables.charmap().map(letter).unwrap().to_u32();

    // One subtable for all of Unicode, in format 12, with one group.
    let words = [
        1,
        3 << 16 | 10,
        12,
        12 << 16,
        28,
        0,
        1,
        0x76f4,
        0x76f4,
        glyph,
    ];
    let character_map = words.map(u32::to_be_bytes).concat();

    let mut font = font.to_vec();
    font[offset_of(b"cmap")..][..character_map.len()].copy_from_slice(&character_map);
    font[offset_of(b"OS/2") + 78..][..4].copy_from_slice(&(1_u32 << code_page_bit).to_be_bytes());

    // In UTF-16, "Serif" becomes "Terif".
    for start in 0..font.len() {
        if font[start..].starts_with(b"S\0e\0r\0i\0f") {
            font[start] = b'T';
        }
    }
    font
}

#[test]
fn the_language_chooses_among_the_fonts_that_have_a_character() {
    let japanese = with_han(dejavu::serif::regular(), 'J', 17);
    let chinese = with_han(dejavu::sans_mono::regular(), 'C', 18);
    let drawn = |fonts: &[&[u8]], attributes| drawn_with(fonts, attributes, "直");

    let [as_japanese, as_chinese] = [&japanese, &chinese].map(|font| drawn(&[font], ""));
    assert_ne!(as_japanese, as_chinese);
    assert_eq!(
        drawn(&[&japanese, &chinese], r#"lang="ja-JP""#),
        as_japanese
    );
    assert_eq!(
        drawn(&[&japanese, &chinese], r#"xml:lang="zh-Hans""#),
        as_chinese
    );
}

/// Serves one font file, and counts what is asked of it.
struct CountingHost(Arc<Mutex<HostRequests>>);

#[derive(Debug, Default, PartialEq)]
struct HostRequests {
    built_in: usize,
    bytes: usize,
}

impl FontHost for CountingHost {
    fn built_in(&self) -> Vec<Vec<u8>> {
        self.0.lock().unwrap().built_in += 1;
        vec![dejavu::serif::regular().to_vec()]
    }

    fn files(&self, _: Option<&Path>) -> Vec<PathBuf> {
        vec!["mono.ttf".into(), "missing.ttf".into()]
    }

    fn read(&self, file: &Path, bytes: Range<usize>) -> io::Result<Vec<u8>> {
        if file != "mono.ttf" {
            return Err(io::ErrorKind::NotFound.into());
        }
        let font = dejavu::sans_mono::regular();
        let part = &font[bytes.start..bytes.end.min(font.len())];
        self.0.lock().unwrap().bytes += part.len();
        Ok(part.to_vec())
    }
}

/// The document, and what its host was asked for once its fonts had been read.
fn hosted(body: &str) -> (Document, HostRequests) {
    let requests = Arc::<Mutex<HostRequests>>::default();
    let options = LoadOptions::with_font_host(CountingHost(requests.clone()));
    let document = Document::from_bytes(svg(body), &options).unwrap();
    document.read_fonts();

    let requests = std::mem::take(&mut *requests.lock().unwrap());
    (document, requests)
}

#[test]
fn a_host_is_asked_for_nothing_without_text() {
    assert_eq!(hosted("<circle r='9'/>").1, HostRequests::default());
}

#[test]
fn a_hosted_font_is_read_whole_only_if_it_is_used() {
    let length = dejavu::sans_mono::regular().len();
    let text =
        |family| format!(r#"<text y="50" font-size="20" font-family="{family}">Hosted</text>"#);

    let (document, requests) = hosted(&text("DejaVu Sans Mono"));
    assert!(requests.built_in == 0 && requests.bytes > length);
    assert_eq!(
        Probe::of(&document).pixels(0.0),
        picture(&text("monospace"))
    );

    let (_, requests) = hosted(&text("serif"));
    assert!(requests.built_in == 1 && requests.bytes < length / 10);
}

#[test]
fn a_font_relative_length_follows_the_font_that_is_inherited_at_the_time() {
    let body = |family: &str, animation: &str| {
        format!(
            r#"<g font-family="{family}" font-size="40">{animation}
            <g fill="red"><rect width="3ch" height="4ex"/></g></g>"#
        )
    };
    let [serif, monospace] = ["serif", "monospace"].map(|family| picture(&body(family, "")));
    assert!(serif != monospace);

    let change = r#"<set attributeName="font-family" to="monospace" begin="1s" dur="1s"/>"#;
    let mut changing = play(&body("serif", change));
    for (time, expected) in [(0.0, &serif), (1.5, &monospace), (2.5, &serif)] {
        assert!(changing.pixels(time) == *expected, "{time}");
    }
}
