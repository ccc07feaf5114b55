//! Fewer colours for an APNG or a lossless WebP, which is how those are made smaller.
//!
//! The colours are chosen from the frames, with their alpha. Rounding each channel alone would be
//! simpler, but tints a grey differently at each of its levels.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::clusters::{ColorCount, cluster_means};
use super::job::ExportJob;
use super::workers;
use crate::Frame;
use crate::base::error::Result;
use crate::paint::pixels;

/// How many frames the palette is made from.
const SAMPLED_FRAMES: usize = 24;

/// Straight RGBA.
pub type Pixel = [u8; 4];

const CLEAR: Pixel = [0; 4];

pub struct RgbaPalette {
    /// Premultiplied, since the colour of a faint pixel hardly matters. The first is clear.
    premultiplied: Vec<[u8; 4]>,
    /// The palette's entries with straight alpha.
    pub colors: Vec<Pixel>,
    indices: FxHashMap<Pixel, u8>,
}

impl RgbaPalette {
    /// `None` if the job is to have every colour.
    pub fn for_job(job: &ExportJob) -> Result<Option<Self>> {
        let Some(size) = job.options.colors else {
            return Ok(None);
        };

        let histogram = Mutex::new(FxHashMap::<[u8; 4], u64>::default());
        workers::convert_in_any_order(
            job.sources,
            &job.sequence.thinned(SAMPLED_FRAMES),
            count_colors,
            |_, own| {
                let mut histogram = histogram.lock().unwrap_or_else(PoisonError::into_inner);
                for (color, count) in own.iter() {
                    *histogram.entry(*color).or_default() += count;
                }
                (job.progress)(0)
            },
        )?;

        // Sorted, so that the palette does not depend on the order of a hash map.
        let histogram = histogram
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let mut counts: Vec<_> = histogram
            .into_iter()
            .map(|(color, count)| ColorCount { color, count })
            .collect();
        counts.sort_unstable();

        let mut premultiplied = vec![CLEAR];
        if !counts.is_empty() {
            premultiplied.extend(cluster_means(&mut counts, size.into()));
        }
        premultiplied.sort_unstable_by_key(|&[red, green, blue, alpha]| [alpha, green, red, blue]);

        let colors: Vec<Pixel> = premultiplied
            .iter()
            .copied()
            .map(pixels::straight)
            .collect();
        Ok(Some(Self {
            indices: colors.iter().copied().zip(0..=u8::MAX).collect(),
            premultiplied,
            colors,
        }))
    }

    /// A frame with straight alpha, and with each pixel changed to the nearest entry.
    pub fn quantize(&self, frame: &Frame) -> Vec<Pixel> {
        // Vector art has few colours, so nearly every run is spared a search.
        let mut known = FxHashMap::default();

        let mut quantized = Vec::with_capacity(frame.premultiplied().len() / 4);
        for run in runs(frame) {
            let nearest = *known.entry(run[0]).or_insert_with(|| self.nearest(run[0]));
            quantized.resize(quantized.len() + run.len(), nearest);
        }
        quantized
    }

    /// The place of each of some quantized pixels among the entries.
    pub fn indices(&self, quantized: &[Pixel]) -> Vec<u8> {
        let mut indices = Vec::with_capacity(quantized.len());
        for run in quantized.chunk_by(|a, b| a == b) {
            indices.resize(indices.len() + run.len(), self.indices[&run[0]]);
        }
        indices
    }

    fn nearest(&self, pixel: [u8; 4]) -> Pixel {
        let distance = |entry: &[u8; 4]| -> u32 {
            let channels = entry.iter().zip(pixel);
            channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };

        let entries = self.premultiplied.iter().zip(&self.colors);
        entries
            .min_by_key(|(entry, _)| distance(entry))
            .map_or(CLEAR, |(_, color)| *color)
    }
}

fn count_colors(frame: Frame) -> FxHashMap<[u8; 4], u64> {
    let mut counts = FxHashMap::default();
    for run in runs(&frame).filter(|run| run[0] != CLEAR) {
        *counts.entry(run[0]).or_default() += run.len() as u64;
    }
    counts
}

fn runs<'a>(frame: &Frame<'a>) -> impl Iterator<Item = &'a [[u8; 4]]> {
    frame.premultiplied().as_chunks().0.chunk_by(|a, b| a == b)
}
