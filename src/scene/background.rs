//! The root's CSS background: a colour, and a linear or radial gradient over it.

use std::sync::Arc;

use kurbo::{Affine, Point, Size, Vec2};

use super::{Content, Geometry, Gradient, Look, Node, Paint, Shape, Source};
use crate::style::Style;
use crate::syntax::{Length, Token, Units, by_commas, tokenize};
use crate::value::{Attr, Color, Outline, position};

/// The layers, lowest first.
pub fn paints(style: &Style, size: Size) -> Vec<Paint> {
    let color = Some(style.color(Attr::BackgroundColor)).filter(|color| color.alpha() > 0.0).map(Paint::solid);
    let images = style.specified(Attr::BackgroundImage).and_then(|image| tokenize(image.text())).unwrap_or_default();
    let gradients = images.iter().rev().filter_map(|token| gradient(token, size));
    color
        .into_iter()
        .chain(gradients.map(|gradient| Paint { source: Source::Gradient(Arc::new(gradient)), opacity: 1.0 }))
        .collect()
}

pub fn node(paints: &[Paint], size: Size) -> Arc<Node> {
    let layer = |paint: &Paint| {
        Node::new(Affine::IDENTITY, Shape::content(Outline::rect(size.to_rect()), Look::filled(paint.clone(), false)))
            .finish()
    };
    Node::new(Affine::IDENTITY, Content::group(paints.iter().map(layer).collect())).finish()
}

fn gradient(token: &Token, size: Size) -> Option<Gradient> {
    let (arguments, is_linear) =
        token.call("linear-gradient").map(|a| (a, true)).or(token.call("radial-gradient").map(|a| (a, false)))?;
    let mut parts: Vec<&[Token]> = by_commas(arguments).collect();
    let head = if Color::from_token(parts.first()?.first()?).is_some() { &[] } else { parts.remove(0) };
    let has = |word: &str| head.iter().any(|token| token.is(word));
    let (geometry, length, transform) = if is_linear {
        let (x, y) =
            (f64::from(has("right")) - f64::from(has("left")), f64::from(has("bottom")) - f64::from(has("top")));
        let direction = match head {
            [] => Vec2::new(0.0, 1.0),
            [Token::Degrees(bearing)] => Vec2::from_angle((bearing - 90.0).to_radians()),
            // Towards a corner, the line is square to the other diagonal.
            _ => Some(Vec2::new(x * size.height, y * size.width).normalize())
                .filter(|direction| direction.is_finite())?,
        };
        let length = (size.width * direction.x).abs() + (size.height * direction.y).abs();
        let (centre, half) = (size.to_rect().center(), direction * length / 2.0);
        (Geometry::Linear(centre - half, centre + half), length, Affine::IDENTITY)
    } else {
        let at = head
            .iter()
            .position(|token| token.is("at"))
            .and_then(|index| position(&head[index + 1..], Units::Required));
        let [x, y] = at.unwrap_or([Length::percent(50.0); 2]);
        let centre = Vec2::new(x.of(size.width), y.of(size.height));
        let far = Vec2::new(centre.x.max(size.width - centre.x), centre.y.max(size.height - centre.y));
        let radii = if has("circle") { Vec2::splat(far.hypot()) } else { far * std::f64::consts::SQRT_2 };
        let transform = Affine::translate(centre) * Affine::scale_non_uniform(radii.x, radii.y);
        (Geometry::Radial((Point::ZERO, 0.0), (Point::ZERO, 1.0)), radii.x, transform)
    };
    Some(Gradient { geometry, stops: stops(&parts, length)?, spread: "pad", linear_rgb: false, transform })
}

fn stops(parts: &[&[Token]], length: f64) -> Option<Vec<(f32, Color)>> {
    let mut given = Vec::new();
    for (color, places) in parts.iter().filter_map(|part| Some((Color::from_token(part.first()?)?, &part[1..]))) {
        given.extend(places.is_empty().then_some((None, color)));
        given.extend(
            places.iter().map(|place| (place.length(Units::Required).map(|place| place.of(length) / length), color)),
        );
    }
    let stops = crate::syntax::spread(given).filter(|stops| stops.len() > 1)?;
    Some(stops.into_iter().map(|(offset, color)| (offset.clamp(0.0, 1.0) as f32, color)).collect())
}
