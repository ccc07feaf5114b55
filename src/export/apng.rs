//! Animated PNG (PNG, third edition, §11.3.6).
//!
//! The png crate compresses each patch, but cannot write a file whose number of frames is not yet
//! known, so the container is written here.

use png::Filter;

use super::animated::{Container, Header};
use super::patch::Patch;
use super::region::Region;
use super::rgba_palette::RgbaPalette;
use crate::base::error::Result;
use crate::paint::png::{file_header, indexed_file_header, write_chunk};

const MILLISECONDS_PER_SECOND: u16 = 1000;
const DISPOSE_NONE: u8 = 0;

/// Filtered rows have so many short matches that looking harder takes long, and gains nothing.
const PLAIN_LEVEL: u8 = 8;
const FILTERED_LEVEL: u8 = 7;

/// A quicker level finds other matches, and so often picks the wrong way.
const SAMPLE_LEVEL: u8 = 7;

/// Plain rows gain more from the rows above them, which a sample has few of.
const PLAIN_ALLOWANCE_PERCENT: usize = 110;

pub struct Apng<'a> {
    /// With one, each pixel is stored as an index.
    palette: Option<&'a RgbaPalette>,
    next_sequence_number: u32,
}

impl<'a> Apng<'a> {
    pub fn new(palette: Option<&'a RgbaPalette>) -> Self {
        Self {
            palette,
            next_sequence_number: 0,
        }
    }

    fn sequence_number(&mut self) -> [u8; 4] {
        self.next_sequence_number += 1;
        (self.next_sequence_number - 1).to_be_bytes()
    }
}

impl Container for Apng<'_> {
    fn header(&self, header: Header) -> Result<Vec<u8>> {
        let (width, height) = header.size;
        let mut bytes = match self.palette {
            Some(palette) => indexed_file_header(width, height, &palette.colors),
            None => file_header(width, height, true),
        };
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

    fn compress(&self, replacing: Patch, blending: Option<Patch>) -> Result<(Patch, Vec<u8>)> {
        if let Some(palette) = self.palette {
            // Indices are a quarter as many bytes, so both ways can be tried in full.
            let deflate = |patch: Patch| {
                patch
                    .deflate_indices(palette, PLAIN_LEVEL)
                    .map(|bytes| (patch, bytes))
            };
            let replacing = deflate(replacing)?;
            return Ok(match blending.map(deflate).transpose()? {
                Some(blending) if blending.1.len() < replacing.1.len() => blending,
                _ => replacing,
            });
        }

        let with_best_filter = |patch: Patch| -> Result<_> {
            // Flat colours are best left as they are, and gradients and photographs filtered.
            let plain = patch.estimate_size(Filter::NoFilter, SAMPLE_LEVEL)?;
            let filtered = patch.estimate_size(Filter::Adaptive, SAMPLE_LEVEL)?;
            let filter = if plain * 100 <= filtered * PLAIN_ALLOWANCE_PERCENT {
                Filter::NoFilter
            } else {
                Filter::Adaptive
            };
            Ok((plain.min(filtered), filter, patch))
        };

        let mut best = with_best_filter(replacing)?;
        if let Some(blending) = blending {
            best = std::cmp::min_by_key(best, with_best_filter(blending)?, |(size, ..)| *size);
        }

        let (_, filter, patch) = best;
        let level = match filter {
            Filter::NoFilter => PLAIN_LEVEL,
            _ => FILTERED_LEVEL,
        };
        let compressed = patch.deflate(filter, level)?;
        Ok((patch, compressed))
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
