//! Watches a document for flashes that may cause seizures (WCAG 2.3.1).

use std::ops::Range;
use std::time::Instant;

use kurbo::Size;

use super::finding::{FindingList, LintRule};
use super::luminance::FlashCounter;
use crate::base::error::{ErrorKind, Position, Result};
use crate::document::ElementId;
use crate::{Document, ExplainedAnimation, Player, RenderOptions, Time, View};

/// WCAG's screen, and ten degrees of the field of view on it, in CSS pixels.
const SCREEN: Size = Size::new(1024.0, 768.0);
const FIELD: Size = Size::new(341.0, 256.0);

/// Flashes may cover this share of the field.
const ALLOWED_SHARE: f64 = 0.25;

/// A pixel that is watched stands for a square of this many CSS pixels, since finer patterns are
/// exempt. A large document gets no more than so many across.
const CELL_SIDE: f64 = 8.0;
const MAX_CELLS_ACROSS: f64 = 160.0;

const FRAMES_A_SECOND: f64 = 60.0;

/// Frames are taken this share of a step after the round times. A flip book with rounded delays is
/// blank for a microsecond at those, which no screen shows.
const PHASE: f64 = 0.382;

/// So many seconds are watched from the start, and then so many later stretches of so many seconds.
const FIRST_SECONDS: f64 = 10.0;
const LATER_STRETCHES: usize = 5;
const STRETCH_SECONDS: f64 = 2.0;

/// So many animations are tried as the cause, from the quickest on.
const MAX_SUSPECTS: usize = 6;

struct FlashWatcher {
    player: Player,
    /// The side of a pixel of its frames, in CSS pixels.
    cell_side: f64,
}

pub fn check(document: &Document, deadline: Option<Instant>, list: &mut FindingList) -> Result<()> {
    let root = document.loaded.timeline.document.dom[ElementId::ROOT].position;

    match find(document, deadline) {
        Ok(None) => {}
        Ok(Some((time, cause))) => {
            let message = format!(
                "a large area flashes more than three times a second by {:.1}s, which can cause seizures \
                 (WCAG 2.3.1); slow it down, or lessen its contrast or its area",
                time.as_secs()
            );
            let at = cause.as_ref().map_or(root, |cause| Position {
                line: cause.animation.line,
                column: cause.column(),
            });
            list.add_for_tracks(
                LintRule::Flash,
                at,
                message,
                cause.map(|cause| cause.id().0),
            );
        }
        Err(error) if error.kind() == ErrorKind::Limit => {
            list.add(
                LintRule::Warning,
                root,
                format!("the document cannot be drawn: {error}"),
            );
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

/// When it first flashes, and the animation that is to blame if one alone is.
fn find(
    document: &Document,
    deadline: Option<Instant>,
) -> Result<Option<(Time, Option<ExplainedAnimation>)>> {
    let Some(mut watcher) = FlashWatcher::new(document, deadline)? else {
        return Ok(None);
    };

    for stretch in stretches_to_watch(&mut watcher.player)? {
        if let Some(time) = watcher.first_flash(stretch.clone())? {
            let start = (time - Time::from_secs(STRETCH_SECONDS)).max(stretch.start);
            return Ok(Some((time, watcher.cause(start..time + Time::TICK)?)));
        }
    }
    Ok(None)
}

/// The beginning, and after that the stretches that have the most keyframes and steps.
fn stretches_to_watch(player: &mut Player) -> Result<Vec<Range<Time>>> {
    let (timing, clip) = Player::estimate([&*player]);
    // A flash may run across the seam of a loop.
    let end = timing.duration.unwrap_or(clip.end() + Time::from_secs(1.0))
        + Time::from_secs(1.0 / FRAMES_A_SECOND);
    let first_end = end.min(Time::from_secs(FIRST_SECONDS));

    let keys = player.key_times(first_end..=end);
    let whole_second = |time: Time| time.as_secs() as i64;
    let mut seconds: Vec<i64> = keys
        .turns
        .into_iter()
        .chain(keys.jumps)
        .map(whole_second)
        .collect();
    seconds.sort_unstable();

    let mut busiest: Vec<&[i64]> = seconds.chunk_by(|a, b| a == b).collect();
    busiest.sort_by_key(|keys| std::cmp::Reverse(keys.len()));

    let mut stretches = Vec::new();
    stretches.push(Time::ZERO..first_end);
    for keys in busiest
        .into_iter()
        .take(LATER_STRETCHES)
        .filter(|_| end > first_end)
    {
        let middle = keys[0] as f64 + 0.5;
        let [start, end] = [-0.5, 0.5].map(|side| Time::from_secs(middle + side * STRETCH_SECONDS));
        stretches.push(start..end);
    }
    Ok(stretches)
}

impl FlashWatcher {
    /// `None` if the document is still, or too small to do harm.
    fn new(document: &Document, deadline: Option<Instant>) -> Result<Option<Self>> {
        let natural = document.loaded.natural;
        let own_size = Size::from(document.size());

        // One with no size of its own fills the window of a browser.
        let shown = match natural.width.or(natural.height) {
            Some(_) => own_size,
            None => own_size * (SCREEN.width / own_size.width).min(SCREEN.height / own_size.height),
        };
        if shown.area() <= ALLOWED_SHARE * FIELD.area()
            || document.timing().duration == Some(Time::ZERO)
        {
            return Ok(None);
        }

        let cell_side = CELL_SIDE.max(shown.max_side() / MAX_CELLS_ACROSS);
        let cells = (shown / cell_side).ceil();
        let zoom = shown.width / own_size.width / cell_side;

        let options = RenderOptions::default()
            .values_only(true)
            .parallel(false)
            .timed(false);
        let mut player = Player::new(document, &options.deadline(deadline))?;
        player.set_view(View::new(
            (cells.width as u32, cells.height as u32),
            zoom,
            (0.0, 0.0),
        ))?;
        Ok(Some(Self { player, cell_side }))
    }

    /// The time of the first frame at which too much has flashed too often, on a white page or a black one.
    fn first_flash(&mut self, stretch: Range<Time>) -> Result<Option<Time>> {
        let (width, height) = self.player.size();
        let mut counters =
            [u8::MAX, 0].map(|grey| FlashCounter::new(grey, (width * height) as usize));
        let step = Time::from_secs(1.0 / FRAMES_A_SECOND);
        let cell_side = self.cell_side;

        let first = step.times(stretch.start.periods(step).0) + step.scaled(PHASE);
        let times = (0..).map(|index| first + step.times(index));
        for time in times.take_while(|time| *time < stretch.end) {
            let frame = self.player.render(time)?;
            if !frame.changed() && time > first {
                continue;
            }

            for counter in &mut counters {
                let flashing = counter.add(time, frame.premultiplied());

                // Only flashes that are in step add up, and those of a moving pattern are not.
                let in_step = |rises| -> Vec<bool> {
                    flashing.iter().map(|way| *way == Some(rises)).collect()
                };
                if [true, false]
                    .into_iter()
                    .any(|rises| fills_field(&in_step(rises), width as usize, cell_side))
                {
                    return Ok(Some(time));
                }
            }
        }
        Ok(None)
    }

    /// An animation without which a stretch has no flash.
    fn cause(&mut self, stretch: Range<Time>) -> Result<Option<ExplainedAnimation>> {
        let plays = |explained: &ExplainedAnimation| {
            let mut intervals = explained.animation.intervals.iter();
            intervals.any(|(begin, end)| {
                *begin < stretch.end && end.is_none_or(|end| end > stretch.start)
            })
        };
        let step_length = |explained: &ExplainedAnimation| {
            let steps = explained.offsets(0).len() as f64;
            explained
                .animation
                .iteration
                .unwrap_or_default()
                .scaled(1.0 / steps)
        };

        let mut suspects = self.player.explain(stretch.end);
        suspects.retain(plays);
        suspects.sort_by_key(step_length);

        for suspect in suspects.into_iter().take(MAX_SUSPECTS) {
            self.player.mute([suspect.id()])?;
            if self.first_flash(stretch.clone())?.is_none() {
                return Ok(Some(suspect));
            }
        }
        Ok(None)
    }
}

/// Whether the marked cells cover too much of any field of view.
fn fills_field(marked: &[bool], width: usize, cell_side: f64) -> bool {
    let allowed = (ALLOWED_SHARE * FIELD.area() / (cell_side * cell_side)) as usize;
    if marked.iter().filter(|is_marked| **is_marked).count() <= allowed {
        return false;
    }

    let rows: Vec<&[bool]> = marked.chunks(width).collect();
    let field = (FIELD / cell_side).ceil();
    let field_width = (field.width as usize).min(width);

    rows.windows((field.height as usize).min(rows.len()))
        .any(|rows| {
            let in_column = |column: usize| rows.iter().filter(|row| row[column]).count();
            let columns: Vec<usize> = (0..width).map(in_column).collect();
            columns
                .windows(field_width)
                .any(|columns| columns.iter().sum::<usize>() > allowed)
        })
}
