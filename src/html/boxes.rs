//! The box tree (CSS Display 3 §1).

use crate::document::ElementId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BoxId(pub usize);

/// The `<foreignObject>`'s own box is the root. A block inside an inline stays inside it here, so
/// that it is painted as part of it.
#[derive(Default)]
pub struct BoxTree {
    boxes: Vec<CssBox>,
}

pub struct CssBox {
    /// Whose style it has.
    pub element: ElementId,
    /// If so, it has only the inherited part of that style. Text is anonymous.
    pub is_anonymous: bool,
    pub kind: BoxKind,
    pub level: Level,
    pub parent: Option<BoxId>,
    pub children: Vec<BoxId>,
}

/// What is inside a box: its inner display type, or its part in a table.
#[derive(Clone, Debug, PartialEq)]
pub enum BoxKind {
    Inline,
    Text(String),
    LineBreak,
    /// A block container in its parent's formatting context.
    Flow,
    FlowRoot,
    Flex,
    Grid,
    Replaced(Replaced),
    Bullet(BulletShape),
    Table,
    Caption,
    RowGroup,
    Row,
    Cell,
    ColumnGroup,
    Column,
}

/// How a box takes part in its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Inline,
    Block,
    /// In a flex or a grid container.
    Item,
    Float,
    Absolute,
    Fixed,
    /// The marker outside a list item.
    Marker,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Replaced {
    /// With its URL.
    Image(String),
    Svg,
    /// What cannot be drawn, with the width and the height that it has in browsers.
    Empty(f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum BulletShape {
    Disc,
    Circle,
    Square,
}

impl BoxTree {
    pub fn len(&self) -> usize {
        self.boxes.len()
    }

    /// Children are added before their parent, so the root is the last.
    pub fn root(&self) -> BoxId {
        BoxId(self.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = BoxId> + use<> {
        (0..self.len()).map(BoxId)
    }

    pub fn push(&mut self, new: CssBox) -> BoxId {
        let id = BoxId(self.len());
        for child in &new.children {
            self.boxes[child.0].parent = Some(id);
        }
        self.boxes.push(new);
        id
    }

    /// A box, its parent, and so on to the root.
    pub fn ancestry(&self, id: BoxId) -> impl Iterator<Item = BoxId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }
}

impl std::ops::Index<BoxId> for BoxTree {
    type Output = CssBox;

    fn index(&self, id: BoxId) -> &CssBox {
        &self.boxes[id.0]
    }
}

impl CssBox {
    pub fn anonymous(
        element: ElementId,
        kind: BoxKind,
        level: Level,
        children: Vec<BoxId>,
    ) -> Self {
        Self {
            element,
            is_anonymous: true,
            kind,
            level,
            parent: None,
            children,
        }
    }

    pub fn is_out_of_flow(&self) -> bool {
        matches!(self.level, Level::Absolute | Level::Fixed)
    }

    /// CSS Transforms 1 §2.
    pub fn is_transformable(&self) -> bool {
        use BoxKind::*;
        !self.is_anonymous && !matches!(self.kind, Inline | LineBreak | Column | ColumnGroup)
    }

    pub fn is_white_space(&self) -> bool {
        matches!(&self.kind, BoxKind::Text(text) if text.trim_ascii().is_empty())
    }
}

impl BoxKind {
    /// Whether such a box can be only inside a table (CSS 2 §17.2.1).
    pub fn is_table_part(&self) -> bool {
        use BoxKind::*;
        matches!(self, Caption | RowGroup | Row | Cell | ColumnGroup | Column)
    }

    /// Whether this is a part that only gathers cells.
    pub fn is_table_track(&self) -> bool {
        use BoxKind::*;
        matches!(self, RowGroup | Row | ColumnGroup | Column)
    }
}
