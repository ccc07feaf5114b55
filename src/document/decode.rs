//! Bytes to text: decompression, and the character encoding.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Position, Result, Warnings};
use crate::limits;

/// Reads to the end, or to just past the limit on bytes, which [`inflate`] then reports.
pub fn read_limited(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limits::BYTES.most + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Undoes gzip, which is known by its signature rather than by a file name.
pub fn inflate(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let mut bytes = Cow::Borrowed(bytes);
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let inflated = read_limited(flate2::read::MultiGzDecoder::new(&*bytes));
        bytes = Cow::Owned(inflated.map_err(|cause| Error::malformed(format!("the gzip data is damaged: {cause}")))?);
    }
    limits::BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// A byte order mark decides, then the look of UTF-16, then valid UTF-8, then the declaration.
/// Valid UTF-8 outranks the declaration because editors save a file anew and leave its declaration as it was.
pub fn decode_text<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Cow<'a, str> {
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        [1..=0x7f, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7f, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes, warnings), 0)),
    };
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

fn unmarked_encoding(bytes: &[u8], warnings: &mut Warnings) -> &'static Encoding {
    let declared = declared_encoding(bytes).filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding));
    match (std::str::from_utf8(bytes), declared) {
        (Ok(_), Some(seven_bit)) if !seven_bit.is_ascii_compatible() => seven_bit,
        (Ok(_), _) => UTF_8,
        (Err(_), Some(declared)) => declared,
        (Err(fault), None) => {
            let lines = bytes[..fault.valid_up_to()].split(|byte| *byte == b'\n');
            let (line, column) = lines.fold((0, 0), |(line, _), text| (line + 1, text.len() as u32 + 1));
            warnings.add(
                Position { line, column },
                "this is not UTF-8 and no other encoding is declared, so it is read as Windows-1252",
            );
            WINDOWS_1252
        }
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    bytes.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}')).collect()
}
