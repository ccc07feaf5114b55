//! Chooses the moments at which to look at the scene.
//!
//! They are both sides of each key time, a grid of frames, and then whatever it takes for straight
//! lines to join them. That finds the jumps which no key time tells of, as when a face turns away.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Affine;

use super::figure::{COLOR_TOLERANCE, Figure, largest_shift, largest_stretch};
use super::series::{SamplePoint, distance_from_mix};
use crate::base::error::Result;
use crate::base::{limits, stack};
use crate::timing::{End, Time};

/// The rate of the grid, and so of what becomes pictures.
pub const FRAMES_PER_SECOND: f64 = 30.0;

/// How far to each side of a key time the scene is looked at. That is past any rounding of it.
const BESIDE_SECONDS: f64 = 2e-8;

/// Key times that are closer than this are one.
const SAME_KEY_SECONDS: f64 = 1e-6;

/// A change that takes no longer than this is a jump.
const INSTANT_SECONDS: f64 = 1e-4;

/// Where a gap is split. In the middle, a motion that is symmetrical would look straight.
const SPLIT: f64 = 0.47;

/// A short stretch between two key times is split this often at least, so that its easing shows.
const MIN_SPLITS: u32 = 2;

/// The figure at one time, and when it next changes.
#[derive(Clone)]
pub struct FigureAt {
    pub figure: Figure,
    pub next_change: End,
}

/// The time that is followed.
pub struct SampledSpan {
    pub range: Range<Time>,
    /// In any order.
    pub key_times: Vec<Time>,
    /// Where a loop starts.
    pub seam: Option<Time>,
    /// Whether what is shown once the range is over is wanted too.
    pub includes_end: bool,
}

/// Gives `visit` each figure in order, with the points so far, of which its own is the last. The
/// tolerance is in the coordinates that the figures are placed in.
pub fn sample(
    span: &SampledSpan,
    tolerance: f64,
    figure_at: &mut dyn FnMut(Time) -> Result<FigureAt>,
    visit: &mut dyn FnMut(&[SamplePoint], &Figure) -> Result<()>,
) -> Result<Vec<SamplePoint>> {
    let mut sampler = MomentChooser {
        start: span.range.start,
        tolerance,
        figure_at,
        visit,
        points: Vec::new(),
    };
    let beside = Time::from_secs(BESIDE_SECONDS);

    let keys = span.clusters();
    for (index, key) in keys.iter().enumerate() {
        let next = keys.get(index + 1);
        if next.is_none() && !span.includes_end && index > 0 {
            break;
        }

        let after = sampler.look(key.end + beside)?;
        let point = SamplePoint {
            is_key: true,
            follows_instant: true,
            is_seam: span.seam.is_some_and(|at| key.start <= at && at <= key.end),
            ..sampler.point(after.time, key.start)
        };
        sampler.emit(point, &after)?;

        if let Some(next) = next {
            let before = sampler.fill_between_keys(after, next.start - beside)?;
            let point = SamplePoint {
                is_key: true,
                ..sampler.point(before.time, next.start)
            };
            sampler.emit(point, &before)?;
        }
    }
    Ok(sampler.points)
}

impl SampledSpan {
    /// The first and the last of each group of key times that are as good as one.
    fn clusters(&self) -> Vec<Range<Time>> {
        let Range { start, end } = self.range;
        let mut times = self.key_times.clone();
        times.retain(|time| self.range.contains(time));
        times.extend([start, end].into_iter().chain(self.seam));
        times.sort_unstable();

        let same = Time::from_secs(SAME_KEY_SECONDS);
        let clusters = times.chunk_by(|a, b| *b - *a < same);
        clusters.map(|all| all[0]..all[all.len() - 1]).collect()
    }
}

#[derive(Clone)]
struct Look {
    time: Time,
    seen: FigureAt,
    /// Whether it turned out to be only an instant after the one before.
    follows_instant: bool,
}

struct MomentChooser<'a> {
    start: Time,
    tolerance: f64,
    figure_at: &'a mut dyn FnMut(Time) -> Result<FigureAt>,
    visit: &'a mut dyn FnMut(&[SamplePoint], &Figure) -> Result<()>,
    points: Vec<SamplePoint>,
}

impl MomentChooser<'_> {
    fn look(&mut self, time: Time) -> Result<Look> {
        Ok(Look {
            time,
            seen: (self.figure_at)(time)?,
            follows_instant: false,
        })
    }

    fn point(&self, asked: Time, stands_for: Time) -> SamplePoint {
        SamplePoint {
            asked,
            seconds: (stands_for - self.start).as_secs(),
            ..SamplePoint::default()
        }
    }

    fn emit(&mut self, mut point: SamplePoint, look: &Look) -> Result<()> {
        point.follows_instant |= look.follows_instant;
        self.points.push(point);
        limits::MOMENTS.check(self.points.len())?;
        (self.visit)(&self.points, &look.seen.figure)
    }

    /// Emits all that is strictly between a look and a time, and returns the look at that time.
    fn fill_between_keys(&mut self, mut last: Look, end: Time) -> Result<Look> {
        let frame = Time::from_secs(1.0 / FRAMES_PER_SECOND);
        let is_short = end - last.time < frame.times(3);
        let splits = if is_short { MIN_SPLITS } else { 0 };

        loop {
            let Some(change) = last.seen.next_change.time().filter(|time| *time <= end) else {
                return Ok(Look {
                    time: end,
                    follows_instant: false,
                    ..last
                });
            };

            let (frames_before, _) = (change - self.start).periods(frame);
            let next_frame = self.start + frame.times(frames_before + 1);
            let mut next = self.look(next_frame.min(end))?;
            self.refine(&last, &mut next, splits)?;
            if next.time == end {
                return Ok(next);
            }

            let point = SamplePoint {
                is_frame: true,
                ..self.point(next.time, next.time)
            };
            self.emit(point, &next)?;
            last = next;
        }
    }

    /// Emits what is needed strictly between two looks.
    fn refine(&mut self, from: &Look, to: &mut Look, splits: u32) -> Result<()> {
        let gap = to.time - from.time;
        if gap.as_secs() <= INSTANT_SECONDS {
            to.follows_instant = true;
            return Ok(());
        }

        let mut middle = self.look(from.time + gap.scaled(SPLIT))?;
        let figures = [from, &middle, to].map(|look| &look.seen.figure);
        let goes_on = splits > 0 || strays(figures, self.tolerance / 2.0);
        let splits = splits.saturating_sub(1);

        if goes_on {
            self.refine(from, &mut middle, splits)?;
        }
        self.emit(self.point(middle.time, middle.time), &middle)?;
        if goes_on {
            self.refine(&middle, to, splits)?;
        }
        Ok(())
    }
}

/// Whether the second figure is further than a tolerance from a mix of the other two.
fn strays([from, middle, to]: [&Figure; 3], tolerance: f64) -> bool {
    let is_alike = |other: &Figure| {
        other.is_like(middle.element, &middle.body.kind)
            && other.body.children.len() == middle.body.children.len()
    };
    if !is_alike(from) || !is_alike(to) {
        return true;
    }

    let [a, b] = [from, to].map(|figure| figure.transform.as_coeffs());
    let mixed = Affine::new(std::array::from_fn(|at| a[at] + (b[at] - a[at]) * SPLIT));
    let bounds = middle.body.bounds.unwrap_or_default();
    let opacities = [from, to].map(|figure| std::slice::from_ref(&figure.opacity));
    if largest_shift(mixed, middle.transform, bounds) > tolerance
        || distance_from_mix(&[middle.opacity], opacities, SPLIT) > COLOR_TOLERANCE
    {
        return true;
    }

    let [a, body, b] = [from, middle, to].map(|figure| &figure.body);
    if Arc::ptr_eq(a, body) && Arc::ptr_eq(body, b) {
        return false;
    }

    let tolerance = tolerance / largest_stretch(middle.transform);
    let value_strays = |at: usize| {
        let (quantity, numbers) = &body.values[at];
        let ends = [&a.values[at].1[..], &b.values[at].1[..]];
        distance_from_mix(numbers, ends, SPLIT) > quantity.tolerance(tolerance)
    };
    let child_strays =
        |at: usize| stack::descend(|| strays([a, body, b].map(|it| &it.children[at]), tolerance));

    (0..body.values.len()).any(value_strays) || (0..body.children.len()).any(child_strays)
}
