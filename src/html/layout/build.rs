//! Makes the tree that taffy walks from the box tree.

use std::rc::Rc;

use taffy::NodeId;

use super::inline::{InlineContent, InlineItem};
use super::lengths::LengthTable;
use super::node::{Algorithm, LayoutNode};
use super::replaced::{natural_dimensions, set_natural_ratio};
use super::resources::StyledBoxes;
use super::table::TableGrid;
use super::taffy_style::taffy_style;
use crate::base::error::Result;
use crate::base::stack;
use crate::html::boxes::{BoxId, BoxKind, Level};

pub fn build_nodes(boxes: StyledBoxes, lengths: &mut LengthTable) -> Result<Vec<LayoutNode>> {
    // Each stretch of inline content adds a node, and has a box in it. Nodes are too large to move.
    let mut nodes = Vec::with_capacity(2 * boxes.tree.len());
    for id in boxes.tree.ids() {
        nodes.push(LayoutNode::new(
            taffy_style(boxes, id, lengths)?,
            Algorithm::None,
        ));
    }

    for id in boxes.tree.ids() {
        boxes.resources.deadline.check()?;
        let children = || {
            boxes.tree[id]
                .children
                .iter()
                .copied()
                .map(NodeId::from)
                .collect()
        };

        let (algorithm, children) = match boxes.tree[id].kind {
            BoxKind::Flex => (Algorithm::Flex, children()),
            BoxKind::Grid => (Algorithm::Grid, children()),
            BoxKind::Flow | BoxKind::FlowRoot | BoxKind::Cell | BoxKind::Caption => {
                (Algorithm::Block, block_children(boxes, id, &mut nodes))
            }
            BoxKind::Table => {
                let grid = TableGrid::new(boxes, id)?;
                for (part, style) in grid.adjusted_styles(|part| nodes[part.0].style.clone()) {
                    nodes[part.0].style = style;
                }
                (Algorithm::Table(Rc::new(grid)), Vec::new())
            }
            _ if let Some(natural) = natural_dimensions(boxes, id) => {
                set_natural_ratio(&mut nodes[id.0].style, natural);
                (Algorithm::Replaced(natural), Vec::new())
            }
            _ => continue,
        };
        nodes[id.0].algorithm = algorithm;
        nodes[id.0].children = children;
    }
    Ok(nodes)
}

fn block_children(
    boxes: StyledBoxes,
    container: BoxId,
    nodes: &mut Vec<LayoutNode>,
) -> Vec<NodeId> {
    let mut splitter = FlowSplitter {
        boxes,
        container,
        nodes,
        children: Vec::new(),
        items: Vec::new(),
        open: Vec::new(),
    };

    splitter.add_children(container);
    splitter.finish_inline_content();
    splitter.children
}

/// Splits the content of a block container into blocks and the inline content between them (CSS 2
/// §9.2.1.1).
struct FlowSplitter<'a> {
    boxes: StyledBoxes<'a>,
    container: BoxId,
    nodes: &'a mut Vec<LayoutNode>,
    children: Vec<NodeId>,
    /// The inline content since the last block.
    items: Vec<InlineItem>,
    /// The inline boxes that the walk is in, outermost first.
    open: Vec<BoxId>,
}

impl FlowSplitter<'_> {
    fn add_children(&mut self, parent: BoxId) {
        let tree = self.boxes.tree;
        for &child in &tree[parent].children {
            match (&tree[child].kind, tree[child].level) {
                (_, Level::Marker) => {}
                (BoxKind::Inline, _) => {
                    self.items.push(InlineItem::Start(child));
                    self.open.push(child);
                    stack::descend(|| self.add_children(child));
                    self.open.pop();
                    self.items.push(InlineItem::End);
                }
                (_, Level::Block) => {
                    self.finish_inline_content();
                    self.children.push(child.into());
                    self.items
                        .extend(self.open.iter().copied().map(InlineItem::Resume));
                }
                _ => self.items.push(InlineItem::Leaf(child)),
            }
        }
    }

    fn finish_inline_content(&mut self) {
        let items = std::mem::take(&mut self.items);
        let is_first = self.children.is_empty();

        let Some(content) = InlineContent::new(self.boxes, self.container, &items, is_first) else {
            // It makes no line, so its floats and positioned boxes are among the blocks.
            for item in items {
                if let InlineItem::Leaf(id) = item
                    && self.boxes.tree[id].level != Level::Inline
                {
                    self.children.push(id.into());
                }
            }
            return;
        };

        let style = taffy::Style {
            display: taffy::Display::Block,
            ..taffy::Style::DEFAULT
        };
        self.children.push(self.nodes.len().into());
        self.nodes
            .push(LayoutNode::new(style, Algorithm::Inline(Rc::new(content))));
    }
}
