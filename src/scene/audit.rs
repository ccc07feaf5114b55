//! Looks a document over at load: for expansion past the limits, and for what will be missing from the picture.

use crate::animation::{Score, Timeline};
use crate::document::ElementId;
use crate::error::{Result, Warnings, quote};
use crate::limits;
use crate::value::{Attr, FilterFunction, Value};

/// How many elements there are once every `<use>` is expanded. `weigh` gives the same for the URL of an image.
pub fn expansion(score: &Score, weigh: &dyn Fn(&str) -> usize, warnings: &mut Warnings) -> Result<usize> {
    let mut counter = Counter { score, weigh, warnings, visits: vec![Visit::Never; score.dom.len()] };
    Ok(counter.count(ElementId::ROOT, 0)?.0)
}

struct Counter<'a> {
    score: &'a Score,
    weigh: &'a dyn Fn(&str) -> usize,
    warnings: &'a mut Warnings,
    visits: Vec<Visit>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Never,
    Open,
    /// The number of elements, and how deeply they nest.
    Done(usize, usize),
}

impl Counter<'_> {
    fn count(&mut self, id: ElementId, depth: usize) -> Result<(usize, usize)> {
        let (score, element) = (self.score, &self.score.dom[id]);
        if let Visit::Done(count, height) = self.visits[id.index()] {
            return Ok((count, height));
        }
        limits::NESTING.check(depth).map_err(|error| error.at(element.position))?;
        self.visits[id.index()] = Visit::Open;
        let mut urls: Vec<&str> = score.possible_values(id, Attr::Href).map(Value::text).collect();
        urls.sort_unstable();
        urls.dedup();
        let copied = urls.iter().filter(|_| element.tag() == "use").filter_map(|url| score.dom.by_url(url));
        let (mut count, mut height) = (1 + urls.iter().map(|url| (self.weigh)(url)).sum::<usize>(), 0);
        for child in element.children().chain(copied) {
            if self.visits[child.index()] == Visit::Open {
                self.warnings.add(element.position, "this <use> leads back to itself, so the loop is not drawn");
                continue;
            }
            let inside = self.count(child, depth + 1)?;
            (count, height) = (count + inside.0, height.max(inside.1 + 1));
        }
        limits::ELEMENTS
            .check(count)
            .and(limits::NESTING.check(depth + height))
            .map_err(|error| error.at(element.position))?;
        self.visits[id.index()] = Visit::Done(count, height);
        Ok((count, height))
    }
}

/// Warns of unsupported features and of references that lead nowhere. Returns whether any paint is a context paint.
pub fn features(timeline: &Timeline, warnings: &mut Warnings) -> bool {
    let Score { dom, .. } = &*timeline.score;
    let mut uses_context_paint = timeline.score.sheet.is_interactive;
    let mut first_spatial = None;
    for (id, element) in dom.elements() {
        let mut warn = |message: &str| warnings.add(element.position, message);
        match element.tag() {
            "script" => warn("scripts never run, so whatever this one would draw or start is missing"),
            "foreignObject" if element.parent.is_some_and(|parent| dom[parent].tag() == "switch") => {
                warn("HTML in <foreignObject> is not laid out, so the fallback in the <switch> is drawn");
            }
            "foreignObject" => warn("HTML in <foreignObject> is not laid out, so it is missing from the picture"),
            "font" => warn("SVG fonts are not supported, here or in browsers, so another font is used"),
            "meshgradient" | "hatch" | "flowRoot" | "tref" | "video" | "audio" => {
                warn(&format!("<{}> is not supported, here or in browsers, so it is not drawn", element.tag()));
            }
            _ => {}
        }
        if let Some((name, _)) = element.attributes.iter().find(|(name, _)| name.starts_with("on") && element.is_svg) {
            warn(&format!("scripts never run, so {name} does nothing"));
        }
        for (attr, value) in timeline.declared(id).values.iter() {
            uses_context_paint |= matches!(value, Value::Pending(_)) || value.text().starts_with("context-");
            let url = match (attr, value) {
                (Attr::Href, _) if !matches!(element.tag(), "a" | "image" | "feImage" | "script") => Some(value.text()),
                (_, Value::Filters(filters)) => filters.iter().find_map(|filter| match filter {
                    FilterFunction::Url(url) => Some(url.as_str()),
                    _ => None,
                }),
                _ => value.url(),
            };
            match url.filter(|url| !url.is_empty() && dom.by_url(url).is_none()) {
                Some(url) if url.starts_with('#') => {
                    warn(&format!("{} names no element, so this {} is ignored", quote(url), attr.name()))
                }
                Some(url) => {
                    warn(&format!("{} is not in this document, so this {} is ignored", quote(url), attr.name()))
                }
                None => {}
            }
            let is_3d = value.transform().is_some_and(|list| list.is_3d());
            if is_3d && matches!(element.tag(), "linearGradient" | "radialGradient" | "pattern" | "clipPath" | "mask") {
                warn(&format!("a 3D transform cannot apply to <{}>, so the whole list is ignored", element.tag()));
            } else if *attr == Attr::Perspective
                || value.text() == "preserve-3d"
                || is_3d && !timeline.declared(id).css_transform
            {
                first_spatial.get_or_insert(element.position);
            }
        }
    }
    if let Some(position) = first_spatial {
        let message = "browsers do not agree on 3D inside SVG, and most draw it flat; svgplay follows the 2012 draft";
        warnings.add_portability(position, message);
    }
    uses_context_paint
}
