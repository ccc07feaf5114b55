//! `box-shadow` (CSS Backgrounds 3 §6.1).

use std::sync::Arc;

use kurbo::{Insets, Vec2};

use super::border::filled;
use crate::css::style::Style;
use crate::css::value::{Attr, CssColor, Shadow, Value};
use crate::geometry::outline::RoundedBox;
use crate::scene::resolve::filter::blurred;
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::Node;

/// A blur of some radius reaches this many times as far.
const BLUR_REACH: f64 = 1.5;

/// The shadows outside a border edge, or those inside a padding edge, lowest first.
pub fn box_shadows(
    scope: &Scope,
    style: &Style,
    edge: RoundedBox,
    are_inset: bool,
) -> Vec<Arc<Node>> {
    let mut nodes = Vec::new();
    for item in style.get(Attr::BoxShadow).items().iter().rev() {
        let Value::Shadow(shadow) = item else {
            continue;
        };
        let color = shadow.color.unwrap_or(style.color(Attr::Color));
        if shadow.is_inset != are_inset || color.alpha() == 0.0 {
            continue;
        }

        nodes.extend(if are_inset {
            inner_shadow(scope, shadow, color, edge)
        } else {
            outer_shadow(scope, shadow, color, edge)
        });
    }
    nodes
}

/// A shadow outside a box. It is not drawn under the box.
fn outer_shadow(
    scope: &Scope,
    shadow: &Shadow,
    color: CssColor,
    border_edge: RoundedBox,
) -> Option<Arc<Node>> {
    let shape = cast(shadow, &border_edge, -1.0);
    let node = blurred(
        scope,
        filled(shape.outline(), color),
        shadow.lengths[2].px / 2.0,
    )?;

    let around = node
        .summary
        .bounds?
        .union(border_edge.rect)
        .inflate(1.0, 1.0);
    Some(Node::clipped(
        node,
        RoundedBox::square(around).without(&border_edge),
    ))
}

/// A shadow inside a box. It is cast by all that is outside the box.
fn inner_shadow(
    scope: &Scope,
    shadow: &Shadow,
    color: CssColor,
    padding_edge: RoundedBox,
) -> Option<Arc<Node>> {
    let radius = shadow.lengths[2].px.max(0.0);
    let hole = cast(shadow, &padding_edge, 1.0);

    let reach = radius * BLUR_REACH + 1.0;
    let around = padding_edge.rect.union(hole.rect).inflate(reach, reach);
    let node = blurred(
        scope,
        filled(RoundedBox::square(around).without(&hole), color),
        radius / 2.0,
    )?;
    Some(Node::clipped(node, padding_edge.outline()))
}

/// A box moved by a shadow's offset, and inset by its spread times `direction`.
fn cast(shadow: &Shadow, shape: &RoundedBox, direction: f64) -> RoundedBox {
    let [x, y, _, spread] = &shadow.lengths;
    let mut shape = shape.inset(Insets::uniform(spread.px * direction));
    shape.rect = shape.rect + Vec2::new(x.px, y.px);
    shape
}
