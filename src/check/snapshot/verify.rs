//! Compares a document with its snapshot.

use super::case::{CurrentDocument, SnapshotCase};
use super::digest::{Digest, Fingerprint};
use super::row::SnapshotRow;
use crate::check::checker::Checker;
use crate::check::film::FilmFrame;
use crate::check::image::{ComparedImage, Tolerance};
use crate::check::moments::{Moments, microseconds};
use crate::check::verdict::{ComparedMoment, Verdict, size_change};
use crate::error::Result;
use crate::footage::PlayerSetup;
use crate::{Player, Time, simd};

/// Without fused multiplication, or with another system's sine, some pixels round the other way.
/// That changes a channel by this much.
const PLATFORM_LEVELS: u8 = 1;

const DRIFT: &str = "the recorded document is now drawn otherwise too, so a linked file, a font, \
                     an option or svgplay has changed";

impl SnapshotCase {
    pub fn play(&self, checker: &Checker, verdict: &mut Verdict) -> Result<()> {
        let Some(row) = &self.row else {
            verdict
                .reasons
                .push("has no snapshot; --bless records one".into());
            return Ok(());
        };
        if self.is_gone() {
            verdict
                .reasons
                .push("is gone, but has a snapshot; --bless removes that".into());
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
        verdict
            .reasons
            .extend(row.warning_changes(&current.document));

        for time in comparison.times(&current)? {
            verdict.moments.push(comparison.compare(time)?);
        }
        comparison.compare_pictures(self, &mut verdict.moments)?;
        verdict.describe_moments();

        verdict.has_drifted = comparison.has_drifted;
        if verdict.has_drifted && !verdict.differing_times().is_empty() {
            verdict.reasons.push(DRIFT.into());
        }
        Ok(())
    }

    /// If the old pictures cannot be drawn again, it has those that are stored rather than `times`.
    pub fn film(
        &self,
        checker: &Checker,
        times: &[Time],
        has_drifted: bool,
    ) -> Result<Vec<FilmFrame>> {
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

        let mut film = Vec::new();
        for (time, old) in old_pictures {
            let new = ComparedImage::of(&comparison.player.render(time)?);
            film.push(FilmFrame::new(
                time,
                &old,
                &new,
                Tolerance::Levels(checker.tolerance),
            ));
        }
        Ok(film)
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
    /// It plays the recorded document, unless that can no longer be loaded.
    replay: Option<Player>,
    levels: u8,
    /// What the platform may have changed, if it is not the one that recorded.
    platform_levels: u8,
    has_drifted: bool,
}

impl<'a> SnapshotComparison<'a> {
    fn new(
        case: &SnapshotCase,
        row: &'a SnapshotRow,
        current: &CurrentDocument,
        checker: &Checker,
    ) -> Result<Self> {
        let digest = case.digest(row)?;
        let setup = current.setup(row.canvas(), &row.settings, checker)?;

        let recorded = if digest.source == current.source {
            Ok(current.document.clone())
        } else {
            case.load(digest.source.clone(), checker, current.deadline)
        };
        let replay = recorded.and_then(|document| {
            PlayerSetup {
                document,
                ..setup.clone()
            }
            .player()
        });

        Ok(Self {
            row,
            digest,
            player: setup.player()?,
            setup,
            replay: replay.ok(),
            levels: checker.tolerance,
            platform_levels: if row.platform == simd::platform() {
                0
            } else {
                PLATFORM_LEVELS
            },
            has_drifted: false,
        })
    }

    /// Those that were recorded, and those that an edited document would be recorded at.
    fn times(&self, current: &CurrentDocument) -> Result<Vec<Time>> {
        let mut times: Vec<Time> = self.digest.moments.iter().map(|(time, _)| *time).collect();
        if self.replay.is_some() && self.digest.source != current.source {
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

        let platform_levels = self.platform_levels;
        let old = self
            .replay
            .as_mut()
            .map(|replay| replay.render(time))
            .transpose()?;
        let is_faithful =
            |old: &_| recorded.is_none_or(|recorded| recorded.matches(old, platform_levels));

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
                    differs: !recorded.matches(&frame, self.levels.saturating_add(platform_levels)),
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
            let levels = self.levels.saturating_add(self.platform_levels);
            let differs = new.differs(&old, Tolerance::Levels(levels));

            for moment in moments.iter_mut().filter(|moment| moment.time == time) {
                moment.differs |= differs;
            }
        }
        Ok(())
    }
}
