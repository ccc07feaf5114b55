//! The attributes that define an animation function (§3.2.2 and §3.2.3).

use super::function::{AnimationFunction, AnimationValues, CalcMode};
use crate::base::error::quote;
use crate::base::syntax::number;
use crate::css::value::Value;
use crate::document::{Element, Tag};
use crate::timing::Easing;

/// Why an animation is in error.
pub type AnimationError = String;

/// How an animation's values are read.
pub struct ValueParser<'a> {
    pub parse: &'a dyn Fn(&str) -> Option<Value>,
    /// What a message says that a value should have been.
    pub expected: &'a str,
}

/// The function of a `<set>`, or of an `<animate>` or its like.
pub fn read_function(
    element: &Element,
    parser: &ValueParser,
) -> Result<AnimationFunction, AnimationError> {
    if element.tag() != Tag::Set {
        return read_calculation(element, read_values(element, parser)?, CalcMode::Linear);
    }

    let to = element.attribute("to").ok_or("there is no to")?;
    match (parser.parse)(to) {
        Some(value) => Ok(AnimationFunction::constant(value)),
        None => Err(format!(
            "to={} is not a valid {}",
            quote(to),
            parser.expected
        )),
    }
}

/// `values` overrides the others, and `to` overrides `by`.
pub fn read_values(
    element: &Element,
    parser: &ValueParser,
) -> Result<AnimationValues, AnimationError> {
    let parse = |name: &str, text: &str| {
        (parser.parse)(text).ok_or_else(|| {
            format!(
                "{} in {name} is not a valid {}",
                quote(text),
                parser.expected
            )
        })
    };

    if let Some(list) = element.attribute("values") {
        let values: Vec<Value> = list_items(list)
            .map(|text| parse("values", text))
            .collect::<Result<_, _>>()?;
        if values.is_empty() {
            return Err("values is empty".into());
        }
        return Ok(AnimationValues::List(values));
    }

    let read = |name| {
        element
            .attribute(name)
            .map(|text| parse(name, text))
            .transpose()
    };
    let from = read("from")?;
    if let Some(to) = read("to")? {
        return Ok(match from {
            Some(from) => AnimationValues::List(vec![from, to]),
            None => AnimationValues::To(to),
        });
    }

    let by = read("by")?.ok_or("there is no values, to or by")?;
    Ok(match from {
        Some(from) => AnimationValues::FromBy(from, by),
        None => AnimationValues::By(by),
    })
}

pub fn read_calc_mode(element: &Element, default: CalcMode) -> CalcMode {
    let text = element.attribute("calcMode").unwrap_or_default();
    text.trim().parse().unwrap_or(default)
}

/// Adds `calcMode`, `keyTimes`, `keySplines`, `additive` and `accumulate` to the values.
pub fn read_calculation(
    element: &Element,
    values: AnimationValues,
    default_mode: CalcMode,
) -> Result<AnimationFunction, AnimationError> {
    let is_sum = |name| element.attribute(name).map(str::trim) == Some("sum");

    let mut function = AnimationFunction::new(values, read_calc_mode(element, default_mode));
    function.is_additive = is_sum("additive");
    function.is_cumulative = is_sum("accumulate");

    let count = function.value_count();
    if function.calc_mode != CalcMode::Paced {
        function.key_times = read_fractions(element, "keyTimes")?;
        check_key_times(&function.key_times, count, function.calc_mode)?;
    }
    if function.calc_mode == CalcMode::Spline && count > 1 {
        function.key_splines = read_key_splines(element, count)?;
    }
    Ok(function)
}

fn check_key_times(
    times: &[f64],
    value_count: usize,
    mode: CalcMode,
) -> Result<(), AnimationError> {
    let error = match times {
        [] => return Ok(()),
        _ if times.len() != value_count => format!(
            "keyTimes has {} entries but values has {value_count}",
            times.len()
        ),
        _ if !times.is_sorted() => "keyTimes goes backwards".into(),
        [first, ..] if *first != 0.0 => "keyTimes does not start at 0".into(),
        [_, .., last] if *last != 1.0 && mode != CalcMode::Discrete => {
            "keyTimes does not end at 1".into()
        }
        _ => return Ok(()),
    };
    Err(error)
}

fn read_key_splines(element: &Element, value_count: usize) -> Result<Vec<Easing>, AnimationError> {
    let mut splines = Vec::new();
    for text in list_items(element.attribute("keySplines").unwrap_or_default()) {
        let Some(points) = control_points(text) else {
            return Err(format!(
                "{} in keySplines is not four numbers from 0 to 1",
                quote(text)
            ));
        };
        splines.push(Easing::Bezier(points));
    }

    let needed = value_count - 1;
    if splines.len() != needed {
        let given = splines.len();
        return Err(format!(
            "keySplines has {given} entries but {value_count} values need {needed}"
        ));
    }
    Ok(splines)
}

fn control_points(text: &str) -> Option<[f64; 4]> {
    let mut numbers = svgtypes::NumberListParser::from(text);
    let mut next = || numbers.next()?.ok().filter(is_fraction);

    let points = [next()?, next()?, next()?, next()?];
    numbers.next().is_none().then_some(points)
}

/// A list such as `keyTimes`, which is empty if the attribute is absent.
pub fn read_fractions(element: &Element, name: &str) -> Result<Vec<f64>, AnimationError> {
    let parse = |text: &str| {
        number(text)
            .filter(is_fraction)
            .ok_or_else(|| format!("{} in {name} is not a number from 0 to 1", quote(text)))
    };
    list_items(element.attribute(name).unwrap_or_default())
        .map(parse)
        .collect()
}

fn is_fraction(number: &f64) -> bool {
    (0.0..=1.0).contains(number)
}

/// The items of a list, which may end with a semicolon.
fn list_items(list: &str) -> impl Iterator<Item = &str> {
    list.trim_ascii().split_terminator(';').map(str::trim_ascii)
}
