//! Names a file that was given in place of an SVG.

use crate::base::error::Error;

const SIGNATURES: [(&[u8], &str); 8] = [
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"BM", "a BMP image"),
    (b"II*\0", "a TIFF image"),
    (b"MM\0*", "a TIFF image"),
    (b"%PDF", "a PDF document"),
    (
        b"PK\x03\x04",
        "a ZIP archive, such as a dotLottie animation",
    ),
];

/// How far into a text its kind is looked for.
const HEAD_BYTES: usize = 2048;

/// A better error for bytes that could not be read as SVG, if they are something else.
pub fn other_format_error(bytes: &[u8]) -> Option<Error> {
    let kind = binary_kind(bytes).or_else(|| text_kind(bytes))?;
    Some(Error::malformed(format!(
        "this is {kind}, not an SVG document"
    )))
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    if bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WEBP") {
        return Some("a WebP image");
    }
    let known = SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature));
    known.map(|(_, kind)| *kind)
}

fn text_kind(bytes: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]).to_lowercase();
    let head = head.trim_start_matches('\u{feff}').trim_start();

    if head.starts_with('{') {
        // Its layers, or its frame rate and its last frame.
        let has = |key: &str| head.contains(&format!("\"{key}\""));
        let is_lottie = has("layers") || has("fr") && has("op");
        return Some(if is_lottie {
            "a Lottie animation"
        } else {
            "JSON"
        });
    }

    // An SVG may have HTML inside it.
    let before_svg = head.split("<svg").next().unwrap_or_default();
    let is_html = before_svg.contains("<!doctype html") || before_svg.contains("<html");
    is_html.then_some("an HTML page")
}
