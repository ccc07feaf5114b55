//! The log of events, which may be added to in any order.

use std::sync::Arc;

use super::dispatch::{Dispatcher, PointerMemory};
use super::event::Event;
use super::session::Session;
use crate::animation::Timeline;
use crate::deadline::Effort;
use crate::error::Result;
use crate::load::LoadedDocument;
use crate::timing::Time;

pub struct Playback {
    /// What the log has led to.
    pub session: Session,
    /// In order of time, with positions in the viewport.
    log: Arc<Vec<(Time, Event)>>,
    pointer: PointerMemory,
    without_events: Arc<Timeline>,
}

impl Playback {
    pub fn new(document: Arc<LoadedDocument>, timeline: Arc<Timeline>, effort: Effort) -> Self {
        Self {
            session: Session::new(document, timeline.clone(), effort),
            log: Arc::default(),
            pointer: PointerMemory::default(),
            without_events: timeline,
        }
    }

    pub fn without_caches(&self) -> Self {
        Self {
            session: self.session.without_caches(),
            log: self.log.clone(),
            pointer: self.pointer,
            without_events: self.without_events.clone(),
        }
    }

    #[cfg(feature = "viewer")]
    pub fn events(&self) -> &[(Time, Event)] {
        &self.log
    }

    pub fn record(&mut self, time: Time, event: Event) -> Result<()> {
        // An event in the past can change what every later one hits.
        let index = self.log.partition_point(|(earlier, _)| *earlier <= time);
        if index < self.log.len() {
            let mut log = self.log.to_vec();
            log.insert(index, (time, event));
            return self.replay(log);
        }

        Dispatcher {
            session: &mut self.session,
            pointer: &mut self.pointer,
            time,
        }
        .dispatch(&event)?;
        Arc::make_mut(&mut self.log).push((time, event));
        Ok(())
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
}
