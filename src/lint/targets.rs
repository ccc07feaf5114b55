//! Whether an element has any use for an attribute that is animated on it.

use super::applicability::{applies_to, counterpart};
use super::finding::LintRule;
use super::subject::LintedDocument;
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{ElementId, Tag};

/// No more of a target's descendants than this are looked at. Any other is taken to have a use.
const MAX_DESCENDANTS: usize = 256;

/// Why an attribute changes nothing on an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Futility {
    Inapplicable,
    /// Everything in the element has a value of its own.
    NotInherited,
    /// The attribute is a detail of this other, which is never set.
    Needs(Attr),
}

impl Futility {
    pub fn of(linted: &LintedDocument, target: ElementId, attr: Attr) -> Option<Self> {
        let dom = linted.dom();
        let descendants: Vec<ElementId> =
            dom.subtree(target).skip(1).take(MAX_DESCENDANTS).collect();
        let is_whole = descendants.len() < MAX_DESCENDANTS;

        if !applies_to(dom, target, attr) {
            let inherits = |id: &ElementId| {
                linted.timeline.declared(*id).values.get(attr) == Some(&Value::INHERIT)
            };
            return (!descendants.iter().any(inherits)).then_some(Self::Inapplicable);
        }

        // A copy inherits from its `<use>`, and what a `<use>` shows is not among its descendants.
        let shows_others = |id: &ElementId| matches!(dom[*id].tag(), Tag::Use | Tag::ForeignObject);
        let is_copied = dom.ancestry(target).any(|id| linted.referred.may_draw(id));
        if !is_whole || is_copied || descendants.iter().chain([&target]).any(shows_others) {
            return None;
        }

        if is_paint(attr) && !is_inherited_by_any(linted, target, &descendants, attr) {
            return Some(Self::NotInherited);
        }

        let needed = match attr {
            Attr::StrokeDashoffset => &[Attr::Stroke, Attr::StrokeDasharray][..],
            Attr::StrokeDasharray | Attr::StrokeWidth | Attr::StrokeOpacity => &[Attr::Stroke],
            _ => &[],
        };
        let is_never_set = |needed: &&Attr| {
            let mut related = dom.ancestry(target).chain(descendants.iter().copied());
            !related.any(|id| linted.possible.may_specify(id, **needed))
        };
        needed
            .iter()
            .find(is_never_set)
            .map(|needed| Self::Needs(*needed))
    }

    pub fn rule(self) -> LintRule {
        match self {
            Self::NotInherited => LintRule::Overridden,
            Self::Inapplicable | Self::Needs(_) => LintRule::NoSuchAttribute,
        }
    }

    /// The cause and the remedy.
    pub fn message(self, linted: &LintedDocument, target: ElementId, attr: Attr) -> String {
        let name = attr.name();
        let described = linted.describe(target);

        match self {
            Self::Inapplicable => {
                let remedy = match counterpart(linted.dom()[target].tag(), attr) {
                    Some(other) => format!("animate its {other} instead"),
                    None => "animate an element that has it".into(),
                };
                format!("{described} has no {name}, so animating that changes nothing; {remedy}")
            }
            Self::NotInherited => format!(
                "all that is in {described} has its own {name}, so animating that changes nothing; \
                 remove theirs, or animate them"
            ),
            Self::Needs(needed) => format!(
                "{described} has no {}, so animating its {name} changes nothing; give it one",
                needed.name()
            ),
        }
    }
}

fn is_paint(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        Fill | Stroke | FillOpacity | StrokeOpacity | StrokeWidth
    )
}

/// Whether a value on an element reaches any that paints. It does if there is none to reach.
fn is_inherited_by_any(
    linted: &LintedDocument,
    target: ElementId,
    descendants: &[ElementId],
    attr: Attr,
) -> bool {
    let dom = linted.dom();
    let paints = |id: &ElementId| {
        dom[*id].is_shape() || matches!(dom[*id].tag(), Tag::Text | Tag::Tspan | Tag::TextPath)
    };
    let has_own = |id: ElementId| match linted.possible.fixed_value(id, attr) {
        None | Some(Value::Pending(_)) => false,
        Some(value) => value.keyword() != Keyword::Inherit,
    };

    let mut painters = descendants
        .iter()
        .chain([&target])
        .filter(|id| paints(id))
        .peekable();
    painters.peek().is_none()
        || painters.any(|&id| {
            !dom.ancestry(id)
                .take_while(|&outer| outer != target)
                .any(has_own)
        })
}
