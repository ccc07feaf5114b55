//! GIF.

mod change;
mod lzw;
mod mapper;
mod nearest;
mod palette;
mod runs;
mod screen;
mod survey;

use std::sync::{Arc, Mutex, PoisonError};

use gif::{Encoder, Repeat};

use super::job::{ExportJob, MatteUse, Written};
use super::sink::ByteSink;
use super::stills::{DelayUnits, Still, StillMerger};
use super::workers;
use crate::Frame;
use crate::base::error::{Error, Result};
use lzw::Substitutes;
use mapper::ColorMapper;
use palette::Palette;
use runs::ColorRuns;
use screen::{Screen, ScreenUpdate};
use survey::ColorSurvey;

const CENTISECONDS: DelayUnits = DelayUnits {
    per_second: 100.0,
    shortest: 2,
};

/// So many frames for each thread are gathered, so that every core has some to work on.
const FRAMES_PER_THREAD: usize = 4;

pub fn write(job: &ExportJob, output: &mut dyn ByteSink) -> Result<Written> {
    let matte_use = Mutex::new(MatteUse::Nothing);
    let to_runs = |frame: Frame| {
        let width = frame.size().0 as usize;
        let runs = ColorRuns::new(frame.premultiplied(), width, job.options.matte);

        let mut so_far = matte_use.lock().unwrap_or_else(PoisonError::into_inner);
        *so_far = runs.matte_use.max(*so_far);
        runs
    };
    let ColorSurvey { histogram, frames } = ColorSurvey::of(job, to_runs)?;
    let threads = job.sources.threads();
    let palette = Palette::new(histogram, palette_size(job.options.quality), threads);

    let mut writer = GifWriter::new(job, &palette, output)?;
    let width = writer.width;
    let mapper = ColorMapper::new(&palette, job.options.dither);
    let to_indices = |runs: &ColorRuns| mapper.indices(runs, width);

    let mut merger = StillMerger::new(job, CENTISECONDS, |still| writer.write(&still));
    match frames {
        Some(frames) => {
            let frames: Vec<_> = frames.into_values().collect();
            let mut numbers = job.sequence.numbers();
            for batch in frames.chunks(FRAMES_PER_THREAD * threads) {
                let pictures: Vec<Vec<u8>> = workers::map(batch, threads, |runs| to_indices(runs));
                for (indices, number) in pictures.into_iter().zip(&mut numbers) {
                    merger.add(number, Arc::new(indices))?;
                }
            }
        }
        None => workers::in_order(
            job.sources,
            job.sequence,
            |frame| to_indices(&to_runs(frame)),
            |number, indices| merger.add(number, indices),
        )?,
    }
    let written = merger.finish()?;

    writer.finish()?;
    Ok(Written {
        matte_use: matte_use
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner),
        ..written
    })
}

/// The quality sets the number of bits in an index, up to 8. One index is kept for clear pixels.
pub fn palette_size(quality: Option<u8>) -> usize {
    let bits = 1.6 + 6.4 * f64::from(quality.unwrap_or(100)) / 100.0;
    bits.exp2().round() as usize - 1
}

struct GifWriter<'a> {
    output: &'a mut dyn ByteSink,
    encoder: Encoder<Vec<u8>>,
    width: usize,
    screen: Screen,
    /// `None` without loss.
    substitutes: Option<Substitutes>,
    /// The updates that are not yet compressed.
    updates: Vec<ScreenUpdate>,
    threads: usize,
}

impl<'a> GifWriter<'a> {
    fn new(job: &ExportJob, palette: &Palette, output: &'a mut dyn ByteSink) -> Result<Self> {
        let (width, height) = job.sources.source()?.size();

        let mut table = palette.colors().as_flattened().to_vec();
        table.extend([0; 3]);
        let mut encoder = Encoder::new(Vec::new(), width as u16, height as u16, &table)
            .map_err(encoder_failed)?;

        // The file counts the plays after the first, and says nothing if there are none.
        match job.options.loops {
            0 => encoder.set_repeat(Repeat::Infinite),
            1 => Ok(()),
            loops => encoder.set_repeat(Repeat::Finite(loops - 1)),
        }
        .map_err(encoder_failed)?;

        Ok(Self {
            output,
            encoder,
            width: width as usize,
            screen: Screen::new(width as usize, height as usize, palette.clear_index()),
            substitutes: (job.options.loss > 0).then(|| palette.substitutes(job.options.loss)),
            updates: Vec::new(),
            threads: job.sources.threads(),
        })
    }

    fn write(&mut self, still: &Still<u8>) -> Result<()> {
        self.updates.push(self.screen.show(still));
        if self.updates.len() < FRAMES_PER_THREAD * self.threads {
            return Ok(());
        }
        self.write_updates()
    }

    fn write_updates(&mut self) -> Result<()> {
        let substitutes = self.substitutes.as_ref();
        let frames = workers::map(std::mem::take(&mut self.updates), self.threads, |update| {
            update.compress(substitutes)
        });
        for frame in &frames {
            self.encoder
                .write_lzw_pre_encoded_frame(frame)
                .map_err(encoder_failed)?;
        }
        self.output.write(&std::mem::take(self.encoder.get_mut()))
    }

    fn finish(mut self) -> Result<()> {
        self.write_updates()?;
        self.output
            .write(&self.encoder.into_inner().map_err(encoder_failed)?)
    }
}

fn encoder_failed(cause: impl std::fmt::Display) -> Error {
    Error::argument(format!("the GIF encoder failed: {cause}"))
}

/// Reduces opaque RGBA pixels to at most so many colours, as a GIF's are, so that flat fills stay
/// exact. It returns those colours, and the place among them of each pixel.
///
/// # Panics
///
/// If the pixels are not whole rows of that width.
pub fn quantize(pixels: &[u8], width: usize, most: usize) -> (Vec<[u8; 3]>, Vec<u8>) {
    let runs = ColorRuns::new(pixels, width, crate::Color::default());
    let palette = Palette::new(
        palette::Histogram::of(&runs),
        most.clamp(1, u8::MAX.into()),
        1,
    );
    let indices = ColorMapper::new(&palette, false).indices(&runs, width);
    (palette.colors().to_vec(), indices)
}
