//! Shows the nodes to taffy, and sends each to its algorithm.

use taffy::{
    BlockContext, CalcHandle, Layout, LayoutBlockContainer, LayoutContainingBlock,
    LayoutFlexboxContainer, LayoutGridContainer, LayoutInput, LayoutOutput, LayoutPartialTree,
    NodeId, RunMode, TraversePartialTree, compute_block_layout, compute_flexbox_layout,
    compute_grid_layout,
};

use super::build::build_nodes;
use super::child::ChildLayout;
use super::flex::with_min_content_width;
use super::inline::lay_out_inline;
use super::lengths::LengthTable;
use super::node::{Algorithm, LayoutNode};
use super::replaced::lay_out_replaced;
use super::resources::StyledBoxes;
use super::table::lay_out_table;
use crate::base::deadline::Deadline;
use crate::base::error::{Error, Result};
use crate::base::{limits, stack};
use crate::html::boxes::{BoxId, Level};

pub struct LayoutEngine {
    nodes: Vec<LayoutNode>,
    lengths: LengthTable,
    has_floats: bool,
    deadline: Deadline,
    /// Nested boxes that are each measured several ways could take exponential time.
    steps: usize,
    /// Once there is one, every node is given no size, so that layout soon ends.
    pub failure: Option<Error>,
}

impl LayoutEngine {
    pub fn new(boxes: StyledBoxes) -> Result<Self> {
        let mut lengths = LengthTable::default();
        Ok(Self {
            nodes: build_nodes(boxes, &mut lengths)?,
            lengths,
            has_floats: boxes
                .tree
                .ids()
                .any(|id| boxes.tree[id].level == Level::Float),
            deadline: boxes.resources.deadline,
            steps: 0,
            failure: None,
        })
    }

    pub fn node(&self, id: NodeId) -> &LayoutNode {
        &self.nodes[usize::from(id)]
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut LayoutNode {
        &mut self.nodes[usize::from(id)]
    }

    /// `floats` are those of the block formatting context, if the node is in its parent's.
    fn compute(
        &mut self,
        id: NodeId,
        input: LayoutInput,
        floats: Option<&mut BlockContext>,
    ) -> LayoutOutput {
        // The cache does not know where floats are, and would not place them.
        let may_cache = floats.is_none() || !self.has_floats;
        if may_cache && let Some(output) = self.node(id).cache.get(&input) {
            return output;
        }
        if !self.count_steps(id) {
            return LayoutOutput::HIDDEN;
        }

        let mut output = stack::descend(|| self.run_algorithm(id, input, floats));
        if input.run_mode == RunMode::PerformLayout {
            if matches!(self.node(id).algorithm, Algorithm::Block) {
                output.baselines.last = self.last_baseline(id);
            }

            // They are placed at the end, when even an inline containing block has its place.
            let last = &mut self.node_mut(id).last;
            last.out_of_flow = output.oof_candidates.take();
            last.baselines = output.baselines;
        }

        if may_cache {
            self.node_mut(id).cache.store(&input, output.clone());
        }
        output
    }

    fn run_algorithm(
        &mut self,
        id: NodeId,
        input: LayoutInput,
        floats: Option<&mut BlockContext>,
    ) -> LayoutOutput {
        let is_full = input.run_mode == RunMode::PerformLayout;

        match self.node(id).algorithm.clone() {
            Algorithm::None => LayoutOutput::HIDDEN,
            Algorithm::Block => compute_block_layout(self, id, input, floats),
            Algorithm::Flex => {
                let items = self.node(id).children.clone();
                let input = with_min_content_width(self, id, &items, input);
                compute_flexbox_layout(self, id, input)
            }
            Algorithm::Grid => compute_grid_layout(self, id, input),
            Algorithm::Replaced(natural) => {
                lay_out_replaced(natural, &self.node(id).style, input, &self.lengths)
            }
            Algorithm::Inline(content) => {
                let (output, layout) = lay_out_inline(self, &content, input, floats);
                if is_full {
                    self.node_mut(id).last.inline = Some(Box::new(layout));
                }
                output
            }
            Algorithm::Table(grid) => {
                let (output, layout) = lay_out_table(self, &grid, input);
                if is_full {
                    self.node_mut(id).last.table = Some(Box::new(layout));
                }
                output
            }
        }
    }

    /// Returns whether layout may go on.
    fn count_steps(&mut self, id: NodeId) -> bool {
        let node = self.node(id);
        self.steps += 1 + match &node.algorithm {
            Algorithm::Inline(content) => content.atom_count(),
            Algorithm::Table(grid) => grid.slot_count(),
            _ => node.children.len(),
        };

        if self.failure.is_none() {
            self.failure = limits::LAYOUT_STEPS
                .check(self.steps)
                .and(self.deadline.check())
                .err();
        }
        self.failure.is_none()
    }

    /// The baseline of the last line in a block, which taffy does not give (CSS 2 §10.8.1).
    fn last_baseline(&self, id: NodeId) -> Option<f32> {
        self.node(id).children.iter().rev().find_map(|&child| {
            let LayoutNode {
                style,
                layout,
                last,
                ..
            } = self.node(child);
            let is_in_flow = !style.position.is_out_of_flow() && !style.float.is_floated();

            let baseline = last.baselines.last.or(last.baselines.first)?;
            (is_in_flow && !style.item_is_table).then_some(layout.location.y + baseline)
        })
    }
}

impl ChildLayout for LayoutEngine {
    fn style(&self, id: BoxId) -> &taffy::Style {
        &self.nodes[id.0].style
    }
}

impl TraversePartialTree for LayoutEngine {
    type ChildIter<'a> = std::iter::Copied<std::slice::Iter<'a, NodeId>>;

    fn child_ids(&self, parent: NodeId) -> Self::ChildIter<'_> {
        self.node(parent).children.iter().copied()
    }

    fn child_count(&self, parent: NodeId) -> usize {
        self.node(parent).children.len()
    }

    fn get_child_id(&self, parent: NodeId, index: usize) -> NodeId {
        self.node(parent).children[index]
    }
}

/// taffy asks for a node's style in each of its roles, and the answer is always the same.
macro_rules! style_getters {
    ($($style:ident $getter:ident;)*) => {$(
        type $style<'a> = &'a taffy::Style;

        fn $getter(&self, id: NodeId) -> &taffy::Style {
            &self.node(id).style
        }
    )*};
}

impl LayoutPartialTree for LayoutEngine {
    type CustomIdent = String;

    style_getters! { CoreContainerStyle get_core_container_style; }

    fn resolve_calc_value(&self, handle: CalcHandle, basis: f32) -> f32 {
        self.lengths.resolve(handle, basis)
    }

    fn set_unrounded_layout(&mut self, id: NodeId, layout: &Layout) {
        self.node_mut(id).layout = *layout;
    }

    fn compute_child_layout(&mut self, id: NodeId, input: LayoutInput) -> LayoutOutput {
        self.compute(id, input, None)
    }
}

impl LayoutBlockContainer for LayoutEngine {
    style_getters! {
        BlockContainerStyle get_block_container_style;
        BlockItemStyle get_block_child_style;
    }

    fn compute_block_child_layout(
        &mut self,
        id: NodeId,
        input: LayoutInput,
        floats: Option<&mut BlockContext>,
    ) -> LayoutOutput {
        self.compute(id, input, floats)
    }
}

impl LayoutFlexboxContainer for LayoutEngine {
    style_getters! {
        FlexboxContainerStyle get_flexbox_container_style;
        FlexboxItemStyle get_flexbox_child_style;
    }
}

impl LayoutGridContainer for LayoutEngine {
    style_getters! {
        GridContainerStyle get_grid_container_style;
        GridItemStyle get_grid_child_style;
    }
}

/// Which boxes a containing block holds is known from the box tree, so it is not recorded.
impl LayoutContainingBlock for LayoutEngine {
    style_getters! { OofItemStyle get_oof_item_style; }

    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, _: NodeId, _: &[NodeId]) {}
}
