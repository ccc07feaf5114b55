//! The timelines that a playback has been through, and the scene at any of its times.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::animation::{KeyTimes, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::Result;
use crate::document::ElementId;
use crate::load::LoadedDocument;
use crate::scene::{Node, SceneResolver, StyleQuery};
use crate::timing::{End, Extent, Retiming, Time};

pub struct Session {
    pub document: Arc<LoadedDocument>,
    pub effort: Effort,
    /// Never empty. A link that seeks starts a new one.
    epochs: Vec<Epoch>,
    /// The scene's resolver. It is right for one timeline, so it starts afresh when another epoch
    /// is asked for.
    resolver: SceneResolver,
    resolved_epoch: usize,
    /// Whether any event has changed a style, an interval or the clock.
    pub has_reacted: bool,
    /// Whether an event has failed after it had begun to change the timeline.
    pub(super) is_half_changed: bool,
}

/// A stretch of the player's time in which the document's clock runs without a jump.
#[derive(Clone)]
struct Epoch {
    start: Time,
    /// What is added to the player's time to give the document's.
    shift: Time,
    /// Shared, so that a copy of the session is cheap.
    timeline: Arc<Timeline>,
}

/// A scene, and the player's time at which it next changes.
pub struct SceneAt {
    pub root: Arc<Node>,
    pub next_change: End,
}

impl Session {
    pub fn new(document: Arc<LoadedDocument>, timeline: Arc<Timeline>, effort: Effort) -> Self {
        Self {
            resolver: SceneResolver::deferring(&document),
            document,
            effort,
            epochs: vec![Epoch {
                start: Time::MIN,
                shift: Time::ZERO,
                timeline,
            }],
            resolved_epoch: 0,
            has_reacted: false,
            is_half_changed: false,
        }
    }

    pub fn without_caches(&self) -> Self {
        Self {
            document: self.document.clone(),
            epochs: self.epochs.clone(),
            resolver: SceneResolver::deferring(&self.document),
            ..*self
        }
    }

    /// The timeline after every event.
    pub fn timeline(&self) -> &Timeline {
        &self.last_epoch().timeline
    }

    /// The time on [`Self::timeline`] for one of the player's.
    pub fn document_time(&self, time: Time) -> Time {
        time + self.last_epoch().shift
    }

    /// The reverse of [`Self::document_time`].
    pub fn player_time(&self, time: Time) -> Time {
        time - self.last_epoch().shift
    }

    pub(super) fn scene(&mut self, time: Time) -> Result<SceneAt> {
        let index = self.epochs.partition_point(|epoch| epoch.start <= time) - 1;
        if index != self.resolved_epoch {
            self.resolved_epoch = index;
            self.forget_scene();
        }

        let Epoch {
            shift, timeline, ..
        } = &self.epochs[index];
        let scene = self
            .resolver
            .resolve(&self.document, timeline, time + *shift, self.effort)?;

        let next_epoch: End = self.epochs.get(index + 1).map(|next| next.start).into();
        Ok(SceneAt {
            root: scene.value,
            next_change: next_epoch.min(scene.validity.until() + -*shift),
        })
    }

    /// The scene with its invisible elements too, at the time of the last call of [`Self::scene`].
    pub fn whole_scene(&mut self, time: Time) -> Result<Arc<Node>> {
        let Epoch {
            shift, timeline, ..
        } = &self.epochs[self.resolved_epoch];
        self.resolver
            .resolve_whole(&self.document, timeline, time + *shift, self.effort)
    }

    /// For asking about styles at the time of the last call of [`Self::scene`].
    pub fn styles(&self, time: Time) -> StyleQuery<'_> {
        let Epoch {
            shift, timeline, ..
        } = &self.epochs[self.resolved_epoch];
        self.resolver.styles(timeline, time + *shift)
    }

    pub fn forget_scene(&mut self) {
        self.resolver = SceneResolver::deferring(&self.document);
    }

    /// How the frames go on, in the player's time.
    pub fn extent(&self) -> Extent {
        let Epoch {
            shift, timeline, ..
        } = self.last_epoch();
        let mut extent = self.document_extent();
        if let Retiming::Seamless(seamless) = &timeline.retiming {
            extent.replace_loops(seamless.length);
        }
        extent.delayed(-*shift)
    }

    /// The extent on the document's clock, and with every animation at its own speed.
    pub fn document_extent(&self) -> Extent {
        let Epoch {
            start,
            shift,
            timeline,
        } = self.last_epoch();
        let mut extent = self.document.extent(timeline);
        if *start > Time::MIN {
            extent.include_end(*start + *shift);
        }
        extent
    }

    /// The key times in a range of the player's time.
    pub fn key_times(&self, range: RangeInclusive<Time>) -> KeyTimes {
        let mut keys = KeyTimes::NONE;
        for (
            index,
            Epoch {
                start,
                shift,
                timeline,
            },
        ) in self.epochs.iter().enumerate()
        {
            let end = self
                .epochs
                .get(index + 1)
                .map_or(Time::MAX, |next| next.start);
            let first = *start.max(range.start());
            let last = end.min(*range.end());

            if first <= last {
                let own = self
                    .document
                    .key_times(timeline, first + *shift..=last + *shift);
                keys.include(own, -*shift);
                keys.jumps.push(first);
            }
        }
        keys
    }

    /// Plays the timeline that follows every event on other clocks. No event may come after this.
    pub(super) fn retime(&mut self, retiming: Retiming) {
        self.timeline_mut().retiming = retiming;
        self.forget_scene();
    }

    /// Adds an event to the timeline. `change` returns the elements that it has a bearing on.
    pub(super) fn change(
        &mut self,
        change: impl FnOnce(&mut Timeline) -> Result<Vec<ElementId>>,
    ) -> Result<()> {
        let unproved = self.timeline().unproved_attrs();
        let changed = change(self.timeline_mut()).inspect_err(|_| {
            self.is_half_changed = true;
            self.forget_scene();
        })?;
        self.has_reacted |= !changed.is_empty();

        // The scene may have taken a shortcut that rested on no element having some property.
        if self.timeline().unproved_attrs() != unproved {
            self.forget_scene();
        }
        self.resolver
            .invalidate(&self.document.timeline.document, &changed);
        Ok(())
    }

    /// From the player's `time` on, plays the document from `target`.
    pub(super) fn seek(&mut self, time: Time, target: Time) -> Result<()> {
        debug_assert!(self.last_epoch().start <= time);

        let mut timeline = self.timeline().clone();
        timeline.rewind(target)?;
        self.has_reacted = true;
        self.epochs.push(Epoch {
            start: time,
            shift: target - time,
            timeline: Arc::new(timeline),
        });
        Ok(())
    }

    /// Drops what only the times before one have need of.
    pub(super) fn forget_before(&mut self, time: Time) {
        let first_needed = self.epochs.partition_point(|epoch| epoch.start <= time) - 1;
        if first_needed > 0 {
            self.epochs.drain(..first_needed);
            self.resolved_epoch = 0;
            self.forget_scene();
        }

        let first = &mut self.epochs[0];
        Arc::make_mut(&mut first.timeline).forget_before(time + first.shift);
    }

    fn timeline_mut(&mut self) -> &mut Timeline {
        let last = self.epochs.len() - 1;
        Arc::make_mut(&mut self.epochs[last].timeline)
    }

    fn last_epoch(&self) -> &Epoch {
        &self.epochs[self.epochs.len() - 1]
    }
}
