//! Finds the elements whose transforms browsers would get wrong.
//!
//! Browsers agree on a 3D function in the CSS `transform` property, which they flatten. They do not
//! on perspective, depth order or back faces, and they take no 3D in an attribute or an animation.

use std::collections::BTreeSet;

use glam::{DVec3, DVec4};
use kurbo::Size;

use crate::animation::{CompiledDocument, Effect, PossibleValues, Timeline, is_portable};
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{Dom, ElementId, Tag};
use crate::geometry::transform::{TransformFunction, TransformList, is_2d};

/// The properties that are multiplied with `transform`.
pub const OTHER_TRANSFORMS: [Attr; 5] = [
    Attr::Translate,
    Attr::Rotate,
    Attr::Scale,
    Attr::Motion,
    Attr::OffsetPath,
];

/// What is wrong with an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    /// Its transform is written or animated in a way that browsers ignore.
    Syntax,
    /// It may be seen in perspective, or from behind.
    Perspective,
    /// Its children share a space.
    Context,
}

#[derive(Clone, Copy)]
pub struct TransformSurvey<'a> {
    pub timeline: &'a Timeline,
    pub possible: &'a PossibleValues,
}

impl<'a> TransformSurvey<'a> {
    pub fn document(self) -> &'a CompiledDocument {
        &self.timeline.document
    }

    pub fn dom(self) -> &'a Dom {
        &self.timeline.document.dom
    }

    pub fn trouble(self, element: ElementId) -> Option<Trouble> {
        let dom = self.dom();
        let is_placed = dom[element].is_rendered();
        if is_placed && self.may_be(element, Attr::TransformStyle, Keyword::Preserve3d) {
            let mut inside = self.reach(element).into_iter().filter(|it| *it != element);
            let has_depth = self.may_have_depth(element);
            if inside.any(|it| self.may_have_depth(it) || has_depth && self.may_hide_back(it)) {
                return Some(Trouble::Context);
            }
        }

        // The root is a CSS box, which browsers do show in 3D.
        if let Some(parent) = dom[element].parent.filter(|_| is_placed)
            && self.may_have_depth(element)
            && (self.may_give_perspective(parent)
                || self.may_hide_back(element)
                || self.lists(element).any(has_perspective))
        {
            return Some(Trouble::Perspective);
        }

        let mut effects = self.document().effects_on(element, Attr::Transform);
        let is_unportable = self.has_3d_attribute(element)
            || self.has_moving_origin(element)
            || effects.any(|effect| !self.is_portable(element, effect));
        is_unportable.then_some(Trouble::Syntax)
    }

    pub fn is_portable(self, element: ElementId, effect: &Effect) -> bool {
        let animation = &self.dom()[self.document().timed_elements[effect.timed]];
        let name = animation.attribute("attributeName").map(str::trim);
        is_portable(animation) && name == Some(self.transform_name(element))
    }

    /// Whether SMIL animates an element's `transform-origin`, as it does not in browsers.
    pub fn has_moving_origin(self, element: ElementId) -> bool {
        self.document()
            .effects_on(element, Attr::TransformOrigin)
            .next()
            .is_some()
    }

    pub fn has_3d_attribute(self, element: ElementId) -> bool {
        let own = &self.document().declarations(element).attributes.values;
        let list = own.get(Attr::Transform).and_then(Value::transform);
        list.is_some_and(TransformList::is_3d)
    }

    pub fn transform_name(self, element: ElementId) -> &'static str {
        match self.dom()[element].tag() {
            Tag::LinearGradient | Tag::RadialGradient => "gradientTransform",
            Tag::Pattern => "patternTransform",
            _ => "transform",
        }
    }

    /// A variable could say anything.
    pub fn may_have_depth(self, element: ElementId) -> bool {
        let is_pending = |value: &Value| matches!(value, Value::Pending(_));
        self.lists(element).any(has_depth)
            || self
                .possible
                .values(element, Attr::Transform)
                .any(is_pending)
    }

    /// Whether the CSS of an element's transform can change, as a hover or `@keyframes` change it.
    pub fn has_moving_css(self, element: ElementId) -> bool {
        self.possible.may_restyle(element, Attr::Transform)
            || self.keyframe_attrs(element).contains(&Attr::Transform)
    }

    /// What the CSS animations that an element may play have in them.
    pub fn keyframe_attrs(self, element: ElementId) -> Vec<Attr> {
        let rules = self.possible.keyframes_rules(element).into_iter();
        let values = rules
            .flat_map(|rule| &rule.blocks)
            .flat_map(|it| it.declarations.values());
        values.map(|(attr, _)| attr).collect()
    }

    pub fn may_specify_any(self, element: ElementId, attrs: &[Attr]) -> bool {
        attrs
            .iter()
            .any(|attr| self.possible.may_specify(element, *attr))
    }

    /// Whether any rule of a style sheet has a property, whichever elements it is for.
    pub fn is_in_sheet(self, attr: Attr) -> bool {
        self.sheet_attrs().contains(&attr)
    }

    pub fn sheet_attrs(self) -> BTreeSet<Attr> {
        let sheet = &self.document().sheet;
        let media = sheet.all_media();
        let values = sheet.blocks(&media).flat_map(|block| block.values());
        values.map(|(attr, _)| attr).collect()
    }

    /// An element, all that it holds, and all that those refer to.
    pub fn reach(self, element: ElementId) -> BTreeSet<ElementId> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![element];

        while let Some(root) = pending.pop() {
            for inner in self.dom().subtree(root) {
                if reached.insert(inner) {
                    pending.extend(self.references(inner).filter(|it| !reached.contains(it)));
                }
            }
        }
        reached
    }

    /// The elements that one may use, other than as a link or as an animation's target.
    pub fn references(self, element: ElementId) -> impl Iterator<Item = ElementId> {
        use Attr::*;
        const WITH_URLS: [Attr; 9] = [
            Fill,
            Stroke,
            ClipPath,
            Mask,
            Filter,
            MarkerStart,
            MarkerMid,
            MarkerEnd,
            OffsetPath,
        ];

        let values = WITH_URLS
            .into_iter()
            .flat_map(move |it| self.possible.values(element, it));
        let by_url = values
            .flat_map(Value::urls)
            .filter_map(move |url| self.dom().by_url(url));
        let is_link = self.dom()[element].is_anchor();
        by_url.chain(
            self.document()
                .link_targets(element)
                .filter(move |_| !is_link),
        )
    }

    pub fn may_be(self, element: ElementId, attr: Attr, keyword: Keyword) -> bool {
        let mut values = self.possible.values(element, attr);
        values.any(|value| {
            matches!(value, Value::Pending(_))
                || [keyword, Keyword::Inherit].contains(&value.keyword())
        })
    }

    fn may_hide_back(self, element: ElementId) -> bool {
        self.may_be(element, Attr::BackfaceVisibility, Keyword::Hidden)
    }

    pub fn may_give_perspective(self, element: ElementId) -> bool {
        let mut values = self.possible.values(element, Attr::Perspective);
        values.any(|value| *value != Value::NONE)
    }

    fn lists(self, element: ElementId) -> impl Iterator<Item = &'a TransformList> {
        let attrs = [Attr::Transform, Attr::Translate, Attr::Rotate, Attr::Scale].into_iter();
        let values = attrs.flat_map(move |attr| self.possible.values(element, attr));
        values.filter_map(Value::transform)
    }
}

/// Whether a list can take anything out of its plane. Many that are 3D in name do not.
pub fn has_depth(list: &TransformList) -> bool {
    list.functions().iter().any(|function| match function {
        TransformFunction::Rotate(_, axis, _) => axis.with_z(0.0) != DVec3::ZERO,
        other => !is_2d(&other.matrix(Size::ZERO)),
    })
}

fn has_perspective(list: &TransformList) -> bool {
    let mut matrices = list.functions().iter().map(|it| it.matrix(Size::ZERO));
    matrices.any(|matrix| matrix.row(3) != DVec4::W)
}
