//! The boxes that stand between a parent and children that cannot be directly in it: in tables (CSS
//! 2 §17.2.1), and around text in flex and grid containers (CSS Flexbox 1 §4).

use crate::document::ElementId;
use crate::html::boxes::{BoxId, BoxKind, BoxTree, CssBox, Level};

/// The children that a box of some kind has, once those that do not fit in it are wrapped.
pub fn wrap_misfits(
    tree: &mut BoxTree,
    element: ElementId,
    parent: &BoxKind,
    children: Vec<BoxId>,
) -> Vec<BoxId> {
    let (kind, level) = match parent {
        BoxKind::Table | BoxKind::RowGroup => (BoxKind::Row, Level::Block),
        BoxKind::Row => (BoxKind::Cell, Level::Block),
        BoxKind::Flex | BoxKind::Grid => (BoxKind::FlowRoot, Level::Item),
        BoxKind::Inline => (BoxKind::Table, Level::Inline),
        BoxKind::ColumnGroup | BoxKind::Column => {
            let is_column = |child: &BoxId| {
                tree[*child].kind == BoxKind::Column && *parent == BoxKind::ColumnGroup
            };
            return children.into_iter().filter(is_column).collect();
        }
        _ => (BoxKind::Table, Level::Block),
    };

    let mut wrapped = Vec::new();
    let mut rest = &children[..];
    while let Some(&first) = rest.first() {
        let count = count_misfits(tree, parent, rest);
        let misfits = &rest[..count];
        rest = &rest[count.max(1)..];

        if misfits.is_empty() {
            wrapped.push(first);
        } else if !misfits.iter().all(|&child| tree[child].is_white_space()) {
            let inner = wrap_misfits(tree, element, &kind, misfits.to_vec());
            wrapped.push(tree.push(CssBox::anonymous(element, kind.clone(), level, inner)));
        }
    }
    wrapped
}

/// How many at the start of some children share one wrapper. White space does not part them.
fn count_misfits(tree: &BoxTree, parent: &BoxKind, children: &[BoxId]) -> usize {
    let mut count = 0;
    for (index, &child) in children.iter().enumerate() {
        if !fits(parent, &tree[child]) {
            count = index + 1;
        } else if count == 0 || !tree[child].is_white_space() {
            break;
        }
    }
    count
}

fn fits(parent: &BoxKind, child: &CssBox) -> bool {
    match parent {
        BoxKind::Table => child.kind.is_table_part() && child.kind != BoxKind::Cell,
        BoxKind::RowGroup => child.kind == BoxKind::Row,
        BoxKind::Row => child.kind == BoxKind::Cell,
        BoxKind::Flex | BoxKind::Grid => child.level != Level::Inline,
        _ => !child.kind.is_table_part(),
    }
}
