//! Chooses the frames of an export, from its options and from what the document does.

use super::attempt::Attempt;
use super::format::{Format, SheetKind};
use super::jumps::Jumps;
use super::options::ExportOptions;
use super::plan::ExportPlan;
use super::poster::{poster_time, representative_time};
use super::route::Route;
use super::sequence::{FrameRequest, Sequence};
use crate::base::error::Result;
use crate::player::ClipKind;
use crate::player::frame_source::PlayerSetup;
use crate::{Clip, Document, Moment, Time};

/// The longer side of a contact sheet's thumbnails, unless a size is given.
const CONTACT_SIDE: f64 = 240.0;

pub struct FrameChoice {
    pub attempt: Attempt,
    /// The clip that the frames were chosen by. It is not looked for if the options leave nothing
    /// to it.
    pub clip: Option<Clip>,
}

struct FrameChooser<'a> {
    options: &'a ExportOptions,
    plan: &'a ExportPlan,
    /// The document's setup, which is not yet trimmed.
    setup: PlayerSetup,
    clip: Option<Clip>,
}

impl FrameChoice {
    pub fn new(document: &Document, options: &ExportOptions, plan: &ExportPlan) -> Result<Self> {
        let mut setup = PlayerSetup {
            threads: options.thread_count(),
            ..PlayerSetup::new(
                document.clone(),
                options.render.clone(),
                options.events.clone(),
            )
        };
        let is_contact_sheet = plan.encoder.sheet == Some(SheetKind::Contact);
        if is_contact_sheet && !options.render.has_size() && options.render.scale == 1.0 {
            let (width, height) = document.size();
            setup = setup.scaled(CONTACT_SIDE / width.max(height));
        }

        let mut chooser = FrameChooser {
            options,
            plan,
            setup: setup.untrimmed(),
            clip: None,
        };
        if options.is_seamless {
            chooser.make_seamless()?;
            setup.seamless_length = chooser.setup.seamless_length;
        }

        let mut attempt = Attempt {
            request: chooser.request()?,
            setup,
            encoder: plan.encoder.clone(),
            is_overview: is_contact_sheet && options.times.is_empty() && options.fps.is_none(),
            shutter_angle: options
                .shutter_angle
                .filter(|_| plan.encoder.format != Format::Svg),
        };
        if options.render.trims {
            attempt.setup = attempt.setup.trimmed(Some(&times_to_trim_to(&attempt)?))?;
        }
        Ok(Self {
            attempt,
            clip: chooser.clip,
        })
    }
}

impl FrameChooser<'_> {
    fn make_seamless(&mut self) -> Result<()> {
        let Some(longest) = self.setup.player()?.extent().longest_loop() else {
            return Ok(());
        };
        let least = match self.options.duration {
            Some(duration) => self.length(duration)?,
            None => longest,
        };

        self.setup.seamless_length = Some(least);
        self.clip = None;
        Ok(())
    }

    fn request(&mut self) -> Result<FrameRequest> {
        let options = self.options;
        let times = self.listed_times()?;
        let mut request = if times.is_empty() {
            self.request_along_route()?
        } else {
            FrameRequest::of_times(times, self.plan.fps)
        };

        if self.plan.encoder.format.is_video() {
            self.repeat_in_video(&mut request);
        }
        if options.starts_on_poster && request.times.is_empty() && !self.plan.is_one_frame {
            self.turn_to_poster(&mut request)?;
        }
        request.numbers = options.frames.clone();
        Ok(request)
    }

    /// The moments that were asked for, or the one that a file of one frame shows.
    fn listed_times(&mut self) -> Result<Vec<Time>> {
        let options = self.options;
        if !self.plan.is_one_frame || !options.times.is_empty() || options.frames.is_some() {
            return options
                .times
                .iter()
                .map(|moment| self.time(*moment))
                .collect();
        }

        let time = match options.start {
            Some(start) => self.time(start)?,
            None => {
                let clip = self.clip()?;
                representative_time(&self.setup, clip)?
            }
        };
        Ok(vec![time])
    }

    fn request_along_route(&mut self) -> Result<FrameRequest> {
        let options = self.options;
        let route = Route {
            speed: options.speed,
            bounces: options.bounces,
            ..self.stretch()?
        };

        // There and back is a loop, which is never held.
        let mut request = FrameRequest {
            hold: (route.includes_end && !route.bounces).then_some(options.hold),
            ..FrameRequest::new(route, self.plan.fps)
        };

        // Frames are exactly where the rate puts them if the user has said where that is.
        let is_exact = options.start.is_some() || options.duration.is_some();
        let format = self.plan.encoder.format;
        let may_keep_steps =
            format.is_animated_image() && options.fps.is_none() && options.frames.is_none();
        if is_exact && !may_keep_steps {
            return Ok(request);
        }

        let jumps = Jumps::of(&self.setup.player()?, route.start..=route.end());
        if may_keep_steps && jumps.is_stepwise && options.shutter_angle.is_none() {
            request.shortest_step = Some(format.shortest_delay());
        }
        if !is_exact || request.shortest_step.is_some() {
            request.jumps = jumps;
        }
        Ok(request)
    }

    /// The part of the document that is exported.
    fn stretch(&mut self) -> Result<Route> {
        let options = self.options;
        let start = options.start.map(|start| self.time(start)).transpose()?;

        // The length of a seamless loop has been taken from the duration already.
        if let Some(duration) = options
            .duration
            .filter(|_| self.setup.seamless_length.is_none())
        {
            let default_start = match options.intro {
                Some(false) => self.clip()?.start,
                _ => Time::ZERO,
            };
            return Ok(Route::plain(
                start.unwrap_or(default_start),
                self.length(duration)?,
                false,
            ));
        }

        let clip = self.clip()?;
        let start = start.unwrap_or(clip.start);
        let span = match (clip.kind, clip.loop_start) {
            (ClipKind::Run, _) => (clip.end() - start).max(Time::ZERO),
            // What is left of the intro, and then one loop.
            (_, Some(loop_start)) if loop_start > clip.start => clip.end() - start.min(loop_start),
            _ => clip.duration,
        };
        Ok(Route::plain(start, span, clip.kind == ClipKind::Run))
    }

    /// A video cannot loop by itself, so it has the loop several times over.
    fn repeat_in_video(&self, request: &mut FrameRequest) {
        let plays = self.plan.encoder.loops.max(1);
        let has_own_length =
            self.options.duration.is_some() && self.setup.seamless_length.is_none();
        let runs_on = request.times.is_empty() && !has_own_length && !request.route.bounces;

        match self
            .clip
            .filter(|_| runs_on)
            .and_then(|clip| Some(clip.end() - clip.loop_start?))
        {
            // Playing on, rather than going back, leaves no seam between the loops.
            Some(length) => {
                request.route.span = request.route.span + length.times(u64::from(plays) - 1)
            }
            None => request.plays = plays,
        }
    }

    fn turn_to_poster(&self, request: &mut FrameRequest) -> Result<()> {
        let mut times = Sequence::new(request)?.times();

        // Starting within an intro would cut it in two.
        if let Some(loop_start) = self.clip.and_then(|clip| clip.loop_start)
            && times.iter().any(|time| *time >= loop_start)
        {
            times.retain(|time| *time >= loop_start);
        }

        let encoder = &self.plan.encoder;
        request.poster = Some(poster_time(&self.setup, &times, request.hold.is_some())?);
        request.ends_on_held = encoder.format.is_animated_image() && encoder.loops > 0;
        Ok(())
    }

    fn time(&mut self, moment: Moment) -> Result<Time> {
        match moment {
            Moment::At(time) => Ok(time),
            share => Ok(self.clip()?.time(share)),
        }
    }

    fn length(&mut self, moment: Moment) -> Result<Time> {
        match moment {
            Moment::At(time) => Ok(time),
            share => Ok(self.clip()?.length(share)),
        }
    }

    fn clip(&mut self) -> Result<Clip> {
        if let Some(clip) = self.clip {
            return Ok(clip);
        }

        let clip = self.setup.player()?.clip()?;
        let is_length_of_loop =
            self.setup.seamless_length.is_some() && self.options.duration.is_some();
        Ok(*self.clip.insert(match self.options.intro {
            Some(true) => clip.with_lead_in(),
            Some(false) => clip.without_lead_in(),
            None if is_length_of_loop => clip.without_lead_in(),
            None => clip,
        }))
    }
}

/// The times of all the frames, since jobs that share one sequence must get the same crop.
fn times_to_trim_to(attempt: &Attempt) -> Result<Vec<Time>> {
    let mut whole = attempt.clone();
    whole.request.numbers = None;

    let mut times = whole.sequence()?.times();
    if let Some(exposure) = attempt.exposure() {
        times = times
            .into_iter()
            .flat_map(|time| [time, time + exposure])
            .collect();
    }
    Ok(times)
}
