//! The grammars of transform lists.

use glam::{DMat4, DVec3};
use kurbo::Affine;

use super::{Axes, Function, List, from_affine};
use crate::syntax::{Length, Token, Units, by_commas, items};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// The `transform` property (§9): units and commas are required.
    Css,
    /// The `transform` attribute (§7.2): six functions, bare numbers. A list with a 3D function is read as `Lenient`.
    Attribute,
    /// Every function, with or without units and commas (2012 draft, §7.2). Animation values are read this way.
    Lenient,
}

const ATTRIBUTE_FUNCTIONS: [&str; 6] = ["matrix", "translate", "scale", "rotate", "skewX", "skewY"];

impl List {
    pub fn parse(tokens: &[Token], grammar: Grammar) -> Option<Self> {
        match tokens {
            [] => return (grammar != Grammar::Css).then(Self::default),
            [none] if none.is("none") => return Some(Self::default()),
            _ => {}
        }
        let mut functions = Vec::new();
        let mut strict = true;
        let mut rest = tokens;
        while !rest.is_empty() {
            let (name, arguments, after) = match rest {
                [Token::Function(name, arguments), after @ ..] => (name, arguments, after),
                [Token::Word(name), Token::Parentheses(arguments), after @ ..] if grammar != Grammar::Css => {
                    (name, arguments, after)
                }
                _ => return None,
            };
            strict &= ATTRIBUTE_FUNCTIONS.contains(&name.as_str())
                && arguments.iter().all(|argument| matches!(argument, Token::Number(_) | Token::Comma));
            functions.push(Function::parse(name, arguments, grammar)?);
            rest = match after {
                [Token::Comma, after @ ..] if grammar != Grammar::Css && !after.is_empty() => after,
                after => after,
            };
        }
        let list: Self = functions.into_iter().collect();
        (grammar != Grammar::Attribute || strict || list.is_3d()).then_some(list)
    }

    /// The `translate`, `rotate` or `scale` property, as a list of one function.
    pub fn parse_individual(property: &str, tokens: &[Token]) -> Option<Self> {
        let arguments: Vec<&Token> = tokens.iter().collect();
        let build =
            |name: &str, arguments: &[&Token]| Function::build(name, arguments, Units::Required).map(Self::from);
        match (property, arguments.as_slice()) {
            (_, [none]) if none.is("none") => Some(Self::default()),
            ("rotate", [Token::Word(axis), angle] | [angle, Token::Word(axis)]) => {
                build(&format!("rotate{axis}"), &[angle])
            }
            ("rotate", [angle @ Token::Degrees(_), x, y, z]) => build("rotate3d", &[x, y, z, angle]),
            (_, [_, _, _, ..]) => build(&format!("{property}3d"), &arguments),
            _ => build(property, &arguments),
        }
    }
}

impl Function {
    pub fn parse(name: &str, arguments: &[Token], grammar: Grammar) -> Option<Self> {
        if grammar == Grammar::Css && by_commas(arguments).any(|argument| argument.len() != 1) {
            return None;
        }
        Self::build(name, &items(arguments)?, if grammar == Grammar::Css { Units::Required } else { Units::Optional })
    }

    fn build(name: &str, arguments: &[&Token], units: Units) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let primitives = ["translate", "scale", "rotate", "skew", "matrix", "perspective"];
        let (primitive, suffix) = primitives.into_iter().find_map(|p| Some((p, name.strip_prefix(p)?)))?;
        let numbers = |tokens: &[&Token]| tokens.iter().map(|token| token.number()).collect::<Option<Vec<_>>>();
        let pixels = |token: &Token| token.length(units).filter(|length| *length == Length::px(length.px));
        let axes = match (suffix, arguments.len()) {
            ("x", 1) => Some(Axes::X),
            ("y", 1) => Some(Axes::Y),
            ("z", 1) => Some(Axes::Z),
            ("", 1) => Some(Axes::One),
            ("", 2) => Some(Axes::Two),
            ("3d", 3) => Some(Axes::Three),
            _ => None,
        };
        Some(match (primitive, suffix, arguments) {
            ("translate", ..) => {
                let offset = components(axes?, arguments, Length::ZERO, |token| token.length(units))?;
                (offset[2].percent == 0.0).then_some(Self::Translate(axes?, offset))?
            }
            ("scale", "", [factor]) => Self::Scale(Axes::One, DVec3::splat(factor.fraction()?).with_z(1.0)),
            ("scale", ..) => Self::Scale(axes?, components(axes?, arguments, 1.0, Token::fraction)?.into()),
            ("skew", ..) => {
                let axes = axes.filter(|axes| !axes.is_3d())?;
                let [x, y, _] = components(axes, arguments, 0.0, |token| token.degrees(units))?;
                Self::Skew(axes, x, y)
            }
            ("rotate", "3d", [axis @ .., angle]) if axis.len() == 3 => {
                Self::Rotate(Axes::Three, DVec3::from_slice(&numbers(axis)?), angle.degrees(units)?)
            }
            ("rotate", "", [angle, x, y]) if units == Units::Optional => {
                Self::RotateAbout(angle.degrees(units)?, pixels(x)?.px, pixels(y)?.px)
            }
            ("rotate", _, [angle]) => {
                let axis = match axes? {
                    Axes::X => DVec3::X,
                    Axes::Y => DVec3::Y,
                    _ => DVec3::Z,
                };
                Self::Rotate(axes?, axis, angle.degrees(units)?)
            }
            ("matrix", "", _) => {
                Self::Matrix(Axes::Two, Box::new(from_affine(Affine::new(numbers(arguments)?.try_into().ok()?))))
            }
            ("matrix", "3d", _) => {
                Self::Matrix(Axes::Three, Box::new(DMat4::from_cols_array(&numbers(arguments)?.try_into().ok()?)))
            }
            ("perspective", "", [none]) if none.is("none") => Self::Perspective(0.0),
            ("perspective", "", [distance]) => {
                let initial = crate::syntax::Fonts { em: 16.0, rem: 16.0, viewport: kurbo::Size::ZERO };
                let distance = distance.length(units).filter(|length| length.percent == 0.0)?.absolute(&initial).px;
                // Browsers take a distance under 1px as 1px.
                (distance >= 0.0).then(|| Self::Perspective(1.0 / distance.max(1.0)))?
            }
            _ => return None,
        })
    }
}

/// Reads the written components of a vector, and fills the others with `identity`.
fn components<T: Copy>(
    axes: Axes,
    tokens: &[&Token],
    identity: T,
    read: impl Fn(&Token) -> Option<T>,
) -> Option<[T; 3]> {
    let mut vector = [identity; 3];
    for (index, token) in axes.written().zip(tokens) {
        vector[index] = read(token)?;
    }
    Some(vector)
}
