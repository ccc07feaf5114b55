//! Reads what an `<animate>`, `<set>`, `<animateColor>`, `<animateTransform>` or `<discard>` does to its target.

use std::borrow::Cow;

use super::function::{Function, Mode, Operands, Values};
use super::motion::Motion;
use crate::document::{Dom, Element, ElementId};
use crate::error::{Warnings, quote};
use crate::style::expand;
use crate::syntax::{number, tokenize};
use crate::timing::Easing;
use crate::transform::{self, Axes, Grammar};
use crate::value::{Attr, Source, Type, Value};

/// One element's effect on one attribute. An element that animates a shorthand has several.
#[derive(Debug)]
pub struct Effect {
    /// The index of its timed element.
    pub timed: usize,
    pub attr: Attr,
    pub function: Function,
    pub motion: Option<Box<Motion>>,
    pub rank: Rank,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// An `<animateTransform>` of SVG 1.1. It animates the attribute, so as in browsers, a CSS `transform` hides it.
    Attribute,
    Property,
    /// `<discard>`, which nothing overrides.
    Removal,
}

/// Why an animation is in error.
pub type Fault = String;

pub fn compile(
    dom: &Dom,
    id: ElementId,
    target: ElementId,
    timed: usize,
    warnings: &mut Warnings,
) -> Result<Vec<Effect>, Fault> {
    let element = &dom[id];
    let effect = |attr, function, rank| Effect { timed, attr, function, motion: None, rank };
    if element.tag() == "discard" {
        return Ok(vec![effect(Attr::Display, constant(Value::NONE), Rank::Removal)]);
    } else if element.tag() == "animateMotion" {
        let (function, motion) = Motion::compile(dom, element)?;
        return Ok(vec![Effect { motion: Some(Box::new(motion)), ..effect(Attr::Motion, function, Rank::Property) }]);
    }
    let name = match element.attribute("attributeName") {
        Some(name) => name.trim(),
        // With an id it may be a timer for others to follow.
        None if element.attribute("id").is_some() => return Ok(Vec::new()),
        None => return Err("there is no attributeName".into()),
    };
    let attrs = attrs(dom[target].tag(), name)?;
    let mut rank = Rank::Property;
    let mut effects = Vec::new();
    for &attr in &attrs {
        let mut function = if element.tag() == "animateTransform" {
            let kind = element.attribute("type").map_or("translate", str::trim);
            if attr != Attr::Transform {
                return Err(format!("{} is not a transform", quote(name)));
            } else if ["translate", "scale", "rotate", "skewX", "skewY"].contains(&kind) {
                rank = Rank::Attribute;
            } else {
                warnings.add_portability(
                    element.position,
                    format!("browsers do not play type={}; svgplay does", quote(kind)),
                );
            }
            read(element, &|text| transform_function(kind, text), &format!("value of {}", quote(kind)))?
        } else {
            let parse = |text: &str| match attrs.len() > 1 || attr.is_property() && text.contains("var(") {
                true => {
                    expand(name, text, Source::Animation)?.into_iter().find(|part| part.0 == attr).map(|part| part.1)
                }
                false => Value::parse(attr, text, Source::Animation),
            };
            read(element, &parse, name)?
        };
        if matches!(attr.kind(), Type::Text | Type::Choice(_) | Type::Reference) {
            function.mode = Mode::Discrete;
        }
        if let Values::By(by) | Values::FromBy(_, by) = &function.values
            && by.neutral(attr).is_none()
            && !matches!(by, Value::Keyword("inherit" | "currentColor") | Value::Pending(_))
        {
            return Err(format!("by needs values that can be added, which those of {name} cannot"));
        }
        if attr == Attr::Transform {
            adjust_transform(element, &mut function, warnings);
        }
        settle_pace(&mut function, attr);
        effects.push(effect(attr, function, rank));
    }
    Ok(effects)
}

fn attrs(tag: &str, name: &str) -> Result<Vec<Attr>, Fault> {
    let plain_name = if name.ends_with(":href") { "href" } else { name };
    match Attr::attribute(tag, plain_name).or_else(|| Attr::property(name)) {
        Some(attr) => Ok(vec![attr]),
        None => match expand(name, "initial", Source::Css) {
            Some(longhands) => Ok(longhands.into_iter().map(|(attr, _)| attr).collect()),
            None => Err(format!("{} is not an attribute of <{tag}> that can be animated", quote(name))),
        },
    }
}

/// What CSS Transforms 1 §8.1 leaves undefined for `<animate>` on a list.
fn adjust_transform(element: &Element, function: &mut Function, warnings: &mut Warnings) {
    if let (Values::To(to), "animateTransform") = (&function.values, element.tag()) {
        function.values = Values::ToFunction(to.clone());
    } else if matches!(function.values, Values::To(_)) {
        let message =
            "a to-animation of a transform is undefined in CSS Transforms; svgplay starts from the underlying value";
        warnings.add(element.position, message);
    }
    if element.tag() != "animateTransform" {
        warnings.add_portability(
            element.position,
            format!("browsers do not play <{}> on a transform; svgplay does", element.tag()),
        );
    }
    if element.tag() != "animateTransform" && function.mode == Mode::Paced {
        function.mode = Mode::Linear;
    }
}

/// Works the pace out once, unless it depends on the element.
pub(super) fn settle_pace(function: &mut Function, attr: Attr) {
    let fixed = |value: &Value| match value {
        Value::Length(length) => length.percent == 0.0 && !length.is_relative(),
        Value::Keyword(_) | Value::Pending(_) | Value::Lengths(_) => false,
        _ => true,
    };
    if function.mode == Mode::Paced && matches!(&function.values, Values::List(values) if values.iter().all(fixed)) {
        let operands =
            Operands { attr, underlying: attr.initial(), compute: &|value| Cow::Borrowed(value), whole: 0.0 };
        function.key_times = function.pace(&operands).unwrap_or_default();
        function.mode = Mode::Linear;
    }
}

/// The arguments of one function, as `<animateTransform>` gives them (2012 draft, §7.8.3).
fn transform_function(kind: &str, arguments: &str) -> Option<Value> {
    let function = match transform::Function::parse(kind, &tokenize(arguments)?, Grammar::Lenient)? {
        transform::Function::Translate(Axes::One, offset) => transform::Function::Translate(Axes::Two, offset),
        other => other,
    };
    Some(Value::Transform(function.into()))
}

fn constant(value: Value) -> Function {
    let values = Values::List(vec![value]);
    Function {
        values,
        mode: Mode::Discrete,
        key_times: Vec::new(),
        splines: Vec::new(),
        additive: false,
        accumulate: false,
    }
}

fn read(element: &Element, parse: &dyn Fn(&str) -> Option<Value>, what: &str) -> Result<Function, Fault> {
    if element.tag() == "set" {
        let to = element.attribute("to").ok_or("there is no to")?;
        return parse(to).map(constant).ok_or_else(|| format!("to={} is not a valid {what}", quote(to)));
    }
    with_keys(element, values(element, parse, what)?, Mode::Linear)
}

pub(super) fn values(element: &Element, parse: &dyn Fn(&str) -> Option<Value>, what: &str) -> Result<Values, Fault> {
    let value =
        |name: &str, text: &str| parse(text).ok_or_else(|| format!("{} in {name} is not a valid {what}", quote(text)));
    if let Some(list) = element.attribute("values") {
        let values = semicolons(list).map(|text| value("values", text)).collect::<Result<Vec<_>, _>>()?;
        return if values.is_empty() { Err("values is empty".into()) } else { Ok(Values::List(values)) };
    }
    let single = |name| element.attribute(name).map(|text| value(name, text)).transpose();
    Ok(match (single("from")?, single("to")?) {
        (Some(from), Some(to)) => Values::List(vec![from, to]),
        (None, Some(to)) => Values::To(to),
        (from, None) => match (from, single("by")?.ok_or("there is no values, to or by")?) {
            (Some(from), by) => Values::FromBy(from, by),
            (None, by) => Values::By(by),
        },
    })
}

pub(super) fn mode(element: &Element, default: Mode) -> Mode {
    match element.attribute("calcMode").map(str::trim) {
        Some("discrete") => Mode::Discrete,
        Some("linear") => Mode::Linear,
        Some("paced") => Mode::Paced,
        Some("spline") => Mode::Spline,
        _ => default,
    }
}

/// Adds `calcMode`, `keyTimes`, `keySplines`, `additive` and `accumulate` to the values.
pub(super) fn with_keys(element: &Element, values: Values, default: Mode) -> Result<Function, Fault> {
    let is_sum = |name| element.attribute(name).map(str::trim) == Some("sum");
    let (additive, accumulate) = (is_sum("additive"), is_sum("accumulate"));
    let mut function = Function { values, mode: mode(element, default), additive, accumulate, ..constant(Value::NONE) };
    let count = function.len();
    if function.mode != Mode::Paced {
        function.key_times = fractions(element, "keyTimes")?;
    }
    match function.key_times[..] {
        [] => {}
        ref times if times.len() != count => {
            return Err(format!("keyTimes has {} entries but values has {count}", times.len()));
        }
        ref times if !times.is_sorted() => return Err("keyTimes goes backwards".into()),
        [first, ..] if first != 0.0 => return Err("keyTimes does not start at 0".into()),
        [_, .., last] if last != 1.0 && function.mode != Mode::Discrete => {
            return Err("keyTimes does not end at 1".into());
        }
        _ => {}
    }
    if function.mode == Mode::Spline && count > 1 {
        let spline = |text: &str| {
            let numbers = svgtypes::NumberListParser::from(text).map(|n| n.ok().filter(|n| (0.0..=1.0).contains(n)));
            let points = numbers.take(5).collect::<Option<Vec<_>>>().and_then(|numbers| numbers.try_into().ok());
            points
                .map(Easing::Bezier)
                .ok_or_else(|| format!("{} in keySplines is not four numbers from 0 to 1", quote(text)))
        };
        function.splines =
            semicolons(element.attribute("keySplines").unwrap_or_default()).map(spline).collect::<Result<_, _>>()?;
        if function.splines.len() != count - 1 {
            return Err(format!(
                "keySplines has {} entries but {count} values need {}",
                function.splines.len(),
                count - 1
            ));
        }
    }
    Ok(function)
}

/// A list such as `keyTimes`, which is empty if the attribute is absent.
pub(super) fn fractions(element: &Element, name: &str) -> Result<Vec<f64>, Fault> {
    let fraction = |text: &str| {
        let fraction = number(text).filter(|fraction| (0.0..=1.0).contains(fraction));
        fraction.ok_or_else(|| format!("{} in {name} is not a number from 0 to 1", quote(text)))
    };
    semicolons(element.attribute(name).unwrap_or_default()).map(fraction).collect()
}

/// The items of a list, which may end with a semicolon.
fn semicolons(list: &str) -> impl Iterator<Item = &str> {
    list.trim_ascii().split_terminator(';').map(str::trim_ascii)
}
