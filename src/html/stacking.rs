//! The order of painting (CSS 2 Appendix E), and the clips that each thing is under.

use std::sync::Arc;

use kurbo::{Rect, Vec2};

use super::boxes::{BoxId, BoxKind, Level};
use super::bullet::BulletMetrics;
use super::containing_block::{
    contains_absolute, contains_fixed, is_in_3d_context, transformable_parent,
};
use super::fragment::{BoxFragment, PlacedBoxes, TextRun};
use super::paint_item::{Decoration, PaintItem, PaintKind, RoleIn3d, StackingContext};
use super::properties::{clipped_axes, is_positioned, preserves_3d};
use super::styles::StyledTree;
use crate::base::stack;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::document::ElementId;
use crate::text::DecorationLines;

/// What is in the `<foreignObject>`, lowest first.
pub fn painting_order(placed: &PlacedBoxes, styles: &StyledTree) -> Vec<PaintItem> {
    let mut builder = ContextBuilder {
        placed,
        styles,
        origin: Vec2::ZERO,
        preserves_3d: false,
        is_transformed: false,
        layers: Vec::new(),
    };
    builder.build(placed.tree.root())
}

/// Gathers what is in one stacking context.
struct ContextBuilder<'a> {
    placed: &'a PlacedBoxes,
    styles: &'a StyledTree,
    origin: Vec2,
    preserves_3d: bool,
    /// Whether this or any around it has a transform.
    is_transformed: bool,
    /// What is positioned or is a stacking context, in tree order, with its `z-index`.
    layers: Vec<(i32, Vec<ClippedItem>)>,
}

/// An item, with the boxes in its stacking context that clip it, outermost first.
struct ClippedItem {
    clips: Vec<BoxId>,
    item: PaintItem,
}

/// The clips on each kind of child. A box clips only what it or something in it is the containing
/// block of (CSS Overflow 3 §2.2).
#[derive(Clone, Default)]
struct OverflowClips {
    in_flow: Vec<BoxId>,
    absolute: Vec<BoxId>,
    fixed: Vec<BoxId>,
}

/// What is in the flow of one box, in the steps that it is painted in.
#[derive(Default)]
struct Phases {
    blocks: Vec<ClippedItem>,
    floats: Vec<ClippedItem>,
    inlines: Vec<ClippedItem>,
    outlines: Vec<ClippedItem>,
}

impl ContextBuilder<'_> {
    fn build(&mut self, root: BoxId) -> Vec<PaintItem> {
        let mut items = self.decorations(root, &[]);
        let mut phases = Phases::default();
        self.add_content(root, &OverflowClips::default(), &mut phases);

        let mut layers = std::mem::take(&mut self.layers);
        layers.sort_by_key(|(z_index, _)| *z_index);
        let above = layers.split_off(layers.partition_point(|(z_index, _)| *z_index < 0));

        items.extend(layers.into_iter().flat_map(|(_, layer)| layer));
        items.extend(phases.in_order());
        items.extend(above.into_iter().flat_map(|(_, layer)| layer));
        self.nest_in_clips(&mut items.into_iter().peekable(), &[])
    }

    fn add_box(&mut self, id: BoxId, outer: &OverflowClips, phases: &mut Phases) {
        let this = &self.placed.tree[id];
        let clips = outer.on(this.level);

        if let Some(z_index) = self.stack_level(id) {
            let item = self.stacking_context(id);
            self.layers.push((
                z_index,
                vec![ClippedItem {
                    clips: clips.in_flow,
                    item,
                }],
            ));
        } else if self.own_style(id).is_some_and(is_positioned) {
            // What is positioned inside it comes after it.
            let index = self.layers.len();
            self.layers.push((0, Vec::new()));
            self.layers[index].1 = self.as_one(id, &clips);
        } else {
            match (&this.kind, this.level) {
                (_, Level::Float) => phases.floats.extend(self.as_one(id, &clips)),
                (BoxKind::Inline | BoxKind::Text(_), _) => {
                    phases.inlines.extend(self.decorations(id, &clips.in_flow));
                    self.add_content(id, &clips, phases);
                }
                (_, Level::Block) => {
                    phases.blocks.extend(self.decorations(id, &clips.in_flow));
                    self.add_content(id, &clips, phases);
                }
                _ => phases.inlines.extend(self.as_one(id, &clips)),
            }
        }
    }

    /// Paints a box as if it were a stacking context, except for what is positioned in it.
    fn as_one(&mut self, id: BoxId, clips: &OverflowClips) -> Vec<ClippedItem> {
        let mut phases = Phases {
            blocks: self.decorations(id, &clips.in_flow),
            ..Phases::default()
        };
        self.add_content(id, clips, &mut phases);
        phases.in_order().collect()
    }

    /// All of a box but its decorations.
    fn add_content(&mut self, id: BoxId, clips: &OverflowClips, phases: &mut Phases) {
        let tree = &self.placed.tree;
        let geometry = &self.placed[id];
        let inside = self.clips_inside(id, clips);

        // A cell is over its row, which is over its column.
        let mut children = tree[id].children.clone();
        children.sort_by_key(|&child| {
            !matches!(tree[child].kind, BoxKind::Column | BoxKind::ColumnGroup)
        });
        for child in children {
            stack::descend(|| self.add_box(child, &inside, phases));
        }

        for border in &geometry.collapsed_borders {
            let kind = PaintKind::CollapsedBorder(border.side, border.area - self.origin);
            phases
                .blocks
                .push(ClippedItem::new(border.element, kind, &clips.in_flow));
        }
        for kind in self.foreground(id) {
            phases
                .inlines
                .push(ClippedItem::new(tree[id].element, kind, &inside.in_flow));
        }

        if self
            .own_style(id)
            .is_some_and(|style| !style.is(Attr::OutlineStyle, Keyword::None))
        {
            for fragment in self.fragments(id) {
                phases.outlines.push(ClippedItem::new(
                    tree[id].element,
                    PaintKind::Outline(fragment),
                    &clips.in_flow,
                ));
            }
        }
    }

    fn foreground(&self, id: BoxId) -> Vec<PaintKind> {
        let this = &self.placed.tree[id];
        match (&this.kind, self.fragments(id).next()) {
            (BoxKind::Replaced(replaced), Some(fragment)) => {
                vec![PaintKind::Replaced(replaced.clone(), fragment)]
            }
            (BoxKind::Bullet(shape), Some(fragment)) => {
                let area = BulletMetrics::of(&self.styles[this.element]).shape;
                vec![PaintKind::Bullet(
                    *shape,
                    area + fragment.border_box.origin().to_vec2(),
                )]
            }
            _ if self.placed[id].runs.is_empty() => Vec::new(),
            _ => {
                let decorating: Arc<[ElementId]> = self.decorating_elements(id).into();
                self.runs(id)
                    .map(|run| PaintKind::Text(run, decorating.clone()))
                    .collect()
            }
        }
    }

    /// A decoration reaches all the text in the flow of its box (CSS Text Decoration 3 §2).
    fn decorating_elements(&self, text: BoxId) -> Vec<ElementId> {
        let tree = &self.placed.tree;

        let mut elements = Vec::new();
        for id in tree.ancestry(text) {
            let lines = self.own_style(id).map(DecorationLines::of);
            if lines.is_some_and(|lines| lines != DecorationLines::default()) {
                elements.insert(0, tree[id].element);
            }

            let is_inline = matches!(tree[id].kind, BoxKind::Inline | BoxKind::Text(_));
            if !is_inline && !matches!(tree[id].level, Level::Block | Level::Item) {
                break;
            }
        }
        elements
    }

    fn decorations(&self, id: BoxId, clips: &[BoxId]) -> Vec<ClippedItem> {
        let this = &self.placed.tree[id];
        if this.is_anonymous {
            return Vec::new();
        }

        let style = &self.styles[this.element];
        let any_layer = |attr, keyword| {
            style
                .get(attr)
                .items()
                .iter()
                .any(|layer| layer.text() == keyword)
        };
        let is_fixed = any_layer(Attr::BackgroundAttachment, "fixed") && !self.is_transformed;

        let decorate = |fragment| {
            let decoration = Decoration {
                fragment,
                cells: matches!(this.kind, BoxKind::Row | BoxKind::RowGroup)
                    .then(|| self.cells_in(id)),
                text: if any_layer(Attr::BackgroundClip, "text") {
                    self.text_in(id)
                } else {
                    Vec::new()
                },
                viewport: self.bounds(self.placed.tree.root()).filter(|_| is_fixed),
            };
            ClippedItem::new(this.element, PaintKind::Decoration(decoration), clips)
        };
        self.fragments(id).map(decorate).collect()
    }

    fn cells_in(&self, id: BoxId) -> Vec<Rect> {
        let this = &self.placed.tree[id];
        match this.kind {
            BoxKind::Cell => Vec::from_iter(self.bounds(id)),
            _ => this
                .children
                .iter()
                .flat_map(|&child| self.cells_in(child))
                .collect(),
        }
    }

    /// CSS Backgrounds 4 §2.7.
    fn text_in(&self, id: BoxId) -> Vec<TextRun> {
        let mut runs = Vec::new();
        let mut pending = vec![id];
        while let Some(inner) = pending.pop() {
            runs.extend(self.runs(inner));
            let children = self.placed.tree[inner].children.iter();
            pending.extend(children.filter(|&&child| !self.placed.tree[child].is_out_of_flow()));
        }
        runs
    }

    /// The `z-index` of a box that is a stacking context.
    fn stack_level(&self, id: BoxId) -> Option<i32> {
        let tree = &self.placed.tree;
        let style = self.own_style(id)?;
        let has_z_index = is_positioned(style) || tree[id].level == Level::Item;

        let is_context = contains_fixed(tree, self.styles, id)
            || self.styles.containment(tree[id].element).is_group
            || matches!(
                style.keyword(Attr::Positioning),
                Keyword::Fixed | Keyword::Sticky
            );
        let z_index = style.get(Attr::ZIndex).number().filter(|_| has_z_index);
        z_index
            .map(|z_index| z_index as i32)
            .or(is_context.then_some(0))
    }

    fn stacking_context(&self, id: BoxId) -> PaintItem {
        let tree = &self.placed.tree;
        let this = &tree[id];
        let bounds = self.placed[id].bounds.unwrap_or_default();
        let is_transformable = this.is_transformable();

        let mut inner = ContextBuilder {
            origin: bounds.origin().to_vec2(),
            preserves_3d: is_transformable && preserves_3d(&self.styles[this.element]),
            is_transformed: self.is_transformed
                || is_transformable && self.styles.containment(this.element).has_transform,
            layers: Vec::new(),
            ..*self
        };

        let first = self
            .fragments(id)
            .next()
            .unwrap_or(BoxFragment::bare(bounds));
        let context = StackingContext {
            offset: inner.origin - self.origin,
            reference: BoxFragment {
                border_box: bounds.size().to_rect(),
                ..first
            },
            is_transformable,
            parent: transformable_parent(tree, id)
                .and_then(|parent| Some((tree[parent].element, self.bounds(parent)?))),
            role: match self.preserves_3d {
                false => RoleIn3d::Outside,
                true if is_in_3d_context(tree, self.styles, id) => RoleIn3d::Participates,
                true => RoleIn3d::Flattened,
            },
        };
        PaintItem {
            element: this.element,
            kind: PaintKind::Context(context),
            children: inner.build(id),
        }
    }

    fn clips_inside(&self, id: BoxId, own: &OverflowClips) -> OverflowClips {
        let tree = &self.placed.tree;
        let mut inside = own.clone();
        let Some(style) = self.own_style(id) else {
            return inside;
        };

        let has_overflow = !matches!(tree[id].kind, BoxKind::Inline | BoxKind::Replaced(_))
            && !tree[id].kind.is_table_track();
        if has_overflow && clipped_axes(style) != [false; 2] && self.placed[id].bounds.is_some() {
            inside.in_flow.push(id);
        }
        if contains_absolute(tree, self.styles, id) {
            inside.absolute = inside.in_flow.clone();
        }
        if contains_fixed(tree, self.styles, id) {
            inside.fixed = inside.in_flow.clone();
        }
        inside
    }

    /// Takes the items that are under all of `open`. Neighbours that share a clip go in it together.
    fn nest_in_clips(
        &self,
        items: &mut std::iter::Peekable<std::vec::IntoIter<ClippedItem>>,
        open: &[BoxId],
    ) -> Vec<PaintItem> {
        let mut nested = Vec::new();
        while let Some(next) = items.peek().filter(|next| next.clips.starts_with(open)) {
            let Some(&clip) = next.clips.get(open.len()) else {
                nested.extend(items.next().map(|clipped| clipped.item));
                continue;
            };

            nested.push(PaintItem {
                element: self.placed.tree[clip].element,
                kind: PaintKind::Clip(self.placed[clip].fragments[0].moved(-self.origin)),
                children: stack::descend(|| self.nest_in_clips(items, &[open, &[clip]].concat())),
            });
        }
        nested
    }

    /// The root's own effects and overflow are SVG's to apply.
    fn own_style(&self, id: BoxId) -> Option<&Style> {
        let this = &self.placed.tree[id];
        (!this.is_anonymous && this.parent.is_some()).then(|| &self.styles[this.element])
    }

    fn bounds(&self, id: BoxId) -> Option<Rect> {
        Some(self.placed[id].bounds? - self.origin)
    }

    fn fragments(&self, id: BoxId) -> impl Iterator<Item = BoxFragment> {
        self.placed[id]
            .fragments
            .iter()
            .map(|fragment| fragment.moved(-self.origin))
    }

    fn runs(&self, id: BoxId) -> impl Iterator<Item = TextRun> {
        self.placed[id]
            .runs
            .iter()
            .map(|run| run.moved(-self.origin))
    }
}

impl ClippedItem {
    fn new(element: ElementId, kind: PaintKind, clips: &[BoxId]) -> Self {
        Self {
            clips: clips.to_vec(),
            item: PaintItem {
                element,
                kind,
                children: Vec::new(),
            },
        }
    }
}

impl OverflowClips {
    /// These clips, `in_flow` as the clips on a child of this level.
    fn on(&self, level: Level) -> Self {
        let own = match level {
            Level::Absolute => &self.absolute,
            Level::Fixed => &self.fixed,
            _ => &self.in_flow,
        };
        Self {
            in_flow: own.clone(),
            ..self.clone()
        }
    }
}

impl Phases {
    fn in_order(self) -> impl Iterator<Item = ClippedItem> {
        [self.blocks, self.floats, self.inlines, self.outlines]
            .into_iter()
            .flatten()
    }
}
