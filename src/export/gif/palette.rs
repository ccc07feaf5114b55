//! One palette for a whole GIF, so that no colour flickers.
//!
//! It minimizes squared error over a weighted histogram: the cluster with the most error is split
//! until there are enough, and k-means then refines them. Quantizers that bin colours first would
//! shift the flat fills that vector art is made of, and could not tell the steps of a gentle
//! gradient apart.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lzw::Substitutes;
use super::nearest::NearestColor;
use super::runs::ColorRuns;
use crate::export::clusters::{ColorCount, ColorMoments, cluster_means};
use crate::export::workers;

pub type Rgb = [u8; 3];

/// Beyond this many colours, a histogram drops the lowest bits of the rare ones.
const MAX_COLORS: usize = 60_000;
/// A colour is rare if it has less than this share of the pixels.
const RARE: u64 = 4096;
const K_MEANS_ROUNDS: usize = 8;

/// How many pixels have each colour. A colour is one word, which is quicker to hash than bytes.
#[derive(Default)]
pub struct Histogram(FxHashMap<u32, u64>);

impl Histogram {
    pub fn of(runs: &ColorRuns) -> Self {
        // Growing the table would cost as much as filling it does.
        let likely = runs.iter().size_hint().0 / 4;
        let mut counts = FxHashMap::with_capacity_and_hasher(likely.min(MAX_COLORS), FxBuildHasher);
        for (color, length) in runs.iter() {
            if color != [0; 4] {
                *counts.entry(u32::from_le_bytes(color)).or_default() += length as u64;
            }
        }
        Self(counts)
    }

    pub fn add(&mut self, other: &Self) {
        for (color, count) in &other.0 {
            *self.0.entry(*color).or_default() += count;
        }
    }

    /// Sorted, so that the palette does not depend on the order of a hash map.
    fn into_counts(self) -> Vec<ColorCount<3>> {
        let mut counts = self.0;
        let rare = counts.values().sum::<u64>() / RARE;

        for step in [2, 4, 8] {
            if counts.len() <= MAX_COLORS {
                break;
            }
            for (color, count) in std::mem::take(&mut counts) {
                let rounded = u32::from_le_bytes(
                    color
                        .to_le_bytes()
                        .map(|channel| channel / step * step + step / 2),
                );
                *counts
                    .entry(if count > rare { color } else { rounded })
                    .or_default() += count;
            }
        }

        let mut sorted = Vec::with_capacity(counts.len());
        for (color, count) in counts {
            let [red, green, blue, _] = color.to_le_bytes();
            sorted.push(ColorCount {
                color: [red, green, blue],
                count,
            });
        }
        sorted.sort_unstable();
        sorted
    }
}

pub struct Palette {
    colors: Vec<Rgb>,
    search: NearestColor,
}

impl Palette {
    pub fn new(histogram: Histogram, size: usize, threads: usize) -> Self {
        let mut counts = histogram.into_counts();
        if counts.is_empty() {
            return Self::sorted(vec![[0; 3]]);
        }

        let mut clustered = Self::sorted(cluster_means(&mut counts, size));
        for _ in 0..K_MEANS_ROUNDS {
            clustered = clustered.refined(&counts, threads);
        }

        // With only a few colours too many, leaving out the rarest can do better.
        counts.sort_by_key(|entry| std::cmp::Reverse(entry.count));
        let commonest = Self::sorted(counts.iter().take(size).map(|entry| entry.color).collect());
        std::cmp::min_by_key(clustered, commonest, |palette| {
            palette.squared_error(&counts, threads)
        })
    }

    pub fn colors(&self) -> &[Rgb] {
        &self.colors
    }

    /// As for gifsicle's `--lossy`, a unit of loss allows 10 of squared distance.
    pub fn substitutes(&self, loss: u8) -> Substitutes {
        const MAX_SUBSTITUTES: usize = 8;

        let of_index = |index: usize| {
            let Some(&color) = self.colors.get(index) else {
                return vec![index as u8];
            };
            let distance = |other: &u8| squared_distance(color, self.colors[usize::from(*other)]);

            let mut near: Vec<u8> = (0..self.clear_index()).collect();
            near.retain(|other| distance(other) <= 10 * u32::from(loss));
            near.sort_by_key(distance);
            near.truncate(1 + MAX_SUBSTITUTES);
            near
        };
        Substitutes(std::array::from_fn(of_index))
    }

    /// The index that stands for a clear pixel.
    pub fn clear_index(&self) -> u8 {
        self.colors.len() as u8
    }

    fn sorted(mut colors: Vec<Rgb>) -> Self {
        colors.sort_unstable_by_key(|&[red, green, blue]| [green, red, blue]);
        colors.dedup();
        Self {
            search: NearestColor::among(&colors),
            colors,
        }
    }

    /// One round of k-means: each entry moves to the mean of the colours that are nearest to it.
    fn refined(&self, counts: &[ColorCount<3>], threads: usize) -> Self {
        let nearest = workers::map(counts, threads, |entry| self.nearest(entry.color));

        let mut clusters = vec![ColorMoments::default(); self.colors.len()];
        for (entry, index) in counts.iter().zip(nearest) {
            clusters[usize::from(index)].add(entry);
        }

        clusters.retain(|cluster| cluster.weight > 0.0);
        Self::sorted(clusters.iter().map(ColorMoments::mean).collect())
    }

    fn squared_error(&self, counts: &[ColorCount<3>], threads: usize) -> u64 {
        let error = |entry: &ColorCount<3>| {
            let chosen = self.colors[usize::from(self.nearest(entry.color))];
            entry.count * u64::from(squared_distance(chosen, entry.color))
        };
        workers::map(counts, threads, error).into_iter().sum()
    }

    pub fn nearest(&self, color: Rgb) -> u8 {
        self.search.to(color)
    }
}

fn squared_distance(a: Rgb, b: Rgb) -> u32 {
    a.iter()
        .zip(b)
        .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
        .sum()
}
