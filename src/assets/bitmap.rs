//! Raster images. They are measured at load, and decoded when first seen.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageFormat, ImageReader};
use kurbo::Size;
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{PixelMetadata, Pixmap};

use super::Cache;
use crate::error::Result;
use crate::limits;

/// Decoded pixels, by the number of the bitmap and how many times it has been halved.
pub type Decoded = Cache<(usize, u32), Option<Arc<Pixmap>>>;

pub struct Bitmap {
    pub bytes: Vec<u8>,
    pub format: ImageFormat,
    pub size: Size,
    number: usize,
    decoded: Arc<Decoded>,
}

impl Bitmap {
    pub fn is_one(bytes: &[u8]) -> bool {
        image::guess_format(bytes).is_ok()
    }

    /// `None` if the format is not supported or the header is damaged.
    pub fn new(bytes: Vec<u8>, number: usize, decoded: &Arc<Decoded>) -> Result<Option<Self>> {
        let Ok(format) = image::guess_format(&bytes) else { return Ok(None) };
        let (width, height) = match ImageReader::with_format(Cursor::new(&bytes), format).into_dimensions() {
            Ok(size) => size,
            Err(image::ImageError::Limits(_)) => return Err(limits::IMAGE_PIXELS.error()),
            Err(_) => return Ok(None),
        };
        limits::IMAGE_PIXELS.check(width as usize * height as usize)?;
        limits::CANVAS_SIDE.check(width.max(height) as usize)?;
        let size = Size::new(width.into(), height.into());
        Ok((width > 0 && height > 0).then(|| Self { bytes, format, size, number, decoded: decoded.clone() }))
    }

    /// Premultiplied pixels, halved `level` times.
    pub fn pixels(&self, level: u32) -> Option<Arc<Pixmap>> {
        let make = || match level {
            0 => self.decode().map(Arc::new),
            _ => self.pixels(level - 1).map(|larger| Arc::new(halve(&larger))),
        };
        self.decoded
            .get(&(self.number, level), make, |pixels| pixels.as_ref().map_or(0, |pixels| pixels.data().len() * 4))
    }

    fn decode(&self) -> Option<Pixmap> {
        let image = image::load_from_memory_with_format(&self.bytes, self.format).ok()?.into_rgba8();
        let (width, height) = (image.width().try_into().ok()?, image.height().try_into().ok()?);
        Some(Pixmap::from_parts(image.into_raw(), width, height, PixelMetadata::new(ImageAlphaType::Alpha, true)))
    }
}

fn halve(larger: &Pixmap) -> Pixmap {
    let (width, height) = (larger.width().div_ceil(2), larger.height().div_ceil(2));
    let at = |x: u16, y: u16| larger.sample(x.min(larger.width() - 1), y.min(larger.height() - 1)).to_u8_array();
    let mut bytes = Vec::with_capacity(usize::from(width) * usize::from(height) * 4);
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (2 * x, 2 * y))) {
        let four = [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
        bytes.extend([0, 1, 2, 3].map(|i| ((four.iter().map(|pixel| u16::from(pixel[i])).sum::<u16>() + 2) / 4) as u8));
    }
    let metadata = PixelMetadata::new(ImageAlphaType::AlphaPremultiplied, larger.may_have_transparency());
    Pixmap::from_parts(bytes, width, height, metadata)
}
