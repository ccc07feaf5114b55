//! Checks a font file against the limits, and unpacks it.
//!
//! The crates that read fonts trust the counts and the lengths that a file declares, so those are
//! looked at here first.

use crate::base::limits;

/// Why a file cannot be used as a font.
pub type FontError = String;

pub const NOT_A_FONT: &str = "it is not a TTF, OTF, WOFF or WOFF2 font";

/// How much of a file [`check_collection`] needs.
pub const COLLECTION_HEADER_BYTES: usize = 12;

// The layout of WOFF 1.0 §4 and §5. WOFF2's header starts in the same way.
const TABLE_COUNT_OFFSET: usize = 12;
const UNPACKED_SIZE_OFFSET: usize = 16;
const WOFF_HEADER_BYTES: usize = 44;
const WOFF_ENTRY_BYTES: usize = 20;
const STORED_LENGTH_OFFSET: usize = 8;
const ORIGINAL_LENGTH_OFFSET: usize = 12;

/// The plain TrueType or OpenType data of a file in any of the formats.
pub fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, FontError> {
    let font = match bytes.first_chunk() {
        Some(b"wOFF") => {
            check_size(woff_table_bytes(&bytes))?;
            wuff::decompress_woff1(&bytes).map_err(|_| "its WOFF data is damaged")?
        }
        Some(b"wOF2") => {
            // If this size is a lie, wuff's own limit of 128 MiB stops it.
            check_size(read_u32(&bytes, UNPACKED_SIZE_OFFSET))?;
            let font = wuff::decompress_woff2(&bytes).map_err(|_| "its WOFF2 data is damaged")?;
            check_size(Some(font.len()))?;
            font
        }
        _ => bytes,
    };

    check_collection(&font)?;
    Ok(font)
}

/// Refuses a font collection whose header claims too many faces.
pub fn check_collection(header: &[u8]) -> Result<(), FontError> {
    limits::FONT_FACES
        .check(faces_in_collection(header).unwrap_or(1))
        .map_err(|error| format!("it is {error}"))
}

/// How many faces a header claims, if it is that of a collection.
pub fn faces_in_collection(header: &[u8]) -> Option<usize> {
    const FACE_COUNT_OFFSET: usize = 8;
    read_u32(header, FACE_COUNT_OFFSET).filter(|_| header.starts_with(b"ttcf"))
}

fn check_size(bytes: Option<usize>) -> Result<(), FontError> {
    limits::FONT_BYTES
        .check(bytes.ok_or(NOT_A_FONT)?)
        .map_err(|error| format!("it is {error}"))
}

/// What the tables of a WOFF file will take. The total in its header need not agree.
fn woff_table_bytes(bytes: &[u8]) -> Option<usize> {
    let count = u16::from_be_bytes(*bytes.get(TABLE_COUNT_OFFSET..)?.first_chunk()?);
    let entries = bytes
        .get(WOFF_HEADER_BYTES..)?
        .chunks(WOFF_ENTRY_BYTES)
        .take(count.into());

    let mut total: usize = 0;
    for entry in entries {
        let stored = read_u32(entry, STORED_LENGTH_OFFSET)?;
        let original = read_u32(entry, ORIGINAL_LENGTH_OFFSET)?;
        total = total.saturating_add(stored.max(original));
    }
    Some(total)
}

pub fn read_u32(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}
