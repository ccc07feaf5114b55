//! The node of each paint item.
//!
//! It is a cache with one entry for each item. A node is stale outside its validity, when a style
//! that it is painted with changes, or when layout puts an item that is not equal in its place.
//! Every other node stays the same object, and so is not painted again.

use std::cell::Cell;
use std::sync::Arc;

use super::context::ContextPlacement;
use super::decoration::{collapsed_border, decoration, outline_of};
use super::overflow::{clip_overflow, overflow_clip};
use super::replaced::replaced_content;
use super::text::{bullet, text};
use crate::base::{limits, stack};
use crate::css::style::Style;
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::html::{Change, PaintItem, PaintKind, StyledTree, TextRun};
use crate::scene::resolve::scope::{Scope, Surroundings};
use crate::scene::tree::{Content, Effects, Node};
use crate::timing::Validity;

pub struct DrawInputs<'a> {
    pub scope: &'a Scope<'a>,
    pub styles: &'a StyledTree,
    /// The surroundings of the `<foreignObject>`.
    pub surroundings: &'a Surroundings,
    pub is_layout_moving: bool,
    /// How many shapes the items so far are made of.
    pub shape_count: Cell<usize>,
}

#[derive(Default)]
pub struct DrawnList {
    items: Vec<DrawnItem>,
    /// The group of their nodes.
    content: Option<Content>,
}

struct DrawnItem {
    element: ElementId,
    kind: PaintKind,
    children: DrawnList,
    node: Option<Arc<Node>>,
    /// The effects of a stacking context.
    effects: Option<Arc<Effects>>,
    /// The validity of what it refers to, such as an animated image.
    validity: Validity,
    shape_count: usize,
    /// Whether the item's node is marked as moving. That depends only on the time, since it decides
    /// how pixels are cached.
    is_moving: bool,
}

impl DrawnList {
    pub fn content(&self) -> Content {
        self.content
            .clone()
            .unwrap_or_else(|| Content::group(Vec::new()))
    }

    /// Takes a new list of items, and keeps what has been drawn of those that are as they were.
    pub fn replace(&mut self, items: Vec<PaintItem>) {
        let mut earlier = std::mem::take(&mut self.items).into_iter();
        self.items.reserve_exact(items.len());

        for PaintItem {
            element,
            kind,
            children,
        } in items
        {
            let mut drawn = match earlier.next().filter(|drawn| drawn.element == element) {
                Some(drawn) if drawn.kind == kind => drawn,
                other => DrawnItem {
                    element,
                    kind,
                    is_moving: false,
                    children: other.map(|drawn| drawn.children).unwrap_or_default(),
                    node: None,
                    effects: None,
                    validity: Validity::NEVER,
                    shape_count: 0,
                },
            };
            stack::descend(|| drawn.children.replace(children));
            self.items.push(drawn);
        }
    }

    /// Returns whether its content is another object than before.
    pub fn update(&mut self, inputs: &DrawInputs) -> bool {
        for item in &mut self.items {
            stack::descend(|| item.update(inputs));
        }

        let nodes = || self.items.iter().filter_map(|item| item.node.as_ref());
        let is_same = |content: &Content| {
            content
                .children()
                .iter()
                .map(Arc::as_ptr)
                .eq(nodes().map(Arc::as_ptr))
        };
        if self.content.as_ref().is_some_and(is_same) {
            return false;
        }

        self.content = Some(Content::group(nodes().cloned().collect()));
        true
    }
}

impl DrawnItem {
    fn update(&mut self, inputs: &DrawInputs) {
        let holds_others = matches!(self.kind, PaintKind::Context(_) | PaintKind::Clip(_));
        let has_new_content = holds_others && self.children.update(inputs);

        let frame = inputs.scope.frame;
        let is_moving = self.is_moving_now(inputs);
        let is_stale = has_new_content
            || is_moving != self.is_moving
            || self.is_restyled(inputs.styles)
            || !self.validity.contains(frame.now());
        if is_stale {
            self.shape_count = shape_count(&self.kind, &inputs.styles[self.element]);
        }
        inputs.shape_count.update(|count| count + self.shape_count);

        let within_limits = limits::HTML_SHAPES.check(inputs.shape_count.get());
        if let Err(error) = within_limits.and(frame.effort.deadline.check()) {
            return frame.fail(error.at(frame.dom()[self.element].position));
        }
        if is_stale && self.is_allowed_in_copy(inputs.scope) {
            let scope = Scope::new(frame, inputs.scope.chain);
            self.is_moving = is_moving;
            self.node = self.draw(&scope, inputs);
            self.validity = scope.validity();
        }
        inputs.scope.depend_on(self.validity);
    }

    /// If not, the frame is refused.
    fn is_allowed_in_copy(&self, scope: &Scope) -> bool {
        let glyphs = match &self.kind {
            PaintKind::Text(run, _) => run.cluster_count(),
            _ => 0,
        };
        let counted = scope.share((), |shared, _, ()| {
            shared.count_html(self.shape_count, glyphs)
        });
        counted.is_some()
    }

    fn is_moving_now(&self, inputs: &DrawInputs) -> bool {
        match self.kind {
            PaintKind::Clip(_) => false,
            PaintKind::Context(_) => inputs
                .styles
                .animated(self.element)
                .current
                .validity
                .is_moving(),
            _ => inputs.is_layout_moving || inputs.styles.is_paint_moving(self.element),
        }
    }

    fn is_restyled(&self, styles: &StyledTree) -> bool {
        let is_repainted = |element: &ElementId| styles.change(*element) >= Change::Paint;
        let is_changed = |element: ElementId| styles.change(element) > Change::None;

        match &self.kind {
            PaintKind::Context(context) => {
                is_changed(self.element)
                    || context.parent.is_some_and(|(parent, _)| is_changed(parent))
            }
            PaintKind::Text(_, decorating) => {
                is_repainted(&self.element) || decorating.iter().any(is_repainted)
            }
            _ => is_repainted(&self.element),
        }
    }

    fn draw(&mut self, scope: &Scope, inputs: &DrawInputs) -> Option<Arc<Node>> {
        let style = &inputs.styles[self.element];

        let content = match &self.kind {
            PaintKind::Context(context) => {
                let placement = ContextPlacement {
                    element: self.element,
                    context,
                    styles: inputs.styles,
                    surroundings: inputs.surroundings,
                    is_moving: self.is_moving,
                };
                return Some(placement.node(
                    scope,
                    self.children.content(),
                    &mut self.effects,
                    self.node.take(),
                ));
            }
            PaintKind::Clip(fragment) => {
                return Some(clip_overflow(
                    self.children.content(),
                    overflow_clip(style, fragment),
                ));
            }
            PaintKind::Decoration(of_box) => decoration(scope, style, of_box),
            PaintKind::Text(run, decorating) => text(
                scope,
                style,
                run,
                decorating.iter().map(|id| &inputs.styles[*id]),
            ),
            PaintKind::Replaced(replaced, fragment) => {
                replaced_content(scope, self.element, style, replaced, fragment)?
            }
            PaintKind::Bullet(shape, area) => bullet(style, *shape, *area)?,
            PaintKind::CollapsedBorder(side, area) => collapsed_border(style, *side, *area)?,
            PaintKind::Outline(fragment) => outline_of(style, fragment)?,
        };

        let node = Node {
            element: Some(self.element),
            is_moving: self.is_moving,
            ..Node::new(kurbo::Affine::IDENTITY, content)
        };
        Some(node.finish())
    }
}

/// About how many an item is drawn with. A few bytes of style can ask for thousands on every box.
fn shape_count(kind: &PaintKind, style: &Style) -> usize {
    let count = |attr| style.get(attr).items().len();

    match kind {
        PaintKind::Decoration(decoration) => {
            let glyphs: usize = decoration.text.iter().map(TextRun::cluster_count).sum();
            let cells = decoration.cells.as_ref().map_or(0, Vec::len);
            count(Attr::BoxShadow) + count(Attr::BackgroundImage) * (1 + glyphs + cells)
        }
        PaintKind::Text(_, decorating) => (1 + count(Attr::TextShadow)) * (1 + decorating.len()),
        _ => 1,
    }
}
