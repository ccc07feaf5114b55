//! Compares two documents over time, however each is written.

use std::fmt;

use rayon::prelude::*;

use super::causes::causes;
use super::image::{ComparedImage, Tolerance};
use super::moments::{Moments, microseconds};
use super::verdict::{ComparedMoment, Verdict, seconds, size_change};
use crate::base::error::Result;
use crate::player::frame_source::PlayerSetup;
use crate::{Document, Event, Player, RenderOptions, Time};

/// Unless a size is given, the longer side is kept between these, so that an icon's detail is seen.
const MIN_SIDE: f64 = 256.0;
const MAX_SIDE: f64 = 512.0;

/// Optimizers round times too. A step may come this much sooner or later.
const STEP_SLACK_MICROSECONDS: u64 = 2000;

/// The first difference is narrowed down to this.
const PRECISION_MICROSECONDS: u64 = 500;

/// A thread's first frame is painted whole, so it is given at least this many.
const MIN_MOMENTS_PER_THREAD: usize = 16;

/// How [`diff`] draws and compares two documents.
#[derive(Clone, Debug, Default)]
pub struct DiffOptions {
    render: RenderOptions,
    events: Vec<(Time, Event)>,
    is_exact: bool,
}

/// How two documents differ. It displays as one line, or with `{:#}`, with a line more for each element
/// that is to blame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The first moment at which they differ.
    pub first: Time,
    /// The moment at which they differ most.
    pub worst: Time,
    /// What differs and when, such as `differs from 1.37 s to 1.46 s`. Then why, such as
    /// `#ball: cx is 150 in a.svg:4 and 90 in b.svg:1`.
    pub reasons: Vec<String>,
    cause_count: usize,
}

/// Compares two documents through both lead-ins, and until both have ended or their loops have come
/// round together. It gives `None` if they look the same.
///
/// ```
/// use svgplay::{DiffOptions, Document, LoadOptions, Time};
///
/// let fading = |begin: &str| {
///     let svg = format!(
///         r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">
///           <circle r="9"><set attributeName="opacity" to="0" begin="{begin}"/></circle></svg>"#
///     );
///     Document::from_bytes(svg, &LoadOptions::default())
/// };
/// let options = DiffOptions::default();
///
/// assert_eq!(svgplay::diff(&fading("1s")?, &fading("1000ms")?, &options)?, None);
/// let difference = svgplay::diff(&fading("1s")?, &fading("2s")?, &options)?.unwrap();
/// assert_eq!(difference.first, Time::from_secs(1.0));
/// # Ok::<(), svgplay::Error>(())
/// ```
pub fn diff(a: &Document, b: &Document, options: &DiffOptions) -> Result<Option<Difference>> {
    let verdict = DocumentPair::new(a, b, options)?.compare()?;
    Ok(Difference::of(&verdict))
}

impl DiffOptions {
    /// Whether every pixel must be the same at every moment. By default anti-aliasing may differ,
    /// and a step may come 2 ms sooner or later.
    pub fn exact(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    /// How both are drawn. Without a width, a height or a scale, the longer side is from 256 to 512
    /// pixels. With a width or a height, the documents' own sizes may differ.
    pub fn render(self, render: RenderOptions) -> Self {
        Self { render, ..self }
    }

    /// Sends an event to both. A position is in the pixels that [`Self::render`] gives, as for a
    /// [`Player`].
    pub fn event(mut self, time: Time, event: Event) -> Self {
        self.events.push((time, event));
        self
    }

    #[cfg(feature = "check")]
    pub(super) fn deadline(mut self, deadline: Option<std::time::Instant>) -> Self {
        self.render = self.render.deadline(deadline);
        self
    }
}

impl Difference {
    /// What a [`DocumentPair`]'s verdict comes to, or `None` if it passes.
    pub fn of(verdict: &Verdict) -> Option<Self> {
        // If only the size differs, it does from the start.
        let first = verdict.differing_times().first().copied();
        (!verdict.passes()).then(|| Self {
            first: first.unwrap_or_default(),
            worst: first.and(verdict.worst_time()).unwrap_or_default(),
            reasons: verdict.reasons.clone(),
            cause_count: verdict.cause_count,
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [first, worst] = [self.first, self.worst].map(seconds);
        let (facts, causes) = self
            .reasons
            .split_at(self.reasons.len().saturating_sub(self.cause_count));
        write!(
            f,
            "{} (first at {first}, worst at {worst})",
            facts.join("; ")
        )?;

        let separator = if f.alternate() { "\n  " } else { "; " };
        causes
            .iter()
            .try_for_each(|cause| write!(f, "{separator}{cause}"))
    }
}

/// Two documents on one canvas. It does in steps what [`diff`] does, for a program that also shows
/// the difference.
#[derive(Debug)]
pub struct DocumentPair {
    pub(super) setups: [PlayerSetup; 2],
    pub(super) tolerance: Tolerance,
    size_change: Option<String>,
}

impl DocumentPair {
    /// Finds the canvas that both are drawn on.
    pub fn new(a: &Document, b: &Document, options: &DiffOptions) -> Result<Self> {
        let mut first = PlayerSetup::new(a.clone(), options.render.clone(), options.events.clone());
        if options.render.trims {
            // Trimming each to itself would hide that one has moved.
            let second = PlayerSetup {
                document: b.clone(),
                ..first.clone()
            };
            let crops =
                [first.trimmed(None)?, second.trimmed(None)?].map(|setup| setup.options.crop);
            first = first.untrimmed();
            first.options.crop = crops.into_iter().flatten().reduce(|a, b| a.union(b));
        }

        let has_size = options.render.has_size();
        if !has_size && options.render.scale == 1.0 {
            let size = first
                .options
                .crop
                .map_or(a.size().into(), |crop| crop.size());
            let longer_side = size.max_side();
            first = first.scaled(longer_side.clamp(MIN_SIDE, MAX_SIDE) / longer_side);
        }

        // Another size or shape is fitted into the first's.
        let mut second = PlayerSetup {
            document: b.clone(),
            ..first.clone()
        };
        let (width, height) = first.player()?.size();
        if second.player().map(|player| player.size()).ok() != Some((width, height)) {
            let padding = 2 * second.options.padding;
            second.options = second
                .options
                .scale(1.0)
                .width(width - padding)
                .height(height - padding);
        }

        Ok(Self {
            setups: [first, second],
            tolerance: if options.is_exact {
                Tolerance::EXACT
            } else {
                Tolerance::AntiAliasing
            },
            size_change: size_change(a.size(), b.size()).filter(|_| !has_size),
        })
    }

    /// How each document is drawn on the canvas.
    pub fn render_options(&self) -> [&RenderOptions; 2] {
        self.setups.each_ref().map(|setup| &setup.options)
    }

    /// The events that both are sent, with positions on the canvas.
    pub fn events(&self) -> &[(Time, Event)] {
        &self.setups[0].events
    }

    /// How their pixels may differ.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// Compares them over time.
    pub fn compare(&self) -> Result<Verdict> {
        let [a, b] = &self.setups;
        let moments = Moments::of(&[a, b])?;

        let share = moments.all.len().div_ceil(rayon::current_num_threads());
        let compare_share = |times: &[Time]| -> Result<Vec<ComparedMoment>> {
            let mut players = self.players(&moments)?;
            times.iter().map(|&time| players.compare(time)).collect()
        };
        let shares: Vec<Vec<ComparedMoment>> = moments
            .all
            .par_chunks(share.max(MIN_MOMENTS_PER_THREAD))
            .map(compare_share)
            .collect::<Result<_>>()?;

        let mut verdict = Verdict {
            reasons: Vec::from_iter(self.size_change.clone()),
            moments: shares.concat(),
            ..Verdict::default()
        };
        self.players(&moments)?
            .narrow_first_difference(&mut verdict.moments)?;
        verdict.describe_moments();

        let names =
            [(a, "A"), (b, "B")].map(|(setup, letter)| setup.document.name().unwrap_or(letter));
        verdict.add_causes(causes([a, b], names, self.tolerance, &verdict)?);
        Ok(verdict)
    }

    fn players<'a>(&self, moments: &'a Moments) -> Result<PlayerPair<'a>> {
        let [a, b] = &self.setups;
        Ok(PlayerPair {
            players: [a.player()?, b.player()?],
            tolerance: self.tolerance,
            moments,
        })
    }
}

struct PlayerPair<'a> {
    players: [Player; 2],
    tolerance: Tolerance,
    moments: &'a Moments,
}

impl PlayerPair<'_> {
    fn compare(&mut self, time: Time) -> Result<ComparedMoment> {
        let [a, b] = self.pictures(time)?;
        if !a.differs(&b, self.tolerance) {
            return Ok(ComparedMoment::same(time));
        }

        let slack = microseconds(STEP_SLACK_MICROSECONDS);
        if self.tolerance != Tolerance::EXACT && self.moments.has_key_time_near(time, slack) {
            // One has taken a step that the other is about to.
            let [a_before, b_before] = self.pictures((time - slack).max(Time::ZERO))?;
            let [a_after, b_after] = self.pictures(time + slack)?;
            let is_like = |one: &ComparedImage, other| !one.differs(other, self.tolerance);

            let is_a_ahead = is_like(&a, &b_after) && is_like(&b, &a_before);
            if is_a_ahead || is_like(&b, &a_after) && is_like(&a, &b_before) {
                return Ok(ComparedMoment::same(time));
            }
        }

        Ok(ComparedMoment {
            time,
            distance: a.distance(&b),
            differs: true,
        })
    }

    fn pictures(&mut self, time: Time) -> Result<[ComparedImage; 2]> {
        let [a, b] = &mut self.players;
        Ok([
            ComparedImage::of(&a.render(time)?),
            ComparedImage::of(&b.render(time)?),
        ])
    }

    /// Adds an earlier first difference, if halving the time since the moment before finds one.
    fn narrow_first_difference(&mut self, moments: &mut Vec<ComparedMoment>) -> Result<()> {
        let Some(index @ 1..) = moments.iter().position(|moment| moment.differs) else {
            return Ok(());
        };

        let mut same = moments[index - 1].time;
        while moments[index].time - same > microseconds(PRECISION_MICROSECONDS) {
            let middle = self.compare(same + (moments[index].time - same).scaled(0.5))?;
            if middle.differs {
                moments.insert(index, middle);
            } else {
                same = middle.time;
            }
        }
        Ok(())
    }
}
