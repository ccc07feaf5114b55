//! Finds the groups that need not be resolved until they come into sight.
//!
//! A recording of a terminal is a strip of hundreds of *pages*, which slides past the viewport. Each
//! is still, and has only plain text and rectangles. The bounds of such a page follow from what is
//! declared in it, at a small part of the cost of its styles and nodes. Anything that is not known to
//! stay within those bounds makes it an ordinary group.

use std::sync::atomic::Ordering;

use kurbo::{Point, Rect, Vec2};

use super::rendered::drawn_children;
use super::scope::{Scope, Surroundings};
use crate::base::limits;
use crate::base::syntax::Length;
use crate::css::style::Style;
use crate::css::value::{Attr, Value};
use crate::document::{ChildNode, ElementId, Tag};
use crate::scene::tree::Summary;
use crate::text::generous_bounds;

/// A smaller group is not worth deferring. A larger one is looked through for pages of its own.
const MIN_ELEMENTS: u32 = 16;
const MAX_ELEMENTS: u32 = 2048;
const MAX_DEPTH: usize = 8;

/// Pages do not share the layouts of their copies, so only this many characters in copies are
/// deferred. The limits count the rest.
const MAX_COPIED_CHARACTERS: usize = 300_000;

/// The summary of an element's children, if they are a page.
pub fn page_summary(
    scope: &Scope,
    element: ElementId,
    surroundings: &Surroundings,
) -> Option<Summary> {
    let deferral = scope.frame.deferral?;
    let inherited = &surroundings.parent.for_children;
    let has_room = limits::NESTING.allows(scope.chain.depth + MAX_DEPTH);
    if surroundings.is_measured || scope.chain.is_in_copy || !has_room {
        return None;
    }

    let mut survey = PageSurvey {
        scope,
        bounds: None,
        elements: 0,
        copied_characters: 0,
    };
    let place = Place {
        offset: Vec2::ZERO,
        em: inherited.get(Attr::FontSize).length()?.px,
        copy_root: None,
        depth: 0,
    };
    survey.add_children(element, place)?;
    if survey.elements < MIN_ELEMENTS || !is_plain(inherited) || is_decorated(scope, element) {
        return None;
    }

    let counter = &deferral.copied_characters;
    let earlier = counter.fetch_add(survey.copied_characters, Ordering::Relaxed);
    (earlier + survey.copied_characters <= MAX_COPIED_CHARACTERS).then(|| Summary {
        node_count: survey.elements,
        ..Summary::leaf(survey.bounds)
    })
}

struct PageSurvey<'a> {
    scope: &'a Scope<'a>,
    bounds: Option<Rect>,
    elements: u32,
    copied_characters: usize,
}

/// What an element takes from those around it in the page.
#[derive(Clone, Copy)]
struct Place {
    offset: Vec2,
    em: f64,
    copy_root: Option<ElementId>,
    depth: usize,
}

/// Each method gives `None` if it finds that this is not a page.
impl PageSurvey<'_> {
    fn add_children(&mut self, parent: ElementId, place: Place) -> Option<()> {
        for child in drawn_children(self.scope.dom(), parent) {
            self.add(child, place)?;
        }
        Some(())
    }

    fn add(&mut self, id: ElementId, mut place: Place) -> Option<()> {
        self.elements += 1;
        place.depth += 1;
        if self.elements > MAX_ELEMENTS || place.depth > MAX_DEPTH {
            return None;
        }

        let sampler = self.scope.frame.styles.sampler;
        let values = &sampler.still_declarations(id, place.copy_root)?.values;
        if !values.iter().all(|(attr, value)| is_allowed(*attr, value)) {
            return None;
        }

        let length = |attr| values.get(attr).map_or(Some(0.0), pixels);
        let corner = || Some(Vec2::new(length(Attr::X)?, length(Attr::Y)?));
        if let Some(size) = values.get(Attr::FontSize) {
            place.em = pixels(size)?;
        }

        match self.scope.dom()[id].tag() {
            Tag::G => self.add_children(id, place),
            Tag::Svg | Tag::Symbol => {
                place.offset += corner()?;
                self.add_children(id, place)
            }
            Tag::Use => {
                place.offset += corner()?;
                self.add_copy(values.get(Attr::Href)?.text(), id, place)
            }
            Tag::Rect => {
                let size = (length(Attr::Width)?, length(Attr::Height)?);
                let origin = (place.offset + corner()?).to_point();
                self.include(Rect::from_origin_size(origin, size));
                Some(())
            }
            Tag::Text => {
                let origin = Point::new(length(Attr::TextX)?, length(Attr::TextY)?);
                self.add_text(id, origin + place.offset, length(Attr::TextLength)?, place)
            }
            _ => None,
        }
    }

    fn add_copy(&mut self, url: &str, user: ElementId, mut place: Place) -> Option<()> {
        let dom = self.scope.dom();
        let target = dom.by_url(url)?;
        let is_circular = dom.ancestry(user).any(|ancestor| ancestor == target);
        if is_circular || is_decorated(self.scope, target) {
            return None;
        }

        self.scope.frame.subtrees.note_copy(target);
        place.copy_root = Some(target);
        self.add(target, place)
    }

    fn add_text(&mut self, id: ElementId, origin: Point, length: f64, place: Place) -> Option<()> {
        let text = match self.scope.dom()[id].content.as_slice() {
            [] => "",
            [ChildNode::Text(text)] if limits::CHARACTERS.allows(text.len()) => text,
            _ => return None,
        };

        if place.copy_root.is_some() {
            self.copied_characters += text.len();
        }
        self.include(generous_bounds(
            origin,
            text.chars(),
            place.em,
            Some(length),
        ));
        Some(())
    }

    fn include(&mut self, area: Rect) {
        self.bounds = Some(self.bounds.map_or(area, |bounds| bounds.union(area)));
    }
}

/// Whether an element's text may be decorated by something around it, which can change.
fn is_decorated(scope: &Scope, element: ElementId) -> bool {
    let mut ancestry = scope.dom().ancestry(element);
    ancestry.any(|ancestor| scope.frame.may_specify(ancestor, Attr::TextDecoration))
}

/// Whether a style passes on nothing but what a page may have.
fn is_plain(inherited: &Style) -> bool {
    let mut properties = Attr::properties().filter(|attr| attr.is_inherited());
    properties.all(|attr| {
        let value = inherited.get(attr);
        value == attr.initial() || is_allowed(attr, value)
    })
}

/// Whether the survey reads a value itself, or the value keeps ink within generous bounds and reads
/// no other element.
fn is_allowed(attr: Attr, value: &Value) -> bool {
    use Attr::*;

    match (attr, value) {
        (_, Value::Pending(_)) => false,
        _ if *value == Value::INHERIT => false,
        (Fill, _) => matches!(value, Value::Color(_) | Value::Keyword(_)),
        (X | Y | Width | Height | TextX | TextY | TextLength | FontSize | Href, _) => true,
        (Class | Color | Cursor | FillOpacity | Opacity | Overflow | Rx | Ry, _) => true,
        (FontFamily | FontStyle | FontWeight | DominantBaseline | TextDecoration, _) => true,
        (WhiteSpace | TextWrapMode | ShapeRendering | TextRendering, _) => true,
        _ => false,
    }
}

/// A value that is one length, which depends on nothing.
fn pixels(value: &Value) -> Option<f64> {
    let length = match value {
        Value::Lengths(lengths) if lengths.len() == 1 => &lengths[0],
        _ => value.length()?,
    };
    (*length == Length::px(length.px)).then_some(length.px)
}
