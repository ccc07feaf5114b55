//! The style of each element in a `<foreignObject>`, and how much has changed since the last time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::properties::{Containment, preserves_3d};
use crate::animation::{AnimatedStyle, ElementStyle, Sampler};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::document::{Dom, ElementId, Tag};
use crate::timing::Validity;

/// The earliest stage that a change outdates. The later stages are outdated with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    /// The transform, the opacity or the effects of a stacking context.
    Placement,
    Paint,
    /// What is painted over what.
    Order,
    Layout,
}

/// The styles of the elements in a `<foreignObject>`. It is a cache, with one entry for each
/// element. An entry is stale outside its validity, or once its parent's has changed.
pub struct StyledTree {
    /// The `<foreignObject>`, and then parents before their children.
    entries: Vec<StyledElement>,
    indices: FxHashMap<ElementId, usize>,
    has_out_of_flow: bool,
}

struct StyledElement {
    id: ElementId,
    parent: usize,
    /// There is none inside what has `display: none`.
    style: Option<AnimatedStyle>,
    containment: Containment,
    /// In the last update.
    change: Change,
    /// The part of `change` that the children inherit.
    inherited_change: Change,
    /// Whether what it inherits from an element in the tree is changing continuously.
    inherits_motion: bool,
}

impl StyledTree {
    pub fn new(dom: &Dom, root: ElementId) -> Self {
        // Each with the index of its parent. The entries are large, so they are counted first.
        let mut elements = vec![(root, 0)];
        let mut next = 0;
        while let Some(&(id, _)) = elements.get(next) {
            // What is in an `<svg>` is not made of boxes.
            if dom[id].tag() != Tag::Svg {
                for child in dom[id].children().chain(dom.pseudo_elements_of(id)) {
                    if matches!(dom[child].tag(), Tag::Foreign | Tag::Svg) {
                        elements.push((child, next));
                    }
                }
            }
            next += 1;
        }

        let ids = elements.iter().map(|(id, _)| *id);
        let entry = |&(id, parent): &(ElementId, usize)| StyledElement {
            id,
            parent,
            style: None,
            containment: Containment::default(),
            change: Change::Layout,
            inherited_change: Change::Layout,
            inherits_motion: false,
        };
        Self {
            entries: elements.iter().map(entry).collect(),
            indices: ids.zip(0..).collect(),
            has_out_of_flow: false,
        }
    }

    /// Brings every style to the sampler's time. Returns the greatest change, and how long all but
    /// the root's style hold.
    pub fn update(&mut self, sampler: &Sampler, root: &AnimatedStyle) -> (Change, Validity) {
        self.entries[0].replace_root(root.clone());
        let mut greatest = self.entries[0].change;
        let mut validity = Validity::ALWAYS;

        for index in 1..self.entries.len() {
            let (earlier, rest) = self.entries.split_at_mut(index);
            let entry = &mut rest[0];
            entry.update(sampler, &earlier[entry.parent], self.has_out_of_flow);

            greatest = greatest.max(entry.change);
            if let Some(style) = &entry.style {
                validity.narrow(style.current.validity);
            }
        }

        if greatest == Change::Layout {
            let mut styles = self.entries.iter().filter_map(|entry| entry.style.as_ref());
            self.has_out_of_flow = styles.any(|style| {
                matches!(
                    style.current.style.keyword(Attr::Positioning),
                    Keyword::Absolute | Keyword::Fixed
                )
            });
        }
        (greatest, validity)
    }

    /// Makes the next update look at every style, because the timeline has changed.
    pub fn expire(&mut self) {
        for style in self
            .entries
            .iter_mut()
            .filter_map(|entry| entry.style.as_mut())
        {
            style.current.validity = Validity::NEVER;
        }
    }

    /// Whether what an element is painted with is changing continuously.
    pub fn is_paint_moving(&self, id: ElementId) -> bool {
        self.entry(id).inherits_motion || self.animated(id).content_validity.is_moving()
    }

    /// Whether a property that moves boxes may be changing continuously.
    pub fn is_layout_moving(&self) -> bool {
        let mut styles = self.entries.iter().filter_map(|entry| entry.style.as_ref());
        styles.any(|style| {
            let mut animated = style.current.style.animated().iter();
            style.content_validity.is_moving()
                && animated.any(|(attr, _)| change_of(*attr) == Change::Layout)
        })
    }

    pub fn root(&self) -> ElementId {
        self.entries[0].id
    }

    /// `None` for an element that CSS does not lay out, or that is inside a hidden one.
    pub fn get(&self, id: ElementId) -> Option<&Arc<Style>> {
        let entry = &self.entries[*self.indices.get(&id)?];
        Some(&entry.style.as_ref()?.current.style)
    }

    /// The animated style of an element that has a box.
    pub fn animated(&self, id: ElementId) -> &AnimatedStyle {
        let style = self.entry(id).style.as_ref();
        style.expect("a style goes only with a change of layout")
    }

    pub fn change(&self, id: ElementId) -> Change {
        self.entry(id).change
    }

    pub(super) fn containment(&self, id: ElementId) -> Containment {
        self.entry(id).containment
    }

    fn entry(&self, id: ElementId) -> &StyledElement {
        &self.entries[self.indices[&id]]
    }
}

impl std::ops::Index<ElementId> for StyledTree {
    type Output = Style;

    fn index(&self, id: ElementId) -> &Style {
        &self.animated(id).current.style
    }
}

impl StyledElement {
    /// What the root inherits is compared too, since it has no parent here to say.
    fn replace_root(&mut self, later: AnimatedStyle) {
        if let Some(earlier) = &self.style {
            let [earlier, later] = [&earlier.current, &later.current];

            self.inherited_change = Change::None;
            if !Arc::ptr_eq(&earlier.for_children, &later.for_children) {
                let inherited = Attr::properties().filter(|attr| attr.is_inherited());
                self.inherited_change = greatest_change(inherited, &earlier.style, &later.style);
            }
            self.change = self
                .inherited_change
                .max(own_change(earlier, later, |_| true));
        }
        self.style = Some(later);
    }

    fn update(&mut self, sampler: &Sampler, parent: &Self, has_out_of_flow: bool) {
        self.change = Change::None;
        self.inherited_change = Change::None;

        let passes_on_motion = |style: &AnimatedStyle| style.for_children_validity.is_moving();
        self.inherits_motion =
            parent.inherits_motion || parent.style.as_ref().is_some_and(passes_on_motion);

        let parent_style = parent.style.as_ref().map(|style| &style.current);
        let Some(parent_style) =
            parent_style.filter(|parent| !parent.style.is(Attr::Display, Keyword::None))
        else {
            self.style = None;
            return;
        };
        if self
            .style
            .as_ref()
            .is_some_and(|style| style.is_current(parent_style, sampler.now))
        {
            return;
        }

        let later = sampler.style(self.id, parent_style, self.style.as_ref());
        let containment = Containment::of(&later.current.style);
        match &self.style {
            Some(earlier) => {
                let [earlier, later] = [&earlier.current, &later.current];
                self.inherited_change =
                    parent
                        .inherited_change
                        .max(own_change(earlier, later, Attr::is_inherited));
                self.change = self
                    .inherited_change
                    .max(own_change(earlier, later, |_| true));

                if preserves_3d(&earlier.style) != preserves_3d(&later.style) {
                    self.change = self.change.max(Change::Order);
                }
                self.change = self.change.max(containment_change(
                    self.containment,
                    containment,
                    has_out_of_flow,
                ));
            }
            None => self.change = Change::Layout,
        }

        self.containment = containment;
        self.style = Some(later);
    }
}

/// A transform that comes or goes is a containing block that does, but only boxes that are out of
/// flow can tell.
fn containment_change(earlier: Containment, later: Containment, has_out_of_flow: bool) -> Change {
    let contains = |containment: Containment| containment.has_transform || containment.has_filter;

    if has_out_of_flow && contains(earlier) != contains(later) {
        Change::Layout
    } else if earlier != later {
        Change::Order
    } else {
        Change::None
    }
}

/// Among the properties that either sets for itself.
fn own_change(
    earlier: &ElementStyle,
    later: &ElementStyle,
    counts: impl Fn(Attr) -> bool,
) -> Change {
    let [earlier, later] = [&earlier.style, &later.style];
    if Arc::ptr_eq(earlier, later) {
        return Change::None;
    }

    let attrs = earlier.specified_attrs().chain(later.specified_attrs());
    greatest_change(attrs.filter(|attr| counts(*attr)), earlier, later)
}

fn greatest_change(attrs: impl Iterator<Item = Attr>, earlier: &Style, later: &Style) -> Change {
    let changed = attrs.filter(|attr| earlier.get(*attr) != later.get(*attr));
    changed.map(change_of).max().unwrap_or(Change::None)
}

/// A property that is not listed lays everything out again, which is slow but never wrong.
fn change_of(attr: Attr) -> Change {
    use Attr::*;

    match attr {
        Transform | Translate | Rotate | Scale | Motion | TransformOrigin | TransformBox
        | OffsetPath | OffsetDistance | OffsetRotate | OffsetAnchor | Perspective
        | PerspectiveOrigin | Opacity | Filter | BackdropFilter | ClipPath | MixBlendMode
        | Mask | MaskPosition | MaskSize | X | Y => Change::Placement,

        Color
        | Visibility
        | PointerEvents
        | BackgroundColor
        | BackgroundImage
        | BackgroundPosition
        | BackgroundSize
        | BorderTopColor
        | BorderRightColor
        | BorderBottomColor
        | BorderLeftColor
        | BorderTopLeftRadius
        | BorderTopRightRadius
        | BorderBottomRightRadius
        | BorderBottomLeftRadius
        | BoxShadow
        | OutlineColor
        | OutlineOffset
        | OutlineWidth
        | ObjectPosition
        | TextShadow
        | TextFillColor
        | TextStrokeColor
        | TextStrokeWidth
        | TextDecorationColor
        | TextDecorationThickness
        | TextUnderlineOffset
        | Fill
        | FillOpacity
        | Stroke
        | StrokeOpacity
        | StrokeWidth
        | StrokeDasharray
        | StrokeDashoffset => Change::Paint,

        ZIndex | OutlineStyle | TextDecoration => Change::Order,
        _ => Change::Layout,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::timing::Time;

    /// What changes from one moment of an animation of a box to the next.
    fn change_during(keyframe: &str) -> Change {
        let document = crate::load::testing::load(&format!(
            r#"<style>p {{ animation: k 2s }} b {{ position: absolute }} @keyframes k {{ to {{ {keyframe} }} }}</style>
               <foreignObject id="it"><p xmlns="http://www.w3.org/1999/xhtml"><b>a</b></p></foreignObject>"#
        ));
        let dom = &document.timeline.document.dom;
        let root = dom.by_id("it").unwrap();

        let mut tree = StyledTree::new(dom, root);
        let [_, later] = [0.0, 1.0].map(|seconds| {
            let sampler = Sampler::new(&document.timeline, Time::from_secs(seconds));
            tree.update(
                &sampler,
                &sampler.style(root, &sampler.initial_style(), None),
            )
            .0
        });
        later
    }

    #[test]
    fn a_transform_or_an_opacity_lays_nothing_out_again() {
        assert_eq!(
            change_during("transform: rotate(9deg); scale: 2; opacity: 0"),
            Change::Placement
        );
        assert_eq!(
            change_during("color: red; box-shadow: 1px 1px"),
            Change::Paint
        );
        assert_eq!(change_during("z-index: 4"), Change::Order);
        assert_eq!(change_during("letter-spacing: 4px"), Change::Layout);
    }
}
