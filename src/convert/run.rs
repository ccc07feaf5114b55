//! One conversion, from a document to bytes and warnings.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::converted::Converted;
use super::lottie::{LottieClip, dot_lottie, lottie_json};
use super::options::{ConvertOptions, VectorFormat};
use super::svg::rewrite_for_browsers;
use super::tracks::{FigureAt, Follower, SampledSpan, Simplifier, authors_easings};
use crate::base::error::{Error, ErrorKind, Position, Result, Warning, Warnings};
use crate::base::syntax::joined;
use crate::base::{limits, stack};
use crate::document::{ElementId, Links, decode_text, inflate};
use crate::player::{Clip, ClipKind, Document, Engine, Player};
use crate::timing::Time;

/// A Lottie's end is not shown, so one of a document that ends goes on for a frame.
const LAST_FRAME_SECONDS: f64 = 1.0 / 60.0;

const STILL_SECONDS: f64 = 1.0;

/// The error of a strict conversion names this many causes.
const NAMED_CAUSES: usize = 3;

impl Document {
    /// Converts it to SVG that browsers play, or to Lottie.
    ///
    /// ```
    /// use svgplay::{ConvertOptions, Document, LoadOptions, VectorFormat};
    ///
    /// let document = Document::open("samples/cube.svg", &LoadOptions::default())?;
    /// let lottie = document.convert(VectorFormat::Lottie, &ConvertOptions::default())?;
    /// assert!(lottie.warnings.is_empty() && lottie.bytes.starts_with(b"{"));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn convert(&self, format: VectorFormat, options: &ConvertOptions) -> Result<Converted> {
        options.check(format)?;
        let (document, options) = (self.clone(), options.clone());

        let deadline = options.render.time_limit();
        let converted = deadline.run(move || Converter::new(&document, &options)?.convert(format));
        converted.map_err(|error| self.locate_error(error))
    }
}

struct Converter<'a> {
    document: &'a Document,
    options: &'a ConvertOptions,
    clip: Clip,
    engine: Engine,
    warnings: Warnings,
    notes: Vec<String>,
}

impl<'a> Converter<'a> {
    fn new(document: &'a Document, options: &'a ConvertOptions) -> Result<Self> {
        let mut player = Player::with_events(document, &options.render, &options.events)?;
        Ok(Self {
            clip: player.clip()?,
            engine: player.into_engine(),
            document,
            options,
            warnings: Warnings::default(),
            notes: Vec::new(),
        })
    }

    fn convert(mut self, format: VectorFormat) -> Result<Converted> {
        let compiled = self.engine.playback.session.timeline().document.clone();
        let view = self.engine.view();
        let mut follower = Follower::new(
            (view.canvas_rect(), view.pixel_size()),
            self.options.tolerance,
            authors_easings(&compiled),
            self.engine.playback.session.effort,
        );

        let written = stack::with_room(|| match format {
            VectorFormat::Svg => self.svg(&mut follower),
            VectorFormat::Lottie => self.lottie(&mut follower).map(Some),
            VectorFormat::DotLottie => dot_lottie(&self.lottie(&mut follower)?).map(Some),
        })?;
        follower.pictures.warn(&compiled.dom, &mut self.warnings);

        let converted = Converted {
            is_unchanged: written.is_none(),
            bytes: match written {
                Some(bytes) => bytes,
                None => inflate(self.document.source())?.into_owned(),
            },
            warnings: self.warnings.finish(),
            notes: self.notes,
            keyframes: follower.keyframes,
            pictures: follower.pictures.count(),
        };

        if self.options.is_strict {
            // What svgplay leaves out of a picture stays in an SVG, for browsers to make what they can of.
            let left_out = self.document.warnings().iter();
            let left_out = left_out.filter(|it| !it.portability && format != VectorFormat::Svg);
            refuse_losses(converted.warnings.iter().chain(left_out).collect())?;
        }
        Ok(converted)
    }

    fn svg(&mut self, follower: &mut Follower) -> Result<Option<Vec<u8>>> {
        let load_options = self.document.load_options();
        if load_options.preferences.selected_id.is_some() {
            return Err(Error::argument(
                "an SVG keeps all its elements; `select` is for Lottie",
            ));
        }
        if load_options.has_color_scheme || load_options.preferences.prefers_reduced_motion {
            let note = "the SVG's media queries are left for its reader's browser to answer";
            self.notes.push(note.into());
        }

        let bytes = inflate(self.document.source())?;
        let source = decode_text(&bytes, &mut Warnings::default());
        let rewritten = rewrite_for_browsers(
            self.document,
            &source,
            &mut self.engine,
            follower,
            &mut self.warnings,
        )?;

        let rewritten = rewritten.map(in_utf8);
        limits::CONVERTED_BYTES.check(rewritten.as_ref().map_or(0, Vec::len))?;
        self.warn_of_remains(rewritten.as_deref().unwrap_or(&bytes))?;
        Ok(rewritten)
    }

    /// Loads the result as an `<img>` would, with no other files, and tells of what is still wrong with it.
    fn warn_of_remains(&mut self, result: &[u8]) -> Result<()> {
        let mut found = Warnings::without_suggestions();
        let mut loader = self
            .document
            .load_options()
            .plain_loader(self.engine.playback.session.effort);
        loader.load(result, None, &Links::default(), &mut found)?;

        let own = self.document.warnings().iter().filter(|it| !it.portability);
        let known: FxHashSet<&str> = own.map(subject_of).collect();
        for warning in found.finish() {
            if warning.portability || !known.contains(subject_of(&warning)) {
                let cause = warning.message.split("; ").next().unwrap_or_default();
                let message = format!(
                    "line {} of the result could not be mended: {cause}",
                    warning.line
                );
                self.warnings.add(self.root_position(), message);
            }
        }
        Ok(())
    }

    fn lottie(&mut self, follower: &mut Follower) -> Result<Vec<u8>> {
        let range = self.lottie_range()?;
        let keys = self
            .engine
            .playback
            .foreseen()?
            .key_times(range.start..=range.end);
        let span = SampledSpan {
            range: range.clone(),
            key_times: [keys.turns, keys.jumps].concat(),
            seam: None,
            includes_end: false,
        };

        let view = self.engine.view();
        let mut simplifier =
            Simplifier::new(view.canvas_rect(), view.pixel_size(), follower.tolerance);
        follower.allows_overshoot = true;
        let tracked = follower.follow(&span, None, &mut |time| {
            let scene = self.engine.scene_with_background(time)?;
            let next_change = self.engine.playback.scene(time)?.next_change;
            let figure = simplifier.figure(&scene, kurbo::Affine::IDENTITY);
            Ok(FigureAt {
                figure,
                next_change,
            })
        });
        let tracked = tracked.map_err(with_remedy)?;

        if self.options.events.is_empty()
            && (self.document.listens_for_events() || self.document.listens_for_pointer())
        {
            let message =
                "Lottie has no events, so what waits for one is lost; `event` plays one into it";
            self.warnings.add(self.root_position(), message);
        }

        let loop_start = self
            .clip
            .loop_start
            .filter(|it| range.start < *it && range.end == self.clip.end());
        let clip = LottieClip {
            size: view.canvas,
            seconds: (range.end - range.start).as_secs(),
            loop_start: loop_start.map(|time| (time - range.start).as_secs()),
        };
        lottie_json(
            tracked.as_slice(),
            &clip,
            &self.document.loaded.timeline.document.dom,
        )
    }

    fn lottie_range(&mut self) -> Result<Range<Time>> {
        let clip = self.clip;
        let ConvertOptions {
            start, duration, ..
        } = *self.options;
        let first = start.map_or(
            if duration.is_some() {
                Time::ZERO
            } else {
                clip.start
            },
            |it| clip.time(it),
        );

        let length = match (duration, clip.kind) {
            (Some(duration), _) => clip.length(duration),
            (None, ClipKind::Run) if clip.end() <= first => Time::from_secs(STILL_SECONDS),
            (None, ClipKind::Run) => clip.end() - first + Time::from_secs(LAST_FRAME_SECONDS),
            (None, _) => clip.duration,
        };
        if first < Time::ZERO || length.as_secs() < 0.001 {
            return Err(Error::argument(
                "`start` must be at least 0, and `duration` at least 1 ms",
            ));
        }

        if start.is_none() && duration.is_none() {
            self.note_clip();
        }
        Ok(first..first + length)
    }

    fn note_clip(&mut self) {
        let Clip { duration, kind, .. } = self.clip;
        if matches!(kind, ClipKind::LongestLoop | ClipKind::Beginning) {
            self.notes.push(format!(
                "not every animation comes round in these {duration}, so the loop jumps; `duration` sets another length"
            ));
        }
        if self.clip.omits_intro {
            self.notes.push(format!(
                "the intro before the loop is left out; `start` 0 with `duration` {} has both",
                self.clip.end()
            ));
        }
    }

    fn root_position(&self) -> Position {
        self.document.loaded.timeline.document.dom[ElementId::ROOT].position
    }
}

/// The limits of a conversion grow with its length, as those of a frame do not.
fn with_remedy(error: Error) -> Error {
    use limits::{CONVERTED_BYTES, FOLLOWED_NUMBERS, KEYFRAMES, MOMENTS};

    let message = error.to_string();
    let own = [CONVERTED_BYTES, FOLLOWED_NUMBERS, KEYFRAMES, MOMENTS];
    match own.iter().any(|limit| limit.error().to_string() == message) {
        true => Error::new(
            ErrorKind::Limit,
            format!("{message}; a shorter `duration` needs fewer"),
        ),
        false => error,
    }
}

/// What a warning is about, however it puts it: the first thing that it quotes, or else its words.
fn subject_of(warning: &Warning) -> &str {
    let words = warning.message.split(" (").next().unwrap_or_default();
    words.split('"').nth(1).unwrap_or(words)
}

/// The bytes of a source, whose declaration may name the encoding that it had.
fn in_utf8(mut source: String) -> Vec<u8> {
    if source.starts_with("<?xml ")
        && let Some(end) = source.find("?>")
        && source[..end].contains("encoding")
        && !source[..end].to_ascii_lowercase().contains("utf-8")
    {
        source.replace_range(..end, r#"<?xml version="1.0" encoding="UTF-8""#);
    }
    source.into_bytes()
}

fn refuse_losses(losses: Vec<&Warning>) -> Result<()> {
    if losses.is_empty() {
        return Ok(());
    }

    let named = losses.iter().take(NAMED_CAUSES);
    let mut causes = joined(
        named.map(|it| format!("line {}: {}", it.line, it.message)),
        "; ",
    );
    if losses.len() > NAMED_CAUSES {
        causes += &format!("; and {} more", losses.len() - NAMED_CAUSES);
    }
    Err(Error::argument(format!(
        "`strict` allows no pictures and no losses, but {causes}"
    )))
}
