//! What layout reads.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::deadline::Deadline;
use crate::css::style::Style;
use crate::document::Dom;
use crate::html::boxes::{BoxId, BoxTree};
use crate::html::styles::StyledTree;
use crate::load::LinkedImage;
use crate::text::TextShaper;

#[derive(Clone, Copy)]
pub struct LayoutResources<'a> {
    pub dom: &'a Dom,
    pub styles: &'a StyledTree,
    pub images: &'a FxHashMap<Arc<str>, LinkedImage>,
    pub shaper: &'a TextShaper,
    pub deadline: Deadline,
}

/// The boxes, with their styles.
#[derive(Clone, Copy)]
pub struct StyledBoxes<'a> {
    pub tree: &'a BoxTree,
    pub resources: LayoutResources<'a>,
}

impl<'a> StyledBoxes<'a> {
    /// A style for a box. It is right for inherited properties, whatever the box.
    pub fn inherited_style(&self, id: BoxId) -> &'a Style {
        &self.resources.styles[self.tree[id].element]
    }

    /// An anonymous box has none, nor has the root, which SVG sizes and places.
    pub fn own_style(&self, id: BoxId) -> Option<&'a Style> {
        (!self.tree[id].is_anonymous && id != self.tree.root()).then(|| self.inherited_style(id))
    }
}
