//! The log of events, which may be added to in any order.

use std::sync::Arc;

use super::dispatch::{Dispatcher, PointerMemory};
use super::event::Event;
use super::session::{SceneAt, Session};
use crate::animation::Timeline;
use crate::deadline::Effort;
use crate::error::Result;
use crate::load::LoadedDocument;
use crate::timing::{End, Time};

/// A browser looks at what is under a still pointer once in each of its frames. Here that is at
/// whole multiples of a sixtieth of a second, whatever frames are asked for.
const HOVER_CHECKS_PER_SECOND: f64 = 60.0;

/// It does so for this long after each event. Every check up to a frame must be made before that
/// frame, so without an end, a frame a day in would take a day.
const HOVER_FOLLOWING_SECONDS: f64 = 60.0;

pub struct Playback {
    /// What the log has led to.
    pub session: Session,
    /// In order of time, with positions in the viewport.
    log: Arc<Vec<(Time, Event)>>,
    pointer: PointerMemory,
    without_events: Arc<Timeline>,
    /// When hovering is next to be checked. All the checks before that have been made.
    next_hover_check: End,
    /// The timeline as the last event left it, if a check has changed it since, and when the last
    /// such check was.
    before_hover_changes: Option<(Arc<Timeline>, Time)>,
}

impl Playback {
    pub fn new(document: Arc<LoadedDocument>, timeline: Arc<Timeline>, effort: Effort) -> Self {
        Self {
            session: Session::new(document, timeline.clone(), effort),
            log: Arc::default(),
            pointer: PointerMemory::default(),
            without_events: timeline,
            next_hover_check: End::Indefinite,
            before_hover_changes: None,
        }
    }

    pub fn without_caches(&self) -> Self {
        Self {
            session: self.session.without_caches(),
            log: self.log.clone(),
            without_events: self.without_events.clone(),
            before_hover_changes: self.before_hover_changes.clone(),
            ..*self
        }
    }

    #[cfg(feature = "viewer")]
    pub fn events(&self) -> &[(Time, Event)] {
        &self.log
    }

    /// The timeline as the last event left it. It does not depend on which frames have been drawn.
    pub fn timeline(&self) -> &Timeline {
        match &self.before_hover_changes {
            Some((timeline, _)) => timeline,
            None => self.session.timeline(),
        }
    }

    pub fn scene(&mut self, time: Time) -> Result<SceneAt> {
        self.follow_hover(time)?;

        let mut scene = self.session.scene(time)?;
        scene.next_change = scene.next_change.min(self.next_hover_check);
        Ok(scene)
    }

    pub fn record(&mut self, time: Time, event: Event) -> Result<()> {
        // An event in the past can change what every later one hits.
        let index = self.log.partition_point(|(earlier, _)| *earlier <= time);
        let has_hovered_since = self
            .before_hover_changes
            .as_ref()
            .is_some_and(|(_, last)| *last > time);
        if index < self.log.len() || has_hovered_since {
            let mut log = self.log.to_vec();
            log.insert(index, (time, event));
            return self.replay(log);
        }

        self.follow_hover(time)?;
        self.dispatcher(time).dispatch(&event)?;
        Arc::make_mut(&mut self.log).push((time, event));

        self.before_hover_changes = None;
        self.schedule_hover_check(time, true)
    }

    /// Starts again with another log. If that fails, nothing has changed.
    pub fn replay(&mut self, log: Vec<(Time, Event)>) -> Result<()> {
        let mut fresh = Self::new(
            self.session.document.clone(),
            self.without_events.clone(),
            self.session.effort,
        );
        for (time, event) in log {
            fresh.record(time, event)?;
        }

        *self = fresh;
        Ok(())
    }

    /// Starts again with the same events, and without some animations.
    #[cfg(feature = "viewer")]
    pub fn mute(&mut self, muted: Vec<crate::animation::AnimationId>) -> Result<()> {
        Arc::make_mut(&mut self.without_events).muted = muted.into_iter().collect();
        self.replay(self.log.to_vec())
    }

    fn dispatcher(&mut self, time: Time) -> Dispatcher<'_> {
        Dispatcher {
            session: &mut self.session,
            pointer: &mut self.pointer,
            time,
        }
    }

    /// Makes the checks up to a time.
    fn follow_hover(&mut self, until: Time) -> Result<()> {
        while let Some(time) = self.next_hover_check.time().filter(|time| *time <= until) {
            let has_changed = self.dispatcher(time).is_hover_stale()?;
            if has_changed {
                let earlier = self
                    .before_hover_changes
                    .take()
                    .map(|(timeline, _)| timeline);
                let timeline = earlier.unwrap_or_else(|| self.session.shared_timeline());
                self.before_hover_changes = Some((timeline, time));
                self.dispatcher(time).update_hover()?;
            }
            self.schedule_hover_check(time, has_changed)?;
        }
        Ok(())
    }

    /// Nothing can come under the pointer while the scene stays as it was when it was hit-tested.
    fn schedule_hover_check(&mut self, after: Time, has_changed: bool) -> Result<()> {
        let timeline = self.session.timeline();
        let viewport = timeline.environment.viewport.to_rect();
        let is_followed = self
            .pointer
            .position
            .is_some_and(|point| viewport.contains(point))
            && timeline.document.follows_hover();
        let Some((last_event, _)) = self.log.last().filter(|_| is_followed) else {
            self.next_hover_check = End::Indefinite;
            return Ok(());
        };
        let last_check = *last_event + Time::from_secs(HOVER_FOLLOWING_SECONDS);

        let earliest = if has_changed {
            Some(after + Time::TICK)
        } else {
            self.session.scene(after)?.next_change.time()
        };

        let step = Time::from_secs(1.0 / HOVER_CHECKS_PER_SECOND);
        let next = earliest.map(|earliest| {
            let (steps, _) = (earliest.max(after + Time::TICK) - Time::TICK)
                .max(Time::ZERO)
                .periods(step);
            step.times(steps + 1)
        });
        self.next_hover_check = next.filter(|next| *next <= last_check).into();
        Ok(())
    }
}
