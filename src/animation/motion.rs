//! `<animateMotion>`. Its function gives a fraction of the way along a path, which becomes a transform here.

use std::sync::Arc;

use kurbo::{Point, Vec2};

use super::function::{Function, Mode, Values};
use super::smil::{self, Fault};
use crate::document::{Dom, Element, ElementId};
use crate::error::quote;
use crate::syntax::{Fonts, Token, Units, tokenize};
use crate::transform::{self, List};
use crate::value::{Attr, Outline, PathData, Source, Value};

#[derive(Debug)]
pub struct Motion {
    pub route: Route,
    /// Whether `degrees` is added to the direction of travel.
    follows: bool,
    degrees: f64,
}

#[derive(Debug)]
pub enum Route {
    Fixed(Arc<Outline>),
    /// The shape that `<mpath>` names, which may itself be animated.
    Shape(ElementId),
}

impl Motion {
    pub fn compile(dom: &Dom, element: &Element) -> Result<(Function, Self), Fault> {
        let mpath = element.children().map(|child| &dom[child]).find(|child| child.tag() == "mpath");
        let path = |text: &str| PathData::parse(text).0.outline().clone();
        let (mut is_by, mut has_values) = (false, false);
        let (route, written) = if let Some(mpath) = mpath {
            let href = mpath.attribute("href").unwrap_or_default();
            let shape = dom.by_url(href).filter(|&shape| dom[shape].is_shape());
            let shape = shape.ok_or_else(|| format!("<mpath> names {}, which is not a shape", quote(href)))?;
            (Route::Shape(shape), path(dom[shape].attribute("d").unwrap_or_default()))
        } else {
            let outline = match element.attribute("path").map(path) {
                Some(outline) if outline.path.elements().is_empty() => return Err("path is not valid".into()),
                Some(outline) => outline,
                None => {
                    let values = smil::values(element, &point, "point")?;
                    (is_by, has_values) = (matches!(values, Values::By(_)), true);
                    polyline(&values)
                }
            };
            (Route::Fixed(outline.clone()), outline)
        };
        let stops = stops(element, &written, has_values)?.into_iter().map(Value::Number).collect();
        let mut function = smil::with_keys(element, Values::List(stops), Mode::Paced)?;
        function.additive |= is_by;
        smil::settle_pace(&mut function, Attr::Offset);
        let (follows, degrees) = match tokenize(element.attribute("rotate").unwrap_or_default()).as_deref() {
            Some([auto]) if auto.is("auto") => (true, 0.0),
            Some([auto]) if auto.is("auto-reverse") => (true, 180.0),
            angle => (
                false,
                angle.and_then(<[Token]>::first).and_then(|angle| angle.degrees(Units::Optional)).unwrap_or(0.0),
            ),
        };
        Ok((function, Self { route, follows, degrees }))
    }

    /// The transform at a fraction of the way along, after whole `laps` that each went to the fraction `end`.
    pub fn place(&self, outline: &Outline, fraction: f64, laps: u64, end: f64) -> List {
        let (mut point, direction) = outline.at_distance(fraction * outline.length());
        if laps > 0 {
            point += outline.at_distance(end * outline.length()).0.to_vec2() * laps as f64;
        }
        let degrees = self.degrees + if self.follows { direction } else { 0.0 };
        [transform::Function::translate(point.x, point.y), transform::Function::rotate(degrees)].into_iter().collect()
    }
}

/// The fractions of the path that are the function's values.
fn stops(element: &Element, outline: &Outline, has_values: bool) -> Result<Vec<f64>, Fault> {
    let (key_points, key_times) = (smil::fractions(element, "keyPoints")?, smil::fractions(element, "keyTimes"));
    if !key_points.is_empty() {
        return Ok(key_points);
    }
    let mode = smil::mode(element, Mode::Paced);
    let total = outline.length().max(f64::MIN_POSITIVE);
    let vertices: Vec<f64> = std::iter::once(0.0).chain(outline.distances().map(|distance| distance / total)).collect();
    let one_spline = mode == Mode::Spline
        && !element.attribute("keySplines").unwrap_or_default().trim_end_matches([' ', ';']).contains(';');
    Ok(match key_times {
        _ if mode == Mode::Paced => vec![0.0, 1.0],
        _ if has_values => vertices,
        // Authors time a path as a whole, whatever its number of vertices, and Chromium lets them.
        Ok(times) if !times.is_empty() && times.len() != vertices.len() => times,
        _ if one_spline || vertices.len() < 2 => vec![0.0, 1.0],
        _ => vertices,
    })
}

fn point(text: &str) -> Option<Value> {
    Value::parse(Attr::TextX, text, Source::Animation).filter(|value| value.lengths().len() == 2)
}

fn polyline(values: &Values) -> Arc<Outline> {
    let fonts = Fonts { em: 16.0, rem: 16.0, viewport: kurbo::Size::ZERO };
    let vector =
        |value: &Value| Vec2::new(value.lengths()[0].absolute(&fonts).px, value.lengths()[1].absolute(&fonts).px);
    let points: Vec<Point> = match values {
        Values::List(values) => values.iter().map(|value| vector(value).to_point()).collect(),
        Values::FromBy(from, by) => vec![vector(from).to_point(), vector(from).to_point() + vector(by)],
        Values::By(last) | Values::To(last) | Values::ToFunction(last) => vec![Point::ZERO, vector(last).to_point()],
    };
    Outline::polyline(points, false)
}
