//! A document's timeline and all that it links to. Every player of the document shares one.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use kurbo::{Rect, Size};
use rustc_hash::FxHashMap;

use crate::animation::{PossibleValues, Timeline};
use crate::css::viewport::NaturalDimensions;
use crate::document::Tag;
use crate::load::assets::{AnimatedBitmap, Bitmap, FilterParser, PixelCache};
use crate::text::{TextShaper, graphemes};
use crate::timing::Extent;

pub struct LoadedDocument {
    /// At the natural size, with no events.
    pub timeline: Timeline,
    /// The size that the document asks for.
    pub size: Size,
    pub natural: NaturalDimensions,
    /// Where in the viewport the selected element is, if that is all that is shown.
    pub selected_area: Option<Rect>,
    pub images: LinkedImages,
    pub text_shaper: Arc<TextShaper>,
    pub decoded_images: Arc<PixelCache>,
    pub filter_parser: FilterParser,
    pub possible: PossibleValues,
    /// The URLs of the `images` that CSS names.
    pub(super) css_image_urls: BTreeSet<String>,
    /// The extent of all the `images`. It is found when it is first asked for, and nothing changes
    /// it.
    pub(super) image_extent: OnceLock<Extent>,
    /// How many elements it has once every `<use>` is expanded.
    pub element_count: usize,
}

impl LoadedDocument {
    /// Whether loading went where a URL in CSS leads, whatever it found there.
    pub fn has_followed(&self, url: &str) -> bool {
        let dom = &self.timeline.document.dom;
        dom.is_element_url(url)
            || self.images.contains_key(url)
            || self.css_image_urls.contains(url)
    }

    /// Reads the fonts of each element's own text, in its first style.
    pub fn read_fonts(&self) {
        let document = &self.timeline.document;
        for (id, element) in document.dom.elements() {
            let is_text = matches!(element.tag(), Tag::Text | Tag::Tspan | Tag::TextPath);
            if !is_text && !document.dom.is_css_box(id) {
                continue;
            }

            let fonts = document
                .fonts
                .list(&self.timeline.first_base_style(id).font());
            fonts.primary();
            for cluster in graphemes(&element.text()) {
                fonts.font_for(cluster);
            }
        }

        for image in self.images.values() {
            if let LinkedImage::Svg(document) = image {
                document.read_fonts();
            }
        }
    }
}

/// By URL.
pub type LinkedImages = FxHashMap<Arc<str>, LinkedImage>;

pub enum LinkedImage {
    Bitmap(Arc<Bitmap>),
    Animated(AnimatedBitmap),
    Svg(Arc<LoadedDocument>),
}

impl LinkedImage {
    pub fn natural(&self) -> NaturalDimensions {
        match self {
            Self::Bitmap(bitmap) => NaturalDimensions::exactly(bitmap.size),
            Self::Animated(animated) => NaturalDimensions::exactly(animated.first_frame().size),
            Self::Svg(document) => document.natural,
        }
    }
}
