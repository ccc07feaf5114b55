//! What is painted, in order, with no colours in it yet.
//!
//! Each place is measured from the corner of the innermost stacking context. An item holds all the
//! geometry that it is drawn from, so one that is equal to an earlier one need not be drawn again.

use std::sync::Arc;

use kurbo::{Rect, Vec2};

use super::boxes::{BulletShape, Replaced};
use super::fragment::{BoxFragment, TextRun};
use crate::document::ElementId;

pub struct PaintItem {
    /// Whose style it is painted with.
    pub element: ElementId,
    pub kind: PaintKind,
    /// The items of a stacking context or a clip, lowest first.
    pub children: Vec<PaintItem>,
}

#[derive(PartialEq)]
pub enum PaintKind {
    Context(StackingContext),
    /// The clip of `overflow`.
    Clip(BoxFragment),
    Decoration(Decoration),
    /// With the elements whose `text-decoration` it has, outermost first.
    Text(TextRun, Arc<[ElementId]>),
    Replaced(Replaced, BoxFragment),
    Bullet(BulletShape, Rect),
    /// With the side of the element that it is, clockwise from the top.
    CollapsedBorder(usize, Rect),
    Outline(BoxFragment),
}

#[derive(PartialEq)]
pub struct StackingContext {
    /// The offset of its corner.
    pub offset: Vec2,
    /// From that corner.
    pub reference: BoxFragment,
    pub is_transformable: bool,
    /// The parent, with its border box, if that can give a perspective.
    pub parent: Option<(ElementId, Rect)>,
    pub role: RoleIn3d,
}

/// CSS Transforms 2 §4.1.2.
#[derive(Clone, Copy, PartialEq)]
pub enum RoleIn3d {
    /// The stacking context around it is flat.
    Outside,
    /// The box's parent preserves 3D.
    Participates,
    /// The stacking context around it preserves 3D, but there is a flat element between the two.
    Flattened,
}

/// The shadows, the background and the border of a box.
#[derive(PartialEq)]
pub struct Decoration {
    pub fragment: BoxFragment,
    /// The cells that a part of a table shows through.
    pub cells: Option<Vec<Rect>>,
    /// The text that its background is clipped to, if any layer is.
    pub text: Vec<TextRun>,
    /// What a fixed background is placed in. Inside a transform there is none, and it scrolls (CSS
    /// Transforms 1 §3).
    pub viewport: Option<Rect>,
}
