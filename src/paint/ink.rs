//! What strips are filled with: one colour, or pixels that lie on the grid.
//!
//! The arithmetic is vello_cpu's, which rounds otherwise than that of `pixels`. Even and odd bytes
//! take turns in its 16-bit lanes.

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u16x16, u32x8};

use super::area::Area;
use super::pixels::vectors::{VECTOR_BYTES, alphas, combine, in_both_halves};

/// Strips are made of square tiles.
pub const TILE_SIDE: usize = 4;
pub const TILE_ROW_BYTES: usize = TILE_SIDE * 4;

pub type TilePixels = [u8; TILE_SIDE * TILE_ROW_BYTES];

pub trait Ink: Copy {
    /// Draws on the pixels of a stretch of a row that is wholly covered.
    fn draw_run<S: Simd>(self, simd: S, run: Area, below: &mut [u8]);

    /// Its pixels in a tile. Only those that are `shown` matter.
    fn in_tile(self, tile: Area, shown: Area) -> TilePixels;
}

/// Premultiplied.
#[derive(Clone, Copy)]
pub struct ColorInk(pub [u8; 4]);

/// The premultiplied pixels of an area. Nothing outside that may be drawn.
#[derive(Clone, Copy)]
pub struct PixelInk<'a> {
    pub area: Area,
    pub pixels: &'a [u8],
}

impl ColorInk {
    #[inline(always)]
    pub fn replace<S: Simd>(self, simd: S, row: &mut [u8]) {
        for vector in row.as_chunks_mut::<VECTOR_BYTES>().0 {
            self.vector(simd).store_slice(vector);
        }

        // The last vector may overlap the one before it.
        match row.last_chunk_mut::<VECTOR_BYTES>() {
            Some(last) => self.vector(simd).store_slice(last),
            None => row.as_chunks_mut().0.fill(self.0),
        }
    }

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S) -> u8x32<S> {
        u32x8::splat(simd, u32::from_ne_bytes(self.0)).bitcast()
    }
}

impl Ink for ColorInk {
    #[inline(always)]
    fn draw_run<S: Simd>(self, simd: S, _: Area, below: &mut [u8]) {
        let [.., alpha] = self.0;
        if alpha == u8::MAX {
            return self.replace(simd, below);
        }

        let (vectors, rest) = below.as_chunks_mut::<VECTOR_BYTES>();
        for vector in vectors {
            over(self.vector(simd), u8x32::from_slice(simd, vector)).store_slice(vector);
        }
        for pixel in rest.as_chunks_mut::<4>().0 {
            let below = Self(*pixel).vector(simd);
            pixel.copy_from_slice(&over(self.vector(simd), below).as_slice()[..4]);
        }
    }

    #[inline(always)]
    fn in_tile(self, _: Area, _: Area) -> TilePixels {
        bytemuck::cast([self.0; TILE_SIDE * TILE_SIDE])
    }
}

impl Ink for PixelInk<'_> {
    #[inline(always)]
    fn draw_run<S: Simd>(self, simd: S, run: Area, below: &mut [u8]) {
        combine(
            simd,
            below,
            &self.pixels[self.area.row_range(run, run.y0)],
            #[inline(always)]
            |below, own| over(own, below),
        );
    }

    #[inline(always)]
    fn in_tile(self, tile: Area, shown: Area) -> TilePixels {
        let mut own = [0; _];
        for y in shown.y0..shown.y1 {
            own[tile.row_range(shown, y)]
                .copy_from_slice(&self.pixels[self.area.row_range(shown, y)]);
        }
        own
    }
}

#[inline(always)]
fn over<S: Simd>(own: u8x32<S>, below: u8x32<S>) -> u8x32<S> {
    let unhidden = in_both_halves(alphas(!own));
    let below: u16x16<S> = below.bitcast();

    let even = (below & 0xff) * unhidden + 255;
    let odd = (below >> 8) * unhidden + 255;
    own + ((even >> 8) | (odd & 0xff00)).bitcast::<u8x32<S>>()
}

/// Draws pixels that cover others only in part. Each one's coverage is out of 255, in both its lanes.
#[inline(always)]
pub fn partly_over<S: Simd>(own: u8x32<S>, below: u8x32<S>, coverage: u16x16<S>) -> u8x32<S> {
    let product = in_both_halves(alphas(own)) * coverage;
    let unhidden = 255 - ((product + (product >> 8) + 1) >> 8);

    let below: u16x16<S> = below.bitcast();
    let own: u16x16<S> = own.bitcast();
    let even = (below & 0xff) * unhidden + (own & 0xff) * coverage + 255;
    let odd = (below >> 8) * unhidden + (own >> 8) * coverage + 255;
    ((even >> 8) | (odd & 0xff00)).bitcast()
}
