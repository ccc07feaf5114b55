//! Compares a document with its snapshot.

use super::case::{CurrentDocument, SnapshotCase};
use super::digest::{Digest, Fingerprint};
use super::row::SnapshotRow;
use super::warnings::{warning_changes, warning_messages};
use crate::base::error::Result;
use crate::base::simd;
use crate::check::causes::causes;
use crate::check::compared_frame::ComparedFrame;
use crate::check::image::{ComparedImage, Tolerance};
use crate::check::moments::{Moments, microseconds};
use crate::check::options::CheckOptions;
use crate::check::verdict::{ComparedMoment, Verdict, size_change};
use crate::player::frame_source::PlayerSetup;
use crate::{Document, Player, Time};

/// Without fused multiplication, or with another system's sine, some pixels round the other way.
/// That changes a channel by this much.
const PLATFORM_LEVELS: u8 = 1;

/// Another release may round a channel otherwise by this much, on any platform.
const ROUNDING_LEVELS: u8 = 2;

/// Whether the files that the recorded document links to are as they were then.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LinkedFiles {
    Same,
    Changed,
    /// The row has no checksum of them, or the recorded document can no longer be loaded.
    Unknown,
}

impl SnapshotCase {
    pub fn play(&self, checker: &CheckOptions, verdict: &mut Verdict) -> Result<()> {
        self.check_name()?;
        let Some(row) = &self.row else {
            verdict
                .reasons
                .push("has no snapshot; `bless` records one".into());
            return Ok(());
        };
        if self.is_gone() {
            verdict
                .reasons
                .push("is gone, but has a snapshot; `bless` removes that".into());
            return Ok(());
        }

        let current = self.open(checker)?;
        let mut comparison = SnapshotComparison::new(self, row, &current, checker)?;
        verdict
            .reasons
            .extend(size_change(row.size, current.document.size()));
        verdict
            .reasons
            .extend(row.timing_change(comparison.player.timing()));

        for time in comparison.times()? {
            verdict.moments.push(comparison.compare(time)?);
        }
        comparison.compare_pictures(self, &mut verdict.moments)?;
        verdict.has_drifted = comparison.has_drifted;

        let plays_otherwise = !verdict.passes() || !verdict.differing_times().is_empty();
        let expected_warnings = comparison.expected_warnings();
        verdict
            .reasons
            .extend(warning_changes(expected_warnings, &current.document));
        verdict.describe_moments();
        if plays_otherwise {
            verdict.reasons.extend(comparison.outside_cause());
        }
        verdict.add_causes(comparison.causes(&self.file, verdict)?);
        Ok(())
    }

    /// Whether the recorded document gives what is stored of it, when it is drawn with some options.
    pub fn is_reproduced_by(&self, checker: &CheckOptions) -> bool {
        let reproduces = |row: &SnapshotRow| -> Result<bool> {
            let Digest { source, moments } = self.digest(row)?;
            let deadline = checker.deadline();
            let document = self.load(source.clone(), checker, deadline)?;
            let recorded = CurrentDocument {
                source,
                document,
                deadline,
            };

            let mut player = recorded
                .setup(row.canvas(), &row.settings, checker)?
                .player()?;
            for (time, fingerprint) in moments {
                if !fingerprint.matches(&player.render(time)?, ROUNDING_LEVELS) {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        self.row
            .as_ref()
            .is_some_and(|row| reproduces(row).unwrap_or(false))
    }

    /// If the old pictures cannot be drawn again, it has those that are stored rather than `times`.
    pub fn compared_frames(
        &self,
        checker: &CheckOptions,
        times: &[Time],
        has_drifted: bool,
    ) -> Result<Vec<ComparedFrame>> {
        let Some(row) = &self.row else {
            return Ok(Vec::new());
        };
        let current = self.open(checker)?;
        let mut comparison = SnapshotComparison::new(self, row, &current, checker)?;

        let mut old_pictures = Vec::new();
        match &mut comparison.replay {
            Some(replay) if !has_drifted => {
                for &time in times {
                    old_pictures.push((time, ComparedImage::of(&replay.render(time)?)));
                }
            }
            _ => old_pictures = self.stored_pictures(row)?,
        }

        let mut compared = Vec::new();
        for (time, old) in old_pictures {
            let new = ComparedImage::of(&comparison.player.render(time)?);
            compared.push(ComparedFrame::new(
                time,
                &old,
                &new,
                Tolerance::Levels(checker.tolerance),
            ));
        }
        Ok(compared)
    }

    fn stored_pictures(&self, row: &SnapshotRow) -> Result<Vec<(Time, ComparedImage)>> {
        let mut pictures = Vec::new();
        for picture in &row.pictures {
            let time = microseconds((picture.time * 1e6).round() as u64);
            pictures.push((time, self.picture(&picture.stored, row.canvas())?));
        }
        Ok(pictures)
    }
}

struct SnapshotComparison<'a> {
    row: &'a SnapshotRow,
    digest: Digest,
    setup: PlayerSetup,
    player: Player,
    is_edited: bool,
    /// The document that was recorded, unless that can no longer be loaded.
    recorded: Option<Document>,
    /// A player of the recorded document.
    replay: Option<Player>,
    linked_files: LinkedFiles,
    levels: u8,
    /// By how much more the recorded document may now differ from what is stored of it.
    rounding_levels: u8,
    has_drifted: bool,
}

impl<'a> SnapshotComparison<'a> {
    fn new(
        case: &SnapshotCase,
        row: &'a SnapshotRow,
        current: &CurrentDocument,
        checker: &CheckOptions,
    ) -> Result<Self> {
        let digest = case.digest(row)?;
        let setup = current.setup(row.canvas(), &row.settings, checker)?;

        let is_edited = digest.source != current.source;
        let recorded = if is_edited {
            let source = digest.source.clone();
            case.load(source, checker, current.deadline).ok()
        } else {
            Some(current.document.clone())
        };
        let replay = recorded.clone().and_then(|document| {
            let replaying = PlayerSetup {
                document,
                ..setup.clone()
            };
            replaying.player().ok()
        });

        let checksum_now = recorded.as_ref().map(Document::links_checksum);
        let linked_files = match (row.links_crc32, checksum_now) {
            (then, Some(now)) if then == now => LinkedFiles::Same,
            (Some(_), Some(_)) => LinkedFiles::Changed,
            _ => LinkedFiles::Unknown,
        };
        // A slight edit to a linked file looks just like rounding.
        let rounding_levels = match linked_files {
            LinkedFiles::Same => ROUNDING_LEVELS,
            _ if row.platform != simd::platform() => PLATFORM_LEVELS,
            _ => 0,
        };

        Ok(Self {
            row,
            digest,
            player: setup.player()?,
            setup,
            is_edited,
            recorded,
            replay,
            linked_files,
            levels: checker.tolerance,
            rounding_levels,
            has_drifted: false,
        })
    }

    /// What the recorded document warns of in today's words, if only svgplay can have changed them.
    fn expected_warnings(&self) -> Vec<String> {
        let stored = &self.row.warnings;
        match (
            self.recorded.as_ref().map(warning_messages),
            self.linked_files,
        ) {
            (Some(reworded), LinkedFiles::Same) => reworded,
            (Some(reworded), LinkedFiles::Unknown) if reworded.len() == stored.len() => reworded,
            _ => stored.clone(),
        }
    }

    /// What is to blame, if even the recorded document no longer gives what is stored of it.
    fn outside_cause(&self) -> Option<String> {
        let cause = match self.linked_files {
            LinkedFiles::Same => "svgplay changed, or else a font or an option",
            LinkedFiles::Changed => "a linked file changed",
            LinkedFiles::Unknown => "svgplay changed, or else a linked file, a font or an option",
        };
        if !self.is_edited {
            return Some(format!("the file did not change; {cause}"));
        }

        let has_other_timing = |replay: &Player| self.row.timing_change(replay.timing()).is_some();
        let plays_otherwise =
            self.has_drifted || self.replay.as_ref().is_some_and(has_other_timing);
        plays_otherwise.then(|| format!("the recorded document now plays otherwise too; {cause}"))
    }

    /// The elements that an edit has changed, as `diff` gives them.
    fn causes(&self, file: &str, verdict: &Verdict) -> Result<Vec<String>> {
        let Some(document) = self
            .recorded
            .clone()
            .filter(|_| self.is_edited && self.replay.is_some())
        else {
            return Ok(Vec::new());
        };

        let recorded = PlayerSetup {
            document,
            ..self.setup.clone()
        };
        causes(
            [&recorded, &self.setup],
            ["snapshot", file],
            Tolerance::Levels(self.levels),
            verdict,
        )
    }

    /// The times that were recorded, and those that an edited document would be recorded at.
    fn times(&self) -> Result<Vec<Time>> {
        let mut times: Vec<Time> = self.digest.moments.iter().map(|(time, _)| *time).collect();
        if self.replay.is_some() && self.is_edited {
            times.extend(Moments::of(&[&self.setup])?.all);
            times.sort_unstable();
            times.dedup();
        }
        Ok(times)
    }

    fn compare(&mut self, time: Time) -> Result<ComparedMoment> {
        let frame = self.player.render(time)?;
        let recorded = self.digest.at(time);
        if recorded.is_some_and(|recorded| recorded.matches(&frame, 0)) {
            return Ok(ComparedMoment::same(time));
        }

        let rounding_levels = self.rounding_levels;
        let old = self
            .replay
            .as_mut()
            .map(|replay| replay.render(time))
            .transpose()?;
        let is_faithful =
            |old: &_| recorded.is_none_or(|recorded| recorded.matches(old, rounding_levels));

        match (old.filter(is_faithful), recorded) {
            (Some(old), _) => {
                let [old, new] = [&old, &frame].map(ComparedImage::of);
                let differs = new.differs(&old, Tolerance::Levels(self.levels));
                let distance = if differs { new.distance(&old) } else { 0 };
                Ok(ComparedMoment {
                    time,
                    distance,
                    differs,
                })
            }
            (None, Some(recorded)) => {
                self.has_drifted = true;
                Ok(ComparedMoment {
                    time,
                    distance: recorded.distance(&Fingerprint::of(&frame)),
                    differs: !recorded.matches(&frame, self.levels.saturating_add(rounding_levels)),
                })
            }
            (None, None) => Ok(ComparedMoment::same(time)),
        }
    }

    /// The stored pictures see the detail that a fingerprint's cells do not.
    fn compare_pictures(
        &mut self,
        case: &SnapshotCase,
        moments: &mut [ComparedMoment],
    ) -> Result<()> {
        for (time, old) in case.stored_pictures(self.row)? {
            let new = ComparedImage::of(&self.player.render(time)?);
            let levels = self.levels.saturating_add(self.rounding_levels);
            let differs = new.differs(&old, Tolerance::Levels(levels));

            for moment in moments.iter_mut().filter(|moment| moment.time == time) {
                moment.differs |= differs;
            }
        }
        Ok(())
    }
}
