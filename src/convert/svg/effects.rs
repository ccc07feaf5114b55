//! Replaces an animation element with `<animateTransform>` elements that have its timing.
//!
//! Only its values over one iteration are looked at. So its events, its syncbases and its repeats
//! go on working, and so does its sum with the others.

use glam::DVec3;
use kurbo::{Affine, Size};

use super::measure::ElementMeasure;
use super::smil::{keyframe_attributes, step_value, transform_head};
use super::survey::{OTHER_TRANSFORMS, TransformSurvey, has_depth};
use crate::animation::{AnimationValues, Effect};
use crate::base::error::Result;
use crate::base::markup::attribute;
use crate::convert::tracks::{
    Figure, FigureAt, Follower, KeyTrack, SampledSpan, Series, StepKind, StepRows, TransformStep,
    fit_matrices, fit_steps, sample,
};
use crate::css::value::{Attr, Value};
use crate::document::{Element, ElementId};
use crate::geometry::transform::{Axes, TransformFunction, TransformList, to_affine};
use crate::timing::{End, Time};

/// An iteration is followed as if it took this long, whatever its duration is.
const ITERATION_SECONDS: f64 = 4.0;

/// The errors of an animation that accumulates add up, so it gets this share of the tolerance.
const ACCUMULATING_SHARE: f64 = 1e-3;

const TIMING_ATTRIBUTES: [&str; 11] = [
    "href",
    "begin",
    "dur",
    "end",
    "min",
    "max",
    "restart",
    "repeatCount",
    "repeatDur",
    "fill",
    "systemLanguage",
];

pub struct EffectRewriter<'a> {
    pub survey: TransformSurvey<'a>,
    pub element: ElementId,
    pub measure: ElementMeasure,
}

impl EffectRewriter<'_> {
    /// The element's transform without animation, if its effects can be rewritten one by one.
    pub fn base(&self) -> Option<TransformList> {
        let Self {
            survey, element, ..
        } = *self;
        let style = survey.timeline.first_base_style(element);
        let base = style
            .get(Attr::Transform)
            .transform()
            .cloned()
            .unwrap_or_default();
        let effects: Vec<&Effect> = survey
            .document()
            .effects_on(element, Attr::Transform)
            .collect();

        let mut rewritten = effects.iter().filter(|it| !survey.is_portable(element, it));
        let stands_alone = |effect: &&Effect| {
            let reads_underlying = matches!(
                effect.function.values,
                AnimationValues::To(_) | AnimationValues::ToTransform(_)
            );
            let mut lists = effect.function.values.all().map(Value::transform);
            lists.all(|list| list.is_some_and(is_absolute))
                && !(reads_underlying && effects.len() > 1)
        };

        // Flattening a product is the same as flattening its factors only if all but one are flat.
        let is_deep = |effect: &&&Effect| {
            let lists = effect.function.values.all().filter_map(Value::transform);
            lists.into_iter().any(has_depth)
        };
        let deep_count = usize::from(has_depth(&base)) + effects.iter().filter(is_deep).count();
        let origin = style.get(Attr::TransformOrigin).lengths();
        let flattens_apart = deep_count == 0
            || (deep_count == 1 || effects.iter().all(|it| it.function.replaces()))
                && origin.get(2).is_none_or(|z| z.px == 0.0)
                && !survey.may_specify_any(element, &OTHER_TRANSFORMS[..3]);

        let is_fixed = is_absolute(&base)
            && !survey.has_moving_css(element)
            && !survey.has_moving_origin(element);
        (is_fixed && flattens_apart && rewritten.all(stands_alone)).then_some(base)
    }

    /// A list as it is seen. A paint server or a clip path ignores one with a 3D function.
    pub fn flattened(&self, list: &TransformList) -> Affine {
        let is_ignored = list.is_3d() && !self.survey.dom()[self.element].is_rendered();
        match is_ignored {
            true => Affine::IDENTITY,
            false => to_affine(&list.matrix(Size::ZERO)),
        }
    }

    /// The markup for an effect. `None` if it accumulates in a way that its steps would not.
    pub fn rewrite(
        &self,
        effect: &Effect,
        base: &TransformList,
        follower: &mut Follower,
    ) -> Result<Option<String>> {
        let function = &effect.function;
        let reads_underlying = matches!(
            function.values,
            AnimationValues::To(_) | AnimationValues::ToTransform(_)
        );
        let underlying = if reads_underlying {
            base.clone()
        } else {
            TransformList::default()
        };
        let list_at = |iteration, progress| function.transform_at(iteration, progress, &underlying);

        let accumulates = function.is_cumulative && !reads_underlying;
        let mut steps = self.steps(
            effect,
            &|progress| list_at(0, progress),
            accumulates,
            follower,
        )?;
        if accumulates && !self.accumulates_alike(&steps, &|progress| list_at(1, progress)) {
            return Ok(None);
        }
        if steps.is_empty() {
            steps.push(TransformStep {
                kind: StepKind::Translate,
                track: KeyTrack::constant(&[0.0, 0.0], 1.0),
            });
        }

        let animation = &self.survey.dom()[self.survey.document().timed_elements[effect.timed]];
        let name = self.survey.transform_name(self.element);
        let is_additive = !function.replaces() && !reads_underlying;

        let mut markup = String::new();
        for (place, step) in steps.iter().enumerate() {
            follower.keyframes += step.track.keys.len();
            let format = |arguments: &[f64]| step_value(step, arguments);

            markup += &transform_head(name, step.kind, is_additive || place > 0);
            markup += &keyframe_attributes(&step.track.keys, &(0.0..ITERATION_SECONDS), &format);
            if accumulates {
                attribute(&mut markup, "accumulate", "sum");
            }
            markup += &timing_attributes(animation, place == 0);
            markup += "/>";
        }
        Ok(Some(markup))
    }

    fn steps(
        &self,
        effect: &Effect,
        list_at: &dyn Fn(f64) -> TransformList,
        accumulates: bool,
        follower: &Follower,
    ) -> Result<Vec<TransformStep>> {
        let list_at = |time: Time| list_at((time.as_secs() / ITERATION_SECONDS).min(1.0));
        let bounds = self.measure.bounds;

        let count = self
            .survey
            .document()
            .effects_on(self.element, Attr::Transform)
            .count();
        let tolerance = follower.tolerance / self.measure.stretch() / count as f64;
        let mut figure_at = |time| {
            Ok(FigureAt {
                figure: Figure::placeholder(self.flattened(&list_at(time)), bounds),
                next_change: End::At(time + Time::TICK),
            })
        };
        let points = sample(
            &iteration_of(effect),
            tolerance,
            &mut figure_at,
            &mut |_, _| Ok(()),
        )?;
        let lists: Vec<TransformList> = points.iter().map(|point| list_at(point.asked)).collect();

        let fitter = follower.fitter(&points);
        let is_ignored =
            |list: &TransformList| list.is_3d() && !self.survey.dom()[self.element].is_rendered();
        if let Some(parts) = authors_functions(&lists).filter(|_| !lists.iter().any(is_ignored)) {
            let indices: Vec<usize> = (0..points.len()).collect();
            let share = if accumulates { ACCUMULATING_SHARE } else { 1.0 };
            return Ok(fit_steps(
                fitter,
                &indices,
                &parts,
                bounds,
                share * tolerance,
            ));
        }

        let mut matrices = Series::default();
        for (index, list) in lists.iter().enumerate() {
            matrices.record(index, &self.flattened(list).as_coeffs());
        }
        Ok(fit_matrices(fitter, &matrices, bounds, tolerance))
    }

    /// Whether adding each step's last arguments gives the two ends of the second iteration.
    fn accumulates_alike(
        &self,
        steps: &[TransformStep],
        second: &dyn Fn(f64) -> TransformList,
    ) -> bool {
        [0.0, 1.0].into_iter().all(|progress| {
            let mut product = Affine::IDENTITY;
            for TransformStep { kind, track } in steps {
                let last = &track.keys[track.keys.len() - 1].value;
                let own = if progress == 0.0 { track.first() } else { last };
                let sum: Vec<f64> = own.iter().zip(last.iter()).map(|(a, b)| a + b).collect();
                product *= kind.matrix(&sum);
            }

            let expected = self.flattened(&second(progress)).as_coeffs();
            let mut pairs = expected.into_iter().zip(product.as_coeffs());
            pairs.all(|(a, b)| (a - b).abs() <= 1e-4 * (1.0 + a.abs()))
        })
    }
}

/// Those that say when an animation plays, and perhaps its id.
pub fn timing_attributes(animation: &Element, with_id: bool) -> String {
    let mut out = String::new();
    for (name, value) in &animation.attributes {
        if TIMING_ATTRIBUTES.contains(&&**name) || with_id && &**name == "id" {
            attribute(&mut out, name, value);
        }
    }
    out
}

/// Whether a list means the same whatever the font and the reference box are.
fn is_absolute(list: &TransformList) -> bool {
    !list.is_relative() && list.matrix(Size::ZERO) == list.matrix(Size::new(1.0, 1.0))
}

/// Values that cannot be interpolated are spaced as discrete ones are.
fn iteration_of(effect: &Effect) -> SampledSpan {
    let function = &effect.function;
    let count = function.value_count();
    let evenly = |gaps: usize| (1..gaps).map(move |place| place as f64 / gaps as f64);

    let mut shares = function.key_times.clone();
    if shares.is_empty() {
        shares.extend(evenly(count).chain(evenly(count - 1)));
    }
    let time_at = |share: f64| Time::from_secs(share * ITERATION_SECONDS);
    SampledSpan {
        range: Time::ZERO..time_at(1.0),
        key_times: shares.into_iter().map(time_at).collect(),
        seam: None,
        includes_end: true,
    }
}

/// The author's own functions, if they are the same at every moment and SVG 1.1 has them.
fn authors_functions(lists: &[TransformList]) -> Option<Vec<StepRows>> {
    let mut parts: Vec<StepRows> = Vec::new();

    for (moment, list) in lists.iter().enumerate() {
        let functions = list.functions().iter().map(as_step);
        let functions: Vec<(StepKind, Vec<f64>)> = functions.collect::<Option<_>>()?;
        if moment == 0 {
            let empty = |(kind, _): &(StepKind, _)| StepRows {
                kind: *kind,
                rows: Vec::new(),
            };
            parts = functions.iter().map(empty).collect();
        }
        if functions.len() != parts.len() {
            return None;
        }

        for (part, (kind, arguments)) in parts.iter_mut().zip(functions) {
            if part.kind != kind
                || part
                    .rows
                    .first()
                    .is_some_and(|it| it.len() != arguments.len())
            {
                return None;
            }
            part.rows.push(arguments);
        }
    }
    Some(parts)
}

fn as_step(function: &TransformFunction) -> Option<(StepKind, Vec<f64>)> {
    Some(match *function {
        TransformFunction::Translate(_, [ref x, ref y, _]) => {
            (StepKind::Translate, vec![x.px, y.px])
        }
        TransformFunction::Scale(_, factors) => (StepKind::Scale, vec![factors.x, factors.y]),
        TransformFunction::Rotate(_, axis, degrees)
            if axis.with_z(0.0) == DVec3::ZERO && axis.z != 0.0 =>
        {
            (StepKind::Rotate, vec![degrees * axis.z.signum()])
        }
        TransformFunction::RotateAbout(degrees, x, y) => (StepKind::Rotate, vec![degrees, x, y]),
        TransformFunction::Skew(Axes::Y, _, y) => (StepKind::SkewY, vec![y]),
        TransformFunction::Skew(_, x, 0.0) => (StepKind::SkewX, vec![x]),
        _ => return None,
    })
}
