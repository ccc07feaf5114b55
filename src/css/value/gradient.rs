//! CSS gradients, as they are written (CSS Images 4 §3).

use strum::EnumString;

use super::color::CssColor;
use super::color_syntax::InterpolationMethod;
use super::position::{CENTRE, position};
use crate::base::syntax::{Length, LengthContext, Token, Units, by_commas};

#[derive(Clone, Debug, PartialEq)]
pub struct CssGradient {
    pub shape: GradientShape,
    pub is_repeating: bool,
    pub method: Option<InterpolationMethod>,
    /// The stops and the hints. The list starts and ends with a colour, and no two hints are
    /// together.
    pub stops: Vec<GradientStop>,
    /// As it was written.
    pub(super) text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GradientShape {
    /// A bearing in degrees.
    Linear(f64),
    /// Towards a corner, whose x and y are each -1 or 1.
    ToCorner(f64, f64),
    Radial {
        is_circle: bool,
        size: RadialSize,
        centre: [Length; 2],
    },
    Conic {
        from_degrees: f64,
        centre: [Length; 2],
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum RadialSize {
    Extent(RadialExtent),
    Radii([Length; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum RadialExtent {
    ClosestSide,
    FarthestSide,
    ClosestCorner,
    FarthestCorner,
}

/// In a conic gradient, a position is a percentage of a turn.
#[derive(Clone, Debug, PartialEq)]
pub enum GradientStop {
    /// No colour means `currentColor`.
    Color(Option<CssColor>, Option<Length>),
    /// Where the colour is halfway between its neighbours.
    Hint(Length),
}

impl CssGradient {
    pub(super) fn parse(token: &Token) -> Option<Self> {
        let Token::Function(name, arguments) = token else {
            return None;
        };
        let name = name.to_ascii_lowercase();
        let unprefixed = name.trim_start_matches("-webkit-");
        let kind = unprefixed.trim_start_matches("repeating-");

        let mut parts: Vec<&[Token]> = by_commas(arguments).collect();
        let has_prelude = stop_color(parts.first()?.first()?).is_none();
        let prelude = if has_prelude { parts.remove(0) } else { &[] };
        let (geometry, method) = split_method(prelude)?;

        let shape = match kind {
            "linear-gradient" if unprefixed != name => prefixed_linear(&geometry)?,
            "linear-gradient" => linear(&geometry)?,
            "radial-gradient" => radial(&geometry)?,
            "conic-gradient" => conic(&geometry)?,
            _ => return None,
        };

        Some(Self {
            stops: stops(&parts, matches!(shape, GradientShape::Conic { .. }))?,
            shape,
            is_repeating: kind != unprefixed,
            method,
            text: token.to_string(),
        })
    }

    pub(super) fn is_relative(&self) -> bool {
        self.clone()
            .lengths_mut()
            .iter()
            .any(|length| length.is_relative())
    }

    pub(super) fn absolute(&self, context: &dyn LengthContext) -> Self {
        let mut computed = self.clone();
        for length in computed.lengths_mut() {
            *length = length.absolute(context);
        }
        computed
    }

    fn lengths_mut(&mut self) -> Vec<&mut Length> {
        let mut lengths = Vec::new();
        match &mut self.shape {
            GradientShape::Linear(_) | GradientShape::ToCorner(..) => {}
            GradientShape::Conic { centre, .. } => lengths.extend(centre),
            GradientShape::Radial { size, centre, .. } => {
                lengths.extend(centre);
                if let RadialSize::Radii(radii) = size {
                    lengths.extend(radii);
                }
            }
        }

        for stop in &mut self.stops {
            match stop {
                GradientStop::Color(_, position) => lengths.extend(position),
                GradientStop::Hint(position) => lengths.push(position),
            }
        }
        lengths
    }
}

/// Takes the `in …` out of a prelude, where it may come first or last.
fn split_method(prelude: &[Token]) -> Option<(Vec<Token>, Option<InterpolationMethod>)> {
    let Some(start) = prelude.iter().position(|token| token.is("in")) else {
        return Some((prelude.to_vec(), None));
    };

    let has_hue = prelude.get(start + 3).is_some_and(|token| token.is("hue"));
    let end = start + if has_hue { 4 } else { 2 };
    let method = InterpolationMethod::parse(prelude.get(start + 1..end)?)?;
    Some(([&prelude[..start], &prelude[end..]].concat(), Some(method)))
}

/// §3.1.
fn linear(tokens: &[Token]) -> Option<GradientShape> {
    match tokens {
        [] => Some(GradientShape::Linear(180.0)),
        [angle] => angle.degrees(Units::Required).map(GradientShape::Linear),
        [to, sides @ ..] if to.is("to") => towards(sides, 1.0),
        _ => None,
    }
}

/// Parses the direction of a `-webkit-linear-gradient()`. It names the side that it starts from,
/// and its angles go anticlockwise from the right (Compatibility Standard §3.4.3).
fn prefixed_linear(tokens: &[Token]) -> Option<GradientShape> {
    match tokens {
        [] => linear(tokens),
        [Token::Degrees(degrees)] => Some(GradientShape::Linear(90.0 - degrees)),
        sides => towards(sides, -1.0),
    }
}

fn towards(sides: &[Token], sign: f64) -> Option<GradientShape> {
    let has = |side| f64::from(sides.iter().any(|token| token.is(side)));
    let x = (has("right") - has("left")) * sign;
    let y = (has("bottom") - has("top")) * sign;

    match (sides.len(), x.abs() + y.abs()) {
        (1, 1.0) => Some(GradientShape::Linear(x.atan2(-y).to_degrees())),
        (2, 2.0) => Some(GradientShape::ToCorner(x, y)),
        _ => None,
    }
}

/// §3.2.
fn radial(tokens: &[Token]) -> Option<GradientShape> {
    let (tokens, centre) = split_centre(tokens)?;
    let (shapes, sizes): (Vec<&Token>, Vec<&Token>) = tokens
        .iter()
        .partition(|token| token.is_one_of(&["circle", "ellipse"]));
    let radius = |token: &Token| {
        token
            .length(Units::Required)
            .filter(|radius| !radius.is_negative())
    };

    let size = match sizes[..] {
        [] => RadialSize::Extent(RadialExtent::FarthestCorner),
        [word] if let Some(extent) = word.keyword() => RadialSize::Extent(extent),
        [Token::Percent(_)] => return None,
        [both] => RadialSize::Radii([radius(both)?, radius(both)?]),
        [x, y] => RadialSize::Radii([radius(x)?, radius(y)?]),
        _ => return None,
    };

    Some(GradientShape::Radial {
        is_circle: shapes.first().is_some_and(|shape| shape.is("circle")),
        size,
        centre,
    })
}

/// §3.3.
fn conic(tokens: &[Token]) -> Option<GradientShape> {
    let (tokens, centre) = split_centre(tokens)?;
    let from_degrees = match tokens {
        [] => 0.0,
        [from, angle] if from.is("from") => angle.degrees(Units::Required)?,
        _ => return None,
    };
    Some(GradientShape::Conic {
        from_degrees,
        centre,
    })
}

fn split_centre(tokens: &[Token]) -> Option<(&[Token], [Length; 2])> {
    match tokens.iter().position(|token| token.is("at")) {
        Some(at) => Some((&tokens[..at], position(&tokens[at + 1..], Units::Required)?)),
        None => Some((tokens, [CENTRE; 2])),
    }
}

/// §3.5.1.
fn stops(parts: &[&[Token]], is_conic: bool) -> Option<Vec<GradientStop>> {
    let stop_position = |token: &Token| match token {
        Token::Degrees(degrees) if is_conic => Some(Length::percent(degrees / 3.6)),
        Token::Length(_) if is_conic => None,
        _ => token.length(Units::Required),
    };

    let mut stops = Vec::new();
    for part in parts {
        let (first, positions) = part.split_first()?;
        let follows_color = matches!(stops.last(), Some(GradientStop::Color(..)));

        match (stop_color(first), positions) {
            (Some(color), []) => stops.push(GradientStop::Color(color, None)),
            (Some(color), [_] | [_, _]) => {
                for token in positions {
                    stops.push(GradientStop::Color(color, Some(stop_position(token)?)));
                }
            }
            (None, []) if follows_color => stops.push(GradientStop::Hint(stop_position(first)?)),
            _ => return None,
        }
    }
    matches!(stops.last(), Some(GradientStop::Color(..))).then_some(stops)
}

fn stop_color(token: &Token) -> Option<Option<CssColor>> {
    if token.is("currentColor") {
        return Some(None);
    }
    CssColor::from_token(token).map(Some)
}
