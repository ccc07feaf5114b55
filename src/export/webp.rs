//! Animated WebP (RFC 9649 §2.7).
//!
//! libwebp compresses each patch. The container is written here, so that frames need not be kept.

use png::Filter;

use super::animated::{Container, Header};
use super::patch::Patch;
use super::region::Region;
use crate::base::error::{Error, Result};

const MAX_SIDE: u32 = 16_383;

/// Lossy coding works on blocks of this side.
const MACROBLOCK: usize = 16;

/// What libwebp's quality means for lossless coding: how hard it tries. At 30, some flat art is a
/// fifth larger. Higher methods take several times as long, and on vector art gain nothing.
const LOSSLESS_EFFORT: u8 = 51;
const LOSSLESS_METHOD: i32 = 1;

/// Deflate only stands in for libwebp in an estimate, so a quick level will do.
const SAMPLE_LEVEL: u8 = 2;

const RIFF_HEADER_BYTES: usize = 12;
const VP8X_CHUNK_BYTES: usize = 18;

pub struct WebP {
    /// `None` for lossless.
    quality: Option<u8>,
}

impl WebP {
    pub fn new(quality: Option<u8>) -> Self {
        Self {
            quality: quality.filter(|quality| *quality < 100),
        }
    }

    fn configuration(&self) -> Result<webp::WebPConfig> {
        let mut configuration = webp::WebPConfig::new()
            .map_err(|()| Error::argument("the WebP encoder could not start"))?;

        configuration.quality = self.quality.unwrap_or(LOSSLESS_EFFORT).into();
        if self.quality.is_none() {
            configuration.lossless = 1;
            configuration.method = LOSSLESS_METHOD;
        }
        Ok(configuration)
    }

    /// A still file.
    fn encode(&self, patch: &Patch) -> Result<webp::WebPMemory> {
        let Region { width, height, .. } = patch.region;
        webp::Encoder::from_rgba(patch.pixels.as_flattened(), width as u32, height as u32)
            .encode_advanced(&self.configuration()?)
            .map_err(|cause| Error::argument(format!("the WebP encoder failed: {cause:?}")))
    }
}

impl Container for WebP {
    fn header(&self, header: Header) -> Result<Vec<u8>> {
        const HAS_ALPHA_AND_ANIMATION: [u8; 4] = [0x12, 0, 0, 0];
        const CLEAR_BACKGROUND: [u8; 4] = [0; 4];

        let (width, height) = header.size;
        if width.max(height) > MAX_SIDE {
            let message = format!("WebP allows at most {MAX_SIDE} pixels on a side");
            return Err(Error::argument(message));
        }

        let canvas = uint24s(&[width as usize - 1, height as usize - 1]);
        let mut chunks = b"WEBP".to_vec();
        chunks.extend(chunk(b"VP8X", &[&HAS_ALPHA_AND_ANIMATION, &canvas]));
        chunks.extend(chunk(
            b"ANIM",
            &[&CLEAR_BACKGROUND, &header.loops.to_le_bytes()],
        ));

        let length = u32::try_from(chunks.len() as u64 + header.frame_bytes)
            .map_err(|_| Error::argument("a WebP file cannot be larger than 4 GB"))?;
        Ok([b"RIFF", &length.to_le_bytes(), &chunks[..]].concat())
    }

    /// Lossy coding spreads a shape's colour over the blocks around it. A patch that covered only
    /// the changed pixels would leave that fringe behind as a trail, so it covers those blocks too.
    fn patch_region(&self, changed: Region, frame: Region) -> Region {
        if self.is_lossless() {
            // A frame's offset is stored halved.
            changed.expanded(0, 2, frame)
        } else {
            changed.expanded(2 * MACROBLOCK, MACROBLOCK, frame)
        }
    }

    fn is_lossless(&self) -> bool {
        self.quality.is_none()
    }

    fn compress(&self, replacing: Patch, blending: Option<Patch>) -> Result<(Patch, Vec<u8>)> {
        let estimate = |patch: &Patch| patch.estimate_size(Filter::NoFilter, SAMPLE_LEVEL);
        let patch = match blending {
            Some(blending) if estimate(&blending)? < estimate(&replacing)? => blending,
            _ => replacing,
        };

        let file = self.encode(&patch)?;

        // A frame holds the chunks of a still file, without its VP8X.
        let chunks = &file[RIFF_HEADER_BYTES..];
        let skipped = if chunks.starts_with(b"VP8X") {
            VP8X_CHUNK_BYTES
        } else {
            0
        };
        let compressed = chunks[skipped..].to_vec();
        Ok((patch, compressed))
    }

    fn frame(&mut self, patch: &Patch, compressed: &[u8], delay: u16) -> Vec<u8> {
        const DO_NOT_BLEND: u8 = 0b10;

        let Region {
            x,
            y,
            width,
            height,
        } = patch.region;
        let placement = uint24s(&[x / 2, y / 2, width - 1, height - 1, delay.into()]);
        let flags = if patch.blends { 0 } else { DO_NOT_BLEND };
        chunk(b"ANMF", &[&placement, &[flags], compressed])
    }

    fn trailer(&self) -> Vec<u8> {
        Vec::new()
    }

    fn still(&self, frame: &Patch) -> Result<Option<Vec<u8>>> {
        Ok(Some(self.encode(frame)?.to_vec()))
    }
}

/// A RIFF chunk, padded to an even length.
fn chunk(kind: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    let mut chunk = kind.to_vec();
    chunk.extend((data.len() as u32).to_le_bytes());
    chunk.extend(data);
    chunk.resize(chunk.len().next_multiple_of(2), 0);
    chunk
}

fn uint24s(numbers: &[usize]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes().into_iter().take(3))
        .collect()
}
