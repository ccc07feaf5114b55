//! A picture that is kept up to date band by band.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kurbo::Affine;
use rayon::prelude::*;
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{PixelMetadata, Pixmap};

use super::Job;
use super::area::Area;
use super::band::Band;
use super::placed::{Placed, Site, Step};
use crate::scene::{Content, Node};
use crate::value::Color;

/// Rows in a band.
pub const BAND: usize = 32;

#[derive(Default)]
pub struct Surface {
    area: Area,
    background: Option<Color>,
    /// Premultiplied RGBA.
    pixels: Vec<u8>,
    bands: Vec<Band>,
    damage: Damage,
    root: Placed,
}

/// Which bands must be drawn again.
#[derive(Default)]
pub(super) struct Damage(Vec<AtomicBool>);

impl Damage {
    pub fn mark(&self, area: Area) {
        if !area.is_empty() {
            let bands =
                self.0.iter().take((area.y1.max(0) as usize).div_ceil(BAND)).skip(area.y0.max(0) as usize / BAND);
            // Reading first keeps the cores from fighting over the cache line.
            bands.filter(|band| !band.load(Ordering::Relaxed)).for_each(|band| band.store(true, Ordering::Relaxed));
        }
    }
}

impl Surface {
    pub fn with_background(background: Color) -> Self {
        Self { background: Some(background), ..Self::default() }
    }

    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// For each band, whether the last painting drew it again.
    pub fn damaged(&self) -> impl Iterator<Item = bool> {
        self.damage.0.iter().map(|band| band.load(Ordering::Relaxed))
    }

    /// Shows a scene on a canvas.
    pub fn paint(&mut self, scene: &Arc<Node>, width: usize, height: usize, job: Job) {
        self.show(scene, Step::Whole, Affine::IDENTITY, Area::sized(width, height), job);
    }

    /// Shows what a node draws in an area, through `ctm`. Returns whether any pixel may have changed.
    pub(super) fn show(&mut self, node: &Arc<Node>, step: Step, ctm: Affine, area: Area, job: Job) -> bool {
        crate::stack::descend(|| {
            let size = Area::sized(area.width(), area.height());
            let resized = size != self.area;
            if resized {
                let count = size.height().div_ceil(BAND);
                let (pixels, bands) =
                    (vec![0; size.width() * size.height() * 4], (0..count).map(|_| Band::default()).collect());
                let damage = Damage((0..count).map(|_| AtomicBool::new(true)).collect());
                *self =
                    Self { area: size, pixels, bands, damage, background: self.background, root: Placed::default() };
            } else {
                self.damage.0.iter_mut().for_each(|band| *band.get_mut() = false);
            }
            let site = Site { window: size, damage: &self.damage, job };
            self.root.place(node, step, area.placement().inverse() * ctm, site);
            let (root, background) = (&self.root, self.background.unwrap_or(Color::TRANSPARENT));
            let rows = self.pixels.chunks_mut((size.width() * BAND * 4).max(1)).zip(&mut self.bands).zip(0..);
            let mut work: Vec<_> = rows
                .zip(&self.damage.0)
                .filter(|(_, damaged)| damaged.load(Ordering::Relaxed))
                .map(|(band, _)| band)
                .collect();
            let paint = |((pixels, band), index): &mut ((&mut [u8], &mut Band), i32)| {
                let area = Area { y0: *index * BAND as i32, y1: (*index + 1) * BAND as i32, ..size }.intersect(size);
                if !job.deadline.has_passed() {
                    band.paint(root, area, background, pixels);
                }
            };
            if job.parallel && work.len() * size.width() > 4096 {
                work.par_iter_mut().with_max_len(1).for_each(paint);
            } else {
                work.iter_mut().for_each(paint);
            }
            !work.is_empty()
        })
    }

    /// The pixels of some content in an area, painted once. `None` if the frame cannot afford them.
    pub(super) fn once(content: &Content, ctm: Affine, area: Area, job: Job) -> Option<Vec<u8>> {
        let mut surface = Self::default();
        job.afford(area).then(|| {
            surface.show(&Node::new(Affine::IDENTITY, content.clone()).finish(), Step::Whole, ctm, area, job)
        })?;
        Some(surface.pixels)
    }
}

/// Wraps premultiplied pixels. The area is one that the frame could afford, so its sides fit.
pub(super) fn pixmap(pixels: Vec<u8>, area: Area) -> Arc<Pixmap> {
    let metadata = PixelMetadata::new(ImageAlphaType::AlphaPremultiplied, true);
    Arc::new(Pixmap::from_parts(pixels, area.width() as u16, area.height() as u16, metadata))
}
