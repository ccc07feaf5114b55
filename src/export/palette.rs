//! One palette for a whole GIF, so that no colour flickers.
//!
//! It minimizes squared error over a weighted histogram: the cluster with the most error is split until there are
//! enough, and k-means then refines them. Quantizers that bin colours first would shift the flat fills that vector
//! art is made of, and could not tell the steps of a gentle gradient apart.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Beyond this many colours, a histogram drops the lowest bit of the rare ones.
const MOST_COLOURS: usize = 60_000;
const REFINEMENTS: usize = 8;

#[derive(Default)]
pub struct Histogram(FxHashMap<[u8; 3], u64>);

pub struct Palette {
    /// Sorted by green, which [`Self::nearest`] searches outwards along.
    pub colors: Vec<[u8; 3]>,
}

/// GIF has no partial transparency.
pub fn is_clear(pixel: &[u8; 4]) -> bool {
    pixel[3] < 128
}

impl Histogram {
    /// Of straight RGBA.
    pub fn of(pixels: &[u8]) -> Self {
        let mut histogram = Self::default();
        for run in pixels.as_chunks::<4>().0.chunk_by(|a, b| a == b).filter(|run| !is_clear(&run[0])) {
            *histogram.0.entry([run[0][0], run[0][1], run[0][2]]).or_default() += run.len() as u64;
        }
        histogram
    }

    pub fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|(color, count)| *self.0.entry(*color).or_default() += count);
    }

    fn samples(self) -> Vec<Sample> {
        let mut counts = self.0;
        let common = counts.values().sum::<u64>() / 4096;
        for step in [2, 4, 8] {
            if counts.len() > MOST_COLOURS {
                for (color, count) in std::mem::take(&mut counts) {
                    let rounded = color.map(|channel| channel / step * step + step / 2);
                    *counts.entry(if count > common { color } else { rounded }).or_default() += count;
                }
            }
        }
        let mut samples: Vec<_> = counts.into_iter().collect();
        samples.sort_unstable();
        samples
    }
}

type Sample = ([u8; 3], u64);

/// The weight of some samples, and the sums of their colours and of their squares.
#[derive(Clone, Copy, Default)]
struct Moments(f64, DVec3, DVec3);

impl Moments {
    fn with(self, (color, count): &Sample) -> Self {
        let (color, count) = (DVec3::from(color.map(f64::from)), *count as f64);
        Self(self.0 + count, self.1 + color * count, self.2 + color * color * count)
    }

    fn of(samples: &[Sample]) -> Self {
        samples.iter().fold(Self::default(), Self::with)
    }

    fn mean(self) -> [u8; 3] {
        (self.1 / self.0).round().to_array().map(|channel| channel as u8)
    }

    fn errors(self) -> DVec3 {
        self.2 - self.1 * self.1 / self.0
    }
}

/// Splits samples across their widest channel, where that leaves the least error.
fn split(samples: &mut [Sample]) -> (&mut [Sample], &mut [Sample]) {
    let whole = Moments::of(samples);
    let channel = whole.errors().max_position();
    samples.sort_by_key(|(color, _)| color[channel]);
    let gains = samples[..samples.len() - 1].iter().scan(Moments::default(), |low, sample| {
        *low = low.with(sample);
        Some(low.1.length_squared() / low.0 + (whole.1 - low.1).length_squared() / (whole.0 - low.0))
    });
    let best = gains.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
    samples.split_at_mut(best + 1)
}

impl Palette {
    pub fn new(histogram: Histogram, size: usize) -> Self {
        let mut samples = histogram.samples();
        if samples.is_empty() {
            return Self { colors: vec![[0; 3]] };
        }
        let error = |cluster: &[Sample]| {
            if cluster.len() > 1 { Moments::of(cluster).errors().element_sum().max(0.5) } else { 0.0 }
        };
        let mut clusters = vec![(error(&samples), &mut samples[..])];
        while clusters.len() < size {
            let worst = (0..clusters.len()).max_by(|&a, &b| clusters[a].0.total_cmp(&clusters[b].0));
            let Some(worst) = worst.filter(|&worst| clusters[worst].0 > 0.0) else { break };
            let (low, high) = split(clusters.swap_remove(worst).1);
            clusters.extend([(error(low), low), (error(high), high)]);
        }
        let mut palette = Self::sorted(clusters.iter().map(|(_, cluster)| Moments::of(cluster).mean()));
        for _ in 0..REFINEMENTS {
            let nearest: Vec<u8> = samples.par_iter().map(|(color, _)| palette.nearest(*color)).collect();
            let mut sums = vec![Moments::default(); palette.colors.len()];
            samples
                .iter()
                .zip(nearest)
                .for_each(|(sample, index)| sums[usize::from(index)] = sums[usize::from(index)].with(sample));
            palette = Self::sorted(sums.into_iter().filter(|sum| sum.0 > 0.0).map(Moments::mean));
        }
        // With only a few colours too many, leaving out the rarest can do better.
        samples.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let commonest = Self::sorted(samples.iter().take(size).map(|(color, _)| *color));
        std::cmp::min_by_key(palette, commonest, |palette| palette.error(&samples))
    }

    fn error(&self, samples: &[Sample]) -> u64 {
        let error = |(color, count): &Sample| {
            let entry = self.colors[usize::from(self.nearest(*color))];
            count * (0..3).map(|i| u64::from(entry[i].abs_diff(color[i])).pow(2)).sum::<u64>()
        };
        samples.par_iter().map(error).sum()
    }

    fn sorted(colors: impl Iterator<Item = [u8; 3]>) -> Self {
        let mut colors: Vec<_> = colors.collect();
        colors.sort_unstable_by_key(|&[r, g, b]| [g, r, b]);
        colors.dedup();
        Self { colors }
    }

    pub fn nearest(&self, color: [u8; 3]) -> u8 {
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        let middle = self.colors.partition_point(|entry| entry[1] < color[1]);
        let mut best = (u32::MAX, 0);
        let mut search = |indices: &mut dyn Iterator<Item = usize>| {
            for (index, [r, g, b]) in indices.map(|index| (index, self.colors[index])) {
                if square(g, color[1]) > best.0 {
                    break;
                }
                best = best.min((square(r, color[0]) + square(g, color[1]) + square(b, color[2]), index));
            }
        };
        search(&mut (middle..self.colors.len()));
        search(&mut (0..middle).rev());
        best.1 as u8
    }
}
