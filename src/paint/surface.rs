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

/// Bands are drawn on every core if their widths add up to more than this.
const MAX_SERIAL_COLUMNS: usize = 4096;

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
        self.damage.bands()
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
        let damage = Damage::everywhere(window.height());
        *self = Self {
            window,
            background: self.background,
            pixels: vec![0; window.bytes()],
            bands: damage.bands().map(|_| Band::default()).collect(),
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
        for (index, ((band, pixels), is_damaged)) in bands.zip(self.damage.bands()).enumerate() {
            if is_damaged {
                work.push(DamagedBand {
                    band,
                    area: band_of(self.window, index),
                    pixels,
                });
            }
        }

        let background = self.background.unwrap_or(CssColor::TRANSPARENT);
        let draw = |DamagedBand { band, area, pixels }| {
            if !context.effort.deadline.has_passed() {
                band.paint(&self.root, area, background, pixels);
            }
        };

        if context.effort.is_parallel() && work.len() * self.window.width() > MAX_SERIAL_COLUMNS {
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
