//! A picture that is kept up to date band by band.

use std::sync::Arc;

use kurbo::Affine;
use rayon::prelude::*;

use super::area::Area;
use super::band::Band;
use super::context::{Layer, NodeStage, PaintContext, Painter, PlacementTarget};
use super::damage::{BAND_ROWS, Damage, band_of};
use super::display_list::DisplayItem;
use super::place::place;
use crate::scene::Node;
use crate::stack;
use crate::value::CssColor;

/// Bands are drawn on every core if the widths of their damage add up to more than this.
const MAX_SERIAL_COLUMNS: usize = 2048;

/// Its pixels are those of the last scene. A band of them is stale once it is damaged, and all are
/// when the size changes.
#[derive(Default)]
pub struct Surface {
    /// At the origin.
    window: Area,
    background: Option<CssColor>,
    /// Premultiplied RGBA.
    pixels: Vec<u8>,
    bands: Vec<Band>,
    damage: Damage,
    root: DisplayItem,
}

struct DamagedBand<'a> {
    band: &'a mut Band,
    area: Area,
    damaged: Area,
    pixels: &'a mut [u8],
}

impl Surface {
    /// A painter whose layers are surfaces.
    pub fn painter() -> Painter {
        Painter::with_layers(|| Box::new(Self::default()))
    }

    pub fn with_background(background: CssColor) -> Self {
        Self {
            background: Some(background),
            ..Self::default()
        }
    }

    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// For each band, whether the last painting drew it again.
    pub fn damaged(&self) -> impl Iterator<Item = bool> {
        self.damage.areas().map(|area| !area.is_empty())
    }

    /// Shows a scene on a canvas.
    pub fn paint(&mut self, scene: &Arc<Node>, width: usize, height: usize, context: PaintContext) {
        self.show(
            scene,
            NodeStage::Whole,
            Affine::IDENTITY,
            Area::sized(width, height),
            context,
        );
    }

    fn resize(&mut self, window: Area) {
        let damage = Damage::everywhere(window);
        *self = Self {
            window,
            background: self.background,
            pixels: vec![0; window.bytes()],
            bands: damage.areas().map(|_| Band::default()).collect(),
            damage,
            root: DisplayItem::default(),
        };
    }

    fn draw_damaged_bands(&mut self, context: PaintContext) {
        let band_bytes = (self.window.row_bytes() * BAND_ROWS).max(1);
        let bands = self
            .bands
            .iter_mut()
            .zip(self.pixels.chunks_mut(band_bytes));

        let mut work = Vec::new();
        for (index, ((band, pixels), damaged)) in bands.zip(self.damage.areas()).enumerate() {
            if !damaged.is_empty() {
                work.push(DamagedBand {
                    band,
                    area: band_of(self.window, index),
                    damaged,
                    pixels,
                });
            }
        }

        let background = self.background.unwrap_or(CssColor::TRANSPARENT);
        let draw = |DamagedBand {
                        band,
                        area,
                        damaged,
                        pixels,
                    }| {
            if !context.effort.deadline.has_passed() {
                let drawn = band.paint(&self.root, area, damaged, background, pixels);
                self.damage.mark(drawn);
            }
        };

        let columns: usize = work.iter().map(|band| band.damaged.width()).sum();
        if context.effort.is_parallel() && columns > MAX_SERIAL_COLUMNS {
            // Bands differ greatly in cost, so each is a job of its own.
            work.into_par_iter().with_max_len(1).for_each(draw);
        } else {
            for band in work {
                draw(band);
            }
        }
    }
}

impl Layer for Surface {
    fn show(
        &mut self,
        node: &Arc<Node>,
        stage: NodeStage,
        ctm: Affine,
        area: Area,
        context: PaintContext,
    ) {
        let window = Area::sized(area.width(), area.height());
        if window == self.window {
            self.damage.clear();
        } else {
            self.resize(window);
        }

        stack::descend(|| {
            let target = PlacementTarget {
                window,
                damage: &self.damage,
                context,
            };
            place(
                &mut self.root,
                node,
                stage,
                area.placement().inverse() * ctm,
                target,
            );
            self.draw_damaged_bands(context);
        });
    }

    fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    fn into_pixels(self: Box<Self>) -> Vec<u8> {
        self.pixels
    }

    fn damage(&self) -> &Damage {
        &self.damage
    }
}
