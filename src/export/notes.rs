//! What a user would be sorry not to know of an export, and nothing else.

use super::format::Format;
use super::job::MatteUse;
use super::outcome::ExportOutcome;
use super::report::{ExportNote, ExportReport, byte_count_text, seconds_text};
use crate::base::error::Result;
use crate::base::syntax::Decimal;
use crate::player::ClipKind;
use crate::timing::SeamlessLoop;
use crate::{Event, Moment, Time};

/// Chats, forges and mail refuse files from about this size on.
const LARGE_BYTES: u64 = 10_000_000;

/// The length of a loop is what a budget is spent on if it could be this many times shorter, or if
/// it is over so many seconds.
const WORTHWHILE_SHORTENING: u64 = 2;
const LONG_LOOP_SECONDS: f64 = 20.0;

impl ExportOutcome<'_> {
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(asked) = self.options.fps.filter(|asked| *asked > self.plan.fps) {
            warnings.push(format!(
                "browsers play this format at no more than {0} frames a second, so it is written \
                 at {0} rather than {1}",
                self.plan.fps,
                Decimal(asked),
            ));
        }

        if let Some(clip) = self
            .whole_clip()
            .filter(|clip| clip.kind == ClipKind::Beginning)
        {
            let length = clip.duration;
            warnings.push(format!(
                "this never ends or repeats, so only the first {length} is used; `duration` sets \
                 the length"
            ));
        }
        warnings
    }

    /// An event that would start a document which stood still for want of one.
    pub fn awaited_event(&self) -> Result<Option<Event>> {
        let setup = &self.attempt.setup;
        let is_meant_to_move = !self.plan.is_one_frame && setup.events.is_empty();
        if !is_meant_to_move || self.player.timing().duration != Some(Time::ZERO) {
            return Ok(None);
        }

        // A style that changes at the very start would leave it still.
        let later = Time::from_secs(1.0);
        for event in setup.document.possible_triggers() {
            let mut player = setup.player()?;
            if player.send(later, event.clone()).is_ok()
                && player.timing().duration != Some(Time::ZERO)
            {
                return Ok(Some(event));
            }
        }
        Ok(None)
    }

    /// `report` has all but its notes.
    pub fn notes(&self, report: &ExportReport) -> Vec<ExportNote> {
        let picture = self.invisibility().or_else(|| self.stillness(report));
        let notes = [
            self.omitted_intro(),
            self.seam(),
            self.longer_than_asked(),
            picture,
            self.translucency(),
            self.large_file(report),
            self.costly_length(report),
        ];
        notes.into_iter().flatten().map(ExportNote::new).collect()
    }

    fn omitted_intro(&self) -> Option<String> {
        let clip = self
            .whole_clip()
            .filter(|clip| clip.omits_intro && self.options.start.is_none())?;
        let length = seconds_text(clip.start);
        Some(format!(
            "an intro of {length} was left out, so that the loop is seamless; `intro` includes it"
        ))
    }

    fn seam(&self) -> Option<String> {
        let clip = self
            .whole_clip()
            .filter(|clip| clip.kind == ClipKind::LongestLoop)?;
        let length = seconds_text(clip.without_lead_in().duration);

        // A bounce has no seam.
        (!self.options.bounces).then(|| {
            format!(
                "this is its longest loop, of {length}, and others jump at the seam; `seamless` \
                 changes their speeds a little so that all come round together"
            )
        })
    }

    fn longer_than_asked(&self) -> Option<String> {
        let least = self
            .attempt
            .setup
            .seamless_length
            .filter(|_| self.options.duration.is_some())?;
        let length = self.clip?.without_lead_in().duration;

        (length > least).then(|| {
            let [length, least] = [length, least].map(seconds_text);
            format!("the loop is {length} long, since in {least} a speed would change by over 10%")
        })
    }

    fn invisibility(&self) -> Option<String> {
        let sightings = self.sightings;
        if sightings.has_visible_drawing() || self.plan.encoder.format == Format::Svg {
            return None;
        }

        // A moment that was asked for may well be one before anything has appeared.
        let is_chosen = |moment: &Moment| matches!(moment, Moment::At(_));
        if !sightings.has_drawing() && self.options.times.iter().any(is_chosen) {
            return None;
        }

        Some(match sightings.backdrop() {
            [255, 255, 255, 255] => {
                "nothing can be seen against the white background; `background` gives another"
                    .into()
            }
            [red, green, blue, 255] => format!(
                "nothing can be seen against the background of #{red:02x}{green:02x}{blue:02x}; \
                 `background` gives another"
            ),
            _ => "nothing is drawn in any frame; if the drawing lies outside the document's size, \
                  `width` and `height` make room for it"
                .into(),
        })
    }

    fn stillness(&self, report: &ExportReport) -> Option<String> {
        let request = &self.attempt.request;
        let is_one_on_purpose = request.times.len() == 1
            || request
                .numbers
                .as_ref()
                .is_some_and(|numbers| numbers.end - numbers.start == 1);
        if !self.sightings.is_still() || is_one_on_purpose || report.awaited_event.is_some() {
            return None;
        }

        if self.player.timing().duration == Some(Time::ZERO) {
            return Some("this is one still frame, since the document has no animation that plays; a .png suits it better".into());
        }
        Some(match self.whole_clip() {
            Some(clip) if clip.start == Time::ZERO && self.options.start.is_none() => {
                "this is one still frame, since no animation changes what is seen; a .png suits it better".into()
            }
            _ => "this is one still frame, since nothing moves in the part that was exported; \
                  `start` and `duration` choose another"
                .into(),
        })
    }

    fn translucency(&self) -> Option<String> {
        (self.written.matte_use == MatteUse::Areas && !self.options.has_matte).then(|| {
            "a GIF has no partial transparency, so translucent areas were blended with white; \
             `matte` chooses another colour, and .webp or .apng keeps them"
                .into()
        })
    }

    fn large_file(&self, report: &ExportReport) -> Option<String> {
        let format = self.plan.encoder.format;
        let is_one_file = format != Format::Rgba && !self.plan.is_numbered;
        if report.bytes <= LARGE_BYTES || !is_one_file || self.options.max_bytes.is_some() {
            return None;
        }

        let remedy = match format {
            _ if format.is_animated_image() => {
                "`max_bytes` fits it to a limit, and an .mp4 is often far smaller"
            }
            Format::Mov => "ProRes is for editing, and an .mp4 or a .webm is far smaller",
            Format::Svg => "a .png may be smaller",
            Format::Png => "a smaller `width` makes it smaller",
            _ => "a lower `quality` or a smaller `width` makes it smaller",
        };
        Some(format!(
            "the output is {}; {remedy}",
            byte_count_text(report.bytes)
        ))
    }

    fn costly_length(&self, report: &ExportReport) -> Option<String> {
        let has_lost_more = |what: &String| !what.starts_with("colours");
        let clip = self
            .whole_clip()
            .filter(|_| report.given_up.iter().any(has_lost_more))?;
        let length = seconds_text(clip.duration);

        let extent = self.player.extent();
        let seamless = extent
            .longest_loop()
            .and_then(|longest| SeamlessLoop::shortest(&extent, longest));
        match seamless.filter(|_| !self.options.is_seamless && clip.kind == ClipKind::CommonLoop) {
            Some(seamless)
                if seamless.length.times(WORTHWHILE_SHORTENING)
                    <= clip.without_lead_in().duration =>
            {
                let shorter = seconds_text(seamless.length);
                Some(format!(
                    "most of the bytes go on its length of {length}; `seamless` makes the loop {shorter}"
                ))
            }
            _ => (clip.duration.as_secs() > LONG_LOOP_SECONDS).then(|| {
                format!(
                    "most of the bytes go on its length of {length}; `duration` takes less of it"
                )
            }),
        }
    }
}
