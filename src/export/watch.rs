//! Looks at frames on their way to an encoder, for what a user would be sorry not to be told.
//!
//! Each question is settled by one frame that answers it, and most are by the first two. After that
//! watching costs nothing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::matte::pixel_over_matte;
use crate::base::error::Result;
use crate::paint::pixels;
use crate::player::frame_source::{FrameSource, FrameSources};
use crate::timing::Extent;
use crate::{Color, Frame, Time};

/// A pixel with no channel further than this from its background cannot be told from that.
const UNSEEN_LEVELS: u8 = 4;

/// What the frames so far have shown.
pub struct Sightings {
    /// Premultiplied.
    background: [u8; 4],
    /// What is behind the background, if the format is opaque.
    matte: Option<Color>,
    looks_for_motion: bool,
    /// The checksums of whichever frame came first as pixels, and of whichever came first as a PNG.
    first_pixels: OnceLock<u32>,
    first_png: OnceLock<u32>,
    has_started: AtomicBool,
    has_drawing: AtomicBool,
    has_visible_drawing: AtomicBool,
    has_motion: AtomicBool,
}

pub struct WatchedSources {
    pub sources: Box<dyn FrameSources>,
    pub sightings: Arc<Sightings>,
}

struct WatchedSource {
    source: Box<dyn FrameSource>,
    sightings: Arc<Sightings>,
}

impl Sightings {
    pub fn new(background: Color, matte: Option<Color>, looks_for_motion: bool) -> Self {
        Self {
            background: pixels::premultiplied(background.to_rgba()),
            matte,
            looks_for_motion,
            first_pixels: OnceLock::new(),
            first_png: OnceLock::new(),
            has_started: AtomicBool::new(false),
            has_drawing: AtomicBool::new(false),
            has_visible_drawing: AtomicBool::new(false),
            has_motion: AtomicBool::new(false),
        }
    }

    /// Returns true only the first time.
    pub fn start_watching(&self) -> bool {
        !self.has_started.swap(true, Ordering::Relaxed)
    }

    /// Whether any pixel is other than the background.
    pub fn has_drawing(&self) -> bool {
        self.has_drawing.load(Ordering::Relaxed)
    }

    /// Whether any can be told from the background in the output.
    pub fn has_visible_drawing(&self) -> bool {
        self.has_visible_drawing.load(Ordering::Relaxed)
    }

    /// Whether motion was looked for, and all the frames were the same.
    pub fn is_still(&self) -> bool {
        self.looks_for_motion && !self.has_motion.load(Ordering::Relaxed)
    }

    /// What the output shows where nothing is drawn.
    pub fn backdrop(&self) -> [u8; 4] {
        self.in_output(self.background)
    }

    fn look_for_motion(&self, first: &OnceLock<u32>, frame: &[u8]) {
        if self.is_still() {
            let checksum = crc32fast::hash(frame);
            if *first.get_or_init(|| checksum) != checksum {
                self.has_motion.store(true, Ordering::Relaxed);
            }
        }
    }

    fn look_for_drawing(&self, frame: &[u8]) {
        if self.has_visible_drawing() {
            return;
        }

        let backdrop = self.backdrop();
        let pixels = frame.as_chunks::<4>().0.iter();
        for &pixel in pixels.filter(|pixel| **pixel != self.background) {
            self.has_drawing.store(true, Ordering::Relaxed);

            let mut channels = self.in_output(pixel).into_iter().zip(backdrop);
            if channels.any(|(a, b)| a.abs_diff(b) > UNSEEN_LEVELS) {
                self.has_visible_drawing.store(true, Ordering::Relaxed);
                return;
            }
        }
    }

    fn in_output(&self, pixel: [u8; 4]) -> [u8; 4] {
        self.matte
            .map_or(pixel, |matte| pixel_over_matte(pixel, matte))
    }
}

impl FrameSources for WatchedSources {
    fn threads(&self) -> usize {
        self.sources.threads()
    }

    fn source_among(&self, workers: usize) -> Result<Box<dyn FrameSource>> {
        Ok(Box::new(WatchedSource {
            source: self.sources.source_among(workers)?,
            sightings: self.sightings.clone(),
        }))
    }
}

impl FrameSource for WatchedSource {
    fn size(&self) -> (u32, u32) {
        self.source.size()
    }

    fn known_extent(&self) -> Option<Extent> {
        self.source.known_extent()
    }

    fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        let frame = self.source.render(time)?;
        if frame.changed() {
            let (sightings, pixels) = (&self.sightings, frame.premultiplied());
            sightings.look_for_motion(&sightings.first_pixels, pixels);
            sightings.look_for_drawing(pixels);
        }
        Ok(frame)
    }

    fn png(&mut self, time: Time) -> Result<&[u8]> {
        let sightings = self.sightings.clone();
        let look = Arc::new(move |rows: &[u8]| sightings.look_for_drawing(rows));
        let png = self.source.png_showing(time, look)?;

        let sightings = &self.sightings;
        sightings.look_for_motion(&sightings.first_png, png);
        Ok(png)
    }

    fn svg(&mut self, time: Time) -> Result<String> {
        self.source.svg(time)
    }
}
