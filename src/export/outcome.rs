//! All that is known of a finished export, from which its warnings and its notes are made.

use super::attempt::Attempt;
use super::job::Written;
use super::options::ExportOptions;
use super::plan::ExportPlan;
use super::watch::Sightings;
use crate::{Clip, Player};

pub struct ExportOutcome<'a> {
    pub options: &'a ExportOptions,
    pub plan: &'a ExportPlan,
    /// The clip that the frames were chosen by, if they were by one.
    pub clip: Option<Clip>,
    /// What was written, which a budget may have changed.
    pub attempt: &'a Attempt,
    /// A player that has the events, and plays every animation at its own speed.
    pub player: &'a Player,
    pub written: Written,
    pub sightings: &'a Sightings,
}

impl ExportOutcome<'_> {
    /// The clip, if that is what set the length of the export.
    pub fn whole_clip(&self) -> Option<Clip> {
        let has_own_length =
            self.options.duration.is_some() && self.attempt.setup.seamless_length.is_none();
        self.clip
            .filter(|_| self.attempt.request.times.is_empty() && !has_own_length)
    }
}
