//! The root's background, which covers the canvas (CSS Backgrounds 3 §2.11).

use std::sync::Arc;

use kurbo::Size;

use super::layers::{ImageLayer, LayerProperties};
use crate::css::style::Style;
use crate::css::value::{Attr, Value};
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::{Node, Paint};
use crate::timing::Sampled;

/// The last background. A new node would have the whole canvas painted again, so this is kept until
/// one of the values that it was made from changes, or an image in it does.
#[derive(Default)]
pub struct CanvasBackground(Option<(Vec<Value>, Sampled<Arc<Node>>)>);

impl CanvasBackground {
    /// `scope` must be a new one, and `viewport` the same at each call.
    pub fn resolve(&mut self, scope: &Scope, style: &Style, viewport: Size) -> Sampled<Arc<Node>> {
        let attrs = LayerProperties::BACKGROUND
            .all()
            .into_iter()
            .chain([Attr::Color]);
        let mut values: Vec<Value> = attrs.map(|attr| style.get(attr).clone()).collect();
        values.push(Value::Color(style.color(Attr::BackgroundColor)));

        if let Some((earlier, node)) = &self.0
            && *earlier == values
            && node.validity.contains(scope.frame.now())
        {
            return node.clone();
        }

        let node = background(scope, style, viewport);
        self.0
            .insert((values, scope.validity().with(node)))
            .1
            .clone()
    }
}

fn background(scope: &Scope, style: &Style, viewport: Size) -> Arc<Node> {
    let area = viewport.to_rect();
    let mut nodes = Vec::new();

    let color = style.color(Attr::BackgroundColor);
    if color.alpha() > 0.0 {
        nodes.push(Node::filled_rect(area, Paint::solid(color)));
    }
    for layer in ImageLayer::all(style, LayerProperties::BACKGROUND) {
        nodes.extend(layer.node(scope, area, area));
    }
    Node::group(nodes)
}
