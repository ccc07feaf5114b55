//! A document's timeline and all that it links to. Every player of the document shares one.

use std::sync::Arc;

use kurbo::{Rect, Size};
use rustc_hash::FxHashMap;

use crate::animation::{Extent, Timeline};
use crate::assets::{AnimatedBitmap, Bitmap, FilterParser, PixelCache};
use crate::text::TextShaper;
use crate::timing::Time;
use crate::viewport::NaturalDimensions;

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
    /// If not, `<use>` and markers need not resolve a paint to pass on.
    pub may_use_context_paint: bool,
    /// How many elements it has once every `<use>` is expanded.
    pub(super) element_count: usize,
}

/// By URL.
pub type LinkedImages = FxHashMap<Arc<str>, LinkedImage>;

pub enum LinkedImage {
    Bitmap(Arc<Bitmap>),
    Animated(AnimatedBitmap),
    Svg(Arc<LoadedDocument>),
}

impl LoadedDocument {
    /// The extent of a timeline of this document, with those of the images in it.
    pub fn extent(&self, timeline: &Timeline) -> Extent {
        let mut extent = Extent::of(timeline);
        for image in self.images.values() {
            match image {
                LinkedImage::Bitmap(_) => {}
                LinkedImage::Animated(animated) => match animated.plays {
                    Some(plays) => extent.include_end(animated.duration().times(plays)),
                    None => extent.include_loop(Time::ZERO, Some(animated.duration())),
                },
                LinkedImage::Svg(document) => extent.include(document.extent(&document.timeline)),
            }
        }
        extent
    }

    /// The key times of a timeline of this document, with those of the images in it.
    #[cfg(feature = "check")]
    pub fn key_times(&self, timeline: &Timeline, until: Time) -> Vec<Time> {
        let mut times = crate::animation::key_times(timeline, until);
        for image in self.images.values() {
            match image {
                LinkedImage::Bitmap(_) => {}
                LinkedImage::Animated(animated) => {
                    times.extend(animated.frame_ends().filter(|end| *end <= until))
                }
                LinkedImage::Svg(document) => {
                    times.extend(document.key_times(&document.timeline, until))
                }
            }
        }
        times
    }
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
