//! Draws upright pictures straight onto pixels.
//!
//! vello_cpu samples an image through any matrix, four texels for each pixel. When the matrix only
//! scales and moves, columns and rows can be resampled apart, and each row of the picture need be
//! resampled only once, however many rows of the surface it is enlarged to.

use std::cell::RefCell;
use std::ops::Range;

use vello_cpu::peniko::ImageQuality;

use super::area::Area;
use super::display_list::{DisplayItem, ItemKind};
use super::picture::Picture;
use crate::base::prefetch;
use crate::paint::pixels::{composite, composite_faded, interpolate, interpolate_pairs, scaled};

/// A smaller picture is not worth interrupting vello_cpu for.
const MIN_PIXELS: usize = 48 * 48;

/// Rows are resampled in whole vectors of this many pixels.
const VECTOR_PIXELS: usize = 8;

/// A tap's share of the second of its two texels is out of this.
const WHOLE_SHARE: u32 = 256;

/// A picture's rows are asked for this many rows of the surface before they are needed.
const ROWS_AHEAD: i32 = 4;

thread_local! {
    /// Kept for its taps, and for its allocations, which are a few rows.
    static RESAMPLER: RefCell<Resampler> = RefCell::default();
}

/// The picture that is all an item draws, and its opacity, if that can be blitted.
pub fn as_blit(item: &DisplayItem) -> Option<(&Picture, u8)> {
    // A picture is inside no more groups than this for its own effects and its viewport. Looking
    // deeper would take time in the square of the depth.
    const MAX_GROUPS: usize = 4;

    let mut inner = item;
    let mut opacity = 1.0;
    for _ in 0..MAX_GROUPS {
        let ItemKind::Group(group) = &inner.kind else {
            break;
        };
        inner = group.only_child()?;
        opacity *= group.compositing.mere_opacity()?;
    }

    let picture = inner.kind.picture()?;
    let can_blit = picture.is_upright() && is_worth_sampling(picture, inner.bounds);
    can_blit.then(|| (picture, (opacity * 255.0).round() as u8))
}

/// Whether a picture with these bounds on the surface can be sampled without vello_cpu, and would gain
/// by it.
pub fn is_worth_sampling(picture: &Picture, bounds: Area) -> bool {
    let has_kernel = picture.is_upright() || picture.quality != ImageQuality::Low;
    let has_neighbours = picture.pixels.width() > 1 && picture.pixels.height() > 1;
    has_kernel && has_neighbours && bounds.pixels() >= MIN_PIXELS
}

/// Draws the `part` of a picture into the pixels of `area`, with an opacity out of 255. No pixel
/// depends on which part it is drawn in.
pub fn blit(picture: &Picture, opacity: u8, part: Area, area: Area, pixels: &mut [u8]) {
    let [x_axis, y_axis] = PictureAxis::of(picture);
    let part = part.intersect(Area::around(picture.bounds()));
    if part.is_empty() {
        return;
    }

    if let Some(placed) = picture.grid_area() {
        let source = picture.pixels.data_as_u8_slice();
        let islands = picture.islands.iter();
        let islands = islands.map(|island| island.moved_by(placed.x0, placed.y0));

        for island in islands.chain(picture.islands.is_empty().then_some(placed)) {
            let part = part.intersect(island);
            for y in part.y0..part.y1 {
                let row = &source[placed.row_range(part, y)];
                composite_faded(&mut pixels[area.row_range(part, y)], row, opacity);
            }
        }
        return;
    }

    let is_opaque = !picture.pixels.may_have_transparency();
    let edge_coverages = [part.x0, part.x1 - 1].map(|x| x_axis.coverage(x));
    RESAMPLER.with_borrow_mut(|resampler| {
        resampler.start(&x_axis, part.x0..part.x1);

        for y in part.y0..part.y1 {
            let [tap, upcoming] = [y, y + ROWS_AHEAD].map(|y| y_axis.tap(y));
            resampler.prefetch(picture, upcoming);

            let row = &mut resampler.row(picture, tap)[..part.row_bytes()];
            let target = &mut pixels[area.row_range(part, y)];

            fade_ends(row, edge_coverages);

            match scaled(opacity, y_axis.coverage(y)) {
                u8::MAX if is_opaque && part.width() > 2 => cover(target, row),
                opacity => composite_faded(target, row, opacity),
            }
        }
    });
}

/// Draws a row that is opaque but for its first and its last pixel.
fn cover(target: &mut [u8], row: &[u8]) {
    let last = row.len() - 4;
    composite(&mut target[..4], row);
    target[4..last].copy_from_slice(&row[4..last]);
    composite(&mut target[last..], &row[last..]);
}

/// Anti-aliases the left and the right edge.
fn fade_ends(row: &mut [u8], [left, right]: [u8; 2]) {
    let fade = |pixel: &mut [u8; 4], coverage| *pixel = pixel.map(|value| scaled(value, coverage));

    if let Some((first, others)) = row.as_chunks_mut().0.split_first_mut() {
        fade(first, left);
        if let Some(last) = others.last_mut() {
            fade(last, right);
        }
    }
}

/// How a picture lies along one axis of the surface.
#[derive(Clone, PartialEq)]
struct PictureAxis {
    texels: u32,
    /// Where on the surface the first texel begins.
    origin: f64,
    texels_per_pixel: f64,
    /// On the surface.
    shown: Range<f64>,
    is_smooth: bool,
}

/// A point between the centres of a texel and the next one.
#[derive(Clone, Copy)]
struct Tap {
    index: u32,
    share: u32,
}

impl PictureAxis {
    fn of(picture: &Picture) -> [Self; 2] {
        let [x_scale, _, _, y_scale, x, y] = picture.transform.as_coeffs();
        let bounds = picture.bounds();
        let axis = |texels: u16, origin, scale: f64, shown| Self {
            texels: texels.into(),
            origin,
            texels_per_pixel: scale.recip(),
            shown,
            is_smooth: picture.quality != ImageQuality::Low,
        };

        [
            axis(picture.pixels.width(), x, x_scale, bounds.x0..bounds.x1),
            axis(picture.pixels.height(), y, y_scale, bounds.y0..bounds.y1),
        ]
    }

    /// Past the centres of the outermost texels, their colours go on.
    fn tap(&self, pixel: i32) -> Tap {
        let position = (f64::from(pixel) + 0.5 - self.origin) * self.texels_per_pixel;

        // A cast rounds down, and makes anything negative zero.
        let shares = if self.is_smooth {
            ((position - 0.5) * f64::from(WHOLE_SHARE) + 0.5) as u32
        } else {
            (position as u32).saturating_mul(WHOLE_SHARE)
        };
        let shares = shares.min((self.texels - 1) * WHOLE_SHARE);

        let index = (shares / WHOLE_SHARE).min(self.texels - 2);
        Tap {
            index,
            share: shares - index * WHOLE_SHARE,
        }
    }

    /// How much of a pixel the picture covers, out of 255.
    fn coverage(&self, pixel: i32) -> u8 {
        let pixel = f64::from(pixel);
        let covered = self.shown.end.min(pixel + 1.0) - self.shown.start.max(pixel);
        (covered * 255.0 + 0.5) as u8
    }
}

#[derive(Default)]
struct Resampler {
    /// What the taps were made from. The bands of a picture mostly share them.
    tapped: Option<(PictureAxis, Range<i32>)>,
    /// The taps of the columns.
    indices: Vec<u32>,
    shares: Vec<u32>,
    /// The last even and the last odd row of the picture that were needed, each with its number,
    /// resampled to those columns.
    rows: [(Option<u32>, Vec<u8>); 2],
    result: Vec<u8>,
    /// The last tap's index that was prefetched.
    prefetched: Option<u32>,
}

impl Resampler {
    fn start(&mut self, axis: &PictureAxis, columns: Range<i32>) {
        let count = columns.len().next_multiple_of(VECTOR_PIXELS);

        let wanted = Some((axis.clone(), columns.clone()));
        if self.tapped != wanted {
            self.tapped = wanted;
            self.indices.clear();
            self.shares.clear();
            for x in (columns.start..).take(count) {
                let tap = axis.tap(x);
                self.indices.push(tap.index);
                self.shares.push(tap.share);
            }
        }

        for (number, row) in &mut self.rows {
            *number = None;
            row.resize(count * 4, 0);
        }
        self.result.resize(count * 4, 0);
    }

    /// The processor does not foresee rows that are read from the bottom up, or only in part.
    fn prefetch(&mut self, picture: &Picture, tap: Tap) {
        if self.prefetched.replace(tap.index) == Some(tap.index) {
            return;
        }
        let (Some(&first), Some(&last)) = (self.indices.first(), self.indices.last()) else {
            return;
        };

        let rows = picture.pixels.data().chunks(picture.pixels.width().into());
        for row in rows.skip(tap.index as usize).take(2) {
            prefetch::slice(&row[first.min(last) as usize..first.max(last) as usize]);
        }
    }

    fn row(&mut self, picture: &Picture, tap: Tap) -> &mut [u8] {
        let row_bytes = usize::from(picture.pixels.width()) * 4;
        let source = picture.pixels.data_as_u8_slice();

        for needed in [tap.index, tap.index + 1] {
            let (number, row) = &mut self.rows[needed as usize % 2];
            if number.replace(needed) != Some(needed) {
                let texels = &source[needed as usize * row_bytes..][..row_bytes];
                interpolate_pairs(row, texels, &self.indices, &self.shares);
            }
        }

        let upper = &self.rows[tap.index as usize % 2].1;
        let lower = &self.rows[(tap.index as usize + 1) % 2].1;
        self.result.copy_from_slice(upper);
        interpolate(&mut self.result, lower, tap.share as u16);
        &mut self.result
    }
}
