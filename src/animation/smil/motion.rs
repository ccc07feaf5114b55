//! `<animateMotion>` (SVG 1.1 §19.2.12). Its function gives a fraction of the way along a path,
//! which becomes a transform here.

use std::sync::Arc;

use kurbo::{Point, Vec2};

use super::attributes::{
    AnimationError, ValueParser, read_calc_mode, read_calculation, read_fractions, read_values,
};
use super::function::{AnimationFunction, AnimationValues, CalcMode};
use crate::animation::operands::{LayerValue, Operands};
use crate::base::error::quote;
use crate::base::syntax::{InitialLengths, Units, tokenize};
use crate::css::value::{Attr, PathData, Value, ValueSyntax};
use crate::document::{Dom, Element, ElementId, Tag};
use crate::geometry::outline::Outline;
use crate::geometry::transform::{TransformFunction, TransformList};
use crate::timing::Phase;

/// An attribute whose values are plain numbers, as fractions of a path are.
const FRACTION: Attr = Attr::Offset;

#[derive(Debug)]
pub struct Motion {
    pub path: MotionPath,
    rotate: MotionRotation,
}

#[derive(Debug)]
pub enum MotionPath {
    Fixed(Arc<Outline>),
    /// The shape that `<mpath>` names, which may itself be animated.
    Shape(ElementId),
}

#[derive(Clone, Copy, Debug)]
enum MotionRotation {
    Auto,
    AutoReverse,
    Degrees(f64),
}

impl Motion {
    pub fn shape(&self) -> Option<ElementId> {
        match self.path {
            MotionPath::Shape(shape) => Some(shape),
            MotionPath::Fixed(_) => None,
        }
    }

    /// `<mpath>` overrides `path`, which overrides the values.
    pub(super) fn compile(
        dom: &Dom,
        element: &Element,
    ) -> Result<(AnimationFunction, Self), AnimationError> {
        let parse_path = |text: &str| PathData::parse_until_error(text).outline().clone();
        let shape = referenced_shape(dom, element)?;

        let mut values = None;
        let outline = match (shape, element.attribute("path")) {
            (Some(shape), _) => parse_path(dom[shape].attribute("d").unwrap_or_default()),
            (None, Some(text)) => parse_path(text),
            (None, None) => {
                let parser = ValueParser {
                    parse: &parse_point,
                    expected: "point",
                };
                polyline(values.insert(read_values(element, &parser)?))
            }
        };
        if shape.is_none() && outline.path.elements().is_empty() {
            return Err("path is not valid".into());
        }

        let fractions = key_points(element, &outline, values.is_some())?;
        let fractions = AnimationValues::List(fractions.into_iter().map(Value::Number).collect());
        let mut function = read_calculation(element, fractions, CalcMode::Paced)?;
        function.is_additive |= matches!(values, Some(AnimationValues::By(_)));
        // SMIL Animation §3.3.1.
        function.is_cumulative &= !matches!(values, Some(AnimationValues::To(_)));
        function.precompute_pace(FRACTION);

        let path = shape.map_or(MotionPath::Fixed(outline), MotionPath::Shape);
        Ok((
            function,
            Self {
                path,
                rotate: read_rotation(element),
            },
        ))
    }

    /// The result of putting the motion on top of the underlying one. `outline` is its path as that
    /// is now.
    pub fn apply(
        &self,
        function: &AnimationFunction,
        outline: Option<&Outline>,
        phase: Phase,
        operands: &Operands,
    ) -> LayerValue {
        let LayerValue {
            value: fraction,
            plateau,
        } = function.simple(
            phase.progress,
            &Operands {
                attr: FRACTION,
                ..*operands
            },
        );
        let Some(outline) = outline else {
            return LayerValue {
                value: operands.underlying.clone(),
                plateau,
            };
        };
        let at = |fraction: &Value| {
            outline.at_distance(fraction.number().unwrap_or(0.0) * outline.length())
        };

        let (mut point, direction) = at(&fraction);
        if function.is_cumulative
            && phase.iteration > 0
            && let AnimationValues::List(fractions) = &function.values
            && let Some(last) = fractions.last()
        {
            point += at(last).0.to_vec2() * phase.iteration as f64;
        }

        let degrees = match self.rotate {
            MotionRotation::Auto => direction,
            MotionRotation::AutoReverse => direction + 180.0,
            MotionRotation::Degrees(degrees) => degrees,
        };

        let mut list = TransformList::from_iter([
            TransformFunction::translate(point.x, point.y),
            TransformFunction::rotate(degrees),
        ]);
        if function.is_additive
            && let Some(underlying) = operands.underlying.transform()
        {
            list = underlying.then(&list);
        }
        LayerValue {
            value: Value::Transform(list),
            plateau,
        }
    }
}

fn referenced_shape(dom: &Dom, element: &Element) -> Result<Option<ElementId>, AnimationError> {
    let Some(mpath) = element
        .children()
        .find(|&child| dom[child].tag() == Tag::Mpath)
    else {
        return Ok(None);
    };

    let href = dom[mpath].attribute("href").unwrap_or_default();
    match dom.by_url(href) {
        Some(shape) if dom[shape].is_shape() => Ok(Some(shape)),
        _ => Err(format!(
            "<mpath> names {}, which is not a shape",
            quote(href)
        )),
    }
}

fn read_rotation(element: &Element) -> MotionRotation {
    let tokens = tokenize(element.attribute("rotate").unwrap_or_default()).unwrap_or_default();
    match tokens.as_slice() {
        [word] if word.is("auto") => MotionRotation::Auto,
        [word] if word.is("auto-reverse") => MotionRotation::AutoReverse,
        [angle, ..] => MotionRotation::Degrees(angle.degrees(Units::Optional).unwrap_or(0.0)),
        [] => MotionRotation::Degrees(0.0),
    }
}

/// The fractions of the path that are the function's values.
fn key_points(
    element: &Element,
    outline: &Outline,
    is_from_values: bool,
) -> Result<Vec<f64>, AnimationError> {
    let given = read_fractions(element, "keyPoints")?;
    if !given.is_empty() {
        return Ok(given);
    }

    let whole_path = vec![0.0, 1.0];
    let calc_mode = read_calc_mode(element, CalcMode::Paced);
    if calc_mode == CalcMode::Paced {
        return Ok(whole_path);
    }

    let total = outline.length().max(f64::MIN_POSITIVE);
    let mut vertices = vec![0.0];
    vertices.extend(outline.distances().map(|distance| distance / total));
    if is_from_values {
        return Ok(vertices);
    }

    // Authors time a path as a whole, whatever its number of vertices, and Chromium lets them.
    let key_times = read_fractions(element, "keyTimes").unwrap_or_default();
    if !key_times.is_empty() && key_times.len() != vertices.len() {
        return Ok(key_times);
    }

    let splines = element
        .attribute("keySplines")
        .unwrap_or_default()
        .trim_end_matches([' ', ';']);
    let has_one_spline = calc_mode == CalcMode::Spline && !splines.contains(';');
    Ok(if has_one_spline || vertices.len() < 2 {
        whole_path
    } else {
        vertices
    })
}

fn parse_point(text: &str) -> Option<Value> {
    // The `x` of a `<text>` is a list of lengths.
    Value::parse(Attr::TextX, text, ValueSyntax::Animation)
        .filter(|value| value.lengths().len() == 2)
}

fn polyline(values: &AnimationValues) -> Arc<Outline> {
    use AnimationValues::{By, FromBy, List, To, ToTransform};

    let vector = |value: &Value| {
        let [x, y] = [0, 1].map(|axis| {
            value.lengths()[axis]
                .absolute(&InitialLengths::default())
                .px
        });
        Vec2::new(x, y)
    };
    let point = |value: &Value| vector(value).to_point();

    match values {
        List(values) => Outline::polyline(values.iter().map(point)),
        FromBy(from, by) => Outline::polyline([point(from), point(from) + vector(by)]),
        By(last) | To(last) | ToTransform(last) => Outline::polyline([Point::ZERO, point(last)]),
    }
}
