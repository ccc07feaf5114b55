//! The pixels of a band, and the ways that things get onto them.

use std::cell::RefCell;

use smallvec::{SmallVec, smallvec};
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::{PixmapMut, RasterizerSettings, RenderContext, Resources, TargetInit};

use super::area::Area;
use super::blend::blend_row;
use super::brush::premultiplied;
use super::ink::{ColorInk, PixelInk};
use super::strip_fill::{clear, fill_strips};
use super::strips::{KeptStrips, StripKey, StripRequest, Strips};
use crate::css::value::BlendMode;
use crate::paint::pixels::composite;

thread_local! {
    /// Kept only for its allocation, which is no larger than a band.
    static SCRATCH: RefCell<Vec<u8>> = RefCell::default();
}

pub struct Canvas<'a> {
    pub area: Area,
    pub pixels: &'a mut [u8],
    /// The pixels that are being drawn again, from the left. The others are left as they are.
    pub parts: Parts,
    /// Only a band's own canvas has these.
    pub kept_strips: Option<&'a mut KeptStrips>,
}

/// Areas that do not overlap.
pub type Parts = SmallVec<[Area; 4]>;

impl<'a> Canvas<'a> {
    pub fn whole(area: Area, pixels: &'a mut [u8]) -> Self {
        Self {
            area,
            pixels,
            parts: smallvec![area],
            kept_strips: None,
        }
    }

    pub fn draw_only(&mut self, parts: &[Area]) {
        self.parts = parts.into();
    }

    /// What is being drawn again within some bounds.
    pub fn parts_in(&self, bounds: Area) -> impl Iterator<Item = Area> {
        let parts = self.parts.iter().map(move |part| part.intersect(bounds));
        parts.filter(|part| !part.is_empty())
    }

    pub fn clear(&mut self, color: AlphaColor<Srgb>) {
        clear(
            ColorInk(premultiplied(color)),
            &self.parts,
            self.area,
            self.pixels,
        );
    }

    /// Paints an area in one colour. With a key, its strips may be kept.
    pub fn fill(&mut self, request: StripRequest, key: Option<StripKey>, color: AlphaColor<Srgb>) {
        let ink = ColorInk(premultiplied(color));
        let fill = |strips: Strips| fill_strips(strips, ink, &self.parts, self.area, self.pixels);
        match self.kept_strips.as_mut().zip(key) {
            Some((kept, key)) => kept.get(key, request, fill),
            None => request.generate(fill),
        }
    }

    /// Paints what some strips cover with pixels, as far as those go.
    pub fn fill_with_pixels(&mut self, strips: Strips, ink: PixelInk) {
        let parts: Parts = self.parts_in(ink.area).collect();
        fill_strips(strips, ink, &parts, self.area, self.pixels);
    }

    /// From other pixels of the same area.
    pub fn copy(&mut self, layer: &[u8]) {
        for &part in &self.parts {
            for y in part.y0..part.y1 {
                let row = self.area.row_range(part, y);
                self.pixels[row.clone()].copy_from_slice(&layer[row]);
            }
        }
    }

    pub fn composite(&mut self, layer: &[u8]) {
        for &part in &self.parts {
            for y in part.y0..part.y1 {
                let row = self.area.row_range(part, y);
                composite(&mut self.pixels[row.clone()], &layer[row]);
            }
        }
    }

    /// Draws the parts of another canvas, which are within those of this one.
    pub fn blend(&mut self, above: &Canvas, mode: BlendMode) {
        SCRATCH.with_borrow_mut(|scratch| {
            for &part in &above.parts {
                for y in part.y0..part.y1 {
                    let below = &mut self.pixels[self.area.row_range(part, y)];
                    let above = &above.pixels[above.area.row_range(part, y)];
                    blend_row(below, above, mode, scratch);
                }
            }
        });
    }

    /// Draws some of a scene that is as large as the area: on a background, or with none,
    /// over what is there.
    pub fn rasterize(
        &mut self,
        scene: &RenderContext,
        resources: &mut Resources,
        drawn: Area,
        background: Option<AlphaColor<Srgb>>,
    ) {
        let settings = RasterizerSettings {
            target_init: match background {
                Some(color) => TargetInit::Clear(color),
                None => TargetInit::SrcOver,
            },
            offset: (self.area.x0 - drawn.x0, self.area.y0 - drawn.y0),
            ..RasterizerSettings::default()
        };
        let mut render = |pixels: &mut [u8]| {
            let [width, height] = [drawn.width(), drawn.height()].map(|side| side as u16);
            if let Some(target) = PixmapMut::new(width, height, pixels) {
                scene.render_with(target, resources, settings);
            }
        };
        if drawn == self.area {
            return render(self.pixels);
        }

        // vello_cpu takes only rows that follow one another with no gap.
        SCRATCH.with_borrow_mut(|scratch| {
            if scratch.len() < drawn.bytes() {
                scratch.resize(drawn.bytes(), 0);
            }
            let scratch = &mut scratch[..drawn.bytes()];

            if background.is_none() {
                for (y, row) in (drawn.y0..).zip(scratch.chunks_mut(drawn.row_bytes())) {
                    row.copy_from_slice(&self.pixels[self.area.row_range(drawn, y)]);
                }
            }
            render(scratch);
            for (y, row) in (drawn.y0..).zip(scratch.chunks(drawn.row_bytes())) {
                self.pixels[self.area.row_range(drawn, y)].copy_from_slice(row);
            }
        });
    }
}

/// Whether to draw only a part of an area. Its columns have to be copied out and back, which pays
/// only if they are far fewer than all.
pub fn is_far_narrower(some: Area, all: Area) -> bool {
    some.width() < all.width() * 3 / 5
}
