//! GIF.

use std::sync::atomic::{AtomicBool, Ordering};

use gif::{DisposalMethod, Encoder, Repeat};

use super::job::{ExportJob, ExportReport};
use super::palette::{Histogram, Palette};
use super::region::Region;
use super::stills::{DelayUnits, Still, for_each_still};
use super::workers;
use crate::error::{Error, Result};
use crate::{Color, Frame, pixels};

const CENTISECONDS: DelayUnits = DelayUnits {
    per_second: 100.0,
    shortest: 2,
};

/// How many frames the palette is made from.
const SAMPLED_FRAMES: usize = 128;

pub fn write(job: &ExportJob) -> Result<ExportReport> {
    let (width, height) = job.setup.player()?.size();
    let matte = Matte {
        color: job.options.matte,
        was_used: AtomicBool::new(false),
    };
    let palette = choose_palette(job, &matte)?;

    let mut output = job.outputs.create(&job.destination())?;
    let mut encoder = start_file(width as u16, height as u16, &palette, job.options.loops)?;

    let width = width as usize;
    let clear = palette.clear_index();
    let mut screen = Screen {
        indices: vec![clear; width * height as usize],
        width,
        clear,
    };
    let to_indices = |frame: Frame| palette.index(&matte.apply(&frame), width, job.options.dither);

    for_each_still(job, CENTISECONDS, to_indices, |still| {
        encoder
            .write_lzw_pre_encoded_frame(&screen.show(&still))
            .map_err(encoder_failed)?;
        output.write(&std::mem::take(encoder.get_mut()))
    })?;

    output.write(&encoder.into_inner().map_err(encoder_failed)?)?;
    output.commit()?;
    Ok(ExportReport {
        used_matte: matte.was_used.into_inner(),
    })
}

fn choose_palette(job: &ExportJob, matte: &Matte) -> Result<Palette> {
    let mut histogram = Histogram::default();
    workers::in_order(
        job.setup,
        &job.sequence.thinned(SAMPLED_FRAMES),
        |frame| Histogram::of(&matte.apply(&frame)),
        |_, of_frame| {
            histogram.add(&of_frame);
            Ok(())
        },
    )?;

    // The quality sets the number of bits in an index, up to 8. One index is kept for clear pixels.
    let bits = 1.6 + 6.4 * f64::from(job.options.quality.unwrap_or(100)) / 100.0;
    Ok(Palette::new(histogram, bits.exp2().round() as usize - 1))
}

fn start_file(width: u16, height: u16, palette: &Palette, loops: u16) -> Result<Encoder<Vec<u8>>> {
    let mut table = palette.colors().as_flattened().to_vec();
    table.extend([0; 3]);
    let mut encoder = Encoder::new(Vec::new(), width, height, &table).map_err(encoder_failed)?;

    // The file counts the plays after the first, and says nothing if there are none.
    let repeat = match loops {
        0 => Repeat::Infinite,
        1 => return Ok(encoder),
        _ => Repeat::Finite(loops - 1),
    };
    encoder.set_repeat(repeat).map_err(encoder_failed)?;
    Ok(encoder)
}

fn encoder_failed(cause: impl std::fmt::Display) -> Error {
    Error::argument(format!("the GIF encoder failed: {cause}"))
}

/// A GIF's pixels are clear or opaque, so translucent ones are blended with this.
struct Matte {
    color: Color,
    was_used: AtomicBool,
}

impl Matte {
    /// A frame's pixels, each either opaque or all zero.
    fn apply(&self, frame: &Frame) -> Vec<[u8; 4]> {
        let mut pixels = frame.premultiplied().as_chunks::<4>().0.to_vec();
        let mut was_used = false;

        for pixel in &mut pixels {
            if matches!(pixel, [.., 1..=254]) {
                let mut blended = self.color.to_rgba();
                pixels::composite(&mut blended, pixel);
                *pixel = blended;
                was_used = true;
            }
        }

        self.was_used.fetch_or(was_used, Ordering::Relaxed);
        pixels
    }
}

/// What a decoder shows just before the next frame.
struct Screen {
    indices: Vec<u8>,
    width: usize,
    clear: u8,
}

/// How a pixel that is already on the screen is stored. Which compresses best depends on the
/// picture, so all are tried.
#[derive(Clone, Copy)]
enum Unchanged {
    AsItself,
    AsClear,
    ToExtendTheRun,
}

impl Screen {
    /// The frame that turns the screen into a still.
    fn show(&mut self, still: &Still<u8>) -> gif::Frame<'static> {
        let current = still.pixels.as_slice();
        let clear = self.clear;

        let changed = match still.previous {
            Some(_) => Region::around(&self.indices, current, self.width, |a, b| a != b),
            None => Some(Region::whole(self.width, current.len())),
        };
        // A frame cannot make a pixel clear. Only the frame before it can, by being disposed of.
        let vanishing = Region::around(current, &still.next, self.width, |current, next| {
            *current != clear && *next == clear
        });
        let region = changed
            .into_iter()
            .chain(vanishing)
            .reduce(Region::union)
            .unwrap_or(Region::CORNER);

        let mut frame = self.smallest_frame(current, region);
        frame.delay = still.delay;
        frame.dispose = match vanishing {
            Some(_) => DisposalMethod::Background,
            None => DisposalMethod::Keep,
        };

        for index in region.indices(self.width) {
            self.indices[index] = if vanishing.is_some() {
                clear
            } else {
                current[index]
            };
        }
        frame
    }

    fn smallest_frame(&self, current: &[u8], region: Region) -> gif::Frame<'static> {
        let compress = |unchanged| self.compress(current, region, unchanged);
        let (mut smallest, (as_clear, as_runs)) = rayon::join(
            || compress(Unchanged::AsItself),
            || {
                rayon::join(
                    || compress(Unchanged::AsClear),
                    || compress(Unchanged::ToExtendTheRun),
                )
            },
        );

        for other in [as_clear, as_runs] {
            if other.buffer.len() < smallest.buffer.len() {
                smallest = other;
            }
        }
        smallest
    }

    fn compress(
        &self,
        current: &[u8],
        region: Region,
        unchanged: Unchanged,
    ) -> gif::Frame<'static> {
        let mut buffer = Vec::with_capacity(region.width * region.height);
        let mut last = self.clear;
        for index in region.indices(self.width) {
            let own = current[index];
            last = match unchanged {
                _ if own != self.indices[index] => own,
                Unchanged::AsItself => own,
                Unchanged::ToExtendTheRun if own == last => own,
                Unchanged::AsClear | Unchanged::ToExtendTheRun => self.clear,
            };
            buffer.push(last);
        }

        let mut frame = gif::Frame {
            transparent: Some(self.clear),
            left: region.x as u16,
            top: region.y as u16,
            width: region.width as u16,
            height: region.height as u16,
            buffer: buffer.into(),
            ..gif::Frame::default()
        };
        frame.make_lzw_pre_encoded();
        frame
    }
}
