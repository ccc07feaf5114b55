//! Brings a display list up to date with a scene. That finds what changed, and so what is damaged.

use std::sync::Arc;

use kurbo::Affine;
use rayon::prelude::*;

use super::area::Area;
use super::blit::as_blit;
use super::context::{NodeStage, PaintContext, PlacementTarget};
use super::damage::Damage;
use super::display_list::{Compositing, DisplayItem, GroupItem, ItemKind, PlacedNode, covers};
use super::filter::has_separable_shadow;
use super::footprint::{mark_bands, mark_footprint};
use super::picture::Picture;
use super::shape_item::shape_item;
use super::three_d::depth::{PlaneFace, composite_by_pixel, faces, single_order};
use super::three_d::project::Projector;
use crate::base::{prefetch, stack};
use crate::scene::{Content, Node, STROKE_ERROR, Spatial};

/// Children are placed on every core if they hold this many nodes, and this many of them have
/// motion.
const MIN_PARALLEL_NODES: u32 = 513;
const MIN_PARALLEL_CHILDREN: usize = 3;

/// Makes an item show a stage of a node. `ctm` is as [`NodeStage`] says.
pub fn place(
    item: &mut DisplayItem,
    node: &Arc<Node>,
    stage: NodeStage,
    ctm: Affine,
    target: PlacementTarget,
) {
    let earlier = item.source.as_ref().filter(|source| source.stage == stage);
    if earlier.is_some_and(|source| source.ctm == ctm && Arc::ptr_eq(&source.node, node)) {
        return;
    }
    let change = earlier.map_or(LeafChange::Any, |source| leaf_change(source, node, ctm));

    let summary = if stage == NodeStage::Content {
        node.content.summary()
    } else {
        node.summary
    };
    let bounds = match stage {
        NodeStage::Whole | NodeStage::Content => {
            let bleed = summary.bleed + stroke_error(node, target.context);
            target.visible_bounds(summary.bounds, ctm, bleed)
        }
        NodeStage::Masked | NodeStage::Filtered | NodeStage::Shadow => target.window,
    };

    // What was kept for one stage means nothing to another.
    if item
        .source
        .as_ref()
        .is_some_and(|source| source.stage != stage)
    {
        item.kind = ItemKind::Nothing;
    }

    let earlier_bounds = item.bounds;
    let was_volatile = item.is_volatile;
    let was_blitted = as_blit(item).is_some();
    item.is_volatile = summary.has_motion || summary.blends;
    let earlier_source = item.source.replace(PlacedNode {
        node: node.clone(),
        stage,
        ctm,
    });

    let target = PlacementTarget {
        is_still: target.is_still || !item.is_volatile,
        ..target
    };
    let placer = Placer {
        node,
        stage,
        ctm: if stage == NodeStage::Whole {
            ctm * node.transform
        } else {
            ctm
        },
        target,
    };
    let mut has_changed = placer.update(item, bounds, change);

    // The blitter and vello_cpu round differently.
    has_changed |= was_blitted != as_blit(item).is_some();

    // A group that the bands take apart is damaged only where its children are. So is one that does
    // nothing to them, but for the bands that it enters and leaves.
    let compositing = match &item.kind {
        ItemKind::Group(group) => Some(&group.compositing),
        _ => None,
    };
    let is_divisible = compositing.is_some_and(Compositing::is_divisible);
    let is_plain =
        compositing.is_some_and(Compositing::is_plain) && was_volatile == item.is_volatile;
    let is_drawn_otherwise = was_volatile != item.is_volatile || earlier_bounds != item.bounds;

    if has_changed || is_drawn_otherwise && !is_divisible && !is_plain {
        mark_footprint(earlier_source.as_ref(), earlier_bounds, target);
        mark_footprint(item.source.as_ref(), item.bounds, target);
    } else if is_drawn_otherwise && !is_divisible {
        mark_bands(earlier_bounds, target);
        mark_bands(item.bounds, target);
    }

    if !item.is_volatile {
        item.version = target.context.new_version();
        if item.identity == 0 {
            item.identity = item.version;
        }
    }
}

/// In pixels of the viewport, as a bleed is.
fn stroke_error(node: &Node, context: PaintContext) -> f32 {
    match &node.content {
        Content::Shape(shape) if shape.style.stroke.is_some() => {
            (STROKE_ERROR / context.pixel_size) as f32
        }
        _ => 0.0,
    }
}

/// What may differ between a leaf that was placed for one node, and that of another.
#[derive(Clone, Copy, PartialEq)]
enum LeafChange {
    None,
    Matrix,
    Any,
}

fn leaf_change(earlier: &PlacedNode, new: &Node, ctm: Affine) -> LeafChange {
    let old = &earlier.node;
    let is_whole = earlier.stage == NodeStage::Whole;

    if !old.content.is(&new.content)
        || is_whole && (old.effects.is_some() || old.opacity != new.opacity)
    {
        LeafChange::Any
    } else if earlier.ctm != ctm || is_whole && old.transform != new.transform {
        LeafChange::Matrix
    } else {
        LeafChange::None
    }
}

/// The placing of one stage of one node. Its methods return whether the item changed as a whole.
/// Whatever is inside one marks its own damage.
#[derive(Clone, Copy)]
struct Placer<'a> {
    node: &'a Arc<Node>,
    stage: NodeStage,
    /// The node's own.
    ctm: Affine,
    target: PlacementTarget<'a>,
}

impl Placer<'_> {
    fn update(self, item: &mut DisplayItem, bounds: Area, change: LeafChange) -> bool {
        let context = self.target.context;
        if bounds.is_empty()
            || !self.ctm.determinant().is_normal()
            || context.effort.deadline.has_passed()
        {
            item.bounds = Area::default();
            item.kind = ItemKind::Nothing;
            return true;
        }

        let opacity = match self.stage {
            NodeStage::Masked => return self.update_masked(item),
            NodeStage::Filtered if has_separable_shadow(self.node, self.ctm) => {
                return self.update_group(item);
            }
            NodeStage::Filtered | NodeStage::Shadow => return self.update_filtered(item),
            NodeStage::Whole if self.node.effects.is_some() => return self.update_group(item),
            NodeStage::Whole => self.node.opacity,
            NodeStage::Content => 1.0,
        };

        let is_leaf = match &self.node.content {
            // A shape with one paint needs no layer to fade.
            Content::Shape(shape) => {
                opacity == 1.0 || shape.style.fill.is_none() || shape.style.stroke.is_none()
            }
            Content::Bitmap(..) => opacity == 1.0,
            _ => false,
        };
        if !is_leaf {
            return self.update_group(item);
        }
        if change == LeafChange::None {
            return false;
        }

        item.bounds = bounds;
        if change == LeafChange::Matrix
            && let ItemKind::Shape(shape) = &mut item.kind
            && shape.move_small_shape(self.ctm)
        {
            return true;
        }

        item.kind = match &self.node.content {
            Content::Shape(shape) => {
                ItemKind::Shape(shape_item(shape, self.ctm, opacity, &item.kind, context))
            }
            Content::Bitmap(bitmap, sampling)
                if let Some(picture) = Picture::of(bitmap, *sampling, self.ctm) =>
            {
                ItemKind::Picture(Box::new(picture))
            }
            _ => ItemKind::Nothing,
        };
        true
    }

    fn update_filtered(self, item: &mut DisplayItem) -> bool {
        let (mut layer, is_new) = match std::mem::take(&mut item.kind) {
            ItemKind::Filtered(layer) => (layer, false),
            _ => (Box::default(), true),
        };

        let has_changed = layer.update(self.node, self.stage, self.ctm, self.target);
        item.bounds = match &layer.picture {
            Some(picture) => Area::around(picture.bounds()).intersect(self.target.window),
            None => Area::default(),
        };

        item.kind = ItemKind::Filtered(layer);
        has_changed || is_new
    }

    fn update_masked(self, item: &mut DisplayItem) -> bool {
        let (mut layer, is_new) = match std::mem::take(&mut item.kind) {
            ItemKind::Masked(layer) => (layer, false),
            _ => (Box::default(), true),
        };

        item.bounds = layer.update(self.node, self.ctm, self.target);
        item.kind = ItemKind::Masked(layer);
        is_new
    }

    /// Not inlined, so that placing a leaf does not pay for its large frame.
    #[inline(never)]
    fn update_group(self, item: &mut DisplayItem) -> bool {
        let (mut group, is_new) = match std::mem::take(&mut item.kind) {
            ItemKind::Group(group) => (group, false),
            _ => (Box::default(), true),
        };

        stack::descend(|| self.place_inside(&mut group));
        let inside = group.measure_children();

        let mut compositing = match self.stage {
            NodeStage::Whole => Compositing::of(self.node, self.ctm),
            _ => Compositing::of_content(&self.node.content),
        };
        compositing.clips.retain(|clip| !covers(clip, inside));
        for clip in &compositing.clips {
            self.target
                .context
                .count_segments(clip.outline.path.elements().len());
        }
        item.bounds = compositing
            .clips
            .iter()
            .map(|clip| Area::around(clip.bounds()))
            .fold(inside, Area::intersect);

        let has_changed = is_new || compositing != group.compositing;
        if has_changed {
            group.compositing = compositing;
            group.compositing_version = self.target.context.new_version();
        }

        item.kind = ItemKind::Group(group);
        has_changed
    }

    fn place_inside(self, group: &mut GroupItem) {
        if self.stage == NodeStage::Filtered {
            return self.place_shadow_and_content(group);
        }

        let next_stage = self.stage.next(self.node);
        let itself = (std::slice::from_ref(self.node), next_stage);

        let (nodes, stage) = match &self.node.content {
            _ if next_stage != NodeStage::Content => itself,
            Content::Group(content) => (content.children.as_slice(), NodeStage::Whole),
            Content::Text(text) => (std::slice::from_ref(text.node()), NodeStage::Whole),
            Content::Deferred(deferred) => {
                (std::slice::from_ref(deferred.node()), NodeStage::Whole)
            }
            Content::Boxed(boxed) => (boxed.inner.as_slice(), NodeStage::Whole),
            Content::Spatial(spatial) => return self.place_3d_context(group, spatial),
            Content::Shape(_) | Content::Bitmap(..) => itself,
        };

        match_length(&mut group.children, nodes, self.target);
        if self.target.context.effort.is_parallel() && self.has_work_to_share(nodes) {
            let children = group.children.par_iter_mut().zip(nodes);
            children.for_each(|(child, node)| place(child, node, stage, self.ctm, self.target));
        } else {
            prefetch_changed(&group.children, nodes);
            for (child, node) in group.children.iter_mut().zip(nodes) {
                place(child, node, stage, self.ctm, self.target);
            }
        }
    }

    fn has_work_to_share(self, children: &[Arc<Node>]) -> bool {
        let mut moving = children.iter().filter(|child| child.summary.has_motion);
        if self.node.summary.node_count >= MIN_PARALLEL_NODES {
            return moving.nth(MIN_PARALLEL_CHILDREN - 1).is_some();
        }

        // Placing a node with a filter or a mask paints its layers.
        let mut with_layers =
            moving.filter(|child| NodeStage::Whole.next(child) != NodeStage::Content);
        with_layers.nth(1).is_some()
    }

    fn place_shadow_and_content(self, group: &mut GroupItem) {
        let stages = [NodeStage::Shadow, NodeStage::Content];
        group
            .children
            .resize_with(stages.len(), DisplayItem::default);

        for (child, stage) in group.children.iter_mut().zip(stages) {
            place(child, self.node, stage, self.ctm, self.target);
        }
    }

    fn place_3d_context(self, group: &mut GroupItem, spatial: &Spatial) {
        let PlacementTarget {
            window, context, ..
        } = self.target;
        let faces = faces(spatial, self.ctm, Projector { window, context });
        let order = single_order(&faces);

        // Without perspective or crossing, the faces are ordinary nodes, and are kept as those are.
        let as_affine = |order: &Vec<&PlaneFace>| {
            order
                .iter()
                .map(|face| face.as_affine())
                .collect::<Option<Vec<_>>>()
        };
        if let Some(nodes) = order.as_ref().and_then(as_affine) {
            match_length(&mut group.children, &nodes, self.target);
            for (child, node) in group.children.iter_mut().zip(&nodes) {
                place(child, node, NodeStage::Whole, Affine::IDENTITY, self.target);
            }
            return;
        }

        let items = match order {
            Some(order) => order.into_iter().map(|face| self.face_item(face)).collect(),
            None => {
                let items: Vec<DisplayItem> =
                    faces.iter().map(|face| self.face_item(face)).collect();
                Vec::from_iter(composite_by_pixel(&faces, &items, context))
            }
        };

        for old in group.children.drain(..) {
            self.target.mark_damage(old.bounds);
        }
        for item in items {
            self.target.mark_damage(item.bounds);
            group
                .children
                .push(sealed(item, spatial.inner.summary.has_motion, context));
        }
    }

    fn face_item(self, face: &PlaneFace) -> DisplayItem {
        let PlacementTarget {
            window, context, ..
        } = self.target;
        let Some(node) = face.as_affine() else {
            return Projector { window, context }.project(&face.node, face.view);
        };

        let mut item = DisplayItem::default();
        let unmarked = PlacementTarget {
            damage: &Damage::default(),
            ..self.target
        };
        place(
            &mut item,
            &node,
            NodeStage::Whole,
            Affine::IDENTITY,
            unmarked,
        );
        item
    }
}

fn prefetch_changed(items: &[DisplayItem], nodes: &[Arc<Node>]) {
    let changed = items.iter().zip(nodes).filter_map(|(item, node)| {
        let earlier = &item.source.as_ref()?.node;
        (!Arc::ptr_eq(earlier, node)).then_some((item, earlier, node))
    });

    for (item, earlier, node) in changed.clone() {
        prefetch::value(item);
        prefetch::shared(earlier);
        prefetch::shared(node);
    }
    for (_, earlier, _) in changed {
        earlier.content.prefetch();
    }
}

/// Children come and go as `display` changes. Those before and after the change keep their items.
fn match_length(items: &mut Vec<DisplayItem>, nodes: &[Arc<Node>], target: PlacementTarget) {
    if items.len() == nodes.len() {
        return;
    }

    let shows = |(item, node): &(&DisplayItem, &Arc<Node>)| {
        item.source
            .as_ref()
            .is_some_and(|source| Arc::ptr_eq(&source.node, node))
    };
    let same_at_end = items
        .iter()
        .rev()
        .zip(nodes.iter().rev())
        .take_while(shows)
        .count();
    let old_end = items.len() - same_at_end;
    let new_end = nodes.len() - same_at_end;

    // Most groups have one child, and a vector that grows by itself has room for four.
    items.reserve_exact(nodes.len().saturating_sub(items.len()));

    let added = (old_end..new_end).map(|_| DisplayItem::default());
    for removed in items.splice(old_end.min(new_end)..old_end, added) {
        target.mark_damage(removed.bounds);
    }
}

/// Wraps a transient item so that the bands see one thing, which is as still as its 3D context.
fn sealed(item: DisplayItem, is_volatile: bool, context: PaintContext) -> DisplayItem {
    let indivisible = Compositing {
        is_moving: true,
        ..Compositing::default()
    };

    let version = context.new_version();
    DisplayItem {
        bounds: item.bounds,
        is_volatile,
        version,
        identity: version,
        source: None,
        kind: ItemKind::group(vec![item], indivisible),
    }
}
