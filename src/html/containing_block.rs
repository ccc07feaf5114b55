//! The containing block of a box that is out of flow (CSS Positioned Layout 3 §2.1).

use super::boxes::{BoxId, BoxTree, Level};
use super::properties::{is_positioned, preserves_3d};
use super::styles::StyledTree;
use crate::css::value::{Attr, Keyword};

/// The `<foreignObject>` holds whatever nothing in it does (SVG 2 §12.2).
pub fn containing_block(tree: &BoxTree, styles: &StyledTree, id: BoxId) -> BoxId {
    let contains = |&ancestor: &BoxId| match tree[id].level {
        Level::Fixed => contains_fixed(tree, styles, ancestor),
        _ => contains_absolute(tree, styles, ancestor),
    };
    tree.ancestry(id)
        .skip(1)
        .find(contains)
        .unwrap_or(tree.root())
}

pub fn contains_absolute(tree: &BoxTree, styles: &StyledTree, id: BoxId) -> bool {
    !tree[id].is_anonymous && is_positioned(&styles[tree[id].element])
        || contains_fixed(tree, styles, id)
}

/// Each box that does is a stacking context too.
pub fn contains_fixed(tree: &BoxTree, styles: &StyledTree, id: BoxId) -> bool {
    let this = &tree[id];
    let containment = styles.containment(this.element);

    // CSS Transforms 2 §10.
    let has_own_back = || {
        styles[this.element].is(Attr::BackfaceVisibility, Keyword::Hidden)
            && is_in_3d_context(tree, styles, id)
    };
    !this.is_anonymous && containment.has_filter
        || this.is_transformable() && (containment.has_transform || has_own_back())
}

/// Whether a box takes part in its parent's 3D rendering context (CSS Transforms 2 §4.1.2).
pub fn is_in_3d_context(tree: &BoxTree, styles: &StyledTree, id: BoxId) -> bool {
    transformable_parent(tree, id).is_some_and(|parent| preserves_3d(&styles[tree[parent].element]))
}

/// The box of the parent element, if that can give a perspective or a 3D rendering context.
pub fn transformable_parent(tree: &BoxTree, id: BoxId) -> Option<BoxId> {
    let parent = tree
        .ancestry(id)
        .skip(1)
        .find(|&ancestor| !tree[ancestor].is_anonymous)?;
    (tree[parent].is_transformable() && parent != tree.root()).then_some(parent)
}
