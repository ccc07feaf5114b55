//! A document's timeline and all that it links to. Every player of the document shares one.

use std::sync::Arc;

use kurbo::Size;
use rustc_hash::FxHashMap;

use crate::animation::{Extent, Timeline};
use crate::assets::{Bitmap, FilterParser, TextShaper};

pub struct LoadedDocument {
    /// At the natural size, with no events.
    pub timeline: Timeline,
    /// The size that the document asks for.
    pub size: Size,
    /// By URL.
    pub images: FxHashMap<Arc<str>, LinkedImage>,
    pub text_shaper: Arc<TextShaper>,
    pub filter_parser: FilterParser,
    /// If not, `<use>` and markers need not resolve a paint to pass on.
    pub may_use_context_paint: bool,
    /// How many elements it has once every `<use>` is expanded.
    pub(super) element_count: usize,
}

pub enum LinkedImage {
    Bitmap(Arc<Bitmap>),
    Svg(Arc<LoadedDocument>),
}

impl LoadedDocument {
    /// The extent of a timeline of this document, with those of the SVG images in it.
    pub fn extent(&self, timeline: &Timeline) -> Extent {
        let mut extent = Extent::of(timeline);
        for image in self.images.values() {
            if let LinkedImage::Svg(document) = image {
                extent.include(document.extent(&document.timeline));
            }
        }
        extent
    }
}

impl LinkedImage {
    pub fn size(&self) -> Size {
        match self {
            Self::Bitmap(bitmap) => bitmap.size,
            Self::Svg(document) => document.size,
        }
    }
}
