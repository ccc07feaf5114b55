//! The grammars of transform lists.

use glam::{DMat4, DVec3};
use kurbo::Affine;

use super::function::{Axes, TransformFunction};
use super::list::TransformList;
use super::matrix::from_affine;
use crate::base::syntax::{InitialLengths, Length, Token, Units, by_commas, items};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// The `transform` property (§9): units and commas are required.
    Css,
    /// The `transform` attribute (§7.2): six functions, bare numbers. A list with a 3D function is
    /// read as `Lenient`.
    Attribute,
    /// Every function, with or without units and commas (2012 draft, §7.2). Animation values are
    /// read this way.
    Lenient,
}

const ATTRIBUTE_FUNCTIONS: [&str; 6] = ["matrix", "translate", "scale", "rotate", "skewX", "skewY"];

impl TransformList {
    pub fn parse(tokens: &[Token], grammar: Grammar) -> Option<Self> {
        let is_css = grammar == Grammar::Css;
        match tokens {
            [] if is_css => return None,
            [none] if none.is("none") => return Some(Self::default()),
            _ => {}
        }

        let mut functions = Vec::new();
        let mut is_svg_1 = true;
        let mut rest = tokens;
        while !rest.is_empty() {
            let (name, arguments, after) = match rest {
                [Token::Function(name, arguments), after @ ..] => (name, arguments, after),
                // An attribute may have a space before the parenthesis.
                [Token::Word(name), Token::Parentheses(arguments), after @ ..] if !is_css => {
                    (name, arguments, after)
                }
                _ => return None,
            };

            functions.push(TransformFunction::parse(name, arguments, grammar)?);
            is_svg_1 &= is_attribute_function(name, arguments);

            rest = match after {
                [Token::Comma, after @ ..] if !is_css && !after.is_empty() => after,
                after => after,
            };
        }

        let list: Self = functions.into_iter().collect();
        (grammar != Grammar::Attribute || is_svg_1 || list.is_3d()).then_some(list)
    }

    /// The `translate`, `rotate` or `scale` property (CSS Transforms 2 §5), as a list of one
    /// function.
    pub fn parse_individual(property: &str, tokens: &[Token]) -> Option<Self> {
        let arguments: Vec<&Token> = tokens.iter().collect();
        let function = match (property, arguments.as_slice()) {
            (_, [none]) if none.is("none") => return Some(Self::default()),
            ("rotate", [Token::Word(axis), angle] | [angle, Token::Word(axis)]) => {
                function(&format!("rotate{axis}"), &[angle], Units::Required)
            }
            ("rotate", [angle @ Token::Degrees(_), x, y, z]) => {
                function("rotate3d", &[x, y, z, angle], Units::Required)
            }
            (_, [_, _, _, ..]) => function(&format!("{property}3d"), &arguments, Units::Required),
            _ => function(property, &arguments, Units::Required),
        };
        function.map(Self::from)
    }
}

impl TransformFunction {
    pub fn parse(name: &str, arguments: &[Token], grammar: Grammar) -> Option<Self> {
        if grammar != Grammar::Css {
            return function(name, &items(arguments)?, Units::Optional);
        }
        if by_commas(arguments).any(|argument| argument.len() != 1) {
            return None;
        }
        function(name, &items(arguments)?, Units::Required)
    }
}

fn is_attribute_function(name: &str, arguments: &[Token]) -> bool {
    let has_bare_numbers = arguments
        .iter()
        .all(|argument| matches!(argument, Token::Number(_) | Token::Comma));
    ATTRIBUTE_FUNCTIONS.contains(&name) && has_bare_numbers
}

fn function(name: &str, arguments: &[&Token], units: Units) -> Option<TransformFunction> {
    let name = name.to_ascii_lowercase();
    let axes = |suffix| written_axes(suffix, arguments.len());

    if let Some(suffix) = name.strip_prefix("translate") {
        translate(axes(suffix)?, arguments, units)
    } else if let Some(suffix) = name.strip_prefix("scale") {
        scale(axes(suffix)?, arguments)
    } else if let Some(suffix) = name.strip_prefix("skew") {
        skew(axes(suffix)?, arguments, units)
    } else if let Some(suffix) = name.strip_prefix("rotate") {
        rotate(suffix, arguments, units)
    } else if let Some(suffix) = name.strip_prefix("matrix") {
        matrix(suffix, arguments)
    } else if let ("perspective", [distance]) = (name.as_str(), arguments) {
        perspective(distance, units)
    } else {
        None
    }
}

fn written_axes(suffix: &str, argument_count: usize) -> Option<Axes> {
    match (suffix, argument_count) {
        ("x", 1) => Some(Axes::X),
        ("y", 1) => Some(Axes::Y),
        ("z", 1) => Some(Axes::Z),
        ("", 1) => Some(Axes::One),
        ("", 2) => Some(Axes::Two),
        ("3d", 3) => Some(Axes::Three),
        _ => None,
    }
}

fn translate(axes: Axes, arguments: &[&Token], units: Units) -> Option<TransformFunction> {
    let offset = components(axes, arguments, Length::ZERO, |token| token.length(units))?;

    // A reference box has no depth to take a percentage of.
    (!offset[2].has_percentage()).then_some(TransformFunction::Translate(axes, offset))
}

fn scale(axes: Axes, arguments: &[&Token]) -> Option<TransformFunction> {
    let mut factors = DVec3::from(components(axes, arguments, 1.0, Token::fraction)?);
    if axes == Axes::One {
        factors.y = factors.x;
    }
    Some(TransformFunction::Scale(axes, factors))
}

fn skew(axes: Axes, arguments: &[&Token], units: Units) -> Option<TransformFunction> {
    let [x, y, _] = components(axes, arguments, 0.0, |token| token.degrees(units))?;
    (!axes.is_3d()).then_some(TransformFunction::Skew(axes, x, y))
}

fn rotate(suffix: &str, arguments: &[&Token], units: Units) -> Option<TransformFunction> {
    let pixels = |token: &Token| {
        let length = token.length(units)?;
        length.is_px().then_some(length.px)
    };

    match (suffix, arguments) {
        ("3d", [x, y, z, angle]) => {
            let axis = DVec3::new(x.number()?, y.number()?, z.number()?);
            Some(TransformFunction::Rotate(
                Axes::Three,
                axis,
                angle.degrees(units)?,
            ))
        }
        ("", [angle, x, y]) if units == Units::Optional => Some(TransformFunction::RotateAbout(
            angle.degrees(units)?,
            pixels(x)?,
            pixels(y)?,
        )),
        (_, [angle]) => {
            let axes = written_axes(suffix, 1)?;
            let axis = match axes {
                Axes::X => DVec3::X,
                Axes::Y => DVec3::Y,
                _ => DVec3::Z,
            };
            Some(TransformFunction::Rotate(axes, axis, angle.degrees(units)?))
        }
        _ => None,
    }
}

fn matrix(suffix: &str, arguments: &[&Token]) -> Option<TransformFunction> {
    let numbers: Vec<f64> = arguments
        .iter()
        .map(|token| token.number())
        .collect::<Option<_>>()?;

    let (axes, matrix) = match suffix {
        "" => (
            Axes::Two,
            from_affine(Affine::new(numbers.try_into().ok()?)),
        ),
        "3d" => (
            Axes::Three,
            DMat4::from_cols_array(&numbers.try_into().ok()?),
        ),
        _ => return None,
    };
    Some(TransformFunction::Matrix(axes, Box::new(matrix)))
}

fn perspective(distance: &Token, units: Units) -> Option<TransformFunction> {
    if distance.is("none") {
        return Some(TransformFunction::Perspective(0.0));
    }

    let length = distance
        .length(units)
        .filter(|length| !length.has_percentage())?;
    let pixels = length.absolute(&InitialLengths::default()).px;

    // A distance under 1px is taken as 1px (CSS Transforms 2 §12.2).
    (pixels >= 0.0).then(|| TransformFunction::Perspective(1.0 / pixels.max(1.0)))
}

/// Reads the written components of a vector, and fills the others with `identity`.
fn components<T: Clone>(
    axes: Axes,
    tokens: &[&Token],
    identity: T,
    read: impl Fn(&Token) -> Option<T>,
) -> Option<[T; 3]> {
    let mut vector = std::array::repeat(identity);
    for (index, token) in axes.written().zip(tokens) {
        vector[index] = read(token)?;
    }
    Some(vector)
}
