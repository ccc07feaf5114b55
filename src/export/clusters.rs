//! Sorts colours of three or four channels into clusters, for a palette. The cluster with the most
//! squared error is split until there are enough.

use glam::DVec4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColorCount<const N: usize> {
    pub color: [u8; N],
    pub count: u64,
}

/// The sums from which the mean and the error of some colours follow.
#[derive(Clone, Copy, Default)]
pub struct ColorMoments<const N: usize> {
    pub weight: f64,
    sum: DVec4,
    sum_of_squares: DVec4,
}

impl<const N: usize> ColorMoments<N> {
    fn of(counts: &[ColorCount<N>]) -> Self {
        let mut moments = Self::default();
        for entry in counts {
            moments.add(entry);
        }
        moments
    }

    pub fn add(&mut self, entry: &ColorCount<N>) {
        let color = DVec4::from_array(std::array::from_fn(|channel| {
            entry
                .color
                .get(channel)
                .map_or(0.0, |level| f64::from(*level))
        }));
        let count = entry.count as f64;
        self.weight += count;
        self.sum += color * count;
        self.sum_of_squares += color * color * count;
    }

    pub fn mean(&self) -> [u8; N] {
        let mean = (self.sum / self.weight).round();
        std::array::from_fn(|channel| mean[channel] as u8)
    }

    /// The squared error of each channel, if every colour became the mean.
    fn errors(&self) -> DVec4 {
        self.sum_of_squares - self.sum * self.sum / self.weight
    }
}

struct ColorCluster<'a, const N: usize> {
    counts: &'a mut [ColorCount<N>],
    /// Zero only if it cannot be split.
    error: f64,
}

impl<'a, const N: usize> ColorCluster<'a, N> {
    fn new(counts: &'a mut [ColorCount<N>]) -> Self {
        let error = match counts.len() {
            0 | 1 => 0.0,
            _ => ColorMoments::of(counts).errors().element_sum().max(0.5),
        };
        Self { counts, error }
    }

    /// Splits it across its widest channel, where that leaves the least error.
    fn split(self) -> [Self; 2] {
        let whole = ColorMoments::of(self.counts);
        let channel = whole.errors().max_position().min(N - 1);
        self.counts.sort_by_key(|entry| entry.color[channel]);

        // The sum of squares is the same for any cut, so the error is least where this is greatest.
        let mut best_score = f64::NEG_INFINITY;
        let mut best_cut = 1;
        let mut low = ColorMoments::default();
        for cut in 1..self.counts.len() {
            low.add(&self.counts[cut - 1]);
            let score = low.sum.length_squared() / low.weight
                + (whole.sum - low.sum).length_squared() / (whole.weight - low.weight);
            if score >= best_score {
                best_score = score;
                best_cut = cut;
            }
        }

        let (low, high) = self.counts.split_at_mut(best_cut);
        [Self::new(low), Self::new(high)]
    }
}

/// At most so many colours that stand for some others, of which there is at least one.
pub fn cluster_means<const N: usize>(counts: &mut [ColorCount<N>], size: usize) -> Vec<[u8; N]> {
    let mut clusters = vec![ColorCluster::new(counts)];
    while clusters.len() < size {
        let worst = (0..clusters.len())
            .max_by(|&a, &b| clusters[a].error.total_cmp(&clusters[b].error))
            .filter(|&worst| clusters[worst].error > 0.0);
        let Some(worst) = worst else {
            break;
        };

        let halves = clusters.swap_remove(worst).split();
        clusters.extend(halves);
    }
    clusters
        .iter()
        .map(|cluster| ColorMoments::of(cluster.counts).mean())
        .collect()
}
