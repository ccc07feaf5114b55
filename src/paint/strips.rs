//! How much of each pixel of a band an area covers, as vello_cpu's sparse strips.

use std::cell::RefCell;
use std::num::NonZeroU64;

use kurbo::{Affine, BezPath, Rect, Shape as _};
use rustc_hash::FxHashMap;
use vello_common::strip::Strip;
use vello_common::strip_generator::{StripGenerator, StripStorage};
use vello_common::util::into_fast_path_rect;

use super::area::Area;
use super::brush::vello_fill;
use crate::base::simd;
use crate::css::value::FillRule;

/// Strips are dropped once their band has been painted this many times without them.
const MAX_IDLE_PAINTINGS: u64 = 8;

/// What an entry costs besides its strips.
const ENTRY_OVERHEAD: usize = 96;

thread_local! {
    /// Kept only for its allocations.
    static GENERATOR: RefCell<(StripGenerator, StripStorage)> =
        RefCell::new((StripGenerator::new(1, 1, simd::level()), StripStorage::default()));
}

/// Rows of tiles along an area's edges, with the gaps between them either filled or clear.
#[derive(Clone, Copy)]
pub struct Strips<'a> {
    pub strips: &'a [Strip],
    /// The coverage of each pixel in the tiles, column by column.
    pub alphas: &'a [u8],
}

/// An area as it lies on a band.
#[derive(Clone, Copy)]
pub struct StripRequest<'a> {
    pub path: &'a BezPath,
    /// The same as the path, if that is to be filled as an upright rectangle.
    pub rect: Option<Rect>,
    pub rule: FillRule,
    /// From its path to the surface.
    pub ctm: Affine,
    pub aliasing_threshold: Option<u8>,
    pub band: Area,
}

/// Tells an area from all that lie otherwise: its shape's geometry, and its place among the shape's.
pub type StripKey = (NonZeroU64, usize);

/// The strips of what is drawn again in one band without having moved: shapes that fade or change
/// colour, and still ones beside those that move. Making strips is most of what a plain shape costs.
///
/// An entry is never stale, since a shape that lies otherwise has another key. Together they take no
/// more than half of what the band's pixels do.
#[derive(Default)]
pub struct KeptStrips {
    entries: FxHashMap<StripKey, Entry>,
    bytes: usize,
    paintings: u64,
}

struct Entry {
    strips: Box<[Strip]>,
    alphas: Box<[u8]>,
    last_painting: u64,
}

impl StripRequest<'_> {
    /// The strips are those that vello_cpu would make for a scene of the band.
    pub fn generate(self, use_strips: impl FnOnce(Strips)) {
        let Self {
            aliasing_threshold,
            band,
            ..
        } = self;
        let to_band = band.placement().inverse() * self.ctm;
        let rule = vello_fill(self.rule);

        GENERATOR.with_borrow_mut(|(generator, storage)| {
            generator.reset(band.width() as u16, band.height() as u16);
            storage.clear();

            let upright = self
                .rect
                .and_then(|rect| into_fast_path_rect(rect, &to_band, aliasing_threshold));
            if let Some(rect) = upright {
                generator.generate_filled_rect_fast(&rect, storage, None);
            } else {
                let turned = self.rect.map(|rect| rect.to_path(0.0));
                let path = turned.as_ref().unwrap_or(self.path);
                generator.generate_filled_path(
                    path,
                    rule,
                    to_band,
                    aliasing_threshold,
                    storage,
                    None,
                );
            }

            use_strips(Strips {
                strips: &storage.strips,
                alphas: &storage.alphas,
            });
        });
    }
}

impl KeptStrips {
    pub fn begin_painting(&mut self) {
        self.paintings += 1;
        if self.paintings.is_multiple_of(MAX_IDLE_PAINTINGS) {
            self.entries
                .retain(|_, entry| self.paintings - entry.last_painting <= MAX_IDLE_PAINTINGS);
            self.bytes = self
                .entries
                .values()
                .map(|entry| entry.strips().bytes())
                .sum();
        }
    }

    pub fn get(&mut self, key: StripKey, request: StripRequest, use_strips: impl FnOnce(Strips)) {
        if let Some(entry) = self.entries.get_mut(&key) {
            entry.last_painting = self.paintings;
            return use_strips(entry.strips());
        }

        request.generate(|strips| {
            use_strips(strips);

            // Many bands are painted only once.
            if self.paintings > 1 && self.bytes + strips.bytes() <= request.band.bytes() / 2 {
                self.bytes += strips.bytes();
                let entry = Entry {
                    strips: strips.strips.into(),
                    alphas: strips.alphas.into(),
                    last_painting: self.paintings,
                };
                self.entries.insert(key, entry);
            }
        });
    }
}

impl Entry {
    fn strips(&self) -> Strips<'_> {
        Strips {
            strips: &self.strips,
            alphas: &self.alphas,
        }
    }
}

impl Strips<'_> {
    fn bytes(self) -> usize {
        size_of_val(self.strips) + self.alphas.len() + ENTRY_OVERHEAD
    }
}
