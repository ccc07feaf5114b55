//! Walks down the nodes that have been laid out, and writes where each box is. What is out of flow
//! is laid out on the way, once its containing block has a place.

use std::collections::VecDeque;

use kurbo::{Insets, Point, Rect, Size, Vec2};
use taffy::{
    AvailableSpace, ContainingBlockClaims, LayoutInput, NodeId, OofCandidate, OofPositioningArea,
    compute_oof_layout_for_area,
};

use super::child::{ChildLayout, ChildPlacement, input_in, insets, kurbo_size, taffy_size};
use super::engine::LayoutEngine;
use super::inline::InlineLayout;
use super::lengths::clamped;
use super::resources::{LayoutResources, StyledBoxes};
use super::table::TableLayout;
use crate::base::error::Result;
use crate::base::stack;
use crate::html::boxes::{BoxId, BoxKind, Level};
use crate::html::containing_block::containing_block;
use crate::html::fragment::{BoxFragment, BoxGeometry, CollapsedBorder, PlacedBoxes};
use crate::html::generate::generate_boxes;

/// Lays out the content of a `<foreignObject>` of some size.
pub fn lay_out(resources: LayoutResources, size: Size) -> Result<PlacedBoxes> {
    let tree = generate_boxes(resources.dom, resources.styles)?;
    let boxes = StyledBoxes {
        tree: &tree,
        resources,
    };

    let mut placer = BoxPlacer {
        boxes,
        engine: LayoutEngine::new(boxes)?,
        geometry: vec![BoxGeometry::default(); tree.len()],
        out_of_flow: VecDeque::new(),
    };
    placer.place_root(Size::new(clamped(size.width), clamped(size.height)));
    while let Some(candidate) = placer.out_of_flow.pop_front() {
        placer.place_out_of_flow(candidate);
    }

    let BoxPlacer {
        engine,
        mut geometry,
        ..
    } = placer;
    geometry.iter_mut().for_each(snap_to_pixels);
    engine
        .failure
        .map_or(Ok(PlacedBoxes { tree, geometry }), Err)
}

struct BoxPlacer<'a> {
    boxes: StyledBoxes<'a>,
    engine: LayoutEngine,
    geometry: Vec<BoxGeometry>,
    /// The out-of-flow boxes still to place, with their static positions measured from the root.
    out_of_flow: VecDeque<OofCandidate>,
}

/// What the children of a node are placed in.
#[derive(Clone, Copy)]
struct Parent {
    /// What their places are measured from.
    origin: Vec2,
    /// What their percentages are of.
    size: taffy::Size<Option<f32>>,
}

impl BoxPlacer<'_> {
    fn place_root(&mut self, size: Size) {
        let known_dimensions = taffy_size(size).map(Some);
        let input = LayoutInput {
            known_dimensions,
            ..input_in(
                known_dimensions,
                AvailableSpace::Definite(size.width as f32),
            )
        };

        let root = self.boxes.tree.root();
        self.engine.lay_out(root, input);
        self.place_box(root, BoxFragment::bare(size.to_rect()), 0.0);
    }

    /// `content_shift` is that of a [`ChildPlacement`].
    fn place_box(&mut self, id: BoxId, fragment: BoxFragment, content_shift: f64) {
        let parent = Parent {
            origin: fragment.border_box.origin().to_vec2() + Vec2::new(0.0, content_shift),
            size: taffy_size(fragment.content_box().size()).map(Some),
        };
        if let Some(table) = self.engine.node_mut(id.into()).last.table.take() {
            return self.place_table(id, fragment, &table, parent);
        }

        self.geometry[id.0].add_fragment(fragment);
        for child in self.engine.node(id.into()).children.clone() {
            stack::descend(|| self.place_taffy_child(child, parent));
        }
        self.queue_out_of_flow(id.into(), parent);
        self.place_marker(id, fragment);
    }

    fn place_taffy_child(&mut self, child: NodeId, parent: Parent) {
        let node = self.engine.node_mut(child);
        if node.style.position.is_out_of_flow() {
            return;
        }
        let fragment = fragment_of(&node.layout).moved(parent.origin);

        if let Some(inline) = node.last.inline.take() {
            let origin = fragment.border_box.origin().to_vec2();
            self.place_inline(&inline, Parent { origin, ..parent });
            self.queue_out_of_flow(child, Parent { origin, ..parent });
        } else if usize::from(child) < self.boxes.tree.len() {
            let id = BoxId(child.into());
            self.place_box(id, fragment.moved(self.shift_of(id, parent)), 0.0);
        }
    }

    fn place_child(&mut self, child: &ChildPlacement, parent: Parent, draws_border: bool) {
        let border_box = child.border_box + parent.origin + self.shift_of(child.id, parent);
        let Some(input) = child.input else {
            let fragment = BoxFragment {
                draws_border: false,
                ..BoxFragment::bare(border_box)
            };
            return self.geometry[child.id.0].add_fragment(fragment);
        };
        self.engine.lay_out(child.id, input);

        let edges = self.engine.edges(child.id, input.parent_size.width);
        let fragment = BoxFragment {
            border: edges.border,
            padding: edges.padding,
            draws_border,
            ..BoxFragment::bare(border_box + self.engine.relative_offset(child.id, parent.size))
        };
        stack::descend(|| self.place_box(child.id, fragment, child.content_shift));
    }

    fn place_inline(&mut self, layout: &InlineLayout, parent: Parent) {
        for (id, fragment) in &layout.fragments {
            let offset = parent.origin + self.shift_of(*id, parent);
            self.geometry[id.0].add_fragment(fragment.moved(offset));
        }

        for (id, run) in &layout.runs {
            // An ellipsis is the block's own, and so is already where that has been moved to.
            let is_text =
                self.boxes.tree[*id].is_anonymous && self.boxes.tree[*id].level == Level::Inline;
            let shift = if is_text {
                self.shift_of(*id, parent)
            } else {
                Vec2::ZERO
            };
            self.geometry[id.0]
                .runs
                .push(run.moved(parent.origin + shift));
        }

        for child in &layout.children {
            self.place_child(child, parent, true);
        }
    }

    fn place_table(
        &mut self,
        id: BoxId,
        wrapper: BoxFragment,
        layout: &TableLayout,
        parent: Parent,
    ) {
        let geometry = &mut self.geometry[id.0];
        geometry.include(wrapper.border_box);
        geometry.add_fragment(BoxFragment {
            border_box: layout.grid_box + parent.origin,
            draws_border: !layout.is_collapsed,
            ..wrapper
        });

        for border in &layout.collapsed_borders {
            let area = border.area + parent.origin;
            geometry
                .collapsed_borders
                .push(CollapsedBorder { area, ..*border });
        }

        for child in &layout.children {
            let is_caption = self.boxes.tree[child.id].kind == BoxKind::Caption;
            self.place_child(child, parent, is_caption || !layout.is_collapsed);
        }
    }

    /// Places a list item's marker. It ends where the item's content starts, and is on its first
    /// baseline (CSS Lists 3 §3.5).
    fn place_marker(&mut self, item: BoxId, fragment: BoxFragment) {
        let tree = self.boxes.tree;
        let Some(&marker) = tree[item]
            .children
            .first()
            .filter(|&&child| tree[child].level == Level::Marker)
        else {
            return;
        };

        let output = self.engine.lay_out(
            marker,
            input_in(taffy::Size::NONE, AvailableSpace::MaxContent),
        );
        let size = kurbo_size(output.size);

        let x = match self.engine.style(item).direction {
            taffy::Direction::Ltr => fragment.border_box.x0 - size.width,
            taffy::Direction::Rtl => fragment.border_box.x1,
        };
        let y = match self
            .engine
            .node(item.into())
            .last
            .baselines
            .first
            .zip(output.baselines.first)
        {
            Some((line, own)) => fragment.border_box.y0 + f64::from(line - own),
            None => fragment.content_box().y0,
        };
        self.place_box(
            marker,
            BoxFragment::bare(Rect::from_origin_size((x, y), size)),
            0.0,
        );
    }

    fn queue_out_of_flow(&mut self, node: NodeId, parent: Parent) {
        let candidates = self.engine.node_mut(node).last.out_of_flow.take();
        for &(mut candidate) in &candidates {
            let offset = parent.origin + self.shift_of(BoxId(candidate.node.into()), parent);
            let taffy::Point { x, y } = &mut candidate.static_position;

            x.area = x.area.map(|edge| edge + offset.x as f32);
            y.area = y.area.map(|edge| edge + offset.y as f32);
            self.out_of_flow.push_back(candidate);
        }
    }

    /// CSS Positioned Layout 3 §4.
    fn place_out_of_flow(&mut self, candidate: OofCandidate) {
        let id = BoxId(candidate.node.into());
        let container = containing_block(self.boxes.tree, self.boxes.resources.styles, id);

        // An inline box that is on no line has no size, and is where its content would be.
        let geometry = &self.geometry[container.0];
        let position = candidate
            .static_position
            .map(|axis| f64::from(axis.area.start));
        let area = match geometry.bounds {
            Some(bounds) => BoxFragment {
                border_box: bounds,
                ..geometry.fragments[0]
            }
            .padding_box(),
            None => Rect::from_origin_size((position.x, position.y), Size::ZERO),
        };

        let area = OofPositioningArea {
            size: taffy_size(area.size()),
            offset: taffy::Point {
                x: area.x0 as f32,
                y: area.y0 as f32,
            },
        };
        let direction = self.engine.style(container).direction;
        compute_oof_layout_for_area(
            &mut self.engine,
            container.into(),
            &[candidate],
            area,
            direction,
            ContainingBlockClaims::ALL,
        );

        self.place_box(
            id,
            fragment_of(&self.engine.node(candidate.node).layout),
            0.0,
        );
    }

    /// The relative offsets of the inline boxes, rows and row groups that a box is or is in. They
    /// are not nodes that it is placed in, so nothing else applies them.
    fn shift_of(&self, id: BoxId, parent: Parent) -> Vec2 {
        let tree = self.boxes.tree;
        let is_passed_over =
            |id: &BoxId| tree[*id].kind == BoxKind::Inline || tree[*id].kind.is_table_track();

        let own = Some(id).filter(is_passed_over);
        let around = tree.ancestry(id).skip(1).take_while(is_passed_over);
        own.into_iter()
            .chain(around)
            .map(|id| self.engine.relative_offset(id, parent.size))
            .sum()
    }
}

fn fragment_of(layout: &taffy::Layout) -> BoxFragment {
    let origin = Point::new(layout.location.x.into(), layout.location.y.into());
    BoxFragment {
        border: insets(layout.border),
        padding: insets(layout.padding),
        ..BoxFragment::bare(Rect::from_origin_size(origin, kurbo_size(layout.size)))
    }
}

/// Browsers put the edges of boxes and the baselines of text on whole pixels, before any transform.
fn snap_to_pixels(geometry: &mut BoxGeometry) {
    // A half goes the same way on both sides of zero, so that a box keeps its size.
    let round = |coordinate: f64| (coordinate + 0.5).floor();
    let snap = |rect: Rect| {
        Rect::new(
            round(rect.x0),
            round(rect.y0),
            round(rect.x1),
            round(rect.y1),
        )
    };

    for fragment in &mut geometry.fragments {
        let [padding_box, content_box] = [fragment.padding_box(), fragment.content_box()].map(snap);
        fragment.border_box = snap(fragment.border_box);
        fragment.padding = Insets::new(
            content_box.x0 - padding_box.x0,
            content_box.y0 - padding_box.y0,
            padding_box.x1 - content_box.x1,
            padding_box.y1 - content_box.y1,
        );
    }
    for border in &mut geometry.collapsed_borders {
        border.area = snap(border.area);
    }
    for run in &mut geometry.runs {
        run.origin.y = round(run.origin.y);
    }
    geometry.bounds = geometry.bounds.map(snap);
}
