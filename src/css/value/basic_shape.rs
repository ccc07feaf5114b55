//! Basic shapes, for `clip-path` and `offset-path` (CSS Shapes 1 §3.1, and Motion Path 1 §2.1).

use std::f64::consts::SQRT_2;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};

use super::choices::{FillRule, ReferenceBox};
use super::path::PathData;
use super::position::{CENTRE, four_sides, from_far_side, position};
use crate::base::syntax::{
    Decimal, Length, LengthContext, Token, Units, Weights, by_commas, joined,
};
use crate::geometry::outline::{Outline, RoundedBox};

/// Where the parts of an `inset()` are among its lengths. Each goes clockwise, from the top or from
/// the top left.
const INSETS: Range<usize> = 0..4;
const HORIZONTAL_RADII: Range<usize> = 4..8;
const VERTICAL_RADII: Range<usize> = 8..12;

#[derive(Clone, Debug, PartialEq)]
pub struct BasicShape {
    kind: ShapeKind,
    /// Every length of the shape, in the order that [`ShapeKind`] gives. Shapes of one kind
    /// interpolate through these.
    pub(super) lengths: Vec<Length>,
    pub fill_rule: FillRule,
    /// The box that the shape is measured in, if one was named.
    pub reference_box: Option<ReferenceBox>,
}

#[derive(Clone, Debug, PartialEq)]
enum ShapeKind {
    Inset,
    /// The centre, then the radius.
    Circle(Radius),
    /// The centre, then both radii.
    Ellipse(Radius, Radius),
    /// The x and the y of each corner.
    Polygon,
    Path(Arc<PathData>),
    /// A bearing in degrees.
    Ray(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Radius {
    Given,
    ClosestSide,
    FarthestSide,
}

impl BasicShape {
    pub(super) fn parse(tokens: &[Token], units: Units) -> Option<Self> {
        let reference_box = tokens.iter().find_map(Token::keyword);
        let (name, arguments) = match (tokens, reference_box) {
            // A box alone is an inset of nothing.
            ([_], Some(_)) => ("inset".to_owned(), &[Token::Number(0.0)][..]),
            ([Token::Function(name, arguments)], None)
            | (
                [Token::Function(name, arguments), _] | [_, Token::Function(name, arguments)],
                Some(_),
            ) => (name.to_ascii_lowercase(), arguments.as_slice()),
            _ => return None,
        };

        let (fill_rule, arguments) = match arguments {
            [first, Token::Comma, rest @ ..] if let Some(rule) = first.keyword() => (rule, rest),
            all => (FillRule::NonZero, all),
        };

        let (kind, lengths) = match (name.as_str(), arguments) {
            ("inset" | "rect" | "xywh", _) => {
                (ShapeKind::Inset, parse_inset(&name, arguments, units)?)
            }
            ("circle" | "ellipse", _) => parse_circle_or_ellipse(&name, arguments, units)?,
            ("polygon", _) => (ShapeKind::Polygon, parse_polygon(arguments, units)?),
            ("path", [Token::Text(data)]) => (
                ShapeKind::Path(Arc::new(PathData::parse_whole(data)?)),
                Vec::new(),
            ),
            ("ray", [Token::Degrees(bearing), ..]) => (ShapeKind::Ray(*bearing), Vec::new()),
            _ => return None,
        };
        Some(Self {
            kind,
            lengths,
            fill_rule,
            reference_box,
        })
    }

    pub(super) fn absolute(&self, context: &dyn LengthContext) -> Self {
        let lengths = self
            .lengths
            .iter()
            .map(|length| length.absolute(context))
            .collect();

        Self {
            lengths,
            ..self.clone()
        }
    }

    /// CSS Shapes 1 §3.4.
    pub(super) fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        if self.lengths.len() != other.lengths.len()
            || self.fill_rule != other.fill_rule
            || self.reference_box != other.reference_box
        {
            return None;
        }

        let kind = match (&self.kind, &other.kind) {
            (ShapeKind::Path(a), ShapeKind::Path(b)) => {
                ShapeKind::Path(Arc::new(a.combine(b, weights)?))
            }
            (ShapeKind::Ray(a), ShapeKind::Ray(b)) => ShapeKind::Ray(weights.of(*a, *b)),
            (a, b) if a == b => a.clone(),
            _ => return None,
        };

        let pairs = self.lengths.iter().zip(&other.lengths);
        let lengths = pairs.map(|(a, b)| a.combine(b, weights)).collect();
        Some(Self {
            kind,
            lengths,
            ..*self
        })
    }

    /// The direction of a `ray()`, which has no end and so no outline.
    pub fn ray(&self) -> Option<Vec2> {
        match self.kind {
            ShapeKind::Ray(bearing) => Some(Vec2::from_angle((bearing - 90.0).to_radians())),
            _ => None,
        }
    }

    pub fn outline(&self, within: Rect) -> Arc<Outline> {
        let (width, height) = within.size().into();
        let lengths = self.lengths.as_slice();
        let point = |pair: &[Length]| {
            Point::new(
                within.x0 + pair[0].of(width),
                within.y0 + pair[1].of(height),
            )
        };
        let to_sides = |centre: Point| {
            [
                centre.x - within.x0,
                within.x1 - centre.x,
                centre.y - within.y0,
                within.y1 - centre.y,
            ]
        };

        match &self.kind {
            ShapeKind::Inset => self.inset_outline(within),
            ShapeKind::Circle(radius) => {
                let centre = point(lengths);
                let given = lengths[2].of(width.hypot(height) / SQRT_2);
                Outline::ellipse(
                    centre,
                    Vec2::splat(radius.resolve(given, &to_sides(centre))),
                )
            }
            ShapeKind::Ellipse(across, down) => {
                let centre = point(lengths);
                let sides = to_sides(centre);
                let x = across.resolve(lengths[2].of(width), &sides[..2]);
                let y = down.resolve(lengths[3].of(height), &sides[2..]);
                Outline::ellipse(centre, Vec2::new(x, y))
            }
            ShapeKind::Polygon => Outline::polygon(lengths.chunks(2).map(point)),
            ShapeKind::Path(data) if within.origin() == Point::ZERO => data.outline().clone(),
            ShapeKind::Path(data) => {
                Outline::new(Affine::translate(within.origin().to_vec2()) * &data.outline().path)
            }
            ShapeKind::Ray(_) => Outline::polyline([]),
        }
    }

    fn inset_outline(&self, within: Rect) -> Arc<Outline> {
        let (width, height) = within.size().into();
        let insets = &self.lengths[INSETS];

        let top = within.y0 + insets[0].of(height);
        let right = within.x1 - insets[1].of(width);
        let bottom = within.y1 - insets[2].of(height);
        let left = within.x0 + insets[3].of(width);
        let rect = Rect::new(left, top, right.max(left), bottom.max(top));

        let radii: [Vec2; 4] = std::array::from_fn(|corner| {
            let x = self.lengths[HORIZONTAL_RADII][corner].of(width);
            let y = self.lengths[VERTICAL_RADII][corner].of(height);
            Vec2::new(x, y)
        });

        RoundedBox::new(rect, radii).outline()
    }
}

impl Radius {
    fn resolve(self, given: f64, to_sides: &[f64]) -> f64 {
        let distances = to_sides.iter().map(|side| side.abs());
        match self {
            Self::Given => given.max(0.0),
            Self::ClosestSide => distances.fold(f64::INFINITY, f64::min),
            Self::FarthestSide => distances.fold(0.0, f64::max),
        }
    }
}

fn parse_lengths(tokens: &[Token], units: Units) -> Option<Vec<Length>> {
    tokens.iter().map(|token| token.length(units)).collect()
}

fn split_at_word<'a>(tokens: &'a [Token], word: &str) -> (&'a [Token], Option<&'a [Token]>) {
    match tokens.iter().position(|token| token.is(word)) {
        Some(index) => (&tokens[..index], Some(&tokens[index + 1..])),
        None => (tokens, None),
    }
}

fn parse_sides(tokens: &[Token], units: Units) -> Option<[Length; 4]> {
    four_sides(&parse_lengths(tokens, units)?)
}

/// `rect()` and `xywh()` compute to `inset()`.
fn parse_inset(name: &str, arguments: &[Token], units: Units) -> Option<Vec<Length>> {
    let (edges, corners) = split_at_word(arguments, "round");
    if name != "inset" && edges.len() != 4 {
        return None;
    }

    let insets = match (name, parse_sides(edges, units)?) {
        ("rect", [top, right, bottom, left]) => {
            [top, from_far_side(right), from_far_side(bottom), left]
        }
        ("xywh", [x, y, width, height]) => {
            let right = from_far_side(x.combine(&width, Weights::SUM));
            let bottom = from_far_side(y.combine(&height, Weights::SUM));
            [y, right, bottom, x]
        }
        (_, insets) => insets,
    };

    let corners = corners.unwrap_or(&[Token::Number(0.0)]);
    let mut radii = corners.split(|token| *token == Token::Delimiter('/'));
    let horizontal = parse_sides(radii.next()?, units)?;
    let vertical = radii
        .next()
        .map_or(Some(horizontal.clone()), |radii| parse_sides(radii, units))?;
    Some([insets, horizontal, vertical].concat())
}

fn parse_circle_or_ellipse(
    name: &str,
    arguments: &[Token],
    units: Units,
) -> Option<(ShapeKind, Vec<Length>)> {
    let (radii, centre) = split_at_word(arguments, "at");
    let [x, y] = match centre {
        Some(centre) => position(centre, units)?,
        None => [CENTRE; 2],
    };

    let (across, rx) = parse_radius(radii.first(), units)?;
    let (down, ry) = parse_radius(radii.get(1), units)?;
    match (name, radii.len()) {
        ("circle", 0 | 1) => Some((ShapeKind::Circle(across), vec![x, y, rx])),
        ("ellipse", 0 | 2) => Some((ShapeKind::Ellipse(across, down), vec![x, y, rx, ry])),
        _ => None,
    }
}

fn parse_radius(token: Option<&Token>, units: Units) -> Option<(Radius, Length)> {
    match token {
        Some(token) if token.is("farthest-side") => Some((Radius::FarthestSide, Length::ZERO)),
        Some(token) if !token.is("closest-side") => Some((Radius::Given, token.length(units)?)),
        _ => Some((Radius::ClosestSide, Length::ZERO)),
    }
}

fn parse_polygon(arguments: &[Token], units: Units) -> Option<Vec<Length>> {
    let mut lengths = Vec::new();
    for corner in by_commas(arguments) {
        lengths.extend(parse_lengths(corner, units).filter(|pair| pair.len() == 2)?);
    }
    Some(lengths)
}

impl fmt::Display for BasicShape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let part = |range: Range<usize>| joined(&self.lengths[range], " ");
        let radius = |radius: &Radius, index: usize| match radius {
            Radius::Given => self.lengths[index].to_string(),
            Radius::ClosestSide => "closest-side".into(),
            Radius::FarthestSide => "farthest-side".into(),
        };
        let rule = match self.fill_rule {
            FillRule::NonZero => "",
            FillRule::EvenOdd => "evenodd, ",
        };

        match &self.kind {
            ShapeKind::Inset if self.lengths[INSETS.end..] == [Length::ZERO; 8] => {
                write!(f, "inset({})", part(INSETS))?
            }
            ShapeKind::Inset => {
                let [insets, across, down] = [INSETS, HORIZONTAL_RADII, VERTICAL_RADII].map(part);
                write!(f, "inset({insets} round {across} / {down})")?;
            }
            ShapeKind::Circle(r) => write!(f, "circle({} at {})", radius(r, 2), part(0..2))?,
            ShapeKind::Ellipse(x, y) => write!(
                f,
                "ellipse({} {} at {})",
                radius(x, 2),
                radius(y, 3),
                part(0..2)
            )?,
            ShapeKind::Polygon => {
                let corners = self.lengths.chunks(2).map(|pair| joined(pair, " "));
                write!(f, "polygon({rule}{})", joined(corners, ", "))?;
            }
            ShapeKind::Path(data) => write!(f, "path({rule}\"{data}\")")?,
            ShapeKind::Ray(bearing) => write!(f, "ray({}deg)", Decimal(*bearing))?,
        }

        match self.reference_box {
            Some(name) => write!(f, " {name}"),
            None => Ok(()),
        }
    }
}
