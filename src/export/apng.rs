//! Animated PNG (PNG, third edition, §11.3.6).
//!
//! The png crate compresses each patch, but cannot write a file whose number of frames is not yet
//! known, so the container is written here.

use super::animated::{Container, Header, Patch};
use super::region::Region;
use crate::error::{Error, Result};
use crate::png::{file_header, write_chunk};

const MILLISECONDS_PER_SECOND: u16 = 1000;
const DISPOSE_NONE: u8 = 0;

#[derive(Default)]
pub struct Apng {
    next_sequence_number: u32,
}

impl Apng {
    fn sequence_number(&mut self) -> [u8; 4] {
        self.next_sequence_number += 1;
        (self.next_sequence_number - 1).to_be_bytes()
    }
}

impl Container for Apng {
    fn header(&self, header: Header) -> Result<Vec<u8>> {
        let (width, height) = header.size;
        let mut bytes = file_header(width, height, true);
        write_chunk(&mut bytes, b"acTL", |data| {
            data.extend(header.frame_count.to_be_bytes());
            data.extend(u32::from(header.loops).to_be_bytes());
        });
        Ok(bytes)
    }

    fn patch_region(&self, changed: Region, _: Region) -> Region {
        changed
    }

    fn is_lossless(&self) -> bool {
        true
    }

    fn compress(&self, patch: &Patch) -> Result<Vec<u8>> {
        let Region { width, height, .. } = patch.region;
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(patch.pixels.as_flattened()))
            .map_err(Error::argument)?;

        Ok(image_data(&file))
    }

    fn frame(&mut self, patch: &Patch, compressed: &[u8], delay: u16) -> Vec<u8> {
        let is_first = self.next_sequence_number == 0;
        let Region {
            x,
            y,
            width,
            height,
        } = patch.region;

        let mut bytes = Vec::new();
        write_chunk(&mut bytes, b"fcTL", |data| {
            data.extend(self.sequence_number());
            for field in [width, height, x, y] {
                data.extend((field as u32).to_be_bytes());
            }
            data.extend(delay.to_be_bytes());
            data.extend(MILLISECONDS_PER_SECOND.to_be_bytes());
            data.extend([DISPOSE_NONE, u8::from(patch.blends)]);
        });

        // The first frame is also the picture that a plain PNG decoder shows.
        if is_first {
            write_chunk(&mut bytes, b"IDAT", |data| data.extend(compressed));
        } else {
            write_chunk(&mut bytes, b"fdAT", |data| {
                data.extend(self.sequence_number());
                data.extend(compressed);
            });
        }
        bytes
    }

    fn trailer(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        write_chunk(&mut bytes, b"IEND", |_| {});
        bytes
    }
}

/// The contents of a PNG file's `IDAT` chunks.
fn image_data(file: &[u8]) -> Vec<u8> {
    const SIGNATURE_BYTES: usize = 8;
    const CHECKSUM_BYTES: usize = 4;

    let mut data = Vec::new();
    let mut rest = &file[SIGNATURE_BYTES..];
    while let Some((length, after_length)) = rest.split_first_chunk() {
        let (kind, after_kind) = after_length.split_at(4);
        let (contents, after_contents) = after_kind.split_at(u32::from_be_bytes(*length) as usize);
        if kind == b"IDAT" {
            data.extend(contents);
        }
        rest = &after_contents[CHECKSUM_BYTES..];
    }
    data
}
