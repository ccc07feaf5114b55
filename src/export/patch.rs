//! The part of a frame that changed, in full colour.

use png::{ColorType, DeflateCompression, Filter};

use super::region::Region;
use super::rgba_palette::{Pixel, RgbaPalette};
use crate::base::error::{Error, Result};

/// A patch's size is estimated from the first few of every so many rows.
const SAMPLED_ROWS: usize = 8;
const SAMPLE_PERIOD: usize = 48;

pub struct Patch {
    pub region: Region,
    pub pixels: Vec<Pixel>,
    /// Whether the patch is drawn over the frame before, rather than in its place. Unchanged pixels
    /// are then clear.
    pub blends: bool,
}

impl Patch {
    pub fn replacing(region: Region, frame: &[Pixel], frame_width: usize) -> Self {
        Self {
            region,
            pixels: region.crop(frame, frame_width),
            blends: false,
        }
    }

    /// This patch with its unchanged pixels clear, which helps where they are detailed and hurts
    /// where they are flat. `None` if a changed pixel is not opaque, since the old one would show
    /// through it.
    pub fn blending(&self, previous: &[Pixel], frame_width: usize) -> Option<Self> {
        let mut pixels = self.region.crop(previous, frame_width);

        let mut lowest_alpha = u8::MAX;
        for (pixel, &current) in pixels.iter_mut().zip(&self.pixels) {
            let is_unchanged = *pixel == current;
            *pixel = if is_unchanged { [0; 4] } else { current };
            lowest_alpha &= if is_unchanged { u8::MAX } else { current[3] };
        }

        (lowest_alpha == u8::MAX).then_some(Self {
            region: self.region,
            pixels,
            blends: true,
        })
    }

    /// A number that is only good for comparing with that of another patch of the same region.
    pub fn estimate_size(&self, filter: Filter, level: u8) -> Result<usize> {
        let width = self.region.width;
        let mut sample = Vec::new();
        for rows in self.pixels.chunks(SAMPLE_PERIOD * width) {
            sample.extend_from_slice(&rows[..rows.len().min(SAMPLED_ROWS * width)]);
        }
        Ok(encode_png(sample.as_flattened(), ColorType::Rgba, width, filter, level)?.len())
    }

    /// As a PNG's image data.
    pub fn deflate(&self, filter: Filter, level: u8) -> Result<Vec<u8>> {
        let bytes = self.pixels.as_flattened();
        Ok(image_data(&encode_png(
            bytes,
            ColorType::Rgba,
            self.region.width,
            filter,
            level,
        )?))
    }

    /// Compresses the patch for a PNG with a palette, which has all its colours.
    pub fn deflate_indices(&self, palette: &RgbaPalette, level: u8) -> Result<Vec<u8>> {
        // The rows of indices are stored as rows of grey are.
        let indices = palette.indices(&self.pixels);
        let file = encode_png(
            &indices,
            ColorType::Grayscale,
            self.region.width,
            Filter::NoFilter,
            level,
        )?;
        Ok(image_data(&file))
    }
}

fn encode_png(
    bytes: &[u8],
    color: ColorType,
    width: usize,
    filter: Filter,
    level: u8,
) -> Result<Vec<u8>> {
    let height = bytes.len() / color.samples() / width;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(color);
    encoder.set_deflate_compression(DeflateCompression::Level(level));
    encoder.set_filter(filter);

    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(bytes))
        .map_err(Error::argument)?;
    Ok(file)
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
