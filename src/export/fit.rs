//! Finds the texts from outside that do not fit in the picture.

use kurbo::{Rect, Size};

use super::outcome::ExportOutcome;
use super::report::ExportNote;
use crate::base::error::{Result, quote};
use crate::document::{Dom, Edit, Tag};
use crate::{Player, Time};

/// A text may slide in or out, so it is looked at in this many of the frames.
const MOMENTS: usize = 16;

/// A text's box has room for the tallest and the deepest letters. This share of its height may be
/// outside the picture, above or below.
const SPARE_HEIGHT: f64 = 0.25;

/// A letter's box is a little wider than its ink. This is a share of the picture's width.
const SPARE_WIDTH: f64 = 0.002;

impl ExportOutcome<'_> {
    pub fn overflowing_texts(&self) -> Result<Vec<ExportNote>> {
        let setup = &self.attempt.setup;
        let of_loading = setup
            .document
            .edits()
            .iter()
            .map(|edit| (Time::MIN, edit.clone()));
        let of_events = setup
            .events
            .iter()
            .filter_map(|(time, event)| Some((*time, event.edit()?)));

        // Only the last text of each element is looked at, from when it is set.
        let mut texts: Vec<(String, Time)> = Vec::new();
        for (time, edit) in of_loading.chain(of_events) {
            if let Edit::Text { id, .. } = edit {
                match texts.iter_mut().find(|(other, _)| *other == id) {
                    Some((_, since)) => *since = time.max(*since),
                    None => texts.push((id, time)),
                }
            }
        }
        if texts.is_empty() {
            return Ok(Vec::new());
        }

        let mut player = setup.player()?;
        let mut times = self.attempt.sequence()?.thinned(MOMENTS).times();
        times.extend(self.attempt.sequence()?.times().last());

        let mut notes = Vec::new();
        for (id, since) in texts {
            let label = label_of_line(&setup.document.loaded.timeline.document.dom, &id)?;
            let times = times.iter().copied().filter(|time| *time >= since);
            let overflow = least_overflow(&mut player, &label, times)?;

            if let Some(pixels) = overflow.filter(|pixels| *pixels > 0.0) {
                notes.push(ExportNote::new(format!(
                    "the text of {} does not fit in the picture, and runs {} px past its edge; \
                     shorten it, or have `set` give it a smaller font-size",
                    quote(&id),
                    pixels.ceil()
                )));
            }
        }
        Ok(notes)
    }
}

/// A longer span pushes along the rest of its `<text>`.
fn label_of_line(dom: &Dom, id: &str) -> Result<String> {
    let element = dom.named(id)?;
    let text = dom.ancestry(element).find(|&id| dom[id].tag() == Tag::Text);
    Ok(dom.label(text.unwrap_or(element)))
}

/// How far an element's box is outside the frame when it fits best. `None` if it is never drawn.
fn least_overflow(
    player: &mut Player,
    label: &str,
    times: impl Iterator<Item = Time>,
) -> Result<Option<f64>> {
    let (width, height) = player.size();
    let frame = Size::new(width.into(), height.into());

    let mut least: Option<f64> = None;
    for time in times {
        let state = player.sample_element(time, label)?;
        if let Some([x, y, width, height]) = state.and_then(|state| state.frame_bbox) {
            let now = overflow(Rect::new(x, y, x + width, y + height), frame);
            least = Some(least.map_or(now, |least| least.min(now)));
        }
    }
    Ok(least)
}

fn overflow(text: Rect, frame: Size) -> f64 {
    let across = (-text.x0).max(text.x1 - frame.width);
    let down = (-text.y0).max(text.y1 - frame.height);

    let beyond = |pixels: f64, spare: f64| if pixels > spare { pixels } else { 0.0 };
    beyond(across, SPARE_WIDTH * frame.width).max(beyond(down, SPARE_HEIGHT * text.height()))
}
