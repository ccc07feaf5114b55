//! What a document does over time, with the images in it, which play on its clock.

use std::ops::RangeInclusive;

use super::loaded::{LinkedImage, LoadedDocument};
use crate::animation::{Activity, KeyTimes, Timeline};
use crate::load::assets::AnimatedBitmap;
use crate::timing::{Extent, Retiming, Time};

/// An SVG image is analysed for each outcome of up to so many media queries on its viewport.
const MAX_VIEWPORT_QUERIES: usize = 5;

/// An animated bitmap gives no more key times than this.
const MAX_FRAME_ENDS: usize = 1 << 16;

impl LoadedDocument {
    /// The extent of a timeline of this document.
    pub fn extent(&self, timeline: &Timeline) -> Extent {
        let mut extent = Activity::extent(timeline).clone();
        extent.include(self.image_extent());
        extent
    }

    pub fn image_extent(&self) -> &Extent {
        self.image_extent.get_or_init(|| self.find_image_extent())
    }

    /// The key times of a timeline of this document.
    pub fn key_times(&self, timeline: &Timeline, range: RangeInclusive<Time>) -> KeyTimes {
        let mut keys = Activity::of(timeline).key_times(range.clone());

        for (url, image) in &self.images {
            match image {
                LinkedImage::Bitmap(_) => {}
                LinkedImage::Animated(animated) => {
                    keys.include(frame_ends(animated, &timeline.retiming, &range), Time::ZERO)
                }
                LinkedImage::Svg(document) => {
                    for mut own in self.image_timelines(url, document).unwrap_or_default() {
                        own.retiming = timeline.retiming.clone();
                        keys.include(document.key_times(&own, range.clone()), Time::ZERO);
                    }
                }
            }
        }
        keys
    }

    fn find_image_extent(&self) -> Extent {
        let mut extent = Extent::STILL;
        for (url, image) in &self.images {
            match image {
                LinkedImage::Bitmap(_) => {}
                LinkedImage::Animated(animated) => match animated.plays {
                    Some(plays) => extent.include_end(animated.duration().times(plays)),
                    None => extent.include_loop(Time::ZERO, Some(animated.duration())),
                },
                LinkedImage::Svg(document) => match self.image_timelines(url, document) {
                    Some(timelines) => {
                        for timeline in &timelines {
                            extent.include(&document.extent(timeline));
                        }
                    }
                    None => extent.include_loop(Time::ZERO, None),
                },
            }
        }
        extent
    }

    /// The timelines that an SVG image may be played with, unless there are too many. It has its
    /// natural viewport only in an element, and only if it has a shape of its own.
    fn image_timelines(&self, url: &str, image: &Self) -> Option<Vec<Timeline>> {
        let natural = &image.timeline;
        let sheet = &natural.document.sheet;
        let has_natural_viewport =
            image.natural.ratio.is_some() && !self.css_image_urls.contains(url);
        if has_natural_viewport || !sheet.may_animate() {
            return Some(vec![natural.clone()]);
        }

        let outcomes = sheet.media_outcomes(&natural.environment, MAX_VIEWPORT_QUERIES)?;
        outcomes
            .into_iter()
            .map(|media| natural.assuming_media(media).ok())
            .collect()
    }
}

fn frame_ends(
    bitmap: &AnimatedBitmap,
    retiming: &Retiming,
    range: &RangeInclusive<Time>,
) -> KeyTimes {
    let mut keys = KeyTimes::NONE;
    let mut time = *range.start();

    while let Some(end) = bitmap.frame_at(time, retiming).validity.until().time()
        && end <= *range.end()
    {
        if keys.jumps.len() == MAX_FRAME_ENDS {
            keys.is_stepwise = false;
            break;
        }
        keys.jumps.push(end);
        time = end;
    }
    keys
}
