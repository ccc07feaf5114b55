//! The styles inside a `<foreignObject>` in; its CSS boxes out, in the order that they are painted.
//!
//! ```text
//! StyledTree → BoxTree → PlacedBoxes → PaintItem
//!   `styles`  `generate`   `layout`    `stacking`
//! ```
//!
//! Each stage is a plain function of those before it. `styles` says how many of them a change
//! outdates. Nothing here knows of paint: `scene` turns the items into nodes.

mod boxes;
mod bullet;
mod containing_block;
mod fragment;
mod generate;
mod layout;
mod paint_item;
mod properties;
mod stacking;
mod styles;

pub use boxes::{BulletShape, Replaced};
pub use fragment::{BoxFragment, PlacedBoxes, TextRun};
pub use layout::{LayoutResources, lay_out};
pub use paint_item::{Decoration, PaintItem, PaintKind, RoleIn3d, StackingContext};
pub use properties::{clipped_axes, preserves_3d};
pub use stacking::painting_order;
pub use styles::{Change, StyledTree};
