//! From a series of values to few keyframes.
//!
//! Jumps and rests cut a series into runs. From the start of a run, the author's own keyframe is
//! looked for first: a key time up to which one of the author's easings explains every value. Failing
//! that, the next keyframe is as far on as an easing can be fitted within the tolerance.

use std::ops::Range;

use super::series::{SamplePoint, Series, distance_from_mix, furthest_apart};
use super::track::{KeyTrack, Pace, TrackKey};
use crate::timing::Easing;

/// The rest of a tolerance is for rounding, and for what happens between two samples.
const FITTING_SHARE: f64 = 0.8;

/// An easing explains a change if it is within this share of it, besides the rounding of 32 bits.
const EXACTNESS: f64 = 2e-4;
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// An author's keyframe is looked for among so many key times.
const MAX_KEYS_AHEAD: usize = 512;

/// With fewer values than this between two keyframes, an easing could pass them all and still be wrong.
const MIN_VALUES_TO_EASE: usize = 3;

/// With these for x1 and x2, a value is very nearly a cubic in time.
const THIRDS: [f64; 2] = [0.333, 0.667];
const MAX_OVERSHOOT: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    pub points: &'a [SamplePoint],
    pub easings: &'a [[f64; 4]],
    /// Whether an easing may leave the range from 0 to 1, as those of SMIL may not.
    pub allows_overshoot: bool,
}

impl Fitter<'_> {
    /// The track is nowhere further from the series than the tolerance, in any of its numbers.
    pub fn fit(self, series: &Series, tolerance: f64) -> KeyTrack {
        let curve = SampledCurve::new(self, series, FITTING_SHARE * tolerance);
        let count = series.entries.len();

        let mut keys = Vec::new();
        let mut start = 0;
        while start < count {
            let last = (start..count - 1).find(|&index| curve.breaks_after(index));
            let last = last.unwrap_or(count - 1);

            while start < last {
                let (end, pace) = curve.next_keyframe(start..last);
                keys.push(curve.key(start, pace));
                start = end;
            }
            keys.push(curve.key(last, Pace::Hold));
            start = last + 1;
        }
        KeyTrack::new(keys, tolerance)
    }
}

/// A series that is being fitted. A range here is from one entry to another, and has both.
struct SampledCurve<'a> {
    fitter: Fitter<'a>,
    series: &'a Series,
    tolerance: f64,
    /// A weighted mean of each entry's numbers. Where they move along a line, so does it, and so it
    /// rules out most easings at once, however many numbers a path has.
    digests: Vec<f64>,
    /// The entries at key times.
    keys: Vec<usize>,
}

impl<'a> SampledCurve<'a> {
    fn new(fitter: Fitter<'a>, series: &'a Series, tolerance: f64) -> Self {
        let digest = |value: &[f64]| {
            let weights = (1..).map(|place| f64::from(place).sin());
            let sum: f64 = value.iter().zip(weights).map(|(a, b)| a * b).sum();
            sum / value.len() as f64
        };
        let entries = &series.entries;
        let is_key = |index: &usize| fitter.points[entries[*index].0].is_key;

        Self {
            fitter,
            series,
            tolerance,
            digests: entries.iter().map(|(_, value)| digest(value)).collect(),
            keys: (0..entries.len()).filter(is_key).collect(),
        }
    }

    fn point(&self, index: usize) -> &SamplePoint {
        &self.fitter.points[self.series.entries[index].0]
    }

    fn value(&self, index: usize) -> &[f64] {
        &self.series.entries[index].1
    }

    fn key(&self, index: usize, pace: Pace) -> TrackKey {
        TrackKey {
            seconds: self.point(index).seconds,
            value: self.series.entries[index].1.clone(),
            pace,
        }
    }

    /// Whether a jump, a rest or a seam comes between an entry and the next.
    fn breaks_after(&self, index: usize) -> bool {
        let (point, next) = (self.point(index), self.point(index + 1));
        let change = furthest_apart(self.value(index), self.value(index + 1));

        if next.seconds == point.seconds {
            next.is_seam || change > self.tolerance / 100.0
        } else {
            change == 0.0 || next.follows_instant && change > self.tolerance / 2.0
        }
    }

    fn next_keyframe(&self, run: Range<usize>) -> (usize, Pace) {
        if let Some(own) = self.authors_keyframe(run.clone()) {
            return own;
        }

        // A fit runs on a little past a corner, and the author's next keyframe starts at that.
        let (end, pace) = self.longest_fit(run.clone());
        let last_key = self.keys_in(run.start..end).last().copied();
        if let Some(key) = last_key
            && self.authors_keyframe(key..run.end).is_some()
            && let Some(pace) = self.fitted_pace(run.start..key)
        {
            return (key, pace);
        }
        (end, pace)
    }

    /// Those after its start.
    fn keys_in(&self, range: Range<usize>) -> &[usize] {
        let place = |index| self.keys.partition_point(|key| *key <= index);
        &self.keys[place(range.start)..place(range.end)]
    }

    fn authors_keyframe(&self, run: Range<usize>) -> Option<(usize, Pace)> {
        let keys = self.keys_in(run.clone());
        let ends = keys[..keys.len().min(MAX_KEYS_AHEAD)].iter().copied();

        let mut furthest_first = ends.chain([run.end]).rev();
        furthest_first.find_map(|end| Some((end, self.exact_pace(run.start..end)?)))
    }

    fn exact_pace(&self, range: Range<usize>) -> Option<Pace> {
        if !self.can_ease(&range) {
            return None;
        }

        // Easings agree in the middle more often than anywhere else.
        let probe = range.start + range.len() / 3 + 1;
        let [from, at_probe, to] = [range.start, probe, range.end].map(|index| self.digests[index]);
        let share = self.share_of_time(&range, probe);
        let passes_probe = |pace: &Pace| {
            let expected = from + (to - from) * progress(*pace, share);
            (expected - at_probe).abs() <= self.tolerance / 4.0
        };

        let is_exact = |pace: &Pace| {
            let change = furthest_apart(self.value(range.start), self.value(range.end));
            let size = self
                .value(range.end)
                .iter()
                .fold(0.0, |a, b| b.abs().max(a));
            let slack = (EXACTNESS * change + ROUNDING * size).min(self.tolerance / 4.0);
            self.is_within(&range, *pace, slack)
        };

        let easings = self.fitter.easings.iter().filter(|[_, y1, _, y2]| {
            self.fitter.allows_overshoot || (0.0..=1.0).contains(y1) && (0.0..=1.0).contains(y2)
        });
        let paces = [Pace::Linear].into_iter();
        let paces = paces.chain(easings.copied().map(Pace::Eased));
        paces.filter(passes_probe).find(is_exact)
    }

    /// Doubles the reach until no easing fits, and then halves what is in doubt.
    fn longest_fit(&self, run: Range<usize>) -> (usize, Pace) {
        let mut best = (run.start + 1, Pace::Linear);
        let mut too_far = None;

        while best.0 + 1 < too_far.unwrap_or(run.end + 1) {
            let end = match too_far {
                Some(too_far) => usize::midpoint(best.0, too_far),
                None => (2 * best.0 - run.start + MIN_VALUES_TO_EASE).min(run.end),
            };
            match self.fitted_pace(run.start..end) {
                Some(pace) => best = (end, pace),
                None => too_far = Some(end),
            }
        }
        best
    }

    fn fitted_pace(&self, range: Range<usize>) -> Option<Pace> {
        let fits = |pace: &Pace| self.is_within(&range, *pace, self.tolerance);
        Some(Pace::Linear)
            .filter(fits)
            .or_else(|| self.least_squares(&range).filter(fits))
    }

    /// The y1 and y2 that best give the progress along the line between the two ends.
    fn least_squares(&self, range: &Range<usize>) -> Option<Pace> {
        let (from, to) = (self.value(range.start), self.value(range.end));
        let along = |value: &[f64]| -> f64 {
            let numbers = value.iter().zip(from).zip(to);
            numbers.map(|((at, a), b)| (at - a) * (b - a)).sum()
        };
        let length = along(to);
        if !self.can_ease(range) || !length.is_normal() {
            return None;
        }

        // This curve's y is its parameter.
        let [x1, x2] = THIRDS;
        let parameter = Easing::Bezier([x1, 1.0 / 3.0, x2, 2.0 / 3.0]);

        let [mut aa, mut ab, mut bb, mut ar, mut br] = [0.0; 5];
        for index in range.clone().skip(1) {
            let t = parameter.apply(self.share_of_time(range, index), false);
            let (a, b) = (3.0 * (1.0 - t).powi(2) * t, 3.0 * (1.0 - t) * t * t);
            let rest = along(self.value(index)) / length - t.powi(3);

            aa += a * a;
            ab += a * b;
            bb += b * b;
            ar += a * rest;
            br += b * rest;
        }

        let overshoot = f64::from(self.fitter.allows_overshoot) * MAX_OVERSHOOT;
        let determinant = aa * bb - ab * ab;
        let [y1, y2] = [ar * bb - br * ab, br * aa - ar * ab].map(|numerator| {
            let y = (numerator / determinant).clamp(-overshoot, 1.0 + overshoot);
            (y * 1e4).round() / 1e4
        });
        determinant
            .is_normal()
            .then_some(Pace::Eased([x1, y1, x2, y2]))
    }

    fn can_ease(&self, range: &Range<usize>) -> bool {
        range.len() > MIN_VALUES_TO_EASE
            && self.point(range.end).seconds > self.point(range.start).seconds
    }

    fn is_within(&self, range: &Range<usize>, pace: Pace, slack: f64) -> bool {
        let ends = [self.value(range.start), self.value(range.end)];
        range.clone().skip(1).all(|index| {
            let share = progress(pace, self.share_of_time(range, index));
            distance_from_mix(self.value(index), ends, share) <= slack
        })
    }

    fn share_of_time(&self, range: &Range<usize>, index: usize) -> f64 {
        let [start, now, end] = [range.start, index, range.end].map(|at| self.point(at).seconds);
        (now - start) / (end - start).max(f64::MIN_POSITIVE)
    }
}

fn progress(pace: Pace, share_of_time: f64) -> f64 {
    match pace {
        Pace::Hold => 0.0,
        Pace::Linear => share_of_time,
        Pace::Eased(points) => Easing::Bezier(points).apply(share_of_time, false),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fits a function of two seconds, which is sampled 100 times in each and on both sides of 1 s.
    fn fitted(function: impl Fn(f64) -> f64, tolerance: f64) -> KeyTrack {
        let mut points = Vec::new();
        let mut series = Series::default();
        for second in [0.0, 1.0] {
            for step in 0..=100 {
                let share = f64::from(step) / 100.0;
                series.record(points.len(), &[function(second + share.min(1.0 - 1e-9))]);
                points.push(SamplePoint {
                    seconds: second + share,
                    is_key: step % 100 == 0,
                    follows_instant: step == 0,
                    ..SamplePoint::default()
                });
            }
        }

        let fitter = Fitter {
            points: &points,
            easings: &[[0.25, 0.1, 0.25, 1.0]],
            allows_overshoot: false,
        };
        fitter.fit(&series, tolerance)
    }

    fn summary(track: &KeyTrack) -> Vec<(f64, f64, Pace)> {
        let keys = track.keys.iter();
        keys.map(|key| (key.seconds, key.value[0], key.pace))
            .collect()
    }

    #[test]
    fn an_authors_easing_is_kept_across_the_key_times_of_others() {
        let track = fitted(|time| 80.0 * Easing::EASE.apply(time / 2.0, false), 0.25);
        let eased = Pace::Eased([0.25, 0.1, 0.25, 1.0]);
        assert_eq!(
            summary(&track),
            [(0.0, 0.0, eased), (2.0, 80.0, Pace::Hold)]
        );
    }

    #[test]
    fn a_jump_is_two_keys_at_one_time() {
        let expected = [
            (0.0, 0.0, Pace::Linear),
            (1.0, 10.0, Pace::Hold),
            (1.0, 0.0, Pace::Linear),
            (2.0, 10.0, Pace::Hold),
        ];
        assert_eq!(summary(&fitted(|time| 10.0 * time.fract(), 0.25)), expected);
    }

    #[test]
    fn a_fitted_curve_is_within_the_tolerance_everywhere() {
        let wave = |time: f64| 100.0 * (5.0 * time).sin();

        for (tolerance, most_keys) in [(1.0, 10), (0.05, 20)] {
            let track = fitted(wave, tolerance);
            assert!(track.keys.len() <= most_keys, "{}", track.keys.len());

            for [from, to] in track.keys.array_windows() {
                for share in (0..=20).map(|step| f64::from(step) / 20.0) {
                    let truth = wave(from.seconds + (to.seconds - from.seconds) * share);
                    let share = progress(from.pace, share);
                    assert!(
                        distance_from_mix(&[truth], [&from.value, &to.value], share) <= tolerance
                    );
                }
            }
        }
    }
}
