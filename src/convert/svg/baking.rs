//! Follows one element over the document's own time, from its start through one loop.

use std::collections::BTreeSet;

use kurbo::{Affine, Rect, Vec2};

use super::measure::ElementMeasure;
use super::placement::{FoundNode, NodeFinder};
use super::scenes::KeptScenes;
use super::smil::PlayedParts;
use super::survey::TransformSurvey;
use crate::animation::Activity;
use crate::base::error::{Result, Warnings, quote};
use crate::convert::tracks::{
    Figure, FigureAt, Follower, SampledSpan, Series, Simplifier, Tracked, TransformStep,
    fit_matrices, largest_stretch, sample,
};
use crate::css::value::Attr;
use crate::document::{ElementId, Tag};
use crate::geometry::transform::{Homography, to_affine};
use crate::player::{Clip, ClipKind, Engine};
use crate::scene::{Content, locate, transform_origin};
use crate::timing::Time;

/// Outlines are kept as far as so many canvases away.
const OUT_OF_SIGHT: f64 = 2.0;

pub struct Baker<'a> {
    survey: TransformSurvey<'a>,
    element: ElementId,
    finder: NodeFinder,
    /// The elements whose animations may have a bearing on it.
    related: BTreeSet<ElementId>,
    clip: Clip,
    span: SampledSpan,
    pub measure: ElementMeasure,
}

impl<'a> Baker<'a> {
    /// With `is_whole` it is for all that the element draws, and otherwise for its transform.
    pub fn new(
        survey: TransformSurvey<'a>,
        element: ElementId,
        measure: ElementMeasure,
        is_whole: bool,
        engine: &Engine,
    ) -> Self {
        let dom = survey.dom();
        let reads_content = is_whole || survey.possible.may_specify(element, Attr::TransformBox);
        let related = match reads_content {
            true => survey.reach(element),
            false => BTreeSet::from([element]),
        };

        // An ancestor passes on only what is inherited, and its perspective.
        let ancestors =
            BTreeSet::from_iter(related.iter().flat_map(|it| dom.ancestry(*it).skip(1)));
        let bears = |other: ElementId, attr: Attr| {
            let passes_on = matches!(
                attr,
                Attr::Perspective
                    | Attr::PerspectiveOrigin
                    | Attr::Class
                    | Attr::Custom
                    | Attr::Display
            ) || attr.is_inherited();
            related.contains(&other) || passes_on && ancestors.contains(&other)
        };
        let activity = Activity::of(survey.timeline);
        let mut extent = activity.extent_of(&bears);
        let has_images = is_whole && related.iter().any(|it| dom[*it].tag() == Tag::Image);
        if has_images {
            extent.include(engine.playback.session.document.image_extent());
        }

        let clip = Clip::after_lead_in(&extent);
        let keys = match has_images {
            true => engine.playback.session.key_times(Time::ZERO..=clip.end()),
            false => activity.key_times_of(Time::ZERO..=clip.end(), &bears),
        };
        let span = SampledSpan {
            range: Time::ZERO..clip.end(),
            key_times: [keys.turns, keys.jumps].concat(),
            seam: clip.loop_start,
            includes_end: clip.kind == ClipKind::Run,
        };

        Self {
            finder: NodeFinder::new(survey, element),
            survey,
            element,
            related,
            clip,
            span,
            measure,
        }
    }

    pub fn parts(&self) -> PlayedParts {
        match self.clip.kind {
            ClipKind::Run => PlayedParts {
                intro_seconds: self.clip.duration.as_secs(),
                loop_seconds: None,
            },
            _ => PlayedParts {
                intro_seconds: self.clip.start.as_secs(),
                loop_seconds: Some(self.clip.duration.as_secs()),
            },
        }
    }

    /// All that the element draws, in its parent's coordinates.
    pub fn outlines(
        &self,
        scenes: &mut KeptScenes,
        follower: &mut Follower,
    ) -> Result<Option<Tracked>> {
        let view = scenes.engine.view();
        // Its ancestors may move what is off the canvas now into sight.
        let margin = OUT_OF_SIGHT * view.canvas_rect().size().max_side();
        let window = view.canvas_rect().inflate(margin, margin);
        let mut simplifier = Simplifier::new(window, view.pixel_size(), follower.tolerance);

        // The root is measured outside its `viewBox`, and its children's context is inside.
        let is_measured = self.measure.is_drawn && self.element != ElementId::ROOT;
        let mut ctm = is_measured.then_some(self.measure.parent_ctm);
        let stretch = match self.finder.find(scenes, Time::ZERO)?.0 {
            Some(found) if !is_measured => largest_stretch(found.parent_ctm),
            _ => self.measure.stretch(),
        };

        follower.follow(&self.span, Some(stretch), &mut |time| {
            let (found, next_change) = self.finder.find(scenes, time)?;
            let figure = match found {
                Some(found) => simplifier.figure(&found.node, *ctm.get_or_insert(found.parent_ctm)),
                None => Figure::group(Vec::new()),
            };
            Ok(FigureAt {
                figure,
                next_change,
            })
        })
    }

    /// The value of its `transform` that shows it as it is. `None` if it is ever in perspective.
    pub fn transform(
        &self,
        scenes: &mut KeptScenes,
        follower: &mut Follower,
    ) -> Result<Option<Vec<TransformStep>>> {
        let bounds = self.lever_bounds(scenes.engine);
        let mut is_flat = true;
        let mut figure_at = |time| {
            let (found, next_change) = self.finder.find(scenes, time)?;
            let matrix = self.matrix(scenes.engine, found, time);
            is_flat &= matrix.is_some();

            let figure = Figure::placeholder(matrix.unwrap_or_default(), bounds);
            Ok(FigureAt {
                figure,
                next_change,
            })
        };

        let mut matrices = Series::default();
        let tolerance = follower.tolerance / self.measure.stretch();
        let points = sample(
            &self.span,
            tolerance,
            &mut figure_at,
            &mut |points, figure| {
                matrices.record(points.len() - 1, &figure.transform.as_coeffs());
                Ok(())
            },
        )?;
        if !is_flat {
            return Ok(None);
        }

        let steps = fit_matrices(follower.fitter(&points), &matrices, bounds, tolerance);
        follower.keyframes += steps
            .iter()
            .map(|step| step.track.keys.len())
            .sum::<usize>();
        Ok(Some(steps))
    }

    /// What the transform acts on, which is measured from its origin.
    fn lever_bounds(&self, engine: &Engine) -> Rect {
        let bounds = self.measure.bounds;
        let style = self.survey.timeline.first_base_style(self.element);
        let origin = transform_origin(&style, engine.view().viewport.to_rect());
        bounds.union(bounds - Vec2::new(origin.x, origin.y))
    }

    /// `None` in perspective.
    fn matrix(&self, engine: &Engine, found: Option<FoundNode>, time: Time) -> Option<Affine> {
        let Self {
            survey, element, ..
        } = *self;
        let has_box = survey.possible.may_specify(element, Attr::TransformBox);
        let location = (found.as_ref().filter(|_| has_box))
            .and_then(|found| locate(&found.node, &|it| it == element).remove(&element));
        let styles = engine.playback.session.styles(time);
        let animated = styles.animated_style(element);
        let style = &animated.current.style;
        let reference_box = styles.transform_box(element, location.as_ref());

        let to_origin = |style| {
            let origin = transform_origin(style, reference_box);
            Affine::translate((origin.x, origin.y))
        };
        let spatial = found.as_ref().and_then(|found| match &found.node.content {
            Content::Spatial(spatial) if survey.may_have_depth(element) => Some(spatial),
            _ => None,
        });

        let whole = match spatial {
            None => {
                let is_drawn_flat = survey.dom()[element].is_rendered();
                let list = style.get(Attr::Transform).transform();
                let list = list.filter(|it| is_drawn_flat || !it.is_3d());
                let own = list.map(|it| to_affine(&it.matrix(reference_box.size())));
                Some(to_origin(style) * own.unwrap_or_default() * to_origin(style).inverse())
            }
            // What faces away is shrunk to nothing, which leaves `display` to the author.
            Some(spatial) if spatial.planes().is_empty() => return Some(Affine::scale(0.0)),
            Some(spatial) => {
                // Browsers add a copy's offset again.
                let mut offset = Vec2::ZERO;
                if survey.dom()[element].tag() == Tag::Use {
                    let viewport = styles.viewport_around(element);
                    offset = style.point(Attr::X, Attr::Y, viewport).to_vec2();
                }
                let seen = Homography::of(&spatial.matrix).affine();
                seen.map(|seen| seen.pre_translate(-offset))
            }
        };

        // They put the origin around it again too, which is the one that they know.
        let is_still_for_them = survey.has_moving_origin(element);
        let origin = to_origin(if is_still_for_them {
            &animated.base
        } else {
            style
        });
        whole.map(|whole| origin.inverse() * whole * origin)
    }

    /// Tells of what is not in the time that was followed.
    pub fn warn(&self, warnings: &mut Warnings) {
        let Self {
            survey, element, ..
        } = *self;
        let dom = survey.dom();
        let subject = format!("the <{}> {}", dom[element].name, quote(&dom.label(element)));

        if matches!(self.clip.kind, ClipKind::LongestLoop | ClipKind::Beginning) {
            let message = format!(
                "{subject} does not come round within 120 s, so {} of it are repeated, with a jump",
                self.clip.duration
            );
            warnings.add(dom[element].position, message);
        }

        let document = survey.document();
        let may_react = |id: &ElementId| {
            let mut specs = document
                .effects(*id)
                .iter()
                .map(|effect| document.spec(effect));
            let waits =
                specs.any(|it| !it.begin.conditions.is_empty() || !it.end.conditions.is_empty());
            waits && document.has_signals()
                || document.sheet.is_interactive() && survey.possible.may_ever_restyle(*id)
        };
        if self.related.iter().any(may_react) {
            let message =
                format!("{subject} is written as it plays with no events, so it does not react");
            warnings.add(dom[element].position, message);
        }
    }
}
