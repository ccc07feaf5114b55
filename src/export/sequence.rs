//! Which moments are rendered, and when each is shown.

use std::ops::Range;

use super::jumps::Jumps;
use super::route::Route;
use crate::Time;
use crate::base::error::{Error, Result};
use crate::base::limits;

/// The frames that an export is to have.
#[derive(Clone, Debug)]
pub struct FrameRequest {
    /// Exactly these moments, if there are any.
    pub times: Vec<Time>,
    pub route: Route,
    pub fps: f64,
    /// How long the picture at the end of the route is shown, if it has a frame of its own.
    pub hold: Option<Time>,
    /// The jumps of the document. With none, each frame is exactly where the rate puts it.
    pub jumps: Jumps,
    /// If set, the frames are the document's own steps, and none is shorter than this.
    pub shortest_step: Option<Time>,
    /// If set, the frames are turned so as to start on the one that is nearest to this moment.
    pub poster: Option<Time>,
    /// Whether a held picture that has been turned to the start is shown at the end too.
    pub ends_on_held: bool,
    /// How many times the frames follow one another.
    pub plays: u16,
    pub numbers: Option<Range<u64>>,
}

/// Numbered frames. At an even rate, frame *n* comes on at *n* / fps in the export.
#[derive(Clone, Debug)]
pub struct Sequence {
    first_number: u64,
    /// Never empty.
    frames: Vec<PlannedFrame>,
    /// When each frame comes on, and then when the last goes off.
    edges: Vec<Time>,
    fps: f64,
}

#[derive(Clone, Copy, Debug)]
struct PlannedFrame {
    /// The moment of the document.
    time: Time,
    /// How long it is shown.
    length: Time,
    is_held: bool,
}

impl FrameRequest {
    /// Evenly spaced frames along a route, and nothing more.
    pub fn new(route: Route, fps: f64) -> Self {
        Self {
            times: Vec::new(),
            route,
            fps,
            hold: None,
            jumps: Jumps::default(),
            shortest_step: None,
            poster: None,
            ends_on_held: false,
            plays: 1,
            numbers: None,
        }
    }

    pub fn of_times(times: Vec<Time>, fps: f64) -> Self {
        Self {
            times,
            ..Self::new(Route::plain(Time::ZERO, Time::ZERO, false), fps)
        }
    }

    /// How many frames the rate gives before the held one. Even no time at all has one frame.
    fn even_count(&self) -> u64 {
        match self.times.len() {
            0 => frames_before(self.route.duration(), self.fps).max(u64::from(self.hold.is_none())),
            count => count as u64,
        }
    }

    /// The frame after the last evenly spaced one is the held one.
    fn even_frame(&self, number: u64, count: u64) -> PlannedFrame {
        if number == count
            && let Some(held) = self.held_frame()
        {
            return held;
        }

        let [start, mut end] = [number, number + 1].map(|number| offset(number, self.fps));
        let duration = self.route.duration();
        if duration > Time::ZERO {
            end = end.min(duration);
        }

        let listed = self.times.get(number as usize).copied();
        PlannedFrame {
            time: listed.unwrap_or_else(|| self.jumps.lasting_time(self.route.time(start))),
            length: end - start,
            is_held: false,
        }
    }

    fn held_frame(&self) -> Option<PlannedFrame> {
        Some(PlannedFrame {
            time: self.jumps.lasting_time(self.route.destination()),
            length: self.hold?.max(offset(1, self.fps)),
            is_held: true,
        })
    }

    /// The evenly spaced frames with some numbers, without making the others, of which there may be
    /// too many.
    fn even_frames(&self, numbers: Option<&Range<u64>>) -> Result<Vec<PlannedFrame>> {
        let count = self.even_count();
        let numbers = chosen_numbers(numbers, count + u64::from(self.hold.is_some()))?;
        Ok(numbers
            .map(|number| self.even_frame(number, count))
            .collect())
    }

    fn all_frames(&self) -> Result<Vec<PlannedFrame>> {
        let mut frames = match self.shortest_step {
            Some(shortest) if self.route.span > Time::ZERO => {
                let steps = self.jumps.steps(&self.route, shortest).into_iter();
                let frames = steps.map(|(time, length)| PlannedFrame {
                    time,
                    length,
                    is_held: false,
                });
                frames.chain(self.held_frame()).collect()
            }
            _ => self.even_frames(None)?,
        };

        if let Some(poster) = self.poster {
            let distance = |&index: &usize| (frames[index].time - poster).ticks().abs();
            let first = (0..frames.len()).min_by_key(distance).unwrap_or(0);
            frames.rotate_left(first);

            let held = frames.iter().find(|frame| frame.is_held).copied();
            if let Some(held) = held.filter(|_| self.ends_on_held && first > 0) {
                frames.push(PlannedFrame {
                    length: offset(1, self.fps),
                    ..held
                });
            }
        }

        limits::FRAMES.check(frames.len().saturating_mul(self.plays.into()))?;
        Ok(frames.repeat(self.plays.into()))
    }
}

impl Sequence {
    pub fn new(request: &FrameRequest) -> Result<Self> {
        let numbers = request.numbers.as_ref();
        let is_even =
            request.shortest_step.is_none() && request.poster.is_none() && request.plays == 1;

        let frames = if is_even {
            request.even_frames(numbers)?
        } else {
            let all = request.all_frames()?;
            let chosen = chosen_numbers(numbers, all.len() as u64)?;
            all[chosen.start as usize..chosen.end as usize].to_vec()
        };
        Ok(Self::of_frames(
            numbers.map_or(0, |numbers| numbers.start),
            frames,
            request.fps,
        ))
    }

    fn of_frames(first_number: u64, frames: Vec<PlannedFrame>, fps: f64) -> Self {
        let mut edges = vec![Time::ZERO];
        for frame in &frames {
            edges.push(edges[edges.len() - 1] + frame.length);
        }
        Self {
            first_number,
            frames,
            edges,
            fps,
        }
    }

    /// At most `count` of its frames, evenly spread. A held frame at the end is always one of them.
    pub fn thinned(&self, count: usize) -> Self {
        let total = self.len();
        let count = total.min(count);
        let ends_held = self.frames[total - 1].is_held;

        let mut frames = Vec::new();
        for index in 0..count {
            let position = match count - 1 {
                gaps @ 1.. if ends_held => index * (total - 1) / gaps,
                _ => index * total / count,
            };
            frames.push(PlannedFrame {
                time: self.frames[position].time,
                length: offset(1, self.fps),
                is_held: false,
            });
        }
        Self::of_frames(0, frames, self.fps)
    }

    #[cfg(feature = "export")]
    pub fn fps(&self) -> f64 {
        self.fps
    }

    pub fn numbers(&self) -> Range<u64> {
        self.first_number..self.first_number + self.len() as u64
    }

    pub fn len(&self) -> usize {
        self.frames.len()
    }

    /// How long the export is.
    pub fn duration(&self) -> Time {
        self.edges[self.len()]
    }

    pub fn is_held(&self, number: u64) -> bool {
        self.frames[self.index(number)].is_held
    }

    /// How many times a format with a fixed rate repeats a frame.
    #[cfg(feature = "export")]
    pub fn repeats(&self, number: u64) -> usize {
        let frame = self.frames[self.index(number)];
        if frame.is_held {
            (frame.length.as_secs() * self.fps).round() as usize
        } else {
            1
        }
    }

    /// The moment of the document that a frame shows.
    pub fn time(&self, number: u64) -> Time {
        self.frames[self.index(number)].time
    }

    /// The time of each frame, in order.
    pub fn times(&self) -> Vec<Time> {
        self.frames.iter().map(|frame| frame.time).collect()
    }

    /// The number of the frame that is on so long into the export.
    pub fn number_at(&self, elapsed: Time) -> u64 {
        let next = self.edges[1..self.len()].partition_point(|edge| *edge <= elapsed);
        self.first_number + next as u64
    }

    /// When a frame comes on in the export, in whole units of a second. Rounding each such moment,
    /// rather than each delay, keeps the delays from drifting. The number after the last is the end.
    pub fn shown_at(&self, number: u64, units_per_second: f64) -> u64 {
        let unit = Time::from_secs(units_per_second.recip());
        (self.edges[self.index(number)] + unit.scaled(0.5))
            .periods(unit)
            .0
    }

    fn index(&self, number: u64) -> usize {
        (number - self.first_number) as usize
    }
}

/// The frame numbers that are asked for, or all of some count.
fn chosen_numbers(asked: Option<&Range<u64>>, count: u64) -> Result<Range<u64>> {
    let numbers = asked.map_or(0..count, |asked| asked.start..asked.end.min(count));
    if numbers.is_empty() {
        let last = count - 1;
        let message = format!("`frames` is past the last frame, which is number {last}");
        return Err(Error::argument(message));
    }

    limits::FRAMES.check(
        (numbers.end - numbers.start)
            .try_into()
            .unwrap_or(usize::MAX),
    )?;
    Ok(numbers)
}

fn offset(number: u64, fps: f64) -> Time {
    Time::from_secs(number as f64 / fps)
}

/// How many frames come on before a time. The product is only an estimate, because of rounding.
fn frames_before(time: Time, fps: f64) -> u64 {
    const FAR_PAST_THE_LIMIT: f64 = 1e15;
    let estimate = (time.as_secs() * fps).min(FAR_PAST_THE_LIMIT) as u64;
    (estimate.saturating_sub(1)..estimate + 2)
        .find(|&number| offset(number, fps) >= time)
        .unwrap_or(estimate)
}
