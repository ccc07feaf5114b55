//! Finds the part of a document that is worth showing, over time.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::clip::Clip;
use super::engine::Engine;
use super::options::{Color, RenderOptions, Renderer};
use crate::deadline::Effort;
use crate::document::ElementId;
use crate::error::{Error, Result};
use crate::load::LoadedDocument;
use crate::playback::Event;
use crate::scene::{SceneResolver, locate};
use crate::timing::Time;
use crate::transform::Homography;

/// Without times of its own, a document is looked at so often, and at most so many times.
const SURVEY_STEP_SECONDS: f64 = 1.0 / 50.0;
const MAX_SURVEY_STEPS: u64 = 300;
const LONGEST_SURVEY_SECONDS: f64 = 120.0;

/// A picture that will be resized is measured with this many pixels on its longer side.
const MEASURING_SIDE: f64 = 768.0;

/// Moments from the start until a document has ended, or its loop has come round.
pub fn survey_times(document: &LoadedDocument) -> Vec<Time> {
    let extent = document.extent(&document.timeline);
    let longest = Time::from_secs(LONGEST_SURVEY_SECONDS);
    let once_through = Clip::after_lead_in(&extent).end();
    let end = match extent.period() {
        _ if !extent.is_endless() => extent.settled,
        Some(period) => (extent.settled + period).min(longest).max(once_through),
        None => longest.max(once_through),
    };

    let step = Time::from_secs(SURVEY_STEP_SECONDS);
    let steps = end.periods(step).0.clamp(1, MAX_SURVEY_STEPS);
    let mut times: Vec<Time> = (0..=steps)
        .map(|index| end.scaled(index as f64 / steps as f64))
        .collect();
    times.dedup();
    times
}

/// What encloses an element's stroke bounding box at any time, in the viewport.
pub fn element_area(document: &LoadedDocument, element: ElementId, effort: Effort) -> Result<Rect> {
    let mut resolver = SceneResolver::default();
    let mut area: Option<Rect> = None;

    for time in survey_times(document) {
        let scene = resolver.resolve_whole(document, &document.timeline, time, effort)?;
        let locations = locate(&scene, &|id| id == element);

        let now = locations.get(&element).and_then(|location| {
            Homography::of(&location.ctm).map_rect(location.stroke_bbox?, None)
        });
        area = area.into_iter().chain(now).reduce(|a, b| a.union(b));
    }

    let area = area.filter(|area| area.is_finite() && area.size().min_side() > 0.0);
    area.ok_or_else(|| Error::argument("the selected element has no area to show"))
}

/// Options whose trimming has become a crop, to what is drawn at any of some times. If nothing is,
/// they show what they did. The events must have no positions, which the crop would change.
pub fn trimmed(
    document: &Arc<LoadedDocument>,
    options: &RenderOptions,
    events: &[(Time, Event)],
    times: &[Time],
) -> Result<RenderOptions> {
    let mut untrimmed = options.clone().trim(false);
    let mut measuring = untrimmed
        .clone()
        .padding(0)
        .background(Color::default())
        .renderer(Renderer::Fast);

    // A crop is in the document's own pixels. Without a size, its edges are on those of the frame.
    measuring.width = None;
    measuring.height = None;
    if options.has_size() {
        let part = options.crop.or(document.selected_area);
        measuring.scale =
            MEASURING_SIDE / part.map_or(document.size, |part| part.size()).max_side();
    }

    let mut engine = Engine::new(document.clone(), measuring)?;
    for (time, event) in events {
        engine.playback.record(*time, event.clone())?;
    }

    let mut drawn: Option<Rect> = None;
    for &time in times {
        let statistics = engine.draw(time)?;
        let frame = engine.frame(statistics);
        if frame.changed() {
            let now = drawn_pixels(frame.premultiplied(), frame.size().0 as usize);
            drawn = drawn.into_iter().chain(now).reduce(|a, b| a.union(b));
        }
    }

    let to_viewport: Affine = engine.view().camera.inverse();
    untrimmed.crop = drawn
        .map(|drawn| to_viewport.transform_rect_bbox(drawn))
        .or(options.crop);
    Ok(untrimmed)
}

fn drawn_pixels(pixels: &[u8], width: usize) -> Option<Rect> {
    let is_drawn = |[.., alpha]: &[u8; 4]| *alpha > 0;

    let mut drawn: Option<Rect> = None;
    for (y, row) in pixels.as_chunks::<4>().0.chunks(width).enumerate() {
        if let Some(left) = row.iter().position(is_drawn)
            && let Some(right) = row.iter().rposition(is_drawn)
        {
            let of_row = Rect::new(left as f64, y as f64, right as f64 + 1.0, y as f64 + 1.0);
            drawn = Some(drawn.map_or(of_row, |drawn| drawn.union(of_row)));
        }
    }
    drawn
}
