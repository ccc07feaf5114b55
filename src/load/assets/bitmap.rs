//! Raster images.

use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use kurbo::Size;
use moxcms::ColorProfile;
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{PixelMetadata, Pixmap};

use super::color_profile::{convert_to_srgb, profile_of};
use crate::base::cache::Cache;
use crate::base::error::{Error, Result};
use crate::base::limits;

/// Decoded pixels, shared by a document and the SVG images in it.
///
/// It is keyed on a bitmap's number and on how many times that has been halved. A bitmap never
/// changes, so nothing invalidates an entry. Past the budget, an entry is decoded again when
/// needed.
pub type PixelCache = Cache<(usize, u32), Result<Arc<Pixmap>>>;

/// A PNG, JPEG, GIF or WebP file.
pub struct Bitmap {
    pub(super) bytes: Vec<u8>,
    pub(super) format: ImageFormat,
    /// As it is shown, after its orientation.
    pub size: Size,
    orientation: Orientation,
    profile: Option<Box<ColorProfile>>,
    /// Tells it from every other bitmap.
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
    pub fn new(bytes: Vec<u8>, format: ImageFormat, cache: &Arc<PixelCache>) -> Result<Self> {
        static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(0);

        let reader = ImageReader::with_format(Cursor::new(&bytes), format);
        let mut decoder = reader
            .into_decoder()
            .map_err(|cause| unreadable(format, &cause))?;
        let (width, height) = decoder.dimensions();
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let profile = profile_of(&bytes, format, decoder.icc_profile().ok().flatten());
        drop(decoder);

        limits::IMAGE_PIXELS.check(width as usize * height as usize)?;
        limits::CANVAS_SIDE.check(width.max(height) as usize)?;
        if width == 0 || height == 0 {
            return Err(damaged(format));
        }

        let size = match orientation {
            Orientation::Rotate90
            | Orientation::Rotate270
            | Orientation::Rotate90FlipH
            | Orientation::Rotate270FlipH => Size::new(height.into(), width.into()),
            _ => Size::new(width.into(), height.into()),
        };
        Ok(Self {
            bytes,
            format,
            size,
            orientation,
            profile: profile.map(Box::new),
            number: NEXT_NUMBER.fetch_add(1, Ordering::Relaxed),
            cache: cache.clone(),
        })
    }

    /// A frame of this file, as a bitmap of its own.
    pub(super) fn frame(&self, pixels: RgbaImage) -> Result<Self> {
        Self::new(
            encode_png(&self.corrected(pixels.into()))?,
            ImageFormat::Png,
            &self.cache,
        )
    }

    /// The type and the bytes of a file that looks like this even to a reader that ignores
    /// orientation and colour profiles.
    pub fn portable_file(&self) -> (&'static str, Cow<'_, [u8]>) {
        let is_plain = self.orientation == Orientation::NoTransforms && self.profile.is_none();
        if !is_plain && let Ok(png) = self.decode_rgba().and_then(|image| encode_png(&image)) {
            return (ImageFormat::Png.to_mime_type(), png.into());
        }
        (self.format.to_mime_type(), Cow::Borrowed(&self.bytes))
    }

    /// Premultiplied pixels, halved `level` times.
    pub fn pixels(&self, level: u32) -> Result<Arc<Pixmap>> {
        // The larger levels on the way are not kept. A photo that is shown small would otherwise
        // push the levels in use out of the cache, with a hundred times their bytes.
        let make = || {
            let kept = (0..level)
                .rev()
                .find_map(|larger| Some((larger, self.cache.peek(&(self.number, larger))?)));
            let (start, mut pixels) = match kept {
                Some((larger, pixels)) => (larger, pixels?),
                None => (0, Arc::new(self.decode()?)),
            };

            for _ in start..level {
                pixels = Arc::new(halve(&pixels));
            }
            Ok(pixels)
        };

        let bytes = |pixels: &Result<Arc<Pixmap>>| {
            pixels
                .as_ref()
                .map_or(0, |pixels| size_of_val(pixels.data()))
        };
        self.cache.get(&(self.number, level), make, bytes)
    }

    /// Upright, and in sRGB.
    fn corrected(&self, mut image: DynamicImage) -> RgbaImage {
        image.apply_orientation(self.orientation);

        let mut image = image.into_rgba8();
        if let Some(profile) = &self.profile {
            convert_to_srgb(&mut image, profile);
        }
        image
    }

    fn decode_rgba(&self) -> Result<RgbaImage> {
        let image = image::load_from_memory_with_format(&self.bytes, self.format);
        Ok(self.corrected(image.map_err(|cause| unreadable(self.format, &cause))?))
    }

    fn decode(&self) -> Result<Pixmap> {
        let image = self.decode_rgba()?;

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

fn encode_png(image: &RgbaImage) -> Result<Vec<u8>> {
    let mut png = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Up);
    image
        .write_with_encoder(encoder)
        .map_err(|cause| unreadable(ImageFormat::Png, &cause))?;
    Ok(png)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_levels_on_the_way_do_not_push_out_the_small_ones_in_use() {
        let file = encode_png(&RgbaImage::new(64, 64)).unwrap();
        let cache = Arc::new(PixelCache::new(3 * 64 * 64 * 4));
        let bitmaps =
            [(); 8].map(|()| Bitmap::new(file.clone(), ImageFormat::Png, &cache).unwrap());

        let [first, second] =
            [(); 2].map(|()| bitmaps.each_ref().map(|bitmap| bitmap.pixels(3).unwrap()));

        assert!(first.iter().zip(&second).all(|(a, b)| Arc::ptr_eq(a, b)));
    }
}
