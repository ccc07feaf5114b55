//! Why an element is never drawn, whatever happens.

use super::subject::LintedDocument;
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{ElementId, Tag};

/// No more of an element's descendants than this are looked at.
const MAX_DESCENDANTS: usize = 256;

/// A clause and a remedy, or `None` if the element may be drawn.
pub fn why_never_drawn(linted: &LintedDocument, target: ElementId) -> Option<String> {
    let dom = linted.dom();

    // What cannot be seen can still be clicked, unless it is not displayed.
    let is_hit_area = linted.referred.may_take_events(dom, target);

    for id in dom.ancestry(target) {
        // From here up, it may be drawn in another place and under other parents.
        if linted.referred.may_draw(id) {
            return None;
        }

        let tag = dom[id].tag();
        if tag.is_resource() || matches!(tag, Tag::Defs | Tag::Symbol) {
            return unreferred(linted, id, target);
        }
        if let Some(cause) =
            hiding_property(linted, id, is_hit_area).filter(|_| dom[id].is_rendered())
        {
            let holder = if id == target {
                "it".into()
            } else {
                linted.describe(id)
            };
            return Some(format!(
                "{holder} always has {cause}; remove that, or animate it too"
            ));
        }
    }

    let cause = invisibility(linted, target).or_else(|| emptiness(linted, target));
    cause.filter(|_| dom[target].is_svg() && !is_hit_area)
}

fn unreferred(linted: &LintedDocument, holder: ElementId, target: ElementId) -> Option<String> {
    let dom = linted.dom();

    // What is referred to inherits from where it stands.
    let mut descendants = dom.subtree(target).take(MAX_DESCENDANTS);
    // A sheet of sprites is for other documents to refer into.
    let is_for_others = !dom[ElementId::ROOT]
        .children()
        .any(|child| dom[child].is_rendered());
    if is_for_others || descendants.any(|id| linted.referred.may_draw(id)) {
        return None;
    }

    Some(match dom[holder].tag() {
        Tag::Defs => {
            "it is in <defs>, and nothing refers to it; move it out, or show it with <use>".into()
        }
        Tag::Symbol => format!("no <use> shows {}; add one", linted.describe(holder)),
        _ => format!(
            "nothing refers to {}; name it in a url()",
            linted.describe(holder)
        ),
    })
}

fn hiding_property(
    linted: &LintedDocument,
    id: ElementId,
    is_hit_area: bool,
) -> Option<&'static str> {
    let fixed = |attr| linted.possible.fixed_value(id, attr);

    if fixed(Attr::Display) == Some(&Value::NONE) {
        return Some("display: none");
    }
    (fixed(Attr::Opacity) == Some(&Value::Number(0.0)) && !is_hit_area).then_some("opacity: 0")
}

fn invisibility(linted: &LintedDocument, target: ElementId) -> Option<String> {
    let dom = linted.dom();
    let may_set = |id: &ElementId| linted.possible.may_specify(*id, Attr::Visibility);

    let holder = dom.ancestry(target).find(may_set)?;
    let value = linted.possible.fixed_value(holder, Attr::Visibility)?;
    let mut descendants = dom.subtree(target).enumerate();
    let may_show_itself = descendants.any(|(index, id)| {
        index == MAX_DESCENDANTS || dom[id].tag() == Tag::Use || index > 0 && may_set(&id)
    });

    (value.keyword() == Keyword::Hidden && !may_show_itself)
        .then(|| "it always has visibility: hidden; remove that, or animate it too".into())
}

/// An element with no geometry, no paint or no content.
fn emptiness(linted: &LintedDocument, target: ElementId) -> Option<String> {
    let dom = linted.dom();
    let element = &dom[target];
    let possible = &linted.possible;
    let setter = |attr| {
        dom.ancestry(target)
            .find(|&id| possible.may_specify(id, attr))
    };

    // A filter can draw where there is nothing.
    if possible.may_specify(target, Attr::Filter) {
        return None;
    }
    if element.tag() == Tag::G && element.children().all(|child| dom[child].tag().is_timed()) {
        return Some("it is empty; put what is to move inside it".into());
    }

    let needed: &[Attr] = match element.tag() {
        Tag::Rect => &[Attr::Width, Attr::Height],
        Tag::Circle => &[Attr::R],
        Tag::Path => &[Attr::D],
        Tag::Polygon | Tag::Polyline => &[Attr::Points],
        _ => &[],
    };
    if let Some(lacking) = needed
        .iter()
        .find(|attr| !possible.may_specify(target, **attr))
    {
        return Some(format!("it has no {}; give it one", lacking.name()));
    }

    let is_none = |attr, holder| possible.fixed_value(holder, attr) == Some(&Value::NONE);
    let has_no_fill =
        element.tag() == Tag::Line || setter(Attr::Fill).is_some_and(|id| is_none(Attr::Fill, id));
    let has_no_stroke = setter(Attr::Stroke).is_none_or(|id| is_none(Attr::Stroke, id));
    let markers = [Attr::MarkerStart, Attr::MarkerMid, Attr::MarkerEnd];
    let has_no_markers = markers.into_iter().all(|attr| setter(attr).is_none());

    (element.is_shape() && has_no_fill && has_no_stroke && has_no_markers)
        .then(|| "it has neither a fill nor a stroke; give it one".into())
}
