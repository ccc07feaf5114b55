//! Groups, paths and paints as the contents of a shape layer.

use std::ops::Range;

use kurbo::{Point, Rect, Vec2};
use resvg::tiny_skia::{LineCap, LineJoin};

use super::properties::{identity, percentage, property, rounded, scalar, scaled, transforms_of};
use super::schema::{
    GradientColors, GraphicElement, JsonNumber, LottieBezier, LottieDash, LottieGradient,
    LottiePaint, LottieProperty, LottieStyle, LottieValue, StyledArea,
};
use crate::base::stack;
use crate::convert::tracks::{FigureKind, FlatPaint, KeyTrack, PaintArea, Quantity, Tracked, Verb};
use crate::css::value::FillRule;
use crate::document::Dom;

/// Skottie measures a curve to half a unit, whatever its size on the screen. So a dashed shape is
/// written in units of no more than this many pixels.
const MAX_DASHED_UNIT: f64 = 0.5;
const MAX_ENLARGEMENT: f64 = 1e6;

/// An instance that has only groups and shapes in it, top first.
pub fn graphic_elements(tracked: &Tracked, dom: &Dom) -> Vec<GraphicElement> {
    if (MAX_DASHED_UNIT..MAX_ENLARGEMENT).contains(&tracked.stretch)
        && tracked.children.iter().any(is_dashed)
    {
        return graphic_elements(&tracked.in_smaller_units(10.0), dom);
    }

    let top_first = tracked.children.iter().rev();
    let mut items: Vec<GraphicElement> = match &tracked.kind {
        FigureKind::Shape(verbs) => {
            let mut items = paths(verbs, tracked.track(Quantity::Outline));
            items.extend(top_first.filter_map(style));
            items
        }
        _ => stack::descend(|| top_first.flat_map(|it| graphic_elements(it, dom)).collect()),
    };

    let mut name = name_of(tracked, dom);
    if tracked.is_plain_group() && name.is_none() {
        return items;
    }

    let mut transforms = transforms_of(&tracked.steps);
    let mut innermost = transforms.pop().unwrap_or_else(identity);
    innermost.opacity = percentage(&tracked.opacity);

    for transform in [innermost].into_iter().chain(transforms.into_iter().rev()) {
        items.push(GraphicElement::Transform(Box::new(transform)));
        let name = name.take();
        items = vec![GraphicElement::Group { name, items }];
    }
    items
}

fn is_dashed(paint: &Tracked) -> bool {
    matches!(
        paint.kind,
        FigureKind::Paint(
            PaintArea::Stroke {
                dash_count: 1..,
                ..
            },
            _
        )
    )
}

/// The element's id, by which an app can find it.
pub fn name_of(tracked: &Tracked, dom: &Dom) -> Option<String> {
    Some(dom[tracked.element?].attribute("id")?.to_owned())
}

/// A rectangle that cannot be seen. lottie-web cuts a matted layer to near the box of its paths,
/// which strokes reach out of.
pub fn spacer(Rect { x0, y0, x1, y1 }: Rect) -> GraphicElement {
    let diagonal = KeyTrack::constant(&[x0.floor(), y0.floor(), x1.ceil(), y1.ceil()], 1.0);
    let mut items = paths(&[Verb::Move, Verb::Line], &diagonal);

    items.push(GraphicElement::Fill(Box::new(LottieStyle {
        opacity: scalar(0.0),
        paint: LottiePaint::Solid {
            color: color(&KeyTrack::constant(&[0.0; 3], 1.0)),
        },
        area: StyledArea::Fill { rule: 1 },
    })));
    items.push(GraphicElement::Transform(Box::new(identity())));
    GraphicElement::Group { name: None, items }
}

/// A path for each subpath.
fn paths(verbs: &[Verb], outline: &KeyTrack) -> Vec<GraphicElement> {
    let mut paths = Vec::new();
    let mut end = 0;

    for verbs in verbs.chunk_by(|_, next| *next != Verb::Move) {
        let count: usize = verbs.iter().map(|verb| 2 * verb.point_count()).sum();
        let own: Range<usize> = end..end + count;
        end = own.end;
        if verbs.len() < 2 || own.is_empty() {
            continue;
        }

        // The last vertex is the first again only if it is so at every time.
        let track = outline.map(|numbers| numbers[own.clone()].to_vec());
        let comes_round = verbs.ends_with(&[Verb::Close])
            && count > 2
            && (track.keys.iter()).all(|key| key.value[..2] == key.value[count - 2..]);

        let value_of = |numbers: &[f64]| bezier(verbs, numbers, comes_round, track.decimals);
        paths.push(GraphicElement::Path {
            shape: property(&track, &value_of),
        });
    }
    paths
}

fn bezier(verbs: &[Verb], numbers: &[f64], comes_round: bool, decimals: u8) -> LottieValue {
    let mut points = numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y));

    // Each vertex, with its tangent in and its tangent out.
    let mut vertices: Vec<[Vec2; 3]> = Vec::new();
    for verb in verbs {
        let own: Vec<Point> = points.by_ref().take(verb.point_count()).collect();
        match (&own[..], vertices.last_mut()) {
            (&[first, second, end], Some([last, _, out])) => {
                *out = first.to_vec2() - *last;
                vertices.push([end.to_vec2(), second - end, Vec2::ZERO]);
            }
            (&[.., end], _) => vertices.push([end.to_vec2(), Vec2::ZERO, Vec2::ZERO]),
            _ => {}
        }
    }
    if let Some([_, tangent_in, _]) = vertices.pop_if(|_| comes_round) {
        vertices[0][1] = tangent_in;
    }

    let column = |place: usize| {
        let pair = |vertex: &[Vec2; 3]| [vertex[place].x, vertex[place].y];
        let pairs = vertices.iter().map(pair);
        pairs
            .map(|pair| pair.map(|it| rounded(it, decimals)))
            .collect()
    };
    LottieValue::Bezier(Box::new(LottieBezier {
        is_closed: verbs.ends_with(&[Verb::Close]),
        vertices: column(0),
        in_tangents: column(1),
        out_tangents: column(2),
    }))
}

fn style(paint: &Tracked) -> Option<GraphicElement> {
    let FigureKind::Paint(area, kind) = paint.kind else {
        return None;
    };
    let style = Box::new(LottieStyle {
        opacity: percentage(&paint.opacity),
        area: styled_area(paint, area),
        paint: match kind {
            FlatPaint::Solid => LottiePaint::Solid {
                color: color(paint.track(Quantity::Color)),
            },
            FlatPaint::Linear(count) => LottiePaint::Gradient(gradient(paint, count, false).into()),
            FlatPaint::Radial(count) => LottiePaint::Gradient(gradient(paint, count, true).into()),
        },
    });

    Some(match (area, kind) {
        (PaintArea::Fill(_), FlatPaint::Solid) => GraphicElement::Fill(style),
        (PaintArea::Fill(_), _) => GraphicElement::GradientFill(style),
        (PaintArea::Stroke { .. }, FlatPaint::Solid) => GraphicElement::Stroke(style),
        (PaintArea::Stroke { .. }, _) => GraphicElement::GradientStroke(style),
    })
}

fn styled_area(paint: &Tracked, area: PaintArea) -> StyledArea {
    let (cap, join, dash_count) = match area {
        PaintArea::Fill(FillRule::NonZero) => return StyledArea::Fill { rule: 1 },
        PaintArea::Fill(FillRule::EvenOdd) => return StyledArea::Fill { rule: 2 },
        PaintArea::Stroke {
            cap,
            join,
            dash_count,
        } => (cap, join, dash_count),
    };

    let mut dashes = Vec::new();
    let mut add = |dash_type: char, track: &KeyTrack| {
        dashes.push(LottieDash {
            dash_type,
            name: format!("{dash_type}{}", dashes.len()),
            length: scaled(track, 1.0),
        })
    };
    for place in 0..dash_count {
        add(
            ['d', 'g'][place % 2],
            &paint.track(Quantity::Dashes).map(|all| vec![all[place]]),
        );
    }
    if dash_count > 0 {
        add('o', paint.track(Quantity::DashOffset));
    }

    let miter_limit = paint.track(Quantity::MiterLimit);
    StyledArea::Stroke {
        width: scaled(paint.track(Quantity::Width), 1.0),
        line_cap: match cap {
            LineCap::Butt => 1,
            LineCap::Round => 2,
            LineCap::Square => 3,
        },
        line_join: match join {
            LineJoin::Miter | LineJoin::MiterClip => 1,
            LineJoin::Round => 2,
            LineJoin::Bevel => 3,
        },
        miter_limit: JsonNumber(miter_limit.first()[0]),
        moving_miter_limit: miter_limit.moves().then(|| scaled(miter_limit, 1.0)),
        dashes,
    }
}

fn color(track: &KeyTrack) -> LottieProperty {
    property(track, &|rgb| {
        LottieValue::Vector(rgb.iter().chain(&[1.0]).map(channel).collect())
    })
}

/// Some players round a channel down, so it is written just above its level of 255.
fn channel(value: &f64) -> JsonNumber {
    JsonNumber(((value * 255.0).round() / 255.0 * 1e3).ceil() / 1e3)
}

/// Skottie drops a stop that has the offset of the one before, and so loses a hard edge.
fn distinct_offsets(stops: &[f64]) -> Vec<f64> {
    const GAP: f64 = 1e-4;

    let count = stops.len() / 5;
    let mut offsets: Vec<f64> = Vec::with_capacity(count);
    for (place, offset) in stops.iter().step_by(5).enumerate() {
        let least = offsets.last().map_or(0.0, |last| last + GAP);
        let most = 1.0 - GAP * (count - 1 - place) as f64;
        offsets.push(rounded(offset.min(most).max(least), 4).0);
    }
    offsets
}

fn gradient(paint: &Tracked, count: usize, is_radial: bool) -> LottieGradient {
    let stops = paint.track(Quantity::Stops);
    let mut alphas = stops
        .keys
        .iter()
        .flat_map(|key| key.value.iter().skip(4).step_by(5));
    let has_alpha = alphas.any(|alpha| *alpha < 1.0);

    let value_of = |numbers: &[f64]| {
        let mut colors = Vec::new();
        let mut opacities = Vec::new();
        for (offset, [_, r, g, b, alpha]) in
            distinct_offsets(numbers).iter().zip(numbers.as_chunks().0)
        {
            colors.extend([JsonNumber(*offset), channel(r), channel(g), channel(b)]);
            opacities.extend([JsonNumber(*offset), JsonNumber(*alpha)]);
        }
        colors.extend(opacities.into_iter().filter(|_| has_alpha));
        LottieValue::Vector(colors)
    };

    // A radial gradient ends at the right of its circle, and has its focus as a highlight.
    let geometry = paint.track(Quantity::Geometry);
    let end = geometry.map(|it| {
        if is_radial {
            vec![it[0] + it[2], it[1]]
        } else {
            it[2..].to_vec()
        }
    });
    let highlight = |part: fn(Vec2) -> f64| {
        let share = |it: &[f64]| Vec2::new(it[3] - it[0], it[4] - it[1]) / it[2].max(1e-9);
        is_radial.then(|| scaled(&geometry.map(|it| vec![part(share(it))]), 1.0))
    };

    LottieGradient {
        type_number: 1 + u8::from(is_radial),
        colors: GradientColors {
            count,
            stops: property(stops, &value_of),
        },
        start: scaled(&geometry.map(|it| it[..2].to_vec()), 1.0),
        end: scaled(&end, 1.0),
        highlight_length: highlight(|share| 100.0 * share.hypot()),
        highlight_angle: highlight(|share| share.atan2().to_degrees()),
    }
}
