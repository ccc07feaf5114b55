//! The tree that taffy walks.
//!
//! It has a node for each box, and then one for each inline formatting context. A block's children
//! in it are such contexts, and the blocks between them.

use std::rc::Rc;

use taffy::{Baselines, Cache, Layout, NodeId, OofCandidates};

use super::inline::{InlineContent, InlineLayout};
use super::table::{TableGrid, TableLayout};
use crate::css::viewport::NaturalDimensions;

pub struct LayoutNode {
    pub style: taffy::Style,
    pub algorithm: Algorithm,
    /// The children that taffy places.
    pub children: Vec<NodeId>,
    /// taffy's results by their inputs. It has a fixed size, and lasts for one layout.
    pub cache: Cache,
    /// Where taffy has put it in its parent.
    pub layout: Layout,
    pub last: LastLayout,
}

#[derive(Clone)]
pub enum Algorithm {
    /// Text, inline boxes, rows and columns are laid out by what they are in.
    None,
    Block,
    Flex,
    Grid,
    Replaced(NaturalDimensions),
    Inline(Rc<InlineContent>),
    Table(Rc<TableGrid>),
}

/// What is kept of the last time that a node was laid out in full.
pub struct LastLayout {
    pub baselines: Baselines,
    /// The children that are out of flow, with their static positions.
    pub out_of_flow: OofCandidates,
    pub inline: Option<Box<InlineLayout>>,
    pub table: Option<Box<TableLayout>>,
}

impl LayoutNode {
    pub fn new(style: taffy::Style, algorithm: Algorithm) -> Self {
        Self {
            style,
            algorithm,
            children: Vec::new(),
            cache: Cache::new(),
            layout: Layout::new(),
            last: LastLayout {
                baselines: Baselines::NONE,
                out_of_flow: OofCandidates::NONE,
                inline: None,
                table: None,
            },
        }
    }
}
