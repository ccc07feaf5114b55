//! Animated WebP. libwebp compresses each patch. The container is written here, so that frames need not be kept.

use super::animated::{Container, Patch};
use crate::error::{Error, Result};

const LONGEST_SIDE: u32 = 16_383;

pub struct WebP {
    /// `None` for lossless.
    quality: Option<u8>,
}

impl WebP {
    pub fn new(quality: Option<u8>) -> Self {
        Self { quality: quality.filter(|quality| *quality < 100) }
    }
}

fn chunk(kind: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [kind, &(data.len() as u32).to_le_bytes(), &data[..], &[0][..data.len() % 2]].concat()
}

fn three_bytes(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes().into_iter().take(3)).collect()
}

impl Container for WebP {
    fn head(&self, (width, height): (u32, u32), loops: u16, _: u32, body: u64) -> Result<Vec<u8>> {
        const ALPHA_AND_ANIMATION: [u8; 4] = [0x12, 0, 0, 0];
        if width.max(height) > LONGEST_SIDE {
            return Err(super::too_large("WebP", LONGEST_SIDE));
        }
        let canvas = chunk(b"VP8X", &[&ALPHA_AND_ANIMATION, &three_bytes(&[width as usize - 1, height as usize - 1])]);
        let chunks = [&b"WEBP"[..], &canvas, &chunk(b"ANIM", &[&[0; 4], &loops.to_le_bytes()])].concat();
        let length = u32::try_from(chunks.len() as u64 + body)
            .map_err(|_| Error::argument("a WebP file cannot be larger than 4 GB"))?;
        Ok([b"RIFF", &length.to_le_bytes(), &chunks[..]].concat())
    }

    fn alignment(&self) -> usize {
        2
    }

    fn is_lossless(&self) -> bool {
        self.quality.is_none()
    }

    fn compress(&self, patch: &Patch) -> Result<Vec<u8>> {
        let encoder = webp::Encoder::from_rgba(
            patch.pixels.as_flattened(),
            patch.region.width as u32,
            patch.region.height as u32,
        );
        // For lossless coding, the number is an effort.
        let file = encoder.encode_simple(self.is_lossless(), self.quality.unwrap_or(40).into());
        let file = file.map_err(|cause| Error::argument(format!("the WebP encoder failed: {cause:?}")))?;
        // A frame holds the chunks of a still file, without its RIFF header or its VP8X.
        Ok(file[if file[12..].starts_with(b"VP8X") { 30 } else { 12 }..].to_vec())
    }

    fn frame(&mut self, Patch { region, over, .. }: &Patch, compressed: &[u8], delay: u16) -> Vec<u8> {
        let place = three_bytes(&[region.x / 2, region.y / 2, region.width - 1, region.height - 1, delay.into()]);
        chunk(b"ANMF", &[&place, &[if *over { 0 } else { 2 }], compressed])
    }

    fn tail(&self) -> Vec<u8> {
        Vec::new()
    }
}
