//! GIF.

use std::io::BufWriter;

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::palette::{Histogram, Palette, is_clear};
use super::stills::{Clock, Region, Still, each_still};
use super::{Rig, Sequence, Target};
use crate::error::Result;

const CENTISECONDS: Clock = Clock { units_per_second: 100.0, shortest: 2 };
/// How many frames the palette is made from.
const SAMPLED_FRAMES: usize = 128;

pub fn write(rig: &Rig, sequence: &Sequence, target: &Target, progress: &dyn Fn()) -> Result<()> {
    let (width, height) = rig.player()?.size();
    let mut histogram = Histogram::default();
    rig.in_order(
        &sequence.thinned(SAMPLED_FRAMES),
        |frame| Histogram::of(&frame.to_rgba()),
        |_, own| {
            histogram.add(&own);
            Ok(())
        },
    )?;
    // The quality is the number of bits in an index, from 1 to 8. One index is kept for transparency.
    let palette = Palette::new(
        histogram,
        (1.6 + 6.4 * f64::from(target.quality.unwrap_or(100)) / 100.0).exp2().round() as usize - 1,
    );
    let clear = palette.colors.len() as u8;
    let mut output = target.create(0)?;
    let fault = output.blame();
    let table = [palette.colors.as_flattened(), &[0; 3]].concat();
    let mut encoder = Encoder::new(BufWriter::new(&mut output), width as u16, height as u16, &table)
        .map_err(|cause| fault(&cause))?;
    if target.loops != 1 {
        encoder
            .set_repeat(target.loops.checked_sub(1).map_or(Repeat::Infinite, Repeat::Finite))
            .map_err(|cause| fault(&cause))?;
    }
    let mut canvas = vec![clear; width as usize * height as usize];
    let convert = |frame: crate::Frame| indexed(&frame.to_rgba(), width as usize, &palette, target.dither);
    each_still((rig, sequence), CENTISECONDS, convert, progress, |still| {
        encoder
            .write_lzw_pre_encoded_frame(&frame(&still, &mut canvas, width as usize, clear))
            .map_err(|cause| fault(&cause))
    })?;
    encoder.into_inner().map_err(|cause| fault(&cause))?.into_inner().map_err(|cause| fault(&cause))?;
    output.commit()
}

/// Dithering is ordered, so a pixel that does not change keeps its index. It mixes the two entries around a colour.
fn indexed(pixels: &[u8], width: usize, palette: &Palette, dither: bool) -> Vec<u8> {
    const THRESHOLDS: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    let mix = |[r, g, b, _]: [u8; 4]| {
        let (color, near) = ([r, g, b], palette.nearest([r, g, b]));
        let miss = [0, 1, 2].map(|i| i32::from(color[i]) - i32::from(palette.colors[usize::from(near)][i]));
        let beyond = |times: i32| {
            palette.nearest([0, 1, 2].map(|i| (i32::from(color[i]) + times * miss[i]).clamp(0, 255) as u8))
        };
        let Some(far) = [1, 3, 7].into_iter().filter(|_| dither).map(beyond).find(|far| *far != near) else {
            return [near, near, 0];
        };
        let step = [0, 1, 2]
            .map(|i| i32::from(palette.colors[usize::from(far)][i]) - i32::from(palette.colors[usize::from(near)][i]));
        let dot = |a: [i32; 3]| (0..3).map(|i| a[i] * step[i]).sum::<i32>();
        [near, far, (16 * dot(miss) / dot(step)).clamp(0, 16) as u8]
    };
    let clear = palette.colors.len() as u8;
    let mut memo = vec![([0; 4], [clear, clear, 0]); 1 << 14];
    let mut indices = Vec::with_capacity(pixels.len() / 4);
    for (y, row) in pixels.as_chunks::<4>().0.chunks(width).enumerate() {
        indices.extend(row.iter().enumerate().map(|(x, pixel)| {
            let slot = &mut memo[(u32::from_le_bytes(*pixel).wrapping_mul(0x9e37_79b1) >> 18) as usize];
            if slot.0 != *pixel {
                *slot = (*pixel, if is_clear(pixel) { [clear, clear, 0] } else { mix(*pixel) });
            }
            slot.1[usize::from(THRESHOLDS[y % 4][x % 4] < slot.1[2])]
        }));
    }
    indices
}

/// The frame that turns `canvas` into a still. `canvas` is left as a decoder has it just before the next.
fn frame(still: &Still<u8>, canvas: &mut [u8], width: usize, clear: u8) -> Frame<'static> {
    let now = &**still.pixels;
    let changed = if still.before.is_some() {
        Region::around(canvas, now, width, |a, b| a != b)
    } else {
        Some(Region::whole(width, now.len()))
    };
    // A frame cannot make a pixel clear. Only the frame before it can, by being disposed of.
    let vanishing = Region::around(now, &still.after, width, |now, after| *now != clear && *after == clear);
    let region = changed.into_iter().chain(vanishing).reduce(Region::union).unwrap_or(Region::CORNER);
    let encode = |buffer: Vec<u8>| {
        let mut frame = Frame {
            delay: still.delay,
            dispose: if vanishing.is_some() { DisposalMethod::Background } else { DisposalMethod::Keep },
            transparent: Some(clear),
            left: region.x as u16,
            top: region.y as u16,
            width: region.width as u16,
            height: region.height as u16,
            buffer: buffer.into(),
            ..Frame::default()
        };
        frame.make_lzw_pre_encoded();
        frame
    };
    // An unchanged pixel may be itself or clear. Which compresses better depends on the picture.
    let indices = region.indices(width);
    let plain = || encode(indices.clone().map(|index| now[index]).collect());
    let cleared =
        || encode(indices.clone().map(|index| if now[index] == canvas[index] { clear } else { now[index] }).collect());
    let longest_runs = || {
        let choose = |last: &mut u8, index: usize| {
            *last = if now[index] == canvas[index] && now[index] != *last { clear } else { now[index] };
            Some(*last)
        };
        encode(indices.clone().scan(clear, choose).collect())
    };
    let (plain, (cleared, longest_runs)) = rayon::join(plain, || rayon::join(cleared, longest_runs));
    indices.for_each(|index| canvas[index] = if vanishing.is_some() { clear } else { now[index] });
    [cleared, longest_runs]
        .into_iter()
        .fold(plain, |best, other| std::cmp::min_by_key(best, other, |frame| frame.buffer.len()))
}
