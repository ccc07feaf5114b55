//! Raster images.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageError, ImageFormat, ImageReader};
use kurbo::Size;
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{PixelMetadata, Pixmap};

use super::cache::Cache;
use crate::error::{Error, Result};
use crate::limits;

/// Decoded pixels, shared by a document and the SVG images in it.
///
/// It is keyed on a bitmap's number and on how many times that has been halved. A bitmap never
/// changes, so nothing invalidates an entry. Past the budget, an entry is decoded again when
/// needed.
pub type PixelCache = Cache<(usize, u32), Result<Arc<Pixmap>>>;

/// A PNG, JPEG, GIF or WebP file.
pub struct Bitmap {
    pub bytes: Vec<u8>,
    pub format: ImageFormat,
    pub size: Size,
    /// Tells it from the other bitmaps that share its cache.
    number: usize,
    cache: Arc<PixelCache>,
}

impl Bitmap {
    /// The format of some data, if it is a bitmap that can be read.
    pub fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
        image::guess_format(bytes)
            .ok()
            .filter(ImageFormat::reading_enabled)
    }

    /// Reads only the header. [`Self::pixels`] finds any damage after that.
    pub fn new(
        bytes: Vec<u8>,
        format: ImageFormat,
        number: usize,
        cache: &Arc<PixelCache>,
    ) -> Result<Self> {
        let reader = ImageReader::with_format(Cursor::new(&bytes), format);
        let (width, height) = reader
            .into_dimensions()
            .map_err(|cause| unreadable(format, &cause))?;

        limits::IMAGE_PIXELS.check(width as usize * height as usize)?;
        limits::CANVAS_SIDE.check(width.max(height) as usize)?;
        if width == 0 || height == 0 {
            return Err(damaged(format));
        }

        let size = Size::new(width.into(), height.into());
        Ok(Self {
            bytes,
            format,
            size,
            number,
            cache: cache.clone(),
        })
    }

    /// Premultiplied pixels, halved `level` times.
    pub fn pixels(&self, level: u32) -> Result<Arc<Pixmap>> {
        let make = || {
            let pixels = match level {
                0 => self.decode()?,
                _ => halve(&*self.pixels(level - 1)?),
            };
            Ok(Arc::new(pixels))
        };

        let bytes = |pixels: &Result<Arc<Pixmap>>| {
            pixels
                .as_ref()
                .map_or(0, |pixels| size_of_val(pixels.data()))
        };
        self.cache.get(&(self.number, level), make, bytes)
    }

    fn decode(&self) -> Result<Pixmap> {
        let image = image::load_from_memory_with_format(&self.bytes, self.format)
            .map_err(|cause| unreadable(self.format, &cause))?
            .into_rgba8();

        let (Ok(width), Ok(height)) = (image.width().try_into(), image.height().try_into()) else {
            return Err(limits::CANVAS_SIDE.error());
        };
        let metadata = PixelMetadata::new(ImageAlphaType::Alpha, true);
        Ok(Pixmap::from_parts(
            image.into_raw(),
            width,
            height,
            metadata,
        ))
    }
}

fn unreadable(format: ImageFormat, cause: &ImageError) -> Error {
    match cause {
        ImageError::Limits(_) => limits::IMAGE_PIXELS.error(),
        _ => damaged(format),
    }
}

fn damaged(format: ImageFormat) -> Error {
    let name = match format {
        ImageFormat::Png => "PNG",
        ImageFormat::Jpeg => "JPEG",
        ImageFormat::Gif => "GIF",
        ImageFormat::WebP => "WebP",
        _ => "image",
    };
    Error::malformed(format!("the {name} data is damaged or cut short"))
}

/// Averages each 2 × 2 block. An odd side repeats its last pixels.
fn halve(larger: &Pixmap) -> Pixmap {
    let width = larger.width().div_ceil(2);
    let height = larger.height().div_ceil(2);
    let pixel_at = |x: u16, y: u16| {
        larger
            .sample(x.min(larger.width() - 1), y.min(larger.height() - 1))
            .to_u8_array()
    };

    let mut bytes = Vec::with_capacity(usize::from(width) * usize::from(height) * 4);
    for y in (0..height).map(|y| 2 * y) {
        for x in (0..width).map(|x| 2 * x) {
            let block = [
                pixel_at(x, y),
                pixel_at(x + 1, y),
                pixel_at(x, y + 1),
                pixel_at(x + 1, y + 1),
            ];
            for channel in 0..4 {
                let sum: u16 = block.iter().map(|pixel| u16::from(pixel[channel])).sum();
                bytes.push(((sum + 2) / 4) as u8);
            }
        }
    }

    let metadata = PixelMetadata::new(
        ImageAlphaType::AlphaPremultiplied,
        larger.may_have_transparency(),
    );
    Pixmap::from_parts(bytes, width, height, metadata)
}
