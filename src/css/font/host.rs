//! Font files that a program reads for svgplay.
//!
//! A machine may have a gigabyte of fonts, and a host cannot map them into memory. So each face is
//! first known by a *digest*: a font file of only the tables that choosing a face looks at.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::face::Face;
use super::file::{self, read_u32};

// The layout of OpenType's table directory.
const DIRECTORY_HEADER_BYTES: usize = 12;
const TABLE_COUNT_OFFSET: usize = 4;
const RECORD_BYTES: usize = 16;
const RECORD_START_OFFSET: usize = 8;
const RECORD_LENGTH_OFFSET: usize = 12;

/// No honest table of names or of characters is longer.
const MAX_TABLE_BYTES: usize = 16 << 20;

/// Enough for the header of any table.
const TABLE_HEADER_BYTES: usize = 256;

/// Reads fonts for svgplay where it has no file system, as in WebAssembly.
///
/// [`LoadOptions::with_font_host`](crate::LoadOptions::with_font_host) takes one. Nothing is asked
/// of it until some text needs a font.
pub trait FontHost: Send + Sync + 'static {
    /// The fonts of last resort. Drawing text panics unless DejaVu Serif is among them. With DejaVu
    /// Sans, its bold and DejaVu Sans Mono too, the frames are the same as without a host.
    fn built_in(&self) -> Vec<Vec<u8>>;

    /// The TTF, OTF, TTC and OTC files below a [folder](crate::LoadOptions::font_dir), or with
    /// none, those of the machine.
    fn files(&self, folder: Option<&Path>) -> Vec<PathBuf>;

    /// Some bytes of one of those files. There are fewer if it ends sooner.
    fn read(&self, file: &Path, bytes: Range<usize>) -> io::Result<Vec<u8>>;
}

/// A face in one of a host's files.
pub struct HostedFace {
    host: Arc<dyn FontHost>,
    file: PathBuf,
    index: u32,
}

impl HostedFace {
    /// The faces of a file, each with its digest. A file that is not a font has none.
    pub fn all_in(host: &Arc<dyn FontHost>, file: &Path) -> Vec<(Self, Vec<u8>)> {
        let read = |start: usize, length: usize| {
            let bytes = host.read(file, start..start.checked_add(length)?).ok()?;
            (bytes.len() == length).then_some(bytes)
        };

        let mut faces = Vec::new();
        for (index, start) in (0..).zip(directory_starts(&read).unwrap_or_default()) {
            let face = Self {
                host: host.clone(),
                file: file.to_owned(),
                index,
            };
            faces.extend(digest(start, &read).map(|digest| (face, digest)));
        }
        faces
    }

    /// Reads the whole file.
    pub fn load(&self) -> Option<Arc<Face>> {
        let bytes = self.host.read(&self.file, 0..usize::MAX).ok()?;
        Face::new(Arc::new(bytes), self.index)
    }
}

/// Gives so many bytes from a place in a file, or `None` if it has too few.
type ReadBytes<'a> = dyn Fn(usize, usize) -> Option<Vec<u8>> + 'a;

/// Where each face's table directory is.
fn directory_starts(read: &ReadBytes) -> Option<Vec<usize>> {
    let header = read(0, file::COLLECTION_HEADER_BYTES)?;
    file::check_collection(&header).ok()?;
    let Some(count) = file::faces_in_collection(&header) else {
        return Some(vec![0]);
    };

    let starts = read(header.len(), 4 * count)?;
    (0..count).map(|face| read_u32(&starts, 4 * face)).collect()
}

fn digest(directory_start: usize, read: &ReadBytes) -> Option<Vec<u8>> {
    let mut font = read(directory_start, DIRECTORY_HEADER_BYTES)?;
    let count = u16::from_be_bytes(*font[TABLE_COUNT_OFFSET..].first_chunk()?);
    let records = read(
        directory_start + DIRECTORY_HEADER_BYTES,
        RECORD_BYTES * usize::from(count),
    )?;

    let mut tables: Vec<(&[u8], Vec<u8>)> = Vec::new();
    for record in records.chunks(RECORD_BYTES) {
        let tag = &record[..4];
        let is_new = tables.iter().all(|(other, _)| *other != tag);
        if let Some(wanted) = bytes_wanted(tag).filter(|_| is_new) {
            let length = read_u32(record, RECORD_LENGTH_OFFSET)?.min(wanted);
            tables.push((tag, read(read_u32(record, RECORD_START_OFFSET)?, length)?));
        }
    }

    font[TABLE_COUNT_OFFSET..][..2].copy_from_slice(&(tables.len() as u16).to_be_bytes());
    let mut start = DIRECTORY_HEADER_BYTES + RECORD_BYTES * tables.len();
    for (tag, table) in &tables {
        let checksum = 0;
        font.extend_from_slice(tag);
        for number in [checksum, start, table.len()] {
            font.extend((number as u32).to_be_bytes());
        }
        start += table.len();
    }
    for (_, table) in tables {
        font.extend(table);
    }
    Some(font)
}

/// How much of a table a digest has, if any.
fn bytes_wanted(tag: &[u8]) -> Option<usize> {
    match tag {
        b"name" | b"OS/2" | b"cmap" => Some(MAX_TABLE_BYTES),
        // For the slant, and for whether the face has colour.
        b"post" | b"maxp" | b"COLR" | b"CBDT" | b"sbix" => Some(TABLE_HEADER_BYTES),
        _ => None,
    }
}
