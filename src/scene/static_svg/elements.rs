//! The markup of the parts of a scene that hold no others.

use std::fmt::Write;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use kurbo::{Affine, BezPath, PathEl, Rect};
use resvg::tiny_skia::{LineCap, LineJoin};

use crate::base::markup::{attribute, rect_attributes};
use crate::base::syntax::joined;
use crate::css::value::FillRule;
use crate::scene::tree::{ClipPath, Gradient, GradientGeometry, PaintSource, Shape, StrokeStyle};

/// Numbers are written with the 32 bits that a reader keeps, and with no negative zero.
fn to_f32(number: f64) -> f32 {
    (number as f32).clamp(f32::MIN, f32::MAX) + 0.0
}

pub fn transform_attribute(out: &mut String, name: &str, affine: Affine) {
    if affine != Affine::IDENTITY {
        let _ = write!(
            out,
            r#" {name}="matrix({})""#,
            joined(affine.as_coeffs().map(to_f32), " ")
        );
    }
}

/// Leaves the tag open, for more attributes.
pub fn open_path(out: &mut String, path: &BezPath) {
    out.push_str("<path d=\"");
    for element in path.elements() {
        let (command, points): (char, &[_]) = match *element {
            PathEl::MoveTo(p) => ('M', &[p]),
            PathEl::LineTo(p) => ('L', &[p]),
            PathEl::QuadTo(c, p) => ('Q', &[c, p]),
            PathEl::CurveTo(b, c, p) => ('C', &[b, c, p]),
            PathEl::ClosePath => ('Z', &[]),
        };

        out.push(command);
        for (index, point) in points.iter().enumerate() {
            let separator = if index == 0 { "" } else { " " };
            let _ = write!(out, "{separator}{} {}", to_f32(point.x), to_f32(point.y));
        }
    }
    out.push('"');
}

pub fn stroke_attributes(out: &mut String, stroke: &StrokeStyle) {
    let cap = match stroke.cap {
        LineCap::Butt => "butt",
        LineCap::Round => "round",
        LineCap::Square => "square",
    };
    let join = match stroke.join {
        LineJoin::Round => "round",
        LineJoin::Bevel => "bevel",
        LineJoin::Miter | LineJoin::MiterClip => "miter",
    };

    attribute(out, "stroke-width", to_f32(stroke.width));
    attribute(out, "stroke-linecap", cap);
    attribute(out, "stroke-linejoin", join);
    attribute(out, "stroke-miterlimit", to_f32(stroke.miter_limit));

    if !stroke.dashes.is_empty() {
        attribute(out, "stroke-dasharray", joined(&stroke.dashes, " "));
        attribute(out, "stroke-dashoffset", to_f32(stroke.dash_offset));
    }
}

pub fn image_element(
    out: &mut String,
    area: Rect,
    mime_type: &str,
    bytes: &[u8],
    attributes: &str,
) {
    let area = rect_attributes(area);
    let data = BASE64.encode(bytes);

    let _ = write!(
        out,
        r#"<image {area} preserveAspectRatio="none"{attributes}"#
    );
    let _ = writeln!(out, r#" href="data:{mime_type};base64,{data}"/>"#);
}

pub fn clip_path_element(out: &mut String, id: &str, clip: &ClipPath) {
    let _ = write!(out, r#"<clipPath id="{id}">"#);
    open_path(out, &clip.outline.path);
    transform_attribute(out, "transform", clip.transform);
    if clip.rule != FillRule::default() {
        attribute(out, "clip-rule", clip.rule);
    }
    out.push_str("/></clipPath>\n");
}

/// SVG has no such gradient, so a shape with one must be written as an image.
pub fn has_sweep(shape: &Shape) -> bool {
    shape
        .style
        .fill
        .as_ref()
        .is_some_and(|fill| match &fill.source {
            PaintSource::Gradient(gradient) => {
                matches!(gradient.geometry, GradientGeometry::Sweep { .. })
            }
            _ => false,
        })
}

pub fn gradient_element(out: &mut String, id: &str, gradient: &Gradient) {
    let (tag, coordinates): (&str, &[_]) = match gradient.geometry {
        GradientGeometry::Linear { start, end } => (
            "linearGradient",
            &[
                ("x1", start.x),
                ("y1", start.y),
                ("x2", end.x),
                ("y2", end.y),
            ],
        ),
        GradientGeometry::Radial { focal, outer } => (
            "radialGradient",
            &[
                ("fx", focal.center.x),
                ("fy", focal.center.y),
                ("fr", focal.radius),
                ("cx", outer.center.x),
                ("cy", outer.center.y),
                ("r", outer.radius),
            ],
        ),
        GradientGeometry::Sweep { .. } => return,
    };

    let _ = write!(out, r#"<{tag} id="{id}" gradientUnits="userSpaceOnUse""#);
    attribute(out, "spreadMethod", gradient.spread);
    for &(name, number) in coordinates {
        attribute(out, name, to_f32(number));
    }
    transform_attribute(out, "gradientTransform", gradient.transform);
    if gradient.is_linear_rgb {
        attribute(out, "color-interpolation", "linearRGB");
    }
    out.push('>');

    for (offset, color) in &gradient.stops {
        out.push_str("<stop");
        attribute(out, "offset", offset);
        attribute(out, "stop-color", color.hex());
        attribute(out, "stop-opacity", color.alpha());
        out.push_str("/>");
    }
    let _ = writeln!(out, "</{tag}>");
}
