//! Draws what only pixels can show.

use std::collections::BTreeMap;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use rustc_hash::FxHashMap;

use super::figure::EmbeddedImage;
use super::shape::PictureReason;
use crate::base::deadline::Effort;
use crate::base::error::{Error, Result, Warnings, quote};
use crate::base::limits;
use crate::document::{Dom, ElementId};
use crate::paint::pixels::unpremultiply;
use crate::paint::{self, Area};
use crate::scene::{Content, Node};

/// A picture that moves about has at most this many times the pixels of the canvas.
const MAX_CANVASES: f64 = 4.0;

/// Where an instance is shown.
#[derive(Clone, Copy)]
pub struct InstancePlace {
    /// The nearest element that it is in.
    pub element: ElementId,
    /// Whether it is in a box, where elements may be another document's.
    pub is_boxed: bool,
    /// To the canvas, if that never changes.
    pub fixed_ctm: Option<Affine>,
    /// The most that it is ever enlarged.
    pub stretch: f64,
}

/// An image, and its place in the coordinates of what it shows.
#[derive(Clone, PartialEq)]
pub struct PlacedPicture {
    pub image: Arc<EmbeddedImage>,
    pub transform: Affine,
}

pub struct PictureMaker {
    canvas: Rect,
    pixel_size: f64,
    effort: Effort,
    /// By the checksum of their pixels, so that a loop's pictures are kept once.
    images: FxHashMap<u32, Vec<Arc<EmbeddedImage>>>,
    total_bytes: usize,
    /// The number and the bytes of the new pictures that each element has needed.
    costs: BTreeMap<(ElementId, PictureReason), (usize, usize)>,
}

impl PictureMaker {
    pub fn new(canvas: Rect, pixel_size: f64, effort: Effort) -> Self {
        Self {
            canvas,
            pixel_size,
            effort,
            images: FxHashMap::default(),
            total_bytes: 0,
            costs: BTreeMap::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.images.values().map(Vec::len).sum()
    }

    /// `None` if nothing of the subject can be seen.
    pub fn draw(
        &mut self,
        subject: &Arc<Node>,
        place: InstancePlace,
        reason: PictureReason,
    ) -> Result<Option<PlacedPicture>> {
        let Some((ctm, area)) = subject
            .summary
            .bounds
            .and_then(|it| self.framing(it, place))
        else {
            return Ok(None);
        };
        let content = Content::group(vec![subject.clone()]);
        let pixels = paint::rasterize(&content, ctm, area, self.pixel_size, self.effort)?;
        let Some((area, pixels)) = trimmed(area, &pixels) else {
            return Ok(None);
        };

        let (image, new_bytes) = self.image_of(area.rect().size(), pixels)?;
        let cost = self.costs.entry((place.element, reason)).or_default();
        *cost = (cost.0 + usize::from(new_bytes > 0), cost.1 + new_bytes);

        Ok(Some(PlacedPicture {
            image,
            transform: ctm.inverse() * Affine::translate(area.rect().origin().to_vec2()),
        }))
    }

    /// What stays in its place is drawn on the canvas's own pixels.
    fn framing(&self, bounds: Rect, place: InstancePlace) -> Option<(Affine, Area)> {
        let most_pixels = MAX_CANVASES * self.canvas.area();
        let longest_side = MAX_CANVASES * self.canvas.size().max_side();
        let scale = (place.stretch)
            .min((most_pixels / bounds.area()).sqrt())
            .min(longest_side / bounds.size().max_side());

        let about_centre = Affine::scale(scale).pre_translate(-bounds.center().to_vec2());
        let ctm = place.fixed_ctm.unwrap_or(about_centre);
        let mut seen = ctm.transform_rect_bbox(bounds).inflate(1.0, 1.0);
        if place.fixed_ctm.is_some() {
            seen = seen.intersect(self.canvas);
        }

        let is_seen = seen.is_finite() && seen.area() > 0.0 && ctm.inverse().is_finite();
        is_seen.then(|| (ctm, Area::around(seen)))
    }

    /// Returns the image, with its length if it is new.
    fn image_of(&mut self, size: Size, mut pixels: Vec<u8>) -> Result<(Arc<EmbeddedImage>, usize)> {
        unpremultiply(&mut pixels);
        let bytes = encode_png(size, &pixels)
            .map_err(|cause| Error::malformed(format!("cannot encode a picture: {cause}")))?;

        let alike = self.images.entry(crc32fast::hash(&pixels)).or_default();
        if let Some(same) = alike.iter().find(|image| image.bytes == bytes) {
            return Ok((same.clone(), 0));
        }

        let length = bytes.len();
        self.total_bytes += length;
        limits::CONVERTED_BYTES.check(self.total_bytes)?;

        let image = Arc::new(EmbeddedImage {
            mime_type: "image/png",
            bytes,
            size,
        });
        alike.push(image.clone());
        Ok((image, length))
    }

    /// Names each element that has become pictures, with the cause and the cost.
    pub fn warn(&self, dom: &Dom, warnings: &mut Warnings) {
        for (&(element, reason), &(count, bytes)) in &self.costs {
            // Base64 takes four bytes for three.
            let kilobytes = (bytes * 4 / 3).div_ceil(1000);
            let cost = match count {
                0 => "pictures that another element has too".into(),
                1 => format!("a picture of {kilobytes} kB"),
                _ => format!("{count} pictures, of {kilobytes} kB in all"),
            };

            let (name, label) = (&dom[element].name, quote(&dom.label(element)));
            let message = format!("the <{name}> {label} {reason}, so it becomes {cost}");
            warnings.add(dom[element].position, message);
        }
    }
}

/// The least part of some premultiplied pixels that has all which are not clear.
fn trimmed(area: Area, pixels: &[u8]) -> Option<(Area, Vec<u8>)> {
    let rows: Vec<&[[u8; 4]]> = pixels.as_chunks().0.chunks(area.width()).collect();
    let is_inked = |pixel: &[u8; 4]| pixel[3] > 0;

    let top = rows.iter().position(|row| row.iter().any(is_inked))?;
    let bottom = rows.iter().rposition(|row| row.iter().any(is_inked))?;
    let rows = &rows[top..=bottom];
    let left = (rows.iter().filter_map(|row| row.iter().position(is_inked))).min()?;
    let right = (rows.iter().filter_map(|row| row.iter().rposition(is_inked))).max()?;

    let [x0, y0, x1, y1] = [left, top, right + 1, bottom + 1].map(|at| at as f64);
    let inked = Rect::new(x0, y0, x1, y1) + area.rect().origin().to_vec2();
    let kept = rows.iter().flat_map(|row| row[left..=right].as_flattened());
    Some((Area::around(inked), kept.copied().collect()))
}

/// The frames' own encoder is made for speed, and these are made once and downloaded often.
fn encode_png(size: Size, pixels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.width as u32, size.height as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Balanced);

    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
