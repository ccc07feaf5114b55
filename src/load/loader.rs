//! Reads a document, and the images in it.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::expansion::count_elements;
use super::loaded::{LinkedImage, LoadedDocument};
use super::unsupported::warn_of_unsupported;
use crate::animation::{CompiledDocument, Sampler, Timeline};
use crate::assets::{Bitmap, FilterParser, FontLibrary, Fonts, PixelCache, TextShaper};
use crate::deadline::Deadline;
use crate::document::{self, ElementId, Links};
use crate::error::{Error, ErrorKind, Position, Result, Warnings};
use crate::limits;
use crate::style::{Environment, load_style_sheets};
use crate::timing::Time;
use crate::value::{Attr, Value};
use crate::viewport::{DEFAULT_SIZE, natural_size};

const DECODED_IMAGE_BUDGET: usize = 256 << 20;

/// How deeply SVG images may hold SVG images.
const MAX_IMAGE_DEPTH: usize = 3;

/// What the documents nested in one another share.
pub struct Loader {
    fonts: Arc<FontLibrary>,
    prefers_dark: bool,
    deadline: Deadline,
    decoded_images: Arc<PixelCache>,
    bitmap_count: usize,
    document_bytes: usize,
    depth: usize,
}

struct UndecodedBitmap<'a> {
    url: &'a str,
    position: Position,
    bitmap: Arc<Bitmap>,
}

impl Loader {
    pub fn new(fonts: Arc<FontLibrary>, prefers_dark: bool, deadline: Deadline) -> Self {
        Self {
            fonts,
            prefers_dark,
            deadline,
            decoded_images: Arc::new(PixelCache::new(DECODED_IMAGE_BUDGET)),
            bitmap_count: 0,
            document_bytes: 0,
            depth: 0,
        }
    }

    pub fn load(
        &mut self,
        bytes: &[u8],
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<LoadedDocument> {
        let bytes = document::inflate(bytes)?;
        self.document_bytes += bytes.len();
        limits::LINKED_BYTES.check(self.document_bytes)?;

        let dom = document::parse(&bytes, warnings)?;
        self.deadline.check()?;

        let sheet = load_style_sheets(&dom, links, warnings)?;
        let fonts = Fonts::new(self.fonts.clone(), &sheet.font_faces, links, warnings);
        self.deadline.check()?;

        let compiled = Arc::new(CompiledDocument::compile(dom, sheet, warnings)?);
        let timeline = self.timeline_at_natural_size(compiled.clone(), warnings)?;

        let images = self.load_images(&compiled, links, warnings)?;
        links.check()?;

        let element_count = count_elements(&compiled, &images, warnings)?;
        warn_of_unsupported(&timeline, warnings);

        Ok(LoadedDocument {
            size: timeline.environment.viewport,
            images,
            text_shaper: Arc::new(TextShaper::new(fonts)),
            filter_parser: FilterParser::new(),
            may_use_context_paint: may_use_context_paint(&timeline),
            element_count,
            timeline,
        })
    }

    /// The size may come from CSS, which may itself ask about the size. It is first told the
    /// default one.
    fn timeline_at_natural_size(
        &self,
        compiled: Arc<CompiledDocument>,
        warnings: &mut Warnings,
    ) -> Result<Timeline> {
        let environment = Environment {
            viewport: DEFAULT_SIZE,
            prefers_dark: self.prefers_dark,
        };
        let timeline = Timeline::new(compiled, environment, warnings)?;

        let sampler = Sampler::new(&timeline, Time::ZERO);
        let root = sampler.style(ElementId::ROOT, &sampler.initial_style(), None);
        timeline.with_viewport(natural_size(&root.base), warnings)
    }

    /// Every image that the document shows at any time.
    fn load_images(
        &mut self,
        compiled: &CompiledDocument,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<FxHashMap<Arc<str>, LinkedImage>> {
        let mut images = FxHashMap::default();
        let mut undecoded = Vec::new();

        for (url, position) in image_urls(compiled) {
            if images.contains_key(url) {
                continue;
            }
            self.deadline.check()?;

            match self.load_image(url, links) {
                Ok(image) => {
                    if let LinkedImage::Bitmap(bitmap) = &image {
                        undecoded.push(UndecodedBitmap {
                            url,
                            position,
                            bitmap: bitmap.clone(),
                        });
                    }
                    images.insert(url.into(), image);
                }
                Err(error) => leave_out(error, position, warnings)?,
            }
        }

        for (bitmap, outcome) in undecoded.iter().zip(self.decode(&undecoded)) {
            if let Err(error) = outcome {
                images.remove(bitmap.url);
                leave_out(error, bitmap.position, warnings)?;
            }
        }
        Ok(images)
    }

    fn load_image(&mut self, url: &str, links: &Links) -> Result<LinkedImage> {
        let bytes = links.fetch(url, None).map_err(Error::malformed)?.bytes;

        if let Some(format) = Bitmap::format_of(&bytes) {
            self.bitmap_count += 1;
            let bitmap = Bitmap::new(bytes, format, self.bitmap_count, &self.decoded_images)?;
            return Ok(LinkedImage::Bitmap(Arc::new(bitmap)));
        }
        if self.depth >= MAX_IMAGE_DEPTH {
            return Err(Error::malformed("SVG images are nested too deeply"));
        }

        // As in browsers, an SVG image cannot link to other files.
        self.depth += 1;
        let nested = self.load(&bytes, &Links::default(), &mut Warnings::default());
        self.depth -= 1;

        match nested {
            Ok(document) => Ok(LinkedImage::Svg(Arc::new(document))),
            Err(error) if error.kind() == ErrorKind::Malformed => Err(Error::malformed(
                "the data is not a PNG, JPEG, GIF, WebP or SVG image",
            )),
            Err(error) => Err(error),
        }
    }

    /// Only decoding a bitmap shows that it is whole. Its pixels stay in the cache for drawing.
    fn decode(&self, bitmaps: &[UndecodedBitmap]) -> Vec<Result<()>> {
        let decode = |undecoded: &UndecodedBitmap| {
            self.deadline.check()?;
            undecoded.bitmap.pixels(0).map(drop)
        };

        if bitmaps.len() > 1 && !self.deadline.is_set() {
            bitmaps.par_iter().map(decode).collect()
        } else {
            bitmaps.iter().map(decode).collect()
        }
    }
}

fn image_urls(compiled: &CompiledDocument) -> Vec<(&str, Position)> {
    let mut urls = Vec::new();
    for (id, element) in compiled.dom.elements() {
        if matches!(element.tag(), "image" | "feImage") {
            let values = compiled.possible_values(id, Attr::Href);
            urls.extend(values.map(|value| (value.text(), element.position)));
        }
    }

    urls.retain(|(url, _)| !url.is_empty() && !url.starts_with('#'));
    urls
}

/// A bad image is left out with a warning. A limit or the deadline refuses the whole document.
fn leave_out(error: Error, position: Position, warnings: &mut Warnings) -> Result<()> {
    if error.kind() != ErrorKind::Malformed {
        return Err(error.at(position));
    }
    warnings.add(position, format!("{error}, so this image is left out"));
    Ok(())
}

fn may_use_context_paint(timeline: &Timeline) -> bool {
    let document = &timeline.document;
    let mut values = document
        .dom
        .elements()
        .flat_map(|(id, _)| timeline.declared(id).values.iter());

    // A variable, or a rule that does not match yet, could say anything.
    document.sheet.is_interactive
        || values.any(|(_, value)| {
            matches!(value, Value::Pending(_)) || value.text().starts_with("context-")
        })
}
