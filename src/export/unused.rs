//! Finds the options that had no effect on an export.

use super::format::Format;
use super::job::MatteUse;
use super::options::DEFAULT_HOLD_SECONDS;
use super::outcome::ExportOutcome;
use super::report::ExportNote;
use crate::base::error::Result;
use crate::player::UnusedOption;
use crate::timing::SeamlessLoop;
use crate::{Color, Time};

/// Whether a document covers its background is judged from so many frames, with this longer side.
const COVERAGE_FRAMES: usize = 24;
const COVERAGE_SIDE: f64 = 256.0;

#[derive(Default)]
struct UnusedOptions(Vec<UnusedOption>);

impl UnusedOptions {
    /// Only the first reason for an option is kept.
    fn add_if(&mut self, is_unused: bool, name: &'static str, reason: &'static str) {
        if is_unused && self.0.iter().all(|unused| unused.name != name) {
            let reason = reason.to_owned();
            self.0.push(UnusedOption { name, reason });
        }
    }
}

impl ExportOutcome<'_> {
    pub fn unused_options(&self) -> Result<Vec<ExportNote>> {
        let mut unused = UnusedOptions(self.attempt.setup.document.unused_options());
        self.add_of_drawing(&mut unused)?;
        self.add_of_time(&mut unused);
        self.add_of_encoding(&mut unused);

        let notes = unused
            .0
            .into_iter()
            .map(|UnusedOption { name, reason }| ExportNote {
                message: format!("`{name}` has no effect, since {reason}"),
                unused_option: Some(name),
            });
        Ok(notes.collect())
    }

    fn add_of_drawing(&self, unused: &mut UnusedOptions) -> Result<()> {
        let options = self.options;
        let setup = &self.attempt.setup;

        if let Some(first_event) = options.events.iter().map(|(time, _)| *time).min() {
            let times = self.attempt.sequence()?.times();
            unused.add_if(
                !self.player.has_reacted(),
                "event",
                "nothing in the document reacts to it",
            );
            unused.add_if(
                times.iter().all(|time| *time < first_event),
                "event",
                "it comes after the last frame",
            );
        }

        if options.render.trims {
            let (width, height) = setup.document.size();
            let whole = options
                .render
                .crop
                .unwrap_or(kurbo::Rect::new(0.0, 0.0, width, height));
            let is_whole = setup
                .options
                .crop
                .is_some_and(|crop| crop.inflate(0.5, 0.5).contains_rect(whole));
            unused.add_if(is_whole, "trim", "the drawing reaches every edge");
        }

        // For a dump of frames it is only a way to leave out their alpha, which it does.
        let has_background = options.render.background != Color::default();
        if has_background && !matches!(self.plan.encoder.format, Format::Png | Format::Rgba) {
            unused.add_if(
                self.covers_background()?,
                "background",
                "the document covers all of it",
            );
        }
        Ok(())
    }

    fn add_of_time(&self, unused: &mut UnusedOptions) {
        let options = self.options;
        let request = &self.attempt.request;
        let format = self.plan.encoder.format;

        let has_blur = options.shutter_angle.is_some();
        let has_hold = options.hold != Time::from_secs(DEFAULT_HOLD_SECONDS);
        let of_sequences = [
            (
                "fps",
                options.fps.is_some() && !has_blur && options.frames.is_none(),
            ),
            (
                "speed",
                options.speed != 1.0 && !has_blur && options.frames.is_none(),
            ),
            ("bounce", options.bounces),
            ("hold", has_hold),
            ("poster", options.starts_on_poster),
        ];
        for (name, is_given) in of_sequences {
            unused.add_if(
                is_given && self.plan.is_one_frame,
                name,
                "the output is one frame",
            );
        }

        let plays = format.is_animated_image() || format.is_video();
        let has_times = !options.times.is_empty();
        let has_rate = plays || has_blur || self.plan.encoder.sheet.is_some();
        unused.add_if(
            options.fps.is_some() && has_times && !has_rate,
            "fps",
            "the moments are listed",
        );
        unused.add_if(
            options.starts_on_poster && has_times,
            "poster",
            "the moments are listed",
        );
        unused.add_if(
            has_hold && !plays,
            "hold",
            "only an animation or a video holds a picture",
        );
        unused.add_if(
            has_hold && request.hold.is_none(),
            "hold",
            "only the whole of a document that ends is held",
        );
        unused.add_if(
            has_blur && format == Format::Svg,
            "motion_blur",
            "a static SVG shows one moment",
        );

        let of_motion = [
            ("speed", options.speed != 1.0),
            ("bounce", options.bounces),
            ("motion_blur", has_blur),
            ("poster", options.starts_on_poster),
        ];
        if of_motion.iter().any(|(_, is_given)| *is_given) {
            let is_still = self.player.timing().duration == Some(Time::ZERO);
            for (name, is_given) in of_motion {
                unused.add_if(is_given && is_still, name, "nothing moves");
            }
        }

        if options.intro.is_some() {
            let has_lead_in = self.player.extent().settled > Time::ZERO;
            let loop_start = self.clip.map(|clip| clip.loop_start);
            unused.add_if(
                loop_start == Some(None),
                "intro",
                "the document has no loop",
            );
            unused.add_if(!has_lead_in, "intro", "the document has no lead-in");
            unused.add_if(
                loop_start.is_none(),
                "intro",
                "the other options say which times to export",
            );
        }
        if options.is_seamless {
            self.add_of_seamless(unused);
        }
    }

    fn add_of_seamless(&self, unused: &mut UnusedOptions) {
        let extent = self.player.extent();
        let least = self.attempt.setup.seamless_length;
        let seamless = least.and_then(|least| SeamlessLoop::shortest(&extent, least));

        match seamless {
            None => unused.add_if(true, "seamless", "the document has no loop"),
            Some(seamless) => {
                let is_same = !seamless.changes_speeds() && self.options.duration.is_none();
                unused.add_if(
                    is_same,
                    "seamless",
                    "the loops come round together as they are",
                );
            }
        }
    }

    fn add_of_encoding(&self, unused: &mut UnusedOptions) {
        let encoder = &self.plan.encoder;
        let format = encoder.format;
        let is_gif = format == Format::Gif;

        unused.add_if(
            encoder.dither && !is_gif,
            "dither",
            "only a GIF is dithered",
        );
        unused.add_if(
            encoder.loss > 0 && !is_gif,
            "lossy",
            "it is only for a GIF; `quality` is for WebP, JPEG and video",
        );

        let is_lossless = matches!(
            format,
            Format::Png | Format::Svg | Format::Apng | Format::Rgba
        );
        unused.add_if(
            encoder.quality.is_some() && is_lossless,
            "quality",
            "this format is lossless",
        );

        let plays = format.is_animated_image() || format.is_video();
        unused.add_if(
            encoder.loops > 0 && !plays,
            "loops",
            "only an animation or a video loops",
        );
        unused.add_if(
            encoder.columns.is_some() && encoder.sheet.is_none(),
            "columns",
            "only a sheet has them",
        );

        let has_matte = self.options.has_matte;
        let is_opaque = self.options.render.background.is_opaque();
        let is_all_or_nothing = is_gif && self.written.matte_use == MatteUse::Nothing;
        unused.add_if(
            has_matte && !is_gif && !format.is_opaque(),
            "matte",
            "this format keeps transparency; `background` fills it",
        );
        unused.add_if(has_matte && is_opaque, "matte", "the background is opaque");
        unused.add_if(
            has_matte && is_all_or_nothing,
            "matte",
            "no pixel is translucent; `background` fills the clear ones",
        );
    }

    /// Whether some small frames are opaque all over with no background.
    fn covers_background(&self) -> Result<bool> {
        let mut setup = self.attempt.setup.clone();
        setup.options = setup.options.background(Color::default());
        let (width, height) = setup.player()?.size();
        let mut player = setup
            .scaled((COVERAGE_SIDE / f64::from(width.max(height))).min(1.0))
            .player()?;

        for time in self.attempt.sequence()?.thinned(COVERAGE_FRAMES).times() {
            let pixels = player.render(time)?.premultiplied().as_chunks::<4>().0;
            if pixels.iter().any(|pixel| pixel[3] < u8::MAX) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
