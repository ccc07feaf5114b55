//! The log of events, which may be added to in any order.

use std::sync::{Arc, OnceLock};

use kurbo::Affine;

use super::dispatch::{Dispatcher, PointerMemory};
use super::event::Event;
use super::session::{SceneAt, Session};
use super::values::without_replaced_values;
use crate::animation::{AnimatedTrack, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::{Error, Result};
use crate::base::shared_list::SharedList;
use crate::load::LoadedDocument;
use crate::timing::{End, Retiming, Time};

/// A browser looks at what is under a still pointer once in each of its frames. Here that is at
/// whole multiples of a sixtieth of a second, whatever frames are asked for.
const HOVER_CHECKS_PER_SECOND: f64 = 60.0;

/// What is under a still pointer is followed for this long after each event. Every check up to a
/// frame must be made before that frame, so without an end, a frame a day in would take a day.
const HOVER_FOLLOWING_SECONDS: f64 = 60.0;

pub struct Playback {
    /// What the log has led to, with the checks of hovering that have been made.
    pub session: Session,
    /// In order of time, with positions in the viewport.
    log: SharedList<(Time, Event)>,
    last_event: Option<Time>,
    /// What stands for the past, once that has been dropped.
    checkpoint: Option<Arc<ForgottenPast>>,
    pointer: PointerMemory,
    without_events: Arc<Timeline>,
    /// When hovering is next to be checked. All the checks before that have been made.
    next_hover_check: End,
    /// When a check last found something else under the pointer, if one has since the last event.
    last_hover_change: Option<Time>,
    /// The session once the remaining checks have been made too. The next event outdates it.
    foreseen: OnceLock<Box<Session>>,
}

/// A playback that has had just the events before a time. No earlier time can be asked about.
struct ForgottenPast {
    time: Time,
    playback: Playback,
}

impl Playback {
    pub fn new(document: Arc<LoadedDocument>, timeline: Arc<Timeline>, effort: Effort) -> Self {
        Self {
            session: Session::new(document, timeline.clone(), effort),
            log: SharedList::default(),
            last_event: None,
            checkpoint: None,
            pointer: PointerMemory::default(),
            without_events: timeline,
            next_hover_check: End::Indefinite,
            last_hover_change: None,
            foreseen: OnceLock::new(),
        }
    }

    pub fn without_caches(&self) -> Self {
        Self {
            session: self.session.without_caches(),
            log: self.log.clone(),
            checkpoint: self.checkpoint.clone(),
            without_events: self.without_events.clone(),
            foreseen: OnceLock::new(),
            ..*self
        }
    }

    pub fn events(&self) -> &SharedList<(Time, Event)> {
        &self.log
    }

    /// Whether something may yet come under the still pointer, and so change what the document does.
    pub fn is_following_hover(&self) -> bool {
        self.next_hover_check != End::Indefinite
    }

    /// The session with all that the events so far lead to. It does not depend on which frames have
    /// been drawn. While hovering is followed, finding it means playing ahead.
    pub fn foreseen(&self) -> Result<&Session> {
        if !self.is_following_hover() {
            return Ok(&self.session);
        }
        if let Some(session) = self.foreseen.get() {
            return Ok(session);
        }

        let mut ahead = self.without_caches();
        ahead.follow_hover_to_its_end()?;
        Ok(self
            .foreseen
            .get_or_init(|| Box::new(ahead.session.without_caches())))
    }

    /// A copy that plays what follows all the events on other clocks. It must be sent no more.
    pub fn retimed(&self, retiming: impl FnOnce(&Session) -> Retiming) -> Result<Self> {
        let mut session = self.foreseen()?.without_caches();
        session.retime(retiming(&session));
        Ok(Self {
            session,
            next_hover_check: End::Indefinite,
            ..self.without_caches()
        })
    }

    pub fn scene(&mut self, time: Time) -> Result<SceneAt> {
        self.check_not_forgotten(time)?;
        self.follow_hover(time)?;

        let mut scene = self.session.scene(time)?;
        scene.next_change = scene.next_change.min(self.next_hover_check);
        Ok(scene)
    }

    pub fn record(&mut self, time: Time, event: Event) -> Result<()> {
        self.check_not_forgotten(time)?;

        // An event in the past can change what every later one hits.
        if self.has_moved_past(time) {
            let mut events = self.recent_events();
            let index = events.partition_point(|(earlier, _)| *earlier <= time);
            events.insert(index, (time, event));
            *self = self.with_recent_events(events)?;
            return Ok(());
        }

        self.foreseen.take();
        self.follow_hover(time)?;
        if let Err(error) = self.dispatcher(time).dispatch(&event) {
            if self.session.is_half_changed {
                *self = self.with_recent_events(self.recent_events())?;
            }
            return Err(error);
        }
        self.log.push((time, event));

        self.last_event = Some(time);
        self.last_hover_change = None;
        self.schedule_hover_check(time, true)
    }

    /// Drops what only the times before one have need of, and the values that have been replaced by then.
    pub fn forget_before(&mut self, time: Time) -> Result<()> {
        if self.check_not_forgotten(time).is_err() {
            return Ok(());
        }
        self.follow_hover(time)?;

        let mut past = self.recent_events();
        let later = past.split_off(past.partition_point(|(earlier, _)| *earlier <= time));
        let mut playback = if self.has_moved_past(time) {
            self.with_recent_events(past)?
        } else {
            self.without_caches()
        };
        playback.follow_hover(time)?;

        playback.session.forget_before(time);
        playback.checkpoint = None;
        let kept = without_replaced_values(playback.log.iter().cloned().collect());
        playback.log = kept.iter().cloned().collect();

        self.session.forget_before(time);
        self.log = kept.into_iter().chain(later).collect();
        self.checkpoint = Some(Arc::new(ForgottenPast {
            time,
            playback: playback.without_caches(),
        }));
        self.foreseen.take();
        Ok(())
    }

    /// Whether anything has happened after a time.
    fn has_moved_past(&self, time: Time) -> bool {
        self.last_event.max(self.last_hover_change) > Some(time)
    }

    /// Starts again with another log. If that fails, nothing has changed.
    pub fn replay(&mut self, log: Vec<(Time, Event)>) -> Result<()> {
        self.replay_on(self.without_events.clone(), log)
    }

    /// Records the events of a playback in another viewport, each at the same place in the root's
    /// `viewBox`.
    pub fn take_events_of(&mut self, other: &Self) -> Result<()> {
        for (time, event) in other.log.iter() {
            let [from, to] =
                [other, &*self].map(|playback| playback.session.styles(*time).view_box_transform());
            let change = if from == to {
                Affine::IDENTITY
            } else {
                to * from.inverse()
            };
            self.record(*time, event.clone().moved(|point| change * point))?;
        }
        Ok(())
    }

    /// Starts again with the same events, and without some animations.
    pub fn mute(&mut self, muted: Vec<AnimatedTrack>) -> Result<()> {
        let timeline = self
            .without_events
            .with_muted(muted.into_iter().collect())?;
        self.replay_on(Arc::new(timeline), self.log.iter().cloned().collect())
    }

    fn replay_on(&mut self, timeline: Arc<Timeline>, log: Vec<(Time, Event)>) -> Result<()> {
        let mut fresh = Self::new(self.session.document.clone(), timeline, self.session.effort);
        for (time, event) in log {
            fresh.record(time, event)?;
        }

        *self = fresh;
        Ok(())
    }

    fn check_not_forgotten(&self, time: Time) -> Result<()> {
        match &self.checkpoint {
            Some(checkpoint) if time < checkpoint.time => Err(Error::argument(format!(
                "the time {time} is before {}, and all before that has been forgotten",
                checkpoint.time
            ))),
            _ => Ok(()),
        }
    }

    /// The events that no checkpoint stands for.
    fn recent_events(&self) -> Vec<(Time, Event)> {
        let past = self
            .checkpoint
            .as_ref()
            .map_or(0, |checkpoint| checkpoint.playback.log.len());
        self.log.iter().skip(past).cloned().collect()
    }

    /// A playback that has had only some events since the checkpoint, or since the start.
    fn with_recent_events(&self, events: Vec<(Time, Event)>) -> Result<Self> {
        let effort = self.session.effort;
        let mut fresh = match &self.checkpoint {
            Some(checkpoint) => checkpoint.playback.without_caches(),
            None => Self::new(
                self.session.document.clone(),
                self.without_events.clone(),
                effort,
            ),
        };
        fresh.session.effort = effort;
        fresh.checkpoint = self.checkpoint.clone();

        for (time, event) in events {
            fresh.record(time, event)?;
        }
        Ok(fresh)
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
                self.last_hover_change = Some(time);
                self.dispatcher(time).update_hover()?;
            }
            self.schedule_hover_check(time, has_changed)?;
        }
        Ok(())
    }

    /// Once the checks have been all round a loop and found nothing new, the rest would find nothing
    /// either.
    fn follow_hover_to_its_end(&mut self) -> Result<()> {
        while let End::At(next_check) = self.next_hover_check {
            let extent = self.session.extent();
            let round = extent
                .period()
                .and_then(|period| period.least_common_multiple(hover_step()));
            let end_of_round = extent.settled.max(next_check) + round.unwrap_or(Time::MAX);

            let earlier_change = self.last_hover_change;
            self.follow_hover(end_of_round)?;
            if self.last_hover_change == earlier_change {
                break;
            }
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
        let Some(last_event) = self.last_event.filter(|_| is_followed) else {
            self.next_hover_check = End::Indefinite;
            return Ok(());
        };
        let last_check = last_event + Time::from_secs(HOVER_FOLLOWING_SECONDS);

        let earliest = if has_changed {
            Some(after + Time::TICK)
        } else {
            self.session.scene(after)?.next_change.time()
        };

        let step = hover_step();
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

fn hover_step() -> Time {
    Time::from_secs(1.0 / HOVER_CHECKS_PER_SECOND)
}
