//! Reads what an animation element does to its target.

use super::attributes::{AnimationError, ValueParser, read_function};
use super::function::{AnimationFunction, AnimationValues, CalcMode};
use super::motion::Motion;
use crate::base::error::{Warnings, quote};
use crate::base::syntax::{Token, tokenize};
use crate::css::style::{expand, longhand_value};
use crate::css::value::{Attr, Keyword, Value, ValueSyntax, ValueType};
use crate::document::{Dom, Element, Tag};
use crate::geometry::transform::{Axes, Grammar, TransformFunction};

/// The types of `<animateTransform>` that browsers play.
pub(super) const SVG_1_TRANSFORMS: [&str; 5] = ["translate", "scale", "rotate", "skewX", "skewY"];

/// One element's effect on one attribute. An element that animates a shorthand has several.
#[derive(Debug)]
pub struct Effect {
    /// The index of its timed element.
    pub timed: usize,
    pub attr: Attr,
    pub function: AnimationFunction,
    pub motion: Option<Box<Motion>>,
    pub rank: EffectRank,
}

/// What can override an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EffectRank {
    /// An `<animateTransform>` of SVG 1.1. It animates the attribute, so as in browsers, a CSS
    /// `transform` hides it.
    Attribute,
    /// Only `!important` hides it.
    Property,
    /// `<discard>`, which nothing overrides.
    Removal,
}

impl Effect {
    /// Whether a `transform` in CSS hides it.
    #[cfg(feature = "convert")]
    pub fn is_under_css(&self) -> bool {
        self.rank == EffectRank::Attribute
    }
}

/// Whether browsers play an element that animates a transform.
#[cfg(feature = "convert")]
pub fn is_portable(element: &Element) -> bool {
    let name = element.attribute("type").map_or("translate", str::trim);
    element.tag() == Tag::AnimateTransform
        && SVG_1_TRANSFORMS.contains(&name)
        && value_with_unit(element).is_none()
}

pub fn compile_effects(
    dom: &Dom,
    element: &Element,
    target: &Element,
    timed: usize,
    warnings: &mut Warnings,
) -> Result<Vec<Effect>, AnimationError> {
    let effect = |attr, function, rank| Effect {
        timed,
        attr,
        function,
        motion: None,
        rank,
    };

    if element.tag() == Tag::Discard {
        let message = "browsers do not play <discard>; svgplay does";
        warnings.add_portability(element.position, message);

        let function = AnimationFunction::constant(Value::NONE);
        return Ok(vec![effect(Attr::Display, function, EffectRank::Removal)]);
    }
    if element.tag() == Tag::AnimateMotion {
        let (function, motion) = Motion::compile(dom, element)?;
        return Ok(vec![Effect {
            motion: Some(Box::new(motion)),
            ..effect(Attr::Motion, function, EffectRank::Property)
        }]);
    }

    let name = match element.attribute("attributeName") {
        Some(name) => name.trim(),
        // With an id it may be a timer for others to follow.
        None if element.attribute("id").is_some() => return Ok(Vec::new()),
        None => return Err("there is no attributeName".into()),
    };
    let attrs = target_attrs(target.tag(), name)?;

    if element.tag() == Tag::AnimateTransform {
        if attrs != [Attr::Transform] {
            return Err(format!("{} is not a transform", quote(name)));
        }
        let (function, rank) = compile_animate_transform(element, warnings)?;
        return Ok(vec![effect(Attr::Transform, function, rank)]);
    }

    let mut effects = Vec::new();
    for &attr in &attrs {
        let parse = |text: &str| {
            if attrs.len() > 1 || attr.is_property() && text.contains("var(") {
                longhand_value(attr, name, text, ValueSyntax::Animation)
            } else {
                Value::parse(attr, text, ValueSyntax::Animation)
            }
        };
        let function = compile_animate(
            element,
            attr,
            &ValueParser {
                parse: &parse,
                expected: name,
            },
            warnings,
        )?;
        effects.push(effect(attr, function, EffectRank::Property));
    }
    Ok(effects)
}

/// What an `attributeName` names: one attribute, or the longhands of a shorthand.
pub(super) fn target_attrs(tag: Tag, name: &str) -> Result<Vec<Attr>, AnimationError> {
    let local_name = if name.ends_with(":href") {
        "href"
    } else {
        name
    };
    if let Some(attr) = Attr::attribute(tag, local_name).or_else(|| Attr::property(name)) {
        return Ok(vec![attr]);
    }

    match expand(name, "initial", ValueSyntax::Css) {
        Some(longhands) => Ok(longhands.into_iter().map(|(attr, _)| attr).collect()),
        None => Err(format!(
            "{} is not an attribute of <{tag}> that can be animated",
            quote(name)
        )),
    }
}

/// `<animate>`, `<set>` or `<animateColor>`.
fn compile_animate(
    element: &Element,
    attr: Attr,
    parser: &ValueParser,
    warnings: &mut Warnings,
) -> Result<AnimationFunction, AnimationError> {
    let mut function = read_function(element, parser)?;
    if matches!(
        attr.value_type(),
        ValueType::Text | ValueType::Choice(_) | ValueType::Reference
    ) {
        function.calc_mode = CalcMode::Discrete;
    }

    if let AnimationValues::By(by) | AnimationValues::FromBy(_, by) = &function.values {
        let is_unknown_yet = matches!(
            by,
            Value::Keyword(Keyword::Inherit | Keyword::CurrentColor) | Value::Pending(_)
        );
        if !is_unknown_yet && by.neutral(attr).is_none() {
            let name = parser.expected;
            return Err(format!(
                "by needs values that can be added, which those of {name} cannot"
            ));
        }
    }

    if element.tag() == Tag::AnimateColor {
        let message =
            "browsers do not play <animateColor>; svgplay does, and <animate> plays in both";
        warnings.add_portability(element.position, message);
    } else if attr == Attr::Transform {
        adapt_to_transform_list(element, &mut function, warnings);
    } else if attr == Attr::TransformOrigin {
        let tag = element.tag();
        let message = format!("browsers do not play <{tag}> on transform-origin; svgplay does");
        warnings.add_portability(element.position, message);
    }
    function.precompute_pace(attr);
    Ok(function)
}

/// Settles what CSS Transforms 1 §8.1 leaves undefined for `<animate>` on a list.
fn adapt_to_transform_list(
    element: &Element,
    function: &mut AnimationFunction,
    warnings: &mut Warnings,
) {
    if matches!(function.values, AnimationValues::To(_)) {
        let message = "a to-animation of a transform is undefined in CSS Transforms; \
                       svgplay starts from the underlying value";
        warnings.add(element.position, message);
    }
    if function.calc_mode == CalcMode::Paced {
        function.calc_mode = CalcMode::Linear;
    }

    let tag = element.tag();
    let message = format!("browsers do not play <{tag}> on a transform; svgplay does");
    warnings.add_portability(element.position, message);
}

fn compile_animate_transform(
    element: &Element,
    warnings: &mut Warnings,
) -> Result<(AnimationFunction, EffectRank), AnimationError> {
    let name = element.attribute("type").map_or("translate", str::trim);

    let parser = ValueParser {
        parse: &|arguments| parse_transform_arguments(name, arguments),
        expected: &format!("value of {}", quote(name)),
    };
    let mut function = read_function(element, &parser)?;
    if let AnimationValues::To(to) = function.values {
        function.values = AnimationValues::ToTransform(to);
    }

    function.precompute_pace(Attr::Transform);

    let mut rank = EffectRank::Attribute;
    if !SVG_1_TRANSFORMS.contains(&name) {
        rank = EffectRank::Property;
        let message = format!("browsers do not play type={}; svgplay does", quote(name));
        warnings.add_portability(element.position, message);
    } else if let Some(value) = value_with_unit(element) {
        let message = format!(
            "browsers do not play {}, since they take no units in <animateTransform>; \
             svgplay does, and plain numbers play in both",
            quote(value)
        );
        warnings.add_portability(element.position, message);
    }
    Ok((function, rank))
}

/// The first of the values in use that is more than plain numbers.
fn value_with_unit(element: &Element) -> Option<&str> {
    let names: &[&str] = match element.attribute("values") {
        Some(_) => &["values"],
        None => &["from", "to", "by"],
    };
    let is_plain = |token: &Token| matches!(token, Token::Number(_) | Token::Comma);

    let lists = names.iter().filter_map(|name| element.attribute(name));
    lists
        .flat_map(|list| list.split(';'))
        .find(|value| !tokenize(value).unwrap_or_default().iter().all(is_plain))
}

/// The arguments of one function, as `<animateTransform>` gives them (2012 draft, §7.8.3).
fn parse_transform_arguments(name: &str, arguments: &str) -> Option<Value> {
    let mut function = TransformFunction::parse(name, &tokenize(arguments)?, Grammar::Lenient)?;
    if let TransformFunction::Translate(axes @ Axes::One, _) = &mut function {
        *axes = Axes::Two;
    }
    Some(Value::Transform(function.into()))
}
