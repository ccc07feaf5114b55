//! A picture that is kept up to date band by band.

use std::cell::RefCell;
use std::sync::Arc;

use kurbo::Affine;
use rayon::prelude::*;

use super::area::Area;
use super::band::{Band, BandJob};
use super::changes::store_changes;
use super::context::{Layer, NodeStage, PaintContext, Painter, PlacementTarget};
use super::damage::{BAND_ROWS, Damage, band_of};
use super::display_list::DisplayItem;
use super::pixels::resized;
use super::place::place;
use crate::base::stack;
use crate::css::value::CssColor;
use crate::scene::Node;

/// Bands are drawn on every core if the widths of their damage add up to more than this.
const MAX_SERIAL_COLUMNS: usize = 2048;

thread_local! {
    /// Kept for its allocation, and so that it stays in the processor's cache.
    static SPARE_BAND: RefCell<Vec<u8>> = RefCell::default();
}

/// A canvas that is kept from frame to frame. Its pixels are those of the last scene. A band of
/// them is stale once it is damaged, and all are when the size changes.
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
    job: BandJob<'a>,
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

    /// Shows a scene on a canvas. Returns rectangles around all the pixels that are not as they were,
    /// band by band.
    pub fn paint(
        &mut self,
        scene: &Arc<Node>,
        width: usize,
        height: usize,
        context: PaintContext,
    ) -> Vec<Area> {
        let window = Area::sized(width, height);
        if window != self.window {
            self.show(scene, NodeStage::Whole, Affine::IDENTITY, window, context);
            return vec![window];
        }

        let changes = stack::descend(|| {
            self.place(scene, NodeStage::Whole, Affine::IDENTITY, window, context);
            self.damage_bands_off_surface();
            self.draw_damaged_bands(context, |band| band.paint_and_compare())
        });
        changes.into_iter().flat_map(|(_, areas)| areas).collect()
    }

    /// Shows a scene to a reader that keeps what it makes of each band, as the PNG encoder does.
    /// Gives the index of each band that was drawn again, and what `convert` made of its pixels.
    ///
    /// A large canvas does not fit in the processor's cache, but a band does. So each is converted
    /// as soon as it is drawn, and one that is drawn whole is not even stored. [`Self::pixels`] lacks
    /// those until the next [`Self::paint`].
    pub fn paint_and_convert<T: Send>(
        &mut self,
        scene: &Arc<Node>,
        width: usize,
        height: usize,
        context: PaintContext,
        convert: impl Fn(&[u8]) -> T + Sync,
    ) -> Vec<(usize, T)> {
        let window = Area::sized(width, height);
        stack::descend(|| {
            self.place(scene, NodeStage::Whole, Affine::IDENTITY, window, context);
            self.draw_damaged_bands(context, |band| band.paint_and_convert(&convert))
        })
    }

    fn resize(&mut self, window: Area) {
        let damage = Damage::everywhere(window);
        *self = Self {
            window,
            background: self.background,
            pixels: resized(std::mem::take(&mut self.pixels), window.bytes()),
            bands: damage.areas().map(|_| Band::default()).collect(),
            damage,
            root: DisplayItem::default(),
        };
    }

    /// Brings the display list up to date, which finds the damage.
    fn place(
        &mut self,
        node: &Arc<Node>,
        stage: NodeStage,
        ctm: Affine,
        window: Area,
        context: PaintContext,
    ) {
        if window == self.window {
            self.damage.clear();
        } else {
            self.resize(window);
        }

        let target = PlacementTarget {
            window,
            damage: &self.damage,
            is_still: false,
            context,
        };
        place(&mut self.root, node, stage, ctm, target);
    }

    fn damage_bands_off_surface(&self) {
        for (index, band) in self.bands.iter().enumerate() {
            if band.is_off_surface() {
                self.damage.mark(band_of(self.window, index));
            }
        }
    }

    /// `draw` gives the parts that it drew, and a result. Those come with the bands' indices.
    fn draw_damaged_bands<T: Send>(
        &mut self,
        context: PaintContext,
        draw: impl Fn(DamagedBand) -> (Vec<Area>, T) + Sync,
    ) -> Vec<(usize, T)> {
        let band_bytes = (self.window.row_bytes() * BAND_ROWS).max(1);
        let bands = self
            .bands
            .iter_mut()
            .zip(self.pixels.chunks_mut(band_bytes));

        let mut work = Vec::new();
        let mut columns = 0;
        for (index, ((band, pixels), damaged)) in bands.zip(self.damage.areas()).enumerate() {
            if !damaged.is_empty() {
                let job = BandJob {
                    root: &self.root,
                    area: band_of(self.window, index),
                    damaged: self.damage.spans(index),
                    still_damaged: self.damage.still_area(index),
                    background: self.background.unwrap_or(CssColor::TRANSPARENT),
                };
                work.push((index, DamagedBand { band, job, pixels }));
                columns += damaged.width();
            }
        }

        let draw_in_time = |(index, band)| {
            (!context.is_given_up()).then(|| {
                let (drawn, result) = draw(band);
                for part in drawn {
                    self.damage.mark(part);
                }
                (index, result)
            })
        };
        if context.effort.is_parallel() && columns > MAX_SERIAL_COLUMNS {
            // Bands differ greatly in cost, so each is a job of its own.
            let bands = work.into_par_iter().with_max_len(1);
            bands.filter_map(draw_in_time).collect()
        } else {
            work.into_iter().filter_map(draw_in_time).collect()
        }
    }
}

impl DamagedBand<'_> {
    fn paint_and_compare(self) -> (Vec<Area>, Vec<Area>) {
        let Self { band, job, pixels } = self;
        SPARE_BAND.with_borrow_mut(|spare| {
            spare.resize(pixels.len(), 0);
            let drawn = band.paint(&job, spare);
            let mut changes = Vec::new();
            for part in &drawn {
                changes.extend(store_changes(spare, pixels, job.area, *part));
            }
            (drawn, changes)
        })
    }

    fn paint_and_convert<T>(self, convert: impl Fn(&[u8]) -> T) -> (Vec<Area>, T) {
        let Self { band, job, pixels } = self;
        if !band.is_often_drawn_whole(&job) {
            return (band.paint(&job, pixels), convert(pixels));
        }

        SPARE_BAND.with_borrow_mut(|spare| {
            spare.resize(pixels.len(), 0);
            (band.paint_off_surface(&job, spare), convert(spare))
        })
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
        stack::descend(|| {
            let ctm = area.placement().inverse() * ctm;
            self.place(node, stage, ctm, window, context);

            self.damage_bands_off_surface();
            self.draw_damaged_bands(context, |DamagedBand { band, job, pixels }| {
                (band.paint(&job, pixels), ())
            });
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
