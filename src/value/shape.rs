//! Basic shapes, for `clip-path` and `offset-path` (CSS Shapes 1), and `<position>`.

use std::fmt;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};

use super::{Outline, PathData, rounded_rect};
use crate::syntax::{Decimal, Fonts, Length, Token, Units, Weights, by_commas, joined};

#[derive(Clone, Debug, PartialEq)]
pub struct BasicShape {
    form: Form,
    /// Every length of the shape, in the order that [`Form`] gives. Shapes of one form interpolate through these.
    pub(super) lengths: Vec<Length>,
    pub even_odd: bool,
    /// The box that the shape is measured in, if one was named.
    pub reference_box: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
enum Form {
    /// Top, right, bottom and left, then the horizontal and the vertical radius of each corner.
    Inset,
    /// The centre, then the radius.
    Circle(Radius),
    /// The centre, then both radii.
    Ellipse(Radius, Radius),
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

const BOXES: [&str; 7] =
    ["margin-box", "border-box", "padding-box", "content-box", "fill-box", "stroke-box", "view-box"];
const CENTRE: Length = Length::percent(50.0);

impl BasicShape {
    pub(super) fn parse(tokens: &[Token]) -> Option<Self> {
        let reference_box = tokens.iter().find_map(|token| token.one_of(&BOXES));
        let mut shape = Self { form: Form::Inset, lengths: vec![Length::ZERO; 12], even_odd: false, reference_box };
        let (name, arguments) = match (tokens, reference_box) {
            ([_], Some(_)) => return Some(shape),
            ([Token::Function(name, arguments)], None)
            | ([Token::Function(name, arguments), _] | [_, Token::Function(name, arguments)], Some(_)) => {
                (name.to_ascii_lowercase(), arguments.as_slice())
            }
            _ => return None,
        };
        let arguments = match arguments {
            [rule, Token::Comma, rest @ ..] if rule.is("evenodd") || rule.is("nonzero") => {
                shape.even_odd = rule.is("evenodd");
                rest
            }
            all => all,
        };
        (shape.form, shape.lengths) = match (name.as_str(), arguments) {
            ("inset" | "rect" | "xywh", _) => (Form::Inset, inset(&name, arguments)?),
            ("circle" | "ellipse", _) => round(&name, arguments)?,
            ("polygon", _) => {
                let corners = by_commas(arguments).map(|corner| lengths(corner).filter(|both| both.len() == 2));
                (Form::Polygon, corners.collect::<Option<Vec<_>>>()?.concat())
            }
            ("path", [Token::Text(data)]) => (Form::Path(Arc::new(PathData::parse_whole(data)?)), Vec::new()),
            ("ray", [Token::Degrees(bearing), ..]) => (Form::Ray(*bearing), Vec::new()),
            _ => return None,
        };
        Some(shape)
    }

    pub(super) fn absolute(&self, fonts: &Fonts) -> Self {
        Self { lengths: self.lengths.iter().map(|length| length.absolute(fonts)).collect(), ..self.clone() }
    }

    pub(super) fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        let form = match (&self.form, &other.form) {
            (Form::Path(a), Form::Path(b)) => Form::Path(Arc::new(a.combine(b, weights)?)),
            (Form::Ray(a), Form::Ray(b)) => Form::Ray(weights.of(*a, *b)),
            (a, b) => (a == b).then(|| a.clone())?,
        };
        let alike = |shape: &Self| (shape.lengths.len(), shape.even_odd, shape.reference_box);
        let lengths = self.lengths.iter().zip(&other.lengths).map(|(a, b)| a.combine(*b, weights)).collect();
        (alike(self) == alike(other)).then_some(Self { form, lengths, ..*self })
    }

    /// The direction of a `ray()`, which has no end and so no outline.
    pub fn ray(&self) -> Option<Vec2> {
        match self.form {
            Form::Ray(bearing) => Some(Vec2::from_angle((bearing - 90.0).to_radians())),
            _ => None,
        }
    }

    pub fn outline(&self, within: Rect) -> Arc<Outline> {
        let (width, height) = (within.width(), within.height());
        let point = |pair: &[Length]| Point::new(within.x0 + pair[0].of(width), within.y0 + pair[1].of(height));
        let radius = |kind: Radius, given: f64, sides: &[f64]| match kind {
            Radius::Given => given.max(0.0),
            Radius::ClosestSide => sides.iter().map(|side| side.abs()).fold(f64::INFINITY, f64::min),
            Radius::FarthestSide => sides.iter().map(|side| side.abs()).fold(0.0, f64::max),
        };
        let sides = |c: Point| [c.x - within.x0, within.x1 - c.x, c.y - within.y0, within.y1 - c.y];
        let lengths = self.lengths.as_slice();
        match &self.form {
            Form::Inset => {
                let (x0, y0) = (within.x0 + lengths[3].of(width), within.y0 + lengths[0].of(height));
                let (x1, y1) = (within.x1 - lengths[1].of(width), within.y1 - lengths[2].of(height));
                let rect = Rect::new(x0, y0, x1.max(x0), y1.max(y0));
                let corner =
                    |i: usize| Vec2::new(lengths[4 + i].of(width).max(0.0), lengths[8 + i].of(height).max(0.0));
                let radii @ [a, b, c, d] = [0, 1, 2, 3].map(corner);
                let fit = (rect.width() / (a.x + b.x).max(c.x + d.x)).min(rect.height() / (a.y + d.y).max(b.y + c.y));
                rounded_rect(rect, radii.map(|radius| radius * fit.min(1.0)))
            }
            Form::Circle(kind) => {
                let given = lengths[2].of(width.hypot(height) / std::f64::consts::SQRT_2);
                Outline::ellipse(point(lengths), Vec2::splat(radius(*kind, given, &sides(point(lengths)))))
            }
            Form::Ellipse(across, down) => {
                let sides = sides(point(lengths));
                let x = radius(*across, lengths[2].of(width), &sides[..2]);
                Outline::ellipse(point(lengths), Vec2::new(x, radius(*down, lengths[3].of(height), &sides[2..])))
            }
            Form::Polygon => Outline::polyline(lengths.chunks(2).map(point), true),
            Form::Path(data) if within.origin() == Point::ZERO => data.outline().clone(),
            Form::Path(data) => Outline::new(Affine::translate(within.origin().to_vec2()) * &data.outline().path),
            Form::Ray(_) => Outline::polyline([], false),
        }
    }
}

fn lengths(tokens: &[Token]) -> Option<Vec<Length>> {
    tokens.iter().map(|token| token.length(Units::Required)).collect()
}

fn split_at_word<'a>(tokens: &'a [Token], word: &str) -> (&'a [Token], Option<&'a [Token]>) {
    match tokens.iter().position(|token| token.is(word)) {
        Some(index) => (&tokens[..index], Some(&tokens[index + 1..])),
        None => (tokens, None),
    }
}

/// One to four values, repeated as those of `margin` are.
fn four(tokens: &[Token]) -> Option<[Length; 4]> {
    match lengths(tokens)?[..] {
        [a] => Some([a, a, a, a]),
        [a, b] => Some([a, b, a, b]),
        [a, b, c] => Some([a, b, c, b]),
        [a, b, c, d] => Some([a, b, c, d]),
        _ => None,
    }
}

fn from_far_side(length: Length) -> Length {
    Length::percent(100.0).combine(length, Weights(1.0, -1.0))
}

fn inset(name: &str, arguments: &[Token]) -> Option<Vec<Length>> {
    let (edges, corners) = split_at_word(arguments, "round");
    let [a, b, c, d] = four(edges).filter(|_| name == "inset" || edges.len() == 4)?;
    let sum = |a: Length, b| a.combine(b, Weights(1.0, 1.0));
    let insets = match name {
        "rect" => [a, from_far_side(b), from_far_side(c), d],
        "xywh" => [b, from_far_side(sum(a, c)), from_far_side(sum(b, d)), a],
        _ => [a, b, c, d],
    };
    let mut radii = corners.unwrap_or(&[Token::Number(0.0)]).split(|token| *token == Token::Delimiter('/'));
    let across = four(radii.next()?)?;
    Some([insets, across, radii.next().map_or(Some(across), four)?].concat())
}

fn round(name: &str, arguments: &[Token]) -> Option<(Form, Vec<Length>)> {
    let (radii, centre) = split_at_word(arguments, "at");
    let [x, y] = centre.map_or(Some([CENTRE; 2]), |centre| position(centre, Units::Required))?;
    let radius = |index: usize| match radii.get(index) {
        Some(token) if token.is("farthest-side") => Some((Radius::FarthestSide, Length::ZERO)),
        Some(token) if !token.is("closest-side") => Some((Radius::Given, token.length(Units::Required)?)),
        _ => Some((Radius::ClosestSide, Length::ZERO)),
    };
    let ((across, rx), (down, ry)) = (radius(0)?, radius(1)?);
    match (name, radii.len()) {
        ("circle", 0 | 1) => Some((Form::Circle(across), vec![x, y, rx])),
        ("ellipse", 0 | 2) => Some((Form::Ellipse(across, down), vec![x, y, rx, ry])),
        _ => None,
    }
}

/// A `<position>` of one, two or four values, as offsets from the top left.
pub fn position(tokens: &[Token], units: Units) -> Option<[Length; 2]> {
    let keyword = |token: &Token, near: &'static str, far: &'static str| {
        let index = [near, "center", far].iter().position(|keyword| token.is(keyword))?;
        Some(Length::percent(index as f64 * 50.0))
    };
    let (left_right, top_bottom) = (|t: &Token| keyword(t, "left", "right"), |t: &Token| keyword(t, "top", "bottom"));
    let x = |token: &Token| left_right(token).or_else(|| token.length(units));
    let y = |token: &Token| top_bottom(token).or_else(|| token.length(units));
    let offset =
        |edge: Length, by: &Token| by.length(units).map(|by| if edge.percent == 0.0 { by } else { from_far_side(by) });
    let either = |one: Option<(Length, Length)>, other: Option<(Length, Length)>| one.or(other).map(Into::into);
    match tokens {
        [one] => either(x(one).zip(Some(CENTRE)), Some(CENTRE).zip(top_bottom(one))),
        [a, b] => either(x(a).zip(y(b)), left_right(b).zip(top_bottom(a))),
        [a, by_a, b, by_b] => {
            let pair = |h, by_h, v, by_v| offset(left_right(h)?, by_h).zip(offset(top_bottom(v)?, by_v));
            either(pair(a, by_a, b, by_b), pair(b, by_b, a, by_a))
        }
        _ => None,
    }
}

impl fmt::Display for BasicShape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let part = |range: std::ops::Range<usize>| joined(&self.lengths[range], " ");
        let radius = |kind: &Radius, index: usize| match kind {
            Radius::Given => self.lengths[index].to_string(),
            Radius::ClosestSide => "closest-side".into(),
            Radius::FarthestSide => "farthest-side".into(),
        };
        let rule = if self.even_odd { "evenodd, " } else { "" };
        match &self.form {
            Form::Inset if self.lengths[4..] == [Length::ZERO; 8] => write!(f, "inset({})", part(0..4)),
            Form::Inset => write!(f, "inset({} round {} / {})", part(0..4), part(4..8), part(8..12)),
            Form::Circle(kind) => write!(f, "circle({} at {})", radius(kind, 2), part(0..2)),
            Form::Ellipse(x, y) => write!(f, "ellipse({} {} at {})", radius(x, 2), radius(y, 3), part(0..2)),
            Form::Polygon => {
                write!(f, "polygon({rule}{})", joined(self.lengths.chunks(2).map(|pair| joined(pair, " ")), ", "))
            }
            Form::Path(data) => write!(f, "path({rule}\"{data}\")"),
            Form::Ray(bearing) => write!(f, "ray({}deg)", Decimal(*bearing)),
        }?;
        self.reference_box.map_or(Ok(()), |name| write!(f, " {name}"))
    }
}
