//! The root's CSS background: a colour, and linear or radial gradients over it (CSS Images 3 §3).

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use kurbo::{Affine, Circle, Point, Size, Vec2};

use crate::scene::tree::{Gradient, GradientGeometry, Paint, PaintSource};
use crate::style::Style;
use crate::syntax::{Length, Token, Units, by_commas, position_stops, tokenize};
use crate::value::{Attr, CssColor, SpreadMethod, position};

/// Where a gradient's colours go.
struct GradientLine {
    geometry: GradientGeometry,
    transform: Affine,
    /// In pixels.
    length: f64,
}

/// The layers, lowest first.
pub fn background_layers(style: &Style, size: Size) -> Vec<Paint> {
    let mut layers = Vec::new();

    let color = style.color(Attr::BackgroundColor);
    if color.alpha() > 0.0 {
        layers.push(Paint::solid(color));
    }

    let images = style
        .specified(Attr::BackgroundImage)
        .and_then(|images| tokenize(images.text()));
    for image in images.unwrap_or_default().iter().rev() {
        if let Some(gradient) = gradient(image, size) {
            layers.push(Paint::opaque(PaintSource::Gradient(Arc::new(gradient))));
        }
    }
    layers
}

fn gradient(token: &Token, size: Size) -> Option<Gradient> {
    let linear = token.call("linear-gradient");
    let mut parts: Vec<&[Token]> = by_commas(linear.or(token.call("radial-gradient"))?).collect();

    let starts_with_color = CssColor::from_token(parts.first()?.first()?).is_some();
    let geometry = if starts_with_color {
        &[]
    } else {
        parts.remove(0)
    };
    let line = match linear {
        Some(_) => linear_line(geometry, size)?,
        None => radial_line(geometry, size),
    };

    Some(Gradient {
        geometry: line.geometry,
        stops: stops(&parts, line.length)?,
        spread: SpreadMethod::Pad,
        is_linear_rgb: false,
        transform: line.transform,
    })
}

/// §3.1.1.
fn linear_line(tokens: &[Token], size: Size) -> Option<GradientLine> {
    let direction = match tokens {
        [] => Vec2::new(0.0, 1.0),
        [Token::Degrees(bearing)] => Vec2::from_angle((bearing - 90.0).to_radians()),
        _ => {
            let towards = |side| f64::from(tokens.iter().any(|token| token.is(side)));
            let x = towards("right") - towards("left");
            let y = towards("bottom") - towards("top");

            // Towards a corner, the line is square to the other diagonal.
            Vec2::new(x * size.height, y * size.width).normalize()
        }
    };
    if !direction.is_finite() {
        return None;
    }

    let length = (size.width * direction.x).abs() + (size.height * direction.y).abs();
    let centre = size.to_rect().center();
    let half = direction * length / 2.0;
    Some(GradientLine {
        geometry: GradientGeometry::Linear {
            start: centre - half,
            end: centre + half,
        },
        transform: Affine::IDENTITY,
        length,
    })
}

/// §3.2.1. It always reaches the farthest corner.
fn radial_line(tokens: &[Token], size: Size) -> GradientLine {
    let at = tokens.iter().position(|token| token.is("at"));
    let given = at.and_then(|index| position(&tokens[index + 1..], Units::Required));
    let [x, y] = given.unwrap_or([Length::percent(50.0); 2]);
    let centre = Vec2::new(x.of(size.width), y.of(size.height));

    let to_corner = Vec2::new(
        centre.x.max(size.width - centre.x),
        centre.y.max(size.height - centre.y),
    );
    let radii = if tokens.iter().any(|token| token.is("circle")) {
        Vec2::splat(to_corner.hypot())
    } else {
        to_corner * SQRT_2
    };

    GradientLine {
        geometry: GradientGeometry::Radial {
            focal: Circle::new(Point::ZERO, 0.0),
            outer: Circle::new(Point::ZERO, 1.0),
        },
        transform: Affine::translate(centre) * Affine::scale_non_uniform(radii.x, radii.y),
        length: radii.x,
    }
}

/// §3.4.
fn stops(parts: &[&[Token]], line_length: f64) -> Option<Vec<(f32, CssColor)>> {
    let mut given = Vec::new();
    for part in parts {
        let Some((color, positions)) = part.split_first() else {
            continue;
        };
        let Some(color) = CssColor::from_token(color) else {
            continue;
        };

        if positions.is_empty() {
            given.push((None, color));
        }
        for position in positions {
            let length = position.length(Units::Required);
            given.push((
                length.map(|length| length.of(line_length) / line_length),
                color,
            ));
        }
    }

    let stops = position_stops(given).filter(|stops| stops.len() > 1)?;
    Some(
        stops
            .into_iter()
            .map(|(offset, color)| (offset.clamp(0.0, 1.0) as f32, color))
            .collect(),
    )
}
