//! Finds the part of a document that is worth showing, over time.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::clip::Clip;
use super::color::Color;
use super::engine::Engine;
use super::render_options::RenderOptions;
use crate::base::deadline::Effort;
use crate::base::error::{Error, Result};
use crate::document::ElementId;
use crate::geometry::transform::Homography;
use crate::load::LoadedDocument;
use crate::paint::{Area, Surface};
use crate::player::playback::Event;
use crate::scene::{Content, SceneResolver, locate};
use crate::timing::Time;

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

/// What encloses an element's stroke bounding box and all that it draws, at any time, in the
/// viewport.
pub fn element_area(document: &LoadedDocument, element: ElementId, effort: Effort) -> Result<Rect> {
    let mut resolver = SceneResolver::default();
    let mut area: Option<Rect> = None;
    let mut last_scene = None;

    for time in survey_times(document) {
        let scene = resolver.resolve_whole(document, &document.timeline, time, effort)?;
        let earlier = last_scene.replace(scene.clone());
        if earlier.is_some_and(|earlier| Arc::ptr_eq(&earlier, &scene)) {
            continue;
        }
        let locations = locate(&scene, &|id| id == element);

        let now = locations.get(&element).and_then(|location| {
            Homography::of(&location.ctm).map_rect(location.stroke_bbox?, None)
        });
        area = area.into_iter().chain(now).reduce(|a, b| a.union(b));

        // The root's background comes first, and is not the element's.
        let drawing = Content::group(scene.content.children()[1..].to_vec());
        area = area
            .map(|area| with_ink(area, &drawing, effort))
            .transpose()?;
    }

    let area = area.filter(|area| area.is_finite() && area.size().min_side() > 0.0);
    area.ok_or_else(|| Error::argument("the selected element has no area to show"))
}

/// Widens an area to what markers, filters, shadows and the like draw outside it. The bounds in a
/// scene are generous, and a filter may draw anywhere in its region, so only pixels can tell.
fn with_ink(area: Rect, drawing: &Content, effort: Effort) -> Result<Rect> {
    let summary = drawing.summary();
    let bleed = f64::from(summary.bleed);
    let bounds = summary.bounds.map(|bounds| bounds.inflate(bleed, bleed));
    let Some(bounds) = bounds.filter(|bounds| bounds.is_finite() && !area.contains_rect(*bounds))
    else {
        return Ok(area);
    };

    // With a power of two, whole numbers stay on the edges of pixels.
    let scale = (MEASURING_SIDE / bounds.size().max_side())
        .log2()
        .floor()
        .exp2();
    let window = Area::around(bounds.scale_from_origin(scale));
    let pixels = Surface::painter().paint(scale, effort, |context| {
        context.paint_once(drawing, Affine::scale(scale), window)
    })?;
    let Some(drawn) = pixels.and_then(|pixels| drawn_pixels(&pixels, window.width())) else {
        return Ok(area);
    };
    let ink = (drawn + window.rect().origin().to_vec2()).scale_from_origin(scale.recip());

    // An edge that is in the same pixel as the area's own is that edge.
    let further = |own: f64, ink: f64, outwards: f64| {
        if (ink - own) * outwards * scale > 1.0 {
            ink
        } else {
            own
        }
    };
    Ok(Rect::new(
        further(area.x0, ink.x0, -1.0),
        further(area.y0, ink.y0, -1.0),
        further(area.x1, ink.x1, 1.0),
        further(area.y1, ink.y1, 1.0),
    ))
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
        .values_only(false)
        .padding(0)
        .background(Color::default());
    measuring.resvg = None;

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
