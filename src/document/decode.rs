//! Bytes to text: decompression, and the character encoding.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Error, Position, Result, Warnings};
use crate::base::limits;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];

/// How far into a file its declaration of an encoding is looked for.
const DECLARATION_BYTES: usize = 1024;

/// Undoes gzip, which is known by its signature rather than by a file name.
pub fn inflate(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    limits::BYTES.check(bytes.len())?;
    if !bytes.starts_with(&GZIP_SIGNATURE) {
        return Ok(Cow::Borrowed(bytes));
    }

    // A file is a series of members (RFC 1952 §2.2). As in gzip itself, whatever follows the last,
    // such as padding to a block size, is ignored.
    let mut inflated = Vec::new();
    let mut rest = bytes;
    while rest.starts_with(&GZIP_SIGNATURE) {
        let room = limits::BYTES.most + 1 - inflated.len() as u64;
        flate2::bufread::GzDecoder::new(&mut rest)
            .take(room)
            .read_to_end(&mut inflated)
            .map_err(|cause| Error::malformed(format!("the gzip data is damaged: {cause}")))?;
        limits::BYTES.check(inflated.len())?;
    }
    Ok(Cow::Owned(inflated))
}

/// Decodes XML or plain text. A byte order mark decides, then the look of UTF-16, then valid UTF-8,
/// then the XML declaration.
///
/// Valid UTF-8 outranks the declaration because editors save a file anew and leave its declaration
/// as it was.
pub fn decode_text<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Cow<'a, str> {
    let (encoding, mark_length) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return decode_utf32(rest, u32::from_be_bytes),
        [1..=0x7f, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7f, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes, warnings), 0)),
    };

    encoding
        .decode_without_bom_handling(&bytes[mark_length..])
        .0
}

/// Decodes a linked style sheet (CSS Syntax 3 §3.2).
///
/// `transport` is the charset of a `data:` URL, and `environment` the one that the link gives.
pub fn decode_style_sheet<'a>(
    bytes: &'a [u8],
    transport: Option<&str>,
    environment: Option<&str>,
) -> Cow<'a, str> {
    let labelled = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let encoding = transport
        .and_then(labelled)
        .or_else(|| charset_rule(bytes))
        .or_else(|| environment.and_then(labelled));

    match encoding {
        // This lets a byte order mark overrule the encoding.
        Some(encoding) => encoding.decode(bytes).0,
        None => decode_text(bytes, &mut Warnings::default()),
    }
}

/// The encoding that a leading `@charset` names. Only this exact spelling counts.
fn charset_rule(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = head(bytes).strip_prefix(b"@charset \"")?;
    let (label, after) = rest.split_at(rest.iter().position(|byte| *byte == b'"')?);
    if !after.starts_with(b"\";") {
        return None;
    }

    // A rule that could be read as ASCII is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label).map(Encoding::output_encoding)
}

fn unmarked_encoding(bytes: &[u8], warnings: &mut Warnings) -> &'static Encoding {
    let declared = xml_declaration_encoding(bytes)
        .filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding));

    match (std::str::from_utf8(bytes), declared) {
        // ISO-2022-JP has seven bits to a byte, and so is always valid UTF-8.
        (Ok(_), Some(declared)) if !declared.is_ascii_compatible() => declared,
        (Ok(_), _) => UTF_8,
        (Err(_), Some(declared)) => declared,
        (Err(error), None) => {
            warnings.add(
                position_after(&bytes[..error.valid_up_to()]),
                "this is not UTF-8 and no other encoding is declared, so it is read as \
                 Windows-1252",
            );
            WINDOWS_1252
        }
    }
}

fn xml_declaration_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head(bytes));
    let declaration = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;

    let (_, after_name) = declaration.split_once("encoding")?;
    let label = after_name.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(DECLARATION_BYTES)]
}

fn position_after(bytes: &[u8]) -> Position {
    let mut position = Position::default();
    for line in bytes.split(|byte| *byte == b'\n') {
        position.line += 1;
        position.column = line.len() as u32 + 1;
    }
    position
}

fn decode_utf32(bytes: &[u8], read_unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let (units, _) = bytes.as_chunks();
    units
        .iter()
        .map(|&unit| char::from_u32(read_unit(unit)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
